"""Centring and scaling values before they are squared."""

import math
from dataclasses import dataclass

import numpy as np

from .._arrays import Array
from .._errors import InputError
from .units import Units


@dataclass(frozen=True)
class Scale:
    """y = centre + spread * z. Working on z keeps offsets of 1e9 and values of 1e200 harmless."""

    centre: float = 0.0
    spread: float = 1.0

    @classmethod
    def of(cls, y: Array) -> "Scale":
        some = np.sort(y.ravel()[:: max(1, y.size // 1000)])
        centre = float(some[len(some) // 2])
        low, high = (some[0], some[-1]) if len(some) == y.size else (y.min(), y.max())
        reach = max(float(high) - centre, centre - float(low))
        if reach > 1e300:
            raise InputError("the values span more than 1e300; rescale them")
        return cls(centre, math.ldexp(1.0, math.frexp(reach)[1]))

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
