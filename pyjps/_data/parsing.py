"""The numbers or ranks in a column of cells. It parses whole, or its first bad cell is named."""

import contextlib
import math
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd

from .._arrays import Array
from .._errors import InputError
from .._messages import Remedy
from .._notes import Kind, Note, Notes
from . import cells
from .cells import Locate
from .censoring import AMONG_RESULTS, BELOW, ESTIMATED

_Value = TypeVar("_Value")

SUM_TOLERANCE = 1.5e-3
"""Probabilities typed to three decimals (0.333 three times) may miss 1 by this much."""


class Results(NamedTuple):
    """A column's numbers, and the censoring of each."""

    values: Array
    """NaN stands for a missing cell, or for the limit of a cell such as ND that gives none."""
    censoring: Array


class Notation(NamedTuple):
    """What is known of how a table writes its numbers."""

    decimal: str | None = None
    usual_decimal: str = "."
    """The mark that a number such as 1.234 is taken to have, if nothing shows another."""
    codes: Sequence[str] = ()
    """What stands for a missing value."""
    as_is: bool = False


_PLAIN = Notation()


def dropping(codes: Sequence[str], when: str = "If it stands for no value") -> Remedy:
    """Return the remedy that leaves out the rows which hold some codes."""
    return Remedy(when, missing=list(codes), drop_incomplete=True)


def missing_value() -> InputError:
    drop = Remedy("To leave such rows out", drop_incomplete=True)
    return InputError("the value is missing. Fill it in, with 0 if there was none", remedies=[drop])


def _quoted(cell: object) -> str:
    text = cells.spelled(cell)[:40]
    return text if isinstance(cell, float | int) else repr(text)


def _each_distinct(
    column: Array, locate: Locate, read: Callable[[object], _Value]
) -> tuple[list[_Value], Array]:
    """Apply ``read`` once to each distinct cell, and give each row the position of its result."""
    try:
        positions, distinct = pd.factorize(column, use_na_sentinel=False)
    except TypeError:
        raise InputError("each cell must hold one value, not a list", place=locate(0)) from None
    results = []
    for k, cell in enumerate(distinct):
        try:
            results.append(read(cell))
        except InputError as error:
            raise InputError(error.message, place=locate(int(np.argmax(positions == k)))) from None
    return results, positions


def _equal_codes(values: Array, codes: Sequence[str]) -> Array:
    is_code = np.zeros(len(values), bool)
    for code in map(cells.any_number, codes):
        if code is not None:
            # A code such as -3.4028235e38 was rounded from single precision.
            is_exact = code.is_integer() and abs(code) < 2**53
            is_code |= np.isclose(values, code, rtol=0 if is_exact else 2e-7, atol=0)
    return is_code


def are_codes(column: Array, codes: Sequence[str]) -> Array:
    """Say which cells spell or equal one of the codes for a missing value."""
    if not codes or column.dtype.kind == "b":
        return np.zeros(len(column), bool)
    if column.dtype != object:
        return _equal_codes(column.astype(float), codes)
    positions, distinct = pd.factorize(column)
    texts = {*map(cells.tidy, codes)}
    stored = [cell.code if isinstance(cell, cells.Labelled) else cell for cell in distinct]
    is_code = _equal_codes(np.array([*map(cells.any_number, stored)], float), codes)
    is_code |= np.array([cells.tidy(cells.spelled(cell)) in texts for cell in distinct], bool)
    return np.append(is_code, False)[positions]


def _plain_numbers(column: Array, notation: Notation) -> Array | None:
    """Convert a column all at once, if it has only numbers and numerals that cannot be misread."""
    if column.dtype != object:
        return np.where(column == cells.R_INTEGER_NA, np.nan, column.astype(float, copy=False))
    if pd.api.types.infer_dtype(column) == "floating":
        return column.astype(float)
    positions, distinct = pd.factorize(column)
    with contextlib.suppress(TypeError, ValueError):
        has_point = (notation.decimal or notation.usual_decimal) == "."
        if has_point and not re.search(r"[^-+.0-9eE]", "".join(distinct)):
            return np.append(distinct.astype(float), np.nan)[positions]
    return None


class _Cell(NamedTuple):
    with_point: float = math.nan
    with_comma: float = math.nan
    """Its number under each decimal mark, or NaN."""
    side: float = 0.0
    form: str = ""
    """Measurements must all have one form: "a number", "a percentage" or "an answer"."""


def _not_a_number(cell: object) -> InputError:
    if isinstance(cell, cells.Uncomputed):
        return InputError("a formula has no computed value. Recalculate the workbook, and save it")
    if cells.is_date(cell):
        return InputError(f"{_quoted(cell)} is a date or a time, not a measurement")
    cause, remedies = f"{_quoted(cell)} is not a number", [dropping([cells.spelled(cell)])]
    if re.search(r"\d", str(cell)) and not isinstance(cell, cells.Labelled):
        return InputError(f"{cause}. Write the number alone, without a unit or a mark")
    if isinstance(cell, cells.Labelled):
        remedies.append(Remedy(f"To use its code, {cell.code}", as_is=True))
    elif cells.tidy(str(cell)) in ("none", "nil", "zero"):
        cause += ". If it means zero, write 0"
    return InputError(cause, remedies=remedies)


def _read_cell(cell: object, notation: Notation, are_shares: bool) -> _Cell:
    if cells.is_missing(cell):
        return _Cell()
    if (answer := cells.yes_no_value(cell)) is not None:
        return _Cell(answer, answer, form="an answer")
    numeral, side, form, scale = cell, 0.0, "a number", 1.0
    if isinstance(cell, str):
        numeral = text = cells.tidy(cell)
        if text.endswith("%"):
            numeral = text = text[:-1].rstrip()
            form, scale = ("a number", 0.01) if are_shares else ("a percentage", 1.0)
        if are_shares and (fraction := re.fullmatch(r"(\d{1,15})/([1-9]\d{0,14})", text)):
            numeral = int(fraction[1]) / int(fraction[2])
        elif limit := cells.censored(text):
            (side, numeral), form = limit, ""
        elif AMONG_RESULTS.fullmatch(text):
            side, numeral = BELOW, None
        elif estimated := ESTIMATED.fullmatch(text):
            numeral = estimated["numeral"]
    if numeral is None:
        return _Cell(side=side)
    numbers = [cells.to_number(numeral, mark) for mark in ".,"]
    if numbers == [None, None] and notation.as_is and isinstance(cell, cells.Labelled):
        numbers = [cells.to_number(cell.code)] * 2
    if numbers == [None, None]:
        raise _not_a_number(cell)
    with_point, with_comma = (math.nan if number is None else scale * number for number in numbers)
    return _Cell(with_point, with_comma, side, form if with_point or form == "an answer" else "")


def _choose_decimal(column: Array, by_mark: Array, notation: Notation, locate: Locate) -> Array:
    """Return the numbers under the decimal mark that all the cells allow. ``by_mark`` is (2, n)."""
    fails = np.isnan(by_mark) & ~np.isnan(by_mark[::-1])
    mark = notation.decimal or ("," if fails[0].any() else "." if fails[1].any() else None)
    if mark is None:
        differs = (by_mark[0] != by_mark[1]) & ~np.isnan(by_mark[0])
        mark = notation.usual_decimal
        for i in np.flatnonzero(differs).tolist():
            if mark not in column[i]:
                raise InputError(
                    f"{_quoted(column[i])} could have decimals or thousands",
                    place=locate(i),
                    remedies=[Remedy("To name the decimal mark", decimal=sign) for sign in ".,"],
                )
    chosen = ".,".index(mark)
    if fails[chosen].any():
        i = int(fails[chosen].argmax())
        why = f"{_quoted(column[fails[0].argmax()])} has a decimal comma"
        why = f"the decimal mark is {mark!r}" if notation.decimal else why
        raise InputError(f"{_quoted(column[i])} is not a number, since {why}", place=locate(i))
    return by_mark[chosen]


def without_codes(column: Array, codes: Sequence[str]) -> Array:
    """Return a copy of a column, in which the cells that are missing codes are empty."""
    cleared = column.astype(object)
    cleared[are_codes(column, codes)] = None
    return cleared


def read_results(
    column: Array, locate: Locate, notation: Notation = _PLAIN, *, are_shares: bool = False
) -> Results:
    """Read a column of numbers, which may have gaps and limits. Shares may be written 1/3."""
    censoring = np.zeros(len(column))
    if (values := _plain_numbers(column, notation)) is not None:
        values[are_codes(values, notation.codes)] = np.nan
    else:
        column = without_codes(column, notation.codes)
        read, positions = _each_distinct(
            column, locate, lambda cell: _read_cell(cell, notation, are_shares)
        )
        with_point, with_comma, sides, forms = (np.array(part) for part in zip(*read, strict=True))
        if len(kinds := pd.unique(forms[forms != ""])) > 1:
            usual, odd = (int(np.argmax(forms[positions] == kind)) for kind in kinds[:2])
            raise InputError(
                f"{_quoted(column[odd])} is {kinds[1]}, but {_quoted(column[usual])} above it is "
                f"{kinds[0]}. Write them all in one way",
                place=locate(odd),
            )
        by_mark = np.array([with_point, with_comma])[:, positions]
        values, censoring = _choose_decimal(column, by_mark, notation, locate), sides[positions]
    if (is_infinite := np.isinf(values)).any():
        raise InputError("the value is infinite", place=locate(int(is_infinite.argmax())))
    return Results(values, censoring)


def require_measurements(results: Results, locate: Locate) -> Array:
    """Return a column's numbers, refusing a limit. A missing one stays NaN."""
    if results.censoring.any():
        i = int(np.flatnonzero(results.censoring)[0])
        what = "a non-detect" if results.censoring[i] == BELOW else "past a limit"
        raise InputError(f"this value is {what}, but a number is needed here", place=locate(i))
    return results.values


def require_complete(values: Array, locate: Locate) -> Array:
    """Return a column's numbers, refusing a missing one."""
    if (is_gap := np.isnan(values)).any():
        raise InputError(missing_value().message, place=locate(int(is_gap.argmax())))
    return values


def read_numbers(column: Array, locate: Locate, *, are_shares: bool = False) -> Array:
    """Read a column that must have a number in every row."""
    if column.dtype.kind == "f" and np.isfinite(column).all():
        return column.astype(float)
    results = read_results(column, locate, are_shares=are_shares)
    return require_complete(require_measurements(results, locate), locate)


def _read_rank(cell: object, set_size: int) -> list[int]:
    if cells.is_missing(cell):
        raise missing_value()
    choices = cells.rank_choices(cell)
    if choices is None and isinstance(cell, cells.Labelled):
        choices = cells.rank_choices(cell.code)
    if cells.is_date(cell) or (choices and 30_000 < choices[0] < 60_000):  # or its serial number
        raise InputError(
            f"{_quoted(cell)} is a date, not a rank. A spreadsheet turns a tie such as 2-3 into a "
            "date: format the column as text and type the tie again"
        )
    if choices and len(choices) == 1 and choices[0] > 1 and choices[0] % 1 == 0.5:  # a mid-rank
        choices = [choices[0] - 0.5, choices[0] + 0.5]
    if choices is None or not all(float(rank).is_integer() for rank in choices):
        raise InputError(
            f"{_quoted(cell)} is not a rank. Ranks are whole numbers; write a tie as 2-3 or 2/3",
            remedies=[] if re.search(r"\d", str(cell)) else [dropping([cells.spelled(cell)])],
        )
    if re.fullmatch(r"(\d+) */ *\1", str(cell)):
        raise InputError(f"{_quoted(cell)} is no tie. For 2 of 3 write 2, since 2/3 is a tie")
    if min(choices) < 1 or max(choices) > set_size:
        text = "/".join(f"{rank:g}" for rank in choices)
        hint = (
            "if the ranks are zero-based, add 1 to each" if 0 in choices else "check the set size"
        )
        remedies = [dropping([text])] if re.fullmatch(r"-\d+|9+", text) else []
        raise InputError(f"rank {text} is outside 1..{set_size}; {hint}", remedies=remedies)
    return [int(rank) - 1 for rank in choices]


def read_ranks(column: Array, set_size: int, locate: Locate) -> Array:
    """Read ranks from 0 as (n,) integers; or, if any is a tie, as probabilities (n, H)."""
    kind = column.dtype.kind
    is_whole = kind in "iu" or (kind == "f" and (column == column.round()).all())
    if is_whole and column.min() >= 1 and column.max() <= set_size:
        return np.subtract(column, 1, dtype=np.uint8, casting="unsafe")
    choices, positions = _each_distinct(column, locate, lambda cell: _read_rank(cell, set_size))
    if all(len(ranks) == 1 for ranks in choices):
        return np.array([ranks[0] for ranks in choices], np.uint8)[positions]
    rows = np.zeros((len(choices), set_size))
    for row, ranks in zip(rows, choices, strict=True):
        row[ranks] = 1 / len(ranks)
    return rows[positions]


def normalised(probabilities: Array, locate: Locate) -> tuple[Array, Notes]:
    """Check rows (n, H) of rank probabilities, and make each sum to exactly 1."""
    if (probabilities < 0).any():
        row, rank = np.argwhere(probabilities < 0)[0]
        raise InputError(f"the probability of rank {rank + 1} is negative", place=locate(row))
    sums = probabilities.sum(axis=1)
    if (is_off := np.abs(sums - 1) > SUM_TOLERANCE).any():
        row = int(is_off.argmax())
        cause = f"the rank probabilities sum to {sums[row]:.6g}, not 1"
        raise InputError(cause, place=locate(row))
    rounded = int((np.abs(sums - 1) > 1e-9).sum())
    text = f"Rounded rank probabilities were rescaled to sum to 1 in {rounded} row(s)."
    notes = (Note(Kind.READING, text),) if rounded else ()
    return probabilities / np.where(np.abs(sums - 1) > 1e-14, sums, 1)[:, None], notes
