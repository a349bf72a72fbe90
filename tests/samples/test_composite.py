"""How stratified and two-stage samples take their arguments."""

import pytest

import pyjps
from pyjps import Sample, TwoStage


def test_the_ranks_of_clusters_are_matched_by_name():
    lows = {"a": 1, "b": 9, "c": 2, "d": 4}
    parts = {name: Sample([y, y + 1], [1, 1], 1) for name, y in lows.items()}
    s = TwoStage(parts, [5] * 4, ranks={"d": 1, "c": 1, "a": 1, "b": 2}, set_size=2)
    assert list(s.first_stage.ranks) == [1, 2, 1, 1]
    assert pyjps.mean(s, method="standard").estimate == pytest.approx((9.5 + 8.5 / 3) / 2)
