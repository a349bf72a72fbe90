"""What a file holds, for the page to offer: its columns, and the role that each seems to have."""

from dataclasses import dataclass, field, replace
from typing import Any

from .._data import cells
from .._errors import InputError
from .._maps.files import map_format
from .._maps.rasters import read_band_names
from .._origin import error_context
from .._reading.field_sheets import is_own_table
from .._reading.groups import drawn_by
from .._reading.maps import open_features
from .._reading.non_detects import Marks, find_marks, is_about_limits
from .._reading.roles import Purpose, find_roles, note_on_columns
from .._reading.samples import DEFAULTS
from .._reading.settings import setting_columns
from .._reading.sources import open_table
from .._reading.table import Table, shown
from .recipes import Options

MOST_COLUMNS = 300
FIRST_CELLS = 5
_ROLE_OF = {"y": "measurement", "ranks": "rank"}


@dataclass(frozen=True)
class Preview:
    columns: dict[str, list[str]] = field(default_factory=dict)
    """The first cells of each, by the name that a command takes for it."""
    rows: int = 0
    is_map: bool = False
    roles: dict[str, str] = field(default_factory=dict)
    states_design: bool = False
    qualifiers: dict[str, list[str]] = field(default_factory=dict)
    """For each column that may be the measurement, those that the reader would take with it."""


def _of_table(table: Table) -> Preview:
    if len(table.columns) > MOST_COLUMNS:
        raise InputError(f"the page takes up to {MOST_COLUMNS} columns; the command takes more")
    first = {name: table.head(name)[:FIRST_CELLS] for name in table.columns}
    return Preview(
        {shown(name): [*map(cells.spelled, head)] for name, head in first.items()}, len(table)
    )


def of_units(file: str, reading: Options) -> Preview:
    options: Any = {**DEFAULTS, **reading}
    with error_context(file):
        if map_format(file) == "GeoTIFF":
            return Preview({name: [] for name in read_band_names(file)}, is_map=True)
        if map_format(file):
            return replace(_of_table(open_features(file, options).table), is_map=True)
        return _of_table(open_table(file, options, kind="names"))


def _roles(table: Table, options: Any) -> dict[str, str]:
    """Where several columns could be the measurement or the rank, none is given that role."""
    try:
        roles = find_roles(table, options, Purpose(by=drawn_by(table)), False)
    except InputError as error:
        answer = dict(error.remedies[0].options) if error.remedies else {}
        option = next(iter(answer), "")
        if option not in _ROLE_OF or options[option] or not isinstance(answer[option], str):
            raise
        others = _roles(table, options | answer)
        return {name: role for name, role in others.items() if role != _ROLE_OF[option]}
    return dict(note_on_columns(table, roles, None).roles or {})


def _qualifiers(table: Table) -> dict[str, list[str]]:
    is_stated = table.saved or is_own_table(table)
    free = [] if is_stated else [name for name in table.columns if is_about_limits(table, name)]
    options: Any = {**DEFAULTS, "as_is": True}
    return {
        shown(y): [*map(shown, find_marks(table, [y], free, options).get(y, Marks()).qualifiers)]
        for y in table.columns
        if y not in free
    }


def of_sample(file: str, reading: Options) -> Preview:
    """The user may not have given the set size yet, so the usual ones are tried."""
    options: Any = {**DEFAULTS, **reading}
    with error_context(file):
        preview = _of_table(table := open_table(file, options))
    # The design may differ between groups, and the user has not yet said which column has those.
    stated = setting_columns(table, table.columns)
    table = table.with_columns({name: table[name][:1].repeat(len(table)) for name in stated})
    qualifiers = _qualifiers(table)
    marks = {name: "qualifier" for names in qualifiers.values() for name in names}
    preview = replace(preview, roles=marks, qualifiers=qualifiers)
    for size in (None, *range(2, 13)):
        try:
            roles = _roles(table, options | {"set_size": size, "as_is": True})
        except InputError:
            continue
        states_design = size is None and "design" in stated.values()
        return replace(preview, roles=roles | marks, states_design=states_design)
    return preview
