"""Moderated variances, for a ranked set sample in which some ranks have few units.

``docs/auto.md`` gives the formulas, and the evidence for their constants.
"""

import numpy as np
from scipy.special import ndtri

from ..._arrays import Array, divide, dot
from ..._data.shape import shape
from ..._data.units import Units
from ..._designs.rank_variances import RESIDUE, Variance, satterthwaite_df, within_squares

PRIOR_DF = 5
"""The most degrees of freedom that a rank with a spread of its own borrows from the others."""
MOST_L_SKEWNESS = 0.25
"""A greater L-skewness does not make the ranks' expected variances more unequal."""


def _prior_variances(units: Units) -> Array:
    """Share out the variance about a line in the ranks' normal scores: (B, H).

    The ranks toward a long tail get more of it, and the more so the better the ranking.
    """
    counts, sums, squares = units.totals(3)
    n, size = units.n, units.set_size
    scores = ndtri((np.arange(1, size + 1) - 3 / 8) / (size + 1 / 4))
    scores -= dot(counts[0], scores) / n
    about_mean = squares.sum(axis=1) - sums.sum(axis=1) ** 2 / n
    along_line = dot(sums, scores) / np.sqrt(dot(counts[0], scores**2))
    about_line = about_mean - along_line**2
    about_line[about_line < RESIDUE * squares.sum(axis=1)] = 0
    correlation = divide(along_line, np.sqrt(np.maximum(about_mean, 0)))
    l_skewness = np.clip(shape(units).l_skewness, -MOST_L_SKEWNESS, MOST_L_SKEWNESS)
    # Values of two kinds, such as those of a proportion, are skewed but have no tail.
    y = units.y
    has_tail = ((y > y.min(axis=1, keepdims=True)) & (y < y.max(axis=1, keepdims=True))).any(axis=1)
    pattern = np.exp(np.outer(has_tail * l_skewness * (2 + 8 * correlation), scores))
    return pattern * (about_line / (n - 2) * n / dot(pattern, counts))[:, None]


def moderated_variance(first: Units) -> Variance:
    """The standard mean's variance in an infinite population. It needs three units or more.

    Each rank's variance is an average of its own and a prior one (after Smyth 2004). The degrees of
    freedom are those for equal variances, since estimated ones differ where the true ones do not.
    """
    counts, n = first.counts[0], first.n
    borrowed = np.where(counts == 1, n - 2, min(PRIOR_DF, n - 2) * (1 - counts / counts.max()))
    df = borrowed + counts - 1
    variances = (borrowed * _prior_variances(first) + within_squares(*first.totals(3))) / df
    value = dot(variances, 1 / counts) / first.set_size**2
    pooled_df = min(float(satterthwaite_df(1 / counts, df)), n - 2)
    return Variance(value, np.full(first.batch, pooled_df), "borrowed")
