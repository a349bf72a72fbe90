"""The default quantile, and its one-sided limits, which are tolerance limits."""

import numpy as np
import pytest
from measure_targets import quantiles
from scipy import stats

import pyjps
from pyjps import Sample


def upper_limit(sample, p=0.95, **options):
    return pyjps.quantile(sample, p, alternative="less", **options).confidence_interval.high


@pytest.mark.parametrize("p", [0.5, 0.9, 0.95])
@pytest.mark.parametrize("n", [4, 5, 28, 29, 53, 58, 59, 88, 92, 93, 124])
def test_an_unranked_limit_is_the_order_statistic_of_the_binomial_test(n, p):
    y = np.arange(1.0, n + 1)
    order = stats.binom.ppf(0.95, n, p) + 1
    expected = order if order <= n else np.inf
    assert upper_limit(Sample(y, np.ones(n), 1), p) == expected
    lower = pyjps.quantile(Sample(-y, np.ones(n), 1), 1 - p, alternative="greater")
    assert lower.confidence_interval.low == -expected


@pytest.mark.parametrize("seed", range(20))
def test_a_95_95_limit_takes_59_units_whatever_their_ranks(seed):
    enough, too_few = (pyjps.draw_jps("lognormal", n, 3, rng=seed) for n in (59, 58))
    assert np.isfinite(upper_limit(enough))
    assert upper_limit(enough, of=enough.y**2) == enough.y.max() ** 2
    result = pyjps.quantile(too_few, 0.95, alternative="less")
    assert result.confidence_interval.high == np.inf
    assert any("59" in note for note in result.notes)


@pytest.mark.parametrize("n", range(36, 52, 2))
def test_a_finite_population_takes_fewer_units(n):
    finite = {"sampling": "without_replacement", "population_size": 100}
    limit = upper_limit(Sample(np.arange(n), np.ones(n), 1, **finite))
    misses_top_five = stats.hypergeom.pmf(0, 100, 5, n)
    assert np.isfinite(limit) == (misses_top_five <= 0.05)


@pytest.mark.parametrize("p", [0.2, 0.5, 0.9])
def test_the_conservative_limits_are_never_inside_the_default_ones(p):
    for seed in range(10):
        sample = pyjps.draw_jps("lognormal", 40, 4, rng=seed)
        usual, safe = (
            pyjps.quantile(sample, p, interval=name).confidence_interval
            for name in ("auto", "conservative")
        )
        assert safe.low <= usual.low < usual.high <= safe.high
        assert upper_limit(sample, p, interval="conservative") == upper_limit(sample, p)


@pytest.mark.parametrize("p", [0.2, 0.5, 0.77])
def test_the_default_is_an_average_of_the_inverse_of_its_cdf(p):
    sample = pyjps.draw_jps("lognormal", 49, 3, rng=1)
    levels = p + 3 * p * (1 - p) / 7 * np.linspace(-1, 1, 2001)
    expected = pyjps.cdf(sample).quantile(levels).mean()
    assert pyjps.quantile(sample, p).estimate == pytest.approx(expected, rel=1e-3)
    published = {"method": "isotonic"}
    inverse = pyjps.cdf(sample, **published).quantile(p)
    assert pyjps.quantile(sample, p, **published).estimate == inverse


def test_the_default_rises_with_its_level_and_mirrors():
    y, levels = np.random.default_rng(1).lognormal(size=12), np.linspace(0.001, 0.999, 200)
    up, down = (
        pyjps.quantile(Sample(sign * y, np.ones(12), 1), levels, interval=None).estimate
        for sign in (1, -1)
    )
    assert (np.diff(up) > -1e-12).all() and up == pytest.approx(-down[::-1])
    assert (up[0], up[-1]) == (y.min(), y.max())


def test_the_last_value_does_not_enter_a_lower_quantile():
    usual, wild = (Sample([*range(11), last], np.ones(12), 1) for last in (11, 1e6))
    assert pyjps.quantile(wild, 0.9).estimate == pyjps.quantile(usual, 0.9).estimate


@pytest.mark.parametrize("seed", range(5))
def test_counts_get_a_count(seed):
    sample = pyjps.draw_jps(stats.poisson(4), 25, 3, rng=seed)
    assert set(pyjps.quantile(sample, [0.23, 0.51, 0.77]).estimate) <= set(sample.y)


def test_the_average_is_more_precise_than_the_inverse():
    names = ("normal", "uniform", "exponential", "lognormal(0, 1)")
    ratios = np.array([[*quantiles(name, "jps", 30).values()] for name in names])
    assert ratios.mean() < 0.87 and ratios.max() < 1.15
