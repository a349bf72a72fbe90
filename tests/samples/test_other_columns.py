"""A sample keeps the other columns of its table, whatever they are called."""

import datetime
import pickle

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import pyjps
from pyjps import InputError, Sample, Stratified, TwoStage, read_sample
from pyjps.r_compat import load_rds, save_rds

Y = [8.3, 14.7, 18.7, 19.2, 20.4, 21.8]
RANKS = [1, 1, 2, 3, 2, 3]
TYPED = pd.DataFrame(
    {
        "straw": [1.5, 2.5, np.nan, 4.0, 5.5, 6.0],
        "tillers": [3, 1, 2, 2, 3, 1],
        "sex": pd.Categorical(list("fmffmm"), ["m", "f", "unknown"]),
        "vigour": pd.Categorical(["low", "high", None] * 2, ["low", "high"], ordered=True),
        "sown": [datetime.date(2024, 3, day) for day in range(1, 7)],
        "lodged": [True, False] * 3,
        "tag": ["007", "008", None, "Total", "é", "none"],
    }
)
MISLEADING = [
    *("y", "Y", "rank", "old_rank", "judge", "ranker2", "r2", "rank_p1", "rank_by", "drawn_by"),
    *("set_size", "Set size", "design", "sampling", "population_size", "scheme", "descending"),
    *("p1", "p2", "p3", "ndvi", "ndvi_1", "ndvi_4", "value", "x", "m1", "2024", "Unnamed: 0"),
    *("set", "unit_1", "unit_2", "unit_3", "measure", "id", "rank__other", "cover (other)", ""),
]


def with_columns(sample, columns):
    return sample._with_columns(
        Sample(sample.y, [1] * sample.n, 1, columns=columns)._origin.columns
    )


def test_columns_are_a_copy_in_the_order_of_y():
    table = TYPED.set_axis(list("fedcba"))
    sample = Sample(Y, RANKS, 3, columns=table)
    table.loc["f", "straw"] = 99
    given = sample.columns
    given.loc[1, "straw"] = 99
    given["more"] = 1
    assert_frame_equal(sample.columns, TYPED)
    assert_frame_equal(pickle.loads(pickle.dumps(sample)).columns, TYPED)
    assert_frame_equal(sample.ranker(1)._sharing().columns, TYPED)
    assert Sample(Y, RANKS, 3).columns.shape == (6, 0)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        (TYPED[:5], "y has 6 values but column 'straw' of columns has 5"),
        (TYPED[["sex", "sex"]], "more than one column named 'sex'"),
        ({1: Y, "1": Y}, "more than one column named '1'"),
        ({"site": "north"}, "'site' of columns must list one value for each of the 6 units"),
        ({"xy": np.ones((6, 2))}, "'xy' of columns has more than one dimension"),
        (["straw"], "a data frame or a dict of columns, not list"),
    ],
)
def test_bad_columns_are_refused(columns, message):
    with pytest.raises(InputError, match=message):
        Sample(Y, RANKS, 3, columns=columns)


def test_parts_give_their_rows_in_turn():
    north = Sample([1, 2], [1, 2], 2, columns={"sex": pd.Categorical(["f", "f"]), "age": [3, 4]})
    south = Sample([7, 9], [1, 2], 2, columns={"sex": pd.Categorical(["m", "f"])})
    stages = TwoStage({"a": north, "b": south}, [10, 10])
    whole = Stratified({"bare": Sample([5], [1], 1), "farms": stages}, [5, 50])
    expected = {"sex": pd.Categorical([None, *"ffmf"]), "age": [np.nan, 3, 4, np.nan, np.nan]}
    assert_frame_equal(whole.columns, pd.DataFrame(expected))
    assert whole.y.tolist() == [5, 1, 2, 7, 9]
    assert Stratified([Sample(Y, RANKS, 3)] * 2, [1, 1]).columns.shape == (12, 0)


def test_other_columns_come_last_and_only_misleading_names_change():
    sample = Sample(Y, RANKS, 3, name="grain", columns={"y": Y, "straw": Y, "old_rank": RANKS})
    own = ["y", "rank", "set_size", "design", "sampling"]
    assert list(sample.to_frame()) == [*own, "y__other", "straw", "old_rank__other"]
    assert read_sample(sample.to_frame()).name == "grain"


@pytest.fixture(params=["frame", "csv", "load_rds", "read_rds"])
def there_and_back(request, tmp_path):
    def travel(sample):
        if request.param == "frame":
            return read_sample(sample.to_frame())
        if request.param == "csv":
            sample.to_frame().to_csv(tmp_path / "sample.csv", index=False)
            return read_sample(tmp_path / "sample.csv")
        path = save_rds(sample, tmp_path / "sample.rds", overwrite=True)
        return load_rds(path) if request.param == "load_rds" else read_sample(path)

    travel.keeps_types = request.param != "csv"
    return travel


def test_types_survive(there_and_back):
    back = there_and_back(Sample(Y, RANKS, 3, columns=TYPED)).columns
    kept = list(TYPED) if there_and_back.keeps_types else ["straw", "tillers", "lodged", "tag"]
    assert_frame_equal(back[kept], TYPED[kept])


def designs():
    units = pd.DataFrame({"y": np.arange(60.0) ** 1.5, "ndvi": np.arange(60.0) % 17})
    return [
        Sample(Y, RANKS, 3),
        Sample(Y, {"a": RANKS, "b": ["1-2", 1, 2, 3, 3, 3]}, 3),
        pyjps.draw_jps(units, 6, 3, y="y", rank_by="ndvi", rng=1),
        pyjps.draw_rss(units["y"], 6, 3, scheme="median", rng=1),
    ]


@pytest.mark.parametrize("plain", designs())
def test_no_name_misleads_the_reader(there_and_back, plain):
    small = [2, 3, 1, 1, 3, 2]
    soil = {"sand": [0.2] * 6, "silt": [0.3] * 6, "clay": [0.5] * 6}
    labels = {"plot": ["P1", "P2", "P3", "P4", "P5", "Total"]}
    for columns in (
        soil,
        labels,
        dict.fromkeys(MISLEADING, small),
        *({n: small} for n in MISLEADING),
    ):
        back = there_and_back(with_columns(plain, columns))
        assert_frame_equal(back.columns, pd.DataFrame(columns))
        assert_frame_equal(back._analysed_table(), plain.to_frame())
        assert back.warnings == ()


def test_a_column_that_a_user_adds_is_still_inferred():
    table = Sample(Y, RANKS, 3, columns={"judge": RANKS, "sex": list("ffmmfm")}).to_frame()
    added = read_sample(table.assign(rank2=RANKS[::-1], population_size=50))
    assert (added.n_rankers, added.population_size) == (2, 50)
    assert list(added.columns) == ["judge", "sex"]
    assert pyjps.read_groups(table, "sex")["m"].y.tolist() == [18.7, 19.2, 21.8]
    assert read_sample(table, ranks=["rank", "judge"]).n_rankers == 2


def test_groups_are_stacked_and_read_again():
    table = TYPED.assign(y=Y, rank=RANKS, region=list("nnnsss")).drop(columns="tag")
    groups = pyjps.read_groups(table, "region", set_size=3)
    frames = {name: sample.to_frame() for name, sample in groups.items()}
    again = pyjps.read_groups(pd.concat(frames, names=["region"]).reset_index("region"), "region")
    assert_frame_equal(again["s"].columns, TYPED[3:].drop(columns="tag").reset_index(drop=True))


def test_what_r_cannot_hold_is_saved_as_text(tmp_path):
    odd = {"barcode": [2**60 + 1, 5], "photos": [["a", "b"], None], "z": [1j, 2]}
    back = load_rds(save_rds(Sample([1, 2], [1, 2], 2, columns=odd), tmp_path / "odd.rds"))
    assert back.columns.loc[0].tolist() == ["1152921504606846977", "['a', 'b']", "1j"]


def test_nested_samples_are_saved_whole(tmp_path):
    part = Sample(Y, RANKS, 3, name="grain", columns=TYPED)
    stages = TwoStage({"a": part, "b": Stratified([part, part], [20, 30])}, [40, 50], clusters=9)
    whole = Stratified({"farms": stages, "gardens": part}, [400, 60])
    path = save_rds(whole, tmp_path / "nested.rds")
    back = load_rds(path)
    assert (back.n, back.name, back.parts["farms"].clusters) == (24, "grain", 9)
    assert back.parts["farms"].parts["b"].sizes == {"1": 20, "2": 30}
    assert_frame_equal(back.columns, pd.concat([TYPED] * 4, ignore_index=True))
    with pytest.raises(InputError, match=r"holds a stratified.*load_rds"):
        read_sample(path)


def test_read_sample_opens_a_saved_sample_whole(tmp_path, monkeypatch):
    units = pd.DataFrame({"grain": np.arange(60.0), "ndvi": np.arange(60.0) % 17})
    drawn = pyjps.draw_jps(units, 6, 3, y="grain", rank_by="ndvi", frame=True, rng=1)
    table = drawn.to_frame().rename(columns={"y": "grain"})
    table.loc[2, "grain"] = -999
    sample = read_sample(table, frame=units, as_is=True)
    back = read_sample(save_rds(sample, tmp_path / "sample.rds"))
    assert back.name == "grain" and back.frame["ndvi"].tolist() == units["ndvi"].tolist()
    assert back.notes == sample.notes

    monkeypatch.setattr("pyjps.r_compat._objects.FORMAT", 99)
    with pytest.raises(InputError, match="format 99 by a newer pyjps"):
        read_sample(save_rds(sample, tmp_path / "newer.rds"))
