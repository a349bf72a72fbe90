"""The checks that the methods which assume perfect ranking share."""

import numpy as np
import pytest

import pyjps
from pyjps import Sample
from pyjps._inference.diagnostics.rank_checks import check_perfect_ranking


@pytest.mark.slow
def test_a_perfect_ranker_is_doubted_one_time_in_twenty():
    count = 400
    drawn = [pyjps.draw_jps("exponential", 20, 3, rng=seed) for seed in range(count)]
    rate = np.mean([bool(check_perfect_ranking(s._units)) for s in drawn])
    assert rate == pytest.approx(0.05, abs=3.5 * np.sqrt(0.05 * 0.95 / count))


def test_a_middling_ranker_is_found_out_in_a_large_sample():
    (note,) = check_perfect_ranking(pyjps.draw_rss("normal", 30_000, 3, ranking=0.8, rng=1)._units)
    assert note.warns and "rejects perfect ranking" in note.text


def test_only_the_first_ranker_must_be_free_of_ties():
    tied, whole = [1, "1-2", 2], [1, 1, 2]
    Sample([1, 2, 3], {"a": whole, "b": tied}, 2)._units.first_ranker_if_perfect("this method")
    with pytest.raises(pyjps.NotApplicableError, match="first ranker declared a tie for unit 2"):
        Sample([1, 2, 3], {"a": tied, "b": whole}, 2)._units.first_ranker_if_perfect("this method")
    assert check_perfect_ranking(Sample([1, 2, 3], tied, 2)._units) == ()
