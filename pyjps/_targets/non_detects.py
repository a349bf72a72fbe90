"""Estimates, intervals and tests of a sample with non-detects.

The mean's default interval trusts a lognormal model of them, if the fit has one. Anything else is
worked out with the non-detects at zero and at their limits, and the results are combined.
``docs/methods-tables.md`` has the evidence.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from .._arrays import Array, dot
from .._errors import NoSpreadError, NotApplicableError
from .._estimators.kaplan_meier import mean_and_influence
from .._fits.base import Bounds, Fit
from .._fits.fitting import fit_sample
from .._inference.intervals.inference import Inference, with_errors_changed
from .._inference.intervals.options import IntervalOptions
from .._messages import Remedy
from .._notes import Kind, Note, Notes
from .._results import ConfidenceInterval, HypothesisTest
from .._samples.composite import AnySample, with_values
from .._samples.domains import everything
from .._samples.limits import count_in_words
from .base import Target
from .mean import Mean

MODEL_ERROR = 1 / 3
"""The model's own error is taken as this share of the distance from its mean to the upper bound."""


def _opening(censoring: Array) -> str:
    return count_in_words(censoring).replace("of", "Of", 1) + "."


def _greatest(values: Array, bounds: Bounds, target: Target) -> Array:
    """A result that rests on a value above its limit has no upper bound."""
    is_unknown = values > bounds.ceiling if target.needs_cdf else bounds.ceiling < np.inf
    return np.where(is_unknown, np.inf, values)


def require_bounded_mean(bounds: Bounds | None, alternative: str = "two-sided") -> None:
    if bounds and bounds.ceiling < np.inf and alternative != "greater":
        raise NotApplicableError(
            f"{count_in_words(bounds.censoring)}, so no mean has an upper bound",
            remedies=[
                Remedy("For a lower limit of one sample's mean", "mean", alternative="greater"),
                Remedy("For a quantile below the limit", "quantile", p=...),
            ],
        )


def range_notes(
    censoring: Array, what: str, least: float, greatest: float, *, is_modelled: bool = False
) -> Notes:
    """For an estimate that puts the non-detects between zero and their limits."""
    if greatest == np.inf:
        text = (
            f"{_opening(censoring)} The estimate is only a lower bound, with values above a limit "
            "put at that limit"
            f"{', and non-detects at half of theirs' * bool(censoring.max() > 0)}."
        )
        return (Note(Kind.ASSUMPTION, text),)
    if is_modelled:
        text = (
            f"{_opening(censoring)} The estimate and the default two-sided interval assume that "
            "these follow a lognormal distribution fitted to the sample. Other limits allow for "
            "any value from zero to the detection limit."
        )
    else:
        text = (
            f"{_opening(censoring)} The estimate puts each non-detect at half its limit. An "
            "interval allows for any value from zero to the limit."
        )
    span = f"From zero to the limits, the {what} runs from {least:.5g} to {greatest:.5g}."
    return Note(Kind.ASSUMPTION, text), Note(Kind.METHOD, span)


def notes_on_estimate(target: Target, fit: Fit, at: float) -> Notes:
    """What the estimate can be, given what the censored values can be."""
    assert fit.bounds is not None
    bounds, reported = fit.bounds, float(target.estimate(fit, at)[0])
    ends = [float(target.estimate(extreme, at)[0]) for extreme in bounds[:2]]
    least, greatest = min(ends), float(_greatest(np.array(max(ends)), bounds, target))
    if least == greatest:
        text = f"{_opening(bounds.censoring)} That does not affect this estimate."
        return (Note(Kind.METHOD, text),)
    if not target.needs_cdf:
        return range_notes(
            bounds.censoring, target.name, least, greatest, is_modelled=bounds.is_modelled
        )
    kind = "an upper bound" if reported >= greatest else "a lower bound"
    kind = kind if reported >= greatest or reported <= least else "one of its possible values"
    reach = f"between {least:.5g} and {greatest:.5g}" if greatest < np.inf else f"above {least:.5g}"
    text = (
        f"{_opening(bounds.censoring)} The {target.label(at)} is therefore not known, and this is "
        f"only {kind}: the sample's own lies {reach}."
    )
    return (Note(Kind.ASSUMPTION, text),)


def notes_on_distribution(fit: Fit) -> Notes:
    if fit.bounds is None or fit.sample is None:
        return ()
    censoring, y = fit.bounds.censoring, fit.sample.y
    sentences = [_opening(censoring)]
    if (censoring > 0).any():
        limit = y[censoring > 0].max()
        sentences.append(
            f"Below {limit:.5g}, a share is only a lower bound, and a quantile an upper."
        )
    if (censoring < 0).any():
        limit = y[censoring < 0].min()
        sentences.append(
            f"From {limit:.5g} on, a share is only an upper bound, and a quantile a lower."
        )
    sentences.append("The band allows for that. Elsewhere the function is unaffected.")
    return (Note(Kind.ASSUMPTION, " ".join(sentences)),)


def _extremes(fit: Fit, options: IntervalOptions) -> tuple[Fit, ...]:
    """The fits with the non-detects at either end, unless this interval has no need of them."""
    trusts_model = options.interval == "auto" and not options.is_cautious
    if fit.bounds is None or (fit.bounds.is_modelled and trusts_model):
        return ()
    return fit.bounds.least, fit.bounds.greatest


def bounding_interval(
    target: Target, fit: Fit, at: float, options: IntervalOptions, infer: Callable[[Fit], Inference]
) -> Inference:
    """From the lowest limit to the highest that ``infer`` gives, for the fit and its extremes."""
    assert fit.bounds is not None
    bounds, notes = fit.bounds, notes_on_estimate(target, fit, at)
    if (bounds.censoring == 1).all():
        raise NoSpreadError(
            "every value is a non-detect, which gives no standard error",
            remedies=[Remedy("For the share below the detection limit", "cdf")],
        )
    if len({bool(np.ptp(one.y)) for one in (fit, *bounds[:2])}) > 1 and not target.needs_cdf:
        raise NoSpreadError(
            "depending on where the non-detects lie, every value could be the same, which gives "
            "no standard error",
            remedies=[Remedy("For the share below a threshold", "cdf")],
        )
    reported, *extremes = map(infer, (fit, *_extremes(fit, options)))
    if bounds.is_modelled and options.is_automatic:
        # The model is never quite right, and a larger sample does not shrink that error.
        misfit = MODEL_ERROR * (target.estimate(bounds.greatest, at) - reported.estimate)
        reported = with_errors_changed(reported, lambda error: np.hypot(error, misfit), options)
    low = np.min([one.low for one in (reported, *extremes)], axis=0)
    high = np.max([one.high for one in (reported, *extremes)], axis=0)
    if bounds.least.y.min() >= 0:
        low, reported = np.maximum(low, 0), reported._replace(least=0.0)
    if target.needs_cdf and notes[0].warns:  # a bound has no standard error
        reported = reported._replace(standard_error=np.full(1, np.nan), notes=(), formulas=())
    high = _greatest(high, bounds, target)
    return reported._replace(low=low, high=high, notes=notes + reported.notes)


def widest(intervals: Iterable[ConfidenceInterval | None]) -> ConfidenceInterval | None:
    lows, highs = zip(*(interval or (np.nan, np.nan) for interval in intervals), strict=True)
    return None if np.isnan(lows[0]) else ConfidenceInterval(min(lows), max(highs))


def bounding_test(
    test: Callable[..., HypothesisTest], fits: Sequence[Fit], options: IntervalOptions
) -> HypothesisTest:
    """It rejects only what would be rejected with the non-detects at each of their extremes."""
    reported = test(*fits)
    if not any(_extremes(fit, options) for fit in fits):
        return reported
    corners = product(*(_extremes(fit, options) or (fit,) for fit in fits))
    each = [reported, *(test(*corner) for corner in corners)]
    weakest = max(each, key=lambda result: result.p_value)
    p_value, statistic = weakest.p_value, weakest.statistic
    statistics = [result.statistic for result in each]
    if reported.alternative == "two-sided" and min(statistics) < 0 < max(statistics):
        p_value, statistic = 1.0, 0.0
    interval = reported.confidence_interval  # one sample's is already the bounding one
    if len(fits) > 1:
        interval = widest(result.confidence_interval for result in each)
    text = "The p-value is the largest that any values of the non-detects would give."
    return replace(
        reported,
        p_value=p_value,
        statistic=statistic,
        confidence_interval=interval,
        notes=(*reported.notes, text),
    )


def kaplan_meier_fit(
    target: Target, sample: AnySample, method: str, options: Mapping[str, object]
) -> Fit:
    """A fit whose mean is the Kaplan-Meier one, and whose values are its linear form."""
    censoring, at_limits = sample._censoring, everything(with_values(sample, sample.y))
    if (censoring < 0).any() or (censoring == 1).all():
        raise NotApplicableError(
            f"{count_in_words(censoring)}. The Kaplan-Meier limit needs some measured values, and "
            "none above a limit"
        )
    weights = fit_sample(at_limits, Mean(), method, options).weights[0]
    estimate, influence = mean_and_influence(sample.y, censoring == 1, weights)
    values = estimate + influence - dot(weights, influence)
    fit = fit_sample(with_values(at_limits, values), target, method, options)
    fit.sample = sample
    text = (
        f"{_opening(censoring)} The Kaplan-Meier estimate puts those below the smallest measured "
        "value at their limits, so it errs upward. It assumes that a unit's limit says nothing of "
        "its value."
    )
    fit.notes += (Note(Kind.ASSUMPTION, text),) if censoring.any() else ()
    return fit
