"""Which units to take to the field."""

from typing import Any

import numpy as np
import pandas as pd

from .. import _cells as cells
from .. import _checks as check
from .._designs import DesignName, checked_design
from .._errors import InputError
from .._estimators.design import Sampling
from .._sampling.allocation import checked_allocation
from .._sampling.draws import choose_sets


def field_sheet(
    units: Any,
    n: int | float | None = None,
    set_size: int | float | None = None,
    *,
    design: DesignName = "jps",
    allocation: Any = None,
    rankers: int | float = 1,
    sampling: Sampling = "without_replacement",
    rng: check.Seed = None,
) -> pd.DataFrame:
    """Draw comparison sets from a list of unit names, with blanks to fill in the field.

    For JPS, ``measure`` names the unit to measure: write its rank and its value ``y``. Keep that
    column from the ranker. For RSS, the rank is given: write the unit that has it under
    ``measure``, and its value. `read_sample` reads the filled sheet, design and all.

    >>> list(field_sheet(range(1, 101), n=10, set_size=2, rng=1).columns)[:6]
    ['set', 'unit_1', 'unit_2', 'measure', 'rank', 'y']
    """
    names = cells.as_array(check.as_list(units), "units").astype(object)
    if names.ndim != 1 or isinstance(units, pd.DataFrame):
        raise InputError("units must be one column of names")
    for row in np.flatnonzero(pd.isna(names) | (names == ""))[:1]:
        raise InputError(f"row {row + 1} of units has no name")
    for row in np.flatnonzero(pd.Series(names).duplicated())[:1]:
        raise InputError(f"unit {names[row]!r} is listed twice (the second time as unit {row + 1})")
    count, size, strata = checked_allocation(design, n, set_size, allocation)
    check.choice(sampling, "sampling", ("without_replacement", "independent"))
    layout, generator = (
        checked_design(size, design, sampling, len(names), count),
        check.generator(rng),
    )
    sets = names[choose_sets(layout, len(names), count, 1, generator)[:, 0]]
    sheet: dict[str, Any] = {"set": np.arange(1, count + 1)} | {
        f"unit_{h + 1}": sets[h] for h in range(size)
    }
    sheet["measure"] = (
        sets[generator.integers(size, size=count), np.arange(count)] if strata is None else None
    )
    rankers = check.whole(rankers, "rankers", 1, check.MAX_RANKERS)
    columns = ["rank"] if rankers == 1 else [f"ranker{k + 1}" for k in range(rankers)]
    sheet |= dict.fromkeys([*columns, "y"])
    if strata is not None:
        sheet[columns[0]] = generator.permutation(strata) + 1
    sheet |= {
        "set_size": size,
        "design": design,
        "sampling": sampling,
        "population_size": len(names),
    }
    return pd.DataFrame(sheet)
