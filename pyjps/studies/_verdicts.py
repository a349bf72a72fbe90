"""What the studies' results come to, for a study and for a paper."""

from collections import Counter
from collections.abc import Mapping
from itertools import takewhile

import pandas as pd

from ._claims.judging import overall
from ._study import StudyResult

PAPERS = {
    "wang-2008": "Wang, Lim and Stokes (2008)",
    "frey-2011": "Frey and Ozturk (2011)",
    "chen-2011": "Chen and Lim (2011)",
    "ozturk-2017": "Ozturk (2017)",
    "ozturk-2021": "Ozturk and Kravchuk (2021)",
}


def compared_columns(result: StudyResult) -> pd.DataFrame:
    return result.columns[result.columns["status"] != "stand-in"]


def percent(share: float) -> str:
    return f"{float(f'{100 * share:.2g}'):g}%"


def reveals(columns: pd.DataFrame) -> str:
    """The fault that the keenest column would reveal, and the one that every column would."""
    if columns.empty:
        return ""
    ends = dict.fromkeys(map(percent, (columns["reveals"].min(), columns["reveals"].max())))
    return " to ".join(ends)


def agreeing(table: pd.DataFrame) -> str:
    counts = Counter(table["status"])
    undecided = counts.pop("undecided", 0)
    parts = [f"{counts['agrees']} of {counts.total()}"] if counts.total() else []
    return ", ".join(parts + ([f"{undecided} open"] if undecided else []))


def summary(results: list[StudyResult]) -> pd.DataFrame:
    """A row of text for each study: its cells by status, and its columns and claims that agree."""
    return pd.DataFrame(
        {"study": r.name, "replicates": str(r.replicates or "exact")}
        | {status: str(count or "") for status, count in r.counts.items()}
        | {"columns": agreeing(compared_columns(r)), "reveals": reveals(compared_columns(r))}
        | {"claims": agreeing(r.claims)}
        for r in results
    )


def _other_statuses(counts: Mapping[str, int], words: Mapping[str, str]) -> str:
    parts = [f"{counts[status]:,} {text}" for status, text in words.items() if counts[status]]
    return f", with {', and '.join(parts)}" if parts else ""


def _describe_cells(counts: Counter[str]) -> list[str]:
    if not (comparable := counts["agrees"] + counts["differs"] + counts["erratum"]):
        return []
    others = {"differs": "differing", "erratum": "accounted for by a mistake in the paper"}
    sentence = (
        f"{counts['agrees']:,} of {comparable:,} cells agree{_other_statuses(counts, others)}"
    )
    aside = f" Another {counts['stand-in']:,} rest on stand-in data." if counts["stand-in"] else ""
    return [f"{sentence}.{aside}"]


def _describe_columns(results: list[StudyResult]) -> list[str]:
    tables = [compared_columns(r).assign(study=short_name(r)) for r in results]
    if not (tables := [table for table in tables if len(table)]):
        return []
    columns = pd.concat(tables)
    off = [
        f"{row.study}, {row.column} ({row.ratio - 1:+.1%})"
        for row in columns[columns["status"] == "differs"].itertuples()
    ]
    return [
        f"{agreeing(columns)} columns agree as wholes; they would reveal faults of "
        f"{reveals(columns)}." + (f" These differ: {'; '.join(off)}." if off else "")
    ]


def short_name(result: StudyResult) -> str:
    """Such as "Table 2", or "Section 2.3, bias"."""
    kind, *rest = result.name.split("-")[2:]
    numbers = list(takewhile(str.isdigit, rest))
    return f"{kind.capitalize()} {'.'.join(numbers)}, {' '.join(rest[len(numbers) :])}".rstrip(", ")


def _describe_claims(counts: Counter[str]) -> list[str]:
    others = {
        "erratum": "holding only if a mistake in the paper is made again",
        "differs": "failing as we read them",
        "undecided": "too close to tell",
    }
    opening = f"{counts['agrees']} of the {counts.total()} statements that were checked hold"
    return [f"{opening}{_other_statuses(counts, others)}."] if counts else []


def verdict(results: list[StudyResult]) -> tuple[str, list[str]]:
    """For one paper's studies: a few words, and the sentences behind them."""
    cells = sum((Counter(r.counts) for r in results), Counter[str]())
    columns = Counter(status for r in results for status in compared_columns(r)["status"])
    claims = Counter(status for r in results for status in r.claims["status"])
    statuses = set(cells + columns + claims)
    words = "Reproduced"
    if statuses & {"differs", "erratum"}:
        words = (
            "Reproduced, with exceptions" if "differs" in statuses else "Reproduced, with errata"
        )
    if any(tally["differs"] > tally["agrees"] for tally in (cells, columns, claims)):
        words = "Not reproduced"
    if "agrees" not in statuses:
        words = "Not judged"
    return words, _describe_cells(cells) + _describe_columns(results) + _describe_claims(claims)


def figure_statuses(results: list[StudyResult]) -> dict[str, str]:
    """By study, for the figures and the results that are only in the text."""
    return {r.name: overall(r.claims) for r in results if "-table-" not in r.name and len(r.claims)}
