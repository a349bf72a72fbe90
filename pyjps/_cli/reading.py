"""What a command's file holds: one sample, groups, strata or clusters; or a population."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .._errors import InputError
from .._messages import Argument, Remedy
from .._notes import Notes
from .._options import Option, defaults, options_in
from .._reading.clusters import read_clusters
from .._reading.options import (
    ClusterOptions,
    GroupOptions,
    ListOptions,
    MapOptions,
    ReadOptions,
    TableOptions,
    TwoStageOptions,
)
from .._reading.populations import is_map, read_units
from .._reading.roles import Purpose
from .._reading.samples import read_samples
from .._reading.unit_lists import read_values
from .._report.selection import OVERALL
from .._samples.composite import AnySample, Stratified
from .._samples.sample import Sample
from .._types import Names
from .commands import Operand, Request

SAMPLE_FILE = Operand("file", "text, xlsx, xls, ods, rds, rda, dta or sav; - is standard input")
READING = options_in(ReadOptions)
BY = Option(
    "The column that names the groups, or several.",
    placeholder="COL",
    type=Names,
    label="Group or treatment",
)
SEPARATE = options_in(GroupOptions)["separate"]
LARGER_DESIGNS = {
    "by": BY,
    **options_in(GroupOptions),
    "stratified": Option("Take the groups as strata, and combine them.", type=bool),
    "two_stage": Option("Take the groups as a sample of clusters.", type=bool),
    **options_in(ClusterOptions),
}


def _options(request: Request, group: type) -> Any:
    return defaults(group) | request.among(options_in(group))


def name_of_groups(request: Request) -> str | None:
    """The columns of the groups, joined as their values are in the groups' names."""
    return " / ".join(request["by"]) if request["by"] else None


def read_groups(request: Request, file: str, **purpose: Any) -> dict[str, Any]:
    """A sample for each group, by its name. Without groups, the one sample's name is empty."""
    purpose = {"separate": request.get("separate", False), "sizes": request.get("sizes")} | purpose
    by = request["by"] or ()
    return read_samples(file, _options(request, ReadOptions), Purpose(by=by, **purpose))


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
    """`read_groups`, for a command that also takes `LARGER_DESIGNS`."""
    request.needs("two_stage", *options_in(ClusterOptions))
    request.needs("by", "separate", "stratified", "two_stage", "sizes")
    if request["stratified"] and request["two_stage"]:
        raise InputError(
            "the groups are either strata or clusters, and not both",
            remedies=[
                Remedy("If they are all of the population's groups", two_stage=False),
                Remedy("If they are a sample of its groups", stratified=False),
            ],
        )
    if request["two_stage"]:
        options = _options(request, TwoStageOptions)
        return {"": read_clusters(request["file"], options, Purpose(by=request["by"], **purpose))}
    if not (request["stratified"] or request["sizes"]):
        return read_groups(request, request["file"], **purpose)
    groups = read_groups(request, request["file"], separate=True, **purpose)
    if OVERALL in groups:
        raise InputError(f"a group cannot be named {OVERALL!r}")
    whole = Stratified(groups, request["sizes"])
    parts = {name: _sized(part, whole.sizes[name]) for name, part in groups.items()}
    return parts | {OVERALL: whole}


def read_population(request: Request) -> tuple[Any, dict[str, Any], Notes]:
    """The source of a plan, the options of `plan` that name its columns, and notes on it."""
    file, y, covariates, by = (request[name] for name in ("population", "y", "rank_by", "by"))
    options = _options(request, ListOptions)
    is_table = not is_map(file, options)
    if len(y or ()) > 1 or (is_table and not y and (covariates or by)):
        raise InputError("name one band or column of values with ", Argument("y"))
    if is_table and not (covariates or by):
        values, notes = read_values(file, y and y[0], options)
        return values, {}, notes
    by = name_of_groups(request)
    if not is_table:
        given = request.among(["rank_by", *options_in(TableOptions), *options_in(MapOptions)])
        return file, given | {"y": y and y[0], "by": by}, ()
    units = read_units(
        file, options, numbers=y + (covariates or []), by=request["by"] or (), column=()
    )
    name, *others = units.covariates
    table = pd.DataFrame(units.covariates | ({by: np.asarray(units.groups)} if by else {}))
    return table, {"y": name, "rank_by": others if covariates else None, "by": by}, units.notes
