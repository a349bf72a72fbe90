"""When a sample can give no interval, or one that should not be trusted."""

import numpy as np

from .._errors import InputError, NotApplicableError
from .._estimators.units import Units
from .._notes import Kind, Note, Notes
from .shape import shape

FEW_UNITS = 10


_ALONE = "interval=None (--interval none) gives the estimate alone"


def require_two_units(units: Units) -> None:
    if units.n < 2:
        raise NotApplicableError(f"one unit gives no standard error or interval; {_ALONE}")


def require_spread(units: Units) -> None:
    """Refuse a standard error that the data cannot give."""
    require_two_units(units)
    if np.ptp(units.y) == 0:
        raise NotApplicableError(
            f"all {units.n} values are the same (constant {units.y[0, 0]:g}), so they give no "
            f"standard error; {_ALONE}, and a proportion gets an interval even so"
        )


def require_binary(units: Units) -> None:
    for row in np.flatnonzero((units.y[0] != 0) & (units.y[0] != 1))[:1]:
        raise InputError(
            f"a proportion needs values of 0 and 1, but unit {row + 1} is {units.y[0, row]:g}"
        )


def of_strata(units: Units) -> Notes:
    empty = np.flatnonzero(units.counts[0] == 0) + 1
    if len(empty) == units.set_size - 1 > 0 and units.n > 1:
        text = "Every unit has the same rank, so the sample may miss much of the population."
        return (Note(Kind.COVERAGE, text),)
    listed = ", ".join(map(str, empty[:12])) + (", ..." if len(empty) > 12 else "")
    return (Note(Kind.METHOD, f"Empty strata: no unit has rank {listed}."),) if listed else ()


def of_size(units: Units) -> Notes:
    text = f"With only {units.n} units, the sample is too small to trust the interval fully."
    return (Note(Kind.COVERAGE, text),) if units.n < FEW_UNITS else ()


def of_skewness(units: Units) -> Notes:
    """Cochran's rule asks for n > 25 skewness^2. Below 1, skewness is mostly noise."""
    value = float(shape(units).skewness[0])
    text = (
        f"The values are skewed (skewness {value:.1f}), and {units.n} units may miss the long "
        "tail: the interval may cover less often than it says."
    )
    return (Note(Kind.COVERAGE, text),) if abs(value) > 1 and units.n < 25 * value**2 else ()
