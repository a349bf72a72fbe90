import io
import json

import numpy as np
import openpyxl
import pandas as pd
import pytest
from reference import FAT, FAT_RANKS, ROOT

import pyjps

EXAMPLE = ROOT / "datasets/examples/frey_ozturk_bodyfat.csv"


def test_the_three_formats_agree_with_the_library(command):
    expected = pyjps.compare(pyjps.Sample(FAT, FAT_RANKS, 4)).drop(columns="notes")
    status, table, notes = command("estimate", EXAMPLE, "--set-size", 4)
    assert status == 0 and "21.05" in table and "Columns used: 'bodyfat'" in notes
    for style, parse in {
        "json": lambda s: pd.DataFrame(json.loads(s)),
        "csv": lambda s: pd.read_csv(io.StringIO(s)),
    }.items():
        printed = command("estimate", EXAMPLE, "--set-size", 4, "--format", style)[1]
        pd.testing.assert_frame_equal(parse(printed)[expected.columns], expected)


def test_an_unbounded_side_is_null_in_json(command):
    printed = command(
        "estimate",
        EXAMPLE,
        "--set-size",
        4,
        "--quantile",
        0.99,
        "--method",
        "auto",
        "--format",
        "json",
    )[1]
    assert json.loads(printed)[0]["high"] is None


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["estimate", EXAMPLE], "--set-size"),
        (["estimate", EXAMPLE, "--set-size", 3], "row 5, column 'rank'"),
        (["estimate", "absent.csv", "--set-size", 3], "No such file"),
        (["estimate", ROOT, "--set-size", 3], "cannot read"),
        (["estimate", EXAMPLE, "--set-size", 4, "--y", "mass"], "'bodyfat', 'rank'"),
        (["estimate", EXAMPLE, "--set-size", 4, "--method", "best"], "--method"),
        (["estimate", EXAMPLE, "--set-size", 4, "--design", "rss", "--method", "srs"], "biased"),
        (["estimate", EXAMPLE, "--set-size", 4, "--plot", EXAMPLE], "is an input"),
        (["estimate", EXAMPLE, "--set-size", 4, "--plot", "x.doc"], ".png"),
        (["plan", "--distribution", "normal", "--margin", 1], "correlation"),
        (
            ["plan", "--distribution", "normal(0, -1)", "--margin", 1, "--correlation", 1],
            "invalid parameters",
        ),
        (["reproduce", "wang-1999"], "no study"),
        (["datasets", "trees"], "'bodyfat'"),
    ],
)
def test_bad_input_gets_one_plain_message(command, arguments, message):
    status, printed, errors = command(*arguments)
    assert status != 0 and printed == "" and errors.count("error:") == 1 and message in errors


def test_groups_their_difference_a_test_and_plots(command, tmp_path):
    groups = {
        "=north": pyjps.draw_jps("normal(5, 1)", 20, 3, rng=1),
        "$south^$": pyjps.draw_jps("normal(4, 1)", 15, 3, rng=2),
    }
    pd.concat([s.to_frame().assign(farm=name) for name, s in groups.items()]).to_csv(
        tmp_path / "farms.csv"
    )
    arguments = [
        "estimate",
        tmp_path / "farms.csv",
        "--by",
        "farm",
        "--separate",
        "--method",
        "auto",
        "--null",
        5,
    ]
    first, _, gap = json.loads(
        command(*arguments, "--format", "json", "--plot", tmp_path / "farms.png")[1]
    )
    assert first["p_value"] == pytest.approx(pyjps.mean_test(groups["=north"], 5).p_value)
    assert gap["low"] == pytest.approx(pyjps.difference(*groups.values()).confidence_interval.low)
    assert (tmp_path / "farms.png").read_bytes().startswith(b"\x89PNG")
    assert "\n'=north," in command(*arguments, "--format", "csv")[1]


@pytest.mark.parametrize("design", ["jps", "rss"])
@pytest.mark.parametrize("name", ["sheet.xlsx", "sheet.csv"])
def test_a_field_sheet_is_read_back_once_filled_in(command, tmp_path, design, name):
    truth = {
        f"plot {i}": value for i, value in enumerate(np.random.default_rng(1).gamma(5, size=60))
    }
    (tmp_path / "units.csv").write_text("\n".join(["plot", *truth]))
    draw = [
        "draw",
        tmp_path / "units.csv",
        "--n",
        12,
        "--set-size",
        3,
        "--design",
        design,
        "--out",
        tmp_path / name,
    ]
    assert command(*draw)[0] == 0 and "already exists" in command(*draw)[2]
    assert "row 2, column 'y'" in command("estimate", tmp_path / name)[2]
    path = tmp_path / name
    sheet = pd.read_csv(path) if name.endswith("csv") else pd.read_excel(path, engine="openpyxl")
    sets = [sorted(units, key=truth.get) for units in sheet.filter(like="unit_").to_numpy()]
    assert len(set(np.ravel(sets))) == 36
    if design == "jps":
        sheet["rank"] = [
            units.index(unit) + 1 for units, unit in zip(sets, sheet["measure"], strict=True)
        ]
    else:
        sheet["measure"] = [
            units[rank - 1] for units, rank in zip(sets, sheet["rank"], strict=True)
        ]
    sheet["y"] = sheet["measure"].map(truth)
    (sheet.to_csv if name.endswith("csv") else sheet.to_excel)(tmp_path / name, index=False)
    expected = pyjps.mean(
        pyjps.Sample(
            sheet["y"],
            sheet["rank"],
            3,
            design=design,
            sampling="without_replacement",
            population_size=60,
        )
    )
    found = json.loads(command("estimate", tmp_path / name, "--format", "json")[1])[0]
    assert (found["estimate"], found["standard_error"]) == pytest.approx(
        (expected.estimate, expected.standard_error)
    )


def test_unit_names_stay_text(command, tmp_path):
    (tmp_path / "units.csv").write_text("id,area\n=1+1,5\n007,5\n@x,6\n+y,6\n")
    draw = ["draw", tmp_path / "units.csv", "--n", 2, "--set-size", 2]
    command(*draw, "--out", tmp_path / "sheet.xlsx")
    page = openpyxl.load_workbook(tmp_path / "sheet.xlsx").active
    assert {(c.value, c.data_type) for row in page["B2:C3"] for c in row} == {
        (v, "s") for v in ("=1+1", "007", "@x", "+y")
    }
    assert page["E2"].number_format == "@"
    assert ",'=1+1" in command(*draw)[1]


def test_plan_and_diagnose(command):
    plan = ["plan", "--margin", 2, "--format", "json"]
    pilot = json.loads(command(*plan, "--pilot", EXAMPLE, "--set-size", 4)[1])
    plain = json.loads(
        command(*plan, "--population", EXAMPLE, "--y", "bodyfat", "--correlation", 0.8)[1]
    )
    assert pilot["table"][0] == pytest.approx(
        plain["table"][0]
    )  # both plan the SRS from the same variance
    assert "worth about" in command("diagnose", EXAMPLE, "--set-size", 4)[1]


def test_groups_with_sizes_of_their_own_have_totals():
    frame = {"farm": list("aabb"), "y": [1, 2, 4, 7], "rank": [1, 2, 1, 2]}
    own = pyjps.read_groups(frame | {"population_size": [30, 30, 50, 50]}, "farm", set_size=2)
    assert [pyjps.total(s, method="srs").estimate for s in own.values()] == [45, 275]
    assert own["a"].warnings == ()
    shared = pyjps.read_groups(frame, "farm", set_size=2, population_size=80)
    with pytest.raises(pyjps.InputError) as refusal:
        pyjps.total(shared["b"])
    assert refusal.value.arguments == ["sizes", "population_size", "separate"]
