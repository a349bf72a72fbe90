"""What a workbook shows besides its values: hidden and struck rows, formats and merged cells.

python-calamine gives only the values, and fills in every cell up to the farthest. So the file is
also looked at here, and its size is checked before that library opens it.
"""

import io
import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from xml.etree import ElementTree

from .. import _checks as check
from .._errors import InputError
from .table import check_size

MAX_CELLS = 5_000_000
Cell = tuple[int, int]
"""A row and a column, counted from 0."""


@dataclass
class Marks:
    """Those of one sheet."""

    area: int = 0
    hidden: set[int] = field(default_factory=set)
    struck: set[Cell] = field(default_factory=set)
    formats: dict[Cell, str] = field(default_factory=dict)
    """The number formats that add to a number's meaning: a sign such as < or %, or zeros."""
    uncomputed: set[Cell] = field(default_factory=set)
    errors: set[Cell] = field(default_factory=set)
    merged: list[tuple[Cell, int]] = field(default_factory=list)
    """The first cell of each merged range, and its height."""

    def reach(self, rows: int, columns: int) -> None:
        check_size(rows, columns, MAX_CELLS)
        self.area = max(self.area, rows * columns)


def shown_sign(number_format: str) -> str:
    """Return the < or > that a format prints, if any. Square brackets hold what is not printed."""
    printed = re.sub(r"\[[^\]]*\]", "", number_format)
    return next((sign for sign in printed if sign in "<>≤≥"), "")


def _is_meaningful(number_format: str) -> bool:
    return bool(shown_sign(number_format) or re.fullmatch(r'00+|[^"\\]*%.*', number_format))


def _too_many_cells() -> InputError:
    return InputError(f"the workbook has over {MAX_CELLS:,} cells, the limit. Save it as CSV")


def _position(letters: bytes, number: bytes) -> Cell:
    column = sum((letter - 64) * 26**k for k, letter in enumerate(reversed(letters)))
    return int(number) - 1, column - 1


def _styles(archive: zipfile.ZipFile) -> tuple[set[int], dict[int, str]]:
    """Return the numbers of the styles that strike a cell through, and the meaningful formats."""
    if "xl/styles.xml" not in archive.namelist():
        return set(), {}
    root = ElementTree.fromstring(archive.read("xl/styles.xml"))
    striking = {
        str(k)
        for k, font in enumerate(root.iterfind("{*}fonts/{*}font"))
        if any(line.get("val") not in ("0", "false") for line in font.iterfind("{*}strike"))
    }
    codes = {"9": "0%", "10": "0.00%"}
    codes |= {f.get("numFmtId", ""): f.get("formatCode", "") for f in root.iterfind("*/{*}numFmt")}
    styles = [*enumerate(root.iterfind("{*}cellXfs/{*}xf"))]
    formats = {k: codes.get(style.get("numFmtId", ""), "") for k, style in styles}
    struck = {k for k, style in styles if style.get("fontId") in striking}
    return struck, {k: code for k, code in formats.items() if _is_meaningful(code)}


def _sheet_xml(archive: zipfile.ZipFile, part: str) -> bytes:
    chunks, count = [], 0
    with archive.open(part) as file:
        while chunk := file.read(2**22):
            chunks.append(chunk)
            if (count := count + chunk.count(b"c>")) > MAX_CELLS:  # the end of a filled cell
                raise _too_many_cells()
    return b"".join(chunks)


def _of_xlsx_sheet(xml: bytes, struck: set[int], formats: dict[int, str], is_stale: bool) -> Marks:
    marks = Marks()
    filled = re.findall(rb""" r=["']([A-Z]{1,3})(\d{1,9})["'][^>]*(?<!/)>(?!</)""", xml)
    last = max({letters for letters, _ in filled}, key=lambda x: (len(x), x), default=b"A")
    marks.reach(max((int(row) for _, row in filled), default=0), _position(last, b"1")[1] + 1)
    for tag in re.findall(rb'row ([^>]*\b(?:hidden="(?:1|true)"|ht="0")[^>]*)', xml):
        marks.hidden |= {int(row) - 1 for row in re.findall(rb'\br="(\d+)"', tag)}
    for *first, bottom in re.findall(rb'mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"', xml):
        marks.merged.append((_position(*first), int(bottom) - int(first[1]) + 1))
    if not (struck or formats or re.search(rb'[<:]f[ >]|t="e"', xml)):
        return marks
    formulas: dict[Cell, bytes] = {}
    for tag, content in re.findall(rb"(?s)[<:]c ([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>", xml):
        if not (name := re.search(rb'\br="([A-Z]+)(\d+)"', tag)):
            continue
        cell, style = _position(*name.groups()), re.search(rb'\bs="(\d+)"', tag)
        if style and int(style[1]) in struck:
            marks.struck.add(cell)
        if style and int(style[1]) in formats:
            marks.formats[cell] = formats[int(style[1])]
        if b't="e"' in tag:
            marks.errors.add(cell)
        elif re.search(rb"[<:]f[ >]", content) and b't="str"' not in tag:
            formulas[cell] = b"".join(re.findall(rb"v>([^<]+)</", content))
    # A program that writes formulas without computing them stores nothing, or a zero for each.
    placeholder = b"0" if is_stale and set(formulas.values()) == {b"0"} else b""
    marks.uncomputed = {cell for cell, value in formulas.items() if value == placeholder}
    return marks


def _of_xlsx(archive: zipfile.ZipFile) -> dict[str, Marks]:
    book, styles = archive.read("xl/workbook.xml"), _styles(archive)
    is_stale = bool(re.search(rb'fullCalcOnLoad="(1|true)"', book))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    parts = {link.get("Id"): posixpath.join("/xl", link.get("Target", ""))[1:] for link in links}
    marks = {}
    for sheet in ElementTree.fromstring(book).iterfind("{*}sheets/{*}sheet"):
        link = next(value for name, value in sheet.items() if name.endswith("}id"))
        xml = _sheet_xml(archive, parts[link])
        marks[sheet.attrib["name"]] = _of_xlsx_sheet(xml, *styles, is_stale)
    return marks


def _of_ods(archive: zipfile.ZipFile) -> dict[str, Marks]:
    sheets, striking, marks = dict[str, Marks](), set[str](), Marks()
    row = width = 0
    for _, element in ElementTree.iterparse(archive.open("content.xml")):
        tag, about = element.tag.rpartition("}")[2], _attributes(element)
        if tag == "style":
            lines = {_attributes(part).get("text-line-through-style", "none") for part in element}
            striking |= {about["name"]} if lines - {"none"} else set()
        elif tag == "table":
            sheets[about.get("name", "")], marks, row, width = marks, Marks(), 0, 0
        elif tag == "table-row":
            height, column = int(about.get("number-rows-repeated", 1)), 0
            for cell, of_cell in zip(element, map(_attributes, element), strict=True):
                place = (row, column)
                column += int(of_cell.get("number-columns-repeated", 1))
                if not (len(cell) or "value-type" in of_cell or "formula" in of_cell):
                    continue
                marks.reach(row + height, width := max(width, column))
                shown = "".join(cell.itertext()).strip()
                if about.get("visibility", "visible") != "visible":
                    marks.hidden.add(row)
                if of_cell.get("style-name") in striking:
                    marks.struck.add(place)
                if "formula" in of_cell and not len(cell):
                    marks.uncomputed.add(place)
                if "value" in of_cell and re.fullmatch(r"[<>].*|0\d+|.*%", shown):
                    marks.formats[place] = re.sub(r"\d", "0", shown)
                if spanned := int(of_cell.get("number-rows-spanned", 1)) - 1:
                    marks.merged.append((place, spanned + 1))
            row += height
            element.clear()
    return sheets


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def _of_xls(data: bytes) -> dict[str, Marks]:
    """This format is binary, so xlrd does the looking."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    struck = [book.font_list[style.font_index].struck_out for style in book.xf_list]
    codes = {number: code.format_str or "" for number, code in book.format_map.items()}
    formats = [codes.get(style.format_key, "") for style in book.xf_list]
    special = {k for k, code in enumerate(formats) if struck[k] or _is_meaningful(code)}
    sheets = {}
    for sheet in book.sheets():
        marks = sheets[sheet.name] = Marks()
        marks.reach(sheet.nrows, sheet.ncols)
        marks.hidden = {i for i, row in sheet.rowinfo_map.items() if row.hidden}
        marks.merged = [((top, left), bottom - top) for top, bottom, left, _ in sheet.merged_cells]
        for i in range(sheet.nrows):
            for j, cell in enumerate(sheet.row(i)):
                if cell.xf_index in special and struck[cell.xf_index]:
                    marks.struck.add((i, j))
                elif cell.xf_index in special:
                    marks.formats[i, j] = formats[cell.xf_index]
    return sheets


def find_marks(data: bytes) -> dict[str, Marks]:
    """Return each sheet's marks, or refuse a workbook that is too large."""
    if not data.startswith(b"PK"):
        sheets = _of_xls(data)
    else:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > check.MAX_FILE_BYTES:
                raise InputError("the workbook unpacks to more than the limit of 1 GB")
            sheets = (_of_ods if "content.xml" in archive.namelist() else _of_xlsx)(archive)
    if sum(marks.area for marks in sheets.values()) > MAX_CELLS:
        raise _too_many_cells()
    return sheets
