"""Small files, each of a kind that is easy to misread. ``cases/cases.csv`` has their outcomes.

``right`` is the first estimate; for ``draw`` the population's size; for ``plan`` the unranked n.
``cause`` is a pattern that a refusal or a warning must match.
"""

import csv
import json
import re

import pytest
from reference import ROOT

FOLDER = ROOT / "tests/cases"
CASES = list(csv.DictReader((FOLDER / "cases.csv").read_text().splitlines()))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_case(case, command):
    name, *options = case["arguments"].split()
    if name != "draw":
        options += ["--format", "json"]
    source = ["--population"] if name == "plan" else []
    status, printed, said = command(name, *source, FOLDER / case["file"], *options)
    if status:
        assert "refuse" in case["outcome"], said
        assert re.search(case["cause"], said.replace(case["file"], ""), re.IGNORECASE)
    elif case["outcome"] == "warn":
        assert re.search(case["cause"], " ".join(json.loads(printed)[0]["warnings"]), re.IGNORECASE)
    elif name == "draw":
        assert next(csv.DictReader(printed.splitlines()))["population_size"] == case["right"]
    elif name == "plan":
        assert json.loads(printed)["table"][0]["n"] == pytest.approx(int(case["right"]), rel=0.15)
    else:
        assert json.loads(printed)[0]["estimate"] == pytest.approx(float(case["right"]), abs=1e-3)
