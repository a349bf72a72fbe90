"""The distribution function: the share of the population at or below a threshold."""

from typing import TYPE_CHECKING

import numpy as np

from .. import _checks as check
from .._arrays import Array, blocks, evenly_spaced
from .._data.units import Units
from .._designs.base import Design
from .._errors import InputError, NotApplicableError
from .._estimators.moment_likelihood import moment_steps
from .._fits.base import Fit
from .._inference.intervals import exact, proportions
from .._inference.intervals.inference import Inference
from .._inference.intervals.options import IntervalOptions
from .._messages import Remedy
from .._types import Numbers
from .base import Target

if TYPE_CHECKING:
    from .._sampling.draws import Sampler

BAND_POINTS = 200


class Distribution(Target):
    name = "cdf"
    point = "at"
    is_number = False
    needs_cdf = has_exact_limits = takes_limits = True
    ends = (0.0, 1.0)

    def points(self, given: Numbers | None, sampler: "Sampler | None" = None) -> Array:
        if given is None and sampler is not None:
            given = sampler.population.quantile([0.25, 0.5, 0.75])
        if given is None:
            raise InputError(
                "the CDF needs the thresholds at which it is estimated", remedies=[Remedy(at=...)]
            )
        return np.array([check.real(t, "at") for t in check.as_list(given)])

    def estimate(self, fit: Fit, at: float) -> Array:
        y, cdf = fit.cdf_steps()
        below = (y <= at).sum(axis=1)
        return np.where(below > 0, cdf[np.arange(len(y)), below - 1], 0)

    def infer(
        self, fit: Fit, at: float, options: IntervalOptions, rng: np.random.Generator
    ) -> Inference:
        p, ranked = self.estimate(fit, at), fit.exact_ranks(options.interval)
        if not options.is_default and (ranked is None or options.standard_error != "auto"):
            raise NotApplicableError(
                "the CDF has only its default interval and standard error, and for one ranked "
                "sample exact limits",
                remedies=[options.back_to_default],
            )
        size = fit.effective_size_at(np.full(len(p), at))
        if ranked is None:
            smaller = proportions.size_for_wilson(size, fit.cluster_df, options)
            low, high = proportions.wilson(p, smaller, options)
        else:
            low, high = exact.cdf_limits((ranked.y <= at).sum(axis=1), ranked.counts, options.tail)
        return Inference(p, proportions.standard_error(p, size, low, high), low, high, fit.df)

    def population_value(self, y: Array, at: float, design: Design) -> Array:
        return (y <= at).mean(axis=1)

    def truth(self, sampler: "Sampler", points: Array, rng: np.random.Generator) -> Array:
        return sampler.population.cdf(points)


def interpolated_sizes(fit: Fit, values: Array) -> Array:
    """The effective sample size below the data, and then at each of the distinct ``values``.

    It is worked out at up to `BAND_POINTS` thresholds. A large sample's varies smoothly, so it
    gets fewer.
    """
    n = fit.y.shape[1]
    grid = evenly_spaced(len(values) + 1, BAND_POINTS if n <= 10_000 else BAND_POINTS // 8)
    points = np.append(-np.inf, values)[grid]
    sizes = [fit.effective_size_at(points[part]) for part in blocks(len(points), fit.width)]
    return np.interp(np.arange(len(values) + 1), grid, np.concatenate(sizes))


def band(fit: Fit, p: Array, sizes: Array, level: float, simultaneous: bool) -> dict[str, Array]:
    """The CDF's values p, their errors, and Wilson's limits at each or Kolmogorov's for all."""
    options = IntervalOptions(confidence_level=level)
    smaller = proportions.size_for_wilson(sizes, fit.cluster_df, options)
    low, high = proportions.wilson(p, smaller, options)
    error = proportions.standard_error(p, sizes, low, high)
    if simultaneous:
        from scipy.stats import kstwo

        reach = kstwo.ppf(level, max(1, int(fit.independent_size() + 1e-9)))
        low, high = np.maximum(p - reach, 0), np.minimum(p + reach, 1)
    return {
        "estimate": p,
        "standard_error": error,
        "low": np.minimum.accumulate(low[::-1])[::-1],
        "high": np.maximum.accumulate(high),
    }


def exact_band(units: Units, points: Array, level: float, seed: int | None) -> tuple[Array, Array]:
    """Limits under perfect ranking. With a seed for their simulation they hold at all points."""
    below, counts = np.sort(units.y[0]).searchsorted(points, "right"), units.counts[0]
    if seed is None:
        return exact.cdf_limits(below, counts, (1 - level) / 2)
    reach = exact.band_reach(counts, level, np.random.default_rng(seed))
    centre = moment_steps(counts)[below]
    return np.maximum(centre - reach, 0), np.minimum(centre + reach, 1)
