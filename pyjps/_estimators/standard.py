"""The sample mean, and the standard post-stratified mean."""

from typing import get_args

import numpy as np

from .._arrays import Array, divide
from .base import LinearEstimator
from .strata import Formula, Variance
from .units import Units


class SampleMean(LinearEstimator):
    """The plain mean, which ignores the ranks."""

    uses_ranks = False

    def variance(self, units: Units) -> Variance:
        return units.design.weighted_variance(*units.ranker(0).totals(3))

    def weights(self, counts: Array) -> Array:
        return np.broadcast_to(1 / counts.sum(axis=-1, keepdims=True), counts.shape)


class Standard(LinearEstimator):
    """The average of the means of the non-empty strata: Wang, Lim and Stokes (1) and (6)."""

    formulas = get_args(Formula)

    def variance(self, units: Units) -> Variance | None:
        return units.design.standard_variance(*units.totals(3)) if units.is_plain else None

    def weights(self, counts: Array) -> Array:
        return standard_weights(counts)


def standard_weights(counts: Array) -> Array:
    occupied = np.einsum("...h->...", np.sign(counts))
    return divide(1.0, counts * occupied[..., None])
