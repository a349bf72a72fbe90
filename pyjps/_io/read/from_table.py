"""The steps of reading: open the table, give its columns their roles, and make its samples."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import partial

import numpy as np
import pandas as pd

from ... import _checks as check
from ..._arrays import Array
from ..._data import cells
from ..._designs import DesignName
from ..._designs.base import Sampling
from ..._designs.schemes import checked_scheme, cycle
from ..._errors import InputError
from ..._notes import Kind, Note, Notes
from ..._origin import Origin, error_context
from ..._samples.column_names import OTHER_SUFFIX
from ..._samples.composite import AnySample, with_each_changed
from ..._samples.ranks import check_ranker_count
from ..._samples.sample import Sample
from ..._types import Count, Names, TableSource
from .. import vocabulary
from ..checks import data_entry
from ..checks.summary_rows import check_summaries
from ..columns import layouts, values
from ..columns.layouts import Layout, LayoutName
from ..table.base import Table, blank
from ..table.locate import checked_read_options, open_table
from . import covariates
from .covariates import Covariates
from .other_columns import with_other_columns, without_marked
from .samples import Reader
from .settings import Settings, is_setting, read_settings

MissingCodes = float | str | Sequence[float | str]
"""What stands for a missing value in a table: one code or several."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Arguments:
    """What a public reader was told. `read_sample` describes each."""

    by: str | None = None
    set_size: Count | None = None
    y: Names | None = None
    ranks: Names | None = None
    rank_probabilities: Names | None = None
    layout: LayoutName = "auto"
    design: DesignName | None = None
    scheme: str | None = None
    sampling: Sampling | None = None
    population_size: Count | None = None
    drop_incomplete: bool = False
    decimal: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    missing: MissingCodes | None = None
    header_row: Count | None = None
    sets: str | None = None
    rank_by: Names | None = None
    descending: Names | None = None
    frame: "TableSource | None" = None

    def given(self) -> dict[str, object]:
        """Those that differ from their defaults."""
        return {
            field.name: value
            for field in fields(self)
            if (value := getattr(self, field.name)) is not field.default
            and not (field.name == "layout" and value == "auto")
        }

    def settings(self) -> Settings:
        """Those that state the design."""
        return {
            "set_size": None if self.set_size is None else check.set_size(self.set_size),
            "design": self.design,
            "sampling": self.sampling,
            "population_size": self.population_size,
            "scheme": checked_scheme(self.scheme),
        }


def _as_names(names: Names | None) -> list[str]:
    return [] if names is None else [*map(cells.spelled, check.as_list(names))]


def _saved_frame(table: Table, arguments: Arguments) -> tuple[pd.DataFrame | None, Notes]:
    """The frame that was saved with a sample, if it serves the reading that is asked for."""
    if table.saved is None or table.saved.frame is None or arguments.frame is not None:
        return None, ()
    wanted = _as_names(arguments.rank_by) or covariates.stated_names(table, "rank_by")
    if arguments.by is None and wanted and set(wanted) <= set(table.saved.frame):
        return table.saved.frame, ()
    text = "The frame that was saved with the sample lacks a column that is needed, so is not used."
    return None, (Note(Kind.READING, text),)


def _with_saved_notes(sample: Sample, saved: Notes, columns_were_named: bool) -> Sample:
    """The notes that a sample was saved with, and then any that reading it again has added."""
    texts = {note.text for note in saved}
    added = [
        note
        for note in sample._notes
        if note.text not in texts and (columns_were_named or note.kind is not Kind.COLUMNS)
    ]
    # A saved note has lost its kind, so a comparison that was repeated takes its place.
    repeated = {note.text: note for note in sample._notes if note.kind is Kind.FRAME_AGREES}
    kept = [repeated.get(note.text, note) for note in saved]
    return Sample._of(sample._units, (*kept, *added), sample._origin)


def _find_layout(
    table: Table,
    arguments: Arguments,
    settings: Settings,
    known: Covariates | None,
    taken: list[int],
) -> tuple[Table, Layout, bool]:
    """The table, its columns of values and ranks, and whether the ranks had to be inferred."""
    y, ranks, probabilities = arguments.y, arguments.ranks, arguments.rank_probabilities
    if known and known.sets is not None:
        if arguments.layout == "wide" or probabilities is not None:
            raise InputError("with sets, there is neither a wide layout nor rank_probabilities")
        is_rss = settings.get("design") == "rss"
        return table, covariates.layout_of_sets(table, known, y, ranks, taken, is_rss), False
    size = check.set_size(settings.get("set_size"))
    free = (j for j in table.everything if j not in taken)
    if size == 1 and ranks is None and not any(vocabulary.RANK.search(table.key(j)) for j in free):
        table = _with_ranks_of_one(table)
    y, ranks = _columns_of_field_sheet(table, y, ranks, probabilities)
    layout = layouts.infer(table, size, y, ranks, probabilities, arguments.layout, taken)
    return table, layout, ranks is None and probabilities is None


def _positions_in(whole: Table, table: Table, columns: list[int]) -> list[int]:
    """Where some columns of ``table`` stand in the ``whole`` table that it was selected from."""
    numbers = {table.columns[j] for j in columns}
    return [j for j in whole.everything if whole.columns[j] in numbers]


def _unused_names(table: Table, unused: list[int]) -> list[str]:
    """The names that the note on columns lists as not used."""
    unnamed = layouts.unnamed_numbers(table)
    return [
        table.shown(j).removesuffix(OTHER_SUFFIX)
        for j in unused
        if (table.names[j] or j in unnamed) and not layouts.setting(table, j)
    ]


def _other_columns(table: Table, unused: list[int]) -> list[int]:
    """The unused columns that a sample keeps: all but row names and those that state the design."""
    return [
        j
        for j in unused
        if (table.names[j] or j) and table.names[j] != "drawn_by" and not is_setting(table, j)
    ]


def _note_on_columns(
    table: Table, layout: Layout, unused: list[str], known: Covariates | None, scheme: str | None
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
    return Note(Kind.COLUMNS, used + (f" Not used: {check.listing(unused)}." if unused else ""))


def read_samples(
    source: "TableSource | Table", arguments: Arguments, of_clusters: tuple[str, ...] = ()
) -> dict[str, AnySample]:
    """A sample for each group, or one under the name "" if there are no groups.

    ``source`` may be a table that is already open. If the groups are clusters, ``of_clusters``
    names the columns that describe them.
    """
    check.choice(arguments.layout, "layout", LayoutName)
    check.flag(arguments.drop_incomplete, "drop_incomplete")
    given, by, drop_incomplete = arguments.settings(), arguments.by, arguments.drop_incomplete
    analysed = (arguments.y, arguments.ranks, arguments.rank_probabilities)
    options = checked_read_options(
        arguments.sheet, arguments.encoding, arguments.header_row, *analysed, by, arguments.sets
    )
    with error_context(source):
        whole = source if isinstance(source, Table) else open_table(source, options)
        if by is None and "drawn_by" in whole.names:
            group = whole.cells[0, whole.find("drawn_by")]
            raise InputError(f"this sheet was drawn by group, so read it by {group!r} (--by)")
        table = without_marked(whole, (*options.names, *of_clusters), _as_names(arguments.rank_by))
        grouping = [] if by is None else [table.find(by)]
        named = [table.find(name) for name in options.names]
        first = (
            table
            if by is None
            else table.keep(table.cells[:, grouping[0]] == table.cells[0, grouping[0]])
        )
        settings = read_settings(first, given, [j for j in named if j not in grouping])

        saved_frame, notes = _saved_frame(table, arguments)
        frame = arguments.frame if saved_frame is None else saved_frame
        known = covariates.find(
            table, arguments.sets, arguments.rank_by, arguments.descending, frame is not None
        )
        numbers = known.value_columns if known else []
        taken = [
            *grouping,
            *map(table.find, of_clusters),
            *numbers,
            *(known.others if known else []),
        ]
        taken = list(dict.fromkeys(taken))
        taken += [known.sets] if known and known.sets is not None else []
        width = len(table.names)
        table, layout, ranks_were_inferred = _find_layout(table, arguments, settings, known, taken)
        check_ranker_count(max(len(layout.rankers), 1))
        used = _positions_in(whole, table, [j for j in layout.columns + taken if j < width])
        unused = [j for j in whole.everything if j not in used]

        shares = [j for ranker in layout.rankers if len(ranker) > 1 for j in ranker]
        ranked = [j for j in layout.columns if j not in layout.values + shares]
        measured = layout.values + shares + numbers
        table, mark = values.prepared(table, measured, ranked, arguments.decimal, arguments.missing)
        table = table.with_notes(
            *notes,
            _note_on_columns(
                table, layout, _unused_names(whole, unused), known, settings.get("scheme")
            ),
            *data_entry.hidden_columns(table, [j for j in layout.columns if j not in named]),
            *(data_entry.unnamed_columns(table, layout) if ranks_were_inferred else ()),
        )
        listed, frames, files = None, None, [table.file]
        if known and frame is not None:
            listed = covariates.of_frame(frame, known, by, arguments.missing, drop_incomplete)
            frames, doubts = listed.groups, listed.doubts
            files.append(listed.table.file)
            if by is not None and not of_clusters:  # clusters are only a sample of the groups
                doubts += covariates.unsampled(frames, _split_by_group(table, grouping[0]))
            table = table.with_notes(*doubts)
        origin = Origin(
            name=_measured_name(table, layout),
            files=tuple(filter(None, files)) if table.file else (),
            arguments=None if of_clusters else arguments.given(),
        )
        reader = Reader(layout, mark, drop_incomplete, known, origin)
        if by is None:
            settings = read_settings(table, given, layout.columns)
            samples = {"": reader.sample(table, settings, frames, "")}
        else:
            samples = _read_groups(reader, table, grouping[0], given, frames)
            # A frame, or a sheet drawn by group, shows each group's own size.
            if not (frames or of_clusters or "drawn_by" in table.names):
                samples = _with_warning_of_shared_size(samples)
        if known and listed:
            from .frame_readings import with_frame_compared

            others = whole.select([j for j in unused if not is_setting(whole, j)])
            samples = with_frame_compared(samples, listed, table, others, known, grouping, mark)

    if whole.saved is not None:
        restore = partial(
            _with_saved_notes, saved=whole.saved.notes, columns_were_named=bool(options.names)
        )
        samples = {name: with_each_changed(sample, restore) for name, sample in samples.items()}
    return with_other_columns(
        samples,
        whole,
        _other_columns(whole, unused),
        _positions_in(whole, table, measured),
        arguments.decimal,
        arguments.missing,
    )


def _read_groups(
    reader: Reader, table: Table, by: int, given: Settings, frames: dict[str, Array] | None
) -> dict[str, AnySample]:
    layout = reader.layout
    # A row of totals must not become a group of its own.
    if reader.covariates is None or reader.covariates.sets is None:
        droppable = reader.drop_incomplete and layout.rankers
        checked = values.complete(table, layout.columns) if droppable else table
        check_summaries(checked, layout, reader.decimal)
    samples = {}
    for name, part in _split_by_group(table, by).items():
        with error_context(f"group {name!r}"):
            of_group = replace(reader, origin=replace(reader.origin, group=name))
            settings = read_settings(part, given, layout.columns)
            samples[name] = of_group.sample(part, settings, frames, name)
    return samples


def _measured_name(table: Table, layout: Layout) -> str | None:
    """A sample's own table calls its values y, and keeps their name beside it."""
    if len(layout.values) > 1:
        return None
    name = table.names[layout.values[0]]
    if name == "y":
        return table.measured or name
    return None if re.fullmatch(r"V\d+|", name) else name.removesuffix(OTHER_SUFFIX)


def _with_ranks_of_one(table: Table) -> Table:
    """An unranked sample has sets of one, and needs no column to say so."""
    content = np.column_stack([table.cells, np.ones(len(table.rows), object)])
    columns = np.append(table.columns, table.columns[-1] + 1)
    return replace(table, names=[*table.names, "rank"], cells=content, columns=columns)


def _columns_of_field_sheet(
    table: Table, y: Names | None, ranks: Names | None, probabilities: Names | None
) -> tuple[Names | None, Names | None]:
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


def _with_warning_of_shared_size(samples: dict[str, AnySample]) -> dict[str, AnySample]:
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
    return {
        name: with_each_changed(sample, lambda part: part._with(notes=(doubt,)))
        for name, sample in samples.items()
    }


def _split_by_group(table: Table, j: int) -> dict[str, Table]:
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
