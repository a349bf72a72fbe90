"""Excel's .xlsx workbooks."""

import io
import re
import zipfile
from typing import IO, TYPE_CHECKING
from xml.etree.ElementTree import Element

from ..grids import Merge
from .sheets import UNCOMPUTED, Sheet, as_shown

if TYPE_CHECKING:
    from openpyxl.worksheet._read_only import ReadOnlyWorksheet
    from openpyxl.worksheet._reader import WorkSheetParser


_TRUE = ("1", "true")
_LAST_ROW, _LAST_COLUMN = 2**20, 2**14


def _parser(worksheet: "ReadOnlyWorksheet", source: IO[bytes]) -> "WorkSheetParser":
    """openpyxl's own parser of a sheet.

    Its public readers fill in every cell up to the farthest, and show either a formula or its
    value. The parser yields just the cells that are stored.
    """
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    class Parser(WorkSheetParser):
        def parse_cell(self, element: Element) -> dict[str, object]:
            cell = super().parse_cell(element)
            cell["formula"] = element.find(FORMULA_TAG) is not None
            if cell["formula"] and cell["value"] is None and element.get("t") != "str":
                cell["value"] = UNCOMPUTED
            return cell

    book = worksheet.parent
    return Parser(
        source,
        worksheet._shared_strings,
        data_only=True,
        epoch=book.epoch,
        date_formats=book._date_formats,
        timedelta_formats=book._timedelta_formats,
    )


def _is_hidden(dimension: dict[str, str], size: str) -> bool:
    return dimension.get("hidden") in _TRUE or float(dimension.get(size, 1)) == 0


def _sheet(worksheet: "ReadOnlyWorksheet") -> Sheet:
    from openpyxl.cell.read_only import ReadOnlyCell

    sheet, formats = Sheet(worksheet.title, worksheet.sheet_state != "visible"), {0: "General"}
    struck: dict[int, bool] = {}
    with worksheet._get_source() as source:
        parser = _parser(worksheet, source)
        for _, row in parser.parse():
            for cell in row:
                if cell["value"] is None:
                    continue
                if not 0 < cell["row"] <= 16 * _LAST_ROW:
                    raise ValueError(f"there is no row {cell['row']}")
                if (style := cell["style_id"] or 0) not in formats:
                    styled = ReadOnlyCell(worksheet, 1, 1, None, style_id=style)
                    formats[style], struck[style] = styled.number_format, styled.font.strike
                if struck.get(style):
                    sheet.struck.append((cell["row"], cell["column"]))
                value = as_shown(cell["value"], formats[style])
                sheet.put(cell["row"], cell["column"], value, cell["formula"])
    sheet.hidden_rows = {
        int(n) for n, row in parser.row_dimensions.items() if _is_hidden(row, "ht")
    }
    for span in parser.column_dimensions.values():
        if _is_hidden(span, "width"):
            last = min(int(span["max"]), _LAST_COLUMN)
            sheet.hidden_columns.update(range(int(span["min"]), last + 1))
    merged = parser.merged_cells.mergeCell if parser.merged_cells else ()
    sheet.merges = [Merge(m.min_row, m.max_row, m.min_col, m.max_col) for m in merged]
    return sheet


def _awaits_computing(data: bytes) -> bool:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = [name for name in archive.namelist() if name.endswith("workbook.xml")]
        return any(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read(name)) for name in parts)


def sheets(data: bytes) -> list[Sheet]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    all_sheets = [_sheet(worksheet) for worksheet in book.worksheets]
    awaits_computing = _awaits_computing(data)
    for sheet in all_sheets:
        sheet.mark_placeholders(awaits_computing)
    return all_sheets
