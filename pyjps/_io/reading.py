"""From a file or a data frame to a sample."""

from dataclasses import dataclass
from typing import Any, get_args

import numpy as np
import pandas as pd

from .. import _cells as cells
from .. import _checks as check
from .._arrays import Array
from .._designs import DESIGNS, DesignName, checked_design
from .._errors import InputError
from .._estimators.design import Sampling
from .._notes import Kind, Note
from .._sample import Sample, assemble, check_ranker_count
from . import finding, layouts
from .finding import about
from .grids import Request
from .layouts import SETTINGS, Layout, LayoutName
from .tables import Table, blank, decimal_mark, refuse_summary_rows


def open_table(
    source: Any, sheet: str | None, encoding: str | None, notes: list[str], one_column: bool = False
) -> Table:
    table = finding.open_table(source, Request(sheet, encoding, one_column=one_column))
    notes += [note.text for note in table.notes]
    return table


def _settings(table: Table, given: dict[str, Any]) -> dict[str, Any]:
    """The design, from the arguments and from columns that state it. They must agree."""
    found = {name: value for name, value in given.items() if value is not None}
    for j in range(len(table.names)):
        if (name := table.key(j)) not in SETTINGS:
            continue
        stated = {
            cells.tidy(str(c)) for c in pd.unique(table.cells[:, j]) if not cells.is_missing(c)
        }
        values = {text if (number := cells.to_number(text)) is None else number for text in stated}
        words = {"design": DESIGNS, "sampling": get_args(Sampling)}.get(name)
        if not values or (words and name in found and values.isdisjoint(words)):
            continue  # empty, or a column that has this name for some other reason
        if len(values) > 1:
            raise InputError(
                f"column {table.names[j]!r} must be the same in every row, "
                f"but has {check.listing(sorted(stated))}"
            )
        if found.setdefault(name, value := values.pop()) != value:
            raise InputError(
                f"{name} is given as {found[name]!r}, "
                f"but column {table.names[j]!r} says {stated.pop()}"
            )
    return found


@dataclass(frozen=True)
class _Reader:
    layout: Layout
    decimal: str
    drop_incomplete: bool
    described: str

    def _complete(self, table: Table, columns: list[int], notes: list[str]) -> Table:
        if not self.drop_incomplete:
            return table
        gaps = np.any([cells.missing(table.cells[:, j]) for j in columns], axis=0)
        if gaps.any():
            rows = ", ".join(map(str, table.rows[gaps][:10])) + (", ..." if gaps.sum() > 10 else "")
            what = (
                "incomplete row(s)"
                if self.layout.rankers
                else f"empty cell(s) of {table.label(columns)}"
            )
            notes.append(f"Dropped {gaps.sum()} {what}: row {rows}.")
        if gaps.all():
            raise InputError(f"every row is incomplete in {table.label(columns)}")
        return table.keep(~gaps)

    def _numbers(self, table: Table, j: int, fractions: bool = False) -> Array:
        return cells.read_numbers(table.cells[:, j], table.place(j), self.decimal, fractions)

    def _ranker(self, table: Table, columns: list[int], set_size: int, notes: list[str]) -> Array:
        if len(columns) == 1:
            return cells.read_ranks(table.cells[:, columns[0]], set_size, table.place(*columns))
        shares = np.stack([self._numbers(table, j, fractions=True) for j in columns], axis=1)
        column, rescaling = cells.normalised(shares, table.place(*columns))
        notes += [note.text for note in rescaling]
        return column

    def sample(self, table: Table, settings: dict[str, Any], notes: list[str]) -> Sample:
        size, layout = check.set_size(settings.get("set_size")), self.layout
        if layout.rankers:
            table = self._complete(table, layout.columns, notes)
            y = self._numbers(table, layout.values[0])
            columns = [self._ranker(table, ranker, size, notes) for ranker in layout.rankers]
        else:
            by_rank = [self._numbers(self._complete(table, [j], notes), j) for j in layout.values]
            y, columns = np.concatenate(by_rank), [np.repeat(np.arange(size), [*map(len, by_rank)])]
        kind = settings.get("design", "jps" if layout.rankers else "rss")
        if "design" not in settings and layout.rankers and _looks_planned(columns[0], size):
            notes.append(
                "The ranks are balanced or sorted. The sample is "
                "analysed as JPS; if the ranks were "
                "fixed before the units were chosen, pass design='rss' (--design rss)."
            )
        design = checked_design(
            size,
            kind,
            settings.get("sampling", "independent"),
            settings.get("population_size"),
            len(y),
        )
        remarks = [
            Note(Kind.COLUMNS if text is self.described else Kind.READING, text) for text in notes
        ]
        return Sample._of(assemble(design, y, columns, table.place(*layout.columns[1:2])), remarks)


def _looks_planned(ranks: Array, set_size: int) -> bool:
    if ranks.ndim > 1 or set_size < 2:
        return False
    counts = np.bincount(ranks, minlength=set_size)
    return bool(counts.min() > 0 and (np.ptp(counts) == 0 or (ranks[1:] >= ranks[:-1]).all()))


def _describe(table: Table, layout: Layout, taken: list[int]) -> str:
    used = f"Columns used: {table.label(layout.values)}, one for each rank (wide layout)."
    if layout.rankers:
        kind = "ranks" if len(layout.rankers[0]) == 1 else "rank probabilities"
        used = (
            f"Columns used: {table.label(layout.values)} (values); "
            f"{table.label(layout.columns[1:])} ({kind})."
        )
    rest = [
        j
        for j, name in enumerate(table.names)
        if name and j not in layout.columns + taken and table.key(j) not in SETTINGS
    ]
    return used + (f" Not used: {table.label(rest)}." if rest else "")


def _read(
    source: Any,
    by: str | None,
    *,
    set_size: Any = None,
    y: Any = None,
    ranks: Any = None,
    rank_probabilities: Any = None,
    layout: LayoutName = "auto",
    design: Any = None,
    sampling: Any = None,
    population_size: Any = None,
    drop_incomplete: bool = False,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> dict[str, Sample]:
    check.choice(layout, "layout", LayoutName)
    if decimal is not None:
        check.choice(decimal, "decimal", (".", ","))
    set_size = None if set_size is None else check.set_size(set_size)
    given = dict(zip(SETTINGS, (set_size, design, sampling, population_size), strict=True))
    notes: list[str] = []
    with about(source):
        table = open_table(source, sheet, encoding, notes)
        refuse_summary_rows(table)
        taken = [] if by is None else [table.find(by)]
        groups = {"": table} if by is None else _split(table, taken[0])
        size = check.set_size(_settings(next(iter(groups.values())), given).get("set_size"))
        found = layouts.infer(table, size, y, ranks, rank_probabilities, layout, taken)
        check_ranker_count(max(len(found.rankers), 1))
        measured = found.values + [j for ranker in found.rankers if len(ranker) > 1 for j in ranker]
        reader = _Reader(
            found,
            decimal or decimal_mark(table, measured),
            check.flag(drop_incomplete, "drop_incomplete"),
            _describe(table, found, taken),
        )
        notes.append(reader.described)
        samples = {}
        for name, part in groups.items():
            with about(f"group {name!r}" if by else None):
                samples[name] = reader.sample(part, _settings(part, given), list(notes))
        return samples


def _split(table: Table, j: int) -> dict[str, Table]:
    column = table.cells[:, j]
    for i in np.flatnonzero(blank(column) | (column.astype(str) == "NA"))[:1]:
        raise InputError(f"{table.place(j)(i)}: the group is missing")
    labels = np.array([f"{c:.15g}" if isinstance(c, float) else str(c).strip() for c in column])
    names = list(dict.fromkeys(labels.tolist()))
    if len({name.lower() for name in names}) < len(names):
        raise InputError(
            f"column {table.names[j]!r} has groups that differ only "
            f"in letter case: {check.listing(names)}"
        )
    return {name: table.keep(labels == name) for name in names}


def read_sample(
    source: Any,
    set_size: int | float | None = None,
    y: Any = None,
    ranks: Any = None,
    *,
    rank_probabilities: Any = None,
    layout: LayoutName = "auto",
    design: DesignName | None = None,
    sampling: Sampling | None = None,
    population_size: int | float | None = None,
    drop_incomplete: bool = False,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Sample:
    """Read a sample from a CSV, TSV, xlsx, rds or rda file, or from a data frame.

    Columns that are not named are inferred where there is one sensible reading, and the sample's
    ``notes`` say which were used. ``docs/files.md`` shows the layouts.

    Parameters
    ----------
    set_size, design, sampling, population_size
        As for `Sample`. The file may state them in columns of those names. The design is
        otherwise JPS, or RSS for the wide layout.
    y, ranks, rank_probabilities
        The names of the measurements' column, the rankers' columns, or H columns of
        probabilities for each ranker.
    layout
        ``"long"`` has a row for each unit; ``"wide"`` a column for each rank.
    drop_incomplete
        Leave out rows with a missing value or rank, and report how many. They are refused
        otherwise.
    decimal, sheet, encoding
        For files that are ambiguous: the decimal mark, the worksheet or R object, the code page.

    Examples
    --------
    >>> frame = pd.DataFrame({"rank": [2, 1, "2-3"], "mass": [8.3, 4.7, 9.1]})
    >>> read_sample(frame, set_size=3).notes
    ("Columns used: 'mass' (values); 'rank' (ranks).",)
    """
    arguments = dict(locals())
    return _read(arguments.pop("source"), None, **arguments)[""]


def read_groups(source: Any, by: str, **arguments: Any) -> dict[str, Sample]:
    """A sample for each value of the column ``by``, in order of appearance.

    Other arguments are those of `read_sample`, and apply to every group.

    >>> frame = pd.DataFrame({"farm": ["a", "b", "a"], "y": [8.3, 4.7, 9.1], "rank": [2, 1, 3]})
    >>> {name: sample.n for name, sample in read_groups(frame, "farm", set_size=3).items()}
    {'a': 2, 'b': 1}
    """
    return _read(source, by, **arguments)
