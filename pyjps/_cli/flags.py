"""A declared option as a flag: how its words are read, and how a value is written as words."""

import argparse
import math
import re
import warnings
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

from numpy.typing import ArrayLike

from .. import _checks as check
from .._errors import InputError
from .._options import Option

_VALUE_MARK = "\0"
"""No typed word can hold it."""


def marked(word: str) -> str:
    """Flags are in lower case, so a treatment named -N is a value, as -1e3 is. Tell argparse so."""
    return _VALUE_MARK + word if re.match(r"-[^-a-z]", word) else word


def unmarked(text: str) -> str:
    return text.replace(f"{_VALUE_MARK}-", "-")


def _names(literal: object) -> Collection[str]:
    """A new design, method or target is accepted as soon as it is in its table.

    The tables load SciPy, which a command with no such flag can do without.
    """
    from .._designs import DESIGNS, DesignName
    from .._fits.method_table import METHODS, Method
    from .._targets import Quantity, quantities

    tables: dict[object, Collection[str]] = {DesignName: DESIGNS, Method: METHODS}
    tables[Quantity] = quantities()
    return tables.get(literal, get_args(literal))


class Form(Enum):
    SWITCH = auto()
    ONE = auto()
    LIST = auto()
    """As in ``--ranks a b``."""
    NAMED = auto()
    """As in ``--sizes north=600 south=400``."""
    REPEATED = auto()
    """As in ``--method srs --method auto``."""
    PAIR = auto()
    COMMAS = auto()
    """As in ``--quantile 0.25,0.75``."""


def _members(hint: object) -> tuple[Any, ...]:
    return get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)


def form_of(option: Option) -> Form:
    """The form that follows from an option's type and placeholder."""
    members = set(_members(option.type)) - {NoneType}
    if members == {bool}:
        return Form.SWITCH
    if "=" in option.placeholder:
        return Form.NAMED
    is_list = any(get_origin(member) in (Sequence, Iterable) for member in members)
    return Form.LIST if is_list or members >= set(_members(ArrayLike)) else Form.ONE


def _number(word: str) -> int | float | None:
    for kind in (int, float):
        try:
            number = kind(word)
        except ValueError:
            continue
        return number if kind is int or math.isfinite(number) else None
    return None


class _StoreLast(argparse.Action):
    """An option of one value. If it is given twice the last counts, and a warning says so."""

    def __call__(self, parser: Any, namespace: Any, value: Any, flag: str | None = None) -> None:
        if (earlier := getattr(namespace, self.dest, value)) != value:
            text = f"{flag} takes one value, so {value} is used and {earlier} is not."
            warnings.warn(text, stacklevel=1)
        setattr(namespace, self.dest, value)


_ACTIONS: dict[Form, dict[str, Any]] = {
    Form.ONE: {"action": _StoreLast},
    Form.LIST: {"action": "extend", "nargs": "+"},
    Form.NAMED: {"action": "extend", "nargs": "+"},
    Form.REPEATED: {"action": "append"},
    Form.PAIR: {"action": _StoreLast, "nargs": 2},
    Form.COMMAS: {"action": _StoreLast},
}
_HINTS = {Form.REPEATED: " Repeat the flag for each.", Form.COMMAS: " Separate them by commas."}


@dataclass(frozen=True)
class Flag:
    name: str
    option: Option
    form: Form

    @property
    def text(self) -> str:
        return self.option.flag or "--" + self.name.replace("_", "-")

    @property
    def placeholder(self) -> str:
        return self.option.placeholder or self.name.upper()

    @property
    def _kinds(self) -> tuple[Any, ...]:
        return _members(self.option.type)

    @property
    def _none(self) -> dict[str, bool | None]:
        """The word for a value that switches something off, if leaving the flag out does not."""
        if Literal[False] in self._kinds:
            return {"none": False}
        has_word = NoneType in self._kinds and isinstance(self.option.default, str)
        return {"none": None} if has_word else {}

    @property
    def _choices(self) -> Collection[str]:
        for kind in self._kinds:
            if get_origin(kind) is Literal and kind != Literal[False]:
                return [*_names(kind), *self._none]
        return ()

    def add_to(self, group: Any) -> None:
        """Add it to a group of a parser's arguments."""
        text, default = self.option.help + _HINTS.get(self.form, ""), self.option.default
        if self._choices:
            text += f" One of: {' '.join(self._choices)}"
        elif self._none:
            text += " If there is none, say none."
        if isinstance(default, str | int | float | tuple) and self.form is not Form.SWITCH:
            text += f" (default: {' '.join(map(str, check.as_list(default)))})"
        how: dict[str, Any] = {"action": "store_true"}
        if self.form is not Form.SWITCH:
            how = _ACTIONS[self.form] | {"type": self._read, "metavar": self.placeholder}
        names = [self.text, "-n"] if self.text == "--n" else [self.text]
        group.add_argument(*names, dest=self.name, help=text.replace("%", "%%"), **how)

    def _read(self, word: str) -> object:
        word = unmarked(word)
        if self.form is Form.COMMAS:
            return [*map(self._value, word.split(","))]
        if self.form is Form.NAMED:
            name, equals, number = word.rpartition("=")
            if not equals or _number(number) is None:
                raise argparse.ArgumentTypeError(f"{word!r} is not like {self.placeholder}")
            return name, _number(number)
        return self._value(word)

    def _value(self, word: str) -> object:
        if word in self._none:
            return self._none[word]
        if self._choices:
            try:
                return check.choice(word, "it", self._choices)
            except InputError as error:
                raise argparse.ArgumentTypeError(error.message) from None
        # A column may be named 2020.
        if self.placeholder == "COL" or not {int, float, complex}.intersection(self._kinds):
            return word
        if (number := _number(word)) is None and str not in self._kinds:
            raise argparse.ArgumentTypeError(f"{word!r} is not a number")
        return word if number is None else number

    def words(self, value: object) -> list[str]:
        """What a user types to give it a value. There is nothing to type for one that is off."""
        if value is None or value is False:
            return [self.text, "none"] if self._none.get("none", ...) is value else []
        if self.form is Form.SWITCH:
            return [self.text]
        if value is ...:
            return [self.text, *[self.placeholder] * (2 if self.form is Form.PAIR else 1)]
        if isinstance(value, Mapping):
            value = [f"{name}={item}" for name, item in value.items()]
        texts = [self.placeholder if item is ... else str(item) for item in check.as_list(value)]
        if self.form is Form.COMMAS:
            texts = [",".join(texts)]
        # A value that begins with a hyphen is joined to its flag, so that it is never an option.
        if self.form is not Form.PAIR and any(text.startswith("-") for text in texts):
            return [f"{self.text}={text}" for text in texts]
        if self.form is Form.REPEATED or not texts:
            return [word for text in texts for word in (self.text, text)]
        return [self.text, *texts]
