"""Reading one column from a file: the names of units, or a population's values."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ... import _checks as check
from ..._arrays import Array
from ..._data import cells
from ..._errors import InputError
from ..._notes import Kind, Note, Notes
from ..._origin import error_context
from .. import vocabulary
from ..checks import data_entry
from ..checks.summary_rows import check_summaries, labelled_rows
from ..columns import layouts, values
from ..columns.layouts import Layout
from ..table.base import Table, are_whole, blank, counts_up
from ..table.locate import checked_read_options, open_table


def _share_distinct(table: Table, j: int) -> float:
    given = table.cells[:, j][~blank(table.cells[:, j])]
    return len(set(given)) / len(given) if 2 * len(given) > len(table.rows) else 0.0


def names_column(table: Table) -> int:
    """The column that names the units. One repeated name must not hand that job to another."""
    if len(table.names) == 1:
        return 0
    shares = {j: _share_distinct(table, j) for j in table.everything}
    varied = [j for j in table.everything if shares[j] > 0.5 and table.names[j]]
    texts = [j for j in varied if not layouts.holds_numbers(table, j)]
    texts = [j for j in texts if not any(map(cells.is_date, table.head(j)[:5]))]
    labels = [j for j in varied if vocabulary.LABEL.fullmatch(table.key(j))]
    candidates = (
        [j for j in varied if vocabulary.UNIT_NAME.fullmatch(table.key(j))]
        or [j for j in labels if not vocabulary.DATED.search(table.key(j))]
        or texts
        or [j for j in varied if j == 0 and are_whole(table.head(j))]
        or [j for j in (0,) if not table.names[j] and shares[j] == 1]
    )
    if len(candidates) > 1:
        unique = [j for j in candidates if shares[j] == 1]
        # Row numbers are distinct even where a unit is listed twice.
        if len(unique) == 1 and not counts_up(table.cells[:, unique[0]]):
            candidates = unique
    if len(candidates) != 1:
        raise InputError(
            f"name the column of units with --column: one of {table.label(table.everything)}"
        )
    return candidates[0]


def read_names(
    path: str,
    *,
    column: str | None = None,
    drop_incomplete: bool = False,
    missing: Any = None,
    sheet: str | None = None,
    encoding: str | None = None,
    header_row: int | None = None,
) -> tuple[list[str], Notes]:
    """A list of units, each name spelled as it is in the file."""
    with error_context(path):
        read_options = checked_read_options(sheet, encoding, header_row, column, one_column=True)
        table = open_table(path, read_options)
        j = names_column(table) if column is None else table.find(column)
        labelled_rows(table, Layout([j], []))
        table, _ = values.prepared(table, [], [j], ".", missing)
        gaps = blank(table.cells[:, j]) | np.array([*map(cells.is_error, table.cells[:, j])])
        if gaps.any() and (gaps.all() or not drop_incomplete):
            raise InputError(
                f"{table.place(j)(int(np.argmax(gaps)))}: the unit has no name. Fill it in, or "
                "drop such rows with --drop-incomplete"
            )
        table = table.without(gaps, f"Dropped {gaps.sum()} row(s) with no name")
        rows: dict[str, int] = {}
        for row, name in zip(table.rows, map(cells.spelled, table.cells[:, j]), strict=True):
            if rows.setdefault(name, row) != row:
                raise InputError(
                    f"unit {name!r} is listed twice in column {table.label([j])}: rows "
                    f"{rows[name]} and {row}. Correct it, or name another column with --column"
                )
        used = Note(Kind.COLUMNS, f"The units' names are in column {table.label([j])}.")
        hidden = data_entry.hidden_columns(table, [j] if column is None else [])
        names = list(rows)
        return names, (*table.notes, used, *hidden, *name_warnings(table, names))


def name_warnings(table: Table, names: list[str]) -> Notes:
    warnings = data_entry.hidden_rows(table) + data_entry.guessed_spelling(table, names)
    return warnings + data_entry.odd_names(table, names) + data_entry.names_alike(table, names)


def _may_be_split_at_decimal_comma(table: Table) -> bool:
    """Whether two unnamed columns of digits could be one column with decimal commas."""
    if table.delimiter != "," or table.names != ["V1", "V2"]:
        return False
    return all(re.fullmatch(r"-?\d+,\d*", f"{a},{b or ''}") for a, b in table.cells[:500])


def _rejoin_decimal_parts(table: Table) -> Table:
    joined = [[f"{whole or ''},{part}" if part else whole] for whole, part in table.cells]
    return replace(table, names=["V1"], cells=np.array(joined, object), columns=table.columns[:1])


def _values_column(table: Table) -> int:
    free = [
        j
        for j in table.everything
        if not (layouts.is_label(table, j) or layouts.setting(table, j))
        and not vocabulary.RANK.search(table.key(j))
    ]
    candidates = layouts.measurable(table, free) + layouts.unnamed_numbers(table)
    if len(table.names) == 1:
        return 0
    if (
        len(candidates) > 1
        and candidates[0] == 0
        and len(table.rows) > 2
        and counts_up(table.cells[:, 0])
    ):
        candidates = candidates[1:]
    if len(candidates) != 1:
        values.refuse_uncomputed(table, candidates)
        commas = (
            "; or if the commas are decimal marks, pass --decimal ,"
            * _may_be_split_at_decimal_comma(table)
        )
        raise InputError(
            f"name one column of values with --y: one of {table.label(table.everything)}{commas}"
        )
    return candidates[0]


def column_of_values(
    table: Table, j: int, decimal: str | None = None, missing: Any = None, drop: bool = False
) -> tuple[Array, Notes]:
    """A column's numbers, after every check that a sample's measurements get."""
    layout = Layout([j], [])
    table = table if drop else table.with_notes(*data_entry.empty_cells(table))
    table, mark = values.prepared(table, [j], [], decimal, missing)
    table = check_summaries(values.complete(table, [j]) if drop else table, layout, mark)
    measurements, notes = data_entry.checked_numbers(table, j, mark)
    notes += data_entry.repeated_units(table, layout, measurements)
    return measurements, table.notes + notes + data_entry.hidden_rows(table)


def read_values(
    path: str,
    *,
    y: Any = None,
    drop_incomplete: bool = False,
    missing: Any = None,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    header_row: int | None = None,
) -> tuple[Array, Notes]:
    """A population's values."""
    with error_context(path):
        table = open_table(
            path, checked_read_options(sheet, encoding, header_row, y, one_column=True)
        )
        if y is not None and len(check.as_list(y)) != 1:
            raise InputError("name one column of values with --y")
        if decimal == "," and _may_be_split_at_decimal_comma(table):
            table = _rejoin_decimal_parts(table)
        j = _values_column(table) if y is None else table.find(*check.as_list(y))
        used = Note(Kind.COLUMNS, f"The population's values are in column {table.label([j])}.")
        table = table.with_notes(used, *data_entry.hidden_columns(table, [j] if y is None else []))
        return column_of_values(table, j, decimal, missing, drop_incomplete)
