"""Null distributions of rank statistics, and the confidence limits for a shift that they give."""

from bisect import bisect_left
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.special import ndtr

from ..._arrays import Array
from ..._notes import Kind, Note, Notes
from .pairwise_differences import Differences

FEW_FOR_NORMAL = 10


class NullDistribution(Protocol):
    """The null distribution of a statistic whose values are multiples of a half."""

    @property
    def notes(self) -> Notes: ...

    def tails(self, value: float) -> tuple[float, float]:
        """P(T <= value) and P(T >= value)."""


@dataclass(frozen=True, eq=False)
class Exact:
    """A null distribution that is given by its values and the probability of each."""

    support: Array
    mass: Array
    notes: Notes = ()

    def tails(self, value: float) -> tuple[float, float]:
        less, greater = self.mass[self.support <= value], self.mass[self.support >= value]
        return float(less.sum()), float(greater.sum())


@dataclass(frozen=True, eq=False)
class Simulated:
    """A Monte Carlo null distribution.

    The observed sample counts as one more draw, which keeps the test's level.
    """

    draws: Array

    @property
    def notes(self) -> Notes:
        text = f"The null distribution comes from {len(self.draws):,} simulated samples."
        return (Note(Kind.METHOD, text),)

    def tails(self, value: float) -> tuple[float, float]:
        less, greater = np.sum(self.draws <= value), np.sum(self.draws >= value)
        return float(less + 1) / (len(self.draws) + 1), float(greater + 1) / (len(self.draws) + 1)


@dataclass(frozen=True)
class Normal:
    """A normal approximation with a continuity correction.

    ``terms`` is roughly the number of units that make the statistic vary; a small one brings a
    warning.
    """

    mean: float
    variance: float
    terms: float

    @property
    def notes(self) -> Notes:
        used = Note(Kind.METHOD, "At this size the null distribution is a normal approximation.")
        text = (
            "The normal approximation is rough here, because a group is very small or nearly all "
            "the values are equal."
        )
        return (used, Note(Kind.COVERAGE, text)) if self.terms < FEW_FOR_NORMAL else (used,)

    def tails(self, value: float) -> tuple[float, float]:
        if self.variance <= 0:
            return 1.0, 1.0
        gap, spread = value - self.mean, np.sqrt(self.variance)
        return float(ndtr((gap + 0.5) / spread)), float(ndtr((0.5 - gap) / spread))


def midranks(values: Array) -> Array:
    """Rank the values from 1 in rising order, giving equal values the average of their ranks."""
    _, which, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(counts) - (counts - 1) / 2)[which]


def share_not_at_mode(scores: Array) -> float:
    """The share of the scores that differ from the commonest."""
    return float(1 - np.unique(scores, return_counts=True)[1].max() / len(scores))


def rejects(p_value: float, level: float) -> bool:
    """Say whether the p-value is at most the level, allowing for rounding error in either."""
    return p_value <= level * (1 + 1e-9)


def shift_limits(
    differences: Differences, null: NullDistribution, tail: float
) -> tuple[float, float]:
    """The ends of the shifts that neither one-sided test rejects at the level ``tail``.

    ``null`` is the distribution of the number of differences above the true shift, without ties.
    """
    counts = range(differences.count + 1)
    too_many = bisect_left(counts, True, key=lambda t: rejects(null.tails(t)[1], tail))
    enough = bisect_left(counts, True, key=lambda t: not rejects(null.tails(t)[0], tail))
    return differences.smallest(len(counts) - too_many), differences.smallest(len(counts) - enough)
