"""Messages in R's terms."""

import math
from pathlib import Path

import numpy as np
import pytest

import pyjps
from pyjps._api.compare import as_table
from pyjps._messages import Argument, Function, Message, Place, Remedy
from pyjps.r_compat._bridge import _spelling
from pyjps.r_compat._objects import as_r, from_bytes
from pyjps.r_compat._serialize import serialize
from pyjps.r_compat._spelling import literal

DOUBT = Message(
    "the value is odd",
    place=Place(4, "mass", ("sheep.csv",)),
    remedies=[
        Remedy("If it is a code", missing=[-999, -99], drop_incomplete=True),
        Remedy("For a total", "Sample", population_size=...),
        Remedy("For groups", "read_groups", by="unit"),
    ],
)


def said(*functions):
    condition = _spelling(*functions).condition(DOUBT)
    return [(remedy["use"], [*remedy["options"]]) for remedy in condition["remedies"]]


def test_a_call_is_advised_only_what_it_takes():
    groups = ("jps_read_groups", ["by"])
    assert said("mean", "read_sample") == [
        (None, ["missing", "na.rm"]),
        (None, ["population_size"]),
        groups,
    ]
    assert said("domains") == [("jps_sample", ["population_size"]), groups]


def test_names_and_values_are_those_of_r():
    spell = _spelling("read_sample").spell
    assert "missing = c(-999, -99), na.rm = TRUE" in spell(DOUBT)
    named = Message(Function("Stratified"), " ", Argument("rng", None), " ", Argument("path"))
    assert spell(named) == "jps_stratified seed = NULL file"
    assert spell("--header-row in a cell, or True") == "--header-row in a cell, or True"


def test_a_condition_reaches_r_as_data():
    condition = from_bytes(serialize(as_r(_spelling("read_sample").condition(DOUBT))))
    assert [condition["place"][key][0] for key in ("row", "column")] == [4, "mass"]
    assert condition["remedies"][0]["options"]["missing"].tolist() == [-999, -99]


def test_a_result_is_spelled_wherever_it_holds_a_note():
    note = Message("Think again", remedies=[Remedy(confidence_level=0.9)])
    estimate = pyjps.Estimate(1.0, None, None, "srs", "mean", 0.95, None, 3, (note,))
    for result in (estimate, as_table([estimate]), {"a": estimate}):
        written = serialize(as_r(result, _spelling("mean").spell))
        assert b"conf.level = 0.9" in written and b"confidence_level=" not in written


@pytest.mark.parametrize(
    "text", ['"); stop("x', "back\\slash\\", "two\nlines\t", "Pré \U0001f33e", "a\u202eb1", "`'%s"]
)
def test_text_stays_text_in_r(r, text):
    code = r(f"utf8ToInt({literal(text)})"), r(f"utf8ToInt(names({literal({text: 1})}))")
    assert [[*points] for points in code] == [[*map(ord, text)]] * 2


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (-math.inf, "-Inf"),
        (np.float64(1e-30), "1e-30"),
        (np.array([1, 2]), "1:2 + 0"),
        ((True, False), "c(T, F)"),
        ({"north farm": [1.5]}, "list(`north farm` = 1.5)"),
        (Path("a b.csv"), "'a b.csv'"),
    ],
)
def test_a_literal_is_its_value_in_r(r, value, expected):
    assert r(f"identical({literal(value)}, {expected})")[0]
