"""Printing tables, JSON, CSV and notes."""

import argparse
import json
import math
import os
import shlex
import subprocess
import sys
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from .._results import Result, labelled, wrapped
from .._text_tables import as_text
from .._writing import Outputs, to_csv

if TYPE_CHECKING:
    from .._samples.composite import AnySample

AddCommand = Callable[..., argparse.ArgumentParser]


def command(
    add: AddCommand, name: str, run: Callable[[argparse.Namespace], object]
) -> argparse.ArgumentParser:
    """A subcommand, described by its function's docstring."""
    parser = add(name, help=run.__doc__, description=run.__doc__)
    parser.set_defaults(run=run)
    return parser


def add_format(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--format", choices=("table", "json", "csv"), default="table")


def given(arguments: argparse.Namespace, *names: str) -> dict[str, Any]:
    """Collect the options that the user set, so that the library alone holds the defaults."""
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def outputs_of(arguments: argparse.Namespace) -> Outputs:
    """A place for a command's files, which knows every file that the command reads."""
    names = ("file", "pilot", "population", "frame", "boundary")
    inputs = [*map(vars(arguments).get, names), *(vars(arguments).get("exclude") or ())]
    return Outputs(inputs, arguments.force)


def quoted(words: Iterable[str]) -> str:
    """A command, as this system's shell needs it."""
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def with_flags(typed: Sequence[str], flags: Iterable[str]) -> str:
    """The command that was typed, with more options."""
    end = typed.index("--") if "--" in typed else len(typed)
    return quoted(["pyjps", *typed[:end], *flags, *typed[end:]])


def print_notes(notes: Iterable[str], warnings: Iterable[str] = ()) -> None:
    sys.stdout.flush()
    for note in wrapped(labelled(notes, warnings)):
        print(note, file=sys.stderr)


def _without_non_finite(value: object) -> object:
    """JSON has no infinity or NaN; they become null."""
    if isinstance(value, dict):
        return {key: _without_non_finite(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_without_non_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def print_json(value: object) -> None:
    print(json.dumps(_without_non_finite(value), indent=2, allow_nan=False))


def print_csv(frame: pd.DataFrame) -> None:
    """Print a table as CSV.

    If the output's encoding lacks a character, use UTF-8, so that no name is changed.
    """
    text = to_csv(frame)
    try:
        text.encode(sys.stdout.encoding or "utf-8")
    except UnicodeEncodeError:
        sys.stdout.flush()
        sys.stdout.buffer.write(text.encode("utf-8-sig", "backslashreplace"))
    else:
        print(text, end="")


def print_table(frame: pd.DataFrame) -> None:
    print(as_text(frame))


def print_result(result: Result, style: str, sample: "AnySample | None" = None) -> None:
    """The notes follow the result, with those of the ``sample`` that it came from."""
    if style == "json":
        print_json(result.to_dict())
    elif style == "csv":
        print_csv(result.to_frame())
    else:
        print(result._text())
    sources = [result] if sample is None else [result, sample]
    print_notes(
        (note for one in sources for note in one.notes),
        (warning for one in sources for warning in one.warnings),
    )
