"""The fit of a stratum in which every unit was measured, and which so adds no error."""

from collections.abc import Callable, Iterator

import numpy as np

from .._arrays import Array
from .._data.units import Units
from .._estimators.standard import SampleMean
from .._inference.intervals.inference import Inference, t_interval
from .._inference.intervals.options import IntervalOptions
from .._inference.intervals.skewness_correction import Skew
from .._inference.variance.replicates import ReplicateChanges, Replicates
from .._notes import Notes
from .._samples.sample import Sample
from .base import Fit
from .simple import SimpleFit


def without_error(fit: Fit, options: IntervalOptions, notes: Notes = ()) -> Inference:
    """Return a stratum's mean with a standard error of zero."""
    zero = np.zeros(len(fit.y))
    skew = Skew((zero, zero), zero, zero, zero) if options.is_automatic else None
    return t_interval(fit.mean(), zero, fit.df, options, skew=skew, notes=notes)


class CensusFit(SimpleFit):
    """It needs no second unit, since nothing in it varies from sample to sample."""

    @property
    def df(self) -> Array:
        return np.maximum(self.units.df, 1)

    def describe(self) -> str:
        return "measuring every unit"

    def require_replication(self) -> None:
        pass

    def check_mean(self) -> Notes:
        return ()

    def remove_bias(self) -> bool:
        return False

    def infer_mean(self, options: IntervalOptions, rng: np.random.Generator) -> Inference:
        return without_error(self, options)

    def population_variance(self) -> Array:
        return self.y.var(axis=1)

    def effective_size_at(self, threshold: Array) -> Array:
        return np.full(np.shape(threshold), 1e15)  # as good as infinite, but 0 times it is 0

    def variance_of_mean(self, values: Array) -> Array:
        return np.zeros(len(values))

    def design_effect(self, values: Array) -> Array:
        return np.zeros(len(values))

    def replicates(self, columns: Array) -> Iterator[Replicates]:
        return iter(())

    def replicate_changes(
        self, together: int, rng: np.random.Generator
    ) -> Iterator[ReplicateChanges]:
        return iter(())

    def resampled_means(self, count: int, rng: np.random.Generator) -> Array:
        return np.zeros((len(self.y), count))

    def resampled_pivots(self, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        return self.resampled_means(count, rng), self.resampled_means(count, rng)

    def resampled_masses(self, count: int, threshold: float, rng: np.random.Generator) -> Array:
        return np.zeros((count, self.units.n))


def fit_census(sample: Sample, require_values: Callable[[Units], None]) -> SimpleFit:
    """Every method gives a census its plain mean, so the ranks are not used."""
    require_values(sample._units)
    scale, scaled = sample._scaled()
    return CensusFit(SampleMean(), scaled, sample._warnings).standing_for(sample._units.y, scale)
