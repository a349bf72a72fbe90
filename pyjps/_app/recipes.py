"""A step's choices as a command line, and as the Python and R code that does the same."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .._cli.catalog import command_named
from .._cli.commands import quoted

Options = Mapping[str, Any]
_IN_R = {"Stratified": "stratified", "drop_incomplete": "na.rm"}


class Variable(str):
    """A name in code, which is not quoted."""


@dataclass(frozen=True)
class Call:
    function: str
    arguments: tuple[object, ...]
    options: Options = field(default_factory=dict)
    result: str = ""
    """The variable that it is assigned to."""


def given(options: Options) -> dict[str, Any]:
    """Those that the user filled in. For a qualifier, False is an answer and not an empty box."""
    filled = {k: v for k, v in options.items() if v not in (None, "", [], {})}
    return {k: v for k, v in filled.items() if v is not False or k == "qualifier"}


def _words(command: str, options: Options) -> list[str]:
    return command_named(command).request(given(options)).words()


def _literal(value: object, in_r: bool) -> str:
    if isinstance(value, Variable):
        return value
    if isinstance(value, list):
        items = ", ".join(_literal(item, in_r) for item in value)
        return items if len(value) == 1 else f"c({items})" if in_r else f"[{items}]"
    if isinstance(value, dict) and in_r:
        return f"c({', '.join(f'{_literal(k, True)} = {v}' for k, v in value.items())})"
    if isinstance(value, bool):
        return str(value).upper() if in_r else str(value)
    return json.dumps(value, ensure_ascii=False)


def _line(call: Call, in_r: bool) -> str:
    spelled = _IN_R if in_r else {}
    items = [_literal(argument, in_r) for argument in call.arguments]
    items += [
        f"{spelled.get(name, name)}{' = ' if in_r else '='}{_literal(value, in_r)}"
        for name, value in given(call.options).items()
    ]
    function = (
        f"jps_{spelled.get(call.function, call.function)}" if in_r else f"pyjps.{call.function}"
    )
    assigned = call.result and f"{call.result} {'<-' if in_r else '='} "
    if len(line := f"{assigned}{function}({', '.join(items)})") <= 80:
        return line
    return f"{assigned}{function}(\n    " + ",\n    ".join(items) + "\n)"


@dataclass(frozen=True)
class Recipe:
    words: list[str]
    calls: list[Call]
    downloads: dict[str, str] = field(default_factory=dict)
    """The files that it writes, by what they are."""

    def code(self) -> dict[str, str]:
        last = self.calls[-1].result
        python, r = ([_line(call, in_r) for call in self.calls] for in_r in (False, True))
        shown = [f"print({last})"] if last else ["# The results are in the files just written."]
        return {
            "Command": quoted(["pyjps", *self.words]),
            "Python": "\n".join(["import pyjps", "", *python, *shown]),
            "R": "\n".join(["library(pyjps)", "", *r, *shown]),
        }


def _unused(name: str, folder: Path) -> str:
    while (folder / name).exists():
        name = f"new-{name}"
    return name


def plan(folder: Path, guess: str, pilot: str | None, reading: Options, goal: Options) -> Recipe:
    plot = _unused("plan.png", folder)
    source = {"pilot": pilot, **reading} if pilot else {"distribution": guess}
    calls = [Call("read_sample", (pilot,), reading, "pilot")] if pilot else []
    calls.append(Call("plan", (Variable("pilot") if pilot else guess,), goal, "plan"))
    return Recipe(_words("plan", {**source, **goal, "plot": plot}), calls)


def draw(folder: Path, file: str, options: Options, points: str | None) -> Recipe:
    """``points`` is the ending of their file, if the units have coordinates."""
    sheet, files = Variable("sheet"), {"sheet": _unused("field-sheet.xlsx", folder)}
    calls = [Call("field_sheet", (file,), options, sheet)]
    calls.append(Call("write_sheet", (sheet, files["sheet"])))
    if options["design"] == "jps" and not options["rank_by"]:
        files["copy"] = _unused("ranker-copy.xlsx", folder)
        calls.append(Call("ranker_copy", (sheet,), result="copy"))
        calls.append(Call("write_sheet", (Variable("copy"), files["copy"])))
    if points:
        files["points"] = _unused(f"points.{points}", folder)
        calls.append(Call("write_points", (sheet, files["points"])))
    written = {
        "out": files["sheet"],
        "ranker_copy": files.get("copy"),
        "points": files.get("points"),
    }
    return Recipe(_words("draw", {"file": file, **options, **written}), calls, files)


def analyse(folder: Path, file: str, study: str, reading: Options, asked: Options) -> Recipe:
    """``asked`` is what to estimate; for a trial, its columns; and for regions, their sizes too."""
    report, sample = _unused("report.html", folder), Variable("sample")
    options = {**reading, **asked, "stratified": study == "regions", "report": report}
    words = _words("trial" if study == "trial" else "estimate", {"file": file, **options})
    asked, reading = dict(asked), dict(reading)
    if study == "trial":
        calls = [Call("trial", (file,), {**asked, **reading}, sample)]
        asked = {}
    elif by := reading.pop("by", None):
        reading["sizes"] = asked.pop("sizes", None)
        calls = [Call("read_groups", (file, by), reading, sample)]
    else:
        calls = [Call("read_sample", (file,), reading, sample)]
    if study == "regions":
        calls.append(Call("Stratified", (sample,), {"sizes": reading["sizes"]}, sample))
    return Recipe(words, [*calls, Call("report", (sample, report), asked)], {"report": report})
