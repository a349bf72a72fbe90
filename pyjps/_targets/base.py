"""What every target must answer."""

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING

import numpy as np

from .._arrays import Array
from .._data.units import Units
from .._designs.base import Design
from .._errors import NotApplicableError
from .._fits import method_table
from .._fits.base import Fit
from .._fits.census import CensusFit
from .._fits.simple import SimpleFit
from .._inference.diagnostics import sample_checks
from .._inference.intervals.inference import Inference
from .._inference.intervals.options import IntervalOptions
from .._notes import Notes
from .._types import Numbers

if TYPE_CHECKING:
    from .._sampling.draws import Sampler


class Target:
    """A feature of a population: how any `Fit` estimates it, and what its true value is.

    Each array has a value for every sample of a batch. ``at`` is one of ``points``.
    """

    name: str
    point: str | None = None
    """The argument that says where it is estimated, if there is one."""
    is_number = True
    is_total = False
    is_realised = True
    """Whether, under the superpopulation model, it belongs to the finite population drawn."""
    needs_cdf = False
    needs_domain_fit = False
    """Whether it is written against a `DomainFit`, even for the whole population."""
    takes_limits = False
    """Whether it is monotone in each value, so that non-detects put bounds on it."""
    has_kaplan_meier = False
    has_exact_limits = False
    """Whether perfect ranking gives it limits that hold for any population."""
    ends = (-np.inf, np.inf)
    """The range of its values, to which a one-sided interval runs."""
    arguments: tuple[str, ...] = tuple(vars(IntervalOptions()))
    default_methods: tuple[str, ...] = ("auto", "standard", "isotonic")
    domain_method = "calibrated"
    """What ``"auto"`` stands for in a domain, or for another column."""
    default_interval = "used Student's t"
    """For a report. It completes the sentence "The confidence interval ..."."""

    def estimate(self, fit: Fit, at: float) -> Array:
        raise NotImplementedError

    def infer(
        self, fit: Fit, at: float, options: IntervalOptions, rng: np.random.Generator
    ) -> Inference:
        """The estimate with its standard error and interval."""
        raise NotApplicableError("coverage needs a target that has an interval")

    def population_value(self, y: Array, at: float, design: Design) -> Array:
        """Its value in whole populations (B, N)."""
        raise NotImplementedError

    def unranked_estimate(self, y: Array, at: float, design: Design) -> Array:
        """Its usual estimate from unranked samples (B, n)."""
        return self.population_value(y, at, design)

    def truth(self, sampler: "Sampler", points: Array, rng: np.random.Generator) -> Array:
        """Its value at each point, in the population that a sampler draws from."""
        raise NotImplementedError

    def points(self, given: Numbers | None, sampler: "Sampler | None" = None) -> Array:
        """The checked values of the argument ``point``."""
        return np.zeros(1)

    def label(self, at: float) -> str:
        return self.name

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

    def bind(self, method: str, options: Mapping[str, object], units: Units) -> SimpleFit:
        """The fit of one ranked sample, from which that of any design is made."""
        return method_table.resolve(method, options, units, self.needs_cdf)

    def require_values(self, units: Units) -> None:
        """Refuse one ranked sample whose values cannot give the estimate."""

    def require_spread(self, fit: Fit) -> None:
        """Refuse a sample whose values cannot give the interval."""
        if not isinstance(fit, CensusFit):
            sample_checks.require_spread(fit.y)

    def check(self, fit: Fit) -> Notes:
        """Warnings that one sample's interval should not be trusted."""
        return fit.check_size()
