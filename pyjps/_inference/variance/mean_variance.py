"""The variance of a mean that is used by default, and its safeguards."""

import numpy as np

from ..._arrays import Array, dot, transform
from ..._data.units import Units
from ..._designs.base import Need
from ..._designs.rank_variances import RESIDUE, Variance, empirical_variances, satterthwaite_df
from ..._estimators.base import Estimator
from ..._estimators.plugin import plugin_variances
from ..._estimators.rank_regression import rank_polynomials
from ..._estimators.standard import Standard
from ..._messages import Message, Remedy
from ..._notes import Kind
from .formulas import unranked
from .jackknife import jackknife

REFIT_LIMIT = 10**6
"""A refitting jackknife costs n^2 H. Past this the standard mean's variance takes its place."""
RANKS_FOR_A_BEND = 15
"""One cycle of this many ranks is fitted by a parabola, and of twice as many by a cubic."""
TINY = 1e-24
"""A variance below this share of the sample's own is rounding error."""


def _borrowed_variance(first: Units) -> Variance:
    """A rank with one unit takes the variance about a line in the rank, whatever the ranker.

    Beside larger ranks, which then decide that variance, it takes the plug-in one if that is more.
    """
    if first.n < 3:
        return unranked(first).with_note(
            Kind.METHOD, "With two units, the ranks' gain is not counted."
        )
    counts, sums, squares = first.totals(3)
    n, is_single = first.n, counts[0] == 1
    degree = min(1 + first.set_size // RANKS_FOR_A_BEND, 3) if is_single.all() else 1
    basis = rank_polynomials(first.set_size)[:, :degree]
    basis = basis - counts[0] @ basis / n
    explained = sums.sum(axis=1) ** 2 / n + dot(
        transform(sums, basis) ** 2, 1 / (counts[0] @ basis**2)
    )
    df = n - 1 - degree
    about_line = np.maximum(squares.sum(axis=1) - explained, 0)[:, None] / df
    about_line[about_line < RESIDUE * squares.sum(axis=1, keepdims=True)] = 0
    borrowed = about_line * is_single
    if not is_single.all() and not first.lacks(Need.ORDINARY_RANKING):
        borrowed = np.maximum(about_line, plugin_variances(first))
    own = (empirical_variances(counts, sums, squares) / counts)[:, ~is_single]
    parts = np.column_stack([own, borrowed[:, is_single].sum(axis=1)]) / first.set_size**2
    parts *= first.design.correction(n)
    pooled_df = satterthwaite_df(parts, np.append(counts[0, ~is_single] - 1, df))
    return Variance(parts.sum(axis=-1), np.minimum(pooled_df, df), "borrowed").with_note(
        Kind.ASSUMPTION,
        "A rank has one unit, so its variance is borrowed from the other ranks. That is too "
        "small if it varies more than they do, as the top rank of skewed values does.",
    )


def _finite_population_jackknife(estimator: Estimator, units: Units) -> Variance:
    """The unmeasured units of the sets also shrink the variance, which 1 - n/N ignores."""
    variance, design = jackknife(estimator, units), units.design
    if not design.inverse_population or design.set_size == 1:
        return variance
    independent = variance.value / design.correction(units.n)
    finite = independent - units.y.var(axis=1, ddof=1) * design.inverse_population
    return variance._replace(value=np.maximum(finite, design.variance_floor(independent, units.n)))


def _is_too_slow(estimator: Estimator, units: Units) -> bool:
    refits = not (estimator.from_totals or estimator.assumes_perfect_ranking)
    return refits and units.n**2 * units.set_size > REFIT_LIMIT


def default_variance(estimator: Estimator, units: Units) -> Variance:
    """The estimator's own variance where it has one, and otherwise the jackknife's."""
    return units.memo((estimator, "variance"), lambda: _default_variance(estimator, units))


def _default_variance(estimator: Estimator, units: Units) -> Variance:
    if _is_too_slow(estimator, units):
        text = Message(
            "At this size the standard error is the standard mean's, which has the same limit.",
            remedies=[Remedy("To refit instead, which is slow", standard_error="jackknife")],
        )
        of_standard = default_variance(Standard(), units)._replace(formula="standard_mean")
        return of_standard.with_note(Kind.METHOD, text)
    if units.has_singleton_group:
        return _borrowed_variance(units.ranker(0))
    if (own := estimator.variance(units)) is None:
        how = _finite_population_jackknife if estimator.subtracts_population else jackknife
        return how(estimator, units)._replace(floor=estimator.variance_floor(units))
    if not (failed := np.isnan(own.value)).any():
        return own
    own.value[failed] = jackknife(estimator, units.subset_of_batch(failed)).value
    return own._replace(formula="jackknife").with_note(
        Kind.METHOD,
        "The unbiased variance needs two occupied ranks, and one with two different values; "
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
    df = np.where(false_zero, plain.df, variance.df)
    return variance._replace(value=value, df=df, formula=plain.formula).with_note(
        Kind.METHOD,
        "The estimated variance was not positive, although the values differ; "
        "that of an unranked sample is used in its place.",
    )


def unbalanced_df(units: Units) -> Array | float:
    """Satterthwaite's for an uneven design, with small classes' variances shrunk.

    Two units that happen to be close would otherwise give both a small variance and many degrees
    of freedom. Each rank class borrows up to one degree of freedom at the classes' median variance.
    """
    if not units.lacks(Need.BALANCE) or units.has_singleton_group:
        return np.inf
    counts, sums, squares = units.ranker(0).totals(3)
    own, borrowed = empirical_variances(counts, sums, squares), 1 - counts / counts.max()
    typical = np.median(own, axis=1, keepdims=True)
    shrunken = ((counts - 1) * own + borrowed * typical) / (counts - 1 + borrowed)
    return satterthwaite_df(shrunken / counts, counts - 1)


def design_df(units: Units, df: Array) -> Array:
    """Satterthwaite's ``df``, raised toward what the design alone gives: n - H on a balanced RSS.

    Estimated variances differ even where the true ones do not, which makes Satterthwaite's too
    few. The more uneven the design, the more its small groups' own variances are heeded.
    """
    if len(units.groups) == 1 or units.has_singleton_group:
        return df
    sizes = np.array([len(group) for group in units.groups])
    gain = np.maximum(satterthwaite_df(1 / sizes, sizes - 1) - df, 0)
    return df + gain * sizes.min() / sizes.max()
