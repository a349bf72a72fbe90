"""The workbooks of Excel and LibreOffice."""

import io
from collections.abc import Sequence

import numpy as np

from .._arrays import Array
from .._data import cells
from .._notes import Kind, Note
from .formats import choose
from .header import Cells
from .table import Doubt
from .workbook_marks import Marks, find_marks, shown_sign


def _cell(value: object) -> object:
    if isinstance(value, str):
        return cells.composed(value) or None
    if isinstance(value, bool):  # which would otherwise pass for the number 1
        return str(value).upper()
    return float(value) if isinstance(value, int) else value


def _has_table(rows: Sequence[Sequence[object]], is_list: bool) -> bool:
    """Whether a sheet holds rows of data, and not only a few notes."""
    filled = [[cell for cell in row if cell != ""] for row in rows[:200]]
    if is_list and sum(bool(row) and len(str(row[0]).split()) < 3 for row in filled) > 4:
        return True
    counts = [sum(map(cells.is_result, row[:50])) for row in filled if len(row) > 1]
    return max(counts, default=0) > 1 or sum(counts) > 3


def _apply_formats(grid: Array, marks: Marks) -> list[Doubt]:
    """Write out what the number formats show, or give a doubt if only the format shows a limit."""
    doubts, percentages = [], dict[int, list[int]]()
    for (i, j), number_format in marks.formats.items():
        if not isinstance(value := grid[i, j] if i < len(grid) and j < grid.shape[1] else 0, float):
            continue
        if sign := shown_sign(number_format):
            cause = (
                f"the cell's format shows {sign}{value:g}, as for a detection limit, but it "
                "stores a plain number. If it is a limit, type the sign into the cell"
            )
            doubts.append(Doubt(i + 1, j, cause))
        elif "%" in number_format:
            percentages.setdefault(j, []).append(i)
        elif value.is_integer():
            grid[i, j] = f"{int(value):0{len(number_format)}d}"
    for j, rows in percentages.items():
        for i in sorted(set(range(min(rows), len(grid))) - set(rows)):
            if isinstance(grid[i, j], float) and grid[i, j] > 1:
                cause = f"{grid[i, j]:g} is not formatted as a percentage, as the cells above are"
                doubts.append(Doubt(i + 1, j, cause))
    return doubts


def _marked_cells(rows: Sequence[Sequence[object]], marks: Marks, is_as_is: bool) -> Cells:
    unseen = marks.errors | marks.uncomputed
    height = max([len(rows), *(i + 1 for i, _ in unseen)])
    grid = np.full((height, max([len(rows[0]), *(j + 1 for _, j in unseen)])), None, object)
    grid[: len(rows), : len(rows[0])] = [[*map(_cell, row)] for row in rows]
    for cell in marks.errors:
        grid[cell] = "#N/A"
    for cell in () if is_as_is else marks.uncomputed:
        grid[cell] = cells.Uncomputed("(a formula)")
    doubts = _apply_formats(grid, marks)
    for (top, j), span in marks.merged:
        if span > 1 and top < height and j < grid.shape[1]:
            grid[top : top + span, j] = grid[top, j]
            doubts.append(Doubt(top + 2, j, "the cell is merged with the one above. Unmerge it"))
    advice = "Delete it if it is not data"
    doubts += [Doubt(i + 1, None, f"the row is hidden. {advice}") for i in marks.hidden]
    doubts += [
        Doubt(i + 1, None, f"a cell of the row is struck through. {advice}")
        for i, j in marks.struck
        if i < height and j < grid.shape[1] and grid[i, j] is not None
    ]
    return Cells([*grid.T], np.arange(1, height + 1), doubts=doubts)


def read_workbook(data: bytes, sheet: str | None, is_list: bool, is_as_is: bool) -> Cells:
    """Read the sheet that was named, or else the only visible one that has a table."""
    import python_calamine as calamine

    marks, book = find_marks(data), calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    pages = [page for page in book.sheets_metadata if page.typ == calamine.SheetTypeEnum.WorkSheet]
    sheets = {
        page.name: book.get_sheet_by_name(page.name, load_merged_cells=False) for page in pages
    }
    names = [name for name in sheets if sheets[name].height]
    if sheet is None and len(names) > 1:
        first = {name: sheets[name].to_python(nrows=200) for name in names}
        names = [name for name in names if _has_table(first[name], is_list)] or names
        visible = {page.name for page in pages if page.visible == calamine.SheetVisibleEnum.Visible}
        names = [name for name in names if name in visible] or names
    name = choose(names, sheet, "sheet")
    content = _marked_cells(sheets[name].to_python(skip_empty_area=False), marks[name], is_as_is)
    notes = (Note(Kind.READING, f"Read the sheet {name!r}."),) if len(pages) > 1 else ()
    return Cells(content.columns, content.rows, notes, content.doubts)
