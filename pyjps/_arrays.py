"""Small array helpers."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._cancellation import checkpoint

Array = NDArray[Any]


BLOCK = 2**17
"""Elements in one working array: small enough to stay in the processor's cache."""
SMALL = 512
"""Up to this many elements, a call's overhead outweighs its work."""


def blocks(total: int, cost: int) -> Iterator[slice]:
    """Yield slices of ``range(total)`` that fit a block, at ``cost`` elements an item."""
    step = max(1, BLOCK // max(cost, 1))
    for start in range(0, total, step):
        checkpoint()
        yield slice(start, min(start + step, total))


def evenly_spaced(total: int, most: int) -> Array:
    """At most ``most`` evenly spaced members of ``range(total)``, with both its ends."""
    return np.unique(np.linspace(0, total - 1, most).round().astype(int))


def padded(values: Array, positions: Array, length: int) -> Array:
    """An array whose last axis has ``values`` at these positions, and zeros at all the others."""
    filled = np.zeros((*values.shape[:-1], length))
    filled[..., positions] = values
    return filled


def divide(top: Any, bottom: Array | float, otherwise: Array | float = 0.0) -> Array:
    """``top / bottom`` where ``bottom`` is positive, and ``otherwise`` elsewhere."""
    if isinstance(bottom, float) and bottom > 0:
        return top / bottom
    positive = np.greater(bottom, 0)
    if np.count_nonzero(positive) == positive.size:
        return np.divide(top, bottom)
    return np.where(positive, top / np.where(positive, bottom, 1), otherwise)


def sort_first_axis(a: Array) -> Array:
    """Sort along the first axis.

    If that axis is short, an insertion sort of whole rows is quicker than NumPy's sort.
    """
    if len(a) > 12:
        return np.sort(a, axis=0)
    rows = list(a)
    for last in range(1, len(rows)):
        for i in range(last, 0, -1):
            rows[i - 1], rows[i] = (
                np.minimum(rows[i - 1], rows[i]),
                np.maximum(rows[i - 1], rows[i]),
            )
    return np.array(rows)


def order_first_axis(a: Array) -> Array:
    """A stable ``argsort`` along the first axis. If that is short, comparing rows is quicker."""
    if len(a) > 8 or a.size <= SMALL:
        return np.argsort(a, axis=0, kind="stable")
    places = np.zeros(a.shape, np.uint8)
    for i in range(len(a)):
        for j in range(i):
            is_after = a[j] <= a[i]
            places[i] += is_after
            places[j] += ~is_after
    order = np.zeros(a.shape, np.uint8)
    for i in range(1, len(a)):
        for place in range(len(a)):
            order[place] += (places[i] == place) * np.uint8(i)
    return order


def keep_freed_memory() -> None:
    """Stop each batch of a simulation from faulting its pages in afresh, a third of its time.

    glibc hands freed memory back to the system unless a larger block was once freed.
    """
    np.empty(30 * 2**20, np.uint8)


def count_below(ordered: Array, values: Array) -> Array:
    """How many of the sorted numbers lie below each value. An equal one counts a half."""
    return (ordered.searchsorted(values) + ordered.searchsorted(values, "right")) / 2


def runs_of_equals(ordered: Array) -> tuple[Array, Array]:
    """For values sorted along the last axis, the first and the last place of each one's equals."""
    places, differs = np.arange(ordered.shape[-1]), ordered[..., 1:] != ordered[..., :-1]
    if differs.all():
        return np.broadcast_to(places, ordered.shape), np.broadcast_to(places, ordered.shape)
    first, last = np.zeros(ordered.shape, int), np.full(ordered.shape, places[-1])
    first[..., 1:], last[..., :-1] = (
        differs * places[1:],
        np.where(differs, places[:-1], places[-1]),
    )
    last = np.minimum.accumulate(last[..., ::-1], axis=-1)[..., ::-1]
    return np.maximum.accumulate(first, axis=-1), last


def dot(a: Array, b: Array) -> Array:
    """Sum the products over the last axis.

    Large arrays bypass BLAS, whose results depend on its number of threads.
    """
    if a.size <= SMALL and b.size <= SMALL:
        return np.vecdot(a, b)
    return np.einsum("...h,...h->...", a, b)


def transform(a: Array, matrix: Array) -> Array:
    """Return ``a @ matrix``, in pieces that are too small for BLAS to divide among threads."""
    if a.size <= SMALL and matrix.size <= SMALL:
        return a @ matrix
    rows = a.reshape(-1, len(matrix))
    product = np.empty((len(rows), matrix.shape[1]))
    for part in blocks(len(rows), matrix.size):
        np.matmul(rows[part], matrix, out=product[part])
    return product.reshape(*a.shape[:-1], matrix.shape[1])


def average(a: Array, axis: int = -1, keepdims: Any = False) -> Array:
    """``a.mean``, at a third of its cost on a few numbers."""
    return np.add.reduce(a, axis, keepdims=keepdims) / a.shape[axis]


def roots(function: Callable[[Array, Array], Array], count: int, low: float, high: float) -> Array:
    """For each i, the x between two ends at which ``function(x, i)`` changes sign."""
    from scipy.optimize.elementwise import find_root

    checkpoint()
    if not count:
        return np.empty(0)
    return find_root(function, (low, high), args=(np.arange(count),), tolerances={"xatol": 1e-14}).x
