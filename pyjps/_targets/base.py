"""What every target must answer."""

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .._arrays import Array
from .._data.scale import Scale
from .._data.units import Units
from .._designs.base import Design
from .._errors import NotApplicableError
from .._fits import method_table
from .._fits.simple import Fit
from .._inference.diagnostics import sample_checks
from .._inference.intervals.mean import Inference, IntervalOptions
from .._notes import Notes

if TYPE_CHECKING:
    from .._sampling.draws import Sampler


class Target:
    """A feature of a population: how any method estimates it, and what its true value is.

    Each array has a value for every sample of a batch. ``at`` is one of ``points``.
    """

    point: str | None = None
    """The argument that says where it is estimated, if there is one."""
    is_number = True
    is_realised = True
    """Whether, under the superpopulation model, it belongs to the finite population drawn."""
    needs_cdf = False
    has_exact_limits = False
    """Whether perfect ranking gives it limits that hold for any population."""
    is_rescaled = True
    """Whether it is estimated from centred and scaled values, and then put back by ``scale``."""
    ends = (-np.inf, np.inf)
    """The range of its values, to which a one-sided interval runs."""
    arguments: tuple[str, ...] = tuple(vars(IntervalOptions()))
    default_methods: tuple[str, ...] = ("auto", "standard", "isotonic")

    def estimate(self, fit: Fit, at: float) -> Array:
        raise NotImplementedError

    def infer(
        self, fit: Fit, at: float, options: IntervalOptions, rng: np.random.Generator
    ) -> Inference:
        """The estimate with its standard error and interval."""
        raise NotApplicableError("coverage needs a target that has an interval")

    def of_values(self, y: Array, at: float, design: Design) -> Array:
        """Its value in whole populations (B, N)."""
        raise NotImplementedError

    def unranked_estimate(self, y: Array, at: float, design: Design) -> Array:
        """Its usual estimate from unranked samples (B, n)."""
        return self.of_values(y, at, design)

    def truth(self, scheme: "Sampler", points: Array, rng: np.random.Generator) -> Array:
        """Its value at each point, in the population that a scheme draws from."""
        raise NotImplementedError

    def points(self, given: Any, scheme: "Sampler | None" = None) -> Array:
        """The checked values of the argument ``point``."""
        return np.zeros(1)

    def label(self, name: str, at: float) -> str:
        return name

    def scale(self, of_values: Scale, design: Design) -> Scale:
        return of_values

    def known_methods(self) -> Collection[str]:
        return method_table.METHODS

    def applicable(self, units: Units) -> list[str]:
        """The methods that `compare` shows."""
        return [
            name
            for name, entry in method_table.METHODS.items()
            if entry.is_listed
            and not method_table.obstacle(name, units, self.needs_cdf)
            and (units.rankers > 1 or not entry.combines_rankers)
        ]

    def bind(self, method: str, options: Mapping[str, Any], units: Units) -> Fit:
        return method_table.resolve(method, options, units, self.needs_cdf)

    def require(self, units: Units, interval: bool) -> None:
        """Refuse one sample that cannot give the estimate, or its interval."""
        if interval:
            sample_checks.require_spread(units)

    def notes(self, units: Units) -> Notes:
        return sample_checks.check_empty_ranks(units)

    def cautions(self, units: Units) -> Notes:
        """Why one sample's interval should not be trusted."""
        return sample_checks.check_sample_size(units)
