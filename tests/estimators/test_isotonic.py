import numpy as np
import pytest
import reference
from scipy.optimize import isotonic_regression

import pyjps
from pyjps import Sample, WithinTolerance

RANKINGS = [0.3, [0.8, 0.0, -0.5], WithinTolerance(0.7)]


@pytest.mark.parametrize("rule", ["average", "below", "above"])
@pytest.mark.parametrize("ranking", RANKINGS)
def test_mean_is_the_max_min_formula(rule, ranking):
    for seed in range(25):
        s = pyjps.draw_jps("normal", 2 + seed % 9, 7, ranking=ranking, rng=seed)
        found = pyjps.mean(s, method="isotonic", empty=rule, interval=None).estimate
        assert found == pytest.approx(
            reference.isotonic_mean(s.y, s.rank_probabilities, rule), abs=1e-12
        )


def test_several_rankers_are_one_ranker_on_repeated_data():
    s = pyjps.draw_jps("normal", 9, 4, ranking=[0.5] * 3, rng=1)
    repeated = Sample(np.repeat(s.y, 3), s.ranks.ravel(), set_size=4)
    for method in ("standard", "isotonic", "restricted"):
        assert pyjps.mean(s, method=method).estimate == pytest.approx(
            pyjps.mean(repeated, method=method).estimate
        )


def test_balanced_rss_is_unchanged():
    s = pyjps.draw_rss("normal", 12, 4, ranking="random", rng=1)
    assert pyjps.mean(s, method="isotonic").estimate == pytest.approx(s.y.mean())


def test_cdf_is_scipys_decreasing_fit():
    s = pyjps.draw_jps("normal", 40, 4, ranking=0.2, rng=2)
    F = pyjps.cdf(s, method="isotonic")
    for t in s.y:
        raw = [(s.y[s.ranks == h] <= t).mean() for h in range(1, 5)]
        fit = isotonic_regression(raw, weights=s.stratum_counts, increasing=False).x
        assert F.strata(t) == pytest.approx(fit)
        assert F.evaluate(t) == pytest.approx(fit.mean())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("population", "expected"), [("normal", [3.06, 3.07, 3.57]), ("lognormal", [1.75, 1.23, 1.57])]
)
def test_the_rules_for_empty_strata_have_the_efficiencies_in_the_manual(population, expected):
    rules = {rule: {"method": "isotonic", "empty": rule} for rule in ("below", "above", "average")}
    table = pyjps.simulate(population, 20, 10, methods=rules, replicates=200_000, rng=1)
    assert (abs(table["efficiency"] - expected) < 4 * 2**0.5 * table["efficiency_se"] + 0.005).all()
