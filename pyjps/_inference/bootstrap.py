"""The bootstrap. A design only says how indices are drawn."""

from collections.abc import Callable

import numpy as np

from .._arrays import Array, blocks, divide, dot
from .._errors import NotApplicableError
from .._estimators.standard import within_squares
from .._estimators.units import Units


def _indices(units: Units, resamples: int, rng: np.random.Generator) -> Array:
    shape = (units.batch, resamples)
    if units.design.kind == "jps":
        return rng.integers(units.n, size=(*shape, units.n))
    index = np.empty((*shape, units.n), int)
    for stratum in units.design_strata():
        index[:, :, stratum] = rng.choice(stratum, size=(*shape, len(stratum)))
    return index


def resample(
    units: Units, statistic: Callable[[Units], Array], resamples: int, rng: np.random.Generator
) -> Array:
    """``statistic`` of each resample, computed in bounded batches: (B, resamples, ...)."""
    if min(map(len, units.design_strata())) < 2:
        raise NotApplicableError(
            "the bootstrap needs two units or more in every stratum of a ranked set sample; "
            "use interval='auto' with the default standard error"
        )
    pieces = []
    for part in blocks(resamples, units.batch * max(units.n * units.width, units.set_size)):
        values = statistic(units.take(_indices(units, part.stop - part.start, rng)))
        pieces.append(values.reshape(units.batch, -1, *values.shape[1:]))
    return np.concatenate(pieces, axis=1)


def spread_factor(units: Units) -> Array:
    """What the spread of resampled estimates must be multiplied by to respect the design.

    That is the finite population correction; and for an RSS, the factor that undoes the
    shrinkage by (m - 1)/m that comes from resampling a stratum of m units.
    """
    factor = np.full(units.batch, units.design.correction(units.n))
    if units.design.kind == "rss":
        counts, sums, squares = units.ranker(0).totals(3)
        within = within_squares(counts, sums, squares) / counts
        factor *= divide(dot(within, 1 / (counts - 1)), dot(within, 1 / counts), 1.0)
    return np.sqrt(factor)


def rescaled(replicates: Array, estimate: Array, units: Units) -> Array:
    return estimate[:, None] + (replicates - estimate[:, None]) * spread_factor(units)[:, None]


def tails(replicates: Array, confidence_level: float) -> tuple[Array, Array]:
    """The two quantiles of a percentile interval."""
    alpha = (1 - confidence_level) / 2
    low, high = np.quantile(replicates, [alpha, 1 - alpha], axis=1)
    return low, high
