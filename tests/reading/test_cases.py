"""Small files, each of a kind that is easy to misread. ``cases/cases.csv`` has their outcomes.

``right`` is the first estimate, or the last if it says so, or a range for it. For ``draw`` it is
the population's size, for ``plan`` the unranked n, and for ``trial`` the p-value. ``error`` is the
standard error. ``cause`` is a pattern that a refusal must match. The outcome "warn" is for an
estimate's own warning about the ranks, and "quiet" is for none that matches.
"""

import csv
import json
import re
import shlex

import pytest
from reference import ROOT

FOLDER = ROOT / "tests/cases"
CASES = list(csv.DictReader((FOLDER / "cases.csv").read_text("utf-8").splitlines()))


def is_within(value, right, slack=0):
    low, _, high = right.removeprefix("last ").partition("..")
    return float(low) - slack <= value <= float(high or low) + slack


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_case(case, command, monkeypatch):
    monkeypatch.chdir(FOLDER)
    name, *options = shlex.split(case["arguments"])
    if name != "draw":
        options += ["--format", "json"]
    source = ["--population"] if name == "plan" else []
    status, printed, said = command(name, *source, case["file"], *options)

    def names_cause(text):
        return bool(case["cause"] and re.search(case["cause"], text, re.IGNORECASE))

    if status:
        assert "refuse" in case["outcome"], said
        assert names_cause(said.replace(case["file"], "")), said
    elif name == "draw":
        assert next(csv.DictReader(printed.splitlines()))["population_size"] == case["right"]
    elif name == "plan":
        assert json.loads(printed)["table"][0]["n"] == pytest.approx(int(case["right"]), rel=0.15)
    elif name == "trial":
        assert is_within(json.loads(printed)["p_value"], case["right"])
    elif case["outcome"] == "warn":
        assert names_cause(" ".join(json.loads(printed)[0]["warnings"]))
    else:
        row = json.loads(printed)[-1 if case["right"].startswith("last") else 0]
        assert not (case["outcome"] == "quiet" and names_cause(" ".join(row["warnings"])))
        assert is_within(row["estimate"], case["right"], 1e-3)
        error = float(case["error"] or row["standard_error"])
        assert row["standard_error"] == pytest.approx(error, abs=1e-3)
