"""A sample's spread and skewness, and the allowance for a tail that it may have missed."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..._arrays import SMALL, Array, blocks, divide, dot
from ..._data.units import Units
from ..._designs.base import Need

TAIL = 3.5
"""The allowance, in standard deviations over n. ``docs/auto.md`` has the evidence."""
LOOKS_SYMMETRIC, LOOKS_SKEWED = 0.15, 0.23
"""As the L-skewness goes from the first to the second, the allowance goes from none to all."""


class Shape(NamedTuple):
    """Of the population, as estimated with the design's weights."""

    sd: Array
    skewness: Array
    l_skewness: Array


def shape(units: Units) -> Shape:
    return units.memo("shape", lambda: _shape(units))


def sorted_with_weights(units: Units) -> tuple[Array, Array]:
    """The sorted values, and their design weights."""
    if not units.lacks(Need.BALANCE):
        return np.sort(units.y, axis=1), np.full((1, units.n), 1 / units.n)
    order = np.lexsort((np.broadcast_to(units.weights, units.y.shape), units.y))
    return np.take_along_axis(units.y, order, 1), units.weights[order]


def _polynomials(weights: Array) -> Iterator[tuple[slice, Array, Array]]:
    """For runs of sorted units, the means of 2F - 1 and 6F^2 - 6F + 1 over each one's share."""
    below: Any = 0.0
    for part in blocks(weights.shape[1], 4):
        w = weights[:, part]
        upto = below + w.cumsum(axis=1)
        x, below = 2 * upto - w - 1, upto[:, -1:]
        yield part, x, 1.5 * x * x + (w * w - 1) / 2


@lru_cache(maxsize=64)
def _of_equal_weights(n: int) -> list[tuple[slice, Array, Array]]:
    return list(_polynomials(np.full((1, n), 1 / n)))


def _shape(units: Units) -> Shape:
    """The L-moments integrate the quantile function against `_polynomials`."""
    (y, weights), size = sorted_with_weights(units), units.effective_size
    centre = dot(y, weights)[:, None]
    sums: list[Any] = [0.0] * 4
    is_usual = units.n <= SMALL and not units.lacks(Need.BALANCE)
    for part, x, bend in _of_equal_weights(units.n) if is_usual else _polynomials(weights):
        deviations = y[:, part] - centre
        weighted, factors = weights[:, part] * deviations, (deviations, deviations**2, x, bend)
        sums = [total + dot(weighted, f) for total, f in zip(sums, factors, strict=True)]
    second, third, l_second, l_third = sums
    return Shape(
        sd=np.sqrt(second * (size / (size - 1) if size > 1 else 0)),
        skewness=divide(third, second**1.5),
        l_skewness=divide(l_third * size, l_second * (size - 2)),
    )


def skewness_corrections(units: Units) -> tuple[Array, Array]:
    """What is added to the mean's standard error for its lower limit, and for its upper.

    About 1/n of a population lies beyond a sample's last value, and no ranking reveals how far.
    If that tail is long, the mean and its standard error are both too small by a multiple of s/n.
    """
    return units.memo("allowances", lambda: _corrections(units))


def _corrections(units: Units) -> tuple[Array, Array]:
    sd, _, skew = shape(units)
    if not np.count_nonzero(np.abs(skew) > LOOKS_SYMMETRIC):
        return 0 * sd, 0 * sd
    share = np.interp(np.abs(skew), (LOOKS_SYMMETRIC, LOOKS_SKEWED), (0, 1))
    allowance = share * sd * (TAIL * units.design.correction(units.n))
    below, above = _shares_beyond_ends(units)
    return (skew < 0) * allowance * below, (skew > 0) * allowance * above


def _shares_beyond_ends(units: Units) -> tuple[Array | float, Array | float]:
    """The population's share beyond each end of the sample: the weight of a unit near that end."""
    if not units.lacks(Need.BALANCE):
        return 1 / units.n, 1 / units.n
    weights = sorted_with_weights(units)[1]
    middles = np.cumsum(weights, axis=1) - weights / 2
    low, high = weights * (1 - middles) ** 3, weights * middles**3
    return dot(low, weights) / low.sum(axis=1), dot(high, weights) / high.sum(axis=1)
