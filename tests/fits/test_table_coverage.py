"""A few cells of `measure_tables`, within three and a half standard errors of their targets."""

import numpy as np
import pytest
from measure_tables import STATISTICS, domains


def margin(p, count):
    return 3.5 * np.sqrt(p * (1 - p) / count)


@pytest.mark.slow
@pytest.mark.parametrize(("shape", "design"), [("normal", "rss"), ("gamma(2)", "jps")])
def test_domains_contrasts_and_ratios_cover(shape, design):
    found = domains(shape, design, (40, 4, 0.5, 0.9), count=600)
    for name in STATISTICS:
        assert found[name] == pytest.approx(0.95, abs=margin(0.95, 600))
