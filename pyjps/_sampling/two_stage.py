"""Drawing clusters, and then units within them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from .. import _checks as check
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
    """Simulate a `TwoStage` sample of ``n_clusters`` clusters, with ``n`` units in each.

    ``population`` is a data frame whose column ``by`` names the clusters. The other arguments are
    those of `draw_jps`, for the units and for the clusters; a set size of 1 is a simple random
    sample. Clusters are ranked on their totals: of y, or of the column in ``cluster_ranking``.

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
