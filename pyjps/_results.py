"""Small frozen results that print well in a terminal and in a notebook."""

import html
import math
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, overload

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._messages import Message
from ._text_tables import as_html, as_text


class ConfidenceInterval(NamedTuple):
    """The two limits of a confidence interval, as a named tuple.

    Attributes
    ----------
    low : float
        The lower limit. If only an upper limit was asked for, it is the least possible value.
    high : float
        The upper limit. If only a lower limit was asked for, it is the greatest possible value.
    """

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


def labelled(notes: Iterable[str], warnings: Iterable[str] = ()) -> list[str]:
    """The warnings first, then the other notes."""
    first = dict.fromkeys(warnings)
    others = [Message("Note: ", note) for note in dict.fromkeys(notes) if note not in first]
    return [*(Message("Warning: ", warning) for warning in first), *others]


def wrapped(texts: Iterable[str]) -> list[str]:
    """Break each text into lines, but never within a word or a flag, so those can be copied."""
    return [
        textwrap.fill(
            text, 96, subsequent_indent="  ", break_on_hyphens=False, break_long_words=False
        )
        for text in texts
    ]


def in_one_row(record: dict[str, Any]) -> dict[str, Any]:
    return record | {name: " ".join(record[name]) for name in ("notes", "warnings")}


class Result:
    """What every result offers: a dict, a one-row frame, text and HTML."""

    notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    """Those of the notes that give a reason to doubt the result."""

    def _remarks(self) -> dict[str, list[str]]:
        return {"notes": list(self.notes), "warnings": list(self.warnings)}

    def to_dict(self) -> dict[str, Any]:
        """Convert the result to plain Python values.

        Returns
        -------
        dict
            The result's figures, notes and warnings.
        """
        raise NotImplementedError

    def _headline(self) -> str:
        raise NotImplementedError

    def _tables(self) -> dict[str, pd.DataFrame]:
        """By their captions, which may be empty."""
        return {}

    def _closing(self) -> str:
        """A sentence after the tables."""
        return ""

    def to_frame(self) -> pd.DataFrame:
        """Return the result as a table.

        Returns
        -------
        DataFrame
            One row, with a column for each item of `to_dict`.
        """
        return pd.DataFrame([in_one_row(self.to_dict())])

    def _text(self) -> str:
        tables = [f"{caption}\n{as_text(t)}".lstrip("\n") for caption, t in self._tables().items()]
        parts = [self._headline(), *tables, *wrapped([self._closing()])]
        return "\n\n".join(filter(None, parts)) + ("\n" if tables else "")

    def __repr__(self) -> str:
        return "\n".join([self._text(), *wrapped(labelled(self.notes, self.warnings))]).rstrip()

    def _body_html(self) -> str:
        opening = html.escape(self._headline()).replace("\n  ", " ").replace("\n", "<br>")
        tables = "".join(as_html(table, caption) for caption, table in self._tables().items())
        closing = self._closing() and f"<p>{html.escape(self._closing())}</p>"
        return f"<p>{opening}</p>{tables}{closing}"

    def _repr_html_(self) -> str:
        notes = "".join(
            f"<li>{html.escape(note)}</li>" for note in labelled(self.notes, self.warnings)
        )
        return f"<div>{self._body_html()}{notes and f'<ul>{notes}</ul>'}</div>"


def show_p(p_value: float) -> str:
    """Two significant digits, or three near the usual level of 0.05."""
    return f"{p_value:#.{3 if 0.0495 <= p_value < 0.0505 else 2}g}"


def p_in_words(p_value: float) -> str:
    return "p < 0.0001" if p_value < 1e-4 else f"p = {show_p(p_value)}"


def p_in_table(p_value: float) -> str:
    return "<0.0001" if p_value < 1e-4 else f"{p_value:.4f}"


def interval_in_words(
    level: float, alternative: str, low: str, high: str, name: str = "confidence interval"
) -> str:
    limits = {
        "two-sided": f"{name} {low} to {high}",
        "less": f"upper limit {high}",
        "greater": f"lower limit {low}",
    }
    return f"{100 * level:g}% {limits[alternative]}"


def _figures(result: "Estimate | HypothesisTest") -> dict[str, str]:
    """The cells of a result's row in a table."""
    error, level = result.standard_error, f"{100 * result.confidence_level:g}%"
    low, high = result.confidence_interval or (None, None)
    figures = {"estimate": result.estimate, "standard error": error}
    figures |= {f"{level} low": low, f"{level} high": high}
    return {name: show(value, error) for name, value in figures.items() if value is not None}


def _estimates_html(estimates: "Sequence[Estimate]") -> str:
    rows = [
        {"quantity": e.quantity, **_figures(e), "n": e.n, "method": e.method} for e in estimates
    ]
    return as_html(pd.DataFrame(rows))


def describe(result: "Estimate | HypothesisTest") -> str:
    error = result.standard_error
    if result.confidence_interval is None:
        return show(result.estimate)
    low, high = (show(bound, error) for bound in result.confidence_interval)
    sides = result.alternative
    if isinstance(result, HypothesisTest) and all(map(math.isfinite, result.confidence_interval)):
        sides = "two-sided"  # as in every test stored in format 1
    spread = "" if error is None else f"standard error {show(error, error)}, "
    limits = interval_in_words(result.confidence_level, sides, low, high, "interval")
    return f"{show(result.estimate, error)}, {spread}{limits}"


@dataclass(frozen=True, repr=False)
class Estimate(Result):
    """An estimate, with its standard error and confidence interval.

    Attributes
    ----------
    estimate : float
        The estimated value.
    standard_error : float or None
        The standard error. It is None with ``interval=None``, for an AUC of groups that do not
        overlap, and for a quantile that non-detects leave unknown.
    confidence_interval : ConfidenceInterval or None
        The confidence limits. They are None with ``interval=None``.
    method : str
        The method that was used.
    quantity : str
        What was estimated, such as ``"mean"``.
    confidence_level : float
        The confidence level, between 0 and 1.
    interval : str or None
        The kind of interval that was asked for.
    n : int
        The number of measured units.
    notes : tuple of str
        Remarks on the data and the method, including the warnings.
    warnings : tuple of str
        Those of the notes that give a reason to doubt the result.
    alternative : str
        ``"two-sided"``, ``"less"`` for an upper limit, or ``"greater"`` for a lower limit.
    variance_formula : str or None
        The name of the formula that made the standard error, or several names joined by ``", "``. A
        name is a formula of `variance_of_mean`, or one of ``"jackknife"``, ``"bootstrap"``,
        ``"sample_variance"``, ``"borrowed"``, ``"woodruff"``, ``"kurtosis"``, ``"influence"``,
        ``"selected"`` and ``"standard_mean"``. It is None without an interval, and for the AUC.
    """

    estimate: float
    standard_error: float | None
    confidence_interval: ConfidenceInterval | None
    method: str
    quantity: str
    confidence_level: float
    interval: str | None
    n: int
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    alternative: str = "two-sided"
    variance_formula: str | None = None

    def to_dict(self) -> dict[str, Any]:
        """Convert the result to plain Python values.

        Returns
        -------
        dict
            An item for each attribute, with ``low`` and ``high`` in place of the interval.
        """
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
            **self._remarks(),
            "alternative": self.alternative,
            "variance_formula": self.variance_formula,
        }

    def _headline(self) -> str:
        return f"{self.quantity} ({self.method}, n = {self.n}): {describe(self)}"

    def _body_html(self) -> str:
        return _estimates_html([self])


class Estimates(Result, Sequence[Estimate]):
    """Several quantiles of one sample, as a sequence of `Estimate`.

    Their figures are also available as arrays.

    Attributes
    ----------
    method : str
        The method that was used.
    confidence_level : float
        The confidence level, between 0 and 1.
    notes : tuple of str
        Remarks on the data and the method, including the warnings.
    warnings : tuple of str
        Those of the notes that give a reason to doubt the result.
    """

    def __init__(self, each: Iterable[Estimate]) -> None:
        self._each = tuple(each)
        self.method, self.confidence_level = self[0].method, self[0].confidence_level
        self.notes = tuple(tagged(self, "notes", "quantity"))
        self.warnings = tuple(tagged(self, "warnings", "quantity"))

    @overload
    def __getitem__(self, index: int) -> Estimate: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Estimate, ...]: ...

    def __getitem__(self, index: int | slice) -> Estimate | tuple[Estimate, ...]:
        return self._each[index]

    def __len__(self) -> int:
        return len(self._each)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Estimates) and self._each == other._each

    def __hash__(self) -> int:
        return hash(self._each)

    @property
    def estimate(self) -> NDArray[np.float64]:
        """The estimates, as an array."""
        return np.array([e.estimate for e in self])

    @property
    def standard_error(self) -> NDArray[np.float64] | None:
        """The standard errors as an array, or None if no interval was asked for."""
        return (
            None if self[0].interval is None else np.array([e.standard_error for e in self], float)
        )

    @property
    def confidence_interval(self) -> ConfidenceInterval | None:
        """The limits, whose ``low`` and ``high`` are arrays; or None if none were asked for."""
        if self[0].interval is None:
            return None
        return ConfidenceInterval(*np.transpose([e.confidence_interval for e in self]))

    def to_dict(self) -> dict[str, Any]:
        """Convert the result to plain Python values.

        Returns
        -------
        dict
            The items of `Estimate.to_dict`, with a list for each that differs between quantiles.
        """
        rows = [e.to_dict() for e in self]
        varying = ("estimate", "standard_error", "low", "high", "quantity")
        return rows[0] | {key: [row[key] for row in rows] for key in varying} | self._remarks()

    def to_frame(self) -> pd.DataFrame:
        """Return the estimates as a table.

        Returns
        -------
        DataFrame
            A row for each estimate.
        """
        return pd.DataFrame([in_one_row(e.to_dict()) for e in self])

    def _headline(self) -> str:
        return "\n".join(e._headline() for e in self)

    def _body_html(self) -> str:
        return _estimates_html(self)


def tagged(estimates: Sequence[Estimate], which: str, by: str, group: str = "") -> list[str]:
    """Each of the estimates' notes or warnings once.

    It opens with the group, and with the field ``by`` of those that have it, unless all do.
    """
    texts = []
    for note in dict.fromkeys(note for e in estimates for note in getattr(e, which)):
        owners = [getattr(e, by) for e in estimates if note in e.notes]
        tags = [group] if group else []
        if len(owners) < len(estimates):
            tags += owners
        texts.append(Message(f"[{', '.join(tags)}] ", note) if tags else note)
    return texts


@dataclass(frozen=True, repr=False)
class HypothesisTest(Result):
    """The result of a test, with the estimate that it tests if there is one.

    Attributes
    ----------
    hypothesis : str
        The null hypothesis, in words.
    statistic : float
        The test statistic.
    p_value : float
        The p-value.
    alternative : str
        The alternative hypothesis: ``"two-sided"``, ``"less"`` or ``"greater"``.
    method : str
        The method that was used.
    estimate : float or None
        The estimate of the quantity that is tested.
    standard_error : float or None
        The standard error of the estimate, if it has one.
    confidence_interval : ConfidenceInterval or None
        The confidence limits of the estimate, if it has them.
    confidence_level : float
        The confidence level, between 0 and 1.
    notes : tuple of str
        Remarks on the data and the method, including the warnings.
    warnings : tuple of str
        Those of the notes that give a reason to doubt the result.
    """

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
    warnings: tuple[str, ...] = ()

    @property
    def pvalue(self) -> float:
        """``p_value``, as SciPy spells it."""
        return self.p_value

    def to_dict(self) -> dict[str, Any]:
        """Convert the result to plain Python values.

        Returns
        -------
        dict
            An item for each attribute, with ``low`` and ``high`` in place of the interval.
        """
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
            **self._remarks(),
        }

    def _headline(self) -> str:
        test = (
            f"Test that {self.hypothesis} ({self.method}, "
            f"{self.alternative}): p = {self.p_value:.3g}"
        )
        if self.estimate is None:
            return test
        return f"{test}\nEstimate {describe(self)}"

    def _body_html(self) -> str:
        row = _figures(self) | {"p-value": show_p(self.p_value), "method": self.method}
        return as_html(pd.DataFrame([row]), f"Test that {self.hypothesis} ({self.alternative})")
