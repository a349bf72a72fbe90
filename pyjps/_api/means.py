"""The mean, and what is a mean in disguise: totals, proportions and expectations."""

from collections.abc import Callable
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._arguments import public
from .._arrays import Array
from .._checks import Seed
from .._designs.base import Need
from .._errors import InputError, NotApplicableError
from .._estimators.ratio_regression import Ratio, Regression
from .._fits.fitting import fit_auxiliary
from .._fits.method_table import Method, MethodOptions
from .._inference.intervals.options import Alternative, Interval, IntervalOptions, StandardError
from .._results import Estimate
from .._samples.composite import AnySample
from .._samples.sample import Sample, read_values, require_sample, units_of
from .._targets import TARGETS, estimation
from .._targets.expectation import Expectation, fit_function
from .._types import Count
from .estimates import fit_and_estimate


@public
def mean(
    sample: AnySample,
    *,
    method: Method = "auto",
    confidence_level: float = 0.95,
    alternative: Alternative = "two-sided",
    interval: Interval | None = "auto",
    standard_error: StandardError = "auto",
    n_resamples: Count = 1999,
    rng: Seed = None,
    **options: Unpack[MethodOptions],
) -> Estimate:
    """Estimate the population mean.

    Parameters
    ----------
    method
        ``"auto"``: a shrunken regression on the rank for JPS, the standard mean for RSS,
        and ``"covariate"`` for a sample that has covariates: a regression on their values.
        ``"ranks"`` is what ``"auto"`` would be without them.
        ``"srs"``: the sample mean. ``"standard"``: the average of the stratum means (MacEachern,
        Stasny and Wolfe 2004). ``"isotonic"``: of stratum means fitted to increase (Wang, Lim
        and Stokes 2008). ``"restricted"``: Frey and Ozturk (2011). ``"reduced"``: Ozturk (2017).
        ``"equal_weight"``, ``"precision_weight"``, ``"agreement"``, ``"min_variance"``: Ozturk
        and Kravchuk (2021), for several rankers. ``"frey_feeman"``: stratum means weighted by
        their counts. Three need no unit of some ranks, and rest on an assumption: ``"moment"``
        and ``"likelihood"``, on perfect ranking; ``"symmetric"``, on a symmetric population.
    alternative
        ``"less"`` gives an upper limit alone, and ``"greater"`` a lower one, as in SciPy.
    interval
        ``"auto"`` is a t interval stretched toward a long tail, and uses no random numbers.
        Also ``"t"``, the bootstrap's ``"percentile"`` and ``"studentized"``,
        ``"empirical_likelihood"`` (which covers 80% at n = 9), or None for the estimate alone.
    standard_error
        ``"auto"`` picks what suits the method and design. Or ``"jackknife"``, ``"bootstrap"``,
        or any formula of `variance_of_mean`.
    n_resamples, rng
        The size and seed of a bootstrap.
    **options
        ``empty`` for isotonic, ``ordered`` for restricted, ``reduced_size`` for reduced, and
        ``jackknife`` for the four of Ozturk and Kravchuk.

    Examples
    --------
    >>> fat = [8.3, 14.7, 18.7, 19.2, 20.4, 21.8, 29.0, 31.6, 32.9, 33.6]
    >>> sample = Sample(fat, [2, 1, 3, 4, 4, 2, 3, 4, 4, 3], set_size=4)
    >>> round(mean(sample, method="standard").estimate, 3)
    20.719
    """
    interval_options = IntervalOptions.checked(
        interval, confidence_level, standard_error, n_resamples, alternative
    )
    return fit_and_estimate(TARGETS["mean"], sample, method, options, interval_options, rng)


@public
def total(
    sample: AnySample,
    *,
    method: Method = "auto",
    confidence_level: float = 0.95,
    alternative: Alternative = "two-sided",
    interval: Interval | None = "auto",
    standard_error: StandardError = "auto",
    n_resamples: Count = 1999,
    rng: Seed = None,
    **options: Unpack[MethodOptions],
) -> Estimate:
    """Estimate the population total, N times the mean. Takes the arguments of `mean`.

    >>> sample = Sample([1, 2, 4, 5], [1, 1, 2, 2], set_size=2, population_size=100)
    >>> total(sample, method="standard").estimate
    300.0
    """
    interval_options = IntervalOptions.checked(
        interval, confidence_level, standard_error, n_resamples, alternative
    )
    return fit_and_estimate(TARGETS["total"], sample, method, options, interval_options, rng)


@public
def proportion(
    sample: AnySample,
    *,
    method: Method = "auto",
    confidence_level: float = 0.95,
    alternative: Alternative = "two-sided",
    interval: Interval | None = "auto",
    standard_error: StandardError = "auto",
    n_resamples: Count = 1999,
    rng: Seed = None,
    **options: Unpack[MethodOptions],
) -> Estimate:
    """Estimate the share of ones among 0/1 values. The arguments are those of `mean`.

    The default interval is Wilson's, at the sample size that an unranked sample would need to
    be as precise. It stays in [0, 1], and is not empty when every unit is 0. With
    ``method="standard"``, ``standard_error`` may be Chen and Lim's (2011, section 3.2)
    ``"binomial"``, ``"empirical"`` or ``"plugin"``. ``interval="exact"`` assumes perfect
    ranking, and is the default of methods ``"moment"`` and ``"likelihood"``.

    >>> none = proportion(Sample([0] * 12, [1, 2, 3] * 4, set_size=3))
    >>> none.estimate, round(none.confidence_interval.high, 2)
    (0.0, 0.24)
    """
    interval_options = IntervalOptions.checked(
        interval, confidence_level, standard_error, n_resamples, alternative
    )
    return fit_and_estimate(TARGETS["proportion"], sample, method, options, interval_options, rng)


@public
def expectation(
    sample: AnySample,
    g: Callable[[Array], ArrayLike],
    *,
    method: Method = "auto",
    confidence_level: float = 0.95,
    alternative: Alternative = "two-sided",
    interval: Interval | None = "auto",
    standard_error: StandardError = "auto",
    n_resamples: Count = 1999,
    rng: Seed = None,
    **options: Unpack[MethodOptions],
) -> Estimate:
    """Estimate E g(Y), as in Ozturk (2017) equation (4). Takes the arguments of `mean`.

    ``g`` maps the array of measurements to an array as long. Methods that expect the strata to
    increase get reversed ranks if g decreases. If g does neither, ``auto`` is ``reduced`` and
    those methods are refused.

    >>> sample = Sample([1, 2, 4, 5], [1, 1, 2, 2], set_size=2)
    >>> expectation(sample, lambda y: y**2, method="standard").estimate
    11.5
    """
    interval_options = IntervalOptions.checked(
        interval, confidence_level, standard_error, n_resamples, alternative
    )
    require_sample(sample)
    if not callable(g):
        raise InputError(f"g must be a function, not {g!r}")
    try:
        returned = g(sample.y.copy())
    except (TypeError, ValueError):  # a function of one number, such as math.log
        returned = np.array([g(value) for value in sample.y], object)
    values = read_values(returned, "g(y)")
    if len(values) != sample.n:
        raise InputError(f"g must return {sample.n} values, one for each unit, not {len(values)}")
    fit = fit_function(sample, values, method, options)
    return estimation.estimate(Expectation(), fit, method, interval_options, rng)


def _with_auxiliary(
    sample: Sample,
    auxiliary: ArrayLike,
    auxiliary_mean: float,
    method: str,
    interval_options: IntervalOptions,
    rng: Seed,
) -> Estimate:
    units, x = units_of(sample), read_values(auxiliary, "auxiliary")
    centre = check.real(auxiliary_mean, "auxiliary_mean")
    if len(x) != units.n:
        raise InputError(f"auxiliary has {len(x)} values but the sample has {units.n} units")
    if units.lacks(Need.BALANCE):
        raise NotApplicableError(
            f"the {method} estimator is biased on an unbalanced RSS; mean applies"
        )
    if method == "ratio" and ((x < 0).any() or (x > 0).sum() < min(2, units.n)):
        raise InputError(
            "the ratio estimator needs an auxiliary that is not negative, and positive twice"
        )
    if method == "regression" and (units.n < 3 or np.ptp(x) == 0):
        raise InputError("the regression estimator needs three units, and an auxiliary that varies")
    fit = fit_auxiliary(sample, Ratio(centre) if method == "ratio" else Regression(centre), x)
    return estimation.estimate(TARGETS["mean"], fit, method, interval_options, rng)


@public
def ratio_mean(
    sample: Sample,
    auxiliary: ArrayLike,
    auxiliary_mean: float,
    *,
    confidence_level: float = 0.95,
    alternative: Alternative = "two-sided",
    interval: Interval | None = "t",
    rng: Seed = None,
) -> Estimate:
    """The ratio estimator, sum(y) / sum(x) times x's population mean (Ozturk 2017, section 7).

    >>> ratio_mean(Sample([2, 5, 5], [1, 2, 2], set_size=2), [1, 2, 3], 2.5).estimate
    5.0
    """
    interval_options = IntervalOptions.checked(
        interval, confidence_level, "jackknife", alternative=alternative
    )
    return _with_auxiliary(sample, auxiliary, auxiliary_mean, "ratio", interval_options, rng)


@public
def regression_mean(
    sample: Sample,
    auxiliary: ArrayLike,
    auxiliary_mean: float,
    *,
    confidence_level: float = 0.95,
    alternative: Alternative = "two-sided",
    interval: Interval | None = "t",
    rng: Seed = None,
) -> Estimate:
    """The regression estimator: mean(y) + slope * (x's population mean - mean(x)).

    >>> regression_mean(Sample([2, 5, 5], [1, 2, 2], set_size=2), [1, 2, 3], 2.5).estimate
    4.75
    """
    interval_options = IntervalOptions.checked(
        interval, confidence_level, "jackknife", alternative=alternative
    )
    return _with_auxiliary(sample, auxiliary, auxiliary_mean, "regression", interval_options, rng)
