"""Tests of the ranks themselves, by simulating each null distribution."""

from collections.abc import Callable, Sequence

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


def _centred(a: Array) -> Array:
    return a - average(a, keepdims=True)


def association_test(
    samples: Sequence[tuple[Array, Array]], resamples: int, rng: np.random.Generator
) -> tuple[float, float, float]:
    """The correlation of judged ranks with the order of the values, and its permutation tails.

    Each sample gives the order of its values and its ranks. Units are permuted within samples.
    """
    orders, ranks = ([*map(_centred, each)] for each in zip(*samples, strict=True))
    judged = np.concatenate(ranks)
    observed = float(correlation(np.concatenate(orders), judged))

    def draw(count: int) -> Array:
        permuted = [rng.permuted(np.tile(order, (count, 1)), axis=1) for order in orders]
        return correlation(np.hstack(permuted), judged)

    return observed, *_tails(observed, draw, len(judged), resamples)


def perfect_ranking_test(
    samples: Sequence[tuple[Array, Array, int]], resamples: int, rng: np.random.Generator
) -> tuple[float, float]:
    """The same correlation, and the chance of one as low if the ranks are perfect.

    Each sample gives its values, its ranks from 0, and its set size. Under perfect ranking F(Y)
    given rank h is Beta(h + 1, H - h) whatever the population. Equal values are put in the
    ranker's own order, which makes the test conservative for them.
    """
    positions = np.concatenate([_centred(np.arange(len(y)) / len(y)) for y, _, _ in samples])
    scores = [_centred(ranks / size) for _, ranks, size in samples]

    def statistic(orders: list[Array]) -> Array:
        return correlation(positions, np.hstack([*map(np.take, scores, orders)]))

    def draw(count: int) -> Array:
        values = (rng.beta(r + 1, size - r, size=(count, len(r))) for _, r, size in samples)
        return statistic([np.argsort(each, axis=1) for each in values])

    observed = float(statistic([np.lexsort((ranks, y)) for y, ranks, _ in samples]))
    return observed, _tails(observed, draw, len(positions), resamples)[0]


def _pearson(counts: Array) -> Array:
    expected = np.rint(counts.sum(axis=-1, keepdims=True)) / counts.shape[-1]
    return ((counts - expected) ** 2 / expected).sum(axis=-1)


def uniformity_test(
    tables: Sequence[Array], resamples: int, rng: np.random.Generator
) -> tuple[float, float]:
    """The sum of Pearson's statistics against equal counts of the ranks, and its p-value.

    There is a table of counts for each set size. Fractions make the test conservative.
    """

    def draw(count: int) -> Array:
        drawn = (
            rng.multinomial(round(t.sum()), np.full(len(t), 1 / len(t)), count) for t in tables
        )
        return np.sum([*map(_pearson, drawn)], axis=0)

    observed = float(sum(map(_pearson, tables)))
    return observed, _tails(observed, draw, sum(map(len, tables)), resamples)[1]
