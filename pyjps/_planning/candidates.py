"""One design at one set size: its precision at each n, and the n that a goal needs."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import stdtrit

from .._arrays import Array, blocks, divide
from .._designs.base import Design
from .._designs.jps import JPS
from .._designs.jps_variance import exact_variance
from .._estimators.rank_regression import rank_scores
from .._inference.hypotheses import p_values
from .._inference.intervals import proportions
from .._inference.intervals.inference import Inference
from .._sampling.allocation import MAX_UNITS, whole_neyman
from .._sampling.moments import StratumMoments
from .._sampling.populations import PopulationSource
from .._targets import TARGETS
from .setting import Setting

PLANNED = ("srs", "jps", "rss", "rss_neyman")
FEWEST_UNITS = 4
LARGEST_SIMULATED = 3_000
SIMULATED_UNITS, FEWEST_REPLICATES, MOST_REPLICATES = 150_000, 150, 4_000
BLOCKS_IN_A_BATCH = 24
"""This bounds a simulation's memory, and leaves one with sets of a usual size in one batch."""
NOISE = 0.02
"""A simulation that is this close to the formula only confirms it."""


@dataclass(frozen=True, eq=False)
class Candidate:
    """Its sample sizes, for each group, are multiples of ``step`` from ``fewest`` to ``most``."""

    design: str
    setting: Setting
    moments: list[StratumMoments]
    """For each group."""
    _reaches: dict[int, tuple[float, float]] = field(default_factory=dict)

    @property
    def set_size(self) -> int:
        return len(self.moments[0].means)

    @property
    def step(self) -> int:
        return self.set_size if self.design == "rss" else 1

    @property
    def fewest(self) -> int:
        """An RSS gets two units of each rank, so that its standard error assumes nothing."""
        least = max(FEWEST_UNITS, 2 * self.set_size if self.design.startswith("rss") else 0)
        return -(-least // self.step) * self.step

    @property
    def most(self) -> int:
        size = self.setting.population_size
        if size is None or (self.setting.sampling == "independent" and size >= self.set_size):
            return MAX_UNITS // self.step * self.step
        return size // self.set_size // self.step * self.step

    def allocation(self, n: int) -> Array | None:
        if self.design == "rss":
            return np.full(self.set_size, n // self.set_size)
        if self.design != "rss_neyman":
            return None
        # A rank with few units widens the interval, most of all if its values are 0 and 1.
        share = 0.5 if self.setting.population.is_binary else 0.2
        variances = np.sum([m.variances for m in self.moments], axis=0)
        return whole_neyman(variances, n, max(2, int(share * n / self.set_size)))

    def described(self, n: int) -> dict[str, str]:
        allocation = self.allocation(n)
        return {"allocation": "" if allocation is None else " ".join(map(str, allocation))}

    @property
    def _finite(self) -> Design:
        return JPS(self.set_size, self.setting.sampling, self.setting.population_size)

    def _variance(self, n: int, moments: StratumMoments, infinite: bool = False) -> float:
        total, within = moments.population_variance, moments.variances
        if (allocation := self.allocation(n)) is not None:
            variance = (within / allocation).sum() / self.set_size**2
        elif self.design == "srs":
            variance = total / n
        else:
            # The default JPS mean behaves like a regression on the rank, which pays 1/n for its
            # slope, until n is large enough for the standard mean's exact variance to be smaller.
            slope = np.mean(rank_scores(self.set_size) * (moments.means - moments.means.mean()))
            standard = exact_variance(n, JPS(self.set_size), within.sum(), total)
            variance = min((total - slope**2) / n * (1 + 1 / n), standard)
        if infinite:
            return float(variance)
        return max(float(variance - total * self._finite.inverse_population), 0.0)

    def standard_error(self, n: int) -> float:
        """Of the mean, or of the difference of two."""
        return float(np.sqrt(sum(self._variance(n, moments) for moments in self.moments)))

    def unranked_variance(self, n: int) -> float:
        return sum(m.population_variance for m in self.moments) / n * self._finite.correction(n)

    def efficiency(self, n: int) -> float:
        return float(divide(self.unranked_variance(n), self.standard_error(n) ** 2, 1.0))

    def _by_formula(self, n: int) -> tuple[float, float]:
        setting, error = self.setting, self.standard_error(n)
        df = setting.groups * (n - (self.set_size if self.design.startswith("rss") else 1))
        margin = float(setting.interval_options.critical_value(df)) * error
        if setting.population.is_binary and setting.groups == 1 and error > 0:
            p = np.array([setting.population.mean + (setting.effect or 0)])
            margin = float(
                self._half_width(
                    p, *proportions.wilson(p, p * (1 - p) / error**2, setting.interval_options)
                )[0]
            )
        return margin, margin + float(stdtrit(df, setting.power)) * error

    def _half_width(self, estimate: Array, low: Array, high: Array) -> Array:
        interval_options = self.setting.interval_options
        return interval_options.width(estimate, low, high) / (
            2 if interval_options.alternative == "two-sided" else 1
        )

    def _analysed(
        self,
        source: PopulationSource,
        n: int,
        count: int,
        rng: np.random.Generator,
        as_stratum: bool = False,
    ) -> tuple[Inference, Array]:
        """The default interval of many samples, and the mean that each of them estimates."""
        setting = self.setting
        sampler = self.setting.sampler(source, n, self.set_size, self.allocation(n))
        draw, population = sampler.draw(count, rng), sampler.population
        design = replace(
            sampler.design, sampling=setting.sampling, population_size=setting.population_size
        )
        units, truth = replace(draw.units, design=design), np.full(count, population.mean)
        if design.inverse_population:
            assert draw.realised is not None and design.population_size is not None
            unseen = design.population_size - draw.realised.shape[1]
            excess = (draw.realised - population.mean).sum(axis=1)
            truth += (
                excess + rng.normal(0, population.sd * unseen**0.5, count)
            ) / design.population_size
        if not setting.population.is_binary:
            units, truth = units.with_y(units.y - population.mean), truth - population.mean
        is_share = setting.population.is_binary and not as_stratum
        target = TARGETS["proportion" if is_share else "mean"]
        fit = target.bind("srs" if self.design == "srs" else "auto", {}, units)
        if as_stratum:
            fit.remove_bias()
        return target.infer(fit, 0, setting.interval_options, rng), truth

    def _replicates(self, n: int, count: int, rng: np.random.Generator) -> Array:
        """The estimate, its two limits and the true value, in each of some surveys: (4, count)."""
        setting = self.setting
        (inference, truth), *second = (
            self._analysed(source, n, count, rng) for source in setting.sources
        )
        for other, its_truth in second:
            subtract = (
                p_values.difference
                if inference.size is None
                else p_values.difference_of_proportions
            )
            inference = subtract(inference, other, setting.interval_options)
            truth = truth - its_truth
        return np.array([inference.estimate, inference.low, inference.high, truth])

    def _by_simulation(self, n: int) -> tuple[float, float]:
        setting, rng = self.setting, self.setting.rng(self.set_size, n)
        count = int(np.clip(SIMULATED_UNITS // n, FEWEST_REPLICATES, MOST_REPLICATES))
        # A replicate holds its sets, and the default mean's jackknife some tables of rank by rank.
        cost = self.set_size * max(n, 2 * self.set_size)
        estimate, low, high, truth = np.hstack(
            [
                self._replicates(n, part.stop - part.start, rng)
                for part in blocks(count, cost // BLOCKS_IN_A_BATCH)
            ]
        )
        errors = estimate - truth
        if n * MOST_REPLICATES > 2 * SIMULATED_UNITS:  # few replicates: lean on the known spread
            errors = (errors - errors.mean()) * divide(self.standard_error(n), errors.std())
        # The test rejects if the limit on the hypothesis's side is nearer the truth than it is.
        gaps = estimate - low - errors if (setting.effect or 0) > 0 else high - estimate + errors
        margin = np.median(self._half_width(estimate, low, high))
        return float(margin), float(np.quantile(gaps, setting.power))

    def _beyond_simulation(self, n: int) -> Array:
        """What the formula is multiplied by: its error at the largest n simulated, fading."""
        largest = LARGEST_SIMULATED // self.step * self.step
        if self.setting.population.is_binary or largest < self.fewest:
            return np.ones(2)
        ratio = divide(np.array(self._figures(largest)), np.array(self._by_formula(largest)), 1.0)
        return 1 + (ratio - 1) * (largest / n) ** (1 / 3)

    def _figures(self, n: int) -> tuple[float, float]:
        """The median margin, and the smallest effect that the test finds with its power."""
        if n > LARGEST_SIMULATED:
            margin, effect = np.multiply(self._by_formula(n), self._beyond_simulation(n))
            return float(margin), float(effect)
        if n not in self._reaches:
            formula, simulated = self._by_formula(n), self._by_simulation(n)
            margin, effect = (
                f if abs(s - f) <= NOISE * f else s for s, f in zip(simulated, formula, strict=True)
            )
            self._reaches[n] = margin, effect
        return self._reaches[n]

    def margin(self, n: int) -> float:
        return self._figures(n)[0]

    def size_for(self, goal: float) -> int | None:
        """About the smallest n whose margin, or detectable effect, is at most ``goal``.

        The formula, corrected by the last simulation, proposes the next n. A proportion's margin
        moves in jumps that mislead it, so later tries also keep away from earlier ones.
        """
        which, step = int(self.setting.effect is not None), self.step
        fails, passes, correction, tries = self.fewest - step, self.most + step, 1.0, 0

        def seems_enough(n: int) -> bool:
            return correction * self._by_formula(n)[which] <= goal

        while passes - fails > step:
            n = _first(seems_enough, fails + step, passes - step, step)
            away = min(n * NOISE * (2**tries - 1) / 2, (passes - fails) / 2) // step * step
            n = int(min(max(n, fails + away), passes - away))
            reach, tries = self._figures(n)[which], tries + 1
            correction = float(divide(reach, self._by_formula(n)[which], 1.0))
            fails, passes = (fails, n) if reach <= goal else (n, passes)
            smaller = min(passes - step, int((1 - NOISE) * passes) // step * step)
            if passes <= self.most and (
                smaller <= fails or (n == passes and not seems_enough(smaller))
            ):
                break
        return passes if passes <= self.most else None

    def size_within(self, units: float) -> int | None:
        n = min(int(units + 1e-9) // self.step * self.step, self.most)
        return n if n >= self.fewest else None


def _first(holds: Callable[..., bool], low: int, high: int, step: int) -> int:
    """The first of low, low + step, ... for which a monotone condition holds; else ``high``."""
    start, reach = low, step
    while low < high and not holds(low):
        start, low, reach = low + step, min(low + reach, high), 2 * reach
    sizes = range(start, low, step)
    return start + step * bisect_left(sizes, True, key=holds)
