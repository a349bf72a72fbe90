"""Quantiles, the CDF, the variance and the bootstrap on stratified and two-stage samples."""

from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from conftest import need
from surveys import FINITE, POPULATION, REGIONS, SIZES, SURVEYS, unit_weights

import pyjps
from pyjps import Sample, Stratified, TwoStage
from pyjps._fits.fitting import fit_sample
from pyjps._targets import TARGETS
from pyjps.r_compat import to_r

COMPOSITE = list(SURVEYS)[2:]
each_design = pytest.mark.parametrize("design", COMPOSITE)


def unranked(values, **design):
    return Sample(values, np.ones(len(values)), 1, **design)


@each_design
def test_the_cdf_has_the_weights_and_quantiles_invert_it(design):
    s = SURVEYS[design](np.random.default_rng(1))
    F, weights = pyjps.cdf(s, method="standard"), unit_weights(s)
    assert F(s.y) == pytest.approx([weights[s.y <= t].sum() for t in s.y])
    expected = np.quantile(s.y, 0.31, weights=weights, method="inverted_cdf")
    assert pyjps.quantile(s, 0.31, method="standard").estimate == expected
    band = F.band()
    assert (band["low"] <= band["estimate"]).all() and (band["estimate"] <= band["high"]).all()


@each_design
def test_the_test_of_a_quantile_agrees_with_its_interval(design):
    s = SURVEYS[design](np.random.default_rng(2))
    low, high = pyjps.quantile(s, 0.4, method="standard").confidence_interval
    p_values = [
        pyjps.quantile_test(s, value, 0.4, method="standard").p_value
        for value in (low - 1e-6, low + 1e-6, high - 1e-6, high + 1e-6)
    ]
    assert [p < 0.05 for p in p_values] == [True, False, False, True]


@each_design
def test_a_shift_and_a_scale_carry_through(design):
    def figures(s):
        resampled = {"n_resamples": 99, "rng": 1}
        results = [pyjps.quantile(s), pyjps.quantile(s, interval="percentile", **resampled)]
        results += [pyjps.mean(s, interval=i, **resampled) for i in ("percentile", "studentized")]
        return np.array([e.confidence_interval for e in results]), pyjps.variance(s)

    def moved(s):
        if isinstance(s, Sample):
            return pyjps.read_sample(s.to_frame().assign(y=1e6 + 8 * s.y))
        s.parts = {name: moved(part) for name, part in s.parts.items()}
        return s

    s = SURVEYS[design](np.random.default_rng(3))
    (limits, variance), (moved_limits, moved_variance) = figures(s), figures(moved(s))
    assert (moved_limits - 1e6) / 8 == pytest.approx(limits)
    assert moved_variance.standard_error == pytest.approx(64 * variance.standard_error)
    assert moved_variance.confidence_interval.high == pytest.approx(
        64 * variance.confidence_interval.high
    )


def test_the_stratified_variance_is_unbiased_by_enumeration():
    north, south = [1.0, 2.0, 9.0, 4.0], [4.0, 20.0, 6.0]
    each = [
        [unranked(pair, population_size=len(v), **FINITE) for pair in combinations(v, 2)]
        for v in (north, south)
    ]
    estimates = [pyjps.variance(Stratified(two), interval=None).estimate for two in product(*each)]
    assert np.mean(estimates) == pytest.approx(np.var(north + south))


def test_the_two_stage_variance_is_unbiased_by_enumeration():
    clusters = [[1.0, 5.0, 2.0], [2.0, 11.0, 8.0], [7.0, 3.0, 20.0]]
    each = [
        [unranked(p, population_size=3, **FINITE) for p in combinations(c, 2)] for c in clusters
    ]
    estimates = [
        pyjps.variance(TwoStage(parts, clusters=3, **FINITE), interval=None).estimate
        for chosen in combinations(each, 2)
        for parts in product(*chosen)
    ]
    assert np.mean(estimates) == pytest.approx(np.var(clusters))


def test_a_census_of_every_stage_has_no_error():
    parts = [unranked(c, population_size=len(c), **FINITE) for c in ([1, 5, 2], [2, 11], [7, 3])]
    for s in (Stratified(parts), TwoStage(parts, clusters=3, **FINITE)):
        variance, median = pyjps.variance(s), pyjps.quantile(s)
        assert variance.confidence_interval == pytest.approx([np.var(s.y)] * 2)
        assert median.confidence_interval == (3, 3)


def test_the_replicates_delete_one_cluster_within_its_rank():
    rng = np.random.default_rng(1)
    parts, sizes = [unranked(rng.gamma(2, size=3)) for _ in range(7)], rng.integers(9, 40, 7)
    ranks = np.array([1, 2, 1, 2, 2, 1, 2])
    s = TwoStage(parts, sizes, ranks=ranks, set_size=2, design="rss")

    def ratio(kept):
        fewer = TwoStage(
            [parts[i] for i in kept], sizes[kept], ranks=ranks[kept], set_size=2, design="rss"
        )
        return unit_weights(fewer) @ fewer.y**2 / (unit_weights(fewer) @ fewer.y)

    everything = np.arange(7)
    changes = np.array([ratio(np.delete(everything, i)) for i in everything]) - ratio(everything)
    fit = fit_sample(s, TARGETS["mean"], "standard", {})
    variance = fit.jackknife(np.divide, [fit.y**2, fit.y])
    terms = np.bincount(ranks, changes**2)[1:] * [2 / 3, 3 / 4]
    assert variance.value[0] == pytest.approx(terms.sum())
    assert variance.df[0] == pytest.approx(terms.sum() ** 2 / (terms**2 @ [1 / 2, 1 / 3]))


@each_design
def test_the_bootstrap_has_the_variance_of_the_formula(design):
    """Over ten samples, since one sample's bootstrap and jackknife differ by chance."""
    rng = np.random.default_rng(4)
    samples = [SURVEYS[design](rng) for _ in range(10)]
    formula, bootstrap = (
        [
            pyjps.mean(s, method="standard", standard_error=how, n_resamples=399, rng=1)
            for s in samples
        ]
        for how in ("auto", "bootstrap")
    )
    ratio = np.divide(*([e.standard_error for e in each] for each in (bootstrap, formula)))
    assert ratio.mean() == pytest.approx(1, abs=0.07)
    assert {e.variance_formula for e in bootstrap} == {"bootstrap"}


def test_the_bootstrap_of_small_strata_is_not_too_narrow():
    """Resampling two units halves their variance."""
    rng = np.random.default_rng(1)
    s = Stratified([unranked(rng.normal(size=2)) for _ in range(15)], [1] * 15)
    resampled = pyjps.mean(s, standard_error="bootstrap", n_resamples=4000, rng=1).standard_error
    assert resampled == pytest.approx(pyjps.mean(s).standard_error, rel=4 / np.sqrt(8000))


def test_a_proportion_takes_the_bootstrap_too():
    rng = np.random.default_rng(1)
    s = Stratified([pyjps.draw_jps("bernoulli(0.4)", 80, 3, rng=rng) for _ in range(2)], [1, 3])
    wilson = pyjps.proportion(s)
    for how in ({"interval": "percentile"}, {"standard_error": "bootstrap"}, {"interval": "t"}):
        other = pyjps.proportion(s, rng=1, **how)
        assert other.estimate == wilson.estimate
        assert other.confidence_interval == pytest.approx(wilson.confidence_interval, abs=0.012)


def test_an_expectation_is_the_mean_of_the_functions_values():
    s = SURVEYS["strata"](np.random.default_rng(1))
    for g in (np.log, np.negative, np.sin):
        assert pyjps.expectation(s, g, method="standard").estimate == pytest.approx(
            unit_weights(s) @ g(s.y)
        )


def test_a_decreasing_function_reverses_the_clusters_ranks_too():
    s = SURVEYS["two stages"](np.random.default_rng(1))
    for method in ("auto", "isotonic"):
        mirrored = pyjps.expectation(s, np.negative, method=method)
        assert mirrored.estimate == pytest.approx(-pyjps.mean(s, method=method).estimate)


def test_with_every_cluster_the_band_ends_nearly_as_that_of_strata():
    parts = [unranked(np.add([0, 3, 5, 9], i / 2), population_size=40, **FINITE) for i in range(5)]
    clusters, strata = (
        pyjps.cdf(s).band().tail(1)["low"]
        for s in (TwoStage(parts, clusters=5, **FINITE), Stratified(parts))
    )
    assert list(clusters) == pytest.approx(list(strata), abs=0.05)


def test_a_report_has_the_clusters_and_each_stratums_design(tmp_path):
    rng = np.random.default_rng(1)
    s = Stratified({"a": SURVEYS["two stages"](rng), "b": SURVEYS["rss"](rng)}, [1, 2])
    page = pyjps.report(s, tmp_path / "r.html", method="standard").read_text()
    assert "cluster&#39;s size" in page and "cluster&#39;s rank" in page
    assert "(stratum a); by balanced ranked set sampling" in page


def test_a_stratum_may_be_a_two_stage_sample():
    s = SURVEYS["strata of two stages"](np.random.default_rng(1))
    each = [pyjps.total(part, interval="t") for part in s.parts.values()]
    whole = pyjps.total(s, interval="t")
    assert whole.estimate == pytest.approx(sum(e.estimate for e in each))
    assert whole.standard_error == pytest.approx(np.hypot.reduce([e.standard_error for e in each]))
    few = Stratified([part := s.parts["region 0"], part], [9, 1])
    assert "only 6 clusters" in pyjps.quantile(few).warnings[0]


SURVEY = """
function(d, t) {
  staged <- !is.null(d$cluster)
  ids <- if (staged) ~cluster else ~1
  design <- survey::svydesign(ids, strata = ~stratum, weights = ~weight, data = d)
  jackknife <- survey::as.svrepdesign(design, type = "JKn", mse = TRUE)
  share <- survey::svymean(~ as.numeric(y <= t), jackknife)
  n <- nrow(d)
  moments <- survey::svymean(~ y + I(y^2), jackknife, return.replicates = TRUE)
  spread <- survey::svycontrast(moments, quote(`I(y^2)` - y^2))
  unname(c(
    coef(share), survey::SE(share), coef(survey::svyquantile(~y, design, 0.31, qrule = "math")),
    coef(survey::svyvar(~y, design)) * (n - 1) / n + vcov(moments)[1, 1], survey::SE(spread)
  ))
}
"""


@pytest.mark.parametrize("clusters", [0, 7])
def test_the_figures_are_those_of_r_survey(r, clusters):
    need(r("isTRUE(requireNamespace('survey', quietly = TRUE))")[0], "survey is not installed")
    rng = np.random.default_rng(1)
    parts = {
        name: pyjps.draw_two_stage(rows, "farm", clusters, 3, y="y", rng=rng)
        if clusters
        else pyjps.draw_jps(rows["y"], 25, 1, rng=rng)
        for name, rows in REGIONS.items()
    }
    # survey takes the ratio over all strata, and pyjps within each; with one they are the same.
    s = parts["region 0"] if clusters else Stratified(parts, SIZES)
    part = np.repeat(list(s.parts), [each.n for each in s.parts.values()])
    table = pd.DataFrame({"y": s.y, "weight": 1000 * unit_weights(s)})
    table = table.assign(cluster=part, stratum="one") if clusters else table.assign(stratum=part)
    threshold = float(np.median(s.y))
    share, variance = pyjps.cdf(s, method="srs").band(threshold).iloc[0], pyjps.variance(s)
    ours = [
        share["estimate"],
        share["standard_error"],
        pyjps.quantile(s, 0.31, method="srs").estimate,
    ]
    ours += [variance.estimate, variance.standard_error]
    theirs = np.array(r(SURVEY)(to_r(table), threshold))
    if not clusters:  # the sample mean's share has the binomial variance, whose divisor is n
        theirs[1] *= np.sqrt(24 / 25)
    assert ours == pytest.approx(theirs, rel=1e-9)


def coverages(design, replicates, rng=1):
    """Those of the 95% intervals of each target."""
    y = POPULATION["y"].to_numpy()
    median = np.median(y)
    cases = {
        "median": ({"target": "quantile"}, median),
        "CDF": ({"target": "cdf", "at": median}, np.mean(y <= median)),
        "variance": ({"target": "variance"}, y.var()),
        "mean, percentile": ({"interval": "percentile"}, y.mean()),
        "mean, studentized": ({"interval": "studentized"}, y.mean()),
        "median, percentile": ({"target": "quantile", "interval": "percentile"}, median),
    }
    settings = {"methods": "auto", "coverage": True, "replicates": replicates, "n_resamples": 399}
    return {
        name: pyjps.simulate(SURVEYS[design], truth=truth, rng=rng, **case, **settings)[
            "coverage"
        ].item()
        for name, (case, truth) in cases.items()
    }


@pytest.mark.slow
@each_design
def test_the_intervals_cover(design):
    slack = 3 * np.sqrt(0.05 * 0.95 / 250)
    for name, coverage in coverages(design, 250).items():
        assert 0.93 - slack < coverage < 0.97 + slack / 2, name
