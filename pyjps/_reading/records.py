"""From a table whose roles are known to a typed record for each measured unit."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from .. import _checks as check
from .._arrays import Array
from .._data import cells
from .._data.missing_codes import ask_about_codes
from .._data.parsing import (
    Notation,
    Results,
    are_codes,
    missing_value,
    read_results,
    require_measurements,
)
from .._errors import InputError
from .._messages import Remedy
from .._notes import Kind, Note
from .._samples.limits import average_results
from . import field_sheets, non_detects, rows
from .names import LABEL, key
from .non_detects import Marks
from .options import TableOptions
from .roles import Roles, measurable
from .table import Table, as_is, count_distinct, joint_codes, listed, shown

SET_OF_CYCLE = " set of the cycle"
"""A column that the wide layout's records gain. No column of a user's begins with a space."""


@dataclass(frozen=True, eq=False)
class Records:
    """Each unit's row, with its measurement and its covariates as numbers."""

    table: Table
    y: Array
    censoring: Array
    readings: Array
    """The covariates (n, units, K): of the unit alone, or of its set with that unit first."""

    def keep(self, which: Array) -> "Records":
        arrays = self.y[which], self.censoring[which], self.readings[which]
        return Records(self.table.keep(which), *arrays)

    def without(self, is_dropped: Array, why: str, *, were_units: bool = True) -> "Records":
        if not is_dropped.any():
            return self
        if is_dropped.all():
            raise InputError("no row is complete")
        table = self.table.without(is_dropped, why, were_units=were_units)
        return replace(self.keep(~is_dropped), table=table)


def read_numbers(table: Table, name: str, notation: Notation) -> Array:
    """Read a column that can have no limits, with NaN for a missing cell."""
    locate = table.locate(name)
    values = require_measurements(read_results(table[name], locate, notation), locate)
    if not notation.as_is:
        ask_about_codes(values, locate)
    return values


def require_values(table: Table, name: str, is_gap: Array) -> None:
    error = missing_value()
    table.refuse(is_gap, name, error.message)


def _read_measurements(table: Table, name: str, roles: Roles, notation: Notation) -> Results:
    marks = roles.marks.get(name, Marks())
    written = read_results(table[name], table.locate(name), notation)
    if not notation.as_is:  # some laboratories write a non-detect as minus its limit
        limits = non_detects.limits_of(table, marks.limit, notation)
        is_limit = (written.censoring != 0) | (written.values == -limits)
        ask_about_codes(np.where(is_limit, np.nan, written.values), table.locate(name))
    results = non_detects.with_marks(table, name, written, marks, notation)
    if not notation.as_is:
        non_detects.ask_about_hidden_non_detects(
            table, name, results, marks, notation, has_gaps=roles.sets is not None
        )
    return results


def _read_covariates(table: Table, roles: Roles, notation: Notation) -> Array:
    if roles.covariates is None:
        return np.empty((len(table), 1, 0))
    by_name = [
        [read_numbers(table, c, notation) for c in each] for each in roles.covariates.columns
    ]
    readings: Array = np.transpose(by_name) * roles.covariates.signs
    size, which = readings.shape[1], field_sheets.is_measured(table)
    # A sample's own table has the measured unit first, and marks its column measure as unused.
    if size > 1 and which.shape[1] == size and (measure := table.get("measure")):
        table.refuse(~np.any(which, axis=1), measure, "this is none of the set's units")
        order = (which.argmax(axis=1)[:, None] + np.arange(size)) % size
        readings = np.take_along_axis(readings, order[..., None], 1)
    return readings


def _with_ranks_cleaned(table: Table, roles: Roles, notation: Notation) -> Table:
    """Empty the ranks that are codes, and read probabilities, words and ties that became dates."""
    changed = {}
    for name in roles.rank_columns:
        column, locate = table[name], table.locate(name)
        if roles.of_column[name] == "rank probabilities":
            results = read_results(column, locate, notation, are_shares=True)
            changed[name] = require_measurements(results, locate)
            continue
        if notation.codes:
            changed[name] = column = np.where(are_codes(column, notation.codes), None, column)  # type: ignore[call-overload]
        if field_sheets.is_field_sheet(table):
            ties = [cells.tie_from_date(cell, 12) or cell for cell in column.tolist()]
            changed[name] = np.array(ties, object)
    return table.with_columns(changed) if changed else table


def _shared_cells(table: Table, name: str, units: Array, roles: Roles) -> Array:
    """Return each unit's rank or subgroup, which may be written on any of its rows."""
    filled = np.flatnonzero(~cells.missing(table[name]))
    meanings = [str(cells.rank_choices(text) or text.lower()) for text in table.texts(name)]
    first = np.unique(units, return_index=True)[1]
    first[units[filled[::-1]]] = filled[::-1]
    for i in (i for i in filled if meanings[i] != meanings[first[units[i]]]):
        k = first[units[i]]
        raise InputError(
            f"this has {table.texts(name)[i]}, but row {table.rows[k]} of the same unit has "
            f"{table.texts(name)[k]}. The rows of one unit must agree",
            place=table.locate(name)(int(i)),
            remedies=[
                Remedy("If they are two units, with the column that tells them apart", unit=...)
            ],
        )
    return table[name][first]


def _averaged(records: Records, roles: Roles, options: TableOptions) -> tuple[Records, pd.Series]:
    """Average the rows of each unit. Also map each row's number to that of its unit's first."""
    table, (y,) = records.table, roles.measured
    for name in roles.units:
        table.refuse(table.texts(name) == "", name, "the unit is missing. Fill it in on every row")
    naming = [*roles.units, *roles.groups, *([roles.sets] if roles.sets else [])]
    units = joint_codes(*map(table.texts, naming))
    shared = {name: _shared_cells(table, name, units, roles) for name in roles.rank_columns}
    for name in roles.classes:
        _shared_cells(table, name, units, roles)
    for name in () if options["as_is"] else roles.free(table):
        is_place = LABEL.fullmatch(key(name)) and key(name).startswith(_PLACES)
        if is_place and count_distinct(units, table[name]) > units.max() + 1:
            raise InputError(
                f"rows with different values of {shown(name)!r} would be averaged as one unit",
                remedies=[
                    Remedy(
                        "If the units are numbered afresh in each",
                        unit=[shown(name), *map(shown, roles.units)],
                    ),
                    as_is("If they are one unit"),
                ],
            )
    is_gap = np.isnan(records.y)
    is_gap &= (np.bincount(units, ~is_gap) > 0)[units]  # a unit with no result is dropped later
    if not options["drop_incomplete"]:
        require_values(table, y, is_gap)
    records = records.without(is_gap, f"Dropped {is_gap.sum()} incomplete row(s)", were_units=False)
    table, units = records.table, units[~is_gap]
    first, sizes = np.unique(units, return_index=True, return_counts=True)[1:]
    means, censoring = average_results(records.y, records.censoring, units, table.locate(y))
    flat = pd.DataFrame(records.readings.reshape(len(table), -1)).groupby(units).mean()
    readings = flat.to_numpy().reshape(len(first), *records.readings.shape[1:])
    span = f"{sizes.min()}" + (f" to {sizes.max()}" if sizes.max() > sizes.min() else "")
    text = (
        f"The {len(units):,} rows are {len(first):,} units, named by {listed(roles.units)}. Each "
        f"unit has {span} row(s), which were averaged."
    )
    result = Records(
        table.keep(first).with_columns(shared).noting(text), means, censoring, readings
    )
    return result.keep(np.argsort(first)), pd.Series(table.rows[first][units], table.rows)


_PLACES = ("plot", "block", "treatment", "site", "farm", "field", "region", "station", "transect")
"""One unit has a single value of each of these."""


def set_numbers(table: Table, roles: Roles) -> Array:
    """Number the sets from 0. They are named afresh in each group if their measured units are."""
    assert roles.sets is not None
    names = table.texts(roles.sets)
    table.refuse(names == "", roles.sets, "the unit's set is missing. Fill it in on every row")
    measured = names[~cells.missing(table[roles.measured[0]])]
    is_afresh = len(set(measured)) < len(measured)
    return joint_codes(names, *map(table.texts, roles.groups if is_afresh else ()))


def _measured_in_sets(records: Records, roles: Roles, options: TableOptions) -> Records:
    """From a row for each unit of each set, keep the measured ones, with their sets' covariates."""
    assert roles.covariates is not None
    is_gap = np.isnan(records.readings[:, 0])
    if not options["drop_incomplete"]:
        for (name,), gaps in zip(roles.covariates.columns, is_gap.T, strict=True):
            require_values(records.table, name, gaps)
    records = records.without(np.any(is_gap, axis=1), "Dropped the units with no covariate")
    if options["drop_incomplete"]:
        sets = set_numbers(records.table, roles)
        is_lost = (np.bincount(sets, ~np.isnan(records.y)) == 0)[sets]
        records = records.without(is_lost, "Dropped the sets with no measured unit")
    table, is_measured = records.table, ~np.isnan(records.y)
    sets = set_numbers(table, roles)
    counts, sizes = np.bincount(sets, is_measured)[sets], np.bincount(sets)
    table.refuse(
        (counts > 1) & is_measured,
        roles.measured[0],
        "this set has more than one measured unit. Leave the others empty",
        remedies=[Remedy("If a code stands for no value", missing=...)],
    )
    drop = Remedy("To leave such sets out", drop_incomplete=True)
    table.refuse(counts == 0, roles.sets, "this set has no measured unit", remedies=[drop])
    cause = "this set has one unit, so nothing was ranked. A table of sets lists all their units"
    table.refuse(sizes[sets] == 1, roles.sets, cause)
    order = np.lexsort((~is_measured, sets))
    place = np.arange(len(order)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    readings = np.full((len(sizes), check.set_size(sizes.max()), is_gap.shape[1]), np.nan)
    readings[sets[order], place] = records.readings[order, 0]
    return replace(records.keep(order[place == 0]), readings=readings)


def _ask_about_sets(records: Records, roles: Roles) -> None:
    """Ask if the rows without a measurement are the other units of the sets."""
    table, is_measured = records.table, ~np.isnan(records.y)
    if (name := table.get("set")) and name not in roles.of_column and is_measured.mean() <= 0.5:
        sets = joint_codes(table[name])
        if np.bincount(sets).min() > 1 and (np.bincount(sets, is_measured) <= 1).all():
            scores = measurable(table, [*roles.free(table), *roles.rank_columns])
            table.refuse(
                ~is_measured,
                roles.measured[0],
                "each set has one measurement, so the table seems to list all the sets' units",
                remedies=[
                    *(Remedy("If it does", sets=name, rank_by=shown(n)) for n in scores[:5]),
                    as_is("If it does not"),
                ],
            )


def _gaps(records: Records, roles: Roles, is_rss: bool) -> dict[str, Array]:
    """Say which units lack a value, for each column that they need. One ranker will do."""
    gaps = {roles.measured[0]: np.isnan(records.y)}
    unranked = [
        np.any([cells.missing(records.table[name]) for name in ranker], axis=0)
        for ranker in roles.rankers
    ]
    if unranked:
        is_first_needed = is_rss or (roles.rank_columns[1:] and len(roles.rankers[0]) > 1)
        gaps[roles.rankers[0][0]] = unranked[0] if is_first_needed else np.all(unranked, axis=0)
    for k, columns in enumerate(roles.covariates.columns if roles.covariates else ()):
        gaps[columns[0]] = np.isnan(records.readings[:, 0, k])
    return gaps


def _without_lost_plots(records: Records, roles: Roles) -> Records:
    plots = joint_codes(*map(records.table.texts, roles.groups))
    is_lost = (np.bincount(plots, ~np.isnan(records.y)) == 0)[plots]
    if not is_lost.any():
        return records
    names = check.listing(pd.unique(records.table.texts(roles.groups[0])[is_lost]), 10)
    kept = records.without(is_lost, f"Left out plot {names}, with no measurement")
    *notes, lost = kept.table.notes
    notes.append(Note(Kind.DATA, lost.text, lost.left_out))  # the trial is no longer as planned
    return replace(kept, table=replace(kept.table, notes=tuple(notes)))


def _from_cycles(table: Table, roles: Roles, notation: Notation, drop: bool) -> Records:
    """From the wide layout: each column's measurements in turn."""
    if roles.units or roles.covariates:
        raise InputError("the wide layout has a row for each cycle, so no covariates or subsamples")
    results = [_read_measurements(table, name, roles, notation) for name in roles.measured]
    y, censoring = np.transpose(results, (1, 0, 2))
    if not notation.as_is:
        rows.ask_about_totals(table, y.T, roles.measured)
        in_one = joint_codes(*y)
        rows.ask_about_repeats(table, roles.free(table), roles.groups, 0 * in_one, in_one)
    for name, values in zip(roles.measured, y, strict=True):
        if not drop:
            require_values(table, name, np.isnan(values))
    columns, positions = np.indices(y.shape).reshape(2, -1)
    long = table.keep(positions).with_columns({SET_OF_CYCLE: columns})
    return Records(long, y.ravel(), censoring.ravel(), np.empty((y.size, 1, 0)))


def read_records(
    table: Table,
    roles: Roles,
    options: TableOptions,
    notation: Notation,
    is_rss: bool,
    is_trial: bool,
) -> tuple[Records, pd.Series | None]:
    """Return the records; and if rows were averaged, the first row of each row's unit."""
    is_checked, drop = not notation.as_is, options["drop_incomplete"]
    free = roles.free(table)
    if is_checked:
        readings = [name for name, role in roles.of_column.items() if role == "covariate"]
        rows.ask_about_marks(table, [*roles.measured, *roles.variables, *readings])
        rows.ask_about_captions(table)
    if roles.is_wide:
        records = _from_cycles(table, roles, notation, drop)
    else:
        table = _with_ranks_cleaned(table, roles, notation)
        results = _read_measurements(table, roles.measured[0], roles, notation)
        if field_sheets.is_field_sheet(table) and np.isnan(results.values).all():
            elsewhere = [Remedy("If the measurements are in another column", y=...)]
            place = table.locate(roles.measured[0])(0)
            raise InputError("the sheet is not filled in", place=place, remedies=elsewhere)
        records = Records(table, *results, _read_covariates(table, roles, notation))
    # What pyjps wrote from a sample has a row for each unit, whatever its other columns suggest.
    is_checked = is_checked and not field_sheets.is_own_table(table)
    if is_checked:
        is_measured = ~np.isnan(records.y)
        measured = records.table if is_measured.all() else records.table.keep(is_measured)
        rows.ask_about_kinds(measured, free, roles.measured + roles.variables, roles.groups)
    first_rows = None
    if roles.units:
        records, first_rows = _averaged(records, roles, options)
    if roles.sets:
        records = _measured_in_sets(records, roles, options)
    if is_trial:
        records = _without_lost_plots(records, roles)
    gaps = _gaps(records, roles, is_rss)
    if (is_incomplete := np.any([*gaps.values()], axis=0)).any():
        if is_checked and not roles.is_wide:
            _ask_about_sets(records, roles)
            if drop:
                rows.ask_about_lost_subgroup(records.table, free, is_incomplete)
            else:
                rows.ask_about_totals(records.table, records.y[:, None], roles.measured)
        for name, is_gap in gaps.items() if not drop else ():
            require_values(records.table, name, is_gap)
        what = "empty cell(s)" if roles.is_wide else "incomplete row(s)"
        records = records.without(is_incomplete, f"Dropped {is_incomplete.sum()} {what}")
    if is_checked and not roles.is_wide and not roles.sets:
        _ask_about_units(records, roles, free, is_trial)
    return records, first_rows


def _ask_about_units(records: Records, roles: Roles, free: list[str], is_trial: bool) -> None:
    table = records.table
    rows.ask_about_totals(table, records.y[:, None], [*roles.measured, *roles.rank_columns])
    if field_sheets.is_field_sheet(table):  # its sets may share units, but not their numbers
        free = [name for name in free if key(name) == "set"]
    ranks = np.zeros(len(table), int)
    if roles.rankers:
        ranks = joint_codes(*(table[name] for name in roles.rank_columns))
    rows.ask_about_repeats(table, free, roles.groups, ranks, records.y)
    if (
        roles.groups
        and not is_trial
        and not any(rows.TRAIT.fullmatch(key(n)) for n in roles.groups)
    ):
        rows.ask_about_pairing(table, free, roles.groups, ranks)
