"""Running many studies into a folder, keeping each as it finishes."""

import time
from collections.abc import Callable, Mapping
from pathlib import Path

import pandas as pd

from .._compiled import has_numba
from .._errors import InputError, MissingDependencyError
from .._plots import picture_bytes
from .._simulation.workers import ClusterError
from .._writing import csv_pieces
from . import _catalog
from ._folder import Folder, settings_of
from ._report import report
from ._study import Study, StudyResult
from ._verdicts import PAPERS, summary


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
    try:
        return picture_bytes(result.plot(), ".png", dpi=100)
    except MissingDependencyError:
        return None


def _files(study: Study) -> dict[str, str]:
    """Where each part of a result goes."""
    checks = {part: f"checks/{study.name}-{part}.csv" for part in ("columns", "claims")}
    return {"table": f"{study.name}.csv", "picture": f"{study.name}.png", **checks}


def _save_result(folder: Folder, study: Study, result: StudyResult, picture: bytes | None) -> None:
    table = result.table.assign(replicates=result.replicates, quick=result.quick)
    tables = {"table": table, "columns": result.columns, "claims": result.claims}
    parts = {part: b"".join(csv_pieces(frame)) for part, frame in tables.items() if len(frame)}
    parts |= {"picture": picture} if picture else {}
    folder.write(
        study.name, {_files(study)[part]: content for part, content in parts.items()}, result
    )


def _reports(wanted: list[str]) -> dict[str, list[Study]]:
    """By file: one for "all", and one for each paper that was named."""
    names = {"all": "report.html"} | {paper: f"{paper}.html" for paper in PAPERS}
    return {names[name]: select([name]) for name in wanted if name in names}


def _repays_processes(chosen: list[Study], quick: bool) -> bool:
    """Whether local workers should be processes, which take a second or two to start.

    Threads wait for each other's turn in the interpreter when a study's batches are small. They
    are kept if there is no numba, so that this process sees the work and can say that it is slow.
    """
    return not quick and any(study.replicates for study in chosen) and has_numba()


def run_all(
    wanted: list[str],
    path: Path,
    *,
    quick: bool,
    rng: int,
    workers: int | str,
    data: Mapping[str, str],
    overwrite: bool,
    resume: bool,
    say: Callable[[str], None],
) -> tuple[pd.DataFrame, dict[str, str]]:
    """Write each study's tables and figure, and the reports. Return a summary and the failures."""
    chosen, reports = select(wanted), _reports(wanted)
    finished: dict[str, tuple[StudyResult, bytes | None]] = {}
    failures = {}
    processes = _repays_processes(chosen, quick)
    with _catalog.context_for(chosen, quick, rng, workers, data, None, processes) as context:
        settings = {study.name: settings_of(study, rng, quick, data) for study in chosen}
        settings |= {file: {"seed": rng, "size": quick} for file in reports}
        folder = Folder(path, settings, overwrite, resume)
        files = {study.name: [*_files(study).values()] for study in chosen}
        folder.begin(files | {file: [file] for file in reports}, data.values())
        for study in chosen:
            start, kept = time.perf_counter(), folder.kept(study)
            try:
                result = kept or _catalog.run_in(context, study)
                picture = folder.intact(study.name, _files(study)["picture"]) if kept else None
                picture = picture or _picture(result)
                _save_result(folder, study, result, picture)
            except ClusterError as error:
                raise ClusterError(f"{error}. The same command will resume") from None
            except Exception as error:  # whatever one study meets, the others go on
                failures[study.name] = (
                    str(error) if isinstance(error, InputError | OSError) else repr(error)
                )
                say(f"{study.name} failed: {failures[study.name]}")
                continue
            finished[study.name] = result, picture
            took = f"took {time.perf_counter() - start:.0f} s. " + " ".join(result.notes)
            say(f"{study.name} {'is kept from an earlier run.' if kept else took}")
    if any(picture is None for _, picture in finished.values()):
        say("No figures were drawn: they need matplotlib (python -m pip install matplotlib).")
    for file, studies in reports.items():
        names = [study.name for study in studies]
        failed = {name: cause for name, cause in failures.items() if name in names}
        page = report([finished[name] for name in names if name in finished], failed, rng)
        folder.write(file, {file: page.encode("utf-8", "backslashreplace")})
    if not failures:
        folder.end()
    say(f"The results are in {path}" + "".join(f"; open {file}" for file in [*reports][:1]) + ".")
    return summary([result for result, _ in finished.values()]), failures
