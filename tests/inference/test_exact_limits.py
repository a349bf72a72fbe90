"""The limits that are exact under perfect ranking."""

from functools import reduce

import numpy as np
import pytest
from scipy import stats

import pyjps


@pytest.mark.parametrize("counts", [[20, 7, 3], [2, 9, 25]])
@pytest.mark.parametrize("p", [0.3, 0.5])
def test_a_quantiles_limits_on_an_uneven_design_against_a_convolution(counts, p):
    """Each value is its own place in the order, so the limits are counts of units."""
    n, chances = sum(counts), stats.beta.cdf(p, [1, 2, 3], [3, 2, 1])
    each = [stats.binom.pmf(np.arange(m + 1), m, q) for m, q in zip(counts, chances, strict=True)]
    at_most = np.cumsum(reduce(np.convolve, each))
    s = pyjps.Sample(np.arange(1, n + 1), np.repeat([1, 2, 3], counts), 3, design="rss")
    found = pyjps.quantile(s, p, interval="exact").confidence_interval
    assert found == ((at_most <= 0.025).sum(), (at_most < 0.975).sum() + 1)
