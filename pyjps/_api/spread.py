"""The population variance."""

from typing import Literal

import numpy as np
from scipy.special import chdtri

from .. import _checks as check
from .._arrays import Array, divide
from .._errors import NotApplicableError
from .._estimators.base import Estimator
from .._estimators.plugin import plugin_variances
from .._estimators.standard import Standard, empirical_variances
from .._estimators.unbiased import u_statistics
from .._estimators.units import Units
from .._inference import methods
from .._inference.intervals import Inference, Request
from .._inference.jackknife import jackknife
from .._inference.variances import population_variance
from .._results import Estimate
from .._sample import Sample, units_of
from .fitting import Fit, Scale, caution, require_spread, require_two_units


class _SampleVariance(Estimator):
    moments = 3

    def combine(self, *totals: Array) -> Array:
        n, sums, squares = (t.sum(axis=-1) for t in totals)
        return divide(squares - sums**2 / n, n - 1)


class _JpsVariance(_SampleVariance):
    """(U1 + U2) / (2 H^2), the estimate inside Ozturk and Kravchuk's (5) and (9)."""

    def combine(self, *totals: Array) -> Array:
        u1, u2 = u_statistics(*totals)
        return (u1 + u2) / (2 * totals[0].shape[-1] ** 2)


class _RssVariance(_SampleVariance):
    """The variance of the estimated CDF, plus its shortfall: the variance of its mean."""

    def combine(self, *totals: Array) -> Array:
        of_mean = (empirical_variances(*totals) / totals[0]).mean(axis=-1) / totals[0].shape[-1]
        return population_variance(*totals) + of_mean


def unbiased(units: Units, method: str, notes: list[str]) -> tuple[Array, Estimator | None]:
    """The estimate for each sample, and the estimator to jackknife if there is one."""
    units = units.ranker(0)
    estimator: Estimator = _SampleVariance()
    if units.design.kind == "rss":
        if method == "srs":
            raise NotApplicableError("the sample variance is biased on an RSS; 'standard' applies")
        if units.counts.min() < 2:
            notes.append(
                "With one unit in a stratum no unbiased estimate exists. This one uses the plug-in "
                "stratum variances, and its interval assumes a normal population."
            )
            of_mean = (plugin_variances(units) / units.counts).mean(axis=-1) / units.set_size
            return population_variance(*units.totals(3)) + of_mean, None
        estimator = _RssVariance()
    elif method == "standard":
        if units.ranks is None or units.n <= units.set_size + 1:
            raise NotApplicableError(
                "method 'standard' needs whole ranks and n > H + 1; 'auto' applies"
            )
        estimator = _JpsVariance()
    if (
        not isinstance(units.design.population_size, int)
        or units.design.sampling != "without_replacement"
    ):
        return estimator.estimate(units), estimator
    return estimator.estimate(units) * (1 - units.design.inverse_population), estimator


def variance(
    sample: Sample,
    *,
    method: Literal["auto", "srs", "standard"] = "auto",
    confidence_level: float = 0.95,
    interval: Literal["auto"] | None = "auto",
    rng: check.Seed = None,
) -> Estimate:
    """Estimate the population variance without bias, however good or bad the ranking.

    A JPS sample is a simple random sample, so ``auto`` and ``srs`` give its sample variance.
    ``standard`` uses the first ranker's strata, and is ``auto`` for an RSS. For a finite
    population the target has divisor N.

    The interval is the chi-square one, with fewer degrees of freedom if the jackknife shows
    heavy tails. It needs no random numbers; ``rng`` is accepted for uniformity.

    >>> variance(Sample([1, 2, 4, 5], [1, 1, 2, 2], set_size=2, design="rss")).estimate
    2.625
    """
    check.choice(method, "method", ("auto", "srs", "standard"))
    check.choice(interval or "auto", "interval", ("auto",))
    check.generator(rng)
    request, units = Request.checked(interval, confidence_level), units_of(sample)
    methods.require_every_stratum(units)
    require_two_units(units)
    if interval is not None:
        require_spread(units)
    scale = Scale.of(units.y)
    fit = Fit(method, Standard(), scale.apply(units).ranker(0), Scale(0.0, scale.squared), [])
    estimate, estimator = unbiased(fit.units, method, fit.notes)
    if interval is None:
        return fit.result("variance", request, estimate)
    df = units.df
    if estimator is not None:
        df = np.minimum(df, divide(2 * estimate**2, jackknife(estimator, fit.units).value, np.inf))
    alpha = (1 - request.confidence_level) / 2
    low, high = (estimate * df / chdtri(df, tail) for tail in (alpha, 1 - alpha))
    fit.notes += caution(fit.units)
    return fit.result(
        "variance", request, Inference(estimate, estimate * np.sqrt(2 / df), low, high, df)
    )
