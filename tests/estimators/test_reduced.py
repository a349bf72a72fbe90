from itertools import product

import numpy as np
import pytest
from scipy import stats

import pyjps
from pyjps import Sample


def test_equation_4():
    s = pyjps.draw_jps("lognormal", 7, 6, ranking=0.7, rng=3)
    for K in range(1, 7):
        a = stats.hypergeom.pmf(np.arange(K), 5, s.ranks[:, None] - 1, K - 1)
        a = a[:, a.sum(axis=0) > 0]
        found = pyjps.expectation(s, np.cos, method="reduced", reduced_size=K).estimate
        assert found == pytest.approx(np.mean(np.cos(s.y) @ a / a.sum(axis=0)))


@pytest.mark.parametrize(
    ("n", "p0", "p1"),
    [
        (15, [0, 0, 0.005, 0.167, 0.829], [0, 0.006, 0.145, 0.530, 0.320]),
        (30, [0, 0, 0, 0.006, 0.994], [0, 0, 0, 0.052, 0.948]),
        (100, [0, 0, 0, 0, 1], [0, 0, 0, 0, 1]),
    ],
)
def test_printed_p0_and_p1(n, p0, p1):
    assert pyjps.occupancy(n, 5)[1:] == pytest.approx(p0, abs=5e-4)
    assert pyjps.occupancy(n, 5, more_than=1)[1:] == pytest.approx(p1, abs=5e-4)


@pytest.mark.parametrize("q", [0, 1])
def test_occupancy_by_enumeration_and_at_size(q):
    filled = [(np.bincount(ranks) > q).sum() for ranks in product(range(4), repeat=6)]
    assert pyjps.occupancy(6, 4, more_than=q) == pytest.approx(
        np.bincount(filled, minlength=5) / 4**6
    )
    large = pyjps.occupancy(900, 200, more_than=q)
    assert large @ np.arange(201) == pytest.approx(200 * stats.binom.sf(q, 900, 1 / 200))


def test_the_twenty_values_of_k():
    printed = {3: [1, 2, 2, 2, 2], 4: [2, 2, 3, 3, 3], 5: [2, 3, 4, 4, 5], 10: [5, 8, 9, 10, 10]}
    assert {H: [pyjps.reduced_size(H * m, H) for m in range(2, 7)] for H in printed} == printed


@pytest.mark.parametrize(
    ("population", "p", "expected"),
    [
        (stats.norm(), None, [1, 0.523, 0.403, 0.368, 0.361]),
        (stats.lognorm(1), None, [4.671, 3.566, 3.160, 2.988, 2.939]),
        (stats.norm(), 0.5, [1.571, 0.982, 0.835, 0.785, 0.773]),
    ],
)
def test_asymptotic_variances(population, p, expected):
    found = [
        pyjps.asymptotic_variance(population, set_size=5, reduced_size=K, p=p) for K in range(1, 6)
    ]
    assert found == pytest.approx(expected, abs=6e-4)


def test_asymptotic_variance_from_a_sample():
    s = pyjps.draw_jps("normal", 100_000, 5, rng=1)
    assert pyjps.asymptotic_variance(s, reduced_size=2) == pytest.approx(
        0.523, rel=4 * (2.5 / s.n) ** 0.5
    )
    error = pyjps.mean(s, method="reduced", reduced_size=2).standard_error
    assert s.n * error**2 == pytest.approx(pyjps.asymptotic_variance(s, reduced_size=2), rel=1e-3)


@pytest.mark.parametrize("p", [0.1, 0.3, 0.5, 0.7, 0.95])
def test_a_quantile_is_type_2_despite_rounding(p):
    y = np.random.default_rng(1).permutation(30) + 1.0
    found = pyjps.quantile(
        Sample(y, np.arange(30) % 5 + 1, set_size=5), p, method="reduced", interval=None
    )
    k = round(30 * p, 9)
    assert found.estimate == (k + 0.5 if k.is_integer() else np.ceil(k))


@pytest.mark.parametrize("ranking", ["perfect", "random"])
def test_the_exact_test_by_enumeration(ranking):
    s, p = pyjps.draw_jps("normal", 8, 3, rng=5), 0.3
    chance = stats.beta.sf(p, s.ranks, 4 - s.ranks) if ranking == "perfect" else np.full(8, 1 - p)
    weights = np.array(
        [
            pyjps.mean(Sample(e, s.ranks, 3), method="reduced", reduced_size=2).estimate
            for e in np.eye(8)
        ]
    )
    outcomes = np.array(list(product([0, 1], repeat=8)))
    mass = np.where(outcomes, chance, 1 - chance).prod(axis=1)
    gaps = outcomes @ weights - weights @ (s.y > 0)
    for alternative, tail in {"less": gaps <= 1e-12, "greater": gaps >= -1e-12}.items():
        found = pyjps.quantile_test(
            s, 0, p, ranking=ranking, alternative=alternative, reduced_size=2
        )
        assert found.p_value == pytest.approx(mass[tail].sum())
    assert found.statistic == pytest.approx(weights @ (s.y > 0) - (1 - p))


def test_with_k_of_1_the_exact_test_is_the_sign_test():
    s = pyjps.draw_jps("normal", 25, 4, rng=1)
    found = pyjps.quantile_test(s, 0.4, ranking="random", reduced_size=1)
    assert found.p_value == pytest.approx(stats.binomtest(int((s.y > 0.4).sum()), 25).pvalue)


def test_ratio_and_regression_with_their_jackknives():
    rng = np.random.default_rng(1)
    x = rng.uniform(1, 3, 12)
    y = 2 * x + rng.normal(size=12)
    formulas = {
        pyjps.ratio_mean: lambda x, y: y.sum() / x.sum() * 2.2,
        pyjps.regression_mean: lambda x, y: np.polyval(np.polyfit(x, y, 1), 2.2),
    }
    for function, formula in formulas.items():
        found = function(Sample(y, rng.integers(1, 4, 12), 3), x, 2.2)
        deleted = [formula(np.delete(x, i), np.delete(y, i)) for i in range(12)]
        assert (found.estimate, found.standard_error) == pytest.approx(
            (formula(x, y), np.sqrt(11 * np.var(deleted)))
        )
