"""The groups of a table, and whether each was ranked in sets of its own.

Groups count as ranked separately only if the table shows it, or the user says so. Otherwise they
are domains of one sample, which is valid either way.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from .._arrays import Array
from .._data import cells
from .._errors import InputError
from .._messages import Message, Remedy
from .._notes import Kind, Note
from .._samples.column_names import PLOT
from .._samples.composite import AnySample, simple_samples
from .._samples.domains import SEPARATE, TOGETHER, as_domain
from .._samples.sample import Sample
from . import field_sheets
from .names import key
from .records import set_numbers
from .roles import PLOTS, Roles
from .rows import TRAIT
from .table import Table, as_is, count_distinct, joint_codes, listed, shown


class Evidence(NamedTuple):
    are_separate: bool | None = None
    """None if the table does not show it."""
    reason: str = ""


def group_labels(table: Table, names: Sequence[str], role: str, is_as_is: bool = False) -> Array:
    """Return the name of each row's group. The labels of several columns are joined."""
    columns = []
    for name in names:
        texts = table.texts(name)
        table.refuse(texts == "", name, f"the {role} is missing. Fill it in, or delete the row")
        if not is_as_is and not table.get("drawn_by"):  # on a sheet, it is what the list gave
            cause = f"the {role} is NA, which R writes for a gap"
            table.refuse(texts == "NA", name, cause, remedies=[as_is("If NA is its name")])
        spellings: dict[str, str] = {}
        for text in pd.unique(texts):
            if (first := spellings.setdefault(text.lower(), text)) != text:
                table.refuse(
                    texts == text, name, f"{text!r} and {first!r} differ only in letter case"
                )
        columns.append(texts)
    if len(columns) == 1:
        return columns[0]
    return np.array([*map(" / ".join, zip(*columns, strict=True))], object)


def members_by_group(labels: Array) -> dict[str, Array]:
    """Return the positions of each group's rows, in order of appearance."""
    codes, names = pd.factorize(labels)
    ends = np.cumsum(np.bincount(codes))[:-1]
    return dict(zip(names, np.split(np.argsort(codes, kind="stable"), ends), strict=True))


def drawn_by(table: Table) -> list[str]:
    """Return the columns of the groups by which a field sheet was drawn, if it was."""
    return [*map(table.find, field_sheets.stated_names(table, "drawn_by"))]


def _evidence_of_sets(table: Table, roles: Roles) -> Evidence:
    sets = set_numbers(table, roles)
    is_known = np.all([table.texts(name) != "" for name in roles.groups], axis=0)
    known = [table.texts(name)[is_known] for name in roles.groups]
    if count_distinct(sets[is_known], *known) > count_distinct(sets[is_known]):
        return Evidence(False, "some sets hold several")
    return Evidence(True) if is_known.all() else Evidence()


def _evidence_of_sheet(table: Table, roles: Roles, groups: Array) -> Evidence:
    if not (strata := drawn_by(table)):
        # Sheets that were drawn one by one and then joined repeat their numbers.
        is_one = (name := table.get("set")) is None or count_distinct(table[name]) == len(table)
        return Evidence(False, "the sheet was drawn without them") if is_one else Evidence(True)
    drawn = joint_codes(*map(table.texts, strata))
    if (count := count_distinct(drawn, groups)) > drawn.max() + 1:
        return Evidence(False, f"the sheet was drawn by {listed(strata)}, and not by them")
    if count > groups.max() + 1 and PLOTS not in roles.groups:
        asked = shown(roles.groups[0])
        raise InputError(
            f"the sheet was drawn by {listed(strata)}, and each group of {listed(roles.groups)} "
            "holds several of those",
            remedies=[
                Remedy("If they are the plots of a field trial", function="trial", treatment=asked),
                Remedy("If they are regions", by=strata, stratified=True, domain=asked),
            ],
        )
    return Evidence(True)


def evidence_of_table(table: Table, roles: Roles, set_size: object) -> Evidence:
    """Say what a table shows of how its groups were ranked."""
    groups = joint_codes(*map(table.texts, roles.groups))
    if roles.sets:
        return _evidence_of_sets(table, roles)
    if drawn_by(table):
        return _evidence_of_sheet(table, roles, groups)
    have_own_designs = any(len(set(table.texts(name)) - {""}) > 1 for name in roles.settings)
    are_traits = any(TRAIT.fullmatch(key(name)) for name in roles.groups)
    if not groups.any() or roles.is_wide or set_size == 1 or have_own_designs or are_traits:
        return Evidence(True)
    is_sheet = field_sheets.is_field_sheet(table)
    return _evidence_of_sheet(table, roles, groups) if is_sheet else Evidence()


def ask_about_plots(table: Table, roles: Roles, set_size: int) -> None:
    """Ask if the groups are the treatments of a trial, whose units are not independent.

    A random sample has a varying number of units in each plot, and a trial nearly the same in all.
    """
    groups = joint_codes(*map(table.texts, roles.groups))
    for name in (name for name in roles.free(table) if PLOT.fullmatch(cells.tidy(shown(name)))):
        sizes = np.bincount(joint_codes(groups, table[name]))
        usual = np.bincount(sizes).argmax()
        # An RSS's cycle is also called a replicate, and has one unit of each rank.
        fewest = set_size + 1 if key(name).startswith(("rep", "wdh")) else 2
        is_divided = len(sizes) >= 2 * (groups.max() + 1) > 2
        if is_divided and usual >= fewest and (sizes == usual).mean() >= 0.7:
            role = "plot" if key(name).startswith(("plot", "parc", "parz", "pen")) else "block"
            trial = {"treatment": shown(roles.groups[0]), role: shown(name)}
            raise InputError(
                f"each group has {usual} units for each value of {shown(name)!r}. If those are "
                "plots or blocks, their units are not independent",
                remedies=[
                    Remedy("If this is a field trial", function="trial", **trial),
                    as_is("If the units are independent"),
                ],
            )


def ask_about_shared_size(samples: Mapping[str, AnySample]) -> None:
    """One size for all the groups is more likely the whole population's than each one's own."""
    sizes = {sample.population_size for sample in samples.values()}
    if len(samples) > 1 and len(sizes) == 1 and None not in sizes:
        raise InputError(
            f"each group is given a population of {sizes.pop():,.0f}, which may be the whole "
            "population's size",
            remedies=[
                Remedy(
                    "To give each group its own",
                    function="read_groups",
                    sizes=...,
                    population_size=None,
                ),
                as_is("If each has that size"),
            ],
        )


def _allocations_differ(sample: AnySample, members: Mapping[str, Array]) -> bool:
    """Say whether the sample is an RSS whose groups have their ranks in different proportions."""
    if not isinstance(sample, Sample) or not sample._units.design.chooses_ranks:
        return False
    ranks = sample._units.ranker(0).unit_by_unit(slice(None)).counts
    shares = np.array([ranks[rows].mean(axis=0) for rows in members.values()])
    return not np.allclose(shares, shares[0])


def _without(columns: Callable[[], pd.DataFrame], names: list[str]) -> pd.DataFrame:
    return columns().drop(columns=names, errors="ignore")


def as_domains(
    whole: AnySample,
    table: Table,
    roles: Roles,
    evidence: Evidence,
    read_separately: Callable[[str], AnySample],
) -> dict[str, AnySample]:
    """Return the groups of one sample. Estimates give each the weights of the whole."""
    parts = [*simple_samples(whole).values()]
    rows = np.concatenate([np.asarray(part._origin.rows) for part in parts])
    read = table.keep(np.searchsorted(table.rows, rows))
    members = members_by_group(
        group_labels(read, roles.groups, "group", not parts[0]._origin.is_checked)
    )
    by, is_known = [*map(shown, roles.groups)], evidence.are_separate is not None
    if not is_known and _allocations_differ(whole, members):
        raise InputError(
            f"the groups of {listed(by)} have their ranks in different proportions, so their "
            "estimates depend on how the sets were formed",
            remedies=[SEPARATE, TOGETHER],
        )
    if is_known:
        text = Message(
            f"The groups of {listed(by)} were ranked together, since {evidence.reason}. So each "
            "is estimated as a domain of the whole sample."
        )
    else:
        text = Message(
            f"The groups of {listed(by)} are estimated as domains of one sample, which is valid "
            "however the sets were formed.",
            remedies=[SEPARATE],
        )
    notes, groups = (*whole._notes, Note(Kind.GROUPS, text)), dict[str, AnySample]()
    for name, positions in members.items():
        label = f"{' / '.join(by)} = {name}"
        is_member = np.zeros(whole.n, bool)
        is_member[positions] = True
        group = as_domain(whole, is_member, label, notes)
        assert group._origin.domain and group._origin.columns
        domain = group._origin.domain._replace(
            by=tuple(by), separately=None if is_known else partial(read_separately, name)
        )
        first = parts[0]._origin
        group._origin = replace(
            group._origin,
            columns=partial(_without, group._origin.columns, by),
            domain=domain,
            files=first.files,
            arguments=first.arguments,
            group=name,
        )
        groups[name] = group
    return groups
