"""How many units to measure at each rank."""

import heapq
from typing import Any

import numpy as np

from .. import _checks as check
from .._arrays import Array
from .._designs import design_named
from .._errors import InputError

MAX_UNITS = 10**8


def checked_allocation(
    design: Any, n: Any, set_size: Any, allocation: Any
) -> tuple[int, int, Array | None]:
    """The sample size, the set size and, for an RSS, each unit's rank from 0."""
    kind = design_named(design)
    if allocation is None:
        count, size = check.whole(n, "n", 1, MAX_UNITS), check.set_size(set_size)
        return count, size, kind.ranks_to_measure(count, size)
    if not kind.chooses_ranks:
        raise InputError("an allocation fixes the ranks beforehand, so it needs design='rss'")
    counts = [
        check.whole(c, "each number of the allocation", 1, MAX_UNITS)
        for c in check.as_list(allocation)
    ]
    size = check.set_size(len(counts) if set_size is None else set_size)
    if len(counts) != size:
        raise InputError(f"the allocation has {len(counts)} numbers but the set size is {size}")
    if n is not None and n != sum(counts):
        raise InputError(f"the allocation sums to {sum(counts)} but n is {n}")
    return sum(counts), size, np.repeat(np.arange(size), counts)


def whole_neyman(variances: Array, n: int, minimum: int) -> Array:
    """Whole numbers that sum to n and minimise the sum of variance / count.

    That sum is separable and convex, so adding each unit where it helps most is exact. Starting
    just short of the proportional solution keeps that quick for any n.
    """
    sds = np.sqrt(variances) if variances.any() else np.ones(len(variances))
    spare = max(n - (minimum + 1) * len(sds), 0)
    counts = np.maximum(np.floor(spare * sds / sds.sum()).astype(int), minimum)

    def gain(h: int) -> tuple[float, int]:
        return -(sds[h] ** 2) / counts[h] / (counts[h] + 1), h

    heap = sorted(map(gain, range(len(sds))))
    for _ in range(n - counts.sum()):
        h = heap[0][1]
        counts[h] += 1
        heapq.heapreplace(heap, gain(h))
    return counts
