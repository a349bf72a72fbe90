"""A map as the population of a plan."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from .._errors import InputError
from .._messages import Remedy
from .._notes import Kind, Note, Notes
from .._reading.options import ListOptions
from .._reading.populations import read_units
from .._reading.table import as_names
from .._types import FilePath, Names

MOST_UNITS = 100_000
"""Of a larger map or region, a plan looks at so many random units."""


class MappedPopulation(NamedTuple):
    table: pd.DataFrame
    """The values, then the covariates, then any regions."""
    sizes: dict[str, float]
    """How many units each region has; the whole map is under the name ""."""
    notes: Notes


def read_mapped_population(
    source: FilePath, y: str | None, rank_by: Names | None, by: str | None, options: ListOptions
) -> MappedPopulation:
    covariates = as_names(rank_by)
    if y is None or y in covariates:
        raise InputError(
            "one of the map's bands or columns must stand for the measurement, and another for the "
            "covariate. A band cannot show how well it ranks itself; that takes a correlation or "
            "a pilot sample",
            remedies=[Remedy("To name the measurement's", y=...)],
        )
    units = read_units(source, options, numbers=[y, *covariates], by=as_names(by), column=())
    names = [""] if units.groups is None else units.groups.categories
    rng, parts, sizes = np.random.default_rng(0), [], {}
    for k, name in enumerate(names):
        members = None if units.groups is None else np.flatnonzero(units.groups.codes == k)
        if size := len(units.names if members is None else members):
            chosen = np.sort(rng.choice(size, min(size, MOST_UNITS), replace=False))
            chosen = chosen if members is None else members[chosen]
            columns = {
                key: column[chosen].astype(float) for key, column in units.covariates.items()
            }
            parts.append(pd.DataFrame(columns | ({by: name} if by else {})))
            sizes[str(name)] = float(size)
    text = f"The plan takes the spread of {y!r} for that of the measurement, and is in its units."
    return MappedPopulation(pd.concat(parts), sizes, (*units.notes, Note(Kind.METHOD, text)))
