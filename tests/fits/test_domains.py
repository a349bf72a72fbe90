"""Other columns, domains, contrasts, ratios and replicate weights, on every design."""

import gc
import weakref

import numpy as np
import pandas as pd
import pytest
from conftest import need
from surveys import POPULATION, SURVEYS

import pyjps
from pyjps import Sample, Stratified, TwoStage

TABLE = POPULATION.assign(x=POPULATION["y"] + np.sin(np.arange(len(POPULATION))))
DESIGNS = SURVEYS | {
    "ties": lambda rng: pyjps.draw_jps(
        POPULATION["y"], 40, 4, ranking=[0.9, pyjps.WithinTolerance(1.0)], rng=rng
    ),
    "covariates": lambda rng: pyjps.draw_jps(TABLE, 40, 3, y="y", rank_by="x", rng=rng),
    "frame": lambda rng: pyjps.draw_rss(TABLE, 36, 3, y="y", rank_by="x", frame=True, rng=rng),
    "one cycle": lambda rng: pyjps.draw_rss(POPULATION["y"], 16, 16, ranking=0.8, rng=rng),
}
each_design = pytest.mark.parametrize("design", DESIGNS)


class Study:
    """A sample, two more variables, and the statistics that its replicate weights give."""

    def __init__(self, design):
        rng = np.random.default_rng(5)
        self.sample = s = DESIGNS[design](rng)
        self.straw = 40 - s.y + rng.normal(size=s.n)
        self.sex = np.where(s.y + 2 * rng.normal(size=s.n) > np.median(s.y), "m", "f")
        self.w = pyjps.replicate_weights(s)

    def by_weights(self, statistic):
        estimate = statistic(self.w.weights)
        changes = np.array([statistic(column) for column in self.w.replicates.T]) - estimate
        return pytest.approx((estimate, np.sqrt(self.w.scales @ changes**2)), rel=1e-9)

    def mean_in(self, level, values):
        inside = self.sex == level
        return lambda w: w[inside] @ values[inside] / w[inside].sum()


def figures(result):
    return result.estimate, result.standard_error


@each_design
def test_every_estimate_is_what_the_replicate_weights_give(design):
    study = Study(design)
    s, straw, sex = study.sample, study.straw, study.sex
    men, women = study.mean_in("m", s.y), study.mean_in("f", s.y)
    assert figures(pyjps.mean(s, domain=sex == "f")) == study.by_weights(women)
    of_straw = pyjps.mean(s, of=straw, domain=sex == "m")
    assert figures(of_straw) == study.by_weights(study.mean_in("m", straw))
    assert (of_straw.method, of_straw.n) == ("calibrated", np.sum(sex == "m"))
    contrast = pyjps.contrast(s, sex, "m", "f")
    assert figures(contrast) == study.by_weights(lambda w: men(w) - women(w))
    ratio = pyjps.ratio(s, straw, "y")
    assert figures(ratio) == study.by_weights(lambda w: (w @ straw) / (w @ s.y))
    within = pyjps.ratio(s, "y", straw, domain=sex == "f")
    assert figures(within) == study.by_weights(lambda w: women(w) / study.mean_in("f", straw)(w))
    is_tall = straw > np.median(straw[sex == "m"])
    share = pyjps.proportion(s, of=is_tall, domain=sex == "m")
    assert figures(share) == study.by_weights(study.mean_in("m", 1.0 * is_tall))
    if design != "one cycle":  # whose own mean borrows a variance, and so claims a gain
        assert figures(pyjps.mean(s, of=straw)) == study.by_weights(lambda w: w @ straw)
        assert figures(pyjps.mean(s, method="calibrated")) == study.by_weights(lambda w: w @ s.y)


@each_design
def test_the_domains_add_up_to_the_whole(design):
    study = Study(design)
    s, sex = study.sample, study.sex
    shares = {level: pyjps.proportion(s, of=sex == level).estimate for level in "fm"}
    means = pyjps.domains(s, sex).set_index("domain")["estimate"]
    assert sum(shares.values()) == pytest.approx(1)
    assert means @ pd.Series(shares) == pytest.approx(pyjps.mean(s, method="calibrated").estimate)
    if s.population_size:
        totals = pyjps.domains(s, sex, quantity="total")["estimate"]
        assert totals.sum() == pytest.approx(pyjps.total(s, method="calibrated").estimate)


@each_design
def test_a_domain_has_every_target(design):
    study = Study(design)
    s, inside = study.sample, study.sex == "m"
    y, w = s.y[inside], study.w.weights[inside] / study.w.weights[inside].sum()
    assert pyjps.cdf(s, domain=inside)(17.0) == pytest.approx(w @ (y <= 17))
    median = pyjps.quantile(s, domain=inside)
    inverse = pyjps.cdf(s, domain=inside).quantile(0.5)
    assert w @ (y < inverse) <= 0.5 + 1e-9 <= w @ (y <= inverse) + 2e-9
    assert median.estimate == pytest.approx(inverse, abs=median.standard_error)
    assert median.confidence_interval.low < median.estimate < median.confidence_interval.high
    assert pyjps.expectation(s, np.log, domain=inside).estimate == pytest.approx(w @ np.log(y))
    spread = pyjps.variance(s, domain=inside).estimate
    assert spread == pytest.approx(w @ (y - w @ y) ** 2, rel=0.35)
    low, high = pyjps.mean(s, domain=inside).confidence_interval
    assert pyjps.mean_test(s, high, domain=inside).p_value == pytest.approx(0.05)
    assert pyjps.quantile_test(s, low - 5, domain=inside).p_value < 0.05
    assert pyjps.compare(s, domain=inside)["method"][0] == "calibrated"


@pytest.mark.parametrize("design", ["jps", "rss", "strata", "two stages"])
@pytest.mark.parametrize("interval", ["percentile", "studentized"])
def test_a_domains_bootstrap_agrees_with_its_jackknife(design, interval):
    study = Study(design)
    plain, resampled = (
        pyjps.mean(study.sample, domain=study.sex == "f", interval=how, n_resamples=399)
        for how in ("t", interval)
    )
    widths = np.ptp([plain.confidence_interval, resampled.confidence_interval], axis=1)
    assert widths[1] / widths[0] == pytest.approx(1, abs=0.25)


def test_an_unranked_domain_has_its_plain_mean():
    y, sex = np.arange(12.0) ** 2, np.tile(["f", "m", "m"], 4)
    table = pyjps.domains(Sample(y, np.ones(12), 1, columns={"sex": sex}), "sex")
    assert table["estimate"].tolist() == pytest.approx([y[::3].mean(), y[sex == "m"].mean()])
    assert table["n"].tolist() == [4, 8]


def test_a_large_sample_is_deleted_in_groups():
    rng = np.random.default_rng(1)
    s = pyjps.draw_jps("normal", 5000, 4, ranking=0.9, rng=rng)
    order = np.argsort(s.y)  # a file may well be sorted
    s = Sample(s.y[order], s.ranks[order], 4)
    w = pyjps.replicate_weights(s)
    assert w.replicates.shape == (5000, 250) and w.df == 249
    error = np.sqrt(w.scales @ (s.y @ w.replicates - s.y @ w.weights) ** 2)
    # A standard error on 249 degrees of freedom has a relative error of 1/sqrt(498).
    assert error / pyjps.mean(s, method="calibrated").standard_error == pytest.approx(1, abs=0.15)


SMALL = Sample(
    [3, 5, 4, 8, 9, 7, 2, 6],
    [1, 2, 1, 3, 3, 2, 1, 2],
    3,
    name="grain",
    columns={
        "sex": ["f", "m", "f", "m", "x", None, "f", "m"],
        "eggs": [2, None, 4, None, None, None, 3, None],
        "adult": [True, True, False, True, True, False, True, True],
    },
)


def _large(draw, n=600, **options):
    return lambda: draw(TABLE, n, 3, y="y", rng=1, **options)


LARGE = {
    "jps": _large(pyjps.draw_jps, sampling="without_replacement", n=520),
    "unbalanced rss": lambda: pyjps.draw_rss("normal", allocation=[100, 200, 300], rng=1),
    "a lone rank": lambda: pyjps.draw_rss("normal", allocation=[300, 1, 300], rng=1),
    "two rankers": _large(pyjps.draw_jps, ranking=[0.9, 0.7]),
    "an rss with two rankers": _large(pyjps.draw_rss, ranking=[0.9, 0.7]),
    "ties": _large(pyjps.draw_jps, ranking=pyjps.WithinTolerance(1.0)),
    "covariates": _large(pyjps.draw_jps, rank_by="x"),
    "strata": lambda: Stratified([_large(pyjps.draw_jps)(), SURVEYS["rss"](1)], [3000, 2000]),
}


@pytest.mark.parametrize("method", ["calibrated", "standard"])
@pytest.mark.parametrize("design", LARGE)
def test_small_domains_of_a_large_sample_have_what_the_replicate_weights_give(design, method):
    """They share one fit, and delete one unit of each kind."""
    s = LARGE[design]()
    w, labels = pyjps.replicate_weights(s, method=method), np.arange(s.n) % 30
    table = pyjps.domains(s, labels, method=method)
    inside = labels == np.arange(30)[:, None]
    means = (inside * s.y) @ w.weights / (inside @ w.weights)
    changes = (inside * s.y) @ w.replicates / (inside @ w.replicates) - means[:, None]
    np.testing.assert_allclose(table["estimate"], means, rtol=1e-9)
    np.testing.assert_allclose(table["standard_error"], np.sqrt(changes**2 @ w.scales), rtol=1e-9)


def test_the_fit_that_domains_share_does_not_keep_their_sample_alive():
    s = SURVEYS["strata"](1)
    pyjps.mean(s, domain=np.arange(s.n) % 2 == 0)
    reference = weakref.ref(s)
    del s
    gc.collect()
    assert reference() is None


def test_a_level_with_one_unit_is_explained_and_the_others_are_reported():
    table = pyjps.domains(SMALL, "sex").set_index("domain")
    assert table.loc["x", "estimate"] == 9 and np.isnan(table.loc["x", "low"])
    assert "only one unit" in table.loc["x", "notes"]
    assert table.loc[["f", "m"], "standard_error"].gt(0).all()
    assert any("1 unit(s) have no value for 'sex'" in text for text in table.attrs["warnings"])


def test_the_ways_to_give_a_domain_agree():
    mask = SMALL.columns["adult"]
    results = [pyjps.mean(SMALL, domain=d) for d in (mask, "adult", {"adult": True}, 1 * mask)]
    assert len({figures(result) for result in results}) == 1


def test_a_value_may_be_missing_outside_the_domain():
    assert 2 < pyjps.mean(SMALL, of="eggs", domain={"sex": "f"}).estimate < 4
    with pytest.raises(pyjps.InputError, match="row 2, column 'eggs': the value is missing"):
        pyjps.mean(SMALL, of="eggs")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pyjps.mean(SMALL, of="egs"), "no column 'egs'. Did you mean 'eggs'"),
        (lambda: pyjps.mean(SMALL, of="sex"), "column 'sex'"),
        (lambda: pyjps.mean(SMALL, domain="sex"), r"domain=\{'sex': 'f'\}"),
        (lambda: pyjps.mean(SMALL, domain=[True, False]), "2 values, but the sample has 8"),
        (lambda: pyjps.mean(SMALL, domain=SMALL.y > 99), "no unit is in the domain"),
        (lambda: pyjps.mean(SMALL, domain={"sex": "x"}), "only one unit"),
        (lambda: pyjps.mean(SMALL, domain="adult", method="isotonic"), "method='calibrated'"),
        (lambda: pyjps.mean(SMALL, domain="adult", interval="exact"), "one ranked sample"),
        (lambda: pyjps.contrast(SMALL, "sex", "m", "w"), "its levels are 'f', 'm', 'x'"),
        (lambda: pyjps.contrast(SMALL, "sex", "m", "M"), "both subgroups have sex = m"),
        (lambda: pyjps.ratio(SMALL, "y", np.zeros(8)), "estimated as zero"),
        (lambda: pyjps.ratio(SMALL, "y", "grain"), "the same ratio"),
        (lambda: pyjps.replicate_weights(SMALL, method="isotonic"), "no weights"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, message):
    with pytest.raises(pyjps.InputError, match=message):
        call()


def test_a_domain_within_one_cluster_has_no_interval():
    farms = [Sample([k, k + 2, k + 3], [1, 1, 1], 1, columns={"k": [k] * 3}) for k in range(4)]
    with pytest.raises(pyjps.InputError, match="lies within one cluster"):
        pyjps.mean(TwoStage(farms, [9] * 4), domain={"k": 2})
    assert pyjps.mean(Stratified(farms, [9] * 4), domain={"k": 2}).estimate == pytest.approx(11 / 3)


def test_a_large_offset_and_a_huge_scale_do_no_harm():
    study = Study("jps")
    s, inside = study.sample, study.sex == "f"
    base = pyjps.mean(s, domain=inside).standard_error
    assert pyjps.mean(s, of=s.y + 1e9, domain=inside).standard_error == pytest.approx(base, 1e-5)
    assert pyjps.mean(s, of=s.y * 1e200, domain=inside).standard_error == pytest.approx(
        base * 1e200
    )


@each_design
def test_r_survey_gives_our_figures_from_the_replicate_weights(design, r):
    need(r("isTRUE(requireNamespace('survey', quietly = TRUE))")[0], "R's survey is not installed")
    study = Study(design)
    s, w, is_male = study.sample, study.w, study.sex == "m"
    theirs = r("""function(y, straw, male, weights, replicates, scales) {
      design <- survey::svrepdesign(
        data = data.frame(y, straw, male), weights = weights, type = "other", mse = TRUE,
        repweights = matrix(replicates, length(y)), scale = 1, rscales = scales
      )
      men <- subset(design, male == 1)
      found <- list(survey::svymean(~y, men), survey::svyratio(~straw, ~y, design))
      unname(unlist(lapply(found, function(one) c(coef(one), survey::SE(one)))))
    }""")
    columns = s.y, study.straw, 1.0 * is_male, w.weights, w.replicates.T.ravel(), w.scales
    ours = [*figures(pyjps.mean(s, domain=is_male)), *figures(pyjps.ratio(s, study.straw, "y"))]
    assert ours == pytest.approx([*theirs(*(r["as.numeric"](c.tolist()) for c in columns))])


def test_a_small_domain_s_variance_has_an_interval_in_any_order_of_the_rows():
    y, ranks = np.repeat([0.0, 1.0], [7, 3]), np.repeat([1, 2, 3], [6, 2, 2])
    is_inside = np.array([*"babababbab"]) == "a"
    for order in (np.arange(10), [5, 8, 4, 3, 7, 2, 1, 9, 6, 0]):
        sample = pyjps.Sample(y[order], ranks[order], 3, design="rss")
        low, high = pyjps.variance(sample, domain=is_inside[order]).confidence_interval
        assert high > 2 * low
