"""The bootstrap. A design only says how indices are drawn."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from ..._arrays import BLOCK, Array, blocks
from ..._compiled import has_numba
from ..._data.units import Units
from ..._designs.base import Design
from ..._errors import NotApplicableError
from ..._estimators.base import Estimator, LinearEstimator
from ..._messages import Remedy
from . import bootstrap_kernel as kernel

COMPILED_FROM = 5 * 10**7
"""The resampled units of one sample that repay starting numba. A simulation always does."""


def resampled_positions(units: Units, resamples: int, rng: np.random.Generator) -> Iterator[Array]:
    """The positions of the resamples' units, in bounded runs: (B, some resamples, n)."""
    if units.has_singleton_group:
        raise NotApplicableError(
            "the bootstrap needs two units or more of every rank of a ranked set sample",
            remedies=[Remedy(interval="auto", standard_error="auto")],
        )
    for part in blocks(resamples, units.batch * max(units.n * units.width, units.set_size)):
        yield units.design.resample(units.groups, (units.batch, part.stop - part.start), rng)


def resample(
    units: Units, statistic: Callable[[Units], Array], resamples: int, rng: np.random.Generator
) -> Array:
    """``statistic`` of each resample: (B, resamples, ...)."""
    pieces = (statistic(units.take(index)) for index in resampled_positions(units, resamples, rng))
    return np.concatenate([v.reshape(units.batch, -1, *v.shape[1:]) for v in pieces], axis=1)


def statistics(estimators: Sequence[Estimator], p: float | None, units: Units) -> Array:
    """Each estimator's mean, or its p-th quantile: (B, estimators)."""
    each = [e.estimate(units) if p is None else e.quantile(units, p) for e in estimators]
    return np.stack(each, axis=1)


def _by_weights(
    estimators: Sequence[LinearEstimator], p: float | None, units: Units, runs: Iterator[Array]
) -> Iterator[Array]:
    assert units.ranks is not None
    y, ranks = np.ascontiguousarray(units.y), units.ranks[:, :, 0].astype(np.uint8)
    if p is not None:
        order = np.argsort(y, axis=1)
        in_order = np.argsort(order, axis=1), *(np.take_along_axis(a, order, 1) for a in (y, ranks))
    for index in runs:
        totals = np.zeros((2, units.set_size, *index.shape[:2]))
        kernel.totals(index, y, ranks, *totals)
        counts, sums = totals.reshape(2, units.set_size, -1).mT  # NumPy then loops over resamples
        values = np.empty((*index.shape[:2], len(estimators)))
        if p is None:
            values.reshape(len(counts), -1).T[:] = [e.combine(counts, sums) for e in estimators]
        else:
            weights = np.array([e.weights(counts).T for e in estimators], order="C")
            kernel.quantiles(index, *in_order, weights.reshape(-1, *totals.shape[1:]), p, values)
        yield values


def estimates(
    estimators: Sequence[Estimator],
    p: float | None,
    units: Units,
    resamples: int,
    rng: np.random.Generator,
) -> Array:
    """`statistics` of each resample: (B, resamples, estimators)."""
    linear = [e for e in estimators if isinstance(e, LinearEstimator) and e.weights_follow_counts]
    is_large = units.y.size * resamples > (COMPILED_FROM if units.batch == 1 else BLOCK)
    if not (
        len(linear) == len(estimators) and is_large and units.is_single_ranking and has_numba()
    ):
        return resample(units, partial(statistics, estimators, p), resamples, rng)
    runs = resampled_positions(units, resamples, rng)
    return np.concatenate([*_by_weights(linear, p, units, runs)], axis=1)


def rescaled(replicates: Array, estimate: Array, units: Units) -> Array:
    """Resampled estimates, with their spread scaled to respect the design."""
    design = units.design
    factor = design.correction(units.n) * design.resampling_factor(*units.ranker(0).totals(3))
    return estimate[:, None] + (replicates - estimate[:, None]) * np.sqrt(factor)[:, None]


def variance_factor(units: Units) -> Array:
    """What the bootstrap's variance must be multiplied by, when it is one term of a sum.

    Resampling a group of m units shrinks its variance by (m - 1)/m. In one JPS sample that is
    slight, and `rescaled` leaves it, as the papers do. Over many small strata it would add up.
    """
    design = units.design
    by_group = map(design.by_group, units.ranker(0).totals(3))
    return design.correction(units.n) * Design.resampling_factor(design, *by_group)


def by_original_unit(positions: Array, values: Array) -> Array:
    """Add each resample's values (R, n) to the units that they are copies of: (R, n)."""
    count, n = positions.shape
    cells = positions + n * np.arange(count)[:, None]
    return np.bincount(cells.ravel(), values.ravel(), count * n).reshape(count, n)


def tails(replicates: Array, tail: float) -> tuple[Array, Array]:
    """The two quantiles of a percentile interval."""
    ordered = np.sort(np.moveaxis(replicates, 1, -1).copy())  # quicker than partitioning alone
    low, high = np.quantile(ordered, [tail, 1 - tail], axis=-1, overwrite_input=True)
    return low, high
