"""How the command writes a message: with its flags, and with whole lines for a refusal."""

from collections.abc import Iterable
from itertools import groupby
from typing import Any

from .._messages import Remedy, Spelling
from .._options import options_in
from .catalog import command_named
from .commands import Command, Request, quoted

_COMMANDS: dict[str, tuple[str | None, dict[str, Any]]] = {
    "plan": ("plan", {}),
    "field_sheet": ("draw", {}),
    "top_up": ("top-up", {}),
    "diagnose": ("diagnose", {}),
    "trial": ("trial", {}),
    "rank_sum_test": ("test", {}),
    "signed_rank_test": ("test", {"value": ...}),
    "auc": ("test", {"auc": True}),
    "compare": ("estimate", {}),
    "difference": ("estimate", {"by": ...}),
    "domains": ("estimate", {"domain": ...}),
    "contrast": ("estimate", {"contrast": ...}),
    "ratio": ("estimate", {"ratio": ...}),
    "report": ("estimate", {"report": ...}),
    "read_groups": (None, {"by": ...}),
    "read_two_stage": (None, {"by": ..., "two_stage": True}),
    "Stratified": (None, {"by": ..., "stratified": True}),
}
"""Each function's command, or None if any may do its job; and the options that ask for that."""
_OTHER_NAMES = {"methods": "method", "value": "null", "null": "value"}
_READ_A_SAMPLE = {"estimate", "diagnose", "test", "trial", "top-up"}


def _commands() -> dict[str, tuple[str | None, dict[str, Any]]]:
    """`_COMMANDS` with the targets, whose table is too slow to load for every command."""
    from .._targets import quantities

    return _COMMANDS | {name: ("estimate", {"quantity": name}) for name in quantities()}


def _name_in(command: Command, name: str) -> str:
    return name if name in command.flags else _OTHER_NAMES.get(name, name)


class CommandSpelling(Spelling):
    def __init__(self, request: Request) -> None:
        super().__init__()
        self.request, self.command = request, request.command

    def argument(self, name: str) -> str:
        flag = self.command.flags.get(_name_in(self.command, name))
        return flag.text if flag else name.replace("_", " ")

    def setting(self, name: str, value: object) -> str:
        if flag := self.command.flags.get(_name_in(self.command, name)):
            return quoted(flag.words(value)) or f"no {flag.text}"
        return f"{self.argument(name)} {value}"

    def function(self, name: str) -> str:
        command, options = self._translated(Remedy(function=name))
        if not options.keys() <= command.flags.keys() or name not in _commands():
            return f"Python's {super().function(name)}"
        words = [word for key, value in options.items() for word in command.flags[key].words(value)]
        return quoted(["pyjps", command.name, *words])

    def _translated(self, remedy: Remedy) -> tuple[Command, dict[str, Any]]:
        """The command that follows a remedy, and the options that it is to be given."""
        name, implied = _commands().get(remedy.function or "", (None, {}))
        command = self.command if name is None else command_named(name)
        options = {k: v for k, v in implied.items() if v is not ... or k not in self.request}
        options |= {_name_in(command, key): value for key, value in remedy.options}
        if remedy.function == "domains":  # whose groups, unlike the command's, shared their sets
            options |= {"by": None, "domain": options.get("by", self.request.get("by", ...))}
        if command.name == "estimate" and options.get("separate") is False:
            options |= {"stratified": False}
        return command, options

    def offers(self, remedy: Remedy) -> bool:
        command, options = self._translated(remedy)
        if not options.keys() <= command.flags.keys():
            return False
        return self.following(remedy).words() != self.request.words()

    def following(self, remedy: Remedy) -> Request:
        """The request that follows a remedy. Another command reads the file as this one did."""
        command, options = self._translated(remedy)
        if command is self.command:
            return self.request.changed(**options)
        kept = {}
        if {command.name, self.command.name} <= _READ_A_SAMPLE:
            from .._reading.options import ReadOptions

            reading = [name for name in ("by", *options_in(ReadOptions)) if name in command.flags]
            kept = self.request.among(["file", *reading])
        return command.request(kept | options)

    def action(self, remedy: Remedy) -> str:
        command, options = self._translated(remedy)
        words = {name: command.flags[name].words(value) for name, value in options.items()}
        added = quoted(word for each in words.values() for word in each)
        if command is not self.command:
            return f"use pyjps {command.name}" + (f" with {added}" if added else "")
        actions = [f"pass {added}"] if added else []
        if dropped := [name for name in words if not words[name] and name in self.request]:
            actions.append(f"leave out {' and '.join(map(self.argument, dropped))}")
        return ", and ".join(actions)

    def command_lines(self, remedies: Iterable[Remedy]) -> list[str]:
        """For each occasion, a heading and then the whole line of each remedy."""
        lines = []
        for when, alike in groupby(filter(self.offers, remedies), lambda remedy: remedy.when):
            choices = [*dict.fromkeys(f"  {self.following(remedy).line()}" for remedy in alike)]
            verb = "run the one that you mean:" if choices[1:] else "run:"
            lines += [f"{when}, {verb}" if when else verb.capitalize(), *choices]
        return lines
