"""A file's cells, before any row is taken for a header."""

import bz2
import codecs
import csv
import gzip
import io
import lzma
import re
import warnings
import zipfile
import zlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import _cells as cells
from .. import _checks as check
from .._arrays import Array
from .._errors import InputError

_PACKERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_MAX_COLUMNS = 20_000


@dataclass
class Grid:
    """Cells by row and column; row i is the file's row i + 1. An R object brings its own names."""

    cells: Array
    delimiter: str | None = None
    names: list[str] | None = None
    notes: list[str] = field(default_factory=list)


def is_numeric(cell: Any) -> bool:
    """Whether a cell holds a number in either decimal convention, or a tie."""
    if isinstance(cell, str) and not re.search(r"\d", cell):
        return cells.tidy(cell) in ("true", "false", "inf", "-inf", "infinity")
    found = (cells.to_number(cell), cells.to_number(cell, ","), cells.rank_choices(cell))
    return not cells.is_missing(cell) and any(value is not None for value in found)


def _too_large(what: str) -> InputError:
    return InputError(f"{what} more than the limit of {check.MAX_FILE_BYTES / 1e9:g} GB")


def read_bytes(path: Path) -> bytes:
    """The file's content, unpacked if it is compressed, and within the size limit either way."""
    try:
        if path.stat().st_size > check.MAX_FILE_BYTES:
            raise _too_large("the file is")
        with path.open("rb") as file:
            data = file.read(check.MAX_FILE_BYTES + 1) if not path.is_file() else file.read()
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}") from None
    for mark, unpack in _PACKERS.items():
        if data.startswith(mark):
            try:
                with unpack(io.BytesIO(data)) as file:  # measure first, keeping nothing
                    while file.read(2**22):
                        if file.tell() > check.MAX_FILE_BYTES:
                            raise _too_large("the file unpacks to")
                    file.seek(0)
                    return file.read()
            except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
                raise InputError(f"the compressed file is damaged: {error}") from None
    if len(data) > check.MAX_FILE_BYTES:
        raise _too_large("the file is")
    return data


def _guess_encoding(data: bytes, notes: list[str]) -> str:
    for mark, name in _MARKS.items():
        if data.startswith(mark):
            return name
    head = data[:4096]
    if head.count(0) > len(head) // 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
        return "utf-8"
    except UnicodeDecodeError:
        from charset_normalizer import from_bytes

    # Digits are the same in every code page, so a wrong guess can only misspell a name. A few
    # accents among plain letters are too little to go on, and are most often Western.
    guess = from_bytes(data[:100_000]).best() if re.search(rb"[\x80-\xff]{3}", data) else None
    name = guess.encoding if guess and not guess.encoding.startswith("utf") else "cp1252"
    if name == "cp1252" and re.search(rb"[\x81\x8d\x8f\x90\x9d]", data):
        name = "latin-1"
    notes.append(f"The file is not UTF-8; it was read as {name} (--encoding names another).")
    return name


def _decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    encoding = encoding or _guess_encoding(data, notes)
    try:
        text = data.decode(encoding).lstrip("\ufeff").rstrip("\x1a\x00")
    except (UnicodeError, LookupError) as error:
        raise InputError(
            f"cannot read the file as {encoding}: {error}. Name its encoding"
        ) from None
    if re.search("[\x00-\x08]", text):
        raise InputError("this is not a text table, an .xlsx workbook, or an .rds or .rda file")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _split(lines: list[str], delimiter: str) -> list[list[str]]:
    try:
        return list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"the file is not a table: {error}") from None


def _delimiter(lines: list[str]) -> str:
    """The one that yields most numbers; a decimal comma yields fewer as a delimiter."""

    def score(delimiter: str) -> tuple[int, int]:
        rows = [row for row in _split(lines, delimiter) if len(row) > 1]
        numbers = sum(is_numeric(cell) for row in rows for cell in row[:50])
        if delimiter == " ":  # names hold spaces too, so every line must be numbers but a few
            return (numbers if numbers >= 2 * (len(rows) - 2) and numbers > len(rows) else -1), 0
        return numbers, len(rows)

    return max("\t;|, ", key=score)


def _text_grid(data: bytes, encoding: str | None) -> Grid:
    notes: list[str] = []
    text = _decode(data, encoding, notes)
    if not text.strip():
        raise InputError("the file is empty")
    stated = re.match(r'"?sep=(.)"?[^\n]*', text)
    text = text[stated.end() :] if stated else text
    lines = text[:4_000_000].split("\n", 300)[:300]
    delimiter = stated[1] if stated else _delimiter([line for line in lines if line.strip()][:60])
    width = max(map(len, _split(lines, delimiter))) + 1
    if width > _MAX_COLUMNS:
        raise InputError(f"the file has more than {_MAX_COLUMNS:,} columns")
    try:
        frame = pd.read_csv(
            io.BytesIO(text.encode()),
            sep=delimiter,
            header=None,
            names=range(width),
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except pd.errors.ParserError as error:
        if opened := re.search(r"EOF inside string starting at row (\d+)", str(error)):
            raise InputError(
                f"row {int(opened[1]) + 1} opens a quotation that is never closed"
            ) from None
        row = re.search(r"line (\d+)", str(error))
        raise InputError(
            f"row {row[1]} has more cells than the header" if row else str(error)
        ) from None
    return Grid(frame.to_numpy(), delimiter, notes=notes)


def _choose(tables: dict[str, Any], wanted: str | None, kind: str, notes: list[str]) -> Any:
    if not tables:
        raise InputError(f"the file has no {kind} with a table in it")
    if wanted is None and len(tables) == 1:
        wanted = next(iter(tables))
    for name, table in tables.items():
        if wanted is not None and name.lower() == wanted.lower():
            notes.append(f"Read the {kind} {name!r}.")
            return table
    raise InputError(f"choose a {kind} with sheet= (--sheet): the file has {check.listing(tables)}")


def _workbook_grid(data: bytes, sheet: str | None) -> Grid:
    import openpyxl

    notes: list[str] = []
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(item.file_size for item in archive.infolist()) > check.MAX_FILE_BYTES:
                raise _too_large("the workbook unpacks to")
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = {}
            for page in book.worksheets:
                page.reset_dimensions()
                sheets[page.title] = list(page.iter_rows(values_only=True))
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its XML and zip readers raise
        raise InputError(
            f"this is not a readable .xlsx workbook ({error}); save it as .xlsx or CSV"
        ) from None
    filled = {
        name: rows
        for name, rows in sheets.items()
        if any(c is not None for row in rows for c in row)
    }
    tables = {
        name: rows
        for name, rows in filled.items()
        if any(sum(map(is_numeric, row)) > 1 for row in rows[:300])
    }
    rows = _choose(filled if sheet or not tables else tables, sheet, "sheet", notes)
    content = np.full((len(rows), max(map(len, rows))), None)
    for target, row in zip(content, rows, strict=True):
        target[: len(row)] = row
    return Grid(content, notes=notes if len(sheets) > 1 else [])


def r_objects(data: bytes, builders: dict[str, Any] | None = None) -> Any:
    """The content of unpacked R data: a dict of objects for .rda, one object for .rds.

    ``builders`` adds a constructor for each of some R classes.
    """
    import rdata

    try:
        with warnings.catch_warnings(action="ignore"):  # about classes such as tibble's
            parsed = rdata.parser.parse_data(
                data, extension=".rda" if data[:2] == b"RD" else ".rds"
            )
            classes = {**rdata.conversion.DEFAULT_CLASS_MAP, **(builders or {})}
            return rdata.conversion.convert(
                parsed, constructor_dict=classes, default_encoding="utf_8"
            )
    except InputError:
        raise
    except Exception as error:  # rdata has no error type of its own
        raise InputError(f"cannot read this R file ({type(error).__name__}: {error})") from None


def r_table(value: Any) -> pd.DataFrame | None:
    """An R data frame or matrix as a data frame; None for anything else."""
    if isinstance(value, pd.DataFrame):
        return value
    if getattr(value, "ndim", 0) != 2:
        return None
    if hasattr(value, "to_pandas") and value.dims[1] in value.coords:
        return value.to_pandas()
    return pd.DataFrame(
        getattr(value, "values", value), columns=[f"V{j + 1}" for j in range(value.shape[1])]
    )


def frame_grid(frame: pd.DataFrame) -> Grid:
    content = np.empty(frame.shape, object)
    for j, (_, column) in enumerate(frame.items()):
        content[:, j] = column.to_numpy(object)
    return Grid(content, names=[str(name) for name in frame.columns])


def _r_grid(data: bytes, sheet: str | None) -> Grid:
    found, notes = r_objects(data), list[str]()
    if (frame := r_table(found)) is None:
        named = found.items() if isinstance(found, dict) else ()
        tables = {
            str(name): table for name, value in named if (table := r_table(value)) is not None
        }
        frame = _choose(tables, sheet, "data frame or matrix", notes)
    grid = frame_grid(frame)
    grid.notes = notes
    return grid


def read_grid(path: Path, sheet: str | None = None, encoding: str | None = None) -> Grid:
    """The format is told from the content, not from the name."""
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        return _workbook_grid(data, sheet)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old .xls or a locked workbook; save it as .xlsx or CSV")
    if re.match(rb"RD[XAB][23]\n|X\n\x00\x00\x00[\x02\x03]|A\n[23]\n\d{6}\n", data):
        return _r_grid(data, sheet)
    if sheet is not None:
        raise InputError("a sheet was named, but this is a text file")
    return _text_grid(data, encoding)
