"""Comparing whole columns of a table, whose mean ratio reveals smaller faults than one cell can."""

from collections import Counter, defaultdict
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ._comparison import STANDARD_ERRORS
from ._study import Cell

POWER = 0.95
"""How often a fault of the size that a column ``reveals`` makes it differ."""
CLEAR_OF_ZERO = 5
"""A ratio is taken only of a figure that is this many standard errors, and roundings, from 0."""
FIELDS = ["column", "cells", "ratio", "ratio_se", "reveals", "constant_agrees", "status"]


def _has_ratio(cell: Cell) -> bool:
    """Say whether a cell enters its column's mean ratio.

    A cell with a known mistake in the paper is left out, because that mistake would hide any in
    pyjps.
    """
    if not cell["counted"] or "published" not in cell or cell.get("column") == "":
        return False
    is_misprinted = cell.get("as_misprinted", (cell["computed"],))[0] != cell["computed"]
    noise = cell["combined_se"] + cell["rounding"]
    is_clear = min(abs(cell["computed"]), abs(cell["published"])) > CLEAR_OF_ZERO * noise
    return is_clear and (not is_misprinted or bool(cell.get("stand_in")))


def _mean_ratio_error(cells: list[Cell]) -> float:
    """Return the standard error of the mean ratio.

    Cells from one simulation are taken to be perfectly correlated, which is conservative.
    """
    runs, variance = Counter[object](), 0.0
    for i, cell in enumerate(cells):
        size = abs(cell["published"])
        runs[cell.get("run", i)] += cell["combined_se"] / size
        variance += ((cell["rounding"] + cell.get("slack", 0)) / size) ** 2 / 3
    return float(np.sqrt(variance + sum(error**2 for error in runs.values()))) / len(cells)


def _summary(name: str, cells: list[Cell]) -> list[object]:
    ours, theirs, tolerance = (
        np.array([cell[key] for cell in cells]) for key in ("computed", "published", "tolerance")
    )
    ratio, error = float(np.mean(ours / theirs)), _mean_ratio_error(cells)
    status = "agrees" if abs(ratio - 1) <= STANDARD_ERRORS * error else "differs"
    if any(cell.get("stand_in") for cell in cells):
        status = "stand-in"
    constant = int((np.abs(theirs - np.median(theirs)) <= tolerance).sum())
    return [
        name,
        len(cells),
        ratio,
        error,
        (STANDARD_ERRORS + ndtri(POWER)) * error,
        constant,
        status,
    ]


def columns(rows: list[Cell]) -> pd.DataFrame:
    """A row for each column that has ratios; `StudyResult` says what is in it."""
    by_column = defaultdict[Any, list[Cell]](list)
    for cell in filter(_has_ratio, rows):
        by_column[cell.get("column", cell["quantity"])].append(cell)
    summaries = [_summary(name, cells) for name, cells in by_column.items() if len(cells) > 2]
    return pd.DataFrame(summaries, columns=FIELDS)
