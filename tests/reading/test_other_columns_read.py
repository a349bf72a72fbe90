"""The readers keep the columns that have no role, aligned with the measurements."""

import pickle

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from reference import ROOT

import pyjps
from pyjps import InputError, read_groups, read_sample, read_two_stage


@pytest.fixture
def file(tmp_path):
    def write(*lines):
        (path := tmp_path / "sample.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
        return path

    return write


def assert_columns(sample, **expected):
    assert_frame_equal(sample.columns, pd.DataFrame(expected))


def test_a_column_of_text_is_numeric_only_if_every_filled_cell_is(file):
    path = file(
        "tag;y;rank;straw;count;depth;spray;wet;cover;barcode;empty",
        "007;5;1;1,5;3;<2;none;TRUE;10%;12345678901234567;",
        "008;6;2;-999;4;3;NA;FALSE;25%;12345678901234568;",
        "lost;;2;lost;lost;3;none;;;;",
        "010;9;2;n.d.;5;4;oil;TRUE;5%;12345678901234569;",
    )
    sample = read_sample(path, 2, missing=[-999, "n.d."], drop_incomplete=True)
    assert_columns(
        pickle.loads(pickle.dumps(sample)),
        tag=["007", "008", "010"],
        straw=[1.5, np.nan, np.nan],
        count=[3, 4, 5],
        depth=["<2", "3", "4"],
        spray=["none", None, "oil"],
        wet=[True, False, True],
        cover=[10, 25, 5],
        barcode=[f"1234567890123456{k}" for k in (7, 8, 9)],
        empty=[np.nan] * 3,
    )


def test_an_ambiguous_decimal_mark_leaves_text(file):
    path = file("y\trank\tseeds", "5\t1\t1,234", "6\t2\t2,500")
    assert_columns(read_sample(path, 2), seeds=["1,234", "2,500"])
    assert_columns(read_sample(path, 2, decimal="."), seeds=[1234.0, 2500.0])
    assert_columns(read_sample(path, 2, decimal=","), seeds=[1.234, 2.5])


def test_repeated_names_are_numbered_and_a_namesake_of_a_setting_is_kept(file):
    path = file("y,rank,note,note,sampling", "5,1,a,b,core", "6,2,c,d,auger")
    expected = {"note": ["a", "c"], "note.1": ["b", "d"], "sampling": ["core", "auger"]}
    assert_columns(read_sample(path, 2, sampling="independent"), **expected)


def test_a_workbook_gives_numbers_and_text(tmp_path):
    table = pd.DataFrame({"y": [5, 6], "rank": [1, 2], "straw": [1.5, None], "tag": ["007", 8]})
    table.assign(day=pd.to_datetime(["2024-03-01"] * 2)).to_excel(tmp_path / "a.xlsx", index=False)
    sample = read_sample(tmp_path / "a.xlsx", 2)
    assert_columns(sample, straw=[1.5, np.nan], tag=["007", "8"], day=["2024-03-01"] * 2)


def test_a_data_frame_is_copied_when_it_is_read():
    bins = pd.cut([1, 5, 9], [0, 4, 10])
    table = pd.DataFrame({"y": [5, None, 7], "rank": [1, 2, 2], "bin": bins, "age": [-9, 2, 3]})
    sample = read_sample(table, 2, drop_incomplete=True, missing=-9)
    table.loc[2, "age"] = 100
    assert_columns(sample, bin=bins[[0, 2]], age=[np.nan, 3])


def test_a_wide_row_goes_to_each_of_its_units(file):
    path = file("cycle,rank1,rank2,crew", "1,10.5,20.5,Ann", "2,,21.5,Bo", "3,12.5,22.5,Cy")
    sample = read_sample(path, 2, drop_incomplete=True)
    assert sample.y.tolist() == [10.5, 12.5, 20.5, 21.5, 22.5]
    assert_columns(sample, cycle=[1, 3, 1, 2, 3], crew=["Ann", "Cy", "Ann", "Bo", "Cy"])


def test_a_set_gives_the_row_of_its_measured_unit(file):
    rows = ["1,a,1,", "2,c,3,7.5", "1,b,2,5.5", "2,d,4,"]
    sample = read_sample(file("set,tree,ndvi,y", *rows), sets="set", rank_by="ndvi")
    assert sample.y.tolist() == [5.5, 7.5]
    assert_columns(sample, tree=["b", "c"])


def test_sets_of_several_sizes_keep_their_rows():
    sizes, ranks = [3, 2, 3, 2, 3], [1, 1, 2, 2, 3]
    rows = [
        (k, f"{k}-{h}", h, 10.0 * k + h if h == rank else None)
        for k, (size, rank) in enumerate(zip(sizes, ranks, strict=True))
        for h in range(1, size + 1)
    ]
    table = pd.DataFrame(rows, columns=["set", "tree", "ndvi", "y"])
    sample = read_sample(table, sets="set", rank_by="ndvi", design="rss")
    assert sample.y.tolist() == [11, 32, 1, 22, 43]
    assert_columns(sample, tree=["1-1", "3-2", "0-1", "2-2", "4-3"])


def test_groups_and_clusters_share_one_type_and_omit_their_own_columns(file):
    path = file("farm,order,y,pen", "a,1,5,1", "b,2,6,2b", "a,1,8,3", "b,2,9,4")
    assert_columns(read_groups(path, "farm", set_size=1)["a"], order=[1, 1], pen=["1", "3"])
    stages = read_two_stage(
        path, "farm", set_size=1, sizes=[9, 9], cluster_ranks="order", cluster_set_size=2
    )
    assert stages.y.tolist() == [5, 8, 6, 9]
    assert_columns(stages, pen=["1", "3", "2b", "4"])


def test_a_field_sheet_keeps_its_units_and_is_read_again():
    north = read_groups(ROOT / "tests/stored/sheet-by-covariate-2.csv", "region")["north"]
    assert list(north.columns) == ["set", "unit_1", "unit_2", "unit_3", "measure", "easting"]
    assert north.columns.loc[0].tolist() == [1, "P58", "P25", "P44", "P44", 110.0]
    assert_frame_equal(read_sample(north.to_frame()).to_frame(), north.to_frame())


def test_the_measured_unit_is_found_if_its_name_was_typed_in_another_case(file):
    header = "set,unit_1,unit_2,measure,rank,rank_by,ndvi_1,ndvi_2,use_1,use_2,set_size,y"
    rows = [
        "1,P1,P2,p2,2,ndvi,0.1,0.4,hay,pasture,2,5.1",
        "2,P3,P4,P3,1,ndvi,0.2,0.7,fallow,hay,2,3.4",
        "3,a,A,A,1,ndvi,0.9,0.3,pasture,hay,2,2.8",
    ]
    sample = read_sample(file(header, *rows))
    assert sample.to_frame()["rank"].tolist() == [2, 1, 1]
    assert sample.columns["use"].tolist() == ["pasture", "fallow", "hay"]
    with pytest.raises(InputError, match="none of the set's units"):
        read_sample(file(header, *rows, "4,P5,P6,P7,1,ndvi,0.5,0.6,hay,hay,2,4.0"))


def test_a_repeated_name_does_not_take_the_name_of_a_later_column(file):
    path = file("y,rank,note,note,note.1", "5,1,a,b,c", "6,2,d,e,f")
    expected = {"note": ["a", "d"], "note.2": ["b", "e"], "note.1": ["c", "f"]}
    assert_columns(read_sample(path, 2), **expected)


def test_a_gap_among_truth_values_stays_a_gap(file):
    path = file("y,rank,wet", "5,1,TRUE", "6,2,", "7,2,FALSE")
    assert_columns(read_sample(path, 2), wet=pd.array([True, None, False], "boolean"))


def test_a_missing_code_is_matched_as_a_number_however_it_is_written(file):
    path = file("y;rank;straw", "5,5;1;1,5", "6,5;2;-999,00", "7,5;2;2,5")
    assert_columns(read_sample(path, 2, missing=-999), straw=[1.5, np.nan, 2.5])


def test_units_with_no_value_in_an_analysed_column_are_left_out_only_on_request():
    rng = np.random.default_rng(1)
    table = pd.DataFrame(rng.uniform(5, 9, (30, 3)), columns=["y", "grain", "straw"])
    table = table.assign(rank=[1, 2, 3] * 10)
    table.loc[3, "grain"] = table.loc[8, "straw"] = np.nan
    with pytest.raises(pyjps.InputError) as refusal:
        pyjps.mean(read_sample(table, 3, design="rss"), of="grain")
    assert (refusal.value.place.row, refusal.value.arguments) == (4, ["drop_incomplete"])
    sample = read_sample(table, 3, design="rss", drop_incomplete=True)
    assert pyjps.mean(sample, of="grain").estimate == pytest.approx(table["grain"].mean())
    both = table.dropna().mean()
    ratio = pyjps.ratio(sample, "straw", "grain")
    assert ratio.estimate == pytest.approx(both["straw"] / both["grain"])
