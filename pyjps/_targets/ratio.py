"""The ratio of two means, in the whole population or in a domain."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from .._arrays import Array
from .._errors import InputError, NoSpreadError
from .._fits.base import Fit
from .._fits.domain import DomainFit
from .._fits.fitting import fit_sample
from .._inference.intervals.inference import Inference, rescale
from .._inference.intervals.options import IntervalOptions
from .._inference.intervals.skewness_correction import share_for_size
from .._notes import Kind, Note, Notes
from .._results import Estimate
from .._samples.composite import AnySample, with_values
from .._samples.limits import possible_values, refuse_censored
from .base import Target
from .estimation import estimate
from .far_values import far_value_notes
from .mean import stopped_at_zero
from .non_detects import range_notes, widest

UNSTABLE = 0.25
"""A denominator whose standard error is above this share of its mean gets a warning."""


class Ratio(Target):
    """The fit holds the numerator. It needs a second column, so is not in the table of targets."""

    name = "ratio"
    needs_domain_fit = True
    default_interval = (
        "used Student's t, and was lengthened toward any long tail of the residuals "
        "(a method of pyjps, not peer reviewed)"
    )

    def __init__(self, denominator: Array) -> None:
        self._denominator = denominator[None]

    def _scaled(self, fit: Fit) -> tuple[Array, Array, float]:
        """Both columns in units of their largest values, and what their ratio is multiplied by."""
        sizes = [float(np.abs(column).max()) or 1.0 for column in (fit.y, self._denominator)]
        top, bottom = fit.y / sizes[0], self._denominator / sizes[1]
        if abs(fit.means([bottom])[0, 0]) < 1e-12:
            raise InputError("the denominator's mean is estimated as zero, so there is no ratio")
        return top, bottom, sizes[0] / sizes[1]

    def estimate(self, fit: Fit, at: float) -> Array:
        top, bottom, unit = self._scaled(fit)
        return unit * np.divide(*fit.means([top, bottom]))

    def require_spread(self, fit: Fit) -> None:
        top, bottom, _ = self._scaled(fit)
        if np.abs(top - np.divide(*fit.means([top, bottom])) * bottom).max() < 1e-12:
            raise NoSpreadError("every unit has the same ratio, which gives no standard error")

    def infer(
        self, fit: Fit, at: float, options: IntervalOptions, rng: np.random.Generator
    ) -> Inference:
        assert isinstance(fit, DomainFit)
        top, bottom, unit = self._scaled(fit)
        means = fit.means([top, bottom])
        ratio = means[0] / means[1]
        with np.errstate(divide="ignore", invalid="ignore"):
            error = np.sqrt(fit.jackknife(np.divide, [top, bottom]).value)
        if not error[0] < 1e9:
            raise NoSpreadError(
                "the denominator rests on one unit or cluster, which gives no standard error"
            )
        # A long tail of the denominator skews the residuals one way and 1/mean the other, so only
        # the numerator's share of the variance counts toward the correction.
        of_top, of_bottom = top.var(), (ratio * bottom).var()
        tail_share = of_top / (of_top + of_bottom) * share_for_size(fit.independent_size())
        residuals = (top - ratio * bottom) / means[1]
        inference = fit.linear_interval(ratio, error, residuals, options, tail_share)
        relative = float(np.sqrt(fit.variance_of_mean(bottom)[0]) / abs(means[1, 0]))
        text = (
            f"The denominator's mean has a standard error of {relative:.0%} of itself, so the "
            "ratio is unstable, and its interval may cover less often than it says."
        )
        notes = (Note(Kind.COVERAGE, text),) if relative > UNSTABLE else ()
        inference = rescale(inference._replace(notes=notes), unit)
        return stopped_at_zero(inference, options, top) if bottom.min() >= 0 else inference


def ratio_of_samples(
    numerator: AnySample,
    denominator: AnySample,
    method: str,
    options: Mapping[str, object],
    interval: IntervalOptions,
) -> Estimate:
    """The two are the same units with different values, and either may have non-detects."""

    def of_values(top: Array, bottom: Array, notes: Notes = ()) -> Estimate:
        target = Ratio(bottom)
        fit = fit_sample(with_values(numerator, top), target, method, options)
        fit.sample = numerator
        fit.notes += denominator._warnings + far_value_notes(denominator) + notes
        return estimate(target, fit, method, interval, None)

    censoring = np.where(numerator._censoring, numerator._censoring, denominator._censoring)
    refuse_censored(np.minimum(censoring, 0), "a ratio")
    if not censoring.any():
        return of_values(numerator.y, denominator.y)
    top, bottom = (possible_values(s.y, s._censoring, False) for s in (numerator, denominator))
    extremes = [of_values(top.least, bottom.greatest), of_values(top.greatest, bottom.least)]
    notes = range_notes(censoring, "ratio", *sorted(one.estimate for one in extremes))
    result = of_values(top.reported, bottom.reported, notes)
    limits = widest(one.confidence_interval for one in (result, *extremes))
    return replace(result, confidence_interval=limits)
