"""What to report, in plain sentences."""

import math

import numpy as np

from .._diagnosis.checks import equivalent_size
from .._diagnosis.diagnosis_text import ROUGH
from .._errors import InputError
from .._results import interval_in_words, p_in_words
from .._samples.composite import AnySample, is_censored, simple_samples
from .._samples.domains import domain_of
from .._samples.sample import Sample
from .findings import Block, Findings
from .selection import OVERALL

CHANCE = 6
"""Random ranks seldom seem to gain more than this many units, whatever the sample's size."""


def _figures(block: Block, findings: Findings) -> str:
    """Those of the first method, which is the default unless the user chose another."""
    row, shown = block.rows[0], [column[0] for column in block.columns().values()]
    if row["low"] is None:
        if findings.question.interval:
            return f"{shown[1]} (its units give no interval)"
        return f"{shown[1]} (no interval was asked for)"
    level, low, high = f"{100 * row['confidence_level']:g}%", shown[3], shown[3]
    if row["alternative"] == "two-sided":
        high = shown[4]
    limits = interval_in_words(row["confidence_level"], row["alternative"], low, high)
    bounds = {"lower": low, "upper": high}
    asked = {"less": ["upper"], "greater": ["lower"]}.get(row["alternative"], list(bounds))
    is_infinite = {"lower": math.isinf(row["low"]), "upper": math.isinf(row["high"])}
    if lost := [side for side in asked if is_infinite[side]]:
        kept = "".join(
            f"{s} end of the {level} interval {bounds[s]}; " for s in asked if s not in lost
        )
        missing = "either end" if lost[1:] else f"the {lost[0]} end"
        is_capped = any(sample.above_limit.any() for sample in findings.samples.values())
        limits = f"{kept}the sample {'cannot' if is_capped else 'is too small to'} give {missing}"
    if block.null is not None:
        limits += f"; {p_in_words(row['p_value'])} against {block.null:.10g}"
    return f"{shown[1]} ({limits})"


def _doubt(block: Block) -> str:
    """The sentence may be copied without the warnings, so it says that there are some."""
    count = len(block.rows[0]["warnings"])
    return f"; see the warning{'s' * (count > 1)}" if count else ""


def subject(findings: Findings, *others: Findings) -> str:
    """Such as "mean of biomass". ``others`` are more quantiles of the same samples."""
    *some, last = (f.largest.quantity for f in (findings, *others))
    quantity, name = f"{', '.join(some)} and {last}" if some else last, findings.name
    if quantity == "proportion":
        return f"proportion with {name} = 1 (or yes)" if name else "proportion of ones"
    if findings.selection.ratio:
        return quantity
    return f"{quantity} of {name or 'the measurements'}"


def _at(sample: AnySample, quantity: str, estimate: float) -> str:
    """A quantile among the values that are only limits is itself a bound."""
    if quantity == "quantile" and (estimate <= sample.y[sample.below_limit]).any():
        return "to be at most"
    is_capped = quantity != "quantile" or estimate >= sample.y[sample.above_limit]
    return "to be at least" if sample.above_limit.any() and np.any(is_capped) else "at"


def answers(findings: Findings) -> list[str]:
    """A sentence for each group and for their difference; for strata, one for them all."""
    sentences = []
    for group in [OVERALL] if OVERALL in findings.samples else findings.samples:
        block = findings.block(group)
        where = f"For {findings.label(group)}, the" if group else "The"
        if math.isnan(block.rows[0]["estimate"]):
            sentences.append(f"{where} {subject(findings)} cannot be estimated from so few units.")
            continue
        n, method = block.rows[0]["n"], block.rows[0]["method"]
        at = _at(findings.samples[group], findings.question.quantity, block.rows[0]["estimate"])
        how = f" by the method {method}" if findings.question.methods and method != "auto" else ""
        sentences.append(
            f"{where} {subject(findings)} is estimated {at} {_figures(block, findings)}, from "
            f"{n:,} measured unit{'s' * (n > 1)}{how}{_doubt(block)}."
        )
    if findings.differences:
        first, second = findings.selection.pair
        doubt = max((_doubt(findings.block(group)) for group in (first, second)), key=len)
        sentences.append(
            f"The difference in the {subject(findings)}, {first} minus {second}, is estimated at "
            f"{_figures(findings.difference(), findings)}{doubt}."
        )
    return [" ".join(sentence.split()) for sentence in sentences]


def _gain(sample: AnySample, target: str) -> str | None:
    """What the ranking did for a whole sample's default mean or proportion, if it can be told."""
    parts = simple_samples(sample).values()
    if domain_of(sample) or is_censored(sample) or all(part.set_size == 1 for part in parts):
        return None
    try:
        worth, of_mean = equivalent_size(sample, floored=True, target=target)
    except InputError:
        return None
    if not math.isfinite(worth):
        return None
    count, about = round(worth), "roughly" if of_mean.df[0] < ROUGH else "about"
    cause = "the design with its ranking"
    if isinstance(sample, Sample):
        cause = "the ranking with its covariates" if sample.covariates else "the ranking"
    if count <= sample.n:
        return f"{cause} shows no gain over measuring {sample.n:,} units at random."
    gain = f"{cause} made these {sample.n:,} units as precise as {about} {count:,} unranked ones"
    return (
        f"{gain}, but so small a gain could be chance."
        if count - sample.n <= CHANCE
        else f"{gain}."
    )


def gains(findings: Findings) -> list[str]:
    """A sentence for each group, of up to six, whose ranking can be given a worth."""
    reported, sentences = findings.largest, []
    groups = [OVERALL] if OVERALL in findings.samples else [*findings.samples]
    is_mean = reported.quantity in ("mean", "total", "proportion")
    # The worth is that of the default interval, and another may be wider.
    error = findings.question.settings.get("standard_error") or "auto"
    is_default = reported.method == findings.question.interval == error == "auto"
    if not (is_mean and is_default and reported.interval and len(groups) <= 6):
        return []
    target = "proportion" if reported.quantity == "proportion" else "mean"
    for group in groups:
        if gain := _gain(findings.samples[group], target):
            where = "" if group in ("", OVERALL) else f"For {findings.label(group)}, "
            sentences.append(" ".join((where + gain if where else "T" + gain[1:]).split()))
    return sentences


def opening(each: list[Findings]) -> list[str]:
    """The answers, each followed by what the ranking gained."""
    return [sentence for findings in each for sentence in answers(findings) + gains(findings)]
