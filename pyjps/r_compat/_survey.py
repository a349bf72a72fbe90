"""The designs that pyjps shares with R's ``survey``, as tables that ``svydesign`` takes."""

from typing import Any

import numpy as np
import pandas as pd

from .._api.means import mean, total
from .._results import Estimate
from .._samples.composite import AnySample, Composite, Stratified, TwoStage, simple_samples
from .._samples.sample import Sample, units_of
from .._sampling.draws import draw_jps, draw_rss
from .._sampling.two_stage import draw_two_stage

FUNCTION = """
function(d) {
  design <- survey::svydesign(
    ids = if (is.null(d$cluster)) ~1 else ~ cluster + unit, strata = ~stratum, weights = ~weight,
    fpc = if (is.null(d$cluster)) ~size else ~ clusters + size, data = d
  )
  found <- if (is.null(d$cluster)) survey::svymean(~y, design) else survey::svytotal(~y, design)
  unname(c(stats::coef(found), survey::SE(found)))
}
"""
_ENDLESS = 1e15


def _rows(sample: Sample, name: str, share: float) -> pd.DataFrame | None:
    """An unranked sample is one stratum, and an independent RSS has one for each rank."""
    units = units_of(sample)
    is_rss = (
        units.design.chooses_ranks and sample.sampling == "independent" and units.is_single_ranking
    )
    if not (sample.set_size == 1 or is_rss) or units.has_singleton_group or np.ptp(sample.y) == 0:
        return None
    size = sample.population_size if units.design.inverse_population else _ENDLESS
    strata = [f"{name} {rank}" for rank in sample.ranker(1).rank_probabilities.argmax(axis=1)]
    return pd.DataFrame(
        {"y": sample.y, "stratum": strata, "weight": share * units.weights, "size": size}
    )


def as_survey(sample: AnySample) -> tuple[str, pd.DataFrame, Estimate] | None:
    """The check's name, the table, and our figures; or None if ``survey`` has no such design."""
    parts = simple_samples(sample)
    sizes = sample.sizes if isinstance(sample, Composite) else {"": 1.0}
    tables = [_rows(part, name, sizes[name]) for name, part in parts.items()]
    if any(table is None for table in tables):
        return None
    rows = pd.concat(tables, keys=range(len(tables)), names=["cluster", "unit"]).reset_index()
    if not isinstance(sample, TwoStage):
        name = "stratified_mean" if isinstance(sample, Stratified) else "design_mean"
        return name, rows.drop(columns=["cluster", "unit"]), mean(sample, method="standard")
    first = sample.first_stage
    if max(s.set_size for s in (first, *parts.values())) > 1 or not sample.clusters or first.n < 2:
        return None
    rows = rows.assign(stratum="all", weight=rows["weight"] * sample.clusters / first.n)
    rows["clusters"] = _ENDLESS if first.sampling == "independent" else sample.clusters
    return "two_stage_total", rows, total(sample, method="standard")


def examples() -> list[AnySample]:
    values = np.random.default_rng(1).gamma(2, size=120)
    rss = draw_rss(values, allocation=[3, 4, 6], rng=1)
    finite: dict[str, Any] = {"sampling": "without_replacement", "rng": 2}
    farms = {"farm": np.repeat(np.arange(8), [9, 12, 15, 18, 21, 24, 10, 11]), "y": values}
    return [
        rss,
        Stratified([rss, draw_jps(values, 30, 1, **finite)], [200, 120]),
        draw_two_stage(
            farms, "farm", 4, 5, y="y", cluster_sampling="without_replacement", **finite
        ),
    ]
