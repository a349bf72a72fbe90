"""Reading one column from a file: the names of units, or a population's values."""

from typing import Any

import numpy as np

from .. import _cells as cells
from .. import _checks as check
from .._arrays import Array
from .._errors import InputError
from .formats import read_grid
from .grids import Grid, Request
from .layouts import LABEL, holds_numbers
from .reading import about
from .tables import Table, blank, decimal_mark, refuse_summary_rows, to_table


def _list_table(grid: Grid, column: str | None, notes: list[str]) -> Table:
    """A list of names may be all text, so its header is told from what the names look like."""
    notes += [note.text for note in grid.notes]
    content, rows, names = grid.cells, grid.rows, grid.names
    if names is None:
        blanks = np.stack([blank(one) for one in content.T], axis=1)
        filled = (~blanks).sum(axis=1)
        start = int(np.argmax(filled >= min(2, np.median(filled[filled > 0]))))
        if filled[:start].any():
            notes.append(f"Skipped {(filled[:start] > 0).sum()} row(s) above the table.")
        kept = (filled > 0) & (rows > start)
        content, rows = content[kept][:, ~blanks[kept].all(axis=0)], rows[kept]
        first = ["" if cells.is_missing(cell) else str(cell).strip() for cell in content[0]]
        numbered = [any(map(str.isdigit, name)) for name in first]
        if column is None and (any(numbered) if len(first) == 1 else all(numbered)):
            notes.append("There is no header, so the first row is a unit.")
            return Table([f"V{j + 1}" for j in range(len(first))], content, rows, grid.delimiter)
        names, content, rows = first, content[1:], rows[1:]
    if not len(content):
        raise InputError("the table has no rows of data")
    return Table(names, content, rows, grid.delimiter)


def read_names(
    path: str,
    notes: list[str],
    column: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> list[Any]:
    with about(path):
        table = _list_table(
            read_grid(path, Request(sheet, encoding, one_column=True)), column, notes
        )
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
        table = to_table(read_grid(path, Request(sheet, encoding, one_column=True)), notes)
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
