"""Which columns hold what. A column is inferred only where there is one sensible reading."""

import re
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from .. import _cells as cells
from .. import _checks as check
from .._cells import is_numeric
from .._errors import InputError
from .tables import Table, counts_up
from .words import RANK as RANK_NAME

LayoutName = Literal["auto", "long", "wide"]
SETTINGS = ("set_size", "design", "sampling", "population_size")

_RESPONSE = re.compile(r"(y|response|value|measurement|outcome)( *[(\[].*)?")
LABEL = re.compile(
    r"|unnamed.*|\.\.\.\d+|row.?names?|#|(.*[ _.-])?(id|no|nr|number)\.?|id[ _.-].*|index|obs|row"
    r"|(unit|plot|sample|set|cycle|subject|tree|quadrat|site|block|group|treatment|rep|year)(id)?"
    r"|unit_\d+|replicate|date|day|month"
)
_NUMBERED = re.compile(r"(.*?)[ _.=(]*(\d+)\)?")
_PROBABILITY = re.compile(r"(.*[ _.])?(p|pr|prob[a-z]*)([ _.(]*rank)?")


@dataclass(frozen=True)
class Layout:
    values: list[int]
    """The response's column; or, in the wide layout, one column for each rank."""
    rankers: list[list[int]]
    """For each ranker, a column of ranks or H columns of probabilities. Empty if wide."""

    @property
    def columns(self) -> list[int]:
        return self.values + [j for ranker in self.rankers for j in ranker]


def holds_numbers(table: Table, j: int) -> bool:
    """Lenient, so that a damaged column of numbers is reported and not passed over."""
    head = table.head(j)
    dated = [
        hasattr(c, "year") or bool(re.match(r"\d+[-/.]\d+[-/.]\d{2}|\d+:\d\d", str(c)))
        for c in head
    ]
    numbers = [is_numeric(c) or bool(re.match(r"\W{0,2}\d", str(c))) for c in head]
    return 2 * sum(n and not d for n, d in zip(numbers, dated, strict=True)) >= max(len(head), 1)


def _holds_ranks(table: Table, j: int, set_size: int) -> bool:
    """Whether most cells are ranks, 0 included: a few bad ones are then reported by row."""
    choices = [cells.rank_choices(cell) or [-1.0] for cell in table.head(j)]
    good = sum(
        all(float(r).is_integer() and 0 <= r <= set_size for r in ranks) for ranks in choices
    )
    return good >= 0.75 * max(len(choices), 1)


def _numbered_groups(table: Table, columns: list[int]) -> dict[str, list[int]]:
    """Columns named with one prefix and the numbers 1, 2, ..., in that order."""
    groups: dict[str, list[tuple[int, int]]] = {}
    for j in columns:
        if parts := _NUMBERED.fullmatch(table.key(j)):
            groups.setdefault(parts[1], []).append((int(parts[2]), j))
    return {
        prefix: [j for _, j in sorted(found)]
        for prefix, found in groups.items()
        if [number for number, _ in sorted(found)] == list(range(1, len(found) + 1))
    }


def _in_rank_order(table: Table, columns: list[int]) -> list[int]:
    return next(
        (g for g in _numbered_groups(table, columns).values() if len(g) == len(columns)), columns
    )


def _is_wide(table: Table, numeric: list[int], set_size: int) -> bool:
    groups = _numbered_groups(table, numeric)
    prefix = next((prefix for prefix, group in groups.items() if len(group) == len(numeric)), None)
    if prefix is None or prefix == "m":
        return prefix == "m"
    if prefix in ("rank", "r", "stratum"):
        return not all(_holds_ranks(table, j, set_size) for j in numeric)
    whole = any(_holds_ranks(table, j, 10**9) for j in numeric)
    return prefix in ("x", "v", "") and len(numeric) == set_size and not whole


def _probability_groups(table: Table, numeric: list[int], set_size: int) -> list[list[int]]:
    named = [
        g
        for prefix, g in _numbered_groups(table, numeric).items()
        if _PROBABILITY.fullmatch(prefix)
    ]
    if named := [g for g in named if len(g) > 1]:
        return named

    def numbers(j: int) -> Any:
        found = [cells.to_number(str(cell).replace(",", ".")) for cell in table.cells[:500, j]]
        return np.array([np.nan if value is None else value for value in found])

    shares = {
        j: column for j in numeric if np.mean(((column := numbers(j)) >= 0) & (column <= 1)) > 0.7
    }
    if len(shares) == set_size > 1 and np.mean(np.abs(sum(shares.values()) - 1) < 0.02) >= 0.5:
        return [_in_rank_order(table, list(shares))]
    return []


def _ambiguous(table: Table, cause: str) -> InputError:
    return InputError(
        f"{cause}. The columns are {check.listing(table.names)}; name them with y= and ranks= "
        "(--y, --ranks), or pass layout='wide' (--layout wide) if each column is one rank"
    )


def _infer_rankers(
    table: Table, free: list[int], numeric: list[int], set_size: int, y_known: bool
) -> list[list[int]]:
    if groups := _probability_groups(table, numeric, set_size):
        return groups
    named = [j for j in free if RANK_NAME.search(table.key(j))]
    named = [j for j in named if j in numeric or table.key(j) not in ("ranker", "judge")]
    if len(named) > 1 and any(table.key(j) in ("ranker", "judge") for j in named):
        raise _ambiguous(table, "a column could be a ranker's ranks or the ranker's number")
    if named:
        return [[j] for j in named]
    found = [j for j in numeric if _holds_ranks(table, j, set_size)]
    if not found or len(numeric) - len(found) != (0 if y_known else 1):
        raise _ambiguous(table, f"cannot tell which columns hold ranks from 1 to {set_size}")
    return [[j] for j in found]


def infer(
    table: Table,
    set_size: int,
    y: Any,
    ranks: Any,
    probabilities: Any,
    layout: LayoutName,
    taken: list[int],
) -> Layout:
    """``taken`` lists columns with another job, such as the groups."""
    if ranks is not None and probabilities is not None:
        raise InputError("give either ranks or rank_probabilities, and not both")
    values = [] if y is None else [table.find(name) for name in check.as_list(y)]
    rankers = [] if ranks is None else [[table.find(name)] for name in check.as_list(ranks)]
    if probabilities is not None:
        listed = [table.find(name) for name in check.as_list(probabilities)]
        rankers = [listed[start : start + set_size] for start in range(0, len(listed), set_size)]
    given = Layout(values, rankers).columns + taken
    if len(set(given)) < len(given):
        raise InputError("a column is named twice among y, ranks and by")
    free = [j for j in range(len(table.names)) if j not in given and table.key(j) not in SETTINGS]
    free = [j for j in free if not LABEL.fullmatch(table.key(j))]
    numeric = [j for j in free if holds_numbers(table, j)]
    if len(numeric) > 1 and numeric[0] == 0 and not RANK_NAME.search(table.key(0)):
        serial = (
            len(table.rows) > set_size
            and counts_up(table.cells[:, 0])
            and table.key(0) not in ("y", "m = 1")
        )
        numeric = numeric[serial and len(numeric) + len(given) > 2 :]

    if layout == "wide" or (
        layout == "auto" and not values and not rankers and _is_wide(table, numeric, set_size)
    ):
        values = values or _in_rank_order(table, numeric)
        if rankers:
            raise InputError("the wide layout has no rank columns; name its columns with y")
        if len(values) != set_size:
            raise InputError(
                f"the wide layout needs one column for each of the {set_size} ranks, "
                f"but there are {len(values)}: {table.label(values)}"
            )
        return Layout(values, [])
    if len(values) > 1:
        raise InputError("y must name one column, unless the layout is 'wide'")
    values = values or [j for j in free if _RESPONSE.fullmatch(table.key(j))]
    if len(values) == 1:
        free, numeric = ([j for j in columns if j != values[0]] for columns in (free, numeric))
    rankers = rankers or _infer_rankers(table, free, numeric, set_size, len(values) == 1)
    for group in rankers:
        if len(group) != set_size and (len(group) > 1 or probabilities is not None):
            raise InputError(
                f"{table.label(group)} should be {set_size} columns "
                "of probabilities, one for each rank"
            )
    values = values or [j for j in numeric if j not in Layout([], rankers).columns]
    if len(values) != 1:
        raise _ambiguous(
            table,
            f"the measurements could be {table.label(values)}"
            if values
            else "no column of measurements was found",
        )
    return Layout(values, rankers)
