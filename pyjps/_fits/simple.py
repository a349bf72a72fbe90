"""An estimator bound to samples; and several of those, for strata."""

from typing import NamedTuple

import numpy as np

from .._arrays import Array, divide
from .._data.units import Units
from .._errors import NotApplicableError
from .._estimators.base import Estimator, LinearEstimator
from .._estimators.standard import Standard
from .._inference.intervals import proportions
from .._notes import Notes


class Fit(NamedTuple):
    """An estimator, and the samples as it sees them."""

    estimator: Estimator
    units: Units
    notes: Notes = ()

    @property
    def df(self) -> Array:
        return self.units.df

    def cdf_steps(self) -> tuple[Array, Array]:
        return self.estimator.cdf_steps(self.units)

    def is_exact(self, interval: str | None) -> bool:
        """Whether the limits of a share or a quantile are the exact ones."""
        if self.estimator.assumes_perfect_ranking and interval not in ("auto", "exact", None):
            raise NotApplicableError(
                "with this method, a share or a quantile has only exact limits"
            )
        return interval == "exact" or self.estimator.assumes_perfect_ranking

    def effective_size_at(self, threshold: Array) -> Array:
        return proportions.effective_size_at(self.estimator, self.units, threshold)

    def unit_weights(self) -> Array:
        """Those of the estimator if it has any, and otherwise of the standard mean."""
        linear = self.estimator if isinstance(self.estimator, LinearEstimator) else Standard()
        return linear.unit_weights(self.units)

    def strata(self, threshold: Array) -> Array:
        """Each rank's CDF, for one sample at several thresholds."""
        totals = self.estimator.totals(self.units.above(threshold))
        return np.clip(1 - self.estimator.rank_means(*totals), 0, 1)


class Strata(NamedTuple):
    """One sample's independent parts, each with its share of the population."""

    fits: list[Fit]
    shares: Array
    notes: Notes = ()

    @property
    def df(self) -> Array:
        return sum((fit.df for fit in self.fits), np.zeros(1))

    def cdf_steps(self) -> tuple[Array, Array]:
        each = [fit.cdf_steps() for fit in self.fits]
        y = np.hstack([values for values, _ in each])
        mass = np.hstack(
            [w * np.diff(F, prepend=0) for w, (_, F) in zip(self.shares, each, strict=True)]
        )
        order = np.argsort(y[0], kind="stable")
        cdf = np.cumsum(mass[:, order], axis=1)
        return y[:, order], cdf / cdf[:, -1:]

    def is_exact(self, interval: str | None) -> bool:
        if any(fit.is_exact("exact" if interval == "exact" else "auto") for fit in self.fits):
            raise NotApplicableError("exact limits are for one sample; apply them to each part")
        return False

    def effective_size_at(self, threshold: Array) -> Array:
        """A part that lies all on one side may only have been lucky, so it takes the overall p."""
        each = np.array([f.estimator.proportion(f.units.above(threshold)) for f in self.fits])
        sizes, p = (
            np.array([fit.effective_size_at(threshold) for fit in self.fits]),
            self.shares @ each,
        )
        relative = divide(each * (1 - each), p * (1 - p), 1.0)
        return 1 / (self.shares**2 @ (np.where(relative > 1e-9, relative, 1) / sizes))

    def unit_weights(self) -> Array:
        return np.hstack(
            [w * fit.unit_weights() for w, fit in zip(self.shares, self.fits, strict=True)]
        )

    def strata(self, threshold: Array) -> Array:
        raise NotApplicableError(
            "each part of a stratified sample has ranks of its own; apply cdf to one"
        )


def cdf_spread(fit: Fit | Strata, estimate: Array, p: float) -> Array:
    """The standard error of the estimated CDF at the p-th quantile, given its ``estimate``."""
    # At the largest value nothing lies above, so look just below it.
    threshold = np.minimum(estimate, np.nextafter(fit.cdf_steps()[0][:, -1], -np.inf))
    return np.sqrt(p * (1 - p) / fit.effective_size_at(threshold))
