"""The delete-one jackknife: by unit for JPS, and within strata for RSS."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._arrays import Array, blocks, divide
from .._estimators.base import Estimator
from .._estimators.units import Units


class Variance(NamedTuple):
    """An estimated variance, and its degrees of freedom, for each sample of a batch."""

    value: Array
    df: Array


def pooled(parts: Array, df: Array) -> Variance:
    """The sum of independent parts on the last axis, with Satterthwaite's degrees of freedom."""
    value = parts.sum(axis=-1)
    shares = divide(parts, value[..., None])
    return Variance(value, divide(1.0, (shares**2 / df).sum(axis=-1), 1.0))


def _from_totals(estimator: Estimator, units: Units, stratum: Array) -> Iterator[Array]:
    totals = [t[:, None] for t in estimator.totals(units)]
    members, m = units, len(stratum)
    if units.design.kind == "rss":
        # The stratum's other units are weighted up by m/(m - 1), so that its size stays fixed.
        members = units.subset(stratum)
        own = estimator.totals(members)
        totals = [t + o[:, None] / (m - 1) for t, o in zip(totals, own, strict=True)]
    for part in estimator.row_blocks(members):
        rows = estimator.rows(members, part)
        if units.design.kind == "rss":
            rows = [row * (m / (m - 1)) for row in rows]
        left = [t - row for t, row in zip(totals, rows, strict=True)]
        if not units.is_plain:  # fractions leave a rounding residue in an emptied stratum
            left[0] = np.where(left[0] > 1e-12 * totals[0], left[0], 0)
        yield estimator.combine(*left)


def _by_refitting(estimator: Estimator, units: Units, stratum: Array) -> Iterator[Array]:
    kept = np.arange(units.n - 1)
    for part in blocks(len(stratum), units.batch * units.n * units.width):
        index = kept + (kept >= stratum[part, None])
        yield estimator.estimate(units.take(index[None])).reshape(units.batch, -1)


def jackknife(estimator: Estimator, units: Units) -> Variance:
    """The jackknife variance, times 1 - n/N for a finite population."""
    deletions = _from_totals if estimator.from_totals else _by_refitting
    strata = units.design_strata()
    sizes = np.array([len(stratum) for stratum in strata])
    spreads = [np.hstack(list(deletions(estimator, units, s))).var(axis=1) for s in strata]
    scale = units.design.correction(units.n)
    if estimator.jackknife == "ozturk_kravchuk":
        scale *= (units.n - 1) / units.n
    return pooled(np.stack(spreads, axis=-1) * (sizes - 1) * scale, sizes - 1)
