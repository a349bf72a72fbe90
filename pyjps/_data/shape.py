"""The spread and the skewness of a sample's values."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from .._arrays import SMALL, Array, blocks, divide, dot
from .units import Units

MOST_L_SKEWNESS = 0.75
"""`Shape.spread` heeds no more than this, or it would be zero if all values but one were equal."""


class Shape(NamedTuple):
    """Each array has a value for every sample of a batch."""

    sd: Array
    skewness: Array
    l_skewness: Array
    spread: Array
    """The second L-moment less the size of the third, in which the long tail's end cancels."""


def shape(units: Units) -> Shape:
    """Measure the values without the design's weights, which would let a thin rank decide."""
    return units.memo("shape", lambda: _shape(units))


def _shape(units: Units) -> Shape:
    weights = np.full((1, units.n), 1 / units.n)
    polynomials = _of_equal_weights(units.n) if units.n <= SMALL else _polynomials(weights)
    return _shape_of_sorted(np.sort(units.y, axis=1), weights, units.n, polynomials)


def weighted_shape(values: Array, weights: Array) -> Shape:
    """Measure one sample's values (n,), whose weights sum to 1."""
    order = np.argsort(values)[None]
    size = 1 / float(dot(weights, weights))
    return _shape_of_sorted(values[order], weights[order], size, _polynomials(weights[order]))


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


def _shape_of_sorted(
    y: Array, weights: Array, size: float, polynomials: Iterable[tuple[slice, Array, Array]]
) -> Shape:
    """The L-moments integrate the quantile function against `_polynomials`."""
    centre = dot(y, weights)[:, None]
    sums: list[Any] = [0.0] * 4
    for part, x, bend in polynomials:
        deviations = y[:, part] - centre
        weighted, factors = weights[:, part] * deviations, (deviations, deviations**2, x, bend)
        sums = [total + dot(weighted, f) for total, f in zip(sums, factors, strict=True)]
    second, third, l_second, l_third = sums
    unbiasing = size / (size - 1) if size > 1 else 0
    l_skewness = divide(l_third * size, l_second * (size - 2))
    return Shape(
        sd=np.sqrt(second * unbiasing),
        skewness=divide(third, second**1.5),
        l_skewness=l_skewness,
        spread=l_second * unbiasing * (1 - np.minimum(np.abs(l_skewness), MOST_L_SKEWNESS)),
    )
