"""The ratio and regression estimators that Ozturk (2017, section 7) compares with."""

from dataclasses import dataclass

import numpy as np

from .._arrays import Array, divide
from .._data.units import Units
from .base import Estimator


@dataclass(frozen=True)
class Ratio(Estimator):
    """The ratio of the sample totals, times the auxiliary's population mean."""

    auxiliary_mean: float

    def totals(self, units: Units) -> tuple[Array, ...]:
        return (*units.totals(2), units.total(units.auxiliary))

    def combine(self, *totals: Array) -> Array:
        return totals[1].sum(axis=-1) / totals[2].sum(axis=-1) * self.auxiliary_mean


@dataclass(frozen=True)
class Regression(Estimator):
    """The sample mean plus the slope times (population mean - sample mean) of the auxiliary."""

    auxiliary_mean: float

    def totals(self, units: Units) -> tuple[Array, ...]:
        assert units.auxiliary is not None
        x = units.auxiliary - self.auxiliary_mean
        return (*units.totals(2), *(units.total(column) for column in (x, x * x, x * units.y)))

    def combine(self, *totals: Array) -> Array:
        n, y, x, xx, xy = (t.sum(axis=-1) for t in totals)
        spread = xx - x * x / n
        slope = divide(xy - x * y / n, np.where(spread > 1e-12 * xx, spread, 0))
        return (y - slope * x) / n
