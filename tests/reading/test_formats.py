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
from tables import answers, question, read_names, read_values
from writers import WORKBOOKS, Formatted, Page, Struck, delimited

import pyjps
from pyjps import read_groups, read_sample
from pyjps._cli import main

HEADER = ["plot", "rank", "fat"]
ROWS = [[i + 1, r, y] for i, (r, y) in enumerate(zip(FAT_RANKS, FAT, strict=True))]
TABLE = [HEADER, *ROWS]


@pytest.fixture(params=WORKBOOKS)
def book(request, tmp_path):
    def book(*pages):
        WORKBOOKS[request.param](path := tmp_path / f"book.{request.param}", *pages)
        return path

    return book


def assert_clean(sample):
    assert (sample.y.tolist(), sample.ranks.tolist(), sample.warnings) == (FAT, FAT_RANKS, ())


def test_merged_names(book):
    top = [["Ranked set data"], ["Plot", "Rank", None, "Fat"], [None, "Ann", "Bob", None]]
    merges = [(1, 1, 1, 4), (2, 3, 1, 1), (2, 2, 2, 3), (2, 3, 4, 4)]
    path = book(Page(top + [[i, r, r, y] for i, r, y in ROWS], merges=merges))
    s = read_sample(path, 4, **answers(question(read_sample, path, 4))[-1])
    assert (s.y.tolist(), s.ranks.T.tolist()) == (FAT, [FAT_RANKS] * 2)
    banner = Page([[None, "Ranked plots"], *TABLE], merges=[(1, 1, 2, 3)])
    assert_clean(read_sample(book(banner), 4))


def test_merged_cells_hold_for_each_row(book):
    farms = ["north", *[None] * 3, "south", *[None] * 5]
    rows = [["farm", *HEADER], *([farm, *row] for farm, row in zip(farms, ROWS, strict=True))]
    groups = read_groups(
        book(Page(rows, merges=[(2, 5, 1, 1), (6, 11, 1, 1)])), "farm", set_size=4, separate=True
    )
    assert (groups["north"].y.tolist(), groups["south"].y.tolist()) == (FAT[:4], FAT[4:])
    merged = book(Page([*TABLE, [11, 2]], merges=[(11, 12, 3, 3)]))
    assert question(read_sample, merged, 4).place.row == 12


def test_a_hidden_or_struck_row_is_asked_about(book):
    for page, row in (
        (Page(TABLE, hidden_rows=[3, 7]), 3),
        (Page([*TABLE, [11, 2, Struck(25.5)]]), 12),
    ):
        refusal = question(read_sample, book(page), 4)
        assert (refusal.place.row, answers(refusal)) == (row, [{"as_is": True}])
        assert read_sample(book(page), 4, as_is=True).y.tolist()[:10] == FAT
    assert_clean(read_sample(book(Page([["Old title"], *TABLE], hidden_rows=[1])), 4))


def test_a_hidden_sheet_is_read_only_if_it_is_named_or_alone(book):
    path = book(Page(TABLE), Page(TABLE[:5], "old", hidden=True))
    assert_clean(read_sample(path, 4))
    assert read_sample(path, 4, sheet="old").n == 4
    assert_clean(read_sample(book(Page([["Notes"]], "about"), Page(TABLE, hidden=True)), 4))


def test_a_list_is_a_rival_to_a_table(book):
    path = book(Page([["plot"], *([f"P{i}"] for i in range(9))], "plots"), Page(TABLE))
    assert answers(question(read_names, path)) == [{"sheet": "plots"}, {"sheet": "data"}]


def test_a_limit_that_only_the_format_shows_is_asked_about(tmp_path):
    for kind in ("xlsx", "xls"):
        page = Page([*TABLE, [11, 2, Formatted(5.5, '"<"0.0')]])
        WORKBOOKS[kind](path := tmp_path / f"book.{kind}", page)
        place = question(read_sample, path, 4).place
        assert (place.row, place.column) == (12, "fat")


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_formulas_that_were_never_computed(kind, tmp_path):
    page = Page([[*HEADER, "net"], *([*row, "=C2-2"] for row in ROWS)])
    WORKBOOKS[kind](path := tmp_path / f"book.{kind}", page)
    assert {"y": "net"} in answers(question(read_sample, path, 4))
    assert question(read_sample, path, 4, y="net", drop_incomplete=True).place.row == 2
    assert_clean(read_sample(path, 4, y="fat"))


@pytest.mark.parametrize("stored", [0, 7])
def test_a_stored_zero_is_a_placeholder(tmp_path, stored):
    WORKBOOKS["xlsx"](tmp_path / "a", Page([*TABLE, [11, 2, "=C2-2"]]))
    with zipfile.ZipFile(tmp_path / "a") as old, zipfile.ZipFile(tmp_path / "b.xlsx", "w") as new:
        for name in old.namelist():
            text = old.read(name).decode().replace("<v></v>", "<v />").replace("<v/>", "<v />")
            new.writestr(name, text.replace("<v />", f"<v>{stored}</v>"))
    if stored:
        assert read_sample(tmp_path / "b.xlsx", 4).y.tolist() == [*FAT, 7]
    else:
        assert question(read_sample, tmp_path / "b.xlsx", 4).place.row == 12


def test_errors_dates_and_number_formats(book):
    assert_clean(read_sample(book(Page([*TABLE, [11, 2, "#DIV/0!"]])), 4, drop_incomplete=True))
    with pytest.raises(pyjps.InputError, match=r"row 12.*is a date"):
        read_sample(book(Page([*TABLE, [11, 2, datetime.date(2026, 4, 12)]])), 4)
    shares = [HEADER, [1, 1, Formatted(0.25, "0%")], [2, 2, Formatted(0.5, "0%")]]
    s = read_sample(book(Page(shares)), 4)
    assert s.y.tolist() == [0.25, 0.5]
    assert question(read_sample, book(Page([*shares, [3, 1, 40]])), 4).place.row == 4
    assert question(read_sample, book(Page([*TABLE, [11, 2, True]])), 4).place.row == 12
    ids = [["plot"], [Formatted(10, "0000")], [9.0], ["007"]]
    assert read_names(book(Page(ids))) == ["0010", "9", "007"]


def peak_memory(read):
    tracemalloc.start()
    try:
        return read(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_a_table_past_the_limits_is_refused_before_it_is_read(tmp_path, file):
    WORKBOOKS["xlsx"](tmp_path / "far.xlsx", Page(TABLE))
    far = openpyxl.load_workbook(tmp_path / "far.xlsx")
    far.active["XFD1048576"] = 5
    far.save(tmp_path / "far.xlsx")
    with (
        zipfile.ZipFile(tmp_path / "far.xlsx") as old,
        zipfile.ZipFile(tmp_path / "full.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            row = b"<row>" + b"<c><v>1</v></c>" * 1000 + b"</row>"
            new.writestr(name, row * 5001 if "worksheets" in name else old.read(name))
    repeated = (
        '<d xmlns:t="t"><t:table t:name="a"><t:table-row t:number-rows-repeated="1000000">'
        '<t:c t:number-columns-repeated="30" t:value-type="float"/></t:table-row></t:table></d>'
    )
    with zipfile.ZipFile(tmp_path / "repeated.ods", "w") as archive:
        archive.writestr("content.xml", repeated)
    texts = file("1," * 9_000 + "1" + "\n1,2" * 9_000), file("1," * 20_000 + "1", "wide.csv")
    for path in (*texts, *(tmp_path / name for name in ("far.xlsx", "full.xlsx", "repeated.ods"))):
        refusal, peak = peak_memory(lambda path=path: question(read_sample, path, 4))
        assert "limit" in str(refusal) and peak < 100e6


def test_empty_cells_to_a_sheets_full_width_take_no_memory(file):
    path = file("y,rank" + "," * 16_382 + "\n1.5,1\n2.5,2" * 10_000)
    sample, peak = peak_memory(lambda: read_sample(path, 4, as_is=True))
    assert sample.n == 20_000 and peak < 50e6


def test_a_sequence_of_two_billion_rows_is_not_expanded(tmp_path, r_program):
    script = """n <- 2e9; saveRDS(structure(list(y = 1:n, rank = 1:n), class = "data.frame",
        row.names = c(NA, -as.integer(n))), "long.rds")"""
    subprocess.run([r_program, "-"], input=script, text=True, cwd=tmp_path, check=True)
    refusal, peak = peak_memory(lambda: question(read_sample, tmp_path / "long.rds", 4))
    assert "2,000,000,000" in str(refusal) and peak < 100e6


def test_labelled_codes(tmp_path):
    scores = [1, 2, 5, 4, 1, 3, 3, 5, 2, 9]
    table = pd.DataFrame({"rank": FAT_RANKS, "score": scores, "kind": [1, 2] * 5}, dtype=float)
    labels = {"score": {1: "very poor", 5: "excellent", 9: "eaten"}, "kind": {1: "oak", 2: "ash"}}
    pyreadstat.write_sav(table, path := tmp_path / "t.sav", variable_value_labels=labels)
    assert question(read_sample, path, 4).place.row == 10
    for code in ("eaten", 9):
        sample = read_sample(path, 4, missing=code, drop_incomplete=True)
        assert sample.y.tolist() == scores[:-1] and sample.columns["kind"][1] == "ash"
    assert read_sample(path, 4, y="score", as_is=True).y.tolist() == scores
    assert question(read_sample, path, 4, y="kind").place.column == "kind"


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        ("Берёзовка Сосновка Дубрава", "cp1251"),
        ("서울 부산 대구", "cp949"),
        ("Forêt Pré Île", "cp1252"),
    ],
)
def test_a_code_page_is_detected_and_named(file, names, encoding):
    content = "name,rank,y\n" + "".join(f"{name},1,{k}.5\n" for k, name in enumerate(names.split()))
    guessed = read_sample(path := file(content.encode(encoding)), 2)
    stated = read_sample(path, 2, encoding=encoding)
    assert guessed.columns["name"].tolist() == stated.columns["name"].tolist() == names.split()
    assert len(guessed.notes) == len(stated.notes) + 1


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
        assert_clean(sample := read_sample(tmp_path / name, 4, drop_incomplete=True))
        assert sample.columns["cut"][0] == pd.Timestamp(2026, 4, 12)
        assert question(read_sample, tmp_path / name, 4).place.row == 11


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
        d$photos <- rep(list(1:2), 10); rownames(d) <- letters[1:10]
        saveRDS(d, "columns.rds")
        saveRDS(data.frame(fat, rank, rank, check.names = FALSE), "twice.rds")
        saveRDS(fat, "values.rds"); saveRDS(c(9, 10, 1e5), "ids.rds")
        d <- data.frame(fat = c(fat, 950), rank = c(rank, 1))
        attributes(d$fat) <- list(na_range = c(900, Inf), class = "haven_labelled_spss")
        saveRDS(d, "range.rds")
        saveRDS(list(fat = fat, rank = rank[-1]), "unequal.rds"); saveRDS(f, "function.rds")
        saveRDS(data.frame(y = Sys.Date() + 1:10, rank), "dates.rds")
    """
    subprocess.run([r_program, "-"], input=script, text=True, cwd=tmp_path, check=True)
    for name in ("vectors.rda", "all.rda", "nested.rds", "list.rds", "list_with_matrix.rds"):
        assert_clean(read_sample(tmp_path / name, 4))
    for name in ("ascii.rds", "columns.rds", "range.rds"):
        assert_clean(read_sample(tmp_path / name, 4, drop_incomplete=True))
    assert (
        read_sample(tmp_path / "twice.rds", 4, ranks=["rank", "rank.1"]).ranks.T.tolist()
        == [FAT_RANKS] * 2
    )
    assert read_values(tmp_path / "values.rds") == FAT
    assert read_values(tmp_path / "all.rda", sheet="fat") == FAT
    assert read_names(tmp_path / "ids.rds") == ["9", "10", "100000"]
    refusals = {"unequal": "'rank' has 9", "function": "no data frame", "dates": "is a date"}
    for name, message in refusals.items():
        with pytest.raises(pyjps.InputError, match=message):
            read_sample(tmp_path / f"{name}.rds", 4)


def zipped(name):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(name, "")
    return content.getvalue()


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods", "rds", "rda", "dta", "sav", "csv"])
@pytest.mark.parametrize(
    "content",
    [b"%PDF-1.7\n1 0 obj", b"PK\x03\x04 broken", zipped("word/document.xml"), b"\xd0\xcf\x11\xe0"],
    ids=range(4),
)
def test_what_a_library_cannot_open_is_refused(file, content, ending):
    path = file(content, f"data.{ending}")
    assert question(read_sample, path, 4).place.within == (str(path),)


def test_standard_input(monkeypatch):
    content = delimited(TABLE).encode()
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


def test_a_workbook_s_whole_numbers_stay_whole_on_a_sheet(book):
    tags = [826000123456001 + 7 * i for i in range(9)]
    sheet = pyjps.field_sheet(book(Page([["tag"], *([tag] for tag in tags)])), 2, 3, rng=1)
    assert {*sheet[["unit_1"]].to_csv(index=False, header=False).split()} <= {*map(str, tags)}
