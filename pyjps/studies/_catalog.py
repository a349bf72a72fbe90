"""The list of studies, and running one."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Unpack

import pandas as pd

from .. import _checks as check
from .._arguments import public
from .._errors import InputError
from .._simulation.engine import progress_bar
from .._simulation.options import RunOptions
from .._simulation.workers import WorkerSource, workers_for
from . import (
    _audit,
    _chen_2011,
    _designs,
    _frey_2011,
    _own,
    _ozturk_2017,
    _ozturk_2021,
    _scores,
    _wang_2008,
)
from ._claims.judging import judged
from ._columns import columns
from ._comparison import as_table, compared
from ._study import Context, OwnData, Study, StudyResult, checked_data


@cache
def studies() -> dict[str, Study]:
    papers = (
        _wang_2008,
        _frey_2011,
        _chen_2011,
        _ozturk_2017,
        _ozturk_2021,
        _own,
        _audit,
        _scores,
        _designs,
    )
    return {study.name: study for paper in papers for study in paper.STUDIES}


def names() -> list[str]:
    """List the names of the studies.

    Returns
    -------
    list of str
        The names that `run` takes. Those that begin with ``pyjps`` are this project's own.

    Examples
    --------
    >>> names()[0]
    'wang-2008-table-1'
    """
    return list(studies())


def catalog() -> pd.DataFrame:
    """Tabulate the studies.

    Returns
    -------
    DataFrame
        A row for each study, with its ``name``, its ``title``, and its number of ``replicates``
        for each setting. That number is 0 if the study is computed exactly.

    Examples
    --------
    >>> list(catalog())
    ['name', 'replicates', 'title']
    """
    return pd.DataFrame(
        [(s.name, s.replicates, s.title) for s in studies().values()],
        columns=["name", "replicates", "title"],
    )


def find(name: str) -> Study:
    if not isinstance(name, str) or name not in studies():
        if own := [study for study in studies() if study.startswith(f"{name}-")]:
            raise InputError(f"{name!r} has several studies; name one of {check.listing(own, 100)}")
        raise InputError(
            f"there is no study {name!r}; the studies are {check.listing(studies(), 100)}"
        )
    return studies()[name]


@contextmanager
def context_for(
    chosen: list[Study],
    quick: bool,
    rng: check.Seed,
    workers: WorkerSource,
    data: OwnData | None,
    progress: bool | None,
    processes: bool = False,
) -> Iterator[Context]:
    own = checked_data(data)
    if unused := own.keys() - {study.data for study in chosen}:
        raise InputError(f"none of these studies uses the data {check.listing(unused)}")
    entropy = int(check.generator(rng).integers(2**63))
    with workers_for(workers, processes) as pool, progress_bar(progress) as bar:
        yield Context(entropy, check.flag(quick, "quick"), pool, own, bar.update)


def run_in(context: Context, study: Study) -> StudyResult:
    cells, notes = context.cells(study)
    replicates = context.scaled(study.replicates)
    cells = [cell for cell in cells if cell.get("part") == study.part]
    rows = compared(study, cells, replicates)
    table = as_table(rows)
    quick = replicates < study.replicates
    if quick:
        fewer = f"{replicates:,} replicates in place of {study.replicates:,}"
        notes = [f"Quick run: {fewer}, so the figures are rough.", *notes]
    if study.findings:
        notes = notes + study.findings(table)
    return StudyResult(
        name=study.name,
        title=study.title,
        table=table,
        replicates=replicates,
        quick=quick,
        notes=tuple(notes),
        _draw=study.draw,
        columns=columns(rows),
        claims=judged(study.claims, cells),
    )


@public
def run(
    name: str, *, quick: bool = False, data: OwnData | None = None, **options: Unpack[RunOptions]
) -> StudyResult:
    """Run one study with its paper's settings, and compare it with the published values.

    Parameters
    ----------
    name : str
        One of the names that `names` lists.
    quick : bool, default False
        Whether to take a fiftieth of the paper's replicates, but at least 100.
    data : dict, optional
        Your own copy of a paper's data, to use in place of a stand-in, as in
        ``{"theses": "texas.csv"}``. ``docs/studies.md`` lists the columns of each.
    workers
        The figures do not depend on it.

    Returns
    -------
    StudyResult
        The computed figures beside the published ones, with the status of each.

    Examples
    --------
    >>> run("frey-2011-table-3").counts
    {'agrees': 21, 'erratum': 7, 'stand-in': 0, 'unreadable': 0, 'differs': 0}
    """
    study = find(name)
    with context_for([study], quick, data=data, **options) as context:
        return run_in(context, study)
