"""The units of earlier field sheets, which a further draw leaves out."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from .. import _checks as check
from .._arrays import Array
from .._data import cells
from .._errors import InputError
from .._notes import Kind, Note, Notes
from .._origin import error_context
from .._reading.field_sheets import numbered_columns
from .._reading.sources import open_table
from .._reading.table import Table
from .._reading.unit_lists import UnitList, positions_of_names


class Earlier(NamedTuple):
    positions: Array
    """Those of every unit that was in one of their sets."""
    last_set: int
    notes: Notes


def _positions(sheet: Table, units: UnitList) -> tuple[Array, Notes]:
    if not (columns := numbered_columns(sheet, "unit")):
        raise InputError("this is not a field sheet, since it has no column 'unit_1'")
    names = np.transpose([*map(sheet.texts, columns)]).ravel()
    if units.find:
        positions, compared = units.find(sheet, names)
    else:
        positions, compared = positions_of_names(names, np.asarray(units.names)), len(names)
    positions, is_found = positions[positions >= 0], positions >= 0
    if is_found.sum() < compared / 2:
        raise InputError(
            f"units such as {cells.spelled(names[~is_found][0])!r} are not in this population, so "
            "the sheet was drawn from another list, map or boundary, or in cells of another size"
        )
    text = (
        f"{(~is_found).sum()} unit(s) of the earlier sheet are not in this population: "
        f"{check.listing(map(cells.spelled, names[~is_found]), 5)}."
    )
    return positions, () if is_found.all() else (Note(Kind.DATA, text),)


def read_earlier(sheets: object, units: UnitList) -> Earlier:
    """``sheets`` is a file or a data frame, or a list of them."""
    positions, numbers, notes = [np.empty(0, int)], [0.0], Notes()
    is_one = isinstance(sheets, pd.DataFrame | dict) or not check.is_several(sheets)
    for source in [] if sheets is None else [sheets] if is_one else check.as_list(sheets):
        with error_context("the earlier sheet"), error_context(source):
            sheet = open_table(source)
            found, doubts = _positions(sheet, units)
        positions.append(found)
        numbers += (
            [cells.any_number(n) or 0 for n in sheet[name]] if (name := sheet.get("set")) else []
        )
        notes += doubts
    left_out = np.unique(np.concatenate(positions))
    text = (
        f"Left out the {len(left_out):,} units of the earlier sets. If the design is the same, add "
        "the new rows to the earlier ones, and analyse them as one sample."
    )
    return Earlier(
        left_out, int(max(numbers)), (Note(Kind.READING, text), *notes) if len(left_out) else ()
    )
