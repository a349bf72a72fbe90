"""From the cells of one column to its numbers."""

import numpy as np
import pytest

from pyjps import read_sample


def test_probabilities_in_percent_are_shares_but_measurements_keep_their_figures(tmp_path):
    (path := tmp_path / "s.csv").write_text("y,p1,p2\n12%,25%,75%\n30%,100%,0%\n45%,0.4,60%\n")
    s = read_sample(path, 2)
    assert s.rank_probabilities == pytest.approx(np.array([[0.25, 0.75], [1, 0], [0.4, 0.6]]))
    assert s.y.tolist() == [12, 30, 45]
