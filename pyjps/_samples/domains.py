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
from .._data.missing_codes import missing_codes
from .._data.units import Units
from .._designs.jps import JPS
from .._errors import InputError
from .._messages import Argument, Remedy
from .._notes import Kind, Note, Notes
from .._origin import Domain, Origin
from .._types import Column, Condition
from .composite import AnySample, simple_samples
from .domain_checks import check_arrays, check_plots
from .limits import SEPARATOR, average_results, split_limits, with_censoring
from .sample import Sample, require_sample

MOST_LEVELS = 500


class Levels(NamedTuple):
    """The classes of one column."""

    name: str
    values: list[object]
    codes: Array
    """Each unit's position in ``values``, or -1 if its cell is missing."""
    doubts: Notes = ()

    @property
    def notes(self) -> Notes:
        return _unclassified(self.codes < 0, repr(self.name)) + self.doubts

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

    def domain(self, sample: AnySample, positions: list[int], of: Column | None) -> Sample:
        """The units that have one of some levels."""
        members = np.isin(self.codes, positions)
        column = None if of is None else _column(sample, of, "of")
        notes = self.notes + check_arrays(sample, of)
        part = as_domain(sample, members, self.label(*positions), notes)
        return part if column is None else _with_column(part, column[members])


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
    return Levels(name, values.tolist(), codes, doubts)


def _by_levels(sample: AnySample, wanted: Mapping[str, object]) -> tuple[Array, str, Notes]:
    members, labels, notes = np.ones(sample.n, bool), [], Notes()
    for name, given in wanted.items():
        levels = levels_of(sample, name, "domain")
        positions = [*map(levels.position, check.as_list(given))]
        members &= np.isin(levels.codes, positions)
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
        domain = Domain(outer.whole, nested, " and ".join(filter(None, (outer.label, label))))
        notes = sample._notes + notes
    rows = [part._origin.rows for part in origins if part._origin.rows is not None]
    origin = Origin(
        name=sample.name,
        rows=np.concatenate(rows)[members] if len(rows) == len(origins) else None,
        columns=partial(_rows_of, sample, members),
        domain=domain,
    )
    units = with_censoring(_own_units(sample, members), sample._censoring[members], str)
    return Sample._of(units, notes, origin)


def everything(sample: AnySample) -> Sample:
    """All of a sample's units as a domain, which makes its default method the calibrated one."""
    return as_domain(sample, np.ones(sample.n, bool), "")


def _mixed_units(sample: Sample, name: object) -> Notes:
    """Warn if a column such as "zinc units" shows that the values of zinc have several units."""
    pattern = rf"{re.escape(cells.tidy(str(name)))}[ _.-]+(units?|uom)"
    for heading, column in sample.columns.items() if name else ():
        if re.fullmatch(pattern, cells.tidy(heading)):
            kinds = sorted({unit_symbol(text): text for text in map(str, column.dropna())}.values())
            text = (
                f"Column {heading!r} has {check.listing(kinds)}, but the values of {name!r} were "
                "pooled. Convert them to one unit."
            )
            return (Note(Kind.DATA, text),) if kinds[1:] else ()
    return ()


def _refuse_ambiguous_commas(array: Array, place: cells.Place) -> None:
    """Refuse text such as 1,234, unless another cell shows that commas mark thousands."""
    texts = [str(cell).strip() for cell in array] if array.dtype == object else []
    if not any("." in text or text.count(",") > 1 for text in texts):
        for i in (i for i, text in enumerate(texts) if re.fullmatch(r"[-+]?\d+,\d{3}", text)):
            raise InputError(
                f"{place(i)} ({texts[i]!r}) is ambiguous: ',' could mark decimals or thousands",
                remedies=[
                    Remedy("If it marks decimals", "read_sample", decimal=","),
                    Remedy("If it marks thousands", "read_sample", decimal="."),
                ],
            )


def _with_column(sample: Sample, column: pd.Series) -> Sample:
    name, rows = column.name, sample._origin.rows

    def place(i: int) -> str:
        where = f"unit {i + 1}" if rows is None else f"row {rows[i]}"
        return f"{where}, column {name!r}" if name else f"{where} of the values"

    array = cells.as_array(column, "of")
    if (is_missing := cells.missing(array)).any():
        raise InputError(
            f"{place(int(is_missing.argmax()))}: the value is missing. Fill it in if you can",
            remedies=[Remedy("To analyse only the units that have a value", domain=...)],
        )
    owners = np.arange(len(array))
    if array.dtype == object:
        lists = [cell.split(SEPARATOR) if isinstance(cell, str) else [cell] for cell in array]
        owners = np.repeat(owners, [*map(len, lists)])
        array = np.array([cell for listed in lists for cell in listed], object)

    def place_of_result(i: int) -> str:
        return place(owners[i])

    array, censoring = split_limits(array)
    if array.dtype == object and all(cells.yes_no_value(cell) is not None for cell in set(array)):
        array = np.array([*map(cells.yes_no_value, array)])
    _refuse_ambiguous_commas(array, place_of_result)
    numbers = cells.read_numbers(array, place_of_result)
    notes = sample._notes + missing_codes(numbers, place_of_result) + _mixed_units(sample, name)
    if len(owners) > sample.n:
        numbers, censoring = average_results(numbers, censoring, owners, place_of_result)
    units = with_censoring(sample._units.with_y(numbers[None]), censoring, place)
    return Sample._of(units, notes, replace(sample._origin, name=name))


def measured_column(sample: Sample, name: str, argument: str) -> Array:
    """The numbers in a column, of which none may be missing or a limit."""
    if (column := _column(sample, name, argument)) is None:
        return sample.y
    for i in np.flatnonzero(cells.missing(cells.as_array(column, argument)))[:1]:
        raise InputError(f"unit {i + 1} has no value of {name!r}. Fill it in, or delete that row")
    if (other := _with_column(sample, column))._units.censoring is not None:
        raise InputError(
            f"some values of {name!r} are limits, so it cannot be given as ", Argument(argument)
        )
    return other.y


def select(
    sample: AnySample, of: Column | None, domain: Condition | None, argument: str = "of"
) -> AnySample:
    """What ``of`` and ``domain`` ask for. Outside the domain, a value may be missing."""
    require_sample(sample)
    column = None if of is None else _column(sample, of, argument)
    if domain is None and column is None:
        return sample
    if domain is None:
        members, label, notes = np.ones(sample.n, bool), "", Notes()
    elif isinstance(domain, Mapping):
        members, label, notes = _by_levels(sample, domain)
    else:
        members, label, notes = _by_truth_values(sample, domain)
    part = as_domain(sample, members, label, notes + check_arrays(sample, of, domain))
    return part if column is None else _with_column(part, column[members])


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
