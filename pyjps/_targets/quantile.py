"""Quantiles, which invert the CDF."""

from typing import TYPE_CHECKING

import numpy as np
from scipy.special import ndtri

from .. import _checks as check
from .._arrays import Array, divide, dot
from .._designs.base import Design
from .._errors import NotApplicableError
from .._estimators.base import invert
from .._fits.base import Fit
from .._inference.hypotheses.p_values import t_p_value
from .._inference.intervals import exact, interpolation
from .._inference.intervals.inference import Inference
from .._inference.intervals.options import USUAL_ERROR, Alternative, IntervalOptions
from .._inference.variance import bootstrap
from .._messages import Argument, Remedy
from .._notes import Kind, Note
from .._types import Numbers
from .base import Target

if TYPE_CHECKING:
    from .._sampling.draws import Sampler


EXCESS = 1
"""Estimates of the CDF's variance exceed it by a share of about this over their df."""
WINDOW = 2
"""The quantile function's slope is taken over this many standard errors of the CDF, each way."""


def _density(p: Array | float) -> Array:
    """The standard normal density at its p-th quantile."""
    return np.exp(-(ndtri(p) ** 2) / 2) / np.sqrt(2 * np.pi)


def _slope(y: Array, cdf: Array, p: float, reach: Array) -> Array:
    """The slope of the quantile function at p, from its averages over a window on either side.

    It is taken against normal scores. Against p itself the function bends so sharply in a tail
    that a window there gives too steep a slope. The two sides are averaged as square roots, so that
    one far value does not decide it.
    """

    middle, gaps = np.full(len(y), p), y - invert(y, cdf, p)[:, None]

    def over(start: Array, stop: Array) -> Array:
        mass = np.diff(np.clip(cdf, start[:, None], stop[:, None]), prepend=start[:, None])
        run = _density(start) - _density(stop) - ndtri(p) * (stop - start)
        return divide(np.abs(dot(mass, gaps)), np.abs(run))

    below, above = over(np.maximum(p - reach, 0), middle), over(middle, np.minimum(p + reach, 1))
    return ((np.sqrt(below) + np.sqrt(above)) / 2) ** 2 / _density(p)


def _cdf_error(fit: Fit, threshold: Array, y: Array, p: float) -> Array:
    """The standard error of the estimated CDF near the p-th quantile. ``y`` is sorted."""
    # At either end of the sample the units are all on one side, so look just inside it.
    inside = np.minimum(np.maximum(threshold, y[:, 0]), np.nextafter(y[:, -1], -np.inf))
    return np.sqrt(p * (1 - p) / fit.effective_size_at(inside))


def _from_both_sides(
    fit: Fit, y: Array, estimate: Array, p: float, error: Array, options: IntervalOptions
) -> Array:
    """That ``error`` and the one just below the estimate, so that limits mirror with y's sign."""
    if options.interval == "conservative" or not (y == estimate[:, None]).any():
        return error
    below = _cdf_error(fit, np.nextafter(estimate, -np.inf), y, p)
    return np.maximum(error, below) if options.is_cautious else np.hypot(error, below) / np.sqrt(2)


def _without_excess(fit: Fit, spread: Array) -> Array:
    """The share below a known quantile has a nearly known variance, unless there are clusters.

    So the default interval takes z for t, and removes what the jackknife adds in a small sample.
    """
    return spread / np.sqrt(1 + EXCESS / fit.df) if np.isinf(fit.cluster_df) else spread


def _woodruff(
    fit: Fit, steps: tuple[Array, Array], p: float, spread: Array, options: IntervalOptions
) -> tuple[Array, Array]:
    """The values at which the CDF is within t standard errors of p.

    Past the sample's ends the data set no bound.
    """
    y, cdf = steps
    if options.is_cautious:
        t, z = options.critical_value(fit.df), -ndtri(options.tail)
        low, high = (invert(y, cdf, p + side * t * spread) for side in (-1, 1))
        has_low, has_high = p - z * spread > 0, p + z * spread < 1
        return np.where(has_low, low, -np.inf), np.where(has_high, high, np.inf)
    reach = options.critical_value(fit.cluster_df) * _without_excess(fit, spread)
    estimate, middles = invert(y, cdf, p), interpolation.step_middles(y, cdf)
    low, high = interpolation.quantile_limits(y, middles, p - reach, p + reach)
    return np.minimum(low, estimate), np.maximum(high, estimate)


def quantile_p_value(fit: Fit, value: float, p: float, alternative: Alternative) -> Array:
    """The large-sample test that inverts the default interval."""
    (y, cdf), options = fit.cdf_steps(), IntervalOptions(alternative=alternative)
    estimate = invert(y, cdf, p)
    spread = _from_both_sides(fit, y, estimate, p, _cdf_error(fit, estimate, y, p), options)
    if options.is_cautious:
        # A value that some units have is rejected only if it would be with them on either side.
        count = (y < value if alternative == "less" else y <= value).sum(axis=1)
        below = np.where(count > 0, cdf[np.arange(len(y)), count - 1], 0)
        # The limit is the sample's end as soon as the normal one is inside it.
        df = np.where((count > 0) & (count < y.shape[1]), fit.df, np.inf)
        return t_p_value((p - below) / spread, df, alternative)
    least, most = interpolation.cdf_range(y, interpolation.step_middles(y, cdf), value)
    gap = np.where(value < estimate, p - most, (least - p) * (value > estimate))
    return t_p_value(
        np.maximum(gap, 0) / _without_excess(fit, spread), np.array(fit.cluster_df), alternative
    )


class Quantile(Target):
    name = "quantile"
    point = "p"
    needs_cdf = has_exact_limits = takes_limits = True
    default_interval = "came from inverting that of the distribution function (Woodruff 1952)"

    def points(self, given: Numbers | None, sampler: "Sampler | None" = None) -> Array:
        return np.array(check.levels(0.5 if given is None else given))

    def label(self, at: float) -> str:
        return "median" if at == 0.5 else f"{at:g} quantile"

    def estimate(self, fit: Fit, at: float) -> Array:
        return invert(*fit.cdf_steps(), at)

    def infer(
        self, fit: Fit, at: float, options: IntervalOptions, rng: np.random.Generator
    ) -> Inference:
        """Woodruff's interval, which inverts the CDF's; or a bootstrap's."""
        if options.interval in ("studentized", "empirical_likelihood"):
            raise NotApplicableError(
                "a quantile does not take ",
                Argument("interval", options.interval),
                remedies=[options.back_to_default],
            )
        if options.standard_error not in ("auto", "bootstrap"):
            raise NotApplicableError(
                "a quantile does not take ",
                Argument("standard_error", options.standard_error),
                remedies=[USUAL_ERROR, Remedy(standard_error="bootstrap")],
            )
        (y, cdf), p, ranked = fit.cdf_steps(), at, fit.exact_ranks(options.interval)
        estimate, t = invert(y, cdf, p), options.critical_value(fit.df)
        spread = _cdf_error(fit, estimate, y, p)
        error = spread * _slope(y, cdf, p, WINDOW * spread)
        if np.all(spread < 1e-6):  # a census
            return Inference(estimate, np.zeros(len(y)), estimate, estimate, fit.df)
        low, high = estimate - t * error, estimate + t * error
        if options.is_automatic and ranked is None:
            both = _from_both_sides(fit, y, estimate, p, spread, options)
            low, high = _woodruff(fit, (y, cdf), p, both, options)
        if options.bootstraps_error:
            replicates = fit.resampled_quantiles(p, options, rng)
            error = replicates.std(axis=1, ddof=1)
            if options.interval == "percentile":
                low, high = bootstrap.tails(replicates, options.tail)
        if ranked is not None:
            low, high = exact.quantile_limits(ranked, p, options.tail)
        if options.interval == "t":
            low, high = estimate - t * error, estimate + t * error
        text = (
            "Every value near this quantile is the same, so its standard error is zero. That can "
            "be right for counts; for rounded measurements it is too confident."
        )
        doubted = error == 0
        if ranked is not None:
            text = "The sample barely reaches this quantile, so its standard error says little."
            doubted |= np.isinf(high - low)
        notes = (Note(Kind.COVERAGE, text),) if doubted.any() else ()
        formula = "bootstrap" if options.bootstraps_error else "woodruff"
        return Inference(estimate, error, low, high, fit.df, notes, (formula,))

    def population_value(self, y: Array, at: float, design: Design) -> Array:
        return np.quantile(y, at, axis=1, method="averaged_inverted_cdf")

    def truth(self, sampler: "Sampler", points: Array, rng: np.random.Generator) -> Array:
        return sampler.population.quantile(points)
