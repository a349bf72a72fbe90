"""The variance of a mean that is used by default, and its safeguards."""

import numpy as np

from ..._arrays import dot
from ..._data.units import Units
from ..._designs.rank_variances import Variance
from ..._estimators.base import Estimator
from ..._estimators.standard import Standard
from ..._messages import Message, Remedy
from ..._notes import Kind
from .formulas import unranked
from .jackknife import jackknife
from .moderated import moderated_variance

REFIT_LIMIT = 10**6
"""A refitting jackknife costs n^2 H. Past this the standard mean's variance takes its place."""
TINY = 1e-24
"""A variance below this share of the sample's own is rounding error."""


def _borrowed_variance(first: Units) -> Variance:
    """The variance of the standard mean if a rank has one unit, and so shows no spread."""
    if first.n < 3:
        return unranked(first).with_note(
            Kind.METHOD, "With two units, the ranks' gain is not counted."
        )
    variance = moderated_variance(first)
    return variance._replace(value=variance.value * first.design.correction(first.n)).with_note(
        Kind.ASSUMPTION,
        "A rank has one unit, so its variance is borrowed from the other ranks. That is too "
        "small if it varies much more than they suggest, as it may with rare extreme values.",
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
