"""R evaluates an expression on the bare numbers of a column, so none of them may be a limit."""

from typing import NoReturn

import pandas as pd

from .._api.trial import Trial
from .._data import cells
from .._data.missing_codes import ask_about_codes
from .._errors import InputError
from .._messages import Place, Remedy
from .._samples.column_names import OTHER_SUFFIX
from .._samples.composite import AnySample, is_censored

Samples = AnySample | dict[str, AnySample] | Trial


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


def _holds_limits(column: pd.Series) -> bool:
    """Classes such as "<5" and "5-9" are no limits, since no number is among them."""
    if pd.api.types.is_numeric_dtype(column):
        return False
    texts = {cell for cell in column if isinstance(cell, str)}
    return any(map(cells.censored, texts)) and any(cells.any_number(t) is not None for t in texts)


def _has_limits(sample: AnySample, columns: pd.DataFrame, name: str) -> bool:
    if name == sample.name or (name == "y" and name not in columns):
        return is_censored(sample)
    name = name.removesuffix(OTHER_SUFFIX)
    return name in columns and _holds_limits(columns[name])


def _each(samples: Samples) -> list[AnySample]:
    read = samples._data.samples if isinstance(samples, Trial) else samples
    return list(read.values()) if isinstance(read, dict) else [read]


def without_limits(samples: Samples, names: list[str], rest: AnySample | None) -> Samples:
    """``samples``, if neither they nor the ``rest`` of their table have limits in these columns."""
    for sample in (*_each(samples), rest):
        if sample is not None:
            columns = sample.columns
            for name in (name for name in names if _has_limits(sample, columns, name)):
                refuse_expression(name)
    return samples


def ask_about_codes_in(samples: Samples, names: list[str]) -> None:
    """Ask about values such as -999 in these columns, which an expression would disguise."""
    tables = [sample.columns for sample in _each(samples)]
    for name in (name for name in names if all(name in table for table in tables)):
        column = pd.concat([table[name] for table in tables]).dropna()
        if len(column) and column.dtype.kind in "iuf":
            ask_about_codes(column.to_numpy(float), lambda _: Place(column=name))  # noqa: B023
