"""``pyjps draw``."""

import argparse

from .. import _checks as check
from .._api.fieldwork import field_sheet
from .._designs import DESIGNS, DesignName
from .._io.lists import read_names
from .._io.writing import new_path, write_table
from .._notes import worded
from . import output
from .output import given
from .reading import TABLE_READING, add_table_options


def draw(arguments: argparse.Namespace) -> None:
    """Draw comparison sets from a list of units, and write a field sheet for 'estimate' to read."""
    target = arguments.out and new_path(arguments.out, arguments.force)
    units, remarks = read_names(arguments.file, **given(arguments, "column", *TABLE_READING))
    said = worded(remarks)
    notes = list(said["notes"])
    seed = int(check.generator(None).integers(10**9)) if arguments.seed is None else arguments.seed
    design: DesignName = arguments.design or ("rss" if arguments.allocation else "jps")
    sheet = field_sheet(
        units,
        design=design,
        rng=seed,
        **given(arguments, "n", "set_size", "allocation", "rankers", "sampling"),
    )
    notes.append(f"Drew {len(sheet)} sets from {len(units)} units with --seed {seed}.")
    if not DESIGNS[design].chooses_ranks:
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
    output.print_notes(notes, said["warnings"])


def register(add_command: output.AddCommand) -> None:
    add = output.command(add_command, "draw", draw).add_argument
    add("file", metavar="FILE", help="the list of units, a row for each; - is standard input")
    add("--column", help="the column of names")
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
    add("--rankers", type=int, help="how many rank columns to leave; default: 1")
    add(
        "--sampling",
        choices=("without_replacement", "independent"),
        help="independent lets sets share units",
    )
    add("--seed", type=int, help="repeats an earlier draw")
    add("--out", metavar="FILE", help=".xlsx, .csv or .tsv; default: CSV on standard output")
    add("--force", action="store_true", help="replace that file if it exists")
    add_table_options(add)
