"""Ozturk and Kravchuk's estimators for several rankers.

Their ``agreement`` estimator is the standard one on pooled ranks. ``min_variance`` needs the
jackknife, so it is with the inference.
"""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from .._arrays import Array, divide, dot
from .._notes import Kind, Note, Notes
from .base import Estimator, LinearEstimator
from .design import Design
from .standard import Standard, standard_weights
from .unbiased import unbiased_variance
from .units import Units

JackknifeFactor = Literal["usual", "ozturk_kravchuk"]


@dataclass(frozen=True)
class Agreement(Standard):
    """Equation (10), with each stratum's sum divided by its total weight."""

    jackknife: JackknifeFactor = "usual"


@dataclass(frozen=True)
class EqualWeight(LinearEstimator):
    """The average of each ranker's standard mean."""

    jackknife: JackknifeFactor = "usual"
    by_ranker = True

    def combine(self, *totals: Array) -> Array:
        return dot(standard_weights(totals[0]), totals[1]).mean(axis=-1)

    def unit_weights(self, units: Units) -> Array:
        each = (Standard().unit_weights(units.ranker(k)) for k in range(units.rankers))
        return sum(each, np.zeros(units.y.shape)) / units.rankers


@dataclass(frozen=True)
class PrecisionWeight(Estimator):
    """Each ranker's standard mean, weighted by the inverse of its estimated variance."""

    design: Design
    jackknife: JackknifeFactor = "usual"
    moments = 3
    by_ranker = True

    @classmethod
    def for_sample(cls, units: Units, **options: Any) -> Estimator:
        return cls(units.design, **options)

    def _precisions(self, counts: Array, sums: Array, squares: Array) -> Array:
        variances = unbiased_variance(counts, sums, squares, self.design)
        return divide(1.0, np.nan_to_num(variances))

    def combine(self, *totals: Array) -> Array:
        precisions = self._precisions(*totals)
        weights = np.where((precisions > 0).all(axis=-1, keepdims=True), precisions, 1.0)
        return dot(weights, dot(standard_weights(totals[0]), totals[1])) / weights.sum(axis=-1)

    def notes(self, units: Units) -> Notes:
        if (self._precisions(*self.totals(units)) > 0).all():
            return ()
        text = "A ranker's variance is zero or cannot be estimated, so all have equal weight."
        return (Note(Kind.METHOD, text),)
