"""``pyjps draw`` and ``pyjps top-up``."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from .. import _checks as check
from .._api.field_options import UnitOptions
from .._api.fieldwork import field_sheet, new_seed, points_in, ranker_copy, unit_list
from .._api.top_up import top_up as top_up_sample
from .._designs import checked_design
from .._messages import Argument, Message
from .._options import options_in, options_of
from .._origin import error_context
from .._planning.points import writer_for
from .._results import show
from .._text_tables import as_text
from .._writing import OVERWRITE, names_at_risk, table_content
from .catalog import command_named
from .commands import Command, Operand, Request, output
from .flags import Form
from .outcome import FORMAT, Outcome
from .reading import BY, READING, SAMPLE_FILE, read_groups

FIRST_ROWS = 6
_OF_SHEET, _OF_UNITS = options_of(field_sheet), options_in(UnitOptions)
_OF_TOP_UP = options_of(top_up_sample)


def _instructions(request: Request, sheet: pd.DataFrame) -> list[str]:
    if request["rank_by"]:
        return ["Measure the unit under 'measure', and write its value under 'y'."]
    size = sheet["set_size"][0]
    design = checked_design(size, sheet["design"][0], "independent", None, 1, request["scheme"])
    if not design.chooses_ranks:
        return [
            "Rank each set from 1 (smallest) without knowing which unit is under 'measure'. "
            "Then write that unit's rank, and its measurement under 'y'."
        ]
    notes = [
        "Rank each set from 1 (smallest). Write the unit that has the given rank under "
        "'measure', and its measurement under 'y'."
    ]
    if design.draws > size:
        notes.append(
            f"Each row lists {size} sets of {size} units. First take rank 1 from its first set, "
            "rank 2 from its second, and so on; those units are the set to rank."
        )
    elif design.averages:
        notes.append(
            "Where two ranks are given, measure both units, and write the mean of the two."
        )
    return notes


def _next_steps(request: Request, sheet: pd.DataFrame, file: Path) -> dict[str, str]:
    options: dict[str, object] = {"file": file}
    if request["by"]:
        options |= {"by": sheet["drawn_by"][0].split(" + "), "stratified": True}
    if "drawn_from" in sheet:
        options |= {"frame": request["file"], **request.among(["boundary", "cell_size"])}
        options |= {f"frame_{k}": v for k, v in request.among(["sheet", "missing"]).items()}
        options |= request.among(["drop_incomplete", "as_is"])
    steps = {"Once it is filled in": command_named("estimate").request(options).line()}
    if request["by"] and (describing := [*sheet.loc[:, "drawn_by":]][1:]):
        when = f"If the groups are a trial's plots, which have {check.listing(describing)}"
        steps[when] = command_named("trial").request({"file": file}).line() + " [--block COL]"
    return steps


def draw(request: Request) -> Outcome:
    """Draw comparison sets from a list of units or a map, and write a field sheet."""
    outputs, files = request.outputs(), {}
    target, copy, points = (
        request[name] and outputs.add(request[name]) for name in ("out", "ranker_copy", "points")
    )
    if points:
        writer_for(points)  # which refuses an unknown ending before the work
    units, seed = unit_list(request["file"], request), request.get("rng", new_seed())
    sheet = field_sheet(units, **request.among(_OF_SHEET) | {"rng": seed})
    outcome = Outcome(
        printed="" if target else sheet,
        sentences=[f"The sheet has {len(sheet)} comparison sets."],
        tables={"Its first rows": sheet.loc[: FIRST_ROWS - 1, :"y"].astype(object)},
        notes=[*sheet.attrs["notes"], *_instructions(request, sheet)],
        warnings=[*sheet.attrs["warnings"]],
    )
    if target:
        files[target] = table_content(sheet, target)
        outcome.next_steps = _next_steps(request, sheet, target)
    if copy:
        files[copy] = table_content(ranker_copy(sheet), copy)
        outcome.notes.append(f"Give the ranker {copy}, which does not show what is measured.")
    risks = [names_at_risk(sheet, path) for path in files]
    outcome.warnings += [risk for risk in risks if risk][:1]
    if points:
        located = points_in(ranker_copy(sheet) if copy else sheet)
        files[points] = writer_for(points)(located)
        which = "the units to measure" if len(located) == len(sheet) else "every unit of each set"
        outcome.written.append(f"Wrote {points}, with {len(located)} points: {which}.")
    # The seed is shown at once, whatever then happens to the files or to the output.
    drew = f"Drew {len(sheet)} sets from {len(units.names)} units with "
    request.say(Message(drew, Argument("rng", seed), "."))
    outputs.write(files)
    return outcome


def _top_up_in_words(table: pd.DataFrame) -> str:
    variances = [show(variance, table["variance"].max()) for variance in table["variance"]]
    names = {"in_hand": "measured", "add": "to add", "variance": "estimated variance"}
    advice = "No more units are needed."
    if added := int(table["add"].sum()):
        advice = f"Measure {added} more, each from a new set, at the ranks shown under 'to add'."
    return f"{as_text(table.assign(variance=variances).rename(columns=names))}\n\n{advice}"


def top_up(request: Request) -> Outcome:
    """Say which ranks of an RSS to measure next: after losses, or for a further budget."""
    outcome, tables = Outcome(), {}
    for name, sample in read_groups(request, request["file"], separate=True).items():
        outcome.add_remarks(sample)
        with error_context(f"group {name!r}" if request["by"] else None):
            tables[name] = top_up_sample(sample, **request.among(_OF_TOP_UP))
    table = pd.concat(tables, names=["group"]).reset_index("group", drop=not request["by"])
    if request["format"] == "json":
        outcome.printed = [{str(k): v for k, v in row.items()} for row in table.to_dict("records")]
    else:
        outcome.printed = table if request["format"] == "csv" else _top_up_in_words(table)
    return outcome


DRAW = Command(
    "draw",
    draw,
    Operand("file", "a table with a row for each unit, or a map; - is standard input"),
    {
        "the sets": {name: option for name, option in _OF_SHEET.items() if name not in _OF_UNITS},
        "what to write": {
            "out": output(
                "Write the sheet as .xlsx, .csv or .tsv. It is otherwise printed as CSV."
            ),
            "ranker_copy": output("Also write a sheet that hides which unit is measured."),
            "points": output("Write the units for a GPS, as .geojson, .gpx or .kml."),
            "overwrite": OVERWRITE,
        },
        "reading the list or map": _OF_UNITS,
    },
    forms={"column": Form.REPEATED},
)
TOP_UP = Command(
    "top-up",
    top_up,
    SAMPLE_FILE,
    {
        "the further units": _OF_TOP_UP
        | {"by": replace(BY, help="Top up each group of this column."), "format": FORMAT},
        "reading the file": READING,
    },
)
