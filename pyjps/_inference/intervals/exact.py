"""Limits from the count at or below a threshold, which are exact if the ranking is perfect.

Given the ranks, that count S is a sum of binomials, with chance B_h(p) at rank h where p = F(t).
"""

import numpy as np

from ..._arrays import Array, blocks, dot, roots
from ..._data.units import Units
from ..._estimators.moment_likelihood import for_each_table, moment_steps
from ..._estimators.restricted import order_statistic_cdfs

_FREQUENCIES = np.arange(1, 49)
"""Past these, the characteristic function of S is below 1e-11 wherever it is needed."""


def first_ranker(units: Units) -> Units:
    """The sample as these limits see it."""
    return units.first_ranker_if_perfect("an exact interval")


def at_least(count: Array, counts: Array, p: Array | float) -> Array:
    """P(S >= count) for rows of counts by rank (m, H), to 1e-10.

    S is all but confined to a window about its mean, and there the inverse Fourier transform
    needs few terms, however large the sample.
    """
    chances = np.broadcast_to(order_statistic_cdfs(p, counts.shape[1]), counts.shape)
    centre = np.rint(dot(counts, chances))
    reach = np.ceil(8 * np.sqrt(dot(counts, chances * (1 - chances))) + 20)
    first, period = np.clip(count - centre, -reach, reach + 1), 2 * reach + 1
    angles = 2 * np.pi * _FREQUENCIES / period[:, None]
    turn, logs = np.expm1(1j * angles), -1j * angles * centre[:, None]
    for h in np.flatnonzero(counts.any(axis=0)):
        logs += counts[:, h, None] * np.log1p(chances[:, h, None] * turn)
    ends = np.exp(-1j * angles * first[:, None]) - np.exp(-1j * angles * (reach[:, None] + 1))
    inside = reach[:, None] >= _FREQUENCIES
    terms = inside * (np.exp(logs) * ends / np.where(inside, -turn.conj(), 1)).real
    return np.clip((reach + 1 - first + 2 * terms.sum(axis=1)) / period, 0, 1)


def tails(count: Array, counts: Array, p: Array | float) -> tuple[Array, Array]:
    """P(S <= count) and P(S >= count)."""
    return 1 - at_least(count + 1, counts, p), at_least(count, counts, p)


def _lower(count: Array, counts: Array, tail: float) -> Array:
    def solve(counts: Array, count: Array) -> Array:
        some, limit = np.flatnonzero(count), np.zeros(len(count))
        limit[some] = roots(
            lambda p, i: at_least(count[some[i], 0], counts[some[i]], p) - tail, len(some), 0, 1
        )
        return limit

    return for_each_table(solve, counts, count[..., None])


def cdf_limits(count: Array, counts: Array, tail: float) -> tuple[Array, Array]:
    """Limits for F(t), each wrong with chance ``tail`` at most, if ``count`` units are <= t."""
    above = counts.sum(axis=-1) - count
    return _lower(count, counts, tail), 1 - _lower(above, counts[..., ::-1], tail)


def _order(counts: Array, p: float, tail: float) -> Array:
    """The least k with P(S >= k) <= tail, by bisection; n + 1 if there is none."""
    low, high = np.zeros(len(counts)), counts.sum(axis=1) + 1
    while (high - low > 1).any():
        middle = (low + high) // 2
        rare = at_least(middle, counts, p) <= tail * (1 + 1e-9)
        low, high = np.where(rare, low, middle), np.where(rare, middle, high)
    return high


def quantile_limits(units: Units, p: float, tail: float) -> tuple[Array, Array]:
    """The order statistics that bound the p-th quantile; infinite where none does."""

    def order(counts: Array, level: float) -> Array:
        positions = for_each_table(lambda rows, _: _order(rows, level, tail), counts, counts[:, :0])
        return positions.astype(int)

    y = np.pad(np.sort(units.y), ((0, 0), (1, 1)), constant_values=((0, 0), (-np.inf, np.inf)))
    rows, low = np.arange(units.batch), units.n + 1 - order(units.counts[:, ::-1], 1 - p)
    return y[rows, low], y[rows, order(units.counts, p)]


def band_reach(counts: Array, level: float, rng: np.random.Generator) -> float:
    """The ``level`` quantile of the moment estimate's largest error, by simulation."""
    ranks, steps = np.repeat(np.arange(len(counts)), counts.astype(int)), moment_steps(counts)
    count = int(np.clip(10**7 // len(ranks), 1_000, 50_000))
    errors = []
    for part in blocks(count, len(ranks)):
        shape = (part.stop - part.start, len(ranks))
        u = np.sort(rng.beta(ranks + 1, len(counts) - ranks, shape), axis=1)
        errors.append(np.maximum(steps[1:] - u, u - steps[:-1]).max(axis=1))
    order = int(np.ceil(level * (count + 1)))
    return float(np.sort(np.concatenate(errors))[order - 1]) if order <= count else 1.0
