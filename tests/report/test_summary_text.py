"""The sentences that say what to report."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyjps
from pyjps import Sample
from pyjps._report.findings import find, questions
from pyjps._report.selection import choose
from pyjps._report.summary_text import answers, gains


def sentences(groups, quantity=None, **settings):
    (question,) = questions(quantity, "srs", None, **settings)
    samples = {name: Sample(y, np.ones(len(y)), 1) for name, y in groups.items()}
    return answers(find(choose(samples), question))


def test_the_difference_names_the_groups_in_the_order_that_it_subtracts_them():
    last = sentences({"wet": [1, 2, 6], "dry": [8, 9, 13]})[-1]
    assert ", wet minus dry, is estimated at -7.0" in last


@pytest.mark.parametrize(
    ("side", "p", "end"), [("less", 0.99, "upper"), ("greater", 0.01, "lower")]
)
def test_a_one_sided_interval_misses_only_the_end_that_was_asked_for(side, p, end):
    values = {"": np.arange(30.0)}
    (extreme,) = sentences(values, p=p, alternative=side)
    assert f"(the sample is too small to give the {end} end)" in extreme
    (median,) = sentences(values, p=0.5, alternative=side)
    assert f"(95% {end} limit " in median


def closely_ranked(seed, binary):
    rng = np.random.default_rng(seed)
    plots = pd.DataFrame({"plot": range(3000), "ndvi": rng.normal(size=3000).round(3)})
    sheet = pyjps.field_sheet(plots, 24, 4, rank_by="ndvi", rng=seed)
    y = plots["ndvi"].to_numpy()[sheet["measure"].astype(int)] + rng.normal(0, 0.1, 24)
    return pyjps.read_sample(sheet.assign(y=(y > 0) * 1 if binary else y), frame=plots)


def stated_worth(sample, quantity, **settings):
    (question,) = questions(quantity, None, None, **settings)
    found = re.search(r"(\d+) unranked", "".join(gains(find(choose({"": sample}), question))))
    return found and int(found[1])


def test_the_worth_of_a_mean_follows_from_its_interval_and_not_its_smaller_error():
    mean = pyjps.mean(sample := closely_ranked(1, binary=False))
    low, high = mean.confidence_interval
    error = min(high - mean.estimate, mean.estimate - low) / stats.t.ppf(0.975, 23)
    assert error > 2 * mean.standard_error
    worth = 1 / (error**2 / pyjps.variance(sample).estimate + 1 / 3000)
    assert stated_worth(sample, "mean") == pytest.approx(worth, abs=1)


@pytest.mark.parametrize("seed", range(6))
def test_the_worth_of_a_proportion_follows_from_its_own_interval(seed):
    share = pyjps.proportion(sample := closely_ranked(seed, binary=True))
    (low, high), p = share.confidence_interval, share.estimate
    k = stats.norm.ppf(0.975) ** 2 * (1 / stated_worth(sample, "proportion") - 1 / 3000)
    assert high - low == pytest.approx(2 * np.sqrt(k * p * (1 - p) + k**2 / 4) / (1 + k), rel=0.02)


@pytest.mark.parametrize("setting", [{"interval": "conservative"}, {"standard_error": "jackknife"}])
def test_no_worth_is_stated_beside_another_interval(setting):
    assert stated_worth(closely_ranked(1, binary=False), "mean", **setting) is None
