"""The kinds of figure that most studies need."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Literal

import pandas as pd

from .._plots import whole_ticks

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_Sharing = bool | Literal["none", "all", "row", "col"]
COLOURS = {"agrees": "#0072b2", "erratum": "#e69f00", "stand-in": "#777777", "differs": "#d55e00"}


def panels(
    figure: "Figure",
    count: int,
    columns: int | None = None,
    *,
    sharex: _Sharing = False,
    sharey: _Sharing = False,
) -> list["Axes"]:
    columns = columns or (count if count < 4 else 2 if count == 4 else 3)
    rows = -(-count // columns)
    figure.set_size_inches(max(3.2 * columns + 1.4, 7), 2.7 * rows + (1.4 if count == 1 else 0.8))
    axes = list(figure.subplots(rows, columns, squeeze=False, sharex=sharex, sharey=sharey).ravel())
    for spare in axes[count:]:
        spare.set_axis_off()
    return axes[:count]


def _label(names: list[str], values: tuple[object, ...]) -> str:
    parts = [
        v if isinstance(v, str) and not v[0].isdigit() else f"{name} = {v}"
        for name, v in zip(names, values, strict=True)
    ]
    return ", ".join(parts).replace("_", " ")


def _legend(figure: "Figure", handles: Mapping[str, "Artist"]) -> None:
    columns = 5 if max(map(len, handles), default=0) < 16 else 3
    figure.legend(
        handles.values(), handles, loc="outside lower center", ncols=columns, frameon=False
    )


def curves(
    x: str, lines: list[str], by: list[str], ylabel: str, reference: float = 1
) -> Callable[[pd.DataFrame, "Figure"], None]:
    """Draws ``computed`` against ``x``: a panel for each ``by``, a curve for each ``lines``."""

    return partial(_curves, x, lines, by, ylabel, reference)


def _curves(
    x: str,
    lines: list[str],
    by: list[str],
    ylabel: str,
    reference: float,
    table: pd.DataFrame,
    figure: "Figure",
) -> None:
    groups = list(table.groupby(by, sort=False)) if by else [((), table)]
    styles = {key: i for i, (key, _) in enumerate(table.groupby(lines, sort=False))}
    handles = {}
    for ax, (name, part) in zip(panels(figure, len(groups)), groups, strict=True):
        for key, rows in part.groupby(lines, sort=False):
            i, y, error = styles[key], rows["computed"], 2 * rows["monte_carlo_se"]
            marker = "" if rows[x].nunique() > 30 else "os^vDP*X"[i % 8]
            (line,) = ax.plot(rows[x], y, color=f"C{i}", marker=marker, markersize=3.5)
            ax.fill_between(rows[x], y - error, y + error, color=f"C{i}", alpha=0.15, lw=0)
            handles[_label(lines, key)] = line
        ax.axhline(reference, color="0.6", lw=0.8)
        ax.set(xlabel=x.replace("_", " "))
        ax.set_title(_label(by, name), fontsize="medium")
        if part[x].dtype.kind == "i":
            whole_ticks(ax)
    figure.supylabel(ylabel, fontsize="medium")
    _legend(figure, handles)


def agreement(table: pd.DataFrame, figure: "Figure") -> None:
    """Computed against published, with a panel for each quantity."""
    groups = list(table.dropna(subset="published").groupby("quantity", sort=False))
    handles = {}
    for ax, (name, rows) in zip(panels(figure, len(groups)), groups, strict=True):
        for status, part in rows.groupby("status"):
            marker = "o" if status == "agrees" else "x"
            handles[status] = ax.scatter(
                part["published"], part["computed"], s=14, color=COLOURS[status], marker=marker
            )
        ax.axline((rows["published"].mean(),) * 2, slope=1, color="0.7", lw=0.8, zorder=0)
        ax.set_title(str(name).replace("_", " "), fontsize="medium")
        ax.set_xlabel("published")
        ax.locator_params(nbins=5)
    figure.supylabel("computed", fontsize="medium")
    _legend(figure, handles)


def boxes(
    by: str, ylabel: str, reference: float | None, table: pd.DataFrame, figure: "Figure"
) -> None:
    """A panel for each ``by``, with a box for each quantity's cells."""
    groups = list(table.groupby(by, sort=False))
    for ax, (name, part) in zip(panels(figure, len(groups)), groups, strict=True):
        labels, values = zip(*part.groupby("quantity", sort=False)["computed"], strict=True)
        ax.boxplot(values, whis=(0, 100))
        ax.set_xticks(range(1, len(labels) + 1), labels, rotation=25, ha="right")
        if reference is not None:
            ax.axhline(reference, color="0.6", lw=0.8)
        ax.set_title(name, fontsize="medium")
    figure.supylabel(ylabel, fontsize="medium")
