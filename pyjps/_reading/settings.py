"""The design of a sample, from the arguments and from the columns that state it."""

import re
from collections.abc import Collection
from typing import Any, get_args

from .. import _checks as check
from .._data import cells
from .._designs import DESIGNS, schemes
from .._designs.base import Sampling
from .._errors import InputError
from .._messages import Argument, Place
from .._samples.column_names import setting
from .options import ReadOptions
from .table import Table, as_is

Settings = dict[str, Any]
"""The values of ``set_size``, ``design`` and the like, not all of them checked yet."""

_WORDS: dict[str, Collection[str]] = {"design": DESIGNS, "sampling": get_args(Sampling)}


def _stated_values(table: Table, column: str, name: str) -> set[object]:
    filled = [cell for cell in set(table[column].tolist()) if not cells.is_missing(cell)]
    texts = {cells.tidy(str(cell)) for cell in filled}
    if name == "scheme":
        return {schemes.spelled(text) or text for text in texts}
    if name in _WORDS:
        return {re.sub("[ -]", "_", text) for text in texts}
    return {text if (number := cells.any_number(text)) is None else number for text in texts}


def setting_columns(table: Table, free: Collection[str], is_rss: bool = False) -> dict[str, str]:
    """Return the part of the design that each of some columns states.

    A column named sampling may instead name a tool, and is then none of them. A scheme may be one
    of cropping, unless the table states its design or ``is_rss`` says that the user did.
    """
    columns = {}
    for column in free:
        name = "scheme" if cells.tidy(column) == "scheme" else setting(cells.tidy(column))
        if name in _WORDS:
            values = _stated_values(table, column, name)
            name = None if values and values.isdisjoint(_WORDS[name]) else name
        if name:
            columns[column] = name
    has_design = is_rss or "design" in columns.values()
    return {column: name for column, name in columns.items() if has_design or name != "scheme"}


def read_settings(table: Table, columns: dict[str, str], options: ReadOptions) -> Settings:
    """Join the arguments to what some columns state. They must agree."""
    given = {
        "set_size": None if options["set_size"] is None else check.set_size(options["set_size"]),
        "design": options["design"],
        "sampling": options["sampling"],
        "population_size": options["population_size"],
        "scheme": schemes.checked_scheme(options["scheme"]),
    }
    settings: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    for column, name in columns.items():
        values, place = _stated_values(table, column, name), Place(column=column)
        spelled = check.listing(sorted(map(cells.spelled, values)))
        if len(values) > 1:
            raise InputError(f"this must be the same in every row, but has {spelled}", place=place)
        if values and settings.setdefault(name, value := values.pop()) != value:
            cause = Argument(name, settings[name]), f" was given, but the table says {spelled}"
            raise InputError(*cause, place=place)
    if "scheme" in settings and settings.setdefault("design", "rss") != "rss":
        raise InputError("a scheme is a kind of RSS, but ", Argument("design", settings["design"]))
    return settings


def ask_about_titled_size(table: Table, set_size: int) -> None:
    """Refuse a title such as "Set size: 4" that contradicts the set size."""
    for row, title in table.titles.items():
        stated = re.search(r"set[ _]?size\W+(\d+)", title, re.IGNORECASE)
        if stated and int(stated[1]) != set_size:
            raise InputError(
                f"this says that the set size is {stated[1]}, and not {set_size}",
                place=Place(row),
                remedies=[as_is("To pass over that row")],
            )
