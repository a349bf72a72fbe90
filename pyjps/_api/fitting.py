"""The steps that every public estimate shares."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._arrays import Array
from .._errors import InputError, NotApplicableError
from .._estimators.base import Estimator
from .._estimators.units import Units
from .._inference import methods
from .._inference.intervals import Inference, Request, skewness
from .._results import ConfidenceInterval, Estimate

FEW_UNITS = 10
_ALONE = "interval=None (--interval none) gives the estimate alone"


@dataclass(frozen=True)
class Scale:
    """y = centre + spread * z. Working on z keeps offsets of 1e9 and values of 1e200 harmless."""

    centre: float = 0.0
    spread: float = 1.0

    @classmethod
    def of(cls, y: Array) -> "Scale":
        some = np.sort(y.ravel()[:: max(1, y.size // 1000)])
        centre = float(some[len(some) // 2])
        reach = max(float(y.max()) - centre, centre - float(y.min()))
        if reach > 1e300:
            raise InputError("the values span more than 1e300; rescale them")
        return cls(centre, float(np.ldexp(1.0, np.frexp(reach)[1])))

    @property
    def squared(self) -> float:
        """What a variance of z is multiplied by."""
        if not 1e-150 < self.spread < 1e150:
            raise InputError("the variance of these values is beyond floating point; rescale them")
        return self.spread**2

    def apply(self, units: Units) -> Units:
        z = units.y - self.centre
        z /= self.spread
        return units.with_y(z)

    def restore(self, z: Array) -> float:
        return self.centre + self.spread * float(z[0])


def require_two_units(units: Units) -> None:
    if units.n < 2:
        raise NotApplicableError(f"one unit gives no standard error or interval; {_ALONE}")


def require_spread(units: Units) -> None:
    """Refuse a standard error that the data cannot give."""
    require_two_units(units)
    if np.ptp(units.y) == 0:
        raise NotApplicableError(
            f"all {units.n} values are the same (constant {units.y[0, 0]:g}), so they give no "
            f"standard error; {_ALONE}, and a proportion gets an interval even so"
        )


def design_notes(units: Units) -> list[str]:
    notes = []
    empty = np.flatnonzero(units.counts[0] == 0) + 1
    if len(empty) == units.set_size - 1 > 0 and units.n > 1:
        notes.append("Every unit has the same rank, so the sample may miss much of the population.")
    elif len(empty):
        listed = ", ".join(map(str, empty[:12])) + (", ..." if len(empty) > 12 else "")
        notes.append(f"Empty strata: no unit has rank {listed}.")
    return notes


def caution(units: Units, skew: bool = True) -> list[str]:
    """Say when the sample is too small or too skewed for its interval to be trusted."""
    notes = []
    if units.n < FEW_UNITS:
        notes.append(
            f"With only {units.n} units, the sample is too small to trust the interval fully."
        )
    # Cochran's rule asks for n > 25 skewness^2; below 1, skewness is mostly noise.
    if skew and abs(value := float(skewness(units)[0])) > 1 and units.n < 25 * value**2:
        notes.append(
            f"The values are skewed (skewness {value:.1f}), and {units.n} units may miss the long "
            "tail: the interval may cover less often than it says."
        )
    return notes


@dataclass
class Fit:
    """A method bound to a sample."""

    method: str
    estimator: Estimator
    units: Units
    scale: Scale
    notes: list[str]

    @classmethod
    def of(
        cls,
        units: Units,
        method: str,
        options: Mapping[str, Any],
        *,
        rescale: bool = True,
        cdf: bool = False,
    ) -> "Fit":
        checked = methods.checked_options(options, [method], units.set_size)
        scale = Scale.of(units.y)
        notes: list[str] = []
        estimator, seen = methods.resolve(method, checked, scale.apply(units), notes, cdf)
        notes += design_notes(seen) + estimator.notes(seen)
        if not rescale:
            scale, seen = Scale(), replace(seen, y=units.y)
        return cls(method, estimator, seen, scale, notes)

    def result(self, quantity: str, request: Request, found: Inference | Array) -> Estimate:
        """The estimate on the user's scale. ``found`` is a bare array if no interval was wanted."""
        error = bounds = interval = None
        if isinstance(found, Inference):
            error, interval = float(found.standard_error[0]) * self.scale.spread, request.interval
            bounds = ConfidenceInterval(
                self.scale.restore(found.low), self.scale.restore(found.high)
            )
            if not np.isfinite(bounds).all():
                self.notes.append("The sample is too small to bound this on one side, or on both.")
            found = found.estimate
        return Estimate(
            self.scale.restore(found),
            error,
            bounds,
            self.method,
            quantity,
            request.confidence_level,
            interval,
            self.units.n,
            tuple(dict.fromkeys(self.notes)),
        )
