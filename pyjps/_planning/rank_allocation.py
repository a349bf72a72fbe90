"""How many units of a ranked set sample to measure at each rank."""

from typing import Literal

import numpy as np

from .._arrays import Array, divide
from .._data.scale import Scale
from .._data.units import Units
from .._estimators.population_variance import StratumSpread
from .._sampling.allocation import ratio_consistent, whole_neyman

Repair = Literal["ratio_consistent", "adjusted_neyman", "balanced"]


def estimated_rank_variances(units: Units) -> Array:
    """Return each rank's sample variance, or the plug-in ones if a rank has under two units."""
    scale = Scale.of(units.y)
    own = StratumSpread("empirical" if units.counts.min() > 1 else "plugin")
    return own.estimate(scale.apply(units))[0] * scale.squared


def repaired_counts(counts: Array, variances: Array, n: int, repair: Repair) -> Array:
    """Return the counts to aim for after losses. Each is at least 2, and no count falls."""
    least = np.maximum(counts, 2)
    if repair == "ratio_consistent":
        return ratio_consistent(least, variances)
    if repair == "adjusted_neyman":
        return np.maximum(least, whole_neyman(variances, max(n, len(counts)), 1))
    return np.full_like(least, least.max())


def fractional_neyman(variances: Array, n: int) -> Array:
    """Share n among the ranks in proportion to their standard deviations, without rounding."""
    return n * divide(np.sqrt(variances), np.sqrt(variances).sum(), 1 / len(variances))
