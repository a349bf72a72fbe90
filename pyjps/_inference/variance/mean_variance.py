"""Estimators of the variance of a mean, by name and by default."""

from typing import Literal

import numpy as np

from ..._arrays import Array, average, blocks, dot, transform
from ..._data.units import Units
from ..._designs.base import Need
from ..._designs.jps_variance import unbiased_variance
from ..._designs.rank_variances import (
    RESIDUE,
    Formula,
    Variance,
    empirical_variances,
    satterthwaite_sum,
)
from ..._designs.rss import RSS
from ..._errors import NotApplicableError
from ..._estimators.base import Estimator
from ..._estimators.plugin import binary_variances, plugin_variances
from ..._estimators.rank_regression import rank_polynomials
from ..._estimators.reduced import estimated_limiting_variance
from ..._estimators.standard import Standard
from ..._notes import Kind
from .jackknife import jackknife

REFIT_LIMIT = 10**6
"""A refitting jackknife costs n^2 H. Past this the standard mean's variance takes its place."""
RANKS_FOR_A_BEND = 15
"""One cycle of this many ranks is fitted by a parabola, and of twice as many by a cubic."""
TINY = 1e-24
"""A variance below this share of the sample's own is rounding error."""


def unranked(units: Units) -> Variance:
    """s^2/n, which claims no gain from the ranks."""
    return units.memo("unranked", lambda: _unranked(units))


def _unranked(units: Units) -> Variance:
    scale = units.design.correction(units.n) / units.effective_size
    centre, squares = average(units.y, keepdims=True), np.zeros(units.batch)
    for part in blocks(units.n, 1):
        deviations = units.y[:, part] - centre
        squares += dot(deviations, deviations)
    return Variance(squares * (scale / max(units.n - 1, 1)), units.df)


def _stratified(units: Units, variances: Array) -> Variance:
    """The sum of sigma_h^2 / (n_h H^2), with the finite population correction."""
    parts = variances / (units.counts * units.set_size**2) * units.design.correction(units.n)
    return Variance(parts.sum(axis=-1), units.df)


def _require(condition: object, formula: str, need: str) -> None:
    if not condition:
        raise NotApplicableError(f"the {formula!r} variance needs {need}; the default applies")


def by_formula(formula: Formula, estimator: Estimator, units: Units, binary: bool) -> Variance:
    """A named variance formula. ``binary`` says that y is an indicator."""
    if formula == "unranked":
        return unranked(units)
    design, is_jps = units.design, not units.lacks(Need.RANDOM_RANKS)
    if formula == "asymptotic":
        _require(formula in estimator.formulas, formula, "method 'reduced' or 'standard'")
        _require(is_jps, formula, "a JPS sample")
        limit = estimated_limiting_variance(
            units, getattr(estimator, "reduced_size", units.set_size)
        )
        return Variance(limit / units.n * design.correction(units.n), units.df)
    plain = formula in estimator.formulas and units.is_single_ranking
    _require(plain, formula, "method 'standard' and one ranker with no ties")
    counts, sums, squares = units.totals(3)
    if formula in ("equation_4", "equation_5"):
        _require(is_jps, formula, "a JPS sample")
        _require(design.sampling == "without_replacement", formula, "sampling without replacement")
    if is_jps and formula in ("unbiased", "equation_4", "equation_5"):
        _require((counts.max(axis=1) > 1).all(), formula, "a stratum with two units or more")
        return Variance(unbiased_variance(counts, sums, squares, design, formula), units.df)
    _require(counts.min() > 0, formula, "every stratum to be occupied")
    if formula == "plugin" and binary:
        units.require_ordinary_ranking("the plug-in variance")
        return _stratified(units, binary_variances(Standard().estimate(units), units.set_size))
    if formula == "plugin":
        return _stratified(units, plugin_variances(units))
    _require(counts.min() > 1, formula, "two units or more in every stratum ('plugin' does not)")
    if formula == "binomial":
        _require(binary, formula, "a proportion")
        return _stratified(units, sums / counts * (1 - sums / counts))
    given_ranks = RSS(design.set_size, design.sampling, design.population_size)
    return given_ranks.standard_variance(counts, sums, squares)


def _borrowed_variance(first: Units) -> Variance:
    """A stratum of one unit takes the variance about a line in the rank, whatever the ranker.

    Beside larger strata, which then decide that variance, it takes the plug-in one if that is more.
    """
    if first.n < 3:
        return unranked(first).with_note(
            Kind.METHOD, "With two units, the ranks' gain is not counted."
        )
    counts, sums, squares = first.totals(3)
    n, lone = first.n, counts[0] == 1
    degree = min(1 + first.set_size // RANKS_FOR_A_BEND, 3) if lone.all() else 1
    basis = rank_polynomials(first.set_size)[:, :degree]
    basis = basis - counts[0] @ basis / n
    explained = sums.sum(axis=1) ** 2 / n + dot(
        transform(sums, basis) ** 2, 1 / (counts[0] @ basis**2)
    )
    df = n - 1 - degree
    about_line = np.maximum(squares.sum(axis=1) - explained, 0)[:, None] / df
    about_line[about_line < RESIDUE * squares.sum(axis=1, keepdims=True)] = 0
    borrowed = about_line * lone
    if not lone.all() and not first.lacks(Need.ORDINARY_RANKING):
        borrowed = np.maximum(about_line, plugin_variances(first))
    own = (empirical_variances(counts, sums, squares) / counts)[:, ~lone]
    parts = np.column_stack([own, borrowed[:, lone].sum(axis=1)]) / first.set_size**2
    found = satterthwaite_sum(
        parts * first.design.correction(n), np.append(counts[0, ~lone] - 1, df)
    )
    return Variance(found.value, np.minimum(found.df, df)).with_note(
        Kind.ASSUMPTION,
        "A stratum has one unit, so its variance is borrowed from the other ranks. That is too "
        "small if it varies more than they do, as the top rank of skewed values does.",
    )


def _finite_population_jackknife(estimator: Estimator, units: Units) -> Variance:
    """The unmeasured units of the sets also shrink the variance, which 1 - n/N ignores."""
    found, design = jackknife(estimator, units), units.design
    if not design.inverse_population or design.set_size == 1:
        return found
    independent = found.value / design.correction(units.n)
    finite = independent - units.y.var(axis=1, ddof=1) * design.inverse_population
    return Variance(np.maximum(finite, design.variance_floor(independent, units.n)), found.df)


def _is_too_slow(estimator: Estimator, units: Units) -> bool:
    refits = not (estimator.from_totals or estimator.assumes_perfect_ranking)
    return refits and units.n**2 * units.set_size > REFIT_LIMIT


def source(
    estimator: Estimator, units: Units
) -> Literal["standard", "borrowed", "own", "jackknife"]:
    """Which way `default` goes, for one sample."""
    if _is_too_slow(estimator, units):
        return "standard"
    if units.has_singleton_group:
        return "borrowed"
    own = estimator.variance(units)
    return "jackknife" if own is None or np.isnan(own.value[0]) else "own"


def default(estimator: Estimator, units: Units) -> Variance:
    """The estimator's own variance where it has one, and otherwise the jackknife's."""
    return units.memo((estimator, "variance"), lambda: _default(estimator, units))


def _default(estimator: Estimator, units: Units) -> Variance:
    if _is_too_slow(estimator, units):
        return default(Standard(), units).with_note(
            Kind.METHOD,
            "At this size the standard error is that of the standard mean, which has the same "
            "limit; standard_error='jackknife' refits instead, slowly.",
        )
    if units.has_singleton_group:
        return _borrowed_variance(units.ranker(0))
    if (own := estimator.variance(units)) is None:
        how = _finite_population_jackknife if estimator.subtracts_population else jackknife
        return how(estimator, units)._replace(floor=estimator.variance_floor(units))
    if not (failed := np.isnan(own.value)).any():
        return own
    own.value[failed] = jackknife(estimator, units.subset_of_batch(failed)).value
    return own.with_note(
        Kind.METHOD,
        "The unbiased variance needs two occupied strata, and one with two different values; "
        "the jackknife is used in its place.",
    )


def replace_zero_variance(variance: Variance, units: Units) -> Variance:
    """Replace a variance of zero or less, which unequal values cannot honestly have."""
    if np.count_nonzero(variance.value > TINY * dot(units.y, units.y)) == units.batch:
        return variance  # since that sum is above the unranked variance, and quicker
    plain = unranked(units)
    if not (false_zero := ~(variance.value > TINY * plain.value) & (plain.value > 0)).any():
        return variance
    value = np.where(false_zero, plain.value, variance.value)
    return variance._replace(value=value, df=np.where(false_zero, plain.df, variance.df)).with_note(
        Kind.METHOD,
        "The estimated variance was not positive, although the values differ; "
        "that of an unranked sample is used in its place.",
    )


def unbalanced_df(units: Units) -> Array | float:
    """Satterthwaite's for an uneven design, with small strata's variances shrunk.

    Two units that happen to be close would otherwise give both a small variance and many degrees
    of freedom. Each stratum borrows up to one degree of freedom at the strata's median variance.
    """
    if not units.lacks(Need.BALANCE) or units.has_singleton_group:
        return np.inf
    counts, sums, squares = units.ranker(0).totals(3)
    own, borrowed = empirical_variances(counts, sums, squares), 1 - counts / counts.max()
    typical = np.median(own, axis=1, keepdims=True)
    shrunken = ((counts - 1) * own + borrowed * typical) / (counts - 1 + borrowed)
    return satterthwaite_sum(shrunken / counts, counts - 1).df
