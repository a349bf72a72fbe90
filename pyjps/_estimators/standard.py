"""The sample mean, and the standard post-stratified mean."""

import numpy as np

from .._arrays import Array, divide
from .base import LinearEstimator


class SampleMean(LinearEstimator):
    """The plain mean, which ignores the ranks."""

    def weights(self, counts: Array) -> Array:
        return np.broadcast_to(1 / counts.sum(axis=-1, keepdims=True), counts.shape)


class Standard(LinearEstimator):
    """The average of the means of the non-empty strata: Wang, Lim and Stokes (1) and (6)."""

    def weights(self, counts: Array) -> Array:
        return standard_weights(counts)


def standard_weights(counts: Array) -> Array:
    occupied = np.einsum("...h->...", np.sign(counts))
    return divide(1.0, counts * occupied[..., None])


def within_squares(counts: Array, sums: Array, squares: Array) -> Array:
    """Each stratum's sum of squares about its own mean. Rounding residue becomes exactly 0."""
    within = squares - divide(sums**2, counts)
    return np.where(within > 1e-13 * squares.sum(axis=-1, keepdims=True), within, 0.0)


def empirical_variances(counts: Array, sums: Array, squares: Array) -> Array:
    """Each stratum's sample variance; NaN where it has fewer than two units."""
    return divide(within_squares(counts, sums, squares), counts - 1, np.nan)
