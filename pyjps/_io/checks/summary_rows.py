"""Rows that sum up other rows: totals, means and the like, with a label or without."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from ..._arrays import Array
from ..._data import cells
from ..._errors import InputError
from ..._notes import Kind, Note
from .. import vocabulary
from ..columns.layouts import Layout, setting
from ..table.base import Table, are_whole, counts_up, row_list
from .chance_matches import best_match, closing_statistics, is_certain

_ROWS_AT_EACH_END = 2_000
"""In a long table, labels are sought in this many rows at each end."""
_COLUMNS_TO_THE_RIGHT = 20
"""Labels are sought up to this many columns to the right of those that are used."""
_REFUSE_BELOW, _WARN_BELOW = 1e-5, 5e-4
"""A row is refused, or warned of, if the chance of a unit so like a summary is less than this."""
_FACTOR_PER_SIGN = 0.01
"""What each other sign of a summary, such as a blank id, multiplies that chance by."""
_USUAL_PAIRS = ({"minimum", "maximum"}, {"mean", "standard deviation"})


def _rows_near_ends(table: Table) -> Array:
    positions = np.arange(len(table.rows))
    return positions[
        (positions < _ROWS_AT_EACH_END) | (positions >= len(positions) - _ROWS_AT_EACH_END)
    ]


def _has_digit(cell: object) -> bool:
    return bool(re.search(r"\d", str(cell)))


def _are_ids(column: list[object]) -> bool:
    """Whether cells are numbers, or numbered names that seldom repeat."""
    if not column or np.mean([*map(_has_digit, column)]) < 0.9:
        return False
    return len(set(column)) > 0.8 * len(column) or all(map(cells.is_numeric, column[:100]))


def _lacks_rank(table: Table, i: int, layout: Layout) -> bool:
    for ranker in layout.rankers[:1]:
        choices = cells.rank_choices(table.cells[i, ranker[0]])
        if len(ranker) == 1 and not isinstance(table.cells[i, ranker[0]], cells.Level):
            return choices is None or not float(choices[0]).is_integer()
    return False


def labelled_rows(table: Table, layout: Layout) -> set[int]:
    """Refuse a row whose label shows it to be a summary.

    Return the positions of the rows whose labels suggest a summary without proving it.
    """
    searched, possible = _rows_near_ends(table), set()
    for j in table.everything[: max(layout.columns) + _COLUMNS_TO_THE_RIGHT]:
        column = table.cells[searched, j]
        texts = {cell: cells.tidy(cell) for cell in set(column) if isinstance(cell, str)}
        unambiguous = {cell for cell, text in texts.items() if vocabulary.SUMMARY.fullmatch(text)}
        summary_labels = unambiguous | {
            c for c, text in texts.items() if vocabulary.SUMMARY_OR_NAME.fullmatch(text)
        }
        if not summary_labels or setting(table, j) == "scheme":
            continue
        others = [cell for cell in column if cell not in summary_labels and cell is not None]
        # Among ids or numbers the word stands out; among words such as "poor" and "good", not.
        stands_out = len(others) >= len(column) / 3 and _are_ids(others)
        graded = any(vocabulary.GRADE.fullmatch(cells.tidy(str(cell))) for cell in set(others))
        remarks = j > max(layout.columns) and bool(table.names[j])
        counts = Counter(column)
        for i in (
            int(i) for i, cell in zip(searched, column, strict=True) if cell in summary_labels
        ):
            label = table.cells[i, j]
            if graded and texts[label] == "average":
                continue
            leads = pd.isna(table.cells[i, :j]).all()
            lone = counts[label] == 1 and (i == 0 or i >= len(table.rows) - 3)
            rare = counts[label] <= len(column) / 4
            if label in unambiguous:
                total = rare and re.search(r"\b(sub-?)?totals?$", texts[label])
                by_itself = not (others or remarks) and lone and " " not in texts[label]
                sure = stands_out or by_itself or (leads and (lone or total))
                sure = sure or (j <= max(layout.columns) and _lacks_rank(table, i, layout))
            else:
                sure = stands_out and (len(others) > 2 or lone)
            if sure:
                raise InputError(
                    f"row {table.rows[i]} is a summary ({label.strip()!r}), not a unit; delete it"
                )
            if lone or (label in unambiguous and rare and texts[label] != "average"):
                possible.add(i)
    return possible


def _rows_without_id(table: Table, layout: Layout) -> tuple[set[int], bool]:
    """The rows whose id is blank or unlike the others, and whether the table has ids at all."""
    seen, odd, has_ids = _rows_near_ends(table), set[int](), False
    for j in table.everything[: max(layout.columns) + _COLUMNS_TO_THE_RIGHT]:
        if j > min(layout.values) and not vocabulary.UNIT_NAME.fullmatch(table.key(j)):
            continue
        column = table.cells[seen, j]
        numbered = np.array([*map(_has_digit, column)])
        ids = column[numbered].tolist()
        if j in layout.columns or numbered.mean() < 0.6 or not _are_ids(ids) or not are_whole(ids):
            continue
        if len(set(ids)) == len(ids) > 3 or vocabulary.LABEL.fullmatch(table.key(j)):
            has_ids = True
            odd |= set(seen[~numbered].tolist())
    return odd, has_ids


def _decimals(cell: object, decimal: str) -> int:
    """How many digits a number is written with after its decimal mark."""
    match = re.search(rf"[{decimal}](\d+)$", cells.spelled(cell))
    return len(match[1]) if match else 0


def _has_more_decimals(table: Table, i: int, layout: Layout, decimal: str) -> bool:
    """Whether a row has more decimals than the rows of units, as a mean usually has."""
    for j in layout.columns if i > 4 else ():
        mark = decimal if isinstance(table.cells[i, j], str) else "."
        own = _decimals(table.cells[i, j], mark)
        if own and all(_decimals(table.cells[k, j], mark) < own for k in range(i)[-200:]):
            return True
    return False


def _is_only_whole_row(numbers: Array, i: int) -> bool:
    """Whether a row of the wide layout is the only one that has nothing but whole numbers."""
    whole = (numbers[max(i - 200, 0) : i + 1] % 1 == 0).all(axis=1)
    return bool(numbers.shape[1] > 2 and i > 2 and whole[-1] and whole.sum() == 1)


def _has_own_label(table: Table, i: int, layout: Layout) -> bool:
    """Whether a row opens with a word of its own, where the others have the names of groups."""
    if 0 in layout.columns or not isinstance(label := table.cells[i, 0], str):
        return False
    counts = Counter(table.cells[_rows_near_ends(table), 0])
    return not _has_digit(label) and counts.pop(label) == 1 and min(counts.values(), default=0) > 2


def _earlier_rows_of_same_rank(table: Table, numbers: Array, i: int, layout: Layout) -> list[Array]:
    """The rows above that have the rank of row i, since a mean is often given for each rank."""
    if len(layout.columns) != 2 or not layout.rankers:
        return []
    ranks = cells.numbers_or_nan(table.cells[: i + 1, layout.columns[1]])
    return [numbers[:i][ranks[:i] == ranks[i]]]


def _starts_with_column_numbers(table: Table, numbers: Array) -> bool:
    """Whether the first row is 1, 2, 3, ..., as under the header of a form, and unlike a unit."""
    if len(table.names) < 2 or len(numbers) < 5 or not counts_up(table.cells[0]):
        return False
    if cells.to_number(table.cells[0, 0]) == 0:
        return False
    worded = any(not any(map(cells.is_numeric, column)) for column in table.cells[1:50].T)
    value, rest = numbers[0, -1], numbers[1:, -1][~np.isnan(numbers[1:, -1])]
    if worded or not len(rest):
        return worded
    return bool(rest.min() - value > np.ptp(rest) / (2 if are_whole(rest[:500]) else 8))


def _warn_of_closing_rows(table: Table, numbers: Array) -> Table | None:
    """Warn if the last few rows together look like summaries, such as a minimum and a maximum.

    One such row alone may be too likely a coincidence to warn of. Return None if there is no
    warning.
    """
    for count in range(min(4, len(numbers) - 4), 1, -1):
        chance, names = closing_statistics(numbers, count)
        if chance < _WARN_BELOW / (1 if set(names) in _USUAL_PAIRS else 20):
            rows = row_list(table.rows[-count:]).removeprefix("row")
            text = (
                f"Rows{rows} hold the {' and '.join(names)} of the rows above. They were read as "
                "data; if they are summaries, delete them."
            )
            return table.with_notes(Note(Kind.DATA, text))
    return None


def _candidate_blocks(numbers: Array, i: int, breaks: list[int], gaps: Array) -> list[Array]:
    """List the runs of rows that row i could summarise.

    They are all the rows above it or below it, and the rows of its group. ``breaks`` are the other
    rows that may be summaries, and ``gaps`` are the rows that follow a blank one.
    """
    start = max((k + 1 for k in breaks if k < i - 1), default=0)
    stop = min((k for k in breaks if k > i + 1), default=len(numbers))
    since_gap = max(gaps[gaps < i - 1], default=0)
    bounds = {(0, i), (start, i), (since_gap, i), (i + 1, len(numbers)), (i + 1, stop)}
    if numbers.shape[1] > 1 and i > 1:  # a group's total, with nothing to show where it starts
        running = np.nancumsum(numbers[:i, 0][::-1][:_ROWS_AT_EACH_END])
        bounds.add((i - 1 - int(np.argmin(np.abs(running - np.nan_to_num(numbers[i, 0])))), i))
    # Two or three rows at an end are too few to be what a long table's summary is of.
    fewest = 2 if i in breaks or numbers.shape[1] > 1 else len(numbers) / 2
    return [numbers[first:last] for first, last in sorted(bounds) if last - first >= fewest]


def _warn_of_row(table: Table, i: int, why: str) -> Table:
    advice = "It was read as data; if it is a summary or a remark, delete it."
    return table.with_notes(Note(Kind.DATA, f"Row {table.rows[i]} {why}. {advice}"))


def check_summaries(table: Table, layout: Layout, decimal: str) -> Table:
    """Refuse a row that is clearly a summary of others, and warn of one that may be.

    A suspect row is compared with statistics of the rows around it. The probability of a match by
    chance is then lowered for each other sign of a summary, such as a label or a missing id.
    """
    labelled = labelled_rows(table, layout)
    unnamed, has_ids = _rows_without_id(table, layout)
    count = len(table.rows)
    numbers = np.stack([cells.numbers_or_nan(table.cells[:, j], decimal) for j in layout.values], 1)
    numbers[np.abs(numbers) > 1e100] = np.nan  # their squares would overflow
    gaps = np.flatnonzero(np.diff(table.rows) > 1) + 1
    after_gap = set(gaps[gaps >= count - 6].tolist()) if len(gaps) == 1 else set()
    breaks = sorted(labelled | unnamed)
    ends = {i for i in (0, 1, *range(count - 4, count)) if 0 <= i < count}
    design_columns = [j for j in table.everything if table.key(j) == "design"]
    # The more suspect rows there are, the likelier it is that one of them matches by chance.
    multiplicity = max(len(breaks) / 4, 1)
    with_warning = None
    for i in sorted(ends | after_gap | set(breaks[:10] + breaks[-10:])):
        if any(not cells.is_missing(table.cells[i, j]) for j in design_columns):
            continue  # a row that states the design was written as a unit
        signs = (i in labelled) + (i in unnamed) + (i in after_gap)
        # These are weaker: they add to the suspicion, but never refuse a row.
        hinted = _has_more_decimals(table, i, layout, decimal) or _has_own_label(table, i, layout)
        hinted = hinted or _is_only_whole_row(numbers, i)
        marked = signs > 0 or len(layout.values) > 1
        shares_equal = ((numbers == numbers[i]).sum(axis=0) - 1) / count
        blocks = _candidate_blocks(numbers, i, breaks, gaps)
        matches = [best_match(numbers[i], block, marked, shares_equal) for block in blocks]
        if hinted or i in after_gap:
            ranked = _earlier_rows_of_same_rank(table, numbers, i, layout)
            matches += [best_match(numbers[i], block, False, shares_equal) for block in ranked]
        chance, name = min(matches, default=(np.inf, ""))
        signs += _lacks_rank(table, i, layout)
        # A row with an ordinary id and no other sign is less likely to be a summary.
        chance *= multiplicity * _FACTOR_PER_SIGN ** (signs or -has_ids)
        what = f"holds the {name} of other rows"
        if is_certain(name) and (chance < _REFUSE_BELOW or (chance < _WARN_BELOW and i in unnamed)):
            raise InputError(
                f"row {table.rows[i]} {what}, so it is a summary, not a unit; delete it"
            )
        if chance * (_FACTOR_PER_SIGN if hinted else 1) < _WARN_BELOW:
            with_warning = with_warning or _warn_of_row(table, i, what)
    if not design_columns:
        with_warning = _warn_of_closing_rows(table, numbers) or with_warning
    if with_warning is not None:
        return with_warning
    if _starts_with_column_numbers(table, numbers):
        return _warn_of_row(table, 0, "may only number the columns")
    # A total that was typed in, and is out of date, matches nothing.
    at_bottom = 0 < len(unnamed) <= 6 and min(unnamed) == count - len(unnamed)
    if at_bottom or unnamed == {0}:
        return _warn_of_row(table, min(unnamed), "is not labelled like the others")
    if after_gap and not layout.rankers and np.diff(table.rows).max() > 10:
        return _warn_of_row(table, min(after_gap), "stands far below the others")
    return table
