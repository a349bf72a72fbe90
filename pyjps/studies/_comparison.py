"""Setting computed figures beside published ones. The published ones are only ever read here."""

from importlib.resources import files
from typing import Any

import numpy as np
import pandas as pd

from ._study import Cell, Study

STANDARD_ERRORS = 3
_EXTRAS = ("part", "paper_se", "stand_in", "erratum", "as_misprinted", "slack")
RESULT_COLUMNS = ["published", "computed", "monte_carlo_se", "tolerance", "status", "reason"]


def _key(values: Any) -> tuple[str, ...]:
    return tuple(value if isinstance(value, str) else f"{value:g}" for value in values)


def published(name: str) -> pd.DataFrame | None:
    """A table as printed, cell for cell, as text; "?" marks a cell damaged in our copy."""
    path = files(__package__).joinpath("published", f"{name}.csv")
    if not path.is_file():
        return None
    with path.open() as file:
        return pd.read_csv(file, dtype=str, keep_default_na=False)


def _judge(cell: Cell, text: str, share: float) -> dict[str, Any]:
    """``share`` is our replicates over the paper's, which scales our error to theirs.

    A cell may carry ``paper_se``, if the paper's design makes its error differ from ours; and an
    ``erratum`` with ``as_misprinted``, the figure and error that the supposed mistake gives. The
    erratum is granted only if the printed value is within tolerance of that figure.
    """
    if text == "?":
        return {"status": "unreadable", "reason": "Damaged in our copy of the paper."}
    value, rounding = float(text), 0.5 * 10.0 ** -len(text.partition(".")[2]) + 1e-12

    def tolerance(error: float, theirs: float | None = None) -> float:
        return (
            STANDARD_ERRORS
            * float(np.hypot(error, (error if theirs is None else theirs) * share**0.5))
            + rounding
        )

    found = {
        "published": value,
        "tolerance": tolerance(cell["monte_carlo_se"], cell.get("paper_se")),
    }
    if cell.get("stand_in"):
        return found | {
            "status": "stand-in",
            "reason": "Other data than the paper's. " + cell.get("erratum", ""),
        }
    if abs(cell["computed"] - value) <= found["tolerance"]:
        return found | {"status": "agrees", "reason": ""}
    if "erratum" in cell:
        figure, error = cell["as_misprinted"]
        if abs(figure - value) <= tolerance(error) + cell.get("slack", 0):
            return found | {
                "status": "erratum",
                "reason": f"{cell['erratum']} That gives {figure:.4g}.",
            }
        near = f"{cell['erratum']} That gives {figure:.4g}, which is still outside the tolerance."
        return found | {"status": "differs", "reason": near}
    return found | {"status": "differs", "reason": "No cause was found."}


def compared(study: Study, cells: list[Cell], replicates: int) -> pd.DataFrame:
    rows, source = [], published(study.name)
    if source is None:
        for cell in cells:
            status = "stand-in" if cell.get("stand_in") else "unreadable"
            plotted = {
                "status": status,
                "reason": "The paper gives this only as a plot, which our copy lacks.",
            }
            rows.append(
                cell | (plotted if "-figure-" in study.name else {"status": "", "reason": ""})
            )
    else:
        keys = [name for name in source if name in cells[0]]
        computed = {(_key(cell[name] for name in keys), cell["quantity"]): cell for cell in cells}
        for printed in source.to_dict("records"):
            for quantity in (name for name in source if name not in keys and printed[name]):
                cell = computed[_key(printed[name] for name in keys), quantity]
                rows.append(
                    cell | _judge(cell, printed[quantity], replicates / (study.replicates or 1))
                )
    table = pd.DataFrame(rows).drop(columns=list(_EXTRAS), errors="ignore")
    return table.reindex(
        columns=[name for name in table if name not in RESULT_COLUMNS] + RESULT_COLUMNS
    )


def wide(table: pd.DataFrame, values: str = "computed") -> pd.DataFrame:
    """A column for each quantity."""
    keys = [name for name in table if name not in ("quantity", *RESULT_COLUMNS)]
    return table.pivot_table(
        index=keys, columns="quantity", values=values, sort=False, aggfunc="first"
    ).reset_index()
