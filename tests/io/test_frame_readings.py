"""The sample's readings are compared with its frame's wherever the two share the units' names."""

import numpy as np
import pandas as pd
import pytest

import pyjps
from pyjps._notes import Kind
from pyjps.r_compat import load_rds, save_rds

N, SD = 600, 0.1
RNG = np.random.default_rng(0)
MAP = pd.DataFrame({"plot": np.arange(1, N + 1), "ndvi": RNG.normal(0.5, SD, N)})
GRID = MAP.assign(row=np.arange(N) // 20 + 1, col=np.arange(N) % 20 + 1).drop(columns="plot")
SETS = {"sets": "set", "rank_by": "ndvi", "y": "y"}
MEASURED = {"rank_by": "ndvi", "y": "y", "ranks": "rank", "set_size": 4}


def moved(frame, offset=0.15):
    return frame.assign(ndvi=frame["ndvi"] + offset * SD)


def sheet(units=MAP, **more):
    drawn = pyjps.field_sheet(units, 20, 4, rank_by="ndvi", rng=1, **more)
    return drawn.assign(y=np.random.default_rng(1).normal(20, 4, len(drawn)))


def sets(units=MAP, seed=1, count=20):
    rng = np.random.default_rng(seed)
    rows = units.iloc[rng.choice(len(units), 4 * count, replace=False)].reset_index(drop=True)
    y = (40 * rows["ndvi"] + rng.normal(0, 1, len(rows))).where(rows.index % 4 == 0)
    return rows.assign(set=rows.index // 4 + 1, y=y)


def measured(units=MAP, seed=1):
    rows = sets(units, seed)
    rows["rank"] = rows.groupby("set")["ndvi"].rank(method="first").astype(int)
    return rows.dropna(subset="y").drop(columns="set")


def outcome(sample):
    said = " ".join(sample.warnings)
    signs = {
        "agree": any(note.kind is Kind.FRAME_AGREES for note in sample._notes),
        "offset": "are offset" in said,
        "scale": "another scale" in said,
        "absent": "The frame lacks" in said,
        "noise": any("no systematic" in note for note in sample.notes),
    }
    return " ".join(name for name, is_shown in signs.items() if is_shown)


def read(table, frame, **more):
    return outcome(pyjps.read_sample(table, frame=frame, **more))


WORDS = MAP.assign(plot=[f"P{i}" for i in MAP["plot"]])
LAYOUTS = {
    "sheet": lambda: (sheet(column="plot"), MAP, {}),
    "sheet of an RSS": lambda: (sheet(WORDS, design="rss"), WORDS, {}),
    "sheet of a grid": lambda: (sheet(GRID, column=["row", "col"]), GRID, {}),
    "sheet of row numbers": lambda: (sheet(MAP[["ndvi"]]), MAP[["ndvi"]], {}),
    "descending sheet": lambda: (sheet(descending="ndvi"), MAP, {}),
    "own table": lambda: (pyjps.read_sample(sheet()).to_frame(), MAP, {}),
    "sets": lambda: (sets(), MAP, SETS),
    "descending sets": lambda: (sets(), MAP, SETS | {"descending": "ndvi"}),
    "other heading": lambda: (sets(WORDS).rename(columns={"plot": "parcelle"}), WORDS, SETS),
    "sets of a grid": lambda: (sets(GRID), GRID, SETS),
    "leading zeros": lambda: (sets(), MAP.assign(plot=MAP["plot"].map("{:04}".format)), SETS),
    "measured units": lambda: (measured(), MAP, MEASURED),
}


@pytest.mark.parametrize("in_files", [False, True])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_is_compared(layout, in_files, tmp_path):
    table, frame, options = LAYOUTS[layout]()
    for expected, listed in {"agree": frame, "offset": moved(frame)}.items():
        sources = [table, listed]
        if in_files:
            sources = [tmp_path / "sample.csv", tmp_path / "frame.csv"]
            table.to_csv(sources[0], index=False)
            listed.to_csv(sources[1], index=False)
        assert read(*sources, **options) == expected


def test_the_warning_gives_the_figures_and_no_reading_changes():
    sample = pyjps.read_sample(sets(), frame=moved(MAP), **SETS, descending="ndvi")
    (text,) = [text for text in pyjps.mean(sample).warnings if "offset" in text]
    for part in ("'ndvi'", "80 units", "+0.015 (+0.15 standard", "Unit '", "leaving out the frame"):
        assert part in text
    assert np.array_equal(sample.frame["minus_ndvi"], -moved(MAP)["ndvi"])


@pytest.mark.parametrize("factor", [1.05, 0.9, 100, -1])
def test_a_change_of_scale(factor):
    centre = sets()["ndvi"].mean()
    assert (
        read(sets(), MAP.assign(ndvi=centre + factor * (MAP["ndvi"] - centre)), **SETS) == "scale"
    )


def test_rounding_is_no_difference_and_hides_no_offset():
    assert read(sets().round(2), MAP, **SETS) == "agree"
    assert read(sets().round(3), MAP.round(2), **SETS) == "agree"
    assert read(sets(), MAP.astype({"ndvi": np.float32}), **SETS) == "agree"
    scores = MAP.assign(ndvi=(MAP["ndvi"] * 20).round())
    for shift in (1, 0.3):
        assert read(sets(scores), scores.assign(ndvi=scores["ndvi"] + shift), **SETS) == "offset"


def test_noise_in_either_table_is_only_noted():
    noisy = MAP.assign(ndvi=MAP["ndvi"] + np.random.default_rng(2).normal(0, SD / 2, N))
    assert read(sets(count=140), noisy, **SETS) == "noise"
    assert read(sets(noisy, count=140), MAP, **SETS) == "noise"


def test_a_wild_reading_hides_no_offset():
    table = sets()
    table.loc[1, "ndvi"] *= 10
    assert read(table, moved(MAP), **SETS) in ("offset", "scale")


def test_units_that_the_frame_lacks_are_named():
    table = sets(WORDS)
    sample = pyjps.read_sample(table, frame=WORDS[WORDS["plot"] != table["plot"][5]], **SETS)
    assert outcome(sample) == "absent" and repr(table["plot"][5]) in " ".join(sample.warnings)


def test_dropped_rows_are_not_compared():
    table = sets().astype({"plot": object})
    table.loc[0, ["y", "plot"]] = np.nan, "lost"
    table.loc[5, "ndvi"] = np.nan
    assert read(table, MAP, **SETS, drop_incomplete=True) == "agree"


def test_numbers_that_are_not_the_frames_names_are_not_matched():
    ordered = MAP.sort_values("ndvi").assign(plot=np.arange(1, N + 1))
    table = measured().sort_values("ndvi").assign(plot=np.arange(1, 21))
    assert read(table, ordered, **MEASURED) == ""
    table = measured().drop(columns="plot").assign(age=lambda t: (t["y"] * 10).round())
    assert read(table, ordered, **MEASURED) == ""
    for seed in range(5):
        other = np.random.default_rng(seed + 100).choice(2 * N, 80, replace=False)
        assert read(sets(seed=seed).assign(plot=other), MAP, **SETS) == ""


def test_names_that_run_in_order_are_matched_if_the_readings_move_in_step():
    first = MAP[:80].assign(set=np.arange(80) // 4)
    table = first.assign(y=(40 * first["ndvi"]).where(first.index % 4 == 0))
    assert read(table, moved(MAP), **SETS) == read(sets(), moved(MAP), **SETS) != ""


def test_a_pure_offset_is_not_called_a_change_of_scale():
    for offset in (0.3, 3, 30):
        sample = pyjps.read_sample(sets(), frame=moved(MAP, offset), **SETS)
        assert "are offset from" in " ".join(sample.warnings)


def test_names_may_repeat_across_groups():
    frame = MAP.assign(plot=np.arange(N) % 300, region=np.repeat(["north", "south"], 300))
    table = pd.concat([sets(frame[:300]), sets(frame[300:])])
    frame = pd.concat([frame[:300], moved(frame[300:])])
    groups = pyjps.read_groups(table, "region", frame=frame, **SETS)
    assert [*map(outcome, groups.values())] == ["agree", "offset"]


def test_small_groups_are_pooled():
    frame = MAP.assign(region=np.arange(N) // 30)
    table = pd.concat([sets(part, count=2) for _, part in frame.groupby("region")])
    frame["ndvi"] += np.random.default_rng(3).normal(0.15 * SD, 0.3 * SD, N)
    groups = pyjps.read_groups(table, "region", frame=frame, **SETS)
    assert {*map(outcome, groups.values())} == {"offset"}


@pytest.mark.parametrize("spell", [int, "{:06}".format, "P{}".format])
def test_a_long_frame(spell):
    frame = pd.DataFrame({"ndvi": np.random.default_rng(4).normal(0.5, SD, 21_000)})
    frame["plot"] = [*map(spell, frame.index)]
    assert read(sets(frame), moved(frame), **SETS) == "offset"


@pytest.mark.parametrize("offset", [0, 0.15])
def test_a_saved_sample_keeps_its_warnings_and_gains_none(offset, tmp_path):
    sample = pyjps.read_sample(sheet(), frame=moved(MAP, offset))
    save_rds(sample, tmp_path / "sample.rds")
    for reader in (load_rds, pyjps.read_sample):
        assert reader(tmp_path / "sample.rds").warnings == sample.warnings
    assert read(sample.to_frame(), sample.frame) == ""
