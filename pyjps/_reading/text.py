"""Delimited text."""

import csv
import io
import re
import unicodedata
from itertools import islice

import numpy as np
import pandas as pd

from .._arrays import Array
from .._errors import InputError
from .._messages import Place, Remedy
from .._notes import Kind, Note, Notes
from .._writing import unguarded
from .header import Cells
from .table import check_size

_COMMENT = re.compile(r'^"?#(?:[ #\t].*|[^\W\d][^!?/\n]*)$', re.MULTILINE)
"""Neither a column named #, an id such as #12, nor an error such as #N/A is a comment."""
_FIRST_CHARACTERS = 20_000


def _decoded(data: bytes, encoding: str | None) -> tuple[str, Notes]:
    import chardet

    name = encoding or chardet.detect(data, max_bytes=max(len(data), 1))["encoding"]
    if name is None:
        raise InputError("this is not text. Check the file's ending, or save it as CSV or .xlsx")
    try:
        text = data.decode(name)
    except (UnicodeError, LookupError) as error:
        remedy = Remedy("To name its encoding", encoding=...)
        raise InputError(f"cannot read the file as {name}: {error}", remedies=[remedy]) from None
    is_guess = not encoding and not name.lower().startswith(("utf", "ascii"))
    notes = (
        (Note(Kind.READING, f"The text's encoding was taken to be {name}."),) if is_guess else ()
    )
    text = unicodedata.normalize("NFC", text.lstrip("\ufeff").rstrip("\x1a\x00"))
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text, notes


def _separator(head: str, decimal: str | None, may_be_names: bool) -> str:
    """Choose among the separators that occur. A table of one column gets one that does not."""
    is_quoted = '"' in head
    occurring = [sign for sign in ",;\t|" if sign in head and (sign != decimal or is_quoted)]
    # Names and titles have spaces too, so a space separates cells only in most of the lines.
    lines = [line.strip() for line in head.split("\n") if line.strip()]
    is_spaced = 2 * sum(" " in line for line in lines) > len(lines)
    if is_spaced and (re.search(r'" ["\d]', head) or not (occurring or may_be_names)):
        occurring.append(" ")
    if len(occurring) < 2:
        return occurring[0] if occurring else "\t"
    import clevercsv  # which takes a fifth of a second

    dialect = clevercsv.Sniffer().sniff(head, delimiters=occurring)
    return (dialect and dialect.delimiter) or "\t"


def _has_row_names(records: list[list[str]], second_line: str, separator: str) -> bool:
    """Whether the first line lacks a name for the first column, as R's ``write.table`` leaves it.

    With commas R's quotes are needed too, since decimal commas would also lengthen each row.
    """
    header, *rows = [record for record in records if record] or [[]]
    is_short = bool(rows) and all(len(row) == len(header) + 1 for row in rows)
    is_quoted = second_line.startswith('"')
    are_names = len({row[0] for row in rows}) == len(rows)
    return is_short and are_names and (is_quoted or (separator != "," and len(header) > 1))


def _extent(data: bytes, separator: str) -> tuple[int, int]:
    """Return the number of lines, and the most cells that one could have."""
    signs = data.translate(None, bytes(set(range(256)) - {ord(separator), ord("\n")}))
    ends = np.flatnonzero(np.frombuffer(signs + b"\n", np.uint8) == ord("\n"))
    return len(ends), int(np.diff(ends, prepend=-1).max())


def _refuse_stray_quote(columns: list[Array], separator: str) -> None:
    """Refuse a quoted cell that holds whole rows, as two inch marks or ditto marks make it."""
    for column in columns:
        for row, cell in enumerate(column, start=1):
            if "\n" in cell and cell.count(separator) >= max(len(columns) - 2, 1):
                cause = "a quotation mark opens a cell that runs over the next rows; remove it"
                raise InputError(cause, place=Place(row))


def _columns(text: str, separator: str) -> list[Array]:
    if separator != " " and f"{separator * 20}\n" in text[: 10 * _FIRST_CHARACTERS]:
        text = "\n".join(line.rstrip(separator) for line in text.split("\n"))  # it was padded
    data = text.encode()
    height, width = _extent(data, separator)
    check_size(height, width)
    try:
        frame = pd.read_csv(
            io.BytesIO(data),
            sep=separator,
            header=None,
            names=range(width),
            dtype=object,
            na_filter=False,
            skipinitialspace=True,
            skip_blank_lines=False,
        )
    except pd.errors.ParserError as error:
        raise InputError(f"a quotation mark is not closed ({str(error).strip()})") from None
    is_untidy = any(mark in text for mark in "\"'\xa0\t" if mark != separator)
    is_untidy |= " " in text and (f" {separator}" in text or " \n" in text or text.endswith(" "))
    columns = [column.to_numpy(object, copy=True) for _, column in frame.items()]
    if len(frame) < height - text.endswith("\n"):
        _refuse_stray_quote(columns, separator)
    for column in columns:
        if is_untidy:
            column[:] = [unguarded(cell) if cell[:1] == "'" else cell.strip() for cell in column]
        column[column == ""] = None
    return columns


def read_text(data: bytes, encoding: str | None, decimal: str | None, may_be_names: bool) -> Cells:
    """``may_be_names`` says that the table may be one column of names, with spaces in them."""
    text, notes = _decoded(data, encoding)
    if re.match(r"\s*(<[!?]|<(html|table)\b|[{\[]\s*[{\"]|%PDF)", text, re.IGNORECASE):
        raise InputError("this is a web page or another document, not a table. Save it as CSV")
    if "#" in text:
        text, count = _COMMENT.subn("", text)
        notes += (Note(Kind.READING, f"Skipped {count} comment(s) (#)."),) if count else ()
    if stated := re.match(r'"?sep=([,;\t| ])"?\n', text):
        text = text[stated.end() - 1 :]
    if not text or text.isspace():
        raise InputError("the file is empty")
    head = text[: text.find("\n", _FIRST_CHARACTERS) + 1 or None][: 10 * _FIRST_CHARACTERS]
    separator = stated[1] if stated else _separator(head, decimal, may_be_names)
    if separator == " ":
        text = "\n".join(map(str.strip, text.split("\n")))
    lines = text[: len(head)].split("\n")[:200]
    records = [
        next(csv.reader([line[: 10**5]], delimiter=separator, skipinitialspace=True), [])
        for line in lines
    ]
    start = len(head) - len(head.lstrip("\n"))
    whole = records if len(head) >= len(text) else records[:-1]
    if _has_row_names(whole, next(islice(filter(None, lines), 1, None), ""), separator):
        text = f'{text[:start]}""{separator}{text[start:]}'
        records[start].insert(0, "")
    columns = _columns(text, separator)
    rows = np.arange(1, len(columns[0]) + 1)
    lengths = {row: len(record) for row, record in enumerate(records, start=1)}
    return Cells(columns, rows, notes, separator=separator, lengths=lengths)
