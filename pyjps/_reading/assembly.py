"""From the records of one group to its sample."""

from dataclasses import replace

import numpy as np
import pandas as pd

from .. import _checks as check
from .._arrays import Array
from .._data import cells
from .._data.frame import PopulationCovariates
from .._data.parsing import normalised, read_ranks, require_complete
from .._data.units import Units
from .._designs import checked_design, design_named
from .._designs.schemes import cycle
from .._errors import InputError
from .._estimators.covariate import ranks_in_sets
from .._messages import Argument, Message, Place, Remedy
from .._notes import Kind, Note, Notes
from .._origin import Origin, error_context
from .._samples.composite import AnySample, Stratified
from .._samples.limits import with_censoring
from .._samples.ranks import assemble, with_gaps_tied
from .._samples.sample import Sample
from .records import SET_OF_CYCLE, Records
from .roles import Roles
from .settings import Settings
from .table import Table, as_is

LOOKS_LIKE_RSS = Note(
    Kind.READING,
    Message(
        "The ranks are balanced or sorted, and the sample is analysed as JPS.",
        remedies=[Remedy("If the ranks were fixed before the units were chosen", design="rss")],
    ),
)


def _looks_planned(ranks: Array, set_size: int) -> bool:
    if ranks.ndim > 1 or set_size < 2:
        return False
    counts = np.bincount(ranks, minlength=set_size)
    return bool(counts.min() > 0 and (np.ptp(counts) == 0 or (ranks[1:] >= ranks[:-1]).all()))


def _check_levels(table: Table, name: str, set_size: int, is_as_is: bool) -> None:
    """Check an ordered factor of words, whose levels stand for the ranks."""
    if name not in table.typed or not isinstance(table[name][0], cells.Labelled):
        return
    levels, place = [*table.typed[name]().cat.categories], Place(column=name)
    if len(levels) != set_size:
        raise InputError(f"the factor has {len(levels)} levels, for {set_size} ranks", place=place)
    if len(levels) > 2 and levels == sorted(levels) and not is_as_is:
        cause = f"the levels {check.listing(levels)} are in alphabetical order. Put them in theirs"
        raise InputError(cause, place=place, remedies=[as_is("If that is their order")])


def _read_rankers(
    records: Records, roles: Roles, settings: Settings, is_as_is: bool
) -> tuple[list[Array], Notes]:
    """Return each ranker's ranks (n,) from 0, or probabilities (n, H)."""
    table, size, notes = records.table, settings["set_size"], Notes()
    if roles.is_wide:
        ranks = np.array(cycle(settings.get("scheme", "balanced"), size)) - 1
        return [ranks[table[SET_OF_CYCLE]]], ()
    if roles.sets and not roles.rankers:
        shares = np.moveaxis(ranks_in_sets(records.readings, size), 1, 0)
        if settings.get("design") == "rss":
            cause = (
                "the measured unit ties with another, so the rank that it was chosen for is "
                "unknown. Give those ranks in a column named rank"
            )
            table.refuse(shares[0].max(axis=1) < 1, roles.sets, cause)
        return [*shares], ()
    if not roles.rankers:
        return [np.zeros(len(table), np.uint8)], ()
    if len(roles.rankers) < len(roles.rank_columns):
        each = [
            normalised(
                np.transpose([require_complete(table[n], table.locate(n)) for n in ranker]),
                table.locate(ranker[0]),
            )
            for ranker in roles.rankers
        ]
        return [shares for shares, _ in each], sum((remarks for _, remarks in each), ())
    design = design_named(settings.get("design", "jps"))
    columns, notes = with_gaps_tied([table[name] for name in roles.rank_columns], design, size)
    for name in roles.rank_columns:
        _check_levels(table, name, size, is_as_is)
    pairs = zip(columns, roles.rank_columns, strict=True)
    return [read_ranks(column, size, table.locate(name)) for column, name in pairs], notes


def _ask_about_chosen_ranks(units: Units, table: Table) -> None:
    """Ask about an RSS whose units are not those that its first covariate would choose."""
    assert units.covariates is not None
    seen, size = units.covariates[0, :, :, :1], units.set_size
    if units.design.chooses_ranks and seen.shape[1] == size and not np.isnan(seen).any():
        chosen = units.ranker(0).unit_by_unit(slice(None)).counts
        table.refuse(
            (ranks_in_sets(seen, size)[:, 0] * chosen).sum(axis=1) == 0,
            None,
            f"the measured unit does not have the stated rank by {units.covariate_names[0]!r}",
            remedies=[as_is("If something else chose the units")],
        )


def _simple_sample(
    records: Records,
    roles: Roles,
    settings: Settings,
    frame: PopulationCovariates | None,
    origin: Origin,
) -> Sample:
    table, is_as_is = records.table, not origin.is_checked
    n, population = len(table), settings.get("population_size")
    sampling = settings.get("sampling", "independent")
    if n == population and (n == 1 or sampling != "independent"):  # every unit was measured
        settings = {"set_size": 1, "population_size": n, "design": settings.get("design", "jps")}
        sampling, rankers, notes = "without_replacement", [np.zeros(n, np.uint8)], Notes()
    else:
        rankers, notes = _read_rankers(records, roles, settings, is_as_is)
    size, name = settings["set_size"], settings.get("design", "rss" if roles.is_wide else "jps")
    if "design" not in settings and not roles.is_wide and _looks_planned(rankers[0], size):
        notes += (LOOKS_LIKE_RSS,)
    design = checked_design(size, name, sampling, population, n, settings.get("scheme"))
    units = assemble(design, records.y, rankers, table.locate(next(iter(roles.rank_columns), None)))
    units = with_censoring(units, records.censoring, table.locate(roles.measured[0]))
    if roles.covariates:
        readings = records.readings[:, :size] if roles.sets else records.readings
        readings = np.where(np.isnan(readings).any(axis=2, keepdims=True), np.nan, readings)
        names = roles.covariates.labels
        units = replace(units, covariates=readings[None], covariate_names=names, frame=frame)
        if not is_as_is:
            _ask_about_chosen_ranks(units, table)
    return Sample._of(units, table.notes + notes, replace(origin, rows=table.rows))


def assemble_sample(
    records: Records,
    roles: Roles,
    settings: Settings,
    frame: PopulationCovariates | None,
    origin: Origin,
) -> AnySample:
    """An RSS is unbiased only within one set size, so each size is a stratum of its own."""
    if not roles.sets:
        size = check.set_size(settings.get("set_size"))
        return _simple_sample(records, roles, settings | {"set_size": size}, frame, origin)
    sizes = np.isfinite(records.readings[:, :, 0]).sum(axis=1)
    largest, is_rss = int(sizes.max()), settings.get("design") == "rss"
    if settings.get("set_size", largest) != largest:
        given = Argument("set_size", settings["set_size"])
        raise InputError(given, f" was given, but the largest set has {largest} units")
    if sizes.min() < largest:
        if roles.rankers and not is_rss:
            raise InputError(
                "sets of unequal size are ranked by their covariates, so take no ranks"
            )
        text = f"The sets have from {sizes.min()} to {largest} units."
        records = replace(records, table=records.table.noting(text))
    parts = {}
    for size in map(int, np.unique(sizes)) if is_rss else [largest]:
        own = records.keep(sizes == size) if is_rss else records
        own = replace(own, readings=own.readings[:, :size])
        is_one = len(own.y) == len(sizes)
        with error_context(None if is_one else f"among the sets of {size} units"):
            part = _simple_sample(own, roles, settings | {"set_size": size}, frame, origin)
            if is_one:
                return part
            part._units.require_every_rank()
        parts[f"sets of {size}"] = part
    counts = pd.Series({name: part.n for name, part in parts.items()})
    return Stratified(parts, counts, population_size=part.population_size)
