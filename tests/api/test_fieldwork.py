"""Field sheets from a map, the ranker's copy, topping up, and rankers who missed a set."""

import json
from itertools import product

import numpy as np
import pandas as pd
import pytest

import pyjps
from pyjps import Sample, field_sheet, read_sample

RNG = np.random.default_rng(0)
MAP = pd.DataFrame(list(product(range(1, 16), range(1, 11))), columns=["row", "col"])
MAP = MAP.assign(
    x=2.5 * MAP["col"],
    y=4.5 * MAP["row"],
    ndvi=RNG.random(150),
    block=np.where(MAP["row"] > 6, "B", "A"),
)
NAMES = "row " + MAP["row"].astype(str) + " col " + MAP["col"].astype(str)
NDVI = dict(zip(NAMES, MAP["ndvi"], strict=True))
YIELD = dict(zip(NAMES, 10 * MAP["ndvi"] + RNG.normal(size=150), strict=True))


@pytest.mark.parametrize("design", ["jps", "rss"])
@pytest.mark.parametrize("descending", [None, "ndvi"])
def test_a_sheet_chosen_by_a_covariate_reads_back_with_it(design, descending):
    sheet = field_sheet(MAP, 20, 4, rank_by="ndvi", design=design, descending=descending, rng=1)
    values, own = sheet.filter(regex=r"^unit_\d").map(NDVI.get), sheet["measure"].map(NDVI)
    below = values.gt(own, axis=0) if descending else values.lt(own, axis=0)
    assert (sheet["rank"] == 1 + below.sum(axis=1)).all() and values.stack().nunique() == 80
    assert (design == "jps") or (sheet["rank"].value_counts() == 5).all()
    assert list(sheet["listed_y"]) == [4.5 * int(name.split()[1]) for name in sheet["measure"]]
    sheet["y"] = sheet["measure"].map(YIELD)
    long = pd.DataFrame({"set": np.repeat(sheet["set"], 4), "ndvi": values.to_numpy().ravel()})
    long["y"] = np.where(values.eq(own, axis=0), sheet[["y"]], np.nan).ravel()
    finite = {"design": design, "sampling": "without_replacement", "population_size": 150}
    for frame in (None, MAP):
        expected = read_sample(
            long, sets="set", rank_by="ndvi", descending=descending, frame=frame, **finite
        )
        found = pyjps.compare(read_sample(sheet, frame=frame))
        pd.testing.assert_frame_equal(
            found.drop(columns="notes"), pyjps.compare(expected).drop(columns="notes")
        )


def test_units_are_named_by_a_column_a_grid_or_their_row():
    def first(units, **arguments):
        return field_sheet(units, 1, 2, rank_by="ndvi", rng=1, **arguments)["unit_1"][0]

    at = first(MAP[["ndvi"]]) - 1
    assert first(MAP) == NAMES[at] and first(MAP.assign(plot=MAP.index + 100)) == at + 100
    assert first(MAP, column=["x", "y"]) == f"x {MAP['x'][at]:g} y {MAP['y'][at]:g}"
    with pytest.raises(pyjps.InputError, match="listed twice"):
        first(MAP, column="row")


def test_the_rankers_copy_gives_nothing_away():
    for design in ("jps", "rss"):
        sheet = field_sheet(MAP, 6, 2, design=design, carry=["x"], rng=1)
        copy = pyjps.ranker_copy(sheet)
        assert list(copy) == ["set", "unit_1", "unit_2", "x_1", "x_2", "rank_of_1", "rank_of_2"]
        assert list(copy["x_2"]) == [2.5 * int(name.split()[3]) for name in sheet["unit_2"]]
    assert list(pyjps.ranker_copy(field_sheet(MAP, 6, 2, rank_by="ndvi")))[3:] == [
        "rank_of_1",
        "rank_of_2",
    ]


def test_from_a_map_to_a_stratified_estimate(command, tmp_path):
    MAP.to_csv(plots := tmp_path / "map.csv", index=False)
    sheet, copy = tmp_path / "sheet.csv", tmp_path / "copy.xlsx"
    flags = [
        "--n",
        9,
        "--set-size",
        3,
        "--design",
        "rss",
        "--rank-by",
        "ndvi",
        "--by",
        "block",
        "--seed",
        1,
    ]
    assert command("draw", plots, *flags, "--out", sheet, "--ranker-copy", copy)[0] == 0
    assert "measure" not in pd.read_excel(copy, engine="openpyxl")
    filled = pd.read_csv(sheet)
    assert filled.groupby("block")["population_size"].agg(
        ["first", "size"]
    ).to_numpy().tolist() == [[60, 9], [90, 9]]
    assert ((filled["row"] > 6) == (filled["block"] == "B")).all()
    filled["y"] = filled["measure"].map(YIELD)
    filled.to_csv(sheet, index=False)
    assert "--by block" in command("estimate", sheet)[2]
    found = json.loads(
        command(
            "estimate", sheet, "--by", "block", "--stratified", "--frame", plots, "--format", "json"
        )[1]
    )
    overall = {row["method"]: row for row in found if row["group"] == "all strata"}
    assert overall["standard"]["estimate"] == pytest.approx(
        filled.groupby("block")["y"].mean() @ [0.4, 0.6]
    )
    assert overall["auto"]["low"] < np.mean(list(YIELD.values())) < overall["auto"]["high"]
    uneven = field_sheet(MAP, {"A": 2, "B": 5}, 3, by="block")
    assert list(uneven["block"]) == list("AABBBBB") and list(uneven["set"]) == list(range(1, 8))


def in_hand(counts):
    ranks = np.repeat(np.arange(len(counts)) + 1, counts)
    return Sample(np.arange(sum(counts)) ** 2, ranks, len(counts), design="rss")


@pytest.mark.parametrize(
    ("variances", "counts", "adjusted", "consistent"),
    [
        ([1, 2, 5], [5, 7, 3], [5, 7, 7], [5, 7, 7]),
        ([0.248446, 0.380479, 1.203112], [6, 8, 20], [8, 9, 20], [6, 8, 20]),
        ([1, 2, 5], [2, 9, 4], [3, 9, 7], [5, 9, 9]),
        ([5, 1, 2], [4, 2, 9], [7, 3, 9], [9, 5, 9]),
    ],
)
def test_the_two_repairs(variances, counts, adjusted, consistent):
    """The first two rows are generalRSS's."""
    for method, expected in (("adjusted_neyman", adjusted), ("ratio_consistent", consistent)):
        assert (
            list(pyjps.top_up(in_hand(counts), method=method, variances=variances)["total"])
            == expected
        )


def test_the_default_repair_is_never_worse_than_balance():
    rng = np.random.default_rng(1)
    for size in rng.integers(2, 7, 200):
        counts, variances = rng.integers(1, 12, size), rng.lognormal(0, 1, size)
        totals = pyjps.top_up(in_hand(counts), variances=variances)["total"]
        assert (variances / totals).sum() <= variances.sum() / totals.mean() * (1 + 1e-12)


def test_a_further_budget_goes_where_a_search_puts_it(command, tmp_path):
    s = in_hand([6, 2, 3])
    own, df = np.array([s.y[s.ranks == h].var(ddof=1) for h in (1, 2, 3)]), np.array([5, 1, 2])
    plugin = pyjps.stratum_variances(s)
    variances = (df * own + 60 * (11 * plugin + 40 * plugin.mean()) / 51) / (df + 60)
    assert list(pyjps.top_up(s, 9)["variance"]) == pytest.approx(variances)
    every = [np.array(added) for added in product(range(10), repeat=3) if sum(added) == 9]
    best = min(every, key=lambda added: (variances / (added + s.stratum_counts)).sum())
    assert list(pyjps.top_up(s, 9)["add"]) == list(best)
    s.to_frame().to_csv(path := tmp_path / "s.csv", index=False)
    assert [
        row["add"] for row in json.loads(command("top-up", path, "--n", 9, "--format", "json")[1])
    ] == list(best)
    assert list(pyjps.top_up(in_hand([4, 0, 3]), method="balanced")["add"]) == [0, 4, 1]
    assert pyjps.top_up(in_hand([4, 0, 3]), 1)["add"][1] == 1


def test_a_ranker_who_missed_a_set_costs_no_unit():
    rows = {"y": [1, 2, 4, 8], "ranker1": [1, None, 3, 3], "ranker2": [None, 2, 2, 3]}
    expected = Sample(rows["y"], {"a": [1, "1-3", 3, 3], "b": ["1-3", 2, 2, 3]}, 3).to_frame()
    for s in (
        read_sample(rows, 3),
        read_sample(rows, 3, drop_incomplete=True),
        Sample(rows["y"], pd.DataFrame(rows).iloc[:, 1:], 3),
    ):
        pd.testing.assert_frame_equal(s.to_frame(), expected)
        assert "missed 2 set(s)" in " ".join(s.notes)
    with pytest.raises(pyjps.InputError, match=r"row 2, column 'ranker1'.*missing"):
        read_sample(rows, 3, design="rss")
    with pytest.raises(pyjps.InputError, match=r"row 1, column 'ranker1'.*missing"):
        read_sample(rows | {"ranker1": [None, 1, 3, 3]}, 3)


def test_a_map_gets_the_checks_of_a_plain_list(command, tmp_path):
    rows = "".join(
        f"{name},0.{i + 1}\n" for i, name in enumerate(["P1", "P2", "P3", "p3", "P5", "P6"])
    )
    (path := tmp_path / "map.csv").write_text("plot,ndvi\n" + rows)
    said = command("draw", path, "--n", 2, "--set-size", 2, "--rank-by", "ndvi")[2]
    assert "row 5, column 'plot'" in said and "--as-is" in said
