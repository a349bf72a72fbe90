"""Estimators of the population's variance, and of each rank class's."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from .._arrays import Array
from .._data.units import Units
from .._designs.base import Design
from .._designs.jps_variance import u_statistics
from .._designs.rank_variances import empirical_variances, population_variance
from .._errors import NotApplicableError
from .._messages import Remedy
from .._notes import Kind, Note, Notes
from .base import Estimator
from .plugin import plugin_variances, symmetrised

StratumMethod = Literal["plugin", "symmetric", "empirical"]


@dataclass(frozen=True)
class GroupedSpread(Estimator):
    """The variance of the design's CDF estimate, plus its shortfall: the variance of its mean.

    With one group that is the sample variance.
    """

    design: Design
    moments = 3

    description = "the variance of the estimated distribution, plus that of its mean"

    def combine(self, *totals: Array) -> Array:
        counts, sums, squares = map(self.design.by_group, totals)
        of_mean = np.nan_to_num(empirical_variances(counts, sums, squares)) / counts
        return population_variance(counts, sums, squares) + of_mean.mean(axis=-1) / counts.shape[-1]


class SampleVariance(GroupedSpread):
    description = "the sample variance"


class StandardSpread(Estimator):
    """(U1 + U2) / (2 H^2), the estimate inside Ozturk and Kravchuk's (5) and (9)."""

    description = "an unbiased estimator from the rank classes (Ozturk and Kravchuk 2021)"
    moments = 3

    def combine(self, *totals: Array) -> Array:
        u1, u2 = u_statistics(*totals)
        return (u1 + u2) / (2 * totals[0].shape[-1] ** 2)


class PluginSpread(Estimator):
    """`GroupedSpread` with plug-in variances of the ranks, for rank classes of one unit."""

    description = "the variance of the estimated distribution, plus that of its mean"
    has_jackknife = False

    def estimate(self, units: Units) -> Array:
        of_mean = (plugin_variances(units) / units.counts).mean(axis=-1) / units.set_size
        return population_variance(*units.totals(3)) + of_mean

    def notes(self, units: Units) -> Notes:
        text = (
            "With one unit of some rank, no unbiased estimate exists. This one uses the plug-in "
            "variances of the ranks."
        )
        return (Note(Kind.ASSUMPTION, text),)


def default_variance_estimator(first: Units) -> Estimator:
    """The one that is unbiased however good or bad the first ranker is, where there is one."""
    if first.has_singleton_group:
        return PluginSpread()
    return (GroupedSpread if len(first.groups) > 1 else SampleVariance)(first.design)


@dataclass(frozen=True)
class StratumSpread(Estimator):
    """One row of H variances for each sample of a batch."""

    method: str

    def estimate(self, units: Units) -> Array:
        if self.method != "empirical":
            variances = units.memo("plugin", lambda: plugin_variances(units))
            return symmetrised(variances) if self.method == "symmetric" else variances
        if not units.is_single_ranking or units.counts.min() < 2:
            raise NotApplicableError(
                "empirical variances need one ranker with no ties, and two units or more of "
                "every rank",
                remedies=[Remedy(method="plugin")],
            )
        return empirical_variances(*units.totals(3))
