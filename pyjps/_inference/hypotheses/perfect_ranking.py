"""Null distributions of the rank-sum and signed-rank statistics when ranking is perfect.

Then F(Y) at rank h (from 0) is Beta(h + 1, H - h), whatever the population. Both statistics line
the units up, mark some, and add the scores of the marked places. The rank sum lines them up by
value and marks the first group; the signed rank, by distance from the centre, and marks those
above it. A place's score is its number, or its midrank among equal values.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import comb, gammaln, roots_legendre

from ..._arrays import Array, blocks, divide
from ..._cancellation import checkpoint
from ..._estimators.restricted import order_statistic_cdfs
from .null_distributions import Exact, Normal, NullDistribution, Simulated, share_not_at_mode

MOST_WORK = 10**8
"""Multiplications that the exact distribution may take."""
MOST_SIMULATED = 300
"""With more units than this the null distribution is approximated by a normal one."""
CELLS = 2_000
"""The most intervals into which (0, 1) is cut to compute the asymptotic moments."""


def _log_choose(n: int) -> Array:
    k = np.arange(n + 1)
    return gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1)


def _rank_cdfs(size: int, u: Array) -> Array:
    """Each rank's CDF at each u: (H, len(u))."""
    return order_statistic_cdfs(u, size).T.copy()


def _quadrature(size: int, largest: int) -> tuple[Array, Array]:
    """Nodes, and each rank's weights on them: (H, nodes).

    They are exact, on each half of (0, 1), for a product of two CDFs of sets up to ``largest``.
    """
    nodes, weights = roots_legendre(2 * largest)
    u, h = np.append(nodes + 1, nodes + 3) / 4, np.arange(size)[:, None]
    logs = _log_choose(size - 1)[:, None] + h * np.log(u) + (size - 1 - h) * np.log1p(-u)
    return u, size * np.exp(logs) * np.tile(weights, 2) / 4


def _weighted_variance(weights: Array, values: Array) -> Array:
    """The variance of ``values`` under each row of ``weights``."""
    centred = values - (weights * values).sum(axis=-1, keepdims=True)
    return (weights * centred**2).sum(axis=-1)


class RankStatistic:
    """A sum of the scores of the marked units, when all the units are put in order.

    The units are independent. Each has a position in (0, 1), and is marked if it counts toward the
    sum. Units of one kind, such as those of one rank in one group, have the same distribution.
    """

    @property
    def offset(self) -> float:
        """What is taken from the marked places' scores to give the statistic."""
        return 0.0

    def kinds(self) -> tuple[Array, Array]:
        """Return the number of units of each of the C kinds, and their distributions.

        A distribution is a mixture of the order statistics of D uniform values. Its weights have
        the shape (C, 2, D): by kind, by whether the unit is marked, and by order statistic.
        """
        raise NotImplementedError

    def marks(self, count: int, rng: np.random.Generator) -> Array:
        """Which places are marked in each of ``count`` simulated samples."""
        raise NotImplementedError

    def moments(self) -> tuple[float, float]:
        """The exact mean and variance without ties, by Hoeffding's decomposition."""
        raise NotImplementedError


def _draw_order_statistics(counts: tuple[int, ...], count: int, rng: np.random.Generator) -> Array:
    ranks = np.repeat(np.arange(len(counts)), counts)
    return rng.beta(ranks + 1, len(counts) - ranks, (count, len(ranks)))


@dataclass(frozen=True)
class RankSum(RankStatistic):
    """Bohn and Wolfe's U, from each group's counts by rank.

    >>> np.round(RankSum((1, 1), (1, 1)).moments(), 4)
    array([2.    , 1.1778])
    """

    first: tuple[int, ...]
    second: tuple[int, ...]

    @property
    def offset(self) -> float:
        return sum(self.first) * (sum(self.first) + 1) / 2

    def kinds(self) -> tuple[Array, Array]:
        largest, parts = max(len(self.first), len(self.second)), []
        for mark, size in ((1, len(self.first)), (0, len(self.second))):
            h, k = np.arange(size)[:, None], np.arange(largest)
            part = np.zeros((size, 2, largest))
            part[:, mark] = comb(k, h) * comb(largest - 1 - k, size - 1 - h) / comb(largest, size)
            parts.append(part)
        return np.array(self.first + self.second), np.concatenate(parts)

    def marks(self, count: int, rng: np.random.Generator) -> Array:
        places = np.hstack(
            [
                _draw_order_statistics(self.first, count, rng),
                _draw_order_statistics(self.second, count, rng),
            ]
        )
        return np.argsort(places, axis=1) < sum(self.first)

    def moments(self) -> tuple[float, float]:
        a, b = np.array(self.first, float), np.array(self.second, float)
        (u, of_a), (_, of_b) = (_quadrature(len(c), max(len(a), len(b))) for c in (a, b))
        cdf_a, cdf_b = _rank_cdfs(len(a), u), _rank_cdfs(len(b), u)
        wins = of_a @ cdf_b.T
        singles = a @ _weighted_variance(of_a, b @ cdf_b) + b @ _weighted_variance(of_b, a @ cdf_a)
        explained = of_a @ cdf_b.T**2 + (1 - cdf_a) ** 2 @ of_b.T - 2 * wins**2
        return float(a @ wins @ b), float(singles + a @ (wins * (1 - wins) - explained) @ b)


@dataclass(frozen=True)
class SignedRank(RankStatistic):
    """Wilcoxon's W, from the counts by rank of a symmetric population.

    >>> np.round(SignedRank((4,)).moments(), 4)
    array([5. , 7.5])
    """

    counts: tuple[int, ...]

    def kinds(self) -> tuple[Array, Array]:
        size = len(self.counts)
        h, k = np.arange(size)[:, None], np.arange(size)
        above = comb(size - 1 - k, h - k) * 2.0 ** (k - size)
        return np.array(self.counts), np.stack([above[::-1], above], axis=1)

    def marks(self, count: int, rng: np.random.Generator) -> Array:
        centred = _draw_order_statistics(self.counts, count, rng) - 0.5
        return np.take_along_axis(centred > 0, np.argsort(np.abs(centred), axis=1), axis=1)

    def moments(self) -> tuple[float, float]:
        counts = np.array(self.counts, float)
        u, weights = _quadrature(len(counts), len(counts))
        mirrored = _rank_cdfs(len(counts), u)[::-1]  # the chance that a unit's sum with u exceeds 1
        pairs = (np.outer(counts, counts) - np.diag(counts)) / 2
        wins, squares = weights @ mirrored.T, weights @ mirrored.T**2
        singles = counts @ _weighted_variance(weights, (u > 0.5) + counts @ mirrored - mirrored)
        left = wins * (1 - wins) - (squares + squares.T - 2 * wins**2)
        mean = counts @ weights @ (u > 0.5) + (pairs * wins).sum()
        return float(mean), float(singles + (pairs * left).sum())


def _occupied_kinds(rank_statistic: RankStatistic) -> tuple[Array, Array]:
    """Return what `RankStatistic.kinds` does, without the kinds that have no units."""
    counts, chances = rank_statistic.kinds()
    return counts[counts > 0], chances[counts > 0]


@lru_cache(maxsize=32)
def _exact_probabilities(rank_statistic: RankStatistic, scores: tuple[int, ...]) -> Array:
    """The chance of each sum of the marked places' scores, from 0.

    The places are filled from the lowest. For each tally of the kinds used so far and each sum,
    the chance of that start below u is a polynomial in u. The next unit multiplies it by its
    density and integrates it. In the Bernstein basis no term is negative, so nothing cancels.
    """
    counts, chances = _occupied_kinds(rank_statistic)
    size, shape = chances.shape[-1], tuple(counts + 1)
    tallies = np.array(np.unravel_index(np.arange(math.prod(shape)), shape)).T
    strides = [math.prod(shape[kind + 1 :]) for kind in range(len(shape))]
    used = tallies.sum(axis=1)
    states, below = np.flatnonzero(used == 0), np.ones((1, 1, 1))  # (states, sums, coefficients)
    for filled, score in enumerate(scores, 1):
        checkpoint()
        following, (_, sums, terms) = np.flatnonzero(used == filled), below.shape
        increments = np.zeros((len(following), sums + score, terms + size))
        old, new, own = (_log_choose(n) for n in (terms - 1, terms + size - 2, size - 1))
        for kind, count in enumerate(counts):
            left = count - tallies[states, kind]
            start = below[left > 0] * left[left > 0, None, None]
            rows = following.searchsorted(states[left > 0] + strides[kind])
            for mark, k in np.argwhere(chances[kind]):
                factor = chances[kind, mark, k] * np.exp(old + own[k] - new[k : k + terms])
                at = mark * score
                increments[rows, at : at + sums, k + 1 : k + 1 + terms] += start * factor
        states, below = following, increments.cumsum(axis=-1) * (size / (terms + size - 1))
    return below[0, :, -1].copy()


def _asymptotic_moments(rank_statistic: RankStatistic, scores: Array) -> tuple[float, float]:
    """The large-sample mean and variance of the marked scores' sum, for any rising scores.

    A unit adds its own score if it is marked, and moves every later unit up one place. The line
    is cut into cells that expect equal numbers of units.
    """
    counts, chances = _occupied_kinds(rank_statistic)
    n, size = len(scores), chances.shape[-1]
    grid, edges = np.linspace(0, 1, 4 * CELLS), np.linspace(0, n, min(n, CELLS) + 1)
    cuts = np.interp(edges, counts @ chances.sum(axis=1) @ _rank_cdfs(size, grid), grid)
    cuts[[0, -1]] = 0, 1
    cells = chances @ np.diff(_rank_cdfs(size, cuts))  # (kinds, marks, cells)
    unmarked, marked = np.tensordot(counts, cells, 1)
    share = divide(marked, unmarked + marked)
    totals = np.diff(np.interp(edges, np.arange(n + 1), np.append(0, np.cumsum(scores))))
    score = totals / np.diff(edges)
    moved = np.append(0, np.cumsum(np.diff(score) * (share[1:] + share[:-1]) / 2))
    spreads = _weighted_variance(cells.reshape(len(counts), -1), np.append(-moved, score - moved))
    return float(totals @ share), float(counts @ spreads)


def normal_approximation(rank_statistic: RankStatistic, scores: Array) -> Normal:
    """Return the normal approximation that has the exact mean and variance.

    Ties are taken to change those as they change the asymptotic mean and variance.
    """
    (mean, variance), places = rank_statistic.moments(), np.arange(1.0, len(scores) + 1)
    if not np.array_equal(scores, places):
        tied = _asymptotic_moments(rank_statistic, scores)
        untied = _asymptotic_moments(rank_statistic, places)
        mean += tied[0] - untied[0]
        variance *= tied[1] / untied[1]
    counts, chances = rank_statistic.kinds()
    fewer = float((counts @ chances.sum(axis=-1)).min())
    return Normal(mean, variance, fewer * share_not_at_mode(scores))


def perfect_ranking_distribution(
    rank_statistic: RankStatistic, scores: Array, resamples: int, seed: int
) -> NullDistribution:
    """Return the null distribution: exact if that is cheap, else simulated or approximated.

    ``scores`` are those of the places in order, and are multiples of a half.

    >>> null = perfect_ranking_distribution(RankSum((1, 0), (0, 1)), np.array([1.0, 2.0]), 99, 0)
    >>> round(null.tails(1)[1] * 6, 9)
    1.0
    """
    if len(scores) > MOST_SIMULATED:
        return normal_approximation(rank_statistic, scores)
    (counts, chances), steps = _occupied_kinds(rank_statistic), 2 if (scores % 1).any() else 1
    states, terms = math.prod((counts + 1).tolist()), int(np.count_nonzero(chances))
    sums, degree = steps * len(scores) ** 2 / 8, len(scores) * chances.shape[-1] / 2
    if states * terms * (sums + 1) * degree <= MOST_WORK:
        mass = _exact_probabilities(rank_statistic, tuple((scores * steps).astype(int).tolist()))
        return Exact(np.arange(len(mass)) / steps - rank_statistic.offset, mass)
    rng = np.random.default_rng(seed)
    parts = [
        rank_statistic.marks(p.stop - p.start, rng) @ scores for p in blocks(resamples, len(scores))
    ]
    return Simulated(np.concatenate(parts) - rank_statistic.offset)
