"""From a target and a fit to the result that a user gets, with every note."""

import math

from .. import _checks as check
from .._errors import NoSpreadError, NotApplicableError
from .._fits.base import Fit
from .._inference.diagnostics.rank_checks import perfect_ranking_notes
from .._inference.intervals.inference import Inference
from .._inference.intervals.options import USUAL_INTERVAL, WITHOUT_INTERVAL, IntervalOptions
from .._notes import Notes, note_texts
from .._results import ConfidenceInterval, Estimate
from .._samples.sample import Sample
from . import non_detects
from .base import Target
from .far_values import far_value_notes


def _notes_on_fit(target: Target, fit: Fit) -> Notes:
    """What depends only on the values' order is not moved by a far one."""
    if target.needs_cdf or fit.sample is None:
        return fit.notes
    return fit.notes + far_value_notes(fit.sample)


def infer(
    target: Target, fit: Fit, options: IntervalOptions, rng: check.Seed = 0, at: float = 0.0
) -> Inference:
    """The estimate from one sample, with its interval and every note."""
    fit.require_replication()

    def of_fit(one: Fit) -> Inference:
        target.require_spread(one)
        return target.infer(one, at, options, options.generator(rng))

    if fit.bounds is None:
        inference = of_fit(fit)
    else:
        if not target.needs_cdf:
            non_detects.require_bounded_mean(fit.bounds, options.alternative)
        inference = non_detects.bounding_interval(target, fit, at, options, of_fit)
    notes = _notes_on_fit(target, fit) + inference.notes
    if options.interval == "exact" and isinstance(fit.sample, Sample):
        notes += perfect_ranking_notes(fit.sample)
    if not target.has_exact_limits or fit.exact_ranks(options.interval) is None:
        notes += target.check(fit)
    return inference._replace(notes=notes)


def limits(
    inference: Inference, options: IntervalOptions, ends: tuple[float, float] = Target.ends
) -> ConfidenceInterval:
    low, high = options.opened(inference.low, inference.high, ends)
    return ConfidenceInterval(float(low[0]), float(high[0]))


def estimate(
    target: Target,
    fit: Fit,
    method: str,
    options: IntervalOptions,
    rng: check.Seed,
    at: float = 0.0,
) -> Estimate:
    """``method`` is the name that the user knows the fit's method by."""
    generator = options.generator(rng)
    if options.interval == "kaplan_meier" and not (target.has_kaplan_meier and fit.sample):
        raise NotApplicableError(
            "the Kaplan-Meier limit is for a mean or a total", remedies=[USUAL_INTERVAL]
        )
    if options.interval is None:
        value, error, bounds, formula = target.estimate(fit, at), None, None, None
        notes = _notes_on_fit(target, fit)
        notes += non_detects.notes_on_estimate(target, fit, at) if fit.bounds else ()
    else:
        try:
            inference = infer(target, fit, options, generator, at)
        except NoSpreadError as refusal:
            raise NoSpreadError(refusal.message, remedies=[WITHOUT_INTERVAL]) from None
        value, error = inference.estimate, float(inference.standard_error[0])
        error = None if math.isnan(error) else error
        bounds, formula = limits(inference, options, target.ends), ", ".join(inference.formulas)
        notes = inference.notes
        if fit.bounds is None or fit.bounds.ceiling == math.inf:
            notes += options.check_bounded(*bounds)
    return Estimate(
        estimate=float(value[0]),
        standard_error=error,
        confidence_interval=bounds,
        method=fit.method or method,
        quantity=target.label(at),
        confidence_level=options.confidence_level,
        interval=options.interval,
        n=fit.members or fit.y.shape[1],
        alternative=options.alternative,
        variance_formula=formula or None,
        **note_texts(notes),
    )
