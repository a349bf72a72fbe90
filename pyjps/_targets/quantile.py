"""Quantiles, which invert the CDF."""

from typing import TYPE_CHECKING

import numpy as np
from scipy.special import ndtri

from .. import _checks as check
from .._arrays import Array, divide, dot
from .._designs.base import Design
from .._errors import NotApplicableError
from .._estimators.base import CDF_TOLERANCE, invert
from .._fits.base import Fit
from .._inference.hypotheses.p_values import t_p_value
from .._inference.intervals import exact, interpolation, order_statistics
from .._inference.intervals.inference import Inference
from .._inference.intervals.options import USUAL_ERROR, Alternative, IntervalOptions
from .._inference.variance import bootstrap
from .._messages import Argument, Remedy
from .._notes import Kind, Note, Notes
from .._types import Numbers
from .base import Target

if TYPE_CHECKING:
    from .._sampling.draws import Sampler


EXCESS = 1
"""Estimates of the CDF's variance exceed it by a share of about this over their df."""
WINDOW = 2
"""The quantile function's slope is taken over this many standard errors of the CDF, each way."""
SMOOTHING = 3
"""The default averages the quantile function over this times p (1 - p) / sqrt(n), each way."""
MANY_TIES = 0.2
"""It does not if this share of the units repeat a value, as counts do."""


def _density(p: Array | float) -> Array:
    """The standard normal density at its p-th quantile."""
    return np.exp(-(ndtri(p) ** 2) / 2) / np.sqrt(2 * np.pi)


def _masses(cdf: Array, start: Array, stop: Array) -> Array:
    """The part of each step of the CDF (B, n) that lies between two levels (B,)."""
    return np.diff(np.clip(cdf, start[:, None], stop[:, None]), prepend=start[:, None])


def _estimate(fit: Fit, y: Array, cdf: Array, p: float) -> Array:
    """The inverse of the CDF at p; or for a default method, its average over nearby levels.

    In a long tail the sample's last value would swamp that average. So unless p falls on its step,
    the value next to it stands in for it.
    """
    inverse, n = invert(y, cdf, p), y.shape[1]
    unsampled = 1 - n * fit.inverse_population
    if not fit.smooths_quantiles or n < 3 or unsampled < 1e-9:
        return inverse
    usual = SMOOTHING * p * (1 - p) * np.sqrt(unsampled / n)
    reach = np.full(len(y), min(usual, p / 2, (1 - p) / 2))
    least = np.where(p > cdf[:, 0] + CDF_TOLERANCE, y[:, 1], y[:, 0])
    greatest = np.where(p < cdf[:, -2] - CDF_TOLERANCE, y[:, -2], y[:, -1])
    gaps = np.clip(y, least[:, None], greatest[:, None]) - inverse[:, None]
    shift = divide(dot(_masses(cdf, p - reach, p + reach), gaps), 2 * reach)
    has_many_ties = (np.diff(y, axis=1) == 0).sum(axis=1) >= MANY_TIES * n
    return np.where(has_many_ties, inverse, inverse + shift)


def _slope(y: Array, cdf: Array, p: float, reach: Array) -> Array:
    """The slope of the quantile function at p, from its averages over a window on either side.

    It is taken against normal scores. Against p itself the function bends so sharply in a tail
    that a window there gives too steep a slope. The two sides are averaged as square roots, so that
    one far value does not decide it.
    """

    middle, gaps = np.full(len(y), p), y - invert(y, cdf, p)[:, None]

    def over(start: Array, stop: Array) -> Array:
        run = _density(start) - _density(stop) - ndtri(p) * (stop - start)
        return divide(np.abs(dot(_masses(cdf, start, stop), gaps)), np.abs(run))

    below, above = over(np.maximum(p - reach, 0), middle), over(middle, np.minimum(p + reach, 1))
    return ((np.sqrt(below) + np.sqrt(above)) / 2) ** 2 / _density(p)


def _cdf_error(fit: Fit, threshold: Array, y: Array, p: float) -> Array:
    """The standard error of the estimated CDF near the p-th quantile. ``y`` is sorted."""
    # At either end of the sample the units are all on one side, so look just inside it.
    inside = np.minimum(np.maximum(threshold, y[:, 0]), np.nextafter(y[:, -1], -np.inf))
    return np.sqrt(p * (1 - p) / fit.effective_size_at(inside))


def _from_both_sides(
    fit: Fit, y: Array, inverse: Array, p: float, error: Array
) -> tuple[Array, Array]:
    """That ``error`` and the one just below the inverse, so that limits mirror with y's sign."""
    if not (y == inverse[:, None]).any():
        return error, error
    return error, _cdf_error(fit, np.nextafter(inverse, -np.inf), y, p)


def _without_excess(fit: Fit, spread: Array) -> Array:
    """The share below a known quantile has a nearly known variance, unless there are clusters.

    So the default interval takes z for t, and removes what the jackknife adds in a small sample.
    """
    return spread / np.sqrt(1 + EXCESS / fit.df) if np.isinf(fit.cluster_df) else spread


def _interpolation_error(fit: Fit, errors: tuple[Array, Array]) -> Array:
    return _without_excess(fit, np.hypot(*errors) / np.sqrt(2))


def _precision(fit: Fit, p: float, errors: tuple[Array, Array]) -> order_statistics.Precision:
    """The chance that every unit lies below a quantile owes nothing to the ranks.

    If the units have equal chances it is at most p^n, or less in a finite population. In any other
    design the sample's own precision has to stand in for n, where that is smaller.
    """
    n = fit.y.shape[1]
    inside = p * (1 - p) / _without_excess(fit, np.maximum(*errors)) ** 2
    fraction = np.clip(n * fit.inverse_population, 1e-15, 1 - 1e-15)
    at_ends = np.full(len(inside), -n * np.log1p(-fraction) / fraction)
    if not fit.is_self_weighting:
        at_ends = np.minimum(at_ends, inside)
    return order_statistics.Precision(inside, at_ends, fit.cluster_df)


def _woodruff(
    fit: Fit, steps: tuple[Array, Array], p: float, error: Array, options: IntervalOptions
) -> tuple[Array, Array]:
    """The values at which the interpolated CDF is within z standard errors of p.

    Past the sample's ends the data set no bound.
    """
    (y, cdf), reach = steps, options.critical_value(fit.cluster_df) * error
    estimate, middles = _estimate(fit, y, cdf, p), interpolation.step_middles(y, cdf)
    low, high = interpolation.quantile_limits(y, middles, p - reach, p + reach)
    return np.minimum(low, estimate), np.maximum(high, estimate)


def _default_limits(
    fit: Fit,
    steps: tuple[Array, Array],
    p: float,
    errors: tuple[Array, Array],
    options: IntervalOptions,
) -> tuple[Array, Array]:
    """Woodruff's interval, or for one side a measured value. The conservative one holds both."""
    each = []
    if options.alternative == "two-sided":
        each.append(_woodruff(fit, steps, p, _interpolation_error(fit, errors), options))
    if options.is_cautious:
        precision, mirror = _precision(fit, p, errors), order_statistics.mirrored(*steps, p)
        low = -order_statistics.upper_limit(*mirror, precision, options.tail)
        each.append((low, order_statistics.upper_limit(*steps, p, precision, options.tail)))
    return np.min(each, axis=0)[0], np.max(each, axis=0)[1]


def _notes_on_size(p: float, low: Array, high: Array, options: IntervalOptions) -> Notes:
    """If there is no one-sided limit, say how many units it takes."""
    level, limit = (p, high) if options.alternative == "less" else (1 - p, low)
    if options.alternative == "two-sided" or np.isfinite(limit).all():
        return ()
    text = (
        f"This limit needs {order_statistics.units_needed(level, options.tail)} units, or more if "
        "they have unequal weights or lie in clusters."
    )
    return (Note(Kind.METHOD, text),)


def quantile_p_value(fit: Fit, value: float, p: float, alternative: Alternative) -> Array:
    """The test that inverts the default interval, or the default one-sided limit."""
    y, cdf = fit.cdf_steps()
    inverse, estimate = invert(y, cdf, p), _estimate(fit, y, cdf, p)
    errors = _from_both_sides(fit, y, inverse, p, _cdf_error(fit, inverse, y, p))
    if alternative == "less":
        return order_statistics.p_value_below(y, cdf, p, _precision(fit, p, errors), value)
    if alternative == "greater":
        mirror = order_statistics.mirrored(y, cdf, p)
        return order_statistics.p_value_below(*mirror, _precision(fit, p, errors), -value)
    least, most = interpolation.cdf_range(y, interpolation.step_middles(y, cdf), value)
    gap = np.where(value < estimate, p - most, (least - p) * (value > estimate))
    statistic = np.maximum(gap, 0) / _interpolation_error(fit, errors)
    return t_p_value(statistic, np.array(fit.cluster_df), alternative)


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
        return _estimate(fit, *fit.cdf_steps(), at)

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
        inverse, estimate = invert(y, cdf, p), _estimate(fit, y, cdf, p)
        spread, t = _cdf_error(fit, inverse, y, p), options.critical_value(fit.df)
        error = spread * _slope(y, cdf, p, WINDOW * spread)
        if np.all(spread < 1e-6):  # a census
            return Inference(estimate, np.zeros(len(y)), estimate, estimate, fit.df)
        low, high = estimate - t * error, estimate + t * error
        notes: Notes = ()
        if options.is_automatic and ranked is None:
            errors = _from_both_sides(fit, y, inverse, p, spread)
            low, high = _default_limits(fit, (y, cdf), p, errors, options)
            notes = _notes_on_size(p, low, high, options)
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
        if ranked is not None or (doubted.any() and (np.diff(y) > 0).all()):  # it has no ties
            text = "The sample barely reaches this quantile, so its standard error says little."
        if ranked is not None:
            doubted |= np.isinf(high - low)
        notes += (Note(Kind.COVERAGE, text),) if doubted.any() else ()
        formula = "bootstrap" if options.bootstraps_error else "woodruff"
        return Inference(estimate, error, low, high, fit.df, notes, (formula,))

    def population_value(self, y: Array, at: float, design: Design) -> Array:
        return np.quantile(y, at, axis=1, method="averaged_inverted_cdf")

    def truth(self, sampler: "Sampler", points: Array, rng: np.random.Generator) -> Array:
        return sampler.population.quantile(points)
