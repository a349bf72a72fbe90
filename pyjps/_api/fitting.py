"""The steps that every public estimate shares."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .. import _checks as check
from .._errors import InputError
from .._estimators.scale import Scale
from .._inference import cautions, methods
from .._inference.intervals import Inference, Request
from .._inference.methods import Fit
from .._notes import Kind, Note, worded
from .._results import ConfidenceInterval, Estimate
from .._sample import Sample, units_of
from .._targets import TARGETS
from .._targets.base import Target


def limits(
    found: Inference, scale: Scale, request: Request, ends: tuple[float, float] = Target.ends
) -> ConfidenceInterval:
    return ConfidenceInterval(*map(scale.restore, request.opened(found.low, found.high, ends)))


@dataclass(frozen=True)
class Analysis:
    """A user's sample, a method and a target. ``scale`` is that of the values in ``fit``."""

    quantity: str
    method: str
    sample: Sample
    fit: Fit
    scale: Scale

    @classmethod
    def of(
        cls, quantity: str, sample: Sample, method: str, options: Mapping[str, Any]
    ) -> "Analysis":
        target, units = TARGETS[quantity], units_of(sample)
        check.choice(method, "method", target.known_methods())
        checked = methods.checked_options(options, [method], units.set_size)
        scale = Scale.of(units.y)
        estimator, seen, notes = target.bind(method, checked, scale.apply(units))
        doubts = sample._warnings + cautions.of_ranks(units)
        notes = doubts + notes + target.notes(seen) + estimator.notes(seen)
        if not target.is_rescaled:
            seen, scale = replace(seen, y=units.y), Scale()
        return cls(quantity, method, sample, Fit(estimator, seen, notes), scale)

    def infer(self, request: Request, rng: check.Seed = 0, at: float = 0.0) -> Inference:
        """On the scale of ``fit``, with every note."""
        target = TARGETS[self.quantity]
        target.require(units_of(self.sample), interval=True)
        found = target.infer(self.fit, at, request, check.generator(rng))
        return found._replace(notes=self.fit.notes + found.notes + target.cautions(self.fit.units))

    def result(self, request: Request, rng: check.Seed = 0, at: float = 0.0) -> Estimate:
        target, units = TARGETS[self.quantity], self.fit.units
        scale, generator = target.scale(self.scale, units.design), check.generator(rng)
        if request.interval is None:
            target.require(units_of(self.sample), interval=False)
            value, notes, error, bounds = target.estimate(self.fit, at), self.fit.notes, None, None
        else:
            found = self.infer(request, generator, at)
            value, notes = found.estimate, found.notes
            error = float(found.standard_error[0]) * scale.spread
            bounds = limits(found, scale, request, target.ends)
            asked = {"two-sided": bounds[:], "less": bounds[1:], "greater": bounds[:1]}
            if not np.isfinite(asked[request.alternative]).all():
                text = "The sample is too small to bound this on one side, or on both."
                notes += (Note(Kind.METHOD, text),)
        return Estimate(
            estimate=scale.restore(value),
            standard_error=error,
            confidence_interval=bounds,
            method=self.method,
            quantity=target.label(self.quantity, at),
            confidence_level=request.confidence_level,
            interval=request.interval,
            n=units.n,
            alternative=request.alternative,
            **worded(notes),
        )


def estimate(
    quantity: str,
    sample: Sample,
    *,
    method: str = "auto",
    p: Any = None,
    rng: check.Seed = None,
    **arguments: Any,
) -> Estimate:
    """Any target by any method. ``arguments`` are those of a `Request`, and the method's own."""
    target = TARGETS[quantity]
    asked = {name: arguments.pop(name) for name in list(arguments) if name in vars(Request())}
    if p is not None and target.point != "p":
        raise InputError("p is the level of a quantile; pass quantity='quantile' with it")
    if extra := asked.keys() - set(target.arguments):
        raise InputError(f"the {quantity} does not take {check.listing(extra)}")
    request, points = Request.checked(**asked), target.points(p)
    if len(points) != 1:
        raise InputError(f"p must be one number, not {p!r}")
    return Analysis.of(quantity, sample, method, arguments).result(request, rng, float(points[0]))
