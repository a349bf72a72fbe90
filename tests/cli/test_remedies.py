"""Each line that the command prints under a refusal answers it, and no message speaks Python."""

import re
import shlex

import pandas as pd
import pytest

import pyjps
from pyjps._cli import main

JPS = pyjps.draw_jps("normal", 20, 3, rng=1)
SAMPLES = {
    "jps": JPS,
    "ones": pyjps.Sample(JPS.y > 0, JPS.ranks, 3),
    "unbalanced": pyjps.draw_rss("normal", allocation=[1, 3, 6], rng=1),
    "median": pyjps.draw_rss("exponential", 20, 5, scheme="median", rng=1),
    "lost": pyjps.Sample([1, 2, 3, 5, 4, 6], [1, 1, 1, 2, 2, 2], 3, design="rss"),
    "constant": pyjps.Sample([2] * 6, [1, 2, 3] * 2, 3),
}
LINES = [
    *(f"estimate a.csv --quantity {q}" for q in ("mean", "total", "proportion", "variance")),
    *(f"estimate a.csv --method {m}" for m in ("srs", "covariate", "min_variance")),
    *(f"estimate a.csv --interval {i}" for i in ("exact", "empirical_likelihood", "kaplan_meier")),
    *(f"estimate a.csv --standard-error {s}" for s in ("unbiased", "empirical", "asymptotic")),
    "estimate a.csv --quantity mean --quantile 0.3",
    "estimate a.csv --confidence-level 90",
    "estimate a.csv --method auto --empty below",
    "estimate two.csv --by farm --two-stage",
    "estimate two.csv --by farm --stratified",
    "test a.csv --null 0",
    "test two.csv --by farm",
    "test two.csv --by farm --auc",
    "top-up a.csv",
    "plan --pilot a.csv --budget 20 --power 0.9",
]


@pytest.mark.parametrize("kind", SAMPLES)
@pytest.mark.parametrize("line", LINES)
def test_every_remedy_answers_its_refusal(kind, line, tmp_path, monkeypatch, capsys):
    """A line with two faults may then be refused for the other."""
    monkeypatch.chdir(tmp_path)
    table = SAMPLES[kind].to_frame()
    table.to_csv("a.csv", index=False)
    pd.concat([table.assign(farm="n"), table.assign(farm="s", y=table["y"][::-1].values)]).to_csv(
        "two.csv", index=False
    )

    def said(words):
        assert main(words) in (0, 1)
        text = capsys.readouterr().err
        assert not re.search(r"pyjps\.\w|\b[a-z_]+=", text)
        return text

    refusal = said(line.split())
    for answer in re.findall(r"^  pyjps (.*)", refusal, re.MULTILINE):
        if not re.search(r" [A-Z]+\b", answer):  # only the user knows a value in capitals
            assert said(shlex.split(answer)) != refusal
