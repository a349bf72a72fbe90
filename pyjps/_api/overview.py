"""One page of plots for each sample."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .._composites import Stratified
from .._errors import InputError
from .._inference.quality import quality
from .._plots import draw_intervals, literal, new_figure
from .._sample import Sample, units_of
from .diagnosis import plot_strata
from .distribution import cdf
from .planning import plan

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def overview(groups: dict[str, tuple[Any, pd.DataFrame]]) -> "Figure":
    """Four plots for each named sample and its table of estimates."""
    if len(groups) > 12:
        raise InputError(f"at most 12 groups can be plotted, not {len(groups)}")
    figure = new_figure(10, 7.5 * len(groups))
    parts = figure.subfigures(len(groups), squeeze=False)[:, 0]
    for part, (name, (sample, table)) in zip(parts, groups.items(), strict=True):
        part.suptitle(literal(f"{name}. {sample}" if name else sample))
        if not isinstance(sample, Sample):
            intervals, function = part.subplots(1, 2)
            draw_intervals(table, intervals)
            if isinstance(sample, Stratified):
                cdf(sample, confidence_level=table.attrs["confidence_level"]).plot(function)
            else:
                function.remove()
            continue
        strata, function, intervals, efficiency = part.subplots(2, 2).ravel()
        plot_strata(sample, strata)
        cdf(sample, confidence_level=table.attrs["confidence_level"]).plot(function)
        draw_intervals(table, intervals)
        if sample.n < 10 or sample.set_size == 1 or np.ptp(sample.y) == 0:
            efficiency.set_axis_off()  # too little to judge the ranking by
            continue
        rated = max(quality(units_of(sample)).estimate[0], 0)
        plan(sample, correlation=rated, budget=max(sample.n, 12), set_sizes=range(2, 7)).plot(
            efficiency
        )
        efficiency.set_title(f"Other designs, with this population and quality {rated:.2f}")
    return figure
