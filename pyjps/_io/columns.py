"""Reading one column from a file: the names of units, or a population's values."""

from typing import Any

import numpy as np

from .. import _cells as cells
from .. import _checks as check
from .._arrays import Array
from .._errors import InputError
from .layouts import LABEL, holds_numbers
from .reading import about, open_table
from .tables import blank, decimal_mark, refuse_summary_rows


def read_names(
    path: str,
    notes: list[str],
    column: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> list[Any]:
    with about(path):
        table = open_table(path, sheet, encoding, notes, one_column=True)
        refuse_summary_rows(table)
        found = list(range(len(table.names))) if column is None else [table.find(column)]
        if len(found) > 1:
            found = [
                j
                for j in found
                if table.names[j] and len(set(table.cells[:, j])) == len(table.rows)
            ]
        if len(found) > 1:
            found = [j for j in found if LABEL.fullmatch(table.key(j)) or table.key(j) == "name"]
        if len(found) != 1:
            raise InputError(
                f"name the column of units with --column: one of {check.listing(table.names)}"
            )
        names, place = table.cells[:, found[0]], table.place(found[0])
        for i in np.flatnonzero(blank(names))[:1]:
            raise InputError(f"{place(i)}: the unit has no name")
        notes.append(f"The units' names are in column {table.label(found)}.")
        return [name.strip() if isinstance(name, str) else name for name in names]


def read_values_column(
    path: str,
    notes: list[str],
    y: Any = None,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Array:
    with about(path):
        table = open_table(path, sheet, encoding, notes, one_column=True)
        refuse_summary_rows(table)
        found = [
            j
            for j in range(len(table.names))
            if holds_numbers(table, j) and not LABEL.fullmatch(table.key(j))
        ]
        found = found if y is None else [table.find(name) for name in check.as_list(y)]
        if len(found) != 1:
            raise InputError(
                f"name one column of values with --y: one of {check.listing(table.names)}"
            )
        notes.append(f"The population's values are in column {table.label(found)}.")
        return cells.read_numbers(
            table.cells[:, found[0]], table.place(*found), decimal or decimal_mark(table, found)
        )
