"""Rows of cells, written in each format that is read."""

import csv
import datetime
import io
import zipfile
from dataclasses import dataclass
from xml.sax.saxutils import escape

import openpyxl
import xlwt


@dataclass(frozen=True)
class Formatted:
    """A number under the format 0% or 0000."""

    value: float
    format: str


@dataclass(frozen=True)
class Struck:
    """A number that is struck through."""

    value: float


@dataclass(frozen=True)
class Page:
    """A sheet. Rows and columns count from 1; a merge is (top, bottom, left, right)."""

    rows: list
    name: str = "data"
    merges: tuple = ()
    hidden_rows: tuple = ()
    hidden_columns: tuple = ()
    hidden: bool = False

    def cells(self):
        for i, row in enumerate(self.rows, start=1):
            yield from ((i, j, cell) for j, cell in enumerate(row, start=1) if cell is not None)


def is_formula(cell):
    return isinstance(cell, str) and cell.startswith("=")


def xlsx(path, *pages):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for page in pages:
        sheet = book.create_sheet(page.name)
        sheet.sheet_state = "hidden" if page.hidden else "visible"
        for i, j, cell in page.cells():
            if isinstance(cell, Formatted):
                sheet.cell(i, j, cell.value).number_format = cell.format
            elif isinstance(cell, Struck):
                sheet.cell(i, j, cell.value).font = openpyxl.styles.Font(strike=True)
            else:
                sheet.cell(i, j, cell)
        for top, bottom, left, right in page.merges:
            sheet.merge_cells(start_row=top, end_row=bottom, start_column=left, end_column=right)
        for i in page.hidden_rows:
            sheet.row_dimensions[i].hidden = True
        for j in page.hidden_columns:
            sheet.column_dimensions[openpyxl.utils.get_column_letter(j)].hidden = True
    book.save(path)


def xls(path, *pages):
    book = xlwt.Workbook()
    for page in pages:
        sheet = book.add_sheet(page.name, cell_overwrite_ok=True)
        sheet.visibility = int(page.hidden)
        for top, bottom, left, right in page.merges:
            sheet.merge(top - 1, bottom - 1, left - 1, right - 1)
        for i, j, cell in page.cells():
            if isinstance(cell, Formatted):
                sheet.write(i - 1, j - 1, cell.value, xlwt.easyxf(num_format_str=cell.format))
            elif isinstance(cell, Struck):
                sheet.write(i - 1, j - 1, cell.value, xlwt.easyxf("font: struck_out on"))
            elif isinstance(cell, datetime.date):
                sheet.write(i - 1, j - 1, cell, xlwt.easyxf(num_format_str="yyyy-mm-dd"))
            elif cell == "#DIV/0!":
                sheet.row(i - 1).set_cell_error(j - 1, cell)
            else:
                sheet.write(i - 1, j - 1, xlwt.Formula(cell[1:]) if is_formula(cell) else cell)
        for i in page.hidden_rows:
            sheet.row(i - 1).hidden = True
        for j in page.hidden_columns:
            sheet.col(j - 1).hidden = True
    book.save(path)


def _ods_cell(cell):
    """A cell's attributes and text."""
    if cell is None:
        return "", None
    if is_formula(cell):
        return f'table:formula="of:{cell}"', None
    if isinstance(cell, Formatted):
        kind = "percentage" if "%" in cell.format else "float"
        shown = f"{cell.value:.0%}" if "%" in cell.format else f"{cell.value:04}"
        return f'office:value-type="{kind}" office:value="{cell.value}"', shown
    if isinstance(cell, Struck):
        attributes, shown = _ods_cell(cell.value)
        return f'table:style-name="struck" {attributes}', shown
    if isinstance(cell, datetime.date):
        return f'office:value-type="date" office:date-value="{cell}"', str(cell)
    if isinstance(cell, bool):
        return f'office:value-type="boolean" office:boolean-value="{str(cell).lower()}"', str(cell)
    if isinstance(cell, str):
        return 'office:value-type="string"', cell
    return f'office:value-type="float" office:value="{cell}"', str(cell)


def _ods_table(page):
    def visibility(hidden):
        return f'table:visibility="{"collapse" if hidden else "visible"}"'

    spans = {(t, left): (b - t + 1, right - left + 1) for t, b, left, right in page.merges}
    style = "hidden" if page.hidden else "shown"
    yield f'<table:table table:name="{page.name}" table:style-name="{style}">'
    for j in range(1, 9):
        yield f"<table:table-column {visibility(j in page.hidden_columns)}/>"
    for i, row in enumerate(page.rows, start=1):
        yield f"<table:table-row {visibility(i in page.hidden_rows)}>"
        for j, cell in enumerate(row, start=1):
            attributes, shown = _ods_cell(cell)
            if (i, j) in spans:
                attributes += ' table:number-rows-spanned="{}"'.format(*spans[i, j])
                attributes += f' table:number-columns-spanned="{spans[i, j][1]}"'
            text = "" if shown is None else f"<text:p>{escape(shown)}</text:p>"
            yield f"<table:table-cell {attributes}>{text}</table:table-cell>"
        yield '<table:table-cell table:number-columns-repeated="16000"/></table:table-row>'
    yield '<table:table-row table:number-rows-repeated="1048000">'
    yield '<table:table-cell table:number-columns-repeated="16384"/></table:table-row>'
    yield "</table:table>"


def ods(path, *pages):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    content = (
        f"<office:document-content {spaces}><office:automatic-styles>"
        '<style:style style:name="hidden"><style:table-properties table:display="false"/>'
        '</style:style><style:style style:name="struck">'
        '<style:text-properties style:text-line-through-style="solid"/>'
        "</style:style></office:automatic-styles><office:body><office:spreadsheet>"
        + "".join(part for page in pages for part in _ods_table(page))
        + "</office:spreadsheet></office:body></office:document-content>"
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", content)


def delimited(rows, delimiter=",", decimal=".", padded=True):
    width = max(map(len, rows)) * padded
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(
        [str(c).replace(".", decimal) if isinstance(c, float) else c for c in row]
        + [None] * (width - len(row))
        for row in rows
    )
    return text.getvalue()


WORKBOOKS = {"xlsx": xlsx, "xls": xls, "ods": ods}
TEXTS = {
    "csv": lambda path, page: path.write_text(delimited(page.rows)),
    "ragged csv": lambda path, page: path.write_text(delimited(page.rows, padded=False)),
    "tsv": lambda path, page: path.write_text(delimited(page.rows, "\t"), encoding="utf-16"),
    "semicolons": lambda path, page: path.write_text(delimited(page.rows, ";", ",")),
}
