"""Setting computed figures beside published ones. The published ones are only ever read here."""

from collections.abc import Iterable
from importlib.resources import files

import numpy as np
import pandas as pd

from ._study import EXTRAS, Cell, Study

STANDARD_ERRORS = 3
RESULT_COLUMNS = [
    "published",
    "computed",
    "monte_carlo_se",
    "tolerance",
    "status",
    "reason",
    "counted",
]


def _key(values: Iterable[object]) -> tuple[str, ...]:
    return tuple(value if isinstance(value, str) else f"{value:g}" for value in values)


def published(name: str) -> pd.DataFrame | None:
    """A table as printed, cell for cell, as text; "?" marks a cell damaged in our copy."""
    path = files(__package__).joinpath("published", f"{name}.csv")
    if not path.is_file():
        return None
    with path.open() as file:
        return pd.read_csv(file, dtype=str, keep_default_na=False)


def _judge(cell: Cell, text: str, share: float) -> Cell:
    """Compare a computed cell with its printed ``text``, and return its status and the reason.

    ``share`` is our number of replicates over the paper's, and gives the paper's standard error
    from ours. The status is "erratum" only if the printed value is within tolerance of what the
    suspected mistake gives.
    """
    if text == "?":
        return {"status": "unreadable", "reason": "Damaged in our copy of the paper."}
    value, rounding = float(text), 0.5 * 10.0 ** -len(text.partition(".")[2]) + 1e-12

    def combined(error: float, theirs: float | None = None) -> float:
        return float(np.hypot(error, (error if theirs is None else theirs) * share**0.5))

    def tolerance(error: float, theirs: float | None = None) -> float:
        return STANDARD_ERRORS * combined(error, theirs) + rounding

    errors = cell["monte_carlo_se"], cell.get("paper_se")
    comparison = {"published": value, "tolerance": tolerance(*errors)}
    comparison |= {"combined_se": combined(*errors), "rounding": rounding}
    if cell.get("stand_in"):
        return comparison | {
            "status": "stand-in",
            "reason": "Other data than the paper's. " + cell.get("erratum", ""),
        }
    if abs(cell["computed"] - value) <= comparison["tolerance"]:
        return comparison | {"status": "agrees", "reason": ""}
    if "erratum" in cell:
        figure, error = cell["as_misprinted"]
        if abs(figure - value) <= tolerance(error) + cell.get("slack", 0):
            return comparison | {
                "status": "erratum",
                "reason": f"{cell['erratum']} That gives {figure:.4g}.",
            }
        near = f"{cell['erratum']} That gives {figure:.4g}, which is still outside the tolerance."
        return comparison | {"status": "differs", "reason": near}
    return comparison | {"status": "differs", "reason": "No cause was found."}


def _why_not_counted(cell: Cell, seen: set[object]) -> str | None:
    """Say why a printed cell is not independent evidence, or return None if it is."""
    if (
        cell.get("may_be_one")
        and abs(cell["computed"] - 1) < 1e-9
        and cell["monte_carlo_se"] < 1e-6
    ):
        return "it is 1 by construction"
    if cell.get("counted_in"):
        return f"it is counted in {cell['counted_in']}"
    if (identity := cell.get("identity")) in seen:
        return "it repeats an earlier cell"
    if identity is None:
        return None
    if cell["status"] == "unreadable":
        return "it is printed elsewhere too"
    seen.add(identity)
    return None


def _unprinted(study: Study, cell: Cell) -> Cell:
    if "-figure-" not in study.name:
        return cell | {"status": "", "reason": "", "counted": False}
    status = "stand-in" if cell.get("stand_in") else "unreadable"
    reason = "The paper gives this only as a plot, which our copy lacks."
    return cell | {"status": status, "reason": reason, "counted": False}


def compared(study: Study, cells: list[Cell], replicates: int) -> list[Cell]:
    """The cells that are shown, each with its status; a table's are in its printed order."""
    source = published(study.name)
    if source is None:
        return [_unprinted(study, cell) for cell in cells if not cell.get("hidden")]
    keys, rows, seen = [name for name in source if name in cells[0]], [], set[object]()
    computed = {(_key(cell[name] for name in keys), cell["quantity"]): cell for cell in cells}
    for printed in source.to_dict("records"):
        for quantity in (name for name in source if name not in keys and printed[name]):
            cell = computed[_key(printed[name] for name in keys), quantity]
            row = cell | _judge(cell, printed[quantity], replicates / (study.replicates or 1))
            if why := _why_not_counted(row, seen):
                row["reason"] = f"{row['reason']} Not counted: {why}.".strip()
            rows.append(row | {"counted": not why})
    return rows


def as_table(rows: list[Cell]) -> pd.DataFrame:
    table = pd.DataFrame(rows).drop(columns=list(EXTRAS), errors="ignore")
    return table.reindex(columns=[c for c in table if c not in RESULT_COLUMNS] + RESULT_COLUMNS)


def wide(table: pd.DataFrame, values: str = "computed") -> pd.DataFrame:
    """A column for each quantity."""
    keys = [name for name in table if name not in ("quantity", *RESULT_COLUMNS)]
    return table.pivot_table(
        index=keys, columns="quantity", values=values, sort=False, aggfunc="first"
    ).reset_index()
