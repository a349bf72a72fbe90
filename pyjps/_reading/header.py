"""From the cells of a text file or a worksheet to a table: the rule for the header."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, NoReturn

import numpy as np

from .._arrays import Array
from .._data import cells
from .._errors import InputError
from .._messages import Place, Remedy
from .._notes import Notes
from .names import is_reserved, shape
from .table import Doubt, Table, as_is, distinct_names

_NOTE = re.compile(r"[*†‡(`].*|.*:.*|(\S+ ){3}.*", re.DOTALL)
"""A footnote opens with a mark, has a colon, or is a sentence."""


@dataclass(frozen=True)
class Cells:
    """Whatever a text file or a worksheet holds, by columns. An empty cell is None."""

    columns: Sequence[Array]
    rows: Array
    notes: Notes = ()
    doubts: Sequence[Doubt] = ()
    separator: str = ""
    lengths: Mapping[int, int] = field(default_factory=dict)
    """In text, how many cells each of the first rows has, empty ones included."""


class _Pattern(NamedTuple):
    """The usual shape of each column that has one, such as a number or an id like P12."""

    shapes: dict[int, str]

    @classmethod
    def of(cls, rows: Array) -> "_Pattern":
        counts: dict[int, tuple[str, int]] = {}
        for j, column in enumerate(rows[::-1].T):  # reversed, so that the data win a tie
            shapes = [shape(cell) for cell in column if not cells.is_missing(cell)]
            for usual, count in Counter(s for s in shapes if "0" in s).most_common(1):
                if 3 * count >= len(shapes) and (count > 1 or usual == "0"):
                    counts[j] = usual, count
        most = max((count for _, count in counts.values()), default=0)
        return cls({j: usual for j, (usual, count) in counts.items() if 2 * count >= most})

    def fits(self, row: Array) -> list[bool]:
        """Say, for each of a row's cells in those columns, whether it has the usual shape."""
        return [shape(row[j]) == s for j, s in self.shapes.items() if not cells.is_missing(row[j])]

    def is_data(self, row: Array) -> bool:
        return all(fits := self.fits(row)) and 2 * len(fits) > len(self.shapes)

    def is_words(self, row: Array) -> bool:
        return not any(self.fits(row))

    def is_spanned_by(self, row: Array) -> bool:
        """A title fills less of the table's width. Row names need no name, so do not count."""
        filled = [row[j] is not None for j in self.shapes if j or row[j] is not None]
        return 2 * sum(filled) > len(filled) or not self.shapes

    def describes_numbers(self, row: Array) -> bool:
        """Whether a row has words, such as units, over some numbers; and is like no row of data."""
        over_numbers = [row[j] for j, usual in self.shapes.items() if usual == "0"]
        return self.is_words(row) and any(cell is not None for cell in over_numbers)


def _ask_for_header(table: Table, head: Array, i: int, cause: str, *rows: int) -> NoReturn:
    cell = next(cells.spelled(cell) for cell in head[i] if cell is not None)
    remedies = [Remedy(f"If row {row} names the columns", header_row=int(row)) for row in rows]
    if i == 0:
        remedies.append(Remedy("If no row does", header_row=0))
    raise InputError(
        f"the row that begins {cell[:40]!r} {cause}",
        place=Place(int(table.rows[i])),
        remedies=remedies,
    )


def _could_be_numbered_names(head: Array) -> bool:
    """Whether a first row of numbers is 1, 2, 3, or has years where the next row has none."""
    first, second = (
        np.array([cells.any_number(cell) for cell in row if cells.is_result(cell)], float)
        for row in (head[0], head[-1])
    )
    are_years = [len(row) and ((row >= 1900) & (row <= 2100)).all() for row in (first, second)]
    counts_up = len(first) > 1 and (np.diff(first) == 1).all() and first[0] in (0, 1)
    return bool(counts_up or (are_years[0] and not are_years[1]))


def _with_subheadings_as_words(head: Array) -> Array:
    """Mark the numbers 1, 2, ... as names where they stand under one name that spans them."""
    head = head.copy()
    for i, j in np.argwhere((head[1:] == "1") | (head[1:] == 1.0)).tolist():
        above, row, end = head[i], head[i + 1], j + 1
        while end < len(row) and above[end] in (None, above[j]) and row[end] is not None:
            end += 1
        is_series = [*map(cells.spelled, row[j:end])] == [*map(str, range(1, end - j + 1))]
        if end > j + 1 and is_series and isinstance(above[j], str) and "0" not in shape(above[j]):
            others = [*row[:j], *row[end:]]
            if not any(map(cells.is_result, others)) and (j or others):
                row[j:end] = [f"{above[j]} {k}" for k in range(1, end - j + 1)]
                above[j:end] = row[j:end]
    return head


def _find_header(table: Table, head: Array, pattern: _Pattern, asked: set[str]) -> int | None:
    """Return the position of the fullest row of names above the data, or None if there is none."""

    # A title may reach over columns that hold no data, and gains nothing by that.
    is_used = (head != None).sum(axis=0) > (len(head) > 3)  # noqa: E711

    def evidence(i: int) -> tuple[int, bool, int, int, bool, int]:
        names = [cells.spelled(cell) for cell in head[i, is_used] if not cells.is_missing(cell)]
        reserved, is_words = sum(map(is_reserved, names)), pattern.is_words(head[i])
        named = len(asked & {*map(cells.tidy, names)})
        return named, bool(named or reserved or is_words), len(names), reserved, is_words, i

    def is_named(i: int) -> bool:
        return bool(evidence(i)[0] or evidence(i)[3])

    if not pattern.shapes:  # a list of words, whose header only its name can show
        header = next((i for i in range(min(len(head), 10)) if is_named(i)), None)
        if header is None:
            _ask_for_header(table, head, 0, "could be a header or data", table.rows[0])
        return header
    data = (i for i, row in enumerate(head) if pattern.is_data(row) and not evidence(i)[0])
    start = next(data, len(head))
    above = [i for i in range(start) if pattern.is_spanned_by(head[i])]
    header = max(above, key=evidence, default=None)
    if header is None and start < len(head) and _could_be_numbered_names(head[start:]):
        _ask_for_header(table, head, start, "could be a header or data", table.rows[start])
    if header is not None and not is_named(header):
        # Among ids, a row of words may be a unit with a name of its own.
        is_second = header - 1 in above and table.rows[header] == table.rows[header - 1] + 1
        if not evidence(header)[1] or (is_second and "0" not in pattern.shapes.values()):
            rows = table.rows[above[:4]]
            _ask_for_header(table, head, above[0], "could be a header or data", *rows)
    for i in range(start + 1, len(head) - 1):
        is_repeat = header is not None and (head[i] == head[header]).all()
        if is_repeat or not (pattern.describes_numbers(head[i]) and pattern.is_spanned_by(head[i])):
            continue
        if pattern.is_data(head[i + 1]) and (header is None or is_named(i)):
            cause = "looks like the header of another table. Make them one table"
            _ask_for_header(table, head, i, cause, table.rows[i])
    return header


def _names(main: Array, others: Sequence[Array]) -> list[str]:
    """Return the header's names. Its other rows complete those that are empty or repeat."""
    names = ["" if cell is None else cells.spelled(cell) for cell in main]
    for other in others:
        for j in range(1, len(names)):  # a name spans the columns that the other row divides
            if not names[j] and other[j] is not None and other[j - 1] is not None:
                names[j] = names[j - 1] if other[j] != other[j - 1] else ""
        counts = Counter(names)
        names = [
            f"{name} {cells.spelled(cell)}".strip()
            if cell is not None and (not name or counts[name] > 1)
            else name
            for name, cell in zip(names, other, strict=True)
        ]
    return names


def _footnotes(table: Table, pattern: _Pattern) -> Array:
    """Say which of the last rows are notes: words that are set apart, or that read as a note."""
    is_footnote, start = np.zeros(len(table), bool), len(table)
    for i in range(len(table) - 1, max(len(table) - 200, 0), -1):
        row = np.array([column[i] for column in table.columns.values()], object)
        if not pattern.is_words(row):
            break
        is_apart = table.rows[i] > table.rows[i - 1] + 1
        is_note = _NOTE.fullmatch(next(str(cell) for cell in row if cell is not None))
        if not pattern.shapes:  # any row may be a unit, so both signs are needed
            start = i if is_apart and is_note else start
        elif (is_apart and not pattern.is_spanned_by(row)) or is_note:
            start = i if start <= i + 1 or is_apart else start
    is_footnote[start:] = True
    return is_footnote


def _refuse_split_numbers(table: Table, length: int) -> None:
    """Refuse digits beyond the header's last cell, which a decimal comma would leave there."""
    for name in [*table.columns][length : length + 1]:
        remedies = [Remedy("If the commas are decimal marks", decimal=",")] if length == 1 else []
        table.refuse(
            np.array([cell is not None and cell[0].isdigit() for cell in table[name]], bool),
            None,
            "the row has more cells than the header. If its numbers have decimal commas, save the "
            "file with semicolons between the cells",
            remedies=[*remedies, as_is("If the last cell is no part of the table")],
        )


def _without_empty_rows(table: Table) -> Table:
    is_filled = np.zeros(len(table), bool)
    for column in table.columns.values():
        is_filled |= np.not_equal(column, None)  # type: ignore[call-overload]
        if is_filled.all():
            return table
    return table.keep(is_filled)


def _with_names(table: Table, names: list[str], has_header: bool) -> Table:
    """Name the columns. A mostly empty one that stands apart from the names is only jottings."""
    kept, jottings, unique = {}, 0, distinct_names(names)
    for j, (name, column) in enumerate(zip(unique, table.columns.values(), strict=True)):
        count = len(table) if names[j] else np.count_nonzero(column != None)  # noqa: E711
        if 2 * count >= len(table) or (
            count and (not has_header or any(names[max(j - 1, 0) : j + 2]))
        ):
            kept[name] = column
        else:
            jottings += int(count)
    doubts = [
        doubt._replace(column=unique[doubt.column]) if isinstance(doubt.column, int) else doubt
        for doubt in table.doubts
    ]
    first = next(iter(kept), None)
    row_names = first if has_header and first and not names[unique.index(first)] else None
    table = replace(table, columns=kept, doubts=doubts, row_names=row_names)
    if not jottings:
        return table
    return _without_empty_rows(table).noting(f"Skipped {jottings} cell(s) beside the table.")


def find_table(
    content: Cells, header_row: int | None, asked: Collection[str], is_as_is: bool
) -> Table:
    """``asked`` are the names of the columns that the user expects."""
    columns = {str(j): column for j, column in enumerate(content.columns)}
    table = Table(columns, content.rows, content.notes, doubts=content.doubts)
    table = _without_empty_rows(replace(table, separator=content.separator))
    if header_row and header_row not in table.rows:
        raise InputError("the row is empty, so it is no header", place=Place(header_row))
    table = table.without(table.rows < (header_row or 0), "Skipped what is above the header")
    if not len(table):
        raise InputError("the file is empty")
    count = max(20, min(200, 50_000 // len(columns)))
    head = np.stack([column[:count] for column in table.columns.values()], axis=1)
    head = _with_subheadings_as_words(head)
    pattern = _Pattern.of(head)
    if header_row is None:
        header = _find_header(table, head, pattern, {*map(cells.tidy, asked)})
    else:
        header = 0 if header_row else None

    names, start = [""] * len(columns), 0
    if header is not None:
        start = header + 1
        while start < len(head) - 1 and pattern.describes_numbers(head[start]):
            start += 1
        above = [row for row in head[max(header - 1, 0) : header] if pattern.is_words(row)]
        names = _names(head[header], [*head[header + 1 : start], *above])
    elif header_row is None:
        start = next((i for i, row in enumerate(head) if pattern.is_data(row)), 0)
    titles = {
        int(row): " ".join(cells.spelled(cell) for cell in head[i] if cell is not None)
        for i, row in enumerate(table.rows[: start if header is None else header])
    }
    length = None if header is None else content.lengths.get(table.rows[header])
    position = np.arange(len(table))
    body = table.keep(slice(1, None) if header == 0 else position != header)
    body = body.without(position[position != header] < start, "Skipped titles or a row of units")
    if header is not None:
        j = next(j for j, cell in enumerate(head[header]) if cell is not None)
        is_repeat = body[str(j)] == head[header, j]
        for k, name in enumerate(head[header]) if is_repeat.any() else ():
            is_repeat &= body[str(k)] == name
        body = body.without(is_repeat, "Skipped the header where it comes again")
    body = body.without(_footnotes(body, pattern), "Skipped the notes under the table")
    if not len(body):
        raise InputError("the table has no rows of data")
    if length and content.separator == "," and not is_as_is:
        _refuse_split_numbers(body, length)
    return _with_names(replace(body, titles=titles), names, header is not None)
