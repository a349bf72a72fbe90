"""The effective sample size, from which proportions, CDF values and quantiles get intervals."""

from dataclasses import replace

import numpy as np
from scipy.special import gammaincinv, ndtri

from ..._arrays import Array, divide, dot
from ..._data.units import Units
from ..._designs.base import Need
from ..._designs.rank_variances import Variance
from ..._errors import NotApplicableError
from ..._estimators.base import Estimator
from ..._estimators.plugin import binary_variances
from ..._notes import Kind, Note
from ..variance.mean_variance import default_variance
from . import exact
from .inference import Inference
from .mean import mean_interval
from .options import USUAL_ERROR, IntervalOptions

BORROWED = 3
FEW_COUNTS = 2.5 + 1e-9  # so that rounding error does not decide a count of exactly 2.5


def perfect_ranking_variance(p: Array, units: Units) -> Array:
    """The variance of a proportion under perfect ranking, which no ranking can beat by much."""
    parts = binary_variances(p, units.set_size) / units.design.allocation(units.ranker(0).counts)
    return parts.sum(axis=-1) / units.set_size**2 * units.design.correction(units.n)


def _variance_of_constant_ranks(p: Array, first: Units) -> Array:
    """The variance hidden in small rank classes of an uneven design that are all zeros or all ones.

    A rank class borrows up to ``BORROWED`` units, the more the smaller it is beside the largest, at
    a proportion midway between its neighbours' and the overall one. The neighbours borrow in turn.
    """
    counts, ones = first.totals(2)
    borrowed, shares = BORROWED * (1 - counts / counts.max(axis=1, keepdims=True)), ones / counts

    def beside(total: Array) -> Array:
        padded = np.pad(total, ((0, 0), (1, 1)))
        return padded[:, :-2] + padded[:, 2:]

    for _ in range(first.set_size):
        nearby = (beside(counts * shares) / beside(counts) + p[:, None]) / 2
        shares = (ones + borrowed * nearby) / (counts + borrowed)
    is_pure = (ones == 0) | (ones == counts)
    return dot(is_pure / counts, shares * (1 - shares)) / first.set_size**2


def proportion_variance(estimator: Estimator, units: Units, p: Array) -> Variance:
    """Of a proportion. Few 0/1 values can make the usual estimate absurdly small by luck."""
    if (own := estimator.share_variance(units, p)) is not None:
        return Variance(own * units.design.correction(units.n), units.df, "influence")
    variance = default_variance(estimator.for_indicator(), units)
    floor = perfect_ranking_variance(p, units)
    value = np.maximum(np.nan_to_num(variance.value), variance.floor)
    if units.lacks(Need.BALANCE):
        no_gain = p * (1 - p) / units.effective_size * units.design.correction(units.n)
        hidden = np.maximum(no_gain - value, 0)
        if not units.has_singleton_group:
            hidden = np.minimum(hidden, _variance_of_constant_ranks(p, units.ranker(0)))
        value = value + hidden
        if hidden.any():
            text = "A rank with few units shows no spread, so it borrows some from the others."
            variance = variance.with_note(Kind.METHOD, text)
    if (value < floor * (1 - 1e-9)).any():
        text = "The variance was raised to that of perfect ranking, which it was below."
        variance = variance.with_note(Kind.METHOD, text)
    return variance._replace(value=np.maximum(value, floor))


def equivalent_size(p: Array, variance: Array, units: Units) -> Array:
    """The n at which a binomial proportion has this variance. With no spread, ignore the ranks."""
    correction = max(units.design.correction(units.n), 1e-12)
    plain = units.effective_size / correction
    return np.where((p > 1e-9) & (p < 1 - 1e-9), divide(p * (1 - p), variance, plain), plain)


def score_limits(p: Array, size: Array, z: Array | float) -> tuple[Array, Array]:
    centre = (p + z**2 / (2 * size)) / (1 + z**2 / size)
    half = z * np.sqrt(p * (1 - p) / size + z**2 / (4 * size**2)) / (1 + z**2 / size)
    return centre - half, centre + half


def wilson(p: Array, size: Array, options: IntervalOptions) -> tuple[Array, Array]:
    """Wilson's score interval.

    Within two counts of 0 or 1 it stops too far from that end, so there it takes the exact
    one-sided Poisson bound.
    """
    low, high = score_limits(p, size, -ndtri(options.tail))

    def lower(share: Array, bound: Array) -> Array:
        poisson = gammaincinv(np.maximum(share * size, 1e-9), 1 - options.confidence_level) / size
        return np.clip(
            np.where(share * size < FEW_COUNTS, np.minimum(bound, poisson), bound), 0, share
        )

    return lower(p, low), 1 - lower(1 - p, 1 - high)


def standard_error(p: Array, size: Array, low: Array, high: Array) -> Array:
    """The binomial one. At 0 or 1, where that is zero, it is taken at the interval's centre."""
    centre = np.where((p > 0) & (p < 1), p, (low + high) / 2)
    return np.sqrt(centre * (1 - centre) / size)


def effective_size_at(estimator: Estimator, units: Units, threshold: Array) -> Array:
    """The effective sample size of the CDF estimate at one threshold for each sample."""
    above = units.above(threshold)
    p = estimator.proportion(above)
    if not estimator.uses_ranks and len(units.groups) == 1:
        return equivalent_size(p, np.zeros(1), above)
    return equivalent_size(p, proportion_variance(estimator, above, p).value, above)


def exact_interval(
    estimator: Estimator, units: Units, p: Array, options: IntervalOptions
) -> Inference:
    """For the share of ones, estimated as p. It assumes perfect ranking."""
    if options.standard_error != "auto":
        raise NotApplicableError(
            "exact limits go with the default standard error", remedies=[USUAL_ERROR]
        )
    first = exact.first_ranker(units)
    low, high = exact.cdf_limits(first.y.sum(axis=1), first.counts[:, ::-1], options.tail)
    size = effective_size_at(estimator, units, np.full(first.batch, 0.5))
    return Inference(p, standard_error(p, size, low, high), low, high, first.df)


def proportion_interval(
    estimator: Estimator, units: Units, options: IntervalOptions, rng: np.random.Generator
) -> Inference:
    """The share of ones, with Wilson's interval by default. Any interval stays inside [0, 1]."""
    p, estimator = estimator.proportion(units), estimator.for_indicator()
    if options.is_default:
        variance = proportion_variance(estimator, units, p)
        error, formulas = np.sqrt(variance.value), (variance.formula,)
        of_mean = Inference(p, error, p, p, units.df, variance.notes, formulas)
    else:
        named = replace(options, interval="t") if options.is_automatic else options
        of_mean = mean_interval(estimator, units, named, rng, binary=True)
    size, notes = equivalent_size(p, of_mean.standard_error**2, units), of_mean.notes
    low, high = wilson(p, size, options)
    is_constant = (np.ptp(units.y, axis=1) == 0) | (of_mean.standard_error == 0)
    if not options.is_automatic:
        low = np.where(is_constant, low, np.clip(of_mean.low, 0, 1))
        high = np.where(is_constant, high, np.clip(of_mean.high, 0, 1))
    if is_constant.any():
        text = (
            "The estimate is 0 or 1, so the sample shows no spread. The interval is Wilson's, "
            "with no gain from the ranks, and the standard error is taken at its centre."
        )
        notes += (Note(Kind.METHOD, text),)
    centre = (low + high) / 2
    error = np.where(is_constant, np.sqrt(centre * (1 - centre) / size), of_mean.standard_error)
    return Inference(p, error, low, high, of_mean.df, notes, of_mean.formulas, size=size)


def size_for_wilson(size: Array, df: Array | float, options: IntervalOptions) -> Array:
    """A variance with few degrees of freedom is itself uncertain, so Wilson's z becomes t."""
    if np.all(np.isinf(df)):
        return size
    return size * (ndtri(options.tail) / options.critical_value(df)) ** 2
