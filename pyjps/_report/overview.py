"""The plots of some findings. Groups share their scales, and are then shown side by side."""

import textwrap
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from .._api.compare import as_table
from .._api.diagnosis import plot_strata
from .._api.distribution import cdf
from .._api.planning import plan
from .._designs.base import Need
from .._errors import InputError, NotApplicableError
from .._fits.method_table import METHODS
from .._inference.diagnostics.ranker_quality import quality
from .._plots import draw_intervals, draw_reason, literal, new_figure, short
from .._samples.composite import AnySample, is_censored
from .._samples.domains import domain_of
from .._samples.sample import Sample, units_of
from .findings import Findings
from .spelling import ReportSpelling
from .summary_text import subject

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_GROUPS = 12
"""More groups than this are only shown side by side."""
MOST_SIDE_BY_SIDE = 200
ROW, TITLE = 3.5, 0.5
"""Heights, in inches."""


class Panel(NamedTuple):
    title: str
    draw: Callable[[Findings, str, "Axes"], None]
    """For one group. It raises an input error to say why there is no plot."""
    shared: str = ""
    """The axes that are the same in every group."""


def _is_as_ranked(sample: AnySample) -> bool:
    """Whether it is one whole sample, with a measurement of every unit."""
    return isinstance(sample, Sample) and not domain_of(sample) and not is_censored(sample)


def _ranks(findings: Findings, group: str, ax: "Axes") -> None:
    sample = findings.samples[group]
    assert isinstance(sample, Sample)
    plot_strata(sample, ax)


def _distribution(findings: Findings, group: str, ax: "Axes") -> None:
    """By the method that is reported, if that gives one."""
    sample = findings.samples[group]
    first = findings.estimates[group][0]
    method = first.method if METHODS[first.method].has_cdf else "auto"
    if method == "auto" and _is_as_ranked(sample) and units_of(sample).lacks(Need.EVERY_RANK):
        raise NotApplicableError(
            "a rank was never measured, and this method gives no such function."
        )
    options = findings.question.options(method)
    options.pop("alternative", None)
    span = np.hstack([each.y for each in findings.samples.values()])
    function = cdf(sample, confidence_level=first.confidence_level, **options)
    function._plot(ax, first.interval is not None, False, span)


def _intervals(findings: Findings, group: str, ax: "Axes") -> None:
    if np.isnan(findings.estimates[group][0].estimate):
        raise NotApplicableError("there are too few units.")
    draw_intervals(as_table(findings.estimates[group], findings.name), ax)


def _other_designs(findings: Findings, group: str, ax: "Axes") -> None:
    units = units_of(sample := findings.samples[group])
    obstacles = {
        "the units were not ranked.": units.set_size == 1,
        "a modified design does not show how well the ranker ranks.": (
            units.lacks(Need.EVERY_RANK) or units.lacks(Need.ORDINARY_RANKING)
        ),
        "fewer than 10 units are too few to judge the ranking by.": units.n < 10,
        "values that are all the same do not show how well the ranker ranks.": not np.ptp(units.y),
    }
    for reason in filter(obstacles.get, obstacles):
        raise NotApplicableError(reason)
    rated = max(quality(units).estimate[0], 0)
    plan(sample, correlation=rated, budget=max(units.n, 12), set_sizes=range(2, 7)).plot(ax)
    ax.set_title(f"Other designs for the mean, at quality {rated:.2f}")


def _groups(findings: Findings, _: str, ax: "Axes") -> None:
    if len(findings.samples) > MOST_SIDE_BY_SIDE:
        raise NotApplicableError(f"there are more than {MOST_SIDE_BY_SIDE} groups.")
    table = as_table([by_method[0] for by_method in findings.estimates.values()], findings.name)
    draw_intervals(
        table.assign(group=list(findings.samples)).dropna(subset="estimate"), ax, by="group"
    )
    ax.set_title(f"{ax.get_title()}, by {table['method'][0]}")


def _difference(findings: Findings, _: str, ax: "Axes") -> None:
    if not findings.differences:
        raise NotApplicableError("it is given for two means or proportions that have intervals.")
    rows = findings.difference().rows
    table = pd.DataFrame(rows)
    table.attrs |= {key: rows[0][key] for key in ("quantity", "confidence_level", "alternative")}
    draw_intervals(table, ax)
    first, second = (short(name, 18) for name in findings.selection.pair)
    left, right = ax.get_xlim()
    margin = 0.05 * (max(right, 0) - min(left, 0))
    ax.axvline(0, color="0.6", lw=0.8)
    ax.set(xlabel=f"{first} minus {second}", title=f"Difference: {ax.get_title()}")
    ax.set_xlim(min(left, -margin), max(right, margin))


RANKS = Panel("The units at each rank", _ranks, "y")
DISTRIBUTION = Panel("Distribution function", _distribution, "x")
INTERVALS = Panel("Estimates", _intervals, "x")
DESIGNS = Panel("Other designs", _other_designs, "y")
GROUPS = Panel("Groups", _groups)
DIFFERENCE = Panel("Difference", _difference)


class Section(NamedTuple):
    title: str
    group: str
    panels: list[Panel]
    height: float


def _sections(findings: Findings, is_again: bool) -> Iterator[Section]:
    """Samples that were drawn already, for another quantile, get only their intervals."""
    count = len(findings.samples)
    for group, sample in findings.samples.items() if count <= MOST_GROUPS else ():
        panels = [INTERVALS, DISTRIBUTION]
        if is_again or findings.selection.ratio:
            panels = [INTERVALS]
        elif _is_as_ranked(sample):
            panels = [RANKS, DISTRIBUTION, INTERVALS, DESIGNS]
        yield Section(findings.block(group).title, group, panels, ROW * ((len(panels) + 1) // 2))
    if count > 1:
        title = "The groups side by side"
        if count > MOST_GROUPS:
            title += f"; more than {MOST_GROUPS} do not get plots of their own"
        is_pair = findings.selection.pair and (findings.differences or findings.no_difference)
        height = max(ROW, 1 + 0.22 * min(count, MOST_SIDE_BY_SIDE))
        yield Section(title, "", [GROUPS, DIFFERENCE] if is_pair else [GROUPS], height)


def _share(axes: list["Axes"], side: str) -> None:
    ends = np.array([getattr(ax, f"get_{side}lim")() for ax in axes])
    for ax in axes:
        ax.set(**{f"{side}lim": (ends.min(), ends.max())})


def overview(each: list[Findings]) -> "Figure":
    again = [False, *(a.selection is b.selection for a, b in pairwise(each))]
    sections = [(f, s) for f, seen in zip(each, again, strict=True) for s in _sections(f, seen)]
    heights = [section.height + TITLE for _, section in sections]
    figure = new_figure(10, sum(heights))
    figure.set_layout_engine("none")  # the constrained one collapses with several subfigures
    parts = figure.subfigures(len(sections), squeeze=False, height_ratios=heights)[:, 0]
    alike: dict[tuple[int, Panel], list[Axes]] = {}
    for part, height, (findings, section) in zip(parts, heights, sections, strict=True):
        title = f"The {subject(findings)}. " * (len(each) > 1) + section.title
        part.suptitle(literal(textwrap.fill(title, 100, max_lines=2)), y=1 - 0.1 / height)
        grid = {"left": 0.17, "right": 0.97, "top": 1 - 0.9 / height, "bottom": 0.65 / height}
        grid |= {"hspace": 0.33, "wspace": 0.45 if DIFFERENCE in section.panels else 0.22}
        shape = (len(section.panels) + 1) // 2, min(len(section.panels), 2)
        axes = part.subplots(*shape, gridspec_kw=grid, squeeze=False).ravel()
        for panel, ax in zip(section.panels, axes, strict=True):
            try:
                panel.draw(findings, section.group, ax)
            except InputError as error:
                draw_reason(panel.title, ReportSpelling().spell(error.message), ax)
            else:
                # The wide interval of a tiny group would flatten all the others.
                is_tiny = panel is INTERVALS and findings.samples[section.group].n < 5
                alike.setdefault((id(findings), panel), []).extend([] if is_tiny else [ax])
    for (_, panel), same in alike.items():
        if panel.shared and len(same) > 1:
            _share(same, panel.shared)
    return figure
