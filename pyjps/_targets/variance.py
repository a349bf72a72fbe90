"""The population's variance, and each stratum's."""

from collections.abc import Collection, Mapping
from typing import Any, get_args

import numpy as np
from scipy.special import betainc, chdtri

from .. import _checks as check
from .._arrays import Array, divide, dot
from .._errors import NotApplicableError
from .._estimators.design import Design, Need
from .._estimators.scale import Scale
from .._estimators.spread import (
    GroupedSpread,
    PluginSpread,
    StandardSpread,
    StratumMethod,
    StratumSpread,
)
from .._estimators.units import Units
from .._inference import cautions
from .._inference.intervals import Inference, Request
from .._inference.jackknife import jackknife
from .._inference.methods import Fit
from .._notes import Notes
from .._sampling import moments
from .._sampling.draws import Scheme
from .base import Target

TRUTH_SETS = 2_000_000


class PopulationVariance(Target):
    """In a finite population it has divisor N."""

    arguments = ("confidence_level", "interval")
    default_methods = ("auto",)

    def known_methods(self) -> Collection[str]:
        return ("auto", "srs", "standard")

    def applicable(self, units: Units) -> list[str]:
        return ["auto"]

    def bind(self, method: str, options: Mapping[str, Any], units: Units) -> Fit:
        units.require_every_rank()
        cautions.require_two_units(units)
        first, is_random = units.ranker(0), not units.lacks(Need.RANDOM_RANKS)
        if method == "srs" and not is_random:
            raise NotApplicableError("the sample variance is biased on an RSS; 'standard' applies")
        if method != "standard" or not is_random:
            return Fit(
                PluginSpread() if first.has_lone_unit else GroupedSpread(units.design), first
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

    def infer(self, fit: Fit, at: float, request: Request, rng: np.random.Generator) -> Inference:
        """The chi-square interval, with fewer degrees of freedom if the tails are heavy."""
        check.choice(request.interval, "interval", ("auto",))
        check.choice(request.standard_error, "standard_error", ("auto",))
        estimate, df = self.estimate(fit, at), fit.units.df
        if fit.estimator.has_jackknife:
            spread = jackknife(fit.estimator, fit.units).value
            df = np.minimum(df, divide(2 * estimate**2, spread, np.inf))
        alpha = (1 - request.confidence_level) / 2
        low, high = (estimate * df / chdtri(df, tail) for tail in (alpha, 1 - alpha))
        return Inference(estimate, estimate * np.sqrt(2 / df), low, high, df)

    def of_values(self, y: Array, at: float, design: Design) -> Array:
        return y.var(axis=1)

    def of_unranked(self, y: Array, at: float, design: Design) -> Array:
        return y.var(axis=1, ddof=1)

    def truth(self, scheme: Scheme, points: Array, rng: np.random.Generator) -> Array:
        scheme.population.require_variance("target='variance'")
        return np.array([scheme.population.sd**2])

    def notes(self, units: Units) -> Notes:
        return ()

    def cautions(self, units: Units) -> Notes:
        return cautions.of_size(units) + cautions.of_skewness(units)


class StratumVariances(Target):
    point = "rank"
    is_number = is_realised = False
    default_methods = ("plugin", "symmetric")

    def points(self, given: Any, scheme: Scheme | None = None) -> Array:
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

    def of_unranked(self, y: Array, at: float, design: Design) -> Array:
        """The plug-in estimate from the empirical CDF."""
        levels = np.arange(y.shape[1] + 1) / y.shape[1]
        mass, y = np.diff(betainc(at, design.set_size + 1 - at, levels)), np.sort(y, axis=1)
        return dot(mass, (y - dot(mass, y)[:, None]) ** 2)

    def truth(self, scheme: Scheme, points: Array, rng: np.random.Generator) -> Array:
        if len(scheme.rankers) > 1 or scheme.rankers[0].declares_ties:
            raise NotApplicableError("stratum variances are simulated for one ranker with no ties")
        population, size = scheme.population, scheme.design.set_size
        if not scheme.rankers[0].is_perfect:
            return moments.simulated(scheme, TRUTH_SETS, rng).variances
        if population.values is None:
            return moments.of_distribution(population.distribution, size).variances
        sampling = (
            "superpopulation" if scheme.design.sampling == "superpopulation" else "independent"
        )
        return moments.of_values(population.values, size, sampling).variances
