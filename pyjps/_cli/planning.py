"""``pyjps plan``."""

import argparse
from typing import Any, get_args

import numpy as np
import pandas as pd

from .. import _plots
from .._api import planning
from .._api.reading import read_sample
from .._errors import InputError
from .._inference.intervals.options import Alternative
from .._io.read.arguments import Arguments
from .._io.read.unit_lists import read_units
from .._notes import note_texts
from .._samples.composite import Stratified
from .._sampling.named_distributions import NAMES
from . import output, reading
from .grouping import add_sizes, sizes_of
from .output import given

_GOAL = ("margin", "budget", "effect", "power", "alternative", "groups", "confidence_level")
_COSTS = ("correlation", "measuring_cost", "ranking_cost", "set_sizes", "rng")
_POPULATION = ("sampling", "population_size")
_OF_MAP = ("rank_by", "by", "missing", "sheet", "drop_incomplete", "as_is", *reading.MAP_READING)


def _refuse_unused(arguments: argparse.Namespace) -> None:
    """Refuse an option that would have no effect beside the others that were given."""
    if arguments.force and not arguments.plot:
        raise InputError("--force replaces the file of --plot, which was not given")
    if arguments.sizes and not arguments.by:
        raise InputError("--sizes needs --by, the column of regions")
    if arguments.by and arguments.distribution:
        raise InputError("--by names a column of --pilot or --population")
    if arguments.pilot:
        return
    if arguments.set_size is not None:
        raise InputError("--set-size describes a pilot sample; --set-sizes lists the sizes to try")
    used = (
        ("rank_by", *reading.POPULATION_READING, *reading.MAP_READING)
        if arguments.population
        else ()
    )
    for name, value in given(arguments, *reading.READING).items():
        if name not in (*used, *_POPULATION) and value is not False:
            source = "--population" if arguments.population else "--distribution"
            raise InputError(
                f"--{name.replace('_', '-')} describes a pilot sample, and has no use with {source}"
            )


def _read_population_frame(arguments: argparse.Namespace) -> pd.DataFrame:
    """The population's values, then its covariates, then its regions."""
    if len(arguments.y or ()) != 1:
        raise InputError("with --rank-by or --by, name the column of values with --y")
    numbers = arguments.y + (arguments.rank_by or [])
    options = given(arguments, "by", *reading.TABLE_READING)
    units = read_units(arguments.population, numbers=numbers, named=False, **options)
    output.print_notes(**note_texts(units.notes))
    return pd.DataFrame(
        units.covariates | ({arguments.by: np.asarray(units.groups)} if arguments.by else {})
    )


def margin(text: str) -> float | str:
    return text if "%" in text else float(text)


def plan(arguments: argparse.Namespace) -> planning.Plan:
    """Find out whether ranking pays, and choose the design, sample size and set size."""
    outputs = output.outputs_of(arguments)
    picture = arguments.plot and _plots.picture_path(outputs, arguments.plot)
    _refuse_unused(arguments)
    source: Any = arguments.distribution
    frame_options: dict[str, Any] = {}
    if arguments.pilot and arguments.by:
        groups = reading.read_by_group(arguments.pilot, arguments)
        source = Stratified(groups, sizes_of(arguments))
    elif arguments.pilot:
        source = read_sample(arguments.pilot, **given(arguments, *reading.READING))
    elif Arguments(**given(arguments, *reading.MAP_READING)).is_map(arguments.population):
        if len(arguments.y or ()) > 1:
            raise InputError("name one band or column of values with --y")
        source, frame_options = arguments.population, given(arguments, *_OF_MAP)
        frame_options |= {"y": arguments.y and arguments.y[0], "sizes": sizes_of(arguments)}
    elif arguments.rank_by or arguments.by:
        source = _read_population_frame(arguments)
        frame_options = {"y": source.columns[0], "by": arguments.by, "sizes": sizes_of(arguments)}
        if arguments.rank_by:
            frame_options["rank_by"] = list(source.columns[1 : 1 + len(arguments.rank_by)])
    elif arguments.population:
        source = reading.read_population(arguments.population, arguments)
    result = planning.plan(
        source, **given(arguments, *_GOAL, *_COSTS, *_POPULATION), **frame_options
    )
    if picture:
        outputs.write({picture: _plots.picture_bytes(result._figure(), picture.suffix)})
    output.print_result(result, arguments.format, source if arguments.pilot else None)
    return result


def register(add_command: output.AddCommand) -> None:
    parser = output.command(add_command, "plan", plan)
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    add("--distribution", metavar="NAME", help=NAMES)
    add("--population", metavar="FILE", help="a table or a map of values (--y names them)")
    add("--pilot", metavar="FILE", help="a ranked sample, read as by 'estimate'")
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    add("--margin", type=margin, help="the half-width wanted, or a percent of the mean, as 10%%")
    add("--budget", type=float, help="the most to spend")
    add("--effect", type=float, help="the departure from the mean that a test should find")
    add = parser.add_argument
    add("--power", type=float, help="the chance of finding that effect; default: 0.8")
    add("--alternative", choices=get_args(Alternative), help="for a one-sided limit or test")
    add("--groups", type=int, choices=(1, 2), help="2 plans the difference of two groups")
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
    add("--seed", dest="rng", type=int, metavar="SEED", help="of its simulations; default: 0")
    add("--by", metavar="COL", help="the column of regions, to allocate a stratified sample")
    add_sizes(add)
    add(
        "--plot",
        metavar="FILE",
        help="plot the designs' costs and efficiencies, as .png, .pdf or .svg",
    )
    add("--force", action="store_true", help="replace that file if it exists")
    output.add_format(parser)
    reading.add_reading_options(parser)
