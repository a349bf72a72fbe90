"""A table of cells, whose rows keep the numbers that the user knows them by."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from .. import _checks as check
from .._arguments import closest_name
from .._arrays import Array
from .._data import cells
from .._errors import InputError
from .._messages import Part, Place, Remedy
from .._notes import Kind, LeftOut, Note, Notes
from .._origin import File
from .._samples.column_names import OTHER_SUFFIX

HEAD = 500
"""So many of a column's cells show what kind of column it is."""
MAX_CELLS = 30_000_000
MAX_COLUMNS = 20_000


class Doubt(NamedTuple):
    """What a workbook shows of a row or a cell, besides its value."""

    row: int
    column: str | int | None
    """Its name, or its position until the header is found; None for the whole row."""
    cause: str


class SavedSample(NamedTuple):
    """What was saved with a sample, beside its table."""

    notes: Notes
    frame: pd.DataFrame | None


@dataclass(frozen=True, eq=False)
class Table:
    """Its columns are plain arrays, since a data frame would cost more than a small analysis.

    An empty cell is None or NaN. Text has no outer spaces, and is in one Unicode normal form.
    """

    columns: Mapping[str, Array]
    rows: Array
    notes: Notes = ()
    file: File | None = None
    typed: Mapping[str, Callable[[], pd.Series]] = field(default_factory=dict)
    """If the source has types, these copy a whole column with its own. Row 1 comes first."""
    doubts: Sequence[Doubt] = ()
    titles: Mapping[int, str] = field(default_factory=dict)
    """The text of the rows above the header."""
    separator: str = ""
    row_names: str | None = None
    """The first column, if it has no name of its own."""
    measured: str | None = None
    """In a sample's own table, the name that its column y was read under."""
    saved: SavedSample | None = None
    is_vectors: bool = False
    """Whether it was given as separate vectors, which hold no row of totals."""
    operands: Sequence[str] = ()
    """The columns that its measurements were computed from, if they are an expression of R's."""

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, name: str) -> Array:
        return self.columns[name]

    @cached_property
    def _by_spelling(self) -> dict[str, list[str]]:
        names: dict[str, list[str]] = {}
        for name in self.columns:
            names.setdefault(_spelling(name), []).append(name)
        return names

    def get(self, name: str) -> str | None:
        """Return a column's own spelling of a name, if just one column has that name."""
        if name in self.columns:
            return name
        alike = self._by_spelling.get(_spelling(name), [])
        return alike[0] if len(alike) == 1 else None

    def lookup(self, name: str) -> str | None:
        """Like `get`, but also find a column that is marked as having no role."""
        return self.get(name) or self.get(name + OTHER_SUFFIX)

    def find(self, name: str) -> str:
        """Return the column that the user named, or refuse the name."""
        if column := self.lookup(name):
            return column
        names = [*map(shown, self.columns)]
        meant = closest_name(name, names)
        advice = f"Did you mean {meant!r}?" if meant else f"The columns are {check.listing(names)}"
        raise InputError(f"no column is named {name!r}. {advice}")

    def head(self, name: str) -> list[object]:
        """Return the first cells of a column that are not missing."""
        return [cell for cell in self[name][:HEAD].tolist() if not cells.is_missing(cell)]

    def texts(self, name: str) -> Array:
        """Return a column as its owner sees it, with "" for an empty cell."""
        column = self[name]
        if pd.api.types.infer_dtype(column, skipna=False) == "string":
            return column
        positions, distinct = pd.factorize(column)
        return np.array([*map(cells.spelled, distinct.tolist()), ""], object)[positions]

    def locate(self, name: str | None = None) -> cells.Locate:
        return lambda i: Place(int(self.rows[i]), name and shown(name))

    def refuse(
        self, is_bad: Array, name: str | None, *cause: Part, remedies: Iterable[Remedy] = ()
    ) -> None:
        """Refuse the first of some rows, if there are any."""
        if is_bad.any():
            place = self.locate(name)(int(is_bad.argmax()))
            raise InputError(*cause, place=place, remedies=remedies)

    def keep(self, which: Array | slice) -> "Table":
        columns = {name: column[which] for name, column in self.columns.items()}
        return replace(self, columns=columns, rows=self.rows[which])

    def without(self, is_dropped: Array, why: str, *, were_units: bool = False) -> "Table":
        """Leave out some rows, with a note that lists them."""
        if not is_dropped.any():
            return self
        lost = self.keep(is_dropped)
        first = zip(*(column[:HEAD] for column in lost.columns.values()), strict=True)
        left_out = LeftOut(lost.rows, [*first], why, were_units)
        note = Note(Kind.READING, f"{why}: row {check.abridged(lost.rows)}.", left_out)
        return self.keep(~is_dropped).noting(note)

    def noting(self, *notes: Note | str) -> "Table":
        more = (Note(Kind.READING, note) if isinstance(note, str) else note for note in notes)
        return replace(self, notes=(*self.notes, *more)) if notes else self

    def with_columns(self, columns: Mapping[str, Array]) -> "Table":
        """Add or replace some columns."""
        typed = {name: copy for name, copy in self.typed.items() if name not in columns}
        return replace(self, columns={**self.columns, **columns}, typed=typed)


def _spelling(name: str) -> str:
    """Names are alike in any letter case, and with spaces for underscores."""
    return cells.tidy(name).replace(" ", "_")


def shown(name: str) -> str:
    """Return a column's name as the user knows it."""
    return name.removesuffix(OTHER_SUFFIX)


def listed(names: Iterable[str]) -> str:
    return check.listing(map(shown, names))


def as_names(given: object) -> list[str]:
    """Return an option's one name or several as a list."""
    return [] if given is None else [*map(cells.spelled, check.as_list(given))]


def distinct_names(names: Sequence[str]) -> list[str]:
    """Number the names that repeat, as pandas and R do, and call an unnamed fourth column V4."""
    given, repeats, distinct = set(names), dict[str, int](), dict[str, None]()
    for j, name in enumerate(names):
        candidate = stem = name or f"V{j + 1}"
        while candidate in distinct or (candidate != name and candidate in given):
            repeats[stem] = repeats.get(stem, 0) + 1
            candidate = f"{stem}.{repeats[stem]}"
        distinct[candidate] = None
    return [*distinct]


def check_size(rows: int, columns: int, most: int = MAX_CELLS) -> None:
    if columns > MAX_COLUMNS:
        raise InputError(f"the table has {columns:,} columns, and the limit is {MAX_COLUMNS:,}")
    if rows * columns > most:
        raise InputError(
            f"the table reaches over {rows:,} rows and {columns:,} column(s), and the limit is "
            f"{most:,} cells"
        )


def as_is(when: str) -> Remedy:
    return Remedy(f"{when} (this waives the other checks of the rows too)", as_is=True)


def joint_codes(*columns: Array) -> Array:
    """Number the distinct combinations of some columns' cells, from 0 in order of appearance."""
    codes = pd.factorize(columns[0], use_na_sentinel=False)[0]
    for column in columns[1:]:
        codes = pd.factorize(codes * np.int64(len(codes)) + joint_codes(column))[0]
    return codes


def count_distinct(*columns: Array) -> int:
    return int(joint_codes(*columns).max(initial=-1)) + 1
