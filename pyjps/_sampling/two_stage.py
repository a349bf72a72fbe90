"""Drawing clusters, and then units within them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from .. import _checks as check
from .._arguments import public
from .._arrays import Array
from .._designs import DesignName
from .._designs.base import Sampling
from .._errors import InputError
from .._origin import error_context
from .._samples.composite import TwoStage
from .._samples.sample import Sample, read_values
from .._types import Count, DataTable
from .draws import Draw, Sampler
from .populations import Population
from .rankers import Ranking

_MEASURED = "the measured values"


@public
def draw_two_stage(
    population: DataTable,
    by: str,
    n_clusters: Count,
    n: Count,
    *,
    y: str | None = None,
    set_size: Count = 1,
    design: DesignName = "jps",
    ranking: Ranking = "perfect",
    sampling: Sampling = "independent",
    cluster_set_size: Count = 1,
    cluster_design: DesignName = "jps",
    cluster_ranking: Ranking = "perfect",
    cluster_sampling: Sampling = "independent",
    rng: check.Seed = None,
) -> TwoStage:
    """Simulate a two-stage sample: first of clusters, and then of units within each.

    Each stage is a JPS sample or an RSS. With a set size of 1, it is a simple random sample.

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
    y : str, optional
        The column to measure. Tables from `pyjps.datasets` know their own.
    set_size : int, default 1
        The number of units in each comparison set within a cluster.
    design : {"jps", "rss"}, default "jps"
        The design within each cluster.
    ranking : str, float, ranker or list of these, default "perfect"
        How the units are ranked, as in `draw_jps`.
    sampling : {"independent", "without_replacement"}, default "independent"
        Whether each set of units is returned to its cluster before the next is drawn.
    cluster_set_size : int, default 1
        The number of clusters in each comparison set of clusters.
    cluster_design : {"jps", "rss"}, default "jps"
        The design by which the clusters are drawn.
    cluster_ranking : str, float, ranker or list of these, default "perfect"
        How the clusters are ranked. They are ranked on their totals of ``y``, or on their totals
        of a column that is named here. The ranker may not declare ties.
    cluster_sampling : {"independent", "without_replacement"}, default "independent"
        Whether each set of clusters is returned before the next is drawn.
    rng : int or numpy.random.Generator, optional
        A seed or a generator, which makes the result repeatable.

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
    for how in (sampling, cluster_sampling):
        check.choice(how, "sampling", ("independent", "without_replacement"))
    whole, generator = Population.of(population, y), check.generator(rng)
    if by not in whole.columns:
        raise InputError(
            f"no column is named {by!r}; the columns are {check.listing(whole.columns)}"
        )
    cluster_of_unit, names = pd.factorize(whole.columns[by])
    for row in np.flatnonzero(cluster_of_unit < 0)[:1]:
        raise InputError(f"row {row + 1} of column {by!r}: the cluster is missing")

    def columns(rankings: Ranking) -> dict[str, Array]:
        assert whole.values is not None
        used = [r for r in check.as_list(rankings) if isinstance(r, str) and r in whole.columns]
        return {_MEASURED: whole.values} | {
            name: read_values(whole.columns[name], name) for name in used
        }

    def drawn(
        values: dict[str, Array],
        count: Count,
        size: Count,
        design: DesignName,
        ranking: Ranking,
        sampling: Sampling,
    ) -> Draw:
        sampler = Sampler.of(
            values, count, size, y=_MEASURED, design=design, ranking=ranking, sampling=sampling
        )
        return sampler.draw(1, generator)

    totals = {
        name: np.bincount(cluster_of_unit, values)
        for name, values in columns(cluster_ranking).items()
    }
    cluster_draw = drawn(
        totals, n_clusters, cluster_set_size, cluster_design, cluster_ranking, cluster_sampling
    )
    assert cluster_draw.members is not None
    parts, unit_columns = {}, columns(ranking)
    for k, cluster in enumerate(cluster_draw.members[0]):
        own = {name: values[cluster_of_unit == cluster] for name, values in unit_columns.items()}
        name = str(names[cluster])
        with error_context(f"cluster {name!r}"):
            units = drawn(own, n, set_size, design, ranking, sampling).units
        # Independent sampling may meet a cluster again.
        parts[f"{name} (draw {k + 1})" if name in parts else name] = Sample._of(units)
    ranks = Sample._of(cluster_draw.units).ranks
    if ranks is None:
        raise InputError("the clusters' ranker cannot declare ties")
    return TwoStage(
        parts,
        ranks=ranks,
        design=cluster_design,
        sampling=cluster_sampling,
        set_size=cluster_set_size,
        clusters=len(names),
        population_size=len(cluster_of_unit),
    )
