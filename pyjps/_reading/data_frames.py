"""Sources whose columns have names and types: data frames, and the files of Stata and SPSS."""

import io
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from .._arrays import Array
from .._data import cells
from .._errors import InputError
from .._types import DataTable
from .table import Table, check_size, distinct_names


class Column(NamedTuple):
    name: str
    cells: Array
    typed: Callable[[], pd.Series] | None = None
    """Copies the column with the type that it has in its source."""


def table_of_columns(columns: Sequence[Column], measured: str | None = None) -> Table:
    if not columns or not len(columns[0].cells):
        raise InputError("the table has no rows of data")
    names = distinct_names([cells.composed(column.name) for column in columns])
    return Table(
        {name: column.cells for name, column in zip(names, columns, strict=True)},
        np.arange(1, len(columns[0].cells) + 1),
        typed={name: c.typed for name, c in zip(names, columns, strict=True) if c.typed},
        row_names=None if columns[0].name else names[0],
        measured=measured,
    )


def _cell(value: object) -> object:
    if type(value) is str:
        return cells.composed(value) or None
    if not pd.api.types.is_hashable(value):
        return None if value is np.ma.masked else "(a list)"
    return value


def cells_of(column: pd.Series) -> Array:
    """Return a copy of a column's cells. The words of an ordered factor keep their positions."""
    kind = column.dtype
    if isinstance(kind, np.dtype) and kind.kind in "biuf":
        return np.array(column.values)
    if isinstance(kind, pd.CategoricalDtype):
        levels = [*map(_cell, kind.categories)]
        if kind.ordered and not any(map(cells.is_result, levels)):
            levels = [cells.Labelled(str(level), k + 1) for k, level in enumerate(levels)]
        return np.array([*levels, None], object)[column.cat.codes]
    content = np.fromiter(map(_cell, column.to_numpy(object)), object, len(column))
    content[pd.isna(content)] = None
    return content


def read_data_frame(source: DataTable, with_index: bool = False) -> Table:
    """Row names become a column, since one may be "Total". ``with_index``, so does a named id."""
    try:
        frame = source if isinstance(source, pd.DataFrame) else pd.DataFrame(source)
    except ValueError as error:
        raise InputError(f"the columns must have equal lengths ({error})") from None
    columns = [Column(str(name), cells_of(column), column.copy) for name, column in frame.items()]
    index, name = frame.index, frame.index.name if with_index else None
    if (name and name not in frame) or index.inferred_type in ("string", "mixed-integer"):
        name = "" if name is None or name in frame else str(name)
        columns.insert(0, Column(name, cells_of(index.to_series()), index.to_series))
    table = table_of_columns(columns, frame.attrs.get("measured") or None)
    return table if frame is source else replace(table, is_vectors=True)


def with_labels(column: Array, labels: Mapping[object, str]) -> Array:
    """Put each code's label in its place, except among the steps of a scale.

    On a scale some steps have labels, such as 1 for "very poor", and the others are plain numbers.
    """
    present = [value for value in pd.unique(column) if not cells.is_missing(value)]
    plain = np.array([cells.to_number(value) for value in present if value not in labels], float)
    is_scale = len(plain) and (plain % 1 == 0).all() and np.ptp(plain) <= 10
    labelled = {
        value: cells.Labelled(cells.composed(labels[value]), value)
        for value in present
        if value in labels and not (is_scale and plain.min() - 2 <= value <= plain.max() + 2)
    }
    if not labelled:
        return column
    return np.array([None if cell != cell else labelled.get(cell, cell) for cell in column], object)


def read_labelled(data: bytes, ending: str, encoding: str | None) -> Table:
    """Read a file of Stata or SPSS. The missing values that it declares are missing."""
    import pyreadstat

    read = pyreadstat.read_dta if ending == ".dta" else pyreadstat.read_sav
    about = read(io.BytesIO(data), encoding=encoding, metadataonly=True)[1]
    check_size(about.number_rows or 0, about.number_columns)
    # One date that is out of range would stop the whole file, so dates are converted below.
    frame, about = read(io.BytesIO(data), encoding=encoding, disable_datetime_conversion=True)
    columns = []
    for name, column in frame.items():
        shown = (about.original_variable_types[name] or "").lower()
        if shown.startswith(("%td", "%tc", "%d")) or "date" in shown:
            start, unit = ("1960-01-01", "ms" if "c" in shown else "D")
            start, unit = (start, unit) if ending == ".dta" else ("1582-10-14", "s")
            seconds = column * {"s": 1, "ms": 1e-3, "D": 86_400}[unit]
            elapsed = seconds.where(seconds.between(-1e10, 1e11)).to_numpy("timedelta64[s]")
            column = pd.Series(np.datetime64(start, "s") + elapsed)
        if labels := about.variable_value_labels.get(name):
            columns.append(Column(name, with_labels(cells_of(column), labels)))
        else:
            columns.append(Column(name, cells_of(column), column.copy))
    return table_of_columns(columns)
