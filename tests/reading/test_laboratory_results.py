"""Reading non-detects, their qualifiers, and units with several results."""

import json

import numpy as np
import pandas as pd
import pytest
from tables import answers, question

import pyjps

RANKS = [1, 2, 3] * 4
VALUES = [0.5, 1.2, 3.4, 0.5, 2.0, 2.6, 0.9, 1.5, 4.1, 0.7, 1.1, 5.2]
IS_BELOW = [True, False, False, True, *[False] * 8]
FLAGS = ["U" if is_below else None for is_below in IS_BELOW]


def read(cells, **arguments):
    others = {k: arguments.pop(k) for k in list(arguments) if isinstance(arguments[k], list)}
    return pyjps.read_sample({"rank": RANKS, "lead": cells, **others}, 3, **arguments)


def written(cell):
    return [cell if is_below else value for value, is_below in zip(VALUES, IS_BELOW, strict=True)]


def assert_is_the_sample(sample):
    assert (sample.y.tolist(), sample.below_limit.tolist()) == (VALUES, IS_BELOW)


@pytest.mark.parametrize(
    "cell", ["<0.5", "< 0.5", "≤0.5", "ND<0.5", "ND (<0.5)", "nd(0.5)", "0.5 U", "0.5UJ", "<5e-1"]
)
def test_a_limit_in_the_cell(cell):
    assert_is_the_sample(read(written(cell)))


def test_a_limit_with_a_decimal_comma(tmp_path):
    rows = [f"{r};{str(v).replace('.', ',')}" for r, v in zip(RANKS, written("< 0,5"), strict=True)]
    (file := tmp_path / "lead.csv").write_text("\n".join(["rank;lead", *rows]))
    assert_is_the_sample(pyjps.read_sample(file, 3))


@pytest.mark.parametrize("cell", ["ND", "n.d.", "BDL", "<LOD", "not detected", "< DL"])
def test_a_word_needs_its_limit_and_is_never_dropped(cell):
    refusal = question(read, written(cell), drop_incomplete=True)
    assert (refusal.place.row, refusal.arguments) == (1, ["detection_limit"])
    assert_is_the_sample(read(written(cell), detection_limit=0.5))
    assert_is_the_sample(read(written(cell), mdl=[0.5] * 12, detection_limit="mdl"))
    keeping = answers(question(read, written(cell), missing=cell, drop_incomplete=True))[0]
    assert_is_the_sample(read(written(cell), **keeping | {"detection_limit": 0.5}))


@pytest.mark.parametrize("cell", [0, 0.25, 0.5, -0.5])
def test_a_value_at_or_below_a_given_limit_is_a_non_detect(cell):
    assert_is_the_sample(read(written(cell), detection_limit=0.5))
    assert {"detection_limit": "LOD"} in answers(question(read, written(cell), LOD=[0.5] * 12))
    assert_is_the_sample(read(written(cell), LOD=[0.5] * 12, detection_limit="LOD"))


def test_a_blank_or_a_code_beside_a_given_limit_is_asked_about():
    for cell in (None, -999):
        refusal = question(read, written(cell), detection_limit=0.5, drop_incomplete=True)
        assert refusal.place.row == 1
        options = {"detection_limit": 0.5} | answers(refusal)[0]
        assert pyjps.read_sample({"rank": RANKS, "lead": written(cell)}, 3, **options).n == 10
    assert_is_the_sample(read(written(None), flag=FLAGS, detection_limit=0.5))
    lost = read(written("lost"), detection_limit=0.5, missing="lost", drop_incomplete=True)
    assert lost.n == 10


@pytest.mark.parametrize(
    ("name", "yes", "no"),
    [
        ("qualifier", "U", None),
        ("flag", "<", "="),
        ("nondetect", True, False),
        ("below_LOD", "x", None),
        ("ResultDetectionConditionText", "Not Detected", None),
    ],
)
def test_a_column_of_qualifiers(name, yes, no):
    assert_is_the_sample(read(VALUES, **{name: [yes if b else no for b in IS_BELOW]}))


def test_a_qualifier_belongs_to_the_column_beside_it():
    table = {"rank": RANKS, "zinc": VALUES[::-1], "lead": VALUES}
    table["lead_q"] = ["U" if b else None for b in IS_BELOW]
    assert_is_the_sample(pyjps.read_sample(table, 3, y="lead"))
    assert not pyjps.read_sample(table, 3, y="zinc").below_limit.any()
    assert not pyjps.read_sample(table, 3, y="lead", qualifier=False).below_limit.any()


def test_letters_that_mean_something_else_are_no_qualifiers():
    assert not read(VALUES, sex=list("UMFUMFMFMFMF")).below_limit.any()
    assert not read(VALUES, state=["ND", "SD", "MN"] * 4).below_limit.any()


@pytest.mark.parametrize(
    "lead",
    [{"lead": written("<0.5")}, {"lead": VALUES, "lead_q": ["U" if b else None for b in IS_BELOW]}],
)
def test_another_column_keeps_its_non_detects(lead):
    sample = pyjps.read_sample({"rank": RANKS, "zinc": VALUES[::-1]} | lead, 3, y="zinc")
    expected = pyjps.mean(read(written("<0.5")), method="calibrated").confidence_interval
    assert pyjps.mean(sample, of="lead").confidence_interval == pytest.approx(expected)


def test_another_column_s_non_detects_need_their_limits():
    refusal = question(pyjps.mean, read(VALUES, y="lead", zinc=written("ND")), of="zinc")
    assert (refusal.place.column, refusal.arguments) == ("zinc", ["detection_limit"])


def test_a_limit_is_not_applied_unasked_to_a_column_that_shows_none(command, tmp_path):
    table = pd.DataFrame({"rank": RANKS, "lead": written("ND"), "depth": np.arange(12) / 4})
    sample = pyjps.read_sample(table, 3, y="lead", detection_limit=0.5)
    assert sample.columns["depth"].tolist() == table["depth"].tolist()
    table.to_csv(path := tmp_path / "t.csv", index=False)
    options = "--set-size 3 --y lead --detection-limit 0.5 --of depth"
    status, _, said = command("estimate", path, *options.split())
    assert status == 1 and "--y depth" in said


def test_limits_survive_a_sample_s_own_table_and_file(tmp_path):
    sample = read([*written("<0.5")[:-1], ">5.2"])
    assert sample.above_limit.tolist() == [False] * 11 + [True]
    sample.to_frame().to_csv(tmp_path / "own.csv", index=False)
    pyjps.r_compat.save_rds(sample, tmp_path / "own.rds")
    for again in (
        pyjps.read_sample(sample.to_frame()),
        pyjps.read_sample(tmp_path / "own.csv"),
        pyjps.read_sample(tmp_path / "own.rds"),
        pyjps.r_compat.load_rds(tmp_path / "own.rds"),
    ):
        assert_is_the_sample(again)
        assert again.above_limit[-1]


def subsamples():
    rng = np.random.default_rng(0)
    units = pd.DataFrame({"sample_id": [f"S{i}" for i in range(12)], "rank": RANKS})
    rows = units.loc[units.index.repeat([2, 3, 1] * 4)].sample(frac=1, random_state=1)
    return rows.assign(lead=rows["rank"] + rng.uniform(size=24), zinc=rng.uniform(size=24))


def test_the_rows_of_a_unit_are_averaged():
    rows = subsamples()
    sample = pyjps.read_sample(rows, 3, y="lead", unit="sample_id")
    means = rows.groupby("sample_id", sort=False).mean()
    assert sample.y == pytest.approx(means["lead"].to_numpy())
    assert sample.ranks.tolist() == means["rank"].tolist()
    assert sample.columns["zinc"].to_numpy() == pytest.approx(means["zinc"].to_numpy())
    assert not sample.warnings


def test_the_rows_of_a_unit_must_share_its_rank():
    rows = subsamples().reset_index(drop=True)
    rows.loc[rows.index[rows["sample_id"] == "S1"][0], "rank"] = 3
    refusal = question(pyjps.read_sample, rows, 3, y="lead", unit="sample_id")
    assert refusal.place.column == "rank" and rows["sample_id"][refusal.place.row - 1] == "S1"


def test_an_average_with_a_non_detect_is_bounded_by_its_own_share():
    table = {"id": [1, 1, 2, 3, 4], "rank": [1, 1, 1, 2, 2], "lead": ["<2", 4, 3, 7, 9]}
    sample = pyjps.read_sample(table, 2, unit="id", design="rss")
    assert "from 5.25 to 5.5" in " ".join(pyjps.mean(sample, method="standard").notes)


def test_each_qualifier_goes_to_its_own_column(command, tmp_path):
    flags = ["U" if is_below else None for is_below in IS_BELOW]
    table = {"rank": RANKS, "lead": VALUES, "lead_q": flags, "iron": np.add(RANKS, VALUES[::-1])}
    pd.DataFrame(table | {"zinc": written("ND")}).to_csv(file := tmp_path / "t.csv", index=False)
    expected = pyjps.mean(read(written("<0.5")), method="calibrated").confidence_interval
    line = ["estimate", file, "--set-size", 3, "--y", "iron", "--format", "json"]
    for options in ("--of lead", "--of lead --qualifier lead_q", "--of zinc --detection-limit 0.5"):
        row = json.loads(command(*line, *options.split())[1])[0]
        assert (row["low"], row["high"]) == pytest.approx(expected)
    assert not pyjps.read_sample(file, 3, y="iron", qualifier="lead_q").below_limit.any()


def test_another_column_gets_the_checks_of_a_measurement():
    sample = read(VALUES, y="lead", zinc=[*VALUES[1:], -999], sick=["yes", "no", "no"] * 4)
    for refusal in (
        question(pyjps.mean, sample, of="zinc"),
        question(pyjps.ratio, sample, "lead", "zinc"),
    ):
        assert (refusal.place.row, answers(refusal)[0]["missing"]) == (12, ["-999"])
    assert pyjps.proportion(sample, of="sick").estimate == pytest.approx(1 / 3)


@pytest.mark.parametrize(
    ("name", "mark", "other"),
    [
        ("code", "U", "J"),
        ("notes", "U", None),
        ("remarks", "<0.5", None),
        ("censored", True, False),
    ],
)
def test_marks_under_any_other_name_are_asked_about(name, mark, other):
    marks = {name: [mark if is_below else other for is_below in IS_BELOW]}
    marking, not_marking = answers(question(read, VALUES, **marks))
    assert_is_the_sample(read(VALUES, **marks, **marking))
    assert not read(VALUES, **marks, **not_marking).below_limit.any()


def test_a_qualifier_between_two_analytes_is_asked_about():
    table = {"rank": RANKS, "zinc": VALUES[::-1], "flag": FLAGS, "lead": VALUES}
    assert question(pyjps.read_sample, table, 3, y="zinc").place.column == "flag"
    assert_is_the_sample(pyjps.read_sample(table, 3, y="lead", qualifier="flag"))


def test_an_unknown_qualifier_is_asked_about():
    flags = [*FLAGS[:-1], "jar cracked"]
    assert question(read, VALUES, flag=flags).place.row == 12
    assert_is_the_sample(read(VALUES, flag=flags, as_is=True))


def test_qualifiers_of_one_name_are_told_apart_by_their_numbers(file):
    rows = zip(RANKS, VALUES[::-1], FLAGS[::-1], VALUES, FLAGS, strict=True)
    lines = ["rank,zinc,Q,lead,Q", *(",".join(str(cell or "") for cell in row) for row in rows)]
    assert_is_the_sample(pyjps.read_sample(file("\n".join(lines)), 3, y="lead", qualifier="Q.1"))


@pytest.mark.parametrize("code", ["U,H", "H U", "UH", "UJ", "U*"])
def test_a_u_among_other_codes(code):
    assert_is_the_sample(read(VALUES, flag=[code if b else None for b in IS_BELOW]))


@pytest.mark.parametrize("pattern", ["{}_detect", "D_{}"])
def test_columns_that_say_which_values_were_detected(pattern):
    detected = [int(not is_below) for is_below in IS_BELOW]
    columns = {"zinc": VALUES[::-1], pattern.format("zinc"): detected[::-1]}
    columns[own := pattern.format("lead")] = detected
    assert {"qualifier": own} in answers(question(read, VALUES, y="lead", **columns))
    assert_is_the_sample(sample := read(VALUES, y="lead", qualifier=own, **columns))
    assert "2 are below" in " ".join(pyjps.mean(sample, of="zinc").warnings)


def test_a_marked_value_of_half_the_limit_gives_way_to_the_stated_limit():
    flags = ["U" if is_below else None for is_below in IS_BELOW]
    assert_is_the_sample(read(written(0.25), flag=flags, mdl=[0.5] * 12, detection_limit="mdl"))


@pytest.mark.parametrize(("name", "option"), [("site", "unit"), ("analyte", "by"), ("rep", None)])
def test_rows_of_a_unit_that_are_no_subsamples_are_asked_about(name, option):
    table = {"core": [*range(12)] * 2, name: ["a"] * 12 + ["b"] * 12, "rank": RANKS * 2}
    table["lead"] = VALUES + VALUES[::-1]
    if option:
        assert option in question(pyjps.read_sample, table, 3, unit="core").arguments
    assert pyjps.read_sample(table, 3, unit="core", as_is=bool(option)).n == 12


def test_each_analyte_takes_the_limits_that_are_named_after_it():
    zinc = [cell if cell == "ND" else 40 * cell for cell in written("ND")]
    table = {"rank": RANKS, "lead": written("ND"), "zinc": zinc}
    table |= {"lead_dl": [0.5] * 12, "zinc_dl": [20] * 12}
    assert answers(question(pyjps.read_sample, table, 3, y="zinc"))[0] == {
        "detection_limit": "zinc_dl"
    }
    of_zinc = pyjps.read_sample(table, 3, y="zinc", detection_limit="lead_dl")
    assert of_zinc.y == pytest.approx(np.multiply(VALUES, 40))
    assert of_zinc.roles["zinc_dl"] == "detection limit"
    of_lead = pyjps.read_sample(table, 3, y="lead", detection_limit="lead_dl")
    expected = pyjps.mean(of_zinc, method="calibrated").confidence_interval
    assert pyjps.mean(of_lead, of="zinc").confidence_interval == pytest.approx(expected)
    del table["zinc_dl"]
    refusal = question(pyjps.read_sample, table, 3, y="zinc", detection_limit="lead_dl")
    assert refusal.place.column == "zinc"


def test_another_column_s_results_are_averaged_as_the_measurements_are():
    rows = subsamples()
    rows["zinc"] = rows["zinc"].astype(object).where(rows["zinc"] > 0.4, "<0.4")
    of_lead, of_zinc = (pyjps.read_sample(rows, 3, y=y, unit="sample_id") for y in ("lead", "zinc"))
    ours, expected = pyjps.mean(of_lead, of="zinc"), pyjps.mean(of_zinc, method="calibrated")
    assert ours.estimate == pytest.approx(expected.estimate)
    assert ours.confidence_interval == pytest.approx(expected.confidence_interval)


def test_averaging_does_not_hide_a_code_in_another_column():
    rows = subsamples()
    rows.iloc[np.argmax(rows["sample_id"] == "S1"), -1] = -999
    sample = pyjps.read_sample(rows, 3, y="lead", unit="sample_id")
    assert "missing" in question(pyjps.mean, sample, of="zinc").arguments
    sample = pyjps.read_sample(rows, 3, y="lead", unit="sample_id", missing=-999)
    expected = rows.replace(-999, np.nan).groupby("sample_id")["zinc"].mean().mean()
    assert pyjps.mean(sample, of="zinc").estimate == pytest.approx(expected)


def test_another_column_in_two_units_is_asked_about():
    units = {"zinc units": ["mg/kg"] * 11 + ["ug/kg"]}
    sample = read(VALUES, y="lead", zinc=VALUES[::-1], **units)
    assert question(pyjps.mean, sample, of="zinc").place.column == "zinc units"
    spelled = {"zinc units": ["mg/kg"] * 10 + ["mg / Kg", "milligrams per kilogram"]}
    sample = read(VALUES, y="lead", zinc=VALUES[::-1], **spelled)
    assert pyjps.mean(sample, of="zinc").estimate == pytest.approx(np.mean(VALUES))


def test_another_column_s_limits_with_decimal_commas(tmp_path):
    cells = [str(cell).replace(".", ",") for cell in written("<0.5")]
    rows = [f"{rank};{i},5;{cell}" for i, (rank, cell) in enumerate(zip(RANKS, cells, strict=True))]
    (file := tmp_path / "lead.csv").write_text("\n".join(["rank;zinc;lead", *rows]))
    result = pyjps.mean(pyjps.read_sample(file, 3, y="zinc"), of="lead")
    limited = pyjps.Sample(VALUES, RANKS, 3, below_limit=["<" in cell for cell in cells])
    assert result.estimate == pytest.approx(pyjps.mean(limited, method="calibrated").estimate)


def test_a_subgroup_that_varies_within_a_unit_is_refused(command, tmp_path):
    subsamples().assign(depth=[10, 30] * 12).to_csv(file := tmp_path / "t.csv", index=False)
    options = "--set-size 3 --y lead --unit sample_id --domain depth"
    assert "column 'depth'" in command("estimate", file, *options.split())[2]


def test_a_few_field_duplicates_are_asked_about():
    rows = pd.DataFrame({"sample": [f"S{i}" for i in range(12)], "type": "N", "rank": RANKS})
    rows = pd.concat([rows, rows[4:5].assign(type="FD")]).assign(lead=[*VALUES, 2.1])
    assert answers(question(pyjps.read_sample, rows, 3))[0] == {"unit": "sample"}


@pytest.mark.parametrize("first", ["1,000", "<1,000"])
def test_a_comma_in_another_column_is_never_guessed(first, tmp_path):
    counts = [first, *(f"1,{200 + i}" for i in range(11))]
    table = pd.DataFrame({"rank": RANKS, "y": range(12), "count": counts})
    table.to_csv(file := tmp_path / "counts.csv", index=False)
    refusal = question(pyjps.mean, pyjps.read_sample(file, 3), of="count")
    assert (refusal.place.row, refusal.arguments) == (2, ["decimal"])
    below = [cell[0] == "<" for cell in counts]
    plain = pyjps.Sample([1000, *range(1200, 1211)], RANKS, 3, below_limit=below)
    expected = pyjps.mean(plain, method="calibrated").estimate
    for mark, scale in ((".", 1), (",", 1000)):
        result = pyjps.mean(pyjps.read_sample(file, 3, decimal=mark), of="count")
        assert result.estimate == pytest.approx(expected / scale)


@pytest.mark.parametrize("cell", ["trace", "Tr", "U", "ND*", "NQ", "<LQ", "<"])
def test_other_words_for_a_non_detect_are_never_advised_to_be_dropped(cell):
    assert question(read, written(cell)).arguments == ["detection_limit"]
    assert_is_the_sample(read(written(cell), detection_limit=0.5))


def test_values_that_were_computed_from_limits_are_warned_of():
    sample = read(written("<0.5"))
    for arguments in ({"of": sample.y * 1000}, {"domain": sample.y > 0.4}):
        assert "taken for a measurement" in " ".join(pyjps.mean(sample, **arguments).warnings)
    assert "taken for" not in " ".join(pyjps.proportion(sample, of=sample.y > 1).warnings)
    with pytest.raises(pyjps.InputError, match=r"pyjps\.cdf"):
        pyjps.expectation(sample, lambda y: y > 0.4)


@pytest.mark.parametrize(
    ("low", "other"), [("<1 hour", "1-2 hours"), ("<5", "5-10"), ("species not detected", None)]
)
def test_a_class_of_the_lowest_values_is_no_qualifier(low, other):
    sample = read(VALUES, y="lead", kind=[low if is_below else other for is_below in IS_BELOW])
    assert not sample.below_limit.any() and not sample.warnings


def test_a_gap_in_angle_brackets_is_no_non_detect():
    assert "missing" in question(read, written("<empty>"), detection_limit=0.5).arguments


def test_a_qualifier_goes_to_the_results_of_its_own_analyte():
    table = {"rank": RANKS, "Pb Result": VALUES[::-1], "Pb Q": FLAGS[::-1]}
    table |= {"Zn Result": VALUES, "Zn Q": FLAGS}
    assert_is_the_sample(pyjps.read_sample(table, 3, y="Zn Result"))


def test_a_column_named_below_the_limit_marks_non_detects():
    marks = ["x" if is_below else None for is_below in IS_BELOW]
    assert_is_the_sample(read(VALUES, **{"<LOD": marks}))
