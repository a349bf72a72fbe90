"""The units of a sample that have a limit in place of a measurement."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, divide
from .._data import cells
from .._data.censoring import ABOVE, BELOW
from .._data.parsing import read_numbers
from .._data.units import Units
from .._errors import InputError, NotApplicableError
from .._messages import Argument, Place, Remedy

LIMIT_COLUMNS = ("below_limit", "above_limit")
"""Those of `Sample.to_frame`."""
SEPARATOR = "; "
"""It stands between the several results of one unit, in one of a sample's other columns."""


def _flags(given: ArrayLike | None, name: str, n: int) -> Array:
    if given is None:
        return np.zeros(n)
    array = cells.as_array(given, name)
    if array.shape != (n,):
        raise InputError(Argument(name), f" must be true or false for each of the {n} units")
    if (is_missing := cells.missing(array)).any():
        raise InputError(
            Argument(name),
            " is missing; it must be true or false",
            place=Place(int(is_missing.argmax()) + 1),
        )
    flags = read_numbers(array, lambda i: Place(i + 1, name))
    if (is_other := (flags < 0) | (flags > 1)).any():
        i = int(is_other.argmax())
        raise InputError(
            Argument(name), f" is {flags[i]:g}; it must be true or false", place=Place(i + 1)
        )
    return flags


def censoring_from(below_limit: ArrayLike | None, above_limit: ArrayLike | None, n: int) -> Array:
    below, above = _flags(below_limit, "below_limit", n), _flags(above_limit, "above_limit", n)
    for i in np.flatnonzero((below > 0) & (above > 0))[:1]:
        raise InputError(f"unit {i + 1} is marked as both below and above its limit")
    return np.where(above > 0, ABOVE, below)


def average_results(
    results: Array, sides: Array, units: Array, place: cells.Locate
) -> tuple[Array, Array]:
    """The average of each unit's results, and its censoring. The units are numbered from 0."""
    sums, is_above = np.bincount(units, results), np.bincount(units, sides == ABOVE) > 0
    if (is_both := is_above[units] & (sides > 0)).any():
        raise InputError(
            "this unit has one result below a limit and another above one, so they have no average",
            place=place(int(is_both.argmax())),
        )
    below = np.clip(divide(np.bincount(units, results * np.maximum(sides, 0)), sums), 0, 1)
    return sums / np.bincount(units), np.where(is_above, ABOVE, below)


def with_censoring(units: Units, censoring: Array, place: cells.Locate) -> Units:
    if units.censoring is None and not np.count_nonzero(censoring):
        return units
    if (lacks_limit := (censoring > 0) & ~(units.y[0] > 0)).any():
        raise InputError(
            "a non-detect lies between zero and its limit, so it needs a limit above zero",
            place=place(int(lacks_limit.argmax())),
            remedies=[Remedy("To give the limit", "read_sample", detection_limit=...)],
        )
    return replace(units, censoring=censoring[None] if censoring.any() else None)


def limit_columns(censoring: Array) -> dict[str, Array]:
    """Truth values; but a share, for an average of which only some results were non-detects."""
    if not np.count_nonzero(censoring):
        return {}
    below = np.maximum(censoring, 0)
    columns = below > 0 if np.isin(below, (0, 1)).all() else below, censoring < 0
    return {name: flags for name, flags in zip(LIMIT_COLUMNS, columns, strict=True) if flags.any()}


class PossibleValues(NamedTuple):
    reported: Array
    least: Array
    greatest: Array
    ceiling: float
    """The largest value that is known; or infinity, if none exceeds an upper limit."""


def possible_values(y: Array, censoring: Array, by_order: bool) -> PossibleValues:
    """What stands in for the censored values.

    Without a model, a mean is reported with non-detects at half their limits. What depends only on
    the values' order is reported at the limits, as a bound; there any large number can stand for
    one above its limit.
    """
    is_above, least = censoring < 0, y * (1 - np.maximum(censoring, 0))
    ceiling = float(y[~is_above].max(initial=-np.inf)) if is_above.any() else np.inf
    if not by_order:
        return PossibleValues((y + least) / 2, least, y, ceiling)
    return PossibleValues(y, least, np.where(is_above, y.max() + (np.ptp(y) or 1), y), ceiling)


def count_in_words(censoring: Array) -> str:
    """Such as "of the 20 values, 3 are below a detection limit"."""
    counts = {
        "below a detection limit": np.sum(censoring == BELOW),
        "averaged from results of which some were non-detects": np.sum(
            (censoring > 0) & (censoring < BELOW)
        ),
        "above an upper limit": np.sum(censoring == ABOVE),
    }
    listed = [f"{n} {'is' if n == 1 else 'are'} {where}" for where, n in counts.items() if n]
    return f"of the {len(censoring)} values, {' and '.join(listed)}"


def refuse_censored(censoring: Array, what: str) -> None:
    if censoring.any():
        able = "Quantiles" if (censoring < 0).any() else "The mean, the total, quantiles"
        raise NotApplicableError(
            f"{what} needs a measurement of every unit, but {count_in_words(censoring)}. {able} "
            "and the distribution function allow for that"
        )
