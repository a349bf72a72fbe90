"""Every row is one unit, of one kind. These are the questions about rows that may not be."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np
import pandas as pd

from .. import _checks as check
from .._arrays import Array
from .._data import cells
from .._data.measuring_units import UNIT_OF_MEASURE, unit_symbol
from .._errors import InputError
from .._messages import Place, Remedy
from .names import SUMMARY, UNIT, about, has_decimals, key
from .table import HEAD, Table, as_is, count_distinct, joint_codes, shown

LONG = 20_000
"""Of a longer table, only so many rows are searched for patterns."""
_POWERS_OF_TEN = 10.0 ** np.arange(10)
_CAPTION = re.compile(rf"(summary|{SUMMARY.pattern})\b")
_ENDS = 1_000
"""So many rows at each end of a table are searched for totals."""
_A_UNIT = as_is("If it is a unit")
_ENDING = re.compile(r"(?<=\d)([ _-]?[a-z]+\d?|[ _.-]\d)$", re.IGNORECASE)
"""What tells apart the subsamples P1a and P1b, or P1-1 and P1-2."""


def ask_about_marks(table: Table, analysed: Collection[str]) -> None:
    """Ask about what a workbook shows of the rows that are read, such as that one is hidden."""
    doubts = [doubt for doubt in table.doubts if doubt.column is None or doubt.column in analysed]
    if doubts and (is_read := np.isin([doubt.row for doubt in doubts], table.rows)).any():
        row, column, cause = min(compress(doubts, is_read), key=lambda doubt: doubt.row)
        place = Place(row, None if column is None else str(column))
        raise InputError(cause, place=place, remedies=[as_is("To read the stored values")])


def _unlike_the_others(texts: list[str]) -> Array:
    """Say which ids are empty; and if most are numbered alike, which are words or bare numbers."""
    shapes = [re.sub(r"\d+", "0", text) for text in texts]
    usual, count = Counter(shapes).most_common(1)[0]
    if "0" not in usual or count < min(0.8 * len(texts), len(texts) - 1):
        return np.array([not text for text in texts])
    odd = re.compile(r"[^0]*|#?0" if " " in usual else r"[^0]*|#?0|.* .*")
    return np.array([shape != usual and bool(odd.fullmatch(shape)) for shape in shapes])


def _ask_about_labels(table: Table, name: str, is_first: bool) -> None:
    """Ask about a label such as Total, or an id that is unlike the others."""
    texts = table.texts(name)
    counts = Counter(texts.tolist())
    filled = len(texts) - counts.pop("", 0)
    are_ids = len(counts) >= min(0.8 * len(texts), len(texts) - 1)
    for text, count in counts.items():
        if len(text) < 40 and (word := SUMMARY.fullmatch(key(text))):
            # Elsewhere N may be a direction, and "average" a grade.
            closes = is_first and count == 1 and text in texts[-4:] and filled > 2 * len(counts)
            if are_ids or closes or (word["plain"] and count < len(texts) / 4):
                cause = f"{text!r} looks like the label of a row of totals. Delete that row"
                table.refuse(texts == text, name, cause, remedies=[_A_UNIT])
    if are_ids and (is_first or UNIT.fullmatch(key(name))) and len(texts) > 3:
        cause = "the row is not labelled like the others. Delete it if it holds totals or a note"
        table.refuse(_unlike_the_others(texts.tolist()), name, cause, remedies=[_A_UNIT])
        stems = (re.fullmatch(r"(.*\d)[ ._(-]*[^\W\d]{1,9}\d?\)?", text) for text in texts)
        is_copy = np.array([stem is not None and stem[1] in counts for stem in stems])
        table.refuse(
            is_copy & (is_copy.mean() < 0.5),  # if every unit has one, they are subsamples
            name,
            "the row is named after another, as a laboratory's duplicate is. Delete it, or give "
            "both one name so that they can be averaged",
            remedies=[_A_UNIT],
        )


def ask_about_captions(table: Table) -> None:
    """Ask about a row such as "Average by rank", which stands alone above a block of summaries."""
    end = table.keep(slice(-_ENDS, -1))
    first, *others = end.columns
    if end[first].dtype != object or not others:
        return
    is_alone = np.all([pd.isna(end[name]) for name in others], axis=0)
    for text in filter(None, end.keep(is_alone).texts(first)):
        if _CAPTION.match(key(text)):
            cause = f"{text!r} looks like the caption of a summary. Delete it and the rows below it"
            end.refuse(end.texts(first) == text, None, cause)


def decimal_places(values: Array) -> int:
    """Return how many decimals some numbers were written with, up to ten."""
    shifted = values.ravel()[:_ENDS, None] * _POWERS_OF_TEN
    is_whole = (np.abs(shifted - np.rint(shifted)) <= 1e-12 * np.abs(shifted)).all(axis=0)
    return int(is_whole.argmax()) if is_whole.any() else 10


def _statistic_held(row: Array, others: Array, is_apart: bool) -> str | None:
    """Name the statistic of the other rows that a row holds, if a unit would hardly hold it."""
    total, count = others.sum(axis=0), len(others)
    if (np.abs(row - total) <= 1e-6 * np.abs(total)).all():
        # Among a few small counts, one is often the sum of the rest.
        is_small = row.sum() <= 20 and not decimal_places(row) and not is_apart
        return None if is_small or ((others != 0).sum(axis=0) < 3).any() else "sum"
    if (row == count).all() and (is_apart or (len(row) > 1 and decimal_places(others))):
        return "count"
    places, mean = decimal_places(row), total / count
    deviation = np.sqrt(np.square(others - mean).sum(axis=0) / (count - 1))
    for name, statistic in (("mean", mean), ("standard deviation", deviation)):
        is_equal = np.abs(row - statistic).max() <= 0.5001 * 10.0**-places
        if is_equal and (is_apart or (places and len(row) > 2) or places > decimal_places(others)):
            return name
    return None


def _ends_with_a_gap(table: Table) -> bool:
    """Say whether the last row leaves a cell empty that the rows above it all fill."""
    columns = table.columns.values()
    return any(pd.isna(column[-1]) and not pd.isna(column[-HEAD:-1]).any() for column in columns)


def _ask_about_statistics(table: Table, values: Array) -> None:
    """Ask about a first or last row that summarises the others. ``values`` is (n, k)."""
    values, positions = values[is_whole := ~np.isnan(values).any(axis=1)], np.flatnonzero(is_whole)
    if len(values) < 4:
        return
    first, before_last, last = table.rows[[0, -2, -1]].tolist()
    is_apart = last > before_last + 1 and before_last - first == len(table) - 2 and not table.typed
    is_apart = is_apart or _ends_with_a_gap(table)
    for i, others, is_set_apart in ((-1, values[:-1], is_apart), (0, values[1:], False)):
        if name := _statistic_held(values[i], others, is_set_apart):
            cause = f"the row holds the {name} of the others, as a row of totals does. Delete it"
            raise InputError(cause, place=table.locate()(positions[i]), remedies=[_A_UNIT])


def ask_about_totals(table: Table, values: Array | None, numeric: Collection[str]) -> None:
    """``values`` (n, k) are the rows' numbers, from the columns ``numeric``."""
    if table.is_vectors or len(table) < 3:
        return
    names = [name for name in table.columns if name not in numeric and name == shown(name)]
    ends = table if len(table) <= 2 * _ENDS else table.keep(np.r_[:_ENDS, -_ENDS:0])
    for name in names:
        column = ends[name]
        has_gap = column.dtype.kind == "f" and np.isnan(column).any()
        if (column.dtype == object or has_gap) and not has_decimals(ends, name):
            _ask_about_labels(ends, name, name == names[0] == next(iter(table.columns)))
    if values is not None:
        _ask_about_statistics(table, values)


def _is_planned(codes: Array) -> bool:
    """Whether a column is sorted or runs in cycles, so that it may well repeat itself."""
    runs = codes[np.append(True, codes[1:] != codes[:-1])]
    periods = range(2, min(len(runs) // 2, 100) + 1)
    return len(runs) <= len(set(runs)) or any((runs[p:] == runs[:-p]).all() for p in periods)


def _repeat_remedies(unit: object, by: Sequence[str], others: Sequence[str]) -> list[Remedy]:
    traits = "If they are different traits or visits"
    return [
        Remedy("If they are subsamples, to be averaged", unit=unit),
        *(
            Remedy(
                traits,
                function="read_groups",
                by=[*map(shown, by), name] if by else name,
                separate=True,
            )
            for name in list[object](map(shown, others[:3])) or [...]
        ),
        as_is("If each is a unit of its own"),
    ]


def _dividing(table: Table, names: Sequence[str], units: Array) -> list[str]:
    """Return the columns of a few classes that tell apart the rows of each unit."""
    few = [name for name in names if count_distinct(table[name]) <= 12]
    return [name for name in few if count_distinct(units, table[name]) == len(table)]


def _ask_about_ids(
    table: Table,
    name: str,
    labels: list[str],
    within: Array,
    ranks: Array,
    y: Array,
    by: Sequence[str],
) -> None:
    is_reserved = bool(UNIT.fullmatch(key(name))) or key(name) in ("set", "cycle")
    if not is_reserved and len(table) > LONG:
        table, within, ranks, y = table.keep(slice(LONG)), within[:LONG], ranks[:LONG], y[:LONG]
    ids, set_size = pd.factorize(table[name])[0], ranks.max() + 1
    is_stem = is_reserved and ids.max() + 1 == len(table) <= LONG and table[name].dtype == object
    if is_stem:
        ids = joint_codes(np.array([_ENDING.sub("", text) for text in table.texts(name)], object))
    if ids.max() + 1 == len(table) or ids.max() < max(set_size, 1):
        return
    units = joint_codes(within, np.where(ids < 0, -1 - np.arange(len(table)), ids))
    if (count := units.max() + 1) in (len(table), within.max() + 1):
        return
    # Without ranks, nothing tells a unit that comes again from a plot of several units.
    fixes_rank = set_size > 1 and count_distinct(units, ranks) == count
    if is_reserved and not is_stem:
        is_again = fixes_rank or count > 0.8 * len(table) or count_distinct(units, y) == count
    else:
        is_again = fixes_rank and count > 4 and 3 * count <= 2 * len(table) and ids.min() >= 0
    if is_again:
        i = int(pd.Series(units).duplicated().argmax())
        first = table.rows[np.argmax(units == units[i])]
        advice = ". Give a unit's subsamples one name" if is_stem else ""
        raise InputError(
            f"{table.texts(name)[i]!r} seems to repeat the unit of row {first}, but each row must "
            f"be one unit. Delete rows that are there twice, and give each ranker a column{advice}",
            place=table.locate(name)(i),
            remedies=_repeat_remedies(
                ... if is_stem else shown(name), by, _dividing(table, labels, units)
            ),
        )


def _ask_about_copies(
    table: Table, labels: list[str], ranks: Array, y: Array, by: Sequence[str]
) -> None:
    """Ask about rows that repeat the ranks of others in turn, where no plan explains that."""
    n = len(table)
    for k in (k for k in range(2, 7) if n % k == 0 and n - n // k >= 10):
        for rows in (np.arange(n).reshape(k, -1), np.arange(n).reshape(-1, k).T):
            if not (ranks[rows] == ranks[rows[0]]).all():
                continue
            columns = [ranks, joint_codes(y), *(joint_codes(table[name]) for name in labels)]
            if any((c[rows] == c[rows[0]]).all() and not _is_planned(c[rows[0]]) for c in columns):
                units = np.empty(n, int)
                units[rows] = np.arange(n // k)
                raise InputError(
                    f"the rows repeat each other's ranks, so that the {n} of them seem to be "
                    f"{n // k} units. Delete rows that are there twice, and give each ranker "
                    "a column",
                    place=table.locate()(rows[1, 0]),
                    remedies=_repeat_remedies(..., by, _dividing(table, labels, units)),
                )


def ask_about_repeats(
    table: Table, free: Sequence[str], by: Sequence[str], ranks: Array, y: Array
) -> None:
    """Ask about a unit that comes again within its group. ``ranks`` are numbered from 0."""
    labels = [name for name in free if not has_decimals(table, name)]
    within = joint_codes(*(table[name] for name in by)) if by else np.zeros(len(table), int)
    for name in sorted(labels, key=lambda name: not UNIT.fullmatch(key(name))):
        _ask_about_ids(table, name, labels, within, ranks, y, by)
    if len(table) <= LONG:
        for group in range(within.max() + 1):
            rows = np.flatnonzero(within == group)
            if len(rows) > 10:
                part = table.keep(rows) if by else table
                _ask_about_copies(part, labels, ranks[rows], y[rows], by)


def ask_about_pairing(table: Table, free: Sequence[str], by: Sequence[str], ranks: Array) -> None:
    """Ask whether the first two groups are the same units, measured twice.

    Units may be numbered afresh in each group, so shared ids and planned ranks are not enough.
    """
    within = joint_codes(*(table[name] for name in by))
    first, second = (np.flatnonzero(within == group) for group in (0, 1))
    is_timed = any(re.fullmatch("visit|time|date|year|season|period|depth", key(n)) for n in by)
    for name in [*(name for name in free if UNIT.fullmatch(key(name))), None]:
        a, b = first, second
        if name is not None:
            texts = table.texts(name)
            shared, i, j = np.intersect1d(texts[a], texts[b], return_indices=True)
            a, b = a[i[np.argsort(i)]], b[j[np.argsort(i)]]
            numbers = [int(digits[-1]) for t in shared if (digits := re.findall(r"\d{1,9}", t))]
            is_counted = bool(numbers) and max(numbers) <= 2 * len(first)
        if len(a) != len(b) or len(a) < max(len(first) / 2, 6 if name else 12):
            continue
        is_evident = not _is_planned(ranks[a]) or (name and (is_timed or not is_counted))
        if (ranks[a] == ranks[b]).all() and is_evident:
            raise InputError(
                "the groups seem to be the same units, since they have the same "
                f"{'names and ' if name else ''}ranks. They cannot then be compared or combined "
                "as independent samples. For a change, give each unit one row, with its difference",
                place=table.locate(name)(b[0]),
                remedies=[
                    as_is("If they are different units, or if you will ignore their difference")
                ],
            )


class _Reserved(NamedTuple):
    """A kind of column that must hold one value, unless it is given a role."""

    what: str
    advice: str
    differs: Callable[[str, list[str]], bool]
    """From the key of a column's name, and its distinct cells with "" for an empty one."""


def _units_differ(name: str, texts: list[str]) -> bool:
    symbols = {unit_symbol(text) for text in texts if text}
    are_units = [bool(UNIT_OF_MEASURE.fullmatch(symbol.split(" ")[0])) for symbol in symbols]
    if re.fullmatch(r"(.* )?(units|uom)|.*measure ?unit.*|unit of .*", name):
        return len(symbols) > 1 and not all(map(cells.is_result, symbols))
    if re.fullmatch(r"(.* )?unit", name):
        return len(symbols) > 1 and any(are_units)
    is_plain = all(UNIT_OF_MEASURE.fullmatch(s) and s[0].isalpha() for s in symbols)
    return len(symbols) > 1 and is_plain and min(map(len, symbols)) + max(map(len, symbols)) > 2


TRAIT = re.compile(r"(analyte|parameter|trait|variable|characteristic|element|compound) ?(name)?")
_REVIEW = re.compile(
    r"(.* )?(review|valid(ation)?|approval|qa|qc|excluded?|omit|reject(ed)?) ?(state|status|flag)?"
)
_REJECTED = re.compile(r"rejected|invalid|void|excluded?|(field|lab|trip|method) ?blank")
_WEIGHT = re.compile(
    r"(sampling|survey|design|expansion) ?(weight|wt|factor)s?|inclusion prob.*|pweight"
)
_RESERVED = (
    _Reserved("measuring units", "Convert the values to one unit", _units_differ),
    _Reserved(
        "traits",
        "Keep the rows of one",
        lambda name, texts: bool(TRAIT.fullmatch(name)) and sum(map(bool, texts)) > 1,
    ),
    _Reserved(
        "review states",
        "Delete the rows that were rejected",
        lambda name, texts: bool(
            _REVIEW.fullmatch(name) or any(_REJECTED.fullmatch(key(text)) for text in texts)
        ),
    ),
    _Reserved(
        "sampling weights",
        "Every unit of a sample must have the same chance, so name the strata and their sizes",
        lambda name, texts: bool(_WEIGHT.fullmatch(name)),
    ),
)


def ask_about_kinds(
    table: Table, free: Sequence[str], analysed: Collection[str], by: Sequence[str] = ()
) -> None:
    """Ask about a column with a reserved name that holds several values, and has no role."""
    for name in free:
        is_numeric = table[name].dtype != object or all(map(cells.is_result, table[name][:3]))
        if is_numeric and not any(kind.fullmatch(key(name)) for kind in (_WEIGHT, _REVIEW, TRAIT)):
            continue
        if not _WEIGHT.fullmatch(key(name)) and about(table, name) not in (None, *analysed):
            continue
        if len(table) > LONG and len(set(table[name][:LONG].tolist())) > LONG // 2:
            continue
        texts = table.texts(name)
        distinct = [*{text.lower(): text for text in pd.unique(texts)}.values()]
        for kind in _RESERVED if len(distinct) > 1 else ():
            if not kind.differs(key(name), distinct[:50]):
                continue
            # Each trait may have a measuring unit of its own.
            traits = [table[n] for n in by if TRAIT.fullmatch(key(n))]
            if traits and count_distinct(*traits, texts) == count_distinct(*traits):
                continue
            groups = [*map(shown, by), shown(name)] if by else shown(name)
            table.refuse(
                texts != texts[0],
                name,
                f"the rows have different {kind.what}: {check.listing(filter(None, distinct), 6)}. "
                f"{kind.advice}",
                remedies=[
                    Remedy("To estimate each apart", "read_groups", by=groups),
                    as_is("If the rows are of one kind"),
                ],
            )


def ask_about_lost_subgroup(table: Table, free: Sequence[str], is_dropped: Array) -> None:
    """Ask before a whole class is dropped, which biases the rest as splitting the file does."""
    for name in free if is_dropped.sum() >= max(5, len(table) / 5) else ():
        texts = table.texts(name)
        lost = set(texts[is_dropped])
        if len(lost) == 1 and "" not in texts and lost.isdisjoint(texts[~is_dropped]):
            table.refuse(
                is_dropped,
                name,
                f"every row of {lost.pop()!r} would be dropped. If those units were in the sets, "
                "the others' ranks no longer represent a population. Write 0 for their "
                "measurements, and estimate the others as a domain",
                remedies=[as_is("If they were ranked apart, or lost by chance")],
            )
