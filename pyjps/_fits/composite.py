"""What the fits of strata, of two stages and of domains share: intervals and the bootstrap."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from .._arrays import Array, blocks, divide, dot
from .._errors import NotApplicableError
from .._estimators.base import invert
from .._inference.intervals import proportions
from .._inference.intervals.inference import Inference, with_errors_changed
from .._inference.intervals.mean import studentized
from .._inference.intervals.options import IntervalOptions
from .._inference.variance import bootstrap
from .._inference.variance.replicates import replicate_variance
from .._messages import Argument
from .base import Fit, weighted_cdf

FEWEST_DF = 3
"""Unequal weights take the degrees of freedom no lower, since t would grow without need."""


def _t_over_z(df: Array, options: IntervalOptions) -> Array:
    """What a percentile interval is stretched by, since its variance is itself an estimate."""
    return (options.critical_value(df) / -ndtri(options.tail))[:, None]


class CompositeFit(Fit):
    """A fit that is made from other fits."""

    @abstractmethod
    def _sum_of_errors(self, options: IntervalOptions, rng: np.random.Generator) -> Inference:
        """The mean with a t interval, for options that ask for no bootstrap."""

    @abstractmethod
    def _wilson_interval(self, options: IntervalOptions, rng: np.random.Generator) -> Inference:
        """The share of ones with its default interval."""

    def infer_mean(self, options: IntervalOptions, rng: np.random.Generator) -> Inference:
        interval, how = options.interval, options.standard_error
        if interval in ("exact", "empirical_likelihood"):
            raise NotApplicableError(
                Argument("interval", interval),
                " needs one ranked sample, and not strata, clusters or a domain",
                remedies=[options.back_to_default],
            )
        if not options.resamples:
            return self._sum_of_errors(options, rng)
        by_formula = replace(
            options,
            interval=interval if options.is_automatic else "t",
            standard_error="auto" if how == "bootstrap" else how,
        )
        inference = self._sum_of_errors(by_formula, rng)
        if interval == "percentile" or how == "bootstrap":
            departures = self.resampled_means(options.n_resamples, rng)
        if options.bootstraps_error:
            inference = _with_error(inference, departures.std(axis=1, ddof=1), options)
        if interval == "studentized":
            pivots = self.resampled_pivots(options.n_resamples, rng)
            return studentized(inference, pivots, np.ptp(self.y, axis=1), options.tail)
        if interval == "percentile":
            stretched = departures * _t_over_z(inference.df, options)
            low, high = bootstrap.tails(inference.estimate[:, None] + stretched, options.tail)
            return inference._replace(low=low, high=high, one_sided_errors=None)
        return inference

    def proportion(self) -> Array:
        return np.clip(self.mean(), 0, 1)

    def infer_proportion(self, options: IntervalOptions, rng: np.random.Generator) -> Inference:
        self.exact_ranks(options.interval)
        own = options.interval if options.is_automatic else "auto"
        wilson = self._wilson_interval(replace(options, interval=own, standard_error="auto"), rng)
        p = wilson.estimate
        if options.is_default or not np.all((p > 0) & (p < 1)):
            return wilson
        named = replace(options, interval="t") if options.is_automatic else options
        of_mean = self.infer_mean(named, rng)._replace(estimate=p, one_sided_errors=None)
        if not of_mean.standard_error.all():
            return wilson
        low, high = np.clip([of_mean.low, of_mean.high], 0, 1)
        if options.is_automatic:
            size = p * (1 - p) / of_mean.standard_error**2
            size = proportions.size_for_wilson(size, self.cluster_df, options)
            low, high = proportions.wilson(p, size, options)
        return of_mean._replace(low=low, high=high)

    def exact_ranks(self, interval: str | None) -> None:
        if interval == "exact":
            raise NotApplicableError(
                "exact limits are for one sample as a whole, and not for a domain; with strata or "
                "clusters, apply them to each part"
            )

    def resampled_quantiles(
        self, p: float, options: IntervalOptions, rng: np.random.Generator
    ) -> Array:
        (y, cdf), order = self.cdf_steps(), np.argsort(self.y[0])
        is_last_of_tie, estimate = np.diff(y[0], append=np.inf) > 0, float(invert(y, cdf, p)[0])
        stretch, quantiles = _t_over_z(self.df, options), []
        for part in blocks(options.n_resamples, len(order) // 16):
            changes = self.resampled_masses(part.stop - part.start, estimate, rng)
            resampled = (cdf + stretch * np.cumsum(changes[:, order], axis=1))[:, is_last_of_tie]
            values = np.broadcast_to(y[:, is_last_of_tie], resampled.shape)
            quantiles.append(invert(values, np.maximum.accumulate(resampled, axis=1), p))
        return np.concatenate(quantiles)[None]


class WeightedFit(CompositeFit):
    """A fit whose distribution is that of its weights, with the jackknife for its precision."""

    def finite_correction(self) -> float:
        return max(1 - self.y.size * self.inverse_population, 1e-12)

    @abstractmethod
    def _size_without_spread(self) -> float:
        """The effective sample size if the values give no variance to go by."""

    def population_variance(self) -> Array:
        """That of the weighted values, plus its shortfall, which is the variance of their mean."""
        centred = self.y - self.means([self.y])[0, :, None]
        return dot(self.weights, centred**2) + self.variance_of_mean(centred)

    def cdf_steps(self) -> tuple[Array, Array]:
        return weighted_cdf(self.y, self.weights)

    def _above(self, threshold: Array) -> Array:
        return (self.y > np.reshape(threshold, (-1, 1, 1))).astype(float)

    def share_above(self, threshold: Array) -> Array:
        above = self._above(threshold)
        return np.where(above.all(axis=2), 1, np.clip(self.means(above), 0, 1))[:, 0]

    def effective_size_at(self, threshold: Array) -> Array:
        """From the jackknife. Beyond either end of the sample it is taken just inside that end."""
        threshold = np.clip(threshold, self.y.min(), np.nextafter(self.y.max(), -np.inf))
        p = self.share_above(threshold)
        variance = replicate_variance(self.replicates(self._above(threshold))).value[:, 0]
        is_usable = (variance > 1e-12 * p * (1 - p) + 1e-24) & (p > 0) & (p < 1)
        otherwise = self._size_without_spread() / self.finite_correction()
        return divide(p * (1 - p), variance * is_usable, otherwise)


def _with_error(inference: Inference, error: Array, options: IntervalOptions) -> Inference:
    """With the bootstrap's standard error in place of the formula's."""
    changed = with_errors_changed(
        inference, lambda e: e - inference.standard_error + error, options
    )
    return changed._replace(standard_error=error, formulas=("bootstrap",))


def starts_of_parts(parts: Mapping[str, Fit]) -> list[int]:
    """The position of each part's first unit."""
    return np.cumsum([0, *(part.y.shape[1] for part in parts.values())])[:-1].tolist()


def split_by_part(columns: Array, parts: Mapping[str, Fit]) -> list[Array]:
    """Cut the last axis, which has the units of each part in turn."""
    return np.split(columns, starts_of_parts(parts)[1:], axis=-1)
