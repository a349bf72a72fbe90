"""When a sample can give no interval, or one that should not be trusted."""

import numpy as np

from ... import _checks as check
from ..._arrays import Array
from ..._data.shape import shape
from ..._data.units import Units
from ..._designs.base import Need
from ..._errors import InputError, NoSpreadError
from ..._notes import Kind, Note, Notes
from ..intervals.skewness_correction import LOOKS_SYMMETRIC

FEW_UNITS = 10
FEW_AT_AN_END = 6


def require_two_units(units: Units) -> None:
    if units.n < 2:
        raise NoSpreadError("one unit gives no standard error or interval")


def require_spread(y: Array) -> None:
    """Refuse a standard error that constant values cannot give."""
    if not np.count_nonzero(y != y.flat[0]):
        raise NoSpreadError(
            f"all {y.size} values are the same (constant {y.flat[0]:g}), so they give no "
            "standard error, except as a proportion"
        )


def require_binary(units: Units) -> None:
    for row in np.flatnonzero((units.y[0] != 0) & (units.y[0] != 1))[:1]:
        raise InputError(
            f"a proportion needs values of 0 and 1, but unit {row + 1} is {units.y[0, row]:g}. "
            "Write 1 for the units that are to be counted, and 0 for the others"
        )


def check_empty_ranks(units: Units) -> Notes:
    if np.count_nonzero(units.counts[0]) == units.set_size:
        return ()
    empty = np.flatnonzero(units.counts[0] == 0) + 1
    if len(empty) == units.set_size - 1 > 0 and units.n > 1:
        text = "Every unit has the same rank, so the sample may miss much of the population."
        return (Note(Kind.COVERAGE, text),)
    return (Note(Kind.METHOD, f"No unit has rank {check.abridged(empty)}."),)


def check_sample_size(n: int) -> Notes:
    text = f"With only {n} units, the sample is too small to trust the interval fully."
    return (Note(Kind.COVERAGE, text),) if n < FEW_UNITS else ()


def check_end_ranks(units: Units) -> Notes:
    """A long tail lies in the first or last rank class, and a few units there may all miss it."""
    if not units.lacks(Need.BALANCE) or units.has_singleton_group:
        return ()
    counts, skew, notes = units.ranker(0).counts[0], shape(units).l_skewness[0], []
    for rank, toward in ((1, -skew), (units.set_size, skew)):
        if counts[rank - 1] < min(FEW_AT_AN_END, counts.max() / 2) and toward > -LOOKS_SYMMETRIC:
            text = (
                f"Rank {rank} has only {counts[rank - 1]:g} units. If the population has a long "
                "tail at that end, the interval covers less often than it says."
            )
            notes.append(Note(Kind.COVERAGE, text))
    return tuple(notes)


def check_unsampled_ranks(units: Units) -> Notes:
    """A mean depends on the whole population, and each rank reaches only a part."""
    empty = units.counts[0] == 0
    ends = [rank for rank in (1, units.set_size) if empty[rank - 1]]
    if not ends and not (empty[:-2] & empty[1:-1] & empty[2:]).any():
        return ()
    which = f"rank {' or '.join(map(str, ends))}" if ends else "any of a run of ranks"
    text = (
        f"No unit has {which}, so the sample says little of that part of the population. If the "
        "values are skewed, this mean is biased even under perfect ranking; exact limits for "
        "quantiles still hold."
    )
    return (Note(Kind.COVERAGE, text),)


def check_skewness(units: Units) -> Notes:
    """Cochran's rule asks for n > 25 skewness^2. Below 1, skewness is mostly noise.

    This is no warning: a sample that shows the long tail gets a better interval than one that
    missed it, and nothing marks the latter.
    """
    value = float(shape(units).skewness[0])
    text = (
        f"The values are skewed (skewness {value:.1f}). The default interval is longer toward "
        "the long tail, and a symmetric one would miss too often on that side."
    )
    return (Note(Kind.METHOD, text),) if abs(value) > 1 and units.n < 25 * value**2 else ()
