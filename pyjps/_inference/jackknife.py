"""The delete-one jackknife: within each group of units that were drawn together."""

from collections.abc import Iterator

import numpy as np

from .._arrays import Array, blocks
from .._estimators.base import Estimator
from .._estimators.strata import Variance, pooled
from .._estimators.units import Units


def _from_totals(estimator: Estimator, units: Units, group: Array | range) -> Iterator[Array]:
    members = units if len(group) == units.n else units.subset(np.asarray(group))
    weight = units.design.deletion_weight(len(group))
    totals = [t[:, None] for t in estimator.totals(units)]
    if weight != 1:
        own = estimator.totals(members)
        totals = [t + (weight - 1) * o[:, None] for t, o in zip(totals, own, strict=True)]
    for part in estimator.row_blocks(members):
        rows = estimator.rows(members, part)
        if weight != 1:
            rows = [weight * row for row in rows]
        left = [t - row for t, row in zip(totals, rows, strict=True)]
        if not units.is_plain:  # fractions leave a rounding residue in an emptied stratum
            left[0] = np.where(left[0] > 1e-12 * totals[0], left[0], 0)
        yield estimator.combine(*left)


def _by_refitting(estimator: Estimator, units: Units, group: Array | range) -> Iterator[Array]:
    kept = np.arange(units.n - 1)
    for part in blocks(len(group), units.batch * units.n * units.width):
        index = kept + (kept >= np.asarray(group[part])[:, None])
        yield estimator.estimate(units.take(index[None])).reshape(units.batch, -1)


def jackknife(estimator: Estimator, units: Units) -> Variance:
    """The jackknife variance, times 1 - n/N for a finite population."""
    deletions = _from_totals if estimator.from_totals else _by_refitting
    sizes = np.array([len(group) for group in units.groups])
    spreads = [np.hstack(list(deletions(estimator, units, g))).var(axis=1) for g in units.groups]
    scale = units.design.correction(units.n)
    if estimator.jackknife == "ozturk_kravchuk":
        scale *= (units.n - 1) / units.n
    return pooled(np.stack(spreads, axis=-1) * (sizes - 1) * scale, sizes - 1)
