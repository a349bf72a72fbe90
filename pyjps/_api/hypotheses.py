"""Tests of a mean, of a quantile, and of the difference between two groups."""

from typing import Annotated, Literal, Unpack

from .. import _checks as check
from .._arguments import public
from .._errors import NotApplicableError
from .._fits.fitting import fit_sample
from .._fits.method_table import Method, MethodOptions, method_options
from .._inference.intervals.options import Alternative, IntervalOptions
from .._options import Option
from .._results import HypothesisTest
from .._samples.composite import AnySample
from .._samples.domains import select
from .._samples.sample import require_sample
from .._targets import TARGETS
from .._targets import hypothesis_tests as tests
from .._targets.non_detects import bounding_test, notes_on_estimate, require_bounded_mean
from .estimates import fit_selected
from .options import (
    INTERVAL,
    QUANTILE_LEVEL,
    Data,
    DifferenceOptions,
    HypothesisOptions,
    NullValue,
    SelectionOptions,
    Sides,
    StudentInterval,
)

MeanInterval = Literal[StudentInterval, "empirical_likelihood"]
ProportionInterval = Literal["auto", "conservative", "exact"]
KnownRanking = Literal["unknown", "perfect", "random"]


class QuantileTestOptions(SelectionOptions, MethodOptions, total=False):
    ranking: Annotated[
        KnownRanking,
        Option(
            "What is known of the ranking. If it is perfect or random the test is exact, and needs "
            "one ranked sample. Otherwise it is a large-sample test, which also applies to "
            "stratified and two-stage samples.",
            default="unknown",
        ),
    ]
    alternative: Sides
    method: Annotated[
        Method | None,
        Option(
            "The estimator of the CDF. By default it is auto, so that the test rejects just the "
            "values outside the quantile's interval. An exact test takes reduced for JPS and "
            "standard for RSS.",
            placeholder="METHOD",
        ),
    ]


@public
def mean_test(
    sample: Data,
    value: NullValue,
    *,
    interval: Annotated[MeanInterval, INTERVAL] = "auto",
    **options: Unpack[HypothesisOptions],
) -> HypothesisTest:
    """Test that the population mean has a given value.

    Parameters
    ----------
    interval
        The test inverts it. ``"auto"`` is widened toward a long tail, ``"conservative"`` further,
        and ``"t"`` not at all. A one-sided test is conservative by default. Empirical likelihood
        needs one ranked sample.

    Returns
    -------
    HypothesisTest
        The statistic and p-value, with the estimate of the mean and its confidence interval.

    Notes
    -----
    The test rejects exactly the values outside the interval of `mean` with the same ``interval``
    and ``alternative``. The statistic is chi-squared for empirical likelihood, and otherwise::

        t = (estimate - value) / standard_error

    References
    ----------
    The default method and interval are this project's own; see ``docs/auto.md``.
    ``docs/methods.md`` defines the empirical likelihood.

    Examples
    --------
    >>> import pyjps
    >>> fat = [8.3, 14.7, 18.7, 19.2, 20.4, 21.8, 29.0, 31.6, 32.9, 33.6]
    >>> sample = pyjps.Sample(fat, [2, 1, 3, 4, 4, 2, 3, 4, 4, 3], set_size=4)
    >>> pyjps.mean_test(sample, 10).p_value < 0.01
    True
    """
    null = check.real(value, "value")
    check.choice(interval, "interval", MeanInterval)
    interval_options = IntervalOptions.checked(interval=interval, **options)
    fit = fit_selected(TARGETS["mean"], sample, options)
    name = fit.method or options["method"]
    return bounding_test(
        lambda one: tests.mean_test(one, null, name, interval_options), [fit], interval_options
    )


@public
def proportion_test(
    sample: Data,
    value: NullValue,
    *,
    interval: Annotated[ProportionInterval, INTERVAL] = "auto",
    **options: Unpack[HypothesisOptions],
) -> HypothesisTest:
    """Test that the share of ones in the population has a given value.

    Parameters
    ----------
    sample
        Each value is 0 or 1.
    value
        It lies strictly between 0 and 1.
    interval
        The test inverts it. ``"auto"`` and ``"conservative"`` are both Wilson's. ``"exact"``
        assumes perfect ranking, and needs one ranked sample.

    Returns
    -------
    HypothesisTest
        The statistic and p-value, with the estimate of the proportion and its confidence interval.

    Notes
    -----
    Let m be the size that an unranked sample would need to be as precise as this one. The default
    p-value comes from the normal distribution of::

        (estimate - value) / sqrt(value * (1 - value) / m)

    If there are very few ones or very few zeros, a Poisson tail is used where it is larger.

    References
    ----------
    The default method and the choice of m are this project's own; see ``docs/auto.md``.

    Wilson, E. B. (1927). Probable inference, the law of succession, and statistical inference.
    *Journal of the American Statistical Association* 22, 209-212.

    Examples
    --------
    >>> import pyjps
    >>> sample = pyjps.Sample([0] * 12, [1, 2, 3] * 4, set_size=3)
    >>> round(pyjps.proportion_test(sample, 0.3).p_value, 3)
    0.023
    """
    null = check.fraction(value, "value")
    check.choice(interval, "interval", ProportionInterval)
    interval_options = IntervalOptions.checked(interval=interval, **options)
    fit = fit_selected(TARGETS["proportion"], sample, options)
    return tests.proportion_test(fit, null, fit.method or options["method"], interval_options)


@public
def difference(
    first: AnySample,
    second: AnySample,
    *,
    value: NullValue = 0.0,
    interval: Annotated[StudentInterval, INTERVAL] = "auto",
    **options: Unpack[DifferenceOptions],
) -> HypothesisTest:
    """Estimate and test the first group's mean minus the second's.

    The samples must be independent, and each must be ranked within its own population. Their
    designs and set sizes may differ. For two subgroups of one sample, use `contrast`.

    Parameters
    ----------
    first, second : Sample, Stratified or TwoStage
        The samples of the two groups.
    interval
        ``"t"`` is Welch's interval. ``"auto"`` corrects it for the skewness of the difference,
        which cancels in like groups. ``"conservative"`` widens it for each group's long tail, and
        is the rule for a one-sided test. If all the values are 0 or 1, those two give Newcombe's
        interval.

    Returns
    -------
    HypothesisTest
        The statistic and p-value, with the estimate of the difference and its confidence interval.

    Notes
    -----
    With the groups' means m1 and m2, and their standard errors s1 and s2, the statistic is::

        t = (m1 - m2 - value) / sqrt(s1**2 + s2**2)

    References
    ----------
    The default method and the correction for a long tail are this project's own; see
    ``docs/auto.md``.

    Newcombe, R. G. (1998). Interval estimation for the difference between independent proportions:
    comparison of eleven methods. *Statistics in Medicine* 17, 873-890.

    Examples
    --------
    >>> import pyjps
    >>> a = pyjps.Sample([5, 7, 6, 9, 8, 10], [1, 1, 1, 2, 2, 2], set_size=2, design="rss")
    >>> b = pyjps.Sample([1, 3, 2, 5, 4, 6], [1, 1, 1, 2, 2, 2], set_size=2, design="rss")
    >>> round(pyjps.difference(a, b).estimate, 6)
    4.0
    """
    null = check.real(value, "value")
    check.choice(interval, "interval", StudentInterval)
    interval_options = IntervalOptions.checked(interval=interval, **options)
    method, of_method = options["method"], method_options(options)
    require_sample(first)
    require_sample(second)
    of_shares = interval != "t" and tests.is_binary(first) and tests.is_binary(second)
    target = TARGETS["proportion" if of_shares else "mean"]
    fits = [fit_sample(sample, target, method, of_method) for sample in (first, second)]
    for fit in fits:
        require_bounded_mean(fit.bounds)
    name = fits[0].method or method
    return bounding_test(
        lambda *pair: tests.difference_test(target, [*pair], null, name, interval_options),
        fits,
        interval_options,
    )


@public
def quantile_test(
    sample: Data,
    value: NullValue,
    p: Annotated[float, QUANTILE_LEVEL] = 0.5,
    **options: Unpack[QuantileTestOptions],
) -> HypothesisTest:
    """Test that a quantile of a continuous population has a given value.

    Returns
    -------
    HypothesisTest
        The statistic and p-value, with the estimate of the quantile.

    Notes
    -----
    This is a sign test, whose statistic is::

        (the estimate of P(Y > value)) - (1 - p)

    Equation (6) of the paper subtracts p, which is right only for the median. Given the ranks, the
    estimate is a weighted sum of binomial counts, and the exact test uses that distribution.

    References
    ----------
    Ozturk, O. (2017). Statistical inference with empty strata in judgment post stratified samples.
    *Annals of the Institute of Statistical Mathematics*. Section 3.

    Examples
    --------
    >>> import pyjps
    >>> sample = pyjps.Sample([1, 2, 4, 5], [1, 1, 2, 2], set_size=2)
    >>> pyjps.quantile_test(sample, 0, ranking="random").p_value
    0.125
    """
    null, p = check.real(value, "value"), check.fraction(p, "p")
    ranking = check.choice(options["ranking"], "ranking", KnownRanking)
    alternative = check.choice(options["alternative"], "alternative", Alternative)
    sample = select(sample, options["of"], options["domain"])
    method = options["method"] or tests.default_quantile_method(sample, ranking)
    fit = fit_sample(sample, TARGETS["quantile"], method, method_options(options))
    if fit.bounds and null > fit.bounds.ceiling:
        raise NotApplicableError(
            f"some values exceed an upper limit, so nothing above {fit.bounds.ceiling:g} is tested"
        )
    fit.notes += notes_on_estimate(TARGETS["quantile"], fit, p) if fit.bounds else ()
    name = fit.method or method
    return bounding_test(
        lambda one: tests.quantile_test(one, null, p, name, ranking, alternative),
        [fit],
        IntervalOptions(alternative=alternative),
    )
