"""This project's default JPS mean: a shrunken regression on the rank.

Ranks are uniform on 1..H whatever the ranker's skill, so each orthogonal polynomial of the rank
has population mean zero. The sample mean is corrected by the fitted effect of each polynomial's
departure from zero. ``docs/auto.md`` has the derivation and the evidence.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy.linalg import eigh_tridiagonal

from .._arrays import Array, divide, dot, transform
from .base import Estimator
from .isotonic import isotonic_means
from .units import Units

PRIOR_QUALITY = 0.5
"""The slope is shrunk toward this share of the largest slope that perfect ranking can give."""
PRIOR_UNITS = 5.0
"""How many units that prior is worth, for a large set size."""
STIFFNESS = 40.0
"""Units needed for half of the quadratic term to be fitted; degree j needs (j - 1)^2 times more."""


@lru_cache(maxsize=64)
def rank_polynomials(set_size: int) -> Array:
    """Orthonormal polynomials of a uniform rank, of degrees 1..H-1, as the columns of an array.

    They come from the eigenvectors of their recurrence, which is stable at any degree.
    """
    k = np.arange(1, set_size)
    recurrence = k * np.sqrt((set_size**2 - k**2) / (4 * k**2 - 1)) / 2
    vectors = eigh_tridiagonal(np.zeros(set_size), recurrence)[1]
    return (vectors / vectors[0]).T[:, 1:].copy()


def rank_scores(set_size: int) -> Array:
    """Ranks standardised to mean 0 and variance 1."""
    return (np.arange(set_size) - (set_size - 1) / 2) / np.sqrt(max(set_size**2 - 1, 1) / 12)


def ranker_shares(units: Units) -> Array:
    """Each ranker's share in each unit's rank: (B, n, rankers).

    A ranker counts in proportion to r / (1 - r^2), the best weight for independent errors, with
    r the shrunken correlation of rank and value. Unit i is left out of its own shares, so its
    pooled rank stays uniform and the fit is not flattered by the choice.
    """
    x = units.ranker_scores(rank_scores(units.set_size))
    y = (units.y - units.y.mean(axis=1, keepdims=True))[:, :, None]
    m = max(units.n - 1, 1)

    def others(column: Array) -> Array:
        return column.sum(axis=1, keepdims=True) - column

    sx, sy = others(x), others(y)
    spread = np.maximum(others(x * x) - sx**2 / m, 0) * np.maximum(others(y * y) - sy**2 / m, 0)
    r = np.clip(divide(others(x * y) - sx * sy / m, np.sqrt(spread)), -1, 1)
    r = np.maximum((m * r + PRIOR_UNITS * PRIOR_QUALITY) / (m + PRIOR_UNITS), 0)
    weight = r / (1 - r**2) + 1e-6
    return weight / weight.sum(axis=2, keepdims=True)


class RankRegression(Estimator):
    """Totals: counts, sums, sums of squares, and sums of the units' own rank scores."""

    moments = 3
    subtracts_population = True
    extra_df = 2  # its jackknife is a little too large when n is small

    def prepare(self, units: Units) -> Units:
        return units if units.rankers == 1 else replace(units, pooling=ranker_shares(units))

    def totals(self, units: Units) -> tuple[Array, ...]:
        scores = rank_scores(units.set_size)
        own = units.counts * scores if units.is_plain else units.total(units.scores(scores))
        return (*units.totals(3), own)

    def _fit(self, counts: Array, sums: Array, squares: Array, own: Array) -> tuple[Array, ...]:
        """The estimate, the slope, and the coefficients fitted to the line's residuals."""
        size = counts.shape[-1]
        scores, ones = rank_scores(size), np.ones(size)
        n = dot(counts, ones)
        y_mean, x_mean, x_squares = dot(sums, ones) / n, dot(counts, scores) / n, dot(own, scores)
        sd = np.sqrt(divide(np.maximum(dot(squares, ones) - n * y_mean**2, 0), n - 1))
        steepest = np.sqrt(max(size - 1, 1) / (size + 1))
        # Pooled or tied scores vary less than whole ranks; the prior's weight shrinks with them.
        variation = np.minimum(divide(x_squares, dot(counts, scores**2), 1.0), 1)
        prior = PRIOR_UNITS / steepest**2 * variation
        top = dot(sums, scores) - n * x_mean * y_mean + prior * PRIOR_QUALITY * steepest * sd
        bottom = x_squares - n * x_mean**2 + prior
        slope = np.maximum(divide(top, np.where(bottom > 1e-9, bottom, 0)), 0)
        line = y_mean - slope * x_mean
        residuals = sums - counts * line[..., None] - own * slope[..., None]
        basis = rank_polynomials(size)
        penalty = STIFFNESS * np.maximum(np.arange(size - 1), 1) ** 2
        bend = transform(residuals, basis) / (transform(counts, basis**2) + penalty)
        return line - dot(bend, transform(counts, basis)) / n, slope, bend

    def combine(self, *totals: Array) -> Array:
        return self._fit(*totals)[0]

    def estimate(self, units: Units) -> Array:
        # With very lopsided ranks the line could leave the data, and make a mean weight negative.
        return np.clip(super().estimate(units), units.y.min(axis=1), units.y.max(axis=1))

    def stratum_means(self, *totals: Array) -> Array:
        estimate, slope, bend = self._fit(*totals)
        size = totals[0].shape[-1]
        curve = slope[..., None] * rank_scores(size) + transform(bend, rank_polynomials(size).T)
        return estimate[..., None] + curve

    def monotone(self, cdf: Array, ends: Array) -> Array:
        """The slope changes with the threshold, so the raw CDF can dip: fit it to increase."""
        fitted = isotonic_means(ends.astype(float), cdf * ends, "below")
        return fitted * np.logical_or.accumulate(ends, axis=1)
