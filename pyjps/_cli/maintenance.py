"""``pyjps reproduce``, ``pyjps datasets`` and ``pyjps doctor``."""

import os
from pathlib import Path

from .._errors import InputError
from .._messages import Argument
from .._options import Option
from .._text_tables import as_text
from .._writing import OVERWRITE, table_content
from .commands import Command, Operand, Request, output
from .flags import Form
from .outcome import Outcome

_FOLDER, _SEED, _WORKERS = "pyjps-results", 1, min(os.cpu_count() or 1, 8)


def _workers(request: Request) -> int | str:
    if (address := request["scheduler"]) is None:
        return request.get("workers", _WORKERS)
    if "workers" in request:
        raise InputError("give either ", Argument("workers"), " or ", Argument("scheduler"))
    if ":" not in address:
        raise InputError(Argument("scheduler", address), " is not like tcp://host:8786")
    return address


def reproduce(request: Request) -> Outcome:
    """Run the studies of the five papers, and compare with the published values."""
    from .. import studies
    from ..studies._batch import run_all

    if not request["study"]:
        note = "Name studies, a paper such as wang-2008, or 'all'."
        return Outcome(printed=as_text(studies.catalog()), notes=[note])
    data, folder = {}, request.get("out", _FOLDER)
    for item in request["data"] or ():
        name, equals, data[name] = item.partition("=")
        if not equals:
            raise InputError(Argument("data"), f" takes NAME=FILE, not {item!r}")
    try:
        summary, failures = run_all(
            request["study"],
            Path(folder),
            rng=request.get("rng", _SEED),
            workers=_workers(request),
            data=data,
            say=request.say,
            **{name: name in request for name in ("quick", "overwrite", "resume")},
        )
    except KeyboardInterrupt:
        request.say("The same command will resume, and keep the studies that finished.")
        raise
    outcome = Outcome(printed=as_text(summary) if len(summary) else "")
    if failures:
        outcome.failure = (
            f"{len(failures)} did not finish: {', '.join(failures)}. The others are in {folder}"
        )
    return outcome


def datasets(request: Request) -> Outcome:
    """List the data sets; or describe, download or save one."""
    from .. import datasets as registry

    name, outputs, outcome = request["name"], request.outputs(), Outcome()
    if request["out"] and not name:
        raise InputError(Argument("out"), " needs the name of a data set")
    target = request["out"] and outputs.add(request["out"])
    if request["fetch"]:
        fetched = map(registry.fetch, [name] if name else registry.names())
        paths = [p for one in fetched for p in (one if isinstance(one, tuple) else [one])]
        outcome.printed = "\n".join(map(str, paths))
    if target:
        outputs.write({target: table_content(registry.load(name), target)})
        outcome.notes.append(registry.info(name).terms)
    elif name and not request["fetch"]:
        outcome.printed = str(registry.info(name))
    elif not request["fetch"]:
        outcome.printed = as_text(registry.catalog())
        outcome.notes.append(f"The cache is {registry.cache_directory()}.")
    return outcome


def doctor(request: Request) -> Outcome:
    """Check R, rpy2, Iso, reticulate and the data cache, and say how to mend each."""
    from ..r_compat import doctor as examine

    table = examine()
    faults = table[table["remedy"] != ""].itertuples()
    parts = [f"To mend {row.part}:\n  {row.remedy}" for row in faults]
    return Outcome(
        printed="\n\n".join([as_text(table.drop(columns="remedy")), *parts]),
        notes=["Estimating, planning and simulating need none of these."],
    )


REPRODUCE = Command(
    "reproduce",
    reproduce,
    Operand("study", "a study, a paper such as wang-2008, or all; none lists them", "*"),
    {
        "other options": {
            "quick": Option("Take fewer replicates than the papers did.", type=bool),
            "out": Option(
                "The folder for the results.", default=_FOLDER, placeholder="DIR", type=str
            ),
            "overwrite": OVERWRITE,
            "resume": Option("Keep results with the same seed, size, data and version.", type=bool),
            "rng": Option("The seed.", default=_SEED, flag="--seed", placeholder="SEED", type=int),
            "workers": Option("How many to run at once.", default=_WORKERS, type=int),
            "scheduler": Option(
                "Run on the workers of this Dask scheduler.", placeholder="ADDRESS", type=str
            ),
            "data": Option("Your own copy of a paper's data.", placeholder="NAME=FILE", type=str),
        }
    },
    forms={"data": Form.REPEATED},
)
DATASETS = Command(
    "datasets",
    datasets,
    Operand("name", "a data set; none lists them", "?"),
    {
        "other options": {
            "fetch": Option("Download it, or all of them, into the cache.", type=bool),
            "out": output("Save it as .csv, .tsv or .xlsx."),
            "overwrite": OVERWRITE,
        }
    },
)
DOCTOR = Command("doctor", doctor)
