"""Small frozen results that print well in a terminal and in a notebook."""

import html
import math
import textwrap
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd


class ConfidenceInterval(NamedTuple):
    low: float
    high: float


def show(value: float | None, error: float | None = None) -> str:
    """A number to the precision that its standard error supports: three digits of the error."""
    if value is None or math.isnan(value):
        return ""
    if not error or not math.isfinite(error) or not math.isfinite(value):
        return f"{value:.6g}"
    decimals = 2 - math.floor(math.log10(error))
    if decimals > 9 or abs(value) >= 1e15:
        digits = math.floor(math.log10(max(abs(value), error))) + decimals
        return f"{value:.{min(digits, 16)}e}"
    return f"{value:.{max(decimals, 0)}f}"


def wrapped(notes: Iterable[str], label: str = "Note: ") -> list[str]:
    return [textwrap.fill(note, 96, initial_indent=label, subsequent_indent="  ") for note in notes]


class Result:
    """What every result offers: a dict, a one-row frame, text and HTML."""

    notes: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        raise NotImplementedError

    def _headline(self) -> str:
        raise NotImplementedError

    def _tables(self) -> list[pd.DataFrame]:
        return []

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame([self.to_dict() | {"notes": " ".join(self.notes)}])

    def _text(self) -> str:
        tables = [table.to_string(index=False, na_rep="") for table in self._tables()]
        return "\n\n".join([self._headline(), *tables]) + "\n" * bool(tables)

    def __repr__(self) -> str:
        return "\n".join([self._text(), *wrapped(self.notes)]).rstrip()

    def _repr_html_(self) -> str:
        lines = "<br>".join(map(html.escape, self._headline().splitlines()))
        notes = "".join(f"<li>{html.escape(note)}</li>" for note in self.notes)
        body = "".join(table.to_html(index=False, border=0, na_rep="") for table in self._tables())
        return f"<div><p>{lines}</p>{body}{notes and f'<ul>{notes}</ul>'}</div>"


def describe(
    estimate: float, error: float | None, interval: ConfidenceInterval | None, level: float
) -> str:
    if interval is None:
        return show(estimate)
    low, high = (show(bound, error) for bound in interval)
    return (
        f"{show(estimate, error)}, standard error {show(error, error)}, "
        f"{100 * level:g}% interval {low} to {high}"
    )


@dataclass(frozen=True, repr=False)
class Estimate(Result):
    """An estimate. With ``interval=None`` its standard error and interval are None."""

    estimate: float
    standard_error: float | None
    confidence_interval: ConfidenceInterval | None
    method: str
    quantity: str
    confidence_level: float
    interval: str | None
    n: int
    notes: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        low, high = self.confidence_interval or (None, None)
        return {
            "method": self.method,
            "estimate": self.estimate,
            "standard_error": self.standard_error,
            "low": low,
            "high": high,
            "quantity": self.quantity,
            "confidence_level": self.confidence_level,
            "interval": self.interval,
            "n": self.n,
            "notes": list(self.notes),
        }

    def _headline(self) -> str:
        figures = describe(
            self.estimate, self.standard_error, self.confidence_interval, self.confidence_level
        )
        return f"{self.quantity} ({self.method}, n = {self.n}): {figures}"


@dataclass(frozen=True, repr=False)
class HypothesisTest(Result):
    """A test. Where it has them, also the estimate it tests and that estimate's interval."""

    hypothesis: str
    statistic: float
    p_value: float
    alternative: str
    method: str
    estimate: float | None = None
    standard_error: float | None = None
    confidence_interval: ConfidenceInterval | None = None
    confidence_level: float = 0.95
    notes: tuple[str, ...] = ()

    @property
    def pvalue(self) -> float:
        """``p_value``, as SciPy spells it."""
        return self.p_value

    def to_dict(self) -> dict[str, Any]:
        low, high = self.confidence_interval or (None, None)
        return {
            "hypothesis": self.hypothesis,
            "method": self.method,
            "estimate": self.estimate,
            "standard_error": self.standard_error,
            "low": low,
            "high": high,
            "confidence_level": self.confidence_level,
            "statistic": self.statistic,
            "p_value": self.p_value,
            "alternative": self.alternative,
            "notes": list(self.notes),
        }

    def _headline(self) -> str:
        test = (
            f"Test that {self.hypothesis} ({self.method}, "
            f"{self.alternative}): p = {self.p_value:.3g}"
        )
        if self.estimate is None:
            return test
        figures = describe(
            self.estimate, self.standard_error, self.confidence_interval, self.confidence_level
        )
        return f"{test}\nEstimate {figures}"
