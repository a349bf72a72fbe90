"""A list of a population's units, with their covariates, groups and other columns."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from ... import _checks as check
from ..._arrays import Array
from ..._data import cells
from ..._errors import InputError
from ..._notes import Kind, Note, Notes
from ..._origin import error_context
from ..checks import data_entry
from ..checks.summary_rows import check_summaries
from ..columns import values
from ..columns.layouts import Layout
from ..table.base import Table, are_whole, blank
from ..table.locate import checked_read_options, open_table
from . import single_column


@dataclass(frozen=True)
class UnitList:
    names: Array
    covariates: dict[str, Array] = field(default_factory=dict)
    carried: dict[str, Array] = field(default_factory=dict)
    groups: Array | None = None
    notes: Notes = ()


def _listed(names: Any) -> list[Any]:
    return [] if names is None else check.as_list(names)


def _name_columns(table: Table, others: list[int]) -> list[int]:
    """One column of names; else a row and a column; else none, for the rows' own numbers."""
    free = [j for j in table.everything if j not in others]
    rest = replace(
        table,
        names=[table.names[j] for j in free],
        cells=table.cells[:, free],
        columns=table.columns[free],
    )
    rows = [j for j in free if table.key(j) == "row"]
    across = [j for j in free if table.key(j) in ("col", "column", "range")]
    try:
        chosen = [free[single_column.names_column(rest)]] if free else []
    except InputError:
        chosen = []
    if chosen and (not are_whole(table.head(chosen[0])) or chosen[0] in rows + across):
        chosen = []
    return chosen or (rows + across if len(rows) == len(across) == 1 else [])


def _unit_names(table: Table, columns: list[int]) -> Array:
    if not columns:
        return table.rows.astype(object)
    for j in columns:
        for i in np.flatnonzero(blank(table.cells[:, j]))[:1]:
            raise InputError(f"{table.place(j)(i)}: the unit has no name")
    names = table.cells[:, columns[0]]
    if len(columns) > 1:  # with its words, so that a spreadsheet does not take 3-5 for a date
        labels = [table.shown(j) for j in columns]
        parts = [
            zip(labels, map(cells.spelled, row), strict=True) for row in table.cells[:, columns]
        ]
        names = np.array([" ".join(map(" ".join, each)) for each in parts], object)
    for i in np.flatnonzero(pd.Series([*map(cells.spelled, names)]).duplicated())[:1]:
        raise InputError(f"{table.place(*columns)(i)}: unit {names[i]!r} is listed twice")
    return names


def read_units(
    source: Any,
    *,
    numbers: Any = None,
    column: Any = None,
    carry: Any = None,
    by: str | None = None,
    named: bool = True,
    drop_incomplete: bool = False,
    missing: Any = None,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    header_row: int | None = None,
) -> UnitList:
    """``numbers`` names the numeric columns. ``carry`` names others to keep, or is True for all."""
    kept = None if carry is True else carry
    read_options = checked_read_options(
        sheet, encoding, header_row, numbers, column, kept, by, one_column=True
    )
    with error_context(source):
        table = open_table(source, read_options)
        numeric, grouping = (
            [table.find(name) for name in _listed(names)] for names in (numbers, by)
        )
        table, mark = values.prepared(table, numeric, [], decimal, missing)
        naming = [table.find(name) for name in _listed(column)]
        if named and not naming:
            naming = _name_columns(table, numeric + grouping)
        if drop_incomplete and numeric + grouping + naming:
            table = values.complete(table, numeric + grouping + naming)
        table = check_summaries(table, Layout(numeric, []), mark) if numeric else table
        read = {table.shown(j): data_entry.checked_numbers(table, j, mark) for j in numeric}
        rest = [table.find(name) for name in _listed(kept)]
        if carry is True:
            used = numeric + grouping + (naming if len(naming) == 1 else [])
            rest = [j for j in table.everything if table.names[j] and j not in used]
        groups = None
        for j in grouping:
            for i in np.flatnonzero(blank(table.cells[:, j]))[:1]:
                raise InputError(f"{table.place(j)(i)}: the group is missing")
            groups = np.array([*map(cells.spelled, table.cells[:, j])])
        how = f"by {table.label(naming)}" if naming else "by the numbers of their rows"
        notes = [note for _, remarks in read.values() for note in remarks]
        names = _unit_names(table, naming)
        notes += single_column.name_warnings(
            table, [*map(cells.spelled, names)] if len(naming) == 1 else []
        )
        if named:
            notes.append(Note(Kind.COLUMNS, f"The units are named {how}."))
        return UnitList(
            names=names,
            covariates={name: measurements for name, (measurements, _) in read.items()},
            carried={table.shown(j): table.cells[:, j] for j in rest},
            groups=groups,
            notes=(*table.notes, *notes),
        )
