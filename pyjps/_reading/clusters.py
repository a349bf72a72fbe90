"""Tables whose groups are the first stage of a design: clusters, and the plots of a field trial."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from .. import _checks as check
from .._arrays import Array
from .._data import cells
from .._errors import InputError
from .._messages import Remedy
from .._origin import File, error_context
from .._samples.column_names import BLOCK, PLOT
from .._samples.composite import AnySample, TwoStage
from .._types import TableSource
from .groups import Evidence, drawn_by, group_labels
from .options import ReadOptions, TwoStageOptions
from .roles import PLOTS, Purpose
from .samples import evidence_of_groups, open_sample, read_samples
from .table import Table, as_is, as_names, shown


def _ranks_of_clusters(table: Table, labels: Array, name: str) -> dict[str, str]:
    """Return each cluster's rank, which may be written on any of its rows."""
    ranks: dict[str, str] = {}
    for i, (cluster, rank) in enumerate(zip(labels, table.texts(name), strict=True)):
        if not cells.is_missing(rank) and ranks.setdefault(cluster, rank) != rank:
            raise InputError(f"cluster {cluster!r} has two ranks", place=table.locate(name)(i))
    return ranks


def read_clusters(source: TableSource, options: TwoStageOptions, purpose: Purpose) -> TwoStage:
    described = as_names(options["cluster_ranks"])
    with error_context(source):
        table = open_sample(source, options, *purpose.by, *described)
        purpose = replace(purpose, of_clusters=described, sizes=options["sizes"])
        parts, ranks = read_samples(table, options | {"population_size": None}, purpose), None
        if described:
            labels = group_labels(table, [*map(table.find, purpose.by)], "cluster", True)
            ranks = _ranks_of_clusters(table, labels, table.find(*described))
        return TwoStage(
            parts,
            options["sizes"],
            ranks=ranks,
            set_size=options["cluster_set_size"],
            design=options["cluster_design"],
            sampling=options["cluster_sampling"],
            clusters=options["clusters"],
            population_size=options["population_size"],
        )


class TrialData(NamedTuple):
    plots: pd.DataFrame
    """A row for each plot, lost or not, with ``plot``, ``treatment`` and perhaps ``block``."""
    samples: dict[str, AnySample]
    """By plot. A lost plot has none."""
    treatment: str
    """The name of the treatments' column."""
    file: File | None
    order: list[str]
    """The treatments, as they are to be listed."""
    evidence: Evidence
    """Whether each plot was ranked in its own sets."""


def _in_order(table: Table, name: str) -> list[str]:
    """List a column's labels in the order of a factor's levels; or sorted, with N50 before N100."""
    labels = set(table.texts(name))
    if name in table.typed and isinstance(kind := table.typed[name]().dtype, pd.CategoricalDtype):
        levels = [level for level in map(cells.spelled, kind.categories) if level in labels]
        if len(levels) == len(labels):
            return levels

    def by_numbers(label: str) -> list[object]:
        parts = re.split(r"(\d+(?:\.\d+)?)", label.lower())
        return [float(part) if k % 2 else part for k, part in enumerate(parts)]

    return sorted(sorted(labels), key=by_numbers)


def _plot_names(table: Table, layout: pd.DataFrame) -> tuple[pd.Series, bool]:
    """Return a name for each row's plot, and whether the table's own numbers had to be qualified.

    Plots may be numbered afresh in each block or treatment. Then most of their numbers recur,
    whereas a mistyped cell makes only a few do so.
    """
    place = layout["treatment"] + (" / " + layout["block"] if "block" in layout else "")
    if "plot" not in layout:
        return place, False
    places = place.groupby(layout["plot"]).nunique()
    if places.max() == 1:
        return layout["plot"], False
    qualified = place + " / " + layout["plot"]
    rows = qualified.value_counts()
    if (places > 1).mean() > 0.5 and rows.min() > rows.median() / 3:
        return qualified, True
    plot = places.idxmax()
    first = place[layout["plot"] == plot].drop_duplicates()
    raise InputError(
        f"plot {plot!r} has more than one treatment or block: {first.iloc[1]!r} here, and "
        f"{first.iloc[0]!r} in row {table.rows[first.index[0]]}. Correct the cell that is wrong, "
        "or give each plot a name of its own",
        place=table.locate()(first.index[1]),
    )


def _ask_about_divided_plots(
    table: Table, plots: pd.Series, named: Sequence[str], role: str
) -> None:
    """Ask about an unnamed column of plots or blocks, which divides what was taken for one plot."""
    for name in (name for name in table.columns if name not in named):
        words = cells.tidy(shown(name))
        if PLOT.fullmatch(words) and (role == "block") == bool(BLOCK.match(words)):
            rows = (plots + " / " + table.texts(name)).value_counts()
            if len(rows) > plots.nunique() and rows.median() > 1:
                raise InputError(
                    f"the rows seem to be of {plots.nunique()} plots, but {shown(name)!r} divides "
                    f"those into {len(rows)}",
                    remedies=[
                        Remedy("If the treatments were given to these", **{role: shown(name)}),
                        as_is("If they were not"),
                    ],
                )


def _read_plots(table: Table, options: ReadOptions, purpose: Purpose) -> dict[str, AnySample]:
    try:
        return read_samples(table, options, purpose)
    except InputError as error:  # a trial's rows cannot be split into other groups
        remedies = [remedy for remedy in error.remedies if remedy.function != "read_groups"]
        raise InputError(error.message.with_remedies(remedies)) from None


def read_trial(
    source: TableSource,
    treatment: str,
    plot: Sequence[str],
    block: Sequence[str],
    separate: bool,
    options: ReadOptions,
) -> TrialData:
    with error_context(source):
        table = open_sample(source, options, treatment, *plot, *block)
        given = {"treatment": [treatment], "block": block, "plot": plot or drawn_by(table)}
        named = {role: [*map(table.find, names)] for role, names in given.items() if names}
        if len(named) == 1:
            raise InputError(
                "the plots are not named",
                remedies=[
                    Remedy("To name their column", plot=...),
                    Remedy("If each block has one plot of each treatment", block=...),
                ],
            )
        columns = [name for names in named.values() for name in names]
        if len(set(columns)) < len(columns) and len(named.get("plot", ())) < 2:
            raise InputError(f"{check.listing(named)} must be different columns")
        labels = {r: group_labels(table, names, r, options["as_is"]) for r, names in named.items()}
        layout = pd.DataFrame(labels, dtype=object)
        layout["plot"], is_renumbered = _plot_names(table, layout)
        if not options["as_is"] and ("plot" not in named or (is_renumbered and not block)):
            role = "block" if "plot" in named else "plot"
            _ask_about_divided_plots(table, layout["plot"], columns, role)
        if is_renumbered:
            known_by = "treatment and block" if block else "treatment"
            table = table.noting(
                f"The plots' numbers recur, so a plot is known by its {known_by} too."
            )
        table = table.with_columns({PLOTS: np.array(layout["plot"], object)})
        purpose = Purpose(by=[PLOTS], of_clusters=columns, is_trial=True, separate=separate)
        samples = _read_plots(table, options, purpose)
        evidence = evidence_of_groups(table, options, purpose)
    plots = layout.drop_duplicates("plot")[["plot", "treatment", *(["block"] if block else [])]]
    name = named["treatment"][0]
    plots = plots.reset_index(drop=True).infer_objects()
    return TrialData(plots, samples, shown(name), table.file, _in_order(table, name), evidence)
