"""The permutation distribution of a sum of Mann-Whitney counts, one from each rank class."""

from collections.abc import Sequence
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np

from ..._arrays import Array
from ..._cancellation import checkpoint
from .null_distributions import Exact, Normal, NullDistribution, midranks, share_not_at_mode

MOST_WORK = 2e8
"""Additions that the exact distribution may take."""


class RankClass(NamedTuple):
    """The midranks of the units of one rank class. The first m belong to the first group."""

    scores: Array
    m: int

    @classmethod
    def of(cls, first: Array, second: Array) -> "RankClass":
        return cls(midranks(np.append(first, second)), len(first))

    @property
    def n(self) -> int:
        return len(self.scores) - self.m

    @property
    def statistic(self) -> float:
        """The pairs in which the first group's unit is the larger; a tie counts a half."""
        return float(self.scores[: self.m].sum() - self.m * (self.m + 1) / 2)

    def untied(self) -> "RankClass":
        return RankClass(np.arange(1.0, len(self.scores) + 1), self.m)


@lru_cache(maxsize=256)
def _subset_sum_probabilities(scores: tuple[int, ...], chosen: int) -> Array:
    """Return the probability of each sum, from 0, of ``chosen`` scores taken at random.

    The scores must be in rising order.
    """
    ways = np.zeros((chosen + 1, sum(scores[-chosen:]) + 1))
    ways[0, 0] = 1
    for score in scores:
        checkpoint()
        ways[1:, score:] += ways[:-1, :-score].copy()
    return ways[-1] / ways[-1].sum()


def _count_probabilities(rank_class: RankClass, steps: int) -> Array:
    """Return the probability of each count from 0 to mn, in steps of ``1 / steps``."""
    fewer = min(rank_class.m, rank_class.n)
    scores = tuple(np.sort(rank_class.scores * steps).astype(int).tolist())
    probabilities = _subset_sum_probabilities(scores, fewer)[steps * fewer * (fewer + 1) // 2 :]
    probabilities = np.pad(
        probabilities, (0, steps * rank_class.m * rank_class.n + 1 - len(probabilities))
    )
    return probabilities if fewer == rank_class.m else probabilities[::-1]


def permutation_distribution(rank_classes: Sequence[RankClass]) -> NullDistribution:
    """Return the null distribution of the sum of the counts.

    Under the null hypothesis, any m of a rank class's values are equally likely to be the first
    group's. Its count then has mean mn/2, and variance mn s^2/(m + n), where s^2 is the sample
    variance of its midranks.

    >>> rank_classes = [RankClass.of(np.array([3, 4]), np.array([1, 2]))] * 2
    >>> permutation_distribution(rank_classes).tails(8)[1] * 36
    1.0
    """
    steps = 2 if any((s.scores % 1).any() for s in rank_classes) else 1
    pairs = sum(s.m * s.n for s in rank_classes)
    # Ties double the work. It is always counted as if there were ties, so that they never decide
    # between the exact distribution and the approximation.
    work = sum(2 * (min(s.m, s.n) * len(s.scores)) ** 2 for s in rank_classes)
    if work + (pairs**2 - sum((s.m * s.n) ** 2 for s in rank_classes)) <= MOST_WORK:
        mass = reduce(np.convolve, [_count_probabilities(s, steps) for s in rank_classes])
        return Exact(np.arange(len(mass)) / steps, mass)
    variance = sum(s.m * s.n * s.scores.var(ddof=1) / len(s.scores) for s in rank_classes)
    terms = sum(min(s.m, s.n) * share_not_at_mode(s.scores) for s in rank_classes)
    return Normal(pairs / 2, float(variance), terms)
