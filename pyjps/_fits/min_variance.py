"""Ozturk and Kravchuk's ``min_variance``: whichever of four estimates looks most precise."""

from dataclasses import dataclass

import numpy as np

from .._arrays import Array
from .._data.units import Units
from .._designs.rank_variances import Variance
from .._estimators.base import Estimator
from .._estimators.several_rankers import Agreement, EqualWeight, JackknifeFactor, PrecisionWeight
from .._estimators.standard import Standard
from .._inference.variance import mean_variance
from .._notes import Kind, Note, Notes

CANDIDATES = ("equal_weight", "precision_weight", "agreement", "standard, first ranker")


@dataclass(frozen=True)
class MinVariance(Estimator):
    description = (
        "the combination of rankers with the least estimated variance (Ozturk and Kravchuk 2021)"
    )
    jackknife: JackknifeFactor = "usual"
    has_jackknife = False

    def candidates(self, units: Units) -> tuple[Array, Array]:
        """The estimates and variances of ``CANDIDATES``: two arrays (4, B)."""
        return units.memo(self, lambda: self._candidates(units))

    def _candidates(self, units: Units) -> tuple[Array, Array]:
        pairs = [
            (EqualWeight(self.jackknife), units),
            (PrecisionWeight(units.design, self.jackknife), units),
            (Agreement(self.jackknife), units),
            (Standard(), units.ranker(0)),
        ]
        spreads = [
            mean_variance.replace_zero_variance(mean_variance.default_variance(e, u), u)
            for e, u in pairs
        ]
        return np.array([e.estimate(u) for e, u in pairs]), np.array([s.value for s in spreads])

    def _chosen(self, units: Units) -> Array:
        """The first of any that are equal, so that rounding does not decide."""
        spreads = self.candidates(units)[1]
        return (spreads <= spreads.min(axis=0) * (1 + 1e-9)).argmax(axis=0)

    def estimate(self, units: Units) -> Array:
        return self.candidates(units)[0][self._chosen(units), np.arange(units.batch)]

    def variance(self, units: Units) -> Variance:
        return Variance(self.candidates(units)[1].min(axis=0), units.df, "selected")

    def notes(self, units: Units) -> Notes:
        chosen = CANDIDATES[int(self._chosen(units)[0])]
        text = (
            f"The smallest estimated variance is that of '{chosen}'. "
            "Choosing it makes the standard error a little optimistic."
        )
        return (Note(Kind.METHOD, text),)
