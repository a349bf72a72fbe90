"""One finite population of regions and farms, and a way to survey it by each design."""

import numpy as np
import pandas as pd

import pyjps
from pyjps import Sample, Stratified, TwoStage


def _population():
    rng = np.random.default_rng(0)
    farm = np.repeat(np.arange(60), rng.integers(20, 45, 60))
    region = farm // 20
    y = 10 + 1.5 * region + 0.8 * rng.normal(size=60)[farm] + rng.gamma(6, 0.8, len(farm))
    return pd.DataFrame({"region": region, "farm": farm, "y": y})


POPULATION = _population()
REGIONS = {f"region {k}": rows for k, rows in POPULATION.groupby("region")}
SIZES = {name: len(rows) for name, rows in REGIONS.items()}
FINITE = {"sampling": "without_replacement"}


def _two_stages(rows, clusters, rng, **stages):
    return pyjps.draw_two_stage(rows, "farm", clusters, 4, y="y", set_size=2, rng=rng, **stages)


def _strata(rng):
    values = [rows["y"] for rows in REGIONS.values()]
    parts = [
        pyjps.draw_jps(values[0], 16, 3, ranking=0.8, rng=rng),
        pyjps.draw_rss(values[1], 12, 3, ranking=0.8, rng=rng, **FINITE),
        pyjps.draw_jps(values[2], 20, 1, rng=rng, **FINITE),
    ]
    return Stratified(dict(zip(REGIONS, parts, strict=True)), SIZES)


SURVEYS = {
    "jps": lambda rng: pyjps.draw_jps(POPULATION["y"], 48, 3, ranking=0.8, rng=rng),
    "rss": lambda rng: pyjps.draw_rss(POPULATION["y"], 48, 3, ranking=0.8, rng=rng),
    "strata": _strata,
    "two stages": lambda rng: _two_stages(POPULATION, 15, rng, cluster_set_size=3),
    "two finite stages": lambda rng: _two_stages(
        POPULATION, 20, rng, design="rss", cluster_set_size=2, cluster_design="rss",
        cluster_sampling="without_replacement", **FINITE,
    ),
    "strata of two stages": lambda rng: Stratified(
        {name: _two_stages(rows, 6, rng) for name, rows in REGIONS.items()}
    ),
}  # fmt: skip


def unit_weights(sample):
    """Those of the standard mean, written out."""
    if isinstance(sample, Sample):
        counts = np.bincount(sample.ranks)
        return 1 / (counts[sample.ranks] * np.count_nonzero(counts))
    shares = np.array(list(sample.sizes.values()))
    if isinstance(sample, TwoStage):
        shares = shares * unit_weights(sample.first_stage)
    parts = zip(shares / shares.sum(), sample.parts.values(), strict=True)
    return np.concatenate([share * unit_weights(part) for share, part in parts])
