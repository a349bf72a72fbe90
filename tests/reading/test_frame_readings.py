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


def read(table, frame, **more):
    """Say whether the readings were found to agree, to differ, or could not be compared."""
    try:
        sample = pyjps.read_sample(table, frame=frame, **more)
    except pyjps.InputError as refusal:
        assert refusal.place.row and refusal.arguments == ["frame", "as_is"]
        return "differ"
    return "agree" if any(note.kind is Kind.FRAME_AGREES for note in sample._notes) else ""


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
    "leading zeros": lambda: (sets(), MAP.assign(plot=MAP["plot"].map("{:04}".format)), SETS),
    "measured units": lambda: (measured(), MAP, MEASURED),
}


@pytest.mark.parametrize("in_files", [False, True])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_is_compared(layout, in_files, tmp_path):
    table, frame, options = LAYOUTS[layout]()
    for expected, listed in {"agree": frame, "differ": moved(frame)}.items():
        sources = [table, listed]
        if in_files:
            sources = [tmp_path / "sample.csv", tmp_path / "frame.csv"]
            table.to_csv(sources[0], index=False)
            listed.to_csv(sources[1], index=False)
        assert read(*sources, **options) == expected


def test_rounding_is_no_difference_and_hides_no_offset():
    assert read(sets().round(2), MAP, **SETS) == "agree"
    assert read(sets().round(3), MAP.round(2), **SETS) == "agree"
    assert read(sets(), MAP.astype({"ndvi": np.float32}), **SETS) == "agree"
    assert read(sets().round(2), moved(MAP), **SETS) == "differ"


def test_one_wrong_reading_or_absent_unit_is_named():
    table = sets(WORDS)
    with pytest.raises(pyjps.InputError, match=repr(table["plot"][5])):
        pyjps.read_sample(table, frame=WORDS[WORDS["plot"] != table["plot"][5]], **SETS)
    table.loc[6, "ndvi"] += 0.001
    with pytest.raises(pyjps.InputError, match=f"row 7: .*{table['plot'][6]}"):
        pyjps.read_sample(table, frame=WORDS, **SETS)


def test_dropped_rows_are_not_compared():
    table = sets().astype({"plot": object})
    table.loc[0, ["y", "plot"]] = np.nan, "lost"
    table.loc[5, "ndvi"] = np.nan
    assert read(table, MAP, **SETS, drop_incomplete=True) == "agree"


def test_without_names_only_the_range_is_checked():
    table = sets().drop(columns="plot")
    assert read(table, moved(MAP), **SETS) == ""
    assert read(table, MAP.assign(ndvi=100 * MAP["ndvi"]), **SETS) == "differ"


def test_names_may_repeat_across_groups():
    frame = MAP.assign(plot=np.arange(N) % 300, region=np.repeat(["north", "south"], 300))
    table = pd.concat([sets(frame[:300]), sets(frame[300:])])
    assert len(pyjps.read_groups(table, "region", frame=frame, **SETS)) == 2
    with pytest.raises(pyjps.InputError) as refusal:
        pyjps.read_groups(
            table, "region", frame=pd.concat([frame[:300], moved(frame[300:])]), **SETS
        )
    assert refusal.value.place.within == ("group 'south'",)


@pytest.mark.parametrize("spell", [int, "{:06}".format, "P{}".format])
def test_a_long_frame(spell):
    frame = pd.DataFrame({"ndvi": np.random.default_rng(4).normal(0.5, SD, 21_000)})
    frame["plot"] = [*map(spell, frame.index)]
    assert [read(sets(frame), one, **SETS) for one in (frame, moved(frame))] == ["agree", "differ"]


def test_a_saved_sample_opens_whatever_its_frame(tmp_path):
    sample = pyjps.read_sample(sheet(), frame=moved(MAP), as_is=True)
    save_rds(sample, tmp_path / "sample.rds")
    for reader in (load_rds, pyjps.read_sample):
        assert pyjps.mean(reader(tmp_path / "sample.rds")).estimate == pyjps.mean(sample).estimate
