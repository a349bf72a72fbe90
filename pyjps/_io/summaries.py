"""Rows that sum up other rows: totals, means and the like, with a label or without."""

import math
import re
from collections import Counter
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from .. import _cells as cells
from .._arrays import Array
from .._errors import InputError
from .._notes import Kind, Note
from . import words
from .layouts import Layout
from .tables import Table, are_whole

_ENDS = 2_000
"""In a long table, labels are sought in this many rows at each end."""
_BESIDE = 20
"""And in this many columns to the right of those that are used."""
_SURE, _LIKELY = 1e-5, 5e-4
"""A row is refused, or warned of, if the chance of a unit so like a summary is less than this."""
_PER_SIGN = 0.01
"""What each other sign of a summary, such as a blank id, multiplies that chance by."""


def _ends(table: Table) -> Array:
    positions = np.arange(len(table.rows))
    return positions[(positions < _ENDS) | (positions >= len(positions) - _ENDS)]


def _has_digit(cell: Any) -> bool:
    return bool(re.search(r"\d", str(cell)))


def _are_ids(column: list[Any]) -> bool:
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
    """Refuse a row whose label shows it to be a summary. Return those whose label only may."""
    seen, possible = _ends(table), set()
    for j in table.everything[: max(layout.columns) + _BESIDE]:
        column = table.cells[seen, j]
        texts = {cell: cells.tidy(cell) for cell in set(column) if isinstance(cell, str)}
        plain = {cell for cell, text in texts.items() if words.SUMMARY.fullmatch(text)}
        found = plain | {c for c, text in texts.items() if words.SUMMARY_OR_NAME.fullmatch(text)}
        if not found:
            continue
        others = [cell for cell in column if cell not in found and cell is not None]
        # Among ids or numbers the word stands out; among words such as "poor" and "good", not.
        stands_out = len(others) >= len(column) / 3 and _are_ids(others)
        counts = Counter(column)
        for i in (int(i) for i, cell in zip(seen, column, strict=True) if cell in found):
            label = table.cells[i, j]
            leads = pd.isna(table.cells[i, :j]).all()
            lone = counts[label] == 1 and (i == 0 or i >= len(table.rows) - 3)
            rare = counts[label] <= len(column) / 4
            if label in plain:
                total = rare and re.search(r"\b(sub-?)?totals?$", texts[label])
                by_itself = not others and lone and " " not in texts[label]
                sure = stands_out or by_itself or (leads and (lone or total))
                sure = sure or (j <= max(layout.columns) and _lacks_rank(table, i, layout))
            else:
                sure = stands_out and (len(others) > 2 or lone)
            if sure:
                raise InputError(
                    f"row {table.rows[i]} is a summary ({label.strip()!r}), not a unit; delete it"
                )
            if lone or (label in plain and rare and texts[label] != "average"):
                possible.add(i)
    return possible


def _rows_without_id(table: Table, layout: Layout) -> tuple[set[int], bool]:
    """The rows whose id is blank or unlike the others, and whether the table has ids at all."""
    seen, odd, has_ids = _ends(table), set[int](), False
    for j in table.everything[: max(layout.columns) + _BESIDE]:
        if j > min(layout.values) and not words.UNIT_NAME.fullmatch(table.key(j)):
            continue
        column = table.cells[seen, j]
        numbered = np.array([*map(_has_digit, column)])
        ids = column[numbered].tolist()
        if j in layout.columns or numbered.mean() < 0.6 or not _are_ids(ids) or not are_whole(ids):
            continue
        if len(set(ids)) == len(ids) > 3 or words.LABEL.fullmatch(table.key(j)):
            has_ids = True
            odd |= set(seen[~numbered].tolist())
    return odd, has_ids


def _step(value: float) -> float:
    """The place of a number's last digit: 0.1 for 14.2."""
    exponent = Decimal(f"{value:.12g}").normalize().as_tuple().exponent
    return 10.0 ** min(int(exponent), 0)


def _statistics(block: Array, marked: bool) -> dict[str, float]:
    spread = float(block.std(ddof=1))
    found = {"mean": float(block.mean()), "standard deviation": spread}
    if np.count_nonzero(block) > 1:
        found["total"] = float(block.sum())
    if marked:
        found["count"] = len(block)
        found["median"] = float(np.median(block))
        found["variance"], found["standard error"] = spread**2, spread / len(block) ** 0.5
    return found


def _chances(value: float, block: Array, marked: bool, often: float) -> dict[str, float]:
    """For each statistic of the block that the value equals, the chance that a unit would.

    ``often`` is the share of the other rows that have this very value.
    """
    own, usual = _step(value), min(map(_step, block[:50]))
    statistics = _statistics(block, marked)
    scale = max(statistics["standard deviation"], usual)
    distance = min(abs(value - statistics["mean"]) / scale, 1e6)
    density = 0.4 / scale / (1 + distance**2 / 3) ** 2  # Student's t on 3 degrees of freedom
    found = {}
    for name, statistic in statistics.items():
        miss = abs(value - statistic)
        # A total of unrounded values need not be the total of the rounded ones.
        slack = max(own, usual * len(block) ** 0.5) if name == "total" and usual < 1 else own
        if miss <= 0.501 * slack:
            found[name] = min(max(density * max(2 * miss, min(own, usual)), often), 1.0)
    return found


def _best_match(row: Array, block: Array, marked: bool, often: Array) -> tuple[float, str]:
    """The statistic that a row holds in every column it fills, and the chance of that."""
    found = []
    for value, column, share in zip(row, block.T, often, strict=True):
        column = column[~np.isnan(column)]
        if not np.isnan(value):
            if len(column) < (2 if len(row) > 1 else 3):
                return np.inf, ""
            found.append(_chances(value, column, marked, share))
            if not found[-1]:
                return np.inf, ""
    shared = [name for name in found[0] if all(name in one for one in found)] if found else []
    return min(((math.prod(one[n] for one in found), n) for n in shared), default=(np.inf, ""))


def _blocks(numbers: Array, i: int, breaks: list[int], gaps: Array) -> list[Array]:
    """The runs of rows that row i could sum up: all above or below it, or its group's."""
    start = max((k + 1 for k in breaks if k < i - 1), default=0)
    stop = min((k for k in breaks if k > i + 1), default=len(numbers))
    since_gap = max(gaps[gaps < i - 1], default=0)
    bounds = {(0, i), (start, i), (since_gap, i), (i + 1, len(numbers)), (i + 1, stop)}
    if numbers.shape[1] > 1 and i > 1:  # a group's total, with nothing to show where it starts
        running = np.nancumsum(numbers[:i, 0][::-1][:_ENDS])
        bounds.add((i - 1 - int(np.argmin(np.abs(running - np.nan_to_num(numbers[i, 0])))), i))
    # Two or three rows at an end are too few to be what a long table's summary is of.
    fewest = 2 if i in breaks or numbers.shape[1] > 1 else len(numbers) / 2
    return [numbers[first:last] for first, last in sorted(bounds) if last - first >= fewest]


def _doubted(table: Table, i: int, why: str) -> Table:
    advice = "It was read as data; if it is a summary or a remark, delete it."
    return table.noting(Note(Kind.DATA, f"Row {table.rows[i]} {why}. {advice}"))


def check_summaries(table: Table, layout: Layout, decimal: str) -> Table:
    """Refuse a row that sums up others, or add a warning if it only may."""
    labelled = labelled_rows(table, layout)
    unnamed, has_ids = _rows_without_id(table, layout)
    count = len(table.rows)
    numbers = np.stack([cells.numbers_or_nan(table.cells[:, j], decimal) for j in layout.values], 1)
    numbers[np.abs(numbers) > 1e100] = np.nan  # their squares would overflow
    gaps = np.flatnonzero(np.diff(table.rows) > 1) + 1
    apart = set(gaps[gaps >= count - 6].tolist()) if len(gaps) == 1 else set()
    breaks = sorted(labelled | unnamed)
    ends = {i for i in (0, 1, *range(count - 4, count)) if 0 <= i < count}
    stating = [j for j in table.everything if table.key(j) == "design"]
    # Of many rows with a sign, one will match by chance.
    crowd = max(len(breaks) / 4, 1)
    for i in sorted(ends | apart | set(breaks[:10] + breaks[-10:])):
        if any(not cells.is_missing(table.cells[i, j]) for j in stating):
            continue  # a row that states the design was written as a unit
        signs = (i in labelled) + (i in unnamed) + (i in apart)
        marked = signs > 0 or len(layout.values) > 1
        often = ((numbers == numbers[i]).sum(axis=0) - 1) / count
        blocks = _blocks(numbers, i, breaks, gaps)
        matches = [_best_match(numbers[i], block, marked, often) for block in blocks]
        chance, name = min(matches, default=(np.inf, ""))
        signs += _lacks_rank(table, i, layout)
        # An id like any other row's counts against it.
        chance *= crowd * _PER_SIGN ** (signs or -has_ids)
        what = f"holds the {name} of other rows"
        if chance < _SURE or (chance < _LIKELY and i in unnamed):
            raise InputError(
                f"row {table.rows[i]} {what}, so it is a summary, not a unit; delete it"
            )
        if chance < _LIKELY:
            return _doubted(table, i, what)
    # A total that was typed in, and is out of date, matches nothing.
    at_bottom = 0 < len(unnamed) <= 6 and min(unnamed) == count - len(unnamed)
    if at_bottom or unnamed == {0}:
        return _doubted(table, min(unnamed), "is not labelled like the others")
    if apart and not layout.rankers and np.diff(table.rows).max() > 10:
        return _doubted(table, min(apart), "stands far below the others")
    return table
