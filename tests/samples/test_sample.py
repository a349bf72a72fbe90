import numpy as np
import pandas as pd
import pytest

import pyjps
from pyjps import Sample

Y, RANKS = [1.0, 2.0, 4.0], [1, 2, 3]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"ranks": [1, 4, 3]}, "row 2, column 'rank': rank 4 is outside 1..3"),
        ({"ranks": [0, 1, 2]}, "zero-based"),
        ({"ranks": [[1, 1], [2, 2.3], [3, 3]]}, "row 2, column .*2.*not a rank"),
        ({"ranks": [1, -(2**31), 3]}, "row 2.*missing"),
        ({"ranks": [True, True, True]}, "not a rank"),
        ({"ranks": [1, 2]}, "3 values but ranks has 2"),
        ({"ranks": [[1, 2], [1], [2, 2]]}, "unequal lengths"),
        ({"ranks": np.ones((3, 1001))}, "1,000"),
        ({"y": [1, np.nan, 2]}, "row 2, column 'y'.*missing"),
        ({"y": np.ma.masked_equal([1, 2, 3], 3)}, "row 3, column 'y'.*missing"),
        ({"y": pd.array([1, None, 2], "Int64")}, "row 2, column 'y'.*missing"),
        ({"y": [1, 2, np.inf]}, "row 3, column 'y'.*infinite"),
        ({"y": [1, "two", 3]}, "'two' is not a number"),
        ({"y": [1j, 2, 3]}, "not a number"),
        ({"y": [], "ranks": []}, "empty"),
        ({"set_size": None}, "not guessed"),
        ({"set_size": 201}, "at most 200"),
        ({"set_size": 3.5}, "whole number"),
        ({"design": "srs"}, "'jps', 'rss'"),
        ({"sampling": "without_replacement"}, "population_size="),
        ({"sampling": "without_replacement", "population_size": 8}, "too small"),
        (
            {"ranks": None, "rank_probabilities": [[1, 0, 0], [0.5, 0.4, 0], [0, 0, 1]]},
            "row 2.*sum to 0.9",
        ),
        (
            {"ranks": None, "rank_probabilities": [[1, 0, 0], [2, -1, 0], [0, 0, 1]]},
            "row 2.*negative",
        ),
        ({"ranks": None, "rank_probabilities": np.eye(3, 4)}, "4 columns"),
        ({"ranks": [1, "2-3", 3], "design": "rss"}, "row 2.*tie"),
    ],
)
def test_bad_input_is_refused_with_its_place(changes, message):
    with pytest.raises(pyjps.InputError, match=message):
        Sample(**{"y": Y, "ranks": RANKS, "set_size": 3} | changes)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "best"}, "one of 'auto'"),
        ({"empty": "below"}, "empty.*'isotonic'"),
        ({"method": "reduced", "reduced_size": 4}, "at most 3"),
        ({"confidence_level": 95}, "confidence_level=0.95"),
        ({"rng": 1.5}, "whole number"),
        ({"standard_error": "plugin"}, "standard_error='auto'"),
    ],
)
def test_bad_options(arguments, message):
    with pytest.raises(pyjps.InputError, match=message):
        pyjps.mean(Sample(Y, RANKS, 3), **arguments)


def test_what_r_sends_is_accepted():
    expected = pyjps.mean(Sample(Y, RANKS, 3), interval="percentile", rng=1)
    for ranks in (
        [1.0, 2.0, 3.0],
        ["1", "2", "3"],
        pd.Categorical(RANKS, [3, 2, 1]),
        {"judge": RANKS},
    ):
        assert (
            pyjps.mean(Sample(Y, ranks, 3.0), interval="percentile", n_resamples=1999.0, rng=1.0)
            == expected
        )
    assert Sample(5.0, 2.0, 3.0).n == 1


def test_ties_are_probabilities():
    s = Sample(Y, ["1-3", "1/3", 2], 3)
    assert s.rank_probabilities == pytest.approx(np.array([[1 / 3] * 3, [0.5, 0, 0.5], [0, 1, 0]]))
    assert Sample(Y, rank_probabilities=np.eye(3)).ranks.tolist() == RANKS
    assert "rescaled" in Sample([1], rank_probabilities=[[0.333] * 3]).notes[0]


def test_a_sample_does_not_change():
    y = np.array(Y)
    s = Sample(y, RANKS, 3)
    y[0] = s.ranks[0] = s.stratum_counts[0] = 9
    assert (s.y[0], s.ranks[0], s.stratum_counts[0]) == (1, 1, 1)
    with pytest.raises(ValueError, match="read-only"):
        s.y[0] = 9
