"""How many units of a ranked set sample to measure at each rank."""

from typing import Literal

import numpy as np

from .._arrays import Array, divide
from .._data.scale import Scale
from .._data.units import Units
from .._designs.base import Need
from .._designs.rank_variances import empirical_variances
from .._estimators.plugin import plugin_variances
from .._sampling.allocation import ratio_consistent, whole_neyman

Repair = Literal["ratio_consistent", "adjusted_neyman", "balanced"]
EVEN_UNITS = 40
"""In a sample of this size, the plug-in variances are shrunk half way to their average."""
PRIOR_DF = 60
"""With this many degrees of freedom, a rank's own variance counts as much as the shrunken one."""


def shrunken_rank_variances(units: Units) -> Array:
    """Return variances by which further units can be allocated without biasing the mean.

    A rank whose few units happen to be small also looks steady, would get no more, and would stay
    too small. So a rank's own variance is shrunk toward the plug-in one, which uses all the units,
    and that in turn toward equal variances.
    """
    scale = Scale.of(units.y)
    scaled, df = scale.apply(units), np.maximum(units.counts[0] - 1, 0)
    own = np.nan_to_num(empirical_variances(*scaled.totals(3))[0])
    prior = np.full(len(df), own @ df / df.sum() if df.any() else scaled.y.var(ddof=1))
    if not units.lacks(Need.ORDINARY_RANKING):
        plugin = plugin_variances(scaled)[0]
        prior = (units.n * plugin + EVEN_UNITS * plugin.mean()) / (units.n + EVEN_UNITS)
    return (df * own + PRIOR_DF * prior) / (df + PRIOR_DF) * scale.squared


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
