"""Slow, literal versions of the papers' formulas. They share no code with pyjps."""

from fractions import Fraction
from functools import cache
from itertools import product
from math import comb
from pathlib import Path

import numpy as np
from scipy.optimize import minimize
from scipy.special import betainc

ROOT = Path(__file__).parents[1]
FAT = [8.3, 14.7, 18.7, 19.2, 20.4, 21.8, 29.0, 31.6, 32.9, 33.6]
FAT_RANKS = [2, 1, 3, 4, 4, 2, 3, 4, 4, 3]


def standard_mean(y, ranks):
    return np.mean(
        [np.mean([v for v, r in zip(y, ranks, strict=True) if r == h]) for h in set(ranks)]
    )


def isotonic_mean(y, shares, rule):
    """Wang, Lim and Stokes (5) and (7) by the max-min formula."""
    counts, sums = shares.sum(axis=0), y @ shares
    seen = np.flatnonzero(counts)
    fit = {
        h: max(
            min(sums[r : s + 1].sum() / counts[r : s + 1].sum() for s in seen[seen >= h])
            for r in seen[seen <= h]
        )
        for h in seen
    }
    below = [fit[max(seen[seen <= h], default=seen[0])] for h in range(len(counts))]
    above = [fit[min(seen[seen >= h], default=seen[-1])] for h in range(len(counts))]
    return np.mean({"below": below, "above": above, "average": below + above}[rule])


def restricted_fit(counts, below, ordered=False):
    """Frey and Ozturk's likelihood, by SLSQP on all 2^H - 2 constraints."""
    size = len(counts)
    subsets = np.array([s for s in product([0, 1], repeat=size) if 0 < sum(s) < size])
    r, above, last = np.arange(1, size + 1), counts - below, subsets.sum(axis=1) - 1
    constraints = [lambda p: np.cumsum(betainc(r, size + 1 - r, p.mean()))[last] - subsets @ p]
    constraints += [lambda p: -np.diff(p)] * ordered
    return minimize(
        lambda p: -(below @ np.log(p) + above @ np.log1p(-p)),
        np.full(size, below.sum() / counts.sum()),
        jac=lambda p: above / (1 - p) - below / p,
        constraints=[{"type": "ineq", "fun": f} for f in constraints],
        bounds=[(1e-12, 1 - 1e-12)] * size,
        method="SLSQP",
        options={"ftol": 1e-15, "maxiter": 500},
    ).x


@cache
def lemma_1(n, size):
    """Var(I/d), E(I/d^2) and E(I/(d^2 n_1)), in exact arithmetic from the printed sums."""
    square = sum(Fraction(k, size) ** (n - 1) for k in range(1, size + 1)) / size**2
    triple = sum(
        Fraction(
            (-1) ** (j - 1)
            * comb(size - 1, k - 1)
            * comb(k - 1, j - 1)
            * comb(n, t)
            * (k - j) ** (n - t),
            k * k * t,
        )
        for k in range(2, size + 1)
        for j in range(1, k)
        for t in range(1, n - k + 2)
    )
    return (
        float(square - Fraction(1, size**2)),
        float(square),
        float((Fraction(1, n) + triple) / size**n),
    )


def equation_3(y, ranks, size):
    """Ozturk and Kravchuk's unbiased variance, with U1 and U2 as double sums."""
    variance, square, per_unit = lemma_1(len(y), size)
    count = {h: ranks.count(h) for h in set(ranks)}
    repeated, u1, u2 = sum(c > 1 for c in count.values()), 0.0, 0.0
    for a, h in zip(y, ranks, strict=True):
        for b, k in zip(y, ranks, strict=True):
            if h != k:
                u1 += (a - b) ** 2 / (count[h] * count[k] * len(count) ** 2)
            elif count[h] > 1:
                u2 += size * (a - b) ** 2 / (count[h] * repeated * (count[h] - 1))
    u1 /= (1 / size - square) / (size - 1)
    return variance / (2 * (size - 1)) * u1 + (per_unit - variance) * u2 / 2


def _three(y, ranks, size):
    columns = ranks.T.tolist()
    means = [standard_mean(y, column) for column in columns]
    weights = [1 / equation_3(y, column, size) for column in columns]
    return (
        np.mean(means),
        np.average(means, weights=weights),
        standard_mean(y * len(columns), ranks.T.ravel().tolist()),
    )


def combined(y, ranks, size):
    """Each combined estimate and its standard error, refitting for every deletion."""
    y, n = list(map(float, y)), len(y)
    deleted = np.array(
        [_three(y[:i] + y[i + 1 :], np.delete(ranks, i, axis=0), size) for i in range(n)]
    )
    errors = np.sqrt((n - 1) * deleted.var(axis=0))
    pairs = zip(_three(y, ranks, size), errors, strict=True)
    found = dict(zip(("equal_weight", "precision_weight", "agreement"), pairs, strict=True))
    first = ranks[:, 0].tolist()
    single = standard_mean(y, first), equation_3(y, first, size) ** 0.5
    return found | {"min_variance": min([*found.values(), single], key=lambda pair: pair[1])}
