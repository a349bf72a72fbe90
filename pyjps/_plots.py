"""Plots. Each takes an optional matplotlib ``Axes`` and returns the one it drew on."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from . import _checks as check
from ._api.compare import compare
from ._api.diagnosis import strata_table
from ._api.distribution import CDF, cdf
from ._api.planning import plan
from ._arrays import spaced
from ._errors import InputError, MissingDependencyError
from ._sample import Sample, units_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_POINTS = 2_000


def require_matplotlib() -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise MissingDependencyError(
            "plots need matplotlib: python -m pip install matplotlib"
        ) from None


def new_figure(width: float, height: float) -> "Figure":
    """A figure for saving, which needs no screen and leaves pyplot's state alone."""
    require_matplotlib()
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained")


def picture_path(path: Path) -> Path:
    """Check, before any work is done, that a plot can be written there."""
    require_matplotlib()
    check.choice(
        path.suffix.lower(), "the plot's file ending", (".png", ".pdf", ".svg", ".jpg", ".eps")
    )
    return path


def _axes(ax: "Axes | None") -> "Axes":
    if ax is None:
        require_matplotlib()
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def literal(text: Any) -> str:
    """Text that matplotlib will not read as mathematics."""
    return str(text).replace("$", r"\$")


def whole_ticks(ax: "Axes") -> None:
    from matplotlib.ticker import MaxNLocator

    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))


def plot_strata(sample: Sample, ax: "Axes | None" = None) -> "Axes":
    """Each unit at its (average) rank, with the raw and isotonic means of the strata."""
    units, ax, table = units_of(sample), _axes(ax), strata_table(sample)
    rng = np.random.default_rng(0)
    shown = rng.permutation(units.n)[:MOST_POINTS]
    x = units.scores(np.arange(1.0, units.set_size + 1))[0, shown] + rng.uniform(
        -0.08, 0.08, len(shown)
    )
    label = "units" if units.n <= MOST_POINTS else f"{MOST_POINTS:,} of the units"
    ax.scatter(x, sample.y[shown], s=14, color="0.6", alpha=0.7, label=label)
    ax.plot(
        table["rank"], table["isotonic_mean"], "-", marker="s", markersize=4, label="isotonic mean"
    )
    ax.plot(
        table["rank"],
        table["mean"],
        "o",
        markersize=10,
        fillstyle="none",
        color="C1",
        label="raw mean",
    )
    ax.set(xlabel="rank", ylabel="value", title="Strata", xlim=(0.5, units.set_size + 0.5))
    whole_ticks(ax)
    ax.legend(fontsize="small")
    return ax


def draw_cdf(F: CDF, ax: "Axes | None", band: bool, simultaneous: bool) -> "Axes":
    ax = _axes(ax)
    pad = 0.05 * (np.ptp(F.values) or 1)
    values = F.values[spaced(len(F.values), MOST_POINTS)]
    x = np.concatenate([values[:1] - pad, values, values[-1:] + pad])
    (line,) = ax.step(x, F.evaluate(x), where="post", label=F.method)
    if band:
        limits = F.band(x, simultaneous=simultaneous)
        label = (
            f"{100 * F.confidence_level:g}% {'simultaneous' if simultaneous else 'pointwise'} band"
        )
        ax.fill_between(
            x,
            limits["low"],
            limits["high"],
            step="post",
            alpha=0.2,
            color=line.get_color(),
            lw=0,
            label=label,
        )
    ax.set(
        xlabel="value",
        ylabel="share at or below",
        title="Distribution function",
        ylim=(-0.02, 1.02),
    )
    ax.legend(fontsize="small", loc="lower right")
    return ax


def plot_intervals(table: "pd.DataFrame | Sample", ax: "Axes | None" = None) -> "Axes":
    """The methods' intervals side by side, from a sample or from the table of `compare`."""
    table, ax = compare(table) if isinstance(table, Sample) else table, _axes(ax)
    rows = np.arange(len(table))
    ends = table[["low", "high"]].to_numpy(float)
    known = np.append(ends[np.isfinite(ends)], table["estimate"])
    pad = 0.1 * (np.ptp(known) or 1)  # an unbounded side runs off the edge
    ax.hlines(rows, *np.clip(ends, known.min() - pad, known.max() + pad).T, lw=2)
    ax.plot(table["estimate"], rows, "o")
    ax.set_yticks(rows, map(literal, table["method"]))
    level = table.attrs.get("confidence_level")
    ax.set(
        xlabel=table.attrs.get("quantity", "estimate"),
        title=f"{100 * level:g}% intervals" if level else "Intervals",
    )
    ax.set(xlim=(known.min() - pad, known.max() + pad), ylim=(len(rows) - 0.5, -0.5))
    return ax


def plot_efficiency(
    table: pd.DataFrame, x: str = "n", *, by: str = "method", ax: "Axes | None" = None
) -> "Axes":
    """A curve of ``efficiency`` against the column ``x`` for each value of ``by``.

    ``table`` may be several results of `simulate`, concatenated. Where it has
    ``efficiency_se``, bars show two Monte Carlo standard errors.
    """
    table = table.reset_index()
    for name in {x, by, "efficiency"} - set(table.columns):
        raise InputError(f"the table has no column {name!r}; it has {check.listing(table.columns)}")
    ax = _axes(ax)
    for (name, rows), marker in zip(
        table.groupby(by, sort=False), "os^vDP*X" * len(table), strict=False
    ):
        rows = rows.sort_values(x)
        bars = 2 * rows["efficiency_se"] if "efficiency_se" in rows else None
        ax.errorbar(
            rows[x], rows["efficiency"], bars, marker=marker, markersize=4, label=literal(name)
        )
    ax.axhline(1, color="0.6", lw=0.8)
    ax.set(xlabel=literal(x.replace("_", " ")), ylabel="efficiency over an unranked sample")
    if table[x].dtype.kind == "i":
        whole_ticks(ax)
    ax.legend(fontsize="small")
    return ax


def overview(groups: dict[str, tuple[Sample, pd.DataFrame]]) -> "Figure":
    """Four plots for each named sample and its table of estimates."""
    if len(groups) > 12:
        raise InputError(f"at most 12 groups can be plotted, not {len(groups)}")
    figure = new_figure(10, 7.5 * len(groups))
    parts = figure.subfigures(len(groups), squeeze=False)[:, 0]
    for part, (name, (sample, table)) in zip(parts, groups.items(), strict=True):
        part.suptitle(literal(f"{name}. {sample}" if name else sample))
        strata, function, intervals, efficiency = part.subplots(2, 2).ravel()
        plot_strata(sample, strata)
        cdf(sample, confidence_level=table.attrs["confidence_level"]).plot(function)
        plot_intervals(table, intervals)
        if sample.n < 10 or np.ptp(sample.y) == 0:
            efficiency.set_axis_off()  # too little to judge the ranking by
            continue
        plan(sample, budget=max(sample.n, 12), set_sizes=range(2, 7)).plot(efficiency)
        efficiency.set_title("Other designs, with this population and ranker")
    return figure
