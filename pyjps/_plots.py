"""Drawing from tables, on a matplotlib ``Axes`` that is given or made, and then returned."""

import base64
import io
import textwrap
import warnings
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from . import _checks as check
from ._arguments import public
from ._arrays import Array
from ._errors import InputError, MissingDependencyError
from ._origin import UNNAMED
from ._writing import Outputs

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PICTURE_ENDINGS = (".png", ".pdf", ".svg", ".jpg", ".eps")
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


def picture_path(outputs: Outputs, name: object) -> Path:
    """Check, before any work is done, that a plot can be written there."""
    require_matplotlib()
    return outputs.add(name, PICTURE_ENDINGS)


def picture_bytes(figure: "Figure", ending: str, dpi: float = 130, **options: Any) -> bytes:
    """The content of a picture's file. A very tall figure gets fewer dots, to stay in bounds."""
    dpi = min(dpi, 60_000 / figure.get_figheight())
    with warnings.catch_warnings():
        # matplotlib warns of each letter that its font lacks, and gives that no class of its own.
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently")
        figure.savefig(content := io.BytesIO(), format=ending[1:].lower(), dpi=dpi, **options)
    return content.getvalue()


def data_address(content: bytes, ending: str) -> str:
    """A picture in the form that a page can hold."""
    kind = {".svg": "svg+xml"}.get(ending, ending[1:])
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def font_notes(figure: "Figure") -> list[str]:
    """A note, if the plot's font cannot show some of its text."""
    from matplotlib import font_manager, text

    fonts = [
        font_manager.get_font(font_manager.findfont(font_manager.FontProperties(family=[family])))
        for family in text.Text().get_fontfamily()
    ]
    letters = {letter for label in figure.findobj(text.Text) for letter in label.get_text()}
    if all(any(font.get_char_index(ord(c)) for font in fonts) for c in letters if c.isprintable()):
        return []
    return ["The plot's font lacks some letters of the names. A report leaves them to the browser."]


def _axes(ax: "Axes | None") -> "Axes":
    if ax is None:
        require_matplotlib()
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def literal(text: object) -> str:
    """Text that matplotlib will not read as mathematics."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in str(text)).replace(
        "$", r"\$"
    )


def short(text: str, most: int = 40) -> str:
    """`literal` text on one line, cut to fit a label."""
    line = " ".join(text.split())
    return literal(line if len(line) <= most else line[: most - 1] + "\N{HORIZONTAL ELLIPSIS}")


def _axis_label(name: str | None) -> str:
    return short(name or UNNAMED)


def whole_ticks(ax: "Axes") -> None:
    from matplotlib.ticker import MaxNLocator

    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))


def draw_strata(
    x: Array, y: Array, table: pd.DataFrame, name: str | None, ax: "Axes | None"
) -> "Axes":
    """Plot the units at their ranks ``x``, with the raw and isotonic means from ``table``."""
    ax, rng = _axes(ax), np.random.default_rng(0)
    shown = rng.permutation(len(y))[:MOST_POINTS]
    label = "units" if len(y) <= MOST_POINTS else f"{MOST_POINTS:,} of the units"
    jitter = rng.uniform(-0.08, 0.08, len(shown))
    ax.scatter(x[shown] + jitter, y[shown], s=14, color="0.6", alpha=0.7, label=label)
    ranks = table["rank"]
    ax.plot(ranks, table["isotonic_mean"], "-s", markersize=4, label="isotonic mean")
    ax.plot(ranks, table["mean"], "C1o", markersize=10, fillstyle="none", label="raw mean")
    ax.set(
        xlabel="rank",
        ylabel=_axis_label(name),
        title="The units at each rank",
        xlim=(0.5, len(table) + 0.5),
    )
    whole_ticks(ax)
    ax.legend(fontsize="small")
    return ax


def draw_cdf(
    table: pd.DataFrame, method: str, band: str | None, name: str | None, ax: "Axes | None"
) -> "Axes":
    """A step function; and between the columns ``low`` and ``high``, a band with this label."""
    ax, x = _axes(ax), table["value"]
    (line,) = ax.step(x, table["estimate"], where="post", label=method)
    if band:
        shade: dict[str, Any] = {"alpha": 0.2, "color": line.get_color(), "lw": 0}
        ax.fill_between(x, table["low"], table["high"], step="post", label=band, **shade)
    ax.set(xlabel=_axis_label(name), ylabel="share at or below", ylim=(-0.02, 1.02))
    ax.set_title("Distribution function")
    ax.legend(fontsize="small", loc="lower right")
    return ax


def draw_intervals(table: pd.DataFrame, ax: "Axes | None", by: str = "method") -> "Axes":
    """Plot the estimate and interval in each row of a table, labelled by the column ``by``."""
    ax = _axes(ax)
    rows = np.arange(len(table))
    ends = table[["low", "high"]].to_numpy(float)
    known = np.append(ends[np.isfinite(ends)], table["estimate"])
    pad = 0.1 * (np.ptp(known) or 1)  # an unbounded side runs off the edge
    ax.hlines(rows, *np.clip(ends, known.min() - pad, known.max() + pad).T, lw=2)
    ax.plot(table["estimate"], rows, "o")
    for end, edge, arrow in zip(ends.T, (known.min() - pad, known.max() + pad), "<>", strict=True):
        ax.plot(
            np.full(np.isinf(end).sum(), edge), rows[np.isinf(end)], f"C0{arrow}", clip_on=False
        )
    ax.set_yticks(rows, [short(str(label), 20) for label in table[by]])
    level = table.attrs.get("confidence_level")
    kind = {"less": "upper limits", "greater": "lower limits"}.get(
        table.attrs.get("alternative", ""), "intervals"
    )
    title = f"{100 * level:g}% {kind}" if level else kind.capitalize()
    ax.set_title("Estimates" if np.isnan(ends).all() else title)
    quantity, name = table.attrs.get("quantity", "estimate"), table.attrs.get("measured")
    ax.set_xlabel(f"{quantity} of {short(name)}" if name else quantity)
    ax.set(xlim=(known.min() - pad, known.max() + pad), ylim=(len(rows) - 0.5, -0.5))
    return ax


def draw_treatments(
    means: pd.DataFrame,
    plots: pd.DataFrame,
    level: float,
    names: tuple[str, str | None],
    title: str,
    ax: "Axes | None",
) -> "Axes":
    """Plot a trial's means and intervals. ``names`` are the treatments' and the measurement's."""
    ax, rows = _axes(ax), np.arange(len(means))
    places = plots["treatment"].map(dict(zip(means["treatment"], rows, strict=True)))
    ax.plot(plots["mean"], places + 0.2, "|", color="0.45", markersize=8, label="a plot's mean")
    reach, label = means["high"] - means["estimate"], f"mean and {100 * level:g}% interval"
    ax.errorbar(means["estimate"], rows, xerr=reach, fmt="o", lw=2, label=label)
    ax.set_yticks(rows, [short(str(name), 20) for name in means["treatment"]])
    ax.set(xlabel=_axis_label(names[1]), ylabel=short(names[0]), title=title)
    ax.set_ylim(len(rows) - 0.4, -0.9 - len(rows) / 25)  # the legend has the space above
    ax.legend(fontsize="small", ncols=2, loc="upper center", frameon=False)
    return ax


def draw_designs(options: pd.DataFrame, goal: str, ax: "Axes") -> None:
    """Plot the column ``goal`` of a plan's designs, against that of the unranked one."""
    ax, is_ranked = _axes(ax), options["set_size"] > 1
    for (name, rows), marker in zip(options[is_ranked].groupby("design", sort=False), cycle("os^")):
        ax.plot(rows["set_size"], rows[goal], marker=marker, markersize=4, label=name)
    for row in options[~is_ranked].to_dict("records"):
        ax.axhline(row[goal], color="0.4", linestyle="--", label=row["design"])
    ax.set(xlabel="set size", ylabel=goal, ylim=(0, 1.1 * options[goal].max()))
    ax.set_title(f"The {goal} of each design; lower is better")
    whole_ticks(ax)
    ax.legend(fontsize="small", loc="lower left")


def draw_reason(title: str, reason: str, ax: "Axes") -> None:
    """Write, in place of a plot, the reason why it could not be drawn."""
    ax.set_axis_off()
    ax.set_title(title, color="0.4")
    text = literal(textwrap.fill(f"Not drawn: {reason}", 46, max_lines=8))
    ax.text(0.5, 0.5, text, ha="center", va="center", color="0.4", transform=ax.transAxes)


@public
def plot_efficiency(
    table: pd.DataFrame, x: str = "n", *, by: str = "method", ax: "Axes | None" = None
) -> "Axes":
    """Plot the simulated efficiency of each method over an unranked sample.

    Parameters
    ----------
    table : DataFrame
        A table with a column ``efficiency``, such as several results of `simulate` concatenated.
        If it has ``efficiency_se``, bars show two Monte Carlo standard errors.
    x : str, default "n"
        The column for the horizontal axis.
    by : str, default "method"
        The column whose values each get a curve.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import pandas as pd
    >>> table = pd.DataFrame({"method": "isotonic", "n": [10, 20], "efficiency": [1.4, 1.6]})
    >>> from matplotlib.figure import Figure
    >>> plot_efficiency(table, ax=Figure().subplots()).get_xlabel()
    'n'
    """
    table = table.reset_index()
    for name in {x, by, "efficiency"} - set(table.columns):
        raise InputError(f"the table has no column {name!r}; it has {check.listing(table.columns)}")
    ax = _axes(ax)
    for (name, rows), marker in zip(table.groupby(by, sort=False), cycle("os^vDP*X")):
        rows = rows.sort_values(x)
        bars = 2 * rows["efficiency_se"] if "efficiency_se" in rows else None
        ax.errorbar(
            rows[x], rows["efficiency"], bars, marker=marker, markersize=4, label=literal(name)
        )
    ax.axhline(1, color="0.6", lw=0.8)
    ax.set_ylim(min(ax.get_ylim()[0], 0.9), max(ax.get_ylim()[1], 1.3))  # so that noise looks small
    ax.set(xlabel=literal(x.replace("_", " ")), ylabel="efficiency over an unranked sample")
    if table[x].dtype.kind == "i":
        whole_ticks(ax)
    ax.legend(fontsize="small")
    return ax
