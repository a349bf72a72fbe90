"""Tests of a mean, of a quantile, and of the difference between two groups."""

from dataclasses import replace
from typing import Literal, Unpack

import numpy as np
from scipy.special import ndtr

from .. import _checks as check
from .._arrays import divide
from .._data.scale import Scale
from .._data.units import Units
from .._designs.base import Need
from .._errors import NotApplicableError
from .._estimators.base import LinearEstimator
from .._estimators.restricted import order_statistic_cdfs
from .._fits.method_table import Method, MethodOptions
from .._inference.diagnostics.sample_checks import check_sample_size, require_spread
from .._inference.hypotheses import p_values
from .._inference.intervals import empirical_likelihood, exact
from .._inference.intervals.mean import Alternative, Inference, IntervalOptions
from .._notes import Kind, Note, note_texts, prefixed
from .._results import HypothesisTest
from .._samples.composite import simple_samples
from .._samples.sample import Sample, units_of
from .._targets.quantile import quantile_p_value
from .analyses import AnySample, analysis_of
from .fitting import Analysis, limits


def _test_of(
    found: Inference,
    hypothesis: str,
    null: float,
    method: str,
    interval_options: IntervalOptions,
    p_value: float | None = None,
) -> HypothesisTest:
    if p_value is None:
        p_value = float(p_values.mean_p_value(found, null, interval_options.alternative)[0])
    gap, notes = found.estimate - null, found.notes
    if (
        found.one_sided_errors
        and found.one_sided_errors[int(gap[0] < 0)][0] > 1.001 * found.standard_error[0]
    ):
        text = (
            "The p-value has the interval's allowances, so it is larger than the statistic's own."
        )
        notes += (Note(Kind.METHOD, text),)
    return HypothesisTest(
        hypothesis=hypothesis,
        statistic=float(
            divide(gap, found.standard_error, np.where(gap == 0, 0, np.copysign(np.inf, gap)))[0]
        ),
        p_value=p_value,
        alternative=interval_options.alternative,
        method=method,
        estimate=float(found.estimate[0]),
        standard_error=float(found.standard_error[0]),
        confidence_interval=limits(found, Scale(), interval_options),
        confidence_level=interval_options.confidence_level,
        **note_texts(notes),
    )


def mean_test(
    sample: AnySample,
    value: float,
    *,
    alternative: Alternative = "two-sided",
    method: Method = "auto",
    confidence_level: float = 0.95,
    interval: Literal["auto", "t", "empirical_likelihood"] = "auto",
    **options: Unpack[MethodOptions],
) -> HypothesisTest:
    """Test that the population mean is ``value``.

    It rejects exactly the values outside the interval of `mean` with the same ``interval`` and
    ``alternative``. "less" is the alternative that the mean is below ``value``. The
    statistic is t, or for ``"empirical_likelihood"`` its chi-squared.

    >>> fat = [8.3, 14.7, 18.7, 19.2, 20.4, 21.8, 29.0, 31.6, 32.9, 33.6]
    >>> mean_test(Sample(fat, [2, 1, 3, 4, 4, 2, 3, 4, 4, 3], set_size=4), 10).p_value < 0.01
    True
    """
    null = check.real(value, "value")
    check.choice(interval, "interval", ("auto", "t", "empirical_likelihood"))
    interval_options = IntervalOptions.checked(interval, confidence_level, alternative=alternative)
    analysis, hypothesis = analysis_of("mean", sample, method, options), f"the mean is {null:.10g}"
    found = analysis.in_own_units(interval_options)
    if interval != "empirical_likelihood":
        return _test_of(found, hypothesis, null, method, interval_options)
    z = empirical_likelihood.signed_root(
        analysis.fit.units.ranker(0), (null - analysis.scale.centre) / analysis.scale.spread
    )
    p_value = float(p_values.from_tails(ndtr(z), ndtr(-z), alternative))
    return replace(
        _test_of(found, hypothesis, null, method, interval_options, p_value), statistic=z**2
    )


def _exact_p_value(ones: Units, share: float, alternative: Alternative) -> float:
    first = exact.first_ranker(ones)
    tails = exact.tails(first.y.sum(axis=1), first.counts[:, ::-1], share)
    return float(p_values.from_tails(*tails, alternative)[0])


def proportion_test(
    sample: AnySample,
    value: float,
    *,
    alternative: Alternative = "two-sided",
    method: Method = "auto",
    confidence_level: float = 0.95,
    interval: Literal["auto", "exact"] = "auto",
    **options: Unpack[MethodOptions],
) -> HypothesisTest:
    """Test that the share of ones is ``value``, by inverting the interval of `proportion`.

    >>> round(proportion_test(Sample([0] * 12, [1, 2, 3] * 4, set_size=3), 0.3).p_value, 3)
    0.023
    """
    null = check.fraction(value, "value")
    check.choice(interval, "interval", ("auto", "exact"))
    interval_options = IntervalOptions.checked(interval, confidence_level, alternative=alternative)
    analysis = analysis_of("proportion", sample, method, options)
    found = analysis.infer(interval_options)
    if found.size is None:
        p_value = _exact_p_value(analysis.fit.units, null, alternative)
    else:
        p_value = p_values.proportion_p_value(found.estimate[0], found.size[0], null, alternative)
    return _test_of(
        found, f"the proportion is {null:.10g}", null, method, interval_options, p_value
    )


def is_binary(sample: AnySample) -> bool:
    return all(np.isin(units_of(part).y, (0, 1)).all() for part in simple_samples(sample).values())


def difference(
    first: AnySample,
    second: AnySample,
    *,
    value: float = 0.0,
    alternative: Alternative = "two-sided",
    method: Method = "auto",
    confidence_level: float = 0.95,
    interval: Literal["auto", "t"] = "auto",
    **options: Unpack[MethodOptions],
) -> HypothesisTest:
    """The first group's mean less the second's, with its interval and test against ``value``.

    It is Welch's, with each group's allowance for a long tail added on the side where it counts;
    ``interval="t"`` leaves that out. For values of 0 and 1 it is otherwise Newcombe's.
    The samples must be independent, and each ranked within its own population. Their designs
    and set sizes may differ.

    >>> a = Sample([5, 7, 6, 9, 8, 10], [1, 1, 1, 2, 2, 2], set_size=2, design="rss")
    >>> b = Sample([1, 3, 2, 5, 4, 6], [1, 1, 1, 2, 2, 2], set_size=2, design="rss")
    >>> round(difference(a, b).estimate, 6)
    4.0
    """
    null = check.real(value, "value")
    interval_options = IntervalOptions.checked(
        check.choice(interval, "interval", ("auto", "t")), confidence_level, alternative=alternative
    )
    pair, p_value = (first, second), None
    if interval == "auto" and all(map(is_binary, pair)):
        a, b = (analysis_of("proportion", s, method, options).infer(interval_options) for s in pair)
        if a.size is None or b.size is None:
            raise NotApplicableError(f"method {method!r} gives no difference of two proportions")
        found = p_values.difference_of_proportions(a, b, interval_options)
        p_value = p_values.proportions_p_value(a, b, null, alternative)
    else:
        a, b = (
            analysis_of("mean", s, method, options).in_own_units(interval_options) for s in pair
        )
        found = p_values.difference(a, b, interval_options)
    notes = prefixed("First group", a.notes) + prefixed("Second group", b.notes)
    hypothesis = f"the difference of the means is {null:.10g}"
    return _test_of(
        found._replace(notes=notes), hypothesis, null, method, interval_options, p_value
    )


def quantile_test(
    sample: Sample,
    value: float,
    p: float = 0.5,
    *,
    ranking: Literal["unknown", "perfect", "random"] = "unknown",
    alternative: Alternative = "two-sided",
    method: Method | None = None,
    **options: Unpack[MethodOptions],
) -> HypothesisTest:
    """Test that the p-th quantile of a continuous population is ``value`` (Ozturk 2017, section 3).

    The statistic is the estimate of P(Y > value), less 1 - p; equation (6) prints p, which is
    right only for the median. Given the ranks it is a weighted sum of binomials, whose
    distribution is exact if ``ranking`` is known to be perfect or random. Otherwise the test is
    a large-sample one. ``method`` is ``reduced`` for JPS and ``standard`` for RSS by default.

    >>> quantile_test(Sample([1, 2, 4, 5], [1, 1, 2, 2], set_size=2), 0, ranking="random").p_value
    0.125
    """
    null, p = check.real(value, "value"), check.fraction(p, "p")
    check.choice(ranking, "ranking", ("unknown", "perfect", "random"))
    check.choice(alternative, "alternative", Alternative)
    if method is None and ranking == "perfect" and units_of(sample).lacks(Need.EVERY_RANK):
        method = "moment"
    method = method or ("standard" if units_of(sample).lacks(Need.RANDOM_RANKS) else "reduced")
    estimator, units, notes = Analysis.of("quantile", sample, method, options).fit
    above = estimator.proportion(units.above(null))
    if estimator.assumes_perfect_ranking and ranking != "random":
        p_value, ranking = _exact_p_value(units.above(null), 1 - p, alternative), "perfect"
    elif ranking == "unknown":
        require_spread(units)
        p_value = float(quantile_p_value(estimator, units, above, p, alternative)[0])
        notes += check_sample_size(units)
    elif (
        isinstance(estimator, LinearEstimator)
        and units.is_single_ranking
        and not estimator.by_ranker
    ):
        if ranking == "perfect":
            units.require_ordinary_ranking("the exact test")
        below = (
            order_statistic_cdfs(p, units.set_size)
            if ranking == "perfect"
            else np.full(units.set_size, p)
        )
        weights = estimator.weights(units.counts)[0]
        p_value = p_values.exact_p_value(
            weights, units.counts[0], 1 - below, float(above[0]), alternative
        )
        if units.design.sampling != "independent":
            text = "The test treats the units as independent, which is conservative here."
            notes += (Note(Kind.METHOD, text),)
    else:
        raise NotApplicableError(
            "the exact test needs one ranker with no ties, and method 'reduced', 'standard' or "
            "'srs'; ranking='unknown' applies"
        )
    if (units.y == null).any():
        text = f"Some values equal {null:.10g}; the test assumes a continuous population."
        notes += (Note(Kind.ASSUMPTION, text),)
    kind = "large-sample" if ranking == "unknown" else f"exact under {ranking} ranking"
    return HypothesisTest(
        f"the {p:g} quantile is {null:.10g}",
        float(above[0] - (1 - p)),
        p_value,
        alternative,
        f"{method}, {kind}",
        float(estimator.quantile(units, p)[0]),
        **note_texts(notes),
    )
