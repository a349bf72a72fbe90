"""A command is a job and its declared options. A request gives those options their values."""

import argparse
import inspect
import os
import shlex
import subprocess
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, NoReturn

from .. import _checks as check
from .._arguments import closest_name, quietly
from .._errors import InputError
from .._messages import Argument
from .._options import Option
from .._writing import Outputs
from .flags import Flag, Form, form_of, marked, unmarked
from .help import OPENINGS
from .outcome import Outcome


def output(text: str) -> Option:
    """An option that names a file to write. One with the placeholder FILE names one to read."""
    return Option(text, placeholder="OUTPUT", type=str)


class UsageError(InputError):
    """A command line cannot be understood."""


class Operand(NamedTuple):
    """What a command takes without a flag."""

    name: str
    help: str
    nargs: str | None = None


def quoted(words: Iterable[str]) -> str:
    """Words, as this system's shell needs them."""
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{unmarked(message)} (see '{self.prog} --help')")


@dataclass(frozen=True)
class Command:
    name: str
    job: Callable[["Request"], Outcome]
    """Its docstring describes the command."""
    operand: Operand | None = None
    sections: Mapping[str, Mapping[str, Option]] = field(default_factory=dict)
    """The options, under the headings of the help. The first of one name counts."""
    forms: Mapping[str, Form] = field(default_factory=dict)
    """Those that do not follow from an option's type."""
    one_of: Sequence[Sequence[str]] = ()
    """Sets of options, from each of which exactly one is needed."""

    @cached_property
    def flags(self) -> dict[str, Flag]:
        flags: dict[str, Flag] = {}
        for options in self.sections.values():
            for name, option in options.items():
                flags.setdefault(name, Flag(name, option, self.forms.get(name) or form_of(option)))
        return flags

    @property
    def required(self) -> list[str]:
        return [n for n, f in self.flags.items() if f.option.default is inspect.Parameter.empty]

    def _parser(self) -> argparse.ArgumentParser:
        opening = OPENINGS[self.name]
        examples = (
            f"  # {purpose}\n  pyjps {self.name} {words}".rstrip()
            for purpose, words in opening.examples.items()
        )
        parser = _Parser(
            f"pyjps {self.name}",
            usage=f"%(prog)s {opening.usage}",
            description="\n".join([f"{self.job.__doc__}\n\nexamples:", *examples]),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            argument_default=argparse.SUPPRESS,
            add_help=False,
            allow_abbrev=False,
        )
        if self.operand:
            name, text, nargs = self.operand
            parser.add_argument(name, nargs=nargs, metavar=name.upper(), help=text, default=None)
        names = {flag.text: name for name, flag in self.flags.items()}
        everyday = [names[text] for text in opening.everyday.split()]
        unlisted = dict(self.flags)
        for title, listed in {"everyday options": everyday, **self.sections}.items():
            group = parser.add_argument_group(title)
            for name in listed:
                if name in unlisted:
                    unlisted.pop(name).add_to(group)
        last = parser.add_argument_group("general options")
        last.add_argument("-h", "--help", action="help", help="Show this help.")
        return parser

    def parse(self, words: Sequence[str]) -> "Request":
        parser = self._parser()
        parsed, unknown = parser.parse_known_args([*map(marked, words)])
        if unknown:
            parser.error(self._unknown(unknown))
        options = vars(parsed)
        for names in [*self.one_of, *([name] for name in self.required)]:
            if sum(name in options for name in names) != 1:
                flags = " or ".join(self.flags[name].text for name in names)
                parser.error(f"give {flags}" + (", and only one" if names[1:] else ""))
        for name, value in options.items():
            if name not in self.flags and value:
                options[name] = unmarked(value) if isinstance(value, str) else value
            elif name in self.flags and self.flags[name].form is Form.NAMED:
                options[name] = dict(value)
        return self.request(options)

    def _unknown(self, words: list[str]) -> str:
        flags = [flag.text[2:] for flag in self.flags.values()]
        for word in words:
            if word.startswith("--") and (typed := word.partition("=")[0][2:]):
                meant = closest_name(typed.replace("_", "-"), flags)
                return f"there is no option --{typed}" + (
                    f". Did you mean --{meant}?" if meant else ""
                )
        return f"these words belong to no option: {quoted(words)}"

    def request(self, options: Mapping[str, Any]) -> "Request":
        return Request(self, options)


class Request(dict[str, Any]):
    """The options that were given, by their names in Python. Any other of the command's is None.

    The defaults are left to the library.
    """

    say: Callable[[str], None]
    """While the job runs, this shows a note that cannot wait until it has succeeded."""

    def __init__(self, command: Command, options: Mapping[str, Any]) -> None:
        super().__init__(options)
        self.command = command

    def __missing__(self, name: str) -> None:
        if name not in self.command.flags:
            raise KeyError(name)

    def among(self, names: Iterable[str]) -> dict[str, Any]:
        return {name: self[name] for name in names if name in self}

    def needs(self, needed: str, *names: str) -> None:
        """Refuse any of some options that was given without the one that it needs."""
        if needed not in self and (given := [*self.among(names)]):
            raise InputError(Argument(given[0]), " needs ", Argument(needed))

    def outputs(self) -> Outputs:
        """A place for the job's files, which knows every file that the job reads."""
        read = [n for n, flag in self.command.flags.items() if flag.placeholder == "FILE"]
        inputs = [file for name in read for file in check.as_list(self[name])]
        return Outputs([self.get("file"), *inputs], self.get("overwrite", False))

    def words(self) -> list[str]:
        """The command line that makes this request, after the program's name."""
        command, words = self.command, [self.command.name]
        if operand := command.operand:
            given = self.get(operand.name, None if operand.nargs else operand.name.upper())
            for text in map(str, check.as_list(given or [])):
                words.append(f".{os.sep}{text}" if text.startswith("-") and text != "-" else text)
        for name, value in (self | {n: ... for n in command.required if n not in self}).items():
            if not operand or name != operand.name:
                words += command.flags[name].words(value)
        return words

    def changed(self, **options: object) -> "Request":
        return Request(self.command, self | options)

    def line(self) -> str:
        return quoted(["pyjps", *self.words()])

    def run(self, say: Callable[[str], None]) -> Outcome:
        self.say = say
        with quietly():  # the outcome has the warnings
            return self.command.job(self)
