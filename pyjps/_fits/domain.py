"""The fit of a domain: the whole sample's weights, on the units that are in it.

A domain's mean is a ratio of two weighted totals, so its variance comes from the whole sample's
replicates. ``docs/methods-tables.md`` has the formulas and the evidence.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._arrays import Array, divide, dot, padded
from .._data.scale import Scale
from .._data.shape import weighted_shape
from .._errors import NoSpreadError, NotApplicableError
from .._inference.diagnostics.sample_checks import FEW_UNITS, check_sample_size
from .._inference.intervals import proportions
from .._inference.intervals.inference import Inference, rescale, t_interval
from .._inference.intervals.options import USUAL_ERROR, IntervalOptions
from .._inference.intervals.skewness_correction import skew_of, unseen_tail
from .._inference.variance.replicates import ReplicateChanges, Replicates, replicate_variance
from .._messages import Argument, Remedy
from .._notes import Kind, Note, Notes
from .._origin import Domain
from .._samples.domains import SEPARATE
from .base import Fit
from .composite import FEWEST_DF, WeightedFit

LARGEST_GAIN = 2.0
"""A share's variance can be tiny by luck, so it is credited with at most this gain in precision."""
LEAST_WEIGHT = 1e-9
"""A replicate that leaves the domain less than this share of its weight has emptied it."""


class SharedFit:
    """The fit of the sample that was drawn, with what all its domains need, found once."""

    def __init__(self, fit: Fit) -> None:
        self.fit, self.weights, self.sampling_units = fit, fit.weights, fit.sampling_units
        self.number_drawn = int(self.sampling_units.max()) + 1

    @cached_property
    def replicate_df(self) -> int:
        return self.fit.replicate_df


@dataclass(eq=False)
class DomainFit(WeightedFit):
    """It holds one sample. ``y`` and the weights are those of the domain's own units."""

    domain: Domain
    y: Array
    shared: SharedFit
    """Only its weights are used, and not its values."""
    refit: Callable[[Array], Fit]
    """Gives that fit with other values, for the bootstrap."""

    def __post_init__(self) -> None:
        self.whole, self.notes = self.shared.fit, self.shared.fit.notes
        self._positions = np.flatnonzero(self.domain.members)
        weights = self.shared.weights[:, self._positions]
        self.share = float(weights.sum())
        if self.share <= 0:
            raise NoSpreadError(
                "the calibrated weights of this domain's few units do not add up to a positive "
                "share of the population",
                remedies=[Remedy(method="standard")],
            )
        self._weights = weights / self.share

    # The design.

    @property
    def population_size(self) -> float | None:
        size = self.whole.population_size
        return None if size is None else size * self.share

    @property
    def inverse_population(self) -> float:
        """It is scaled so that the domain has the whole sample's sampling fraction."""
        return self.whole.inverse_population * self.whole.y.size / self.y.size

    @cached_property
    def _numbers_drawn(self) -> Array:
        return np.unique(self.shared.sampling_units[self._positions], return_inverse=True)[1]

    @property
    def sampling_units(self) -> Array:
        return self._numbers_drawn

    @cached_property
    def _weights_drawn(self) -> Array:
        """The share of the domain that each of its `sampling_units` stands for, less any sign."""
        weights = np.bincount(self.sampling_units, np.abs(self.weights[0]))
        return weights / weights.sum()

    def independent_size(self) -> float:
        return 1 / float(dot(self._weights_drawn, self._weights_drawn))

    @cached_property
    def _degrees_of_freedom(self) -> float:
        """The design's, times the share of its sampling units that the domain effectively has."""
        count, of_design = self.shared.number_drawn - 1, self.shared.replicate_df
        df = of_design * (self.independent_size() - 1) / max(count, 1)
        return max(df, min(of_design, len(self._weights_drawn) - 1, FEWEST_DF), 1)

    @property
    def df(self) -> Array:
        return np.full(1, self._degrees_of_freedom)

    @property
    def _has_clusters(self) -> bool:
        return self.shared.number_drawn < self.whole.y.size

    @property
    def cluster_df(self) -> float:
        return self._degrees_of_freedom if math.isfinite(self.whole.cluster_df) else np.inf

    @property
    def is_self_weighting(self) -> bool:
        return self.whole.is_self_weighting

    @property
    def width(self) -> int:
        return self.whole.width

    def describe(self) -> str:
        return self.whole.describe()

    def describe_error(self) -> list[str]:
        own = "It deleted the sets of the whole sample, since the number in a domain is random."
        return [*[own] * bool(self.domain.label), *self.whole.describe_error()]

    def require_replication(self) -> None:
        self.whole.require_replication()
        if len(self._weights_drawn) < 2:
            what = "has only one unit" if self.y.size == 1 else "lies within one cluster"
            raise NoSpreadError(f"the domain {what}, which gives no standard error or interval")

    def check_size(self) -> Notes:
        if not self._has_clusters:
            return check_sample_size(self.y.size)
        count = len(self._weights_drawn)
        text = f"With only {count} clusters, the interval cannot be trusted fully."
        return (Note(Kind.COVERAGE, text),) if count < FEW_UNITS else ()

    def check_mean(self) -> Notes:
        return ()

    # Weights and replicates.

    @property
    def weights(self) -> Array:
        return self._weights

    def in_whole(self, columns: Array) -> Array:
        """Columns of the domain's units, with zeros for all the others."""
        return padded(columns, self._positions, self.whole.y.size)

    def ratio_terms(self, columns: Array) -> Array:
        """The columns whose replicates in the whole sample `changes_in_means` takes."""
        centred = columns - dot(self.weights, columns)[..., None]
        return np.concatenate([centred, np.ones((1, *self.y.shape))])

    def changes_in_means(self, changes: Array) -> Array:
        left = self.share + changes[-1]
        if (left < LEAST_WEIGHT * self.share).any():
            raise NoSpreadError("the domain has too few units for a standard error or interval")
        return changes[:-1] / left

    def replicates(self, columns: Array) -> Iterator[Replicates]:
        for group in self.whole.replicates_within(self._positions, self.ratio_terms(columns)):
            yield group.mapped(self.changes_in_means)

    def design_effect(self, values: Array) -> Array:
        """A few units may show no error by luck, so the design is credited with half at most."""
        return np.maximum(
            super().design_effect(values), (1 - self.y.shape[1] * self.inverse_population) / 2
        )

    def replicate_changes(
        self, together: int, rng: np.random.Generator
    ) -> Iterator[ReplicateChanges]:
        raise NotApplicableError(
            "replicate weights are those of the whole sample, and this is a group within one",
            remedies=[SEPARATE] if self.domain.separately else [],
        )

    # Estimates.

    @cached_property
    def _scale(self) -> Scale:
        return Scale.of(self.y)

    @property
    def _scaled(self) -> Array:
        return (self.y - self._scale.centre) / self._scale.spread

    def mean(self) -> Array:
        return self._scale.centre + self._scale.spread * dot(self.weights, self._scaled)

    def linear_interval(
        self,
        estimate: Array,
        error: Array,
        residuals: Array,
        options: IntervalOptions,
        tail_share: Array | float = 1.0,
    ) -> Inference:
        """The t interval of an estimate whose error is about the weighted mean of ``residuals``.

        Johnson's correction is multiplied by ``tail_share``.
        """
        if options.standard_error not in ("auto", "jackknife"):
            raise NotApplicableError(
                Argument("standard_error", options.standard_error),
                " is not for a domain or a ratio",
                remedies=[USUAL_ERROR],
            )
        errors = skew = None
        if options.is_automatic:
            weights, size = self._weights_drawn, self.independent_size()
            totals = np.bincount(self.sampling_units, self.weights[0] * residuals[0])
            shape = weighted_shape(divide(totals, weights), weights)
            skew = skew_of(shape, (error, error), size, self.finite_correction())
            skew = skew._replace(inverse_root_size=tail_share * skew.inverse_root_size)
            if options.is_cautious:
                below, above = unseen_tail(shape, size, self.finite_correction())
                errors = error + below, error + above
        return t_interval(
            estimate,
            error,
            self.df,
            options,
            one_sided_errors=errors,
            skew=skew,
            formulas=("jackknife",),
        )

    def _sum_of_errors(self, options: IntervalOptions, rng: np.random.Generator) -> Inference:
        z = self._scaled
        estimate, error = dot(self.weights, z), np.sqrt(self.variance_of_mean(z))
        inference = self.linear_interval(estimate, error, z - estimate, options)
        return rescale(inference, self._scale.spread, self._scale.centre)

    def proportion(self) -> Array:
        return self.share_above(np.full(1, 0.5))

    def _size_without_spread(self) -> float:
        return self.independent_size()

    def effective_size_at(self, threshold: Array) -> Array:
        unranked = 1 / dot(self.weights, self.weights) / self.finite_correction()
        return np.minimum(super().effective_size_at(threshold), LARGEST_GAIN * unranked)

    def _wilson_interval(self, options: IntervalOptions, rng: np.random.Generator) -> Inference:
        p, size = self.proportion(), self.effective_size_at(np.full(1, 0.5))
        smaller = proportions.size_for_wilson(size, self.cluster_df, options)
        low, high = proportions.wilson(p, smaller, options)
        error = np.sqrt(self.variance_of_mean(self.y))
        if not error[0] > 1e-12:
            error = proportions.standard_error(p, size, low, high)
        return Inference(
            p,
            error,
            low,
            high,
            self.df,
            formulas=("jackknife",),
            size=smaller,
            size_df=self.cluster_df,
        )

    # The bootstrap resamples the whole sample.

    def _linear_form(self) -> Fit:
        """A fit of the whole sample, whose mean has the same error in large samples."""
        return self.refit(self.in_whole(self.y[0] - self.mean()) / self.share)

    def resampled_means(self, count: int, rng: np.random.Generator) -> Array:
        return self._linear_form().resampled_means(count, rng)

    def resampled_pivots(self, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        return self._linear_form().resampled_pivots(count, rng)

    def resampled_masses(self, count: int, threshold: float, rng: np.random.Generator) -> Array:
        changes = self.whole.resampled_masses(count, threshold, rng)[:, self.domain.members]
        return (changes - self.weights * changes.sum(axis=1, keepdims=True)) / self.share


def jackknife_of_difference(first: Fit, second: Fit) -> tuple[Array, int] | None:
    """If both are domains of one sample: the standard error, and the most df that it can have."""
    if not (isinstance(first, DomainFit) and isinstance(second, DomainFit)):
        return None
    # R sends each domain with its own copy of the sample, so the copies' contents are compared.
    one, other = ([fit.domain.whole.y, fit.whole.weights[0]] for fit in (first, second))
    if not np.array_equal(one, other):
        return None
    unit = max(np.ptp(first.y), np.ptp(second.y)) or 1.0
    terms = np.concatenate(
        [fit.in_whole(fit.ratio_terms(fit.y[None] / unit)) for fit in (first, second)]
    )

    def difference(changes: Array) -> Array:
        return first.changes_in_means(changes[:2]) - second.changes_in_means(changes[2:])

    groups = (group.mapped(difference) for group in first.whole.replicates(terms))
    return unit * np.sqrt(replicate_variance(groups).value[0]), first.whole.replicate_df
