"""A refusal's remedies work, and it advises only what the function that gave it can take."""

import numpy as np
import pytest

import pyjps
from pyjps import Sample, Stratified
from pyjps._messages import Spelling

MEDIAN = pyjps.draw_rss("exponential", 20, 5, scheme="median", rng=1)
JPS = pyjps.draw_jps("normal", 20, 3, rng=1)
SAMPLES = {
    "JPS": JPS,
    "JPS of ones": Sample(JPS.y > 0, JPS.ranks, 3),
    "strata": Stratified([JPS, pyjps.draw_rss("normal", 12, 3, rng=2)], [1, 2]),
    "unbalanced RSS": pyjps.draw_rss("normal", allocation=[1, 3, 6], rng=1),
    "median RSS": MEDIAN,
    "median RSS of ones": Sample(MEDIAN.y > 0.7, MEDIAN.ranks, 5, scheme="median"),
    "strata of those": Stratified([MEDIAN, MEDIAN], [1, 2]),
    "a lost rank": Sample([1, 2, 3, 5, 4, 6], [1, 1, 1, 2, 2, 2], 3, design="rss"),
    "constant": Sample([2] * 6, [1, 2, 3] * 2, 3),
    "one unit": Sample([2], [1], 3),
}
CALLS = {
    **dict.fromkeys(["mean", "proportion", "variance", "quantile", "cdf", "diagnose"], ()),
    **dict.fromkeys(["stratum_variances", "stratum_moments", "variance_of_mean", "top_up"], ()),
    **dict.fromkeys(["mean_test", "proportion_test", "quantile_test", "stratum_cdfs"], (0.5,)),
    **dict.fromkeys(["compare", "replicate_weights"], ()),
    **dict.fromkeys(
        ["difference", "rank_sum_test", "auc"], (pyjps.draw_rss("normal", 12, 4, rng=1),)
    ),
    "expectation": (np.square,),
    "neyman_allocation": (20,),
}
CHOICES = [
    {},
    *({"method": m} for m in ("srs", "isotonic", "covariate", "min_variance", "empirical")),
    {"methods": "min_variance"},
    *({"interval": i} for i in ("percentile", "studentized", "exact", "empirical_likelihood")),
    *({"standard_error": s} for s in ("jackknife", "unbiased", "empirical", "asymptotic")),
    {"interval": "kaplan_meier"},
    {"confidence_level": 90},
    {"ranking": "random"},
    {"p": 0.3},
]


def refusal_of(name, sample, options):
    try:
        getattr(pyjps, name)(sample, *CALLS[name], **options)
    except pyjps.InputError as error:
        return error


@pytest.mark.parametrize("name", CALLS)
def test_every_remedy_answers_its_refusal(name):
    """A call with two faults may then be refused for the other, but never with the same advice."""
    for kind, sample in SAMPLES.items():
        for options in CHOICES:
            refusal = refusal_of(name, sample, options)
            for remedy in refusal.remedies if refusal else ():
                if remedy.function is None:
                    again = refusal_of(name, sample, options | dict(remedy.options))
                    assert again is None or remedy not in again.remedies, (kind, options, again)
                    assert again is None or options, (kind, remedy, again)


@pytest.mark.parametrize(
    ("call", "options"),
    [
        (lambda: pyjps.quantile(MEDIAN), [{"method": "moment"}, {"method": "likelihood"}]),
        (lambda: pyjps.mean(SAMPLES["strata of those"]), [{"method": "symmetric"}]),
        (lambda: pyjps.compare(MEDIAN), [{"methods": "moment"}]),
        (lambda: pyjps.variance(SAMPLES["constant"]), [{"interval": None}]),
        (lambda: pyjps.mean(JPS, confidence_level=90), [{"confidence_level": 0.9}]),
        (lambda: pyjps.simulate("normal", 9, 3, p=0.5), [{"target": "quantile"}]),
    ],
)
def test_a_refusal_has_its_remedies(call, options):
    with pytest.raises(pyjps.InputError) as refusal:
        call()
    offered = [dict(remedy.options) for remedy in refusal.value.remedies]
    assert [one for one in options if one not in offered] == []


@pytest.mark.parametrize(
    "call", [pyjps.diagnose, pyjps.variance, lambda s: pyjps.plan(s, margin=1, correlation=0.8)]
)
def test_no_method_is_recommended_where_none_would_do(call):
    with pytest.raises(pyjps.NotApplicableError) as refusal:
        call(MEDIAN)
    assert refusal.value.remedies == ()


def test_a_refusal_of_the_first_stage_names_its_own_option():
    farms = {"farm": np.arange(80) // 10, "y": np.arange(80)}
    with pytest.raises(pyjps.InputError) as refusal:
        pyjps.draw_two_stage(farms, "farm", 4, 3, y="y", cluster_set_size=0)
    assert refusal.value.arguments == ["cluster_set_size"]


def test_a_mistyped_choice_is_suggested():
    with pytest.raises(pyjps.InputError, match=r"Did you mean 'standard'\?") as refusal:
        pyjps.mean(MEDIAN, method="standrd")
    assert refusal.value.arguments == ["method"]


class Shouting(Spelling):
    def setting(self, name, value):
        return f"{name} {value}".upper()


def test_a_notes_remedy_reaches_every_kind_of_result():
    drawn = pyjps.draw_jps("normal", 60, 3, rng=1)
    backwards = Sample(-drawn.y, drawn.ranks, 3)
    compared = pyjps.compare(backwards, methods=["standard", "srs"])
    for text in [
        pyjps.mean(Stratified({"a": backwards, "b": drawn}, [1, 2])).warnings[0],
        pyjps.quantile(backwards, [0.4, 0.5]).warnings[0],
        pyjps.difference(backwards, drawn).warnings[0],
        pyjps.diagnose(backwards).warnings[0],
        compared.attrs["warnings"][0],
    ]:
        assert "METHOD CALIBRATED" in Shouting().spell(text)
