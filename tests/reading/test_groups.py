"""Groups count as ranked separately only if the table shows it, or the user says so."""

import json

import numpy as np
import pandas as pd
import pytest
from tables import answers, question

import pyjps

RNG = np.random.default_rng(0)
HERD = pd.DataFrame({"animal": [f"A{i}" for i in range(2000)], "sex": ["f", "m"] * 1000})
HERD["weight"] = 50 + 6 * (HERD["sex"] == "m") + 3 * RNG.normal(size=2000)


def mixed_sets(n=60):
    rows = HERD.sample(3 * n, random_state=1).assign(set=np.repeat(np.arange(n), 3))
    rows["girth"] = rows["weight"] + np.sin(np.arange(3 * n))
    rows["rank"] = rows.groupby("set")["girth"].rank().astype(int)
    return rows.assign(weight=rows["weight"].where(np.arange(3 * n) % 3 == 0))


def assert_are_domains(groups, whole):
    expected = pyjps.domains(whole, "sex").set_index("domain")
    for name, group in groups.items():
        result = pyjps.mean(group)
        assert result.estimate == pytest.approx(expected.loc[name, "estimate"])
        assert result.standard_error == pytest.approx(expected.loc[name, "standard_error"])
    ours, theirs = (
        pyjps.difference(groups["m"], groups["f"]),
        pyjps.contrast(whole, "sex", "m", "f"),
    )
    assert ours.confidence_interval == pytest.approx(theirs.confidence_interval)


def test_sets_that_hold_several_groups_make_them_domains():
    rows, reading = mixed_sets().drop(columns="rank"), {"sets": "set", "rank_by": "girth"}
    groups = pyjps.read_groups(rows, "sex", y="weight", **reading)
    assert_are_domains(groups, pyjps.read_sample(rows, y="weight", **reading))


def test_a_sheet_that_was_drawn_without_the_groups_makes_them_domains():
    sheet = pyjps.field_sheet(HERD["animal"], 60, 3, rng=1)
    measured = mixed_sets().dropna()
    for ours, theirs in {"y": "weight", "rank": "rank", "sex": "sex"}.items():
        sheet[ours] = measured[theirs].to_numpy()
    assert_are_domains(pyjps.read_groups(sheet, "sex"), pyjps.read_sample(sheet))


def test_a_table_that_cannot_show_it_gives_domains_unless_the_user_says():
    rows = mixed_sets().dropna()[["sex", "rank", "weight"]]
    groups = pyjps.read_groups(rows, "sex", set_size=3)
    assert_are_domains(groups, pyjps.read_sample(rows, 3))
    result = pyjps.mean(groups["f"])
    assert not result.warnings and any("separate=True" in note for note in result.notes)
    alone = pyjps.mean(pyjps.read_sample(rows[rows["sex"] == "f"], 3)).estimate
    sizes = {"f": 900, "m": 1100}
    for said in (
        pyjps.read_groups(rows, "sex", set_size=3, separate=True),
        pyjps.read_groups(rows, "sex", set_size=3, sizes=sizes),
        pyjps.Stratified(groups, sizes).parts,
        pyjps.TwoStage(groups, sizes).parts,
    ):
        assert pyjps.mean(said["f"]).estimate == alone


def test_what_is_not_valid_either_way_is_asked_about():
    rows = lambs()
    groups = pyjps.read_groups(rows, "sex", set_size=3, population_size=900)
    for refusal in (
        question(pyjps.total, groups["f"]),
        question(pyjps.rank_sum_test, *groups.values()),
        question(pyjps.auc, *groups.values()),
        question(pyjps.mean, groups["f"], method="isotonic"),
        question(pyjps.read_groups, rows, "sex", set_size=3, design="rss"),
    ):
        assert {"separate": True} in answers(refusal)


def test_an_rss_with_one_allocation_has_the_same_means_either_way():
    by_default, apart = (
        pyjps.read_groups(regions(), "region", set_size=3, design="rss", separate=separate)
        for separate in (False, True)
    )
    for name in "abc":
        assert pyjps.mean(by_default[name]).estimate == pytest.approx(
            pyjps.mean(apart[name]).estimate
        )


def test_groups_that_the_table_shows_to_be_mixed_are_no_strata():
    rows, reading = mixed_sets().drop(columns="rank"), {"sets": "set", "rank_by": "girth"}
    assert question(pyjps.read_groups, rows, "sex", separate=True, **reading).remedies
    question(pyjps.Stratified, pyjps.read_groups(rows, "sex", **reading), [900, 1100])


@pytest.mark.slow
def test_the_default_covers_a_difference_however_the_sets_were_formed():
    rng, count, covered = np.random.default_rng(2), 300, np.zeros(2)
    for _ in range(count):
        for k, is_mixed in enumerate((True, False)):
            is_male = np.broadcast_to(rng.random((60, 3 if is_mixed else 1)) < 0.5, (60, 3))
            weights = 30 + 3 * is_male + 2 * rng.normal(size=(60, 3))
            table = {"y": weights[:, 0], "rank": (weights <= weights[:, :1]).sum(axis=1)}
            groups = pyjps.read_groups(table | {"male": is_male[:, 0]}, "male", set_size=3)
            low, high = pyjps.difference(groups["True"], groups["False"]).confidence_interval
            covered[k] += low < 3 < high
    assert covered.min() / count > 0.95 - 3 * np.sqrt(0.95 * 0.05 / count)


def test_several_columns_name_the_groups():
    rows = regions(side=["east", "west", "west"] * 9).assign(rank=np.repeat([1, 2, 3] * 3, 3))
    groups = pyjps.read_groups(rows, ["region", "side"], set_size=3, separate=True)
    assert (
        groups["b / west"].y.tolist()
        == rows.query("region == 'b' and side == 'west'")["lead"].tolist()
    )


def test_sizes_serve_sampling_without_replacement():
    options = {"set_size": 3, "design": "rss", "sampling": "without_replacement"}
    sizes = {"a": 60, "b": 90, "c": 30}
    given = pyjps.read_groups(regions(), "region", sizes=sizes, **options)
    stated = pyjps.read_groups(
        regions(population_size=np.repeat([60, 90, 30], 9)), "region", **options
    )
    assert (
        pyjps.total(pyjps.Stratified(given)).standard_error
        == pyjps.total(pyjps.Stratified(stated)).standard_error
    )


def test_one_size_for_every_separate_group_is_asked_about():
    options = {"set_size": 3, "design": "rss", "separate": True, "population_size": 300}
    assert "sizes" in question(pyjps.read_groups, regions(), "region", **options).arguments


@pytest.mark.parametrize("values", [[310.0], [310.0, 250.0, 290.0]])
@pytest.mark.parametrize("interval", ["auto", "t", "percentile"])
def test_a_stratum_that_was_measured_whole_adds_no_error(values, interval):
    rows = regions(population_size=np.repeat([60, 90, 30], 9))
    giants = pd.DataFrame(
        {"region": "giant", "rank": 1, "lead": values, "population_size": len(values)}
    )
    options = {"set_size": 3, "design": "rss", "sampling": "without_replacement"}
    without, whole = (
        pyjps.Stratified(pyjps.read_groups(table, "region", **options))
        for table in (rows, pd.concat([rows, giants]))
    )
    expected, result = (
        pyjps.total(s, interval=interval, method="standard") for s in (without, whole)
    )
    assert result.estimate == pytest.approx(expected.estimate + sum(values))
    assert result.standard_error == pytest.approx(
        expected.standard_error, rel=0.1 if interval == "percentile" else 1e-9
    )
    for target in (pyjps.mean, pyjps.variance):
        assert np.isfinite(target(whole).standard_error)
    assert np.isfinite(pyjps.quantile(whole, 0.5).standard_error)
    alone = pyjps.mean(whole.parts["giant"])
    assert (alone.estimate, alone.standard_error) == (pytest.approx(np.mean(values)), 0)
    assert np.isfinite(pyjps.mean(whole, domain=whole.y > 3).standard_error)


def test_one_size_for_all_contradicts_the_sizes_of_each():
    options = {"set_size": 3, "population_size": 1000, "sizes": {"f": 600, "m": 400}}
    assert {"as_is": True} in answers(question(pyjps.read_groups, lambs(), "sex", **options))


def test_a_diagnosis_says_that_its_groups_were_taken_together(command, tmp_path):
    lambs().to_csv(path := tmp_path / "lambs.csv", index=False)
    assert "--separate" in command("diagnose", path, "--set-size", 3, "--by", "sex")[2]


def test_groups_whose_units_lie_in_plots_are_pointed_to_trial():
    rows = pd.DataFrame({"variety": np.repeat(list("ab"), 18), "rank": [1, 2, 3] * 12})
    rows = rows.assign(plot=np.repeat(np.arange(6), 6), grain=rows["rank"] + np.sin(np.arange(36)))
    refusal = question(pyjps.read_groups, rows, "variety", set_size=3, y="grain", design="rss")
    assert pyjps.trial(rows, 3, design="rss", **answers(refusal)[0]).df == (1, 4)


def test_values_in_the_table_s_order_are_warned_of_if_groups_reordered_it():
    rows = mixed_sets().dropna()[["sex", "rank", "weight"]].assign(site=["north", "south"] * 30)
    sample = pyjps.Stratified(pyjps.read_groups(rows, "site", set_size=3), [900, 100])
    assert "not that of the table" in " ".join(
        pyjps.mean(sample, domain=rows["sex"] == "m").warnings
    )
    for mask in (sample.columns["sex"] == "m", sample.y > 50):
        assert "not that of the table" not in " ".join(pyjps.mean(sample, domain=mask).warnings)


def test_groups_that_each_hold_several_of_a_sheet_s_plots_are_refused():
    plants = pd.DataFrame({"plant": range(160), "plot": np.arange(160) // 40})
    sheet = pyjps.field_sheet(plants.assign(variety=plants["plot"] % 2), 6, 3, by="plot", rng=1)
    filled = sheet.assign(y=np.sqrt(range(24)), rank=[1, 2, 3] * 8)
    assert question(pyjps.read_groups, filled, "variety").remedies[0].function == "trial"


def regions(**changes):
    rows = pd.DataFrame({"region": np.repeat(list("abc"), 9), "rank": [1, 2, 3] * 9})
    return rows.assign(lead=(rows["rank"] + np.sin(np.arange(27)) + 2).round(2)).assign(**changes)


@pytest.mark.parametrize(
    ("by", "ids", "is_planned", "is_asked"),
    [
        ("farm", np.arange(24), True, False),
        ("visit", np.arange(24), True, True),
        ("farm", 7 * np.arange(24) + 100, True, True),
        ("farm", None, False, True),
        ("analyte", np.arange(24), False, False),
    ],
)
def test_the_same_units_in_two_groups_are_told_from_units_numbered_afresh(
    by, ids, is_planned, is_asked
):
    rng = np.random.default_rng(0)
    ranks = np.tile([1, 2, 3], 8) if is_planned else rng.integers(1, 4, 24)
    table = {by: np.repeat(["a", "b"], 24), "rank": np.tile(ranks, 2), "lead": rng.normal(size=48)}
    table |= {} if ids is None else {"id": np.tile(ids, 2)}
    if is_asked:
        assert question(pyjps.read_groups, table, by, set_size=3).place.row == 25
    assert len(pyjps.read_groups(table, by, set_size=3, as_is=is_asked)) == 2


def test_a_group_without_an_interval_does_not_withhold_the_others(command, tmp_path):
    rows = regions(population_size=np.repeat([90, 100, 110], 9)).astype({"lead": object})
    rows.loc[rows["region"] == "b", "lead"] = "<0.5"
    rows.to_csv(file := tmp_path / "lead.csv", index=False)
    options = "--set-size 3 --design rss --by region --stratified --method auto --format json"
    status, out, notes = command("estimate", file, *options.split())
    results = json.loads(out)
    assert status == 0 and "[b] There is no interval" in notes
    assert [row["low"] is None for row in results] == [False, True, False, False]
    least, most = (
        np.average(rows["lead"].replace("<0.5", value), weights=rows["population_size"])
        for value in (0, 0.5)
    )
    assert least < results[3]["estimate"] < most


@pytest.mark.parametrize("design", ["jps", "rss"])
def test_a_carried_column_is_read_back_as_that_of_the_measured_unit(design):
    sheet = pyjps.field_sheet(
        HERD.drop(columns="weight"), 24, 3, column="animal", design=design, carry="sex", rng=1
    )
    ranks = sheet["rank"] if design == "rss" else [1, 2, 3] * 8
    measured = sheet["unit_2"] if design == "rss" else sheet["measure"]
    herd = HERD.set_index("animal").loc[measured]
    filled = sheet.assign(measure=measured, rank=ranks, y=herd["weight"].to_numpy())
    assert pyjps.read_sample(filled).columns["sex"].tolist() == herd["sex"].tolist()


def test_an_option_that_is_given_twice_is_warned_of(command, tmp_path):
    regions().to_csv(file := tmp_path / "lead.csv", index=False)
    line = ["estimate", file, "--set-size", 3, "--by", "region"]
    assert "takes one value" not in command(*line, "--by", "region")[2]
    assert "so 3 is used and 4 is not" in command(*line[:2], "--set-size", 4, *line[2:])[2]


def lambs(count=60):
    rng = np.random.default_rng(1)
    is_male = rng.random((count, 3)) < 0.5
    weights = 30 + 5 * is_male + rng.normal(size=(count, 3))
    ranks = (weights <= weights[:, :1]).sum(axis=1)
    return pd.DataFrame(
        {"sex": np.where(is_male[:, 0], "m", "f"), "rank": ranks, "y": weights[:, 0]}
    )


def test_a_carried_column_gives_groups_that_are_domains_and_have_no_rank_test():
    flock = lambs(300).assign(tag=[f"L{i}" for i in range(300)]).set_index("tag", drop=False)
    sheet = pyjps.field_sheet(flock[["tag", "sex"]], n=40, set_size=3, carry="sex", rng=1)
    sheet["y"], sheet["rank"] = flock.loc[sheet["measure"], ["y", "rank"]].to_numpy().T
    groups, whole = pyjps.read_groups(sheet, "sex"), pyjps.read_sample(sheet)
    assert pyjps.mean(groups["f"]).estimate == pyjps.mean(whole, domain={"sex": "f"}).estimate
    for compare in (pyjps.rank_sum_test, pyjps.auc):
        assert {"separate": True} not in answers(question(compare, *groups.values()))


def test_a_trial_s_treatments_are_not_domains():
    table = lambs(48).assign(plot=np.repeat(range(8), 6), dose=np.repeat([0, 100] * 4, 6))
    tested = pyjps.contrast(pyjps.read_sample(table, 3), "dose", 100, 0)
    assert "pyjps.trial" in " ".join(tested.warnings)
    table["plot"] = np.random.default_rng(1).integers(8, size=48)
    assert not pyjps.contrast(pyjps.read_sample(table, 3), "sex", "m", "f").warnings


def test_the_strata_are_domains_under_their_column_s_name():
    groups = pyjps.read_groups(lambs().assign(farm=["a", "b"] * 30), "farm", set_size=3)
    table = pyjps.domains(strata := pyjps.Stratified(groups, [100, 300]), "farm")
    own = [pyjps.mean(part, method="calibrated").estimate for part in strata.parts.values()]
    assert table["estimate"].tolist() == pytest.approx(own)


def test_a_mask_in_another_order_is_warned_of():
    table = lambs().sample(frac=1, random_state=1)
    sample = pyjps.read_sample(table, 3)
    assert not pyjps.mean(sample, domain=table["sex"] == "m").warnings
    (warning,) = pyjps.mean(sample, domain=table.sort_values("y")["sex"] == "m").warnings
    assert "not by their index" in warning
