"""R evaluates an expression on a column's bare numbers, so none may be a limit or a code."""

from collections.abc import Iterable, Sequence
from typing import NoReturn

import numpy as np
import pandas as pd

from .._arrays import Array
from .._data import cells
from .._data.missing_codes import ask_about_codes
from .._data.parsing import are_codes
from .._errors import InputError
from .._messages import Place, Remedy
from .._reading.table import Table, as_names, shown
from .._samples.composite import AnySample, is_censored
from ._decoding import RTable


def refuse_expression(name: str) -> NoReturn:
    raise InputError(
        "some values are limits, so it cannot be transformed or compared in an "
        "expression, which would take them for measurements. For other units, convert the column "
        "in the data before it is read",
        place=Place(column=name),
        remedies=[
            Remedy("For the mean of a function of it", "expectation"),
            Remedy("For the share below a value", "cdf"),
        ],
    )


def _holds_limits(column: Array | pd.Series) -> bool:
    """Classes such as "<5" and "5-9" are no limits, since no number is among them."""
    texts = [] if column.dtype.kind in "biuf" else [c for c in set(column) if isinstance(c, str)]
    return any(map(cells.censored, texts)) and any(cells.any_number(t) is not None for t in texts)


def cells_with_codes(source: RTable, codes: object, is_operand: bool) -> Array:
    """Say which cells of a variable are codes. An operand must have no limit written in it."""
    ((name, column),) = source.table.columns.items()
    is_code = are_codes(column, as_names(codes))
    if is_operand and _holds_limits(column[~is_code]):
        refuse_expression(name)
    return is_code


def refuse_limits(sample: AnySample, operands: Iterable[str]) -> None:
    """Refuse an operand in which the reader has found limits, as it may by a qualifier."""
    for name in map(shown, operands):
        columns = sample.columns
        is_measured = name == sample.name or (name == "y" and name not in columns)
        if is_censored(sample) if is_measured else name in columns and _holds_limits(columns[name]):
            refuse_expression(name)


def ask_about_operands(table: Table, operands: Sequence[str]) -> None:
    """Ask about values such as -999, which an expression would disguise."""
    for name in filter(None, map(table.lookup, operands)):
        column = table[name]
        values = [*map(cells.any_number, column)] if column.dtype == object else column
        ask_about_codes(np.asarray(values, float), table.locate(name))
