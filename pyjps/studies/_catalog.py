"""The list of studies, and running one."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import pandas as pd

from .. import _checks as check
from .._errors import InputError
from .._simulation.engine import progress_bar
from .._simulation.workers import WorkerSource, workers_for
from . import _audit, _chen_2011, _frey_2011, _own, _ozturk_2017, _ozturk_2021, _wang_2008
from ._claims.judging import judged
from ._columns import columns
from ._comparison import as_table, compared
from ._study import Context, OwnData, Study, StudyResult, checked_data


@cache
def studies() -> dict[str, Study]:
    papers = (_wang_2008, _frey_2011, _chen_2011, _ozturk_2017, _ozturk_2021, _own, _audit)
    return {study.name: study for paper in papers for study in paper.STUDIES}


def names() -> list[str]:
    """The names of the studies. Those that begin with ``pyjps`` are this project's own."""
    return list(studies())


def catalog() -> pd.DataFrame:
    """A row for each study, with its replicates for each setting (0 if it is exact)."""
    return pd.DataFrame(
        [(s.name, s.replicates, s.title) for s in studies().values()],
        columns=["name", "replicates", "title"],
    )


def find(name: str) -> Study:
    if not isinstance(name, str) or name not in studies():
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
) -> Iterator[Context]:
    own = checked_data(data)
    if unused := own.keys() - {study.data for study in chosen}:
        raise InputError(f"none of these studies uses the data {check.listing(unused)}")
    entropy = int(check.generator(rng).integers(2**63))
    with workers_for(workers) as pool, progress_bar(progress) as bar:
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


def run(
    name: str,
    *,
    quick: bool = False,
    rng: check.Seed = None,
    workers: WorkerSource = 1,
    data: OwnData | None = None,
    progress: bool | None = None,
) -> StudyResult:
    """Run one study, with the paper's settings and replicates, or far fewer if ``quick``.

    ``data`` gives your own copy of a paper's data in place of a stand-in, as in
    ``{"theses": "texas.csv"}``; ``docs/studies.md`` lists the columns. ``rng`` and ``workers``
    are as for `simulate`.

    >>> run("frey-2011-table-3").counts
    {'agrees': 21, 'erratum': 7, 'stand-in': 0, 'unreadable': 0, 'differs': 0}
    """
    study = find(name)
    with context_for([study], quick, rng, workers, data, progress) as context:
        return run_in(context, study)
