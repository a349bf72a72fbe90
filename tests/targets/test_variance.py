"""The variance's upper limit allows for a tail that the sample has missed."""

import numpy as np
import pytest
from measure_targets import variance

import pyjps


@pytest.mark.parametrize("design", ["jps", "rss"])
@pytest.mark.parametrize(("name", "least"), [("lognormal(0, 1)", 88), ("normal", 95)])
def test_its_coverage_with_30_units(name, least, design):
    error = np.sqrt(least * (100 - least) / 2000)
    assert least - 2 * error < variance(name, design, 30)["coverage"] < 98


def test_the_limits_are_the_same_for_either_sign_and_any_unit():
    y = np.random.default_rng(1).exponential(size=30)
    usual, other = (pyjps.variance(pyjps.Sample(k * y, np.ones(30), 1)) for k in (1, -1e120))
    assert np.divide(other.confidence_interval, 1e240) == pytest.approx(usual.confidence_interval)
