"""The map that a sample was drawn from, with the measured units on it."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from .._origin import MapView
from .._plots import new_figure, short
from .._samples.composite import AnySample, simple_samples

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def view_of(samples: Iterable[AnySample]) -> MapView | None:
    """The map of some samples, with all of their units; or None if their frame is not a map."""
    parts = (part for sample in samples for part in simple_samples(sample).values())
    views = [part._origin.map for part in parts if part._origin.map is not None]
    if not views or any(not np.array_equal(view.centre, views[0].centre) for view in views):
        return None
    measured = np.unique(np.vstack([view.measured for view in views]), axis=0)
    return views[0]._replace(measured=measured)


def map_figure(view: MapView) -> "Figure":
    figure = new_figure(9, 5.5)
    ax = figure.subplots()
    values = view.image if view.image.size else view.listed[:, 2]
    low, high = np.nanpercentile(values, [1, 99]) if np.isfinite(values).any() else (0, 1)
    colours: dict[str, Any] = {"cmap": "viridis", "vmin": low, "vmax": high}
    east, north = view.listed[:, :2].T
    if view.image.size:
        shown: Any = ax.imshow(view.image, extent=(*view.extent,), interpolation="none", **colours)
    elif view.name:
        shown = ax.scatter(east, north, c=values, s=14, rasterized=True, **colours)
    else:
        ax.scatter(east, north, color="0.7", s=14, rasterized=True)
    if view.name:
        figure.colorbar(shown, label=short(view.name), shrink=0.8)
    east, north = view.measured.T
    ax.scatter(east, north, s=42, color="crimson", edgecolors="white", linewidths=1.2)
    count = len(view.measured)
    ax.set(
        aspect="equal",
        title=f"The {count:,} measured units"
        if count
        else "The table gives no longitudes and latitudes",
        xlabel=f"metres east of longitude {view.centre[0]:.5f}",
        ylabel=f"metres north of latitude {view.centre[1]:.5f}",
    )
    figure.set_layout_engine("compressed")
    return figure
