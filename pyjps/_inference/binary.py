"""Intervals for proportions, CDF values and quantiles, all through an effective sample size."""

from dataclasses import replace

import numpy as np
from scipy.special import gammaincinv, ndtri

from .._arrays import Array, divide
from .._errors import NotApplicableError
from .._estimators.base import Estimator, invert
from .._estimators.plugin import binary_variances
from .._estimators.standard import SampleMean
from .._estimators.units import Units
from . import bootstrap, intervals, variances
from .intervals import Inference, Request
from .selection import MinVariance


class _OfIndicator(Estimator):
    """An estimator applied to 0/1 data, for which totals always suffice."""

    def __init__(self, inner: Estimator) -> None:
        self.inner, self.moments, self.by_ranker = inner, inner.moments, inner.by_ranker

    def combine(self, *totals: Array) -> Array:
        return self.inner.combine(*totals)


def for_indicator(estimator: Estimator) -> Estimator:
    return estimator if estimator.from_totals else _OfIndicator(estimator)


def smallest_variance(p: Array, units: Units) -> Array:
    """The variance of a proportion under perfect ranking, which no ranking can beat by much."""
    strata = binary_variances(p, units.set_size) * units.design.correction(units.n)
    if units.design.kind == "jps":
        return strata.mean(axis=-1) / units.n
    return (strata / units.ranker(0).counts).sum(axis=-1) / units.set_size**2


def _equivalent_size(p: Array, variance: Array, units: Units) -> Array:
    """The n at which a binomial proportion has this variance. With no spread, ignore the ranks."""
    correction = max(units.design.correction(units.n), 1e-12)
    plain = variances.effective_size(units) / correction
    return np.where((p > 1e-9) & (p < 1 - 1e-9), divide(p * (1 - p), variance, plain), plain)


def _floored(estimator: Estimator, units: Units, p: Array, notes: list[str]) -> Array:
    """The default variance of a proportion. Few 0/1 values can make it absurdly small by luck."""
    variance = variances.default(for_indicator(estimator), units, notes).value
    floor = smallest_variance(p, units)
    if (variance < floor * (1 - 1e-9)).any():
        notes.append("The variance was raised to that of perfect ranking, which it was below.")
    return np.maximum(np.nan_to_num(variance), floor)


def wilson(p: Array, size: Array, confidence_level: float) -> tuple[Array, Array]:
    """Wilson's score interval.

    Within two counts of 0 or 1 it stops too far from that end, so there it takes the exact
    one-sided Poisson bound.
    """
    z = ndtri((1 + confidence_level) / 2)
    centre = (p + z**2 / (2 * size)) / (1 + z**2 / size)
    half = z * np.sqrt(p * (1 - p) / size + z**2 / (4 * size**2)) / (1 + z**2 / size)

    def lower(share: Array, bound: Array) -> Array:
        poisson = gammaincinv(np.maximum(share * size, 1e-9), 1 - confidence_level) / size
        return np.clip(np.where(share * size < 2.5, np.minimum(bound, poisson), bound), 0, share)

    return lower(p, centre - half), 1 - lower(1 - p, 1 - centre - half)


def proportion(estimator: Estimator, units: Units) -> Array:
    constant = np.ptp(units.y, axis=1) == 0
    return np.where(
        constant, units.y[:, 0], np.clip(for_indicator(estimator).estimate(units), 0, 1)
    )


def for_proportion(
    estimator: Estimator, units: Units, request: Request, rng: np.random.Generator, notes: list[str]
) -> Inference:
    """A proportion with its standard error and an interval inside [0, 1]."""
    p = proportion(estimator, units)
    if (
        request.standard_error == "auto"
        and request.interval == "auto"
        and not isinstance(estimator, MinVariance)
    ):
        error = np.sqrt(_floored(estimator, units, p, notes))
        found = Inference(p, error, p, p, units.df)
    else:
        named = replace(request, interval="t") if request.interval == "auto" else request
        found = intervals.for_mean(for_indicator(estimator), units, named, rng, notes, binary=True)
    size = _equivalent_size(p, found.standard_error**2, units)
    low, high = wilson(p, size, request.confidence_level)
    flat = (np.ptp(units.y, axis=1) == 0) | (found.standard_error == 0)
    if request.interval != "auto":
        low = np.where(flat, low, np.clip(found.low, 0, 1))
        high = np.where(flat, high, np.clip(found.high, 0, 1))
    if flat.any():
        notes.append(
            "The estimate is 0 or 1, so the sample shows no spread. The interval is Wilson's, "
            "with no gain from the ranks, and the standard error is taken at its centre."
        )
    centre = (low + high) / 2
    error = np.where(flat, np.sqrt(centre * (1 - centre) / size), found.standard_error)
    return Inference(p, error, low, high, found.df)


def size_at(estimator: Estimator, units: Units, threshold: Array) -> Array:
    """The effective sample size of the CDF estimate at one threshold for each sample."""
    above = units.above(threshold)
    p = proportion(estimator, above)
    if isinstance(estimator, SampleMean) and units.design.kind == "jps":
        return _equivalent_size(p, np.zeros(1), above)
    return _equivalent_size(p, _floored(estimator, above, p, []), above)


def cdf_spread(estimator: Estimator, units: Units, estimate: Array, p: float) -> Array:
    """The standard error of the estimated CDF at the p-th quantile, given its ``estimate``."""
    # At the largest value nothing lies above, so look just below it.
    threshold = np.minimum(estimate, np.nextafter(units.y.max(axis=1), -np.inf))
    return np.sqrt(p * (1 - p) / size_at(estimator, units, threshold))


def quantile(estimator: Estimator, units: Units, p: float) -> Array:
    ordered = units.sorted()
    return invert(ordered.y, estimator.cdf(ordered), p)


def for_quantile(
    estimator: Estimator,
    units: Units,
    p: float,
    request: Request,
    rng: np.random.Generator,
    notes: list[str],
) -> Inference:
    """A quantile with Woodruff's interval, which inverts the CDF's, or with a bootstrap's."""
    if request.interval == "studentized" or request.standard_error not in ("auto", "bootstrap"):
        raise NotApplicableError(
            "a quantile takes interval 'auto', 't' or 'percentile', "
            "and standard_error 'auto' or 'bootstrap'"
        )
    ordered = units.sorted()
    y, cdf = ordered.y, estimator.cdf(ordered)
    estimate, df = invert(y, cdf, p), units.df
    z = ndtri((1 + request.confidence_level) / 2)
    spread = cdf_spread(estimator, units, estimate, p)
    margin = intervals.critical_value(request.confidence_level, df) * spread
    low, high = invert(y, cdf, p - margin), invert(y, cdf, p + margin)
    reach = np.minimum(p + margin, 1) - np.maximum(p - margin, 0)
    error = (high - low) / reach * spread
    # Past the sample's ends the data set no bound.
    low, high = (
        np.where(p - z * spread > 0, low, -np.inf),
        np.where(p + z * spread < 1, high, np.inf),
    )
    if request.interval == "percentile" or request.standard_error == "bootstrap":
        drawn = bootstrap.resample(
            units, lambda u: quantile(estimator, u, p), request.n_resamples, rng
        )
        replicates = bootstrap.rescaled(drawn, estimate, units)
        error = replicates.std(axis=1, ddof=1)
        if request.interval == "percentile":
            low, high = bootstrap.tails(replicates, request.confidence_level)
    if request.interval == "t":
        half = intervals.critical_value(request.confidence_level, df) * error
        low, high = estimate - half, estimate + half
    if (error == 0).any():
        notes.append(
            "Every value near this quantile is the same, so its standard error is zero. That can "
            "be right for counts; for rounded measurements it is too confident."
        )
    return Inference(estimate, error, low, high, df)
