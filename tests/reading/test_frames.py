"""A frame or a population's size that does not fit the sample, and names that clash on a sheet."""

import numpy as np
import pandas as pd
import pytest
from tables import answers, question

import pyjps
from pyjps import InputError
from pyjps._cli import main

RNG = np.random.default_rng(0)
MAP = pd.DataFrame({"plot": range(600), "ndvi": RNG.normal(0.5, 0.1, 600)})
MAP["region"] = np.repeat(["north", "south", "east"], 200)
YIELD = 40 * MAP["ndvi"].to_numpy() + RNG.normal(0, 1, 600)


def filled(units=MAP, rank_by="ndvi", seed=1, **more):
    sheet = pyjps.field_sheet(units, 24, 4, rank_by=rank_by, column="plot", rng=seed, **more)
    return sheet.assign(y=YIELD[sheet["measure"].astype(int)])


def read(sheet, frame, **more):
    return pyjps.read_sample(sheet.drop(columns="population_size"), frame=frame, **more)


def test_a_frame_that_repeats_is_too_small_or_has_gaps():
    assert question(read, filled(), pd.concat([MAP, MAP])).place.row == 601
    question(read, filled().drop(columns="sampling"), MAP[:10], as_is=True)
    gaps = pd.concat([MAP, pd.DataFrame({"plot": [700, 701], "region": "east"})])
    assert question(read, filled(), gaps).place.within == ("the frame",)
    assert read(filled(), gaps, drop_incomplete=True).population_size == 600


def test_a_region_with_no_sample_is_asked_about():
    sheet = filled(MAP[:400], by="region")
    assert answers(question(pyjps.read_groups, sheet, "region", frame=MAP)) == [{"as_is": True}]
    assert (
        pyjps.Stratified(pyjps.read_groups(sheet, "region", frame=MAP, as_is=True)).population_size
        == 400
    )


def test_ranks_that_contradict_the_covariate():
    sheet = filled(design="rss")
    sheet.loc[2, "rank"] = sheet["rank"][2] % 4 + 1
    assert question(pyjps.read_sample, sheet).place.row == 3


def test_a_frame_has_options_of_its_own(file):
    text = (
        MAP.round(3)
        .assign(ndvi=lambda t: t["ndvi"] + 1)
        .to_csv(sep=";", index=False, float_format="%.3f")
    )
    sheet = filled(MAP.round(3).assign(ndvi=lambda t: t["ndvi"] + 1))
    assert question(read, sheet, file(text)).arguments == ["frame_decimal"]
    assert read(sheet, file(text), frame_decimal=".").population_size == 600
    assert question(pyjps.read_sample, sheet, frame_sheet="a").arguments == ["frame_sheet", "frame"]


@pytest.mark.parametrize("name", ["y", "rank", "set", "measure", "unit", "a + b", "ranker"])
def test_any_covariate_name_goes_from_map_to_estimate(name):
    renamed = MAP.rename(columns={"ndvi": name}).assign(**{f"{name}_5": 9.0})
    found = pyjps.mean(pyjps.read_sample(filled(renamed, name), frame=renamed))
    assert found.estimate == pytest.approx(
        pyjps.mean(pyjps.read_sample(filled(), frame=MAP)).estimate
    )
    assert pyjps.mean(pyjps.read_sample(filled(renamed, name))).estimate == pytest.approx(
        pyjps.mean(pyjps.read_sample(filled())).estimate
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("failing", "loss", "n", "least", "most"),
    [(0.08, 0.3, 20, 0.94, 0.995), (0.04, 1, 20, 0.70, 0.85)],
)
def test_a_covariate_that_sometimes_fails(failing, loss, n, least, most):
    rng = np.random.default_rng(0)
    x = rng.normal(50, 10, 1000)
    y = np.where(rng.random(1000) < failing, (1 - loss) * x, x + rng.normal(0, 1, 1000))
    drawing = {"y": "y", "rank_by": "x", "frame": True, "coverage": True, "replicates": 2000}
    row = pyjps.simulate({"y": y, "x": x}, n, 3, **drawing, methods="auto", rng=1).iloc[0]
    assert least < row["coverage"] < most


def test_population_size_of_two_stages_is_the_whole_populations():
    rows = {"farm": ["a", "a", "b", "b"], "y": [1, 3, 4, 8], "population_size": [30, 30, 10, 10]}
    read = pyjps.read_two_stage(rows, "farm", set_size=1, clusters=9, population_size=200)
    assert pyjps.total(read).estimate == pytest.approx(200 * (30 * 2 + 10 * 6) / 40)
    with pytest.raises(InputError, match="sampled clusters alone have 40"):
        pyjps.read_two_stage(rows, "farm", set_size=1, population_size=25)
    del rows["population_size"]
    with pytest.raises(InputError, match="cluster 'a' has no size"):
        pyjps.read_two_stage(rows, "farm", set_size=1, population_size=200)


def test_shares_give_no_total():
    part = pyjps.draw_jps("normal", 10, 2, rng=1)
    with pytest.raises(InputError, match="a total needs"):
        pyjps.total(pyjps.Stratified([part, part], [0.6, 0.4]))


def test_groups_are_topped_up_and_the_top_up_is_drawn(tmp_path, capsys):
    filled(by="region", design="rss").iloc[1:].to_csv(tmp_path / "sheet.csv", index=False)
    asked = ["--by", "region", "--method", "balanced", "--format", "csv"]
    assert not main(["top-up", str(tmp_path / "sheet.csv"), *asked])
    (tmp_path / "more.csv").write_text(capsys.readouterr().out)
    more = pd.read_csv(tmp_path / "more.csv")
    assert more.groupby("group")["add"].sum().to_dict() == {"east": 0, "north": 1, "south": 0}
    sheet = pyjps.field_sheet(range(50), design="rss", allocation=more["add"][:4], rng=1)
    assert sheet["rank"].tolist() == more["rank"][more["add"] > 0].tolist()


def test_a_sheet_s_readings_are_found_under_tidied_names_and_never_lost_unasked():
    units = pd.DataFrame({"plot": range(1, 91), "ndvi": np.random.default_rng(1).random(90)})
    sheet = pyjps.field_sheet(units, 12, 3, rank_by="ndvi", rng=1)
    sheet["y"] = (10 * sheet["ndvi_1"] + sheet["rank"]).round(1)
    tidied = sheet.rename(columns=lambda name: name.replace("_", " ").title())
    expected = pyjps.mean(pyjps.read_sample(sheet)).estimate
    assert pyjps.mean(pyjps.read_sample(tidied)).estimate == expected
    with pytest.raises(pyjps.InputError) as refusal:
        pyjps.read_sample(sheet.assign(rank_by="ndvi."))
    assert (refusal.value.place.column, refusal.value.arguments) == ("rank_by", ["as_is"])
