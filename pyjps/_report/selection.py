"""Which units and which columns a table or a report is about."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from .. import _checks as check
from .._data import cells
from .._errors import InputError
from .._messages import Argument, Remedy
from .._origin import error_context
from .._samples.composite import AnySample
from .._samples.domains import as_drawn, domain_of, each_domain, levels_of, select
from .._types import Column, Condition

OVERALL = "all strata"
"""The group that stands for the stratified sample of the others."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Selection:
    """Each mapping is by the name of the group, which is empty if there is one."""

    drawn: Mapping[str, AnySample]
    """The samples as they were drawn and ranked."""
    drawn_by: str | None
    samples: Mapping[str, AnySample]
    """What is estimated: those samples, or their domains, perhaps with another column's values."""
    by: str | None
    """The columns that the names of ``samples`` come from."""
    levels: Mapping[str, str] = field(default_factory=dict)
    """For each that is a domain, its level."""
    columns: tuple[str, ...] = ()
    """The other columns that are used."""
    ratio: tuple[Column, Column] | None = None
    contrast: tuple[str, str] | None = None

    @property
    def pair(self) -> tuple[str, ...]:
        """The two groups whose difference is wanted, if there are such."""
        is_pair = len(self.samples) == 2 and OVERALL not in self.samples
        return self.contrast or (tuple(self.samples) if is_pair else ())


def _names_subgroups(domain: Condition) -> bool:
    """Whether it stands for every level of a column, and not for one subgroup."""
    if isinstance(domain, str | Mapping):
        return isinstance(domain, str)
    return not pd.Series(np.asarray(domain, object).ravel()).dropna().isin([True, False]).all()


def _split(selection: Selection, domain: Condition) -> Selection:
    """Strata serve the design, so domains are those of the whole population."""
    outer, by, samples, levels = selection.samples, selection.by, {}, {}
    if OVERALL in outer:
        outer, by = {"": outer[OVERALL]}, None
    column = None
    for group, sample in outer.items():
        with error_context(f"group {group!r}" if group else None):
            if _names_subgroups(domain):
                assert not isinstance(domain, Mapping)
                classes = levels_of(sample, domain, "domain")
                parts, column = (
                    dict[str, AnySample](each_domain(sample, classes, None)),
                    classes.name,
                )
            else:
                found = domain_of(part := select(sample, None, domain))
                parts = {found.label if found else "": part}
        for level, part in parts.items():
            name = ", ".join(filter(None, (group, level)))
            samples[name] = part
            levels[name] = ", ".join(filter(None, (selection.levels.get(group), level)))
    used = [*domain] if isinstance(domain, Mapping) else [column] if column else []
    return replace(
        selection,
        samples=samples,
        by=", ".join(filter(None, (None if "" in outer else by, column))) if column else None,
        levels=levels,
        columns=(*selection.columns, *used),
    )


def _two(given: object, argument: str, what: str) -> list[object]:
    if not check.is_several(given) or len(pair := check.as_list(given)) != 2:
        raise InputError(Argument(argument), f" takes two {what}")
    return pair


def _contrast(selection: Selection, given: object) -> tuple[str, str]:
    groups = [name for name in selection.samples if name not in ("", OVERALL)]
    if len(groups) < 2:
        raise InputError(
            "a contrast needs groups to compare",
            remedies=[
                Remedy("If they were ranked together", domain=...),
                Remedy("If they were sampled and ranked separately", by=...),
            ],
        )
    first, second = (
        check.choice(cells.spelled(level), "each level of a contrast", groups)
        for level in _two(given, "contrast", "levels: the first, and the one to subtract from it")
    )
    if first == second:
        raise InputError(f"both levels of the contrast are {first!r}; they must differ")
    return first, second


def choose(
    groups: Mapping[str, AnySample],
    by: str | None = None,
    *,
    of: Column | None = None,
    domains: Sequence[Condition] = (),
    ratio: Sequence[Column] | None = None,
    contrast: Sequence[object] | None = None,
) -> Selection:
    """``groups`` are as they were read. Several ``domains`` are crossed."""
    selection = Selection(drawn=groups, drawn_by=by, samples=groups, by=by)
    wholes = {id(as_drawn(sample)): as_drawn(sample) for sample in groups.values()}
    if len(wholes) == 1 and all(map(domain_of, groups.values())):
        drawn, used = {"": wholes.popitem()[1]}, (by,) if by else ()
        selection = replace(selection, drawn=drawn, drawn_by=None, columns=used)
    for domain in domains:
        selection = _split(selection, domain)
    if of is not None and ratio is not None:
        raise InputError("a ratio names both of its columns, so it takes no ", Argument("of"))
    if of is not None:
        samples = {name: select(sample, of, None) for name, sample in selection.samples.items()}
        selection = replace(selection, samples=samples)
    if ratio is not None:
        _two(ratio, "ratio", "columns: the numerator and the denominator")
        selection = replace(selection, ratio=(ratio[0], ratio[1]))
    named = [name for name in (of, *(ratio or ())) if isinstance(name, str)]
    return replace(
        selection,
        columns=(*selection.columns, *named),
        contrast=None if contrast is None else _contrast(selection, contrast),
    )
