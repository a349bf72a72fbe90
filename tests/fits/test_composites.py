"""Stratified and two-stage samples."""

import json
from itertools import permutations, product

import numpy as np
import pandas as pd
import pytest
from conftest import need
from scipy import stats

import pyjps
from pyjps import Sample, Stratified, TwoStage
from pyjps.r_compat import cross_check, load_rds, save_rds

RANKS = np.repeat([1, 2, 3], 3)
X = Sample([2.1, 3.4, 1.2, 4.0, 2.9, 5.3, 6.8, 4.6, 9.5], RANKS, 3, design="rss")
Y = Sample([3.1, 4.4, 2.5, 5.9, 7.2, 4.2, 8.1, 6.3, 11.0], RANKS, 3, design="rss")
BOTH = Stratified({"north": X, "south": Y}, sizes={"south": 400, "north": 600})


def test_the_weighted_mean_and_satterthwaites_interval():
    e = pyjps.mean(BOTH, interval="t")
    assert (e.estimate, e.standard_error, e.n) == pytest.approx((4.995556, 0.410113, 18), abs=1e-6)
    expected = stats.t.interval(0.95, 6.7291, 4.995556, 0.410113)
    assert e.confidence_interval == pytest.approx(expected, abs=1e-4)
    assert pyjps.total(BOTH, interval="t").confidence_interval == pytest.approx(
        1000 * np.array(expected), abs=0.1
    )
    low = pyjps.mean(BOTH).confidence_interval.low
    assert pyjps.mean_test(BOTH, low).p_value == pytest.approx(0.05)
    assert pyjps.difference(BOTH, X).estimate == pytest.approx(4.995556 - 4.422222, abs=1e-5)


def test_only_a_parts_own_sampling_corrects_it():
    finite = Sample(X.y, RANKS, 3, design="rss", sampling="without_replacement", population_size=40)
    e = pyjps.mean(Stratified([finite, Y], [40, 40]))
    assert 4 * e.standard_error**2 == pytest.approx(0.17059568 + pyjps.mean(Y).standard_error ** 2)


def test_the_cdf_mixes_the_parts_and_quantiles_invert_it():
    F, t = pyjps.cdf(BOTH), np.linspace(0, 12, 25)
    assert F(t) == pytest.approx(0.6 * pyjps.cdf(X)(t) + 0.4 * pyjps.cdf(Y)(t))
    repeated = np.concatenate([np.tile(X.y, 3), np.tile(Y.y, 2)])
    for p in (0.3, 0.5):
        assert pyjps.quantile(BOTH, p, method="standard").estimate == np.quantile(
            repeated, p, method="averaged_inverted_cdf"
        )
    errors = [pyjps.cdf(part).band(5.0)["standard_error"][0] for part in (X, Y)]
    assert F.band(5.0)["standard_error"][0] == pytest.approx(
        np.hypot(0.6 * errors[0], 0.4 * errors[1])
    )


def every_sample(values, kind):
    """Equally likely samples of two, as positions and ranks; sets of two, ranked perfectly."""
    if kind == "srs":
        return [(list(pair), [1, 1]) for pair in product(range(len(values)), repeat=2)]
    sets = list(permutations(range(len(values)), 2))
    if kind == "jps":
        each = [(a, 1 + int(values[a] > values[b])) for a, b in sets]
        return [tuple(map(list, zip(*pair, strict=True))) for pair in product(each, repeat=2)]
    return [
        ([min(a, key=values.__getitem__), max(b, key=values.__getitem__)], [1, 2])
        for a, b in product(sets, repeat=2)
    ]


def samples(values, kind):
    """Each different sample, with its chance."""
    every = pd.Series([(tuple(at), tuple(ranks)) for at, ranks in every_sample(values, kind)])
    return list(every.value_counts(normalize=True).items())


def stage(kind):
    return {"set_size": 1 if kind == "srs" else 2, "design": "rss" if kind == "rss" else "jps"}


def parts(values, kind):
    return [
        (Sample(np.take(values, at), ranks, **stage(kind)), chance)
        for (at, ranks), chance in samples(values, kind)
    ]


def test_the_stratified_standard_mean_is_unbiased_by_enumeration():
    north, south = [1.0, 2.0, 9.0], [4.0, 20.0, 6.0]
    expectation = sum(
        p * q * pyjps.mean(Stratified([a, b], [3, 1]), method="standard", interval=None).estimate
        for (a, p), (b, q) in product(parts(north, "jps"), parts(south, "rss"))
    )
    assert expectation == pytest.approx(0.75 * 4 + 0.25 * 10)


@pytest.mark.parametrize(("first", "second"), [("srs", "jps"), ("jps", "rss"), ("rss", "srs")])
def test_the_two_stage_standard_mean_is_unbiased_by_enumeration(first, second):
    clusters = [[1.0, 5.0], [2.0, 11.0], [7.0, 3.0, 20.0]]
    within, expectation = [parts(values, second) for values in clusters], 0.0
    for (chosen, ranks), chance in samples([sum(values) for values in clusters], first):
        for (a, p), (b, q) in product(*(within[c] for c in chosen)):
            sizes = [len(clusters[c]) for c in chosen]
            s = TwoStage([a, b], sizes, ranks=ranks, clusters=3, population_size=7, **stage(first))
            expectation += chance * p * q * pyjps.mean(s, method="standard", interval=None).estimate
    assert expectation == pytest.approx(49 / 7)


def covered(results, truth):
    return np.mean(
        [e.confidence_interval.low <= truth <= e.confidence_interval.high for e in results]
    )


def assert_honest(results, truth, most=0.985):
    slack = 3 * np.sqrt(0.05 * 0.95 / len(results))
    assert 0.94 - slack < covered(results, truth) <= most + slack / 3
    ratio = np.sqrt(
        np.mean([e.standard_error**2 for e in results])
        / np.mean([(e.estimate - truth) ** 2 for e in results])
    )
    assert ratio == pytest.approx(1, abs=0.08 + 3 / np.sqrt(2 * len(results)))


@pytest.mark.slow
def test_stratified_intervals_cover():
    rng, found = np.random.default_rng(1), []
    north, south = stats.norm(10, 2), stats.gamma(4, scale=2)
    median = 9.3257
    assert 0.7 * north.cdf(median) + 0.3 * south.cdf(median) == pytest.approx(0.5, abs=0.05)
    share = 0.7 * north.cdf(median) + 0.3 * south.cdf(median)
    for _ in range(400):
        a, b = (
            pyjps.draw_jps(north, 25, 4, ranking=0.8, rng=rng),
            pyjps.draw_rss(south, 18, 3, rng=rng),
        )
        below = [
            Sample(s.y <= median, s.set_size + 1 - s.ranks, s.set_size, design=s.design)
            for s in (a, b)
        ]
        s = Stratified([a, b], [7, 3])
        found.append(
            (pyjps.mean(s), pyjps.quantile(s, share), pyjps.proportion(Stratified(below, [7, 3])))
        )
    for results, truth in zip(zip(*found, strict=True), (9.4, median, share), strict=True):
        assert_honest(results, truth)


@pytest.fixture(scope="module")
def farms():
    rng = np.random.default_rng(0)
    farm = np.repeat(np.arange(24), rng.integers(14, 30, 24))
    return pd.DataFrame(
        {"farm": farm, "y": 10 + 0.7 * rng.normal(size=24)[farm] + 2 * rng.normal(size=len(farm))}
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "stages",
    [
        {"cluster_set_size": 3, "cluster_design": "rss", "set_size": 2},
        {
            "cluster_set_size": 2,
            "cluster_sampling": "without_replacement",
            "set_size": 2,
            "design": "rss",
            "sampling": "without_replacement",
        },
    ],
)
def test_two_stage_intervals_cover(farms, stages):
    rng, found = np.random.default_rng(1), []
    for _ in range(200):
        s = pyjps.draw_two_stage(farms, "farm", 12, 4, y="y", rng=rng, **stages)
        high = pyjps.draw_two_stage(
            farms.assign(y=farms["y"] > 10), "farm", 12, 4, y="y", rng=rng, **stages
        )
        found.append((pyjps.mean(s), pyjps.total(s, method="standard"), pyjps.proportion(high)))
    truths = farms["y"].mean(), farms["y"].sum(), (farms["y"] > 10).mean()
    for results, truth in zip(zip(*found, strict=True), truths, strict=True):
        assert_honest(results, truth)


def test_a_stratum_of_zeros_is_no_obstacle_but_a_lone_unit_is():
    zeros = Sample([0] * 6, [1, 2, 3] * 2, 3)
    e = pyjps.mean(Stratified({"bare": zeros, "sown": X}, [1, 1]))
    assert e.standard_error == pytest.approx(pyjps.mean(X).standard_error / 2)
    assert "In 'bare': Every value is the same" in " ".join(e.warnings)
    none = pyjps.proportion(Stratified([zeros, zeros], [1, 1]))
    assert none.confidence_interval == pytest.approx((0, 1 / (1 + 12 / 1.959964**2)))
    with pytest.raises(pyjps.NotApplicableError, match="stratum 'b': one unit"):
        pyjps.mean(Stratified({"a": X, "b": Sample([1], [1], 1)}, [1, 1]))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Stratified({"a": X, "b": Y}), "stratum 'a' has no size"),
        (lambda: Stratified({"a": X}, {"a": 1, "c": 2}), "'c' has a size but no sample"),
        (lambda: Stratified({"a": X}, {"a": -1}), "positive"),
        (lambda: Stratified({"a": [1, 2]}, [1]), "stratum 'a': expected a sample"),
        (lambda: pyjps.rank_sum_test(BOTH, X), "each of the Stratified's parts"),
        (lambda: pyjps.mean(BOTH, interval="empirical_likelihood"), "needs one ranked sample"),
        (lambda: pyjps.quantile(BOTH, interval="exact"), "exact limits are for one sample"),
        (lambda: pyjps.quantile_test(BOTH, 4, ranking="perfect"), "needs one ranked sample"),
        (lambda: pyjps.cdf(BOTH).strata(4), "needs one ranked sample"),
        (lambda: pyjps.plan(TwoStage([X, Y], [30, 40]), margin=1), "cannot be a pilot"),
        (lambda: pyjps.stratum_variances(BOTH, set_size=3), "each of the Stratified's parts"),
        (lambda: Sample(BOTH, [1, 2], 2), "plain values here.*Stratified"),
        (lambda: pyjps.proportion(BOTH), "stratum 'north'.*0 and 1"),
        (lambda: pyjps.total(TwoStage([X, Y], [30, 40])), "clusters="),
        (lambda: TwoStage([X, Y], [30, 40], set_size=2), "need their ranks"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(pyjps.InputError, match=cause):
        call()


def test_both_go_through_rds(farms, tmp_path):
    drawn = pyjps.draw_two_stage(farms, "farm", 6, 4, y="y", set_size=2, cluster_set_size=2, rng=1)
    for s in (BOTH, Stratified([X, Y], [1, 2], population_size=None), drawn):
        again = load_rds(save_rds(s, tmp_path / "s.rds", overwrite=True))
        assert repr(again) == repr(s) and pyjps.mean(again) == pyjps.mean(s)


def test_the_command(command, tmp_path):
    rows = pd.concat({"north": X.to_frame(), "south": Y.to_frame()}, names=["region"]).reset_index(
        "region"
    )
    rows.to_csv(path := tmp_path / "regions.csv", index=False)
    flags = ["estimate", path, "--by", "region", "--method", "standard", "--format", "json"]
    found = json.loads(
        command(*flags, "--sizes", "north=600", "south=400", "--quantity", "total")[1]
    )
    assert {row["group"]: row["estimate"] for row in found} == pytest.approx(
        {"north": 600 * X.y.mean(), "south": 400 * Y.y.mean(), "all strata": 4995.556}
    )
    assert "has no size" in command(*flags, "--stratified")[2]
    diagnoses = command("diagnose", path, "--by", "region", "--separate", "--format", "json")[1]
    assert [row["group"] for row in json.loads(diagnoses)] == ["north", "south"]
    rows.assign(population_size=np.repeat([30, 40], 9), farm_rank=np.repeat([2, 1], 9)).to_csv(
        path, index=False
    )
    ranked = ["--cluster-ranks", "farm_rank", "--cluster-set-size", 3, "--clusters", 10]
    (row,) = json.loads(command(*flags, "--two-stage", *ranked, "--quantity", "total")[1])
    assert row["estimate"] == pytest.approx(5 * (30 * X.y.mean() + 40 * Y.y.mean()))


@pytest.mark.slow
def test_a_plan_allocates_across_regions_and_keeps_its_margin():
    sources, sizes = (
        {"north": stats.norm(10, 1), "south": stats.norm(20, 3)},
        {"north": 600, "south": 400},
    )
    plan = pyjps.plan(sources, sizes=sizes, correlation=0.8, margin="3%", set_sizes=3)
    assert plan.table["margin"].between(0.39, 0.42).all()
    for row in plan.table.iloc[:3].itertuples():
        counts = {name: int(count) for name, count in map(str.split, row.regions.split("; "))}
        assert sum(counts.values()) == row.n and counts["south"] == pytest.approx(
            2 / 3 * row.n, abs=2
        )
        draw, rng, halves = (
            pyjps.draw_rss if row.design == "rss" else pyjps.draw_jps,
            np.random.default_rng(1),
            [],
        )
        for _ in range(150):
            drawn = {
                name: draw(sources[name], n, row.set_size, ranking=0.8, rng=rng)
                for name, n in counts.items()
            }
            halves.append(np.ptp(pyjps.mean(Stratified(drawn, sizes)).confidence_interval) / 2)
        assert np.median(halves) == pytest.approx(row.margin, rel=0.07)
    small = pyjps.plan(
        sources,
        sizes={"north": 600, "south": 18},
        sampling="without_replacement",
        correlation=0.8,
        budget=400,
        set_sizes=3,
    )
    assert small.table["regions"][1] == "north 200; south 6"


def test_r_survey_agrees_where_the_designs_coincide(r, farms):
    need(
        r("isTRUE(requireNamespace('survey', quietly = TRUE))")[0],
        "the R package survey is not installed",
    )
    clusters = pyjps.draw_two_stage(farms, "farm", 5, 3, y="y", rng=1)
    tables = pd.concat([cross_check(s) for s in (None, BOTH, clusters)])
    checks = tables[tables["r_function"] == "survey::svydesign"]
    assert list(checks["check"]) == ["design_mean", *["stratified_mean", "two_stage_total"] * 2]
    assert tables["passed"].all()


def test_the_equivalent_size_of_finite_strata_is_that_of_a_sample_from_their_union():
    """A simple random sample of m from the 100 units has the variance S^2 (1/m - 1/100)."""
    finite = {"design": "rss", "sampling": "without_replacement"}
    parts = [Sample(p.y, RANKS, 3, **finite, population_size=n) for p, n in ((X, 60), (Y, 40))]
    s = Stratified(parts)
    m = pyjps.diagnose(s, n_resamples=19, rng=1).equivalent_size
    expected = pyjps.variance(s).estimate * (1 / m - 1 / 100)
    assert pyjps.mean(s).standard_error ** 2 == pytest.approx(expected)
