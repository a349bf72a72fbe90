"""The bootstrap. A design only says how indices are drawn."""

from collections.abc import Callable

import numpy as np

from .._arrays import Array, blocks
from .._errors import NotApplicableError
from .._estimators.units import Units


def resample(
    units: Units, statistic: Callable[[Units], Array], resamples: int, rng: np.random.Generator
) -> Array:
    """``statistic`` of each resample, computed in bounded batches: (B, resamples, ...)."""
    if units.has_lone_unit:
        raise NotApplicableError(
            "the bootstrap needs two units or more in every stratum of a ranked set sample; "
            "use interval='auto' with the default standard error"
        )
    pieces = []
    for part in blocks(resamples, units.batch * max(units.n * units.width, units.set_size)):
        index = units.design.resample(units.groups, (units.batch, part.stop - part.start), rng)
        values = statistic(units.take(index))
        pieces.append(values.reshape(units.batch, -1, *values.shape[1:]))
    return np.concatenate(pieces, axis=1)


def rescaled(replicates: Array, estimate: Array, units: Units) -> Array:
    """Resampled estimates, with their spread scaled to respect the design."""
    design = units.design
    factor = design.correction(units.n) * design.resampling_factor(*units.ranker(0).totals(3))
    return estimate[:, None] + (replicates - estimate[:, None]) * np.sqrt(factor)[:, None]


def tails(replicates: Array, tail: float) -> tuple[Array, Array]:
    """The two quantiles of a percentile interval."""
    low, high = np.quantile(replicates, [tail, 1 - tail], axis=1)
    return low, high
