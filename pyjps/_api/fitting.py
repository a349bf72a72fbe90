"""The steps that every public estimate shares."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from .. import _checks as check
from .._arrays import Array
from .._data.scale import Scale
from .._fits import method_table
from .._fits.simple import Fit
from .._inference.diagnostics import sample_checks
from .._inference.diagnostics.rank_checks import perfect_ranking_notes
from .._inference.intervals.mean import Inference, IntervalOptions
from .._notes import note_texts
from .._results import ConfidenceInterval, Estimate
from .._samples.sample import units_of
from .._targets import TARGETS
from .._targets.base import Target


def limits(
    found: Inference,
    scale: Scale,
    interval_options: IntervalOptions,
    ends: tuple[float, float] = Target.ends,
) -> ConfidenceInterval:
    return ConfidenceInterval(
        *map(scale.restore, interval_options.opened(found.low, found.high, ends))
    )


@dataclass(frozen=True)
class Analysis:
    """A user's sample, a method and a target. ``scale`` is that of the values in ``fit``."""

    quantity: str
    method: str
    sample: Any
    fit: Any
    scale: Scale

    @classmethod
    def of(cls, quantity: str, sample: Any, method: str, options: Mapping[str, Any]) -> "Analysis":
        target, units = TARGETS[quantity], units_of(sample)
        check.choice(method, "method", target.known_methods())
        checked = method_table.checked_options(options, [method], units.set_size)
        scale, scaled = sample._scaled()
        estimator, seen, notes = target.bind(method, checked, scaled)
        doubts = sample._warnings + sample_checks.check_ranks(units)
        notes = doubts + notes + target.notes(seen) + estimator.notes(seen)
        if estimator.assumes_perfect_ranking:
            notes += perfect_ranking_notes(units)
        if not target.is_rescaled:
            seen, scale = replace(seen, y=units.y), Scale()
        return cls(quantity, method, sample, Fit(estimator, seen, notes), scale)

    @classmethod
    def applicable(cls, quantity: str, sample: Any) -> list[str]:
        units_of(sample).require_every_rank()
        return TARGETS[quantity].applicable(units_of(sample))

    @property
    def result_scale(self) -> Scale:
        """What puts `estimate` and `infer` in the user's units."""
        return TARGETS[self.quantity].scale(self.scale, self.fit.units.design)

    def estimate(self, at: float = 0.0) -> Array:
        TARGETS[self.quantity].require(units_of(self.sample), interval=False)
        return TARGETS[self.quantity].estimate(self.fit, at)

    def infer(
        self, interval_options: IntervalOptions, rng: check.Seed = 0, at: float = 0.0
    ) -> Inference:
        """With every note."""
        target = TARGETS[self.quantity]
        target.require(units_of(self.sample), interval=True)
        found = target.infer(self.fit, at, interval_options, interval_options.generator(rng))
        notes = self.fit.notes + found.notes
        if interval_options.interval == "exact":
            notes += perfect_ranking_notes(units_of(self.sample))
        elif self.fit.estimator.assumes_perfect_ranking and not target.has_exact_limits:
            notes += sample_checks.check_unsampled_ranks(self.fit.units)
        if not target.has_exact_limits or not self.fit.is_exact(interval_options.interval):
            notes += target.cautions(self.fit.units)
        return found._replace(notes=notes)

    def in_own_units(self, interval_options: IntervalOptions) -> Inference:
        """`infer`, with the scale put back."""
        found, scale = self.infer(interval_options), self.result_scale
        estimate, low, high = (
            scale.centre + scale.spread * x for x in (found.estimate, found.low, found.high)
        )
        one_sided_errors = found.one_sided_errors and (
            scale.spread * found.one_sided_errors[0],
            scale.spread * found.one_sided_errors[1],
        )
        error = scale.spread * found.standard_error
        return Inference(estimate, error, low, high, found.df, found.notes, one_sided_errors)

    def result(
        self, interval_options: IntervalOptions, rng: check.Seed = 0, at: float = 0.0
    ) -> Estimate:
        target, scale, generator = (
            TARGETS[self.quantity],
            self.result_scale,
            interval_options.generator(rng),
        )
        if interval_options.interval is None:
            value, notes, error, bounds = self.estimate(at), self.fit.notes, None, None
        else:
            found = self.infer(interval_options, generator, at)
            value, notes = found.estimate, found.notes
            error = float(found.standard_error[0]) * scale.spread
            bounds = limits(found, scale, interval_options, target.ends)
            notes += interval_options.check_bounded(*bounds)
        return Estimate(
            estimate=scale.restore(value),
            standard_error=error,
            confidence_interval=bounds,
            method=self.method,
            quantity=target.label(self.quantity, at),
            confidence_level=interval_options.confidence_level,
            interval=interval_options.interval,
            n=self.sample.n,
            alternative=interval_options.alternative,
            **note_texts(notes),
        )
