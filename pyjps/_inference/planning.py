"""How large a sample each design needs, and what it will cost."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .._arrays import Array
from .._designs.jps import JPS
from .._errors import InputError
from .._estimators.rank_regression import rank_scores
from .._estimators.unbiased import exact_variance
from .._inference.intervals import critical_value
from .._sampling.allocation import MAX_UNITS, whole_neyman
from .._sampling.moments import StratumMoments

PLANNED = ("srs", "jps", "rss", "rss_neyman")
FEWEST_UNITS = 4


@dataclass(frozen=True)
class Option:
    """One design at one set size. Its sample sizes are multiples of ``step``, from ``fewest``."""

    design: str
    moments: StratumMoments
    unit_cost: float
    confidence_level: float

    @property
    def set_size(self) -> int:
        return len(self.moments.means)

    @property
    def step(self) -> int:
        return self.set_size if self.design == "rss" else 1

    @property
    def fewest(self) -> int:
        """An RSS gets two units of each rank, so that its standard error assumes nothing."""
        return max(FEWEST_UNITS, 2 * self.set_size if self.design.startswith("rss") else 0)

    def allocation(self, n: int) -> Array | None:
        if self.design == "rss":
            return np.full(self.set_size, n // self.set_size)
        return whole_neyman(self.moments.variances, n, 2) if self.design == "rss_neyman" else None

    def standard_error(self, n: int) -> float:
        total, within = self.moments.population_variance, self.moments.variances
        if (allocation := self.allocation(n)) is not None:
            return float(np.sqrt((within / allocation).sum())) / self.set_size
        if self.design == "srs":
            return float(np.sqrt(total / n))
        # The default JPS mean behaves like a regression on the rank, which pays 1/n for its slope,
        # until n is large enough for the standard mean's exact variance to be the smaller.
        slope = float(
            np.mean(rank_scores(self.set_size) * (self.moments.means - self.moments.means.mean()))
        )
        line = (total - slope**2) / n * (1 + 1 / n)
        return float(np.sqrt(min(line, exact_variance(n, JPS(self.set_size), within.sum(), total))))

    def margin(self, n: int) -> float:
        df = n - (self.set_size if self.design.startswith("rss") else 1)
        return float(critical_value(self.confidence_level, df)) * self.standard_error(n)

    def size_for_margin(self, margin: float) -> int:
        first = -(-self.fewest // self.step)
        return self.step * _first(lambda k: self.margin(k * self.step) <= margin, first)

    def size_for_budget(self, budget: float) -> int | None:
        n = min(int(budget / self.unit_cost + 1e-9), MAX_UNITS) // self.step * self.step
        return n if n >= self.fewest else None


def _first(holds: Callable[[int], bool], start: int) -> int:
    """The smallest whole number from ``start`` for which a monotone condition holds."""
    low, high = start - 1, start
    while not holds(high):
        if high > MAX_UNITS:
            raise InputError(f"that margin would need more than {MAX_UNITS:,} units")
        low, high = high, 2 * high
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high
