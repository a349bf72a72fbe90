"""Samples in which some values are known only to lie below, or above, a limit."""

import inspect
import re

import numpy as np
import pytest
from surveys import SURVEYS

import pyjps
from pyjps import Sample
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
def test_the_interval_runs_from_that_with_zeros_to_that_with_limits(design):
    sample = drawn(design)
    zero, half, full = (pyjps.mean(filled(sample, share)) for share in (0, 0.5, 1))
    result = pyjps.mean(censored(sample))
    assert result.estimate == pytest.approx(half.estimate)
    assert result.confidence_interval == pytest.approx(
        (zero.confidence_interval.low, max(e.confidence_interval.high for e in (half, full)))
    )
    assert "half its limit" in " ".join(result.warnings)
    assert f"from {zero.estimate:.5g} to {full.estimate:.5g}" in " ".join(result.notes)


@each_design
def test_a_quantile_or_share_above_every_limit_is_unaffected(design):
    sample = drawn(design)
    for method in ("standard", "auto"):
        ours, whole = (pyjps.quantile(s, 0.8, method=method) for s in (censored(sample), sample))
        assert ours.estimate == whole.estimate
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


def test_tests_reject_only_what_any_values_of_the_non_detects_would():
    sample, other = drawn(), drawn("rss")
    interval = pyjps.mean(censored(sample)).confidence_interval
    for end in interval:
        assert pyjps.mean_test(censored(sample), end).p_value == pytest.approx(0.05, abs=1e-6)
    assert pyjps.mean_test(censored(sample), np.mean(interval)).p_value == 1
    ours = pyjps.difference(censored(sample), censored(other)).confidence_interval
    for first, second in [(0, 1), (1, 0), (0.3, 0.9)]:
        one = pyjps.difference(filled(sample, first), filled(other, second)).confidence_interval
        assert ours.low <= one.low < one.high <= ours.high


def test_domains_and_ratios_are_bounded_too():
    sample = drawn()
    inside, other = np.arange(sample.n) % 2 == 0, 30 - sample.y
    for find in (
        lambda s: pyjps.mean(s, domain=inside),
        lambda s: pyjps.ratio(s, "y", other),
        lambda s: pyjps.ratio(s, other, "y"),
        lambda s: pyjps.contrast(s, inside, True, False),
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
    assert pyjps.quantile(capped, 0.5).estimate == pyjps.quantile(sample, 0.5).estimate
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
