"""`simulate` with a function that draws the samples."""

import numpy as np
import pandas as pd
import pytest

import pyjps


def strata(rng):
    parts = [pyjps.draw_rss(f"normal({mean}, 2)", 12, 3, ranking=0, rng=rng) for mean in (0, 10)]
    return pyjps.Stratified(parts, [1, 3])


@pytest.mark.slow
def test_the_figures_are_those_of_theory_and_of_the_public_function():
    methods = {
        "built in": "standard",
        "own": lambda s: pyjps.mean(s, method="standard", interval="t"),
    }
    table = pyjps.simulate(strata, truth=7.5, methods=methods, interval="t", replicates=300, rng=1)
    assert table.loc["built in"].to_numpy() == pytest.approx(table.loc["own"].to_numpy())
    row = table.iloc[0]
    assert row["mse"] == pytest.approx(4 / 12 * (1 + 9) / 16, abs=4 * row["mse_se"])
    assert abs(row["bias"]) < 4 * row["bias_se"] and row["n"] == 24 and "efficiency" not in row
    assert row["coverage"] == pytest.approx(0.95, abs=4 * np.sqrt(0.05 * 0.95 / 300))


def test_several_points_have_a_truth_each():
    table = pyjps.simulate(
        strata, target="cdf", at=[0, 10], truth=[0.125, 0.625], replicates=60, rng=1
    )
    assert len(table) == 6 and (table["bias"].abs() < 4 * table["bias_se"]).all()


@pytest.mark.slow
def test_one_seed_gives_the_same_on_two_workers():
    one, two = (pyjps.simulate(strata, truth=7.5, replicates=250, rng=1, workers=k) for k in (1, 2))
    pd.testing.assert_frame_equal(one, two, check_exact=True)


@pytest.mark.parametrize(
    ("draw", "arguments", "cause"),
    [
        (strata, {}, "truth="),
        (strata, {"truth": [1, 2]}, "truth must be 1 number"),
        (strata, {"truth": 1, "n": 20}, "so n does not apply"),
        (strata, {"truth": 1, "target": "auc"}, "with a function that draws, target must"),
        (strata, {"truth": 1, "target": "cdf"}, "at="),
        (lambda: strata(1), {"truth": 1}, "must take one argument"),
        (lambda rng: strata(1), {"truth": 1}, "all its random numbers from its argument"),
        (lambda rng: strata(None), {"truth": 1}, "all its random numbers from its argument"),
        (lambda rng: rng.normal(size=3), {"truth": 1}, "must return a sample"),
        ("normal", {"truth": 0, "n": 9, "set_size": 3}, "truth goes with a function"),
    ],
)
def test_refusals(draw, arguments, cause):
    with pytest.raises(pyjps.InputError, match=cause):
        pyjps.simulate(draw, replicates=4, **arguments)
