"""The reader's rules, as docs/files.md states them."""

import datetime
import json
import re
import shlex
import zipfile
from collections import Counter

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest
from awkward_files import FAULTS, clean_outcome, is_caught
from reference import ROOT

import pyjps
from pyjps import read_sample
from pyjps._cli.catalog import command_named
from pyjps._io.grids import ReadOptions
from pyjps._io.table import locate

RANKS = [2, 1, 3, 3, 1, 2, 2, 3, 1, 2, 3, 2]
MASS = [14.2, 9.8, 19.1, 17.4, 11.3, 13.6, 15.9, 21.2, 8.7, 12.4, 16.8, 13.1]
COUNTS = [42, 18, 91, 77, 25, 40, 58, 95, 12, 33, 70, 47]
TABLE = pd.DataFrame({"plot": [f"P{i}" for i in range(12)], "rank": RANKS, "mass": MASS})


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.slow
def test_clean_but_awkward_files_are_read_without_alarm(tmp_path):
    outcomes = Counter(clean_outcome(seed, tmp_path / "table.csv") for seed in range(600))
    assert outcomes["misread"] == 0
    assert outcomes["warned"] + outcomes["refused"] <= 0.02 * 600


@pytest.mark.parametrize("fault", FAULTS)
def test_the_same_files_with_a_fault_are_caught(fault, tmp_path):
    """Two traits of an RSS with no ids look like two groups, and that is one file in eight."""
    caught = sum(is_caught(fault, seed, tmp_path / "table.csv") for seed in range(30))
    assert caught >= (22 if fault == "two traits" else 30)


def test_every_column_has_a_role(command):
    table = TABLE.assign(farm=list("ab") * 6, note="dry", set_size=3, flag=["U", *[None] * 11])
    table.to_csv("t.csv", index=False)
    roles = {"plot": "unit", "rank": "rank", "mass": "measurement", "farm": "group"}
    roles |= {"note": "not used", "set_size": "design", "flag": "qualifier"}
    assert pyjps.read_groups("t.csv", "farm", unit="plot")["a"].roles == roles
    line = "estimate t.csv --by farm --unit plot --format json --report r.html"
    _, printed, said = command(*line.split())
    assert json.loads(printed)[0]["roles"] == roles
    with open("r.html", encoding="utf-8") as file:
        page = re.sub(r"</td><td[^>]*>", "|", file.read())
    assert all(f"{name}|{role}" in page and repr(name) in said for name, role in roles.items())


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        *[(name, COUNTS) for name in ("seed number", "Count", "Total", "N", "day", "tree number")],
        ("pod number", sorted(COUNTS)),
        ("index", np.divide(COUNTS, 10)),
        ("lead", ["ND"] * 11 + [2.9]),
        ("lead", ["ND"] * 12),
        ("lead", ["trace"] * 9 + [2.9, 4.1, "lost"]),
        ("weight", [f"{count} g" for count in COUNTS]),
    ],
)
def test_a_column_that_could_be_the_measurement_is_never_passed_over(name, cells):
    with pytest.raises(pyjps.InputError, match=f"could be 'mass', '{name}'"):
        read_sample(TABLE.assign(**{name: cells}), 3)


@pytest.mark.parametrize(
    "column",
    [
        {"vine": range(101, 113)},
        {"lohko": [1, 2, 3, 4] * 3},
        {"area": 0.25},
        {"tag": COUNTS},
        {"Lab No.": [f"24-{k}" for k in COUNTS]},
    ],
)
def test_a_column_that_counts_or_labels_the_rows_is_no_candidate(column):
    assert read_sample(TABLE.assign(**column), 3).y.tolist() == MASS


def test_several_rankers_need_a_series_of_names_or_ranks_that_agree():
    unrelated, alike = [1, 2, 1, 2, 1, 3, 2, 1, 2, 1, 2, 1], [1, *RANKS[1:]]
    for names in (("rank1", "rank2"), ("Rank A", "Rank B"), ("rank_ann", "rank_bob")):
        table = {"mass": MASS} | dict(zip(names, (RANKS, unrelated), strict=True))
        assert read_sample(table, 3).n_rankers == 2
    assert read_sample({"mass": MASS, "Ann rank": RANKS, "Bob rank": alike}, 3).n_rankers == 2
    for other in ("birth rank", "rank_in_litter", "rank 2024"):
        with pytest.raises(pyjps.InputError, match="--ranks"):
            read_sample(TABLE.assign(**{other: unrelated}), 3)


def test_a_list_with_ids_is_never_named_by_its_rows():
    vines = pd.DataFrame({"block": np.repeat(list("ab"), 6), "vine": [*range(1, 7)] * 2, "x": MASS})
    draw = {"n": 2, "set_size": 3, "rank_by": "x", "rng": 1}
    with pytest.raises(pyjps.InputError, match="named by 'block' with 'vine'"):
        pyjps.field_sheet(vines, **draw)
    assert "vine" in pyjps.field_sheet(vines, column=["block", "vine"], **draw)["measure"][0]
    assert pyjps.field_sheet(vines, column="none", **draw)["measure"].between(1, 12).all()
    indexed = pd.DataFrame({"x": MASS}, pd.Index(COUNTS, name="vine"))
    assert pyjps.field_sheet(indexed, **draw)["measure"].isin(COUNTS).all()


def test_subsamples_are_known_by_their_structure_under_any_names():
    rows = TABLE.loc[TABLE.index.repeat(2)].assign(mass=np.repeat(MASS, 2) + np.arange(24) / 100)
    assert "(--unit koeala)" in read_sample(rows.rename(columns={"plot": "koeala"}), 3).warnings[0]
    afresh = rows.assign(plot=np.arange(24) // 2 % 4 + 1, block=np.arange(24) // 8)
    assert "(--unit plot block)" in read_sample(afresh, 3).warnings[0]


@pytest.mark.parametrize(
    ("column", "is_warned"),
    [
        ({"in": ["mg/kg"] * 11 + ["µg/kg"]}, True),
        ({"Units": ["g"] * 11 + ["kg"]}, True),
        ({"_validation_status": ["approved"] * 11 + ["on hold"]}, True),
        ({"check": [None] * 11 + ["Rejected"]}, True),
        ({"valid": [True] * 11 + [False]}, True),
        ({"exclude": [None] * 11 + ["x"]}, True),
        ({"Analyte": ["Pb", "Zn"] * 6}, True),
        ({"units": ["mg/kg dw", "mg/kg ww"] * 6}, True),
        ({"MeasureUnitCode": ["mg/l as N", "mg/l as NO3"] * 6}, True),
        ({"in": ["kilograms", "pounds"] * 6}, True),
        ({"Units": [None] * 11 + ["lb"]}, True),
        ({"Units": ["bags", "baskets"] * 6}, True),
        ({"qualifier": [None] * 11 + ["R"]}, True),
        ({"type": ["sample"] * 11 + ["Field blank"]}, True),
        ({"Units": ["kg"] + [None] * 11}, False),
        ({"Units": ["µg/L", "ug/l", "micrograms per litre"] * 4}, False),
        ({"MapUnit": list("ABGM") * 3}, False),
        ({"treatment": ["blank", "dosed"] * 6}, False),
        ({"valid": [True] * 12}, False),
        ({"unit": ["kg"] * 11 + ["Kg"]}, False),
        ({"unit": ["north", "south"] * 6}, False),
        ({"reviewer": ["Ann", "Bob"] * 6}, False),
        ({"height": COUNTS, "height_unit": ["cm", "m"] * 6}, False),
    ],
)
def test_a_column_of_units_or_of_review_with_two_values(column, is_warned):
    assert bool(read_sample(TABLE.assign(**column), 3, y="mass").warnings) == is_warned


def test_a_labelled_code_is_not_a_measurement():
    scores = [1, 2, 5, 4, 1, 3, 3, 5, 2, 2, 4, 9]
    table = pd.DataFrame({"rank": RANKS, "score": scores, "kind": [1, 2] * 6}, dtype=float)
    labels = {"score": {1: "very poor", 5: "excellent", 9: "eaten"}, "kind": {1: "oak", 2: "ash"}}
    pyreadstat.write_sav(table, "t.sav", variable_value_labels=labels)
    with pytest.raises(pyjps.InputError, match="row 12, column 'score': 'eaten' is not a number"):
        read_sample("t.sav", 3)
    for code in ("eaten", 9):
        assert read_sample("t.sav", 3, missing=code, drop_incomplete=True).y.tolist() == scores[:-1]
    assert read_sample("t.sav", 3, y="score", as_is=True).y.tolist() == scores
    assert "codes of labelled classes" in read_sample("t.sav", 3, y="kind").warnings[0]


@pytest.mark.parametrize("code", [-3.4028235e38, -1.7976931348623157e308, -32768, 65535, 255])
def test_the_no_data_values_of_gis_software(code):
    table = TABLE.assign(mass=[*MASS[:-1], code])
    advised = re.search(r"--missing=(\S+)", read_sample(table, 3).warnings[0])[1]
    assert read_sample(table, 3, missing=advised, drop_incomplete=True).y.tolist() == MASS[:-1]


@pytest.mark.parametrize("label", ["CV%", "Mean (g)", "Mean ± SE", "LSD (5%)", "Site mean"])
def test_a_closing_row_with_a_word_for_its_id_does_not_pass_unnoticed(label):
    table = TABLE.assign(plot=[*TABLE["plot"][:-1], label])
    if label == "Site mean":
        assert "Row 12 is not labelled like" in read_sample(table, 3).warnings[0]
    else:
        with pytest.raises(pyjps.InputError, match="row 12 is a summary"):
            read_sample(table, 3)


def test_a_workbook_s_cells_are_read_as_they_are_shown():
    book = openpyxl.Workbook()
    for row in [list(TABLE), *TABLE.to_numpy().tolist()]:
        book.active.append(row)
    book.active["C3"].number_format = '"<"0.0'
    book.save("t.xlsx")
    assert np.flatnonzero(read_sample("t.xlsx", 3).below_limit).tolist() == [1]
    book.active["C4"] = True
    book.save("t.xlsx")
    with pytest.raises(pyjps.InputError, match="row 4, column 'mass': True is a truth value"):
        read_sample("t.xlsx", 3)


def test_vectors_are_data():
    table = {"y": [*MASS[:-1], round(sum(MASS[:-1]), 1)], "rank": RANKS}
    assert read_sample(table, 3).warnings == ()
    assert "holds the total" in read_sample(pd.DataFrame(table), 3).warnings[0]


def _csv(table, **changes):
    return table.assign(**changes).to_csv(index=False)


SETS = "set,ndvi,mass\n" + "".join(f"{i // 3},{i % 7}.5,{'' if i % 3 else i}\n" for i in range(30))
PLOTS = "plot;ndvi\n" + "".join(f"T{i};{i % 7 + 1}.{100 + i}\n" for i in range(40))
ESTIMATE, DRAW = "estimate t.csv --set-size 3 --method standard", "draw t.csv --n 3 --set-size 3"
WITH_FRAME = "estimate sets.csv --sets set --rank-by ndvi --frame t.csv"
ADVISED = {
    "two measurements": (_csv(TABLE, **{"seed number": COUNTS}), ESTIMATE),
    "two rank columns": (_csv(TABLE, **{"birth rank": [1, 2] * 6}), ESTIMATE),
    "a favoured name": (_csv(TABLE, Value=COUNTS), ESTIMATE),
    "a coordinate": (_csv(TABLE, x=COUNTS, y=COUNTS[::-1]), ESTIMATE),
    "a word": (_csv(TABLE, mass=[*MASS[:-1], "not found"]), ESTIMATE),
    "a gap": (_csv(TABLE, mass=[*MASS[:-1], None]), ESTIMATE),
    "a code": (_csv(TABLE, mass=[*MASS[:-1], -999]), ESTIMATE),
    "a code for a rank": (_csv(TABLE, rank=[*RANKS[:-1], 99]), ESTIMATE),
    "a non-detect": (_csv(TABLE, mass=[*MASS[:-1], "ND"]), ESTIMATE),
    "a doubtful qualifier": (_csv(TABLE, censored=[True] + [False] * 11), ESTIMATE),
    "a field named Total": (_csv(TABLE, plot=[*TABLE["plot"][:-1], "Total"]), ESTIMATE),
    "a chance total": (
        _csv(TABLE[["rank"]], mass=[*MASS[:-1], round(sum(MASS[:-1]), 1)]),
        ESTIMATE,
    ),
    "a title": ("Set size: 5\n" + _csv(TABLE), ESTIMATE),
    "a stray cell": (_csv(TABLE).replace("9.8", "9.8,7"), f"{ESTIMATE} --y mass --ranks rank"),
    "subsamples": (_csv(TABLE.loc[TABLE.index.repeat(2)], mass=np.arange(24) % 7 + 0.5), ESTIMATE),
    "two units": (_csv(TABLE, unit=["kg", "lb"] * 6), ESTIMATE),
    "a list's decimal mark": (PLOTS, f"{DRAW} --rank-by ndvi"),
    "a list's gap": (PLOTS.replace("2.101", ""), f"{DRAW} --rank-by ndvi --decimal ."),
    "a list's names": (_csv(TABLE, tag=COUNTS), DRAW),
    "a list's header": ("\n".join("abcdefghijkl"), DRAW),
    "a frame's decimal mark": (PLOTS, WITH_FRAME),
    "a frame's total": (PLOTS.replace(".", ",") + "Total;3,5\n", WITH_FRAME),
    "a population's values": (
        _csv(TABLE, n=COUNTS),
        "plan --population t.csv --correlation 0.8 --budget 20",
    ),
}
VALUES = {"--decimal": ".", "--frame-decimal": ".", "--detection-limit": "2", "--header-row": "0"}
"""What a user would give for the options whose value a message cannot know."""


def flags_of(name):
    return {flag.text for flag in command_named(name).flags.values()}


@pytest.mark.parametrize(("content", "line"), ADVISED.values(), ids=ADVISED)
def test_following_the_advice_settles_the_matter(content, line, tmp_path, capsys):
    from pyjps._cli import main

    def run(words):
        status = main(words)
        said = capsys.readouterr().err
        trouble = re.search(
            r"^(pyjps: error|Warning): .*\(--[^)]*\)", said.replace("\n ", ""), re.MULTILINE
        )
        return status, said, trouble and trouble[0]

    (tmp_path / "t.csv").write_text(content)
    (tmp_path / "sets.csv").write_text(SETS)
    _, said, trouble = run(words := line.split())
    assert set(re.findall(r"--[a-z-]+", trouble)) <= flags_of(words[0])
    remedies = [shlex.split(one)[1:] for one in re.findall(r"^  (pyjps .*)", said, re.MULTILINE)]
    if not remedies:
        flags = shlex.split(re.search(r"\((--[^)]*)\)", trouble)[1])
        remedies = [words + flags + [VALUES[flag] for flag in flags if flag in VALUES]]
    for remedy in remedies:
        status, said, left = run(remedy)
        assert status == 0, said
        assert not left or left[:60] != trouble[:60]


def test_every_option_that_the_reader_names_exists():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "pyjps/_io").rglob("*.py"))
    flags = set(re.findall(r"(?<![\w-])--[a-z]+(?:-[a-z]+)*(?![\w{-])", source))
    assert flags - flags_of("estimate") - flags_of("draw") - flags_of("trial") == set()


def test_the_frame_has_options_of_its_own(command):
    folder = ROOT / "tests/cases"
    line = ["estimate", folder / "sheet_for_frame.csv", "--frame", folder / "frame_two_sheets.xlsx"]
    assert "frame_sheet= (--frame-sheet)" in command(*line)[2]
    assert "needs frame=" in command(*line[:2], "--frame-sheet", "plots")[2]


@pytest.mark.parametrize(
    "date",
    [
        "3-Feb",
        "02. Mrz",
        "Feb-03",
        "2/3/2026",
        "03/02/26",
        "2026-02-03",
        46056,
        datetime.date(2026, 3, 2),
    ],
)
def test_a_tie_that_became_a_date_on_a_field_sheet(date):
    sheet = pyjps.field_sheet(range(100), 4, 3, rng=1).assign(y=MASS[:4], rank=[1, date, 3, 2])
    assert read_sample(sheet).rank_probabilities[1].tolist() == [0, 0.5, 0.5]


def test_what_draw_writes_is_read_back(command, tmp_path):
    groups = {"N rate": np.repeat(["+N", "-N", "'=x"], 20), "score": np.arange(60) % 3}
    pd.DataFrame({"plot": [f"T{i}" for i in range(60)]} | groups).pipe(
        pyjps.write_sheet, tmp_path / "l.csv"
    )
    draw = ["draw", "l.csv", "--rank-by", "score", "--by", "N rate", "--n", 6, "--set-size", 3]
    said = command(*draw, "--seed", 1, "--out", "my sheet.csv")[2]
    sheet = pd.read_csv("my sheet.csv")
    assert sheet["rank"].str.fullmatch(r"\d( to \d)?").all() and (sheet["rank"].str.len() > 1).any()
    sheet.assign(y=np.arange(18) % 5).to_csv("my sheet.csv", index=False)
    suggested = shlex.split(re.search(r"filled in: pyjps (.*?--stratified)", said)[1])
    sizes = ["--sizes", "+N=20", "--sizes=-N=20", "--sizes", "'=x=20"]
    status, printed, said = command(*suggested, "--frame", "l.csv", *sizes, "--format", "json")
    assert status == 0, said
    assert {row["group"] for row in json.loads(printed)} == {"+N", "-N", "'=x", "all strata"}


def test_a_workbook_that_openpyxl_cannot_read_loses_nothing_silently():
    book = openpyxl.Workbook()
    for row in [list(TABLE), *TABLE.to_numpy().tolist()]:
        book.active.append(row)
    book.active.row_dimensions[4].hidden = True
    book.save("plain.xlsx")
    with zipfile.ZipFile("plain.xlsx") as plain, zipfile.ZipFile("odd.xlsx", "w") as odd:
        for name in plain.namelist():
            odd.writestr(name, plain.read(name).replace(b'<family val="2"', b'<family val="34"'))
    sample = read_sample("odd.xlsx", 3)
    assert sample.y.tolist() == MASS
    assert "hidden rows or columns, but its unusual form" in sample.warnings[0]


def long_text(end="", row="P{i},{x:.3f},{k}", every=None):
    rows = (row.format(i=i, x=i / 7, k=i % 9) for i in range(21_000))
    rows = [every if every is not None and i == 9_000 else row for i, row in enumerate(rows)]
    return "Survey of 2026\nplot,ndvi,block\n" + "\n".join(rows) + end


@pytest.mark.parametrize(
    ("content", "is_quick"),
    [
        (long_text(), True),
        (long_text("\n\n"), True),
        (long_text(row='"P {i}",{x:.3f},{k}').replace("\n", "\r\n"), True),
        (long_text().replace(",", ";").replace(".", ","), True),
        (long_text(row="{i:05},{x:.3f},{k}"), True),
        (long_text(row="{i},{x:.3f},{k}", every="007,1.5,2"), True),
        (long_text(every=""), True),
        (long_text(every="Q,NA,"), True),
        (long_text(every="Q,lost,1"), False),
        (long_text(every="# after lunch"), False),
        (long_text(every="plot,ndvi,block"), False),
        (long_text(every='"Q\nR",1.5,2'), False),
        (long_text("\n\nSource: the field book of Ann"), False),
    ],
    ids=range(13),
)
def test_a_long_file_is_read_as_the_ordinary_reader_would(content, is_quick):
    data, options = content.encode(), ReadOptions()
    quick, slow = (
        locate.read_long_text(data, options, locate._from_bytes),
        locate._from_bytes(data, options),
    )
    assert (quick is not None) == is_quick
    if quick is not None:
        assert (quick.names, quick.rows.tolist(), quick.notes) == (
            slow.names,
            slow.rows.tolist(),
            slow.notes,
        )
        assert quick.spelled(0).tolist() == slow.spelled(0).tolist()
        for ours, cells in zip(quick.cells[1:], slow.cells[1:], strict=True):
            theirs = pd.to_numeric(pd.Series(cells).str.replace(",", "."), errors="coerce")
            assert np.array_equal(ours.astype(float), theirs, equal_nan=True)


def test_the_labels_of_codes_are_checked_as_text_is():
    table = pd.DataFrame({"rank": RANKS, "mass": MASS, "unit": [1, 2] * 6}, dtype=float)
    pyreadstat.write_sav(table, "t.sav", variable_value_labels={"unit": {1: "kg", 2: "lb"}})
    assert "has 'kg', 'lb'" in read_sample("t.sav", 3).warnings[0]


@pytest.mark.parametrize(("label", "count"), [("not harvested", 11), ("did not grow", 12)])
def test_a_labelled_zero_is_a_measurement_unless_its_label_marks_a_gap(label, count):
    table = pd.DataFrame({"rank": RANKS, "mass": [0, *MASS[1:]]}, dtype=float)
    pyreadstat.write_sav(table, "t.sav", variable_value_labels={"mass": {0: label}})
    assert read_sample("t.sav", 3, missing=label, drop_incomplete=True).n == count


@pytest.mark.parametrize("codes", [[-97, -98, -99], [-8, -9], [97, 99]])
def test_a_run_of_codes_does_not_hide_itself(codes):
    (warning,) = read_sample(TABLE.assign(mass=codes + MASS[len(codes) :]), 3).warnings
    assert sorted(map(int, re.findall(r"--missing=(\S+)", warning))) == sorted(codes)


def test_a_count_named_number_or_a_column_of_failed_formulas_is_a_candidate():
    for column in ({"Number": [15, 9, 9, 14, 11, 11, 20, 8, 13, 15, 7, 12]}, {"grain": "#REF!"}):
        with pytest.raises(pyjps.InputError, match="the measurements could be"):
            read_sample(TABLE.assign(**column), 3)
    assert read_sample(TABLE.assign(Number=COUNTS), 3).y.tolist() == MASS


@pytest.mark.parametrize("endings", [("a", "b"), ("-1", "-2"), ("", " dup"), ("_rep1", "_rep2")])
def test_subsamples_whose_ids_differ_only_at_the_end(endings):
    ids = [f"P{i}{ending}" for i in range(12) for ending in endings]
    table = pd.DataFrame({"sample": ids, "rank": np.repeat(RANKS, 2), "zinc": np.sqrt(range(24))})
    assert "--unit sample" in read_sample(table, 3).warnings[0]
    assert not read_sample(table.assign(rank=RANKS + RANKS[::-1]), 3).warnings


def test_rows_of_a_unit_at_two_depths_may_be_read_apart():
    table = {"core": np.repeat(range(12), 2), "depth": ["0-15", "15-30"] * 12}
    table |= {"rank": np.repeat(RANKS, 2), "carbon": np.sqrt(range(24))}
    assert "--by depth" in read_sample(table, 3).warnings[0]


def test_a_header_that_comes_again_with_another_unit_is_refused():
    upper, lower = (TABLE.rename(columns={"mass": f"mass ({unit})"}) for unit in ("kg", "lb"))
    with open("t.csv", "w") as file:
        file.write(upper[:6].to_csv(index=False) + lower[6:].to_csv(index=False))
    with pytest.raises(pyjps.InputError, match=r"row 8 repeats the header, but with 'mass \(lb"):
        read_sample("t.csv", 3)


def test_the_row_numbers_of_software_do_not_outrank_the_numbers_in_the_field():
    draw = {"n": 2, "set_size": 3, "rank_by": "ndvi", "rng": 1}
    vines = pd.DataFrame({"FID": range(12), "Vine": range(1, 13), "ndvi": MASS})
    with pytest.raises(pyjps.InputError, match="named by 'FID', or 'Vine'"):
        pyjps.field_sheet(vines, **draw)
    plots = pd.DataFrame({"Parcela": [f"1.{k:02}" for k in range(1, 13)], "ndvi": MASS})
    assert pyjps.field_sheet(plots, **draw)["measure"].isin(plots["Parcela"]).all()


@pytest.mark.parametrize("pattern", ["3.{}0", "3-{}"])
def test_names_that_a_spreadsheet_would_change_are_warned_of(command, pattern):
    TABLE.assign(plot=[*map(pattern.format, range(1, 13))]).to_csv("l.csv", index=False)
    draw = ["draw", "l.csv", "--column", "plot", "--n", "2", "--set-size", "3", "--out"]
    assert "Warning: A spreadsheet that opens" in command(*draw, "s.csv")[2]
    assert "Warning" not in command(*draw, "s.xlsx")[2]
    with pytest.warns(UserWarning, match="as .xlsx"):
        pyjps.write_sheet(pyjps.field_sheet("l.csv", column="plot", n=2, set_size=3), "p.csv")


def test_groups_named_like_a_flag_or_a_gap(command):
    TABLE.assign(trt=["+N", "-N"] * 6).to_csv("t.csv", index=False)
    line = "estimate t.csv --set-size 3 --domain trt --contrast +N -N"
    assert "+N minus -N" in " ".join(command(*line.split())[1].split())
    TABLE.assign(area=["EU", "NA"] * 6).to_csv("t.csv", index=False)
    with pytest.raises(pyjps.InputError, match="if NA is its name"):
        pyjps.read_groups("t.csv", "area", set_size=3)
    assert list(pyjps.read_groups("t.csv", "area", set_size=3, as_is=True)) == ["EU", "NA"]


def test_ordinary_columns_beside_those_that_are_asked_about():
    for column in ({"Nr": [*range(1, 6), *range(1, 8)]}, {"age": ["<1 yr", "adult"] * 6}):
        assert read_sample(TABLE.assign(**column), 3).y.tolist() == MASS
    assert read_sample({"rank": RANKS, "edits": COUNTS}, 3).y.tolist() == COUNTS
    units = pd.DataFrame({"id": range(1, 13), "order": range(12, 0, -1)})
    assert "named by 'id'" in pyjps.field_sheet(units, n=2, set_size=3).attrs["notes"][0]
