"""A share of the population: of ones among 0/1 values, or of values at or below a threshold."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _checks as check
from .._arrays import Array
from .._data.units import Units
from .._designs.base import Design
from .._errors import InputError, NotApplicableError
from .._fits import method_table
from .._fits.simple import Fit
from .._inference.diagnostics import sample_checks
from .._inference.intervals import exact, proportions
from .._inference.intervals.mean import Inference, IntervalOptions, mean_interval
from .._notes import Kind, Note, Notes
from .base import Target
from .mean import Mean

if TYPE_CHECKING:
    from .._sampling.draws import Sampler


def _exactly(fit: Fit, p: Array, options: IntervalOptions) -> Inference:
    """Of the share of ones, estimated as p."""
    if options.standard_error != "auto":
        raise NotApplicableError("exact limits go with the default standard error")
    first = exact.first_ranker(fit.units)
    low, high = exact.cdf_limits(first.y.sum(axis=1), first.counts[:, ::-1], options.tail)
    size = fit.effective_size_at(np.full(first.batch, 0.5))
    return Inference(p, proportions.standard_error(p, size, low, high), low, high, first.df)


class Proportion(Mean):
    is_rescaled = False
    has_exact_limits = True
    ends = (0.0, 1.0)

    def bind(self, method: str, options: Mapping[str, Any], units: Units) -> Fit:
        if method_table.METHODS[method].mirrors_ranks:
            raise NotApplicableError("values of 0 and 1 are not symmetric, unless half are ones")
        return super().bind(method, options, units)

    def estimate(self, fit: Fit, at: float) -> Array:
        return fit.estimator.proportion(fit.units)

    def infer(
        self, fit: Fit, at: float, options: IntervalOptions, rng: np.random.Generator
    ) -> Inference:
        """The interval stays inside [0, 1]."""
        estimator, units, p = fit.estimator.for_indicator(), fit.units, self.estimate(fit, at)
        if fit.is_exact(options.interval):
            return _exactly(fit, p, options)
        if options.standard_error == options.interval == "auto":
            variance = proportions.default_variance(estimator, units, p)
            found = Inference(p, np.sqrt(variance.value), p, p, units.df, variance.notes)
        else:
            named = replace(options, interval="t") if options.interval == "auto" else options
            found = mean_interval(estimator, units, named, rng, binary=True)
        size, notes = proportions.equivalent_size(p, found.standard_error**2, units), found.notes
        low, high = proportions.wilson(p, size, options)
        flat = (np.ptp(units.y, axis=1) == 0) | (found.standard_error == 0)
        if options.interval != "auto":
            low = np.where(flat, low, np.clip(found.low, 0, 1))
            high = np.where(flat, high, np.clip(found.high, 0, 1))
        if flat.any():
            text = (
                "The estimate is 0 or 1, so the sample shows no spread. The interval is Wilson's, "
                "with no gain from the ranks, and the standard error is taken at its centre."
            )
            notes += (Note(Kind.METHOD, text),)
        centre = (low + high) / 2
        error = np.where(flat, np.sqrt(centre * (1 - centre) / size), found.standard_error)
        return Inference(p, error, low, high, found.df, notes, size=size)

    def truth(self, scheme: "Sampler", points: Array, rng: np.random.Generator) -> Array:
        if not scheme.population.is_binary:
            raise InputError("target='proportion' needs a population of zeros and ones")
        return super().truth(scheme, points, rng)

    def require(self, units: Units, interval: bool) -> None:
        sample_checks.require_binary(units)
        if interval:
            sample_checks.require_two_units(units)

    def cautions(self, units: Units) -> Notes:
        return sample_checks.check_sample_size(units)


class Distribution(Target):
    point = "at"
    is_number = is_rescaled = False
    needs_cdf = has_exact_limits = True
    ends = (0.0, 1.0)

    def points(self, given: Any, scheme: "Sampler | None" = None) -> Array:
        if given is None and scheme is not None:
            given = scheme.population.quantile([0.25, 0.5, 0.75])
        return np.array([check.real(t, "at") for t in check.as_list(given)])

    def estimate(self, fit: Fit, at: float) -> Array:
        y, cdf = fit.estimator.cdf_steps(fit.units)
        below = (y <= at).sum(axis=1)
        return np.where(below > 0, cdf[np.arange(len(y)), below - 1], 0)

    def infer(
        self, fit: Fit, at: float, options: IntervalOptions, rng: np.random.Generator
    ) -> Inference:
        p = self.estimate(fit, at)
        if fit.is_exact(options.interval):
            found = _exactly(fit._replace(units=fit.units.above(at)), 1 - p, options)
            return found._replace(estimate=p, low=1 - found.high, high=1 - found.low)
        if not options.interval == options.standard_error == "auto":
            raise NotApplicableError("the CDF has only the default and exact intervals")
        size = proportions.effective_size_at(fit.estimator, fit.units, np.full(fit.units.batch, at))
        low, high = proportions.wilson(p, size, options)
        return Inference(p, np.sqrt(p * (1 - p) / size), low, high, fit.units.df)

    def of_values(self, y: Array, at: float, design: Design) -> Array:
        return (y <= at).mean(axis=1)

    def truth(self, scheme: "Sampler", points: Array, rng: np.random.Generator) -> Array:
        return scheme.population.cdf(points)
