"""A method applied to one ranked sample, or to a simulated batch of them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .._arrays import SMALL, Array, divide
from .._data.scale import Scale
from .._data.units import Units
from .._designs.base import Need
from .._errors import NotApplicableError
from .._estimators.base import Estimator, LinearEstimator
from .._estimators.leave_one_out import for_stratum
from .._estimators.population_variance import default_variance_estimator
from .._estimators.reduced import Reduced
from .._estimators.standard import Standard
from .._inference.diagnostics import sample_checks
from .._inference.intervals import exact, proportions
from .._inference.intervals.inference import Inference, rescale
from .._inference.intervals.mean import mean_interval, require_resampling, resampled_pivots
from .._inference.intervals.options import IntervalOptions
from .._inference.variance import bootstrap
from .._inference.variance.alike_units import MOST_KINDS, DeletionsByKind, unit_kinds
from .._inference.variance.formulas import unranked
from .._inference.variance.jackknife import jackknife
from .._inference.variance.replicates import (
    ReplicateChanges,
    Replicates,
    replicate_changes,
    replicates_of,
)
from .._messages import Remedy
from .._notes import Notes
from .base import Fit

_UNSCALED = Scale()


@dataclass(eq=False)
class SimpleFit(Fit):
    """An estimator, and the samples as it sees them. Their values may be centred and scaled."""

    estimator: Estimator
    units: Units
    notes: Notes = ()
    variance_estimator: Estimator | None = None
    """For the population's variance, in place of the default."""

    def __post_init__(self) -> None:
        self.y, self.scale = self.units.y, _UNSCALED

    def standing_for(self, y: Array, scale: Scale) -> "SimpleFit":
        """Record the measured values, which ``scale`` turned into those of ``units``."""
        self.y, self.scale = y, scale
        return self

    @property
    def measured(self) -> Units:
        """The samples with their values as measured, for what depends only on their order."""
        if self.y is self.units.y:
            return self.units
        return self.units.memo("as measured", lambda: self.units.with_y(self.y))

    @property
    def population_size(self) -> int | None:
        return self.units.design.population_size

    @property
    def inverse_population(self) -> float:
        return self.units.design.inverse_population

    @property
    def df(self) -> Array:
        return self.units.df

    @property
    def is_self_weighting(self) -> bool:
        return not self.units.lacks(Need.BALANCE)

    @property
    def width(self) -> int:
        return self.units.n * self.units.width

    def independent_size(self) -> float:
        linear = self.estimator if isinstance(self.estimator, LinearEstimator) else Standard()
        return 1 / float(np.sum(linear.unit_weights(self.units) ** 2))

    def describe(self) -> str:
        estimator, units = self.variance_estimator or self.estimator, self.units
        if self.variance_estimator is None and units.set_size == 1 and units.auxiliary is None:
            return "the plain mean"
        pools = estimator.uses_ranks and estimator.pools_rankers and not estimator.by_ranker
        is_pooled = pools and units.rankers > 1
        return estimator.description + ", with the rankers' ranks pooled" * is_pooled

    def describe_error(self) -> list[str]:
        return ["A finite population correction was applied."] if self.inverse_population else []

    def require_replication(self) -> None:
        sample_checks.require_two_units(self.units)

    def check_size(self) -> Notes:
        return () if self.units.is_census else sample_checks.check_sample_size(self.units.n)

    def check_mean(self) -> Notes:
        notes = () if self.units.is_census else sample_checks.check_skewness(self.units)
        notes += sample_checks.check_end_ranks(self.units)
        if self.estimator.assumes_perfect_ranking:
            return sample_checks.check_unsampled_ranks(self.units) + notes
        return notes

    def remove_bias(self) -> bool:
        before, self.estimator = self.estimator, for_stratum(self.estimator, self.units)
        return self.estimator is not before

    def mean(self) -> Array:
        return self.scale.centre + self.scale.spread * self.estimator.estimate(self.units)

    def infer_mean(self, options: IntervalOptions, rng: np.random.Generator) -> Inference:
        inference = mean_interval(self.estimator, self.units, options, rng)
        if self.scale is _UNSCALED:
            return inference
        return rescale(inference, self.scale.spread, self.scale.centre)

    def proportion(self) -> Array:
        return self.estimator.proportion(self.measured)

    def infer_proportion(self, options: IntervalOptions, rng: np.random.Generator) -> Inference:
        if self.exact_ranks(options.interval) is not None:
            p = self.proportion()
            return proportions.exact_interval(self.estimator, self.measured, p, options)
        return proportions.proportion_interval(self.estimator, self.measured, options, rng)

    def _variance_estimator(self) -> tuple[Estimator, Units]:
        first = self.units.ranker(0)
        return self.variance_estimator or default_variance_estimator(first), first

    def population_variance(self) -> Array:
        estimator, first = self._variance_estimator()
        estimate = estimator.estimate(first) * self.scale.squared
        if first.design.sampling == "without_replacement" and estimator.has_jackknife:
            return estimate * (1 - self.inverse_population)
        return estimate

    def population_variance_error(self) -> Array:
        estimator, first = self._variance_estimator()
        if not estimator.has_jackknife or first.n < 3:
            return np.zeros(first.batch)
        return np.sqrt(jackknife(estimator, first).value) * self.scale.squared

    def cdf_steps(self) -> tuple[Array, Array]:
        return self.estimator.cdf_steps(self.measured)

    def share_above(self, threshold: Array) -> Array:
        return self.estimator.proportion(self.measured.above(threshold))

    def effective_size_at(self, threshold: Array) -> Array:
        return proportions.effective_size_at(self.estimator, self.measured, threshold)

    def rank_cdfs(self, threshold: Array) -> Array:
        """Each rank's CDF, for one sample at several thresholds."""
        totals = self.estimator.totals(self.measured.above(threshold))
        return np.clip(1 - self.estimator.rank_means(*totals), 0, 1)

    def exact_ranks(self, interval: str | None) -> Units | None:
        if self.estimator.assumes_perfect_ranking and interval not in (
            "auto",
            "conservative",
            "exact",
            None,
        ):
            raise NotApplicableError(
                "with this method, a share or a quantile has only exact limits"
            )
        is_exact = interval == "exact" or self.estimator.assumes_perfect_ranking
        return exact.first_ranker(self.measured) if is_exact else None

    @property
    def linear(self) -> LinearEstimator:
        """The method if it has weights; otherwise the best linear method for the design."""
        if self.estimator.assumes_perfect_ranking or not self.estimator.resamples:
            raise NotApplicableError(
                "this needs a weight for each unit, which a method for missing ranks does not give"
            )
        if isinstance(self.estimator, LinearEstimator):
            return self.estimator
        return Standard() if self.units.lacks(Need.RANDOM_RANKS) else Reduced.for_sample(self.units)

    @property
    def _weighted(self) -> Units:
        """The rankers' shares in a pooled rank may depend on y, which a weight must not."""
        return self.units if self.units.pooling is None else replace(self.units, pooling=None)

    @property
    def weights(self) -> Array:
        return self.linear.unit_weights(self._weighted)

    def replicates(self, columns: Array) -> Iterator[Replicates]:
        return replicates_of(self.linear, self._weighted, columns)

    @cached_property
    def _kinds(self) -> tuple[Array, int]:
        """Each unit's kind, and the number of kinds."""
        kinds = unit_kinds(self._weighted)
        return kinds, int(kinds.max()) + 1

    @cached_property
    def _deletions_by_kind(self) -> DeletionsByKind:
        return DeletionsByKind.of(self.linear, self._weighted, self._kinds[0])

    def replicates_within(self, members: Array, columns: Array) -> Iterator[Replicates]:
        """A fit for each kind of unit pays if a large sample has room for as many such domains."""
        n = self.units.n
        if n > SMALL and self._kinds[1] <= min(MOST_KINDS, n / max(len(members), 1)):
            return self._deletions_by_kind.replicates(members, columns)
        return super().replicates_within(members, columns)

    def replicate_changes(
        self, together: int, rng: np.random.Generator
    ) -> Iterator[ReplicateChanges]:
        return replicate_changes(self.linear, self._weighted, together, rng)

    def design_effect(self, values: Array) -> Array:
        """The gain from an RSS's ranks is noisy, so it is held between none and a half."""
        first = self.units.ranker(0).with_y(values)
        correction = np.full(first.batch, first.design.correction(first.n))
        if len(first.groups) == 1 or first.has_singleton_group:
            return correction
        ranked = first.design.weighted_variance(*first.totals(3)).value
        return correction * np.clip(divide(ranked, unranked(first).value, 1.0), 0.5, 1)

    def resampled_quantiles(
        self, p: float, options: IntervalOptions, rng: np.random.Generator
    ) -> Array:
        units = self.measured
        drawn = bootstrap.estimates([self.estimator], p, units, options.n_resamples, rng)[..., 0]
        return bootstrap.rescaled(drawn, self.estimator.quantile(units, p), units)

    def resampled_means(self, count: int, rng: np.random.Generator) -> Array:
        """Centred, since the bootstrap's bias would add up over many strata."""
        require_resampling(self.estimator)
        drawn = bootstrap.estimates([self.estimator], None, self.units, count, rng)[..., 0]
        factor = self.scale.spread * np.sqrt(bootstrap.variance_factor(self.units))
        return (drawn - drawn.mean(axis=1, keepdims=True)) * factor[:, None]

    def resampled_pivots(self, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        require_resampling(self.estimator)
        departures, errors = resampled_pivots(self.estimator, self.units, count, rng)
        return departures * self.scale.spread, errors * self.scale.spread

    def _masses(self, positions: Array) -> Array:
        """The step of the method's CDF at each unit, for resamples (R, n) of one sample."""
        order = np.argsort(self.y[0, positions], axis=1)
        positions = np.take_along_axis(positions, order, 1)
        cdf = self.estimator.cdf_steps(self.measured.take(positions[None]))[1]
        return bootstrap.by_original_unit(positions, np.diff(cdf, prepend=0))

    def resampled_masses(self, count: int, threshold: float, rng: np.random.Generator) -> Array:
        blocks = bootstrap.resampled_positions(self.units, count, rng)
        masses = np.vstack([self._masses(positions[0]) for positions in blocks])
        changes = masses - self._masses(np.arange(self.units.n)[None])
        return changes * np.sqrt(bootstrap.variance_factor(self.units))

    def resampled_weights(self, count: int, rng: np.random.Generator) -> Array:
        """For one sample, the weights of its units in each resample: (count, n)."""
        units, weights = self._weighted, []
        for positions in bootstrap.resampled_positions(units, count, rng):
            own = self.linear.unit_weights(units.take(positions))
            weights.append(bootstrap.by_original_unit(positions[0], own))
        return np.vstack(weights)


def one_sample(fit: Fit, what: str, *remedies: Remedy) -> SimpleFit:
    """The fit, for the few things that only one ranked sample can give."""
    if not isinstance(fit, SimpleFit):
        raise NotApplicableError(
            f"{what} needs one ranked sample, and not strata, clusters or a domain",
            remedies=remedies,
        )
    return fit
