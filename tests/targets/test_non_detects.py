"""Samples in which some values are known only to lie below, or above, a limit."""

import inspect
import re

import numpy as np
import pytest
from measure_targets import non_detects
from scipy import optimize, stats
from surveys import SURVEYS

import pyjps
from pyjps import Sample
from pyjps._estimators.censored_lognormal import filled_and_influence
from pyjps._estimators.kaplan_meier import mean_and_influence
from pyjps._options import parameters_of

each_design = pytest.mark.parametrize("design", SURVEYS)
LIMIT = 14.0
"""About 15% of the population lies below this."""


def with_values(sample, change):
    """The same design. ``change`` takes the measurements, and gives arguments of `Sample`."""
    if isinstance(sample, Sample):
        design = {k: getattr(sample, k) for k in ("design", "sampling", "population_size")}
        return Sample(ranks=sample.ranks, set_size=sample.set_size, **design, **change(sample.y))
    parts = {name: with_values(part, change) for name, part in sample.parts.items()}
    if isinstance(sample, pyjps.Stratified):
        return pyjps.Stratified(parts, sample.sizes)
    first = sample.first_stage
    return pyjps.TwoStage(
        parts,
        sample.sizes,
        ranks=first.ranks,
        set_size=first.set_size,
        design=first.design,
        sampling=first.sampling,
        clusters=sample.clusters,
    )


def censored(sample, limit=LIMIT):
    return with_values(sample, lambda y: {"y": np.maximum(y, limit), "below_limit": y < limit})


def filled(sample, share):
    return with_values(sample, lambda y: {"y": np.where(y < LIMIT, share * LIMIT, y)})


def drawn(design="jps"):
    return SURVEYS[design](np.random.default_rng(3))


@each_design
def test_cautious_limits_run_from_those_with_zeros_to_those_with_limits(design):
    sample = drawn(design)
    zero, full = (pyjps.mean(filled(sample, share), interval="conservative") for share in (0, 1))
    usual, result = (pyjps.mean(censored(sample), interval=i) for i in ("auto", "conservative"))
    assert zero.estimate < usual.estimate == result.estimate < full.estimate
    ends = np.array([one.confidence_interval for one in (zero, full, usual)])
    assert result.confidence_interval.low == pytest.approx(ends.min())
    assert ends.max() <= result.confidence_interval.high < ends.max() + 0.3 * usual.standard_error
    assert f"from {zero.estimate:.5g} to {full.estimate:.5g}" in " ".join(result.notes)
    lower = [pyjps.mean(s, alternative="greater") for s in (censored(sample), filled(sample, 0))]
    assert lower[0].confidence_interval == pytest.approx(lower[1].confidence_interval)


@pytest.mark.parametrize(
    ("y", "below", "design"),
    [
        (np.arange(1.0, 14), 7, {}),  # most are non-detects
        (np.arange(1.0, 7), 2, {}),  # few are measured
        (np.append(np.arange(1.0, 12), 0), 2, {}),  # no lognormal has a zero
        (np.arange(1.0, 13), 2, {"sampling": "without_replacement", "population_size": 12}),
    ],
)
def test_without_a_model_the_estimate_takes_half_the_limits(y, below, design):
    is_below, ranks = np.arange(len(y)) < below, np.ones(len(y))
    result = pyjps.mean(Sample(y, ranks, 1, below_limit=is_below, **design))
    assert result.estimate == pytest.approx(np.mean(y - is_below * y / 2))
    assert result.confidence_interval.low <= np.mean(y * ~is_below) + 1e-9
    assert result.confidence_interval.high >= y.mean() - 1e-9


def expected_by_scipy(y, is_below, weights):
    """Each non-detect's expected value, under the lognormal of greatest weighted likelihood."""

    def deviance(parameters):
        logs = stats.norm(parameters[0], np.exp(parameters[1]))
        return -weights @ np.where(is_below, logs.logcdf(np.log(y)), logs.logpdf(np.log(y)))

    mean, log_sd = optimize.minimize(deviance, [0, 0], jac="3-point", tol=1e-9).x
    fitted = stats.lognorm(np.exp(log_sd), scale=np.exp(mean))
    by_limit = {limit: fitted.expect(ub=limit, conditional=True) for limit in set(y[is_below])}
    return np.array([by_limit[limit] for limit in y[is_below]])


def test_the_lognormal_fit_and_its_influence_against_scipy():
    y, is_below, direction = several_limits()
    values, influence = filled_and_influence(y, is_below)
    assert values[is_below] == pytest.approx(expected_by_scipy(y, is_below, y**0), rel=1e-5)
    assert np.array_equal(values[~is_below], y[~is_below])
    up, down = (expected_by_scipy(y, is_below, 1 + h * direction).sum() for h in (0.01, -0.01))
    assert influence @ direction == pytest.approx((up - down) / 0.02, rel=1e-3)
    for unit in (1e-150, 1.0, 1e150):
        sample = Sample(unit * y, np.ones(len(y)), 1, below_limit=is_below)
        assert pyjps.mean(sample).estimate / unit == pytest.approx(values.mean())


@pytest.mark.slow
@pytest.mark.parametrize("name", ["normal", "gamma(2)", "lognormal(0, 0.5)"])
def test_the_bias_and_coverage_with_30_percent_of_non_detects(name):
    figures = non_detects(name, "jps", 30, 1, count=600, upper_limits=False)
    error = 100 * np.sqrt(0.05 * 0.95 / 600)
    assert abs(figures["bias"]) < 3
    assert 93 - 2 * error < figures["coverage"] < 97.5 + 2 * error


@pytest.mark.slow
def test_a_large_sample_from_another_shape_is_still_covered():
    figures = non_detects("uniform", "jps", 300, 1, count=100, upper_limits=False)
    assert figures["coverage"] > 95 - 3 * 2.2  # the standard error of 100 samples is 2.2


def test_many_non_detects_make_an_upper_limit_miss_no_more_often():
    figures = non_detects("gamma(2)", "jps", 30, 3, share=0.6, count=300)
    assert figures["bound misses"] <= figures["Kaplan-Meier misses"] < 5
    assert figures["Kaplan-Meier"] < figures["bound"]


@each_design
def test_a_quantile_or_share_above_every_limit_is_unaffected(design):
    sample = drawn(design)
    for method in ("standard", "auto"):
        ours, whole = (pyjps.quantile(s, 0.8, method=method) for s in (censored(sample), sample))
        assert ours.estimate == pyjps.cdf(sample, method=method).quantile(0.8)
        assert ours.confidence_interval == pytest.approx(whole.confidence_interval)
        assert ours.warnings == whole.warnings
    at = [LIMIT + 0.5, 18.0]
    ours, whole = (pyjps.cdf(s).band(at).to_numpy() for s in (censored(sample), sample))
    assert ours == pytest.approx(whole)


def test_a_quantile_below_a_limit_is_only_a_bound():
    result = pyjps.quantile(censored(drawn()), 0.1)
    assert (result.estimate, result.standard_error) == (LIMIT, None)
    assert result.confidence_interval.low == 0
    assert "only an upper bound" in result.warnings[-1]
    band, true = (pyjps.cdf(s).band([13.0]).iloc[0] for s in (censored(drawn()), drawn()))
    assert band["low"] <= true["low"] < true["high"] <= band["high"]


@pytest.mark.parametrize("interval", ["auto", "conservative"])
def test_a_test_agrees_with_its_interval(interval):
    sample, other = censored(drawn()), censored(drawn("rss"), 17)
    for end in pyjps.mean(sample, interval=interval).confidence_interval:
        assert pyjps.mean_test(sample, end, interval=interval).p_value == pytest.approx(0.05)
    for second in (other, censored(drawn("rss"))):
        for end in pyjps.difference(sample, second, interval=interval).confidence_interval:
            test = pyjps.difference(sample, second, value=end, interval=interval)
            assert test.p_value == pytest.approx(0.05)


def test_conservative_tests_reject_only_what_any_values_of_the_non_detects_would():
    sample, other, safe = drawn(), drawn("rss"), {"interval": "conservative"}
    assert pyjps.mean_test(censored(sample), sample.y.mean() - 0.8, **safe).p_value == 1
    ours = pyjps.difference(censored(sample), censored(other), **safe).confidence_interval
    for first, second in [(0, 1), (1, 0), (0.3, 0.9)]:
        one = pyjps.difference(filled(sample, first), filled(other, second)).confidence_interval
        assert ours.low <= one.low < one.high <= ours.high


def test_domains_and_ratios_are_bounded_too():
    sample = drawn()
    inside, other = np.arange(sample.n) % 2 == 0, 30 - sample.y
    for find in (
        lambda s, **interval: pyjps.mean(s, domain=inside, **interval),
        lambda s, **interval: pyjps.contrast(s, inside, True, False, **interval),
    ):
        ours, true = find(censored(sample), interval="conservative"), find(sample)
        assert ours.estimate == pytest.approx(true.estimate, abs=true.standard_error / 2)
        assert ours.confidence_interval.low <= true.confidence_interval.low
        assert ours.confidence_interval.high >= true.confidence_interval.high
    for find in (
        lambda s: pyjps.ratio(s, "y", other),
        lambda s: pyjps.ratio(s, other, "y"),
        lambda s: pyjps.expectation(s, np.sqrt),
    ):
        ours, true = find(censored(sample)), find(sample).confidence_interval
        assert ours.estimate == pytest.approx(find(filled(sample, 0.5)).estimate)
        assert ours.confidence_interval.low <= true.low < true.high <= ours.confidence_interval.high
        assert any("half its limit" in text for text in ours.warnings)
    assert pyjps.mean(censored(sample), of=other) == pyjps.mean(sample, of=other)
    with pytest.raises(pyjps.InputError, match="unbounded"):
        pyjps.expectation(censored(sample), np.log)


def test_values_above_a_limit_give_a_lower_limit_and_low_quantiles():
    sample = drawn()
    capped = with_values(sample, lambda y: {"y": np.minimum(y, 18), "above_limit": y > 18})
    with pytest.raises(
        pyjps.InputError, match=r"no mean has an upper bound.*alternative='greater'"
    ):
        pyjps.mean(capped)
    plain = with_values(sample, lambda y: {"y": np.minimum(y, 18)})
    ours, expected = (pyjps.mean(s, alternative="greater") for s in (capped, plain))
    assert ours.confidence_interval == expected.confidence_interval
    assert "only a lower bound" in ours.warnings[-1]
    assert pyjps.quantile(capped, 0.5).estimate == pyjps.cdf(sample).quantile(0.5)
    assert pyjps.quantile(capped, 0.95).confidence_interval.high == np.inf


ARGUMENTS = {
    "auc": lambda s: (s, s),
    "contrast": lambda s: (s, np.arange(s.n) % 2, 0, 1),
    "difference": lambda s: (s, drawn("rss")),
    "domains": lambda s: (s, np.arange(s.n) % 2),
    "expectation": lambda s: (s, np.sqrt),
    "mean_test": lambda s: (s, 15),
    "proportion_test": lambda s: (s, 0.5),
    "quantile": lambda s: (s, 0.2),
    "quantile_test": lambda s: (s, 12),
    "rank_sum_test": lambda s: (s, s),
    "ratio": lambda s: (s, "y", np.linspace(1, 2, s.n)),
    "ratio_mean": lambda s: (s, np.linspace(1, 2, s.n), 1.5),
    "regression_mean": lambda s: (s, np.linspace(1, 2, s.n), 1.5),
    "neyman_allocation": lambda s: (s, 30),
    "stratum_cdfs": lambda s: (s, 15),
    "stratum_cdf_variances": lambda s: (s, 15),
    "signed_rank_test": lambda s: (s, 15),
}
USE_NO_VALUES = {"replicate_weights"}
TESTED_ELSEWHERE = {"report", "top_up"}


def takes_a_sample(name):
    function = getattr(pyjps, name)
    if not inspect.isfunction(function) or name in USE_NO_VALUES | TESTED_ELSEWHERE:
        return False
    first = next(iter(parameters_of(function)), None)
    return first is not None and bool(re.search(r"\.Sample\b", str(first.annotation)))


@pytest.mark.parametrize("name", list(filter(takes_a_sample, pyjps.__all__)))
@pytest.mark.parametrize("design", ["jps", "rss"])
def test_no_function_treats_a_limit_as_a_measurement(name, design):
    sample = censored(drawn(design))
    options = {"plan": {"budget": 30}, "exact_variance": {"n": 30}}.get(name, {})
    try:
        result = getattr(pyjps, name)(*ARGUMENTS.get(name, lambda s: (s,))(sample), **options)
    except pyjps.InputError as refusal:
        said = str(refusal)
        if "detection limit" not in said:  # then it must refuse this design whatever its values
            with pytest.raises(pyjps.InputError):
                getattr(pyjps, name)(*ARGUMENTS.get(name, lambda s: (s,))(drawn(design)), **options)
    else:
        said = repr(result) + str(getattr(result, "attrs", ""))
        assert name.startswith("plot") or "detection limit" in " ".join(said.split())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"below_limit": [True]}, "each of the 4 units"),
        ({"below_limit": [1, 0, None, 0]}, "row 3: below_limit"),
        ({"below_limit": [1, 0, 0, 0]}, "row 1.*limit above zero"),
        ({"below_limit": [0, 1, 0, 0], "above_limit": [0, 1, 0, 0]}, "unit 2 is marked as both"),
    ],
)
def test_bad_flags_are_refused(arguments, cause):
    with pytest.raises(pyjps.InputError, match=cause):
        Sample([0, 2, 3, 4], [1, 2, 1, 2], 2, **arguments)


def several_limits(n=40):
    rng = np.random.default_rng(1)
    y, limits = np.round(rng.lognormal(size=n), 1), rng.choice([0.3, 0.8, 1.5], n)
    return np.maximum(y, limits), y < limits, rng.uniform(0.5, 2, n)


def test_the_kaplan_meier_influence_is_the_derivative_by_each_weight():
    y, is_below, weights = several_limits()
    influence = mean_and_influence(y, is_below, weights)[1]
    steps = 1e-6 * np.eye(len(y))
    up, down = (
        [mean_and_influence(y, is_below, weights + d)[0] for d in s] for s in (steps, -steps)
    )
    assert influence == pytest.approx(np.subtract(up, down) / 2e-6, abs=1e-7)


def test_the_kaplan_meier_limit_without_non_detects_is_the_calibrated_one():
    options = {"alternative": "less", "method": "calibrated"}
    ours = pyjps.mean(drawn(), interval="kaplan_meier", **options)
    assert ours.confidence_interval == pytest.approx(
        pyjps.mean(drawn(), **options).confidence_interval
    )
    with pytest.raises(pyjps.InputError, match="alternative='less'"):
        pyjps.mean(censored(drawn()), interval="kaplan_meier")


def test_the_kaplan_meier_mean_is_that_of_r_survival(r):
    y, is_below, _ = several_limits(400)
    ranks = 1 + np.arange(400) % 3 * (np.arange(400) < 300)
    restricted_mean = r("""function(y, seen, w) {
      fit <- survival::survfit(survival::Surv(100 - y, seen) ~ 1, weights = w)
      unname(summary(fit, rmean = 100 - min(y))$table[c("rmean", "se(rmean)")])
    }""")
    numbers = r["as.numeric"]
    for size, given in ((3, ranks), (1, np.ones(400))):
        sample = Sample(y, given, size, design="rss", below_limit=is_below)
        ours = pyjps.mean(sample, interval="kaplan_meier", alternative="less")
        columns = y, 1.0 * ~is_below, 400 * pyjps.replicate_weights(sample).weights
        mean, error = restricted_mean(*(numbers(column.tolist()) for column in columns))
        assert ours.estimate == pytest.approx(100 - mean, abs=1e-10)
    assert ours.standard_error == pytest.approx(error * np.sqrt(400 / 399), rel=1e-6)
