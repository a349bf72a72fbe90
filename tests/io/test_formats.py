"""What each format can hold besides plain cells."""

import datetime
import io
import subprocess
import sys
import tracemalloc
import zipfile

import openpyxl
import pandas as pd
import pyreadstat
import pytest
from reference import FAT, FAT_RANKS
from writers import WORKBOOKS, Formatted, Page, Struck, read_names

import pyjps
from pyjps import read_groups, read_sample, write_sheet
from pyjps._cli import main
from pyjps._io.read.single_column import read_values

HEADER = ["plot", "rank", "fat"]
ROWS = [[i + 1, r, y] for i, (r, y) in enumerate(zip(FAT_RANKS, FAT, strict=True))]
TABLE = [HEADER, *ROWS]


@pytest.fixture(params=WORKBOOKS)
def book(request, tmp_path):
    def book(*pages):
        WORKBOOKS[request.param](tmp_path / "book", *pages)
        return tmp_path / "book"

    return book


def assert_clean(sample):
    assert (sample.y.tolist(), sample.ranks.tolist(), sample.warnings) == (FAT, FAT_RANKS, ())


def test_merged_names(book):
    top = [["Ranked set data"], ["Plot", "Rank", None, "Fat"], [None, "Ann", "Bob", None]]
    merges = [(1, 1, 1, 4), (2, 3, 1, 1), (2, 2, 2, 3), (2, 3, 4, 4)]
    s = read_sample(book(Page(top + [[i, r, r, y] for i, r, y in ROWS], merges=merges)), 4)
    assert (s.y.tolist(), s.ranks.T.tolist()) == (FAT, [FAT_RANKS] * 2)
    banner = Page([[None, "Ranked plots"], *TABLE], merges=[(1, 1, 2, 3)])
    assert_clean(read_sample(book(banner), 4))


def test_merged_cells_hold_for_each_row(book):
    farms = ["north", *[None] * 3, "south", *[None] * 5]
    rows = [["farm", *HEADER], *([farm, *row] for farm, row in zip(farms, ROWS, strict=True))]
    groups = read_groups(book(Page(rows, merges=[(2, 5, 1, 1), (6, 11, 1, 1)])), "farm", set_size=4)
    assert (groups["north"].y.tolist(), groups["south"].y.tolist()) == (FAT[:4], FAT[4:])
    with pytest.raises(pyjps.InputError, match=r"row 11.*merged"):
        read_sample(book(Page([*TABLE, [11, 2]], merges=[(11, 12, 3, 3)])), 4)


def test_what_is_hidden_is_said(book):
    assert "row 3, 7" in read_sample(book(Page(TABLE, hidden_rows=[3, 7])), 4).warnings[0]
    path = book(Page(TABLE, hidden_columns=[1, 3]))
    assert "'fat' is hidden" in read_sample(path, 4).warnings[0]
    assert_clean(read_sample(path, 4, y="fat"))
    path = book(Page(TABLE), Page(TABLE[:5], "old", hidden=True))
    assert_clean(read_sample(path, 4))
    assert read_sample(path, 4, sheet="old").n == 4
    path = book(Page([["Notes"]], "about"), Page(TABLE, hidden=True))
    assert "'data', is hidden" in read_sample(path, 4).warnings[0]


def test_what_is_struck_through_is_said(book):
    s = read_sample(book(Page([*TABLE, [11, 2, Struck(25.5)]])), 4)
    assert s.n == 11 and "struck through, the first being C12" in s.warnings[0]


def test_a_list_is_a_rival_to_a_table(book):
    path = book(Page([["plot"], *([f"P{i}"] for i in range(9))], "plots"), Page(TABLE))
    with pytest.raises(pyjps.InputError, match="'plots', 'data'"):
        read_names(path)


def test_formulas_that_were_never_computed(book):
    path = book(Page([[*HEADER, "net"], *([*row, "=C2-2"] for row in ROWS)]))
    for arguments in ({}, {"y": "net", "drop_incomplete": True}):
        with pytest.raises(pyjps.InputError, match="row 2, column 'net': a formula"):
            read_sample(path, 4, **arguments)
    assert_clean(read_sample(path, 4, y="fat"))


@pytest.mark.parametrize("stored", [0, 7])
def test_a_stored_zero_is_a_placeholder(tmp_path, stored):
    WORKBOOKS["xlsx"](tmp_path / "a", Page([*TABLE, [11, 2, "=C2-2"]]))
    with zipfile.ZipFile(tmp_path / "a") as old, zipfile.ZipFile(tmp_path / "b", "w") as new:
        for name in old.namelist():
            text = old.read(name).decode().replace("<v></v>", "<v />").replace("<v/>", "<v />")
            new.writestr(name, text.replace("<v />", f"<v>{stored}</v>"))
    if stored:
        assert read_sample(tmp_path / "b", 4).y.tolist() == [*FAT, 7]
    else:
        with pytest.raises(pyjps.InputError, match=r"row 12.*placeholder"):
            read_sample(tmp_path / "b", 4)


def test_errors_dates_and_number_formats(book):
    assert_clean(read_sample(book(Page([*TABLE, [11, 2, "#DIV/0!"]])), 4, drop_incomplete=True))
    with pytest.raises(pyjps.InputError, match=r"row 12.*is a date"):
        read_sample(book(Page([*TABLE, [11, 2, datetime.date(2026, 4, 12)]])), 4)
    shares = [HEADER, [1, 1, Formatted(0.25, "0%")], [2, 2, Formatted(0.5, "0%")]]
    s = read_sample(book(Page(shares)), 4)
    assert s.y.tolist() == [0.25, 0.5] and "12% is read as 0.12" in s.notes[-1]
    with pytest.raises(pyjps.InputError, match=r"row 4.*not formatted as a percentage"):
        read_sample(book(Page([*shares, [3, 1, 40]])), 4)
    ids = [["plot"], [Formatted(10, "0000")], [9.0], ["007"]]
    assert read_names(book(Page(ids)))[0] == ["0010", "9", "007"]


def peak_memory(read):
    tracemalloc.start()
    try:
        return read(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_memory_follows_the_filled_cells(tmp_path):
    WORKBOOKS["xlsx"](tmp_path / "far.xlsx", Page(TABLE))
    far = openpyxl.load_workbook(tmp_path / "far.xlsx")
    far.active["XFD1048576"] = 5
    far.save(tmp_path / "far.xlsx")
    s, peak = peak_memory(lambda: read_sample(tmp_path / "far.xlsx", 4))
    assert s.y.tolist() == FAT and "XFD1048576" in s.warnings[0] and peak < 50e6
    (tmp_path / "commas.csv").write_text("y,rank" + "," * 16_382 + "\n1.5,1\n2.5,2" * 10_000)
    s, peak = peak_memory(lambda: read_sample(tmp_path / "commas.csv", 4))
    assert s.n == 20_000 and peak < 50e6


def test_scattered_cells_are_refused(tmp_path):
    (tmp_path / "diagonal.csv").write_text("1," * 9_000 + "\n1,2" * 9_000)
    with pytest.raises(pyjps.InputError, match=r"scattered.*MHD1"):
        read_sample(tmp_path / "diagonal.csv", 4)


def test_a_workbook_cannot_hold_every_table(tmp_path):
    with pytest.raises(pyjps.InputError, match="1,048,575 rows"):
        write_sheet(pd.DataFrame({"set": range(2**20)}), tmp_path / "sheet.xlsx")


def test_stata_and_spss(tmp_path):
    frame = pd.DataFrame([*ROWS, [11, 2, 99], [12, 9, 5.5]], columns=HEADER)
    frame["cut"] = datetime.date(2026, 4, 12)
    labels = {"rank": {1: "lowest", 4: "highest"}}
    declared = {"fat": [99], "rank": [{"lo": 8, "hi": 9}]}
    pyreadstat.write_sav(
        frame, tmp_path / "a.sav", missing_ranges=declared, variable_value_labels=labels
    )
    frame = frame.astype({"fat": object})
    frame.loc[10:, "fat"] = "a"
    pyreadstat.write_dta(frame, tmp_path / "a.dta", missing_user_values={"fat": ["a"]})
    for name in ("a.sav", "a.dta"):
        assert_clean(read_sample(tmp_path / name, 4, drop_incomplete=True))
        with pytest.raises(pyjps.InputError, match=r"row 11.*missing"):
            read_sample(tmp_path / name, 4)


def test_r_objects(tmp_path, r_program):
    script = f"""
        fat <- c{tuple(FAT)}; rank <- c{tuple(FAT_RANKS)}
        d <- data.frame(fat, rank, cut = Sys.Date() + 1:10, at = Sys.time() + 1:10)
        f <- compiler::cmpfun(function(x) x + 1); model <- lm(fat ~ rank); e <- new.env()
        save(fat, rank, f, model, e, file = "vectors.rda"); save.image("all.rda")
        saveRDS(list(about = "trial", inner = list(d)), "nested.rds")
        saveRDS(list(fat = fat, rank = rank, set_size = 4, seed = 1), "list.rds")
        saveRDS(list(fat = fat, rank = cbind(rank)), "list_with_matrix.rds")
        saveRDS(d, "ascii.rds", ascii = TRUE)
        d$photos <- rep(list(1:2), 10); d$f <- rep(list(f), 10); rownames(d) <- letters[1:10]
        saveRDS(d, "columns.rds")
        saveRDS(data.frame(fat, rank, rank, check.names = FALSE), "twice.rds")
        saveRDS(fat, "values.rds"); saveRDS(c(9, 10, 1e5), "ids.rds")
        d <- data.frame(fat = c(fat, 950), rank = c(rank, 1))
        attr(d$fat, "na_range") <- c(900, Inf)
        saveRDS(d, "range.rds")
        saveRDS(list(fat = fat, rank = rank[-1]), "unequal.rds"); saveRDS(f, "function.rds")
        saveRDS(data.frame(y = Sys.Date() + 1:10, rank), "dates.rds")
    """
    subprocess.run([r_program, "-"], input=script, text=True, cwd=tmp_path, check=True)
    for name in ("vectors.rda", "all.rda", "nested.rds", "list.rds", "list_with_matrix.rds"):
        assert_clean(read_sample(tmp_path / name, 4))
    for name in ("ascii.rds", "columns.rds", "range.rds"):
        assert_clean(read_sample(tmp_path / name, 4, drop_incomplete=True))
    assert read_sample(tmp_path / "twice.rds", 4).ranks.T.tolist() == [FAT_RANKS] * 2
    assert read_values(tmp_path / "values.rds")[0].tolist() == FAT
    assert read_values(tmp_path / "all.rda", sheet="fat")[0].tolist() == FAT
    assert read_names(tmp_path / "ids.rds")[0] == ["9", "10", "100000"]
    refusals = {"unequal": "'rank' has 9", "function": "no data frame", "dates": "is a date"}
    for name, message in refusals.items():
        with pytest.raises(pyjps.InputError, match=message):
            read_sample(tmp_path / f"{name}.rds", 4)


def zipped(name):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(name, "")
    return content.getvalue()


OTHERS = {
    "PDF": b"%PDF-1.7\n1 0 obj",
    "Parquet": b"PAR1\x15\x04",
    "SQLite": b"SQLite format 3\x00",
    "HTML": "<html><table><tr><td>1</td></tr></table>".encode("utf-16"),
    "XML": b'<?xml version="1.0"?>\n<Workbook/>',
    "JSON": b'[{"y": 1.5, "rank": 2}]',
    "Word": zipped("word/document.xml"),
    "xlsb": zipped("xl/workbook.bin"),
    "zip archive of 'plots.csv'": zipped("plots.csv"),
    "not a readable .xls": b"\xd0\xcf\x11\xe0 broken",
    "cannot read this Stata": b"<stata_dta> broken",
}


@pytest.mark.parametrize("name", OTHERS)
def test_other_formats_are_refused_by_name(tmp_path, name):
    (tmp_path / "data.xlsx").write_bytes(OTHERS[name])
    with pytest.raises(pyjps.InputError, match=name):
        read_sample(tmp_path / "data.xlsx", 4)


def test_standard_input(monkeypatch, book):
    content = book(Page(TABLE)).read_bytes()
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    assert_clean(read_sample("-", 4))
    with pytest.raises(pyjps.InputError, match="standard input: the file is empty"):
        read_sample("-", 4)


def test_a_narrow_output_changes_no_name(tmp_path, monkeypatch):
    (tmp_path / "units.csv").write_text("plot\n中1\n中2\n", encoding="utf-8")
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(printed := io.BytesIO(), "cp1252"))
    assert main(["draw", str(tmp_path / "units.csv"), "--n", "1", "--set-size", "2"]) == 0
    sheet = pd.read_csv(io.BytesIO(printed.getvalue()))
    assert {sheet["unit_1"][0], sheet["unit_2"][0]} == {"中1", "中2"}


@pytest.mark.slow
def test_importing_loads_no_reader_of_a_format():
    code = "import sys, pyjps; print(*{'openpyxl', 'xlrd', 'pyreadstat', 'rdata'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""
