"""A few cells of `measure_trials`, within three and a half standard errors of their targets."""

import numpy as np
import pandas as pd
import pytest
from measure_trials import analysed, bias, mixed_sets, ranked_units, spreads

import pyjps

MARGIN = 3.5 * np.sqrt(0.05 * 0.95 / 2000)


@pytest.mark.parametrize("design", ["jps", "rss"])
@pytest.mark.parametrize("times", [1, 4])
def test_the_study_s_short_cut_is_what_trial_does(design, times):
    rng = np.random.default_rng(0)
    y, ranks = ranked_units("gamma(2)", design, (1, 4, 4, 6), rng)
    y = (y + rng.normal(size=(1, 4, 4, 1))) * np.array([[times], [1], [1], [1]])
    block, variety, _ = np.indices((4, 4, 6)).reshape(3, -1)
    rows = pd.DataFrame({"b": block, "v": variety, "rank": ranks.ravel() + 1, "y": y.ravel()})
    result = pyjps.trial(rows, 3, treatment="v", block="b", design=design, separate=True)
    estimates, variances, _, p_values = analysed(y, ranks, design)
    assert result.p_value == pytest.approx(p_values[0])
    assert result.means["estimate"].to_numpy() == pytest.approx(estimates[0])
    assert result.means["standard_error"].to_numpy() ** 2 == pytest.approx(variances[0])


@pytest.mark.parametrize(("design", "between"), [("jps", 0.0), ("rss", 1.5)])
def test_equal_spreads_keep_the_test_s_size_and_the_intervals_score(design, between):
    figures = spreads("gamma(2)", design, 1, between, False)
    assert figures["F rejects"] == pytest.approx(0.05, abs=MARGIN)
    assert figures["others"] == pytest.approx(0.95, abs=MARGIN)
    assert figures["score"] < 1.03


@pytest.mark.parametrize("times", [2, 4])
@pytest.mark.parametrize(("between", "target"), [(0.0, 0.95), (0.5, 0.93)])
def test_a_treatment_with_a_wider_spread_is_covered(times, between, target):
    figures = spreads("normal", "rss", times, between, True)
    assert figures["pooled first"] < 0.87 and figures["score"] < 1
    assert min(figures["first"], figures["others"], figures["Tukey"]) > target - MARGIN


@pytest.mark.parametrize("n", [3, 6])
def test_a_jps_treatment_mean_is_unbiased(n):
    """The bias has a standard error of about 0.2%."""
    figures = bias("lognormal(0, 1)", n)
    assert abs(figures["bias, other"]) < 0.007 and figures["bias, own"] < -0.02


def test_ranks_from_sets_that_mix_the_plots_would_shrink_a_difference():
    """Each average has a standard error of 0.013."""
    figures = mixed_sets()
    assert figures["plain"] == pytest.approx(3, abs=0.045) and figures["corrected"] < 2.6
