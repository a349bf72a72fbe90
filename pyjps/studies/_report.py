"""One self-contained HTML page of all the studies."""

import base64
from html import escape
from typing import Any

import pandas as pd

from ._comparison import RESULT_COLUMNS
from ._study import STATUSES, StudyResult

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #222 }
body { max-width: 70rem; margin: 2rem auto; padding: 0 1rem }
h2 { margin-top: 2.5rem; border-top: 1px solid #ccc; padding-top: 1rem; font-size: 1.2rem }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums }
th, td { padding: 2px 8px; text-align: right; border-bottom: 1px solid #eee; white-space: nowrap }
th:first-child, td:first-child { text-align: left }
.scroll { overflow-x: auto } img { max-width: 100% } summary { cursor: pointer }
.erratum { background: #fdecc0 } .differs { background: #f8c9b0; font-weight: bold }
.stand-in { background: #eee } .unreadable { color: #888 }
.warning { background: #fdecc0; padding: .5rem }
"""
_MARKS = {"erratum": " e", "differs": " d", "stand-in": " s"}


def _table(header: list[str], rows: list[list[str]]) -> str:
    head = "".join(f"<th>{escape(name.replace('_', ' '))}</th>" for name in header)
    body = "\n".join(f"<tr>{''.join(row)}</tr>" for row in rows)
    return f'<div class="scroll"><table><tr>{head}</tr>\n{body}</table></div>'


def _text(value: Any) -> str:
    return f"<td>{escape(f'{value:.4g}' if isinstance(value, float) else str(value))}</td>"


def _number(value: float) -> str:
    return f"{value:.5f}" if 5e-6 < abs(value) < 0.01 else f"{round(value, 3) + 0:.3f}"


def _figure_cell(row: dict[str, Any] | None, printed: bool) -> str:
    if row is None:
        return "<td></td>"
    title = escape(f"Monte Carlo standard error {row['monte_carlo_se']:.2g}. {row['reason']}")
    if not printed:
        return f'<td title="{title}">{_number(row["computed"])}</td>'
    theirs = "?" if pd.isna(row["published"]) else f"{row['published'] + 0:g}"
    mark = _MARKS.get(row["status"], "")
    both = f"{theirs} | {_number(row['computed'])}<sup>{mark}</sup>"
    return f'<td class="{row["status"]}" title="{title}">{both}</td>'


def _values(result: StudyResult) -> str:
    table, printed = result.table, any(result.counts.values())
    keys = [name for name in table if name not in ("quantity", *RESULT_COLUMNS)]
    quantities = list(table["quantity"].unique())
    lines: dict[tuple[Any, ...], dict[str, Any]] = {}
    for row in table.to_dict("records"):
        lines.setdefault(tuple(row[name] for name in keys), {})[row["quantity"]] = row
    rows = [
        [*map(_text, key), *(_figure_cell(line.get(q), printed) for q in quantities)]
        for key, line in lines.items()
    ]
    label = "Published | computed" if printed else "Computed values"
    body = _table(keys + quantities, rows)
    return f"<details{' open' if printed else ''}><summary>{label}</summary>{body}</details>"


def _section(result: StudyResult, picture: bytes | None) -> str:
    errata = result.table["reason"][result.table["status"] == "erratum"].str.replace(
        r" That gives .*", "", regex=True
    )
    notes = [*result.notes, *(f"Erratum: {reason}" for reason in errata.unique())]
    source = picture and base64.b64encode(picture).decode()
    return "\n".join(
        [
            f'<h2 id="{result.name}">{result.name}: {escape(result.title)}</h2>',
            *(f"<p>{escape(note)}</p>" for note in notes),
            f'<img alt="{escape(result.title)}" src="data:image/png;base64,{source}">'
            if source
            else "",
            _values(result),
        ]
    )


def report(
    finished: list[tuple[StudyResult, bytes | None]], failures: dict[str, str], seed: int
) -> str:
    results = [result for result, _ in finished]
    totals = {status: sum(result.counts[status] for result in results) for status in STATUSES}
    comparable = totals["agrees"] + totals["differs"]
    rows = [
        [
            f'<td><a href="#{r.name}">{r.name}</a></td>',
            _text(f"{r.replicates:,}" if r.replicates else "exact"),
        ]
        + [_text(count or "") for count in r.counts.values()]
        for r in results
    ]
    warnings = [f"{name} did not finish: {cause}" for name, cause in failures.items()]
    if any(r.quick for r in results):
        warnings.insert(0, "This is a quick run, with far fewer replicates than the papers.")
    return f"""<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>pyjps: the published studies, recomputed</title><style>{_STYLE}</style>
<h1>The published studies, recomputed</h1>
{"".join(f'<p class="warning">{escape(text)}</p>' for text in warnings)}
<p>With seed {seed}, {totals["agrees"]:,} of the {comparable:,} comparable cells agree
({totals["agrees"] / max(comparable, 1):.1%}): they are within three combined Monte Carlo standard
errors, the paper's and ours, plus rounding. Other cells are marked
<span class="differs">d: differs</span>, <span class="erratum">e: erratum</span>,
<span class="stand-in">s: stand-in data</span>, or ?: unreadable in our copy. Point at a cell for
its standard error and reason. Shading around a curve is two standard errors; boxes span the
quartiles of a study's cells, and whiskers their range.</p>
{_table(["study", "replicates", *STATUSES], rows)}
{chr(10).join(_section(*pair) for pair in finished)}
</html>
"""
