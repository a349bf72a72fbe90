"""The columns that a sample keeps besides its measurements and ranks. No cell is refused here."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from .._arrays import Array
from .._data import cells
from .._data.missing_codes import likely_codes
from .._data.parsing import Notation, Results, are_codes, read_results, without_codes
from .._errors import InputError
from .._messages import Remedy
from .._samples.limits import SEPARATOR
from .._samples.other_columns import table_of
from .non_detects import Marks, limits_of, with_marks
from .roles import Roles
from .table import Table, as_is, distinct_names, shown

_IDENTIFIER = re.compile(r"'?([-+]?0\d.*|\d{16,})")
"""Numerals that a number would misspell: 007, or more digits than a float holds."""


def _as_text(column: Array) -> pd.Series:
    """Among words, "-" may be a class of its own, so only NA and errors count as missing."""
    texts = [
        None if pd.isna(cell) or cells.is_error(cell) else cells.spelled(cell) for cell in column
    ]
    kept = [None if text == "NA" else text for text in texts]
    return pd.Series(kept) if any(kept) else pd.Series(np.full(len(kept), np.nan))


def _with_signs(results: Results) -> pd.Series:
    """Write limits as "<0.5", so that they stay limits wherever the column goes."""
    signs = np.array([">", "", "<"])[np.sign(results.censoring).astype(int) + 1]
    pairs = zip(signs, results.values.tolist(), strict=True)
    return pd.Series([None if x != x else sign + cells.spelled(x) for sign, x in pairs])


def _as_numbers(column: Array, values: Array) -> pd.Series | None:
    """Return the numbers in their plainest type, or None if the cells are better kept as text."""
    texts = {cells.tidy(cells.spelled(cell)) for cell in column[~np.isnan(values)]}
    series, is_complete = pd.Series(values), not np.isnan(values).any()
    if texts and texts <= {"true", "false"}:
        return series.astype(bool if is_complete else "boolean")
    if not texts or any(text in cells.ANSWERS or _IDENTIFIER.fullmatch(text) for text in texts):
        return None
    with_point = [text for text in texts if "." in text]
    if len({text.rstrip("0") for text in with_point}) < len(with_point):  # codes such as 1.1, 1.10
        return None
    is_whole = is_complete and all(re.fullmatch(r"[-+]?\d+%?", text) for text in texts)
    return series.astype(np.int64) if is_whole else series


def _averaged(column: pd.Series, units: Array) -> pd.Series:
    """Average a unit's numbers. List them if some are limits or codes, which that would hide."""

    def listed(values: pd.Series) -> str | None:
        texts = [*map(cells.spelled, values.dropna())]
        is_whole_list = all(map(cells.is_result, texts)) and len(set(texts)) > 1
        return SEPARATOR.join(texts if is_whole_list else dict.fromkeys(texts)) or None

    grouped = column.groupby(units)
    if (grouped.nunique() <= 1).all():
        return grouped.first()
    if column.dtype.kind in "biuf" and not likely_codes(column.to_numpy(float, na_value=np.nan)):
        return grouped.mean()
    return grouped.agg(listed)


def _marked_results(table: Table, name: str, marks: Marks, notation: Notation) -> Results:
    """A limit that was given for the measurements applies only to a column that shows limits."""
    results = read_results(table[name], table.locate(name), notation._replace(as_is=False))
    is_own = isinstance(marks.limit, str) and shown(name).lower() in marks.limit.lower()
    if not (is_own or marks.qualifiers or results.censoring.any()):
        return results
    return with_marks(table, name, results, marks, notation)


def ask_about_variables(table: Table, roles: Roles, notation: Notation) -> None:
    """Ask if a detection limit may be meant for another column that is to be analysed."""
    for name in roles.variables:
        marks = roles.marks.get(name, Marks())
        if marks == Marks():
            continue
        values, censoring = _marked_results(table, name, marks, notation)
        table.refuse(
            (values <= limits_of(table, marks.limit, notation)) & (censoring == 0),
            name,
            "the value is not above the detection limit, which is applied to the measurements",
            remedies=[
                Remedy("If the limit is this column's", y=shown(name)),
                as_is("If it is not"),
            ],
        )


@dataclass(frozen=True, eq=False)
class OtherColumns:
    """Those of one table. Their types are worked out when they are first asked for."""

    table: Table
    names: list[str]
    typed: Mapping[str, pd.Series]
    marks: Mapping[str, Marks]
    notation: Notation
    first_rows: pd.Series | None
    """If a unit has several rows: for the number of each, that of its unit's first."""

    @classmethod
    def of(
        cls,
        table: Table,
        names: list[str],
        roles: Roles,
        notation: Notation,
        rows: Array,
        first_rows: pd.Series | None,
    ) -> "OtherColumns":
        """``rows`` are the numbers of those that were read."""
        typed = {name: table.typed[name]() for name in names if name in table.typed}
        is_read = np.isin(table.rows, rows if first_rows is None else first_rows.index)
        table = replace(table if is_read.all() else table.keep(is_read), typed={}, saved=None)
        return cls(table, names, typed, roles.marks, notation, first_rows)

    def _column(self, name: str) -> pd.Series:
        column, marks = self.table[name], self.marks.get(name, Marks())
        codes, results = self.notation.codes, None
        if name not in self.typed or marks != Marks():
            try:
                results = _marked_results(self.table, name, marks, self.notation)
            except InputError:  # it is refused if it is analysed
                if marks.qualifiers:
                    raise
        if results is not None and results.censoring.any():
            return _with_signs(results)
        if name in self.typed:
            typed = self.typed[name].iloc[self.table.rows - 1].reset_index(drop=True)
            return typed.mask(is_code) if (is_code := are_codes(column, codes)).any() else typed
        numbers = None if results is None else _as_numbers(column, results.values)
        return _as_text(without_codes(column, codes)) if numbers is None else numbers

    @cached_property
    def _converted(self) -> pd.DataFrame:
        """All the rows are converted at once, so that a column has one type in every group."""
        names = [*map(shown, self.names)]
        names = names if len(set(names)) == len(names) else distinct_names(names)
        columns = dict(zip(names, map(self._column, self.names), strict=True))
        if self.first_rows is None:
            return table_of(columns, len(self.table)).set_axis(self.table.rows)
        units = self.first_rows.to_numpy()
        return pd.DataFrame({name: _averaged(column, units) for name, column in columns.items()})

    def of_rows(self, rows: Array) -> pd.DataFrame:
        return self._converted.loc[rows].reset_index(drop=True)
