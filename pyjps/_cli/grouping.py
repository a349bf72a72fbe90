"""What the file of ``estimate`` holds: one sample, groups, strata or clusters; and its traits."""

import argparse
from collections.abc import Callable, Mapping
from dataclasses import replace

from .._designs import DESIGNS
from .._errors import InputError
from .._io.read.reading import read_groups, read_sample
from .._io.read.two_stage import read_two_stage
from .._origin import STANDARD_INPUT
from .._report.findings import OVERALL
from .._samples.composite import AnySample, Stratified
from .._samples.sample import Sample
from .output import given
from .reading import READING

_CLUSTERS = ("clusters", "cluster_ranks", "cluster_set_size", "cluster_design", "cluster_sampling")


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("larger designs, on the groups of --by").add_argument
    add("--stratified", action="store_true", help="they are regions: add the overall estimate")
    add("--two-stage", action="store_true", help="they are a sample of clusters")
    add_sizes(add)
    add("--clusters", type=int, metavar="M", help="how many clusters the population has")
    add("--cluster-ranks", metavar="COL", help="the clusters' ranks, if they were ranked")
    add("--cluster-set-size", type=int, metavar="H")
    add("--cluster-design", choices=DESIGNS)
    add("--cluster-sampling", choices=("independent", "without_replacement"))


def add_sizes(add: Callable[..., argparse.Action]) -> None:
    text = "each group's size; default: its column population_size"
    add("--sizes", nargs="+", action="extend", metavar="GROUP=SIZE", help=text)


def sizes_of(arguments: argparse.Namespace) -> dict[str, float] | None:
    try:
        pairs = [item.rsplit("=", 1) for item in arguments.sizes or ()]
        return {name: float(size) for name, size in pairs} or None
    except ValueError:
        raise InputError("--sizes takes GROUP=SIZE for each group, as in north=600") from None


def traits(arguments: argparse.Namespace) -> list[list[str] | None]:
    """What each analysis takes for ``y``."""
    if arguments.y is None or arguments.layout == "wide":
        return [arguments.y]
    if len(arguments.y) > 1 and arguments.file == STANDARD_INPUT:
        raise InputError("standard input can be read once, so for one trait")
    return [[name] for name in arguments.y]


def _sized(sample: AnySample, size: float) -> AnySample:
    """With its region's size as its own, for its total."""
    if sample.population_size is not None or size % 1:
        return sample
    if not isinstance(sample, Sample):  # an RSS with sets of several sizes
        return Stratified(sample.parts, sample.sizes, population_size=size)
    units = sample._units
    design = replace(units.design, population_size=int(size))
    return sample._with(replace(units, design=design))


def samples(arguments: argparse.Namespace, y: list[str] | None) -> Mapping[str, AnySample]:
    """By the name of their group, which is empty if there is one."""
    reading = given(arguments, *READING)
    reading["y"] = y
    sizes, first = sizes_of(arguments), given(arguments, *_CLUSTERS)
    if first and not arguments.two_stage:
        raise InputError(f"--{next(iter(first)).replace('_', '-')} needs --two-stage")
    if arguments.stratified and arguments.two_stage:
        raise InputError("give either --stratified or --two-stage, and not both")
    if not arguments.by:
        if arguments.stratified or arguments.two_stage or sizes:
            raise InputError(
                "--stratified, --two-stage and --sizes need --by, the column of groups"
            )
        return {"": read_sample(arguments.file, **reading)}
    if arguments.two_stage:
        return {"": read_two_stage(arguments.file, arguments.by, sizes=sizes, **first, **reading)}
    groups = read_groups(arguments.file, arguments.by, **reading)
    if not (arguments.stratified or sizes):
        return groups
    if OVERALL in groups:
        raise InputError(f"a group cannot be named {OVERALL!r}")
    whole = Stratified(groups, sizes)
    return {name: _sized(part, whole.sizes[name]) for name, part in groups.items()} | {
        OVERALL: whole
    }
