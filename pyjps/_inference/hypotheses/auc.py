"""The AUC as a mean of placements, with its variance and limits."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit, ndtri

from ..._arrays import Array
from ..._data.units import Units
from ..._designs.rank_variances import Variance
from ..._estimators.standard import Standard, standard_weights
from ..intervals.mean import chosen_variance

FEW_APART = 2


def _weights(units: Units) -> Array:
    return units.scores(standard_weights(units.counts))[0]


class Placements(NamedTuple):
    """For each unit of a group, the share of the other population below it; a tie counts a half."""

    values: Array
    weights: Array
    """Each unit's weight in its group's standard mean."""

    @classmethod
    def of(cls, units: Units, other: Units) -> "Placements":
        order = np.argsort(other.y[0])
        ordered, shares = other.y[0, order], np.append(0, np.cumsum(_weights(other)[order]))
        below, up_to = ordered.searchsorted(units.y[0]), ordered.searchsorted(units.y[0], "right")
        return cls((shares[below] + shares[up_to]) / (2 * shares[-1]), _weights(units))

    @property
    def vary(self) -> bool:
        return bool(np.ptp(self.values) > 0)

    @property
    def mean(self) -> float:
        return float(np.average(self.values, weights=self.weights))

    def variance(self, units: Units) -> Variance:
        """What sampling this group adds to the AUC's variance: that of its standard mean."""
        if not self.vary:
            return Variance(np.zeros(1), np.ones(1), "empirical")
        of_mean = chosen_variance(Standard(), units.with_y((self.values - self.mean)[None]), "auto")
        return of_mean._replace(value=np.maximum(of_mean.value, of_mean.floor))


def unseen_variance(units: Units, other: Units, estimate: float) -> float:
    """The least that a group adds to the variance if nearly all its units share one value.

    Its few other values, such as rare events, are then a poor guide. It is given the spread of the
    other group among itself, or that of `FEW_APART` units at the far end if that is less.
    """
    values, counts = np.unique(units.y, return_counts=True)
    if units.n - counts.max() > FEW_APART or not np.isin(values[counts.argmax()], other.y):
        return 0.0
    own, size = Placements.of(other, other), units.effective_size
    spread = np.average((own.values - 0.5) ** 2, weights=own.weights)
    far = FEW_APART * np.max((own.values - estimate) ** 2) / size
    return float(min(spread, far)) / size * units.design.correction(units.n)


def logit_limits(estimate: float, margin: float) -> tuple[float, float]:
    """The estimate plus and minus a margin, taken on the scale of log odds."""
    reach = margin / (estimate * (1 - estimate))
    return float(expit(logit(estimate) - reach)), float(expit(logit(estimate) + reach))


def _deviance(z: Array) -> float:
    """Owen's -2 log likelihood ratio for a mean of zero, where z has both signs."""
    from scipy.optimize import brentq

    # No unit's probability 1/(n (1 + l z)) can exceed 1, which brackets the multiplier l.
    z = z / np.abs(z).max()
    least = 1 / len(z) - 1 - 1e-3 / len(z)
    multiplier = brentq(
        lambda m: np.sum(z / (1 + m * z)), least / z.max(), least / z.min(), maxiter=500
    )
    return float(2 * np.log1p(multiplier * z).sum())


def likelihood_statistic(cases: Placements, variance: float, value: float) -> float:
    """r L(a), which is about chi-squared(1) if a is the AUC.

    L is Owen's statistic for z = weight x (placement - a), and is near (A - a)^2 / sum z^2. So the
    scale r is sum z^2 at the estimate A, over the variance of A.
    """
    if not cases.values.min() < value < cases.values.max():
        return np.inf
    scale = np.sum((cases.weights * (cases.values - cases.mean)) ** 2) / variance
    return float(scale * _deviance(cases.weights * (cases.values - value)))


def likelihood_limits(cases: Placements, variance: float, tail: float) -> tuple[float, float]:
    """Where `likelihood_statistic` meets its critical value, on each side of the estimate."""
    from scipy.optimize import brentq

    def excess(value: float) -> float:
        return np.sqrt(max(likelihood_statistic(cases, variance, value), 0)) + ndtri(tail)

    def limit(end: float) -> float:
        near = end + 1e-9 * (cases.mean - end)
        if near == end or excess(near) <= 0:
            return float(end)
        return float(brentq(excess, near, cases.mean))

    return limit(cases.values.min()), limit(cases.values.max())
