"""From a file or a data frame to a table. The file's ending chooses the format."""

import os
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Literal

import pandas as pd

from .. import _checks as check
from .._data.parsing import Notation
from .._errors import InputError
from .._messages import Remedy
from .._options import defaults
from .._types import FilePath, TableSource
from .data_frames import read_data_frame, read_labelled
from .formats import library_errors, read_file
from .header import find_table
from .options import DecimalMark, TableOptions
from .table import Table, as_names

Kind = Literal["sample", "list", "names"]
"""What a table is expected to be. A list may have one column, and names may have spaces."""

_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
_R_FILES = (".rds", ".rda", ".rdata")
_LABELLED = (".dta", ".sav")
PLAIN: TableOptions = defaults(TableOptions)


def _ending(source: FilePath) -> str:
    path = Path(source)
    is_packed = path.suffix.lower() in (".gz", ".bz2", ".xz")
    return (Path(path.stem) if is_packed else path).suffix.lower()


def _read(data: bytes, ending: str, options: TableOptions, asked: list[str], kind: Kind) -> Table:
    sheet, encoding, row = options["sheet"], options["encoding"], options["header_row"]
    if sheet is not None and ending not in _WORKBOOKS + _R_FILES:
        raise InputError("a sheet was named, but this file has only one table")
    if ending in _R_FILES:
        from .r_files import read_r_file

        return read_r_file(data, sheet, encoding)
    if ending in _LABELLED:
        with library_errors(f"{ending} file"):
            return read_labelled(data, ending, encoding)
    if ending in _WORKBOOKS:
        from .workbooks import read_workbook

        is_page = data.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"<")
        with library_errors("workbook, but a web page" if is_page else "workbook"):
            content = read_workbook(data, sheet, kind != "sample", options["as_is"])
    else:
        from .text import read_text

        content = read_text(data, encoding, options["decimal"], kind == "names")
    row = None if row is None else check.whole(row, "header_row", 0)
    return find_table(content, row, asked, options["as_is"])


def open_table(
    source: "TableSource | Table",
    options: TableOptions = PLAIN,
    asked: Collection[str] = (),
    kind: Kind = "sample",
) -> Table:
    """Open a table. ``asked`` are columns that it should have."""
    check.flag(options["as_is"], "as_is")
    check.flag(options["drop_incomplete"], "drop_incomplete")
    if options["decimal"] is not None:
        check.choice(options["decimal"], "decimal", DecimalMark)
    if isinstance(source, Table):
        return source
    if isinstance(source, pd.DataFrame | Mapping):
        if isinstance(source, pd.DataFrame):
            levels = [name for name in source.index.names if name in asked and name not in source]
            source = source.reset_index(levels) if levels else source
        return read_data_frame(source, with_index=kind != "sample")
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a file's name or a data frame, not {type(source).__name__}")
    data, file = read_file(source)
    return replace(_read(data, _ending(source), options, [*asked], kind), file=file)


def notation_of(table: Table, options: TableOptions) -> Notation:
    """Say how a table writes its numbers. Semicolons between cells go with decimal commas."""
    usual = "," if table.separator == ";" else "."
    return Notation(options["decimal"], usual, as_names(options["missing"]), options["as_is"])


@contextmanager
def with_earlier_codes(options: TableOptions) -> Iterator[None]:
    """Make a remedy that names a code for a missing value keep the codes that were given."""
    try:
        yield
    except InputError as error:
        codes, remedies = as_names(options["missing"]), []
        for remedy in error.message.remedies:
            settings = dict(remedy.options)
            if settings.get("drop_incomplete") and isinstance(new := settings.get("missing"), list):
                settings["missing"] = [*codes, *new]
            remedies.append(Remedy(remedy.when, remedy.function, **settings))
        error.args = (error.message.with_remedies(remedies),)
        raise
