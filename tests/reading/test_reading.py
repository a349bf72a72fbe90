import datetime
import gzip
import subprocess
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from reference import FAT, FAT_RANKS
from tables import answers, question

import pyjps
from pyjps import read_sample

ROWS = list(zip(FAT, FAT_RANKS, strict=True))


def text(header="fat,rank", row="{y},{r}", end="\n"):
    return end.join([header, *(row.format(y=y, r=r, i=i + 1) for i, (y, r) in enumerate(ROWS)), ""])


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    book.save(path)
    return path


@pytest.fixture
def read(tmp_path):
    def read(content, set_size=4, **arguments):
        path = tmp_path / "sheet.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_sample(path, set_size=set_size, **arguments)

    return read


def assert_clean(sample):
    assert (sample.y.tolist(), sample.ranks.tolist()) == (FAT, FAT_RANKS)


SAVED = {
    "bom": text().encode("utf-8-sig"),
    "utf-16": text("fat\trank", "{y}\t{r}", "\r\n").encode("utf-16"),
    "utf-16 unmarked": text().encode("utf-16-be"),
    "windows": text("matière grasse,Rang").encode("cp1252"),
    "cyrillic": text("содержание жира,rank").encode("cp1251"),
    "decimal comma": text("fat;rank", "{y};{r}.0").replace(".", ","),
    "quoted decimal comma": text(row='"{y}",{r}').replace(".", ","),
    "sep line": "sep=;\n" + text("fat;rank", "{y};{r}"),
    "titles": "Field sheet, north plot\nYear,2026\n,\n" + text(),
    "blank rows": text(end="\n\n") + ",\n , \n",
    "old mac": text(end="\r"),
    "case and spaces": text(" Y , RANK ", " {y} , {r}.0 "),
    "r row names": text('"","fat","rank"', '"{i}",{y},{r}'),
    "write.table": text('"fat" "rank"', '"{i}" {y} {r}'),
    "generalRSS": text("ID,rank,y", "10{i},{r},{y}"),
    "any names": text("tag,fat,alice", "{i},{y},{r}"),
    "text and dates": text("when,fat,alice,remark", "2026-03-1{r},{y},{r},fine"),
    "no header": text("", "{y},{r}"),
    "margins": text(",,fat,rank,", ",,{y},{r},"),
    "gzip": gzip.compress(text().encode(), mtime=0),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_files_as_people_save_them(read, content):
    assert_clean(read(content))


@pytest.mark.parametrize(
    "content",
    [
        "y,rank\n",
        "",
        "m = 1,m = 2,m = 3\n1.5,2.5,3.5\n",
        'y,rank\n1.5,1\n"2.5,2\n3.5,3\n',
        b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(256)),
        "<html><table><tr><td>1</td></tr></table>",
        '[{"y": 1.5, "rank": 2}]',
        gzip.compress(text().encode(), mtime=0)[:-12],
    ],
    ids=range(8),
)
def test_what_is_no_table_is_refused_with_the_files_name(read, content):
    assert question(read, content).place.within[0].endswith("sheet.csv")


def test_options_settle_what_is_ambiguous(read):
    assert read('y,rank\n"1,234",1\n', decimal=",").y[0] == 1.234
    assert read('y,rank\n"1,234",1\n"2,345.5",2\n').y.tolist() == [1234, 2345.5]
    s = read("a,b,c\n1,2,9\n3,1,9\n", y="A", ranks="b")
    assert s.y.tolist() == [1, 3] and "Not used: 'c'" in s.notes[0]


def test_ranks_that_look_planned_are_pointed_out(read):
    planned = "y,rank\n1.5,1\n2.5,1\n3.5,2\n"
    assert read(planned, 2).notes[-1].arguments == ["design"]
    assert len(read(planned, 2, design="jps").notes) == len(read(text()).notes) == 1


def test_dropping_is_reported(read):
    s = read(text() + "NA,2\n5.5,\n", drop_incomplete=True)
    assert_clean(s)
    assert "Dropped 2 incomplete row(s): row 12, 13." in s.notes


@pytest.mark.parametrize(
    "header", ["m = 1,m = 2,m = 3", "m...1,m...2,m...3", "Rank 1,Rank 2,Rank 3", "V1,V2,V3"]
)
def test_wide_is_a_ranked_set_sample(read, header):
    s = read(
        f"{header}\n1.5,2.5,3.5\n0.5,2.25,9.5\n", 3, design=None if "Rank" in header else "rss"
    )
    assert s.design == "rss" and s.y[s.ranks == 3].tolist() == [3.5, 9.5]


@pytest.mark.parametrize(
    "header", ["y,p1,p2,p3", "mass,P(1),P(2),P(3)", "mass,ann_p1,ann_p2,ann_p3"]
)
def test_probabilities_and_ties_are_the_same_sample(read, header):
    tied = read("y,rank\n1.5,1\n2.5,2-3\n3.5,1/3\n4.5,3\n", 3)
    shares = read(f"{header}\n1.5,1,0,0\n2.5,0,0.5,0.5\n3.5,0.5,0,0.5\n4.5,0,0,1\n", 3)
    assert np.array_equal(tied.rank_probabilities, shares.rank_probabilities)


def test_a_samples_frame_reads_back_whole():
    ranking = [0.8, pyjps.WithinTolerance(9)]
    s = pyjps.draw_rss(
        np.arange(99.0),
        allocation=[2, 3, 4],
        ranking=ranking,
        sampling="without_replacement",
        rng=1,
    )
    pd.testing.assert_frame_equal(read_sample(s.to_frame()).to_frame(), s.to_frame())


def test_workbooks(tmp_path):
    path, table = tmp_path / "book.xlsx", [["Field sheet"], [], ["fat", "rank"], *ROWS]
    assert_clean(read_sample(workbook(path, about=[["Notes"]], data=table), 4))
    assert_clean(
        read_sample(workbook(path, first=[["y", "rank"], [1, 1]], second=table), 4, sheet="Second")
    )
    assert answers(question(read_sample, path, 4)) == [{"sheet": "first"}, {"sheet": "second"}]
    with pytest.raises(ValueError, match=r"row 14, column 'rank'.*is a date"):
        read_sample(workbook(path, data=[*table, [9.5, datetime.datetime(2026, 2, 3)]]), 4)


def test_files_that_r_wrote(tmp_path, r_program):
    script = f"""
        d <- data.frame(fat = c{tuple(FAT)}, rank = factor(c{tuple(FAT_RANKS)}, levels = 4:1))
        other <- 1:3
        saveRDS(d, "frame.rds"); save(d, other, file = "both.rda", compress = "xz")
        saveRDS(cbind(d$fat, c{tuple(FAT_RANKS)}), "matrix.rds")
        saveRDS(data.frame(y = 1:2 / 4, rank = c(1L, NA)), "missing.rds")
    """
    subprocess.run([r_program, "-"], input=script, text=True, cwd=tmp_path, check=True)
    for name in ("frame.rds", "both.rda", "matrix.rds"):
        assert_clean(read_sample(tmp_path / name, 4))
    with pytest.raises(ValueError, match="row 2, column 'rank': the value is missing"):
        read_sample(tmp_path / "missing.rds", 4)


def test_size_limits_count_the_unpacked_size(tmp_path, monkeypatch, read):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(10**9 + 1)
    with pytest.raises(ValueError, match="limit of 1 GB"):
        read_sample(tmp_path / "huge.csv", 4)
    monkeypatch.setattr("pyjps._checks.MAX_FILE_BYTES", 10**5)
    with pytest.raises(ValueError, match="unpacks to"):
        read(gzip.compress(bytes(10**6)))
    with zipfile.ZipFile(tmp_path / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(10**6))
    with pytest.raises(ValueError, match="unpacks to"):
        read_sample(tmp_path / "bomb.xlsx", 4)
