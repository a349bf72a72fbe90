"""The steps of reading a sample: open the table, find its roles and records, and assemble them."""

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .._arrays import Array
from .._data import cells
from .._data.missing_codes import ask_about_codes
from .._errors import InputError
from .._maps.files import map_format
from .._messages import Argument, Remedy
from .._notes import Kind, Note, Notes
from .._options import defaults
from .._origin import Origin, error_context
from .._samples.composite import AnySample, Stratified, with_each_changed
from .._samples.sample import Sample
from .._types import TableSource
from . import field_sheets, frames, groups
from .assembly import assemble_sample
from .frames import Frame
from .options import FrameOptions, ReadOptions
from .other_columns import OtherColumns, ask_about_variables
from .populations import is_map
from .records import Records, read_records, set_numbers
from .roles import Purpose, Roles, find_roles, note_on_columns
from .settings import read_settings
from .sources import notation_of, open_table, with_earlier_codes
from .table import Table, as_is, as_names, count_distinct, listed, shown

DEFAULTS: ReadOptions = defaults(ReadOptions)
_OF_FRAME = [*defaults(FrameOptions)]
_KEPT_ROLES = (None, "unit", "other measurement")


def given_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """Return those of the readers' options that differ from their defaults."""
    usual: Mapping[str, object] = DEFAULTS
    return {
        k: v
        for k in usual
        if (v := options[k]) is not usual[k] and not (isinstance(v, str) and v == usual[k])
    }


def open_sample(source: "TableSource | Table", options: ReadOptions, *columns: str) -> Table:
    """Open a sample's table, which has the columns that the options name, and some others."""
    named = (options["y"], options["ranks"], options["rank_probabilities"], options["sets"])
    asked = [name for names in named for name in as_names(names)]
    return field_sheets.with_values_of_measured(open_table(source, options, [*asked, *columns]))


def _frame_source(table: Table, options: ReadOptions, purpose: Purpose) -> "TableSource | None":
    """Return the frame that was given, or the one that was saved with the sample if it serves."""
    idle = [name for name in _OF_FRAME if options.get(name) is not None]
    if idle and options["frame"] is None:
        raise InputError(Argument(idle[0]), " needs ", Argument("frame"))
    if options["frame"] is not None or table.saved is None or table.saved.frame is None:
        return options["frame"]
    wanted = as_names(options["rank_by"]) or field_sheets.stated_names(table, "rank_by")
    serves = not purpose.by and wanted and set(wanted) <= set(table.saved.frame)
    return table.saved.frame if serves else None


def _read_frame(
    source: TableSource,
    table: Table,
    roles: Roles,
    by: list[str],
    labels: Array,
    options: ReadOptions,
) -> Frame:
    own, names = frames.options_of_frame(options), [*map(shown, by)]
    if not is_map(source, own):
        assert roles.covariates is not None
        sampled = [*pd.unique(labels)]
        return frames.read_frame(source, roles.covariates, names, sampled, own, options["decimal"])
    from .maps import read_map_frame

    assert isinstance(source, str | os.PathLike)
    record = field_sheets.map_record(table)
    if record and record.map_missing and options["frame_missing"] is None:
        own["missing"] = record.map_missing.split("; ")
    return read_map_frame(source, table, roles.covariates, names, labels, own)


def _notes_on_cover(table: Table) -> Notes:
    if not (record := field_sheets.map_record(table)) or not record.map_uncovered:
        return ()
    text = (
        f"The map has no data for {record.map_uncovered:.0%} of the boundary's area. The estimates "
        "are for the rest only."
    )
    return (Note(Kind.DATA, text),)


def _measured_name(table: Table, roles: Roles) -> str | None:
    """A sample's own table calls its values y, and keeps their name beside it."""
    name = shown(roles.measured[0])
    if roles.is_wide or re.fullmatch(r"V\d+", name):
        return None
    return (table.measured or name) if name == "y" else name


def _size_of(sizes: Any, name: str, position: int) -> int | None:
    """Return a group's size among those that were given, if it counts units."""
    if isinstance(sizes, Mapping | pd.Series):
        size = {str(group): size for group, size in sizes.items()}.get(name)
    else:
        size = next(iter(np.ravel(sizes)[position:]), None)
    return int(size) if isinstance(size, int | float | np.integer) and size % 1 == 0 else None


def _notes_on_frame(
    frame: Frame, table: Table, records: Records, roles: Roles, group: str
) -> Notes:
    assert roles.covariates is not None
    readings, named = records.readings, records.table
    if roles.sets:  # every unit of the sets has a row and a name, so all can be compared
        sets = set_numbers(table, roles)
        named = table.keep(np.isin(sets, sets[np.isin(table.rows, named.rows)]))
        each = [
            np.array([*map(cells.any_number, named[c])], float) for (c,) in roles.covariates.columns
        ]
        readings = np.transpose(each)[:, None] * roles.covariates.signs
    return frames.compare_with_frame(named, readings, frame, group, roles.covariates.labels)


def _read_groups(
    table: Table, roles: Roles, by: list[str], options: ReadOptions, purpose: Purpose
) -> dict[str, AnySample]:
    """Make a sample of each group of the columns ``by``, or one under "" if there are none."""
    notation, is_checked = notation_of(table, options), not options["as_is"]
    first = read_settings(table.keep(slice(1)) if by else table, roles.settings, options)
    noted = table.noting(note_on_columns(table, roles, first.get("scheme")))
    is_rss, role = first.get("design") == "rss", "plot" if purpose.is_trial else "group"
    records, first_rows = read_records(noted, roles, options, notation, is_rss, purpose.is_trial)
    if is_checked:
        ask_about_variables(records.table, roles, notation)
        if roles.groups and purpose.of_clusters is None and not groups.drawn_by(table):
            groups.ask_about_plots(records.table, roles, first.get("set_size", 1))
    labels = np.full(len(records.y), "", object)
    if by:
        labels = groups.group_labels(records.table, by, role, options["as_is"])
    members = groups.members_by_group(labels) if by else {"": np.empty(0, int)}

    frame, source = None, _frame_source(table, options, purpose)
    if source is not None:
        frame = _read_frame(source, records.table, roles, by, labels, options)
        if by and is_checked and purpose.of_clusters is None:
            frames.ask_about_unsampled(frame, members)
    arguments = given_options(options)
    if purpose.by:
        arguments |= {"by": purpose.by[0] if len(purpose.by) == 1 else [*purpose.by]}
        arguments |= {"separate": True} if purpose.separate else {}
        arguments |= {} if purpose.sizes is None else {"sizes": purpose.sizes}
    origin = Origin(
        name=_measured_name(table, roles),
        files=tuple(filter(None, (table.file, *(frame.files if frame else ()))))
        if table.file
        else (),
        arguments=None if purpose.of_clusters is not None else arguments,
        is_checked=is_checked,
        usual_decimal=notation.decimal or notation.usual_decimal,
        drops_incomplete=options["drop_incomplete"],
    )
    kept = [
        name
        for name in table.columns
        if name != table.row_names
        and (
            roles.of_column.get(name) in _KEPT_ROLES
            or name in roles.classes
            or (name in roles.groups and name not in by)
        )
    ]
    others = kept and OtherColumns.of(table, kept, roles, notation, records.table.rows, first_rows)

    def finished(sample: Sample) -> Sample:
        rows = np.asarray(sample._origin.rows)
        changes: dict[str, Any] = {"columns": partial(others.of_rows, rows) if others else None}
        if frame and frame.view:
            from .maps import with_measured_units

            changes["map"] = with_measured_units(frame.view, table.keep(np.isin(table.rows, rows)))
        return Sample._of(sample._units, sample._notes, replace(sample._origin, **changes))

    samples, shared_notes = {}, (frame.notes if frame else ()) + _notes_on_cover(table)
    for position, (name, rows) in enumerate(members.items()):
        with error_context(f"{role} {name!r}" if by else None):
            part = records.keep(rows) if by else records
            settings = read_settings(part.table, roles.settings, options) if by else first
            notes, population = shared_notes, None
            if is_checked and by and purpose.of_clusters is None:
                ask_about_codes(np.where(part.censoring == 0, part.y, np.nan), part.table.locate())
            if frame and roles.covariates:
                population, stated = frame.groups.get(name), settings.get("population_size")
                if is_checked and population is not None:
                    notes += _notes_on_frame(frame, table, part, roles, name)
                size = frames.check_frame(part, roles, population, stated, not is_checked)
                settings["population_size"] = size
            elif (given := _size_of(purpose.sizes, name, position)) and given >= len(part.y):
                settings.setdefault("population_size", given)
            part = replace(part, table=part.table.noting(*notes))
            sample = assemble_sample(part, roles, settings, population, replace(origin, group=name))
        samples[name] = with_each_changed(sample, finished) if others or frame else sample
    has_own_sizes = frame or "population_size" not in first or groups.drawn_by(table)
    if is_checked and purpose.of_clusters is None and not has_own_sizes:
        groups.ask_about_shared_size(samples)
    return samples


def _with_saved_notes(sample: Sample, saved: Notes, were_named: bool) -> Sample:
    """Give the notes that a sample was saved with, and then any that reading it again has added."""
    texts = {note.text for note in saved}
    added = [
        note
        for note in sample._notes
        if note.text not in texts and (were_named or note.kind is not Kind.COLUMNS)
    ]
    return Sample._of(sample._units, (*saved, *added), sample._origin)


def _read_separately(
    table: Table, options: ReadOptions, purpose: Purpose, cache: dict, name: str
) -> AnySample:
    if not cache:
        cache |= read_samples(table, options, replace(purpose, separate=True))
    return cache[name]


def roles_of(table: Table, options: ReadOptions, purpose: Purpose) -> Roles:
    source = _frame_source(table, options, purpose)
    # A map may be given only to show where the units lie.
    is_ranked_by = options["rank_by"] is not None or field_sheets.stated(table, "rank_by")
    has_frame = source is not None and bool(is_ranked_by or not map_format(source))
    return find_roles(table, options, purpose, has_frame)


def _evidence(
    table: Table, roles: Roles, options: ReadOptions, purpose: Purpose
) -> groups.Evidence:
    """Say whether the groups had their own sets, by the table or by the user's word."""
    size = read_settings(table.keep(slice(1)), roles.settings, options).get("set_size")
    evidence = groups.evidence_of_table(table, roles, size)
    if not purpose.separate and purpose.sizes is None:
        return evidence
    if evidence.are_separate is False and not options["as_is"]:
        who = f"the groups of {listed(roles.groups)}"
        together = Remedy("To estimate them as domains", separate=False, sizes=None)
        if purpose.is_trial:
            who, together = "the plots", Remedy("To use their plain means", separate=False)
        raise InputError(
            f"{who} were ranked together, since {evidence.reason}. So they are not samples of "
            "their own",
            remedies=[together, as_is("If they were ranked separately all the same")],
        )
    return groups.Evidence(True)


def evidence_of_groups(table: Table, options: ReadOptions, purpose: Purpose) -> groups.Evidence:
    """Say how the groups were ranked, for a caller that reads each by itself in either case."""
    return _evidence(table, roles_of(table, options, purpose), options, purpose)


def _read_table(table: Table, options: ReadOptions, purpose: Purpose) -> dict[str, AnySample]:
    strata = groups.drawn_by(table)
    if strata and not purpose.by and count_distinct(*map(table.texts, strata)) > 1:
        by = strata[0] if len(strata) == 1 else strata
        remedy = Remedy("To read each group", function="read_groups", by=by)
        raise InputError(f"this sheet was drawn by {listed(strata)}", remedies=[remedy])
    roles = roles_of(table, options, purpose)
    if not roles.groups or purpose.of_clusters is not None:
        return _read_groups(table, roles, roles.groups, options, purpose)
    evidence = _evidence(table, roles, options, purpose)
    if evidence.are_separate:
        return _read_groups(table, roles, roles.groups, options, purpose)
    parts = _read_groups(table, roles, strata, options, purpose)
    kept = replace(table, typed={name: copy().copy for name, copy in table.typed.items()})
    separately = partial(_read_separately, kept, options, purpose, {})
    return groups.as_domains(
        Stratified(parts) if strata else parts[""], table, roles, evidence, separately
    )


def read_samples(
    source: "TableSource | Table",
    options: ReadOptions,
    purpose: Purpose = Purpose(),  # noqa: B008
) -> dict[str, AnySample]:
    """Return a sample for each group, or one under the name "" if there are no groups."""
    with error_context(source), with_earlier_codes(options):
        table = open_sample(source, options, *purpose.by)
        if table.saved is None:
            return _read_table(table, options, purpose)
        samples = _read_table(table, options | {"as_is": True}, purpose)
    were_named = options["y"] is not None or options["ranks"] is not None or bool(purpose.by)
    restore = partial(_with_saved_notes, saved=table.saved.notes, were_named=were_named)
    return {name: with_each_changed(sample, restore) for name, sample in samples.items()}
