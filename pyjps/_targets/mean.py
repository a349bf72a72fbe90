"""The mean and the total."""

from typing import TYPE_CHECKING

import numpy as np

from .._arrays import Array
from .._designs.base import Design
from .._errors import InputError
from .._fits.base import Fit
from .._inference.diagnostics.sample_checks import FEW_UNITS
from .._inference.intervals.inference import Inference, rescale
from .._inference.intervals.options import IntervalOptions
from .._messages import Message, Remedy
from .._notes import Kind, Note, Notes
from .base import Target

if TYPE_CHECKING:
    from .._sampling.draws import Sampler

STOPPED_AT_ZERO = Note(
    Kind.METHOD,
    Message(
        "No value is negative, so the lower limit stops at zero.",
        remedies=[Remedy("If values can be negative", interval="t")],
    ),
)


def stopped_at_zero(
    inference: Inference, options: IntervalOptions, y: Array, members: int | None = None
) -> Inference:
    """Raise a negative lower limit to zero, if the values (B, n) show that none can be negative.

    They do if none is, and either one is zero or they are too many for that to be luck. With
    ``members``, only that many of the values are measurements, and the others are zeros.
    """
    if not options.is_automatic:
        return inference
    count = members or y.shape[1]
    is_non_negative = y.min(axis=1) >= 0
    if count < FEW_UNITS:
        is_non_negative &= np.count_nonzero(y, axis=1) < count
    least = np.where(is_non_negative & (inference.estimate >= 0), 0.0, -np.inf)
    notes = inference.notes
    if options.alternative != "less" and np.count_nonzero(inference.low < least):
        notes += (STOPPED_AT_ZERO,)
    return inference._replace(low=np.maximum(inference.low, least), least=least, notes=notes)


class Mean(Target):
    name = "mean"
    takes_limits = has_kaplan_meier = True
    default_interval = (
        "used Student's t, and was lengthened toward any long tail (after Johnson 1978, in a form "
        "of pyjps's own that is not peer reviewed)"
    )

    def estimate(self, fit: Fit, at: float) -> Array:
        return fit.mean()

    def infer(
        self, fit: Fit, at: float, options: IntervalOptions, rng: np.random.Generator
    ) -> Inference:
        return stopped_at_zero(fit.infer_mean(options, rng), options, fit.y, fit.members)

    def population_value(self, y: Array, at: float, design: Design) -> Array:
        return np.einsum("bi->b", y) / y.shape[1]

    def truth(self, sampler: "Sampler", points: Array, rng: np.random.Generator) -> Array:
        if not np.isfinite(sampler.population.mean):
            raise InputError("this population has no mean", remedies=[Remedy(target="quantile")])
        return np.array([sampler.population.mean])

    def check(self, fit: Fit) -> Notes:
        return fit.check_size() + fit.check_mean()


def _known(population_size: float | None) -> float:
    if population_size is None:
        raise InputError(
            "a total needs the size of the population",
            remedies=[
                Remedy(function="read_sample", population_size=...),
                Remedy(function="Sample", population_size=...),
            ],
        )
    return population_size


class Total(Mean):
    """N times the mean."""

    name = "total"
    is_total = True

    def estimate(self, fit: Fit, at: float) -> Array:
        return _known(fit.population_size) * fit.mean()

    def infer(
        self, fit: Fit, at: float, options: IntervalOptions, rng: np.random.Generator
    ) -> Inference:
        size = _known(fit.population_size)
        total = rescale(fit.infer_mean(options, rng), size)
        return stopped_at_zero(total, options, fit.y, fit.members)

    def population_value(self, y: Array, at: float, design: Design) -> Array:
        return _known(design.population_size) * super().population_value(y, at, design)

    def truth(self, sampler: "Sampler", points: Array, rng: np.random.Generator) -> Array:
        return _known(sampler.design.population_size) * super().truth(sampler, points, rng)
