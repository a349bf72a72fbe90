"""A sample's other columns as variables, and its subgroups as domains.

Either is a `Sample` whose origin has a `Domain`, so that it is fitted with the weights of the
sample that was drawn.
"""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from .. import _checks as check
from .._arguments import closest_name
from .._arrays import Array
from .._data import cells
from .._data.measuring_units import unit_symbol
from .._data.missing_codes import ask_about_codes
from .._data.parsing import Notation, read_results
from .._data.units import Units
from .._designs.jps import JPS
from .._errors import InputError
from .._messages import Argument, Place, Remedy
from .._notes import Kind, Note, Notes
from .._origin import Domain, Origin
from .._types import Column, Condition
from .composite import AnySample, simple_samples
from .domain_checks import check_arrays, check_plots
from .limits import SEPARATOR, average_results, with_censoring
from .sample import Sample, require_sample

MOST_LEVELS = 500


class Levels(NamedTuple):
    """The classes of one column."""

    name: str
    values: list[object]
    codes: Array
    """Each unit's position in ``values``, or -1 if its cell is missing."""
    notes: Notes

    def position(self, level: object) -> int:
        """R and the command send every level as text, or a whole number as a float."""
        spellings, wanted = [*map(cells.spelled, self.values)], cells.spelled(level)
        for listed, key in ((spellings, wanted), ([*map(str.lower, spellings)], wanted.lower())):
            if listed.count(key) == 1:
                return listed.index(key)
        raise InputError(
            f"no unit has {self.name} = {wanted!r}; its levels are {check.listing(spellings)}"
        )

    def label(self, *positions: int) -> str:
        return f"{self.name} = {' or '.join(cells.spelled(self.values[k]) for k in positions)}"

    def has(self, positions: list[int]) -> Array:
        """Which units have one of some levels."""
        return np.isin(self.codes, positions, kind="sort")  # the quickest kind for a few levels

    def domain(self, sample: AnySample, positions: list[int], of: Column | None) -> Sample:
        """The units that have one of some levels."""
        members = self.has(positions)
        column = None if of is None else _column(sample, of, "of")
        notes = self.notes + check_arrays(sample, of)
        return _measured_by([column], sample, members, self.label(*positions), notes)[0]


def _unclassified(is_missing: Array, what: str) -> Notes:
    text = (
        f"{is_missing.sum()} unit(s) have no value for {what}, and count as outside the domain. "
        "If they belong to it, its estimate may be biased."
    )
    return (Note(Kind.DATA, text),) if is_missing.any() else ()


def _name_among(name: str, names: list[str]) -> str | None:
    """Exactly if possible, and else in any letter case."""
    alike = [other for other in names if cells.tidy(other) == cells.tidy(name)]
    return name if name in names else alike[0] if len(alike) == 1 else None


def _column(sample: AnySample, given: Column, argument: str) -> pd.Series | None:
    """The column that is named or given; or None if that is the sample's own measurements."""
    if not isinstance(given, str):
        if not check.is_several(given) or np.ndim(given) != 1:
            raise InputError(
                Argument(argument), " must name a column, or give a value for each unit"
            )
        if len(column := pd.Series(given).reset_index(drop=True)) != sample.n:
            raise InputError(
                Argument(argument),
                f" has {len(column)} values, but the sample has {sample.n} units",
            )
        return column.rename(column.name if isinstance(column.name, str) else None)
    if given == sample.name:
        return None
    columns, own = sample.columns, [*dict.fromkeys([sample.name or "y", "y"])]
    if (name := _name_among(given, [*columns])) is not None:
        return columns[name]
    if _name_among(given, own) is not None:
        return None
    parts = {} if isinstance(sample, Sample) else simple_samples(sample)
    if {(part._origin.arguments or {}).get("by") for part in parts.values()} == {given}:
        groups = [part._origin.group for part in parts.values()]
        return pd.Series(np.repeat(groups, [part.n for part in parts.values()]), name=given)
    meant = closest_name(given, known := [own[0], *columns])
    advice = f"Did you mean {meant!r}?" if meant else f"It has {check.listing(known)}."
    raise InputError(f"the sample has no column {given!r}. {advice}")


def levels_of(sample: AnySample, given: Column, argument: str = "by") -> Levels:
    """Categories keep their order, numbers are sorted, and words are in order of appearance."""
    require_sample(sample)
    column = _column(sample, given, argument)
    column = pd.Series(sample.y, name=sample.name) if column is None else column
    name = str(column.name or "group")
    if isinstance(column.dtype, pd.CategoricalDtype):
        codes, values = column.cat.codes.to_numpy(), column.cat.categories
    else:
        codes, values = pd.factorize(column, sort=column.dtype.kind in "biufM")
    spellings = [*map(cells.spelled, values)]
    if len({text.lower() for text in spellings}) < len(spellings):
        raise InputError(
            f"column {name!r} has levels that differ only in letter case or spaces: "
            f"{check.listing(values)}"
        )
    if not len(values):
        raise InputError(f"column {name!r} is empty")
    doubts = check_arrays(sample, given) + check_plots(sample, name, codes)
    return Levels(name, values.tolist(), codes, _unclassified(codes < 0, repr(name)) + doubts)


def _by_levels(sample: AnySample, wanted: Mapping[str, object]) -> tuple[Array, str, Notes]:
    members, labels, notes = np.ones(sample.n, bool), [], Notes()
    for name, given in wanted.items():
        levels = levels_of(sample, name, "domain")
        positions = [*map(levels.position, check.as_list(given))]
        members &= levels.has(positions)
        labels.append(levels.label(*positions))
        notes += levels.notes
    return members, " and ".join(labels), notes


def _by_truth_values(sample: AnySample, domain: Column) -> tuple[Array, str, Notes]:
    column = _column(sample, domain, "domain")
    column = pd.Series(sample.y, name=sample.name) if column is None else column
    is_missing = column.isna().to_numpy()
    if not (is_truth := column[~is_missing].isin([True, False, 0, 1])).all():
        remedies = [Remedy("For every level", "domains", by=...)]
        if isinstance(domain, str):
            level = cells.spelled(column[~is_missing][~is_truth].iloc[0])
            remedies = [
                Remedy("For one level", domain={domain: level}),
                Remedy("For every level", "domains", by=domain),
            ]
        raise InputError(
            Argument("domain"), " must be true or false for each unit", remedies=remedies
        )
    members = column.astype(object).where(~is_missing, False).to_numpy(bool)
    label = domain if isinstance(domain, str) else "the domain"
    return members, label, _unclassified(is_missing, "the condition")


def _rows_of(sample: AnySample, members: Array) -> pd.DataFrame:
    return sample.columns[members].reset_index(drop=True)


def _own_units(sample: AnySample, members: Array) -> Units:
    """The members' values. No estimate uses their own ranks, so those of parts are not merged."""
    if isinstance(sample, Sample):
        design = replace(sample._units.design, sampling="independent", population_size=None)
        return replace(sample._units.subset(members), design=design, frame=None)
    y = sample.y[None, members]
    return Units(JPS(1), y, np.zeros((*y.shape, 1), np.uint8))


def as_domain(sample: AnySample, members: Array, label: str, notes: Notes = ()) -> Sample:
    """Some of a sample's units. A domain of a domain is one of the sample that was drawn."""
    if not members.any():
        raise InputError(f"no unit is in {label if label == 'the domain' else repr(label)}")
    domain, origins = Domain(sample, members, label), [*simple_samples(sample).values()]
    if isinstance(sample, Sample) and (outer := sample._origin.domain):
        nested = outer.members.copy()
        nested[outer.members] = members
        domain = outer._replace(
            members=nested, label=" and ".join(filter(None, (outer.label, label)))
        )
        notes = sample._notes + notes
    positions = np.flatnonzero(members)
    rows = [part._origin.rows for part in origins if part._origin.rows is not None]
    origin = Origin(
        name=sample.name,
        rows=np.concatenate(rows)[positions] if len(rows) == len(origins) else None,
        columns=partial(_rows_of, sample, members),
        domain=domain,
        is_checked=origins[0]._origin.is_checked,
        usual_decimal=origins[0]._origin.usual_decimal,
        drops_incomplete=origins[0]._origin.drops_incomplete,
    )
    units = with_censoring(_own_units(sample, positions), sample._censoring[positions], Place)
    return Sample._of(units, notes, origin)


def everything(sample: AnySample) -> Sample:
    """All of a sample's units as a domain, which makes its default method the calibrated one."""
    return as_domain(sample, np.ones(sample.n, bool), "")


def _ask_about_column(
    columns: pd.DataFrame, name: object, values: Array, locate: cells.Locate
) -> None:
    """Ask what the reader asks of the measurements: about codes, and a column such as zinc_unit."""
    ask_about_codes(values, locate)
    pattern = rf"{re.escape(cells.tidy(str(name)))}[ _.-]+(units?|uom)"
    for heading, column in columns.items():
        if re.fullmatch(pattern, cells.tidy(heading)):
            kinds = {unit_symbol(text): text for text in map(str, column.dropna())}
            if len(kinds) > 1:
                raise InputError(
                    f"the rows have different measuring units: {check.listing(kinds.values())}. "
                    "Convert the values to one unit",
                    place=Place(column=heading),
                    remedies=[Remedy("If the rows are of one kind", as_is=True)],
                )


def _with_column(sample: Sample, column: pd.Series) -> Sample:
    name, rows = column.name, sample._origin.rows
    array, owners = cells.as_array(column, "of"), np.arange(len(column))
    if array.dtype == object:  # a unit with several rows may list their results
        lists = [cell.split(SEPARATOR) if isinstance(cell, str) else [cell] for cell in array]
        owners = np.repeat(owners, [*map(len, lists)])
        array = np.fromiter((cell for listed in lists for cell in listed), object)

    def locate_unit(i: int) -> Place:
        return Place(i + 1 if rows is None else int(rows[i]), name and str(name))

    def locate(i: int) -> Place:
        return locate_unit(int(owners[i]))

    try:
        values, censoring = read_results(array, locate)
        is_as_typed = len(owners) == sample.n and not censoring.any()
        if is_as_typed and sample._origin.usual_decimal == ",":  # this asks about 1.185
            read_results(array, locate, Notation(usual_decimal=","))
        if sample._origin.is_checked and name in (columns := sample.columns):
            _ask_about_column(columns, name, np.where(censoring == 0, values, np.nan), locate)
    except InputError as error:  # these are answered when the table is read
        remedies = [
            Remedy(r.when, "read_sample", **dict(r.options)) for r in error.message.remedies
        ]
        raise InputError(error.message.with_remedies(remedies)) from None
    if (is_missing := np.isnan(values) & (censoring <= 0)).any():
        raise InputError(
            "the value is missing. Fill it in if you can",
            place=locate(int(is_missing.argmax())),
            remedies=[Remedy("To leave out such units", "read_sample", drop_incomplete=True)],
        )
    if len(owners) > sample.n:
        values, censoring = average_results(values, censoring, owners, locate)
    units = with_censoring(sample._units.with_y(values[None]), censoring, locate_unit)
    return Sample._of(units, sample._notes, replace(sample._origin, name=name))


def _measured_by(
    columns: list[pd.Series | None], sample: AnySample, members: Array, label: str, notes: Notes
) -> list[Sample]:
    """Return one domain for each column, where None is the sample's own measurements.

    If the table's incomplete rows were to be dropped, a unit needs a value in every column.
    """
    is_dropping = all(part._origin.drops_incomplete for part in simple_samples(sample).values())
    for column in (column for column in columns if column is not None and is_dropping):
        if (is_gap := members & cells.missing(cells.as_array(column, "of"))).any():
            name = column.name or "the column"
            text = f"Left out {is_gap.sum()} unit(s) with no value of {name}."
            members, notes = members & ~is_gap, (*notes, Note(Kind.READING, text))
            label = " and ".join(filter(None, (label, f"{name} is known")))
    part = as_domain(sample, members, label, notes)
    return [part if column is None else _with_column(part, column[members]) for column in columns]


def measured_column(sample: Sample, name: str, argument: str) -> Array:
    """The numbers in a column, of which none may be missing or a limit."""
    if (column := _column(sample, name, argument)) is None:
        return sample.y
    if (is_missing := cells.missing(cells.as_array(column, argument))).any():
        unit = is_missing.argmax() + 1
        raise InputError(f"unit {unit} has no value of {name!r}. Fill it in, or delete that row")
    if (other := _with_column(sample, column))._units.censoring is not None:
        raise InputError(
            f"some values of {name!r} are limits, so it cannot be given as ", Argument(argument)
        )
    return other.y


def _members(sample: AnySample, domain: Condition | None) -> tuple[Array, str, Notes]:
    if domain is None:
        return np.ones(sample.n, bool), "", ()
    if isinstance(domain, Mapping):
        return _by_levels(sample, domain)
    return _by_truth_values(sample, domain)


def select(sample: AnySample, of: Column | None, domain: Condition | None) -> AnySample:
    """What ``of`` and ``domain`` ask for. Outside the domain, a value may be missing."""
    require_sample(sample)
    column = None if of is None else _column(sample, of, "of")
    if domain is None and column is None:
        return sample
    members, label, notes = _members(sample, domain)
    notes += check_arrays(sample, of, domain)
    return _measured_by([column], sample, members, label, notes)[0]


def select_ratio(
    sample: AnySample, numerator: Column, denominator: Column, domain: Condition | None
) -> list[Sample]:
    """Return the same units twice, with the values of a ratio's numerator and denominator."""
    require_sample(sample)
    columns = [_column(sample, numerator, "numerator"), _column(sample, denominator, "denominator")]
    members, label, notes = _members(sample, domain)
    notes += check_arrays(sample, numerator, denominator, domain)
    return _measured_by(columns, sample, members, label, notes)


def each_domain(sample: AnySample, levels: Levels, of: Column | None) -> dict[str, Sample]:
    """One for each level that some unit has, under the level's spelling."""
    occurring = np.unique(levels.codes[levels.codes >= 0]).tolist()
    if len(occurring) > MOST_LEVELS:
        raise InputError(
            f"column {levels.name!r} has {len(occurring):,} different values, and at most "
            f"{MOST_LEVELS} subgroups are estimated. If it holds measurements, cut it into classes"
        )
    return {cells.spelled(levels.values[k]): levels.domain(sample, [k], of) for k in occurring}


def domain_of(sample: AnySample) -> Domain | None:
    return sample._origin.domain if isinstance(sample, Sample) else None


def as_drawn(sample: AnySample) -> AnySample:
    """The sample that a domain is part of; any other sample is its own."""
    return domain.whole if (domain := domain_of(sample)) else sample


SEPARATE = Remedy("If each group was ranked in its own sets", "read_groups", separate=True)
TOGETHER = Remedy("If the sets mixed the groups", "domains")


def separate_remedies(sample: AnySample) -> list[Remedy]:
    """Return the way to make a group a sample of its own, if it may be one."""
    return [SEPARATE] if (domain := domain_of(sample)) and domain.separately else []
