"""An estimate with its standard error and interval; and multiples and sums of those."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..._arrays import Array, divide
from ..._designs.rank_variances import satterthwaite_df
from ..._notes import Notes
from .options import IntervalOptions
from .skewness_correction import Skew

SAME_SPREAD = 2.0
"""A term of a sum is taken to vary like the others, unless its spread is over this times theirs."""


class Inference(NamedTuple):
    """Each array has a value for every sample of a batch."""

    estimate: Array
    standard_error: Array
    low: Array
    high: Array
    df: Array
    notes: Notes = ()
    formulas: tuple[str, ...] = ()
    """The names of the formulas of the variances that the standard error was made from."""
    one_sided_errors: tuple[Array, Array] | None = None
    """What t multiplies, for the lower limit and for the upper, if the interval is of that form."""
    size: Array | None = None
    """For Wilson's interval: the size of an unranked sample that would be as precise."""
    skew: Skew | None = None
    """For the mean's default interval: what it was made from, so that a sum is corrected once."""
    size_df: Array | float = np.inf
    """If finite, `size` was reduced to turn z into t with these df, and so depends on the level."""


def t_interval(
    estimate: Array,
    standard_error: Array,
    df: Array,
    options: IntervalOptions,
    *,
    one_sided_errors: tuple[Array, Array] | None = None,
    skew: Skew | None = None,
    notes: Notes = (),
    formulas: tuple[str, ...] = (),
) -> Inference:
    """Student's interval. Each limit may have an error of its own in place of the standard one."""
    errors = skew.one_sided_errors() if skew else one_sided_errors or (standard_error,) * 2
    t = options.critical_value(df)
    low, high = estimate - t * errors[0], estimate + t * errors[1]
    return Inference(estimate, standard_error, low, high, df, notes, formulas, errors, skew=skew)


def with_errors_changed(
    inference: Inference, change: Callable[[Array], Array], options: IntervalOptions
) -> Inference:
    """A t interval made again, after a change to the error of each limit."""
    skew, errors = inference.skew, inference.one_sided_errors
    assert errors is not None
    return t_interval(
        inference.estimate,
        inference.standard_error,
        inference.df,
        options,
        one_sided_errors=(change(errors[0]), change(errors[1])),
        skew=skew and skew._replace(errors=(change(skew.errors[0]), change(skew.errors[1]))),
        notes=inference.notes,
        formulas=inference.formulas,
    )


def _times(errors: tuple[Array, Array], factor: float) -> tuple[Array, Array]:
    below, above = errors if factor > 0 else errors[::-1]
    return abs(factor) * below, abs(factor) * above


def rescale(inference: Inference, factor: float, shift: float = 0.0) -> Inference:
    """The inference about ``shift + factor`` times the target."""
    estimate, error, low, high, df, notes, formulas, errors, size, skew, size_df = inference
    if factor < 0:
        low, high, skew = high, low, skew and skew._replace(l_skewness=-skew.l_skewness)
    return Inference(
        shift + factor * estimate,
        abs(factor) * error,
        shift + factor * low,
        shift + factor * high,
        df,
        notes,
        formulas,
        errors and _times(errors, factor),
        size,
        skew and Skew(_times(skew.errors, factor), skew.l_skewness, skew.inverse_root_size),
        size_df,
    )


def _shares_of_squares(terms: Array) -> Array:
    return divide(terms, np.hypot.reduce(terms, axis=0)) ** 2


def _expected_shares(errors: Array, planned: Array) -> Array:
    """Each term's share of a sum's variance, without trusting small differences in spread.

    One large value makes a term's variance look large in just the samples that need no correction,
    and its absence makes it look small in those that do. ``planned`` has the errors that the terms
    would have with one standard deviation for all.
    """
    spreads = divide(errors, planned)
    typical = np.sort(spreads, axis=0)[(len(spreads) - 1) // 2]
    return _shares_of_squares(np.maximum(spreads / SAME_SPREAD, typical) * planned * (errors > 0))


def _skew_of_sum(skews: list[Skew], shares: Array) -> Skew:
    """Third cumulants add, so skewness shrinks in a sum and cancels in a difference."""
    terms = shares**1.5 * [skew.inverse_root_size for skew in skews]
    whole = terms.sum(axis=0)
    l_skewness = divide((terms * [skew.l_skewness for skew in skews]).sum(axis=0), whole)
    below, above = np.hypot.reduce([skew.errors for skew in skews], axis=0)
    return Skew((below, above), l_skewness, whole)


def sum_independent(
    inferences: Sequence[Inference], weights: Sequence[float] | Array, options: IntervalOptions
) -> Inference:
    """The t interval of a weighted sum of independent estimates, by Satterthwaite's rule.

    Default intervals are corrected for skewness once, for the sum. For any others, the errors of
    the lower limits are added as variances are, and so are those of the upper limits.
    """
    parts = [rescale(one, weight) for one, weight in zip(inferences, weights, strict=True)]
    errors = np.array([part.standard_error for part in parts])
    shares, skews, skew = _shares_of_squares(errors), [p.skew for p in parts if p.skew], None
    if len(skews) == len(parts):
        planned = np.abs(weights)[:, None] * [skew.inverse_root_size for skew in skews]
        expected = _expected_shares(errors, planned)
        skew = _skew_of_sum(skews, expected)
        if len(parts) > 2:  # chance differences among many variances make the df too few
            shares = (shares + expected) / 2
    below, above = np.hypot.reduce([part.one_sided_errors or () for part in parts], axis=0)
    return t_interval(
        np.sum([part.estimate for part in parts], axis=0),
        np.hypot.reduce(errors, axis=0),
        satterthwaite_df(shares.T, np.transpose([part.df for part in parts])),
        options,
        one_sided_errors=(below, above),
        skew=skew,
        formulas=tuple(dict.fromkeys(name for part in parts for name in part.formulas)),
    )
