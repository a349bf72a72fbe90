"""The figures that a result exposes in its rarer cases, each against a formula written out."""

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import isotonic_regression

import pyjps
from pyjps import Sample
from pyjps._estimators.rank_regression import RankRegression, ranker_shares


def finite(s, size):
    design = {"design": s.design, "sampling": "without_replacement", "population_size": size}
    return Sample(s.y, s.ranks, s.set_size, **design)


def arms(result):
    return np.abs(np.subtract(result.confidence_interval, result.estimate))


def test_rankers_are_pooled_by_their_correlation_without_the_unit():
    s = pyjps.draw_jps("normal", 15, 4, ranking=[0.9, 0.6, 0.0], rng=1)

    def correlations(i, columns):
        return np.array([np.corrcoef(np.delete(s.y, i), np.delete(k, i))[0, 1] for k in columns.T])

    r = np.maximum((14 * np.array([correlations(i, s.ranks) for i in range(15)]) + 2.5) / 19, 0)
    independent = r / (1 - r**2) / (r / (1 - r**2)).sum(axis=1, keepdims=True)
    candidates = np.column_stack([s.ranks, (independent * (s.ranks - 2.5)).sum(axis=1)])
    for i in (0, 7):
        odds = (1 - np.maximum(correlations(i, candidates), 0) ** 2) ** -7 * [1, 1, 1, 2]
        expected = (odds[:3] + odds[3] * independent[i]) / odds.sum()
        assert ranker_shares(s._units)[0, i] == pytest.approx(expected, abs=1e-5)


def test_a_dip_in_the_default_cdf_is_pooled():
    raw = np.array([0.1, 0.4, 0.3, 0.2, 0.8, 1.0])
    fitted = RankRegression().monotone(raw[None], np.ones((1, 6), bool))
    assert fitted[0] == pytest.approx(isotonic_regression(raw).x)


def test_a_bootstrap_error_has_the_designs_degrees_of_freedom():
    s = pyjps.draw_rss("normal", 12, 4, rng=1)
    e = pyjps.mean(s, standard_error="bootstrap", interval="t", n_resamples=50, rng=1)
    assert arms(e) == pytest.approx([stats.t.ppf(0.975, 8) * e.standard_error] * 2)


def test_a_finite_population_shrinks_each_of_these_by_the_correction():
    skewed, one_cycle = (
        Sample(1.2 ** np.arange(20), [1, 2] * 10, 2),
        pyjps.draw_rss("normal", 5, 5, rng=1),
    )
    plain, less = (
        pyjps.mean(s, method="srs", interval="conservative") for s in (skewed, finite(skewed, 50))
    )
    assert np.diff(arms(plain)) > 0.1 and np.diff(arms(less)) == pytest.approx(
        0.6 * np.diff(arms(plain))
    )
    studentized = {"method": "srs", "interval": "studentized", "n_resamples": 99, "rng": 1}
    plain, less = (pyjps.mean(s, **studentized) for s in (skewed, finite(skewed, 50)))
    assert arms(less) == pytest.approx(0.6**0.5 * arms(plain))
    plain, less = (pyjps.variance(s) for s in (skewed, finite(skewed, 50)))
    assert less.estimate == pytest.approx(plain.estimate * 49 / 50)
    assert np.ptp(np.log(less.confidence_interval)) == pytest.approx(
        0.6**0.5 * np.ptp(np.log(plain.confidence_interval))
    )
    plain, less = (pyjps.mean(s) for s in (one_cycle, finite(one_cycle, 25)))
    assert less.standard_error == pytest.approx(0.8**0.5 * plain.standard_error)


def test_a_proportion_of_zeros_gets_wilsons_bound_and_the_error_at_its_centre():
    s = Sample([0] * 12, [1, 2, 3] * 4, 3)
    for sample, size in ((s, 12), (finite(s, 48), 16)):
        e, high = pyjps.proportion(sample), 1 / (1 + size / stats.norm.ppf(0.975) ** 2)
        assert e.confidence_interval == pytest.approx((0, high))
        assert e.standard_error == pytest.approx(np.sqrt(high / 2 * (1 - high / 2) / size))


def test_a_total_is_n_times_the_mean():
    s = finite(pyjps.draw_jps("gamma(2)", 20, 3, rng=1), 70)
    total, mean = pyjps.total(s), pyjps.mean(s)
    for name in ("estimate", "standard_error", "confidence_interval"):
        assert getattr(total, name) == pytest.approx(70 * np.array(getattr(mean, name)))


def test_a_false_zero_becomes_the_unranked_variance():
    s = Sample([1, 1, 2, 2, 5, 5], [1, 1, 2, 2, 3, 3], 3, design="rss")
    e = pyjps.mean(s, interval="t")
    assert e.confidence_interval == pytest.approx(stats.t.interval(0.95, 5, 8 / 3, stats.sem(s.y)))


def test_the_unranked_error_of_an_uneven_design_uses_its_effective_size():
    s = pyjps.draw_rss("normal", allocation=[2, 8], rng=1)
    assert pyjps.variance_of_mean(s, "unranked") == pytest.approx(
        s.y.var(ddof=1) * (1 / 2 + 1 / 8) / 4
    )


def test_the_variance_from_one_cycle():
    s = pyjps.draw_rss("normal", 6, 6, rng=1)
    assert pyjps.variance(s).estimate == pytest.approx(
        s.y.var() + pyjps.stratum_variances(s).mean() / 6
    )


def test_the_variances_interval_gains_from_the_ranks_of_an_rss():
    s = pyjps.draw_rss("normal", 200, 5, rng=1)
    squares = (s.y - np.median(s.y)) ** 2
    gain = np.mean([squares[s.ranks == h].var(ddof=1) for h in range(1, 6)]) / squares.var(ddof=1)
    ranked, plain = (
        np.ptp(np.log(pyjps.variance(one).confidence_interval))
        for one in (s, Sample(s.y, s.ranks, 5))
    )
    assert 0.6 < gain < 0.95 and ranked == pytest.approx(gain**0.5 * plain)


def test_a_quantiles_other_intervals():
    s = pyjps.draw_jps("normal", 25, 3, rng=1)
    e = pyjps.quantile(s, interval="t")
    assert arms(e) == pytest.approx([stats.t.ppf(0.975, 24) * e.standard_error] * 2)
    resampled = pyjps.quantile(
        s, method="srs", standard_error="bootstrap", n_resamples=20_000, rng=1
    )
    medians = np.median(np.random.default_rng(2).choice(s.y, (20_000, 25)), axis=1)
    assert resampled.standard_error == pytest.approx(medians.std(), rel=0.04)
    # 25 p is below 1.96 standard errors of the count up to p = 0.133.
    lows = [
        pyjps.quantile(s, p, method="srs", interval="conservative").confidence_interval.low
        for p in (0.13, 0.14)
    ]
    assert lows == [-np.inf, s.y.min()]


def test_a_tests_statistic_is_the_gap_over_the_standard_error():
    s = Sample(1.2 ** np.arange(20), [1, 2] * 10, 2)
    e, test = pyjps.mean(s), pyjps.mean_test(s, 4)
    assert (test.estimate, test.standard_error) == pytest.approx((e.estimate, e.standard_error))
    assert test.statistic == pytest.approx((e.estimate - 4) / e.standard_error)


def test_the_test_of_information_is_two_sided():
    s = pyjps.draw_jps("normal", 40, 3, ranking=-0.3, rng=2)
    test = pyjps.diagnose(s, n_resamples=20_000, rng=1).information
    expected = stats.pearsonr(stats.rankdata(s.y), s.ranks)
    assert test.statistic == pytest.approx(expected.statistic)
    assert 0.02 < expected.pvalue < 0.6 and test.p_value == pytest.approx(expected.pvalue, abs=0.02)


@pytest.mark.slow
def test_the_range_of_a_quality_is_as_wide_as_its_error():
    samples = (pyjps.draw_jps("normal", 150, 4, ranking=0.5, rng=seed) for seed in range(100))
    rated = np.array(
        [
            pyjps.diagnose(s, n_resamples=19, rng=1).rankers.iloc[0][
                ["quality", "quality_low", "quality_high"]
            ]
            for s in samples
        ]
    )
    reach = np.abs(rated[:, 1:] - rated[:, :1]).mean(axis=0)
    assert reach == pytest.approx([1.645 * rated[:, 0].std()] * 2, rel=3.5 / 200**0.5)


def test_a_plans_columns_in_a_finite_population():
    values = np.random.default_rng(1).normal(size=12)
    table = pyjps.plan(values, correlation=0, budget=20, set_sizes=2, population_size=50).table
    assert table["standard_error"][0] == pytest.approx(
        values.std(ddof=1) * np.sqrt(1 / 20 - 1 / 50)
    )
    assert table["efficiency"][[0, 2]].tolist() == pytest.approx([1, 1], abs=0.01)
    power = pyjps.plan("normal", correlation=0, effect=0.3, set_sizes=2, population_size=60).table
    assert power["n"][0] == pytest.approx(1 / (0.3**2 / 2.88**2 + 1 / 60), abs=1.5)


def test_a_plans_neyman_allocation_is_the_optimum():
    row = pyjps.plan("exponential", correlation=1, budget=40, set_sizes=3).table.iloc[3]
    best = pyjps.neyman_allocation("exponential", 40, set_size=3)
    assert list(map(int, row["allocation"].split())) == pytest.approx(best, abs=1)


@pytest.mark.slow
def test_simulates_columns_for_the_plain_mean_and_variance():
    row = pyjps.simulate(
        "normal", 10, 2, methods="srs", interval="t", replicates=20_000, rng=1
    ).iloc[0]
    mean_s = stats.chi(9).mean() / 3
    assert abs(row["width"] - 2 * stats.t.ppf(0.975, 9) * mean_s / 10**0.5) < 4 * row["width_se"]
    assert (row["efficiency"], row["efficiency_se"]) == pytest.approx((1, 0), abs=1e-6)
    row = pyjps.simulate("normal(3, 2)", 10, 2, target="variance", replicates=20_000, rng=1).iloc[0]
    assert abs(row["mse"] - 2 * 16 / 9) < 4 * row["mse_se"] and row["efficiency"] == pytest.approx(
        1
    )
