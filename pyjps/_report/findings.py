"""One quantity of one trait, for each group and by each method: what a table or a report shows."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import pandas as pd

from .. import _checks as check
from .._api.compare import estimates
from .._api.hypotheses import difference, mean_test, proportion_test, quantile_test
from .._errors import InputError
from .._fits.method_table import known_options, options_for
from .._inference.intervals.options import IntervalOptions
from .._origin import error_context
from .._results import Estimate, HypothesisTest, show, tagged
from .._samples.composite import AnySample
from .._targets.hypothesis_tests import is_binary
from .._types import Names

OVERALL = "all strata"
"""The group that stands for the stratified sample of the others."""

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
                "--null tests a mean, proportion or quantile, with the default interval and error"
            )

    @property
    def interval(self) -> str | None:
        return self.settings.get("interval", "auto")

    @property
    def resamples(self) -> bool:
        error = self.settings.get("standard_error", "auto")
        return IntervalOptions.checked(self.interval, standard_error=error).resamples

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

    def shown(self) -> pd.DataFrame:
        """As text, to the precision that the standard errors support."""
        rows, first = self.rows, self.rows[0]
        error = min((row["standard_error"] for row in rows if row["standard_error"]), default=None)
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
            shown[f"p-value for {self.null:.10g}"] = [f"{row['p_value']:.3g}" for row in rows]
        return pd.DataFrame(shown)


@dataclass(frozen=True, kw_only=True)
class Findings:
    """Each mapping is by the name of the group, which is empty if there is one."""

    question: Question
    samples: Mapping[str, AnySample]
    estimates: Mapping[str, list[Estimate]]
    p_values: Mapping[str, list[float]]
    differences: list[HypothesisTest]
    by: str | None
    """The column of the groups."""

    @property
    def name(self) -> str | None:
        """What was measured."""
        names = {sample.name for sample in self.samples.values()}
        return names.pop() if len(names) == 1 else None

    @property
    def no_difference(self) -> str | None:
        """Why the groups have no difference, if they are such as could have one."""
        if len(self.samples) < 2 or OVERALL in self.samples or self.differences:
            return None
        if len(self.samples) > 2:
            return "A difference is given only when there are two groups."
        return "A difference is given only for a mean or a proportion, with its interval."

    def label(self, group: str) -> str:
        return f"{self.by} = {group}" if self.by and group not in ("", OVERALL) else group

    def block(self, group: str) -> Block:
        rows = [({"group": group} if group else {}) | e.to_dict() for e in self.estimates[group]]
        for row, p_value in zip(rows, self.p_values.get(group, ()), strict=False):
            row["p_value"] = p_value
        sample = self.samples[group]
        title = repr(sample) if group in ("", OVERALL) else f"{self.label(group)}. {sample}"
        return Block(title, rows, self.question.null)

    def difference(self) -> Block:
        first, second = self.samples
        own = {"quantity": "difference", "notes": [], "warnings": []}
        rows = [{"group": f"{first} - {second}", **t.to_dict(), **own} for t in self.differences]
        return Block(f"{first} minus {second}, with its interval and test", rows, 0.0)

    def blocks(self) -> Iterator[Block]:
        yield from map(self.block, self.samples)
        if self.differences:
            yield self.difference()

    def remarks(self, which: str, tag: str = "") -> list[str]:
        """The estimates' notes or warnings, each with its group and methods where that tells."""
        texts = [
            text
            for group, by_method in self.estimates.items()
            for text in tagged(by_method, which, "method", ", ".join(filter(None, (tag, group))))
        ]
        if which == "notes" and self.no_difference:
            texts.append(self.no_difference)
        is_mean = self.question.quantity == "mean" and self.question.interval in (
            "auto",
            "conservative",
        )
        if which == "notes" and is_mean and all(map(is_binary, self.samples.values())):
            texts.append(
                "Every value is 0 or 1. The quantity proportion has an interval made for that."
            )
        return texts


def _differences(
    samples: Mapping[str, AnySample], by_group: Mapping[str, list[Estimate]], question: Question
) -> list[HypothesisTest]:
    is_pair = len(samples) == 2 and OVERALL not in samples
    if not (is_pair and question.quantity in ("mean", "proportion") and question.interval):
        return []
    first, second = ([e.method for e in each] for each in by_group.values())
    interval: Literal["auto", "conservative", "t"] = "auto"
    if question.interval in ("conservative", "t"):
        interval = "t" if question.interval == "t" else "conservative"
    return [
        difference(*samples.values(), interval=interval, **question.options(m, "confidence_level"))
        for m in first
        if m in second
    ]


def find(samples: Mapping[str, AnySample], question: Question, by: str | None) -> Findings:
    by_group, p_values = {}, {}
    for name, sample in samples.items():
        with error_context(f"group {name!r}" if name else None):
            by_group[name] = estimates(
                sample, question.quantity, question.methods, dict(question.settings)
            )
            if question.null is not None:
                p_values[name] = [question.p_value(sample, e.method) for e in by_group[name]]
    return Findings(
        question=question,
        samples=samples,
        estimates=by_group,
        p_values=p_values,
        differences=_differences(samples, by_group, question),
        by=by,
    )


def questions(
    quantity: str | None, methods: Names | None, null: float | None, **settings: object
) -> list[Question]:
    """One, or one for each of several p. A p makes the quantity a quantile."""
    p = settings.pop("p", None)
    levels = [{}] if p is None else [{"p": level} for level in check.levels(p)]
    return [
        Question(
            quantity=quantity or ("mean" if p is None else "quantile"),
            methods=methods,
            null=None if null is None else check.real(null, "null"),
            settings=settings | level,
        )
        for level in levels
    ]
