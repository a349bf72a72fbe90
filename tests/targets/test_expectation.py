"""The mean of a function of the measurements."""

import numpy as np
import pytest

import pyjps


@pytest.mark.parametrize(("empty", "filled"), [("below", 2), ("above", 9), ("average", 5.5)])
def test_a_decreasing_function_keeps_the_meaning_of_the_rule_for_an_empty_rank(empty, filled):
    """Rank 1 has the mean 2, rank 2 is empty, and rank 3 has the mean 9."""
    s = pyjps.Sample([1, 3, 8, 10], [1, 1, 3, 3], 3)
    found = pyjps.expectation(s, np.negative, method="isotonic", empty=empty, interval=None)
    assert found.estimate == pytest.approx(-(2 + filled + 9) / 3)
