"""Every row is one unit, of one kind."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
from awkward_files import FAULTS, clean_outcome, is_caught
from reference import FAT, FAT_RANKS
from tables import COUNTS, MASS, RANKS, TABLE, answers, each, long, question, read_values, wide

import pyjps
from pyjps import read_groups, read_sample

AS_IS = {"as_is": True}


@pytest.mark.slow
def test_clean_but_awkward_files_are_read(tmp_path):
    outcomes = Counter(clean_outcome(seed, tmp_path / "table.csv") for seed in range(600))
    assert outcomes["misread"] == outcomes["warned"] == 0
    assert outcomes["asked about rows"] <= 0.02 * 600
    assert outcomes["asked about columns"] <= 0.05 * 600


@pytest.mark.parametrize("fault", FAULTS)
def test_the_same_files_with_a_fault_are_caught(fault, tmp_path):
    """Two traits of an RSS with no ids look like two groups, and that is one file in eight."""
    caught = sum(is_caught(fault, seed, tmp_path / "table.csv") for seed in range(30))
    assert caught >= (22 if fault == "two traits" else 30)


@pytest.mark.parametrize(
    ("content", "set_size", "row"),
    [
        *[
            (long() + last, 4, 12)
            for last in ("Total,30,230.2", "Mean,3,23.0", "Max,4,33.6", "Mittelwert:,3,23.0")
        ],
        *[(long() + last, 4, 12) for last in (",3,23.0", ",3,251", "Plots,3,230", "CV%,3,37")],
        (long("plot,rank,fat\nAverage,3,25"), 4, 2),
        (long().replace("\n5,", "\nNorth subtotal,2,60.9\n5,"), 4, 6),
        (long().replace("\n5,", "\n#5,"), 4, 6),
        (long("plot,rank,fat\n1,2,3", "P{i},{r},{y}"), 4, 2),
        (long("rank,fat", "{r},{y}") + "3,230.2", 4, 12),
        (long("rank,fat", "{r},{y}") + "3,23.02", 4, 12),
        (long("rank,fat", "{r},{y}") + "\n3,23.0", 4, 13),
        (long("farm,rank,fat", "Ash,{r},{y}") + "All,3,23.0", 4, 12),
        (long("fat,rank,plot", "{y},{r},{i}") + "23.0,3,mean", 4, 12),
        (long("fat,rank,plot", "{y},{r},{i}") + "23.0,3,", 4, 12),
        *[(wide() + last, 3, 6) for last in (",1.4,1.2,2.0", "n,4,4,4", "5,40.1,55.1,69.9")],
        (wide("cycle,rank1,rank2,rank3\n,40.1,55.1,69.9"), 3, 2),
        (wide("r1,r2,r3", "{0},{1},{2}") + "40.1,55.1,69.9", 3, 6),
        (wide("r1,r2,r3,", "{0},{1},{2},") + "10,14,17,mean", 3, 6),
        *[(long() + f"11,2,{code}", 4, 12) for code in (-999, 9999, -99.9, 99)],
        (wide().replace("14.0", "-9999"), 3, 3),
        (long() + "4,4,19.2", 4, 12),
        (long() + "4,2,27.5", 4, 12),
        (long() + long(), 4, 13),
        (long("rank,fat", "{r},{y}") + long("", "{r},{y}"), 4, 13),
        (long("who,rank,fat", "A,{r},{y}\nB,{r},{y}"), 4, 3),
        (long("Parzelle,who,rank,fat", "P{i},A,{r},{y}\nP{i},B,{r},1{y}"), 4, 3),
        (long("plot,who,rank,fat", "P{i},A,{r},{y}\nP{i},B,1,{y}"), 4, 3),
        (wide() + "2,11.3,14.0,18.2", 3, 6),
        ("Set size:,5\n" + long(), 4, 1),
    ],
    ids=lambda value: "" if isinstance(value, str) else value,
)
def test_a_row_that_may_be_no_unit_is_asked_about(file, content, set_size, row):
    refusal = question(read_sample, file(content), set_size)
    assert refusal.place.row == row and AS_IS in answers(refusal)
    if "Total" not in content:  # its rank is no rank
        assert read_sample(file(content), set_size, as_is=True).warnings == ()


@each(
    long("fat,rank,notes", "{y},{r},")[:-1] + "average\n",
    long("vigour,fat,rank", "good,{y},{r}").replace("good,14.7", "average,14.7"),
    long("field,rank,fat", "Field {i},{r},{y}").replace("Field 10", "Field 10 east"),
    long("plant,block,rank,fat", "{r},{i},{r},{y}"),
)
def test_an_ordinary_row_is_not(file, content):
    assert read_sample(file(content), 4).y.tolist() == FAT


@pytest.mark.slow
def test_ordinary_samples_are_seldom_asked_about():
    rng, asked = np.random.default_rng(1), 0
    populations = [rng.normal, rng.lognormal, lambda size: rng.poisson(2, size)]
    for trial in range(600):
        n, scale, digits = rng.integers(4, 40), 10 ** rng.integers(3), rng.integers(4)
        y = np.round(populations[trial % 3](size=(n, 3)) * scale, digits)
        frame = {"plot": range(n), "y": y[:, 0], "rank": rng.integers(1, 4, n)}
        frame["site"] = rng.choice(["N", "S", "SE"], n)
        if trial % 2:
            frame = {f"rank{h + 1}": y[:, h] for h in range(3)}
        try:
            read_sample(pd.DataFrame(frame), 3, layout="wide" if trial % 2 else "long")
        except pyjps.InputError:
            asked += 1
    assert asked <= 6


def test_totals_with_no_rank_can_be_dropped(file):
    content = long().replace("\n5,", "\nNorth total,,60.9\n5,") + "Total,,230.2\n11,2,#N/A\n"
    assert read_sample(file(content), 4, drop_incomplete=True).y.tolist() == FAT


def test_a_total_is_not_a_group(file):
    content = wide("farm,rank1,rank2,rank3", "north,{0},{1},{2}") + "All,40.1,55.1,69.9\n"
    assert question(read_groups, file(content), "farm", set_size=3).place.row == 6


@each(
    long("fat", "{y}") + "230.2\n",
    long("fat", "{y}") + "\n23.02\n",
    long("fat\n230.2", "{y}"),
    long("plot,fat", "P{i},{y}") + ",23.0\n",
    long("plot,fat", "P{i},{y}") + "SD,8.5\n",
    long("fat", "{y}") + "-999\n",
)
def test_a_populations_values_get_the_same_questions(file, content):
    assert AS_IS in answers(question(read_values, file(content)))


def test_vectors_and_a_samples_own_table_hold_no_totals():
    table = {"y": [*FAT, round(sum(FAT), 1)], "rank": [*FAT_RANKS, 4]}
    assert read_sample(read_sample(table, 4).to_frame()).y.tolist() == table["y"]
    assert question(read_sample, pd.DataFrame(table), 4).place.row == 11


@pytest.mark.parametrize(
    "codes",
    [[-3.4028235e38], [-1.7976931348623157e308], [-32768], [255], [-97, -98, -99], [97, 99], [-1]],
)
def test_dropping_the_codes_gives_the_other_units(codes):
    table = TABLE.assign(mass=codes + MASS[len(codes) :])
    dropping = answers(question(read_sample, table, 3))[0]
    assert read_sample(table, 3, **dropping).y.tolist() == MASS[len(codes) :]


def test_a_second_code_joins_the_first():
    table = TABLE.assign(mass=["lost", -999, *MASS[2:]])
    first = answers(question(read_sample, table, 3))[0]
    second = answers(question(read_sample, table, 3, **first))[0]
    assert read_sample(table, 3, **second).y.tolist() == MASS[2:]


def test_minus_one_may_be_a_score():
    assert read_sample({"y": [0, 1, 2, -1, 0, 1], "rank": [1, 2, 3] * 2}, 3).n == 6


def test_a_code_is_found_within_a_group_and_when_it_fills_one():
    table = pd.DataFrame({"farm": np.repeat(list("ab"), 12), "rank": RANKS + RANKS[::-1]})
    for y, row in (([99, *MASS[1:], *np.multiply(MASS, 9)], 1), (MASS + [-999] * 12, 13)):
        refusal = question(read_groups, table.assign(y=y), "farm", set_size=3, separate=True)
        assert refusal.place.row == row


def test_subsamples_are_known_under_any_name_and_averaged():
    rows = TABLE.loc[TABLE.index.repeat(2)].assign(mass=np.repeat(MASS, 2) + [-0.5, 0.5] * 12)
    rows = rows.rename(columns={"plot": "koeala"})
    averaging = answers(question(read_sample, rows, 3))[0]
    assert read_sample(rows, 3, **averaging).y == pytest.approx(MASS)
    afresh = rows.assign(koeala=np.arange(24) // 2 % 4 + 1, block=np.arange(24) // 8)
    assert "unit" in question(read_sample, afresh, 3, y="mass").arguments


@pytest.mark.parametrize("endings", [("a", "b"), ("-1", "-2"), ("", " dup"), ("_rep1", "_rep2")])
def test_subsamples_whose_ids_differ_only_at_the_end(endings):
    ids = [f"P{i}{ending}" for i in range(12) for ending in endings]
    ranks = np.repeat([1, 2, 3] * 4, 2)
    table = pd.DataFrame({"sample": ids, "rank": ranks, "zinc": np.sqrt(range(24))})
    assert question(read_sample, table, 3).place.column == "sample"
    assert read_sample(table.assign(rank=RANKS + RANKS[::-1]), 3).n == 24


def test_two_traits_can_be_read_apart():
    table = {"core": np.repeat(range(12), 2), "metal": ["Pb", "Zn"] * 12}
    table |= {"rank": np.repeat(RANKS, 2), "ppm": np.sqrt(range(24))}
    apart = answers(question(read_sample, table, 3))[1]
    assert answers(question(read_groups, table, set_size=3, **apart)) == [AS_IS]
    groups = read_groups(table, set_size=3, **apart, **AS_IS)
    assert groups["Zn"].y == pytest.approx(np.sqrt(range(1, 24, 2)))


@pytest.mark.parametrize(
    ("column", "is_asked"),
    [
        ({"in": ["mg/kg"] * 11 + ["µg/kg"]}, True),
        ({"Units": ["g"] * 11 + ["kg"]}, True),
        ({"mass_unit": ["kg", "lb"] * 6}, True),
        ({"_validation_status": ["approved"] * 11 + ["on hold"]}, True),
        ({"check": [None] * 11 + ["Rejected"]}, True),
        ({"valid": [True] * 11 + [False]}, True),
        ({"exclude": [None] * 11 + ["x"]}, True),
        ({"Analyte": ["Pb", "Zn"] * 6}, True),
        ({"units": ["mg/kg dw", "mg/kg ww"] * 6}, True),
        ({"MeasureUnitCode": ["mg/l as N", "mg/l as NO3"] * 6}, True),
        ({"in": ["kilograms", "pounds"] * 6}, True),
        ({"Units": ["bags", "baskets"] * 6}, True),
        ({"qualifier": [None] * 11 + ["R"]}, True),
        ({"type": ["sample"] * 11 + ["Field blank"]}, True),
        ({"Sampling weight": [5, 95] * 6}, True),
        ({"Sampling weight": [5] * 12}, False),
        ({"Units": ["kg"] + [None] * 11}, False),
        ({"Units": ["µg/L", "ug/l", "micrograms per litre"] * 4}, False),
        ({"MapUnit": list("ABGM") * 3}, False),
        ({"size": list("SML") * 4}, False),
        ({"treatment": ["blank", "dosed"] * 6}, False),
        ({"valid": [True] * 12}, False),
        ({"unit": ["kg"] * 11 + ["Kg"]}, False),
        ({"unit": ["north", "south"] * 6}, False),
        ({"reviewer": ["Ann", "Bob"] * 6}, False),
        ({"height": COUNTS, "height_unit": ["cm", "m"] * 6}, False),
    ],
)
def test_a_reserved_column_with_several_values(column, is_asked):
    table = TABLE.assign(**column)
    if is_asked:
        assert question(read_sample, table, 3, y="mass").place.column == next(iter(column))
    assert read_sample(table, 3, y="mass", as_is=is_asked).y.tolist() == MASS


def test_groups_must_share_a_measuring_unit_unless_they_are_traits():
    table = TABLE.assign(farm=np.repeat(list("ab"), 6), units=np.repeat(["kg", "lb"], 6))
    assert question(read_groups, table, "farm", set_size=3).place.column == "units"
    assert len(read_groups(table.rename(columns={"farm": "analyte"}), "analyte", set_size=3)) == 2


def test_a_whole_subgroup_is_not_dropped_unasked():
    table = TABLE.assign(sex=["f", "m"] * 6)
    females = table.assign(mass=table["mass"].where(table["sex"] == "f"))
    assert question(read_sample, females, 3, drop_incomplete=True).place.column == "sex"
    by_chance = table.assign(mass=table["mass"].where(table.index > 5))
    assert read_sample(by_chance, 3, drop_incomplete=True).n == 6


def units(**columns):
    ranks = [2, 1, 3, 3, 1, 2, 1, 3, 2, 2, 3, 1]
    mass = [21.4, 17.2, 25.9, 28.3, 15.1, 22.8, 18.6, 24.7, 20.3, 23.5, 27.6, 16.4]
    return pd.DataFrame({"rank": ranks, "mass": mass} | columns)


@pytest.mark.parametrize("suffix", ["-DUP", "D", " (rep)", "_dup1"])
def test_a_laboratory_s_duplicate_is_asked_about(suffix):
    names = [f"P{i:02}" for i in range(1, 13)]
    names[4] = names[3] + suffix
    assert question(read_sample, units(sample=names), 3).place.row == 5


def test_a_summary_under_a_caption_is_not_taken_for_units(file):
    text = units().to_csv(index=False) + "\nAverage by rank\n1,16.8\n2,22.0\n3,26.6\n"
    refusal = question(read_sample, file(text), 3, missing="Average by rank", drop_incomplete=True)
    assert refusal.place.row == 15


def test_ditto_marks_in_adjacent_rows_swallow_no_row(file):
    notes = ["wet", "D", "D", *[""] * 9]
    text = units(note=notes).to_csv(index=False).replace("D", '"')
    assert question(read_sample, file(text), 3).place.row == 3


def test_a_count_of_plants_is_a_measurement():
    plants = [31, 18, 40, 44, 12, 29, 20, 38, 27, 33, 41, 15]
    assert read_sample(units(plants=plants).drop(columns="mass"), 3).y.tolist() == plants
    assert answers(question(read_sample, units(plants=plants), 3)) == [
        {"y": "mass"},
        {"y": "plants"},
    ]


def test_the_ranks_of_a_whole_set_are_not_several_rankers():
    table = units()
    of_set = {f"rank_{unit}": (table["rank"] + k) % 3 + 1 for k, unit in enumerate("ABC")}
    assert answers(question(read_sample, table.assign(**of_set), 3)) == [{"ranks": "rank"}]


def test_a_rank_out_of_the_set_size_is_no_tie():
    table = units().assign(rank=lambda rows: rows["rank"].astype(str) + "/3")
    assert question(read_sample, table, 3).place.row == 3


def test_another_column_keeps_its_codes_and_is_asked_for_its_decimal_mark(file):
    table = units(plot=["1.1", "1.10"] * 6, fleece=["540", "1.185"] * 6)
    table["mass"] = table["mass"].round().astype(int)
    sample = read_sample(file(table.to_csv(index=False, sep=";")), 3, y="mass")
    assert question(pyjps.mean, sample, of="fleece").arguments == ["decimal"]
    sample = read_sample(file(table.to_csv(index=False)), 3, y="mass")
    assert pyjps.domains(sample, "plot")["n"].tolist() == [6, 6]


def test_a_named_index_serves_as_a_column():
    table = units(sex=["f", "m"] * 6, tag=range(12)).set_index(["sex", "tag"])
    assert [*pyjps.read_groups(table, "sex", set_size=3)] == ["f", "m"]
