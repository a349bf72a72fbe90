"""One-sided limits of a quantile, which are tolerance limits."""

import numpy as np
import pytest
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
