"""The columns that a sample carries beside its measurements and ranks."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from .. import _checks as check
from .._errors import InputError
from .._messages import Argument
from .._types import DataTable


def _as_column(name: str, values: object, n: int) -> pd.Series:
    """A copy of one column, matched to the units by position."""
    if not check.is_several(values) or isinstance(values, Mapping | set | frozenset):
        raise InputError(
            f"column {name!r} of ",
            Argument("columns"),
            f" must list one value for each of the {n} units",
        )
    if getattr(values, "ndim", 1) > 1:
        raise InputError(
            f"column {name!r} of ", Argument("columns"), " has more than one dimension"
        )
    column = pd.Series(values, copy=True).reset_index(drop=True)
    if len(column) != n:
        raise InputError(
            Argument("y"),
            f" has {n} values but column {name!r} of ",
            Argument("columns"),
            f" has {len(column)}; the lengths must be equal",
        )
    return column


def checked_columns(table: DataTable, n: int) -> pd.DataFrame:
    """A copy of the argument ``columns``, with names that are text and rows numbered from 0."""
    if not isinstance(table, Mapping) and not isinstance(table, pd.DataFrame):
        raise InputError(
            Argument("columns"),
            f" must be a data frame or a dict of columns, not {type(table).__name__}",
        )
    named = [(str(name), values) for name, values in table.items()]
    if repeated := [
        name for name, count in Counter(name for name, _ in named).items() if count > 1
    ]:
        raise InputError(
            Argument("columns"), f" has more than one column named {check.listing(repeated)}"
        )
    return table_of({name: _as_column(name, values, n) for name, values in named}, n)


def table_of(columns: Mapping[str, pd.Series], n: int) -> pd.DataFrame:
    """A data frame of ``n`` rows, even if there are no columns."""
    table = pd.DataFrame(columns, index=pd.RangeIndex(n))
    table.attrs = {}
    return table


def _stacked_column(pieces: Sequence[pd.Series]) -> pd.Series:
    """Unordered categories are pooled, where pandas would turn them into plain objects."""
    kinds = [piece.dtype for piece in pieces]
    if all(isinstance(kind, pd.CategoricalDtype) and not kind.ordered for kind in kinds):
        labels = dict.fromkeys(label for kind in kinds for label in kind.categories)
        if any(kind != kinds[0] for kind in kinds):
            pieces = [piece.cat.set_categories(list(labels)) for piece in pieces]
    return pd.concat(pieces)


def stacked(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """The rows of each table in turn. A column that one table lacks is missing in its rows."""
    ends = np.cumsum([len(table) for table in tables])
    pieces: dict[str, list[pd.Series]] = {}
    for table, end in zip(tables, ends, strict=True):
        for name, column in table.set_axis(range(end - len(table), end)).items():
            pieces.setdefault(name, []).append(column)
    return table_of({name: _stacked_column(each) for name, each in pieces.items()}, int(ends[-1]))
