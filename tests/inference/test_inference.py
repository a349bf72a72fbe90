"""Intervals and tests: their formulas, then their coverage and size by simulation."""

import numpy as np
import pytest
from scipy import stats

import pyjps
from pyjps import Sample


def within(share, target, count):
    return abs(share - target) <= 4 * np.sqrt(target * (1 - target) / count)


def test_rss_errors_are_stratified():
    s = pyjps.draw_rss("normal", allocation=[3, 4, 8], rng=1)
    parts = np.array([s.y[s.ranks == h].var(ddof=1) / (s.ranks == h).sum() for h in (1, 2, 3)]) / 9
    df = parts.sum() ** 2 / (parts**2 / [2, 3, 7]).sum()
    for how in ("auto", "jackknife", "empirical"):
        e = pyjps.mean(s, standard_error=how, interval="t")
        assert e.confidence_interval == pytest.approx(
            stats.t.interval(0.95, df, e.estimate, parts.sum() ** 0.5)
        )
    resampled = pyjps.mean(s, standard_error="bootstrap", n_resamples=20_000, rng=1)
    assert resampled.standard_error == pytest.approx(parts.sum() ** 0.5, rel=4 / 40_000**0.5)


def test_the_bootstrap_of_a_plain_mean_is_scipys_with_the_finite_correction():
    s = pyjps.draw_jps("gamma(3)", 30, 3, rng=1)
    theirs = stats.bootstrap((s.y,), np.mean, method="percentile", n_resamples=40_000, rng=2)
    options = {"method": "srs", "interval": "percentile", "n_resamples": 40_000, "rng": 1.0}
    ours = pyjps.mean(s, **options)
    # A 2.5% point of 40,000 draws has a standard error of 0.0134 standard deviations.
    assert ours.confidence_interval == pytest.approx(
        theirs.confidence_interval, abs=4 * 0.019 * ours.standard_error
    )
    finite = pyjps.mean(
        Sample(s.y, s.ranks, 3, sampling="without_replacement", population_size=120), **options
    )
    assert finite.standard_error == pytest.approx(ours.standard_error * 0.75**0.5)


def test_the_studentized_bootstrap_against_a_plain_loop():
    s, count = pyjps.draw_jps("exponential", 25, 3, rng=1), 40_000
    drawn = np.random.default_rng(2).choice(s.y, (count, 25))
    t = (drawn.mean(axis=1) - s.y.mean()) / stats.sem(drawn, axis=1)
    low, high = pyjps.mean(
        s, method="srs", interval="studentised", n_resamples=count, rng=1
    ).confidence_interval
    for end in (
        (t > (s.y.mean() - low) / stats.sem(s.y)),
        (t < (s.y.mean() - high) / stats.sem(s.y)),
    ):
        assert within(end.mean(), 0.025, count / 2)


@pytest.mark.slow
def test_the_default_interval_is_narrower_than_the_unranked_one():
    ours = pyjps.simulate("normal", 20, 5, methods=["auto"], coverage=True, replicates=2000, rng=1)
    plain = pyjps.simulate("normal", 20, 5, methods=["srs"], interval="t", replicates=2000, rng=1)
    assert ours["width"].iloc[0] < 0.75 * plain["width"].iloc[0]


@pytest.mark.slow
def test_the_simultaneous_band_covers_everywhere():
    covered = []
    for seed in range(200):
        F = pyjps.cdf(pyjps.draw_jps("uniform", 20, 4, ranking=0.3, rng=seed))
        band = F.band(np.concatenate([F.values, F.values - 1e-12]), simultaneous=True)
        covered.append(band["value"].between(band["low"], band["high"]).all())
    assert np.mean(covered) > 0.95 - 3 * np.sqrt(0.95 * 0.05 / 200)


@pytest.mark.parametrize("interval", ["auto", "t", "percentile", "studentized"])
def test_a_proportions_interval_stays_inside_and_is_never_empty(interval):
    for ones in (0, 1, 11, 12):
        s = Sample(np.arange(12) >= 12 - ones, np.repeat([1, 2, 3], 4), 3)
        table = pyjps.compare(s, quantity="proportion", interval=interval, n_resamples=200, rng=1)
        assert (table["low"] >= 0).all() and (table["high"] <= 1).all()
        assert (table["high"] - table["low"] > 0.1).all() and (table["standard_error"] > 0).all()
    with pytest.raises(ValueError, match="unit 2 is 2"):
        pyjps.proportion(Sample([0, 2], [1, 2], 2))


def test_notes_warn_of_small_skewed_and_unbounded():
    assert "too small" in " ".join(pyjps.mean(pyjps.draw_jps("normal", 5, 2, rng=1)).notes)
    assert "skewed" in " ".join(pyjps.mean(Sample(2.0 ** np.arange(20), [1, 2] * 10, 2)).notes)
    assert pyjps.mean(pyjps.draw_jps("normal", 60, 2, rng=1)).notes == ()
    extreme = pyjps.quantile(pyjps.draw_jps("normal", 15, 3, rng=1), 0.99)
    assert extreme.confidence_interval.high == np.inf and "bound" in extreme.notes[-1]


def test_the_mean_test_inverts_the_interval():
    s = pyjps.draw_jps("lognormal", 30, 4, rng=3)
    low, high = pyjps.mean(s).confidence_interval
    assert [pyjps.mean_test(s, end).p_value for end in (low, high)] == pytest.approx([0.05, 0.05])
    low = pyjps.mean(s, interval="conservative").confidence_interval.low
    assert pyjps.mean_test(s, low, alternative="greater").p_value == pytest.approx(0.025)


def test_the_difference_of_plain_means_is_welchs():
    a, b = pyjps.draw_jps("normal(1, 3)", 12, 3, rng=1), pyjps.draw_jps("normal", 20, 4, rng=2)
    ours, theirs = (
        pyjps.difference(a, b, method="srs", interval="t"),
        stats.ttest_ind(a.y, b.y, equal_var=False),
    )
    assert (ours.statistic, ours.p_value) == pytest.approx((theirs.statistic, theirs.pvalue))
    assert ours.confidence_interval == pytest.approx(theirs.confidence_interval())


@pytest.mark.slow
def test_each_test_has_its_size():
    rng, count, rejected = np.random.default_rng(1), 600, []
    for _ in range(count):
        perfect, useless = (
            pyjps.draw_jps("normal", 24, 3, rng=rng),
            pyjps.draw_rss("normal", 12, 3, ranking=0, rng=rng),
        )
        good, bad = (pyjps.diagnose(s, n_resamples=99, rng=rng) for s in (perfect, useless))
        tests = [
            pyjps.mean_test(perfect, 0),
            pyjps.difference(perfect, useless),
            good.perfect_ranking,
            bad.information,
        ]
        tests += [
            good.uniformity,
            pyjps.quantile_test(perfect, 0),
            pyjps.quantile_test(perfect, 0, ranking="perfect"),
        ]
        rejected.append([test.p_value <= 0.05 for test in tests])
    rates = np.mean(rejected, axis=0)
    assert all(within(rate, 0.05, count) for rate in rates[:4])
    assert all(
        rate < 0.05 or within(rate, 0.05, count) for rate in rates[4:]
    )  # discrete statistics
