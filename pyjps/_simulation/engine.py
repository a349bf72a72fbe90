"""The Monte Carlo engine: seeded batches, on any workers, reduced to running moments.

The cut into tasks and batches depends on the problem alone. Each batch has its own seed, and the
results are added in task order, so the outcome is the same however many workers there are.
"""

import math
import warnings
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from .._arguments import quietly
from .._arrays import BLOCK, Array, keep_freed_memory
from .workers import Workers

if TYPE_CHECKING:
    from tqdm.auto import tqdm


Quantities = Mapping[Any, Array]
"""Simulated values by name. A name is anything hashable, but a mapping is invariant in its keys."""

Measure = Callable[[int, np.random.Generator], Quantities]
"""Draws that many replicates, and returns named quantities with one value for each.

It may have an attribute ``partners``, as for `Moments`.
"""

MOST_REPLICATES = 10**11
"""Even the cheapest simulation of this size takes one core more than a day."""
BATCH = 8 * BLOCK
MOST_BATCHES_IN_A_TASK = 4


@dataclass(frozen=True)
class Moments:
    """Sums, squares and cross-products, from which means and ratios get their errors.

    The last axis is that of the points. Quantities at different points are never multiplied.
    """

    names: tuple[Hashable, ...]
    partners: tuple[Hashable, ...]
    """The quantities whose products with the others are kept. One side of a ratio must be one."""
    count: int
    sums: Array  # (names, points)
    squares: Array
    products: Array  # (partners, names, points)

    @classmethod
    def of(cls, quantities: Quantities, partners: Sequence[Hashable] | None) -> "Moments":
        """Sum one batch. Each quantity has the shape (replicates,) or (replicates, points).

        If ``partners`` is None, the products of all pairs of quantities are kept.
        """
        values = np.array([np.atleast_2d(column.T) for column in quantities.values()], float)
        names = tuple(quantities)
        partner_values = (
            values if partners is None else values[[names.index(name) for name in partners]]
        )
        with np.errstate(invalid="ignore"):  # the width of an interval may be infinite
            return cls(
                names=names,
                partners=names if partners is None else tuple(partners),
                count=values.shape[2],
                sums=values.sum(axis=2),
                squares=np.einsum("ipb,ipb->ip", values, values),
                products=np.einsum("ipb,jpb->ijp", partner_values, values),
            )

    def __add__(self, other: "Moments") -> "Moments":
        with np.errstate(invalid="ignore"):
            return replace(
                self,
                count=self.count + other.count,
                sums=self.sums + other.sums,
                squares=self.squares + other.squares,
                products=self.products + other.products,
            )

    def _average(self, totals: Array, name: Hashable, point: int) -> float:
        return float(totals[self.names.index(name), point]) / self.count

    def _error(self, variance: float) -> float:
        return math.sqrt(max(variance, 0) / max(self.count - 1, 1))

    def mean(self, name: Hashable, point: int = 0) -> tuple[float, float]:
        """The quantity's mean, and the Monte Carlo standard error of that."""
        mean = self._average(self.sums, name, point)
        return mean, self._error(self._average(self.squares, name, point) - mean * mean)

    def ratio(self, top: Hashable, bottom: Hashable, point: int = 0) -> tuple[float, float]:
        """A ratio of two means, with the delta method's standard error."""
        a, b = (self._average(self.sums, name, point) for name in (top, bottom))
        if b == 0:
            return (np.inf if a else np.nan), np.nan
        one, other = (top, bottom) if top in self.partners else (bottom, top)
        ab = self._average(self.products[self.partners.index(one)], other, point)
        aa, bb = (self._average(self.squares, name, point) for name in (top, bottom))
        ratio = a / b
        return ratio, self._error(aa - 2 * ratio * ab + ratio * ratio * bb) / abs(b)


@quietly()  # a worker's thread or process does not know that it is within a public call
def _run_batches(measure: Measure, entropy: list[int], starts: range) -> Moments:
    """Run consecutive batches, and add their moments.

    ``starts`` holds the number of each batch's first replicate.
    """
    keep_freed_memory()

    def batch(start: int) -> Moments:
        seed = np.random.SeedSequence(entropy, spawn_key=(start,))
        count = min(starts.step, starts.stop - start)
        quantities = measure(count, np.random.Generator(np.random.SFC64(seed)))
        return Moments.of(quantities, getattr(measure, "partners", None))

    return sum(map(batch, starts[1:]), batch(starts[0]))


def monte_carlo(
    measure: Measure,
    replicates: int,
    cost: int,
    rng: np.random.Generator,
    workers: Workers,
    advance: Callable[[int], object] = lambda count: None,
) -> Moments:
    """Run ``measure`` on ``replicates`` draws. Each takes about ``cost`` array elements."""
    batch = max(1, min(BATCH // cost, -(-replicates // 2), max(256, -(-replicates // 16))))
    step = batch * int(np.clip(replicates // batch // 32, 1, MOST_BATCHES_IN_A_TASK))
    entropy = rng.integers(2**63, size=2).tolist()
    runs = (
        range(start, min(start + step, replicates), batch) for start in range(0, replicates, step)
    )
    results = workers.map(partial(_run_batches, measure, entropy), runs)
    total = None
    try:
        for part in results:
            total = part if total is None else total + part
            advance(part.count)
    finally:
        results.close()
    assert total is not None
    return total


def progress_bar(progress: bool | None, total: int | None = None) -> "tqdm":
    """Make a progress bar. By default it appears only in a terminal, after a second."""
    with warnings.catch_warnings(action="ignore"):  # in a notebook with no widgets
        from tqdm.auto import tqdm

    hidden, delay = None if progress is None else not progress, 0 if progress else 1
    return tqdm(
        total=total, unit=" replicates", unit_scale=True, disable=hidden, delay=delay, leave=False
    )


def with_errors(figures: Mapping[str, tuple[float, float]]) -> dict[str, float]:
    """A table's row: each figure, and beside it its Monte Carlo standard error."""
    return {
        name + suffix: number
        for name, pair in figures.items()
        for suffix, number in zip(("", "_se"), pair, strict=True)
    }
