"""Named columns from a grid: finding the header, and the decimal mark."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from .. import _cells as cells
from .. import _checks as check
from .._arrays import Array
from .._cells import Place, is_numeric
from .._errors import InputError
from .grids import Grid

RANK_NAME = re.compile(r"(?<![a-z])(rank|rang(?!e)|judg)|^r[ _.]?\d*$")
_SUMMARY = re.compile(r"(grand )?(totals?|sum|summe|means?|average|avg|median|sd):?")


@dataclass(frozen=True)
class Table:
    names: list[str]
    cells: Array  # (rows, columns)
    rows: Array  # the number that the user knows each row by
    delimiter: str | None

    def key(self, j: int) -> str:
        return cells.tidy(self.names[j])

    def label(self, columns: list[int]) -> str:
        return check.listing(self.names[j] for j in columns)

    def place(self, *columns: int) -> Place:
        which = f"column{'s' * (len(columns) > 1)} {self.label(list(columns))}"
        return lambda i: f"row {self.rows[i]}, {which}"

    def keep(self, which: Array) -> "Table":
        return replace(self, cells=self.cells[which], rows=self.rows[which])

    def head(self, j: int) -> list[Any]:
        """The first cells of a column that are not missing."""
        return [cell for cell in self.cells[:500, j] if not cells.is_missing(cell)]

    def find(self, name: Any) -> int:
        """A column by its name, exactly if possible and else in any letter case."""
        everything = range(len(self.names))
        found = [j for j in everything if self.names[j] == str(name)]
        found = found or [j for j in everything if self.key(j) == cells.tidy(str(name))]
        if len(found) != 1:
            problem = "more than one column is" if found else "no column is"
            raise InputError(
                f"{problem} named {name!r}; the columns are {check.listing(self.names)}"
            )
        return found[0]


def blank(column: Array) -> Array:
    spaces = (isinstance(cell, str) and not cell.strip(" \t\xa0\u200b") for cell in column)
    return pd.isna(column) | np.fromiter(spaces, bool, len(column))


def _header_row(content: Array, rows: Array) -> int | None:
    """The row of names that comes before the numbers. Rows above it are a title."""
    best, found, data_seen = (False, 0), None, False
    for i, row in enumerate(content[:100]):
        filled = [cell for cell in row if not cells.is_missing(cell)]
        numbers = sum(map(is_numeric, filled))
        if numbers > 1:
            break
        names = [cells.tidy(str(cell)) for cell in filled]
        known = "y" in names or any(map(RANK_NAME.search, names))
        # Of two equal candidates the second may be a damaged row of data, unless a gap precedes it.
        score, after_gap = (known, len(filled)), i > 0 and rows[i] > rows[i - 1] + 1
        wins = score > best or (score == best and after_gap and not data_seen)
        if wins and not numbers and len(filled) >= min(2, content.shape[1]):
            best, found = score, i
        data_seen |= numbers > 0 and found is not None
    return found


def _unnamed(content: Array) -> tuple[list[str], int]:
    """Names for a table with no header, and the row at which its data start."""
    start = next((i for i, row in enumerate(content) if sum(map(is_numeric, row)) > 1), None)
    if start is None:
        raise InputError("found no table: a header and rows with a value and a rank are needed")
    while start and all(is_numeric(c) or cells.is_missing(c) for c in content[start - 1]):
        start -= 1
    numbers = [cells.to_number(cell) for cell in content[start] if is_numeric(cell)]
    if len(numbers) > 1 and _is_counting(numbers):
        raise InputError(
            "the first row counts up, so it could be a header or data; "
            "give the columns names such as y and rank, or m = 1, m = 2, ..."
        )
    return [f"V{j + 1}" for j in range(content.shape[1])], start


def _is_counting(numbers: list[Any]) -> bool:
    return numbers in (list(range(1, len(numbers) + 1)), list(range(len(numbers))))


def counts_up(column: Any) -> bool:
    """Whether a column is 1, 2, 3, ... or 0, 1, 2, ..."""
    return _is_counting([cells.to_number(cell) for cell in column[:500]])


def _check_overflow(names: list[str], content: Array, rows: Array) -> list[str]:
    """Refuse numbers to the right of the last name, unless R's row names pushed them there."""
    named = max((j + 1 for j, name in enumerate(names) if name), default=len(names))
    if (
        named == len(names) - 1
        and counts_up(content[:, 0])
        and not blank(content[:, -1]).any()
        and names[0]
    ):
        return ["", *names[:-1]]
    for j in range(named, len(names)):
        for i in np.flatnonzero(~blank(content[:, j])):
            if is_numeric(content[i, j]):
                raise InputError(
                    f"row {rows[i]} has more cells than the header has names. "
                    "If commas are both the separator and the decimal mark, save with semicolons"
                )
    return names


def to_table(grid: Grid, notes: list[str]) -> Table:
    notes += [note.text for note in grid.notes]
    content, names = grid.cells, grid.names
    rows = grid.rows
    if names is None and content.size:
        blanks = np.stack([blank(column) for column in content.T], axis=1)
        filled = ~blanks.all(axis=1)
        content, rows = content[filled][:, ~blanks.all(axis=0)], rows[filled]
        if (header := _header_row(content, rows)) is None:
            names, start = _unnamed(content)
            notes.append("There is no header, so the columns are called V1, V2, ...")
        else:
            given = zip(content[header], blank(content[header]), strict=True)
            names, start = (
                ["" if empty else " ".join(str(cell).split()) for cell, empty in given],
                header + 1,
            )
        if title := (start if header is None else header):
            notes.append(f"Skipped {title} row(s) above the table.")
        content, rows = content[start:], rows[start:]
        names = _check_overflow(names, content, rows) if len(content) else names
    if not content.size or names is None:
        raise InputError("the table has no rows of data")
    return Table(names, content, rows, grid.delimiter)


def refuse_summary_rows(table: Table) -> None:
    for row, content in zip(table.rows[-3:], table.cells[-3:], strict=True):
        first = next((cell for cell in content if not cells.is_missing(cell)), None)
        if isinstance(first, str) and _SUMMARY.fullmatch(cells.tidy(first)):
            raise InputError(f"row {row} is a summary ({first.strip()!r}), not a unit; delete it")


def decimal_mark(table: Table, columns: list[int]) -> str:
    """The decimal mark of these columns, from cells that can be read in only one way."""
    sure: dict[str, tuple[int, int]] = {}
    unsure: dict[str, tuple[int, int]] = {}
    for j in columns:
        for i, cell in enumerate(table.cells[:, j]):
            if isinstance(cell, str) and ("," in cell or ("." in cell and "." not in sure)):
                point, comma = cells.to_number(cell), cells.to_number(cell, ",")
                if (point is None) != (comma is None):
                    sure.setdefault("." if comma is None else ",", (i, j))
                elif point != comma:
                    unsure.setdefault("," if "," in cell else ".", (i, j))

    def cite(cell: tuple[int, int]) -> str:
        return f"{table.place(cell[1])(cell[0])} ({table.cells[cell].strip()!r})"

    if len(sure) == 2:
        raise InputError(
            f"{cite(sure[','])} has a decimal comma, but {cite(sure['.'])} has a decimal point"
        )
    if sure or not unsure:
        return next(iter(sure), ".")
    usual = "," if table.delimiter == ";" else "."
    for mark in unsure.keys() - {usual}:
        raise InputError(
            f"{cite(unsure[mark])} is ambiguous: {mark!r} could mark decimals or thousands. "
            "Give the decimal mark with decimal= (--decimal)"
        )
    return usual
