"""The mean and the total."""

from typing import TYPE_CHECKING

import numpy as np

from .._arrays import Array
from .._data.scale import Scale
from .._data.units import Units
from .._designs.base import Design
from .._errors import InputError
from .._fits.simple import Fit
from .._inference.diagnostics import sample_checks
from .._inference.intervals.mean import Inference, IntervalOptions, mean_interval
from .._notes import Notes
from .base import Target

if TYPE_CHECKING:
    from .._sampling.draws import Sampler


class Mean(Target):
    def estimate(self, fit: Fit, at: float) -> Array:
        return fit.estimator.estimate(fit.units)

    def infer(
        self, fit: Fit, at: float, options: IntervalOptions, rng: np.random.Generator
    ) -> Inference:
        return mean_interval(fit.estimator, fit.units, options, rng)

    def of_values(self, y: Array, at: float, design: Design) -> Array:
        return np.einsum("bi->b", y) / y.shape[1]

    def truth(self, scheme: "Sampler", points: Array, rng: np.random.Generator) -> Array:
        if not np.isfinite(scheme.population.mean):
            raise InputError("this population has no mean; try target='quantile'")
        return np.array([scheme.population.mean])

    def cautions(self, units: Units) -> Notes:
        return (
            sample_checks.check_sample_size(units)
            + sample_checks.check_skewness(units)
            + sample_checks.check_end_ranks(units)
        )


def _size(design: Design) -> int:
    if design.population_size is None:
        raise InputError("a total needs the sample's population_size (--population-size)")
    return design.population_size


class Total(Mean):
    """N times the mean."""

    def scale(self, of_values: Scale, design: Design) -> Scale:
        return Scale(_size(design) * of_values.centre, _size(design) * of_values.spread)

    def of_values(self, y: Array, at: float, design: Design) -> Array:
        return _size(design) * super().of_values(y, at, design)

    def truth(self, scheme: "Sampler", points: Array, rng: np.random.Generator) -> Array:
        return _size(scheme.design) * super().truth(scheme, points, rng)
