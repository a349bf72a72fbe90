"""``pyjps estimate`` and ``pyjps diagnose``."""

import argparse
from typing import Any, get_args

import pandas as pd

from .. import _plots
from .._api.compare import as_table, estimates
from .._api.diagnosis import diagnose as diagnose_sample
from .._api.hypotheses import difference, mean_test, quantile_test
from .._api.overview import overview
from .._errors import InputError
from .._inference.intervals import Alternative, Interval, Request, StandardError
from .._inference.methods import METHODS, known_options, options_for, owners
from .._io.finding import about
from .._io.reading import read_groups, read_sample
from .._io.writing import new_path
from .._results import Estimate, in_one_row, show
from .._sample import Sample
from .._targets import quantities
from . import output
from .output import given
from .reading import READING, add_reading_options, read


def _p_value(sample: Sample, found: Estimate, arguments: argparse.Namespace) -> float:
    options = options_for(found.method, given(arguments, "alternative", *known_options()))
    options["method"] = found.method
    if arguments.quantity == "mean":
        return mean_test(sample, arguments.null, **options).p_value
    return quantile_test(sample, arguments.null, **given(arguments, "p"), **options).p_value


def _differences(
    groups: dict[str, Sample], found: dict[str, list[Estimate]], arguments: argparse.Namespace
) -> list[dict[str, Any]]:
    first, second = groups
    shared = [a.method for a in found[first] for b in found[second] if a.method == b.method]
    settings = given(arguments, "alternative", "confidence_level", *known_options())
    settings["interval"] = "t" if arguments.interval == "t" else "auto"
    tests = [
        difference(*groups.values(), **options_for(m, settings | {"method": m})) for m in shared
    ]
    return [
        {
            "group": f"{first} - {second}",
            **t.to_dict(),
            "quantity": "difference",
            "notes": [],
            "warnings": [],
        }
        for t in tests
    ]


def _print_block(title: str, rows: list[dict[str, Any]]) -> None:
    errors = [row["standard_error"] for row in rows if row["standard_error"]]
    level = f"{100 * rows[0]['confidence_level']:g}%"
    names = {
        "estimate": rows[0]["quantity"],
        "standard_error": "standard error",
        "low": f"{level} low",
        "high": f"{level} high",
    }
    if rows[0]["alternative"] == "less":
        del names["low"]
        names["high"] = f"{level} upper limit"
    if rows[0]["alternative"] == "greater":
        del names["high"]
        names["low"] = f"{level} lower limit"
    shown = {"method": [row["method"] for row in rows]}
    for key, name in names.items() if errors else [("estimate", names["estimate"])]:
        shown[name] = [show(row[key], min(errors, default=None)) for row in rows]
    if "p_value" in rows[0]:
        shown["p-value"] = [f"{row['p_value']:.3g}" for row in rows]
    print(title, end="\n\n")
    output.print_table(pd.DataFrame(shown))
    print()


def _tagged(group: str, found: list[Estimate], which: str) -> list[str]:
    """Each note or warning once, with its group, and its methods unless that is all of them."""
    texts = []
    for note in dict.fromkeys(note for e in found for note in getattr(e, which)):
        methods = [e.method for e in found if note in e.notes]
        tags = [group] if group else []
        if len(methods) < len(found):
            tags += methods
        texts.append(f"[{', '.join(tags)}] {note}" if tags else note)
    return texts


def _check_test_options(arguments: argparse.Namespace) -> None:
    own = arguments.interval not in (None, "auto") or arguments.standard_error not in (None, "auto")
    if arguments.null is not None and (own or arguments.quantity not in ("mean", "quantile")):
        raise InputError(
            "--null tests a mean or a quantile, with the default interval and standard error"
        )
    if arguments.alternative and arguments.interval == "none":
        raise InputError("--alternative gives a one-sided limit, so it needs an interval")


def estimate(arguments: argparse.Namespace) -> None:
    """Estimate from a file of measurements and ranks, by each method that applies."""
    arguments.quantity = arguments.quantity or ("mean" if arguments.p is None else "quantile")
    _check_test_options(arguments)
    picture = arguments.plot and _plots.picture_path(new_path(arguments.plot, arguments.force))
    if arguments.by:
        groups = read_groups(arguments.file, arguments.by, **given(arguments, *READING))
    else:
        groups = {"": read_sample(arguments.file, **given(arguments, *READING))}
    # Every estimate repeats its sample's warnings, so they are printed with the estimates' own.
    output.print_notes(n for s in groups.values() for n in s.notes if n not in s.warnings)
    settings = given(arguments, "p", "rng", *vars(Request()), *known_options())
    if arguments.interval == "none":
        settings["interval"] = None
    found, blocks = {}, {}
    for name, sample in groups.items():
        with about(f"group {name!r}" if arguments.by else None):
            found[name] = estimates(sample, arguments.quantity, arguments.method, settings)
        rows = [({"group": name} if arguments.by else {}) | e.to_dict() for e in found[name]]
        if arguments.null is not None:
            for row, e in zip(rows, found[name], strict=True):
                row["p_value"] = _p_value(sample, e, arguments)
        blocks[f"{arguments.by} = {name}. {sample}" if arguments.by else repr(sample)] = rows
    notes = [note for name in found for note in _tagged(name, found[name], "notes")]
    warnings = [note for name in found for note in _tagged(name, found[name], "warnings")]
    if len(groups) == 2 and arguments.quantity == "mean" and arguments.interval != "none":
        blocks["{} less {}, with its interval and test".format(*groups)] = _differences(
            groups, found, arguments
        )
    elif len(groups) > 2:
        notes.append("A difference is given only when there are two groups.")
    records = [row for rows in blocks.values() for row in rows]
    if arguments.format == "json":
        output.print_json(records)
    elif arguments.format == "csv":
        output.print_csv(pd.DataFrame([in_one_row(row) for row in records]))
    else:
        for title, rows in blocks.items():
            _print_block(title, rows)
    if picture:
        overview({name: (groups[name], as_table(found[name])) for name in groups}).savefig(
            picture, dpi=130
        )
        notes.append(f"Wrote {picture}.")
    output.print_notes(notes, warnings)


def diagnose(arguments: argparse.Namespace) -> None:
    """Check the strata and the rankers, and say what the ranking was worth."""
    output.print_result(
        diagnose_sample(read(arguments.file, arguments), rng=arguments.rng), arguments.format
    )


def register(add_command: output.AddCommand) -> None:
    parsers = [output.command(add_command, run.__name__, run) for run in (estimate, diagnose)]
    for parser in parsers:
        parser.add_argument(
            "file",
            metavar="FILE",
            help="text, xlsx, xls, ods, rds, rda, dta or sav; - is standard input",
        )
        output.add_format(parser)
        parser.add_argument(
            "--seed", dest="rng", type=int, metavar="SEED", help="makes resampling repeatable"
        )
        add_reading_options(parser)
    add = parsers[0].add_argument_group("what to estimate").add_argument
    add("--quantity", choices=quantities(), help="default: mean")
    add("--quantile", dest="p", type=float, metavar="P", help="estimate this; 0.5 is the median")
    listed = "%(choices)s; default: all that apply"
    add("--method", action="append", choices=METHODS, metavar="M", help=listed)
    add("--by", metavar="COLUMN", help="estimate each group; two also get their difference")
    add("--null", type=float, metavar="VALUE", help="test the mean or quantile against this value")
    add("--alternative", choices=get_args(Alternative), help="less: an upper limit and its test")
    add("--plot", metavar="FILE", help="write the plots as .png, .pdf or .svg")
    add("--force", action="store_true", help="replace that file if it exists")
    add = parsers[0].add_argument_group("how").add_argument
    add("--confidence-level", type=float, metavar="LEVEL", help="default: 0.95")
    add("--interval", choices=(*get_args(Interval), "studentised", "none"))
    add("--standard-error", choices=get_args(StandardError), metavar="HOW", help="%(choices)s")
    add("--resamples", dest="n_resamples", type=int, metavar="COUNT", help="default: 1999")
    for name, option in known_options().items():
        flag, text = "--" + name.replace("_", "-"), f"{', '.join(owners(name))}: {option.help}"
        if option.takes is bool:
            add(flag, action="store_true", default=None, help=text)
        elif option.takes is int:
            add(flag, type=int, metavar="K", help=text)
        else:
            add(flag, choices=get_args(option.takes), help=text)
