"""Finding the table in a file, apart from the titles, comments and footnotes around it."""

import os
import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from ..._arrays import Array
from ..._data import cells
from ..._errors import InputError
from ..._notes import Kind, LeftOut, Note, Notes
from ..._writing import unguarded
from .. import vocabulary
from ..formats import frames, read_cells
from ..formats.content import read_file
from ..grids import AS_IS, Grid, ReadOptions, cell_name
from ..tables import Table, row_list
from .column_names import Header, aligned, read_header
from .header_rows import Top, first_data_row, header_row, is_comment
from .long_files import read_long_text


def _merged_downward(grid: Grid) -> Grid:
    """A cell that is merged over several rows holds for each of them."""
    if not grid.merges:
        return grid
    content = grid.cells.copy()
    for merge in grid.merges:
        first, stop = np.searchsorted(grid.rows, [merge.top, merge.bottom + 1])
        if first < stop and grid.rows[first] == merge.top:
            column = grid.columns == merge.left
            content[first:stop, column] = content[first, column]
    return replace(grid, cells=content)


def _without_guards(grid: Grid) -> Grid:
    """Take off the apostrophe that keeps a spreadsheet from running text such as +N."""
    for column in grid.cells.T:
        if "'" in "".join(cell for cell in column if type(cell) is str):
            column[:] = [unguarded(cell) if type(cell) is str else cell for cell in column]
    return grid


def _title_notes(top: Top, first: int) -> Notes:
    if not first:
        return ()
    text = f"Skipped {first} row(s) above the table."
    lost = LeftOut(top.grid.rows[:first], top.grid.cells[:first].copy(), "Above the table")
    numeric = (top.numbers[:first].sum(axis=1) > 1) & ~top.comments[:first]
    if numeric.sum() < 3 and not (numeric & top.data[:first] & top.numbers[:first, 0]).any():
        return (Note(Kind.READING, text, lost),)
    rows = row_list(top.grid.rows[:first][numeric])
    return (Note(Kind.DATA, f"{text} Some could be data, or another table: {rows}.", lost),)


def _titled_sizes(grid: Grid, first: int) -> tuple[tuple[int, int], ...]:
    """The rows above the table that say nothing but "Set size: 4", each with its number."""
    sizes = []
    for row, content in zip(grid.rows[:first], grid.cells[:first], strict=True):
        text = " ".join(cells.tidy(cells.spelled(cell)) for cell in content if cell is not None)
        if stated := re.fullmatch(r"\W*set[ _.]?size\W*([hkm]\W+)?(\d{1,3})", text):
            sizes.append((int(row), int(stated[2])))
    return tuple(sizes)


def _refuse_second_header(table: Table) -> None:
    """Under a gap, a row of column names starts another table: either may be the one meant."""
    for i in np.flatnonzero(np.diff(table.rows) > 1)[:50] + 1:
        names = [column[i] for column in table.cells if column[i] is not None]
        if any(map(cells.is_numeric, names)):
            continue
        known = [cells.tidy(name) for name in map(str, names) if vocabulary.is_known(name)]
        if len(known) > 1 and any(map(vocabulary.RANK.search, known)):
            raise InputError(
                f"row {table.rows[i]} looks like the header of another table. Delete that table, "
                f"or if it is the one to read, pass header_row={table.rows[i]} (--header-row)"
            )


def _keep_columns(table: Table, kept: list[int]) -> Table:
    if len(kept) == len(table.names):
        return table
    table = table.select(kept)
    return table.keep(~np.all([*map(pd.isna, table.cells)], axis=0))


def _without_margins(table: Table, named: bool) -> Table:
    """Drop the columns that only a title is in, and jottings that stand apart from the table."""
    filled = ~np.transpose([*map(pd.isna, table.cells)])
    counts = filled.sum(axis=0)
    kept = [j for j in table.everything if counts[j] or (named and table.names[j])]
    main = [j for j in kept if 2 * counts[j] >= counts.max()]
    apart = next(
        (j for j in kept if j > main[-1] and table.columns[j] > table.columns[j - 1] + 1), None
    )
    if apart is None:
        return _keep_columns(table, kept)
    jottings = [
        j
        for j in kept[kept.index(apart) :]
        if not (named and table.names[j])
        or cells.is_numeric(table.names[j])
        or vocabulary.SUMMARY.fullmatch(table.key(j))
    ]
    places = [(i, jottings[k]) for i, k in np.argwhere(filled[:, jottings])[:20]]
    if places:
        listed = ", ".join(cell_name(table.rows[i], table.columns[j]) for i, j in places[:5])
        text = f"Cells that stand apart from the table were not read: {listed}"
        unexplained = all(
            cells.is_numeric(table.cells[j][i]) and not table.names[j] for i, j in places
        )
        kind = Kind.DATA if unexplained else Kind.READING
        table = table.with_notes(Note(kind, text + (", ..." if len(places) > 5 else ".")))
    return _keep_columns(table, [j for j in kept if j not in jottings])


def _without_comments(table: Table) -> Table:
    first = table.cells[0]
    if table.delimiter is None or "#" not in "".join(filter(None, first)):
        return table
    comments = np.fromiter(map(is_comment, first), bool, len(first))
    labels = [cell for cell in first[comments] if cell[1:2].isalnum()]
    if 2 * len(labels) >= len(first) - comments.sum() + len(labels):  # names such as #12
        comments &= np.array([bool(cell) and not cell[1:2].isalnum() for cell in first])
    if comments.all():
        return table
    numeric = any(map(cells.is_numeric, table.block(comments).ravel()))
    return table.without(comments, "Skipped comments (#)", Kind.DATA if numeric else Kind.READING)


def _is_footnote(table: Table, i: int) -> bool:
    """Whether row i, and so what follows, is a remark. A unit with only its name is not one."""
    column = next(column for column in table.cells if column[i] is not None)
    text = cells.tidy(str(column[i]))
    above = [str(cell) for cell in column[:i][-200:] if cell is not None]
    below = {vocabulary.shape(str(cell)) for cell in column[i:]}
    if cells.is_missing(text) or below & set(map(vocabulary.shape, above)):
        return False
    apart = table.rows[i] > table.rows[i - 1] + 1
    marked = vocabulary.FOOTNOTE.fullmatch(text)
    wordy = len(text.split()) > 2 * max((len(name.split()) for name in above), default=1)
    if all(re.search(r"\d", name) for name in above):
        return bool(marked or wordy or (apart and all(map(cells.is_numeric, above))))
    # Among names that are words, "Key West" is another name.
    return bool(apart and (marked or wordy)) or bool(marked and re.search(r"^\W|:", text))


def _without_footnotes(table: Table) -> Table:
    count = start = len(table.rows)
    while start > max(count - 50, 1) and not any(
        cells.is_numeric(c[start - 1]) for c in table.cells
    ):
        start -= 1
    first = next((i for i in range(start, count) if _is_footnote(table, i)), count)
    return table.without(np.arange(count) >= first, "Skipped notes under the table")


def _without_repeated_headers(table: Table, header: Array) -> Table:
    given = [j for j, cell in enumerate(header) if cell is not None]
    again = np.flatnonzero(table.cells[given[0]] == header[given[0]])
    is_same = table.block(again, given) == header[given]
    is_changed = ~is_same.all(axis=1) & (2 * is_same.sum(axis=1) > len(given))
    for i, same in zip(again[is_changed], is_same[is_changed], strict=True):
        j = given[int(np.argmin(same))]
        is_under_gap = table.rows[i] - table.rows[i - 1] > 1  # `_refuse_second_header` sees that
        if not (table.as_is or is_under_gap or table.cells[j][i] is None):
            raise InputError(
                f"row {table.rows[i]} repeats the header, but with {table.cells[j][i]!r} in place "
                f"of {header[j]!r}, so the rows below it may hold something else. Make them one "
                f"table, or pass {AS_IS}"
            )
    again = again[is_same.all(axis=1)]
    return table.without(
        np.isin(np.arange(len(table.rows)), again),
        "The header comes again, so several tables were read as one",
        Kind.DATA,
    )


def _from_cells(grid: Grid, read_options: ReadOptions) -> Table:
    grid = _without_guards(_merged_downward(grid))
    top = Top(grid, read_options)
    position = header_row(top, read_options)
    if position is None:
        start = first_data_row(top)
        unnamed = Note(Kind.READING, "There is no header, so the columns are called V1, V2, ...")
        header = Header([""] * len(grid.columns), start, start, notes=(unnamed,))
    else:
        header = read_header(top, position)
    table = Table(
        names=header.names,
        cells=[*grid.cells[header.stop :].T],
        rows=grid.rows[header.stop :],
        columns=grid.columns,
        delimiter=grid.delimiter,
        guessed_encoding=grid.guessed_encoding,
        aliases=header.aliases,
        titled_sizes=() if read_options.as_is else _titled_sizes(grid, header.first),
        as_is=read_options.as_is,
        hidden_rows=grid.hidden_rows,
        hidden_columns=grid.hidden_columns,
        notes=grid.notes + header.notes + _title_notes(top, header.first),
    )
    if position is not None:
        table = _without_repeated_headers(table, grid.cells[position])
    if not len(table.rows):
        raise InputError("the table has no rows of data")
    table = _without_margins(_without_comments(table), named=position is not None)
    table = _without_margins(_without_footnotes(table), named=position is not None)
    _refuse_second_header(table)
    if position is None:
        names = [f"V{j + 1}" for j in table.everything]
    else:
        names = aligned(grid, grid.rows[header.first], table)
    spanning = [m for m in grid.merges if m.bottom > m.top >= table.rows[0]]
    merged = {
        int(j): m.top for m in spanning[::-1] for j in np.flatnonzero(table.columns == m.left)
    }
    return replace(table, names=names, merged=merged)


def _from_bytes(data: bytes, read_options: ReadOptions) -> Table:
    found = read_cells(data, read_options)
    if isinstance(found, Table):
        return _with_own_names(found, read_options)
    if not found.cells.size:
        raise InputError("the table has no rows of data")
    return _from_cells(found, read_options)


def _with_own_names(table: Table, read_options: ReadOptions) -> Table:
    if not len(table.rows):
        raise InputError("the table has no rows of data")
    if read_options.header_row is not None:
        raise InputError("a header's row was given, but here the columns have names of their own")
    return replace(table, as_is=True) if read_options.as_is else table


def open_table(source: object, read_options: ReadOptions) -> Table:
    if isinstance(source, str | os.PathLike):
        data, file = read_file(source)
        table = read_long_text(data, read_options, _from_bytes) or _from_bytes(data, read_options)
        return replace(table, file=file)
    if isinstance(source, pd.DataFrame):
        source = frames.table(source, with_index=read_options.one_column)
    elif isinstance(source, Mapping):  # vectors are data, and hold no summaries
        source = replace(frames.table(source), as_is=True)
    if not isinstance(source, Table):
        raise InputError(f"expected a file's path or a data frame, not {type(source).__name__}")
    return _with_own_names(source, read_options)
