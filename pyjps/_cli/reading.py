"""The options that say how to read a file."""

import argparse
from typing import Any, get_args

from .._designs import DESIGNS
from .._estimators.design import Sampling
from .._io.layouts import LayoutName
from .._io.reading import read_sample
from .._sample import Sample
from . import output
from .output import given

READING = (
    "set_size",
    "y",
    "ranks",
    "rank_probabilities",
    "layout",
    "design",
    "sampling",
    "population_size",
    "drop_incomplete",
    "decimal",
    "sheet",
    "encoding",
)


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading the file").add_argument
    several: dict[str, Any] = {"nargs": "+", "action": "extend", "metavar": "COL"}
    add(
        "--set-size",
        type=float,
        metavar="H",
        help="units in each comparison set (needed unless the file says)",
    )
    add("--y", **several, help="the column of measurements")
    add("--ranks", **several, help="a column of ranks for each ranker")
    add("--rank-probabilities", **several, help="H columns of probabilities for each ranker")
    add(
        "--layout",
        choices=get_args(LayoutName),
        help="long: a row for each unit; wide: a column for each rank",
    )
    add(
        "--design", type=str.lower, choices=DESIGNS, help="default: jps, or rss for the wide layout"
    )
    add(
        "--sampling",
        type=lambda text: text.replace("-", "_"),
        choices=get_args(Sampling),
        help="default: independent",
    )
    add("--population-size", type=float, metavar="N")
    add(
        "--drop-incomplete",
        action="store_true",
        help="leave out rows with a missing cell, and say how many",
    )
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, . or ,")
    add("--sheet", help="the worksheet, or the object in an .rda file")
    add("--encoding", help="the code page of a text file")


def read(path: str, arguments: argparse.Namespace) -> Sample:
    sample = read_sample(path, **given(arguments, *READING))
    output.print_notes(sample.notes, sample.warnings)
    return sample
