"""The table of designs, and the checks of a design's arguments."""

from typing import Any, Literal

from .. import _checks as check
from .._errors import InputError
from .base import Design, Sampling
from .jps import JPS
from .rss import RSS
from .schemes import checked_scheme, cycle

DESIGNS: dict[str, type[Design]] = {design.name: design for design in (JPS, RSS)}
DesignName = Literal["jps", "rss"]
"""For type checkers. The table decides what is accepted."""


def design_named(name: Any) -> type[Design]:
    return DESIGNS[check.choice(name, "design", DESIGNS)]


def checked_design(
    set_size: Any, design: Any, sampling: Any, population_size: Any, n: int, scheme: Any = None
) -> Design:
    """A scheme makes the design an RSS."""
    size, kind = check.set_size(set_size), design_named(design)
    check.choice(sampling, "sampling", Sampling)
    if scheme := checked_scheme(scheme):
        kind = RSS
        cycle(scheme, size)
    if population_size is None:
        if sampling != "independent":
            raise InputError(f"sampling={sampling!r} needs population_size")
        return kind(size, sampling, scheme=scheme)
    population = check.whole(population_size, "population_size")
    found = kind(size, sampling, population, scheme)
    if sampling != "independent" and population < max(n * found.draws, 2):
        raise InputError(
            f"population_size {population} is too small: without replacement, {n} separate sets "
            f"of {found.draws} need {max(n * found.draws, 2)} units"
        )
    if population < size:
        raise InputError(f"population_size {population} is too small for one set of {size}")
    return found
