"""From a file or a data frame to a sample."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, get_args

import numpy as np
import pandas as pd

from ... import _checks as check
from ..._data import cells
from ..._designs import DESIGNS, DesignName
from ..._designs.base import Sampling
from ..._designs.schemes import checked_scheme, cycle, spelled
from ..._errors import InputError
from ..._notes import Kind, Note
from ..._origin import Origin, error_context
from ..._samples.sample import Sample, check_ranker_count
from .. import vocabulary
from ..checks import data_entry
from ..checks.summary_rows import check_summaries
from ..columns import layouts, values
from ..columns.layouts import Layout, LayoutName
from ..table.base import Table, blank
from ..table.locate import checked_read_options, open_table
from . import covariates
from .covariates import Covariates
from .samples import Reader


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
        if name == "scheme":
            stated = {spelled(text) or text for text in stated}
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
    if "scheme" in found and found.setdefault("design", "rss") != "rss":
        raise InputError(f"a scheme is a kind of RSS, but the design is {found['design']!r}")
    return found


def _describe(
    table: Table, layout: Layout, taken: list[int], known: Covariates | None, scheme: str | None
) -> Note:
    used = f"Columns used: {table.label(layout.values)}, one for each rank (wide layout)."
    if scheme and len(layout.values) > 1:
        ranks = ", ".join(map(str, cycle(scheme, len(layout.values))))
        used = f"Columns used: {table.label(layout.values)}, as ranks {ranks} (wide layout)."
    if layout.rankers:
        kind = "ranks" if len(layout.rankers[0]) == 1 else "rank probabilities"
        used = (
            f"Columns used: {table.label(layout.values)} (values); "
            f"{table.label(layout.columns[1:])} ({kind})."
        )
    if known and not layout.rankers:
        used = f"Columns used: {table.label(layout.values)} (values)."
    if known:
        used = f"{used[:-1]}; {check.listing(known.names)} (covariates)."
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
    scheme: Any = None,
    sampling: Any = None,
    population_size: Any = None,
    drop_incomplete: bool = False,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    missing: Any = None,
    header_row: int | float | None = None,
    sets: Any = None,
    rank_by: Any = None,
    descending: Any = None,
    frame: Any = None,
    aside: Sequence[int] = (),
) -> dict[str, Sample]:
    """``source`` may be a table that is open, with some columns set ``aside`` for another job."""
    told = _told(locals())
    check.choice(layout, "layout", LayoutName)
    check.flag(drop_incomplete, "drop_incomplete")
    set_size = None if set_size is None else check.set_size(set_size)
    given = dict(
        zip(vocabulary.SETTINGS, (set_size, design, sampling, population_size), strict=True)
    )
    given["scheme"] = checked_scheme(scheme)
    read_options = checked_read_options(
        sheet, encoding, header_row, y, ranks, rank_probabilities, by, sets
    )
    with error_context(source):
        table = source if isinstance(source, Table) else open_table(source, read_options)
        if by is None and "drawn_by" in table.names:
            group = table.cells[0, table.find("drawn_by")]
            raise InputError(f"this sheet was drawn by group, so read it by {group!r} (--by)")
        grouping = [] if by is None else [table.find(by)]
        named = [table.find(name) for name in read_options.names]
        first = (
            table
            if by is None
            else table.keep(table.cells[:, grouping[0]] == table.cells[0, grouping[0]])
        )
        settings = _settings(first, given, [j for j in named if j not in grouping])
        known = covariates.find(table, sets, rank_by, descending, frame is not None)
        numbers = known.value_columns if known else []
        taken = list(dict.fromkeys([*grouping, *aside, *numbers, *(known.others if known else [])]))
        if known and known.sets is not None:
            if layout == "wide" or rank_probabilities is not None:
                raise InputError("with sets, there is neither a wide layout nor rank_probabilities")
            taken.append(known.sets)
            found = covariates.layout_of_sets(
                table, known, y, ranks, taken, settings.get("design") == "rss"
            )
        else:
            size = check.set_size(settings.get("set_size"))
            if (
                size == 1
                and ranks is None
                and not any(
                    vocabulary.RANK.search(table.key(j)) for j in table.everything if j not in taken
                )
            ):
                table = _with_ranks_of_one(table)
            y, ranks = _of_field_sheet(table, y, ranks, rank_probabilities)
            found = layouts.infer(table, size, y, ranks, rank_probabilities, layout, taken)
        check_ranker_count(max(len(found.rankers), 1))
        measured = found.values + [j for ranker in found.rankers if len(ranker) > 1 for j in ranker]
        ranked = [j for j in found.columns if j not in measured]
        table, mark = values.prepared(table, measured + numbers, ranked, decimal, missing)
        table = table.with_notes(
            _describe(table, found, taken, known, settings.get("scheme")),
            *data_entry.hidden_columns(table, [j for j in found.columns if j not in named]),
        )
        if ranks is None and rank_probabilities is None and sets is None:
            table = table.with_notes(*data_entry.unnamed_columns(table, found))
        frames, files = None, [table.file]
        if known and frame is not None:
            frames, doubted, file = covariates.of_frame(frame, known, by, missing, drop_incomplete)
            files.append(file)
            if by is not None and not aside:  # clusters are only a sample of the groups
                doubted += covariates.unsampled(frames, _split(table, grouping[0]))
            table = table.with_notes(*doubted)
        origin = Origin(
            name=_name(source, table, found),
            files=tuple(filter(None, files)) if table.file else (),
            arguments=None if aside else told,
        )
        reader = Reader(found, mark, drop_incomplete, known, origin)
        if by is None:
            return {"": reader.sample(table, _settings(table, given, found.columns), frames, "")}
        if sets is None:  # a row of totals must not become a group of its own
            droppable = drop_incomplete and found.rankers
            check_summaries(
                values.complete(table, found.columns) if droppable else table, found, mark
            )
        samples = {}
        for name, part in _split(table, grouping[0]).items():
            with error_context(f"group {name!r}"):
                samples[name] = replace(reader, origin=replace(origin, group=name)).sample(
                    part, _settings(part, given, found.columns), frames, name
                )
        # A frame, or a sheet drawn by group, shows each group's own size.
        return (
            samples if frames or aside or "drawn_by" in table.names else _with_shared_size(samples)
        )


def _told(arguments: dict[str, Any]) -> dict[str, Any]:
    """Those of `_read`'s arguments that were given."""
    defaults = {"source": arguments["source"], "by": None, **(_read.__kwdefaults__ or {})}
    return {
        name: value
        for name, value in arguments.items()
        if value is not defaults[name] and not (name == "layout" and value == "auto")
    }


def _name(source: Any, table: Table, layout: Layout) -> str | None:
    """A sample's own data frame calls its values y, and keeps their name beside it."""
    if len(layout.values) > 1:
        return None
    name = table.names[layout.values[0]]
    if name == "y":
        return getattr(source, "attrs", {}).get("measured") or name
    return None if re.fullmatch(r"V\d+|", name) else name


def _with_ranks_of_one(table: Table) -> Table:
    """An unranked sample has sets of one, and needs no column to say so."""
    content = np.column_stack([table.cells, np.ones(len(table.rows), object)])
    columns = np.append(table.columns, table.columns[-1] + 1)
    return replace(table, names=[*table.names, "rank"], cells=content, columns=columns)


def _of_field_sheet(table: Table, y: Any, ranks: Any, probabilities: Any) -> tuple[Any, Any]:
    """A field sheet may carry any other columns, so its own are known by their names."""
    if not {"unit_1", "measure", "y", "set_size"} <= set(table.names) or probabilities is not None:
        return y, ranks
    rankers = [name for name in table.names if re.fullmatch(r"rank(er\d+)?", name)]
    others = [
        j
        for j in table.everything
        if vocabulary.RANK.search(table.key(j)) and table.names[j] not in (*rankers, "rank_by")
    ]
    if ranks is None and rankers and not others:
        ranks = rankers
    return "y" if y is None else y, ranks


def _with_shared_size(samples: dict[str, Sample]) -> dict[str, Sample]:
    """One size for all groups is more likely the whole population's than each one's own."""
    sizes = {sample.population_size for sample in samples.values()}
    if (
        len(samples) < 2
        or len(sizes) > 1
        or None in sizes
        or not all(isinstance(s, Sample) for s in samples.values())
    ):
        return samples
    text = (
        f"Each group is taken to have a population of {sizes.pop()}. If that is the whole "
        "population, every group's total is too large, and its finite correction too small: give "
        "each group's own size in a column population_size."
    )
    doubt = Note(Kind.ASSUMPTION, text)
    return {name: s._with(notes=(doubt,)) for name, s in samples.items()}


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
    scheme: str | None = None,
    sampling: Sampling | None = None,
    population_size: int | float | None = None,
    drop_incomplete: bool = False,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    missing: Any = None,
    header_row: int | float | None = None,
    sets: Any = None,
    rank_by: Any = None,
    descending: Any = None,
    frame: Any = None,
) -> Sample:
    """Read a sample from a file or a data frame.

    The file may be delimited text, a workbook (xlsx, xls, ods), or one of R, Stata or SPSS;
    ``"-"`` is standard input.
    Columns that are not named are inferred where there is one sensible reading, and the sample's
    ``notes`` say which were used. ``docs/files.md`` shows the layouts.

    Parameters
    ----------
    set_size, design, scheme, sampling, population_size
        As for `Sample`. The file may state them in columns of those names. The design is
        otherwise JPS, or RSS for the wide layout.
    y, ranks, rank_probabilities
        The names of the measurements' column, the rankers' columns, or H columns of
        probabilities for each ranker.
    layout
        ``"long"`` has a row for each unit; ``"wide"`` a column for each rank, or for each
        set of a scheme's cycle, in RSSampling's order.
    drop_incomplete
        Leave out rows with a missing value or rank, and report how many. They are refused
        otherwise.
    decimal, sheet, encoding
        For files that are ambiguous: the decimal mark, the worksheet or R object, the code page.
    missing
        Codes that stand for a missing value or rank, such as ``[-999, "n.d."]``.
    header_row
        The number of the row that names the columns, or 0 if none does. It is otherwise found.
    sets, rank_by, descending
        For a row for each unit of each set: the column that names the sets, and the covariates or
        scores to rank by; ``descending`` names those of them that fall as y rises. The measured
        unit is the row with a y. An RSS with sets of several sizes is read as a `Stratified`.
    frame
        A file or data frame with the columns of ``rank_by`` for every unit of the population.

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
