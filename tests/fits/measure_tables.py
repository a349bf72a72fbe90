"""The evidence in docs/methods-tables.md.

``python tests/fits/measure_tables.py [domains] [designs] [slopes]``
prints it. `test_table_coverage.py` repeats a few cells with fewer samples.
"""

import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from itertools import product

import numpy as np
import pandas as pd
from scipy.special import gammaincinv, ndtr, stdtrit

import pyjps
from pyjps import Sample

SHAPES = {
    "normal": lambda z: 3 + z,
    "uniform": lambda z: 1 + 12**0.5 * ndtr(z),
    "gamma(2)": lambda z: gammaincinv(2, ndtr(z)) / 2**0.5,
    "lognormal(0, 0.5)": lambda z: np.exp(z / 2) / 0.604,
    "lognormal(0, 1)": lambda z: np.exp(z) / 2.161,
}
"""Each turns standard normal values into positive ones whose standard deviation is about 1."""
STATISTICS = ("domain", "contrast", "ratio", "ratio in domain")


@cache
def population(shape, share=0.5, quality=0.8, size=50_000, gap=1.0):
    """The domain lies ``gap`` standard deviations higher, and straw falls as grain rises."""
    rng = np.random.default_rng(0)
    z, inside = rng.normal(size=(4, size)), rng.permutation(size) < share * size
    grain = SHAPES[shape](z[0]) + gap * inside
    straw = 1 + SHAPES[shape](0.8 * z[1] - 0.6 * z[0])
    seen, second = quality * grain / grain.std() + np.sqrt(1 - quality**2) * z[2:]
    columns = {"grain": grain, "straw": straw, "inside": inside, "seen": seen, "second": second}
    return pd.DataFrame(columns)


def ranked_units(seen, n, size, design, rng):
    """The positions and ranks of n measured units, when sets are ranked by ``seen``."""
    sets = rng.integers(len(seen), size=(n, size))
    ordered = np.take_along_axis(sets, np.argsort(seen[sets], axis=1), 1)
    ranks = rng.integers(size, size=n) if design == "jps" else np.arange(n) % size
    return ordered[np.arange(n), ranks], ranks + 1


def score(limits, truth):
    low, high = np.moveaxis(limits, -1, 0)
    return (high - low + 40 * (np.maximum(low - truth, 0) + np.maximum(truth - high, 0))).mean(0)


def coverage(limits, truth):
    return ((limits[..., 0] <= truth) & (truth <= limits[..., 1])).mean(0)


def truths(rows):
    high, low = (rows[rows["inside"] == side].mean() for side in (True, False))
    ratio = rows["straw"].mean() / rows["grain"].mean()
    return np.array(
        [high["grain"], high["grain"] - low["grain"], ratio, high["straw"] / high["grain"]]
    )


def ours(sample, straw, inside):
    results = (
        pyjps.mean(sample, domain=inside),
        pyjps.contrast(sample, inside, True, False),
        pyjps.ratio(sample, straw, "y"),
        pyjps.ratio(sample, straw, "y", domain=inside),
    )
    return [result.confidence_interval for result in results]


def unranked(grain, straw, inside):
    """The textbook's intervals for a simple random sample: Student's, Welch's and a ratio's."""

    def limits(estimate, variance, df):
        reach = stdtrit(df, 0.975) * np.sqrt(variance)
        return estimate - reach, estimate + reach

    def of_ratio(top, bottom):
        value = top.mean() / bottom.mean()
        variance = np.var(top - value * bottom, ddof=1) / len(top) / bottom.mean() ** 2
        return limits(value, variance, len(top) - 1)

    groups = grain[inside], grain[~inside]
    variances = np.array([group.var(ddof=1) / len(group) for group in groups])
    df = np.array([len(group) - 1 for group in groups])
    welch = variances.sum() ** 2 / np.sum(variances**2 / df)
    return [
        limits(groups[0].mean(), variances[0], df[0]),
        limits(groups[0].mean() - groups[1].mean(), variances.sum(), welch),
        of_ratio(straw, grain),
        of_ratio(straw[inside], groups[0]),
    ]


def domains(shape, design, layout, count=1000):
    """Give coverages, and scores over those of the unranked intervals."""
    (n, size, share, quality), rng = layout, np.random.default_rng(1)
    rows = population(shape, share, quality)
    grain, straw, inside, seen = (rows[name].to_numpy() for name in rows.columns[:4])
    limits = []
    for _ in range(count):
        units, ranks = ranked_units(seen, n, size, design, rng)
        sample, others = (
            Sample(grain[units], ranks, size, design=design),
            (straw[units], inside[units]),
        )
        limits.append([ours(sample, *others), unranked(sample.y, *others)])
    limits, truth = np.array(limits), truths(rows)
    scores = score(limits, truth)
    figures = dict(zip(STATISTICS, coverage(limits, truth)[0], strict=True))
    return figures | {
        f"{k} score": v for k, v in zip(STATISTICS, scores[0] / scores[1], strict=True)
    }


def _in_sets(rows, n, size, rng, finite=False):
    sets = rng.choice(len(rows), (n, size), replace=not finite)
    seen = rows[["seen", "second"]].to_numpy()[sets]
    return rows.iloc[sets[:, 0]], seen, 1 + (seen < seen[:, :1]).sum(axis=1)


def _jps(rows, n, rng, rankers=1, finite=False):
    units, _, ranks = _in_sets(rows, n, 4, rng, finite)
    design = {"sampling": "without_replacement", "population_size": len(rows)} if finite else {}
    return Sample(units["grain"], ranks[:, :rankers], 4, columns=units.iloc[:, 1:3], **design)


def _with_ties(rows, rng):
    units, seen, _ = _in_sets(rows, 40, 4, rng)
    marks = np.round(seen[..., 0])
    below, up_to = (
        compare(marks, marks[:, :1]).sum(1, keepdims=True) for compare in (np.less, np.less_equal)
    )
    shares = ((below <= np.arange(4)) & (np.arange(4) < up_to)) / (up_to - below)
    return Sample(units["grain"], rank_probabilities=shares, columns=units.iloc[:, 1:3])


def _with_covariates(rows, rng):
    units, seen, ranks = _in_sets(rows, 40, 4, rng)
    table = units.iloc[:, :3].assign(
        rank=ranks[:, 0], **{f"x_{h + 1}": seen[:, h, 0] for h in range(4)}
    )
    return pyjps.read_sample(table.reset_index(drop=True), 4, y="grain", rank_by="x")


def _strata(rows, rng):
    halves = [rows[(rows["second"] > rows["second"].median()) == side] for side in (False, True)]
    return pyjps.Stratified([_jps(half, 20, rng) for half in halves], [*map(len, halves)])


def _two_stages(rows, rng):
    farms = rows["second"].to_numpy().argsort().reshape(20, -1)
    parts = [_jps(rows.iloc[farms[k]], 4, rng) for k in rng.integers(20, size=20)]
    return pyjps.TwoStage(parts, [farms.shape[1]] * 20)


DESIGNS = {
    "ties": _with_ties,
    "two rankers": lambda rows, rng: _jps(rows, 40, rng, rankers=2),
    "covariate": _with_covariates,
    "finite": lambda rows, rng: _jps(rows, 40, rng, finite=True),
    "strata": _strata,
    "two stages": _two_stages,
}


def designs(shape, design, count=1000):
    rows, rng = (
        population(shape, size=200 if design == "finite" else 4000),
        np.random.default_rng(2),
    )
    samples = (DESIGNS[design](rows, rng) for _ in range(count))
    limits = [ours(s, *(s.columns[k].to_numpy() for k in ("straw", "inside"))) for s in samples]
    return dict(zip(STATISTICS, coverage(np.array(limits), truths(rows)), strict=True))


def slopes(design, quality, count=2000):
    """The variance of the slope of straw on grain, over that from a simple random sample."""
    rows, rng, found = population("normal", quality=quality), np.random.default_rng(4), []
    grain, straw, seen = (rows[name].to_numpy() for name in ("grain", "straw", "seen"))
    for _ in range(count):
        units, ranks = ranked_units(seen, 40, 4, design, rng)
        w = pyjps.replicate_weights(Sample(grain[units], ranks, 4, design=design)).weights
        plain, x = rng.integers(len(seen), size=40), grain[units] - w @ grain[units]
        found.append(
            [w @ (x * straw[units]) / (w @ x**2), np.polyfit(grain[plain], straw[plain], 1)[0]]
        )
    return {"variance ratio": np.divide(*np.var(found, axis=0))}


BOTH = ("jps", "rss")
STUDIES = {
    "domains": (domains, product(SHAPES, BOTH, [(40, 4, 0.25, 0.8)])),
    "designs": (designs, product(("normal", "gamma(2)"), DESIGNS)),
    "slopes": (slopes, product(BOTH, (0.7, 0.9))),
}

if __name__ == "__main__":
    warnings.simplefilter("ignore", pyjps.SampleWarning)
    with ProcessPoolExecutor() as pool:
        for name in sys.argv[1:] or STUDIES:
            study, cells = STUDIES[name][0], list(STUDIES[name][1])
            table = pd.DataFrame(pool.map(study, *zip(*cells, strict=True)), map(str, cells))
            print(name, table.round(3).to_string(), sep="\n", end="\n\n", flush=True)
