"""A list of a population's units, with any covariates, groups and other columns."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np
import pandas as pd

from .._arrays import Array
from .._data import cells
from .._data.parsing import without_codes
from .._errors import InputError
from .._messages import Remedy
from .._notes import Kind, Note, Notes
from .._origin import error_context
from .._samples.column_names import BLOCK, PLOT, RANK
from .._types import TableSource
from . import rows
from .field_sheets import MapRecord
from .groups import group_labels
from .names import PLACE_OR_TIME, UNIT, has_decimals, is_label, key
from .options import TableOptions
from .records import read_numbers, require_values
from .roles import ask_for_column, measurable
from .settings import setting_columns
from .sources import PLAIN, notation_of, open_table
from .table import Table, as_is, count_distinct, joint_codes, listed

NO_COLUMN = "none"
"""Given as the column of names, it asks for the units to be named by their rows."""

_HOLDS_PLOTS = re.compile(rf"({BLOCK.pattern}|site|farm|treatment)( (no|id|number))?")


@dataclass(frozen=True)
class CellNames:
    """The names of an image's cells. They are too many to hold, so are made on demand."""

    count: int
    of: Callable[[Array], Array]

    def __len__(self) -> int:
        return self.count

    def __getitem__(self, positions: Array) -> Array:
        return self.of(positions)


@dataclass(frozen=True)
class UnitList:
    names: Array | CellNames
    covariates: dict[str, Array] = field(default_factory=dict)
    carried: dict[str, Array] = field(default_factory=dict)
    groups: pd.Categorical | None = None
    notes: Notes = ()
    of_groups: dict[str, Array] = field(default_factory=dict)
    """The columns that describe the groups, such as a plot's treatment, with a value for each."""
    places: Callable[[Array], Array] | None = None
    """On a map, the longitudes and latitudes (n, 2) of the units at some positions."""
    coordinates: Callable[[Array], dict[str, Array]] | None = None
    """On a map, the columns by which a sheet locates the units at some positions."""
    find: Callable[[Table, Array], tuple[Array, int]] | None = None
    """On a map, from an earlier sheet and its units' names to their positions or -1, and how many
    of them should be in the population."""
    map: MapRecord | None = None


def _plainly(text: str) -> str:
    """A spreadsheet drops leading zeros, and a typist may change the letter case."""
    return re.sub(r"^0+(?=\d)", "", text.lower())


def positions_of_names(names: Array, listed: Array) -> Array:
    """Return where each of some names stands in a list, or -1. The list may be very long."""
    wanted, texts = pd.factorize(np.array([*map(cells.spelled, names)], object))
    positions = np.full(len(texts), -1)
    if listed.dtype != object:
        keys = np.array([*map(cells.to_number, texts)], float)
        matches = np.flatnonzero(np.isin(listed, keys))[::-1]
        first = dict(zip(listed[matches].tolist(), matches, strict=True))
        return np.array([first.get(number, -1) for number in keys.tolist()])[wanted]
    if pd.api.types.infer_dtype(listed, skipna=False) != "string":
        listed = np.array([*map(cells.spelled, listed)], object)
    for spell in (str, _plainly):
        sought = {spell(text): k for k, text in enumerate(texts) if positions[k] < 0}
        for row, text in (
            enumerate(listed if spell is str else map(spell, listed)) if sought else ()
        ):
            if text in sought:
                positions[sought.pop(text)] = row
    return positions[wanted]


def joined_names(table: Table, columns: Sequence[str]) -> Array:
    """Name units by several columns, with words, so that a spreadsheet does not see a date."""
    parts = [f"{name} " + table.texts(name) for name in columns]
    return np.array([*map(" ".join, zip(*parts, strict=True))], object)


def complete_rows(
    table: Table, numbers: Mapping[str, Array], options: TableOptions, labels: Sequence[str] = ()
) -> tuple[Table, Array]:
    """Return the rows that are units, and their numbers (N, K). ``labels`` must be filled too."""
    values = np.transpose([*numbers.values()]) if numbers else np.empty((len(table), 0))
    gaps = {name: np.isnan(column) for name, column in numbers.items()}
    gaps |= {name: pd.isna(table[name]) for name in labels}
    if options["drop_incomplete"] and gaps:
        if (is_gap := np.any([*gaps.values()], axis=0)).all():
            raise InputError("no row is complete")
        why = f"Dropped {is_gap.sum()} incomplete row(s)"
        table, values, gaps = table.without(is_gap, why), values[~is_gap], {}
    if not options["as_is"]:
        rows.ask_about_marks(table, numbers)
        rows.ask_about_totals(table, values if numbers else None, numbers)
    for name, is_gap in gaps.items():
        require_values(table, name, is_gap)
    return table, values


def _share_distinct(table: Table, *names: str) -> float:
    head = table.keep(slice(rows.LONG))
    is_given = ~pd.isna(head[names[0]])
    if is_given.mean() <= 0.5:
        return 0.0
    return count_distinct(*(head[name][is_given] for name in names)) / is_given.sum()


def find_name_columns(table: Table, free: list[str], groups: list[str]) -> list[str]:
    """Return the columns that name the units; or none, if nothing in the table could.

    A column need not be wholly distinct to be chosen, so that a name that is listed twice is
    reported rather than passed over.
    """
    if len(table.columns) == len(free) == 1:
        return free
    free = [name for name in free if not PLACE_OR_TIME.fullmatch(key(name))]
    if {"x", "y"} <= {*map(key, free)}:
        free = [name for name in free if key(name) not in ("x", "y")]
    free = [
        n
        for n in free
        if UNIT.fullmatch(key(n)) or PLOT.fullmatch(key(n)) or not has_decimals(table, n)
    ]
    grid = [name for name in free if key(name) in ("row", "col", "column", "range")]
    varied = [n for n in free if n not in grid and _share_distinct(table, n) > 0.5]
    varied = [name for name in varied if name != table.row_names] or varied
    words = [name for name in varied if not all(map(cells.is_result, table.head(name)))]
    words = [name for name in words if not cells.is_date(table.head(name)[0])]
    # A lone column of whole numbers names the units if it comes first. Later, it may be a count.
    first = [name for name in varied if name == next(iter(table.columns)) or is_label(table, name)]
    reserved = [name for name in varied if UNIT.fullmatch(key(name))]
    candidates = reserved or words or (first if first == varied else [])
    if len(candidates) == 1:
        return candidates
    if not varied and len(grid) == 2 and "row" in map(key, grid):
        return sorted(grid, key=lambda name: key(name) != "row")
    choices = [[name] for name in candidates or varied]
    choices = choices or [
        [*pair]
        for pair in combinations((groups + free)[:8], 2)
        if _share_distinct(table, *pair) > 0.95
    ]
    if not choices:
        return []
    raise InputError(
        "the units could be named by " + ", or ".join(map(listed, choices[:12])),
        remedies=[
            *(Remedy("To choose", column=c[0] if len(c) == 1 else c) for c in choices[:12]),
            Remedy("To name them by their rows", column=NO_COLUMN),
        ],
    )


def _unit_names(table: Table, columns: list[str], is_as_is: bool) -> Array:
    if not columns:
        return table.rows
    names = table[columns[0]] if len(columns) == 1 else joined_names(table, columns)
    texts = table.texts(columns[0]) if names.dtype == object and len(columns) == 1 else names
    # Sorting their hashes finds the few names that may be alike, in a list of millions.
    codes = names
    if names.dtype == object:
        codes = np.fromiter(map(hash, texts if is_as_is else map(str.lower, texts)), np.int64)
    ordered = np.sort(codes)
    first: dict[str, int] = {}
    for i in np.flatnonzero(np.isin(codes, ordered[1:][ordered[1:] == ordered[:-1]])).tolist():
        text = cells.spelled(texts[i])
        if (k := first.setdefault(text if is_as_is else text.lower(), i)) != i:
            remedy = Remedy("If it takes several columns to name a unit", column=...)
            raise InputError(
                f"unit {text!r} is listed twice, here and in row {table.rows[k]}",
                place=table.locate(columns[0])(i),
                remedies=[remedy if texts[k] == texts[i] else as_is("If letter case counts")],
            )
    return names


def _of_groups(table: Table, groups: Array, used: list[str], by: list[str]) -> dict[str, Array]:
    """Return each group's value in the columns that are the same within each, but not in all."""
    starts = np.unique(groups, return_index=True)[1]
    codes = {name: joint_codes(table[name]) for name in table.columns if name not in used}
    described = [n for n, c in codes.items() if c.any() and (c == c[starts[groups]]).all()]
    return {name: table[name][starts] for name in (by if len(by) > 1 else []) + described}


def _ask_about_plots(table: Table, by: list[str], groups: Array) -> None:
    """Ask if the groups are plots whose numbers recur in several blocks or sites."""
    outer = [name for name in table.columns if _HOLDS_PLOTS.fullmatch(key(name))]
    if len(by) == 1 and PLOT.fullmatch(key(by[0])) and by[0] not in outer:
        for name in outer:
            if groups.max() + 1 < count_distinct(groups, table[name]) <= len(table) / 2:
                raise InputError(
                    f"a group of {by[0]!r} has units in several values of {name!r}",
                    remedies=[
                        Remedy("If the plots are numbered afresh in each", by=[name, *by]),
                        as_is("If they are one plot"),
                    ],
                )


def units_of_table(
    table: Table,
    options: TableOptions,
    numbers: Sequence[str],
    by: Sequence[str],
    column: Sequence[str] | None,
    carry: Sequence[str] | None,
) -> tuple[UnitList, Table]:
    """Return the units, and the rows that they are.

    Without ``column`` the names are found, and without ``carry`` every other column is carried.
    """
    numeric, grouping = [*map(table.find, numbers)], [*map(table.find, by)]
    carried = [*map(table.find, carry or ())]
    if column is None:
        free = [name for name in table.columns if name not in numeric + grouping]
        naming = find_name_columns(table, free, grouping)
        if not naming + numeric + grouping + carried:
            raise ask_for_column("units' names", "column", free)
    else:
        is_by_rows = [*column] == [NO_COLUMN] and not table.get(NO_COLUMN)
        naming = [] if is_by_rows else [*map(table.find, column)]
    notation = notation_of(table, options)
    if not numeric and notation.codes:
        coded = {name: without_codes(table[name], notation.codes) for name in naming}
        table = table.with_columns(coded)
    read = {name: read_numbers(table, name, notation) for name in numeric}
    table, values = complete_rows(table, read, options, naming + grouping)
    if carry is None:
        used = numeric + grouping + (naming if len(naming) == 1 else [])
        carried = [name for name in table.columns if name not in (*used, table.row_names)]
    groups, of_groups = None, {}
    if grouping:
        groups = pd.Categorical.from_codes(
            *pd.factorize(group_labels(table, grouping, "group", True))
        )
        of_groups = _of_groups(table, groups.codes, numeric + grouping, grouping)
        if not options["as_is"]:
            _ask_about_plots(table, grouping, groups.codes)
    how = listed(naming) if naming else "the numbers of their rows"
    notes = (Note(Kind.COLUMNS, f"The units are named by {how}."),) if column != () else ()
    units = UnitList(
        names=_unit_names(table, naming, options["as_is"]),
        covariates=dict(zip(numeric, values.T, strict=True)),
        carried={name: table[name] for name in carried},
        groups=groups,
        notes=table.notes + notes,
        of_groups=of_groups,
    )
    return units, table


def values_of_table(table: Table, name: str, options: TableOptions) -> tuple[Array, Notes]:
    """Read a population's values from one column."""
    numbers = {name: read_numbers(table, name, notation_of(table, options))}
    table, values = complete_rows(table, numbers, options)
    if not options["as_is"]:
        free = [other for other in table.columns if other != name]
        rows.ask_about_kinds(table, free, [name])
        rows.ask_about_repeats(table, free, (), np.zeros(len(table), int), values[:, 0])
    return values[:, 0], table.notes


def read_values(source: TableSource, y: str | None, options: TableOptions) -> tuple[Array, Notes]:
    """Read a population's values from the column that is named, or from the only candidate."""
    with error_context(source):
        table = open_table(source, options, [y] if y else [], "list")
        free = [name for name in table.columns if not RANK.search(key(name))]
        free = [name for name in free if name not in setting_columns(table, free)]
        candidates = [table.find(y)] if y else measurable(table, free) or [*table.columns]
        if len(candidates) > 1:
            is_split = table.separator == "," and candidates == ["V1", "V2"]
            commas = [Remedy("If the commas are decimal marks", decimal=",")] if is_split else []
            raise ask_for_column("values", "y", candidates, *commas)
        used = Note(Kind.COLUMNS, f"The population's values are in column {candidates[0]!r}.")
        return values_of_table(table.noting(used), candidates[0], options)


def read_columns(source: TableSource, names: Sequence[str], measured: str) -> pd.DataFrame:
    """Read columns of numbers, of which one holds measurements. A lone column needs no name."""
    table = open_table(source, asked=names, kind="list")
    named = [name for name in table.columns if name != table.row_names]
    columns = named if len(named) == len(names) == 1 else [*map(table.find, names)]
    notation, numbers = notation_of(table, PLAIN), {}
    for name, column in zip(names, columns, strict=True):
        numbers[name] = read_numbers(table, column, notation._replace(as_is=name != measured))
        require_values(table, column, np.isnan(numbers[name]))
    rows.ask_about_totals(table, numbers[measured][:, None], columns)
    return pd.DataFrame(numbers)
