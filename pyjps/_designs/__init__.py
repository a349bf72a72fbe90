"""The table of designs, and the checks of a design's arguments."""

from typing import Literal

from .. import _checks as check
from .._errors import InputError
from .._messages import Argument, Remedy
from .base import Design, Sampling
from .jps import JPS
from .rss import RSS
from .schemes import checked_scheme, cycle

DESIGNS: dict[str, type[Design]] = {design.name: design for design in (JPS, RSS)}
DesignName = Literal["jps", "rss"]
"""For type checkers. The table decides what is accepted."""


def design_named(name: object) -> type[Design]:
    return DESIGNS[check.choice(name, "design", DESIGNS)]


def checked_design(
    set_size: object,
    design: object,
    sampling: object,
    population_size: object,
    n: int,
    scheme: object = None,
) -> Design:
    """A scheme makes the design an RSS."""
    size, kind = check.set_size(set_size), design_named(design)
    how: Sampling = check.choice(sampling, "sampling", Sampling)
    if spelled := checked_scheme(scheme):
        kind = RSS
        cycle(spelled, size)
    if population_size is None:
        if sampling != "independent":
            raise InputError(
                Argument("sampling", sampling),
                " needs the size of the population",
                remedies=[Remedy(population_size=...)],
            )
        return kind(size, how, scheme=spelled)
    population = check.whole(population_size, "population_size")
    checked = kind(size, how, population, spelled)
    if sampling != "independent" and population < n * checked.draws:
        raise InputError(
            Argument("population_size", population),
            f" is too small: without replacement, {n} separate sets of {checked.draws} need "
            f"{n * checked.draws} units",
        )
    if population < size:
        raise InputError(
            Argument("population_size", population), f" is too small for one set of {size}"
        )
    return checked
