"""The ratio's interval, against residuals and extremes that are worked out here."""

import itertools

import numpy as np
import pytest
from scipy import stats

import pyjps


def arms(result):
    """How many standard errors each limit lies from the estimate."""
    return np.abs(np.subtract(result.confidence_interval, result.estimate)) / result.standard_error


@pytest.mark.parametrize(("tail", "sign"), list(itertools.product([1, -1], repeat=2)))
@pytest.mark.parametrize("interval", ["auto", "conservative"])
def test_the_interval_leans_toward_the_long_tail_of_the_residuals(tail, sign, interval):
    """Both columns are skewed upward, whichever way the residuals are."""
    rng = np.random.default_rng(2)
    size = 20 + 10 * rng.exponential(size=40)
    y, x = 2 * size + tail * (rng.exponential(size=40) ** 2 - 2), sign * size
    sample = pyjps.Sample(y, np.ones(40), 1)
    residuals = (y - y.mean() / x.mean() * x) / x.mean()
    assert np.sign(stats.skew(residuals)) == tail * sign

    below, above = arms(pyjps.ratio(sample, "y", x, interval=interval))
    assert np.sign(above - below) == tail * sign
    # To first order the ratio's error is the mean of those residuals.
    of_residuals = pyjps.mean(sample, of=residuals, interval=interval)
    expected = arms(of_residuals)
    if interval == "auto":  # the correction is by the numerator's share of the variance
        share = y.var() / (y.var() + np.var(y.mean() / x.mean() * x))
        expected = expected.min() + share * (expected - expected.min())
    assert [below, above] == pytest.approx(expected, rel=0.03)


def jackknife_interval(top, bottom):
    """Student's interval of a ratio in an unranked sample, from deleting each unit in turn."""
    n = len(top)
    deleted = (top.sum() - top) / (bottom.sum() - bottom)
    ratio = top.sum() / bottom.sum()
    error = np.sqrt((n - 1) / n * np.sum((deleted - ratio) ** 2))
    return stats.t.interval(0.95, n - 1, ratio, error)


def test_non_detects_in_both_columns_give_the_extremes_of_every_value_they_could_have():
    lead = np.array([4.0, 6.1, 4.0, 7.4, 5.2, 9.3, 4.0, 8.8, 6.6, 5.9, 7.0, 4.8])
    zinc = np.array([13.0, 9.0, 9.0, 17.2, 11.5, 19.9, 12.4, 16.1, 9.0, 14.3, 15.8, 10.7])
    is_below = np.concatenate([lead == 4, zinc == 9])
    corners = []
    for shares in itertools.product([0, 1], repeat=is_below.sum()):
        values = np.concatenate([lead, zinc])
        values[is_below] *= shares
        corners.append(np.split(values, 2))
    least, *_, greatest = sorted(corners, key=lambda columns: columns[0].sum() / columns[1].sum())

    columns = {"zinc": np.where(zinc == 9, "<9", zinc.astype(str))}
    sample = pyjps.Sample(lead, np.ones(12), 1, below_limit=lead == 4, columns=columns)
    result = pyjps.ratio(sample, "y", "zinc", interval="t")
    expected = jackknife_interval(*least)[0], jackknife_interval(*greatest)[1]
    assert result.confidence_interval == pytest.approx(expected)
    for top, bottom in (least, greatest):
        assert f"{top.sum() / bottom.sum():.5g}" in " ".join(result.notes)
