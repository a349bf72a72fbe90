"""Drawing comparison sets from a list of units, and laying them out as a field sheet."""

import re

import numpy as np
import pandas as pd

from .._arrays import Array
from .._designs.base import Design
from .._errors import InputError
from .._estimators.covariate import ranks_in_sets
from .._reading.field_sheets import on_sheet
from .._reading.unit_lists import UnitList
from .._sampling.draws import choose_sets, first_stage

_PLACE = r"(longitude|latitude|lon|long|lng|lat)(_\d+)?"


def _written(shares: Array) -> int | str:
    ranks = np.flatnonzero(shares) + 1
    return int(ranks[0]) if len(ranks) == 1 else f"{ranks[0]}-{ranks[-1]}"


def _shown(column: Array) -> Array:
    """Return numbers as their source shows them: 9 and not 9.0, and 0.1 and not 0.100000001."""
    if column.dtype == object:  # a workbook stores a whole number as a float
        is_whole = [isinstance(x, float) and x.is_integer() and abs(x) < 2**53 for x in column]
        pairs = zip(column, is_whole, strict=True)
        return np.fromiter((int(x) if whole else x for x, whole in pairs), object, len(column))
    return column.astype(str).astype(float) if column.dtype == np.float32 else column


def _coordinates(units: UnitList, positions: Array, suffix: str) -> dict[str, Array]:
    columns = units.coordinates(positions) if units.coordinates else {}
    return {name + suffix: column for name, column in columns.items()}


def draw_sheet(
    units: UnitList,
    members: Array | None,
    layout: Design,
    chosen_ranks: Array | None,
    count: int,
    signs: Array,
    rankers: int,
    rng: np.random.Generator,
) -> pd.DataFrame:
    """``members`` are the positions of the units to draw from, or None for all of them."""
    size, each = layout.set_size, np.arange(count)
    available = len(units.names if members is None else members)
    sets = choose_sets(layout, available, count * layout.draws // size, 1, rng)[:, 0]
    sets = sets if members is None else members[sets]

    def known(positions: Array) -> Array:
        return np.stack([column[positions] for column in units.covariates.values()], -1) * signs

    if layout.draws > size and units.covariates:
        sets = sets[:, None][first_stage(known(sets[:, None])[..., 0], rng)][:, 0]
    elif layout.draws > size:  # each run of H columns is a set of the first stage
        sets = sets.T.reshape(count, -1).T
    place = rng.integers(size, size=count) if chosen_ranks is None else None
    rank_to_measure = (
        np.zeros(0, int) if chosen_ranks is None else rng.permutation(chosen_ranks) + 1
    )
    ranks: list[Array | list[int | str] | None] = [] if chosen_ranks is None else [rank_to_measure]
    if layout.averages:
        if units.covariates or rankers > 1:
            raise InputError(
                "balanced groups of even size average two units, so they take one ranker and "
                "no covariate"
            )
        ranks = [
            [
                rank if rank in (1, size) else f"{size // 2}-{size // 2 + 1}"
                for rank in rank_to_measure.tolist()
            ]
        ]
    if units.covariates:
        seen = known(sets.T)
        if place is None:  # a set's units are in random order, so ties are broken at random
            place = np.argsort(seen[:, :, 0], axis=1, kind="stable")[each, rank_to_measure - 1]
        seen = np.take_along_axis(seen, ((place[:, None] + np.arange(size)) % size)[..., None], 1)
        by_covariate = np.moveaxis(ranks_in_sets(seen, size), 1, 0)[len(ranks) :]
        ranks += [[*map(_written, shares)] for shares in by_covariate]
    ranks += [None] * (rankers - len(ranks))
    sheet: dict[str, object] = {"set": each + 1} | {
        f"unit_{h + 1}": _shown(units.names[row]) for h, row in enumerate(sets)
    }
    sheet["measure"] = None if place is None else _shown(units.names[sets[place, each]])
    if units.covariates:  # only the measured unit has to be found in the field
        stems = "|".join(re.escape(on_sheet(name)) for name in units.covariates)
        for name, column in units.carried.items():
            clashes = re.fullmatch(rf"({stems})_\d+", on_sheet(name), re.IGNORECASE)
            clashes = clashes or (units.places and re.fullmatch(_PLACE, name, re.IGNORECASE))
            sheet[on_sheet(name) + ("_listed" if clashes else "")] = _shown(
                column[sets[place, each]]
            )
        sheet |= _coordinates(units, sets[place, each], "")
    sheet |= {"rank" if len(ranks) == 1 else f"ranker{k + 1}": r for k, r in enumerate(ranks)}
    sheet["y"] = None
    for name, column in (units.covariates or units.carried).items():
        sheet |= {f"{on_sheet(name)}_{h + 1}": _shown(column[row]) for h, row in enumerate(sets)}
    for h, row in enumerate(sets):
        sheet |= _coordinates(units, row, f"_{h + 1}")
    if units.covariates:
        names = np.array([*map(on_sheet, units.covariates)])
        sheet["rank_by"] = " + ".join(names)
        if (signs < 0).any():
            sheet["descending"] = " + ".join(names[signs < 0])
    design = {"set_size": size, "design": layout.name, "sampling": layout.sampling}
    design["population_size"] = layout.population_size
    stated = {"scheme": layout.scheme} | (units.map._asdict() if units.map else {})
    return pd.DataFrame(sheet | design | {name: value for name, value in stated.items() if value})


def without_measured_units(sheet: pd.DataFrame) -> pd.DataFrame:
    """Return the columns of a sheet that a ranker may see, with a blank rank for each unit."""
    names = [str(name) for name in sheet]
    shown = names[: names.index("measure")]
    blanks = [name.replace("unit", "rank_of") for name in shown if re.fullmatch(r"unit_\d+", name)]
    # A covariate's values would sway the ranker, who needs only to find the units.
    of_units = r"(longitude|latitude|map_[xy])_\d+" if "rank_by" in names else r".+_\d+"
    shown += [name for name in names if re.fullmatch(of_units, name) and name not in shown]
    copy = sheet[shown].assign(**dict.fromkeys(blanks))
    if "set_size" in sheet and len(blanks) > (size := sheet["set_size"].iloc[0]):
        copy["how"] = f"Rank each run of {size} units. Keep rank i of run i, and rank those kept."
    return copy
