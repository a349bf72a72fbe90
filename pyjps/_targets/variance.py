"""The population's variance, and each rank class's."""

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, get_args

import numpy as np
from scipy.special import betainc, ndtri

from .. import _checks as check
from .._arrays import Array, divide, dot
from .._data.shape import shape
from .._data.units import Units
from .._designs.base import Design, Need
from .._designs.jps import JPS
from .._errors import NotApplicableError
from .._estimators.base import invert
from .._estimators.population_variance import (
    StandardSpread,
    StratumMethod,
    StratumSpread,
    default_variance_estimator,
)
from .._estimators.standard import SampleMean, Standard
from .._fits.base import Fit, weighted_cdf
from .._fits.simple import SimpleFit, one_sample
from .._inference.diagnostics import sample_checks
from .._inference.intervals.inference import Inference
from .._inference.intervals.options import IntervalOptions
from .._messages import Argument, Remedy
from .._notes import Kind, Note, Notes
from .._types import Numbers
from .base import Target

if TYPE_CHECKING:
    from .._sampling.draws import Sampler


TRUTH_SETS = 2_000_000
TAIL_KURTOSIS = 15.0
"""About that of a lognormal distribution whose L-skewness is 0.3."""
L_SKEWNESS_RANGE = (0.15, 0.3)
"""As the L-skewness grows over this range, the upper limit comes to allow for that kurtosis."""
SHARE_BY_SIZE = ((10, 25, 100, 300), (0, 1, 1, 0))
"""A smaller sample would lose too much by it, and a larger one shows more of its tail."""


def _least_kurtosis(z: Array) -> Array:
    """What a skewed population may well have, although the sample (B, n) has missed its tail."""
    unranked = Units(JPS(1), z, np.zeros((*z.shape, 1), np.uint8))
    share = np.interp(np.abs(shape(unranked).l_skewness), L_SKEWNESS_RANGE, (0, 1))
    return TAIL_KURTOSIS * share * np.interp(z.shape[1], *SHARE_BY_SIZE)


def _relative_errors(fit: Fit, size: Array) -> Array:
    """The standard error of a variance's log, for the lower limit and for the upper: (2, B).

    ``size`` is the number of equally weighted units. The fourth moment is taken about the median,
    since that about the mean is too small in just the samples whose variance is.
    """
    weights = fit.weights
    z = fit.y - invert(*weighted_cdf(fit.y, weights), 0.5)[:, None]
    z = divide(z, np.abs(z).max(axis=1, keepdims=True))
    second = dot(weights, (z - dot(weights, z)[:, None]) ** 2)
    kurtosis = divide(dot(weights, (z * z) ** 2), second**2, 3.0)
    kurtoses = np.array([kurtosis, np.maximum(kurtosis, _least_kurtosis(z))])
    independent = (kurtoses - 1 + 3 / size) / np.maximum(size - 1, 1)
    return np.sqrt(independent * np.maximum(fit.design_effect(z**2), 0))


class PopulationVariance(Target):
    """In a finite population it has divisor N."""

    name = "variance"
    ends = (0.0, np.inf)
    default_interval = "was found on the logarithmic scale, with a correction for the kurtosis"
    arguments = ("confidence_level", "interval", "alternative")
    default_methods = ("auto",)
    domain_method = "auto"

    def known_methods(self) -> Collection[str]:
        return ("auto", "srs", "standard")

    def applicable(self, units: Units) -> list[str]:
        return ["auto"]

    def bind(self, method: str, options: Mapping[str, object], units: Units) -> SimpleFit:
        units.require_every_rank()
        sample_checks.require_two_units(units)
        first, is_random = units.ranker(0), not units.lacks(Need.RANDOM_RANKS)
        if method == "srs" and not is_random:
            raise NotApplicableError(
                "the sample variance is biased on an RSS", remedies=[Remedy(method="standard")]
            )
        spread = default_variance_estimator(first)
        if method == "standard" and is_random:
            if first.ranks is None or first.n <= first.set_size + 1:
                raise NotApplicableError(
                    Argument("method", method),
                    " needs whole ranks and n > H + 1",
                    remedies=[Remedy(method="auto")],
                )
            spread = StandardSpread()
        return SimpleFit(
            SampleMean() if is_random else Standard(), first, variance_estimator=spread
        )

    def estimate(self, fit: Fit, at: float) -> Array:
        return fit.population_variance()

    def infer(
        self, fit: Fit, at: float, options: IntervalOptions, rng: np.random.Generator
    ) -> Inference:
        """On the scale of the logarithm, with a standard error from the kurtosis."""
        check.choice(options.interval, "interval", ("auto", "conservative"))
        check.choice(options.standard_error, "standard_error", ("auto",))
        estimate, size = fit.population_variance(), 1 / dot(fit.weights, fit.weights)
        relative, upward = _relative_errors(fit, size)
        if np.all(relative < 1e-6):  # a census
            return Inference(estimate, np.zeros(len(estimate)), estimate, estimate, fit.df)
        stretch = size / np.maximum(size + ndtri(options.tail), size / 4)
        df = np.minimum(np.maximum(size - 1, 20), fit.cluster_df)
        below, above = np.exp(options.critical_value(df) * stretch * [relative, upward])
        low, high = np.minimum(stretch * estimate / below, estimate), stretch * estimate * above
        by_jackknife = fit.population_variance_error()
        is_usable = by_jackknife > 1e-9 * estimate
        error = np.where(is_usable, by_jackknife, estimate * relative)
        formula = "jackknife" if is_usable.all() else "kurtosis"
        return Inference(estimate, error, low, high, fit.df, formulas=(formula,))

    def population_value(self, y: Array, at: float, design: Design) -> Array:
        return y.var(axis=1)

    def unranked_estimate(self, y: Array, at: float, design: Design) -> Array:
        return y.var(axis=1, ddof=1)

    def truth(self, sampler: "Sampler", points: Array, rng: np.random.Generator) -> Array:
        sampler.population.require_variance("a simulation of the variance")
        return np.array([sampler.population.sd**2])

    def check(self, fit: Fit) -> Notes:
        text = (
            "A variance's interval covers less often than it says if the population has a long "
            "tail, as a lognormal does; and a sample that missed the tail does not show it."
        )
        return (*fit.check_size(), Note(Kind.CAVEAT, text))


class StratumVariances(Target):
    name = "stratum_variances"
    point = "rank"
    is_number = is_realised = False
    default_methods = ("plugin", "symmetric")

    def points(self, given: Numbers | None, sampler: "Sampler | None" = None) -> Array:
        if sampler is None:
            raise NotApplicableError("the ranks' variances are simulated from a population alone")
        return np.arange(1, sampler.design.set_size + 1)

    def known_methods(self) -> Collection[str]:
        return get_args(StratumMethod)

    def bind(self, method: str, options: Mapping[str, object], units: Units) -> SimpleFit:
        return SimpleFit(StratumSpread(method), units)

    def estimate(self, fit: Fit, at: float) -> Array:
        fit = one_sample(fit, "the variance of each rank")
        return fit.estimator.estimate(fit.units)[:, int(at) - 1] * fit.scale.squared

    def unranked_estimate(self, y: Array, at: float, design: Design) -> Array:
        """The plug-in estimate from the empirical CDF."""
        levels = np.arange(y.shape[1] + 1) / y.shape[1]
        mass, y = np.diff(betainc(at, design.set_size + 1 - at, levels)), np.sort(y, axis=1)
        return dot(mass, (y - dot(mass, y)[:, None]) ** 2)

    def truth(self, sampler: "Sampler", points: Array, rng: np.random.Generator) -> Array:
        from .._sampling import moments

        if len(sampler.rankers) > 1 or sampler.rankers[0].declares_ties:
            raise NotApplicableError(
                "the ranks' variances are simulated for one ranker with no ties"
            )
        if sampler.design.scheme:
            raise NotApplicableError("the ranks' variances are simulated without a scheme")
        population, size = sampler.population, sampler.design.set_size
        if not sampler.rankers[0].is_perfect:
            return moments.simulated(sampler, TRUTH_SETS, rng).variances
        if population.values is None:
            return moments.of_distribution(population.distribution, size).variances
        sampling = (
            "superpopulation" if sampler.design.sampling == "superpopulation" else "independent"
        )
        return moments.of_values(population.values, size, sampling).variances
