"""Tests of a mean, of a quantile, and of the difference between two groups."""

from typing import Literal, Unpack

from .. import _checks as check
from .._arguments import public
from .._fits.fitting import fit_sample
from .._fits.method_table import Method, MethodOptions
from .._inference.intervals.options import Alternative, IntervalOptions
from .._results import HypothesisTest
from .._samples.composite import AnySample
from .._samples.sample import require_sample
from .._targets import TARGETS
from .._targets import hypothesis_tests as tests


@public
def mean_test(
    sample: AnySample,
    value: float,
    *,
    alternative: Alternative = "two-sided",
    method: Method = "auto",
    confidence_level: float = 0.95,
    interval: Literal["auto", "t", "empirical_likelihood"] = "auto",
    **options: Unpack[MethodOptions],
) -> HypothesisTest:
    """Test that the population mean is ``value``.

    It rejects exactly the values outside the interval of `mean` with the same ``interval`` and
    ``alternative``. "less" is the alternative that the mean is below ``value``. The
    statistic is t, or for ``"empirical_likelihood"`` its chi-squared.

    >>> from pyjps import Sample
    >>> fat = [8.3, 14.7, 18.7, 19.2, 20.4, 21.8, 29.0, 31.6, 32.9, 33.6]
    >>> mean_test(Sample(fat, [2, 1, 3, 4, 4, 2, 3, 4, 4, 3], set_size=4), 10).p_value < 0.01
    True
    """
    null = check.real(value, "value")
    check.choice(interval, "interval", ("auto", "t", "empirical_likelihood"))
    interval_options = IntervalOptions.checked(interval, confidence_level, alternative=alternative)
    fit = fit_sample(sample, TARGETS["mean"], method, options)
    return tests.mean_test(fit, null, method, interval_options)


@public
def proportion_test(
    sample: AnySample,
    value: float,
    *,
    alternative: Alternative = "two-sided",
    method: Method = "auto",
    confidence_level: float = 0.95,
    interval: Literal["auto", "exact"] = "auto",
    **options: Unpack[MethodOptions],
) -> HypothesisTest:
    """Test that the share of ones is ``value``, by inverting the interval of `proportion`.

    >>> from pyjps import Sample
    >>> round(proportion_test(Sample([0] * 12, [1, 2, 3] * 4, set_size=3), 0.3).p_value, 3)
    0.023
    """
    null = check.fraction(value, "value")
    check.choice(interval, "interval", ("auto", "exact"))
    interval_options = IntervalOptions.checked(interval, confidence_level, alternative=alternative)
    fit = fit_sample(sample, TARGETS["proportion"], method, options)
    return tests.proportion_test(fit, null, method, interval_options)


@public
def difference(
    first: AnySample,
    second: AnySample,
    *,
    value: float = 0.0,
    alternative: Alternative = "two-sided",
    method: Method = "auto",
    confidence_level: float = 0.95,
    interval: Literal["auto", "t"] = "auto",
    **options: Unpack[MethodOptions],
) -> HypothesisTest:
    """The first group's mean less the second's, with its interval and test against ``value``.

    It is Welch's, with each group's allowance for a long tail added on the side where it counts;
    ``interval="t"`` leaves that out. For values of 0 and 1 it is otherwise Newcombe's.
    The samples must be independent, and each ranked within its own population. Their designs
    and set sizes may differ.

    >>> from pyjps import Sample
    >>> a = Sample([5, 7, 6, 9, 8, 10], [1, 1, 1, 2, 2, 2], set_size=2, design="rss")
    >>> b = Sample([1, 3, 2, 5, 4, 6], [1, 1, 1, 2, 2, 2], set_size=2, design="rss")
    >>> round(difference(a, b).estimate, 6)
    4.0
    """
    null = check.real(value, "value")
    interval_options = IntervalOptions.checked(
        check.choice(interval, "interval", ("auto", "t")), confidence_level, alternative=alternative
    )
    require_sample(first)
    require_sample(second)
    of_shares = interval == "auto" and tests.is_binary(first) and tests.is_binary(second)
    target = TARGETS["proportion" if of_shares else "mean"]
    fits = [fit_sample(sample, target, method, options) for sample in (first, second)]
    return tests.difference_test(target, fits, null, method, interval_options)


@public
def quantile_test(
    sample: AnySample,
    value: float,
    p: float = 0.5,
    *,
    ranking: Literal["unknown", "perfect", "random"] = "unknown",
    alternative: Alternative = "two-sided",
    method: Method | None = None,
    **options: Unpack[MethodOptions],
) -> HypothesisTest:
    """Test that the p-th quantile of a continuous population is ``value`` (Ozturk 2017, section 3).

    The statistic is the estimate of P(Y > value), less 1 - p; equation (6) prints p, which is
    right only for the median. Given the ranks it is a weighted sum of binomials, whose
    distribution is exact if ``ranking`` is known to be perfect or random. Otherwise the test is
    a large-sample one. ``method`` is ``reduced`` for JPS and ``standard`` for RSS by default.

    >>> from pyjps import Sample
    >>> quantile_test(Sample([1, 2, 4, 5], [1, 1, 2, 2], set_size=2), 0, ranking="random").p_value
    0.125
    """
    null, p = check.real(value, "value"), check.fraction(p, "p")
    check.choice(ranking, "ranking", ("unknown", "perfect", "random"))
    check.choice(alternative, "alternative", Alternative)
    method = method or tests.default_quantile_method(sample, ranking)
    fit = fit_sample(sample, TARGETS["quantile"], method, options)
    return tests.quantile_test(fit, null, p, method, ranking, alternative)
