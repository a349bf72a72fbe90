"""Finding the table among whatever else a file holds."""

import numpy as np
import pytest
from reference import FAT, FAT_RANKS
from tables import WIDE, answers, each, long, question, read_names, read_values, wide

from pyjps import read_sample


@each(
    "Trial,2026,3\n" + long(),
    "lat,-34.9,138.6\nSet size,4\nRanker,Ann\n" + long(),
    "lat,-34.9,138.6\n" + long("code,fat,alice", "T{i},{y},{r}"),
    "2026\n\n" + long(),
    "Set size,4\nlat,-34.9,138.6\n" + long(),
    "Ranked set sampling, north field, May\n" + long("code,fat,alice", "T{i},{y},{r}"),
    "Ranker,Ann\n" + long("fat,rank", "{y},{r}"),
    "# 1; 2; 3; 4\n# a\tb\n" + long(),
    "# made on day 3, 2026\n" + long("", "{y},{r}"),
    "Body fat 2026\n" + long("", "{y},{r}"),
    long("# fat,rank", "{y},{r}"),
    long("#,rank,fat"),
    long(row="#{i},{r},{y}"),
    long().replace("\n5,", "\n# after lunch\n5,"),
    long("plot,rank,2026"),
    long("plot,rank,30"),
    long("rank,2026", "{r},{y}"),
    long("plot,rank,fat 0-10 cm"),
    long("plot,rank,"),
    long("plot,rank,fat\n,,%"),
    long("plot,rank,fat\n-,(1-4),g/100 g"),
    long("plot,rank,fat\nno.,1-4,kg/ha"),
    long("plot,rank,fat\n,,t ha-1"),
    long("plot,rank,fat\n,,Mg DM ha⁻¹"),
    long("plot,rank,fat\n,1 = lowest,percent of mass"),
    long("plot,rank,fat\nid,1-4,arb. units"),
    long("plot,rank,fat\n,-,-"),
    long("plot,row,col,rank,fat", "{i},1,{r},{r},{y}"),
    long("Plot number,Visual rank,Body fat\nplot,rank,fat"),
    long(",Visual,Body\nplot,rank,fat"),
    long("Plot,Visual,Body\n,rank,fat"),
    long() + "\nNotes: plot 4 was lodged, plot 5 too\nChecked by Ann\n",
    long() + "* estimated\n",
    long() + "Source:,field book\n",
    long() + "\nMeasured on 3 May by Ann and Bob\n",
    long("fat,rank", "{y},{r}") + "\nAnn\n",
    long(row="P{i},{r},{y}") + "all plots were cut by hand\n",
    long("plot,rank,fat,,Mean,23.02"),
    long().replace("14.7", "14.7,,mean,23.02"),
    long("plot,rank,fat,ranked_by", "{i},{r},{y},Ann"),
    long("plot,rank,fat,Ranked by", "{i},{r},{y},2"),
    long("plot,rank,fat,ranker name,rank_date", "{i},{r},{y},Ann,2026-05-01"),
    long("plot,rank,fat,ranking basis", "{i},{r},{y},height"),
    long("plot,lat,long,rank,fat", "{i},-34.{i},138.{i},{r},{y}"),
    long("plot,Easting,Northing,rank,fat", "{i},50{i},61{i},{r},{y}"),
    long("x,y,rank", "0.{i},{y},{r}"),
    long("plot,harvest date,rank,fat", "{i},4605{r},{r},{y}"),
    long("plot,rank,fat,irrigated", "{i},{r},{y},yes"),
    long("plot,rank,fat", "{i},{r},{y},fine"),
    long("rank,fat\n1-4,arb. units", "{r},{y}"),
    long().replace("\n5,", "\nplot,rank,fat\n5,"),
    long().replace("14.7", "14.7,,,,7"),
    long("plot,rank,fat", "{i},{r},{y} %"),
    long("plot;rank;fat", "{i};{r};{y}%").replace(".", ","),
    long("plot,rank,fat,SetSize", "{i},{r},{y},4"),
    long("plot,rank,fat,Set size (H),Population size", "{i},{r},{y},4,400"),
    long("treatment,rank,fat", "N,{r},{y}"),
    long("sex,fat,place", "{r},{y},{r}"),
    long("plot,quality,rank,fat", "{i},good,{r},{y}").replace("10,good", "10,average"),
    long("plot,rank,fat,remark", "{i},{r},{y},").replace("33.6,", "33.6,total loss of tag"),
    long("block,plot,rank,fat", "{i},1,{r},{y}"),
    long('"fat" "rank"', '"{r}{i}" {y} {r}'),
    long('"fat","rank"', '"{r}{i}",{y},{r}'),
    long("fat rank", "u{i} {y} {r}"),
    long("fat\trank", "{r}{i}\t{y}\t{r}"),
    long("plot   rank   fat", "  P{i}   {r}   {y}"),
    long("plot,rank,fat" + "," * 16_381),
)
def test_clutter_changes_nothing(file, content):
    s = read_sample(file(content), 4)
    assert (s.y.tolist(), s.ranks.tolist(), s.warnings) == (FAT, FAT_RANKS, ())


@each(
    wide(),
    wide("cycle,1,2,3"),
    "Ranker,Ann\n" + wide("m = 1,m = 2,m = 3", "{0},{1},{2}"),
    wide(",Rank,,\ncycle,1,2,3"),
    wide("Cycle,Rank,,\n,1,2,3"),
    wide("cycle,rank1,rank2,rank3,mean", "{i},{0},{1},{2},{1}"),
    wide('"m = 1" "m = 2" "m = 3"', '"r = {i}" {0} {1} {2}'),
    wide('"m = 1","m = 2","m = 3"', '"r = {i}",{0},{1},{2}'),
    wide("V1\tV2\tV3", "{i}\t{0}\t{1}\t{2}"),
)
def test_the_wide_layout_under_any_header(file, content):
    s = read_sample(file(content), 3, design="rss")
    assert (s.y.tolist(), s.warnings) == (np.ravel(WIDE, "F").tolist(), ())


@each(
    long("Plot,Fat,Rank,\n,,A,B", "{i},{y},{r},{r}"),
    long("Plot,Rank,,Fat\n,1,2,", "{i},{r},{r},{y}"),
    long("Plot,Fat,Rank,Rank\n,%,Ann,Bob", "{i},{y},{r},{r}"),
    long(",,Rank,Rank\nPlot,Fat,1,2", "{i},{y},{r},{r}"),
    long("Plot,Fat,Rank,\n,,A,B\n,%,,", "{i},{y},{r},{r}"),
)
def test_a_header_of_two_rows(file, content):
    for arguments in ({}, {"y": "fat"}):
        s = read_sample(file(content), 4, **arguments)
        assert (s.y.tolist(), s.ranks.T.tolist()) == (FAT, [FAT_RANKS] * 2)


UNITS = ["P1", "P2", "P3", "P10"]


@each(
    "P1\nP2\nP3\nP10",
    "plot\nP1\nP2\nP3\nP10",
    "Parzelle\nP1\nP2\nP3\nP10",
    "tag2025\nP1\nP2\nP3\nP10",
    "plots 2025\nP1\nP2\nP3\nP10",
    "North farm 2025\nplot\nP1\nP2\nP3\nP10",
    "North farm\n\nParzelle\nP1\nP2\nP3\nP10",
    "Year,2025\nplot\nP1\nP2\nP3\nP10",
    "plot\nP1\nP2\nplot\nP3\nP10",
    "# 4 plots\nP1\nP2\nP3\nP10",
    "plot\nP1\nP2\nP3\nP10\n\nNote: P4 is flooded",
    "plot,2025\nP1,5.5\nP2,6\nP3,7\nP10,8",
    "plot,area\n,ha\nP1,5.5\nP2,6\nP3,7\nP10,",
    "P1,5.5\nP2,6.5\nP3,7.5\nP10,8.5",
    "P1,north\nP2,north\nP3,south\nP10,south",
    "no,block,plot\n1,A,P1\n2,A,P2\n3,B,P3\n4,B,P10",
    '"","x"\n"1","P1"\n"2","P2"\n"3","P3"\n"4","P10"',
    '"x"\n"1" "P1"\n"2" "P2"\n"3" "P3"\n"4" "P10"',
)
def test_lists_of_units(file, content):
    assert read_names(file(content)) == UNITS


@pytest.mark.parametrize(
    "names",
    [["0010", "010", "9"], ["Plot 1", "Plot 2", "Plot 3"], ["North field", "NA", "Key West"]],
)
def test_names_keep_their_spelling(file, names):
    assert read_names(file("\n".join(["name", *names]))) == names


@each(
    long("", "{y}"),
    long("fat", "{y}"),
    long("Survey of 2026\nfat\n(%)", "{y}"),
    long("Year,2026\nplot,fat", "P{i},{y}"),
    long("Site,North\nYear,2026\nArea,4.5\ntree,fat", "P{i},{y}"),
    long("Area,4.5\nParzelle,Ertrag", "P{i},{y}"),
    long("variety,2026", "V{i},{y}"),
    long("", "P{i},{y}"),
    long("", "{i},{y}"),
    long('"x"', '"{i}" {y}'),
    long("plot fat", "P{i} {y}"),
    long("fat", "{y}") + "\nSource: field book\n",
    long(),
)
def test_lists_of_values(file, content):
    assert read_values(file(content)) == FAT


@pytest.mark.parametrize(
    ("content", "row", "header_row"),
    [
        ("Year,Crew,Visit\n2024,2,1\n\n" + long(), 4, 4),
        ("11,3,4.5\n" + long(), 2, 2),
        ("Trial,2026\nlat,-34.9,138.6\n" + long("remark,rank,fat", "wet,{r},{y}"), 3, 3),
        (long(",0,1", "{i},{y},{r}"), 1, 1),
        (long("plot,rank,height", "{i},{r},1{y}") + "\n" + long(), 13, 13),
    ],
    ids=range(5),
)
def test_a_row_that_could_be_the_header_is_asked_about(file, content, row, header_row):
    refusal = question(read_sample, file(content), 4)
    assert refusal.place.row == row and {"header_row": header_row} in answers(refusal)
    assert read_sample(file(content), 4, header_row=header_row).y.tolist() == FAT


@each("oak\nash\nelm\n", "North field\nLong field\nMill field\n", "Flur\nGlebe\nP1\nP2\nP3\n")
def test_a_list_of_words_may_have_no_header(file, content):
    assert {"header_row": 0} in answers(question(read_names, file(content)))
    assert read_names(file(content), header_row=0, as_is=True) == content.splitlines()


def test_numbers_may_be_names(file):
    path = file(wide("1,2,3", "{0},{1},{2}"))
    assert answers(question(read_sample, path, 3)) == [{"header_row": 1}, {"header_row": 0}]
    assert [read_sample(path, 3, header_row=row, design="rss").n for row in (1, 0)] == [12, 15]
    path = file(long("2026", "{y}"))
    assert question(read_values, path).place.row == 1
    assert read_values(path, "2026") == FAT


@pytest.mark.parametrize(
    ("content", "row"),
    [
        (long().replace("14.7", "14,7"), 3),
        (long().replace(".", ","), 2),
        ("y,rank\n8,3,2\n14,1,1\n", 2),
        (long().replace("14.7", '14.7,"').replace("19.2", '19.2,"'), 3),
    ],
    ids=range(4),
)
def test_a_stray_comma_or_quote_is_refused_at_its_row(file, content, row):
    assert question(read_sample, file(content), 4).place.row == row


@each(long("", "{y}"), long("fat", "{y}"))
def test_one_column_with_decimal_commas(file, content):
    path = file(content.replace(".", ","))
    assert {"decimal": ","} in answers(question(read_values, path))
    assert read_values(path, decimal=",") == FAT


def test_what_is_skipped_is_noted(file):
    content = "Survey\n" + long("plot,rank,fat\n,,kg") + "\nSource: the field book\n"
    assert [note.rpartition(": ")[2] for note in read_sample(file(content), 4).notes[:2]] == [
        "row 1, 3.",
        "row 15.",
    ]


def test_a_long_file_keeps_its_rows_numbers(file):
    rows = [f"P{i},{i % 3 + 1},{i / 7:.3f}" for i in range(30_000)]
    rows[25_000:25_000] = ["", "# after lunch", 'Q1,2,"lost"']
    refusal = question(read_sample, file("\n".join(["Survey", "plot,rank,y", *rows])), 3)
    assert (refusal.place.row, refusal.place.column) == (25_005, "y")
