"""The one way to write a user's files, so that none is lost and text in a table stays text."""

import codecs
import contextlib
import io
import os
import re
import shutil
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import chain
from pathlib import Path
from uuid import uuid4

import pandas as pd

from . import _checks as check
from ._arrays import blocks
from ._data import cells
from ._errors import InputError
from ._messages import Place, Remedy
from ._options import Option
from ._origin import STANDARD_INPUT, error_context

TABLE_ENDINGS = (".xlsx", ".csv", ".tsv")
SHAPEFILE_ENDINGS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_WORKBOOK_ROWS, _WORKBOOK_COLUMNS = 2**20, 2**14
OVERWRITE = Option(
    "Replace an output that exists. A file that was read is never replaced.",
    default=False,
    flag="--force",
    type=bool,
)

Content = bytes | Iterable[bytes]
"""A file's bytes, or pieces that are made as they are written."""


def files_of(sources: Iterable[object]) -> list[str]:
    """The files that are read for some sources, by names that do not depend on the current folder.

    A source that is not a path, such as a data frame, has none.
    """
    files = []
    for source in sources:
        if isinstance(source, str) and source == STANDARD_INPUT:
            files.append("/dev/stdin")  # the shell may have opened a file for it
        elif isinstance(source, str | os.PathLike):
            name = os.path.expanduser(source)
            if not os.path.exists(name):
                name = name.rsplit("#", 1)[0]  # what follows names a layer
            path = Path(os.path.realpath(name))
            files.append(str(path))
            if path.suffix.lower() == ".shp":
                endings = [*SHAPEFILE_ENDINGS, *map(str.upper, SHAPEFILE_ENDINGS)]
                files += [str(p) for p in map(path.with_suffix, endings) if os.path.exists(p)]
    return files


def _is_same_file(first: str | Path, second: str | Path) -> bool:
    return os.path.exists(first) and os.path.exists(second) and os.path.samefile(first, second)


class Outputs:
    """The files that one job writes. Add each before the work, and write them together after it."""

    def __init__(self, inputs: Iterable[object] = (), overwrite: bool = False) -> None:
        self._inputs = files_of(inputs)
        self._overwrite = check.flag(overwrite, "overwrite")
        self._added: list[str] = []

    def add(self, name: object, endings: Collection[str] = ()) -> Path:
        """Refuse a file that cannot be written, or whose writing would lose another."""
        if not isinstance(name, str | os.PathLike) or "\0" in os.fspath(name):
            raise InputError(f"expected the name of a file to write, not {name!r}")
        path, real = Path(os.path.expanduser(name)), os.path.realpath(os.path.expanduser(name))
        with error_context(path):
            if any(_is_same_file(real, file) for file in self._inputs):
                raise InputError("this file is an input, so it is never replaced; name another")
            # On Windows and macOS, names that differ only in case are one file.
            if any(real.lower() == f.lower() or _is_same_file(real, f) for f in self._added):
                raise InputError("two outputs would be this one file; give each its own name")
            if endings:
                check.choice(path.suffix.lower(), "the file's ending", endings)
        self._check_writable(path)
        self._added.append(real)
        return path

    def _check_writable(self, path: Path) -> None:
        real, place = Path(os.path.realpath(path)), Place(within=(str(path),))
        exists = os.path.lexists(real)
        if not os.path.isdir(real.parent):
            raise InputError(f"there is no folder {real.parent}", place=place)
        if exists and not os.path.isfile(real):
            raise InputError("this is a folder or a device, and not a file", place=place)
        if not os.access(real.parent, os.W_OK) or (exists and not os.access(real, os.W_OK)):
            raise InputError("the file or its folder is read-only", place=place)
        if exists and not self._overwrite:
            replacing = Remedy("To replace it", overwrite=True)
            raise InputError("the file already exists", place=place, remedies=[replacing])

    def write(self, contents: Mapping[Path, Content]) -> None:
        """Write the files that were added, unless one has appeared during the work."""
        for path in contents:
            self._check_writable(path)
        write_files(contents)


@contextlib.contextmanager
def _naming(path: Path) -> Iterator[None]:
    """Let an error of the system name the user's file, and not a temporary one."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None


class _Replacement:
    """A file's new content and a copy of its old, which wait beside it."""

    def __init__(self, path: Path) -> None:
        self.path, self.real = path, Path(os.path.realpath(path))
        stem = f".pyjps-{uuid4().hex}"
        self.new, self.old = (self.real.with_name(f"{stem}.{age}") for age in ("new", "old"))

    def prepare(self, content: Content) -> None:
        with _naming(self.path), self.new.open("xb") as file:
            if self.real.exists():
                self.old.touch(0o600)
                shutil.copy2(self.real, self.old)
                with contextlib.suppress(OSError, AttributeError):  # Windows has no groups
                    os.chown(self.new, -1, self.real.stat().st_gid)
                shutil.copymode(self.real, self.new)
            file.writelines([content] if isinstance(content, bytes) else content)
            file.flush()
            os.fsync(file.fileno())

    def commit(self) -> None:
        with _naming(self.path):
            os.replace(self.new, self.real)

    def undo(self) -> None:
        if self.new.exists():
            return
        if self.old.exists():
            os.replace(self.old, self.real)
        else:
            self.real.unlink()


def write_files(contents: Mapping[Path, Content]) -> None:
    """Write all the files or none. No file is ever seen half written."""
    replacements = [_Replacement(path) for path in contents]
    prepared = []
    try:
        for replacement in replacements:
            replacement.prepare(contents[replacement.path])
            prepared.append(replacement)
        for replacement in replacements:
            replacement.commit()
    except BaseException:
        for replacement in prepared:
            replacement.undo()  # if this fails too, the copies of the old files stay
        _tidy(replacements)
        raise
    _tidy(replacements)


def _tidy(replacements: list[_Replacement]) -> None:
    for replacement in replacements:
        for temporary in (replacement.new, replacement.old):
            with contextlib.suppress(OSError):
                temporary.unlink()


_RISKY = re.compile(r"'*(\s*[=+@-]|[\t\r])")
_FRAGILE = re.compile(r"\d+[.,]\d*0|\d+e\d+|\d{16,}|\d\d?[-/]\d\d?([-/]\d+)?|\d+:\d+", re.I)


def _guarded(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would otherwise run as a formula."""
    is_risky = isinstance(cell, str) and _RISKY.match(cell)
    return f"'{cell}" if is_risky and not re.fullmatch(r"-\d+(\.\d+)?", str(cell)) else cell


def unguarded(text: str) -> str:
    """Undo `_guarded`."""
    return text[1:] if text.startswith("'") and _RISKY.match(text) else text


def _spelled_tie(cell: object) -> object:
    """A spreadsheet that opens a text file takes 2-3 for a date."""
    return re.sub(r"^(\d+)-(\d+)$", r"\1 to \2", cell) if isinstance(cell, str) else cell


def to_csv(frame: pd.DataFrame, delimiter: str = ",", header: bool = True) -> str:
    safe = frame.copy()
    for j in (j for j, name in enumerate(frame) if re.fullmatch(r"rank(er\d+)?", str(name))):
        safe.isetitem(j, safe.iloc[:, j].astype(object).map(_spelled_tie).astype(object))
    for j, (name, column) in enumerate(frame.items()):  # R's ids are doubles
        if column.dtype.kind == "f" and re.fullmatch(r"unit(_\d+)?|measure", str(name)):
            safe.isetitem(j, column.map(cells.spelled, na_action="ignore").astype(object))
    for j in (j for j, dtype in enumerate(safe.dtypes) if dtype != "float64"):
        safe.isetitem(j, safe.iloc[:, j].astype(object).map(_guarded))
    safe = safe.rename(columns=_guarded)
    return safe.to_csv(index=False, header=header, sep=delimiter, lineterminator="\n")


def names_at_risk(sheet: pd.DataFrame, path: Path) -> str | None:
    """A warning, if a spreadsheet that opens this text file would change the name of a unit."""
    grouping = sheet["drawn_by"].iloc[0] if "drawn_by" in sheet else None
    columns = [c for c in sheet if c == grouping or re.fullmatch(r"unit_\d+", str(c))]
    names = sheet[columns].to_numpy(object).ravel() if path.suffix.lower() != ".xlsx" else ()
    for name in (name for name in names if isinstance(name, str) and _FRAGILE.fullmatch(name)):
        return (
            f"A spreadsheet that opens {path.name} will change names such as {name!r} into numbers "
            "or dates. Write the sheet as .xlsx, which keeps them as text."
        )
    return None


def csv_pieces(frame: pd.DataFrame, delimiter: str = ",") -> Iterator[bytes]:
    """Encode a table with the system's line endings, and a byte order mark if Excel needs one."""
    text_columns = (column for _, column in frame.items() if column.dtype.kind not in "biuf")
    if not all(str(cell).isascii() for cell in chain(frame.columns, *text_columns)):
        yield codecs.BOM_UTF8
    for rows in blocks(max(len(frame), 1), 4 * frame.shape[1]):  # text is larger than numbers
        text = to_csv(frame.iloc[rows], delimiter, header=rows.start == 0)
        yield text.replace("\n", os.linesep).encode()


def table_content(frame: pd.DataFrame, path: Path) -> Content:
    """A workbook for the ending .xlsx, tab-separated text for .tsv, and otherwise CSV."""
    if path.suffix.lower() != ".xlsx":
        return csv_pieces(frame, "\t" if path.suffix.lower() == ".tsv" else ",")
    with error_context(path), _naming(path):  # openpyxl uses temporary files
        return _workbook_bytes(frame)


def _workbook_bytes(frame: pd.DataFrame) -> bytes:
    if len(frame) >= _WORKBOOK_ROWS or frame.shape[1] > _WORKBOOK_COLUMNS:
        raise InputError(
            f"a workbook holds at most {_WORKBOOK_ROWS - 1:,} rows under a header, and "
            f"{_WORKBOOK_COLUMNS:,} columns; this table has {len(frame):,} and {frame.shape[1]:,}. "
            "Write it as .csv"
        )
    import openpyxl
    from openpyxl.utils.exceptions import IllegalCharacterError

    book = openpyxl.Workbook()
    worksheet = book.active
    for j, (name, column) in enumerate(frame.items(), start=1):
        for i, value in enumerate([name, *column.tolist()], start=1):
            try:
                cell = worksheet.cell(i, j, None if pd.isna(value) else value)
            except IllegalCharacterError:
                raise InputError(
                    f"{value!r} has a control character, which a workbook cannot hold"
                ) from None
            if isinstance(value, str):
                cell.data_type = "s"
            if str(name).startswith("rank"):
                cell.number_format = "@"  # so that a tie typed as 2-3 does not become a date
        worksheet.column_dimensions[cell.column_letter].width = 3 + max(
            8, *(len(str(v)) for v in [name, *column[:200]])
        )
    worksheet.freeze_panes = "A2"
    book.save(content := io.BytesIO())
    return content.getvalue()
