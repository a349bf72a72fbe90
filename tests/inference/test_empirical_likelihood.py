"""The empirical likelihood of a mean."""

import numpy as np
import pytest
from scipy import optimize, stats

import pyjps
from pyjps import NotApplicableError, Sample

X = Sample([2.1, 3.4, 1.2, 4, 2.9, 5.3, 6.8, 4.6, 9.5], np.repeat([1, 2, 3], 3), 3, design="rss")
J = Sample([2.1, 3.4, 1.2, 4.4, 2.9, 6.8, 4, 9.5], [1, 1, 1, 1, 2, 3, 3, 3], 3)


def near(expected):
    return pytest.approx(expected, abs=1e-6)


def test_empirical_likelihood_reference():
    found = pyjps.mean_test(X, 3.5, interval="empirical_likelihood")
    assert [found.statistic, found.p_value, *found.confidence_interval] == near(
        [5.291307, 0.021432, 3.610203, 5.275842]
    )
    assert "80% at n = 9" in pyjps.mean(X, interval="empirical_likelihood").warnings[0]
    for value, side, p_value in (
        (3.5, "greater", 0.010716),
        (3.5, "less", 0.989284),
        (2, "greater", 0),
        (7, "greater", 1),
    ):
        found = pyjps.mean_test(X, value, interval="empirical_likelihood", alternative=side)
        assert found.p_value == near(p_value)


def test_empirical_likelihood_against_a_generic_solver():
    s = pyjps.draw_rss("exponential", allocation=[3, 8, 5], rng=5)
    member = s.rank_probabilities
    for limit in pyjps.mean(s, interval="empirical_likelihood").confidence_interval:
        best = optimize.minimize(
            lambda p: -2 * np.log(p * (member @ s.stratum_counts)).sum(),
            member @ (1 / s.stratum_counts),
            method="SLSQP",
            bounds=[(1e-6, 1)] * s.n,
            constraints=optimize.LinearConstraint(
                np.vstack([member.T, s.y / 3]), *[[1, 1, 1, limit]] * 2
            ),
            tol=1e-12,
        )
        assert best.fun == pytest.approx(stats.chi2.ppf(0.95, 1), abs=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize(("n", "coverage"), [(9, 0.80), (30, 0.93)])
@pytest.mark.parametrize("ranking", [1, 0.7, 0])
def test_empirical_likelihood_covers_as_it_says(n, coverage, ranking):
    row = pyjps.simulate(
        "normal",
        n,
        3,
        design="rss",
        ranking=ranking,
        methods="auto",
        interval="empirical_likelihood",
        replicates=1500,
        rng=6,
    ).iloc[0]
    assert abs(row["coverage"] - coverage) < 0.005 + 3.5 * row["coverage_se"]


def test_empirical_likelihood_on_jps_is_about_the_standard_mean_and_needs_every_rank():
    s = pyjps.draw_jps("normal", 60, 3, rng=1)
    found = pyjps.mean(s, interval="empirical_likelihood")
    assert found.estimate == pytest.approx(pyjps.mean(s, method="standard").estimate)
    with pytest.raises(NotApplicableError, match="two units or more of each"):
        pyjps.mean(J, interval="empirical_likelihood")


def test_the_statistic_is_divided_by_the_finite_correction():
    finite = Sample(
        X.y, X.ranks, 3, design="rss", sampling="without_replacement", population_size=36
    )
    found = pyjps.mean_test(finite, 3.5, interval="empirical_likelihood")
    assert found.statistic == near(5.291307 / (1 - 9 / 36))
    level = stats.chi2.cdf(stats.chi2.ppf(0.95, 1) * (1 - 9 / 36), 1)
    narrower = pyjps.mean(X, interval="empirical_likelihood", confidence_level=level)
    assert found.confidence_interval == near(narrower.confidence_interval)
