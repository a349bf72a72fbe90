"""The columns by which a field sheet, or a sample's own table, records how it was made."""

import re
from typing import NamedTuple

import numpy as np

from .._arrays import Array
from .._data import cells
from .names import key
from .table import Table

_OF_SHEET = re.compile(
    r"set|unit(_\d+)?|measure|y|.*(rank|judg| \+ ).*|set.size|design|scheme|sampling"
    r"|population.size|descending|drawn_(by|from)|map_(boundary|cell_size|missing|uncovered)"
    r"|map_(crs|[xy](_\d+)?)"
)
_AXES = ("(gps ?)?(longitude|lon|long|lng)", "(gps ?)?(latitude|lat)")


class MapRecord(NamedTuple):
    """The map that a sheet was drawn from, and how it was read. Each field is a column."""

    drawn_from: str
    map_boundary: str | None = None
    map_cell_size: float | None = None
    map_missing: str | None = None
    """The codes for no data, joined by semicolons."""
    map_uncovered: float | None = None
    """The share of the boundary's area that has no data."""
    map_crs: str | None = None
    """The map's coordinate system. Sheets up to format 3 do not have it."""

    def __str__(self) -> str:
        within = f" within {self.map_boundary}" if self.map_boundary else ""
        size = f", in cells of {self.map_cell_size:.10g} m" if self.map_cell_size else ""
        return f"{self.drawn_from}{within}{size}"


RECORD_COLUMNS = ("drawn_by", *MapRecord._fields)

_SENTENCE = re.compile(
    r"(.*?)(?: within (.*?))?(?: \(coded (.*?) for no data\))?"
    r"(?: \(no data for (\d+)% of the boundary's area\))?(?: in cells of ([\d.e+-]+) m)?"
)
"""Sheets of format 3 have the whole record in the column ``drawn_from``."""


def on_sheet(name: str) -> str:
    """Return a column's name on a field sheet, changed if it would mislead the sheet's reader."""
    if not _OF_SHEET.fullmatch(name.lower()):
        return name
    return "listed_" + re.sub("(?i)rank|judg", "place", name).replace(" + ", "+")


def find_listed(table: Table, name: str) -> str:
    """Return the column of a list of units that has some name on a field sheet."""
    renamed = (column for column in table.columns if on_sheet(column) == name)
    return table.lookup(name) or next(renamed, None) or table.find(name)


def is_field_sheet(table: Table) -> bool:
    return all(table.get(name) for name in ("unit_1", "measure", "y", "set_size"))


def is_own_table(table: Table) -> bool:
    """Whether pyjps wrote a table from a sample, by ``to_frame`` or with replicate weights."""
    names = [*table.columns]
    if "y" in names and "set_size" in names:
        measured, design = names.index("y"), names.index("set_size")
        is_in_order = names[design : design + 3] == ["set_size", "design", "sampling"]
        if is_in_order and measured < design and names[measured + 1].startswith("rank"):
            return True
    return "sampling_weight" in names and "replicate_1" in names


def stated(table: Table, name: str) -> str | None:
    """Return what a column states, if it is the same in every row."""
    head = table.head(column) if (column := table.get(name)) else []
    return cells.spelled(head[0]) if head else None


def stated_names(table: Table, name: str) -> list[str]:
    """Return the columns that one such as ``rank_by`` lists, joined by plus signs."""
    return text.split(" + ") if (text := stated(table, name)) else []


def map_record(sheet: Table) -> MapRecord | None:
    name, boundary, size, missing, uncovered, crs = (stated(sheet, c) for c in MapRecord._fields)
    if name is None:
        return None
    if not (boundary or size or missing or uncovered or crs) and (
        parts := _SENTENCE.fullmatch(name)
    ):
        name, boundary, missing, percent, size = parts.groups()
        uncovered = percent and str(int(percent) / 100)
    size_in_metres, share = (cells.any_number(text) if text else None for text in (size, uncovered))
    return MapRecord(name, boundary, size_in_metres, missing, share, crs)


def numbered_columns(table: Table, name: str) -> list[str]:
    """Return the columns name_1, name_2, and so on."""
    columns: list[str] = []
    find = table.get if table.get(f"{name}_1") else table.lookup
    while column := find(f"{name}_{len(columns) + 1}"):
        columns.append(column)
    return columns


def is_measured(table: Table) -> Array:
    """Say, as (rows, units), whether each unit of a sheet's sets is the one under ``measure``."""
    units, measure = numbered_columns(table, "unit"), table.lookup("measure")
    if not (units and measure):
        return np.zeros((len(table), 0), bool)
    names = np.transpose([table.texts(name) for name in (measure, *units)])
    exact = names[:, 1:] == names[:, :1]
    if exact.any(axis=1).all():
        return exact
    tidied = np.vectorize(cells.tidy)(names)  # a name that was typed may differ in letter case
    return np.where(exact.any(axis=1, keepdims=True), exact, tidied[:, 1:] == tidied[:, :1])


def with_values_of_measured(table: Table) -> Table:
    """A sheet carries use_1, use_2, ... for a set's units. Add use, for the measured one."""
    if not table.get("measure") or not (which := is_measured(table)).size:
        return table
    added, covariates = {}, {*map(cells.tidy, ["unit", *stated_names(table, "rank_by")])}
    for stem in (name[:-2] for name in table.columns if name.endswith("_1")):
        carried = numbered_columns(table, stem)
        if len(carried) != which.shape[1] or table.lookup(stem) or cells.tidy(stem) in covariates:
            continue
        block = np.stack([table[name].astype(object) for name in carried], axis=1)
        added[stem] = block[np.arange(len(table)), which.argmax(axis=1)]
        added[stem][~which.any(axis=1)] = None
    return table.with_columns(added)


def _places(table: Table, suffix: str) -> Array | None:
    """Return (rows, 2), with NaN where a cell is not in degrees; None if there are no columns."""
    axes = []
    for pattern in _AXES:
        named = [name for name in table.columns if re.fullmatch(pattern + suffix, key(name))]
        if not named:
            return None
        axes.append([*map(cells.any_number, table[named[0]])])
    places = np.array(axes, float).T
    return np.where((np.abs(places) <= (180, 90)).all(axis=1, keepdims=True), places, np.nan)


def places_of_sets(table: Table) -> Array:
    """Return (rows, units, 2), from the columns longitude_1, latitude_1, longitude_2, ..."""
    units: list[Array] = []
    while (places := _places(table, f" {len(units) + 1}")) is not None:
        units.append(places)
    return np.stack(units, axis=1) if units else np.empty((len(table), 0, 2))


def places_of_measured(table: Table) -> Array:
    """Return (rows, 2): where each row's measured unit lies, or NaN if the table does not say."""
    if (places := _places(table, "")) is not None:
        return places
    places, of_sets = np.full((len(table), 2), np.nan), places_of_sets(table)
    rows, units = is_measured(table)[:, : of_sets.shape[1]].nonzero()
    places[rows] = of_sets[rows, units]
    return places
