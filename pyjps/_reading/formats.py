"""What the formats share: a file's bytes, the errors of libraries, and the choice of a table."""

import bz2
import gzip
import hashlib
import io
import lzma
import os
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .. import _checks as check
from .._data import cells
from .._errors import InputError
from .._messages import Remedy
from .._origin import STANDARD_INPUT, File
from .._types import FilePath

_UNPACKERS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}


@contextmanager
def library_errors(what: str, advice: str = "Save it as CSV or .xlsx") -> Iterator[None]:
    """Refuse a file that a library cannot read. They let through whatever their parsers raise."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and classes
            yield
    except (InputError, ImportError):
        raise
    except Exception as error:
        reason = str(error)[:200] or type(error).__name__
        raise InputError(f"this is not a readable {what} ({reason}). {advice}") from None


def _check_bytes(count: int, what: str) -> None:
    if count > check.MAX_FILE_BYTES:
        raise InputError(f"{what} more than the limit of {check.MAX_FILE_BYTES / 1e9:g} GB")


def _unpacked(data: bytes) -> bytes:
    for mark, unpack in _UNPACKERS.items():
        if data.startswith(mark):
            with library_errors("compressed file", "It may be damaged"):
                file = unpack(io.BytesIO(data))
                while file.read(2**22):  # measure first, keeping nothing
                    _check_bytes(file.tell(), "the file unpacks to")
                file.seek(0)
                return file.read()
    return data


def read_file(source: FilePath) -> tuple[bytes, File]:
    """Return a file's content, unpacked if it is compressed, and what identifies the file."""
    try:
        if source == STANDARD_INPUT:
            data = sys.stdin.buffer.read(check.MAX_FILE_BYTES + 1)
        else:
            path = Path(source).expanduser()
            _check_bytes(path.stat().st_size, "the file is")
            with path.open("rb") as file:
                data = file.read() if path.is_file() else file.read(check.MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}") from None
    _check_bytes(len(data), "the file is")
    if not data:
        raise InputError("the file is empty")
    return _unpacked(data), File(os.fspath(source), hashlib.sha256(data).hexdigest())


def choose(names: Sequence[str], wanted: str | None, what: str) -> str:
    """Return the sheet or the object that was named, or the only one."""
    if not names:
        raise InputError(f"the file has no {what} with any data")
    matching = [name for name in names if wanted is None or cells.tidy(name) == cells.tidy(wanted)]
    if wanted is not None and wanted in names:
        return wanted
    if len(matching) == 1:
        return matching[0]
    cause = f"the {what} could be" if wanted is None else f"no {what} is named {wanted!r}. There is"
    raise InputError(
        f"{cause} {check.listing(names)}",
        remedies=[Remedy("To choose one", sheet=name) for name in names[:12]],
    )
