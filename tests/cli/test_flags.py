"""The flags follow from the declared options, and a refusal prints the lines that answer it."""

import json
import re
import shlex
import shutil
import subprocess
import sys

import pandas as pd
import pytest
from reference import ROOT

from pyjps._cli import main
from pyjps._cli.catalog import NAMES, command_named
from pyjps._cli.spelling import CommandSpelling
from pyjps._messages import Argument, Message, Remedy

LAMBS = "lambs.csv --set-size 3 --y weight"
FARMS = "harvest.csv --set-size 4 --y grain"
TRIAL = "trial trial.csv --set-size 3 --design rss --treatment variety --block block"
PLAN = "plan --distribution normal --correlation 0.8 --budget 20"


@pytest.fixture(autouse=True)
def among_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "datasets/examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def parsed(line):
    name, *words = shlex.split(line)
    return command_named(name).parse(words)


@pytest.mark.parametrize(
    ("line", "options"),
    [
        ("estimate --method srs --method auto a", {"method": ["srs", "auto"]}),
        ("estimate --domain sex=f a", {"domain": ["sex=f"]}),
        ("estimate --quantile 0.25,0.75 a", {"p": [0.25, 0.75]}),
        ("estimate --contrast +N -N a --null -1e3", {"contrast": ["+N", "-N"], "null": -1000}),
        ("estimate a --interval none --qualifier none", {"interval": None, "qualifier": False}),
        ("estimate a --missing=-999 --missing lost -1", {"missing": [-999, "lost", -1]}),
        ("estimate a --of 2020 --sheet 1 --y 7", {"of": ["2020"], "sheet": "1", "y": ["7"]}),
        ("estimate a --sizes x=y=6 --sizes=-n=4.5", {"sizes": {"x=y": 6, "-n": 4.5}}),
        (
            "estimate a --contrast 01 02 --ratio 1 2",
            {"contrast": ["01", "02"], "ratio": ["1", "2"]},
        ),
        ("estimate a --seed 9007199254740993", {"rng": 2**53 + 1}),
        ("draw -n 4 --column row --column col a", {"n": 4, "column": ["row", "col"]}),
        ("draw a --allocation 2 3 --force", {"allocation": [2, 3], "overwrite": True}),
    ],
)
def test_words_become_options_and_options_words(line, options):
    request = parsed(line)
    assert request == {"file": "a"} | options
    assert parsed(shlex.join(request.words())) == request


@pytest.mark.parametrize(
    "line",
    [
        "estimate lambs.csv --set 3",
        "estimate lambs.csv --set-size three",
        "estimate lambs.csv --design srs",
        "estimate lambs.csv --sizes 600",
        "estimate lambs.csv more.csv",
        "estimate",
        "trial trial.csv",
        "plan --margin 1",
        "plan --distribution normal --margin 1 --budget 9",
        "--vers",
    ],
)
def test_a_bad_option_or_an_abbreviation_has_status_2(command, line):
    status, printed, errors = command(*line.split())
    assert (status, printed, errors.count("error:")) == (2, "", 1)


def test_the_last_of_two_values_counts_with_a_warning(command):
    status, _, errors = command("estimate", "--set-size", 9, *LAMBS.split())
    assert status == 0 and "Warning: --set-size" in errors


@pytest.mark.parametrize("name", NAMES)
def test_the_help_lists_every_flag(command, name):
    listed = set(re.findall(r"^  (--[a-z-]+)", command(name, "--help")[1], re.MULTILINE))
    assert listed == {flag.text for flag in command_named(name).flags.values()}


NEW_OPTION = """
import importlib, sys
from typing import Annotated
from pyjps._options import Option

module, group, user, function = sys.argv[1:5]
group = getattr(importlib.import_module(module), group)
group.__annotations__["depth"] = Annotated[float, Option("How deep.", default=1.0)]

from pyjps._cli import main

def spy(frame, event, _):
    if event == "call" and frame.f_code.co_name == function:
        if frame.f_globals["__name__"] == user:
            sys.exit(0 if "'depth': 2.5" in repr(frame.f_locals) else 3)

sys.setprofile(spy)
main([*sys.argv[5:], "--depth", "2.5"])
sys.exit(4)
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("declared", "reached", "line"),
    [
        ("plan_options PlanOptions", "planning plan", PLAN),
        ("field_options SheetOptions", "fieldwork field_sheet", "draw pasture.csv --n 4"),
    ],
)
def test_a_new_option_becomes_a_flag_and_reaches_the_function(declared, reached, line):
    words = f"pyjps._api.{declared} pyjps._api.{reached} {line}".split()
    assert subprocess.run([sys.executable, "-c", NEW_OPTION, *words]).returncode == 0


@pytest.mark.parametrize(
    ("line", "count"),
    [
        ("draw pasture.csv --n 4 --set-size 2 --out lambs.csv", 1),
        ("draw pasture.csv --n 6 --set-size 3 --scheme median --design jps", 1),
        (f"estimate {LAMBS} --contrast f m", 2),
        (f"estimate {LAMBS} --domain sex --contrast f m --quantile 0.5", 1),
        (f"estimate {FARMS} --by farm --replicate-weights w.csv --sizes north=900 south=800", 0),
        (f"test {LAMBS} --by sex", 2),
        (f"test {FARMS} --by farm --separate --first east", 2),
        (f"{TRIAL} --plot means.png", 1),
        (f"{TRIAL} --table anova --format json", 1),
        (f"{PLAN} --set-size 3", 1),
        (f"{PLAN} --y a --drop-incomplete", 1),
    ],
)
def test_each_printed_line_answers_the_refusal(capsys, line, count):
    assert main(shlex.split(line)) == (1 if count else 0)
    lines = re.findall(r"^  pyjps (.*)", capsys.readouterr().err, re.MULTILINE)
    assert len(lines) == count
    for answer in lines:
        words = shlex.split(answer)
        flags = [word for word in words if word.startswith("--")]
        assert len(flags) == len(set(flags))
        filled = " ".join(words).replace("LEVEL LEVEL", "f m").replace("COL", "sex")
        assert main(filled.replace("VALUE", "30").split()) == 0


@pytest.mark.parametrize(
    ("line", "remedy", "answer"),
    [
        ("estimate a --y b --by g", Remedy(y="c d"), "estimate a --y 'c d' --by g"),
        ("estimate a", Remedy(interval=None), "estimate a --interval none"),
        ("estimate a", Remedy(methods=["srs"]), "estimate a --method srs"),
        ("estimate a --as-is", Remedy(as_is=True), None),
        ("diagnose a", Remedy(interval=None), None),
        ("estimate a", Remedy(function="simulate"), None),
        (
            "top-up a",
            Remedy("", "read_sample", population_size=...),
            "top-up a --population-size N",
        ),
        ("estimate a --by g", Remedy(function="domains"), "estimate a --domain g"),
        ("test a --by g --auc", Remedy("", "contrast"), "estimate a --by g --contrast LEVEL LEVEL"),
        ("estimate a --y b --null 1", Remedy("", "trial"), "trial a --y b --treatment COL"),
    ],
)
def test_a_remedy_is_offered_only_if_a_command_can_follow_it(line, remedy, answer):
    lines = CommandSpelling(parsed(line)).command_lines([remedy])
    assert lines[1:] == ([f"  pyjps {answer}"] if answer else [])


def test_a_cause_names_flags():
    message = Message(Argument("rng"), " and ", Argument("p", [0.1, 0.9]))
    assert CommandSpelling(parsed("estimate a")).spell(message) == "--seed and --quantile 0.1,0.9"


@pytest.mark.parametrize("style", ["json", "csv"])
def test_notes_name_flags_in_every_format(command, style):
    _, printed, errors = command(*f"test {FARMS} --by farm --separate --format {style}".split())
    assert "--first south" in printed and "--first south" in errors and "first=" not in printed
    assert style == "csv" or json.loads(printed)["notes"]


def test_a_report_offers_no_remedy_and_a_warning_is_shown_once(command, tmp_path):
    pd.read_csv("lambs.csv").head(9).assign(pen=[*"abc"] * 3).to_csv("pens.csv")
    words = ["pens.csv", *LAMBS.split()[1:], "--ranks", "rank", "--domain", "pen"]
    errors = command("estimate", *words, "--report", "r.html")[2]
    warnings = re.findall(r"Warning: (.*?)(?= Warning:| Note:)", errors)
    assert "--contrast" in errors and warnings and len(warnings) == len(set(warnings))
    shown = (tmp_path / "r.html").read_text("utf-8").partition("<main>")[2]
    assert "contrast" not in re.sub(r"<img.*|(?s:<section id=\"repeat\".*)", "", shown)
