"""Which units to take to the field."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from .. import _checks as check
from .._arrays import Array
from .._data import cells
from .._designs import DesignName, checked_design
from .._designs.base import Design, Sampling
from .._errors import InputError
from .._estimators.covariate import ranks_in_sets
from .._io.read.unit_lists import UnitList, read_units
from .._io.vocabulary import on_sheet
from .._origin import error_context
from .._sampling.allocation import checked_allocation
from .._sampling.draws import choose_sets, first_stage


def _plain_list(units: Any) -> UnitList:
    names = cells.as_array(check.as_list(units), "units").astype(object)
    if names.ndim != 1:
        raise InputError("units must be one column of names, or a data frame")
    for row in np.flatnonzero(pd.isna(names) | (names == ""))[:1]:
        raise InputError(f"row {row + 1} of units has no name")
    for row in np.flatnonzero(pd.Series(names).duplicated())[:1]:
        raise InputError(f"unit {names[row]!r} is listed twice (the second time as unit {row + 1})")
    return UnitList(names)


def _written(shares: Array) -> int | str:
    ranks = np.flatnonzero(shares) + 1
    return int(ranks[0]) if len(ranks) == 1 else f"{ranks[0]}-{ranks[-1]}"


def _sheet(
    units: UnitList,
    members: Array,
    layout: Design,
    strata: Array | None,
    count: int,
    signs: Array,
    rankers: int,
    rng: np.random.Generator,
) -> pd.DataFrame:
    """``members`` are the positions of the units to draw from."""
    size, each = layout.set_size, np.arange(count)
    sets = members[choose_sets(layout, len(members), count * layout.draws // size, 1, rng)[:, 0]]
    known = np.stack(list(units.covariates.values()), axis=1) * signs if units.covariates else None
    if layout.draws > size and known is not None:
        sets = sets[:, None][first_stage(known[sets[:, None], 0], rng)][:, 0]
    elif layout.draws > size:  # each run of H columns is a set of the first stage
        sets = sets.T.reshape(count, -1).T
    place = rng.integers(size, size=count) if strata is None else None
    ranks: list[Any] = [] if strata is None else [rng.permutation(strata) + 1]
    if layout.averages:
        if known is not None or rankers > 1:
            raise InputError(
                "balanced groups of even size average two units, so take one ranker, and no rank_by"
            )
        ranks = [
            [
                rank if rank in (1, size) else f"{size // 2}-{size // 2 + 1}"
                for rank in ranks[0].tolist()
            ]
        ]
    if known is not None:
        seen = known[sets.T]
        if place is None:  # a set's units are in random order, so ties are broken at random
            place = np.argsort(seen[:, :, 0], axis=1, kind="stable")[each, ranks[0] - 1]
        seen = np.take_along_axis(seen, ((place[:, None] + np.arange(size)) % size)[..., None], 1)
        by_covariate = np.moveaxis(ranks_in_sets(seen, size), 1, 0)[len(ranks) :]
        ranks += [[*map(_written, shares)] for shares in by_covariate]
    ranks += [None] * (rankers - len(ranks))
    sheet: dict[str, Any] = {"set": each + 1} | {
        f"unit_{h + 1}": units.names[row] for h, row in enumerate(sets)
    }
    sheet["measure"] = None if place is None else units.names[sets[place, each]]
    if units.covariates:  # only the measured unit has to be found in the field
        stems = "|".join(re.escape(on_sheet(name)) for name in units.covariates)
        for name, column in units.carried.items():
            clashes = re.fullmatch(rf"({stems})_\d+", on_sheet(name), re.IGNORECASE)
            sheet[on_sheet(name) + ("_listed" if clashes else "")] = column[sets[place, each]]
    sheet |= {"rank" if len(ranks) == 1 else f"ranker{k + 1}": r for k, r in enumerate(ranks)}
    sheet["y"] = None
    for name, column in (units.covariates or units.carried).items():
        sheet |= {f"{on_sheet(name)}_{h + 1}": column[row] for h, row in enumerate(sets)}
    if units.covariates:
        names = np.array([*map(on_sheet, units.covariates)])
        sheet["rank_by"] = " + ".join(names)
        if (signs < 0).any():
            sheet["descending"] = " + ".join(names[signs < 0])
    design = {"set_size": size, "design": layout.name, "sampling": layout.sampling}
    design["population_size"] = len(members)
    return pd.DataFrame(sheet | design | ({"scheme": layout.scheme} if layout.scheme else {}))


def field_sheet(
    units: Any,
    n: Any = None,
    set_size: int | float | None = None,
    *,
    design: DesignName = "jps",
    allocation: Any = None,
    scheme: str | None = None,
    rankers: int | float = 1,
    sampling: Sampling = "without_replacement",
    rank_by: Any = None,
    descending: Any = None,
    column: Any = None,
    carry: Any = None,
    by: str | None = None,
    rng: check.Seed = None,
) -> pd.DataFrame:
    """Draw comparison sets from a list of units, with blanks to fill in the field.

    For JPS, ``measure`` names the unit to measure: write its rank and its value ``y``. Keep that
    column from the ranker, as `ranker_copy` does. For RSS, the rank is given: write the unit that
    has it under ``measure``, and its value. `read_sample` reads the filled sheet, design and all.

    Parameters
    ----------
    units
        Names; or a data frame with a row for each unit, for the arguments that follow.
    scheme
        A modified RSS, as for `draw_rss`. A row of a double RSS lists H sets of H units: take
        rank 1 from the first, rank 2 from the second and so on, and then rank those.
    rank_by, descending
        Covariates to rank by, and those of them that fall as y rises. The sheet then has every
        rank, the unit to measure and the covariates' values, and only ``y`` is left to fill.
    column
        The column of names, or several such as a row and a column.
    carry
        Columns to copy onto the sheet, such as coordinates; with ``rank_by``, all by default.
    by
        A column of groups. Each gets n sets of its own, or what a dict ``n`` gives it.

    Examples
    --------
    >>> list(field_sheet(range(1, 101), n=10, set_size=2, rng=1).columns)[:6]
    ['set', 'unit_1', 'unit_2', 'measure', 'rank', 'y']
    """
    if isinstance(units, pd.DataFrame | Mapping):
        kept = True if carry is None and rank_by is not None else carry
        units = read_units(units, numbers=rank_by, column=column, carry=kept, by=by)
    elif not isinstance(units, UnitList):
        if any(argument is not None for argument in (rank_by, column, carry, by)):
            raise InputError(
                "rank_by, column, carry and by name columns, so units must be a data frame"
            )
        units = _plain_list(units)
    backward = {str(name).lower() for name in check.as_list(descending or ())}
    for name in backward - {name.lower() for name in units.covariates}:
        raise InputError(f"descending names {name!r}, which is not in rank_by")
    signs = np.array([-1.0 if name.lower() in backward else 1.0 for name in units.covariates])
    check.choice(sampling, "sampling", ("without_replacement", "independent"))
    rankers, generator = check.whole(rankers, "rankers", 1, check.MAX_RANKERS), check.generator(rng)
    groups = np.full(len(units.names), "") if units.groups is None else units.groups
    counts = {str(name): count for name, count in n.items()} if isinstance(n, Mapping) else None
    if counts is not None and counts.keys() != set(groups):
        raise InputError(f"n must name each group of by: {check.listing(pd.unique(groups))}")
    sheets = []
    for name in pd.unique(groups):
        with error_context(None if by is None else f"group {str(name)!r}"):
            members = np.flatnonzero(groups == name)
            count, size, strata = checked_allocation(
                design, n if counts is None else counts[name], set_size, allocation, scheme
            )
            layout = checked_design(size, design, sampling, len(members), count, scheme)
        sheets.append(_sheet(units, members, layout, strata, count, signs, rankers, generator))
        if by is not None:
            sheets[-1].insert(1, on_sheet(by), str(name))
            sheets[-1]["drawn_by"] = on_sheet(by)
    sheet = pd.concat(sheets, ignore_index=True)
    return sheet.assign(set=np.arange(1, len(sheet) + 1))


def ranker_copy(sheet: pd.DataFrame) -> pd.DataFrame:
    """A field sheet for the ranker, with a blank rank for every unit and no sign of which counts.

    >>> list(ranker_copy(field_sheet(range(1, 101), n=10, set_size=2, rng=1)))
    ['set', 'unit_1', 'unit_2', 'rank_of_1', 'rank_of_2']
    """
    if not isinstance(sheet, pd.DataFrame) or not {"set", "unit_1", "measure"} <= set(sheet):
        raise InputError("expected a sheet from field_sheet")
    names = [str(name) for name in sheet]
    shown = names[: names.index("measure")]
    blanks = [name.replace("unit", "rank_of") for name in shown if re.fullmatch(r"unit_\d+", name)]
    if "rank_by" not in names:  # a covariate's values would sway the ranker
        shown += [name for name in names if re.fullmatch(r".+_\d+", name) and name not in shown]
    copy = sheet[shown].assign(**dict.fromkeys(blanks))
    if "set_size" in sheet and len(blanks) > (size := sheet["set_size"].iloc[0]):
        copy["how"] = f"Rank each run of {size} units. Keep rank i of run i, and rank those kept."
    return copy
