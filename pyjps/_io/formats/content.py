"""A file's bytes, unpacked and within the size limit."""

import bz2
import gzip
import hashlib
import io
import lzma
import os
import sys
import zlib
from pathlib import Path
from typing import Any

from ... import _checks as check
from ..._errors import InputError
from ..._origin import STANDARD_INPUT, File

_DECOMPRESSORS: dict[bytes, Any] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}


def too_large(what: str) -> InputError:
    return InputError(f"{what} more than the limit of {check.MAX_FILE_BYTES / 1e9:g} GB")


def _raw_bytes(source: str | os.PathLike[str]) -> bytes:
    if source == STANDARD_INPUT:
        return sys.stdin.buffer.read(check.MAX_FILE_BYTES + 1)
    path = Path(source).expanduser()
    try:
        if path.stat().st_size > check.MAX_FILE_BYTES:
            raise too_large("the file is")
        with path.open("rb") as file:
            return file.read() if path.is_file() else file.read(check.MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}") from None


def read_bytes(source: str | os.PathLike[str]) -> bytes:
    """The file's content, unpacked if it is compressed, and within the size limit either way."""
    return _decompressed(_raw_bytes(source))


def read_file(source: str | os.PathLike[str]) -> tuple[bytes, File]:
    """`read_bytes`, and what identifies the file."""
    data = _raw_bytes(source)
    return _decompressed(data), File(os.fspath(source), hashlib.sha256(data).hexdigest())


def _decompressed(data: bytes) -> bytes:
    for mark, unpack in _DECOMPRESSORS.items():
        if data.startswith(mark):
            try:
                with unpack(io.BytesIO(data)) as file:  # measure first, keeping nothing
                    while file.read(2**22):
                        if file.tell() > check.MAX_FILE_BYTES:
                            raise too_large("the file unpacks to")
                    file.seek(0)
                    return file.read()
            except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
                raise InputError(f"the compressed file is damaged: {error}") from None
    if len(data) > check.MAX_FILE_BYTES:
        raise too_large("the file is")
    return data
