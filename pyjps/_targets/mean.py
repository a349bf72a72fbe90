"""The mean and the total."""

from typing import TYPE_CHECKING

import numpy as np

from .._arrays import Array
from .._designs.base import Design
from .._errors import InputError
from .._fits.base import Fit
from .._inference.intervals.inference import Inference, rescale
from .._inference.intervals.options import IntervalOptions
from .._messages import Remedy
from .._notes import Notes
from .base import Target

if TYPE_CHECKING:
    from .._sampling.draws import Sampler


class Mean(Target):
    name = "mean"
    takes_limits = has_kaplan_meier = True
    default_interval = (
        "used Student's t, and was lengthened toward any long tail "
        "(a method of pyjps, not peer reviewed)"
    )

    def estimate(self, fit: Fit, at: float) -> Array:
        return fit.mean()

    def infer(
        self, fit: Fit, at: float, options: IntervalOptions, rng: np.random.Generator
    ) -> Inference:
        return fit.infer_mean(options, rng)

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
        return rescale(fit.infer_mean(options, rng), size)

    def population_value(self, y: Array, at: float, design: Design) -> Array:
        return _known(design.population_size) * super().population_value(y, at, design)

    def truth(self, sampler: "Sampler", points: Array, rng: np.random.Generator) -> Array:
        return _known(sampler.design.population_size) * super().truth(sampler, points, rng)
