"""What a command's file holds: one sample, groups, strata or clusters; or a population."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .._errors import InputError
from .._io.read.arguments import Arguments, Purpose
from .._io.read.from_table import read_samples
from .._io.read.two_stage import read_clusters
from .._messages import Argument, Remedy
from .._notes import Notes
from .._options import Option, options_in
from .._reading.options import (
    ClusterOptions,
    MapOptions,
    ReadOptions,
    TableOptions,
    TwoStageOptions,
)
from .._report.selection import OVERALL
from .._samples.composite import AnySample, Stratified
from .._samples.domains import domain_of
from .._samples.sample import Sample
from .commands import Operand, Request

SAMPLE_FILE = Operand("file", "text, xlsx, xls, ods, rds, rda, dta or sav; - is standard input")
READING = options_in(ReadOptions)
BY = Option(
    "The column of groups that were sampled and ranked separately.",
    placeholder="COL",
    type=str,
    label="Group or treatment",
)
_LARGER_DESIGNS = {
    "by": BY,
    "stratified": Option("Take the groups as strata, and combine them.", type=bool),
    "two_stage": Option("Take the groups as a sample of clusters.", type=bool),
    "sizes": options_in(TwoStageOptions)["sizes"],
    **options_in(ClusterOptions),
}
DESIGN_SECTIONS = {"groups, strata and clusters": _LARGER_DESIGNS, "reading the file": READING}


def read_groups(request: Request, file: str, **purpose: Any) -> dict[str, Any]:
    """A sample for each group, by its name. Without groups, the one sample's name is empty."""
    return read_samples(file, Arguments(**request.among(["by", *READING])), Purpose(**purpose))


def _read_two_stage(request: Request, **purpose: Any) -> AnySample:
    of_units = request.among(["by", *READING])
    of_clusters = request.among(["sizes", "population_size", *options_in(ClusterOptions)])
    of_units.pop("population_size", None)
    return read_clusters(request["file"], Arguments(**of_units), Purpose(**purpose), **of_clusters)


def _sized(sample: AnySample, size: float) -> AnySample:
    """With its region's size as its own, for its total."""
    if sample.population_size is not None or size % 1:
        return sample
    if not isinstance(sample, Sample):  # an RSS with sets of several sizes
        return Stratified(sample.parts, sample.sizes, population_size=size)
    units = sample._units
    design = replace(units.design, population_size=int(size))
    return sample._with(replace(units, design=design))


def read_design(request: Request, **purpose: Any) -> Mapping[str, AnySample]:
    """`read_groups`, for a command that also takes the options of `DESIGN_SECTIONS`."""
    request.needs("two_stage", *options_in(ClusterOptions))
    request.needs("by", "stratified", "two_stage", "sizes")
    if request["stratified"] and request["two_stage"]:
        raise InputError(
            "the groups are either strata or clusters, and not both",
            remedies=[
                Remedy("If they are all of the population's groups", two_stage=False),
                Remedy("If they are a sample of its groups", stratified=False),
            ],
        )
    if request["two_stage"]:
        return {"": _read_two_stage(request, **purpose)}
    groups = read_groups(request, request["file"], **purpose)
    if not (request["stratified"] or request["sizes"]):
        return groups
    if any(map(domain_of, groups.values())):
        raise InputError(
            f"the file shows that the groups of {request['by']!r} were sampled and ranked "
            "together, so they are not strata",
            remedies=[Remedy("To estimate each as a subgroup", stratified=False, sizes=None)],
        )
    if OVERALL in groups:
        raise InputError(f"a group cannot be named {OVERALL!r}")
    whole = Stratified(groups, request["sizes"])
    parts = {name: _sized(part, whole.sizes[name]) for name, part in groups.items()}
    return parts | {OVERALL: whole}


def read_population(request: Request) -> tuple[Any, dict[str, Any], Notes]:
    """The source of a plan, the options of `plan` that name its columns, and notes on it."""
    from .._io.read.single_column import read_values
    from .._io.read.unit_lists import read_units

    file, y, covariates, by = (request[name] for name in ("population", "y", "rank_by", "by"))
    of_table = request.among(options_in(TableOptions))
    is_map = Arguments(**request.among(options_in(MapOptions))).is_map(file)
    if not (is_map or covariates or by):
        values, notes = read_values(file, y=y, **of_table)
        return values, {}, notes
    if len(y or ()) > 1 or not (y or is_map):
        raise InputError("name one band or column of values with ", Argument("y"))
    if is_map:
        of_map = request.among(["rank_by", "by", *options_in(MapOptions)])
        return file, of_table | of_map | {"y": y and y[0]}, ()
    units = read_units(file, numbers=y + (covariates or []), named=False, by=by, **of_table)
    name, *others = units.covariates
    table = pd.DataFrame(units.covariates | ({by: np.asarray(units.groups)} if by else {}))
    return table, {"y": name, "rank_by": others if covariates else None, "by": by}, units.notes
