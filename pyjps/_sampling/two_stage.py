"""Drawing clusters, and then units within them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, Literal, TypedDict, Unpack

import numpy as np
import pandas as pd

from .. import _checks as check
from .._arguments import public
from .._arrays import Array
from .._designs import DesignName
from .._errors import InputError, renaming
from .._messages import Place
from .._options import Option
from .._origin import error_context
from .._samples.composite import TwoStage
from .._samples.sample import Sample, read_values
from .._types import Count, DataTable
from .draws import Draw, Sampler
from .options import DESIGN, RANKING, SAMPLING, SET_SIZE, DrawSeed, MeasuredColumn
from .populations import Population
from .rankers import Ranking

_MEASURED = "the measured values"


StageSampling = Literal["independent", "without_replacement"]
_RETURNED = replace(SAMPLING, help="Whether each set is returned before the next is drawn.")


class TwoStageDrawOptions(TypedDict, total=False):
    """The design within each cluster, and then that of the clusters."""

    y: MeasuredColumn
    set_size: Annotated[Count, replace(SET_SIZE, default=1)]
    design: Annotated[DesignName, DESIGN]
    ranking: Annotated[Ranking, RANKING]
    sampling: Annotated[StageSampling, _RETURNED]
    cluster_set_size: Annotated[
        Count, Option("The number of clusters in each comparison set.", default=1, placeholder="H")
    ]
    cluster_design: Annotated[DesignName, DESIGN]
    cluster_ranking: Annotated[Ranking, RANKING]
    cluster_sampling: Annotated[StageSampling, _RETURNED]
    rng: DrawSeed


@public
def draw_two_stage(
    population: DataTable,
    by: str,
    n_clusters: Count,
    n: Count,
    **options: Unpack[TwoStageDrawOptions],
) -> TwoStage:
    """Simulate a two-stage sample: first of clusters, and then of units within each.

    Each stage is a JPS sample or an RSS. With a set size of 1, it is a simple random sample. The
    options that begin with ``cluster_`` are for the first stage, and the others for the second.

    Parameters
    ----------
    population : DataFrame or dict
        A table with a row for each unit.
    by : str
        The column that names each unit's cluster.
    n_clusters : int
        The number of clusters to draw.
    n : int
        The number of units to measure in each of those clusters.
    cluster_ranking
        The clusters are ranked on their totals of ``y``, or of a column that is named here. Their
        ranker may not declare ties.

    Returns
    -------
    TwoStage
        A sample from each cluster that was drawn, with the clusters' ranks.

    Notes
    -----
    The references define the designs of a single stage.

    References
    ----------
    MacEachern, S. N., Stasny, E. A. and Wolfe, D. A. (2004). Judgment post-stratification with
    imprecise rankings. *Biometrics* 60, 207-215.

    McIntyre, G. A. (1952). A method for unbiased selective sampling, using ranked sets.
    *Australian Journal of Agricultural Research* 3, 385-390.

    Examples
    --------
    >>> farms = {"farm": [i // 10 for i in range(80)], "y": range(80)}
    >>> draw_two_stage(farms, "farm", 4, 3, y="y", cluster_set_size=2, cluster_design="rss", rng=1)
    Two-stage sample: n = 12 in 4 of 8 clusters, drawn by RSS, set size 2
    """
    if not isinstance(population, pd.DataFrame | Mapping):
        raise InputError("the population must be a data frame, with a column of clusters")
    given: dict[str, Any] = {**options}
    for name in ("sampling", "cluster_sampling"):
        check.choice(given[name], name, StageSampling)
    whole, generator = Population.of(population, options["y"]), check.generator(options["rng"])
    names_of_stage = ("set_size", "design", "ranking", "sampling")
    within = {name: given[name] for name in names_of_stage}
    among = {name: given[f"cluster_{name}"] for name in names_of_stage}
    if by not in whole.columns:
        raise InputError(
            f"no column is named {by!r}; the columns are {check.listing(whole.columns)}"
        )
    cluster_of_unit, names = pd.factorize(whole.columns[by])
    if cluster_of_unit.min() < 0:
        raise InputError(
            "the cluster is missing", place=Place(int(cluster_of_unit.argmin()) + 1, by)
        )

    def columns(rankings: Ranking) -> dict[str, Array]:
        assert whole.values is not None
        used = [r for r in check.as_list(rankings) if isinstance(r, str) and r in whole.columns]
        return {_MEASURED: whole.values} | {
            name: read_values(whole.columns[name], name) for name in used
        }

    def drawn(values: dict[str, Array], count: Count, stage: dict[str, Any]) -> Draw:
        return Sampler.of(values, count, y=_MEASURED, **stage).draw(1, generator)

    totals = {
        name: np.bincount(cluster_of_unit, values)
        for name, values in columns(among["ranking"]).items()
    }
    with renaming(n="n_clusters", **{name: f"cluster_{name}" for name in among}):
        cluster_draw = drawn(totals, n_clusters, among)
    assert cluster_draw.members is not None
    parts, unit_columns = {}, columns(within["ranking"])
    for k, cluster in enumerate(cluster_draw.members[0]):
        members = {
            name: values[cluster_of_unit == cluster] for name, values in unit_columns.items()
        }
        name = str(names[cluster])
        with error_context(f"cluster {name!r}"):
            units = drawn(members, n, within).units
        # Independent sampling may meet a cluster again.
        parts[f"{name} (draw {k + 1})" if name in parts else name] = Sample._of(units)
    ranks = Sample._of(cluster_draw.units).ranks
    if ranks is None:
        raise InputError("the clusters' ranker cannot declare ties")
    return TwoStage(
        parts,
        ranks=ranks,
        design=among["design"],
        sampling=among["sampling"],
        set_size=among["set_size"],
        clusters=len(names),
        population_size=len(cluster_of_unit),
    )
