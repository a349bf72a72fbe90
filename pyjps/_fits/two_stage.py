"""The fit of a two-stage sample: its clusters' estimated totals, as a sample of their own."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from .._arrays import Array, divide, dot
from .._data.units import Units
from .._errors import InputError, NoSpreadError
from .._estimators.standard import SampleMean, Standard
from .._inference.diagnostics.sample_checks import FEW_UNITS, require_spread
from .._inference.intervals import proportions
from .._inference.intervals.inference import Inference, sum_independent, with_errors_changed
from .._inference.intervals.options import IntervalOptions
from .._inference.variance import bootstrap
from .._inference.variance.moderated import PRIOR_DF
from .._inference.variance.replicates import (
    ReplicateChanges,
    Replicates,
    replicate_variance,
    replicates_of,
)
from .._messages import Remedy
from .._notes import Kind, Note, Notes, prefixed
from .._origin import error_context
from .._samples.composite import TwoStage
from .base import Fit
from .composite import FEWEST_DF, WeightedFit, split_by_part, starts_of_parts
from .simple import SimpleFit

_PLAIN_T = IntervalOptions("t")


@dataclass(eq=False)
class TwoStageFit(WeightedFit):
    """The method applies to the clusters. Within each, the unbiased standard mean is used.

    The mean is either the ratio of the clusters' totals to their sizes, or their mean total times
    the number of clusters over that of units. The weights and the CDF are always the ratio's.
    """

    within: dict[str, Fit]
    sizes: Array
    """The number of units in each cluster."""
    totals: Array
    """Each cluster's estimated total."""
    clusters: SimpleFit
    """The first stage, with a value for each cluster whose mean is the population's."""
    factor: float
    """What a cluster's total is multiplied by in its value."""
    is_ratio: bool
    size: float | None
    """What the mean is multiplied by to give the total."""

    def __post_init__(self) -> None:
        self.y = np.hstack([part.y for part in self.within.values()])

    @classmethod
    def of(
        cls,
        sample: TwoStage,
        within: dict[str, Fit],
        bind: Callable[[Units], SimpleFit],
        *,
        prefers_ratio: bool,
        for_total: bool,
    ) -> "TwoStageFit":
        """``bind`` applies the method to the first stage.

        Expanding the totals is unbiased, but pays for any spread in the clusters' sizes. The ratio
        does not, and is taken in its linear form.
        """
        first, count, size = sample.first_stage._units, sample.clusters, sample.population_size
        sizes = first.y[0]
        totals = sizes * np.concatenate([part.mean() for part in within.values()])
        if for_total and size is None:
            if count is None:
                raise InputError(
                    "a total needs the number of clusters in the population, or of its units",
                    remedies=[
                        Remedy(function="read_two_stage", clusters=...),
                        Remedy(function="read_two_stage", population_size=...),
                    ],
                )
            values, factor, size, is_ratio = totals, 1.0, count, False
        elif count is not None and size is not None and not prefers_ratio:
            values, factor, is_ratio = totals * (count / size), count / size, False
        else:
            first.require_every_rank()
            factor, is_ratio = 1 / (first.weights @ sizes), True
            ratio = first.weights @ totals * factor
            values = ratio + (totals - ratio * sizes) * factor
        with error_context("the first stage"):
            clusters = bind(first.with_y(values[None]))
        return cls(within, sizes, totals, clusters, factor, is_ratio, size)

    @property
    def _first(self) -> Units:
        return self.clusters.units

    @property
    def population_size(self) -> float | None:
        return self.size

    @property
    def inverse_population(self) -> float:
        inverses = np.array([part.inverse_population for part in self.within.values()])
        mean_size = self._first.weights @ self.sizes
        within = self._first.weights @ (self.sizes**2 * inverses) / mean_size**2
        return float(self.clusters.inverse_population * within)

    @property
    def df(self) -> Array:
        return np.full(1, self.cluster_df)

    @property
    def cluster_df(self) -> float:
        first = self._first
        if first.is_census:  # then the clusters are strata, and only their units add error
            return max(self.y.size - first.n, 1)
        if first.has_singleton_group:
            return max(first.n - 1, 1)
        return first.design.degrees_of_freedom(first.groups)

    @property
    def sampling_units(self) -> Array:
        if self._first.is_census:
            return super().sampling_units
        return np.repeat(range(len(self.within)), [part.y.size for part in self.within.values()])

    def independent_size(self) -> float:
        """At worst the units of a cluster are all alike, and it counts as one."""
        return 1 / float(np.sum(self._shares**2))

    def describe(self) -> str:
        how = (
            "the ratio of the clusters' totals to their sizes"
            if self.is_ratio
            else "expanding the clusters' mean total to the population"
        )
        return f"{how}, by {self.clusters.describe()}"

    def describe_error(self) -> list[str]:
        finite = (
            "A finite population correction was applied to them, and the variance within clusters "
            "that it removes was added back."
        )
        clusters = "The clusters were the sampling units of that calculation."
        return [clusters, finite] if self.clusters.inverse_population else [clusters]

    def require_replication(self) -> None:
        if self._first.n < 2:
            raise NoSpreadError("one cluster gives no standard error or interval")

    def check_size(self) -> Notes:
        text = f"With only {self._first.n} clusters, the interval cannot be trusted fully."
        return (Note(Kind.COVERAGE, text),) if self._first.n < FEW_UNITS else ()

    def check_mean(self) -> Notes:
        return prefixed("First stage", self.clusters.check_mean())

    def _removed_by_correction(self) -> Iterator[tuple[int, Fit, float]]:
        """The clusters whose own sampling error must be added back, and what share of each one's.

        Error comes from choosing clusters and from sampling within them. The finite population
        correction of the first stage shrinks both, but should shrink only the first.
        """
        inverse = self.clusters.inverse_population
        for i, (name, part) in enumerate(self.within.items() if inverse else ()):
            if part.y.size < self.sizes[i]:
                with error_context(f"cluster {name!r}"):
                    part.require_replication()
            if part.y.size > 1:
                yield i, part, self._first.weights[i] * inverse

    def mean(self) -> Array:
        return self.clusters.mean()

    def _sum_of_errors(self, options: IntervalOptions, rng: np.random.Generator) -> Inference:
        with error_context("the first stage, whose values are the clusters' estimates"):
            require_spread(self.clusters.y)
            between = self.clusters.infer_mean(options, rng)
        terms, weights = [between], [1.0]
        for i, part, share in self._removed_by_correction():
            if np.ptp(part.y):
                terms.append(part.infer_mean(_PLAIN_T, rng)._replace(estimate=np.zeros(1)))
                weights.append(np.sqrt(share) * self.factor * self.sizes[i])
        whole = sum_independent(terms, weights, options)
        inflation, df = 1.0, whole.df
        if self.is_ratio and options.is_automatic:
            # The largest clusters decide the variance, so it has fewer degrees of freedom.
            inflation, df = (
                self._inflation,
                np.maximum(df * self._evenness, np.minimum(df, FEWEST_DF)),
            )
        within = np.hypot.reduce(
            [0, *(w * t.standard_error[0] for t, w in zip(terms[1:], weights[1:], strict=True))]
        )
        corrected = with_errors_changed(
            between._replace(df=df), lambda error: np.hypot(inflation * error, within), options
        )
        notes = prefixed("First stage", between.notes)
        return corrected._replace(standard_error=whole.standard_error, notes=notes)

    @property
    def _evenness(self) -> float:
        """The clusters' effective number over their actual one."""
        return float(self.sizes.mean() ** 2 / np.mean(self.sizes**2))

    @cached_property
    def _inflation(self) -> float:
        """What the ratio's standard error is multiplied by in its interval.

        A large cluster pulls the ratio toward its own mean, and so hides its own error. With few
        clusters, the variance is raised to what it would be if all their means varied alike.
        """
        if not self.is_ratio:
            return 1.0
        first, scale = self._first.ranker(0), self.clusters.scale
        means = (self.totals / self.sizes - scale.centre) / scale.spread
        linear = Standard() if len(first.groups) > 1 else SampleMean()
        replicates = replicates_of(linear, first, np.array([first.y, means[None]]))
        of_ratio, of_means = replicate_variance(replicates).value[:, 0]
        excess = max(float(divide(of_means / self._evenness, of_ratio)) - 1, 0)
        return math.sqrt(1 + excess * min(PRIOR_DF / (self.cluster_df * self._evenness), 1))

    def _wilson_interval(self, options: IntervalOptions, rng: np.random.Generator) -> Inference:
        p = self.proportion()
        if np.ptp(self.clusters.y) < 1e-12 or not 0 < p[0] < 1:
            # With no spread to go by, each cluster counts as one unit.
            size = np.array([self._first.effective_size])
            low, high = proportions.wilson(p, size, options)
            error = proportions.standard_error(p, size, low, high)
            return Inference(p, error, low, high, self.df, size=size)
        of_mean = self._sum_of_errors(options, rng)
        size = divide(p * (1 - p), (self._inflation * of_mean.standard_error) ** 2, 1e12)
        size = proportions.size_for_wilson(size, of_mean.df, options)
        low, high = proportions.wilson(p, size, options)
        notes = of_mean.notes + self.check_mean()
        return of_mean._replace(
            estimate=p, low=low, high=high, notes=notes, size=size, size_df=of_mean.df
        )

    def _size_without_spread(self) -> float:
        """Each cluster counts as one unit."""
        return self._first.effective_size

    @cached_property
    def _shares(self) -> Array:
        """The share of the population that each cluster stands for."""
        with error_context("the first stage"):
            expanded = self.clusters.weights[0] * self.sizes
        return expanded / expanded.sum()

    @cached_property
    def _weights_within(self) -> list[Array]:
        return [part.weights for part in self.within.values()]

    @property
    def weights(self) -> Array:
        return np.hstack([*map(np.multiply, self._shares, self._weights_within)])

    def _deleting_clusters(self, clusters: SimpleFit, columns: Array) -> Iterator[Replicates]:
        """The replicates of the ratio, in which the first stage deletes one cluster at a time."""
        own = zip(self._weights_within, split_by_part(columns, self.within), strict=True)
        means = np.stack([dot(weights, values) for weights, values in own], axis=-1)
        residuals = self.sizes * (means - dot(means, self._shares)[..., None])
        mean_size = clusters.weights[0] @ self.sizes
        for group in clusters.replicates(np.concatenate([residuals, self.sizes[None, None]])):
            yield group.mapped(lambda changes: changes[:-1] / (mean_size + changes[-1]))

    def replicates(self, columns: Array) -> Iterator[Replicates]:
        yield from self._deleting_clusters(self.clusters, columns)
        own = split_by_part(columns, self.within)
        for i, part, share in self._removed_by_correction():
            for group in part.replicates(own[i]):
                factor = share / self._first.weights[i] ** 2
                yield group.mapped(partial(np.multiply, self._shares[i]), factor)

    def _changes_in_weights(self, of_clusters: Array) -> Array:
        """Those of the units, if the first stage had these weights on the last axis."""
        expanded = of_clusters * self.sizes
        changes = expanded / expanded.sum(axis=-1, keepdims=True) - self._shares
        counts = [weights.size for weights in self._weights_within]
        return np.repeat(changes, counts, axis=-1) * np.hstack(self._weights_within)[0]

    def replicate_changes(
        self, together: int, rng: np.random.Generator
    ) -> Iterator[ReplicateChanges]:
        for group in self.clusters.replicate_changes(together, rng):
            of_clusters = (self.clusters.weights[0] + change for change in group.changes)
            yield group._replace(changes=map(self._changes_in_weights, of_clusters))
        starts = starts_of_parts(self.within)
        for i, part, share in self._removed_by_correction():
            for group in part.replicate_changes(together, rng):
                yield group.placed(starts[i], self._shares[i], share / self._first.weights[i] ** 2)

    @cached_property
    def _with_replacement(self) -> SimpleFit:
        """The first stage with no finite correction, which is what the bootstrap imitates."""
        units = replace(self._first, design=replace(self._first.design, sampling="independent"))
        fit = SimpleFit(self.clusters.estimator, units)
        return fit.standing_for(self.clusters.y, self.clusters.scale)

    def _finite_factor(self, rng: np.random.Generator) -> Array:
        """The mean's standard error, over what it would be if clusters were put back."""
        independent = self._with_replacement.infer_mean(_PLAIN_T, rng).standard_error
        return divide(self._sum_of_errors(_PLAIN_T, rng).standard_error, independent)

    def resampled_means(self, count: int, rng: np.random.Generator) -> Array:
        with error_context("the first stage"):
            departures = self._with_replacement.resampled_means(count, rng)
        return departures * self._finite_factor(rng)

    def resampled_pivots(self, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        with error_context("the first stage"):
            departures, errors = self._with_replacement.resampled_pivots(count, rng)
        factor = self._finite_factor(rng)
        return departures * factor, errors * factor

    def resampled_masses(self, count: int, threshold: float, rng: np.random.Generator) -> Array:
        clusters = self._with_replacement
        with error_context("the first stage"):
            changes = self._changes_in_weights(clusters.resampled_weights(count, rng))
        above = self._above(np.array(threshold))
        variance = replicate_variance(self.replicates(above)).value
        independent = replicate_variance(self._deleting_clusters(clusters, above)).value
        factor = divide(variance, independent * (independent > 1e-24), 1.0)
        return changes * np.sqrt(factor * bootstrap.variance_factor(clusters.units))
