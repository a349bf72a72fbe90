"""What the manual claims for the default intervals, by its own studies with fewer replicates."""

from dataclasses import replace

import numpy as np
import pytest

from pyjps.studies._catalog import context_for, find, run_in

pytestmark = pytest.mark.slow


def figures(name, replicates):
    study = replace(find(name), replicates=replicates)
    with context_for([study], False, 2, 1, None, False) as context:
        return run_in(context, study).table


def assert_between(rows, least, most):
    """Each cell, to within 3.5 of its Monte Carlo errors, since there are up to 100 of them."""
    slack = 3.5 * rows["monte_carlo_se"]
    assert len(rows) and rows["computed"].between(least - slack, most + slack).all()


def assert_geometric_mean(rows, least, most):
    logs = np.log(rows["computed"])
    slack = 3 * np.hypot.reduce(rows["monte_carlo_se"] / rows["computed"]) / len(rows)
    assert np.log(least) - slack < logs.mean() < np.log(most) + slack


def test_the_means_interval_scores_better_than_plain_t(data):
    table = figures("pyjps-interval-scores", 1500).set_index(["group", "quantity"]).sort_index()
    assert len(table.loc["grid", "score"]) == 90
    assert_geometric_mean(table.loc["grid", "score"], 0.89, 0.91)
    assert_geometric_mean(table.loc["grid", "score, conservative"], 0.95, 0.975)
    assert_geometric_mean(table.loc["set aside", "score"], 0.90, 0.92)
    assert_geometric_mean(table.loc["with a frame", "score"], 0.74, 0.78)
    for group in ("grid", "set aside", "with a frame"):
        assert_between(table.loc[group, "coverage"], 0.93, 0.975)


def test_a_stratified_mean_covers_and_is_nearly_unbiased():
    table = figures("pyjps-strata", 1000).set_index("quantity")
    assert_between(table.loc["coverage"], 0.93, 0.975)
    assert_between(table.loc["relative bias"], -0.01, 0.01)
    assert_geometric_mean(table.loc["score"], 0.93, 0.96)


def test_a_difference_has_more_power_than_welchs_test_and_keeps_its_size():
    table = figures("pyjps-differences", 1000)
    alike = table[~table["group"].str.contains("spreads")].set_index("quantity")
    assert_between(alike.loc["size"], 0.03, 0.065)
    unlike = table[table["group"].str.contains("spreads") & (table["population"] == "lognormal")]
    assert_between(unlike[unlike["quantity"] == "size"], 0.03, 0.065)
    equal = alike[alike["group"].isin(["20 and 20", "20 and 20, set aside"])]
    gain = equal.loc["power", "computed"].to_numpy() - equal.loc["power, Welch", "computed"]
    # Very skewed groups' spreads differ by chance, and the correction for that costs them power.
    is_very_skewed = equal.loc["power", "population"].isin(
        ["lognormal", "Weibull(0.7)", "70% zeros"]
    )
    assert gain[~is_very_skewed.to_numpy()].min() > 0 and 0.07 < gain.mean() < 0.16
    assert gain.min() > -0.06


def test_few_clusters_of_unequal_size():
    table = figures("pyjps-two-stages", 1000).set_index(["quantity", "case"]).loc["coverage"]
    assert_between(table, 0.93, 0.99)


def test_topping_up_leaves_the_mean_nearly_unbiased():
    table = figures("pyjps-top-up", 1000).set_index("quantity")
    assert_between(table.loc["relative bias"], -0.01, 0.01)
    assert_between(table.loc["coverage"].tail(1), 0.93, 0.96)
    assert_between(table.loc["MSE over even additions'"], 0.85, 1)


def test_rankers_who_echo_the_best_cost_little_and_independent_ones_still_gain(data):
    table = figures("pyjps-echoing-rankers", 3000)
    table = table[table["case"].str.contains("n = 40")]
    assert_between(table[table["case"].str.startswith("bodyfat")], 1, 1.03)
    assert_between(table[table["case"].str.startswith("four")], 0.63, 0.72)
