"""Tables whose cells are already text, for a terminal and for a notebook."""

import html
import re

import pandas as pd

_NUMBER = re.compile(r"[<>]? ?[-+]?([\d,]*\.?\d+(e[-+]?\d+)?%?|inf)", re.IGNORECASE)


def _alignment(cells: list[str]) -> str:
    """Align a column right if most of its cells look like numbers, and otherwise left."""
    are_numbers = [bool(_NUMBER.fullmatch(cell)) for cell in cells if cell]
    return "right" if 2 * sum(are_numbers) > len(are_numbers) else "left"


def _tabulated(frame: pd.DataFrame, style: str, headers: str | tuple[()] = ()) -> str:
    """Print the headings and then the rows, with every cell as it is written: 007 stays 007."""
    from tabulate import tabulate

    columns = [
        [str(name), *("" if pd.isna(cell) else str(cell) for cell in column)]
        for name, column in frame.items()
    ]
    return tabulate(
        zip(*columns, strict=True),
        headers,
        style,
        colalign=[_alignment(column[1:]) for column in columns],
        disable_numparse=True,
        preserve_whitespace=True,
    )


def as_text(frame: pd.DataFrame) -> str:
    """Print a table in columns. The headings go as a row, since tabulate would pad them wider."""
    return _tabulated(frame, "plain")


def as_html(frame: pd.DataFrame, caption: str = "") -> str:
    """Write a table as HTML, with its text escaped."""
    caption = caption and f"<caption>{html.escape(caption)}</caption>"
    table = _tabulated(frame, "html", headers="firstrow")
    # tabulate leaves words to the page's style, and notebooks and reports would align them right.
    table = re.sub("<(t[dh])>", r'<\1 style="text-align: left">', table)
    return table.replace("<table>", f"<table>{caption}")
