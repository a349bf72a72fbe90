"""The default two-sided intervals, against literal versions of the formulas in docs/auto.md."""

from functools import partial

import numpy as np
import pytest
from scipy import stats
from test_intervals import johnson, l_skewness

import pyjps
from pyjps import Sample, Stratified, TwoStage
from pyjps._fits.method_table import resolve
from pyjps._targets.mean import STOPPED_AT_ZERO


def limits(estimate, error, df, skewness, inverse_root_size):
    return estimate + error * johnson(stats.t.ppf(0.975, df), skewness, inverse_root_size) * [-1, 1]


def mirrored(s):
    return Sample(-s.y, s.set_size + 1 - s.ranks, s.set_size, design=s.design)


@pytest.mark.parametrize(
    ("draw", "size", "df"),
    [(pyjps.draw_jps, 4, 21), (pyjps.draw_rss, 4, 16), (pyjps.draw_jps, 1, 19)],
)
def test_one_sample(draw, size, df):
    for seed in range(14):
        drawn = draw("gamma(4)", 20, size, ranking=0.8, rng=seed)
        for s in (drawn, mirrored(drawn)):
            e, skewness = pyjps.mean(s), l_skewness(s.y)
            assert e.confidence_interval == pytest.approx(
                limits(e.estimate, e.standard_error, df, skewness, 20**-0.5)
            )


def test_a_finite_population_shrinks_the_correction():
    s = Sample(
        1.2 ** np.arange(20), [1] * 20, 1, sampling="without_replacement", population_size=50
    )
    e = pyjps.mean(s)
    assert e.confidence_interval == pytest.approx(
        limits(e.estimate, e.standard_error, 19, l_skewness(s.y), (0.6 / 20) ** 0.5)
    )


def test_with_a_frame_the_skewness_is_that_of_the_residuals():
    x = stats.lognorm.ppf(np.arange(0.5, 300) / 300, 1)
    population = {"x": x, "y": 3 * x + 6 * (np.arange(300) * 0.618 % 1)}
    ratios = {}
    for frame in (False, True):
        each = [
            pyjps.mean(pyjps.draw_jps(population, 60, 3, y="y", rank_by="x", frame=frame, rng=k))
            for k in range(20)
        ]
        ratios[frame] = np.median(
            [
                (e.confidence_interval.high - e.estimate) / (e.estimate - e.confidence_interval.low)
                for e in each
            ]
        )
    assert ratios[True] == pytest.approx(1) and ratios[False] > 1.2
    assert any("an offset between them" in note.lower() for note in each[0].notes)


def spread(y):
    """The second L-moment, less the size of the third."""
    second = np.abs(np.subtract.outer(y, y)).sum() / (2 * len(y) * (len(y) - 1))
    return second * (1 - min(abs(l_skewness(y)), 0.75))


def sum_limits(parts, weights, dfs, pooled=0.0, share_of_correction=1.0):
    each = [pyjps.mean(s, method="standard" if s.design == "rss" else "auto") for s in parts]
    errors = np.abs(weights) * [e.standard_error for e in each]
    sizes, spreads = np.array([s.n for s in parts]), np.array([spread(s.y) for s in parts])
    expected = (weights * (pooled * spreads.mean() + (1 - pooled) * spreads)) ** 2 / sizes
    expected /= expected.sum()
    skewness = np.average([l_skewness(s.y) for s in parts], weights=expected * sizes)
    root = share_of_correction * np.sign(weights) @ (expected**1.5 / np.sqrt(sizes))
    shares = errors**2 / (errors @ errors)
    shares = (expected + shares) / 2 if len(parts) > 2 else shares
    estimate = np.dot(weights, [e.estimate for e in each])
    return limits(estimate, np.hypot.reduce(errors), 1 / (shares**2 / dfs).sum(), skewness, root)


@pytest.mark.parametrize(("n", "pooled", "share"), [(20, 0, 1), (12, 0.75, 0.6), (8, 1, 0.4)])
@pytest.mark.parametrize("second", ["lognormal", "normal", "gamma(2, 9)"])
def test_a_difference_is_corrected_once(second, n, pooled, share):
    a, b = pyjps.draw_jps("gamma(0.5)", n, 4, rng=1), pyjps.draw_rss(second, 30, 3, rng=2)
    test = pyjps.difference(a, b)
    assert test.confidence_interval == pytest.approx(
        sum_limits([a, b], [1, -1], [n + 1, 27], pooled, share)
    )
    for limit in test.confidence_interval:
        assert pyjps.difference(a, b, value=limit).p_value == pytest.approx(0.05)


def test_the_skewness_of_like_groups_cancels():
    s = Sample(1.3 ** np.arange(20), np.arange(20) % 4 + 1, 4)
    test = pyjps.difference(s, s)
    assert test.confidence_interval.high == pytest.approx(
        stats.t.ppf(0.975, 42) * test.standard_error
    )


def test_strata_are_corrected_once():
    parts = [
        pyjps.draw_rss(f"gamma(1, {scale})", n, 3, rng=n) for scale, n in ((1, 9), (2, 12), (9, 15))
    ]
    e = pyjps.mean(Stratified(parts, [5, 3, 2]))
    assert e.confidence_interval == pytest.approx(sum_limits(parts, [0.5, 0.3, 0.2], [6, 9, 12]))


def test_within_strata_each_unit_is_left_out_of_its_own_correction():
    s, corrected = pyjps.draw_jps("lognormal", 9, 4, ranking=0.8, rng=1), []
    for i in range(s.n):
        fit = resolve("auto", {}, Sample(np.delete(s.y, i), np.delete(s.ranks, i), 4)._units)
        means = fit.estimator.rank_means(*fit.estimator.totals(fit.units))[0]
        corrected.append(s.y[i] - means[s.ranks[i] - 1] + means.mean())
    e = pyjps.mean(Stratified([s, s], [1, 1]))
    assert (e.estimate, e.standard_error) == pytest.approx(
        (np.mean(corrected), stats.sem(corrected) / 2**0.5)
    )
    assert pyjps.mean(Stratified([s], [1])).estimate == pyjps.mean(s).estimate


def test_that_mean_is_unbiased_by_enumeration():
    """Sets of two distinct units, ranked perfectly, from a skewed population of three."""
    values = [1.0, 2.0, 9.0]
    outcomes = [(a, 1 + (a > b)) for a in values for b in values if a != b]
    samples = [
        Sample(*zip(*(outcomes[k] for k in each), strict=True), 2) for each in np.ndindex(6, 6, 6)
    ]
    in_strata = [pyjps.mean(Stratified([s, s], [1, 1]), interval=None).estimate for s in samples]
    assert np.mean(in_strata) == pytest.approx(4)
    assert np.mean([pyjps.mean(s, interval=None).estimate for s in samples]) < 3.95


def test_few_unequal_clusters_are_taken_to_vary_alike():
    sizes, means = np.array([20.0, 35, 50, 90, 160]), np.array([5.0, 3, 4, 4.6, 3.6])
    s = TwoStage([Sample([m - 1, m + 1], [1, 1], 1) for m in means], sizes)
    weights = sizes / sizes.sum()
    ratio, error = weights @ means, np.sqrt(means.var(ddof=1) * (weights @ weights))
    df = max(4 * sizes.mean() ** 2 / np.mean(sizes**2), 3)
    expected = limits(ratio, error, df, l_skewness(sizes * (means - ratio)), 5**-0.5)
    e = pyjps.mean(s)
    assert e.confidence_interval == pytest.approx(expected) and error > 1.05 * e.standard_error


@pytest.mark.parametrize("method", ["moment", "likelihood"])
def test_with_the_ends_unmeasured_the_error_is_the_jackknifes(method):
    s = pyjps.draw_rss("normal", 12, 4, scheme="median", rng=1)
    fewer = [Sample(np.delete(s.y, i), np.delete(s.ranks, i), 4, design="rss") for i in range(12)]
    deleted = [pyjps.mean(each, method=method, interval=None).estimate for each in fewer]
    e = pyjps.mean(s, method=method)
    assert (e.standard_error**2, e.variance_formula) == (
        pytest.approx(11 * np.var(deleted)),
        "jackknife",
    )


def test_a_quantiles_limits_lie_between_order_statistics():
    s = pyjps.draw_jps("lognormal", 25, 1, rng=1)
    reach = stats.norm.ppf(0.975) * np.sqrt(0.4 * 0.6 / 25 / (1 + 1 / 24))
    expected = np.quantile(s.y, [0.4 - reach, 0.4 + reach], method="hazen")
    assert pyjps.quantile(s, 0.4, method="srs").confidence_interval == pytest.approx(expected)


@pytest.mark.parametrize("population", ["lognormal", "poisson(4)"])
@pytest.mark.parametrize("draw", [pyjps.draw_jps, pyjps.draw_rss])
@pytest.mark.parametrize(
    "sides", [("two-sided", "two-sided"), ("less", "greater"), ("greater", "less")]
)
def test_a_quantiles_limits_mirror_and_agree_with_its_test(population, draw, sides):
    for seed, p in enumerate((0.5, 0.5, 0.3, 0.75, 0.9)):
        s = draw(population, 21, 3, ranking=0.8, rng=seed)
        low, high = pyjps.quantile(s, p, alternative=sides[0]).confidence_interval
        assert pyjps.quantile(
            mirrored(s), 1 - p, alternative=sides[1]
        ).confidence_interval == pytest.approx((-high, -low))
        for value in np.concatenate(
            [s.y, s.y + 0.37, [low - 1e-7, low + 1e-7, high - 1e-7, high + 1e-7]]
        ):
            if np.isfinite(value):
                rejected = pyjps.quantile_test(s, value, p, alternative=sides[0]).p_value < 0.05
                assert rejected == (not low <= value <= high)


def test_skewness_is_noted_and_not_warned_of():
    e = pyjps.mean(Sample(1.3 ** np.arange(20), [1, 2] * 10, 2))
    assert e.warnings == () and any("skewed" in note for note in e.notes)


def test_the_score_is_the_width_plus_forty_times_the_miss():
    def fixed(s):
        return pyjps.Estimate(2.0, 1.0, pyjps.ConfidenceInterval(1.0, 3.5), "", "", 0.95, "t", s.n)

    table = pyjps.simulate("normal", 4, 2, methods=[fixed], coverage=True, replicates=3)
    assert table["score"].item() == pytest.approx(2.5 + 40)


def test_the_same_call_gives_the_same_result(command, tmp_path):
    a, b = (pyjps.draw_rss("normal", 45, 3, ranking=0.6, rng=seed) for seed in (1, 2))
    calls = [
        lambda: pyjps.diagnose(a).to_dict()["tests"],
        lambda: pyjps.rank_sum_test(a, b, method="bohn_wolfe", n_resamples=999),
        lambda: pyjps.signed_rank_test(a, 0, n_resamples=999),
        lambda: pyjps.mean(a, interval="percentile"),
        lambda: command("estimate", path, "--method", "srs", "--interval", "percentile"),
        lambda: command("diagnose", path),
    ]
    a.to_frame().to_csv(path := tmp_path / "a.csv", index=False)
    assert [call() for call in calls] == [call() for call in calls]
    assert pyjps.mean(a, interval="percentile", rng=2) != calls[3]()


def unranked(y):
    return Sample(y, [1] * len(y), 1)


FEW_CLUSTERS = TwoStage(
    [unranked([1] * k + [0] * (10 - k)) for k in (2, 3, 3, 4)], [20, 40, 100, 400], clusters=50
)


@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
@pytest.mark.parametrize("sample", [FEW_CLUSTERS, Stratified([FEW_CLUSTERS] * 2, [1, 3])])
def test_a_proportions_p_value_does_not_depend_on_the_level(sample, alternative):
    other = unranked([1] * 5 + [0] * 35)
    for test in (
        partial(pyjps.proportion_test, sample, alternative=alternative),
        partial(pyjps.difference, sample, other, alternative=alternative),
    ):
        for level in (0.8, 0.99):
            result = test(value=0.1, confidence_level=level)
            assert result.p_value == pytest.approx(test(value=0.1).p_value)
            for end in result.confidence_interval:
                if abs(end) not in (0, 1, np.inf):
                    assert test(value=end).p_value == pytest.approx(1 - level)


def designs(seed):
    def rss(counts):
        return pyjps.draw_rss("gamma(2)", allocation=counts, ranking=0.8, rng=seed)

    rng, jps = np.random.default_rng(seed), pyjps.draw_jps("gamma(4)", 15, 3, rng=seed)
    clusters = [unranked(rng.gamma(3) + rng.normal(size=4)) for _ in range(6)]
    return [
        jps,
        unranked(jps.y),
        *map(rss, ([4, 4, 4], [10, 10, 2], [10, 10, 1])),
        Stratified([jps, rss([2, 2, 2]), rss([5, 3])], [1, 2, 3]),
        TwoStage(clusters, [20, 30, 60, 90, 150, 300]),
    ]


@pytest.mark.parametrize("seed", range(4))
def test_cautious_limits_are_never_within_the_default_ones(seed):
    for s in designs(seed):
        inside = np.arange(s.n) % 3 > 0
        for analysis in (
            partial(pyjps.mean, s),
            partial(pyjps.mean, s, domain=inside),
            partial(pyjps.ratio, s, "y", 1 + np.arange(s.n) % 4),
            partial(pyjps.contrast, s, inside, True, False),
            partial(pyjps.difference, s, designs(seed + 1)[2]),
        ):
            low, high = analysis().confidence_interval
            wide = analysis(interval="conservative").confidence_interval
            lower, upper = (
                analysis(alternative=side, confidence_level=0.975).confidence_interval
                for side in ("greater", "less")
            )
            assert max(wide.low, lower.low) <= low + 1e-9
            assert min(wide.high, upper.high) >= high - 1e-9


@pytest.mark.parametrize(
    "options", [{}, {"interval": "conservative"}, {"alternative": "less", "confidence_level": 0.9}]
)
def test_a_means_p_value_is_the_level_at_which_a_limit_reaches_the_value(options):
    for s in designs(0):
        result = pyjps.mean(s, **options)
        for limit in result.confidence_interval:
            if np.isfinite(limit) and limit:
                p_value = pyjps.mean_test(s, limit, **options).p_value
                assert p_value == pytest.approx(1 - result.confidence_level)


COUNTS = [0, 0, 0, 0, 1, 0, 9, 0]


@pytest.mark.parametrize("y", [COUNTS, [1] * 11 + [200]])
@pytest.mark.parametrize("options", [{}, {"interval": "conservative"}, {"alternative": "greater"}])
def test_a_lower_limit_stops_at_zero_and_the_test_agrees(y, options):
    s = Sample(y, [1] * len(y), 1, population_size=500)
    for result in (
        pyjps.mean(s, **options),
        pyjps.total(s, **options),
        pyjps.ratio(s, "y", np.linspace(1, 2, len(y)), **options),
    ):
        assert result.confidence_interval.low == 0 and STOPPED_AT_ZERO.text in result.notes
    assert pyjps.mean_test(s, 0, **options).p_value > 0.05
    assert pyjps.mean_test(s, -1e-9, **options).p_value == 0
    assert pyjps.mean(s, interval="t").confidence_interval.low < 0


@pytest.mark.parametrize("y", [[*COUNTS, -0.1], [0.1, 0.2, 0.1, 3]])
def test_values_that_may_be_negative_keep_a_negative_limit(y):
    assert pyjps.mean(unranked(y)).confidence_interval.low < 0
    s = Sample([*y, *[5] * 10], [1] * (len(y) + 10), 1, population_size=500)
    assert pyjps.total(s, domain=np.arange(s.n) < len(y)).confidence_interval.low < 0


def test_a_difference_of_counts_can_be_negative():
    test = pyjps.difference(unranked(COUNTS), unranked(COUNTS))
    assert test.confidence_interval.low < 0 and "stops at zero" not in " ".join(test.notes)


@pytest.mark.parametrize(
    ("counts", "population", "least", "score"),
    [
        ([10, 10, 2], "lognormal", 0.93, 1.5),
        ([10, 10, 2], "normal", 0.93, 1.5),
        ([10, 10, 1], "lognormal", 0.92, 2),
    ],
)
def test_thin_ranks_cover_at_a_fair_width(counts, population, least, score):
    run = partial(pyjps.simulate, population, coverage=True, replicates=3000, rng=1)
    ours = run(design="rss", allocation=counts, ranking=1, methods="auto").iloc[0]
    plain = run(sum(counts), 1, methods="srs", interval="t").iloc[0]
    assert ours["coverage"] > least - 2 * ours["coverage_se"]
    assert ours["score"] < score * plain["score"]


@pytest.mark.parametrize("interval", ["auto", "conservative"])
def test_the_means_limits_mirror_with_ties_on_an_uneven_rss(interval):
    s = Sample([2, 2, 9, 2, 9, 1, 2], [1, 2, 3, 1, 2, 1, 1], 3, design="rss")
    low, high = pyjps.mean(s, interval=interval).confidence_interval
    assert pyjps.mean(mirrored(s), interval=interval).confidence_interval == pytest.approx(
        (-high, -low)
    )


def test_a_lone_unit_that_is_the_only_one_counted_leaves_room_for_a_small_proportion():
    sample = Sample(np.arange(21) == 20, np.repeat([1, 2, 3], [10, 10, 1]), 3, design="rss")
    assert pyjps.proportion(sample).confidence_interval.low < 0.1
