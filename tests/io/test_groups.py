"""What ``by`` means: groups that were ranked separately, unless the table shows otherwise."""

import json

import numpy as np
import pandas as pd
import pytest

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
        assert "were ranked together" in " ".join(result.notes)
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


def test_a_table_that_cannot_show_it_has_the_assumption_stated():
    rows = mixed_sets().dropna()[["sex", "rank", "weight"]]
    warned = pyjps.mean(pyjps.read_groups(rows, "sex", set_size=3)["f"])
    assert warned.warnings[0].remedies[0].function == "domains"
    rows = rows.assign(site=["north", "south"] * 30)
    quiet = pyjps.mean(pyjps.read_groups(rows, "site", set_size=3)["north"])
    assert "pyjps.domains" in " ".join(quiet.notes)
    assert not quiet.warnings


def test_groups_whose_units_lie_in_plots_are_pointed_to_trial():
    rows = pd.DataFrame({"variety": np.repeat(list("ab"), 18), "rank": [1, 2, 3] * 12})
    rows = rows.assign(plot=np.repeat(np.arange(6), 6), grain=rows["rank"] + np.sin(np.arange(36)))
    groups = pyjps.read_groups(rows, "variety", set_size=3, y="grain", design="rss")
    assert "pyjps.trial" in " ".join(groups["a"].warnings)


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
    with pytest.raises(pyjps.InputError, match=r"pyjps.trial"):
        pyjps.read_groups(sheet.assign(y=np.arange(24.0), rank=[1, 2, 3] * 8), "variety")


def regions(**changes):
    rows = pd.DataFrame({"region": np.repeat(list("abc"), 9), "rank": [1, 2, 3] * 9})
    return rows.assign(lead=(rows["rank"] + np.sin(np.arange(27)) + 2).round(2)).assign(**changes)


def warnings_of(rows, by="region"):
    groups = pyjps.read_groups(rows, by, set_size=3, y="lead", design="rss")
    return " ".join(text for group in groups.values() for text in group.warnings)


def test_a_code_that_fills_a_whole_group_is_warned_of():
    rows = regions()
    assert not warnings_of(rows)
    rows.loc[rows["region"] == "b", "lead"] = -999
    assert "9 cell(s), first in row 10, column 'lead'" in warnings_of(rows)


def test_groups_in_different_units_are_warned_of_unless_they_are_traits():
    rows = regions(units=np.repeat(["mg/kg", "ug/kg", "mg/kg"], 9))
    assert "converted to one unit" in warnings_of(rows)
    assert not warnings_of(rows, "units")
    assert not warnings_of(rows.rename(columns={"region": "analyte"}), "analyte")


def visits(rng, is_paired, n=24):
    ranks = np.tile([1, 2, 3], n // 3)
    own = rng.normal(size=(2, n))
    own[1] = 0.9 * own[0] + 0.44 * own[1] if is_paired else own[1]
    columns = {"id": np.tile(np.arange(n), 2), "visit": np.repeat(["before", "after"], n)}
    return pd.DataFrame(columns | {"rank": np.tile(ranks, 2), "lead": (10 + ranks + own).ravel()})


def test_the_same_units_in_two_groups_are_told_from_units_that_are_numbered_afresh():
    rng = np.random.default_rng(0)
    caught, false_alarms = (
        np.mean(["same units" in warnings_of(visits(rng, paired), "visit") for _ in range(100)])
        for paired in (True, False)
    )
    assert caught > 0.85 and false_alarms <= 0.02


def test_a_group_without_an_interval_does_not_withhold_the_others(command, tmp_path):
    rows = regions(population_size=100).astype({"lead": object})
    rows.loc[rows["region"] == "b", "lead"] = "<0.5"
    rows.to_csv(file := tmp_path / "lead.csv", index=False)
    options = "--set-size 3 --design rss --by region --stratified --method auto --format json"
    status, out, notes = command("estimate", file, *options.split())
    results = json.loads(out)
    assert status == 0 and "[b] There is no interval" in notes
    assert [row["low"] is None for row in results] == [False, True, False, False]
    assert results[3]["estimate"] == pytest.approx(rows["lead"].replace("<0.5", 0.25).mean())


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


def test_dropping_a_whole_subgroup_is_warned_of_and_the_advice_gives_the_domain():
    table = lambs()
    females = table.assign(y=table["y"].where(table["sex"] == "f"))
    dropped = pyjps.read_sample(females, 3, drop_incomplete=True)
    assert "Every row whose 'sex' is 'm' was dropped" in dropped.warnings[0]
    whole, zeros = (pyjps.read_sample(t, 3) for t in (table, females.fillna(0)))
    expected, advised = (pyjps.mean(s, domain={"sex": "f"}) for s in (whole, zeros))
    assert advised.confidence_interval == pytest.approx(expected.confidence_interval)
    assert not advised.warnings
    by_chance = table.assign(y=table["y"].where(table.index % 4 > 0))
    assert not pyjps.read_sample(by_chance, 3, drop_incomplete=True).warnings


def test_a_carried_column_gives_groups_that_are_domains_and_have_no_rank_test():
    flock = lambs(300).assign(tag=[f"L{i}" for i in range(300)]).set_index("tag", drop=False)
    sheet = pyjps.field_sheet(flock[["tag", "sex"]], n=40, set_size=3, carry="sex", rng=1)
    sheet["y"], sheet["rank"] = flock.loc[sheet["measure"], ["y", "rank"]].to_numpy().T
    groups, whole = pyjps.read_groups(sheet, "sex"), pyjps.read_sample(sheet)
    assert pyjps.mean(groups["f"]).estimate == pyjps.mean(whole, domain={"sex": "f"}).estimate
    for compare in (pyjps.rank_sum_test, pyjps.auc):
        with pytest.raises(pyjps.NotApplicableError, match="ranked among the others"):
            compare(*groups.values())


def test_a_trial_s_treatments_are_not_domains():
    table = lambs(48).assign(plot=np.repeat(range(8), 6), dose=np.repeat([0, 100] * 4, 6))
    tested = pyjps.contrast(pyjps.read_sample(table, 3), "dose", 100, 0)
    assert "pyjps.trial" in " ".join(tested.warnings)
    table["plot"] = np.random.default_rng(1).integers(8, size=48)
    assert not pyjps.contrast(pyjps.read_sample(table, 3), "sex", "m", "f").warnings


def test_the_strata_are_domains_under_their_column_s_name():
    groups = pyjps.read_groups(lambs().assign(farm=["a", "b"] * 30), "farm", set_size=3)
    table = pyjps.domains(pyjps.Stratified(groups, [100, 300]), "farm")
    own = [pyjps.mean(part, method="calibrated").estimate for part in groups.values()]
    assert table["estimate"].tolist() == pytest.approx(own)


def test_a_mask_in_another_order_is_warned_of():
    table = lambs().sample(frac=1, random_state=1)
    sample = pyjps.read_sample(table, 3)
    assert not pyjps.mean(sample, domain=table["sex"] == "m").warnings
    (warning,) = pyjps.mean(sample, domain=table.sort_values("y")["sex"] == "m").warnings
    assert "not by their index" in warning
