"""The sample mean, and the standard post-stratified mean."""

from typing import get_args

import numpy as np

from .._arrays import Array, divide, dot
from .._data.units import Units
from .._designs.base import Design
from .._designs.jps_variance import exact_variance
from .._designs.rank_variances import Formula, Variance, empirical_variances, satterthwaite_df
from .._notes import Kind, Note, Notes
from .base import LinearEstimator


class SampleMean(LinearEstimator):
    """The plain mean, which ignores the ranks."""

    description = "the sample mean, which ignores the ranks"
    uses_ranks = False

    def variance(self, units: Units) -> Variance:
        return units.design.weighted_variance(*units.ranker(0).totals(3))

    def weights(self, counts: Array) -> Array:
        return np.broadcast_to(1 / counts.sum(axis=-1, keepdims=True), counts.shape)


class Standard(LinearEstimator):
    """The average of the means of the non-empty rank classes: Wang, Lim and Stokes (1) and (6)."""

    description = "the average of the means of the occupied rank classes"
    formulas = get_args(Formula)

    def variance(self, units: Units) -> Variance | None:
        return units.design.standard_variance(*units.totals(3)) if units.is_single_ranking else None

    def weights(self, counts: Array) -> Array:
        return standard_weights(counts)


def standard_weights(counts: Array) -> Array:
    empty = counts <= 0
    if not np.count_nonzero(empty):
        return (1 / counts.shape[-1]) / counts
    occupied = ~empty
    return occupied / (
        (counts + empty) * np.maximum(np.einsum("...h->...", 1.0 * occupied), 1)[..., None]
    )


class FreyFeeman(LinearEstimator):
    """The rank classes' means, weighted in proportion to n_h / (H n_h + 2)."""

    description = "the rank classes' means, weighted by their counts (Frey and Feeman 2012)"

    def weights(self, counts: Array) -> Array:
        each = 1 / (counts.shape[-1] * counts + 2)
        return each / dot(each, counts)[..., None]


class Symmetric(LinearEstimator):
    """The plain mean of an RSS, in which a rank and its mirror image share their weight equally."""

    description = "averaging mirrored ranks, which assumes a symmetric population"
    resamples = False

    def weights(self, counts: Array) -> Array:
        return divide(counts + counts[..., ::-1], 2 * counts * counts.sum(axis=-1, keepdims=True))

    def notes(self, units: Units) -> Notes:
        text = (
            "This assumes that the population and the ranking are both symmetric. If they are not, "
            "it is biased, however large the sample: by -22% to +31% for exponential values."
        )
        return (Note(Kind.CAVEAT, text),)

    def variance(self, units: Units) -> Variance:
        """Within the ranks. A rank with one unit takes the whole sample's variance."""
        counts, sums, squares = units.totals(3)
        whole, is_single = units.y.var(axis=1, ddof=1, keepdims=True), counts == 1
        spreads = np.where(counts > 1, empirical_variances(counts, sums, squares), whole)
        parts = counts * self.weights(counts) ** 2 * spreads * units.design.correction(units.n)
        parts = np.column_stack([parts * ~is_single, dot(parts, is_single)])
        df = satterthwaite_df(parts, np.column_stack([np.maximum(counts - 1, 1), units.df]))
        return Variance(parts.sum(axis=-1), np.minimum(df, units.df), "empirical")


def exact_jps_variance(
    n: int, design: Design, variance: float, rank_variances: Array, rank_covariances: Array | None
) -> float:
    """The exact variance of the standard JPS mean, from the moments of the population.

    The covariances, of two units of the same rank, count only in sampling without replacement.
    """
    within = rank_variances
    if design.sampling == "without_replacement":
        assert rank_covariances is not None
        within = within - rank_covariances
    return exact_variance(n, design, float(within.sum()), variance)
