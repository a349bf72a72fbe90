"""The frame, which lists the covariates of every unit of the population."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import permutations

import numpy as np
import pandas as pd

from .. import _checks as check
from .._arrays import Array
from .._data import cells
from .._data.frame import PopulationCovariates
from .._errors import InputError
from .._messages import Argument, Message, Remedy
from .._notes import Kind, Note, Notes
from .._options import defaults
from .._origin import File, MapView, error_context
from .._types import TableSource
from . import field_sheets, rows
from .groups import group_labels
from .names import UNIT, has_decimals, key
from .options import ListOptions, ReadOptions
from .records import Records, read_numbers
from .roles import Covariates, Roles
from .sources import notation_of, open_table
from .table import Table, as_is, shown
from .unit_lists import complete_rows, joined_names, positions_of_names

_OWN_OPTIONS = ("sheet", "header_row", "decimal", "encoding", "missing")
"""The frame has its own option for each of these, such as ``frame_sheet``."""
AGREES = Note(Kind.FRAME_AGREES, "The sample's readings agree with the frame's, unit by unit.")
_IS_THE_POPULATION = as_is("If the frame is the sample's population, on the same scale")


@dataclass(frozen=True, eq=False)
class Frame:
    groups: dict[str, PopulationCovariates]
    """Each group's covariates, negated where they run backwards."""
    notes: Notes = ()
    files: tuple[File | None, ...] = ()
    table: Table | None = None
    """If the frame is a table: its rows, their covariates (N, K), and their groups."""
    readings: Array | None = None
    labels: Array | None = None
    view: MapView | None = None


def options_of_frame(options: ReadOptions) -> ListOptions:
    """The frame shares the sample's options, except those of which it has its own."""
    given: Mapping[str, object] = options
    own = {name: given[name] for name in defaults(ListOptions)}
    own |= {name: given[f"frame_{name}"] for name in _OWN_OPTIONS}
    if own["missing"] is None:
        own["missing"] = options["missing"]
    return own  # type: ignore[return-value]


@contextmanager
def about_frame(source: object) -> Iterator[None]:
    """Make a refusal say that it concerns the frame, and advise the frame's own options."""
    try:
        with error_context("the frame"), error_context(source):
            yield
    except InputError as error:
        names = {name: f"frame_{name}" for name in _OWN_OPTIONS}
        raise InputError(error.message.renamed(names)) from None


def as_sampled(names: Iterable[str], sampled: Sequence[str]) -> list[str]:
    """Spell the frame's groups as the sample does. A spreadsheet may have turned 01 into 1."""
    names = list(names)
    by_number = {cells.to_number(name): name for name in sampled if name not in names}
    by_number.pop(None, None)
    return [by_number.get(cells.to_number(name), name) for name in names]


def read_frame(
    source: "TableSource | Table",
    covariates: Covariates,
    by: Sequence[str],
    sampled: Sequence[str],
    options: ListOptions,
    decimal: str | None,
) -> Frame:
    """``sampled`` names the sample's groups, and ``decimal`` is the mark that it was given."""
    with about_frame(source):
        table = open_table(source, options, covariates.names, "list")
        notation = notation_of(table, options)
        columns = [field_sheets.find_listed(table, name) for name in covariates.names]
        if decimal and not notation.decimal:
            notation = notation._replace(usual_decimal=decimal)
        numbers = {name: read_numbers(table, name, notation) for name in columns}
        table, readings = complete_rows(table, numbers, options)
        ids = [name for name in table.columns if UNIT.fullmatch(key(name))]
        if not options["as_is"] and ids and not pd.Index(table[ids[0]]).is_unique:
            is_again = pd.DataFrame(table.columns).duplicated().to_numpy()
            cause = "this row repeats an earlier one. Delete it"
            table.refuse(is_again, ids[0], cause, remedies=[as_is("If it is a unit of its own")])
        signed, labels = readings * covariates.signs, None
        groups = {"": PopulationCovariates(signed)}
        if by:
            labels = group_labels(
                table, [field_sheets.find_listed(table, n) for n in by], "group", True
            )
            codes, names = pd.factorize(labels, sort=True)
            labels = (names := np.array(as_sampled(names, sampled), object))[codes]
            groups = {
                name: PopulationCovariates(signed[codes == k]) for k, name in enumerate(names)
            }
    notes = [Note(n.kind, Message("In the frame: ", n.text)) for n in table.notes if n.left_out]
    return Frame(groups, tuple(notes), (table.file,), table, signed, labels)


def _sampled_units(table: Table, readings: Array, frame: Table) -> Iterator[tuple[Array, Array]]:
    """Yield each way to match some names of the sample's units, (n, units), to the frame's."""
    labels = [name for name in frame.columns if not has_decimals(frame, name)]
    units = field_sheets.numbered_columns(table, "unit")
    if len(units) != readings.shape[1] or not (which := field_sheets.is_measured(table)).size:
        for name in labels:
            if (own := table.lookup(name)) and UNIT.fullmatch(key(name)):
                yield table.texts(own)[:, None], frame[name]
        return
    order = (which.argmax(axis=1)[:, None] + np.arange(len(units))) % len(units)
    names = np.take_along_axis(np.transpose([*map(table.texts, units)]), order, 1)
    yield from ((names, frame[name]) for name in labels)
    yield names, frame.rows  # a list without names, drawn from a file or from a data frame
    yield names, frame.rows - frame.rows[0] + 1
    parts = [name for name in labels if re.search(rf"\b{re.escape(name)} ", names[0, 0])]
    for columns in permutations(parts[:4], len(parts[:4])) if len(parts) > 1 else ():
        yield names, joined_names(frame, columns)


def differ_beyond_rounding(ours: Array, theirs: Array) -> Array:
    """Either table may have fewer decimals, and an image has single precision."""
    places = min(rows.decimal_places(values[~np.isnan(values)]) for values in (ours, theirs))
    return np.abs(ours - theirs) > 0.5001 * 10.0**-places + 2e-7 * np.abs(ours)


def _first_difference(
    names: Array, readings: Array, listed: Array, listed_readings: Array, labels: Sequence[str]
) -> tuple[int, str] | bool:
    """Return the first row whose units differ from the frame's, and how.

    If none does, return True. If these are not the frame's names at all, return False.
    """
    positions = positions_of_names(names.ravel(), listed).reshape(names.shape)
    if (positions >= 0).mean() < 0.5:
        return False
    if (positions < 0).any():
        i, h = np.argwhere(positions < 0)[0]
        return i, f"unit {names[i, h]!r} is not in the frame"
    ours, theirs = readings[:, : names.shape[1]], listed_readings[positions]
    for k, label in enumerate(labels):
        own, other = ours[..., k], theirs[..., k]
        if (differs := differ_beyond_rounding(own, other)).any():
            i, h = np.argwhere(differs)[0]
            return i, (
                f"unit {names[i, h]!r} has {label} {own[i, h]:.6g} here, but {other[i, h]:.6g} in "
                f"the frame, and {differs.sum()} reading(s) differ by more than rounding"
            )
    return True


def compare_with_frame(
    table: Table, readings: Array, frame: Frame, group: str, labels: Sequence[str]
) -> Notes:
    """Match the units by their names, and ask if their readings differ from the frame's."""
    if frame.table is None or frame.readings is None:
        return ()
    listed, listed_readings = frame.table, frame.readings
    if frame.labels is not None:
        is_own = frame.labels == group
        listed, listed_readings = listed.keep(is_own), listed_readings[is_own]
    differences = []
    for names, listed_names in _sampled_units(table, readings, listed):
        outcome = _first_difference(names, readings, listed_names, listed_readings, labels)
        if outcome is True:
            return (AGREES,)
        if outcome:
            differences.append(outcome)
    if differences:
        i, cause = differences[0]
        raise InputError(
            f"{cause}. A frame from another survey or calibration biases the estimate",
            place=table.locate()(i),
            remedies=[Remedy("To do without it", frame=None), _IS_THE_POPULATION],
        )
    return ()


def check_frame(
    records: Records, roles: Roles, frame: PopulationCovariates | None, size: object, is_as_is: bool
) -> int:
    """Refuse a frame that cannot be a group's population, and return its size."""
    assert roles.covariates is not None
    if frame is None:
        raise InputError("the frame has no unit of this group")
    if size is not None and size != len(frame):
        given = Argument("population_size")
        raise InputError(f"the frame has {len(frame)} units, but ", given, f" is {size:.10g}")
    seen = records.readings[~np.isnan(records.readings).any(axis=2)]
    if (distinct := len(np.unique(seen, axis=0))) > len(frame):
        raise InputError(f"the frame has {len(frame)} units, but the sample has seen {distinct}")
    for k, name in enumerate(() if is_as_is else roles.covariates.names):
        low, high = map(float, frame.ordered[k][[0, -1]])
        slack = 0.01 * (high - low) + 0.5 * 10.0 ** -rows.decimal_places(seen[:, k])
        own = records.readings[..., k]
        records.table.refuse(
            np.any((own < low - slack) | (own > high + slack), axis=1),
            None,
            f"a value of {shown(name)!r} lies outside the range of the frame's",
            remedies=[Remedy("To do without the frame", frame=None), _IS_THE_POPULATION],
        )
    return len(frame)


def ask_about_unsampled(frame: Frame, sampled: Iterable[str]) -> None:
    if others := [name for name in frame.groups if name not in sampled]:
        raise InputError(
            f"the frame's group {check.listing(others, 10)} has no sample, so an overall estimate "
            f"would leave out {sum(len(frame.groups[name]) for name in others):,} units",
            remedies=[as_is("If the sampled groups are the population")],
        )
