"""The population's variance, and each stratum's."""

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Any, get_args

import numpy as np
from scipy.special import betainc, ndtri

from .. import _checks as check
from .._arrays import Array, divide, dot
from .._data.scale import Scale
from .._data.units import Units
from .._designs.base import Design, Need
from .._errors import NotApplicableError
from .._estimators.base import invert
from .._estimators.population_variance import (
    GroupedSpread,
    PluginSpread,
    StandardSpread,
    StratumMethod,
    StratumSpread,
)
from .._fits.simple import Fit
from .._inference.diagnostics import sample_checks
from .._inference.intervals.mean import Inference, IntervalOptions
from .._inference.intervals.skewness_correction import shape, sorted_with_weights
from .._inference.variance.jackknife import jackknife
from .._inference.variance.mean_variance import unranked
from .._notes import Kind, Note, Notes
from .base import Target

if TYPE_CHECKING:
    from .._sampling.draws import Sampler


TRUTH_SETS = 2_000_000


def _relative_error(units: Units) -> Array:
    """The standard error of the log of a variance estimate.

    The fourth moment is taken about the median, since that about the mean is too small in just
    the samples whose variance is.
    """
    (y, weights), size = sorted_with_weights(units), units.effective_size
    squares = (
        units.y - invert(y, np.broadcast_to(np.cumsum(weights, axis=1), y.shape), 0.5)[:, None]
    ) ** 2
    second = shape(units).sd ** 2 * (1 - 1 / size)
    kurtosis = divide(dot(squares**2, units.weights), second**2, 3.0)
    relative = (kurtosis - 1 + 3 / size) / max(size - 1, 1) * units.design.correction(units.n)
    if len(units.groups) > 1 and not units.has_singleton_group:
        of_squares = units.with_y(squares)
        ranked = units.design.weighted_variance(*of_squares.totals(3)).value
        relative *= np.clip(divide(ranked, unranked(of_squares).value, 1.0), 0.5, 1)
    return np.sqrt(relative)


class PopulationVariance(Target):
    """In a finite population it has divisor N."""

    ends = (0.0, np.inf)
    arguments = ("confidence_level", "interval", "alternative")
    default_methods = ("auto",)

    def known_methods(self) -> Collection[str]:
        return ("auto", "srs", "standard")

    def applicable(self, units: Units) -> list[str]:
        return ["auto"]

    def bind(self, method: str, options: Mapping[str, Any], units: Units) -> Fit:
        units.require_every_rank()
        sample_checks.require_two_units(units)
        first, is_random = units.ranker(0), not units.lacks(Need.RANDOM_RANKS)
        if method == "srs" and not is_random:
            raise NotApplicableError("the sample variance is biased on an RSS; 'standard' applies")
        if method != "standard" or not is_random:
            return Fit(
                PluginSpread() if first.has_singleton_group else GroupedSpread(units.design), first
            )
        if first.ranks is None or first.n <= first.set_size + 1:
            raise NotApplicableError(
                "method 'standard' needs whole ranks and n > H + 1; 'auto' applies"
            )
        return Fit(StandardSpread(), first)

    def scale(self, of_values: Scale, design: Design) -> Scale:
        return Scale(0.0, of_values.squared)

    def estimate(self, fit: Fit, at: float) -> Array:
        estimate, design = fit.estimator.estimate(fit.units), fit.units.design
        if design.sampling == "without_replacement" and fit.estimator.has_jackknife:
            return estimate * (1 - design.inverse_population)
        return estimate

    def infer(
        self, fit: Fit, at: float, options: IntervalOptions, rng: np.random.Generator
    ) -> Inference:
        """Symmetric in the logarithm, with a standard error from the kurtosis."""
        check.choice(options.interval, "interval", ("auto",))
        check.choice(options.standard_error, "standard_error", ("auto",))
        units, estimate = fit.units, self.estimate(fit, at)
        if units.is_census:
            return Inference(estimate, np.zeros(units.batch), estimate, estimate, units.df)
        relative, size = _relative_error(units), units.effective_size
        stretch = size / max(size + ndtri(options.tail), size / 4)
        reach = np.exp(options.critical_value(max(size - 1, 20)) * stretch * relative)
        low, high = np.minimum(stretch * estimate / reach, estimate), stretch * estimate * reach
        error = estimate * relative
        if fit.estimator.has_jackknife and units.n > 2:
            found = np.sqrt(jackknife(fit.estimator, units).value)
            error = np.where(found > 1e-9 * estimate, found, error)
        return Inference(estimate, error, low, high, units.df)

    def of_values(self, y: Array, at: float, design: Design) -> Array:
        return y.var(axis=1)

    def unranked_estimate(self, y: Array, at: float, design: Design) -> Array:
        return y.var(axis=1, ddof=1)

    def truth(self, scheme: "Sampler", points: Array, rng: np.random.Generator) -> Array:
        scheme.population.require_variance("target='variance'")
        return np.array([scheme.population.sd**2])

    def notes(self, units: Units) -> Notes:
        return ()

    def cautions(self, units: Units) -> Notes:
        text = (
            "A variance's interval covers far less often than it says if the population has a long "
            "tail, as a lognormal does; and a sample that missed the tail does not show it."
        )
        return (*sample_checks.check_sample_size(units), Note(Kind.COVERAGE, text))


class StratumVariances(Target):
    point = "rank"
    is_number = is_realised = False
    default_methods = ("plugin", "symmetric")

    def points(self, given: Any, scheme: "Sampler | None" = None) -> Array:
        assert scheme is not None
        return np.arange(1, scheme.design.set_size + 1)

    def known_methods(self) -> Collection[str]:
        return get_args(StratumMethod)

    def bind(self, method: str, options: Mapping[str, Any], units: Units) -> Fit:
        return Fit(StratumSpread(method), units)

    def scale(self, of_values: Scale, design: Design) -> Scale:
        return Scale(0.0, of_values.squared)

    def estimate(self, fit: Fit, at: float) -> Array:
        return fit.estimator.estimate(fit.units)[:, int(at) - 1]

    def unranked_estimate(self, y: Array, at: float, design: Design) -> Array:
        """The plug-in estimate from the empirical CDF."""
        levels = np.arange(y.shape[1] + 1) / y.shape[1]
        mass, y = np.diff(betainc(at, design.set_size + 1 - at, levels)), np.sort(y, axis=1)
        return dot(mass, (y - dot(mass, y)[:, None]) ** 2)

    def truth(self, scheme: "Sampler", points: Array, rng: np.random.Generator) -> Array:
        from .._sampling import moments

        if len(scheme.rankers) > 1 or scheme.rankers[0].declares_ties:
            raise NotApplicableError("stratum variances are simulated for one ranker with no ties")
        if scheme.design.scheme:
            raise NotApplicableError("stratum variances are simulated without a scheme")
        population, size = scheme.population, scheme.design.set_size
        if not scheme.rankers[0].is_perfect:
            return moments.simulated(scheme, TRUTH_SETS, rng).variances
        if population.values is None:
            return moments.of_distribution(population.distribution, size).variances
        sampling = (
            "superpopulation" if scheme.design.sampling == "superpopulation" else "independent"
        )
        return moments.of_values(population.values, size, sampling).variances
