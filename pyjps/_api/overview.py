"""One page of plots for each sample."""

import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .._composites import Stratified
from .._errors import InputError
from .._estimators.design import Need
from .._inference.methods import METHODS
from .._inference.quality import quality
from .._plots import draw_intervals, literal, new_figure
from .._sample import Sample, units_of
from .diagnosis import plot_strata
from .distribution import cdf
from .planning import plan

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def _of_cdf(sample: Sample, table: pd.DataFrame) -> Any:
    """With a rank missing, the CDF is drawn only by a method that the user chose."""
    if not units_of(sample).lacks(Need.EVERY_RANK):
        return "auto"
    return next((name for name in table["method"] if METHODS[name].has_cdf), None)


def _other_designs(sample: Sample, ax: "Axes") -> None:
    units = units_of(sample)
    modified = units.lacks(Need.EVERY_RANK) or units.lacks(Need.ORDINARY_RANKING)
    if modified or sample.n < 10 or sample.set_size == 1 or np.ptp(sample.y) == 0:
        ax.set_axis_off()  # too little to judge the ranking by
        return
    rated = max(quality(units).estimate[0], 0)
    plan(sample, correlation=rated, budget=max(sample.n, 12), set_sizes=range(2, 7)).plot(ax)
    ax.set_title(f"Other designs, at quality {rated:.2f}")


def overview(groups: dict[str, tuple[Any, pd.DataFrame]]) -> "Figure":
    """Four plots for each named sample and its table of estimates; fewer for a larger design."""
    if len(groups) > 12:
        raise InputError(f"at most 12 groups can be plotted, not {len(groups)}")
    heights = [7.5 if isinstance(sample, Sample) else 4 for sample, _ in groups.values()]
    figure = new_figure(10, sum(heights))
    figure.set_layout_engine("none")  # the constrained one collapses with several subfigures
    parts = figure.subfigures(len(groups), squeeze=False, height_ratios=heights)[:, 0]
    for part, (name, (sample, table)) in zip(parts, groups.items(), strict=True):
        part.suptitle(literal(textwrap.fill(f"{name}. {sample}" if name else repr(sample), 100)))
        edge = 1 / (7.5 if isinstance(sample, Sample) else 4)
        grid = {"left": 0.13, "right": 0.97, "top": 1 - 0.9 * edge, "bottom": 0.65 * edge}
        grid |= {"hspace": 0.33, "wspace": 0.2}
        level = table.attrs["confidence_level"]
        if isinstance(sample, Sample):
            strata, function, intervals, efficiency = part.subplots(2, 2, gridspec_kw=grid).ravel()
            plot_strata(sample, strata)
            if method := _of_cdf(sample, table):
                cdf(sample, confidence_level=level, method=method).plot(function)
            else:
                function.set_axis_off()
            _other_designs(sample, efficiency)
        elif isinstance(sample, Stratified):
            intervals, function = part.subplots(1, 2, gridspec_kw=grid)
            cdf(sample, confidence_level=level).plot(function)
        else:
            intervals = part.subplots(gridspec_kw=grid)
        draw_intervals(table, intervals)
    return figure
