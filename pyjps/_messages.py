"""What a refusal or a note says, as data: a cause, a place, and remedies.

Python, the command, R and the page each have a `Spelling`, which writes the names of options and
functions in its own terms and leaves out the remedies that it does not offer. So the plain text of
a message never names a flag or an argument, and no code needs to look at its wording.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Self, TypeAlias


@dataclass(frozen=True)
class Argument:
    """An option that a sentence names, by its name in Python, and with its value if it has one."""

    name: str
    value: object = ...


@dataclass(frozen=True)
class Function:
    """A public function that a sentence names, by its name in Python."""

    name: str


@dataclass(frozen=True, init=False)
class Remedy:
    """One way to answer a refusal or a note: options to pass, perhaps to another function.

    ``when`` opens the sentence, as in "If it stands for a missing value". The value ``...`` stands
    for one that only the user knows.
    """

    when: str
    options: tuple[tuple[str, object], ...]
    function: str | None

    def __init__(self, when: str = "", /, function: str | None = None, **options: object) -> None:
        vars(self).update(when=when, options=tuple(options.items()), function=function)

    def __hash__(self) -> int:
        return hash((self.when, self.function))  # a value may be a list


@dataclass(frozen=True)
class Place:
    """Where the cause lies. ``row`` is the number that the user knows the row by."""

    row: int | None = None
    column: str | None = None
    within: tuple[str, ...] = ()
    """The file and the group, the outermost first."""

    def __str__(self) -> str:
        cell = [] if self.row is None else [f"row {self.row}"]
        if self.column is not None:
            cell.append(f"column {self.column!r}")
        return ": ".join(filter(None, [*self.within, ", ".join(cell)]))


Part: TypeAlias = str | Argument | Function


class Spelling:
    """How Python writes a message. Each other interface overrides what it writes differently.

    ``offered`` are the options that the user's call takes, or None if that is not known.
    """

    def __init__(self, offered: Collection[str] | None = None) -> None:
        self.offered = offered

    def argument(self, name: str) -> str:
        return name

    def setting(self, name: str, value: object) -> str:
        return f"{name}={'...' if value is ... else repr(value)}"

    def function(self, name: str) -> str:
        return f"pyjps.{name}"

    def offers(self, remedy: Remedy) -> bool:
        if remedy.function or self.offered is None:
            return True
        return all(name in self.offered for name, _ in remedy.options)

    def action(self, remedy: Remedy) -> str:
        """What the user does to follow a remedy, beginning with a verb."""
        settings = ", ".join(self.setting(name, value) for name, value in remedy.options)
        if remedy.function is None:
            return f"pass {settings}"
        return f"use {self.function(remedy.function)}" + (f" with {settings}" if settings else "")

    def advice(self, remedies: Iterable[Remedy]) -> list[str]:
        """A sentence for each occasion. Remedies for the same one are its alternatives."""
        sentences = []
        for when, alike in groupby(filter(self.offers, remedies), lambda remedy: remedy.when):
            actions = ", or ".join(dict.fromkeys(map(self.action, alike)))
            sentences.append(f"{when}, {actions}" if when else actions[0].upper() + actions[1:])
        return [text if text.endswith("...") else f"{text}." for text in sentences]

    def cause(self, message: "Message") -> str:
        """The message's place and cause, without its remedies."""
        place = str(message.place)
        return (f"{place}: " if place else "") + "".join(map(self._part, message.parts))

    def spell(self, text: str) -> str:
        """A whole message as plain text. Any other text is returned as it is."""
        if not isinstance(text, Message):
            return text
        cause = self.cause(text)
        if not (advice := self.advice(text.remedies)):
            return cause
        return " ".join([cause if cause.endswith((".", "?")) else f"{cause}.", *advice])

    def _part(self, part: Part) -> str:
        if isinstance(part, Message):
            return self.cause(part)
        if isinstance(part, Function):
            return self.function(part.name)
        if isinstance(part, Argument):
            is_bare = part.value is ...
            return self.argument(part.name) if is_bare else self.setting(part.name, part.value)
        return part


class Message(str):
    """Text in Python's spelling, which keeps the data that it was spelled from.

    To put words before or after one, make it a part of another, as in ``Message("In a: ", note)``;
    an f-string would keep only its text.
    """

    parts: tuple[Part, ...]
    place: Place
    remedies: tuple[Remedy, ...]

    def __new__(
        cls, *parts: Part, place: Place | None = None, remedies: Iterable[Remedy] = ()
    ) -> Self:
        inner = [part for part in parts if isinstance(part, Message)]
        if len(parts) == len(inner) == 1:
            parts, place = inner[0].parts, place or inner[0].place
        inherited = [remedy for message in inner for remedy in message.remedies]
        data = {"parts": parts, "place": place or Place(), "remedies": (*inherited, *remedies)}
        vars(unspelled := super().__new__(cls)).update(data)
        vars(message := super().__new__(cls, Spelling().spell(unspelled))).update(data)
        return message

    def within(self, subject: str) -> "Message":
        """The same message, placed in a file or a group."""
        return Message(self, place=replace(self.place, within=(subject, *self.place.within)))

    def with_remedies(self, remedies: Iterable[Remedy]) -> "Message":
        """The same cause in the same place, with these remedies alone."""
        parts = (p.with_remedies(()) if isinstance(p, Message) else p for p in self.parts)
        return Message(*parts, place=self.place, remedies=remedies)

    def renamed(self, names: Mapping[str, str]) -> "Message":
        """The same message, for a caller that has other names for some of the options."""

        def part(one: Part) -> Part:
            if isinstance(one, Message):
                return Message(*map(part, one.parts), place=one.place)
            if isinstance(one, Argument):
                return replace(one, name=names.get(one.name, one.name))
            return one

        def remedy(one: Remedy) -> Remedy:
            options = {names.get(name, name): value for name, value in one.options}
            return one if one.function else Remedy(one.when, None, **options)

        return Message(part(self), remedies=map(remedy, self.remedies))

    @property
    def arguments(self) -> list[str]:
        """The options that its cause names, and then those of its remedies."""
        names = []
        for part in self.parts:
            if isinstance(part, Message):
                names += part.arguments
            elif isinstance(part, Argument):
                names.append(part.name)
        names += [name for remedy in self.remedies for name, _ in remedy.options]
        return list(dict.fromkeys(names))
