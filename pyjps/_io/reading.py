"""From a file or a data frame to a sample."""

import re
from dataclasses import dataclass, replace
from typing import Any, get_args

import numpy as np
import pandas as pd

from .. import _cells as cells
from .. import _checks as check
from .._arrays import Array
from .._designs import DESIGNS, DesignName, checked_design
from .._errors import InputError
from .._estimators.design import Sampling
from .._notes import Kind, Note, Notes
from .._sample import Sample, assemble, check_ranker_count
from . import doubts, layouts, values, words
from .finding import about, checked_request, open_table
from .layouts import Layout, LayoutName
from .summaries import check_summaries
from .tables import Table, blank

_PLANNED = Note(
    Kind.READING,
    "The ranks are balanced or sorted. The sample is analysed as JPS; if the ranks were fixed "
    "before the units were chosen, pass design='rss' (--design rss).",
)


def _settings(table: Table, given: dict[str, Any], used: list[int]) -> dict[str, Any]:
    """The design, from the arguments and from columns that state it. They must agree."""
    found = {name: value for name, value in given.items() if value is not None}
    for j in table.everything:
        if (name := layouts.setting(table, j)) is None or j in used:
            continue
        stated = {
            cells.tidy(str(c)) for c in pd.unique(table.cells[:, j]) if not cells.is_missing(c)
        }
        if name == "sampling":
            stated = {re.sub("[ -]", "_", text) for text in stated}
        said = {text if (number := cells.to_number(text)) is None else number for text in stated}
        allowed = {"design": DESIGNS, "sampling": get_args(Sampling)}.get(name)
        if not said or (allowed and name in found and said.isdisjoint(allowed)):
            continue  # empty, or a column that has this name for some other reason
        if len(said) > 1:
            raise InputError(
                f"column {table.names[j]!r} must be the same in every row, "
                f"but has {check.listing(sorted(stated))}"
            )
        if found.setdefault(name, value := said.pop()) != value:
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

    def _ranker(self, table: Table, columns: list[int], set_size: int) -> tuple[Array, Notes]:
        if len(columns) == 1:
            return values.ranks(table, columns[0], set_size)
        shares = [values.numbers(table, j, self.decimal, shares=True)[0] for j in columns]
        return cells.normalised(np.stack(shares, axis=1), table.place(*columns))

    def _long(self, table: Table, set_size: int) -> tuple[Table, Array, list[Array]]:
        if self.drop_incomplete:
            table = values.complete(table, self.layout.columns)
        table = check_summaries(table, self.layout, self.decimal)
        y, notes = values.numbers(table, self.layout.values[0], self.decimal)
        columns = []
        for ranker in self.layout.rankers:
            column, remarks = self._ranker(table, ranker, set_size)
            columns.append(column)
            notes += remarks
        notes += doubts.missing_codes(y, table.place(*self.layout.values))
        notes += doubts.repeated_units(table, self.layout, y)
        return table.noting(*notes), y, columns

    def _wide(self, table: Table, set_size: int) -> tuple[Table, Array, list[Array]]:
        table = check_summaries(table, self.layout, self.decimal)
        by_rank, rows, notes = [], [], list[Note]()
        for j in self.layout.values:
            part = replace(table, notes=())
            if self.drop_incomplete:
                part = values.complete(part, [j], f"empty cell(s) of {table.label([j])}")
            found, remarks = values.numbers(part, j, self.decimal)
            by_rank.append(found)
            rows.append(part.rows)
            notes += part.notes + remarks
        y, strata = np.concatenate(by_rank), np.repeat(np.arange(set_size), [*map(len, by_rank)])

        def place(i: int) -> str:
            column = self.layout.values[strata[i]]
            return f"row {np.concatenate(rows)[i]}, column {table.label([column])}"

        notes += doubts.missing_codes(y, place) + doubts.repeated_cycles(table, self.layout)
        return table.noting(*notes), y, [strata]

    def sample(self, table: Table, settings: dict[str, Any]) -> Sample:
        size, layout = check.set_size(settings.get("set_size")), self.layout
        table, y, columns = (self._long if layout.rankers else self._wide)(table, size)
        notes = table.notes + doubts.hidden_rows(table)
        if not layout.rankers:
            notes += _assumed_scheme(table, layout, "design" in settings)
        elif "design" not in settings and _looks_planned(columns[0], size):
            notes += (_PLANNED,)
        design = checked_design(
            size,
            settings.get("design", "jps" if layout.rankers else "rss"),
            settings.get("sampling", "independent"),
            settings.get("population_size"),
            len(y),
        )
        return Sample._of(assemble(design, y, columns, table.place(*layout.columns[1:2])), notes)


def _assumed_scheme(table: Table, layout: Layout, stated: bool) -> Notes:
    """Columns that are only numbered, as RSSampling's are, do not say which rank each holds."""
    if not all(re.fullmatch(r"[mvx]?\W*\d*", table.key(j)) for j in layout.values):
        return ()
    text = (
        "Each column is taken for one rank of an ordinary ranked set sample. A median, extreme, "
        "percentile or other modified RSS is laid out in the same way, and for those these "
        "results are wrong."
    )
    if stated:
        return (Note(Kind.READING, text),)
    advice = "If the sample is an ordinary one, pass design='rss' (--design rss)."
    return (Note(Kind.ASSUMPTION, f"{text} {advice}"),)


def _looks_planned(ranks: Array, set_size: int) -> bool:
    if ranks.ndim > 1 or set_size < 2:
        return False
    counts = np.bincount(ranks, minlength=set_size)
    return bool(counts.min() > 0 and (np.ptp(counts) == 0 or (ranks[1:] >= ranks[:-1]).all()))


def _describe(table: Table, layout: Layout, taken: list[int]) -> Note:
    used = f"Columns used: {table.label(layout.values)}, one for each rank (wide layout)."
    if layout.rankers:
        kind = "ranks" if len(layout.rankers[0]) == 1 else "rank probabilities"
        used = (
            f"Columns used: {table.label(layout.values)} (values); "
            f"{table.label(layout.columns[1:])} ({kind})."
        )
    unnamed = layouts.unnamed_numbers(table)
    rest = [
        j
        for j in table.everything
        if (table.names[j] or j in unnamed)
        and j not in layout.columns + taken
        and not layouts.setting(table, j)
    ]
    return Note(Kind.COLUMNS, used + (f" Not used: {table.label(rest)}." if rest else ""))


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
    missing: Any = None,
    header_row: int | float | None = None,
) -> dict[str, Sample]:
    check.choice(layout, "layout", LayoutName)
    check.flag(drop_incomplete, "drop_incomplete")
    set_size = None if set_size is None else check.set_size(set_size)
    given = dict(zip(words.SETTINGS, (set_size, design, sampling, population_size), strict=True))
    request = checked_request(sheet, encoding, header_row, y, ranks, rank_probabilities, by)
    with about(source):
        table = open_table(source, request)
        taken = [] if by is None else [table.find(by)]
        named = [table.find(name) for name in request.names]
        first = (
            table
            if by is None
            else table.keep(table.cells[:, taken[0]] == table.cells[0, taken[0]])
        )
        size = check.set_size(
            _settings(first, given, [j for j in named if j not in taken]).get("set_size")
        )
        found = layouts.infer(table, size, y, ranks, rank_probabilities, layout, taken)
        check_ranker_count(max(len(found.rankers), 1))
        measured = found.values + [j for ranker in found.rankers if len(ranker) > 1 for j in ranker]
        ranked = [j for j in found.columns if j not in measured]
        table, mark = values.prepared(table, measured, ranked, decimal, missing)
        table = table.noting(
            _describe(table, found, taken),
            *doubts.hidden_columns(table, [j for j in found.columns if j not in named]),
        )
        if ranks is None and rank_probabilities is None:
            table = table.noting(*doubts.unnamed_columns(table, found))
        reader = _Reader(found, mark, drop_incomplete)
        if by is None:
            return {"": reader.sample(table, _settings(table, given, found.columns))}
        # A row of totals must not become a group of its own.
        droppable = drop_incomplete and found.rankers
        check_summaries(values.complete(table, found.columns) if droppable else table, found, mark)
        samples = {}
        for name, part in _split(table, taken[0]).items():
            with about(f"group {name!r}"):
                samples[name] = reader.sample(part, _settings(part, given, found.columns))
        return _with_shared_size(samples)


def _with_shared_size(samples: dict[str, Sample]) -> dict[str, Sample]:
    """One size for all groups is more likely the whole population's than each one's own."""
    sizes = {sample.population_size for sample in samples.values()}
    if len(samples) < 2 or len(sizes) > 1 or None in sizes:
        return samples
    text = (
        f"Each group is taken to have a population of {sizes.pop()}. If that is the whole "
        "population, every group's total is too large, and its finite correction too small: give "
        "each group's own size in a column population_size."
    )
    doubt = Note(Kind.ASSUMPTION, text)
    return {name: Sample._of(s._units, (*s._notes, doubt)) for name, s in samples.items()}


def _split(table: Table, j: int) -> dict[str, Table]:
    column = table.cells[:, j]
    for i in np.flatnonzero(blank(column) | (column.astype(str) == "NA"))[:1]:
        raise InputError(f"{table.place(j)(i)}: the group is missing")
    labels = np.array([cells.spelled(cell) for cell in column])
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
    missing: Any = None,
    header_row: int | float | None = None,
) -> Sample:
    """Read a sample from a file or a data frame.

    The file may be delimited text, a workbook (xlsx, xls, ods), or one of R, Stata or SPSS;
    ``"-"`` is standard input.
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
    missing
        Codes that stand for a missing value or rank, such as ``[-999, "n.d."]``.
    header_row
        The number of the row that names the columns, or 0 if none does. It is otherwise found.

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
