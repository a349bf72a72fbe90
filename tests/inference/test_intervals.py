"""Our own intervals against literal versions of the formulas in docs/auto.md."""

from itertools import combinations

import numpy as np
import pytest
from scipy import stats

import pyjps
from pyjps import Sample
from pyjps.r_compat import load_rds, save_rds

X = Sample([2.1, 3.4, 1.2, 4.0, 2.9, 5.3, 6.8, 4.6, 9.5], np.repeat([1, 2, 3], 3), 3, design="rss")


def l_skewness(y):
    """Hosking's, from every pair and triple."""
    y, n = np.sort(y), len(y)
    pairs = [y[j] - y[i] for i in range(n) for j in range(i + 1, n)]
    triples = [
        y[k] - 2 * y[j] + y[i] for i in range(n) for j in range(i + 1, n) for k in range(j + 1, n)
    ]
    return (np.mean(triples) / 3) / (np.mean(pairs) / 2)


def arms(s, method="auto"):
    skew, error = l_skewness(s.y), pyjps.mean(s, method=method).standard_error
    allowance = np.clip((abs(skew) - 0.15) / 0.08, 0, 1) * 3.5 * s.y.std(ddof=1) / s.n
    return np.array([error + allowance * (skew < 0), error + allowance * (skew > 0)])


def johnson(t, l_skewness, inverse_root_size):
    """How many standard errors the lower limit and the upper lie from the estimate."""
    g = np.sign(l_skewness) * 3 * np.clip((abs(l_skewness) - 0.15) / 0.08, 0, 1)
    d = g * inverse_root_size * (2 * t**2 + 1) / 6
    return t + np.maximum([-d, d], 0)


def test_the_conservative_interval_is_longer_toward_the_tail():
    shares = []
    for seed, (sign, method, df) in enumerate([(1, "auto", 21), (-1, "srs", 19)] * 8):
        drawn = pyjps.draw_jps("gamma(3)", 20, 4, ranking=0.8 * sign, rng=seed)
        s, t = Sample(sign * drawn.y, drawn.ranks, 4), stats.t.ppf(0.95, df)
        e = pyjps.mean(s, method=method, confidence_level=0.9, interval="conservative")
        of_default = johnson(t, l_skewness(s.y), 20**-0.5) * e.standard_error
        expected = e.estimate + np.maximum(t * arms(s, method), of_default) * [-1, 1]
        assert e.confidence_interval == pytest.approx(expected)
        shares.append(abs(l_skewness(s.y)))
    assert set(np.digitize(shares, [0.15, 0.23])) == {0, 1, 2}


def moderated(s):
    """The moderated standard error of an RSS's mean, and its degrees of freedom."""
    size, n, counts = s.set_size, s.n, np.bincount(s.ranks)[1:]
    z = stats.norm.ppf((np.arange(1, size + 1) - 0.375) / (size + 0.25))
    line = stats.linregress(z[s.ranks - 1], s.y)
    residuals = s.y - line.intercept - line.slope * z[s.ranks - 1]
    pattern = np.exp(np.clip(l_skewness(s.y), -0.25, 0.25) * (2 + 8 * line.rvalue) * z)
    prior = residuals @ residuals / (n - 2) * pattern / pattern[s.ranks - 1].mean()
    borrowed = np.where(counts == 1, n - 2, min(5, n - 2) * (1 - counts / counts.max()))
    squares = [np.var(s.y[s.ranks == h + 1]) * counts[h] for h in range(size)]
    dfs = borrowed + counts - 1
    variances = (borrowed * prior + squares) / dfs
    df = np.sum(1 / counts) ** 2 / np.sum(1 / counts**2 / dfs)
    return np.sqrt(np.sum(variances / counts)) / size, min(df, n - 2)


@pytest.mark.parametrize("counts", [[10, 10, 2], [2, 3, 9, 5], [10, 1, 6], [1, 2, 2]])
@pytest.mark.parametrize(("population", "ranking"), [("lognormal", 1), ("uniform", 0)])
def test_thin_ranks_have_moderated_variances(counts, population, ranking):
    drawn = pyjps.draw_rss(population, allocation=counts, ranking=ranking, rng=1)
    s = Sample(drawn.y - 1, drawn.ranks, len(counts), design="rss")
    (error, df), e = moderated(s), pyjps.mean(s)
    root = np.sqrt(np.sum(1 / np.array(counts))) / len(counts)
    reach = error * johnson(stats.t.ppf(0.975, df), l_skewness(s.y), root)
    assert e.confidence_interval == pytest.approx(e.estimate + reach * [-1, 1])
    if min(counts) > 1:  # the standard error is still the published one
        error = np.hypot.reduce([stats.sem(s.y[s.ranks == h]) for h in set(s.ranks)]) / len(counts)
    assert e.standard_error == pytest.approx(error)


def test_a_lone_unit_of_a_proportion_borrows_the_plain_variance_about_the_line():
    ranks = np.repeat([1, 2, 3], [10, 10, 1])
    y, z = np.isin(range(21), [3, 12, 14, 15, 20]), stats.norm.ppf((ranks - 0.375) / 3.25)
    lone = np.sum((y - np.polyval(np.polyfit(z, y, 1), z)) ** 2) / 19
    error = np.sqrt(stats.sem(y[:10]) ** 2 + stats.sem(y[10:20]) ** 2 + lone) / 3
    e = pyjps.proportion(Sample(y, ranks, 3, design="rss"), interval="t")
    assert e.standard_error == pytest.approx(error)


def test_one_cycle_uses_the_variance_about_a_line():
    s = pyjps.draw_rss("normal", 8, 8, ranking=0.7, rng=1)
    z = stats.norm.ppf((s.ranks - 0.375) / 8.25)
    residuals = s.y - np.polyval(np.polyfit(z, s.y, 1), z)
    error, e = np.sqrt(residuals @ residuals / 6 / 8), pyjps.mean(s, interval="t")
    assert e.confidence_interval == pytest.approx(stats.t.interval(0.95, 6, s.y.mean(), error))
    assert any("one unit" in warning for warning in e.warnings)
    pair = pyjps.mean(Sample([1, 4], [1, 2], 2, design="rss"), interval="t")
    assert pair.confidence_interval == pytest.approx(stats.t.interval(0.95, 1, 2.5, 1.5))


def finite(s, size):
    return Sample(
        s.y,
        s.ranks,
        s.set_size,
        design=s.design,
        sampling="without_replacement",
        population_size=size,
    )


def test_the_default_mean_subtracts_the_populations_share():
    floored = []
    for seed in range(12):
        s = pyjps.draw_jps("uniform", 30, 3, rng=seed)
        independent = pyjps.mean(s).standard_error ** 2
        less, least = independent - s.y.var(ddof=1) / 90, independent * (1 - 30 / 90 * 2)
        assert pyjps.mean(finite(s, 90)).standard_error ** 2 == pytest.approx(max(less, least))
        named = pyjps.mean(finite(s, 90), standard_error="jackknife")
        assert named.standard_error**2 == pytest.approx(independent * 2 / 3)
        floored.append(less < least)
    assert set(floored) == {True, False}


def test_an_unbiased_variance_is_reported_but_the_interval_has_a_floor():
    e, independent = (
        pyjps.mean(finite(X, 40), interval="conservative"),
        pyjps.mean(X).standard_error,
    )
    assert e.standard_error**2 == pytest.approx(0.17059568)  # InPlotSampling's
    arm = stats.t.ppf(0.975, 3.7890) * independent * np.sqrt(1 - 9 / 40 * 2)
    assert e.confidence_interval.low == pytest.approx(e.estimate - arm, rel=1e-4)


def test_the_standard_jps_mean_loses_degrees_of_freedom_without_replacement():
    s = pyjps.draw_jps("normal", 30, 3, ranking=0.5, rng=1)
    e, plain = (pyjps.mean(one, method="standard", interval="t") for one in (finite(s, 120), s))
    df = 29 * (e.standard_error / plain.standard_error) ** 2
    assert 15 < df < 25
    assert e.confidence_interval == pytest.approx(
        stats.t.interval(0.95, df, e.estimate, e.standard_error)
    )


def wilson(p, size, z=stats.norm.ppf(0.975)):  # noqa: B008
    return np.sort(np.roots([1 + z**2 / size, -2 * p - z**2 / size, p**2]))


def test_a_proportion_gets_wilsons_interval_at_its_effective_size():
    s = pyjps.draw_jps("bernoulli(0.4)", 60, 3, ranking=0.3, rng=1)
    e = pyjps.proportion(s)
    assert e.standard_error == pytest.approx(pyjps.mean(s).standard_error)
    size = e.estimate * (1 - e.estimate) / e.standard_error**2
    assert e.confidence_interval == pytest.approx(wilson(e.estimate, size))
    upper = pyjps.proportion(s, alternative="less").confidence_interval
    assert upper == pytest.approx((0, wilson(e.estimate, size, stats.norm.ppf(0.95))[1]))


def test_a_proportions_variance_is_at_least_that_of_perfect_ranking():
    y, ranks = [0] * 8 + [1] * 4, np.repeat([1, 2, 3], 4)
    ones = stats.beta.cdf(1 / 3, [3, 2, 1], [1, 2, 3])
    e = pyjps.proportion(Sample(y, ranks, 3, design="rss"))
    assert e.standard_error**2 == pytest.approx((ones * (1 - ones)).sum() / 4 / 9)


def test_near_an_end_the_limit_is_poissons():
    s = Sample([1] + [0] * 39, [1] * 40, 1)
    for alternative in ("two-sided", "greater"):
        e = pyjps.proportion(s, alternative=alternative)
        size = e.estimate * (1 - e.estimate) / e.standard_error**2
        assert e.confidence_interval.low == pytest.approx(stats.gamma.ppf(0.05, size / 40) / size)


def test_small_strata_of_zeros_borrow_a_variance():
    y, ranks = [0] * 3 + [0] * 24 + [1] * 6, np.repeat([1, 2], [3, 30])
    borrowed = 3 * (1 - 3 / 30)
    shrunken = borrowed * (0.2 + 0.1) / 2 / (3 + borrowed)
    expected = (shrunken * (1 - shrunken) / 3 + 0.16 / 29) / 4
    e = pyjps.proportion(Sample(y, ranks, 2, design="rss"))
    assert (e.estimate, e.standard_error**2) == pytest.approx((0.1, expected))


def test_a_lone_unit_in_an_uneven_design_earns_a_proportion_no_gain():
    y, ranks = [1] * 19 + [0, 0], np.repeat([1, 2, 3], [10, 10, 1])
    e = pyjps.proportion(Sample(y, ranks, 3, design="rss"))
    assert e.standard_error**2 == pytest.approx(e.estimate * (1 - e.estimate) * 1.2 / 9)


def test_the_band_is_the_proportions_interval_at_each_value():
    s = pyjps.draw_jps("normal", 40, 3, ranking=0.7, rng=1)
    band = pyjps.cdf(s, method="standard", confidence_level=0.9).band()
    for row in band.iloc[[10, 20, 30]].itertuples():
        below = Sample(s.y <= row.value, 4 - s.ranks, 3)
        e = pyjps.proportion(below, method="standard", confidence_level=0.9)
        assert (row.estimate, row.standard_error) == pytest.approx((e.estimate, e.standard_error))
        assert (row.low, row.high) == pytest.approx(e.confidence_interval, abs=0.01)


def test_the_simultaneous_band_is_kolmogorovs():
    s = pyjps.draw_rss("normal", 30, 3, rng=1)
    band = pyjps.cdf(s).band(simultaneous=True).iloc[14]
    assert band["high"] - band["estimate"] == pytest.approx(stats.kstwo.ppf(0.95, 30))
    assert band["estimate"] - band["low"] == pytest.approx(stats.kstwo.ppf(0.95, 30))


@pytest.mark.parametrize("p", [0.3, 0.5, 0.9])
def test_a_quantiles_error_and_limits_on_normal_scores(p):
    n = 2001
    s = Sample(stats.norm.ppf((np.arange(n) + 0.5) / n, 5, 2), np.ones(n), 1)
    e, spread = pyjps.quantile(s, p, method="srs"), np.sqrt(p * (1 - p) / n)
    assert e.standard_error == pytest.approx(
        2 * spread / stats.norm.pdf(stats.norm.ppf(p)), rel=0.02
    )
    limits = stats.norm.ppf(p + np.array([-1.96, 1.96]) * spread, 5, 2)
    assert e.confidence_interval == pytest.approx(limits, abs=0.005)


def test_the_variances_interval_and_error():
    s = pyjps.draw_jps("gamma(2)", 30, 3, rng=1)
    e, v = pyjps.variance(s), s.y.var(ddof=1)
    kurtosis = np.mean((s.y - np.median(s.y)) ** 4) / s.y.var() ** 2
    c = 30 / (30 - stats.norm.ppf(0.975))
    pairs, triples = (np.array([*combinations(np.sort(s.y), k)]) for k in (2, 3))
    l_skewness = (np.mean(triples @ [1, -2, 1]) / 3) / (np.mean(pairs @ [-1, 1]) / 2)
    allowed = 15 * np.clip((l_skewness - 0.15) / 0.15, 0, 1)
    assert allowed > kurtosis
    reach = stats.t.ppf(0.975, 29) * c * np.sqrt((np.array([kurtosis, allowed]) - 27 / 30) / 29)
    assert e.confidence_interval == pytest.approx(c * v * np.exp(reach * [-1, 1]))
    deleted = [np.delete(s.y, i).var(ddof=1) for i in range(30)]
    assert e.standard_error == pytest.approx(np.sqrt(29 * np.var(deleted)))


def test_a_variance_always_notes_long_tails():
    assert "lognormal" in pyjps.variance(pyjps.draw_jps("uniform", 500, 3, rng=1)).notes[0]


def test_a_difference_pairs_each_groups_arms():
    a, b = pyjps.draw_jps("gamma(0.5)", 20, 4, rng=1), pyjps.draw_jps("lognormal", 30, 3, rng=2)
    found, (first, second) = pyjps.difference(a, b, interval="conservative"), (arms(a), arms(b))
    parts = np.array([first[0], second[0]]) ** 2
    assert first[1] > first[0] and second[1] > second[0]
    t = stats.t.ppf(0.975, parts.sum() ** 2 / (parts**2 / [21, 31]).sum())
    assert found.estimate == pytest.approx(pyjps.mean(a).estimate - pyjps.mean(b).estimate)
    assert found.standard_error == pytest.approx(parts.sum() ** 0.5)
    expected = found.estimate + t * np.hypot(first, second[::-1]) * [-1, 1]
    assert found.confidence_interval == pytest.approx(expected)


def test_the_one_sided_t_limit():
    e = pyjps.mean(X, alternative="less", interval="t")
    assert e.confidence_interval == pytest.approx((-np.inf, 5.651271))
    assert "95% upper limit 5.651" in repr(e) and not any("bound" in note for note in e.notes)


@pytest.mark.parametrize(
    ("function", "ends"),
    [
        (pyjps.mean, (-np.inf, np.inf)),
        (pyjps.total, (-np.inf, np.inf)),
        (pyjps.quantile, (-np.inf, np.inf)),
        (pyjps.variance, (0, np.inf)),
        (lambda s, **more: pyjps.mean(s, interval="percentile", rng=1, **more), (-np.inf, np.inf)),
        (lambda s, **more: pyjps.mean(s, interval="studentized", rng=1, **more), (-np.inf, np.inf)),
        (lambda s, **more: pyjps.expectation(s, np.log, **more), (-np.inf, np.inf)),
        (lambda s, **more: pyjps.ratio_mean(s, s.y + 1, 3, **more), (-np.inf, np.inf)),
        (lambda s, **more: pyjps.regression_mean(s, s.y**2, 3, **more), (-np.inf, np.inf)),
    ],
)
def test_a_one_sided_limit_is_an_end_of_the_interval_with_twice_its_error(function, ends, tmp_path):
    s = pyjps.draw_jps(np.random.default_rng(0).lognormal(size=500), 30, 3, rng=1)
    interval = function(s, alternative="less").interval
    two_sided = {"interval": "conservative"} if interval == "auto" else {}
    low, high = function(s, confidence_level=0.9, **two_sided).confidence_interval
    upper, lower = (function(s, alternative=side) for side in ("less", "greater"))
    assert upper.confidence_interval == pytest.approx((ends[0], high))
    assert lower.confidence_interval == pytest.approx((low, ends[1]))
    assert load_rds(save_rds(upper, tmp_path / "limit.rds")) == upper
    with pytest.raises(pyjps.InputError, match=r"above 0\.5"):
        function(s, alternative="less", confidence_level=0.5)


@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
@pytest.mark.parametrize("seed", range(4))
def test_each_test_agrees_with_its_limits(alternative, seed):
    a, b = (pyjps.draw_jps("lognormal", n, 4, rng=seed) for n in (24, 40))
    side = {"alternative": alternative}
    assert pyjps.mean_test(a, 1, **side).confidence_interval == pytest.approx(
        pyjps.mean(a, **side).confidence_interval
    )
    for end in filter(np.isfinite, pyjps.mean(a, **side).confidence_interval):
        assert pyjps.mean_test(a, end, **side).p_value == pytest.approx(0.05)
    for end in filter(np.isfinite, pyjps.difference(a, b, **side).confidence_interval):
        assert pyjps.difference(a, b, value=end, **side).p_value == pytest.approx(0.05)
    for p in (0.5, 0.85):
        for method in ("auto", "reduced"):
            low, high = pyjps.quantile(a, p, method=method, **side).confidence_interval
            for value in np.concatenate([a.y - 1e-6, a.y + 1e-6]):
                test = pyjps.quantile_test(a, value, p, method=method, **side)
                assert (test.p_value < 0.05) == (not low <= value <= high)


def test_the_command_gives_one_sided_limits(command, tmp_path):
    X.to_frame().to_csv(path := tmp_path / "x.csv", index=False)
    printed = command("estimate", path, "--alternative", "less", "--interval", "t")[1]
    assert "95% upper limit" in printed and "5.651" in printed and "low" not in printed


def test_a_thin_end_is_warned_of_unless_the_tail_is_at_the_other():
    def warned(allocation, population):
        found = pyjps.mean(pyjps.draw_rss(population, allocation=allocation, rng=1))
        return [text[:6] for text in found.warnings if text.startswith("Rank")]

    assert warned([12, 12, 2], "normal") == warned([12, 12, 2], "lognormal") == ["Rank 3"]
    assert warned([3, 8, 40], "lognormal") == warned([2, 2, 2], "lognormal") == []


@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
@pytest.mark.parametrize("ones", [0, 1, 2, 9, 29])
def test_tests_of_proportions_agree_with_their_limits(alternative, ones):
    s, side = Sample(np.arange(30) >= 30 - ones, [1, 2, 3] * 10, 3), {"alternative": alternative}
    limits = pyjps.proportion(s, **side).confidence_interval
    for end in (end for end in limits if 1e-12 < end < 1):
        assert pyjps.proportion_test(s, end, **side).p_value == pytest.approx(0.05)
    other = Sample([0, 0, 1] * 4 + [0] * 9, [1, 2, 3] * 7, 3)
    for end in filter(np.isfinite, pyjps.difference(s, other, **side).confidence_interval):
        assert pyjps.difference(s, other, value=end, **side).p_value == pytest.approx(0.05)


def test_a_difference_of_proportions_is_newcombes():
    a, b = Sample([0] * 20, [1, 2] * 10, 2), pyjps.draw_jps("bernoulli(0.4)", 40, 3, rng=1)
    e = pyjps.proportion(b)
    first, second = (
        wilson(0, 20),
        wilson(e.estimate, e.estimate * (1 - e.estimate) / e.standard_error**2),
    )
    below, above = second[1] - e.estimate, np.hypot(first[1], e.estimate - second[0])
    assert pyjps.difference(a, b).confidence_interval == pytest.approx(
        (-e.estimate - below, above - e.estimate)
    )


def test_a_census_is_exact():
    s = Sample([1, 2, 4, 7], [1] * 4, 1, sampling="without_replacement", population_size=4)
    for function, truth in ((pyjps.mean, 3.5), (pyjps.variance, 5.25), (pyjps.quantile, 3)):
        e = function(s)
        assert (e.standard_error, *e.confidence_interval) == pytest.approx((0, truth, truth))
    assert [pyjps.mean_test(s, value).p_value for value in (3.5, 3.6)] == [1, 0]
    assert pyjps.difference(s, s).p_value == 1 and pyjps.diagnose(s).equivalent_size == 4
