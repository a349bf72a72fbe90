"""Measured values as limits for a quantile, by the binomial test at an effective sample size.

On an unranked sample these are the textbook's distribution-free limits.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import betainc, ndtri, stdtr

from ..._arrays import Array


class Precision(NamedTuple):
    """The sizes of simple random samples that say as much of a quantile as each sample does."""

    inside: Array
    """For a limit within the sample, where the ranks' gain counts."""
    at_ends: Array
    """For its first or last value."""
    df: float
    """Finite if the sizes are estimated from a few clusters."""


def chances_below(cdf: Array, p: float, precision: Precision) -> Array:
    """For each sorted value (B, n), the chance that one so placed is below the p-th quantile."""
    size, of_last = precision.inside[:, None], p ** precision.at_ends[:, None]
    count = size * np.maximum(cdf[:, :-1], 1e-12)
    of_others = np.maximum(betainc(count, size - count + 1, p), of_last)
    chances = np.hstack([of_others, of_last])
    return chances if math.isinf(precision.df) else stdtr(precision.df, ndtri(chances))


def upper_limit(y: Array, cdf: Array, p: float, precision: Precision, tail: float) -> Array:
    """The least value that is below the quantile with chance ``tail`` at most; or infinity."""
    is_limit = chances_below(cdf, p, precision) <= tail * (1 + 1e-9)
    return np.where(is_limit, y, np.inf).min(axis=1)


def p_value_below(y: Array, cdf: Array, p: float, precision: Precision, value: float) -> Array:
    """Of the test that inverts `upper_limit`, whose alternative is a quantile below ``value``."""
    return np.where(y < value, chances_below(cdf, p, precision), 1).min(axis=1)


def mirrored(y: Array, cdf: Array, p: float) -> tuple[Array, Array, float]:
    """The sorted values, the CDF and the level for -y, whose upper limit gives y's lower one."""
    before = np.pad(cdf[:, :-1], ((0, 0), (1, 0)))
    return -y[:, ::-1], 1 - before[:, ::-1], 1 - p


def units_needed(p: float, tail: float) -> int:
    """The size of the smallest simple random sample whose last value bounds the p-th quantile."""
    return math.ceil(math.log(tail) / math.log(p) - 1e-9)
