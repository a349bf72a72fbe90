"""Order statistics of all pairwise differences, without listing them all."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..._arrays import Array
from ..._cancellation import checkpoint

MOST_LISTED = 20_000


def decimal_unit(values: Array) -> float:
    """A power of ten that makes every value a whole number, or 0 if there is none.

    Whole numbers subtract exactly, so 5.3 - 4.0 then ties with 1.3, as the user meant it to.
    """
    largest = float(np.abs(values).max())
    for digits in range(16):
        unit = 10.0**digits
        if largest * unit > 1e15:
            break
        if (np.round(values * unit) / unit == values).all():
            return unit
    return 0.0


class _Block(NamedTuple):
    """The differences a - b, by the distinct values of each side in rising order."""

    a: Array
    a_counts: Array
    b: Array
    b_before: Array
    """How many units come before each distinct value of b, and last how many there are."""

    @classmethod
    def of(cls, a: Array, b: Array) -> "_Block":
        distinct, counts = np.unique(b, return_counts=True)
        return cls(*np.unique(a, return_counts=True), distinct, np.append(0, np.cumsum(counts)))

    def cut(self, shift: float) -> Array:
        """Return, for each value of a, the position of the first b with a - b <= shift."""
        return self.b.searchsorted(self.a - shift)

    def count_from(self, cut: Array) -> int:
        """Count the pairs whose b is at or after the position that ``cut`` gives for their a."""
        return int(self.a_counts @ (self.b_before[-1] - self.b_before[cut]))

    def between(self, starts: Array, stops: Array) -> tuple[Array, Array]:
        """The differences between two cuts, and how many pairs have each."""
        lengths = stops - starts
        i = np.repeat(np.arange(len(self.a)), lengths)
        j = np.arange(len(i)) + np.repeat(stops - np.cumsum(lengths), lengths)
        return self.a[i] - self.b[j], self.a_counts[i] * np.diff(self.b_before)[j]


class Differences:
    """All the differences a - b within each pair of arrays.

    If the pairs yield every difference ``copies`` times, each is counted once.

    >>> differences = Differences([(np.array([5.0, 9.0]), np.array([1.0, 2.0]))])
    >>> [differences.smallest(k) for k in range(6)]
    [-inf, 3.0, 4.0, 7.0, 8.0, inf]
    """

    def __init__(self, pairs: Iterable[tuple[Array, Array]], copies: int = 1) -> None:
        self._blocks, self._copies = [_Block.of(a, b) for a, b in pairs], copies
        self.count = (
            sum(int(b.a_counts.sum()) * int(b.b_before[-1]) for b in self._blocks) // copies
        )

    @classmethod
    def walsh(cls, y: Array) -> "Differences":
        """The averages (y_i + y_j)/2 over i <= j."""
        return cls([(y / 2, -y / 2), (y, np.zeros(1))], copies=2)

    def smallest(self, k: int) -> float:
        """Return the k-th smallest difference, counting from 1.

        It is infinite if k is past either end. The search bisects a range of values until few
        enough differences are left in it to sort.
        """
        if not 1 <= k <= self.count:
            return -math.inf if k < 1 else math.inf
        blocks, wanted, below = self._blocks, k * self._copies, 0
        low = min(float(block.a[0] - block.b[-1]) for block in blocks)
        high = max(float(block.a[-1] - block.b[0]) for block in blocks)
        starts: list[Array] = [np.zeros(len(block.a), int) for block in blocks]
        stops: list[Array] = [np.full(len(block.a), len(block.b)) for block in blocks]
        few = MOST_LISTED + sum(map(len, starts))
        while sum(int((b - a).sum()) for a, b in zip(starts, stops, strict=True)) > few:
            checkpoint()
            middle = low / 2 + high / 2
            if not low < middle < high:  # what is left differs only by rounding
                return middle
            cuts = [block.cut(middle) for block in blocks]
            count = sum(map(_Block.count_from, blocks, cuts))
            if count < wanted:
                low, stops, below = middle, cuts, count
            else:
                high, starts = middle, cuts
        values, counts = map(np.concatenate, zip(*map(_Block.between, blocks, starts, stops)))  # noqa: B905
        order = np.argsort(values)
        return float(values[order[np.cumsum(counts[order]).searchsorted(wanted - below)]])

    def exceeded_by(self, count: float) -> float:
        """Return the value that has ``count`` differences above it.

        If that is half of them, the value is their median.
        """
        below = self.count - count
        slack = 1e-9 + 1e-13 * self.count
        places = {math.ceil(below - slack), math.floor(below + slack) + 1}
        return sum(self.smallest(min(max(k, 1), self.count)) / len(places) for k in places)
