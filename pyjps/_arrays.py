"""Small array helpers."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._cancellation import checkpoint

Array = NDArray[Any]


BLOCK = 2**17
"""Elements in one working array: small enough to stay in the processor's cache."""


def blocks(total: int, cost: int) -> Iterator[slice]:
    """Cut ``range(total)`` so that a piece, at ``cost`` elements an item, fits a block."""
    step = max(1, BLOCK // max(cost, 1))
    for start in range(0, total, step):
        checkpoint()
        yield slice(start, min(start + step, total))


def spaced(total: int, most: int) -> Array:
    """At most ``most`` evenly spaced members of ``range(total)``, with both its ends."""
    return np.unique(np.linspace(0, total - 1, most).round().astype(int))


def divide(top: Any, bottom: Any, otherwise: Array | float = 0.0) -> Array:
    """``top / bottom`` where ``bottom`` is positive, and ``otherwise`` elsewhere."""
    out = np.full(np.broadcast(top, bottom).shape, otherwise)
    return np.divide(top, bottom, out=out, where=np.greater(bottom, 0))


def places(ordered: Array, values: Array) -> Array:
    """How many of the sorted numbers lie below each value. An equal one counts a half."""
    return (ordered.searchsorted(values) + ordered.searchsorted(values, "right")) / 2


def dot(a: Array, b: Array) -> Array:
    """Sum of products over the last axis, without BLAS, whose threads would change roundings."""
    return np.einsum("...h,...h->...", a, b)


def transform(a: Array, matrix: Array) -> Array:
    """``a @ matrix``, without BLAS."""
    return np.einsum("...h,hk->...k", a, matrix)


def roots(function: Callable[[Array, Array], Array], count: int, low: float, high: float) -> Array:
    """For each i, the x between two ends at which ``function(x, i)`` changes sign."""
    from scipy.optimize.elementwise import find_root

    checkpoint()
    if not count:
        return np.empty(0)
    return find_root(function, (low, high), args=(np.arange(count),), tolerances={"xatol": 1e-14}).x
