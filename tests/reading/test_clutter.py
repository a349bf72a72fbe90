"""A known sample in random clutter is read as it is, or refused. It is never misread."""

import datetime
import re

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import rdata
from writers import TEXTS, WORKBOOKS, Page

import pyjps

TITLES = [
    ["North field"],
    ["Trial", 2026],
    ["Set size", 3],
    ["lat", -34.9, 138.6],
    ["# cut on day", 3, 2026],
    [None, "Ranked set sample"],
    ["Ranker", "Ann"],
    [2026],
    [],
]
FOOTNOTES = [["Note: plot 4 was lodged"], ["* estimated"], ["Source:", "field book"], []]
SUMMARIES = {"Total": np.sum, "Mean": np.mean, "SD": lambda y: np.std(y, ddof=1), "n": len}


class Clutter:
    """A sample of set size 3, as columns and then as rows."""

    def __init__(self, seed):
        self.rng = rng = np.random.default_rng(seed)
        self.wide, self.arguments = self.maybe(), {}
        n = int(rng.integers(4, 15))
        if self.wide:
            values = np.sort(rng.normal(14, 3, (n, 3)).round(2), axis=1)
            self.y, self.ranks = values.ravel("F").tolist(), np.repeat([1, 2, 3], n).tolist()
            prefix = self.pick(["rank", "Rank ", "m = "])
            self.columns = {f"{prefix}{h + 1}": values[:, h].tolist() for h in range(3)}
            self.measured = list(self.columns)
        else:
            self.y, self.ranks = (
                rng.normal(14, 3, n).round(2).tolist(),
                rng.integers(1, 4, n).tolist(),
            )
            self.measured = [self.pick(["yield", "mass (kg)", "N 2026", "depth_30"])]
            columns = [(self.measured[0], self.y), (self.pick(["rank", "Visual rank"]), self.ranks)]
            self.columns = dict(columns[:: self.pick([1, -1])])
            self.add_columns(n)
        self.has_ids = self.maybe(0.7)
        if self.has_ids:
            ids = list(range(1, n + 1))
            ids = ids if self.maybe() else [f"P{i:02}" for i in ids]
            self.columns = {self.pick(["plot", "ID", "Plot no."]): ids} | self.columns
        if not self.wide and self.maybe():
            self.add_gap()

    def maybe(self, chance=0.3):
        return self.rng.random() < chance

    def pick(self, options):
        return options[self.rng.integers(len(options))]

    def add_columns(self, n):
        coordinates = self.rng.uniform(100, 200, (2, n)).round(3).tolist()
        extras = [
            {"ranked_by": ["Ann"] * n},
            {"Set size": [3] * n},
            {"cut": [datetime.date(2026, 5, 1 + i) for i in range(n)]},
            {"remark": [self.pick([None, "wet", "see note 2"]) for _ in range(n)]},
            dict(zip(self.pick([("x", "y"), ("lat", "lon")]), coordinates, strict=True)),
        ]
        for extra in extras:
            if self.maybe(0.2):
                self.columns = extra | self.columns if self.maybe() else self.columns | extra

    def add_gap(self):
        for name, column in self.columns.items():
            last = "P99" if str(column[-1]).startswith("P") else column[-1]
            self.columns[name] = [*column, -999 if name in self.measured else last]
        self.arguments = {"missing": [-999], "drop_incomplete": True}

    def summary(self):
        label = self.pick(list(SUMMARIES))
        row = [
            round(float(SUMMARIES[label](column)), 4) if name in self.measured else None
            for name, column in self.columns.items()
        ]
        return [label, *row[1:]] if self.has_ids and self.maybe(0.5) else row

    def rows(self):
        body = [list(row) for row in zip(*self.columns.values(), strict=True)]
        if self.maybe():
            body.insert(self.pick([0, len(body), len(body)]), self.summary())
        if self.maybe():
            body.insert(self.rng.integers(len(body)), [])
        units = [["kg" if name in self.measured else None for name in self.columns]]
        rows = [
            *(self.pick(TITLES) for _ in range(self.rng.integers(4))),
            list(self.columns),
            *(units if self.maybe() else []),
            *body,
            *(self.pick(FOOTNOTES) for _ in range(self.rng.integers(3))),
        ]
        return [[None, *row] for row in rows] if self.maybe(0.2) else rows

    def frame(self):
        frame = pd.DataFrame(self.columns).drop(columns=["cut", "remark"], errors="ignore")
        if self.maybe() and not self.has_ids and self.wide:
            frame.loc[len(frame)] = self.summary()
        return frame.rename(columns=lambda name: "_".join(re.findall(r"\w+", name)))


def _rds(path, frame):
    texts = {name: object for name, column in frame.items() if column.dtype.kind not in "if"}
    rdata.write_rds(path, frame.astype(texts))


FRAMES = {
    "rds": _rds,
    "dta": lambda path, frame: pyreadstat.write_dta(frame, path),
    "sav": lambda path, frame: pyreadstat.write_sav(frame, path),
}


def outcome(kind, seed, path):
    """Whether the file was read. If it was, it must have given the sample."""
    clutter = Clutter(seed)
    if kind in FRAMES:
        FRAMES[kind](path, clutter.frame())
    else:
        (TEXTS | WORKBOOKS)[kind](path, Page(clutter.rows()))
    try:
        s = pyjps.read_sample(path, 3, design="rss" if clutter.wide else None, **clutter.arguments)
    except pyjps.InputError:
        return False
    assert (s.y.tolist(), s.ranks.tolist()) == (clutter.y, clutter.ranks), seed
    return True


@pytest.mark.slow
@pytest.mark.parametrize(("number", "kind"), list(enumerate([*TEXTS, *WORKBOOKS, *FRAMES])))
def test_clutter_gives_the_sample_or_a_refusal(number, kind, tmp_path):
    read = [outcome(kind, [number, trial], tmp_path / f"data.{kind}") for trial in range(60)]
    assert np.mean(read) > 0.5  # summaries and rival columns are refused
