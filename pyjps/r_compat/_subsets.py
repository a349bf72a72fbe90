"""A subset of a table is one of its groups, so it follows the reader's rule for groups."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from .. import _checks as check
from .._arrays import Array
from .._data import cells
from .._errors import InputError
from .._messages import Message, Remedy
from .._notes import Kind, Note
from .._reading import groups, rows
from .._reading.roles import Purpose, Roles
from .._reading.samples import evidence_of_groups, open_sample, read_samples, roles_of
from .._reading.table import Table
from .._samples.composite import AnySample
from .._samples.domains import SEPARATE
from .._samples.sample import Sample

_OUTSIDE = "(outside the subset)"
_BY_ITSELF = Remedy("If the subset was ranked in its own sets", "read_groups", separate=True)
_AS_DOMAIN = Note(
    Kind.GROUPS,
    Message(
        "The subset is estimated as a domain of the whole sample, which is valid however the sets "
        "were formed.",
        remedies=[_BY_ITSELF],
    ),
)


def _unmeasured(table: Table, roles: Roles) -> Array:
    """Say which rows lack a measurement, or have no rank at all. A table of sets has many such."""
    if roles.sets:
        return np.zeros(len(table), bool)
    is_unranked = np.all([cells.missing(table[name]) for name in roles.rank_columns], axis=0)
    return cells.missing(table[roles.measured[0]]) | is_unranked


def _as_subset(group: Any, label: str, read_alone: Callable[[], dict[str, AnySample]]) -> Sample:
    """Name a group by its condition, and let it be read without the other rows."""
    domain, notes = group._origin.domain._replace(label=label), group._notes
    if domain.separately:
        domain = domain._replace(separately=lambda: read_alone()[""])
        notes = [_AS_DOMAIN if note.kind is Kind.GROUPS else note for note in notes]
    return Sample._of(group._units, notes, replace(group._origin, domain=domain))


def read_subset(
    table: Table,
    members: Array,
    label: str,
    by: list[str],
    options: Any,
    ask: Callable[[Table], None],
) -> dict[str, AnySample]:
    """Return the subset under the name "", or each of its groups. ``ask`` checks the rows read."""
    separate = check.flag(options.get("separate", False), "separate")
    purpose = Purpose(by=by, separate=separate, sizes=options.get("sizes"))
    text = f"A subset is analysed: {members.sum()} of the {len(members)} rows."
    given = open_sample(table, options).noting(text)

    def read(rows: Table, **changes: Any) -> dict[str, AnySample]:
        ask(rows)
        return read_samples(rows, options, replace(purpose, **changes))

    def read_alone() -> dict[str, AnySample]:
        return read(given.keep(members))

    name = given.find(by[0]) if by else label
    inside = given.texts(name) if by else np.array(label, object)
    table = given.with_columns({name: np.where(members, inside, _OUTSIDE)})
    # With the strata of a sheet among the groups, the subset may hold several of them.
    grouped = replace(purpose, by=[*dict.fromkeys([name, *groups.drawn_by(table)])])
    are_separate = evidence_of_groups(table, options, grouped).are_separate
    if are_separate:
        return read_alone()
    roles = roles_of(table, options, grouped)
    try:
        is_lost = ~members & _unmeasured(table, roles)
        if not options["as_is"]:
            rows.ask_about_lost_subgroup(table, [*roles.free(table), name], is_lost)
        why = "Dropped the incomplete rows outside the subset"
        if (is_lost | members).all():
            return read(given.without(is_lost, why))
        samples = read(table.without(is_lost, why), by=[name])
    except InputError as error:
        if are_separate is not None:
            raise
        read_alone()  # a fault within the subset is named first
        remedies = [r for r in error.message.remedies if r != SEPARATE]
        raise InputError(error.message.with_remedies([*remedies, _BY_ITSELF])) from None
    del samples[_OUTSIDE]
    return samples if by else {"": _as_subset(samples.popitem()[1], label, read_alone)}
