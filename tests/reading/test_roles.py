"""A role comes from an argument, a reserved name, or the only candidate."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from tables import COUNTS, MASS, RANKS, TABLE, answers, long, question, read_names, wide

import pyjps
from pyjps import read_sample


def test_every_column_has_a_role(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table = TABLE.assign(farm=list("ab") * 6, note="dry", set_size=3, mass_q=["U", *[None] * 11])
    table.to_csv("t.csv", index=False)
    roles = {"plot": "unit", "rank": "rank", "mass": "measurement", "farm": "group"}
    roles |= {"note": "not used", "set_size": "design", "mass_q": "qualifier"}
    assert pyjps.read_groups("t.csv", "farm", separate=True, unit="plot")["a"].roles == roles
    line = "estimate t.csv --by farm --separate --unit plot --format json --report r.html"
    _, printed, said = command(*line.split())
    assert json.loads(printed)[0]["roles"] == roles
    with open("r.html", encoding="utf-8") as file:
        page = re.sub(r"</td><td[^>]*>", "|", file.read())
    assert all(f"{name}|{role}" in page and repr(name) in said for name, role in roles.items())


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        *[(name, COUNTS) for name in ("seed number", "Count", "Total", "N", "day")],
        ("Value", COUNTS),
        ("Number", [15, 9, 9, 14, 11, 11, 20, 8, 13, 15, 7, 12]),
        ("grain", ["#REF!"] * 12),
        ("pod number", sorted(COUNTS)),
        ("index", np.divide(COUNTS, 10)),
        ("lead", ["ND"] * 11 + [2.9]),
        ("lead", ["ND"] * 12),
        ("lead", ["trace"] * 9 + [2.9, 4.1, "lost"]),
        ("weight", [f"{count} g" for count in COUNTS]),
    ],
)
def test_a_column_that_could_be_the_measurement_is_never_passed_over(name, cells):
    refusal = question(read_sample, TABLE.assign(**{name: cells}), 3)
    assert answers(refusal) == [{"y": "mass"}, {"y": name}]


@pytest.mark.parametrize(
    "column",
    [
        {"vine": range(101, 113)},
        {"lohko": [1, 2, 3, 4] * 3},
        {"area": 0.25},
        {"tag": COUNTS},
        {"Tree number": COUNTS},
        {"Nr": [*range(1, 6), *range(1, 8)]},
        {"age": ["<1 yr", "adult"] * 6},
        {"state": ["ND", "SD", "MN"] * 4},
        {"Lab No.": [f"24-{k}" for k in COUNTS]},
    ],
)
def test_a_column_that_counts_or_labels_the_rows_is_no_candidate(column):
    assert read_sample(TABLE.assign(**column), 3).y.tolist() == MASS


def test_several_rankers_need_a_series_of_names():
    other = [1, 2, 1, 2, 1, 3, 2, 1, 2, 1, 2, 1]
    for names in (("rank1", "rank2"), ("Rank A", "Rank B"), ("rank_ann", "rank_bob"), ("a1", "a2")):
        table = {"mass": MASS} | dict(zip(names, (RANKS, other), strict=True))
        assert read_sample(table, 3).ranks.T.tolist() == [RANKS, other]
    for name in ("birth rank", "rank_in_litter", "rank 2024", "mean rank", "rank.1"):
        choices = answers(question(read_sample, TABLE.assign(**{name: other}), 3))
        assert choices == [{"ranks": "rank"}, {"ranks": name}, {"ranks": ["rank", name]}]


@pytest.mark.parametrize(
    ("content", "option"),
    [
        (long("plot,X,Y,rank,fat", "{i},5{i},6{i},{r},{y}"), "y"),
        (long("Y,M,D,fat,rank", "202{r},6,{i},{y},{r}"), "y"),
        (long("plot,rank,height,", "{i},{r},1{i}.5,{y}"), "y"),
        (long("plot,rank,cut", "{i},{r},2026-03-1{r}"), "y"),
        (long("y,rank,y.1,rank.1", "{y},{r},1{y},{r}"), "ranks"),
        (long("fat,rank,,fat,rank", "{y},{r},,1{y},{r}"), "ranks"),
        (long("lohko,fat,sija", "{r},{y},{r}"), "ranks"),
        (long("fat,height", "{y},1{y}"), "ranks"),
    ],
    ids=range(8),
)
def test_what_has_no_single_candidate_is_asked_for(file, content, option):
    assert question(read_sample, file(content), 4).arguments[0] == option


@pytest.mark.parametrize("header", [",m = 1,m = 2,m = 3", ",V1,V2,V3"])
def test_numbered_columns_do_not_show_their_scheme(file, header):
    path = file(wide(header))
    assert answers(question(read_sample, path, 3)) == [{"design": "rss"}, {"scheme": ...}]
    assert set(read_sample(path, 3, scheme="median").ranks) == {2}


def test_a_transposed_wide_table_is_refused(file):
    path = file(wide(",V1,V2,V3", "rank {i},{0},{1},{2}"))
    assert not question(read_sample, path, 3, design="rss").remedies


def test_names_match_in_any_letter_case_and_unicode_form(file):
    path = file(
        long("plot,RANG,Matie\u0300re,site", "{i},{r},{y},Pre\u0301").replace("e\u0301", "é", 3)
    )
    sample = read_sample(path, 4, y="matière", ranks="rang")
    assert sample.name == "Matière" and set(sample.columns["site"]) == {"Pré"}


def test_a_sets_other_units_are_not_dropped_unasked():
    table = pd.DataFrame({"set": np.repeat(range(4), 3), "score": RANKS, "mass": MASS})
    table["mass"] = table["mass"].where(table.index % 3 == 0)
    options = answers(question(read_sample, table, 3, drop_incomplete=True))[0]
    assert read_sample(table, **options).covariates == ("score",)


DRAW = {"n": 2, "set_size": 3, "rank_by": "x", "rng": 1}


def test_a_list_with_ids_is_never_named_by_its_rows():
    vines = pd.DataFrame({"block": np.repeat(list("ab"), 6), "vine": [*range(1, 7)] * 2, "x": MASS})
    by_both, by_rows = answers(question(pyjps.field_sheet, vines, **DRAW))
    assert "vine" in pyjps.field_sheet(vines, **by_both, **DRAW)["measure"][0]
    assert pyjps.field_sheet(vines, **by_rows, **DRAW)["measure"].between(1, 12).all()
    indexed = pd.DataFrame({"x": MASS}, pd.Index(COUNTS, name="vine"))
    assert pyjps.field_sheet(indexed, **DRAW)["measure"].isin(COUNTS).all()


def test_the_row_numbers_of_software_do_not_outrank_the_numbers_in_the_field():
    vines = pd.DataFrame({"FID": range(12), "Vine": range(1, 13), "x": MASS})
    assert {"column": "Vine"} in answers(question(pyjps.field_sheet, vines, **DRAW))
    plots = pd.DataFrame({"Parcela": [f"1.{k:02}" for k in range(1, 13)], "x": MASS})
    assert pyjps.field_sheet(plots, **DRAW)["measure"].isin(plots["Parcela"]).all()


@pytest.mark.parametrize(
    ("content", "row"),
    [
        ("plot\nP1\nP2\nP3\nTotal\n", 5),
        ("no,plot\n1,P1\n2,P2\n3,P2\n4,P3\n", 4),
        ("Parzelle,Hoehe\nP1,51\nP2,52\nP2,53\nP3,54\n", 4),
        ("plot,area\nP1,5\n,6\nP3,7\n", 3),
        ("plot\nP1\nP2\nP3\nP4\n4\n", 6),
        ("plot\nP1\nP2\nP3\nP4\n4 plots\n", 6),
        ("plot\nP1\nP2\nP3\nSouth\nP4\nP5\n", 5),
        ("plot\nP1\nP2\nP3\np1\n", 5),
    ],
)
def test_an_entry_that_may_be_no_unit_is_asked_about(file, content, row):
    assert question(read_names, file(content)).place.row == row


def test_plots_that_are_numbered_afresh_are_drawn_by_two_columns():
    plants = pd.DataFrame({"plant": range(80), "block": np.arange(80) // 40})
    plants = plants.assign(plot=np.arange(80) // 20 % 2, x=np.sin(range(80)))
    both = answers(question(pyjps.field_sheet, plants, by="plot", **DRAW))[0]
    sheet = pyjps.field_sheet(plants, **both, **DRAW).assign(y=MASS[:8])
    assert (
        sheet["measure"] // 20 == 2 * sheet["block"].astype(int) + sheet["plot"].astype(int)
    ).all()
    assert [*pyjps.read_groups(sheet, ["block", "plot"])] == ["0 / 0", "0 / 1", "1 / 0", "1 / 1"]
