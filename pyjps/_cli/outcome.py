"""What a job finds. The command prints it, and the page shows it."""

from dataclasses import dataclass, field
from typing import Any, Literal

import pandas as pd

from .._options import Option
from .._results import Result

Style = Literal["table", "json", "csv"]
FORMAT = Option("How to print the result.", default="table", type=Style)


@dataclass(kw_only=True)
class Outcome:
    printed: str | pd.DataFrame | dict[str, Any] | list[dict[str, Any]] = ""
    """What standard output gets: text, a table for CSV, or records for JSON."""
    sentences: list[str] = field(default_factory=list)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    """By their captions."""
    pictures: dict[str, str] = field(default_factory=dict)
    """The data address of each, by its description."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    written: list[str] = field(default_factory=list)
    """Sentences on the files that were written."""
    next_steps: dict[str, str] = field(default_factory=dict)
    """Command lines, by when to run them."""
    recommended: dict[str, Any] = field(default_factory=dict)
    """The row of a plan that it recommends."""
    failure: str = ""
    """Why some of the job was not done, although the rest was."""

    def add_remarks(self, *sources: Any) -> None:
        """Take over the notes and warnings of some samples or results."""
        for source in sources:
            self.notes += source.notes
            self.warnings += source.warnings


def of_result(result: Result, style: Style | None) -> Outcome:
    """A result in the style that was asked for, with its notes and warnings."""
    if style == "json":
        outcome = Outcome(printed=result.to_dict())
    elif style == "csv":
        outcome = Outcome(printed=result.to_frame())
    else:
        outcome = Outcome(printed=result._text(), tables=result._tables())
    outcome.add_remarks(result)
    return outcome
