"""Null distributions and p-values."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.special import gammainc, ndtr, ndtri, stdtr, stdtrit

from ..._arrays import Array, divide
from ..._errors import NotApplicableError
from ..._messages import Remedy
from ..intervals.inference import Inference, sum_independent
from ..intervals.options import Alternative, IntervalOptions
from ..intervals.proportions import FEW_COUNTS, score_limits
from ..intervals.skewness_correction import for_difference

MAX_SUPPORT = 5_000_000
"""The most sums that the exact quantile test will list for either half of the rank classes."""

LARGE_SAMPLE_TEST = Remedy("For the large-sample test", ranking="unknown")


def from_tails(less: Array | float, greater: Array | float, alternative: Alternative) -> Array:
    tails = {"less": less, "greater": greater, "two-sided": 2 * np.minimum(less, greater)}
    return np.minimum(tails[alternative], 1.0)


def t_p_value(t: Array, df: Array, alternative: Alternative) -> Array:
    return from_tails(stdtr(df, t), stdtr(df, -t), alternative)


def mean_p_value(inference: Inference, value: Array | float, alternative: Alternative) -> Array:
    """Find the level at which a limit of the t interval just reaches the value."""
    assert inference.one_sided_errors is not None
    gap = inference.estimate - value
    error = np.where(gap > 0, *inference.one_sided_errors)  # zero in a census
    t = divide(np.abs(gap), error, np.inf)
    if inference.skew:
        t = np.minimum(t, inference.skew.t_reaching(gap))
    t = np.where(gap == 0, 0, np.copysign(t, gap))
    return t_p_value(np.where(value < inference.least, np.inf, t), inference.df, alternative)


def difference(first: Inference, second: Inference, options: IntervalOptions) -> Inference:
    """Subtract independent means. The first's lower margin goes with the second's upper one."""
    if first.skew and second.skew:
        skews = for_difference(first.skew, second.skew)
        first, second = first._replace(skew=skews[0]), second._replace(skew=skews[1])
    return sum_independent([first, second], [1, -1], options)


def proportion_p_value(p: float, size: float, value: float, alternative: Alternative) -> float:
    """The test that inverts `binary.wilson`."""
    z = (p - value) / np.sqrt(value * (1 - value) / size)
    p_value = float(from_tails(ndtr(z), ndtr(-z), alternative))
    share, null = (p, value) if p > value else (1 - p, 1 - value)
    if share * size < FEW_COUNTS and alternative != ("less" if p > value else "greater"):
        return max(p_value, float(gammainc(share * size, null * size)))
    return p_value


def at_its_own_level(
    p_value: Callable[..., float], inferences: Sequence[Inference], options: IntervalOptions
) -> float:
    """The level at which Wilson's limits just reach the hypothesis.

    ``p_value`` takes the inferences. Where their sizes depend on the level, so does its result.
    """
    from scipy.optimize import brentq

    if all(np.isinf(one.size_df).all() for one in inferences):
        return p_value(*inferences)

    def resized(one: Inference, tail: float) -> Inference:
        new, old = (ndtri(each) / stdtrit(one.size_df, each) for each in (tail, options.tail))
        return one._replace(size=one.size * (new / old) ** 2)

    def at(log_level: float) -> float:
        tail = np.exp(log_level) / (2 if options.alternative == "two-sided" else 1)
        return p_value(*(resized(one, min(tail, 1 - tail, 0.4999)) for one in inferences))

    least, most = np.log([1e-30, 1 - 1e-12])
    if at(least) <= np.exp(least):
        return float(np.exp(least))
    if at(most) >= np.exp(most):
        return 1.0
    return float(np.exp(brentq(lambda x: at(x) - np.exp(x), least, most)))


def _newcombe(first: Inference, second: Inference, z: float) -> tuple[Array, Array]:
    """How far below and above a difference of proportions its limits lie."""
    assert first.size is not None and second.size is not None
    a = np.abs(score_limits(first.estimate, first.size, z) - first.estimate)
    b = np.abs(score_limits(second.estimate, second.size, z) - second.estimate)
    return np.hypot(a[0], b[1]), np.hypot(a[1], b[0])


def difference_of_proportions(
    first: Inference, second: Inference, options: IntervalOptions
) -> Inference:
    """Newcombe's interval, which combines the margins of the two Wilson intervals."""
    estimate = first.estimate - second.estimate
    below, above = _newcombe(first, second, -ndtri(options.tail))
    error = np.hypot(first.standard_error, second.standard_error)
    return Inference(estimate, error, estimate - below, estimate + above, first.df + second.df)


def proportions_p_value(
    first: Inference, second: Inference, value: float, alternative: Alternative
) -> float:
    """The test that inverts that interval, for one pair of samples."""
    from scipy.optimize import brentq

    gap = float(first.estimate[0] - second.estimate[0]) - value

    def short_by(z: float) -> float:
        return abs(gap) - float(_newcombe(first, second, z)[0 if gap > 0 else 1][0])

    z = (
        np.sign(gap) * (np.inf if short_by(40) > 0 else brentq(short_by, 0, 40))
        if abs(gap) > 1e-12
        else 0.0
    )
    return float(from_tails(ndtr(z), ndtr(-z), alternative))


def _weighted_binomials(weights: Array, counts: Array, chances: Array) -> tuple[Array, Array]:
    """The sorted support of a weighted sum of binomials, and its probabilities."""
    from scipy.stats import binom

    support: Array = np.zeros(1)
    mass: Array = np.ones(1)
    for weight, count, chance in zip(weights, counts, chances, strict=True):
        if len(support) * (count + 1) > MAX_SUPPORT:
            raise NotApplicableError(
                "this sample is too large for the exact test", remedies=[LARGE_SAMPLE_TEST]
            )
        k = np.arange(count + 1)
        sums = np.add.outer(support, weight * k).ravel()
        _, first, which = np.unique(sums.round(13), return_index=True, return_inverse=True)
        support = sums[first]
        mass = np.bincount(which, np.outer(mass, binom.pmf(k, count, chance)).ravel())
    return support, mass


def exact_p_value(
    weights: Array, counts: Array, chances: Array, observed: float, alternative: Alternative
) -> float:
    """Tail probabilities of sum_h w_h Binomial(n_h, q_h), by matching two halves of the ranks."""
    (a, mass_a), (b, mass_b) = (
        _weighted_binomials(weights[i::2], counts[i::2], chances[i::2]) for i in (0, 1)
    )
    up_to, onward = np.append(0, np.cumsum(mass_b)), np.append(np.cumsum(mass_b[::-1])[::-1], 0)
    less = mass_a @ up_to[np.searchsorted(b, observed - a + 1e-11)]
    greater = mass_a @ onward[np.searchsorted(b, observed - a - 1e-11)]
    return float(from_tails(less, greater, alternative))
