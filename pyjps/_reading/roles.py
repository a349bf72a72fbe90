"""The columns' roles. Each comes from an argument, a reserved name, or the only candidate."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from .. import _checks as check
from .._arrays import Array
from .._data import cells
from .._designs.schemes import cycle
from .._errors import InputError
from .._messages import Argument, Place, Remedy
from .._notes import Kind, Note
from .._samples.column_names import OTHER_SUFFIX, RANK
from .._samples.ranks import check_ranker_count
from . import field_sheets, non_detects
from .names import ABOUT_RANKING, SUMMARY, counts_rows, is_label, key
from .non_detects import Marks
from .options import Layout, ReadOptions
from .settings import ask_about_titled_size, read_settings, setting_columns
from .table import Table, as_is, as_names, listed, shown

_NUMBERED = re.compile(r"(.*?)[ _.=(]*(\d+)\)?")
_PROBABILITY = re.compile(r"(.*[ _.])?(p|pr|prob[a-z]*)([ _.(]*rank)?")
_WITH_UNIT = re.compile(r"[-+]?\d[\d.,]* ?[a-zμ/]{1,5}")
PLOTS = "(the plots)"
"""A column that a trial's table gains, with the whole name of each row's plot."""
_ORDER = (
    *("measurement", "rank", "rank probabilities", "covariate", "set", "unit", "group"),
    *("other measurement", "design", "detection limit", "qualifier"),
)


@dataclass(frozen=True, kw_only=True)
class Purpose:
    """What the package's own callers ask of a table, beyond the readers' options."""

    by: Sequence[str] = ()
    """The columns that name the groups."""
    separate: bool = False
    sizes: object = None
    of_clusters: Sequence[str] | None = None
    """If the groups are clusters or plots, the other columns that describe them."""
    is_trial: bool = False
    classes: Sequence[str] = ()
    """Columns that name subgroups, and so hold neither measurements nor ranks."""
    variables: Sequence[str] = ()
    """Columns that are to be analysed. The first is taken for y only if no other column is."""


class Covariates(NamedTuple):
    names: list[str]
    columns: list[list[str]]
    """For each: its one column, or on a field sheet one for each unit of the set."""
    signs: Array

    @property
    def labels(self) -> tuple[str, ...]:
        """A covariate that runs backwards is kept negated, under a name that says so."""
        pairs = zip(self.names, self.signs, strict=True)
        return tuple(name if sign > 0 else f"minus_{name}" for name, sign in pairs)


@dataclass(kw_only=True)
class Roles:
    """The columns of each role, by the table's own spellings."""

    measured: list[str] = field(default_factory=list)
    """One column; or in the wide layout, one for each rank."""
    rankers: list[list[str]] = field(default_factory=list)
    """For each ranker, a column of ranks or H columns of probabilities."""
    is_wide: bool = False
    groups: list[str] = field(default_factory=list)
    classes: list[str] = field(default_factory=list)
    variables: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    sets: str | None = None
    covariates: Covariates | None = None
    settings: dict[str, str] = field(default_factory=dict)
    marks: dict[str, Marks] = field(default_factory=dict)
    of_column: dict[str, str] = field(default_factory=dict)
    """The name of each column's role, if it has one."""

    def assign(self, role: str, columns: Sequence[str], *, may_share: bool = False) -> None:
        for name in columns:
            if name in self.of_column and not may_share:
                both = f"{self.of_column[name]} and {role}"
                raise InputError(f"column {shown(name)!r} is named twice, for the {both}")
            self.of_column.setdefault(name, role)

    def free(self, table: Table) -> list[str]:
        return [name for name in table.columns if name not in self.of_column]

    @property
    def rank_columns(self) -> list[str]:
        return [name for ranker in self.rankers for name in ranker]


def ask_for_column(what: str, option: str, candidates: Sequence[str], *more: Remedy) -> InputError:
    choices = [Remedy("To choose", **{option: shown(name)}) for name in candidates[:12]]
    cause = f"the {what} could be {listed(candidates)}"
    if option != "column":
        cause += ". If these hold different units, first put them one below the other"
    return InputError(cause, remedies=[*choices, *more])


def _not_found(table: Table, what: str, option: str, *others: Remedy) -> InputError:
    return InputError(
        f"cannot tell which column holds the {what}. The columns are {listed(table.columns)}",
        remedies=[Remedy("To name it", None, **{option: ...}), *others],
    )


def _could_be_measured(table: Table, name: str) -> bool:
    """Whether a column has a number, however much text is among it, or has nothing but limits."""
    if table[name].dtype != object:
        return table[name].dtype.kind != "b" and bool(table.head(name))
    filled = {cell for cell in table[name][:500] if cell is not None}
    limits = {cell for cell in filled if cells.censored(cell) or cells.is_error(cell)}
    return bool(filled and filled == limits) or any(
        cells.is_result(cell) or _WITH_UNIT.fullmatch(cells.tidy(str(cell)))
        for cell in filled - {cell for cell in limits if not re.search(r"\d", str(cell))}
    )


def _is_constant(table: Table, name: str) -> bool:
    """A column of zeros, or of non-detects, may still be the measurements."""
    head = table.head(name)
    return len(head) > 2 and len(set(head)) == 1 and bool(cells.any_number(head[0]))


def measurable(table: Table, free: Sequence[str]) -> list[str]:
    """Return those of some columns that could be measurements."""
    free = [name for name in free if not is_label(table, name)]
    free = [name for name in free if not non_detects.is_about_limits(table, name)]
    numeric = [name for name in free if _could_be_measured(table, name)]
    if (
        len(numeric) == 1
        and not counts_rows(table, numeric[0])
        and not _is_constant(table, *numeric)
    ):
        return numeric
    varied = [
        name for name in numeric if not (counts_rows(table, name) or _is_constant(table, name))
    ]
    answers = [
        name
        for name in free
        if 2 * sum(cells.yes_no_value(str(cell)) is not None for cell in table.head(name))
        > 1.5 * len(table.head(name))
    ]
    return varied or answers or numeric


def _holds_ranks(table: Table, name: str, set_size: int) -> bool:
    """Most cells will do, so that a mistyped rank is named and no other column is taken."""
    head = table.head(name)
    choices = [cells.rank_choices(cell) for cell in head]
    count = sum(all(1 <= r <= set_size and r % 0.5 == 0 for r in one) for one in choices if one)
    return 3 * count > 2 * len(head)


def _series(names: Sequence[str]) -> dict[str, list[str]]:
    """Return, by their stem, each series of columns that are numbered 1, 2 and so on."""
    numbered: dict[str, dict[int, str]] = {}
    for name in names:
        if parts := _NUMBERED.fullmatch(re.sub(r" *[(\[]\D.*", "", cells.tidy(name))):
            numbered.setdefault(parts[1], {})[int(parts[2])] = name
    return {
        stem: [members[k + 1] for k in range(len(members))]
        for stem, members in numbered.items()
        if sorted(members) == [*range(1, len(members) + 1)]
    }


def _are_one_series(names: Sequence[str]) -> bool:
    """Whether names differ only by a number or a letter, or are like "Rank Ann" and "Rank Bob"."""
    spelled = [*map(cells.tidy, names)]
    if any(f"{name}.1" in spelled for name in spelled):  # one name twice, as in two tables
        return False
    stems = {re.sub(r"(?<!\d)\d{1,3}(?!\d)|\b[a-z]\b|(?<=rank)[a-z]$| ", "", key(n)) for n in names}
    by_person = r"(rank|rang|judg)[a-z]*[ _.(-]+[a-z]+\)?"
    return len(stems) == 1 or all(re.fullmatch(by_person, name) for name in spelled)


def _ask_about_ranks_of_sets(table: Table, names: list[str], set_size: int) -> None:
    """Ask about columns that hold each rank once in every row, as rankers' columns would not."""
    if not 1 < set_size <= len(names) or len(table) < 4:
        return
    head = table.keep(slice(20))
    for start in range(len(names) - set_size, -1, -1):
        window = names[start : start + set_size]
        ranks = np.array([[*map(cells.any_number, head[name])] for name in window], float)
        if (np.sort(ranks.T) == np.arange(1, set_size + 1)).all():
            others: list[object] = [shown(name) for name in names if name not in window]
            raise InputError(
                f"{listed(window)} seem to rank all the units of each set, but only the measured "
                "unit's rank is wanted. Put that in a column of its own",
                remedies=[Remedy("To name that column", ranks=name) for name in others or [...]],
            )


def _find_rankers(table: Table, free: list[str], set_size: int) -> list[list[str]]:
    shares = [c for stem, c in _series(free).items() if _PROBABILITY.fullmatch(stem) and c[1:]]
    if shares:
        return shares
    free = [name for name in free if not ABOUT_RANKING.fullmatch(key(name))]
    named = [name for name in free if RANK.search(key(name))]
    if len(named) > 1:  # plain words, such as the rankers' own names, cannot be ranks
        words = [n for n in named if table.head(n) and not re.search(r"\d", str(table.head(n)))]
        named = [name for name in named if name not in words] or named
    if set_size == 1 and not named:
        return []
    unlabelled = (name for name in free if not is_label(table, name))
    candidates = named or [name for name in unlabelled if _holds_ranks(table, name, set_size)]
    if not candidates:
        when = "If there is a row for each unit of each set, with a reading or a score"
        by_sets = Remedy(when, sets=table.get("set") or ..., rank_by=...)
        wide = [Remedy("If each column is one rank of an RSS", layout="wide", design="rss")]
        others = [by_sets, *(wide if len(measurable(table, free)) == set_size else ())]
        raise _not_found(table, f"ranks, from 1 to {set_size}", "ranks", *others)
    _ask_about_ranks_of_sets(table, candidates, set_size)
    if len(candidates) > 1 and not _are_one_series(candidates):
        together = Remedy("If each is a ranker's", ranks=[*map(shown, candidates)])
        raise ask_for_column("ranks", "ranks", candidates, together)
    return [[name] for name in candidates]


def _find_measurements(table: Table, free: list[str], variables: list[str]) -> str:
    y = next((name for name in free if key(name) == "y"), None)
    if y and (field_sheets.is_field_sheet(table) or field_sheets.is_own_table(table)):
        return y
    # Beside these, y may be a coordinate, one of two tables, or a year.
    names = {*map(cells.tidy, free)}
    if y and not (names & {"x", "y.1"} or {"m", "d"} <= names or {"month", "day"} <= names):
        return y
    candidates = measurable(table, [name for name in free if not y or key(name) != "x"])
    if len(candidates) == 1:
        return candidates[0]
    if variables:  # the weights do not depend on y, so a column that is analysed will do
        return variables[0]
    if not candidates:
        raise _not_found(table, "measurements", "y")
    raise ask_for_column("measurements", "y", candidates)


def _find_cycles(table: Table, free: list[str], set_size: int, is_stated: bool) -> list[str]:
    """Return the columns of the wide layout in the order of their ranks; or none, if it is long."""
    for stem, columns in _series(free).items():
        if stem not in ("m", "rank", "r", "stratum", "x", "v", "") and not is_stated:
            continue
        others = [name for name in free if name not in columns and not is_label(table, name)]
        are_ranks = [_holds_ranks(table, name, set_size) for name in columns]
        if is_stated or (stem == "m" and len(columns) > 1):
            return columns
        if stem in ("rank", "r", "stratum"):
            is_wide = len(columns) > 1 and not (any(are_ranks) and measurable(table, others))
        else:
            ranked = (RANK.search(key(n)) or _holds_ranks(table, n, set_size) for n in others)
            is_wide = len(columns) == set_size > 1 and not any(are_ranks) and not any(ranked)
        if is_wide:
            return columns
    unlabelled = [name for name in free if not SUMMARY.fullmatch(key(name))]
    return measurable(table, unlabelled) if is_stated else []


def _check_cycles(table: Table, columns: list[str], set_size: int, is_stated: bool) -> None:
    if len(columns) != set_size:
        raise InputError(
            f"the wide layout needs one column for each of the {set_size} ranks, but there are "
            f"{len(columns)}: {listed(columns)}"
        )
    labels = table.head(next(iter(table.columns)))
    if labels and all(re.fullmatch(r"(m|rank) ?=? ?\d+", key(str(label))) for label in labels):
        raise InputError(
            f"the rows are named as ranks ({labels[0]!r}, ...), but the wide layout has a column "
            "for each rank and a row for each cycle. Transpose the table"
        )
    if not is_stated and all(re.fullmatch(r"[mvx]?\W*\d+", key(name)) for name in columns):
        raise InputError(
            f"the columns {listed(columns)} do not say which rank each holds. A median, extreme "
            "or other modified RSS is laid out as an ordinary one is",
            remedies=[
                Remedy("If it is an ordinary RSS", design="rss"),
                Remedy("If it is a modified one", scheme=...),
            ],
        )


def _find_covariates(table: Table, roles: Roles, options: ReadOptions, has_frame: bool) -> None:
    """Find those that the arguments name, or else the table's own column ``rank_by``."""
    own = field_sheets.stated_names(table, "rank_by")
    lost = [name for name in own if not field_sheets.numbered_columns(table, name)]
    own = [name for name in own if name not in lost]
    is_sheet = field_sheets.is_field_sheet(table)
    if lost and is_sheet and options["rank_by"] is None and not options["as_is"]:
        raise InputError(
            f"the sheet was ranked by {lost[0]!r}, but has no column {lost[0]}_1 with its readings",
            place=Place(column=table.get("rank_by")),
            remedies=[as_is("To do without the readings")],
        )
    names = own if options["rank_by"] is None else as_names(options["rank_by"])
    backward = [*map(cells.tidy, as_names(options["descending"]))]
    if not names:
        if roles.sets or has_frame or backward:
            needed = Remedy("To name them", rank_by=...)
            raise InputError("sets and frames need the columns of covariates", remedies=[needed])
        return
    if extra := set(backward) - {*map(cells.tidy, names)}:
        cause = f" names {check.listing(extra)}, which is not in "
        raise InputError(Argument("descending"), cause, Argument("rank_by"))
    if options["descending"] is None and own:
        backward = [*map(cells.tidy, field_sheets.stated_names(table, "descending"))]
    columns = [
        (not roles.sets and field_sheets.numbered_columns(table, name)) or [table.find(name)]
        for name in names
    ]
    if len({*map(len, columns)}) > 1:
        raise InputError(f"{check.listing(names)} must each have as many columns")
    if not roles.sets and len(columns[0]) == 1 and not has_frame:
        raise InputError(
            "the measured units' covariates alone say nothing of the others",
            remedies=[
                Remedy("If there is a row for each unit of each set", sets=...),
                Remedy("If you have every unit's covariates", frame=...),
            ],
        )
    signs = np.array([-1.0 if cells.tidy(name) in backward else 1.0 for name in names])
    roles.covariates = Covariates(names, columns, signs)
    roles.assign("covariate", [name for each in columns for name in each])
    unused = [column for name in own for column in field_sheets.numbered_columns(table, name)]
    unused += filter(None, map(table.get, ("rank_by", "descending") if own else ()))
    roles.assign("design", unused, may_share=True)


def _assign_named(table: Table, options: ReadOptions, purpose: Purpose) -> Roles:
    """Give their roles to the columns that the arguments name."""

    def found(names: object) -> list[str]:
        return [*map(table.find, as_names(names))]

    roles = Roles(measured=found(options["y"]), groups=found(purpose.by))
    roles.units, roles.sets = found(options["unit"]), next(iter(found(options["sets"])), None)
    roles.rankers = [[name] for name in found(options["ranks"])]
    if roles.rankers and options["rank_probabilities"] is not None:
        both = Argument("ranks"), " or ", Argument("rank_probabilities")
        raise InputError("give either ", *both, ", and not both")
    roles.assign("measurement", roles.measured)
    roles.assign("rank", roles.rank_columns)
    roles.assign("rank probabilities", found(options["rank_probabilities"]))
    roles.assign("set", [roles.sets] if roles.sets else [])
    roles.assign("group", roles.groups)
    roles.assign("unit", roles.units, may_share=True)
    # A name that is not there is refused later, when it is looked for among the sample's columns.
    roles.classes = [*filter(None, map(table.lookup, purpose.classes))]
    roles.variables = [*filter(None, map(table.lookup, [*purpose.variables, *table.operands]))]
    roles.assign("group", roles.classes + found(purpose.of_clusters), may_share=True)
    roles.assign("other measurement", roles.variables, may_share=True)
    for name, role in non_detects.given_columns(table, options).items():
        roles.assign(role, [name])
    roles.settings = setting_columns(table, roles.free(table), options["design"] == "rss")
    records = filter(None, map(table.get, field_sheets.RECORD_COLUMNS))
    roles.assign("design", [*roles.settings, *records], may_share=True)
    return roles


def _assign_layout(table: Table, roles: Roles, options: ReadOptions) -> None:
    """Find the ranks and the measurements, where no argument names them."""

    def free() -> list[str]:
        return [name for name in roles.free(table) if not name.endswith(OTHER_SUFFIX)]

    layout = check.choice(options["layout"], "layout", Layout)
    first = table.keep(slice(1)) if roles.groups and roles.settings else table
    settings = read_settings(first, roles.settings, options)
    shares = [name for name, role in roles.of_column.items() if role == "rank probabilities"]
    if roles.sets:
        if layout == "wide" or shares:
            raise InputError("a table of sets has neither a wide layout nor rank probabilities")
        if not roles.rankers and settings.get("design") == "rss":  # what each set was drawn for
            roles.rankers = [[name] for name in free() if key(name) in ("rank", "ranker1")][:1]
            roles.assign("rank", roles.rank_columns)
    else:
        size = check.set_size(settings.get("set_size"))
        if not options["as_is"]:
            ask_about_titled_size(table, size)
        if layout == "wide" and (roles.rankers or shares):
            raise InputError("the wide layout has no columns of ranks")
        is_long = roles.measured or roles.rankers or shares or field_sheets.is_own_table(table)
        if layout == "wide" or (layout == "auto" and not is_long):
            cycles = roles.measured or _find_cycles(table, free(), size, layout == "wide")
            if cycles or layout == "wide":
                _check_cycles(table, cycles, size, "design" in settings or options["as_is"])
                roles.measured, roles.is_wide = cycles, True
                return roles.assign("measurement", cycles, may_share=True)
        if shares:
            roles.rankers = [shares[k : k + size] for k in range(0, len(shares), size)]
        elif not roles.rankers:
            roles.rankers = _find_rankers(table, [n for n in free() if key(n) != "y"], size)
        check_ranker_count(max(len(roles.rankers), 1))
        for ranker in roles.rankers:
            if (len(ranker) > 1 or shares) and len(ranker) != size:
                raise InputError(f"{listed(ranker)} should be {size} columns, one for each rank")
            roles.assign("rank probabilities" if ranker[1:] else "rank", ranker, may_share=True)
    if len(roles.measured) > 1:
        wide = Remedy("If each column is one rank", layout="wide")
        raise InputError(Argument("y"), " must name one column", remedies=[wide])
    if not roles.measured:
        # In a table of sets, most rows have no measurement.
        names = [n for n in free() if not roles.sets or cells.missing(table[n]).mean() >= 0.4]
        names = [n for n in names if not RANK.search(key(n))] or names
        roles.measured = [_find_measurements(table, names, roles.variables)]
        roles.of_column[roles.measured[0]] = "measurement"
    return None


def find_roles(table: Table, options: ReadOptions, purpose: Purpose, has_frame: bool) -> Roles:
    """``has_frame`` says that the population's covariates are at hand."""
    roles = _assign_named(table, options, purpose)
    _find_covariates(table, roles, options, has_frame)
    _assign_layout(table, roles, options)
    roles.variables = [name for name in roles.variables if name not in roles.measured]
    # What pyjps wrote states its limits, in the cells or in the columns that it reserves for them.
    is_stated = table.saved or field_sheets.is_own_table(table)
    analysed, free = roles.measured + roles.variables, [] if is_stated else roles.free(table)
    roles.marks = non_detects.find_marks(table, analysed, free, options)
    for qualifiers, limit in (roles.marks.get(name, Marks()) for name in analysed):
        if qualifiers and roles.is_wide:
            raise InputError("the wide layout has no column of qualifiers; write <0.5 in the cells")
        roles.assign("qualifier", qualifiers, may_share=True)
        roles.assign("detection limit", [limit] if isinstance(limit, str) else [], may_share=True)
    return roles


def note_on_columns(table: Table, roles: Roles, scheme: str | None) -> Note:
    """Say what each column is used for."""
    names = [name for name in table.columns if name != table.row_names or name in roles.of_column]
    of_column = {shown(name): roles.of_column.get(name, "not used") for name in names}
    of_column |= {shown(name): role for name, role in roles.of_column.items()}
    of_column.pop(PLOTS, None)
    by_role: dict[str, list[str]] = {}
    for name, role in of_column.items():
        by_role.setdefault(role, []).append(name)
    in_words = {role: role for role in _ORDER if role in by_role}
    if roles.is_wide:
        ranks = ", ".join(map(str, cycle(scheme or "balanced", len(roles.measured))))
        in_words["measurement"] = f"measurements of ranks {ranks}, in the wide layout"
        by_role["measurement"] = roles.measured
    used = "; ".join(f"{check.listing(by_role[role])} ({text})" for role, text in in_words.items())
    unused = f" Not used: {check.listing(by_role['not used'])}." if "not used" in by_role else ""
    return Note(Kind.COLUMNS, f"Columns used: {used}.{unused}", roles=of_column)
