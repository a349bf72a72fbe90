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
from .._inference.intervals import exact
from .._inference.intervals.inference import Inference
from .._inference.intervals.options import Alternative, IntervalOptions
from .._inference.variance import bootstrap
from .._notes import Kind, Note
from .._types import Numbers
from .base import Target

if TYPE_CHECKING:
    from .._sampling.draws import Sampler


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


def _cdf_error(fit: Fit, y: Array, estimate: Array, p: float) -> Array:
    """The standard error of the estimated CDF at the p-th quantile. ``y`` is sorted."""
    # At the largest value nothing lies above, so look just below it.
    threshold = np.minimum(estimate, np.nextafter(y[:, -1], -np.inf))
    return np.sqrt(p * (1 - p) / fit.effective_size_at(threshold))


def quantile_p_value(fit: Fit, above: Array, p: float, alternative: Alternative) -> Array:
    """The large-sample test, with the variance taken at the estimated quantile."""
    y, cdf = fit.cdf_steps()
    spread = _cdf_error(fit, y, invert(y, cdf, p), p)
    # The interval's limit is the sample's end as soon as the normal one is inside it.
    df = np.where((above > 0) & (above < 1), fit.df, np.inf)
    return t_p_value((above - (1 - p)) / spread, df, alternative)


class Quantile(Target):
    name = "quantile"
    point = "p"
    needs_cdf = has_exact_limits = True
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
                f"a quantile has no interval {options.interval!r}; 'auto' and 't' apply"
            )
        if options.standard_error not in ("auto", "bootstrap"):
            raise NotApplicableError("a quantile takes standard_error 'auto' or 'bootstrap'")
        (y, cdf), p, ranked = fit.cdf_steps(), at, fit.exact_ranks(options.interval)
        estimate, t = invert(y, cdf, p), options.critical_value(fit.df)
        spread, z = _cdf_error(fit, y, estimate, p), -ndtri(options.tail)
        low, high = (invert(y, cdf, p + side * t * spread) for side in (-1, 1))
        error = spread * _slope(y, cdf, p, WINDOW * spread)
        if np.all(spread < 1e-6):  # a census
            return Inference(estimate, np.zeros(len(y)), estimate, estimate, fit.df)
        # Past the sample's ends the data set no bound.
        low = np.where(p - z * spread > 0, low, -np.inf)
        high = np.where(p + z * spread < 1, high, np.inf)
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
