"""Running many studies into a folder, keeping each as it finishes."""

import io
import time
from collections.abc import Callable, Mapping
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd

from .._errors import InputError, MissingDependencyError
from .._io.writing import new_path, write_table
from . import _catalog
from ._report import report
from ._study import STATUSES, Study, StudyResult


def select(wanted: list[str]) -> list[Study]:
    """Studies by their names, a paper's name, or "all"."""
    chosen: dict[str, Study] = {}
    for name in wanted:
        matches = [
            s
            for s in _catalog.studies().values()
            if name == "all" or f"{s.name}-".startswith(f"{name}-")
        ]
        chosen |= {study.name: study for study in matches or [_catalog.find(name)]}
    return list(chosen.values())


def _picture(result: StudyResult) -> bytes | None:
    buffer = io.BytesIO()
    try:
        result.plot().savefig(buffer, format="png", dpi=100)
    except MissingDependencyError:
        return None
    return buffer.getvalue()


def run_all(
    wanted: list[str],
    folder: Path,
    *,
    quick: bool,
    rng: int,
    workers: int,
    data: Mapping[str, Any],
    overwrite: bool,
    say: Callable[[str], None],
) -> tuple[pd.DataFrame, dict[str, str]]:
    """Write each study's CSV and figure, and for "all" a report. Return counts and failures."""
    chosen = select(wanted)
    with _catalog.context_for(chosen, quick, rng, workers, data, None) as context:
        folder.mkdir(parents=True, exist_ok=True)
        for study, ending in product(chosen, ("csv", "png")):
            new_path(folder / f"{study.name}.{ending}", overwrite)
        if "all" in wanted:
            new_path(folder / "report.html", overwrite)
        finished: list[tuple[StudyResult, bytes | None]] = []
        failures = {}
        for study in chosen:
            start = time.perf_counter()
            try:
                result = _catalog.run_in(context, study)
                write_table(
                    result.table.assign(replicates=result.replicates, quick=result.quick),
                    folder / f"{study.name}.csv",
                )
                if picture := _picture(result):
                    (folder / f"{study.name}.png").write_bytes(picture)
            except Exception as error:  # whatever one study meets, the others go on
                failures[study.name] = (
                    str(error) if isinstance(error, InputError | OSError) else repr(error)
                )
                say(f"{study.name} failed: {failures[study.name]}")
                continue
            finished.append((result, picture))
            say(f"{study.name} took {time.perf_counter() - start:.0f} s. " + " ".join(result.notes))
    if any(picture is None for _, picture in finished):
        say("No figures were drawn: they need matplotlib (python -m pip install matplotlib).")
    if "all" in wanted:
        (folder / "report.html").write_text(report(finished, failures, rng), encoding="utf-8")
    say(f"The results are in {folder}.")
    rows = [
        {"study": r.name, "replicates": str(r.replicates or "exact")}
        | {s: str(r.counts[s] or "") for s in STATUSES}
        for r, _ in finished
    ]
    return pd.DataFrame(rows), failures
