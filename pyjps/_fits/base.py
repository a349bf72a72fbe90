"""What a method gives on a sample of any design. Every target is written against this."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .._arrays import Array, divide, dot, padded
from .._data.units import Units
from .._designs.rank_variances import Variance
from .._inference.intervals.inference import Inference
from .._inference.intervals.options import IntervalOptions
from .._inference.variance.replicates import ReplicateChanges, Replicates, replicate_variance
from .._notes import Notes
from .._samples.composite import AnySample


class Bounds(NamedTuple):
    """For a censored sample: the fits with every unit at its least and at its greatest value."""

    least: "Fit"
    greatest: "Fit"
    censoring: Array
    ceiling: float = np.inf
    """If some values exceed an upper limit, nothing is known above this."""
    is_modelled: bool = False
    """Whether the estimate takes the non-detects from a fitted lognormal distribution."""


class Fit(ABC):
    """A method applied to a batch of B samples of n units. A user's sample is a batch of one.

    Every figure is in the units of the measurements, and an array has the batch as its first axis
    unless it says otherwise.
    """

    y: Array
    """The measured values: (B, n)."""
    notes: Notes = ()
    """What the user should know, whatever is estimated."""
    sample: AnySample | None = None
    """The user's sample, with its other columns. A simulated batch has none."""
    bounds: Bounds | None = None
    method: str | None = None
    """The method's name, if it took the place of the one that was asked for."""
    smooths_quantiles = False
    """Whether a quantile is the average of the quantile function over nearby levels."""
    members: int | None = None
    """The number of units that the estimate is of, if `y` also has zeros for others."""

    # The design.

    @property
    @abstractmethod
    def population_size(self) -> float | None:
        """What the mean is multiplied by to give the total."""

    @property
    @abstractmethod
    def inverse_population(self) -> float:
        """1/N if the population's finiteness counts, and 0 if it does not."""

    @property
    @abstractmethod
    def df(self) -> Array:
        """The degrees of freedom of a variance, if all units or clusters add to it alike."""

    @property
    def cluster_df(self) -> float:
        """Those that the number of clusters allows. They are infinite without clusters."""
        return np.inf

    @property
    def is_self_weighting(self) -> bool:
        """Whether the units were drawn one by one, with equal chances."""
        return False

    @property
    def sampling_units(self) -> Array:
        """For each unit, the number from 0 of what was drawn: the unit itself, or its cluster."""
        return np.arange(self.y.shape[1])

    @property
    def width(self) -> int:
        """About how many array elements one sample takes, for cutting work into blocks."""
        return self.y.shape[1]

    @abstractmethod
    def independent_size(self) -> float:
        """The size of a simple random sample that is as precise as this one is at worst."""

    @abstractmethod
    def describe(self) -> str:
        """The method, in words that complete "The mean was estimated by ..."."""

    @abstractmethod
    def describe_error(self) -> list[str]:
        """Sentences on how the design enters a standard error."""

    @abstractmethod
    def require_replication(self) -> None:
        """Refuse a sample that has too few units or clusters for a standard error."""

    @abstractmethod
    def check_size(self) -> Notes:
        """Warn of a sample that is too small for any interval to be trusted."""

    @abstractmethod
    def check_mean(self) -> Notes:
        """Warn of values or ranks for which the mean's interval may cover too seldom."""

    # The method's own estimates.

    def remove_bias(self) -> bool:
        """Make the mean unbiased, as one stratum's among several must be. Say if it changed."""
        return False

    @abstractmethod
    def mean(self) -> Array: ...

    @abstractmethod
    def infer_mean(self, options: IntervalOptions, rng: np.random.Generator) -> Inference: ...

    @abstractmethod
    def proportion(self) -> Array:
        """The share of ones, if the values are 0 and 1."""

    @abstractmethod
    def infer_proportion(self, options: IntervalOptions, rng: np.random.Generator) -> Inference: ...

    @abstractmethod
    def population_variance(self) -> Array: ...

    def population_variance_error(self) -> Array:
        """The jackknife's standard error of `population_variance`, or 0 if there is none."""
        centred = self.y - dot(self.weights, self.y)[:, None]
        unit = np.abs(centred).max()
        z = centred / unit
        return unit**2 * np.sqrt(self.jackknife(lambda a, b: b - a * a, [z, z * z]).value)

    # The distribution function.

    @abstractmethod
    def cdf_steps(self) -> tuple[Array, Array]:
        """The sorted values, and the CDF at each: two arrays (B, n)."""

    @abstractmethod
    def share_above(self, threshold: Array) -> Array:
        """The estimate of P(Y > t): at a threshold for each sample, or at several for one."""

    @abstractmethod
    def effective_size_at(self, threshold: Array) -> Array:
        """The size of a simple random sample whose `share_above` would be as precise."""

    @abstractmethod
    def exact_ranks(self, interval: str | None) -> Units | None:
        """The ranks that exact limits rest on, if a share or a quantile is to have such limits."""

    # Linear weights, for any other statistic.

    @property
    @abstractmethod
    def weights(self) -> Array:
        """The share of the population that each unit stands for: (B, n). They ignore y."""

    @abstractmethod
    def replicates(self, columns: Array) -> Iterator[Replicates]:
        """The jackknife's replicates of the weighted means of K columns (K, B, n)."""

    def replicates_within(self, members: Array, columns: Array) -> Iterator[Replicates]:
        """`replicates` of columns that are given at some rising positions, and are 0 elsewhere."""
        return self.replicates(padded(columns, members, self.y.shape[1]))

    @abstractmethod
    def replicate_changes(
        self, together: int, rng: np.random.Generator
    ) -> Iterator[ReplicateChanges]:
        """Those replicates as changes in one sample's weights. Each deletes ``together`` sets."""

    @property
    def replicate_df(self) -> int:
        """The replicates' degrees of freedom: the sets or clusters drawn, less their groups."""
        groups = self.replicates(np.zeros((1, *self.y.shape)))
        return min(sum(group.df for group in groups), int(self.sampling_units.max()))

    def means(self, columns: Sequence[Array] | Array) -> Array:
        """The weighted means of K columns (B, n): (K, B)."""
        return dot(self.weights, np.asarray(columns, float))

    def jackknife(self, statistic: Callable[..., Array], columns: Sequence[Array]) -> Variance:
        """The variance of a smooth function of the weighted means of some columns (B, n)."""
        means = self.means(columns)[..., None]
        return replicate_variance(
            group.mapped(lambda changes: statistic(*(means + changes)) - statistic(*means))
            for group in self.replicates(np.asarray(columns, float))
        )

    def variance_of_mean(self, values: Array) -> Array:
        """The jackknife's variance of the weighted mean of one column (B, n)."""
        return replicate_variance(self.replicates(values[None])).value[0]

    def design_effect(self, values: Array) -> Array:
        """The variance of the weighted mean of ``values``, over that from independent units."""
        centred = values - dot(self.weights, values)[:, None]
        size = 1 / dot(self.weights, self.weights)
        independent = divide(dot(self.weights, centred**2), size - 1)
        variance = self.variance_of_mean(centred)
        return divide(variance, independent, 1 - self.y.shape[1] * self.inverse_population)

    # The bootstrap. Departures from the estimate are scaled to have the design's variance.

    @abstractmethod
    def resampled_quantiles(
        self, p: float, options: IntervalOptions, rng: np.random.Generator
    ) -> Array:
        """The p-th quantile of each resample: (B, resamples)."""

    @abstractmethod
    def resampled_means(self, count: int, rng: np.random.Generator) -> Array:
        """Each resample's departure from the mean: (B, count)."""

    @abstractmethod
    def resampled_pivots(self, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """Each resample's departure from the mean, and its standard error: (B, count) each."""

    @abstractmethod
    def resampled_masses(self, count: int, threshold: float, rng: np.random.Generator) -> Array:
        """For one sample, each resample's change in the CDF's step at each unit: (count, n).

        The changes are scaled for the CDF near ``threshold``.
        """


def weighted_cdf(y: Array, masses: Array) -> tuple[Array, Array]:
    """The sorted values, and the CDF at each, of a distribution with these masses (B, n)."""
    order = np.argsort(y, axis=1, kind="stable")
    cdf = np.cumsum(np.take_along_axis(masses, order, 1), axis=1)
    # A calibrated weight can be negative, and the dip that it would make is filled.
    increasing = np.maximum.accumulate(np.clip(cdf / cdf[:, -1:], 0, 1), axis=1)
    return np.take_along_axis(y, order, 1), increasing
