"""The controls of one step, and how a message names them."""

from collections.abc import Mapping
from typing import Any

from shiny import ui

from .. import _checks as check
from .._cli.catalog import command_named
from .._messages import Remedy
from .._report.spelling import ReportSpelling
from .uploads import upload_control


def _quoted(text: object) -> str:
    return f"\N{LEFT DOUBLE QUOTATION MARK}{text}\N{RIGHT DOUBLE QUOTATION MARK}"


class Controls:
    """Makes a step's controls, and remembers them as the page is built.

    The control of an option has that option's name and its declared label.
    """

    def __init__(self, step: str, *commands: str) -> None:
        self.step = step
        flags = [flag for name in reversed(commands) for flag in command_named(name).flags.values()]
        self.declared = {flag.name: flag.option.label for flag in flags if flag.option.label}
        self.labels: dict[str, str] = {}
        self.choices: dict[str, Mapping[str, str]] = {}
        """Those of the controls whose choices do not depend on the file."""
        self.boxes: set[str] = set()
        self.numbers: set[str] = set()
        self.roles: Mapping[str, str] = {}
        """For each option that is given by a role in the table of columns, that role's label."""

    def _add(self, name: str, label: str) -> tuple[str, str]:
        self.labels[name] = label or self.declared[name]
        return f"{self.step}_{name}", self.labels[name]

    def number(self, name: str, value: Any = None, label: str = "", **limits: Any) -> ui.Tag:
        self.numbers.add(name)
        return ui.input_numeric(*self._add(name, label), value, width="100%", **limits)

    def text(self, name: str, value: str = "", label: str = "") -> ui.Tag:
        return ui.input_text(*self._add(name, label), value, width="100%")

    def lines(self, name: str, label: str, example: str) -> ui.Tag:
        return ui.input_text_area(*self._add(name, label), width="100%", placeholder=example)

    def select(self, name: str, choices: dict[str, str], label: str = "") -> ui.Tag:
        self.choices[name] = choices
        return ui.input_select(*self._add(name, label), choices, width="100%")

    def column(self, name: str, first: dict[str, str]) -> ui.Tag:
        """The file's columns are later added to its choices."""
        return ui.input_select(*self._add(name, ""), first, width="100%")

    def question(self, name: str, choices: dict[str, str], label: str = "") -> ui.Tag:
        self.choices[name] = choices
        return ui.input_radio_buttons(*self._add(name, label), choices, width="100%")

    def box(self, name: str, label: str = "") -> ui.Tag:
        self.boxes.add(name)
        return ui.input_checkbox(*self._add(name, label), width="100%")

    def upload(self, name: str, label: str = "", *, multiple: bool = False) -> ui.Tag:
        return upload_control(*self._add(name, label), multiple=multiple)


_STUDY_FOR = {"domain": "subgroups", "domains": "subgroups", "trial": "trial"}
_STUDY_FOR |= {"stratified": "regions", "Stratified": "regions"}
"""The options and functions that are asked for by the study's layout."""


class PageSpelling(ReportSpelling):
    """It names a step's controls, and offers only the remedies that they can follow."""

    def __init__(self, controls: Controls) -> None:
        super().__init__()
        self.controls = controls

    def argument(self, name: str) -> str:
        label = self.controls.labels.get(name) or self.controls.roles.get(name)
        return _quoted(label) if label else super().argument(name)

    def setting(self, name: str, value: object) -> str:
        if name == "rng":  # its label is an instruction
            return f"the seed {value}"
        if isinstance(value, str) and value in self.controls.choices.get(name, ()):
            return _quoted(self.controls.choices[name][value])
        return super().setting(name, value)

    def _steps(self, name: str, value: Any) -> list[str | None]:
        """What the user does to give an option a value. None stands for what the page cannot do."""
        controls, values = self.controls, check.as_list(value)
        is_off = value is None or value is False
        if name in _STUDY_FOR and not is_off:
            grouping = [] if value is True else self._steps("by", value)
            return [*grouping, *self._steps("study", _STUDY_FOR[name])]
        if name == "qualifier" and value is False:
            return self._steps("no_qualifier", True)
        if name == "boundary" and isinstance(value, str) and "#" in value:
            return self._steps("boundary_layer", value.rpartition("#")[2] or ...)
        if name in controls.roles and (name not in controls.labels or isinstance(value, str)):
            role = _quoted(controls.roles[name])
            if is_off:
                return [f"give no column the role {role}"]
            return [f"give {'a column' if value is ... else check.listing(values)} the role {role}"]
        if name not in controls.labels or len(values) != 1:
            return [None]
        label, value = _quoted(controls.labels[name]), values[0]
        if is_off:
            return [f"clear {label}"]
        if name in controls.boxes:
            return [f"tick {label}"]
        if value is ...:
            return [f"fill in {label}"]
        if name in controls.choices:
            choice = controls.choices[name].get(value)
            return [choice and f"choose {_quoted(choice)} under {label}"]
        if name in controls.numbers and isinstance(value, str):
            return [None]
        return [f"set {label} to {value}"]

    def _all_steps(self, remedy: Remedy) -> list[str | None]:
        options = dict(remedy.options)
        if remedy.function == "read_groups" and options.pop("separate", False):
            options["study"] = "groups"  # the box of that name is for a trial's plots
        elif remedy.function in _STUDY_FOR:
            options[remedy.function] = True
        elif remedy.function in self.controls.choices.get("quantity", ()):
            options["quantity"] = remedy.function
        return [step for name, value in options.items() for step in self._steps(name, value)]

    def offers(self, remedy: Remedy) -> bool:
        return bool(steps := self._all_steps(remedy)) and all(steps)

    def action(self, remedy: Remedy) -> str:
        return " and ".join(filter(None, self._all_steps(remedy)))
