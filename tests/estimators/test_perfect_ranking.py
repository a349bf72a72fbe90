"""The moment and likelihood estimates, exact limits, and Frey and Feeman."""

from functools import reduce

import numpy as np
import pytest
from scipy import optimize, stats

import pyjps
from pyjps import NotApplicableError, Sample
from pyjps._estimators.moment_likelihood import Likelihood, Moment
from pyjps._inference.intervals import exact

X = Sample([2.1, 3.4, 1.2, 4, 2.9, 5.3, 6.8, 4.6, 9.5], np.repeat([1, 2, 3], 3), 3, design="rss")
J = Sample([2.1, 3.4, 1.2, 4.4, 2.9, 6.8, 4, 9.5], [1, 1, 1, 1, 2, 3, 3, 3], 3)
STEPS = {
    "moment": [0, 0.088978, 0.191164, 0.309484, 0.445233, 0.593940, 0.743229, 0.880288, 1],
    "likelihood": [0, 0.087351, 0.185302, 0.314558, 0.434967, 0.572525, 0.755141, 0.884065, 1],
}
LOW = [0, 0.002106, 0.022885, 0.067300, 0.139717, 0.251225, 0.392074, 0.536328, 0.691977]
HIGH = [0.251091, 0.383662, 0.510543, 0.641781, 0.781186, 0.900103, 0.968026, 0.997193, 1]
each_method = pytest.mark.parametrize("method", STEPS)


def near(expected):
    return pytest.approx(expected, abs=1e-6)


def chances(p, size):
    return stats.beta.cdf(p, np.arange(1, size + 1), np.arange(size, 0, -1))


@each_method
def test_the_reference_cdf_mean_and_quantile(method):
    y = np.sort(J.y)
    band = pyjps.cdf(J, method=method).band([0, *y])
    assert (
        near(np.array([STEPS[method], LOW, HIGH])) == band[["estimate", "low", "high"]].to_numpy().T
    )
    assert pyjps.mean(J, method=method).estimate == pytest.approx(np.diff(STEPS[method]) @ y, 1e-5)
    assert pyjps.quantile(J, 0.3, method=method).estimate == 2.9
    found = pyjps.proportion(Sample(J.y > 3.4, J.ranks, 3), method=method)
    assert [found.estimate, *found.confidence_interval] == near(
        [1 - STEPS[method][4], 0.218814, 0.860283]
    )


def test_exact_limits_go_with_any_method():
    assert pyjps.cdf(J, interval="exact").band()["low"].to_numpy() == near(LOW[1:])
    found = pyjps.proportion(Sample(J.y > 3.4, J.ranks, 3), interval="exact")
    assert found.confidence_interval == near((0.218814, 0.860283))
    assert "assumes perfect ranking" in " ".join(found.notes)
    with pytest.raises(NotApplicableError, match="for a proportion, a quantile or the CDF"):
        pyjps.mean(J, interval="exact")


def test_with_sets_of_one_they_are_clopper_and_pearsons():
    s = Sample([1] * 7 + [0] * 33, [1] * 40, 1)
    test = stats.binomtest(7, 40, 0.3, alternative="less")
    found = pyjps.proportion_test(s, 0.3, interval="exact", alternative="less")
    assert [found.p_value, found.confidence_interval.high] == near(
        [test.pvalue, test.proportion_ci().high]
    )


def test_on_a_balanced_rss_the_moment_cdf_is_the_empirical_one():
    assert pyjps.cdf(X, method="moment").probabilities == near(np.arange(1, 10) / 9)


@pytest.mark.parametrize("size", [2, 7, 60, 200])
def test_both_solve_their_definitions(size):
    rng = np.random.default_rng(size)
    ranks = rng.integers(size, size=25)
    below = rng.random(25) < chances(0.4, size)[ranks]
    totals = np.bincount(ranks, minlength=size) * 1.0, np.bincount(ranks, ~below, size)
    assert chances(1 - Moment().combine(*totals), size)[ranks].sum() == near(below.sum())
    law = stats.beta(ranks + 1, size - ranks)
    best = optimize.minimize_scalar(
        lambda p: -np.where(below, law.logcdf(p), law.logsf(p)).sum(),
        bounds=(0.1, 0.9),
        options={"xatol": 1e-9},
    )
    assert 1 - Likelihood().combine(*totals) == near(best.x)


@pytest.mark.parametrize("counts", [[1, 0, 0], [0, 9, 0], [20, 7, 3], [40, 60], [900, 0, 50, 2000]])
@pytest.mark.parametrize("p", [0, 1e-4, 0.1, 0.5, 0.97, 1])
def test_the_tail_against_a_convolution(counts, p):
    each = zip(counts, chances(p, len(counts)), strict=True)
    mass = reduce(np.convolve, [stats.binom.pmf(np.arange(n + 1), n, q) for n, q in each])
    k = np.arange(len(mass) + 1)
    found = exact.at_least(k, np.tile(counts, (len(k), 1)), p)
    assert found == pytest.approx(np.append(np.cumsum(mass[::-1])[::-1], 0), abs=1e-10)


@pytest.mark.parametrize(
    ("ranks", "size", "bounded"),
    [
        ([1] * 58, 1, False),
        ([1] * 59, 1, True),
        ([1, 2, 3] * 18, 3, False),
        ([1, 2, 3] * 19, 3, True),
        ([3] * 19, 3, False),
        ([3] * 20, 3, True),
    ],
)
def test_how_many_units_a_95_95_tolerance_limit_takes(ranks, size, bounded):
    s = Sample(np.arange(len(ranks)), ranks, size, design="rss")
    limit = pyjps.quantile(s, 0.95, method="moment", alternative="less").confidence_interval.high
    assert limit == (s.y.max() if bounded else np.inf)


@each_method
def test_quantile_limits_invert_the_band_and_the_test(method):
    s = pyjps.draw_rss("lognormal", 40, 4, scheme="median", rng=1)
    band = pyjps.cdf(s, method=method).band()
    low, high = pyjps.quantile(s, 0.4, method=method).confidence_interval
    assert (low, high) == (
        band["value"][band["high"] > 0.4].min(),
        band["value"][band["low"] >= 0.4].min(),
    )
    for value, rejected in (
        (low - 1e-9, True),
        (low + 1e-9, False),
        (high - 1e-9, False),
        (high + 1e-9, True),
    ):
        assert (pyjps.quantile_test(s, value, 0.4, method=method).p_value < 0.05) == rejected


@pytest.mark.slow
@pytest.mark.parametrize(
    ("allocation", "ranking", "coverage"),
    [
        ([10] * 3, 1, 0.965),
        ([10] * 3, 0.7, 0.93),
        ([10] * 3, 0, 0.90),
        ([20, 7, 3], 1, 0.97),
        ([20, 7, 3], 0.7, 0.86),
        ([20, 7, 3], 0, 0.30),
    ],
)
def test_exact_limits_hold_only_under_perfect_ranking(allocation, ranking, coverage):
    row = pyjps.simulate(
        "normal",
        design="rss",
        allocation=allocation,
        ranking=ranking,
        target="cdf",
        at=0,
        methods="moment",
        coverage=True,
        replicates=4000,
        rng=1,
    ).iloc[0]
    # The reference figures are themselves simulated, from 1,000 samples or more.
    assert abs(row["coverage"] - coverage) < 3 * row["coverage_se"] * np.sqrt(1 + 4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("counts", "reach"), [([4, 1, 3], 0.393), ([70] * 3, 0.0791), ([100, 70, 40], 0.0811)]
)
def test_the_simultaneous_band(counts, reach):
    n = sum(counts)
    s = Sample(np.arange(n), np.repeat([1, 2, 3], counts), 3)
    F = pyjps.cdf(s, method="moment")
    row = F.band(n // 2, simultaneous=True).iloc[0]
    assert row["estimate"] - row["low"] == pytest.approx(reach, rel=0.01)
    assert reach < stats.kstwo.ppf(0.95, n)
    assert F.band(n // 2, simultaneous=True).iloc[0].equals(row)


@each_method
def test_the_assumption_is_always_stated_and_tested(method):
    good, poor = (
        pyjps.draw_rss("normal", 60, 4, scheme="extreme", ranking=r, rng=2) for r in (1, 0.3)
    )
    for use in (pyjps.mean, pyjps.cdf, pyjps.quantile):
        said = [use(s, method=method) for s in (good, poor)]
        assert all("assumes perfect ranking" in " ".join(result.notes) for result in said)
        assert ["rejects perfect ranking" in " ".join(r.warnings) for r in said] == [False, True]
    median = pyjps.draw_rss("normal", 20, 5, scheme="median", rng=1)
    assert "No unit has rank 1 or 5" in " ".join(pyjps.mean(median, method=method).warnings)


def test_nothing_that_rests_on_an_assumption_is_listed():
    assert set(pyjps.compare(J)["method"]).isdisjoint(["moment", "likelihood", "symmetric"])


@each_method
def test_the_standard_error_is_the_infinitesimal_jackknife(method):
    s = pyjps.draw_rss("gamma(3)", allocation=[150, 50, 100], rng=3)
    own, refitted = (
        pyjps.mean(s, method=method, standard_error=how) for how in ("auto", "jackknife")
    )
    assert own.standard_error == pytest.approx(refitted.standard_error, rel=0.03)


@pytest.mark.slow
@each_method
def test_a_shares_standard_error_is_its_true_one(method):
    drawing = {"population": "bernoulli(0.3)", "n": 200, "set_size": 4, "scheme": "extreme"}
    row = pyjps.simulate(**drawing, target="proportion", methods=method, rng=1).iloc[0]
    found = pyjps.proportion(pyjps.draw_rss(**drawing, rng=1), method=method)
    assert found.standard_error == pytest.approx(row["mse"] ** 0.5, rel=0.1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("population", "scheme", "least", "most"),
    [
        ("normal", "balanced", 0.925, 0.965),
        ("normal", "median", 0.95, 0.99),
        ("exponential", "extreme", 0.95, 0.995),
        ("exponential", "median", 0.86, 0.93),
        ("lognormal", "median", 0.79, 0.86),
    ],
)
def test_the_means_coverage_is_as_the_manual_says(population, scheme, least, most):
    table = pyjps.simulate(
        population, 30, 5, scheme=scheme, methods=list(STEPS), coverage=True, replicates=3000, rng=4
    )
    assert table["coverage"].between(least, most).all()


def test_what_they_refuse():
    with pytest.raises(NotApplicableError, match="whole ranks"):
        pyjps.cdf(Sample([1, 2, 3], [1, "1-2", 2], 2), method="moment")
    with pytest.raises(NotApplicableError, match="not monotone"):
        pyjps.expectation(J, np.sin, method="moment")
    both = pyjps.Stratified({"a": X, "b": X}, [1, 1])
    for use in (pyjps.cdf, pyjps.quantile):
        with pytest.raises(NotApplicableError, match="each part"):
            use(both, method="moment")


def test_frey_and_feeman():
    assert pyjps.mean(J, method="frey_feeman").estimate == near(4.243322)
    with pytest.raises(NotApplicableError, match="only for JPS"):
        pyjps.mean(X, method="frey_feeman")
    table = pyjps.simulate(
        "exponential", 10, 3, methods=["standard", "frey_feeman"], replicates=10**5, rng=1
    )
    assert abs(table["bias"]["frey_feeman"]) < 4 * table["bias_se"]["frey_feeman"]
    assert 0.88 < table["mse"]["frey_feeman"] / table["mse"]["standard"] < 0.97


def test_the_allocation_for_a_proportion():
    pilot = Sample([1] * 89 + [0] * 91, [1] * 180, 1)
    for source in (f"bernoulli({89 / 180})", pilot):
        found = pyjps.neyman_allocation(source, 45, set_size=3, whole=False)
        assert found == pytest.approx([12.63132, 19.37126, 12.99742], abs=1e-5)
        assert pyjps.neyman_allocation(source, 45, set_size=3).tolist() == [13, 19, 13]


@pytest.mark.slow
@each_method
@pytest.mark.parametrize("size", [30, 80, 200])
def test_an_extreme_rss_of_large_sets(method, size):
    s = pyjps.draw_rss("normal", size, size, scheme="extreme", rng=1)
    row = pyjps.cdf(s, method=method).band(0).iloc[0]
    assert row["estimate"] == near(0.5) and 0.01 < row["standard_error"] <= 0.5
    found = pyjps.mean(s, method=method)
    assert found.confidence_interval.low < 0 < found.confidence_interval.high
    assert "a run of ranks" in " ".join(found.warnings)


@pytest.mark.slow
@pytest.mark.parametrize("population", ["normal", "exponential"])
def test_the_means_interval_allows_for_a_gap_in_the_ranks(population):
    table = pyjps.simulate(
        population,
        30,
        10,
        scheme="extreme",
        methods=list(STEPS),
        coverage=True,
        replicates=500,
        rng=1,
    )
    assert (table["coverage"] > 0.93).all()
    assert (table["width"] < 4 * 3.92 * table["mse"] ** 0.5).all()


def test_a_quantile_beyond_the_sample(command, tmp_path):
    s = pyjps.draw_rss("exponential", 30, 5, scheme="median", rng=1)
    s.to_frame().to_csv(tmp_path / "s.csv", index=False)
    _, table, notes = command(
        "estimate", tmp_path / "s.csv", "--method", "moment", "--quantile", 0.95
    )
    assert "inf" in table and "barely reaches" in notes
    with pytest.raises(NotApplicableError, match="only exact limits"):
        pyjps.quantile(s, 0.9, method="moment", interval="t")
    assert pyjps.quantile_test(s, 1, ranking="perfect").method.startswith("moment")


@each_method
def test_a_finite_population_multiplies_the_variance_by_its_correction(method):
    finite = Sample(J.y, J.ranks, 3, sampling="without_replacement", population_size=40)
    plain, corrected = (pyjps.mean(s, method=method, interval="t") for s in (J, finite))
    assert corrected.standard_error**2 == pytest.approx(plain.standard_error**2 * (1 - 8 / 40))
