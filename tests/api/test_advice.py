"""A refusal recommends only what the function that gave it can take."""

import re

import numpy as np
import pytest

import pyjps
from pyjps import Sample, Stratified

MEDIAN = pyjps.draw_rss("exponential", 20, 5, scheme="median", rng=1)
ONES = Sample(MEDIAN.y > 0.7, MEDIAN.ranks, 5, scheme="median")
SAMPLES = {
    "median RSS": MEDIAN,
    "median RSS of ones": ONES,
    "strata of those": Stratified([MEDIAN, MEDIAN], [1, 2]),
    "a lost rank": Sample([1, 2, 3, 5, 4, 6], [1, 1, 1, 2, 2, 2], 3, design="rss"),
    "constant": Sample([2] * 6, [1, 2, 3] * 2, 3),
    "one unit": Sample([2], [1], 3),
}
CALLS = {
    **dict.fromkeys(["mean", "proportion", "variance", "quantile", "cdf", "diagnose"], ()),
    **dict.fromkeys(["stratum_variances", "stratum_moments", "variance_of_mean", "top_up"], ()),
    **dict.fromkeys(["mean_test", "proportion_test", "quantile_test", "stratum_cdfs"], (0.5,)),
    "expectation": (np.sqrt,),
    "neyman_allocation": (20,),
    "difference": (pyjps.draw_rss("normal", 12, 3, rng=1),),
}


def advice_in(message):
    methods = re.findall(r"'(moment|likelihood|symmetric)'", message.partition("own risk")[2])
    return [{"method": m} for m in methods] + [{"interval": None}] * ("interval=None" in message)


def refusals():
    for kind, sample in SAMPLES.items():
        for name, arguments in CALLS.items():
            try:
                getattr(pyjps, name)(sample, *arguments)
            except pyjps.InputError as error:
                yield kind, name, str(error)


def test_advice_can_be_followed():
    followed = set()
    for kind, name, message in refusals():
        for advice in advice_in(message):
            assert getattr(pyjps, name)(SAMPLES[kind], *CALLS[name], **advice) is not None
            followed.add((kind, name, *advice.values()))
    assert {("median RSS", "quantile", "moment"), ("constant", "variance", None)} < followed
    assert ("strata of those", "mean", "symmetric") in followed


@pytest.mark.parametrize(
    "call", [pyjps.diagnose, pyjps.variance, lambda s: pyjps.plan(s, margin=1, correlation=0.8)]
)
def test_no_method_is_recommended_where_none_would_do(call):
    with pytest.raises(pyjps.NotApplicableError, match="no unit of rank 1, 2, 4, 5") as refusal:
        call(MEDIAN)
    assert "method" not in str(refusal.value)


def test_a_mistyped_choice_is_suggested(command):
    with pytest.raises(pyjps.InputError, match=r"got 'standrd'\. Did you mean 'standard'\?"):
        pyjps.mean(MEDIAN, method="standrd")
    assert "Did you mean 'estimate'?" in command("estimat")[2]
