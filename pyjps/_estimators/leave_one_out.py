"""This project's regression estimators, with each unit left out of its own correction.

In a skewed population a fitted slope is correlated with the error that it corrects, which biases
the estimate by a multiple of 1/n. One sample barely feels that, but over many small strata the
biases add up while the errors average out. A fit to the other units has no such correlation.
"""

from collections.abc import Iterator

import numpy as np

from .._arrays import Array, average, dot
from .._data.units import Units
from .base import Estimator
from .covariate import Covariate
from .rank_regression import RankRegression

LARGEST = 1_000
"""In a larger stratum the bias is negligible."""


class _LeaveOneOut(Estimator):
    extra_df = 0

    def corrections(
        self, units: Units, part: slice, own: list[Array], others: list[Array]
    ) -> Array:
        """What the fit to the ``others``' totals subtracts from each of some units: (B, units)."""
        raise NotImplementedError

    def _corrected(self, units: Units) -> Array:
        def compute() -> Array:
            totals, pieces = self.totals(units), []
            for part in self.row_blocks(units):
                own = self.rows(units, part)
                others = [total[:, None] - row for total, row in zip(totals, own, strict=True)]
                pieces.append(units.y[:, part] - self.corrections(units, part, own, others))
            return np.hstack(pieces)

        return units.memo((self, "corrected values"), compute)

    def estimate(self, units: Units) -> Array:
        return average(self._corrected(units))

    def deletions(self, units: Units) -> Iterator[Array]:
        """With the corrections held fixed, so that the jackknife gives their mean's variance."""
        corrected = self._corrected(units)
        yield (corrected.sum(axis=1, keepdims=True) - corrected) / (units.n - 1)


_EACH_LEFT_OUT = ", with each unit left out of its own fit"


class LeaveOneOutRanks(_LeaveOneOut, RankRegression):
    description = RankRegression.description + _EACH_LEFT_OUT

    def corrections(
        self, units: Units, part: slice, own: list[Array], others: list[Array]
    ) -> Array:
        means = self.rank_means(*others)
        return dot(own[0], means) - average(means)


class LeaveOneOutCovariates(_LeaveOneOut, Covariate):
    description = Covariate.description + _EACH_LEFT_OUT

    def corrections(
        self, units: Units, part: slice, own: list[Array], others: list[Array]
    ) -> Array:
        assert units.auxiliary is not None
        features, targets = np.split(units.auxiliary[:, part], 2, axis=2)
        return dot(self.slopes(self.spread(*others[:3])), features - targets)


def for_stratum(estimator: Estimator, units: Units) -> Estimator:
    """What takes an estimator's place when its JPS sample is one stratum of several."""
    if len(units.groups) > 1 or not 2 < units.n <= LARGEST:
        return estimator
    if type(estimator) is Covariate:
        return LeaveOneOutCovariates(estimator.subtracts_population)
    if type(estimator) is RankRegression and units.set_size > 1:
        return LeaveOneOutRanks()
    return estimator
