"""One quantity of one trait, for each group and by each method: what a table or a report shows."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, Literal, NamedTuple

import pandas as pd

from .. import _checks as check
from .._api.compare import compared_methods, estimates
from .._api.estimates import estimate, estimate_ratio, or_explanation
from .._api.hypotheses import difference, mean_test, proportion_test, quantile_test
from .._errors import InputError, NoSpreadError
from .._fits.method_table import IN_WORDS, known_options, options_for
from .._inference.intervals.options import IntervalOptions
from .._messages import Argument, Message, Remedy
from .._origin import error_context
from .._results import Estimate, HypothesisTest, p_in_table, show, tagged
from .._samples.composite import AnySample
from .._samples.domains import as_drawn, domain_of, select_ratio
from .._targets.hypothesis_tests import is_binary
from .._types import Names
from .selection import OVERALL, Selection

_TESTED = {
    "mean": ("conservative", "empirical_likelihood"),
    "proportion": ("conservative", "exact"),
}
"""The intervals, besides the default, that have a test of their own."""


@dataclass(frozen=True, kw_only=True)
class Question:
    quantity: str
    methods: Names | None
    null: float | None
    settings: Mapping[str, Any]
    """The other arguments of `compare`, with at most one p."""

    def __post_init__(self) -> None:
        tested = ("auto", *_TESTED.get(self.quantity, ()))
        is_default = self.interval in tested and self.settings.get("standard_error") in (
            None,
            "auto",
        )
        has_test = is_default and self.quantity in ("mean", "proportion", "quantile")
        if self.null is not None and not has_test:
            raise InputError(
                Argument("null"),
                " tests a mean, proportion or quantile, with the default interval and error",
            )

    @property
    def interval(self) -> str | None:
        return self.settings.get("interval", "auto")

    @property
    def resamples(self) -> bool:
        asked = {k: v for k, v in self.settings.items() if k in vars(IntervalOptions())}
        return IntervalOptions.checked(**asked).resamples

    def options(self, method: str, *names: str) -> dict[str, Any]:
        """For a test: the method, its own option, the alternative and the settings named."""
        wanted = ("alternative", *names, *known_options())
        given = {name: value for name, value in self.settings.items() if name in wanted}
        return options_for(method, given) | {"method": method}

    def p_value(self, sample: AnySample, method: str) -> float:
        assert self.null is not None
        if self.quantity == "quantile":
            return quantile_test(sample, self.null, **self.options(method, "p")).p_value
        test = mean_test if self.quantity == "mean" else proportion_test
        return test(sample, self.null, **self.options(method, "interval")).p_value


class Block(NamedTuple):
    """One table: a record for each method."""

    title: str
    rows: list[dict[str, Any]]
    null: float | None
    usual_error: float | None = None
    """That of the groups that it is shown beside, whose decimals it shares if it can."""

    def shown(self) -> pd.DataFrame:
        return pd.DataFrame(self.columns(), dtype=object)

    def columns(self) -> dict[str, list[str]]:
        """As text, to the precision that the standard errors support."""
        rows, first = self.rows, self.rows[0]
        error = min((row["standard_error"] for row in rows if row["standard_error"]), default=None)
        if error and self.usual_error:
            error = min(self.usual_error, 10 * error)
        level = f"{100 * first['confidence_level']:g}%"
        names = {"estimate": first["quantity"]}
        if any(row["low"] is not None for row in rows):
            names["standard_error"] = "standard error"
            names |= {
                "two-sided": {"low": f"{level} low", "high": f"{level} high"},
                "less": {"high": f"{level} upper limit"},
                "greater": {"low": f"{level} lower limit"},
            }[first["alternative"]]
        shown = {"method": [row["method"] for row in rows]}
        shown |= {name: [show(row[key], error) for row in rows] for key, name in names.items()}
        if self.null is not None:
            shown[f"p-value for {self.null:.10g}"] = [p_in_table(row["p_value"]) for row in rows]
        shown["about the method"] = [IN_WORDS.get(row["method"], "") for row in rows]
        return shown


@dataclass(frozen=True, kw_only=True)
class Findings:
    """Each mapping is by the name of the group, which is empty if there is one."""

    question: Question
    selection: Selection
    estimates: Mapping[str, list[Estimate]]
    p_values: Mapping[str, list[float]]
    differences: list[HypothesisTest]

    @property
    def samples(self) -> Mapping[str, AnySample]:
        return self.selection.samples

    @cached_property
    def name(self) -> str | None:
        """What was measured."""
        names = {sample.name for sample in self.samples.values()}
        return names.pop() if len(names) == 1 and not self.selection.ratio else None

    @cached_property
    def largest(self) -> Estimate:
        """The reported estimate of the group that has the most units."""
        return max((by_method[0] for by_method in self.estimates.values()), key=lambda e: e.n)

    @property
    def no_difference(self) -> str | None:
        """Why the groups have no difference, if they are such as could have one."""
        if len(self.samples) < 2 or self.differences:
            return None
        if not self.selection.pair:
            choice = Remedy("To choose them", contrast=...)
            advice = Message("A difference is given for two groups.", remedies=[choice])
            has_test = self.question.quantity in ("mean", "proportion") and not self.selection.ratio
            return advice if has_test and OVERALL not in self.samples else None
        return "A difference is given only for two means or proportions that have intervals."

    @cached_property
    def _usual_error(self) -> float | None:
        errors = [by_method[0].standard_error for by_method in self.estimates.values()]
        known = sorted(filter(None, errors))
        return known[len(known) // 2] if known[1:] else None

    def label(self, group: str) -> str:
        by = self.selection.by
        return f"{by} = {group}" if by and group not in ("", OVERALL) else group

    def _keys(self, group: str, is_domain: bool) -> dict[str, str]:
        keys = {"group": group} if group else {}
        return keys | ({"domain": self.selection.levels.get(group, group)} if is_domain else {})

    def block(self, group: str) -> Block:
        keys = self._keys(group, group in self.selection.levels)
        rows = [keys | e.to_dict() for e in self.estimates[group]]
        for row, p_value in zip(rows, self.p_values.get(group, ()), strict=False):
            row["p_value"] = p_value
        sample = self.samples[group]
        label = "" if group == OVERALL else self.label(group)
        if (domain := domain_of(sample)) and domain.label:
            label = f"{label or domain.label}, with {sample.n:,} unit{'s' * (sample.n > 1)}"
        title = ". ".join(filter(None, (label, repr(as_drawn(sample)))))
        return Block(
            title, rows, self.question.null if group in self.p_values else None, self._usual_error
        )

    def difference(self) -> Block:
        first, second = self.selection.pair
        keys = self._keys(f"{first} - {second}", bool(self.selection.levels))
        own = {"quantity": "difference", "notes": [], "warnings": []}
        rows = [keys | t.to_dict() | own for t in self.differences]
        return Block(
            f"{first} minus {second}, with its interval and test", rows, 0.0, self._usual_error
        )

    def blocks(self) -> Iterator[Block]:
        yield from map(self.block, self.samples)
        if self.differences:
            yield self.difference()

    def remarks(self, which: str, tag: str = "") -> list[str]:
        """The estimates' notes or warnings, each with its group and methods where that tells."""
        # The notes of methods that are shown only for comparison would distract.
        count = 1 if which == "notes" and self.question.methods is None else None
        noted = {group: by_method[:count] for group, by_method in self.estimates.items()}
        each = [{*tagged(by_method, which, "method")} for by_method in noted.values()]
        shared = set.intersection(*each) if each[1:] else set()
        texts = []
        for group, by_method in noted.items():
            bare, *labelled = (
                tagged(by_method, which, "method", ", ".join(filter(None, tags)))
                for tags in ((), (tag,), (tag, group))
            )
            texts += [pair[text not in shared] for text, *pair in zip(bare, *labelled, strict=True)]
        texts = list(dict.fromkeys(texts))
        if which == "notes" and self.no_difference:
            texts.append(self.no_difference)
        is_mean = self.question.quantity == "mean" and self.question.interval in (
            "auto",
            "conservative",
        )
        if which == "notes" and is_mean and all(map(is_binary, self.samples.values())):
            proportion = Remedy("For an interval that is made for that", quantity="proportion")
            texts.append(Message("Every value is 0 or 1.", remedies=[proportion]))
        return texts


def _differences(
    selection: Selection, by_group: Mapping[str, list[Estimate]], question: Question
) -> list[HypothesisTest]:
    reported = [by_group[name][0] for name in selection.pair]
    has_test = question.quantity in ("mean", "proportion") and not selection.ratio
    if not (reported and has_test) or any(e.interval in (None, "kaplan_meier") for e in reported):
        return []
    pair = [selection.samples[name] for name in selection.pair]
    if any(sample.above_limit.any() for sample in pair):
        return []
    first, second = ([e.method for e in by_group[name]] for name in selection.pair)
    interval: Literal["auto", "conservative", "t"] = "auto"
    if question.interval in ("conservative", "t"):
        interval = "t" if question.interval == "t" else "conservative"
    return [
        difference(*pair, interval=interval, **question.options(m, "confidence_level"))
        for m in first
        if m in second
    ]


def _ratio(top: AnySample, bottom: AnySample, method: str, **settings: Any) -> Estimate:
    asked = {name: settings.pop(name) for name in vars(IntervalOptions()) if name in settings}
    options = {name: value for name, value in settings.items() if name in known_options()}
    return estimate_ratio(top, bottom, method, options, IntervalOptions.checked(**asked))


def _estimates(sample: AnySample, selection: Selection, question: Question) -> list[Estimate]:
    """One group whose values give no interval must not keep the others from being reported."""
    settings, quantity = dict(question.settings), question.quantity
    is_one_of_many = len(selection.samples) > 1
    by_method: Callable[..., Estimate] = partial(estimate, quantity, sample)
    if selection.ratio:
        if quantity != "mean" or question.null is not None:
            raise InputError(
                "a ratio is of two means, and takes no other ",
                Argument("quantity"),
                " and no ",
                Argument("null"),
            )
        top, bottom = select_ratio(sample, *selection.ratio, None)
        sample, by_method = top, partial(_ratio, top, bottom)
    elif not (is_one_of_many and domain_of(sample)):
        with suppress(*[NoSpreadError] * is_one_of_many):
            return estimates(sample, quantity, question.methods, settings)
    if is_one_of_many:
        by_method = partial(or_explanation, by_method, quantity, sample.n)
    methods = compared_methods(sample, quantity, question.methods, settings)
    results = [by_method(method=m, **options_for(m, settings)) for m in methods]
    return [e for e in results if e.interval == results[0].interval]


def find(selection: Selection, question: Question) -> Findings:
    if selection.contrast and (selection.ratio or question.quantity not in ("mean", "proportion")):
        quantity = "ratio" if selection.ratio else question.quantity
        raise InputError(
            "a contrast is of two means or two proportions",
            remedies=[Remedy(f"To get each group's own {quantity}", contrast=None)],
        )
    by_group, p_values = {}, {}
    for name, sample in selection.samples.items():
        with error_context(f"group {name!r}" if name else None):
            by_group[name] = results = _estimates(sample, selection, question)
            if question.null is not None and results[0].interval == question.interval:
                p_values[name] = [question.p_value(sample, e.method) for e in results]
    return Findings(
        question=question,
        selection=selection,
        estimates=by_group,
        p_values=p_values,
        differences=_differences(selection, by_group, question),
    )


def questions(
    quantity: str | None = None,
    method: Names | None = None,
    null: float | None = None,
    **settings: object,
) -> list[Question]:
    """One, or one for each of several p. A p makes the quantity a quantile."""
    p = settings.pop("p", None)
    levels = [{}] if p is None else [{"p": level} for level in check.levels(p)]
    return [
        Question(
            quantity=quantity or ("mean" if p is None else "quantile"),
            methods=method,
            null=None if null is None else check.real(null, "null"),
            settings=settings | level,
        )
        for level in levels
    ]
