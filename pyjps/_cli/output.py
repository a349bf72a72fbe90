"""Printing what a job found: its result on standard output, and all else on standard error."""

import json
import math
import sys
from collections.abc import Iterable
from typing import Any

import pandas as pd

from .._errors import InputError
from .._results import labelled, wrapped
from .._writing import to_csv
from .commands import Request
from .outcome import Outcome
from .spelling import CommandSpelling


def _to_standard_error(lines: Iterable[str]) -> None:
    for line in lines:
        print(line, file=sys.stderr)


class Printer:
    def __init__(self, request: Request) -> None:
        self._spelling = CommandSpelling(request)

    def show(self, outcome: Outcome) -> None:
        if isinstance(outcome.printed, pd.DataFrame):
            self._print_csv(outcome.printed)
        elif not isinstance(outcome.printed, str):
            print(json.dumps(self._for_json(outcome.printed), indent=2, allow_nan=False))
        elif outcome.printed:
            print(outcome.printed)
        sys.stdout.flush()
        self._print_notes([*outcome.notes, *outcome.written], outcome.warnings)
        # A command stays on one line, so that it can be copied.
        _to_standard_error(f"Note: {when}: {line}" for when, line in outcome.next_steps.items())

    def say(self, note: str) -> None:
        self._print_notes([note], [])

    def warn(self, warning: Warning | str) -> None:
        _to_standard_error([f"Warning: {warning}"])

    def refuse(self, error: Exception) -> None:
        cause, lines = str(error) or "out of memory", []
        if isinstance(error, InputError):
            cause = self._spelling.cause(error.message)
            lines = self._spelling.command_lines(error.message.remedies)
        elif isinstance(error, OSError) and error.filename:
            cause = f"{error.filename}: {error.strerror}"
        _to_standard_error([f"pyjps: error: {cause}", *lines])

    def _print_notes(self, notes: Iterable[str], warnings: Iterable[str]) -> None:
        spell = self._spelling.spell
        _to_standard_error(wrapped(labelled(map(spell, notes), map(spell, warnings))))

    def _for_json(self, value: Any) -> object:
        """Notes name flags. JSON has no infinity or NaN, so they become null."""
        if isinstance(value, dict):
            return {key: self._for_json(item) for key, item in value.items()}
        if isinstance(value, list):
            return [*map(self._for_json, value)]
        if isinstance(value, float) and not math.isfinite(value):
            return None
        return self._spelling.spell(value)

    def _print_csv(self, table: pd.DataFrame) -> None:
        """A row's list of notes becomes one cell.

        If the output's encoding lacks a character, UTF-8 is used, so that no name is changed.
        """

        def joined(cell: object) -> object:
            return " ".join(map(self._spelling.spell, cell)) if isinstance(cell, list) else cell

        remarks = table.columns.intersection(["notes", "warnings"])
        text = to_csv(table.assign(**{name: table[name].map(joined) for name in remarks}))
        try:
            text.encode(sys.stdout.encoding or "utf-8")
        except UnicodeEncodeError:
            sys.stdout.flush()
            sys.stdout.buffer.write(text.encode("utf-8-sig", "backslashreplace"))
        else:
            print(text, end="")
