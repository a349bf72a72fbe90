"""The reserved names of columns, and the kinds of column that a name and its cells show."""

import re
from functools import lru_cache

import numpy as np

from .._data import cells
from .._samples.column_names import BLOCK, RANK
from .table import Table, shown

_NUMBER = "(no|nr|num|number|#)"
_UNITS = "unit|plot|sample|subject|tree|quadrat|tag|specimen|core|plant|animal|patient"
_CLASSES = (
    f"{BLOCK.pattern}|set|cycle|site|group|treatment|trt|year|month|row|col|column|sexe?|sexo"
    "|gender|transect|station|visit|season|zone|habitat|farm|field|pen|variety|species|observer"
    "|crew|round|parcel+[ae]?|parzelle|region|stratum|cluster|location|lab|obs"
)

UNIT = re.compile(
    rf"(.* )?(id|tag)|id .*|({_UNITS}) ?(id|name|code|label|{_NUMBER})?|names?|label|barcode"
)
"""Such a column names the units."""
LABEL = re.compile(
    rf"{UNIT.pattern}|({_CLASSES})s?( ?(id|name|code|{_NUMBER}))?|(.* )?code|{_NUMBER}"
    r"|unnamed.*|row ?names?|unit \d+"
)
"""Whole numbers under such a name identify a unit or a class."""
PLACE_OR_TIME = re.compile(
    r"(gps |decimal ?)?(lat|latitude|lon|long|lng|longitude|easting|northing)"
    r"|[xy] ?(coord[a-z]*|pos[a-z]*|utm)|(coord[a-z]*|pos[a-z]*|utm|gps|point) ?[xy]"
    r"|(.* )?(date|datum|fecha|timestamp)( .*)?"
)
ABOUT_RANKING = re.compile(
    r"(.* )?(rank|judg)[a-z]*? ?(by|on|at|name|initials|date|time|method|notes?|confidence)"
)
SUMMARY = re.compile(
    r"(?P<plain>(\w+ ?)?(totals?|means?)|sums?|summe|gesamt|mittelwert|somme|moyenne|totale"
    r"|totaal|suma|soma|promedio|итого|всего|среднее|合计|总计|合計|平均)"
    r"|averages?|avg|medians?|overall|all|st(an)?d(ard)? ?(dev|err)[a-z]*|variance|sd|se|sem|std"
    r"|cv|n|count|min|max|minimum|maximum|range|lsd"
)
"""The label of a row of totals. Those that are not plain may also be a grade or a direction."""


@lru_cache(maxsize=4096)
def key(name: str) -> str:
    """Return the form of a name that the patterns match: "Plot_No. (field)" is "plot no"."""
    return re.sub(r"[\s_./:-]+", " ", re.sub(r"[(\[%±].*", "", cells.tidy(shown(name)))).strip()


def is_reserved(name: str) -> bool:
    """Whether a name says what its column is for."""
    return key(name) == "y" or bool(LABEL.fullmatch(key(name)) or RANK.match(key(name)))


@lru_cache(maxsize=8192, typed=True)
def shape(cell: object) -> str:
    """Return what the cells of one series share: "0" for any result, and "p0" for P1 and P12."""
    return "0" if cells.is_result(cell) else re.sub(r"\d+", "0", cells.tidy(cells.spelled(cell)))


def about(table: Table, name: str) -> str | None:
    """Return the column that another is named after, as lead_q and D_lead are after lead."""
    spelled = re.sub(r"\.\d+$", "", shown(name))  # a name that recurs is numbered
    for cut in reversed([*re.finditer(r"[\s_.-]+", spelled)]):
        if owner := table.lookup(spelled[: cut.start()]) or table.lookup(spelled[cut.end() :]):
            return owner
    return None


def has_decimals(table: Table, name: str) -> bool:
    numbers = (cells.any_number(cell) for cell in table.head(name))
    return any(number is not None and not number.is_integer() for number in numbers)


def counts_rows(table: Table, name: str) -> bool:
    """Whether a column only counts 1, 2, 3 and so on, perhaps starting again."""
    head = table.head(name)
    first = [cells.any_number(cell) for cell in head[:2]]
    if len(head) < 4 or first[0] is None or first[1] != first[0] + 1 or first[0] % 1:
        return False
    numbers = np.array([*map(cells.any_number, head)], float)
    return bool(((np.diff(numbers) == 1) | (numbers[1:] == numbers[0])).all())


def is_label(table: Table, name: str) -> bool:
    """Whether a column identifies its rows, or their classes, places or times."""
    if PLACE_OR_TIME.fullmatch(key(name)):
        return True
    if re.fullmatch(f"({_UNITS})s", key(name)):  # "trees" may count the trees of each plot
        return counts_rows(table, name)
    if name != table.row_names and not LABEL.fullmatch(key(name)):
        return False
    if re.fullmatch(rf"(({_UNITS}) ?)?{_NUMBER}", key(name)):  # "tree number" may count trees
        head = table.head(name)
        if len(set(head)) < len(head) and all(map(cells.is_result, head)):
            return counts_rows(table, name)
    return not has_decimals(table, name)
