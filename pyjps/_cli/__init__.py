"""The ``pyjps`` command. Results go to standard output; notes and errors to standard error."""

import argparse
import gc
import io
import os
import sys
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING

from .. import __version__
from .._arguments import closest_name
from .._errors import InputError, MissingDependencyError
from .catalog import NAMES, command_named
from .help import OVERVIEW

if TYPE_CHECKING:
    from .commands import Command


def _without_command(typed: Sequence[str]) -> int:
    """Answer a line that names no command."""
    parser = argparse.ArgumentParser(
        "pyjps",
        usage="%(prog)s COMMAND [options]",
        description=OVERVIEW,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        add_help=False,
        allow_abbrev=False,
    )
    parser.add_argument("-h", "--help", action="store_true", help="show this help")
    parser.add_argument("--version", action="version", version=f"pyjps {__version__}")
    # The R package asks this of a command that has no Python beside it.
    parser.add_argument("--python", action="store_true", help="show which Python runs it")
    asked, unknown = parser.parse_known_args(typed)
    if unknown:
        meant = closest_name(unknown[0], NAMES)
        advice = f"Did you mean {meant!r}?" if meant else "See 'pyjps --help'."
        print(f"pyjps: error: there is no command {unknown[0]!r}. {advice}", file=sys.stderr)
        return 2
    if asked.python:
        print(sys.executable)
        return 0
    listed = (f"  {name:11}{command_named(name).job.__doc__}" for name in NAMES)
    parser.epilog = "\n".join(["commands:", *listed])
    parser.print_help()
    return 0 if asked.help else 2


def _load_at_start(name: str) -> "Command":
    """Import a command and its libraries, for a process that runs nothing else.

    What they make lives until the end, so the garbage collector need never search it.
    """
    gc.disable()
    try:
        return command_named(name)
    finally:
        gc.freeze()
        gc.enable()


def _run(command: "Command", words: Sequence[str]) -> int:
    from .commands import UsageError
    from .output import Printer

    printer = Printer(command.request({}))
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda warning, *_: printer.warn(warning)
            printer = Printer(request := command.parse(words))
            printer.show(outcome := request.run(printer.say))
        if outcome.failure:
            raise InputError(outcome.failure)
        return 0
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (InputError, MissingDependencyError, OSError, MemoryError) as error:
        printer.refuse(error)
        return 2 if isinstance(error, UsageError) else 1


def main(argv: Sequence[str] | None = None) -> int:
    typed = sys.argv[1:] if argv is None else argv
    if not typed or typed[0] not in NAMES:
        return _without_command(typed)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A narrow console must not lose the result.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        load = _load_at_start if argv is None else command_named
        return _run(load(typed[0]), typed[1:])
    except KeyboardInterrupt:
        print("pyjps: interrupted", file=sys.stderr)
        return 130
