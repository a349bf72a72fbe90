"""Excel's older .xls workbooks."""

import io
from collections import Counter
from typing import TYPE_CHECKING

from ..grids import Merge
from .sheets import UNCOMPUTED, Sheet, as_shown

if TYPE_CHECKING:
    from xlrd.book import Book
    from xlrd.sheet import Cell
    from xlrd.sheet import Sheet as Worksheet


def _value(cell: "Cell", book: "Book") -> object:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_NUMBER:
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return as_shown(cell.value, getattr(style, "format_str", None) or "General")
    if cell.ctype == xlrd.XL_CELL_DATE:
        return xlrd.xldate_as_datetime(cell.value, book.datemode)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#N/A")
    return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value


def _sheet(worksheet: "Worksheet") -> Sheet:
    import xlrd

    sheet, empty_texts = Sheet(worksheet.name, worksheet.visibility != 0), []
    fonts = {k for k, font in enumerate(worksheet.book.font_list) if font.struck_out}
    struck = {k for k, style in enumerate(worksheet.book.xf_list) if style.font_index in fonts}
    for i in range(worksheet.nrows):
        for j, kind in enumerate(worksheet.row_types(i)):
            if kind in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                continue
            if (value := _value(worksheet.cell(i, j), worksheet.book)) == "":
                empty_texts.append((i + 1, j + 1))
            elif worksheet.cell_xf_index(i, j) in struck:
                sheet.struck.append((i + 1, j + 1))
            sheet.put(i + 1, j + 1, value)
    # A formula that was never computed is stored as an empty text, and so is a formula whose value
    # is one. It is the first kind that leaves a column with nothing but its name.
    filled = Counter(sheet.columns)
    for row, column in empty_texts:
        if filled[column] == 1:
            sheet.put(row, column, UNCOMPUTED)
    sheet.hidden_rows = {i + 1 for i, row in worksheet.rowinfo_map.items() if row.hidden}
    sheet.hidden_columns = {j + 1 for j, column in worksheet.colinfo_map.items() if column.hidden}
    sheet.merges = [
        Merge(top + 1, bottom, left + 1, right)
        for top, bottom, left, right in worksheet.merged_cells
    ]
    return sheet


def sheets(data: bytes) -> list[Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    return [_sheet(worksheet) for worksheet in book.sheets()]
