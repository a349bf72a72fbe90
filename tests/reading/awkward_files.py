"""Clean tables with awkward names, values and remarks, and faults to put into them.

``python tests/reading/awkward_files.py [FIRST SEED]`` prints how the reader does on 2,000 of each.
"""

import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

import pyjps

MEASURED = [
    *("yield", "grain number", "Grain no.", "Count", "N", "Total", "total biomass", "mean height"),
    *("leaf area index", "seed number", "days to flowering", "Max depth", "cover (%)", "Sum", "SE"),
    *("score", "change in weight", "larvae", "day", "Pb mg/kg", "range", "yield per plot"),
]
RANKED = ["rank", "Rank", "visual rank", "Rang", "rank_in_set", "judged rank"]
IDS = ["plot", "Plot no.", "sample_id", "tag", "Tree number", "quadrat", "ID", "ear tag"]
REMARKS = [
    *("sum of 2 bags", "total loss of tag", "mean of two readings", "average", "2 heads broken"),
    *('6" stubble', "see note 2", "n = 2 stems", "lodged", "max height", "wet, weighed later"),
    *("rank unsure", "all good", "none", "OK", "re-weighed 3 May", "<5% damaged", "count again"),
]
PLACES = [
    *("Total Recall", "Mean Street", "Long Acre", "Sum Hill", "Key West", "Top Field", "Max Farm"),
    *(
        "Average Joe",
        "Glebe",
        "All Saints",
        "Overall Moor",
        "Note Meadow",
        "End Close",
        "The Range",
    ),
]
VALUES = {
    "normal": lambda rng, z: np.round(20 + 4 * z, rng.integers(3)),
    "skewed": lambda rng, z: np.round(np.exp(2 + z), rng.integers(1, 3)),
    "counts": lambda rng, z: rng.poisson(np.exp(1 + z / 2)),
    "large counts": lambda rng, z: np.round(400 + 90 * z),
    "changes": lambda rng, z: np.append(np.round(2 + 3 * z[:-1]), -1),
    "cover": lambda rng, z: np.append(np.clip(np.round(65 + 22 * z[:-1]), 1, 100), 99),
}


def _extra_columns(rng, n):
    def some(options):
        return rng.choice(np.array(options, object), n)

    return {
        "notes": np.where(rng.random(n) < 0.25, some(REMARKS), None),
        "field": some(PLACES),
        "aspect": some(["N", "S", "SE", "SW"]),
        "sex": some(["m", "f"]),
        "size": some(["S", "M", "L"]),
        "vigour": some(["poor", "average", "good"]),
        "observer": some(["Max", "Ann", "Sem"]),
        "block": np.sort(rng.integers(1, 5, n)),
        "rep": np.arange(n) % 4 + 1,
        "date": np.sort(some(["2026-05-03", "2026-05-04", "2026-05-11"])),
        "unit": ["kg"] * n,
        "status": some(["alive", "dead"]),
        "year": [2026] * n,
        "area m2": [0.25] * n,
        "state": some(["ND", "SD", "MN"]),
        "irrigated": some(["yes", "no"]),
    }


def clean_table(seed):
    """The table, its set size and design, its measurements, and its ranks as ranges."""
    rng = np.random.default_rng(seed)
    size, design = int(rng.integers(2, 6)), rng.choice(["jps", "jps", "rss"])
    n = size * int(rng.integers(4, 13))
    z = rng.normal(size=(n, size))
    order = np.argsort(z + 0.5 * rng.normal(size=z.shape), axis=1)
    ranks = rng.integers(size, size=n)
    if design == "rss":
        ranks = np.arange(n) % size if rng.random() < 0.6 else np.arange(n) * size // n
    y = VALUES[rng.choice(list(VALUES))](rng, z[np.arange(n), order[np.arange(n), ranks]])
    is_tied = (rng.random(n) < 0.15 * (rng.random() < 0.3)) & (ranks < size - 1) & (design == "jps")
    tie = rng.choice(["{0}-{1}", "{0}/{1}", "{0}.5"])
    written = [
        tie.format(r + 1, r + 2) if t else r + 1 for r, t in zip(ranks, is_tied, strict=True)
    ]
    columns = [(rng.choice(RANKED), written), (rng.choice(MEASURED), y)][:: rng.choice([1, 1, -1])]
    extras = _extra_columns(rng, n)
    for name in rng.choice(list(extras), rng.integers(4), replace=False):
        columns.insert(rng.choice([0, len(columns)]), (name, extras[name]))
    if rng.random() < 0.7:
        ids = np.arange(1, n + 1) if rng.random() < 0.4 else rng.choice(900, n, replace=False) + 1
        columns.insert(0, (rng.choice(IDS), ids if rng.random() < 0.5 else [f"P{i}" for i in ids]))
    return pd.DataFrame(dict(columns)), size, str(design), y, ranks + 1 + is_tied / 2


def read(table, size, design, path, seed):
    separator, decimal = [(",", "."), (";", ","), ("\t", ".")][seed % 3]
    table.to_csv(path, sep=separator, decimal=decimal, index=False, float_format="%.10g")
    return pyjps.read_sample(path, size, design=design)


def clean_outcome(seed, path):
    table, size, design, y, ranks = clean_table(seed)
    try:
        sample = read(table, size, design, path, seed)
    except pyjps.InputError as error:
        is_about_columns = {"y", "ranks", "qualifier", "decimal"} & set(error.arguments)
        return f"asked about {'columns' if is_about_columns else 'rows'}"
    mean_ranks = sample.rank_probabilities @ np.arange(1, size + 1)
    if sample.y.tolist() != y.tolist() or not np.array_equal(mean_ranks, ranks):
        return "misread"
    return "warned" if sample.warnings else "read"


def _with_subsamples(table, measured, rng):
    twice = table.loc[table.index.repeat(2)].copy()
    twice.insert(0, "core", twice.index + 500)
    return twice.assign(**{measured: twice[measured] + rng.integers(-1, 2, len(twice))})


def _with_row(table, measured, value):
    ranked = next(name for name in table if name in RANKED)
    return pd.concat([table.astype(object), pd.DataFrame({measured: [value], ranked: 2})])


FAULTS = {
    "subsamples": _with_subsamples,
    "two traits": lambda t, y, rng: pd.concat(
        [t.assign(metal="Pb"), t.assign(metal="Zn", **{y: 3 * t[y] + rng.integers(9, size=len(t))})]
    ),
    "a row of totals": lambda t, y, rng: _with_row(t, y, round(t[y].sum(), 6)),
    "a code": lambda t, y, rng: t.assign(**{y: [*t[y][1:], rng.choice([-999, 9999, -3.4e38])]}),
    "two units": lambda t, y, rng: t.assign(unit=["lb", *["kg"] * (len(t) - 1)]),
    "a second candidate": lambda t, y, rng: t.assign(depth=rng.integers(5, 40, len(t))),
}


def is_caught(fault, seed, path):
    table, size, design, *_ = clean_table(seed)
    measured = next(name for name in table if name in MEASURED)
    try:
        faulty = FAULTS[fault](table, measured, np.random.default_rng(seed))
        read(faulty, size, design, path, seed)
    except pyjps.InputError:
        return True
    return False


if __name__ == "__main__":
    seeds = range(start := int(sys.argv[1]) if sys.argv[1:] else 0, start + 2000)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "table.csv"
        print(dict(Counter(clean_outcome(seed, file) for seed in seeds)))
        for name in FAULTS:
            print(name, np.mean([is_caught(name, seed, file) for seed in seeds[:300]]))
