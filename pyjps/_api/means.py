"""The mean, and what is a mean in disguise: totals, proportions and expectations."""

from collections.abc import Callable
from typing import Annotated, Unpack

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._arguments import public
from .._arrays import Array
from .._designs.base import Need
from .._errors import InputError, NotApplicableError
from .._estimators.ratio_regression import Ratio, Regression
from .._fits.fitting import fit_auxiliary
from .._fits.method_table import method_options
from .._inference.intervals.options import Interval, IntervalOptions
from .._messages import Argument, Remedy
from .._options import Operand, Option
from .._results import Estimate
from .._samples.domains import domain_of, measured_column, select
from .._samples.sample import Sample, read_values, units_of
from .._targets import TARGETS, estimation
from .._targets.expectation import Expectation, fit_function
from .._types import Column
from .estimates import fit_and_estimate
from .options import COLUMN, Data, EstimateOptions, LevelOptions, Rng


@public
def mean(sample: Data, **options: Unpack[EstimateOptions]) -> Estimate:
    """Estimate the population mean.

    Parameters
    ----------
    domain
        Levels are given as in ``{"sex": "f"}``.
    method
        The methods are these.

        - ``"auto"`` is a shrunken regression on the rank for JPS, and the standard mean for RSS.
          For a sample with covariates it is ``"covariate"``, a regression on their values;
          ``"ranks"`` is what it would be without them.
        - ``"srs"`` is the sample mean.
        - ``"standard"`` averages the means of the ranks (MacEachern et al. 2004).
        - ``"isotonic"`` first fits those means to increase (Wang et al. 2008).
        - ``"restricted"`` keeps to the CDFs that ranking could give (Frey and Ozturk 2011).
        - ``"reduced"`` ranks the units again in smaller sets (Ozturk 2017).
        - ``"equal_weight"``, ``"precision_weight"``, ``"agreement"`` and ``"min_variance"`` combine
          several rankers (Ozturk and Kravchuk 2021).
        - ``"calibrated"`` gives each unit a weight that does not depend on the values, so they may
          rise or fall with the rank.
        - ``"frey_feeman"`` weights the means of the ranks by their counts (Frey and Feeman 2012).
        - ``"moment"``, ``"likelihood"`` and ``"symmetric"`` apply when a rank was never measured.
          The first two assume perfect ranking, and the last a symmetric population.
    interval
        ``"auto"`` is a t interval that is widened toward a long tail, and stops at zero if the
        values show that none can be negative. ``"conservative"`` is never narrower, and is the
        rule for any one-sided limit. ``"t"`` is Student's, and ``"percentile"``
        and ``"studentized"`` come from the bootstrap. ``"empirical_likelihood"`` needs one ranked
        sample, and covers only 80% at n = 9. ``"kaplan_meier"`` is an upper limit for a sample with
        non-detects, and ``"exact"`` is for proportions and quantiles. None gives the estimate
        alone.
    standard_error
        `variance_of_mean` describes the formulas.

    Returns
    -------
    Estimate
        The mean, with its standard error and confidence interval.

    Notes
    -----
    If d ranks have a measured unit, and m_h is the mean of the units of rank h, the standard mean
    is::

        sum(m_h) / d

    A stratified sample's mean is the average of its strata's means, weighted by their sizes.
    ``docs/methods.md`` says which standard error each method and design gets.

    If at most half of the values are non-detects, they are taken from a lognormal distribution
    fitted to the sample. One-sided limits and ``"conservative"`` allow for any value from zero to
    the detection limit; see ``docs/non-detects.md``.

    References
    ----------
    The default method and interval are this project's own; see ``docs/auto.md``.

    Frey, J. and Feeman, T. G. (2012). An improved mean estimator for judgment post-stratification.
    *Computational Statistics and Data Analysis* 56, 418-426.

    Frey, J. and Ozturk, O. (2011). Constrained estimation using judgment post-stratification.
    *Annals of the Institute of Statistical Mathematics* 63, 769-789.

    MacEachern, S. N., Stasny, E. A. and Wolfe, D. A. (2004). Judgment post-stratification with
    imprecise rankings. *Biometrics* 60, 207-215.

    Ozturk, O. (2017). Statistical inference with empty strata in judgment post stratified samples.
    *Annals of the Institute of Statistical Mathematics*.

    Ozturk, O. and Kravchuk, O. (2021). Combining ranking information from different sources in
    judgment post stratified samples. Draft.

    Wang, X., Lim, J. and Stokes, L. (2008). A nonparametric mean estimator for judgment
    poststratified data. *Biometrics* 64, 355-363.

    Examples
    --------
    >>> import pyjps
    >>> fat = [8.3, 14.7, 18.7, 19.2, 20.4, 21.8, 29.0, 31.6, 32.9, 33.6]
    >>> sample = pyjps.Sample(fat, [2, 1, 3, 4, 4, 2, 3, 4, 4, 3], set_size=4)
    >>> round(pyjps.mean(sample, method="standard").estimate, 3)
    20.719
    """
    return fit_and_estimate(TARGETS["mean"], sample, options)


@public
def total(sample: Data, **options: Unpack[EstimateOptions]) -> Estimate:
    """Estimate the population total.

    The design must give the population's size. `mean` describes the methods and the intervals.

    Returns
    -------
    Estimate
        The total, with its standard error and confidence interval.

    Notes
    -----
    In a population of N units, the total is N times the mean, and its standard error and limits are
    N times the mean's. For a two-stage sample, see ``docs/methods-designs.md``.

    References
    ----------
    The default method and interval are this project's own; see ``docs/auto.md``.

    MacEachern, S. N., Stasny, E. A. and Wolfe, D. A. (2004). Judgment post-stratification with
    imprecise rankings. *Biometrics* 60, 207-215.

    Examples
    --------
    >>> import pyjps
    >>> sample = pyjps.Sample([1, 2, 4, 5], [1, 1, 2, 2], set_size=2, population_size=100)
    >>> pyjps.total(sample, method="standard").estimate
    300.0
    """
    return fit_and_estimate(TARGETS["total"], sample, options)


@public
def proportion(sample: Data, **options: Unpack[EstimateOptions]) -> Estimate:
    """Estimate the share of ones in a population of zeros and ones.

    Parameters
    ----------
    method
        `mean` describes them all.
    interval
        ``"auto"`` is Wilson's interval. ``"t"`` is Student's, and ``"percentile"`` and
        ``"studentized"`` come from the bootstrap. ``"exact"`` assumes perfect ranking, and is the
        default of the methods ``"moment"`` and ``"likelihood"``. It needs one ranked sample, as
        does ``"empirical_likelihood"``. None gives the estimate alone.
    standard_error
        With ``method="standard"`` it may be ``"binomial"``, ``"empirical"`` or ``"plugin"`` (Chen
        and Lim 2011, section 3.2).

    Returns
    -------
    Estimate
        The proportion, with its standard error and confidence interval.

    Notes
    -----
    Let m be the size that an unranked sample would need to be as precise as this one, and z the
    normal critical value. Wilson's interval holds the proportions p for which::

        (estimate - p)**2 <= z**2 * p * (1 - p) / m

    It stays within 0 and 1, and has a width even when every value is 0.

    References
    ----------
    The default method and the choice of m are this project's own; see ``docs/auto.md``.

    Chen, M. and Lim, J. (2011). Estimating variances of strata in ranked set sampling. Manuscript.

    Wilson, E. B. (1927). Probable inference, the law of succession, and statistical inference.
    *Journal of the American Statistical Association* 22, 209-212.

    Examples
    --------
    >>> import pyjps
    >>> sample = pyjps.Sample([0] * 12, [1, 2, 3] * 4, set_size=3)
    >>> share = pyjps.proportion(sample)
    >>> share.estimate, round(share.confidence_interval.high, 2)
    (0.0, 0.24)
    """
    return fit_and_estimate(TARGETS["proportion"], sample, options)


@public
def expectation(
    sample: Data, g: Callable[[Array], ArrayLike], **options: Unpack[EstimateOptions]
) -> Estimate:
    """Estimate E g(Y), the population mean of a function of the measurement.

    `mean` describes the methods and the intervals.

    Parameters
    ----------
    g : callable
        A function from the array of measurements to an array of the same length. A function of one
        number, such as ``math.log``, is applied to each in turn.

    Returns
    -------
    Estimate
        The expectation, with its standard error and confidence interval.

    Notes
    -----
    The method is applied to g(y) in place of y, as in equation (4) of Ozturk (2017). If g
    decreases, the methods that expect the means to increase with the rank are given reversed ranks.
    If g neither increases nor decreases, those methods are refused, and ``"auto"`` is
    ``"reduced"``.

    References
    ----------
    Ozturk, O. (2017). Statistical inference with empty strata in judgment post stratified samples.
    *Annals of the Institute of Statistical Mathematics*.

    Examples
    --------
    >>> import pyjps
    >>> sample = pyjps.Sample([1, 2, 4, 5], [1, 1, 2, 2], set_size=2)
    >>> pyjps.expectation(sample, lambda y: y**2, method="standard").estimate
    11.5
    """
    interval, method = IntervalOptions.checked(**options), options["method"]
    sample = select(sample, options["of"], options["domain"])
    if not callable(g):
        raise InputError(Argument("g"), f" must be a function, not {g!r}")

    def applied(y: Array) -> Array:
        try:
            returned = g(y.copy())
        except (TypeError, ValueError):  # a function of one number, such as math.log
            returned = np.array([g(value) for value in y], object)
        values = read_values(returned, "g(y)")
        if len(values) != len(y):
            raise InputError(
                Argument("g"), f" must return {len(y)} values, one for each unit, not {len(values)}"
            )
        return values

    fit = fit_function(sample, applied, method, method_options(options))
    return estimation.estimate(Expectation(), fit, method, interval, options["rng"])


OneSample = Annotated[Sample, Operand("One JPS sample or balanced ranked set sample.")]
Auxiliary = Annotated[
    Column,
    Option(
        "The auxiliary variable x: one of the sample's columns, or a value for each unit.",
        type_name=COLUMN,
    ),
]
AuxiliaryMean = Annotated[float, Option("The known population mean of x.")]


class AuxiliaryOptions(LevelOptions, total=False):
    interval: Annotated[
        Interval | None,
        Option(
            "Any of the mean's intervals. The default is Student's, with the jackknife's standard "
            "error.",
            default="t",
        ),
    ]
    rng: Rng


def _with_auxiliary(
    sample: Sample, auxiliary: Column, auxiliary_mean: float, method: str, options: AuxiliaryOptions
) -> Estimate:
    interval = IntervalOptions.checked(**options, standard_error="jackknife")
    if domain_of(sample):
        raise NotApplicableError(f"the {method} estimator is for a whole sample, not one group")
    units = units_of(sample)
    if isinstance(auxiliary, str):
        auxiliary = measured_column(sample, auxiliary, "auxiliary")
    x = read_values(auxiliary, "auxiliary")
    centre = check.real(auxiliary_mean, "auxiliary_mean")
    if len(x) != units.n:
        raise InputError(
            Argument("auxiliary"), f" has {len(x)} values but the sample has {units.n} units"
        )
    if units.lacks(Need.BALANCE):
        raise NotApplicableError(
            f"the {method} estimator is biased on an unbalanced RSS",
            remedies=[Remedy(function="mean")],
        )
    if method == "ratio" and ((x < 0).any() or (x > 0).sum() < min(2, units.n)):
        raise InputError(
            "the ratio estimator needs an auxiliary that is not negative, and positive twice"
        )
    if method == "regression" and (units.n < 3 or np.ptp(x) == 0):
        raise InputError("the regression estimator needs three units, and an auxiliary that varies")
    fit = fit_auxiliary(sample, Ratio(centre) if method == "ratio" else Regression(centre), x)
    return estimation.estimate(TARGETS["mean"], fit, method, interval, options["rng"])


@public
def ratio_mean(
    sample: OneSample,
    auxiliary: Auxiliary,
    auxiliary_mean: AuxiliaryMean,
    **options: Unpack[AuxiliaryOptions],
) -> Estimate:
    """Estimate the mean of y from its ratio to a variable whose population mean is known.

    Parameters
    ----------
    interval
        None gives the estimate alone.

    Returns
    -------
    Estimate
        The mean, with its standard error and confidence interval.

    Notes
    -----
    The estimate is::

        auxiliary_mean * sum(y) / sum(x)

    No value of x may be negative, and at least two must be positive.

    References
    ----------
    Ozturk, O. (2017). Statistical inference with empty strata in judgment post stratified samples.
    *Annals of the Institute of Statistical Mathematics*. Section 7.

    Examples
    --------
    >>> import pyjps
    >>> sample = pyjps.Sample([2, 5, 5], [1, 2, 2], set_size=2)
    >>> pyjps.ratio_mean(sample, [1, 2, 3], 2.5).estimate
    5.0
    """
    return _with_auxiliary(sample, auxiliary, auxiliary_mean, "ratio", options)


@public
def regression_mean(
    sample: OneSample,
    auxiliary: Auxiliary,
    auxiliary_mean: AuxiliaryMean,
    **options: Unpack[AuxiliaryOptions],
) -> Estimate:
    """Estimate the mean of y from its regression on a variable whose population mean is known.

    Parameters
    ----------
    interval
        None gives the estimate alone.

    Returns
    -------
    Estimate
        The mean, with its standard error and confidence interval.

    Notes
    -----
    The estimate is::

        mean(y) + b * (auxiliary_mean - mean(x))

    Here b is the least-squares slope of y on x. It needs three units, and an x that varies.

    References
    ----------
    Ozturk, O. (2017). Statistical inference with empty strata in judgment post stratified samples.
    *Annals of the Institute of Statistical Mathematics*. Section 7.

    Examples
    --------
    >>> import pyjps
    >>> sample = pyjps.Sample([2, 5, 5], [1, 2, 2], set_size=2)
    >>> pyjps.regression_mean(sample, [1, 2, 3], 2.5).estimate
    4.75
    """
    return _with_auxiliary(sample, auxiliary, auxiliary_mean, "regression", options)
