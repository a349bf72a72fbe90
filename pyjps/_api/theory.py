"""Variances of rank classes and of estimators, from a sample or from a known population."""

from dataclasses import replace
from typing import Annotated, TypeAlias, Unpack

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._arguments import public
from .._arrays import Array
from .._designs import checked_design
from .._designs import occupancy as counting
from .._designs.base import Sampling
from .._designs.rank_variances import Formula
from .._errors import InputError, NotApplicableError
from .._estimators import plugin, reduced, standard
from .._estimators.population_variance import StratumMethod, StratumSpread
from .._estimators.restricted import order_statistic_cdfs, satisfies_constraints
from .._fits.fitting import fit_simple
from .._fits.method_table import METHODS, Method, MethodOptions, method_options
from .._inference.diagnostics.sample_checks import require_binary, require_two_units
from .._inference.variance.formulas import by_formula
from .._messages import Argument, Place, Remedy
from .._options import Operand, Option
from .._planning.rank_allocation import fractional_neyman
from .._samples.base import SampleBase
from .._samples.sample import Sample, read_values, units_of
from .._sampling import moments
from .._sampling.allocation import whole_neyman
from .._sampling.moments import StratumMoments
from .._sampling.options import SAMPLE_SIZE, SAMPLING, SET_SIZE
from .._sampling.populations import PopulationSource, as_distribution
from .._targets import TARGETS
from .._types import Count, Numbers
from .distribution import cdf

RankSource: TypeAlias = PopulationSource | Sample
"""A population, or a ranked sample from which it is estimated."""
Source = Annotated[
    RankSource,
    Operand(
        "A ranked sample, a distribution or its name, or plain values.",
        type_name="Sample, str, SciPy distribution or array_like",
    ),
]
SourceOrMoments = Annotated[
    RankSource | StratumMoments,
    Operand(
        "A ranked sample, a distribution or its name, plain values, or the moments of the ranks.",
        type_name="Sample, str, SciPy distribution, array_like or StratumMoments",
    ),
]
SourceSetSize = Annotated[
    Count | None, replace(SET_SIZE, help=f"{SET_SIZE.help} By default it is that of the source.")
]
SetSize = Annotated[Count, SET_SIZE]
SampleSize = Annotated[Count, SAMPLE_SIZE]
Thresholds = Annotated[Numbers, Option("The threshold, or several.")]


def _set_size_of(source: object, set_size: Count | None) -> int:
    if isinstance(source, SampleBase):
        units_of(source)  # refuses a sample that has parts or non-detects
    if set_size is None and isinstance(source, Sample):
        return source.set_size
    if set_size is None and isinstance(source, StratumMoments):
        return len(source.means)
    return check.set_size(set_size)


@public
def stratum_moments(
    source: SourceOrMoments, set_size: SourceSetSize = None, *, sampling: Sampling | None = None
) -> StratumMoments:
    """Compute the mean and variance of each rank under perfect ranking.

    Parameters
    ----------
    sampling : {"independent", "without_replacement", "superpopulation"}, optional
        How sets are drawn from plain values; by default, with replacement. ``"independent"`` takes
        the values as a whole finite population, so that a set holds distinct units. With
        ``"without_replacement"``, no two sets share a unit either.

    Returns
    -------
    StratumMoments
        The H means and variances.

    Notes
    -----
    Rank r has the distribution of the r-th smallest of H units. From a ranked sample, the
    population is estimated by the standard CDF.

    References
    ----------
    Chen, M. and Lim, J. (2011). Estimating variances of strata in ranked set sampling. Manuscript.

    Ozturk, O. and Kravchuk, O. (2021). Combining ranking information from different sources in
    judgment post stratified samples. Draft.

    Examples
    --------
    >>> import pyjps
    >>> pyjps.stratum_moments("uniform", 3).means.round(6)
    array([0.25, 0.5 , 0.75])
    """
    size = _set_size_of(source, set_size)
    if isinstance(source, StratumMoments):
        if len(source.means) != size:
            raise InputError(
                f"there are moments for {len(source.means)} ranks but ",
                Argument("set_size"),
                f" is {size}",
            )
        return source
    if isinstance(source, Sample):
        units_of(source).require_ordinary_ranking("the plug-in estimate")
        units_of(source).require_every_rank()
        F = cdf(source, method="standard")
        return moments.of_steps(F.values, F.probabilities, size)
    if (distribution := as_distribution(source)) is not None:
        return moments.of_distribution(distribution, size)
    how = check.choice(sampling or "superpopulation", "sampling", Sampling)
    return moments.of_values(read_values(source, "the population"), size, how)


@public
def stratum_variances(
    source: SourceOrMoments, *, method: StratumMethod = "plugin", set_size: SourceSetSize = None
) -> Array:
    """Estimate the variance of the measurement at each rank.

    Parameters
    ----------
    method : {"plugin", "symmetric", "empirical"}, default "plugin"
        ``"plugin"`` turns the population's CDF into that of each order statistic, so it assumes
        perfect ranking and works with one unit a rank. ``"symmetric"`` also averages the ranks r
        and H + 1 - r, for a symmetric population. ``"empirical"`` is each rank's sample variance,
        and needs a ranked sample.

    Returns
    -------
    ndarray
        The H variances, from the lowest rank.

    Notes
    -----
    The plug-in variance of a rank is that of its CDF in `stratum_cdfs`. For a ranked sample it is
    taken about the isotonic mean of the rank.

    References
    ----------
    Chen, M. and Lim, J. (2011). Estimating variances of strata in ranked set sampling. Manuscript.

    Examples
    --------
    >>> import pyjps
    >>> pyjps.stratum_variances("normal", set_size=3).round(3)
    array([0.559, 0.449, 0.559])
    """
    check.choice(method, "method", StratumMethod)
    size = _set_size_of(source, set_size)
    if isinstance(source, Sample):
        fit = fit_simple(source, TARGETS["mean"], "standard", {})
        fit.require_replication()
        if size == source.set_size:
            return StratumSpread(method).estimate(fit.units)[0] * fit.scale.squared
    if method == "empirical":
        raise NotApplicableError(
            Argument("method", method),
            " needs a ranked sample of this set size",
            remedies=[Remedy(method="plugin")],
        )
    variances = stratum_moments(source, size).variances
    return plugin.symmetrised(variances) if method == "symmetric" else variances


@public
def stratum_cdfs(source: Source, t: Thresholds, *, set_size: SourceSetSize = None) -> Array:
    """Compute the plug-in CDF of each rank, which assumes perfect ranking.

    Returns
    -------
    ndarray
        The probabilities, in the shape of ``t`` with a new last axis of length H.

    Notes
    -----
    With F the population's CDF or its standard estimate, and I the regularised incomplete beta
    function, the CDF of rank r is::

        I(F(t); r, H - r + 1)

    References
    ----------
    Chen, M. and Lim, J. (2011). Estimating variances of strata in ranked set sampling. Manuscript.

    Examples
    --------
    >>> import pyjps
    >>> pyjps.stratum_cdfs("uniform", 0.5, set_size=2)
    array([0.75, 0.25])
    """
    size = _set_size_of(source, set_size)
    if (distribution := as_distribution(source)) is not None:
        return order_statistic_cdfs(distribution.cdf(t), size)
    if not isinstance(source, Sample):
        values = read_values(source, "the sample")
        source = Sample(values, np.ones(len(values)), set_size=1)
    units_of(source).require_ordinary_ranking("the plug-in CDF")
    units_of(source).require_every_rank()
    return order_statistic_cdfs(cdf(source, method="standard").evaluate(t), size)


@public
def stratum_cdf_variances(
    source: Source,
    t: Thresholds,
    *,
    set_size: SourceSetSize = None,
    allocation: ArrayLike | None = None,
) -> Array:
    """Compute the limit of n_r times the variance of each rank's plug-in CDF.

    Divide it by n_r, the number of units of rank r, for the variance of `stratum_cdfs` itself. It
    assumes perfect ranking and an infinite population.

    Parameters
    ----------
    source
        The last two stand for the population from which a ranked set sample will be drawn.
    allocation : array_like, optional
        A number for each rank, in proportion to its share of the units. By default the shares are a
        ranked sample's own, and otherwise equal.

    Returns
    -------
    ndarray
        The limits, in the shape of ``t`` with a new last axis of length H.

    Notes
    -----
    The limit is::

        q_r * g_r(F(t))**2 * sigma**2

    Here q_r is rank r's share of the units, g_r is the Beta(r, H - r + 1) density, and sigma**2 is
    the limiting variance of the standard CDF, from equation (5) of the paper.

    References
    ----------
    Chen, M. and Lim, J. (2011). Estimating variances of strata in ranked set sampling. Manuscript.
    Section 2.2.

    Examples
    --------
    >>> import pyjps
    >>> pyjps.stratum_cdf_variances("uniform", 0.5, set_size=2)
    array([0.09375, 0.09375])
    """
    strata = stratum_cdfs(source, t, set_size=set_size)
    size, counts = strata.shape[-1], np.ones(strata.shape[-1])
    if allocation is not None:
        counts = np.array([check.positive(x, "allocation") for x in check.as_list(allocation)])
        if len(counts) != size:
            raise InputError(
                Argument("allocation"), f" has {len(counts)} numbers but the set size is {size}"
            )
    elif isinstance(source, Sample) and size == source.set_size:
        counts = source.stratum_counts
        if not counts.all():
            raise NotApplicableError(
                f"the limit needs every rank, and no unit has rank {counts.argmin() + 1}"
            )
    return plugin.limiting_cdf_variances(strata, counts / counts.sum())


@public
def neyman_allocation(
    source: SourceOrMoments,
    n: SampleSize,
    *,
    set_size: SourceSetSize = None,
    minimum: Count = 1,
    whole: bool = True,
) -> Array:
    """Share n units among the ranks of a ranked set sample, for the most precise mean.

    Parameters
    ----------
    source
        For a proportion, give a population such as ``"bernoulli(0.2)"``, or a pilot of zeros and
        ones.
    minimum : int, default 1
        The fewest units that a rank may get.
    whole : bool, default True
        Whether the counts are whole numbers. Otherwise they are in proportion to the standard
        deviations of the ranks, with no rounding and no minimum.

    Returns
    -------
    ndarray
        The number of units at each rank, from the lowest.

    Notes
    -----
    With v_h the variance of rank h from `stratum_variances`, the counts n_h exactly minimise::

        sum(v_h / n_h)

    References
    ----------
    Chen, M. and Lim, J. (2011). Estimating variances of strata in ranked set sampling. Manuscript.
    The variances of the ranks are theirs.

    Examples
    --------
    >>> import pyjps
    >>> pyjps.neyman_allocation("exponential", 20, set_size=3)
    array([ 3,  6, 11])
    """
    size, least = _set_size_of(source, set_size), check.whole(minimum, "minimum")
    count = check.whole(n, "n", size * least)
    variances = stratum_variances(source, set_size=size)
    if check.flag(whole, "whole"):
        return whole_neyman(variances, count, least)
    return fractional_neyman(variances, count)


@public
def is_feasible(values: ArrayLike, *, ordered: bool = False, tolerance: float = 1e-9) -> bool:
    """Say whether any ranking could give these values of the ranks' CDFs at one threshold.

    Parameters
    ----------
    values : array_like
        The H probabilities, from the lowest rank.
    ordered : bool, default False
        Whether the values must also not rise with the rank.
    tolerance : float, default 1e-09
        By how much a constraint may be broken, to allow for rounding.

    Returns
    -------
    bool
        Whether the values meet every constraint.

    Notes
    -----
    For each k, the sum of the k largest values may not exceed the sum that perfect ranking gives to
    the k lowest ranks, at the same overall mean.

    References
    ----------
    Frey, J. and Ozturk, O. (2011). Constrained estimation using judgment post-stratification.
    *Annals of the Institute of Statistical Mathematics* 63, 769-789. Theorem 2.

    Examples
    --------
    >>> import pyjps
    >>> pyjps.is_feasible([0.75, 0.25]), pyjps.is_feasible([1, 0])
    (True, False)
    """
    p = read_values(values, "values")
    check.set_size(len(p))
    if (is_outside := (p < 0) | (p > 1)).any():
        row = int(is_outside.argmax())
        raise InputError(f"{p[row]:g} is not a probability", place=Place(row + 1))
    slack = check.positive(tolerance, "tolerance", zero=True)
    return satisfies_constraints(p, check.flag(ordered, "ordered"), slack)


@public
def occupancy(n: SampleSize, set_size: SetSize, *, more_than: Count = 0) -> Array:
    """Compute the distribution of the number of ranks that a JPS sample occupies.

    Parameters
    ----------
    more_than : {0, 1}, default 0
        A rank counts as occupied if it has more than this many units.

    Returns
    -------
    ndarray
        The probability that exactly k ranks are occupied, for k from 0 to H.

    Notes
    -----
    This is the distribution of W_n(q) in the paper, where q is ``more_than``. It is computed by a
    recursion with positive terms, which holds at any n.

    References
    ----------
    Ozturk, O. (2017). Statistical inference with empty strata in judgment post stratified samples.
    *Annals of the Institute of Statistical Mathematics*. Theorem 4.

    Examples
    --------
    >>> import pyjps
    >>> pyjps.occupancy(15, 5, more_than=1).round(3)
    array([0.   , 0.   , 0.006, 0.145, 0.53 , 0.32 ])
    """
    q = check.whole(more_than, "more_than", 0, 1)
    return counting.occupancy(check.whole(n, "n"), check.set_size(set_size), q).copy()


@public
def reduced_size(n: SampleSize, set_size: SetSize) -> int:
    """Choose the smaller set size, K, of the reduced-set estimator.

    Returns
    -------
    int
        The default K of the method ``"reduced"``.

    Notes
    -----
    K is the likeliest number of ranks that have two units or more. If n < 30 it is one less, but at
    least 1.

    References
    ----------
    Ozturk, O. (2017). Statistical inference with empty strata in judgment post stratified samples.
    *Annals of the Institute of Statistical Mathematics*. Equations (9) and (10).

    Examples
    --------
    >>> import pyjps
    >>> pyjps.reduced_size(15, 5)
    3
    """
    return reduced.default_size(check.whole(n, "n"), check.set_size(set_size))


@public
def asymptotic_variance(
    source: SourceOrMoments,
    *,
    set_size: SourceSetSize = None,
    reduced_size: Count | None = None,
    p: float | None = None,
) -> float:
    """Compute the limit of n times the variance of the reduced-set estimator.

    Parameters
    ----------
    source
        From a JPS sample the limit is estimated, whatever the ranking. From a distribution or plain
        values it is that of perfect ranking.
    reduced_size : int, optional
        The smaller set size, K. By default it is H, which gives the standard estimator.
    p : float, optional
        The level of a quantile, which needs a continuous distribution. By default the limit is for
        the mean.

    Returns
    -------
    float
        The limiting variance.

    Notes
    -----
    For the mean, the limit is the variance of::

        Y - sum(a(k, R) * mu_k)

    Here a(k, R) is the chance that rank R of H becomes rank k of K, and mu_k is the mean of that
    reduced rank. For a quantile, the limit for the CDF is divided by the squared density.

    References
    ----------
    Ozturk, O. (2017). Statistical inference with empty strata in judgment post stratified samples.
    *Annals of the Institute of Statistical Mathematics*. Theorem 2.

    Examples
    --------
    >>> import pyjps
    >>> round(pyjps.asymptotic_variance("normal", set_size=5, reduced_size=3), 3)
    0.403
    """
    size = _set_size_of(source, set_size)
    K = size if reduced_size is None else check.whole(reduced_size, "reduced_size", 1, size)
    if p is not None:
        level, distribution = check.fraction(p, "p"), as_distribution(source)
        if not hasattr(distribution, "pdf"):
            raise InputError(
                "the asymptotic variance of a quantile needs a continuous distribution"
            )
        density = distribution.pdf(distribution.ppf(level))
        return reduced.limiting_quantile_variance(level, density, size, K)
    if isinstance(source, Sample) and size == source.set_size:
        estimated = variance_of_mean(source, "asymptotic", method="reduced", reduced_size=K)
        return estimated * source.n / units_of(source).design.correction(source.n)
    rank_moments = stratum_moments(source, size)
    return reduced.limiting_variance(rank_moments.population_variance, rank_moments.means, K)


@public
def exact_variance(
    population: SourceOrMoments,
    *,
    n: SampleSize,
    set_size: SourceSetSize = None,
    sampling: Annotated[Sampling, SAMPLING] = "independent",
    population_size: Count | None = None,
) -> float:
    """Compute the exact variance of the standard mean of a JPS sample.

    Parameters
    ----------
    population
        Plain values are all those of a finite population. Only moments can describe a ranking
        that is not perfect.
    population_size : int, optional
        The number of units in the population. By default it is the number of values listed.

    Returns
    -------
    float
        The variance. Under the superpopulation model, it is the mean square error of predicting the
        finite population's mean.

    Notes
    -----
    The variance is::

        a * W + b * sigma**2

    Here sigma**2 is the population variance, and a and b depend only on n and the design. W is the
    sum of the ranks' variances, less their covariances if the sampling is without replacement.

    References
    ----------
    Ozturk, O. and Kravchuk, O. (2021). Combining ranking information from different sources in
    judgment post stratified samples. Draft. Theorems 1 and 3.

    Examples
    --------
    >>> import pyjps
    >>> round(pyjps.exact_variance("normal", n=20, set_size=5), 4)
    0.0254
    """
    size, count = _set_size_of(population, set_size), check.whole(n, "n")
    listed = (
        not isinstance(population, StratumMoments | Sample) and as_distribution(population) is None
    )
    if listed and population_size is None:
        population_size = len(read_values(population, "the population"))
    design = checked_design(size, "jps", sampling, population_size, count)
    rank_moments = stratum_moments(population, size, sampling=sampling)
    if sampling == "without_replacement" and rank_moments.covariances is None:
        raise InputError(
            "sampling without replacement needs the population's values, or covariances"
        )
    return standard.exact_jps_variance(
        count,
        design,
        rank_moments.population_variance,
        rank_moments.variances,
        rank_moments.covariances,
    )


@public
def variance_of_mean(
    sample: Sample,
    formula: Formula = "unbiased",
    *,
    method: Method = "standard",
    **options: Unpack[MethodOptions],
) -> float:
    """Estimate the variance of the estimated mean, exactly as a named formula gives it.

    Unlike the standard error of `mean`, it has no fallback, so it may be zero or even negative.

    Parameters
    ----------
    sample : Sample
        One ranked sample.
    formula : str, default "unbiased"
        The formula.

        - ``"unbiased"`` is Ozturk and Kravchuk's equation (3), (6) or (9), according to the
          sampling. For an RSS it is ``"empirical"``.
        - ``"equation_4"`` and ``"equation_5"`` are theirs for sampling without replacement.
        - ``"empirical"``, ``"plugin"`` and ``"binomial"`` are from section 3 of Chen and Lim.
          Values of 0 and 1 get their formulas for a proportion.
        - ``"asymptotic"`` is from Ozturk's Theorem 2.
        - ``"unranked"`` is the sample variance over n.
    method : str, default "standard"
        The estimator of the mean whose variance is wanted. `mean` describes them all.

    Returns
    -------
    float
        The estimated variance.

    Notes
    -----
    With n_h units of sample variance v_h at rank h, the empirical formula for an RSS is::

        sum(v_h / n_h) / H**2

    References
    ----------
    Chen, M. and Lim, J. (2011). Estimating variances of strata in ranked set sampling. Manuscript.

    Ozturk, O. (2017). Statistical inference with empty strata in judgment post stratified samples.
    *Annals of the Institute of Statistical Mathematics*.

    Ozturk, O. and Kravchuk, O. (2021). Combining ranking information from different sources in
    judgment post stratified samples. Draft.

    Examples
    --------
    >>> import pyjps
    >>> sample = pyjps.Sample([1, 2, 4, 5], [1, 1, 2, 2], set_size=2, design="rss")
    >>> pyjps.variance_of_mean(sample)
    0.125
    """
    check.choice(formula, "formula", Formula)
    units = units_of(sample)
    require_two_units(units)
    if formula == "binomial":
        require_binary(units)
    is_binary = bool(np.isin(units.y, (0, 1)).all())
    target = TARGETS["proportion" if is_binary else "mean"]
    fit = fit_simple(
        sample, target, check.choice(method, "method", METHODS), method_options(options)
    )
    if is_binary:
        return float(by_formula(formula, fit.estimator, fit.measured, True).value[0])
    return float(by_formula(formula, fit.estimator, fit.units, False).value[0]) * fit.scale.squared
