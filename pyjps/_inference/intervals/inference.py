"""An estimate with its standard error and interval; and multiples and sums of those."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..._arrays import Array, divide
from ..._designs.rank_variances import satterthwaite_df
from ..._notes import Notes
from .options import IntervalOptions
from .skewness_correction import Skew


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
    """What t multiplies, for the lower limit and for the upper, if the interval is of that form.

    With `skew`, each limit is the further of this one and Johnson's.
    """
    size: Array | None = None
    """For Wilson's interval: the size of an unranked sample that would be as precise."""
    skew: Skew | None = None
    """For the mean's own intervals: what corrects them, so that a sum is corrected once."""
    size_df: Array | float = np.inf
    """If finite, `size` was reduced to turn z into t with these df, and so depends on the level."""
    least: Array | float = -np.inf
    """The least value that the target can have, at which the lower limit has stopped."""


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
    errors = one_sided_errors or (skew.errors if skew else (standard_error, standard_error))
    t = options.critical_value(df)
    below, above = t * errors[0], t * errors[1]
    if skew:
        below, above = map(np.maximum, (below, above), skew.margins(t))
    low, high = estimate - below, estimate + above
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
    low, high, errors = inference.low, inference.high, inference.one_sided_errors
    if skew := inference.skew:
        skew = skew._replace(
            errors=_times(skew.errors, factor),
            l_skewness=skew.l_skewness if factor > 0 else -skew.l_skewness,
            spread=abs(factor) * skew.spread,
        )
    if factor < 0:
        low, high = high, low
    return inference._replace(
        estimate=shift + factor * inference.estimate,
        standard_error=abs(factor) * inference.standard_error,
        low=shift + factor * low,
        high=shift + factor * high,
        one_sided_errors=errors and _times(errors, factor),
        skew=skew,
    )


def _shares_of_squares(terms: Array) -> Array:
    return divide(terms, np.hypot.reduce(terms, axis=0)) ** 2


def _skew_of_sum(skews: list[Skew], weights: Array) -> tuple[Skew, Array]:
    """Add the terms' third cumulants. Also return each term's share of the variance.

    One large value makes a term's variance look large in just the samples that need no correction,
    so the shares go by a spread that ignores it. The terms are taken to have one shape.
    """
    roots = np.array([skew.inverse_root_size for skew in skews])
    expected_errors = np.abs(weights)[:, None] * roots * [skew.spread for skew in skews]
    shares = _shares_of_squares(expected_errors)
    votes = divide(shares, roots**2)  # a larger term shows the shape better
    l_skewness = divide((votes * [s.l_skewness for s in skews]).sum(axis=0), votes.sum(axis=0))
    root = (np.sign(weights)[:, None] * shares**1.5 * roots).sum(axis=0)
    errors = [_times(skew.errors, weight) for skew, weight in zip(skews, weights, strict=True)]
    below, above = np.hypot.reduce(errors, axis=0)
    spread = divide(np.hypot.reduce(expected_errors, axis=0), np.abs(root))
    return Skew((below, above), l_skewness, root, spread), shares


def sum_independent(
    inferences: Sequence[Inference], weights: Sequence[float] | Array, options: IntervalOptions
) -> Inference:
    """The t interval of a weighted sum of independent estimates, by Satterthwaite's rule.

    The errors of the lower limits are added as variances are, and so are those of the upper limits.
    Johnson's correction is made once, for the sum.
    """
    parts = [rescale(one, weight) for one, weight in zip(inferences, weights, strict=True)]
    errors = np.array([part.standard_error for part in parts])
    shares, skew = _shares_of_squares(errors), None
    if len(skews := [one.skew for one in inferences if one.skew]) == len(parts):
        skew, expected = _skew_of_sum(skews, np.asarray(weights))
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
