"""What a single cell holds: a number, a limit, a rank, a date, or nothing."""

import datetime
import math
import numbers
import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache

import numpy as np
import pandas as pd

from .._arrays import Array
from .._checks import as_list
from .._errors import InputError
from .._messages import Place
from .censoring import Censored, censored_result

Locate = Callable[[int], Place]
"""Gives the place of the cell at a position."""

R_INTEGER_NA = -(2**31)

_MISSING = {"", "na", "n/a", "nan", "<na>", "<null>", "null", "missing", ".", "-", "--", "?"}
_MONTHS = [
    *("jan|ene", "feb|f[eé]v", "m[aä]r|mrz", "apr|avr|abr", "ma[yi]", "jun|juin", "jul|juil"),
    *("aug|ago", "sep", "o[ck]t", "nov", "de[cz]"),
]
_MONTH = rf"({'|'.join(_MONTHS)})[a-zé]*\.?"
_DATE = re.compile(
    rf"\d{{1,2}}[-/. ]+{_MONTH}.*|{_MONTH}[-/. ]+\d.*|\d{{4}}[-/]\d\d?[-/]\d\d?.*"
    r"|\d\d?[-/.]\d\d?[-/.]\d{4}.*|0\d[-/.]\d\d([-/.]\d\d)?"
)
_NUMERAL = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?|[-+]?inf(inity)?")
_ERROR = re.compile(r"#[^\W\d][\w/]*[!?]|#(n/[adb]|nv|div/0|num|value|ref|name)!?|err:\d{3}")

ANSWERS = dict.fromkeys(
    ("yes", "y", "true", "t", "present", "positive", "pos", "ja", "oui", "si", "sí", "sim"), 1.0
) | dict.fromkeys(
    ("no", "n", "false", "f", "absent", "negative", "neg", "nein", "nee", "non", "não", "nao"), 0.0
)
ANSWERS |= {"wahr": 1.0, "falsch": 0.0, "vrai": 1.0, "faux": 0.0, "verdadero": 1.0, "falso": 0.0}


class Uncomputed(str):
    """A workbook's formula whose value was never computed."""


class Labelled(str):
    """The label of a code in a file of Stata or SPSS."""

    code: str

    def __new__(cls, label: str, code: object = "") -> "Labelled":
        cell = super().__new__(cls, label)
        cell.code = spelled(code)
        return cell


def composed(text: str) -> str:
    """Return text without its outer spaces, and with one spelling of each accented letter."""
    return unicodedata.normalize("NFC", text).strip()


def spelled(cell: object) -> str:
    """Return a cell's text as a spreadsheet shows it, such as 9 rather than 9.0."""
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 2**53 else f"{cell:.15g}"
    if isinstance(cell, datetime.datetime):
        return str(cell).removesuffix(" 00:00:00")
    return composed(str(cell))


@lru_cache(maxsize=4096)
def tidy(text: str) -> str:
    """Trim and lower-case, with look-alike digits, spaces and dashes made plain."""
    if not text.isascii():
        text = re.sub("[\u2010-\u2015\u2212]", "-", unicodedata.normalize("NFKC", text))
        text = re.sub("[\u200b-\u200f\ufeff]", "", text).replace("\u2019", "'")
    return text.strip().lower()


def is_error(cell: object) -> bool:
    """Whether a cell holds a spreadsheet's error, such as #DIV/0!."""
    return isinstance(cell, str) and bool(_ERROR.fullmatch(tidy(cell)))


def censored(cell: object) -> Censored | None:
    """What a cell such as "<0.5" or "ND" says; None for any other."""
    return censored_result(tidy(cell)) if isinstance(cell, str) else None


def yes_no_value(cell: object) -> float | None:
    """1 for a word that means yes, and 0 for one that means no."""
    return ANSWERS.get(tidy(cell)) if isinstance(cell, str) else None


def tie_from_date(cell: object, set_size: int) -> str | None:
    """The tie, such as 2-3, that a spreadsheet took for a day and a month, in either order."""
    text = tidy(spelled(cell))
    if re.fullmatch(r"[345]\d{4}", text):
        text = str(datetime.date(1899, 12, 30) + datetime.timedelta(int(text)))
    elif not (is_date(cell) or re.fullmatch(r"\d\d?[/.]\d\d?[/.][2-9]\d", text)):
        return None
    months = [k + 1 for k, name in enumerate(_MONTHS) if re.search(rf"(?<![a-z])({name})", text)]
    parts = [*months, *map(int, re.findall(r"(?<!\d)\d\d?(?!\d)", text))][:2]
    is_tie = len(set(parts)) == 2 and 1 <= min(parts) < max(parts) <= set_size
    return f"{min(parts)}-{max(parts)}" if is_tie else None


def is_date(cell: object) -> bool:
    if isinstance(cell, str):
        return bool(_DATE.fullmatch(tidy(cell)))
    return isinstance(cell, datetime.date | datetime.time | np.datetime64)


def is_missing(cell: object) -> bool:
    if cell is None:
        return True
    if isinstance(cell, str):
        text = tidy(cell)
        return text in _MISSING or (text[0] in "#e" and is_error(text))
    if isinstance(cell, float):
        return math.isnan(cell)
    if isinstance(cell, int | numbers.Integral):
        return int(cell) == R_INTEGER_NA
    return cell is np.ma.masked or (np.asarray(cell).ndim == 0 and bool(pd.isna(cell)))


def missing(column: Array) -> Array:
    """Which cells are missing."""
    if column.dtype.kind in "biuf":
        return np.isnan(column) if column.dtype.kind == "f" else column == R_INTEGER_NA
    codes, distinct = pd.factorize(column)
    return np.array([*map(is_missing, distinct), True])[codes]


def to_number(cell: object, decimal: str = ".") -> float | None:
    """The number in a cell, or None. Thousands may be set apart, in groups of exactly three."""
    if isinstance(cell, float | int | numbers.Real | np.bool_):
        return float(cell)
    if isinstance(cell, numbers.Complex):
        return None
    text = tidy(str(cell)).removeprefix("'")  # a spreadsheet's mark of text
    if (decimal == "." or "." not in text) and _NUMERAL.fullmatch(text.replace(decimal, ".")):
        return float(text.replace(decimal, "."))
    group = "[ ',]" if decimal == "." else "[ '.]"
    if re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}({group}\d{{3}})+([{decimal}]\d*)?", text):
        text = re.sub(group, "", text)
    if decimal == "," and "." in text:
        return None
    text = text.replace(decimal, ".")
    return float(text) if _NUMERAL.fullmatch(text) else None


def as_array(values: object, name: str) -> Array:
    """An array in which missing cells stay missing and factors are their labels."""
    if type(values) is np.ndarray and values.ndim and values.dtype.kind in "biuf":
        return values
    if isinstance(values, pd.Series | pd.DataFrame | pd.Index | pd.Categorical):
        values = values.to_numpy()
    if np.ma.isMaskedArray(values):
        values = np.array(values.tolist(), object)  # masked cells become None
    try:
        array = np.asarray(values)
    except ValueError:
        lengths = [np.size(row) for row in as_list(values)]
        odd = next((i for i, length in enumerate(lengths) if length != lengths[0]), 0)
        raise InputError(f"the rows of {name} have unequal lengths (see row {odd + 1})") from None
    if array.dtype.kind in "US":
        array = np.asarray(values, dtype=object)
    return np.atleast_1d(array if array.dtype.kind in "biuf" else array.astype(object))


def rank_choices(cell: object) -> list[float] | None:
    """The rank or tied ranks in a cell: 2, "2.0", "2/3" (a list) or "2-4" (a range)."""
    if isinstance(cell, bool | np.bool_):
        return None
    text = tidy(str(cell)).removeprefix("'")
    if _DATE.fullmatch(text):
        return None
    if span := re.fullmatch(r"(\d{1,3}) *(?:-|to) *(\d{1,3})", text):
        low, high = sorted(map(int, span.groups()))
        return list(range(low, high + 1))
    if re.fullmatch(r"\d+( */ *\d+)+|\d+( *- *\d+){2,}", text):
        return sorted(set(map(float, re.findall(r"\d+", text))))
    number = any_number(text)
    return None if number is None else [number]


def is_result(cell: object) -> bool:
    """Whether a cell holds a number with either decimal mark, a percentage or a limit."""
    if isinstance(cell, Uncomputed):
        return True
    if is_missing(cell):
        return False
    bare = tidy(cell).removesuffix("%") if isinstance(cell, str) else cell
    return any_number(bare) is not None or censored(cell) is not None


def any_number(cell: object) -> float | None:
    """The number in a cell, before the decimal mark is known."""
    number = to_number(cell)
    return to_number(cell, ",") if number is None else number
