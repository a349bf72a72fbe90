"""One self-contained HTML page of all the studies."""

import base64
from html import escape

import pandas as pd

from .. import __version__
from ._comparison import RESULT_COLUMNS
from ._study import Cell, StudyResult
from ._verdicts import PAPERS, agreeing, figure_statuses, percent, short_name, summary, verdict

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #222 }
body { max-width: 70rem; margin: 2rem auto; padding: 0 1rem }
h2 { margin-top: 2.5rem; border-top: 1px solid #ccc; padding-top: 1rem; font-size: 1.3rem }
h3 { margin: 1.6rem 0 .3rem; font-size: 1.05rem } #verdicts p, #verdicts ul { margin: .3rem 0 }
.chip { padding: 1px 6px; margin: 2px; border-radius: 4px; display: inline-block; color: #222 }
.chip.agrees { background: #d5e8f4 } .undecided { background: #eee }
td.words { text-align: left; white-space: normal }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums }
th, td { padding: 2px 8px; text-align: right; border-bottom: 1px solid #eee; white-space: nowrap }
th:first-child, td:first-child { text-align: left }
.scroll { overflow-x: auto; margin: .6rem 0 } img { max-width: 100% } summary { cursor: pointer }
.erratum { background: #fdecc0 } .differs { background: #f8c9b0; font-weight: bold }
.stand-in { background: #eee } .unreadable { color: #888 }
.warning { background: #fdecc0; padding: .5rem }
"""
_MARKS = {"erratum": " e", "differs": " d", "stand-in": " s"}


def _table(header: list[str], rows: list[list[str]]) -> str:
    head = "".join(f"<th>{escape(name.replace('_', ' '))}</th>" for name in header)
    body = "\n".join(f"<tr>{''.join(row)}</tr>" for row in rows)
    return f'<div class="scroll"><table><tr>{head}</tr>\n{body}</table></div>'


def _text(value: object) -> str:
    return f"<td>{escape(f'{value:.4g}' if isinstance(value, float) else str(value))}</td>"


def _number(value: float) -> str:
    return f"{value:.5f}" if 5e-6 < abs(value) < 0.01 else f"{round(value, 3) + 0:.3f}"


def _figure_cell(row: Cell | None, printed: bool) -> str:
    if row is None:
        return "<td></td>"
    title = escape(f"Monte Carlo standard error {row['monte_carlo_se']:.2g}. {row['reason']}")
    if not printed:
        return f'<td title="{title}">{_number(row["computed"])}</td>'
    theirs = "?" if pd.isna(row["published"]) else f"{row['published'] + 0:g}"
    mark = _MARKS.get(row["status"], "") + ("" if row["counted"] else " n")
    both = f"{theirs} | {_number(row['computed'])}<sup>{mark}</sup>"
    return f'<td class="{row["status"]}" title="{title}">{both}</td>'


def _values(result: StudyResult) -> str:
    table, printed = result.table, any(result.counts.values())
    keys = [name for name in table if name not in ("quantity", *RESULT_COLUMNS)]
    quantities = list(table["quantity"].unique())
    lines: dict[tuple[object, ...], dict[str, Cell]] = {}
    for row in table.to_dict("records"):
        lines.setdefault(tuple(row[name] for name in keys), {})[row["quantity"]] = row
    rows = [
        [*map(_text, key), *(_figure_cell(line.get(q), printed) for q in quantities)]
        for key, line in lines.items()
    ]
    label = "Published | computed" if printed else "Computed values"
    body = _table(keys + quantities, rows)
    return f"<details><summary>{label}: {len(rows):,} rows</summary>{body}</details>"


def _status(status: str) -> str:
    return f'<td class="{status}">{status}</td>'


def _columns(result: StudyResult) -> str:
    rows = [
        [
            _text(row.column.replace("_", " ")),
            _text(row.cells),
            _text(f"{row.ratio:.4f} \N{PLUS-MINUS SIGN} {row.ratio_se:.4f}"),
            _status(row.status),
            _text(percent(row.reveals)),
            _text(row.constant_agrees),
        ]
        for row in result.columns.itertuples()
    ]
    header = ["column", "cells", "computed / published", "status", "reveals", "a constant fits"]
    return _table(header, rows) if rows else ""


def _claims(result: StudyResult) -> str:
    rows = [
        [
            f'<td class="words">{escape(row.claim)} <i>{escape(row.reason)}</i></td>',
            *map(_text, (row.holds, row.fails, row.too_close)),
            _status(row.status),
        ]
        for row in result.claims.itertuples()
    ]
    return _table(["the paper says", "holds", "fails", "too close", "status"], rows) if rows else ""


def _section(result: StudyResult, picture: bytes | None) -> str:
    errata = result.table["reason"][result.table["status"] == "erratum"].str.replace(
        r" That gives .*", "", regex=True
    )
    notes = [*result.notes, *(f"Erratum: {reason}" for reason in errata.unique())]
    source = picture and base64.b64encode(picture).decode()
    return "\n".join(
        [
            f'<h3 id="{result.name}">{result.name}: {escape(result.title)}</h3>',
            _columns(result),
            _claims(result),
            f'<img alt="{escape(result.title)}" src="data:image/png;base64,{source}">'
            if source
            else "",
            *(f"<p>{escape(note)}</p>" for note in notes),
            _values(result),
        ]
    )


def _verdict(paper: str, results: list[StudyResult]) -> str:
    words, sentences = verdict(results)
    names = {result.name: short_name(result) for result in results}
    tallies = {result.name: agreeing(result.claims) for result in results}
    chips = "".join(
        f'<a class="chip {status}" href="#{name}">{names[name]}: {status} ({tallies[name]})</a>'
        for name, status in figure_statuses(results).items()
    )
    items = "".join(f"<li>{escape(sentence)}</li>" for sentence in sentences)
    return f'<h3><a href="#{paper}">{PAPERS[paper]}</a>: {words}</h3><ul>{items}</ul><p>{chips}</p>'


_LEGEND = """
<p>A <b>cell</b> agrees if it is within three combined Monte Carlo standard errors, the paper's and
ours, plus rounding. Others are marked <span class="differs">d: differs</span>,
<span class="erratum">e: erratum</span>, <span class="stand-in">s: stand-in data</span>, or
?: unreadable in our copy. One marked n is not counted: it repeats another, or must be 1.
Point at a cell for its standard error and reason.</p>
<p>A <b>column</b> agrees if its mean ratio of computed to published is within three standard
errors of 1. It <i>reveals</i> a proportional fault of that size 19 times in 20. Where
<i>a constant fits</i> as many cells as the column has, its cells alone say little.</p>
<p>Our copies of the papers have no plots, so a <b>figure</b> is judged by what the text says of it.
A statement holds or fails in a case only by more than three standard errors, and agrees if it holds
in half of the cases and fails in no more than its words allow. Our reading of a vague word is in
brackets. A figure has the worst status of its statements, or agrees if half do and the rest are
open. Shading around a curve is two standard errors. Unless a note says otherwise, boxes span the
quartiles of a study's cells, and whiskers their range.</p>
"""


def report(
    finished: list[tuple[StudyResult, bytes | None]], failures: dict[str, str], seed: int
) -> str:
    warnings = [f"{name} did not finish: {cause}" for name, cause in failures.items()]
    if any(result.quick for result, _ in finished):
        warnings.insert(0, "This is a quick run, with far fewer replicates than the papers.")
    verdicts, sections = [], []
    for paper, title in (PAPERS | {"pyjps": "This project's own studies"}).items():
        own = [pair for pair in finished if pair[0].name.startswith(f"{paper}-")]
        if own and paper in PAPERS:
            verdicts.append(_verdict(paper, [result for result, _ in own]))
        if own:
            own.sort(key=lambda pair: "-figure-" not in pair[0].name)
            sections += [f'<h2 id="{paper}">{title}</h2>', *(_section(*pair) for pair in own)]
    table = summary([result for result, _ in finished])
    rows = [
        [f'<td><a href="#{name}">{name}</a></td>', *map(_text, rest)]
        for name, *rest in table.itertuples(index=False)
    ]
    return f"""<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>pyjps: the published studies, recomputed</title><style>{_STYLE}</style>
<h1>The published studies, recomputed</h1>
{"".join(f'<p class="warning">{escape(text)}</p>' for text in warnings)}
<section id="verdicts">{chr(10).join(verdicts)}</section>
<h2>How they are judged</h2>
<p>This is pyjps {__version__}, with seed {seed}.</p>{_LEGEND}
<details><summary>Every study in one table</summary>{_table(list(table), rows)}</details>
{chr(10).join(sections)}
</html>
"""
