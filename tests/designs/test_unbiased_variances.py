"""Exact enumeration of every sample from a tiny population."""

from collections import Counter
from itertools import combinations, permutations, product

import numpy as np
import pytest
import reference

import pyjps
from pyjps import Sample
from pyjps._designs.occupancy import weight_moments

VALUES = np.array([0.0, 1.0, 3.0, 4.5, 7.0, 12.0, 13.0])
PERCEIVED = {"perfect": VALUES, "imperfect": np.array([2, 0, 1, 5, 3, 6, 4])}


def outcomes(sequences, perceived):
    """Distinct samples and their probabilities. A set's first unit is the measured one."""
    seen = Counter(
        tuple(
            sorted((VALUES[s[0]], 1 + sum(perceived[u] < perceived[s[0]] for u in s)) for s in sets)
        )
        for sets in sequences
    )
    return [np.array(units).T for units in seen], np.array(list(seen.values())) / seen.total()


def disjoint_pairs(count):
    return (
        list(zip(order[::2], order[1::2], strict=True))
        for order in permutations(range(7), 2 * count)
    )


def expectation(samples, chances, statistic):
    return chances @ np.array([statistic(sample) for sample in samples])


def point(sample):
    return pyjps.mean(sample, method="standard", interval=None).estimate


@pytest.mark.parametrize("ranking", PERCEIVED)
@pytest.mark.parametrize(("size", "n", "units"), [(2, 3, 5), (3, 4, 4)])
def test_equation_3_and_theorem_1_with_replacement(ranking, size, n, units):
    sets = [
        (u, *rest) for u in range(units) for rest in combinations(set(range(units)) - {u}, size - 1)
    ]
    found, chances = outcomes(product(sets, repeat=n), PERCEIVED[ranking])
    samples, population = [Sample(*pair, size) for pair in found], VALUES[:units]
    variance = expectation(samples, chances, lambda s: (point(s) - population.mean()) ** 2)
    assert expectation(samples, chances, point) == pytest.approx(population.mean())
    assert expectation(samples, chances, pyjps.variance_of_mean) == pytest.approx(
        variance, rel=1e-10
    )
    assert expectation(
        samples, chances, lambda s: pyjps.variance(s, interval=None).estimate
    ) == pytest.approx(population.var())
    if ranking == "perfect":
        assert pyjps.exact_variance(population, n=n, set_size=size) == pytest.approx(
            variance, rel=1e-10
        )


@pytest.mark.parametrize("ranking", PERCEIVED)
def test_equations_4_to_6_and_theorem_1_without_replacement(ranking):
    found, chances = outcomes(disjoint_pairs(3), PERCEIVED[ranking])
    samples = [
        Sample(*pair, 2, sampling="without_replacement", population_size=7) for pair in found
    ]
    variance = expectation(samples, chances, lambda s: (point(s) - VALUES.mean()) ** 2)
    for formula in ("equation_4", "equation_5"):
        estimates = np.array([pyjps.variance_of_mean(s, formula) for s in samples])
        assert chances @ estimates == pytest.approx(variance, rel=1e-10)
    assert all(
        pyjps.variance_of_mean(s) == pyjps.variance_of_mean(s, "equation_4") > 0 for s in samples
    )
    assert expectation(
        samples, chances, lambda s: pyjps.variance(s, interval=None).estimate
    ) == pytest.approx(VALUES.var())
    if ranking == "perfect":
        exact = pyjps.exact_variance(VALUES, n=3, set_size=2, sampling="without_replacement")
        assert exact == pytest.approx(variance, rel=1e-10)


def test_equation_4_is_biased_as_printed():
    found, chances = outcomes(disjoint_pairs(3), VALUES)
    spread, square, per_unit = reference.lemma_1(3, 2)
    c1, c2 = 1 / 2 + per_unit - 2 * square, spread - (1 / 2 - square) / 6

    def printed(pair, factor):
        y, ranks = pair
        half_u2 = 2 * np.mean([y[ranks == h].var(ddof=1) for h in (1, 2) if (ranks == h).sum() > 1])
        return c1 * half_u2 + c2 * 4 * y.var(ddof=1) * factor

    variance = expectation(
        found, chances, lambda pair: (reference.standard_mean(*pair) - VALUES.mean()) ** 2
    )
    assert expectation(found, chances, lambda pair: printed(pair, 6 / 7)) == pytest.approx(variance)
    assert expectation(found, chances, lambda pair: printed(pair, 1)) > 1.01 * variance


def test_equation_6_truncates():
    s = Sample(
        [0, 0.1, 0, 0.1, 9, 9.1, 9, 9.1],
        [1] * 4 + [2] * 4,
        2,
        sampling="without_replacement",
        population_size=16,
    )
    assert pyjps.variance_of_mean(s, "equation_4") < 0 < pyjps.variance_of_mean(s)


def test_equation_9_and_theorem_3():
    # Each of 7 units is 0, 1 or 5; sets are (0, 1), (2, 3), (4, 5); ties fall either way.
    squared_error = estimated = 0.0
    cache = {}
    for population in product([0.0, 1.0, 5.0], repeat=7):
        y, others = population[:6:2], population[1:6:2]
        options = [[1, 2] if a == b else [1 + (a > b)] for a, b in zip(y, others, strict=True)]
        for ranks in (choices := list(product(*options))):
            if (y, ranks) not in cache:
                s = Sample(y, ranks, 2, sampling="superpopulation", population_size=7)
                cache[y, ranks] = point(s), pyjps.variance_of_mean(s)
            squared_error += (cache[y, ranks][0] - np.mean(population)) ** 2 / len(choices) / 3**7
            estimated += cache[y, ranks][1] / len(choices) / 3**7
    exact = pyjps.exact_variance(
        [0, 1, 5], n=3, set_size=2, sampling="superpopulation", population_size=7
    )
    assert (estimated, exact) == pytest.approx((squared_error, squared_error), rel=1e-10)


def test_rss_without_replacement():
    values = np.append(VALUES, 20)
    seen = Counter(
        tuple(f(order[2 * i : 2 * i + 2]) for i, f in enumerate((min, min, max, max)))
        for order in permutations(range(8))
    )
    samples = [
        Sample(
            values[list(u)],
            [1, 1, 2, 2],
            2,
            design="rss",
            sampling="without_replacement",
            population_size=8,
        )
        for u in seen
    ]
    chances = np.array(list(seen.values())) / seen.total()
    variance = expectation(samples, chances, lambda s: (point(s) - values.mean()) ** 2)
    assert expectation(samples, chances, pyjps.variance_of_mean) == pytest.approx(
        variance, rel=1e-10
    )
    assert expectation(
        samples, chances, lambda s: pyjps.variance(s, interval=None).estimate
    ) == pytest.approx(values.var())


@pytest.mark.slow
@pytest.mark.parametrize("arguments", [{"design": "rss", "allocation": [5, 2, 3]}, {"n": 10}])
def test_the_stratified_population_variance_is_unbiased(arguments):
    def variance(sample):
        return pyjps.variance(sample, method="standard", interval=None)

    # An exponential's variance equals its mean, which is the target that simulate knows.
    row = pyjps.simulate(
        "exponential",
        set_size=3,
        ranking=0.8,
        methods=[variance],
        replicates=3000,
        rng=1,
        **arguments,
    ).iloc[0]
    assert abs(row["bias"]) < 4 * row["bias_se"]


@pytest.mark.parametrize(("n", "size"), [(2, 5), (30, 3), (450, 5)])
def test_lemma_1_where_floating_point_would_overflow(n, size):
    found = weight_moments(n, size)
    assert (found.variance, found.square, found.per_unit) == pytest.approx(
        reference.lemma_1(n, size), rel=1e-9
    )


def test_a_million_units():
    s = pyjps.draw_jps("normal", 10**6, 5, rng=1)
    assert pyjps.mean(s, method="standard").standard_error == pytest.approx(
        (0.361 / s.n) ** 0.5, rel=0.005
    )
