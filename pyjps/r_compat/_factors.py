"""A measurement with two categories, read as R's ``glm`` reads one."""

import re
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
from .._samples.composite import AnySample, simple_samples, with_each_changed
from .._samples.sample import Sample
from ._spelling import literal

_MEASURED = ("of", "numerator", "denominator", "auxiliary")


def _is_category(label: object, codes: list[Any]) -> bool:
    """Whether it is a word that the reader has no meaning of its own for."""
    if not isinstance(label, str) or label in codes or cells.is_missing(label):
        return False
    is_limit = re.search(r"^ *[<>]|^(n\.?d\.?|bdl|bql|lo[dq])$", label, re.IGNORECASE)
    return not (is_limit or cells.is_result(label) or cells.yes_no_value(label) is not None)


def _as_indicator(
    name: str, column: pd.Series, codes: list[Any], where: str
) -> tuple[Array, Note] | None:
    """1 for the second level of a factor and 0 for its first; None if it holds no categories."""
    is_factor = isinstance(column.dtype, pd.CategoricalDtype)
    if not is_factor and pd.api.types.is_numeric_dtype(column):
        return None
    levels = [*(column.cat.categories if is_factor else column.dropna().unique())]
    if len(levels) < 2 or not all(_is_category(level, codes) for level in levels):
        return None
    if len(levels) > 2 or not is_factor:
        raise InputError(
            f"it holds the categories {check.listing(levels, 5)}, and not measurements. For the "
            f"share of one of them, put {name} == {literal(levels[-1])} ",
            where,
            place=Place(column=name),
        )
    text = f"The factor {name} is 1 for its second level, {levels[1]!r}, and 0 for {levels[0]!r}."
    return np.array([0.0, 1.0, None], object)[column.cat.codes], Note(Kind.READING, text)


def with_factor_as_indicator(table: Table, keywords: dict[str, Any]) -> tuple[Table, Notes]:
    """If ``y`` names a factor of two levels, its second level becomes 1 and its first 0."""
    if not isinstance(name := keywords.get("y"), str) or name not in table.typed:
        return table, ()
    if table[name].dtype != object:
        return table, ()
    codes = check.as_list(keywords.get("missing", []))
    if not (found := _as_indicator(name, table.typed[name](), codes, "on the left of the formula")):
        return table, ()
    return table.with_columns({name: found[0]}), (found[1],)


def factor_values(table: Table, argument: str) -> tuple[list[Any], Notes]:
    """The same for a factor that is the value of an argument, and the only column of ``table``."""
    (name,) = table.columns
    found = _as_indicator(name, table.typed[name](), [], Message("in ", Argument(argument)))
    return (found[0].tolist(), (found[1],)) if found else (table[name].tolist(), ())


def with_columns_as_indicators(
    sample: AnySample, keywords: dict[str, Any]
) -> tuple[AnySample, Notes]:
    """The same for each of the sample's other columns that is to be analysed as a measurement."""
    named = {
        name: argument
        for argument in _MEASURED
        for name in check.as_list(keywords.get(argument, []))
        if isinstance(name, str) and name != sample.name
    }
    columns, notes = sample.columns if named else pd.DataFrame(), Notes()
    for name in (name for name in named if name in columns):
        if found := _as_indicator(name, columns[name], [], Message("in ", Argument(named[name]))):
            columns[name], notes = found[0].astype(float), (*notes, found[1])
    if not notes:
        return sample, ()
    ends = iter(np.cumsum([part.n for part in simple_samples(sample).values()]).tolist())

    def attach(part: Sample) -> Sample:
        end = next(ends)
        return part._with_columns(lambda: columns.iloc[end - part.n : end].reset_index(drop=True))

    return with_each_changed(sample, attach), notes
