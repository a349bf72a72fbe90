"""From a file with a column of clusters to a two-stage sample."""

from typing import Any

from ..._data import cells
from ..._designs import DesignName
from ..._designs.base import Sampling
from ..._errors import InputError
from ..._origin import error_context
from ..._samples.composite import TwoStage
from ..table.locate import checked_read_options, open_table
from .from_table import Arguments, read_samples


def read_two_stage(
    source: Any,
    by: str,
    *,
    clusters: int | float | None = None,
    cluster_ranks: str | None = None,
    cluster_set_size: int | float | None = None,
    cluster_design: DesignName = "jps",
    cluster_sampling: Sampling = "independent",
    sizes: Any = None,
    population_size: int | float | None = None,
    **arguments: Any,
) -> TwoStage:
    """Read a `TwoStage` sample, whose clusters are named in the column ``by``.

    Each cluster's size is in a column ``population_size``, or in ``sizes``. The argument
    ``population_size`` is that of the whole population. If the clusters were ranked,
    ``cluster_ranks`` names the column of their ranks. ``clusters`` and the other arguments that
    begin so are those of `TwoStage`; the rest are those of `read_sample`.

    >>> rows = {"farm": ["a", "a", "b", "b"], "y": [1, 3, 4, 8], "population_size": [9, 9, 7, 7]}
    >>> read_two_stage(rows, "farm", set_size=1, clusters=5)
    Two-stage sample: n = 4 in 2 of 5 clusters, drawn at random
    """
    opening = (arguments.get(name) for name in ("sheet", "encoding", "header_row", "y", "ranks"))
    with error_context(source):
        table = open_table(source, checked_read_options(*opening, by, cluster_ranks))
        of_clusters = tuple(name for name in (by, cluster_ranks) if name is not None)
        aside = [*map(table.find, of_clusters)]
        parts = read_samples(table, Arguments(by=by, **arguments), of_clusters)
        ranks: dict[str, str] | None = None
        if cluster_ranks is not None:
            ranks = {}
            for i, (name, rank) in enumerate(table.cells[:, aside]):
                if cells.is_missing(rank):
                    continue
                if ranks.setdefault(cells.spelled(name), cells.spelled(rank)) != cells.spelled(
                    rank
                ):
                    raise InputError(f"{table.place(aside[1])(i)}: cluster {name!r} has two ranks")
        first: dict[str, Any] = {
            "set_size": cluster_set_size,
            "design": cluster_design,
            "sampling": cluster_sampling,
        }
        first |= {"clusters": clusters, "population_size": population_size}
        return TwoStage(parts, sizes, ranks=ranks, **first)
