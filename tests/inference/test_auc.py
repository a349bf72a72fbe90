"""The AUC against reference values, literal formulas and simulation."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import expit, logit
from test_rank_tests import X, Y, ranked, unranked

import pyjps
from pyjps import NotApplicableError, Sample, auc
from pyjps._inference.hypotheses.auc import Placements, likelihood_statistic


def test_the_reference_values():
    found = auc(Y, X, interval="t")
    assert (found.estimate, found.standard_error) == pytest.approx((2 / 3, 0.078081), abs=1e-6)
    margin = stats.t.ppf(0.975, 10.1266) * 0.078081 * np.array([-1, 1])
    assert found.confidence_interval == pytest.approx(2 / 3 + margin, abs=1e-5)
    on_log_odds = expit(logit(2 / 3) + margin / (2 / 9))
    assert auc(Y, X).confidence_interval == pytest.approx(on_log_odds, abs=1e-5)
    likelihood = auc(Y, X, interval="empirical_likelihood")
    assert likelihood.confidence_interval == pytest.approx((0.504841, 0.803543), abs=1e-6)
    placed, variance = Placements.of(Y._units, X._units), found.standard_error**2
    assert likelihood_statistic(placed, variance, 0.5) == pytest.approx(4.072885)
    assert placed.values.var() / 9 / variance == pytest.approx(1.15)


def test_the_literal_formula_with_ties_and_unlike_designs():
    a, b = (pyjps.draw_rss("poisson(3)", allocation=c, rng=1) for c in ([3, 7, 4], [9, 5]))
    wins = (np.sign(np.subtract.outer(a.y, b.y)) + 1) / 2
    of_a, of_b = (1 / (s.set_size * s.stratum_counts[s.ranks - 1]) for s in (a, b))
    variance = sum(
        values[s.ranks == h + 1].var(ddof=1) / (count * s.set_size**2)
        for s, values in ((a, wins @ of_b), (b, of_a @ wins))
        for h, count in enumerate(s.stratum_counts)
    )
    found = auc(a, b)
    assert "Cases: Rank 1 has only 3 of the 14 units" in found.warnings[0]
    assert (found.estimate, found.standard_error**2) == pytest.approx(
        (of_a @ wins @ of_b, variance)
    )
    assert auc(b, a).confidence_interval == pytest.approx(
        1 - np.array(found.confidence_interval)[::-1]
    )


def test_sets_of_one_give_delongs_standard_error():
    x, y = np.random.default_rng(1).normal(size=(2, 25))
    wins, found = np.greater.outer(x, y), auc(unranked(x), unranked(y))
    delong = sum(wins.mean(axis=k).var(ddof=1) / 25 for k in (0, 1))
    assert found.estimate == pytest.approx(stats.mannwhitneyu(x, y).statistic / 25**2)
    assert found.standard_error**2 == pytest.approx(delong)


@pytest.mark.parametrize("interval", ["auto", "t", "empirical_likelihood"])
def test_one_sided_limits(interval):
    low, high = auc(Y, X, interval=interval, confidence_level=0.9).confidence_interval
    for side, expected in {"less": (0, high), "greater": (low, 1)}.items():
        found = auc(Y, X, interval=interval, alternative=side)
        assert found.confidence_interval == pytest.approx(expected)


def test_the_likelihood_is_scaled_for_an_uneven_design():
    """In a large sample it must agree with Student's. The scale for a balanced design does not."""
    a = pyjps.draw_rss("normal", allocation=[2000, 200, 2000], rng=1)
    b = pyjps.draw_rss("normal", allocation=[200, 2000, 2000], rng=2)
    student, likelihood = (auc(a, b, interval=i) for i in ("t", "empirical_likelihood"))
    width = np.ptp(student.confidence_interval)
    assert np.ptp(likelihood.confidence_interval) == pytest.approx(width, rel=0.02)
    v, w = Placements.of(a._units, b._units), Placements.of(b._units, a._units)
    within = sum(
        p.values[s.ranks == h].var(ddof=1) / 3 for p, s in ((v, a), (w, b)) for h in (1, 2, 3)
    )
    squares = (v.values - v.mean) ** 2
    balanced = v.weights @ squares / within
    assert balanced / (v.weights**2 @ squares / student.standard_error**2) > 1.2


@pytest.mark.slow
@pytest.mark.parametrize("rho, design", [(1, "rss"), (0.7, "rss"), (0, "rss"), (0.7, "jps")])
def test_the_coverage(rho, design):
    rng, samples, truth, covered = np.random.default_rng(1), 300, 0.75, []

    def draw(centre):
        counts = (10, 10, 10) if design == "rss" else rng.multinomial(30, [1 / 3] * 3)
        values, ranks = ranked(counts, rho, 1, rng)
        return Sample(values[0] + centre, ranks + 1, 3, design=design)

    for _ in range(samples):
        pair = draw(np.sqrt(2) * stats.norm.ppf(truth)), draw(0)
        found = [
            auc(*pair, interval=i, confidence_level=0.8) for i in ("auto", "empirical_likelihood")
        ]
        covered.append(
            [e.confidence_interval.low < truth < e.confidence_interval.high for e in found]
        )
    assert np.mean(covered, axis=0) == pytest.approx([0.8, 0.8], abs=3.5 * np.sqrt(0.16 / samples))


def test_groups_that_do_not_overlap():
    above = Sample(X.y + 100, X.ranks, 3, design="rss")
    found = auc(above, X)
    assert (found.estimate, found.standard_error) == (1, None)
    assert found.confidence_interval == pytest.approx((0.025 ** (1 / 9), 1))
    assert auc(X, above).confidence_interval == pytest.approx((0, 1 - 0.025 ** (1 / 9)))
    with pytest.raises(NotApplicableError, match="interval='auto'"):
        auc(above, X, interval="empirical_likelihood")


def test_awkward_samples():
    tied = Sample([1, 5, 3, 8, 4], [1, "2-3", 2, 3, "1-2"], 3)
    expected = pyjps.expectation(
        tied, lambda y: stats.percentileofscore(X.y, y, "mean") / 100, method="standard"
    )
    assert auc(tied, X).estimate == pytest.approx(expected.estimate)
    assert auc(unranked([2]), unranked([2]), interval=None).estimate == 0.5
    for controls, message in {
        Sample([1, 2], [1, 1], 2, design="rss"): "controls: .* no unit of rank 2",
        unranked([1]): "controls: one unit",
        unranked([2, 2]): "every value in both groups is 2",
    }.items():
        with pytest.raises(NotApplicableError, match=message):
            auc(unranked([2, 2]), controls)


@pytest.mark.slow
@pytest.mark.parametrize(("rate", "small", "large"), [(0.05, 30, 300), (0.1, 15, 150)])
def test_rare_events_in_a_small_group(rate, small, large):
    rng, found = np.random.default_rng(1), []
    for _ in range(400):
        one = pyjps.auc(
            *(pyjps.draw_rss(f"bernoulli({rate})", n, 3, rng=rng) for n in (small, large))
        )
        found.append([one.estimate - 0.5, one.standard_error, *one.confidence_interval])
    gap, error, low, high = np.transpose(found)
    # With so few events the interval all but never misses, so its size is bounded by its error.
    assert np.mean((low <= 0.5) & (high >= 0.5)) > 0.95 - 3 * np.sqrt(0.95 * 0.05 / 400)
    assert 0.9 < np.sqrt(np.mean(error**2) / np.mean(gap**2)) < 1.35


@pytest.mark.parametrize("events", [1, 10])
def test_a_group_with_no_event_borrows_the_smaller_of_two_spreads(events):
    """The first is the controls' among themselves; the second, that of two events in 20."""
    found = auc(unranked([0] * 20), unranked([1] * events + [0] * (40 - events)))
    rate = events / 40
    borrowed = min(rate * (1 - rate) / 4, 2 * 0.5**2 / 20)
    assert found.estimate == pytest.approx((1 - rate) / 2)
    assert found.standard_error**2 == pytest.approx(borrowed / 20 + rate * (1 - rate) / 4 / 39)
