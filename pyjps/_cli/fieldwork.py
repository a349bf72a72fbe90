"""``pyjps draw`` and ``pyjps top-up``."""

import argparse
import os
from dataclasses import replace
from typing import Any, get_args

import numpy as np
import pandas as pd

from .. import _checks as check
from .._api.fieldwork import field_sheet, ranker_copy
from .._api.top_up import top_up
from .._data import cells
from .._designs import DESIGNS, DesignName, checked_design, schemes
from .._designs.base import Design
from .._errors import InputError
from .._io.formats import frames
from .._io.read.unit_lists import read_units
from .._io.read.units import CellNames
from .._io.vocabulary import on_sheet
from .._origin import error_context
from .._planning.points import points_of, writer_for
from .._planning.rank_allocation import Repair
from .._results import show
from .._writing import names_at_risk, table_bytes
from . import output
from .output import given
from .reading import (
    MAP_READING,
    TABLE_READING,
    add_map_options,
    add_reading_options,
    add_table_options,
    read,
    read_by_group,
)


def _instructions(design: Design) -> list[str]:
    size = design.set_size
    if design.draws > size:
        return [
            f"Each row lists {size} sets of {size} units. First take rank 1 from its first set, "
            "rank 2 from its second, and so on; those units are the set to rank."
        ]
    if design.averages:
        return ["Where two ranks are given, measure both units, and write the mean of the two."]
    return []


def _next_command(arguments: argparse.Namespace, sheet: pd.DataFrame, file: str) -> str:
    words = ["pyjps", "estimate", file]
    words += ["--by", sheet["drawn_by"][0], "--stratified"] if arguments.by else []
    if "drawn_from" in sheet:
        flags = {
            "frame": arguments.file,
            "boundary": arguments.boundary,
            "frame-sheet": arguments.sheet,
        }
        flags["cell-size"] = arguments.cell_size and f"{arguments.cell_size:.10g}"
        words += [word for flag, value in flags.items() if value for word in (f"--{flag}", value)]
        words += [f"--frame-missing={code}" for code in arguments.missing or ()]
        words += ["--drop-incomplete"] * arguments.drop_incomplete + ["--as-is"] * arguments.as_is
    return output.quoted(words)


def draw(arguments: argparse.Namespace) -> pd.DataFrame:
    """Draw comparison sets from a list of units or a map, and write a field sheet."""
    outputs, files = output.outputs_of(arguments), {}
    paths = (arguments.out, arguments.ranker_copy, arguments.points)
    target, copy, points = (outputs.add(path) if path else None for path in paths)
    if points:
        writer_for(points)
    units = read_units(
        arguments.file,
        numbers=arguments.rank_by,
        carry=arguments.carry or bool(arguments.rank_by),
        **given(arguments, "column", "by", *TABLE_READING, *MAP_READING),
    )
    if not (
        arguments.rank_by or arguments.carry or arguments.by or isinstance(units.names, CellNames)
    ):
        units = replace(units, names=np.array([*map(cells.spelled, units.names)], object))
    seed = int(check.generator(None).integers(10**9)) if arguments.seed is None else arguments.seed
    design: DesignName = arguments.design or (
        "rss" if arguments.allocation or arguments.scheme else "jps"
    )
    if arguments.scheme and design != "rss":
        raise InputError(f"a scheme is a kind of RSS, but --design is {design}")
    sheet = field_sheet(
        units,
        design=design,
        rng=seed,
        **given(
            arguments,
            "n",
            "set_size",
            "allocation",
            "scheme",
            "rankers",
            "sampling",
            "descending",
            "by",
            "exclude",
        ),
    )
    # The points are worked out first, since they may be refused.
    located = points and points_of(frames.table(ranker_copy(sheet) if copy else sheet))
    notes = list(sheet.attrs["notes"])
    # The seed is shown at once, whatever then happens to the files or the output.
    output.print_notes(
        [f"Drew {len(sheet)} sets from {len(units.names)} units with --seed {seed}."]
    )
    if arguments.rank_by:
        notes.append("Measure the unit under 'measure', and write its value under 'y'.")
    elif not DESIGNS[design].chooses_ranks:
        notes.append(
            "Rank each set from 1 (smallest) without knowing which unit is under 'measure'. "
            "Then write that unit's rank, and its measurement under 'y'."
        )
    else:
        notes.append(
            "Rank each set from 1 (smallest). Write the unit that has the given rank under "
            "'measure', and its measurement under 'y'."
        )
    if not arguments.rank_by:
        notes += _instructions(
            checked_design(sheet["set_size"][0], design, "independent", None, 1, arguments.scheme)
        )
    if target:
        files[target] = table_bytes(sheet, target)
        file = f".{os.sep}{target}" if str(target).startswith("-") else str(target)
        notes.append(f"Once it is filled in: {_next_command(arguments, sheet, file)}")
        if units.of_groups:
            notes.append(
                f"If the groups are a trial's plots: {output.quoted(['pyjps', 'trial', file])} "
                "--treatment COL [--block COL]. The sheet has "
                f"{check.listing(map(on_sheet, units.of_groups))}."
            )
    if copy:
        files[copy] = table_bytes(ranker_copy(sheet), copy)
        notes.append(f"Give the ranker {copy}, which does not show what is measured.")
    if points and located:
        files[points] = writer_for(points)(located)
        which = "the units to measure" if len(located) == len(sheet) else "every unit of each set"
        notes.append(f"Wrote {points}, with {len(located)} points: {which}.")
    outputs.write(files)
    if not target:
        output.print_csv(sheet)
    risks = [*filter(None, (names_at_risk(sheet, path) for path in (target, copy) if path))][:1]
    output.print_notes(notes + risks, [*sheet.attrs["warnings"], *risks])
    return sheet


def _in_words(table: pd.DataFrame) -> pd.DataFrame:
    variances = [show(variance, table["variance"].max()) for variance in table["variance"]]
    names = {"in_hand": "measured", "add": "to add", "variance": "estimated variance"}
    return table.assign(variance=variances).rename(columns=names)


def top_up_ranks(arguments: argparse.Namespace) -> None:
    """Say which ranks of an RSS to measure next: after losses, or for a further budget."""
    options, tables = given(arguments, "n", "method"), {}
    if arguments.by:
        for name, sample in read_by_group(arguments.file, arguments).items():
            output.print_notes(sample.notes, sample.warnings)
            with error_context(f"group {name!r}"):
                tables[name] = top_up(sample, **options)
        table = pd.concat(tables, names=["group"]).reset_index("group")
    else:
        table = top_up(read(arguments.file, arguments), **options)
    if arguments.format == "json":
        output.print_json(table.to_dict("records"))
    elif arguments.format == "csv":
        output.print_csv(table)
    else:
        output.print_table(_in_words(table))
        added = int(table["add"].sum())
        advice = f"Measure {added} more, each from a new set, at the ranks shown under 'to add'."
        print(f"\n{advice if added else 'No more units are needed.'}")


def register(add_command: output.AddCommand) -> None:
    add = output.command(add_command, "draw", draw).add_argument
    add(
        "file",
        metavar="FILE",
        help="a table with a row for each unit, or a map; - is standard input",
    )
    several: dict[str, Any] = {"nargs": "+", "action": "extend", "metavar": "COL"}
    add(
        "--column",
        action="append",
        metavar="COL",
        help="the column of names; twice for a row and a column",
    )
    add("--rank-by", **several, help="covariates to rank by, before anything is measured")
    add("--descending", **several, help="covariates that fall as the measurement rises")
    add("--carry", **several, help="columns to copy onto the sheet; with --rank-by, default: all")
    add("--by", metavar="COL", help="draw n sets in each group of this column")
    add("--ranker-copy", metavar="FILE", help="also write a sheet that hides what is measured")
    add("--n", "-n", type=int, help="how many units to measure")
    add("--set-size", type=int, metavar="H", help="units in each comparison set")
    add("--design", type=str.lower, choices=DESIGNS, help="default: jps, or rss with an allocation")
    add(
        "--allocation",
        type=int,
        nargs="+",
        metavar="COUNT",
        help="units to measure at each rank of an RSS",
    )
    add("--scheme", metavar="NAME", help=f"a modified RSS: {schemes.NAMES}")
    add("--rankers", type=int, help="how many rank columns to leave; default: 1")
    add(
        "--sampling",
        choices=("without_replacement", "independent"),
        help="independent lets sets share units",
    )
    add("--seed", type=int, help="repeats an earlier draw")
    add("--out", metavar="FILE", help=".xlsx, .csv or .tsv; default: CSV on standard output")
    add("--points", metavar="FILE", help="write the units for a GPS, as .geojson, .gpx or .kml")
    add("--force", action="store_true", help="replace output files that exist")
    add(
        "--exclude",
        nargs="+",
        action="extend",
        metavar="SHEET",
        help="leave out the units of earlier sheets",
    )
    add_map_options(add)
    add_table_options(add)

    parser = output.command(add_command, "top-up", top_up_ranks)
    parser.add_argument("file", metavar="FILE", help="the sample so far, read as by 'estimate'")
    parser.add_argument("--n", "-n", type=int, help="how many more units can be measured")
    parser.add_argument("--method", choices=get_args(Repair), help="without --n: how to repair it")
    parser.add_argument("--by", metavar="COL", help="top up each group; --n is for each")
    output.add_format(parser)
    add_reading_options(parser)
