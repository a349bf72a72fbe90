"""Variances of strata and of estimators, from a sample or from a known population."""

from typing import TypeAlias, Unpack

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
from .._fits.method_table import METHODS, Method, MethodOptions
from .._inference.diagnostics.sample_checks import require_binary, require_two_units
from .._inference.variance.formulas import by_formula
from .._planning.rank_allocation import fractional_neyman
from .._samples.base import SampleBase
from .._samples.sample import Sample, read_values, units_of
from .._sampling import moments
from .._sampling.allocation import whole_neyman
from .._sampling.moments import StratumMoments
from .._sampling.populations import PopulationSource, as_distribution
from .._targets import TARGETS
from .._types import Count, Numbers
from .distribution import cdf

RankSource: TypeAlias = PopulationSource | Sample
"""A population, or a ranked sample from which it is estimated."""


def _set_size_of(source: object, set_size: Count | None) -> int:
    if set_size is None and isinstance(source, Sample):
        return source.set_size
    if set_size is None and isinstance(source, StratumMoments):
        return len(source.means)
    if isinstance(source, SampleBase):
        units_of(source)
    return check.set_size(set_size)


@public
def stratum_moments(
    source: RankSource | StratumMoments,
    set_size: Count | None = None,
    *,
    sampling: Sampling | None = None,
) -> StratumMoments:
    """The mean and variance of each rank under perfect ranking.

    ``source`` is a SciPy distribution, a ranked sample, or plain values. Plain values are
    sampled with replacement, unless ``sampling`` says that they are a whole finite population:
    then a set holds distinct units, and without replacement no two sets share one.

    >>> stratum_moments("uniform", 3).means.round(6)
    array([0.25, 0.5 , 0.75])
    """
    size = _set_size_of(source, set_size)
    if isinstance(source, StratumMoments):
        if len(source.means) != size:
            raise InputError(
                f"there are moments for {len(source.means)} strata but set_size is {size}"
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
    source: RankSource | StratumMoments,
    *,
    method: StratumMethod = "plugin",
    set_size: Count | None = None,
) -> Array:
    """The variance of each of the H strata (Chen and Lim 2011).

    ``"plugin"`` turns an estimate of the population CDF into that of each order statistic, so it
    assumes perfect ranking and works with one unit a stratum. ``source`` is a ranked sample, or,
    with ``set_size``, plain values or a SciPy distribution. ``"symmetric"`` averages mirror-image
    strata, for symmetric populations. ``"empirical"`` is each stratum's sample variance.

    >>> stratum_variances("normal", set_size=3).round(3)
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
            "'empirical' needs a ranked sample of this set size; 'plugin' applies"
        )
    variances = stratum_moments(source, size).variances
    return plugin.symmetrised(variances) if method == "symmetric" else variances


@public
def stratum_cdfs(source: RankSource, t: Numbers, *, set_size: Count | None = None) -> Array:
    """Chen and Lim's plug-in CDF of each stratum, I_F(t)(r, H - r + 1), on a new last axis.

    >>> stratum_cdfs("uniform", 0.5, set_size=2)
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
    source: RankSource,
    t: Numbers,
    *,
    set_size: Count | None = None,
    allocation: ArrayLike | None = None,
) -> Array:
    """The limit of n_r times the variance of each of `stratum_cdfs` (Chen and Lim 2011, 2.2).

    It is tau_r^2 = q_r G_r'(F)^2 sigma^2, where q_r is rank r's share of the units, G_r' the
    Beta(r, H - r + 1) density, and sigma^2 that of the standard CDF, their equation (5). Divide
    it by n_r for the variance itself. It assumes perfect ranking and an infinite population.

    The shares are those of ``allocation``, which has a number for each rank. Without it they are
    a ranked sample's own, and otherwise equal: a distribution or plain values stand for the
    population from which a balanced ranked set sample will be drawn.

    >>> stratum_cdf_variances("uniform", 0.5, set_size=2)
    array([0.09375, 0.09375])
    """
    strata = stratum_cdfs(source, t, set_size=set_size)
    size, counts = strata.shape[-1], np.ones(strata.shape[-1])
    if allocation is not None:
        counts = np.array([check.positive(x, "allocation") for x in check.as_list(allocation)])
        if len(counts) != size:
            raise InputError(f"allocation has {len(counts)} numbers but set_size is {size}")
    elif isinstance(source, Sample) and size == source.set_size:
        counts = source.stratum_counts
        for rank in np.flatnonzero(counts == 0)[:1] + 1:
            raise NotApplicableError(f"the limit needs every rank, and no unit has rank {rank}")
    return plugin.limiting_cdf_variances(strata, counts / counts.sum())


@public
def neyman_allocation(
    source: RankSource | StratumMoments,
    n: Count,
    *,
    set_size: Count | None = None,
    minimum: Count = 1,
    whole: bool = True,
) -> Array:
    """How many of n units to measure at each rank, in whole numbers, for the most precise mean.

    ``source`` is as for `stratum_variances`, or a `StratumMoments`. The result minimises the sum
    of sigma_h^2 / n_h exactly, with at least ``minimum`` units in each stratum. With
    ``whole=False`` it is in proportion to sigma_h, unrounded and with no minimum. For a proportion,
    give a population such as ``"bernoulli(0.2)"``, or a pilot of zeros and ones.

    >>> neyman_allocation("exponential", 20, set_size=3)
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
    """Whether ranking could give these H stratum CDF values (Frey and Ozturk 2011, Theorem 2).

    >>> is_feasible([0.75, 0.25]), is_feasible([1, 0])
    (True, False)
    """
    p = read_values(values, "values")
    check.set_size(len(p))
    for row in np.flatnonzero((p < 0) | (p > 1))[:1]:
        raise InputError(f"row {row + 1} of values: {p[row]:g} is not a probability")
    slack = check.positive(tolerance, "tolerance", zero=True)
    return satisfies_constraints(p, check.flag(ordered, "ordered"), slack)


@public
def occupancy(n: Count, set_size: Count, *, more_than: Count = 0) -> Array:
    """P(W = k) for k = 0..H, where W strata of a JPS sample hold more than 0 or 1 units.

    This is the distribution of W_n(q) in Ozturk (2017), Theorem 4.

    >>> occupancy(15, 5, more_than=1).round(3)
    array([0.   , 0.   , 0.006, 0.145, 0.53 , 0.32 ])
    """
    q = check.whole(more_than, "more_than", 0, 1)
    return counting.occupancy(check.whole(n, "n"), check.set_size(set_size), q).copy()


@public
def reduced_size(n: Count, set_size: Count) -> int:
    """Ozturk's choice of K: the likeliest number of strata with two units, less 1 if n < 30.

    >>> reduced_size(15, 5)
    3
    """
    return reduced.default_size(check.whole(n, "n"), check.set_size(set_size))


@public
def asymptotic_variance(
    source: RankSource | StratumMoments,
    *,
    set_size: Count | None = None,
    reduced_size: Count | None = None,
    p: float | None = None,
) -> float:
    """The limit of n times the variance of the reduced-set estimator (Ozturk 2017, Theorem 2).

    From a JPS sample it is estimated, whatever the ranking. From a distribution or plain values
    it is that of perfect ranking. It is for the mean; or, with ``p`` and a continuous
    distribution, for that quantile. ``reduced_size`` is H by default: the standard estimator.

    >>> round(asymptotic_variance("normal", set_size=5, reduced_size=3), 3)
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
    population: RankSource | StratumMoments,
    *,
    n: Count,
    set_size: Count | None = None,
    sampling: Sampling = "independent",
    population_size: Count | None = None,
) -> float:
    """The exact variance of the standard JPS mean (Ozturk and Kravchuk, Theorems 1 and 3).

    ``population`` is a distribution or all the values of a finite population, ranked perfectly;
    for any other ranking, pass its `StratumMoments`. Under the superpopulation model the result
    is the mean square error of predicting the finite population's mean.

    >>> round(exact_variance("normal", n=20, set_size=5), 4)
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
    """A named estimate of the variance of the estimated mean, exactly as its formula gives it.

    Unlike the standard error of `mean`, there is no fallback: it may be zero, or even negative.

    ``"unbiased"``: Ozturk and Kravchuk's (3), (6) or (9) according to the sampling, and
    ``"empirical"`` for an RSS. ``"equation_4"``, ``"equation_5"``: theirs, without replacement.
    ``"empirical"``, ``"plugin"``, ``"binomial"``: Chen and Lim's section 3; 0/1 data get the
    formulas for a proportion. ``"asymptotic"``: Ozturk's Theorem 2. ``"unranked"``: s^2/n.

    >>> variance_of_mean(Sample([1, 2, 4, 5], [1, 1, 2, 2], set_size=2, design="rss"))
    0.125
    """
    check.choice(formula, "formula", Formula)
    units = units_of(sample)
    require_two_units(units)
    if formula == "binomial":
        require_binary(units)
    is_binary = bool(np.isin(units.y, (0, 1)).all())
    target = TARGETS["proportion" if is_binary else "mean"]
    fit = fit_simple(sample, target, check.choice(method, "method", METHODS), options)
    if is_binary:
        return float(by_formula(formula, fit.estimator, fit.measured, True).value[0])
    return float(by_formula(formula, fit.estimator, fit.units, False).value[0]) * fit.scale.squared
