"""A few cells of `measure_tables`, within three and a half standard errors of their targets."""

import numpy as np
import pytest
from measure_tables import STATISTICS, domains, f_test_of_blocks, plot_means, trials

import pyjps


def margin(p, count):
    return 3.5 * np.sqrt(p * (1 - p) / count)


@pytest.mark.slow
@pytest.mark.parametrize(("shape", "design"), [("normal", "rss"), ("gamma(2)", "jps")])
def test_domains_contrasts_and_ratios_cover(shape, design):
    found = domains(shape, design, (40, 4, 0.5, 0.9), count=600)
    for name in STATISTICS:
        assert found[name] == pytest.approx(0.95, abs=margin(0.95, 600))


@pytest.mark.slow
@pytest.mark.parametrize(("design", "between"), [("jps", 0.0), ("rss", 2.0)])
def test_a_trial_s_f_test_has_its_size(design, between):
    rate = trials("gamma(2)", design, between, count=1500)["rejects"]
    assert rate == pytest.approx(0.05, abs=margin(0.05, 1500))


def test_that_study_s_short_cut_is_what_trial_does():
    rng, plot = np.random.default_rng(0), np.arange(96) // 6
    ranks = rng.integers(1, 4, 96)
    table = {"block": plot // 4, "variety": plot % 4, "rank": ranks}
    table["y"] = ranks + rng.normal(size=96)
    result = pyjps.trial(table, 3, treatment="variety", block="block")
    assert result.p_value == pytest.approx(f_test_of_blocks(plot_means(table["y"], ranks, "jps")))
