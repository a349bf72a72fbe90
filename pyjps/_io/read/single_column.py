"""Reading a population's values from one column of a file."""

import re
from dataclasses import replace

import numpy as np

from ... import _checks as check
from ..._arrays import Array
from ..._errors import InputError
from ..._notes import Kind, Note, Notes
from ..._origin import error_context
from ..._types import Names
from .. import vocabulary
from ..checks import data_entry
from ..checks.summary_rows import check_summaries
from ..columns import layouts, values
from ..columns.layouts import Layout
from ..table.base import Table, counts_up
from ..table.locate import checked_read_options, open_table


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
    table: Table, j: int, decimal: str | None = None, missing: object = None, drop: bool = False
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
    y: Names | None = None,
    drop_incomplete: bool = False,
    missing: object = None,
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
