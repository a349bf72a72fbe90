"""How many units to measure at each rank."""

import heapq

import numpy as np

from .. import _checks as check
from .._arrays import Array, divide
from .._designs import design_named
from .._designs.schemes import checked_scheme, cycle
from .._errors import InputError
from .._messages import Argument, Remedy

MAX_UNITS = 10**8


def checked_allocation(
    design: object, n: object, set_size: object, allocation: object, scheme: object = None
) -> tuple[int, int, Array | None]:
    """The sample size, the set size and, for an RSS, each unit's rank from 0."""
    kind, scheme = design_named(design), checked_scheme(scheme)
    kind = design_named("rss") if scheme else kind
    if allocation is not None and scheme not in (None, "double"):
        raise InputError(
            Argument("scheme", scheme),
            " fixes the ranks itself, so it takes no ",
            Argument("allocation"),
        )
    if allocation is None:
        count, size = check.whole(n, "n", 1, MAX_UNITS), check.set_size(set_size)
        if scheme is None:
            return count, size, kind.ranks_to_measure(count, size)
        if count % size:
            raise InputError(
                "a scheme is drawn in whole cycles, so ",
                Argument("n"),
                f" must be a multiple of {size}, not {count}",
            )
        return count, size, np.tile(cycle(scheme, size), count // size) - 1
    if not kind.chooses_ranks:
        raise InputError(
            Argument("allocation"),
            " fixes the ranks beforehand, so it needs a ranked set sample",
            remedies=[Remedy(design="rss")],
        )
    counts = [check.whole(c, "allocation", 0, MAX_UNITS) for c in check.as_list(allocation)]
    size = check.set_size(len(counts) if set_size is None else set_size)
    if len(counts) != size:
        raise InputError(
            Argument("allocation"), f" has {len(counts)} numbers but the set size is {size}"
        )
    if n is not None and n != sum(counts):
        raise InputError(
            Argument("allocation"), f" sums to {sum(counts)} but ", Argument("n"), f" is {n}"
        )
    check.whole(sum(counts), "the sum of the allocation", 1, MAX_UNITS)
    return sum(counts), size, np.repeat(np.arange(size), counts)


def whole_neyman(variances: Array, n: int, minimum: int) -> Array:
    """Whole numbers that sum to n and minimise the sum of variance / count.

    That sum is separable and convex, so adding each unit where it helps most is exact. Starting
    just short of the proportional solution keeps that quick for any n.
    """
    sds = np.sqrt(variances) if variances.any() else np.ones(len(variances))
    counts, free = np.full(len(sds), minimum), np.ones(len(sds), bool)
    while sds[free].any():
        spare = max(n - minimum * (~free).sum() - 2 * len(sds), 0)
        shares = np.floor(spare * sds / sds[free].sum()).astype(int)
        if (shares[free] >= minimum).all():
            counts[free] = shares[free]
            break
        free &= shares >= minimum

    def gain(h: int) -> tuple[float, int]:
        return -(sds[h] ** 2) / counts[h] / (counts[h] + 1), h

    heap = sorted(map(gain, range(len(sds))))
    for _ in range(n - counts.sum()):
        h = heap[0][1]
        counts[h] += 1
        heapq.heapreplace(heap, gain(h))
    return counts


def topped_up(counts: Array, variances: Array, more: int) -> Array:
    """Add ``more`` units one at a time, each to the rank where it lowers the variance most."""
    counts = counts.copy()
    for _ in range(more):
        counts[np.argmax(divide(variances, counts * (counts + 1.0), np.inf))] += 1
    return counts


def ratio_consistent(counts: Array, variances: Array) -> Array:
    """Raise the counts as little as possible to make them consistent with the variances.

    Of two ranks, the one with the larger variance must have at least as many units, and the ratio
    of their counts must not exceed the ratio of their variances.
    """
    order = np.argsort(variances, kind="stable")
    current, ratios = counts[order], divide(variances[order][:-1], variances[order][1:], 1.0)
    while True:
        raised = np.maximum.accumulate(current)
        raised[:-1] = np.maximum(raised[:-1], np.ceil(raised[1:] * ratios - 1e-9))
        if (raised == current).all():
            return current[np.argsort(order)]
        current = raised
