"""``pyjps reproduce``, ``pyjps datasets`` and ``pyjps doctor``."""

import argparse
import os
from pathlib import Path

from .._errors import InputError
from .._writing import Outputs, table_bytes
from . import output


def _address(text: str) -> str:
    if ":" not in text:
        raise argparse.ArgumentTypeError(f"{text!r} is not an address like tcp://host:8786")
    return text


def reproduce(arguments: argparse.Namespace) -> None:
    """Run the studies of the five papers, and compare with the published values."""
    from .. import studies
    from ..studies._batch import run_all

    if not arguments.studies:
        output.print_table(studies.catalog())
        output.print_notes(["Name studies, a paper such as wang-2008, or 'all'."])
        return
    data = {}
    for item in arguments.data:
        name, equals, path = item.partition("=")
        if not equals:
            raise InputError(f"--data takes NAME=FILE, not {item!r}")
        data[name] = path
    try:
        summary, failures = run_all(
            arguments.studies,
            Path(arguments.out),
            quick=arguments.quick,
            rng=arguments.seed,
            workers=arguments.scheduler or arguments.workers,
            data=data,
            overwrite=arguments.force,
            resume=arguments.resume,
            say=lambda text: output.print_notes([text]),
        )
    except KeyboardInterrupt:
        output.print_notes(["The same command will resume, and keep the studies that finished."])
        raise
    if len(summary):
        output.print_table(summary)
    if failures:
        raise InputError(
            f"{len(failures)} did not finish: {', '.join(failures)}. "
            f"The others are in {arguments.out}"
        )


def datasets(arguments: argparse.Namespace) -> None:
    """List the data sets; or describe, download or save one."""
    from .. import datasets as registry

    if arguments.out and not arguments.name:
        raise InputError("--out needs the name of a data set")
    outputs = Outputs(overwrite=arguments.force)
    target = arguments.out and outputs.add(arguments.out)
    if arguments.fetch:
        for name in [arguments.name] if arguments.name else registry.names():
            paths = registry.fetch(name)
            print(*(paths if isinstance(paths, tuple) else [paths]), sep="\n")
    if arguments.out:
        outputs.write({target: table_bytes(registry.load(arguments.name), target)})
        output.print_notes([registry.info(arguments.name).terms])
    elif arguments.name and not arguments.fetch:
        print(registry.info(arguments.name))
    elif not arguments.fetch:
        output.print_table(registry.catalog())
        output.print_notes([f"The cache is {registry.cache_directory()}."])


def doctor(arguments: argparse.Namespace) -> None:
    """Check R, rpy2, Iso, reticulate and the data cache, and say how to mend each."""
    from ..r_compat import doctor as examine

    table = examine()
    output.print_table(table.drop(columns="remedy"))
    for row in table[table["remedy"] != ""].itertuples():
        print(f"\nTo mend {row.part}:\n  {row.remedy}")
    output.print_notes(["Estimating, planning and simulating need none of these."])


def register(add_command: output.AddCommand) -> None:
    parser = output.command(add_command, "reproduce", reproduce)
    add, where = parser.add_argument, parser.add_mutually_exclusive_group().add_argument
    which = "a study, a paper such as wang-2008, or all; none lists them"
    add("studies", nargs="*", metavar="STUDY", help=which)
    add("--quick", action="store_true", help="take fewer replicates than the papers did")
    add("--out", default="pyjps-results", metavar="DIR", help="default: %(default)s")
    add("--force", action="store_true", help="replace earlier results there")
    add(
        "--resume",
        action="store_true",
        help="keep those with the same seed, size, data and version",
    )
    add("--seed", type=int, default=1, help="default: %(default)s")
    where("--workers", type=int, default=min(os.cpu_count() or 1, 8), help="default: %(default)s")
    where(
        "--scheduler", type=_address, metavar="ADDRESS", help="run on this Dask scheduler's workers"
    )
    own = "use your own copy of a paper's data"
    add("--data", action="append", default=[], metavar="NAME=FILE", help=own)

    add = output.command(add_command, "datasets", datasets).add_argument
    add("name", nargs="?", metavar="NAME")
    add("--fetch", action="store_true", help="download it, or all of them, into the cache")
    add("--out", metavar="FILE", help="save it as .csv, .tsv or .xlsx")
    add("--force", action="store_true", help="replace that file if it exists")

    output.command(add_command, "doctor", doctor)
