"""``pyjps test``."""

import math
from dataclasses import replace

import pandas as pd

from .. import _checks as check
from .._api.auc import auc
from .._api.rank_tests import rank_sum_test, signed_rank_test
from .._errors import InputError
from .._messages import Argument, Message, Remedy
from .._options import Option, options_of
from .._origin import UNNAMED
from .._report.spelling import repeats
from .._results import Estimate, HypothesisTest, interval_in_words, p_in_words, show, wrapped
from .._samples.sample import Sample
from .commands import Command, Request
from .outcome import FORMAT, Outcome, of_result
from .reading import BY, READING, SAMPLE_FILE, SEPARATE, name_of_groups, read_groups

_OF_ONE, _OF_TWO, _OF_AUC = options_of(signed_rank_test), options_of(rank_sum_test), options_of(auc)


def _check_options(request: Request) -> None:
    request.needs("auc", *(name for name in _OF_AUC if name not in _OF_TWO))
    request.needs(
        "by", "separate", "auc", "first", *(name for name in _OF_TWO if name not in _OF_ONE)
    )
    unused = [name for name in request.among(_OF_TWO) if name not in (*_OF_AUC, "rng")]
    if request["auc"] and unused:
        raise InputError(
            Argument("auc"), " gives an estimate, so it takes no ", Argument(unused[0])
        )
    if not request["by"] and request["value"] is None:
        raise InputError(
            "there is nothing to test",
            remedies=[Remedy("To test one group", value=...), Remedy("To compare two", by=...)],
        )


def _in_order(groups: dict[str, Sample], request: Request) -> dict[str, Sample]:
    if len(groups) != 2:
        raise InputError(
            f"two groups are needed, but the column {name_of_groups(request)!r} has {len(groups)}: "
            f"{check.listing(groups)}"
        )
    first = request.get("first", next(iter(groups)))
    if first not in groups:
        remedies = [Remedy(first=name) for name in groups]
        raise InputError(f"there is no group {first!r}", remedies=remedies)
    return {first: groups[first]} | groups


def _answer(
    result: Estimate | HypothesisTest, measured: str, groups: list[str], null: float
) -> str:
    assert result.estimate is not None
    low, high = result.confidence_interval or (math.nan, math.nan)
    scale = (high - low) / 4 if math.isfinite(high - low) else None
    is_share = isinstance(result, Estimate)
    value, *ends = (
        f"{x:.0%}" if is_share else show(x, scale) for x in (result.estimate, low, high)
    )
    limits = interval_in_words(result.confidence_level, result.alternative, *ends)
    details = [limits] * (result.confidence_interval is not None)
    if isinstance(result, Estimate):
        first, second = groups
        claim = f"A unit of {first} exceeds one of {second} in {measured} {value} of the time"
        claim += ", if a tie counts as half"
    else:
        details.append(f"{p_in_words(result.p_value)} against {null:.10g}")
        claim = f"The centre of {measured} is estimated at {value}"
        if groups:
            claim = f"The typical difference in {measured}, {' minus '.join(groups)}, is {value}"
    return f"{claim} ({'; '.join(details)})." if details else f"{claim}."


def _compared(groups: dict[str, Sample], request: Request) -> Estimate | HypothesisTest:
    first, second = groups
    result: Estimate | HypothesisTest
    if request["auc"]:
        result = auc(*groups.values(), **request.among(_OF_AUC))
        order = f"The cases are {first} and the controls {second}."
    else:
        result = rank_sum_test(*groups.values(), **request.among(_OF_TWO))
        order = f"The first group is {first}: the shift is {first} minus {second}."
    note = Message(order, remedies=[Remedy("To change that", first=second)])
    return replace(result, notes=(note, *result.notes))


def test(request: Request) -> Outcome:
    """Compare two groups by a rank-sum test or the AUC, or test one by its signed ranks."""
    _check_options(request)
    groups, by = read_groups(request, request["file"]), name_of_groups(request)
    if by:
        result = _compared(groups := _in_order(groups, request), request)
    else:
        result = signed_rank_test(groups[""], **request.among(_OF_ONE))
    # The result repeats each sample's warnings, and some of its notes.
    of_reading = [n for s in groups.values() for n in s.notes if n not in s.warnings]
    outcome = of_result(result, request["format"])
    outcome.notes = [note for note in result.notes if not repeats(note, of_reading)] + of_reading
    if request["format"] == "csv":
        outcome.printed = pd.DataFrame([result.to_dict()])
    elif request["format"] != "json":
        measured = next(iter(groups.values())).name or UNNAMED
        answer = _answer(result, measured, [*groups] if by else [], request["value"] or 0)
        lines = [f"{by} = {name}. {s}" if by else repr(s) for name, s in groups.items()]
        outcome.printed = "\n".join([*wrapped([answer]), "", *lines, "", result._text()])
    return outcome


TEST = Command(
    "test",
    test,
    SAMPLE_FILE,
    {
        "what to test": {
            "by": replace(BY, help="The column of the two groups."),
            "separate": SEPARATE,
            "first": Option(
                "The first group, or the cases. By default it is the file's first.",
                placeholder="GROUP",
                type=str,
            ),
            **_OF_ONE | _OF_TWO,
            "format": FORMAT,
        },
        "the AUC": {"auc": Option("Estimate P(first > second) instead.", type=bool)} | _OF_AUC,
        "reading the file": READING,
    },
)
