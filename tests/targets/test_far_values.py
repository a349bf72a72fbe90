"""The warning about one value far from all the others."""

import numpy as np
import pandas as pd
import pytest
from measure_targets import far_values

import pyjps
from pyjps import Sample

Y = np.round(29 + 2 * np.sin(np.arange(24) ** 2), 1)
RANKS = 1 + Y.argsort().argsort() // 8


def slipped(value=289.0, position=6):
    return np.where(np.arange(len(Y)) == position, value, Y)


def rows_named(result):
    places = [getattr(warning, "place", None) for warning in result.warnings]
    return [place.row for place in places if place and place.row]


@pytest.mark.parametrize("value", [289.0, 2.89, 0.0, -28.9])
@pytest.mark.parametrize("unit", [1e-150, 1, -1e150])
def test_a_slip_is_named_and_still_used(value, unit):
    y = unit * slipped(value)
    result = pyjps.mean(Sample(y, np.ones(24), 1))
    assert rows_named(result) == [7]
    assert result.estimate == pytest.approx(y.mean())


def test_a_file_is_read_without_a_question_and_its_own_row_is_named(tmp_path):
    table = pd.DataFrame({"weight": slipped(), "fleece": slipped(position=9), "rank": RANKS})
    table.assign(sex=["f", "m"] * 12).to_csv(file := tmp_path / "lambs.csv", index=False)
    sample = pyjps.read_sample(file, 3, y="weight", population_size=900)
    assert not sample.warnings
    for result in (
        pyjps.mean(sample, interval=None),
        pyjps.mean(sample, interval="kaplan_meier", alternative="less"),
        pyjps.mean(sample, domain={"sex": "f"}),
        pyjps.total(sample),
        pyjps.variance(sample),
        pyjps.mean_test(sample, 29),
        pyjps.expectation(sample, np.sqrt),
    ):
        assert rows_named(result) == [8]
    assert rows_named(pyjps.mean(sample, of="fleece")) == [11]
    assert sorted(rows_named(pyjps.ratio(sample, "fleece", "weight"))) == [8, 11]
    assert not rows_named(pyjps.mean(sample, domain={"sex": "m"}))
    assert not rows_named(pyjps.quantile(sample))


def test_each_stratum_and_each_group_is_looked_at_by_itself():
    small, large = Sample(slipped(), RANKS, 3), Sample(10 * Y, RANKS, 3)
    strata = pyjps.Stratified({"small": small, "large": large}, [500, 500])
    for result in (pyjps.mean(strata), pyjps.difference(small, large)):
        assert sum("row 7" in warning for warning in result.warnings) == 1


@pytest.mark.parametrize("y", [[0] * 23 + [1], [0] * 20 + [1, 1, 2, 9], [5, 6, 7, 500] * 6])
def test_few_distinct_values_get_no_warning(y):
    assert not rows_named(pyjps.mean(Sample(y, RANKS, 3)))


def test_a_non_detect_is_no_far_value():
    sample = Sample(slipped(0.5), RANKS, 3, below_limit=np.arange(24) == 6)
    assert not rows_named(pyjps.mean(sample))


@pytest.mark.parametrize("n", [10, 30])
def test_it_is_rare_on_lognormal_data_and_catches_a_slipped_decimal_point(n):
    allowed = 0.1 + 3 * 100 * np.sqrt(0.001 / 2000)
    assert far_values("lognormal(0, 1)", n, count=2000)["false alarms"] < allowed
    assert far_values("normal(29, 3)", n, count=1000)["times 10"] > 99
