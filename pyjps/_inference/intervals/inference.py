"""An estimate with its standard error and interval; and multiples and sums of those."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._arrays import Array, divide
from ..._designs.rank_variances import satterthwaite_df
from ..._notes import Notes
from .options import IntervalOptions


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


def t_interval(
    estimate: Array,
    standard_error: Array,
    df: Array,
    options: IntervalOptions,
    *,
    one_sided_errors: tuple[Array, Array] | None = None,
    notes: Notes = (),
    formulas: tuple[str, ...] = (),
) -> Inference:
    """Student's interval. Each limit may have an error of its own in place of the standard one."""
    t, errors = options.critical_value(df), one_sided_errors or (standard_error, standard_error)
    low, high = estimate - t * errors[0], estimate + t * errors[1]
    return Inference(estimate, standard_error, low, high, df, notes, formulas, errors)


def rescale(inference: Inference, factor: float, shift: float = 0.0) -> Inference:
    """The inference about ``shift + factor`` times the target."""
    estimate, error, low, high, df, notes, formulas, errors, size = inference
    if factor < 0:
        low, high, errors = high, low, errors and (errors[1], errors[0])
    return Inference(
        shift + factor * estimate,
        abs(factor) * error,
        shift + factor * low,
        shift + factor * high,
        df,
        notes,
        formulas,
        errors and (abs(factor) * errors[0], abs(factor) * errors[1]),
        size,
    )


def sum_independent(parts: Sequence[Inference], options: IntervalOptions) -> Inference:
    """The t interval of a sum of independent estimates, with Satterthwaite's degrees of freedom.

    The errors of their lower limits are added as variances are, and so are those of the upper.
    """
    errors = np.stack([part.standard_error for part in parts], axis=-1)
    error = np.hypot.reduce(errors, axis=-1)
    below, above = np.hypot.reduce([part.one_sided_errors or () for part in parts], axis=0)
    df = np.stack([part.df for part in parts], axis=-1)
    return t_interval(
        np.sum([part.estimate for part in parts], axis=0),
        error,
        satterthwaite_df(divide(errors, error[:, None]) ** 2, df),
        options,
        one_sided_errors=(below, above),
        formulas=tuple(dict.fromkeys(name for part in parts for name in part.formulas)),
    )
