"""The ``pyjps`` command. Results go to standard output; notes and errors to standard error."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from .. import __version__
from .._errors import InputError, MissingDependencyError
from . import analysis, fieldwork, planning, testing, upkeep


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"pyjps: error: {message} (see '{self.prog} --help')\n")


class _PrintPython(argparse.Action):
    """The R package asks this of a command that has no Python beside it."""

    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        print(sys.executable)
        parser.exit()


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="pyjps", description="Judgment post-stratification and ranked set sampling."
    )
    parser.add_argument("--version", action="version", version=f"pyjps {__version__}")
    parser.add_argument("--python", action=_PrintPython, nargs=0, help="show which Python runs it")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for module in (analysis, testing, planning, fieldwork, upkeep):
        module.register(commands.add_parser)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    arguments = parser.parse_args(argv)
    arguments.typed = sys.argv[1:] if argv is None else argv
    if "run" not in arguments:
        parser.print_help()
        return 2
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A narrow console must not lose the result.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        arguments.run(arguments)
        sys.stdout.flush()
        return 0
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (InputError, MissingDependencyError, OSError, MemoryError) as error:
        print(f"pyjps: error: {str(error) or 'out of memory'}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("pyjps: interrupted", file=sys.stderr)
        return 130
