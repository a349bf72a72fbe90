"""Data frames, and other sources that keep their names apart from their cells."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._arrays import Array
from ..._data import cells
from ..._errors import InputError
from ..._types import DataTable
from ..grids import Grid


def ordered_levels(labels: Sequence[object]) -> Sequence[object]:
    """An ordered factor's labels as cells. Numerals mean themselves, whatever their order."""
    if all(cells.is_numeric(label) or cells.is_missing(label) for label in labels):
        return list(labels)
    levels = [cells.Level(label) for label in labels]
    names = tuple(map(str, labels))
    for level in levels:
        level.levels = names
    return levels


class Column(NamedTuple):
    name: str
    cells: Array
    typed: Callable[[], pd.Series]
    """Copies the column with the type that it has in its source."""


def named_grid(columns: list[Column]) -> Grid:
    length = len(columns[0].cells) if columns else 0
    content = np.empty((length, len(columns)), object)
    for j, column in enumerate(columns):
        content[:, j] = column.cells
    return Grid(
        cells=content,
        rows=np.arange(1, length + 1),
        columns=np.arange(1, len(columns) + 1),
        names=[column.name for column in columns],
        typed={number: column.typed for number, column in enumerate(columns, start=1)},
    )


def _cells_of(column: pd.Series) -> Array:
    if isinstance(column.dtype, pd.CategoricalDtype) and column.dtype.ordered:
        levels = ordered_levels(column.dtype.categories.tolist())
        return np.array([*levels, None], object)[column.cat.codes]
    content = column.to_numpy(object, copy=True)
    if column.dtype == object and "mixed" in pd.api.types.infer_dtype(content):
        for i in np.flatnonzero([not pd.api.types.is_hashable(cell) for cell in content]):
            content[i] = None if content[i] is np.ma.masked else "(a list)"
    content[pd.isna(content)] = None
    return content


def grid(source: DataTable) -> Grid:
    try:
        frame = pd.DataFrame(source)
    except ValueError as error:
        raise InputError(f"the columns must have equal lengths ({error})") from None
    columns = [Column(str(name), _cells_of(column), column.copy) for name, column in frame.items()]
    if frame.index.inferred_type in ("string", "mixed-integer"):  # it may name a row of totals
        columns.insert(0, Column("", frame.index.to_numpy(object), frame.index.to_series))
    return replace(named_grid(columns), measured=getattr(source, "attrs", {}).get("measured"))
