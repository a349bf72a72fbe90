"""Tests of the ranks themselves, by simulating each null distribution."""

from collections.abc import Callable

import numpy as np

from ..._arrays import Array, average, blocks, divide, dot


def correlation(a: Array, b: Array, weights: Array | None = None) -> Array:
    """Pearson's correlation along the last axis; 0 where either side is constant."""
    if weights is None:
        a, b = a - average(a, keepdims=True), b - average(b, keepdims=True)
    else:
        a, b = ((x - np.average(x, -1, weights, keepdims=True)) * np.sqrt(weights) for x in (a, b))
    of_a, of_b = dot(a, a), dot(b, b)
    return divide(dot(a, b), np.sqrt(of_a * of_b) * (np.minimum(of_a, of_b) > 1e-20))


def _tails(
    observed: float, draw: Callable[[int], Array], cost: int, resamples: int
) -> tuple[float, float]:
    """Monte Carlo P(T <= observed) and P(T >= observed), counting the observed sample as a draw."""
    null = np.concatenate([draw(part.stop - part.start) for part in blocks(resamples, cost)])
    slack = 1e-12 * max(abs(observed), 1)
    less, greater = np.sum(null <= observed + slack), np.sum(null >= observed - slack)
    return float(less + 1) / (resamples + 1), float(greater + 1) / (resamples + 1)


def association_test(
    order: Array, ranks: Array, resamples: int, rng: np.random.Generator
) -> tuple[float, float, float]:
    """The correlation of judged ranks with the order of the values, and its permutation tails."""
    observed = float(correlation(order, ranks))

    def draw(count: int) -> Array:
        return correlation(rng.permuted(np.tile(order, (count, 1)), axis=1), ranks)

    return observed, *_tails(observed, draw, len(order), resamples)


def perfect_ranking_test(
    y: Array, ranks: Array, set_size: int, resamples: int, rng: np.random.Generator
) -> tuple[float, float]:
    """The same correlation, and the chance of one as low if the ranks (from 0) are perfect.

    Then F(Y) given rank h is Beta(h + 1, H - h) whatever the population. Equal values are put in
    the ranker's own order, which makes the test conservative for them.
    """
    positions = np.arange(len(y), dtype=float)
    observed = float(correlation(positions, ranks[np.lexsort((ranks, y))]))

    def draw(count: int) -> Array:
        values = rng.beta(ranks + 1, set_size - ranks, size=(count, len(y)))
        return correlation(positions, ranks[np.argsort(values, axis=1)])

    return observed, _tails(observed, draw, len(y), resamples)[0]


def uniformity_test(counts: Array, resamples: int, rng: np.random.Generator) -> tuple[float, float]:
    """Pearson's statistic against equal counts, and its p-value. Fractions make it conservative."""
    n, size = round(counts.sum()), len(counts)

    def pearson(table: Array) -> Array:
        return ((table - n / size) ** 2).sum(axis=-1) / (n / size)

    observed = float(pearson(counts))
    even = np.full(size, 1 / size)
    return observed, _tails(
        observed, lambda count: pearson(rng.multinomial(n, even, count)), size, resamples
    )[1]
