"""Reading non-detects, their qualifiers, and units with several results."""

import json

import numpy as np
import pandas as pd
import pytest

import pyjps

RANKS = [1, 2, 3] * 4
VALUES = [0.5, 1.2, 3.4, 0.5, 2.0, 2.6, 0.9, 1.5, 4.1, 0.7, 1.1, 5.2]
IS_BELOW = [True, False, False, True, *[False] * 8]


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
def test_a_word_needs_its_limit(cell):
    with pytest.raises(pyjps.InputError, match=r"row \d.*--detection-limit.*Do not drop"):
        read(written(cell), drop_incomplete=True)
    assert_is_the_sample(read(written(cell), detection_limit=0.5))
    assert_is_the_sample(read(written(cell), mdl=[0.5] * 12, detection_limit="mdl"))
    dropped = read(written(cell), missing=cell, drop_incomplete=True)
    assert dropped.n == 10
    assert "detect" in " ".join(pyjps.mean(dropped).warnings)


@pytest.mark.parametrize(
    ("name", "yes", "no"),
    [("qualifier", "U", None), ("flag", "<", "="), ("code", "U", "J"), ("nondetect", True, False)],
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
    with pytest.raises(pyjps.InputError, match="row 1, column 'zinc': 'ND' is a non-detect"):
        pyjps.mean(read(VALUES, y="lead", zinc=written("ND")), of="zinc")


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
    with pytest.raises(pyjps.InputError, match="unit 'S1' has different ranks"):
        pyjps.read_sample(rows, 3, y="lead", unit="sample_id")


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
    for result in (pyjps.mean(sample, of="zinc"), pyjps.ratio(sample, "lead", "zinc")):
        assert "--missing=-999" in " ".join(result.warnings)
    assert pyjps.proportion(sample, of="sick").estimate == pytest.approx(1 / 3)


def laboratory_table(rng, n=30):
    """Lead with a U for each non-detect, among other numbers in any order; and its non-detects."""
    size = rng.normal(size=n)
    lead, zinc = (np.exp(0.8 * size + 0.6 * rng.normal(size=n)).round(2) for _ in range(2))
    dilution = rng.choice([1, 2, 5], n, p=[0.7, 0.2, 0.1])
    limit = np.sort(lead)[rng.integers(2, n // 2)] * (dilution if rng.random() < 0.5 else 1)
    is_below = lead <= limit
    columns = {
        "lead": np.where(is_below, limit, lead),
        "zinc": zinc,
        "dilution": dilution,
        "moisture": rng.normal(20, 3, n).round(1),
        "Qualifier": np.where(is_below, "U", None),
    }
    order = rng.permutation([*columns])
    return {"rank": rng.integers(1, 4, n)} | {name: columns[name] for name in order}, is_below


def test_a_lone_qualifier_goes_to_the_column_whose_marked_values_are_limits():
    rng, found = np.random.default_rng(0), []
    for _ in range(150):
        table, is_below = laboratory_table(rng)
        for y, expected in (("lead", is_below), ("zinc", np.zeros(30, bool))):
            sample = pyjps.read_sample(table, 3, y=y)
            found.append((sample.below_limit == expected).all())
            is_warned = "--qualifier Qualifier" in " ".join(sample.warnings)
            assert found[-1] or is_warned
    assert np.mean(found) > 0.97


def test_qualifiers_of_one_name_go_to_their_own_columns(tmp_path):
    flags = ["U" if is_below else "" for is_below in IS_BELOW]
    rows = zip(RANKS, VALUES[::-1], flags[::-1], VALUES, flags, strict=True)
    lines = ["rank,zinc,Q,lead,Q", *(",".join(map(str, row)) for row in rows)]
    (file := tmp_path / "two.csv").write_text("\n".join(lines))
    assert_is_the_sample(sample := pyjps.read_sample(file, 3, y="lead"))
    assert not sample.warnings
    assert pyjps.read_sample(file, 3, y="zinc").below_limit.tolist() == IS_BELOW[::-1]


@pytest.mark.parametrize("code", ["U,H", "H U", "UH", "UJ", "U*"])
def test_a_u_among_other_codes(code):
    assert_is_the_sample(read(VALUES, flag=[code if b else None for b in IS_BELOW]))


def test_a_remark_among_the_marks_does_not_hide_them():
    notes = ["U" if is_below else None for is_below in IS_BELOW]
    assert_is_the_sample(read(VALUES, notes=[*notes[:-1], "jar cracked"]))


def test_ages_of_j_and_u_are_not_taken_for_qualifiers():
    for ages in ("JUJJUUJJUJJJ", "JJAJUJJAJJJA"):
        sample = read(VALUES, age=list(ages))
        assert not sample.below_limit.any() and not sample.warnings


@pytest.mark.parametrize(
    ("name", "mark"),
    [("lead_q", "<BG"), ("remarks", "<0.5"), ("comment", "Not detected here"), ("below_LOD", "x")],
)
def test_other_marks_of_a_non_detect(name, mark):
    marks = {name: [mark if is_below else None for is_below in IS_BELOW]}
    assert_is_the_sample(read(VALUES, y="lead", **marks))


def test_a_remark_with_a_sign_marks_nothing_unless_the_values_bear_it_out():
    sample = read(VALUES, y="lead", remarks=[None, "<5% damaged", None] * 4)
    assert not sample.below_limit.any() and not sample.warnings


@pytest.mark.parametrize("pattern", ["{}_detect", "D_{}"])
def test_columns_that_say_which_values_were_detected(pattern):
    detected = [int(not is_below) for is_below in IS_BELOW]
    columns = {"zinc": VALUES[::-1], pattern.format("zinc"): detected[::-1]}
    columns[own := pattern.format("lead")] = detected
    assert f"--qualifier {own}" in read(VALUES, y="lead", **columns).warnings[0]
    assert_is_the_sample(sample := read(VALUES, y="lead", qualifier=own, **columns))
    assert "2 are below" in " ".join(pyjps.mean(sample, of="zinc").warnings)


def test_a_stated_qualifier_that_fits_only_another_column_is_warned_of():
    columns = {"zinc": [9, 2, 3, 8, 5, 6, 7, 4, 1, 10, 11, 12]}
    columns["q"] = ["U" if is_below else None for is_below in IS_BELOW]
    assert "only in 'lead'" in read(VALUES, y="zinc", qualifier="q", **columns).warnings[0]


def test_a_marked_value_of_half_the_limit_gives_way_to_the_stated_limit():
    flags = ["U" if is_below else None for is_below in IS_BELOW]
    assert_is_the_sample(read(written(0.25), flag=flags, mdl=[0.5] * 12, detection_limit="mdl"))


def test_limits_that_seem_to_be_another_analyte_s_are_warned_of():
    columns = {"cadmium": written("ND"), "Pb_RL": [0.5] * 12, "Cd_RL": [0.1] * 12}
    with pytest.raises(pyjps.InputError, match="such as 'Cd_RL', with"):
        read(written("ND"), y="cadmium", **columns)
    assert not read(written("ND"), y="cadmium", detection_limit="Cd_RL", **columns).warnings
    (warning,) = read(written("ND"), y="cadmium", detection_limit="Pb_RL", **columns).warnings
    assert "may be in 'Cd_RL'" in warning


@pytest.mark.parametrize(
    ("name", "advice"), [("site", "--unit site core"), ("analyte", "--by analyte"), ("rep", None)]
)
def test_rows_of_a_unit_that_are_no_subsamples_are_warned_of(name, advice):
    table = {"core": [*range(12)] * 2, name: ["a"] * 12 + ["b"] * 12, "rank": RANKS * 2}
    warnings = pyjps.read_sample(table | {"lead": VALUES + VALUES[::-1]}, 3, unit="core").warnings
    assert advice in warnings[0] if advice else not warnings


@pytest.mark.parametrize("name", ["log(lead)", "lead * 1000", "1000 * lead", "I(lead/10)", "-lead"])
def test_an_expression_in_a_column_with_limits_is_refused(name):
    flags = ["U" if is_below else None for is_below in IS_BELOW]
    table = {name: np.multiply(VALUES, 10), "rank": RANKS, "lead": VALUES, "qualifier": flags}
    with pytest.raises(pyjps.InputError, match="marks limits in 'lead'"):
        pyjps.read_sample(table, 3, y=name)


def test_each_analyte_takes_the_limits_that_are_named_after_it():
    zinc = [cell if cell == "ND" else 40 * cell for cell in written("ND")]
    table = {"rank": RANKS, "lead": written("ND"), "zinc": zinc}
    table |= {"lead_dl": [0.5] * 12, "zinc_dl": [20] * 12}
    with pytest.raises(pyjps.InputError, match="such as 'zinc_dl'"):
        pyjps.read_sample(table, 3, y="zinc")
    of_zinc = pyjps.read_sample(table, 3, y="zinc", detection_limit="lead_dl")
    assert of_zinc.y == pytest.approx(np.multiply(VALUES, 40))
    assert of_zinc.roles["zinc_dl"] == "detection limit"
    of_lead = pyjps.read_sample(table, 3, y="lead", detection_limit="lead_dl")
    expected = pyjps.mean(of_zinc, method="calibrated").confidence_interval
    assert pyjps.mean(of_lead, of="zinc").confidence_interval == pytest.approx(expected)
    del table["zinc_dl"]
    borrowed = pyjps.read_sample(table, 3, y="zinc", detection_limit="lead_dl")
    assert "named after another column" in borrowed.warnings[0]


def test_a_limit_in_another_unit_is_warned_of():
    assert "same unit" in read(written("ND"), detection_limit=500).warnings[0]
    assert not read(written("ND"), detection_limit=2).warnings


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
    assert "--missing=-999" in " ".join(pyjps.mean(sample, of="zinc").warnings)
    sample = pyjps.read_sample(rows, 3, y="lead", unit="sample_id", missing=-999)
    expected = rows.replace(-999, np.nan).groupby("sample_id")["zinc"].mean().mean()
    assert pyjps.mean(sample, of="zinc").estimate == pytest.approx(expected)


def test_another_column_in_two_units_is_warned_of():
    units = {"zinc units": ["mg/kg"] * 11 + ["ug/kg"]}
    sample = read(VALUES, y="lead", zinc=VALUES[::-1], **units)
    assert "one unit" in " ".join(pyjps.mean(sample, of="zinc").warnings)
    spelled = {"zinc units": ["mg/kg"] * 10 + ["mg / Kg", "milligrams per kilogram"]}
    sample = read(VALUES, y="lead", zinc=VALUES[::-1], **spelled)
    assert "one unit" not in " ".join(pyjps.mean(sample, of="zinc").warnings)
    assert not sample.warnings


def test_another_column_s_limits_with_decimal_commas(tmp_path):
    cells = [str(cell).replace(".", ",") for cell in written("<0.5")]
    rows = [f"{rank};{i},5;{cell}" for i, (rank, cell) in enumerate(zip(RANKS, cells, strict=True))]
    (file := tmp_path / "lead.csv").write_text("\n".join(["rank;zinc;lead", *rows]))
    result = pyjps.mean(pyjps.read_sample(file, 3, y="zinc"), of="lead")
    assert result.estimate == pytest.approx(np.mean(VALUES) - 0.5 / 12)


def test_a_subgroup_that_varies_within_a_unit_is_refused(command, tmp_path):
    subsamples().assign(depth=[10, 30] * 12).to_csv(file := tmp_path / "t.csv", index=False)
    options = "--set-size 3 --y lead --unit sample_id --domain depth"
    assert "different subgroups in column 'depth'" in command("estimate", file, *options.split())[2]


def test_a_few_field_duplicates_are_warned_of():
    rows = pd.DataFrame({"sample": [f"S{i}" for i in range(12)], "type": "N", "rank": RANKS})
    rows = pd.concat([rows, rows[4:5].assign(type="FD")]).assign(lead=[*VALUES, 2.1])
    assert "--unit sample" in " ".join(pyjps.read_sample(rows, 3).warnings)


@pytest.mark.parametrize("first", ["1,000", "<1,000"])
def test_a_comma_in_another_column_is_never_guessed(first, tmp_path):
    counts = [first, *(f"1,{200 + i}" for i in range(11))]
    table = pd.DataFrame({"rank": RANKS, "y": range(12), "count": counts})
    table.to_csv(file := tmp_path / "counts.csv", index=False)
    with pytest.raises(pyjps.InputError, match=r"row 2, column 'count'.*decimal=','"):
        pyjps.mean(pyjps.read_sample(file, 3), of="count")
    expected = np.mean([1000 if first[0] == "1" else 500, *range(1200, 1211)])
    for mark, scale in ((".", 1), (",", 1000)):
        result = pyjps.mean(pyjps.read_sample(file, 3, decimal=mark), of="count")
        assert result.estimate == pytest.approx(expected / scale)


@pytest.mark.parametrize("cell", ["trace", "Tr", "U", "ND*", "NQ", "<LQ", "<"])
def test_other_words_for_a_non_detect_are_never_advised_to_be_dropped(cell):
    with pytest.raises(pyjps.InputError, match="a non-detect with no limit"):
        read(written(cell))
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


def test_free_text_among_the_qualifiers_marks_nothing_and_is_named():
    flags = [*("U" if is_below else None for is_below in IS_BELOW[:-1]), "<2 mm fraction"]
    assert_is_the_sample(sample := read(VALUES, lead_remark=flags))
    assert "'<2 mm fraction'" in sample.warnings[0]


def test_a_gap_in_angle_brackets_is_no_non_detect():
    with pytest.raises(pyjps.InputError, match="if it stands for no value"):
        read(written("<empty>"), detection_limit=0.5)
