"""Which values are limits: by their cells, by a column of qualifiers, or by a detection limit."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from .. import _checks as check
from .._arrays import Array
from .._data import cells
from .._data.censoring import ABOVE, BELOW
from .._data.parsing import Notation, Results, read_results
from .._errors import InputError
from .._messages import Argument, Place, Remedy
from .._samples.limits import LIMIT_COLUMNS
from .field_sheets import is_own_table
from .names import about, key
from .options import ReadOptions
from .table import HEAD, Table, as_is, shown

_BELOW = re.compile(
    r"<=?|≤|lt|([a-z*]{1,2}[ ,;/]+)*[bhj*]?u[bhj*+-]{0,2}([ ,;/]+[a-z*+-]{1,2})*"
    r"|(not|non)[ -]?detect.*|.*\bbelow .*(limit|lo[dq]|m?dl)"
)
"""A U may stand among a laboratory's other codes, as in UJ or U,H."""
_ABOVE = re.compile(r">=?|≥|gt|.*\babove .*limit")
_MEASURED = re.compile(r"=|[bdehj]{1,3}[-+*]?|detect(ed)?|ok|none")
_QUALIFIER = re.compile(
    r"(.* )?(q|qual|qualifiers?|flags?|rmk|sign|remark code)|.*detection ?condition.*"
)
_TRUE_IS_BELOW = re.compile(r"(.* )?(below ?(limit|lo[dq]|m?dl)|(non|not|un) ?detect.*|nd|bdl)")
_TRUE_IS_DETECTED = re.compile(r"(.* )?(is ?)?detect(ed|ion)?( flag)?|d .*")
_CENSORED = re.compile(r"(.* )?cen(s|sor|sored)?|.+cen")
LIMIT = re.compile(r"(.* )?(m?dl|lo[dq]|m?rl|pql|(detection|reporting|quantification) ?limit)")


class Marks(NamedTuple):
    """What says which of a column's values are limits, besides its own cells."""

    qualifiers: tuple[str, ...] = ()
    limit: float | str | None = None
    """The detection limit, or the column that holds it."""


def _side(cell: object) -> float | None:
    """Return what a qualifier says of its value, or None if it is no known code."""
    text = cells.tidy(str(cell)).removeprefix("'")
    if cells.is_missing(cell) or _MEASURED.fullmatch(text):
        return 0.0
    if _BELOW.fullmatch(text) or _ABOVE.fullmatch(text):
        return BELOW if _BELOW.fullmatch(text) else ABOVE
    return result.side if (result := cells.censored(cell)) else None


def _truth(cell: object) -> float | None:
    """A sample's own table has a fraction for an average with a non-detect in it."""
    answer = 1.0 if cell in ("x", "X") else cells.yes_no_value(cell)
    value = cells.any_number(cell) if answer is None else answer
    return value if value is not None and 0 <= value <= 1 else None


def _holds_truth_values(table: Table, name: str) -> bool:
    return bool(head := table.head(name)) and all(_truth(cell) is not None for cell in head)


def _read_qualifier(table: Table, name: str, is_as_is: bool) -> Array:
    """Truth values mark non-detects, unless the column's name says that they mark detects."""
    positions, distinct = pd.factorize(table[name], use_na_sentinel=False)
    sides = [*map(_side, distinct)]
    if _holds_truth_values(table, name):
        is_flipped = _TRUE_IS_DETECTED.fullmatch(key(name)) and not _TRUE_IS_BELOW.fullmatch(
            key(name)
        )
        side = ABOVE if name == "above_limit" else BELOW
        for k, truth in enumerate(map(_truth, distinct)):
            if truth is not None:
                sides[k] = side * (1 - truth if is_flipped else truth)
    if None in sides and not is_as_is:
        k = sides.index(None)
        table.refuse(
            positions == k,
            name,
            f"the qualifier {cells.spelled(distinct[k])!r} is not known. Write U for a "
            "non-detect, or delete the row if it was rejected",
            remedies=[as_is("If such rows are ordinary measurements")],
        )
    return np.array([side or 0.0 for side in sides])[positions]


def _kind_of_qualifier(table: Table, name: str) -> str | None:
    """Return "reserved" if a column's name shows it to mark limits, or "possible" if it may."""
    words = key(name)
    is_below = _TRUE_IS_BELOW.fullmatch(words) or (
        words[:1] == "<" and LIMIT.match(words[1:].strip())
    )
    if is_below and _holds_truth_values(table, name):
        return "reserved"
    is_flag = _TRUE_IS_DETECTED.fullmatch(words) or _CENSORED.fullmatch(words) or "detect" in words
    if is_flag and _holds_truth_values(table, name):
        return "possible"  # they may also be sightings, or survival times
    if table[name].dtype != object or LIMIT.fullmatch(words):
        return None
    distinct = pd.unique(table[name][: 40 * HEAD])
    if len(distinct) > HEAD or any(cells.any_number(cell) is not None for cell in distinct if cell):
        return None
    sides = [*map(_side, distinct)]
    if _QUALIFIER.fullmatch(words):
        is_laboratory = any(sides) or (None in sides and re.search("qual|detection", words))
        return "reserved" if is_laboratory else None
    # U is also an unknown sex, and ND a state; but those columns have a class in every row.
    is_sparse = any(map(cells.is_missing, distinct))
    is_coded = None not in sides and not all(sides)
    return "possible" if any(sides) and (is_sparse or is_coded) else None


def _given_limit(table: Table, given: object) -> float | str | None:
    """The command gives a number as text."""
    number = cells.any_number(given) if isinstance(given, str) else given
    if number is None:
        return None if given is None else table.find(str(given))
    return check.positive(number, "detection_limit")


def given_columns(table: Table, options: ReadOptions) -> dict[str, str]:
    """Return the roles of the columns that are named as, or for, qualifiers and limits."""
    qualifier, limit = options["qualifier"], _given_limit(table, options["detection_limit"])
    if not isinstance(qualifier, str) and qualifier not in (None, False):
        raise InputError(Argument("qualifier"), f" must name a column; got {qualifier!r}")
    roles = {name: "qualifier" for name in LIMIT_COLUMNS if name in table.columns}
    if qualifier:
        roles[table.find(qualifier)] = "qualifier"
    return roles | ({limit: "detection limit"} if isinstance(limit, str) else {})


def is_about_limits(table: Table, name: str) -> bool:
    return bool(LIMIT.fullmatch(key(name)) or _kind_of_qualifier(table, name))


def _owner_beside(table: Table, name: str, analysed: Sequence[str]) -> str | None:
    """Return the analysed column that a qualifier marks, if no other column of numbers could be."""
    names = [*table.columns]
    numeric = [
        other
        for other in names
        if other in analysed
        or (
            (not is_about_limits(table, other) and not cells.tidy(other).startswith("rank"))
            and any(cells.is_result(cell) and "." in str(cell) for cell in table.head(other))
        )
    ]
    beside = [other for other in numeric if abs(names.index(other) - names.index(name)) == 1]
    owners = beside or numeric
    return owners[0] if len(owners) == 1 and owners[0] in analysed else None


def _of_same_analyte(table: Table, name: str) -> str | None:
    """Return the column of results that begins as a qualifier's does, as "Zn Result" and "Zn Q"."""
    stem = key(name).rpartition(" ")[0] + " "
    alike = [n for n in table.columns if key(n).startswith(stem) and not is_about_limits(table, n)]
    results = [other for other in alike if any(map(cells.is_result, table.head(other)))]
    return results[0] if len(results) == 1 else None


def find_marks(
    table: Table, analysed: Sequence[str], free: Collection[str], options: ReadOptions
) -> dict[str, Marks]:
    """Give each qualifier and limit to its column. ``analysed`` begins with the measurements.

    One that is named after a column, as lead_q or lead_dl is, belongs to that column alone.
    """
    stated, limit = options["qualifier"], _given_limit(table, options["detection_limit"])
    y, names = analysed[0], [*table.columns]
    # In a sample's own table these follow its column y, which they describe whatever is analysed.
    own = names[names.index("y") :] if is_own_table(table) and "y" in names else []
    owners = {name: "y" if name in own else y for name in LIMIT_COLUMNS if name in table.columns}
    if stated:
        name = table.find(stated)
        owners[name] = about(table, name) or _owner_beside(table, name, analysed[1:]) or y
    for name in () if stated is False else free:
        if not (kind := _kind_of_qualifier(table, name)):
            continue
        named_after = about(table, name) or _of_same_analyte(table, name)
        if named_after and (stated or kind == "reserved"):
            owners[name] = named_after
        elif stated or (named_after and named_after not in analysed):
            continue
        elif kind == "reserved" and (owner := _owner_beside(table, name, analysed)):
            owners[name] = owner
        elif not options["as_is"] and "below_limit" not in owners:
            raise InputError(
                f"this may mark the values of {shown(named_after or y)!r} that are below a "
                "detection limit. If it marks another column's, name it after that, as in lead_q",
                place=Place(column=shown(name)),
                remedies=[
                    Remedy("If it does mark them", qualifier=shown(name)),
                    Remedy("If it marks no limits", qualifier=False),
                ],
            )
    limits: dict[str, float | str] = {}
    if isinstance(limit, str):
        limits = {about(table, name) or y: name for name in free if LIMIT.fullmatch(key(name))}
        limits = {owner: name for owner, name in limits.items() if about(table, str(name))}
        limits[about(table, limit) or y] = limit
    is_shared = limit is not None and not (isinstance(limit, str) and about(table, limit))
    return {
        name: Marks(
            tuple(qualifier for qualifier, owner in owners.items() if owner == name),
            limits.get(name, limit if is_shared else None),
        )
        for name in (table.columns if is_shared else {*owners.values(), *limits})
    }


def limits_of(table: Table, limit: float | str | None, notation: Notation) -> Array:
    if isinstance(limit, str):
        return read_results(table[limit], table.locate(limit), notation).values
    return np.full(len(table), np.nan if limit is None else limit)


def with_marks(
    table: Table, name: str, results: Results, marks: Marks, notation: Notation
) -> Results:
    """Put each non-detect at its limit. A value at or below a given limit is a non-detect."""
    values, sides = results
    if marks == Marks() and not (sides != 0)[np.isnan(values) | (values <= 0)].any():
        return results
    for qualifier in marks.qualifiers:
        sides = np.where(sides != 0, sides, _read_qualifier(table, qualifier, notation.as_is))
    limits = limits_of(table, marks.limit, notation)
    is_low = (values <= limits) & (results.censoring == 0) & (sides >= 0)
    values = np.where(is_low | ((sides > 0) & ~(values > 0)), limits, values)
    sides = np.where(is_low & (sides == 0), BELOW, sides)
    cause = "this value is past an upper limit, which is not given. Write it as in >300"
    table.refuse((sides < 0) & np.isnan(values), name, cause)
    columns = [other for other in table.columns if LIMIT.fullmatch(key(other))]
    own = [other for other in columns if about(table, other) == name] or columns
    when = "To give the limit, or the column that holds it"
    table.refuse(
        (sides > 0) & np.isnan(values),
        name,
        "this is a non-detect with no limit. Do not drop it, which would bias every estimate",
        remedies=[Remedy(when, detection_limit=limit) for limit in [*map(shown, own[:5]), ...]],
    )
    return Results(values, sides)


def ask_about_hidden_non_detects(
    table: Table, name: str, results: Results, marks: Marks, notation: Notation, has_gaps: bool
) -> None:
    """Ask about non-detects that would be dropped, or taken for measurements.

    ``has_gaps`` says that the layout leaves cells empty for the units that were not measured.
    """
    for code in (code for code in notation.codes if cells.censored(code)):
        table.refuse(
            np.array([cells.tidy(text) == cells.tidy(code) for text in table.texts(name)]),
            name,
            f"{code!r} marks a non-detect, and dropping those biases every estimate upward",
            remedies=[
                Remedy(
                    "To keep them, with their limit",
                    missing=[other for other in notation.codes if other != code] or None,
                    detection_limit=...,
                ),
                as_is("If it stands for no data"),
            ],
        )
    if marks.limit is not None and not has_gaps:
        table.refuse(
            cells.missing(table[name]) & np.isnan(results.values),
            name,
            "the cell is empty, and may be a non-detect. If it is, write ND",
            remedies=[Remedy("If it was not measured", drop_incomplete=True, as_is=True)],
        )
    for other in table.columns if marks.limit is None else ():
        if other != name and LIMIT.fullmatch(key(other)) and about(table, other) in (None, name):
            limits = np.array([*map(cells.any_number, table[other])], float)
            table.refuse(
                (results.values <= limits) & (results.censoring == 0),
                name,
                f"the value is not above the detection limit in {shown(other)!r}",
                remedies=[
                    Remedy("If it is a non-detect", detection_limit=shown(other)),
                    as_is("If it is a measurement"),
                ],
            )
