"""``pyjps plan`` and ``pyjps draw``."""

import argparse
from typing import Any, get_args

from .. import _checks as check
from .. import _plots
from .._api import planning
from .._errors import InputError
from .._estimators.units import DesignName
from .._io.columns import read_names, read_values_column
from .._io.writing import new_path, write_table
from .._sampling.populations import NAMES
from . import analysis, output
from .output import given


def plan(arguments: argparse.Namespace) -> None:
    """Choose the sample size, set size and allocation, for SRS, JPS and RSS side by side."""
    picture = arguments.plot and _plots.picture_path(new_path(arguments.plot, arguments.force))
    source: Any = arguments.distribution
    if arguments.pilot:
        source = analysis.read(arguments.pilot, arguments)
    elif arguments.set_size is not None:
        raise InputError("--set-size describes a pilot sample; --set-sizes lists the sizes to try")
    elif arguments.population:
        notes: list[str] = []
        source = read_values_column(
            arguments.population, notes, **given(arguments, "y", "decimal", "sheet", "encoding")
        )
        output.print_notes(notes)
    names = (
        "correlation",
        "margin",
        "budget",
        "measuring_cost",
        "ranking_cost",
        "set_sizes",
        "confidence_level",
    )
    found = planning.plan(source, **given(arguments, *names))
    output.print_result(found, arguments.format)
    if picture:
        figure = _plots.new_figure(6, 4)
        found.plot(figure.subplots())
        figure.savefig(picture, dpi=130)


def draw(arguments: argparse.Namespace) -> None:
    """Draw comparison sets from a list of units, and write a field sheet for 'estimate' to read."""
    target = arguments.out and new_path(arguments.out, arguments.force)
    notes: list[str] = []
    units = read_names(arguments.file, notes, **given(arguments, "column", "sheet", "encoding"))
    seed = int(check.generator(None).integers(10**9)) if arguments.seed is None else arguments.seed
    design: DesignName = arguments.design or ("rss" if arguments.allocation else "jps")
    sheet = planning.field_sheet(
        units,
        design=design,
        rng=seed,
        **given(arguments, "n", "set_size", "allocation", "rankers", "sampling"),
    )
    notes.append(f"Drew {len(sheet)} sets from {len(units)} units with --seed {seed}.")
    if design == "jps":
        notes.append(
            "Rank each set from 1 (smallest) without knowing which unit is under 'measure'. "
            "Then write that unit's rank, and its measurement under 'y'."
        )
    else:
        notes.append(
            "Rank each set from 1 (smallest). Write the unit that has the given rank under "
            "'measure', and its measurement under 'y'."
        )
    if target:
        write_table(sheet, target)
        notes.append(f"Once it is filled in: pyjps estimate {target}")
    else:
        output.print_csv(sheet)
    output.print_notes(notes)


def register(add_command: output.AddCommand) -> None:
    parser = output.command(add_command, "plan", plan)
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    add("--distribution", metavar="NAME", help=NAMES)
    add("--population", metavar="FILE", help="a file with a column of values (--y names it)")
    add("--pilot", metavar="FILE", help="a ranked sample, read as by 'estimate'")
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    add("--margin", type=float, help="the half-width wanted of the mean's interval")
    add("--budget", type=float, help="the most to spend")
    add = parser.add_argument
    add(
        "--correlation",
        type=float,
        help="ranking quality, 0 (random) to 1 (perfect); default: the pilot's",
    )
    add("--measuring-cost", type=float, metavar="COST", help="of one unit; default: 1")
    add(
        "--ranking-cost",
        type=float,
        metavar="COST",
        help="of finding and ranking one unit; default: 0",
    )
    add(
        "--set-sizes",
        type=int,
        nargs="+",
        metavar="H",
        help="the set sizes to try; default: 2 3 4 5",
    )
    add("--confidence-level", type=float, metavar="LEVEL", help="default: 0.95")
    add("--plot", metavar="FILE", help="write the efficiency curves as .png, .pdf or .svg")
    add("--force", action="store_true", help="replace that file if it exists")
    output.add_format(parser)
    analysis.add_reading_options(parser)

    add = output.command(add_command, "draw", draw).add_argument
    add("file", metavar="FILE", help="the list of units, a row for each")
    add("--column", help="the column of names")
    add("--n", "-n", type=int, help="how many units to measure")
    add("--set-size", type=int, metavar="H", help="units in each comparison set")
    add(
        "--design",
        type=str.lower,
        choices=get_args(DesignName),
        help="default: jps, or rss with an allocation",
    )
    add(
        "--allocation",
        type=int,
        nargs="+",
        metavar="COUNT",
        help="units to measure at each rank of an RSS",
    )
    add("--rankers", type=int, help="how many rank columns to leave; default: 1")
    add(
        "--sampling",
        choices=("without_replacement", "independent"),
        help="independent lets sets share units",
    )
    add("--seed", type=int, help="repeats an earlier draw")
    add("--out", metavar="FILE", help=".xlsx, .csv or .tsv; default: CSV on standard output")
    add("--force", action="store_true", help="replace that file if it exists")
    add("--sheet", help="the worksheet that has the list")
    add("--encoding", help="the code page of a text file")
