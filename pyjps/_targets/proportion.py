"""The share of ones among values of 0 and 1."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from .._arrays import Array
from .._data.units import Units
from .._errors import InputError, NotApplicableError
from .._fits import method_table
from .._fits.base import Fit
from .._fits.simple import SimpleFit
from .._inference.diagnostics import sample_checks
from .._inference.intervals.inference import Inference
from .._inference.intervals.options import IntervalOptions
from .._messages import Argument
from .._notes import Notes
from .mean import Mean

if TYPE_CHECKING:
    from .._sampling.draws import Sampler


class Proportion(Mean):
    name = "proportion"
    default_interval = "came from the score method (Wilson 1927), at the effective sample size"
    has_exact_limits = True
    takes_limits = has_kaplan_meier = False
    ends = (0.0, 1.0)

    def bind(self, method: str, options: Mapping[str, object], units: Units) -> SimpleFit:
        if method_table.METHODS[method].mirrors_ranks:
            raise NotApplicableError("values of 0 and 1 are not symmetric, unless half are ones")
        return super().bind(method, options, units)

    def estimate(self, fit: Fit, at: float) -> Array:
        return fit.proportion()

    def infer(
        self, fit: Fit, at: float, options: IntervalOptions, rng: np.random.Generator
    ) -> Inference:
        return fit.infer_proportion(options, rng)

    def truth(self, sampler: "Sampler", points: Array, rng: np.random.Generator) -> Array:
        if not sampler.population.is_binary:
            raise InputError(
                Argument("target", "proportion"), " needs a population of zeros and ones"
            )
        return super().truth(sampler, points, rng)

    def require_values(self, units: Units) -> None:
        sample_checks.require_binary(units)

    def require_spread(self, fit: Fit) -> None:
        """Wilson's interval needs none."""

    def check(self, fit: Fit) -> Notes:
        return fit.check_size()
