"""A measurement with two categories, read as R's ``glm`` reads one."""

from typing import Any

import numpy as np
import pandas as pd

from .. import _checks as check
from .._arrays import Array
from .._data import cells
from .._errors import InputError
from .._messages import Argument, Message, Place
from .._notes import Kind, Note, Notes
from .._reading.table import Table
from ._spelling import literal


def _is_category(label: object, codes: list[Any]) -> bool:
    """Whether it is a word that the reader has no meaning of its own for."""
    if not isinstance(label, str) or label in codes or cells.is_missing(label):
        return False
    is_value = cells.censored(label) or cells.is_result(label)
    return not is_value and cells.yes_no_value(label) is None


def _as_indicator(table: Table, name: str, codes: list[Any], where: str) -> tuple[Array, Notes]:
    """Return 1 for a factor's second level and 0 for its first; or any other column's cells."""
    if table[name].dtype != object:
        return table[name], ()
    column = table.typed[name]()
    is_factor = isinstance(column.dtype, pd.CategoricalDtype)
    levels = [*(column.cat.categories if is_factor else column.dropna().unique())]
    if len(levels) < 2 or not all(_is_category(level, codes) for level in levels):
        return table[name], ()
    if len(levels) > 2 or not is_factor:
        raise InputError(
            f"it holds the categories {check.listing(levels, 5)}, and not measurements. For the "
            f"share of one of them, put {name} == {literal(levels[-1])} ",
            where,
            place=Place(column=name),
        )
    text = f"The factor {name} is 1 for its second level, {levels[1]!r}, and 0 for {levels[0]!r}."
    return np.array([0.0, 1.0, np.nan])[column.cat.codes], (Note(Kind.READING, text),)


def with_factor_as_indicator(table: Table, y: object, codes: list[Any]) -> Table:
    """If ``y`` names a factor of two levels, make its second level 1 and its first 0."""
    if not isinstance(y, str) or y not in table.typed:
        return table
    values, notes = _as_indicator(table, y, codes, "on the left of the formula")
    return table.with_columns({y: values}).noting(*notes) if notes else table


def factor_values(table: Table, argument: str) -> tuple[list[Any], Notes]:
    """Do the same for the value of an argument, which is the only column of ``table``."""
    (name,) = table.columns
    values, notes = _as_indicator(table, name, [], Message("in ", Argument(argument)))
    return values.tolist(), notes
