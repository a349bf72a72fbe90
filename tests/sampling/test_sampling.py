import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyjps

N = 30_000


def assert_stratum_means(sample, expected):
    for rank, mean in enumerate(expected, start=1):
        values = sample.y[sample.ranks == rank]
        assert abs(values.mean() - mean) <= 4 * stats.sem(values) + 1e-12


@pytest.mark.slow
@pytest.mark.parametrize("draw", [pyjps.draw_jps, pyjps.draw_rss])
@pytest.mark.parametrize(
    ("ranking", "share"),
    [("perfect", 1), ("random", 0), ("reversed", -1), (0.6, 0.6), (pyjps.Mixture(0.3), 0.3)],
)
def test_ranking_models_give_the_known_stratum_means(draw, ranking, share):
    s = draw(stats.norm(0, 2), N, 3, ranking=ranking, rng=1)
    assert_stratum_means(s, share * 2 * 1.5 / np.sqrt(np.pi) * np.array([-1, 0, 1]))
    assert stats.chisquare(s.stratum_counts).pvalue > 1e-4


@pytest.mark.parametrize("draw", [pyjps.draw_jps, pyjps.draw_rss])
def test_equal_values_are_ranked_at_random(draw):
    assert_stratum_means(draw("bernoulli(0.5)", N, 2, rng=1), [0.25, 0.75])
    frame = pd.DataFrame({"y": [0, 1, 2, 3], "x": [5, 5, 5, 5]})
    assert_stratum_means(draw(frame, N, 3, y="y", ranking="x", rng=1), [1.5] * 3)


def test_sets_hold_distinct_units_and_d2_never_repeats_one():
    s = pyjps.draw_jps([1, 2, 3], 50, 3, rng=1)
    assert np.array_equal(s.y, s.ranks)
    for size in (60, 700, 5000):
        s = pyjps.draw_rss(np.arange(size), 20, 2, sampling="without_replacement", rng=1)
        assert len(set(s.y)) == 20 and s.population_size == size


def test_a_tolerance_counts_the_smaller_units_below():
    s = pyjps.draw_jps([10, 20, 25, 90], 40, 4, ranking=pyjps.WithinTolerance(5), rng=1)
    expected = {10: [1, 0, 0, 0], 20: [0, 0.5, 0.5, 0], 25: [0, 0.5, 0.5, 0], 90: [0, 0, 0, 1]}
    assert s.rank_probabilities.tolist() == [expected[y] for y in s.y]


@pytest.mark.skipif(not hasattr(stats, "Normal"), reason="needs SciPy 1.15")
def test_scipys_newer_random_variables():
    assert_stratum_means(
        pyjps.draw_rss(stats.Normal(), N, 2, rng=1), np.array([-1, 1]) / np.sqrt(np.pi)
    )
    assert pyjps.stratum_variances(stats.Normal(), set_size=2) == pytest.approx([1 - 1 / np.pi] * 2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"n": 7}, "multiple of"),
        ({"allocation": [1, 2, 2]}, "sums to 5"),
        ({"ranking": 1.2}, "correlation"),
        ({"ranking": "girth"}, "'perfect'"),
        ({"population": stats.cauchy(), "ranking": 0.5}, "finite variance"),
        ({"sampling": "without_replacement"}, "superpopulation"),
        ({"population": np.arange(17), "sampling": "without_replacement"}, "too small"),
        ({"population": {"a": [1, 2, 3], "b": [1, 2, 3]}}, "y="),
    ],
)
def test_bad_designs(arguments, message):
    with pytest.raises(pyjps.InputError, match=message):
        pyjps.draw_rss(**{"population": "normal", "n": 6, "set_size": 3} | arguments)
