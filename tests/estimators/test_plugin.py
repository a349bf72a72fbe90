from itertools import combinations, product

import numpy as np
import pytest
from scipy import stats

import pyjps
from pyjps import Sample


def test_known_order_statistics():
    exponential = np.cumsum(1 / np.arange(200, 0, -1) ** 2)
    assert pyjps.stratum_variances(stats.expon(1e9), set_size=200) == pytest.approx(
        exponential, rel=1e-5
    )
    r = np.arange(1, 6)
    assert pyjps.stratum_variances(stats.uniform(), set_size=5) == pytest.approx(
        stats.beta.var(r, 6 - r)
    )
    assert pyjps.stratum_variances(stats.norm(), set_size=2) == pytest.approx([1 - 1 / np.pi] * 2)


def test_discrete_distributions_and_plain_samples_by_enumeration():
    values = [0, 1, 1, 2]  # the Binomial(2, 1/2)
    expected = np.sort(list(product(values, repeat=3)), axis=1).var(axis=0)
    assert pyjps.stratum_variances(stats.binom(2, 0.5), set_size=3) == pytest.approx(expected)
    assert pyjps.stratum_variances(values, set_size=3) == pytest.approx(expected)
    assert pyjps.stratum_cdfs(values, 0, set_size=2) == pytest.approx([1 - 0.75**2, 0.25**2])


@pytest.mark.slow
def test_the_corrected_estimator_has_no_one_sided_bias():
    table = pyjps.simulate(
        "normal",
        6,
        3,
        design="rss",
        target="stratum_variances",
        methods=["plugin", "empirical"],
        replicates=50_000,
        rng=1,
    )
    means = table.loc["plugin", "bias"] + [0.559, 0.449, 0.559]
    assert (abs(means - [0.544, 0.666, 0.544]) < 5 * table.loc["plugin", "bias_se"] + 0.002).all()
    assert (abs(table.loc["empirical", "bias"]) < 4 * table.loc["empirical", "bias_se"]).all()
    assert (table.loc["empirical", "mse"] > 1.8 * table.loc["plugin", "mse"]).all()


def test_one_unit_a_stratum_has_a_standard_error():
    y = np.array([1.0, 2.5, 7.0])
    s = Sample(y, [1, 2, 3], set_size=3, design="rss")
    variances = ((np.sort(list(product(y, repeat=3)), axis=1) - y) ** 2).mean(axis=0)
    assert pyjps.stratum_variances(s) == pytest.approx(variances)
    assert pyjps.stratum_variances(s, method="symmetric") == pytest.approx(
        (variances + variances[::-1]) / 2
    )
    found = pyjps.mean(s, standard_error="plugin")
    assert found.standard_error == pytest.approx(variances.sum() ** 0.5 / 3)
    with pytest.raises(pyjps.NotApplicableError) as refusal:
        pyjps.stratum_variances(s, method="empirical")
    assert refusal.value.remedies[0].options == (("method", "plugin"),)


def test_the_three_variances_of_a_proportion_when_unbalanced():
    s = Sample([0, 0, 1, 0, 0, 1, 1], [1, 1, 1, 1, 1, 2, 2], set_size=2, design="rss")
    p = 0.6  # the smaller of two is 1 only if both are
    ones = np.array([p**2, 1 - (1 - p) ** 2])
    expected = {
        "binomial": 0.16 / 5 / 4,
        "empirical": 0.2 / 5 / 4,
        "plugin": (ones * (1 - ones) / [5, 2]).sum() / 4,
    }
    for name, variance in expected.items():
        assert pyjps.variance_of_mean(s, name) == pytest.approx(variance)
        assert pyjps.proportion(s, standard_error=name).standard_error == pytest.approx(
            variance**0.5
        )


@pytest.mark.parametrize(("n", "minimum"), [(4, 1), (9, 1), (9, 2), (23, 1), (23, 4)])
def test_neyman_allocation_is_the_best_in_whole_numbers(n, minimum):
    variances = pyjps.stratum_variances("lognormal", set_size=4)
    splits = np.diff([(0, *cuts, n) for cuts in combinations(range(1, n), 3)])
    splits = splits[splits.min(axis=1) >= minimum]
    best = splits[(variances / splits).sum(axis=1).argmin()]
    assert (
        pyjps.neyman_allocation("lognormal", n, set_size=4, minimum=minimum).tolist()
        == best.tolist()
    )
