"""From bytes to text."""

import codecs
import re

from ..._errors import InputError
from ..._notes import Kind, Note, Notes

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def _unicode_encoding(data: bytes) -> str | None:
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
        return None


def _code_page(data: bytes) -> str:
    from charset_normalizer import from_bytes

    # Digits are the same in every code page, so a wrong guess can only misspell a name. A few
    # accents among plain letters are too little to go on, and are most often Western.
    guess = from_bytes(data[:100_000]).best() if re.search(rb"[\x80-\xff]{3}", data) else None
    name = guess.encoding if guess and not guess.encoding.startswith("utf") else "cp1252"
    if name == "cp1252" and re.search(rb"[\x81\x8d\x8f\x90\x9d]", data):
        name = "latin-1"
    return name


def decode(data: bytes, encoding: str | None) -> tuple[str, Notes]:
    notes: Notes = ()
    encoding = encoding or _unicode_encoding(data)
    if encoding is None:
        encoding = _code_page(data)
        guessed = f"The file is not UTF-8; it was read as {encoding} (--encoding names another)."
        notes = (Note(Kind.READING, guessed),)
    try:
        text = data.decode(encoding).lstrip("\ufeff").rstrip("\x1a\x00")
    except (UnicodeError, LookupError) as error:
        raise InputError(
            f"cannot read the file as {encoding}: {error}. Name its encoding"
        ) from None
    if re.search("[\x00-\x08]", text):
        raise InputError("this is not a text table, a workbook, or a file of R, Stata or SPSS")
    return text.replace("\r\n", "\n").replace("\r", "\n"), notes
