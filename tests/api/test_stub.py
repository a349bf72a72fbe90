"""Editors and type checkers see every option."""

import os
import runpy
import subprocess
import sys

import pytest
from reference import ROOT

import pyjps
from pyjps._arguments import argument_names

OPENING = "import pyjps\ns = pyjps.draw_jps('normal', 20, 3, ranking=0.8, rng=1)\n"
RIGHT = [
    "low: float = pyjps.mean(s, method='isotonic', empty='below', interval=None).estimate",
    "one: pyjps.Estimate = pyjps.quantile(s, 0.5, confidence_level=0.9)",
    "two: pyjps.Estimates = pyjps.quantile(s, [0.1, 0.9], of='height')",
    "pyjps.trial('a.csv', 3, treatment='variety', header_row=2, drop_incomplete=True)",
    "pyjps.simulate('normal', 9, 3, design='rss', workers=2, methods=['srs', len])",
    "pyjps.plan(pyjps.read_sample('a.csv', 3, missing=[-999]), margin='10%')",
]
WRONG = [
    "pyjps.mean(s, confidence=0.9)",
    "pyjps.mean(s, confidence_level='high')",
    "pyjps.mean(s, empty='above all')",
    "pyjps.mean(s, 'standard')",
    "pyjps.trial('a.csv', 3)",
    "pyjps.simulate('normal', 9, 3, design='srs')",
    "pyjps.read_sample('a.csv', header_row='2')",
    "pyjps.Sample([1], [1], 3).no_such_thing",
]


def test_the_stub_is_up_to_date():
    script = runpy.run_path(str(ROOT / "docs/write_stub.py"))
    assert script["STUB"].read_text("utf-8") == script["stub_text"](), "run docs/write_stub.py"


@pytest.mark.slow
def test_mypy_refuses_a_wrong_keyword_or_type_and_nothing_else(tmp_path):
    (tmp_path / "script.py").write_text(OPENING + "\n".join(RIGHT + WRONG))
    command = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", "script.py"]
    environment = os.environ | {"MYPYPATH": str(ROOT)}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    lines = {int(line.split(":")[1]) for line in done.stdout.splitlines() if ": error:" in line}
    assert lines == set(range(3 + len(RIGHT), 3 + len(RIGHT + WRONG))), done.stdout


@pytest.mark.slow
@pytest.mark.parametrize("name", ["mean", "quantile", "plan", "trial", "simulate", "read_sample"])
def test_an_editor_completes_every_option_and_shows_the_docstring(name):
    jedi = pytest.importorskip("jedi")
    project = jedi.Project(ROOT, added_sys_path=[ROOT])
    script = jedi.Script(f"import pyjps\npyjps.{name}(", project=project)
    offered = {completion.name for completion in script.complete()}
    assert {f"{argument}=" for argument in argument_names(getattr(pyjps, name))} <= offered
    summary = getattr(pyjps, name).__doc__.splitlines()[0]
    assert summary in script.help(2, 8)[0].docstring()
