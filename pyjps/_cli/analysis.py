"""``pyjps estimate`` and ``pyjps diagnose``."""

import argparse
from typing import Any, NamedTuple, get_args

import pandas as pd

from .. import _plots
from .._api.compare import as_table, estimates
from .._api.diagnosis import diagnose as diagnose_sample
from .._api.hypotheses import difference, mean_test, proportion_test, quantile_test
from .._api.overview import overview
from .._errors import InputError
from .._inference.intervals import Alternative, Interval, Request, StandardError
from .._inference.methods import METHODS, known_options, options_for, owners
from .._io.finding import about
from .._io.reading import read_groups
from .._io.writing import new_path
from .._results import Estimate, in_one_row, show
from .._sample import Sample
from .._targets import quantities
from . import grouping, output
from .output import given
from .reading import READING, add_reading_options, read

_TESTED = {"mean": ("empirical_likelihood",), "proportion": ("exact",)}
"""The intervals, besides the default, that have a test of their own."""


def _p_value(sample: Sample, found: Estimate, arguments: argparse.Namespace) -> float:
    options = options_for(found.method, given(arguments, "alternative", *known_options()))
    options["method"] = found.method
    if arguments.interval in _TESTED.get(arguments.quantity, ()):
        options["interval"] = arguments.interval
    if arguments.quantity == "mean":
        return mean_test(sample, arguments.null, **options).p_value
    if arguments.quantity == "proportion":
        return proportion_test(sample, arguments.null, **options).p_value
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


def _print_block(title: str, rows: list[dict[str, Any]], null: float | None) -> None:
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
    has_limits = any(row["low"] is not None for row in rows)
    shown = {"method": [row["method"] for row in rows]}
    for key, name in names.items() if has_limits else [("estimate", names["estimate"])]:
        shown[name] = [show(row[key], min(errors, default=None)) for row in rows]
    if "p_value" in rows[0]:
        against = 0 if rows[0]["quantity"] == "difference" else null
        shown[f"p-value for {against:g}"] = [f"{row['p_value']:.3g}" for row in rows]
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
    tested = (None, "auto", *_TESTED.get(arguments.quantity, ()))
    own = arguments.interval not in tested or arguments.standard_error not in (None, "auto")
    if arguments.null is not None and (
        own or arguments.quantity not in ("mean", "proportion", "quantile")
    ):
        raise InputError(
            "--null tests a mean, proportion or quantile, with the default interval and error"
        )
    if arguments.alternative and arguments.interval == "none":
        raise InputError("--alternative gives a one-sided limit, so it needs an interval")


class _Printout(NamedTuple):
    blocks: dict[str, list[dict[str, Any]]]
    notes: list[str]
    warnings: list[str]


def _estimates(groups: dict[str, Any], arguments: argparse.Namespace) -> dict[str, list[Estimate]]:
    settings = given(arguments, "p", "rng", *vars(Request()), *known_options())
    if arguments.interval == "none":
        settings["interval"] = None
    found = {}
    for name, sample in groups.items():
        with about(f"group {name!r}" if name else None):
            found[name] = estimates(sample, arguments.quantity, arguments.method, settings)
    return found


def _printout(
    groups: dict[str, Any],
    found: dict[str, list[Estimate]],
    trait: str,
    arguments: argparse.Namespace,
) -> _Printout:
    blocks, notes, warnings = {}, [], []
    for name, sample in groups.items():
        rows = [({"group": name} if name else {}) | e.to_dict() for e in found[name]]
        if arguments.null is not None:
            for row, e in zip(rows, found[name], strict=True):
                row["p_value"] = _p_value(sample, e, arguments)
        is_group = name not in ("", grouping.OVERALL)
        blocks[f"{arguments.by} = {name}. {sample}" if is_group else repr(sample)] = rows
        tag = ", ".join(filter(None, (trait, name)))
        notes += _tagged(tag, found[name], "notes")
        warnings += _tagged(tag, found[name], "warnings")
    if grouping.OVERALL not in groups:
        if (
            len(groups) == 2
            and arguments.quantity in ("mean", "proportion")
            and arguments.interval != "none"
        ):
            title = "{} minus {}, with its interval and test".format(*groups)
            blocks[title] = _differences(groups, found, arguments)
        elif len(groups) > 2:
            notes.append("A difference is given only when there are two groups.")
    if trait:
        blocks = {
            f"{trait}: {title}": [{"trait": trait} | row for row in rows]
            for title, rows in blocks.items()
        }
    return _Printout(blocks, notes, warnings)


def estimate(arguments: argparse.Namespace) -> None:
    """Estimate from a file of measurements and ranks, by each method that applies."""
    arguments.quantity = arguments.quantity or ("mean" if arguments.p is None else "quantile")
    _check_test_options(arguments)
    picture = arguments.plot and _plots.picture_path(new_path(arguments.plot, arguments.force))
    traits, whole, pages = grouping.traits(arguments), _Printout({}, [], []), {}
    for y in traits:
        groups, trait = grouping.samples(arguments, y), y[0] if len(traits) > 1 else ""
        # Every estimate repeats its sample's warnings, so they are printed with the estimates' own.
        read_ones = [sample for name, sample in groups.items() if name != grouping.OVERALL]
        output.print_notes(n for s in read_ones for n in s.notes if n not in s.warnings)
        found = _estimates(groups, arguments)
        part = _printout(groups, found, trait, arguments)
        whole = _Printout(
            whole.blocks | part.blocks, whole.notes + part.notes, whole.warnings + part.warnings
        )
        for name, sample in groups.items():
            pages[", ".join(filter(None, (trait, name)))] = sample, found[name]
    records = [row for rows in whole.blocks.values() for row in rows]
    if arguments.format == "json":
        output.print_json(records)
    elif arguments.format == "csv":
        output.print_csv(pd.DataFrame([in_one_row(row) for row in records]))
    else:
        for title, rows in whole.blocks.items():
            _print_block(title, rows, arguments.null)
    if picture:
        tables = {name: (sample, as_table(each)) for name, (sample, each) in pages.items()}
        overview(tables).savefig(picture, dpi=130)
        whole.notes.append(f"Wrote {picture}.")
    output.print_notes(whole.notes, whole.warnings)


def diagnose(arguments: argparse.Namespace) -> None:
    """Check the strata and the rankers, and say what the ranking was worth."""
    if not arguments.by:
        found = diagnose_sample(read(arguments.file, arguments), rng=arguments.rng)
        output.print_result(found, arguments.format)
        return
    each = {}
    for name, sample in read_groups(
        arguments.file, arguments.by, **given(arguments, *READING)
    ).items():
        output.print_notes(
            *([f"[{name}] {text}" for text in texts] for texts in (sample.notes, sample.warnings))
        )
        with about(f"group {name!r}"):
            each[name] = diagnose_sample(sample, rng=arguments.rng)
    if arguments.format == "json":
        output.print_json([{"group": name} | found.to_dict() for name, found in each.items()])
    elif arguments.format == "csv":
        frames = {name: found.to_frame() for name, found in each.items()}
        output.print_csv(pd.concat(frames, names=["group"]).reset_index("group"))
    for name, found in each.items():
        if arguments.format == "table":
            print(f"{arguments.by} = {name}. {found._text()}")
        output.print_notes(
            *([f"[{name}] {text}" for text in texts] for texts in (found.notes, found.warnings))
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
        parser.add_argument(
            "--by", metavar="COLUMN", help="take each group; two also get their difference"
        )
        add_reading_options(parser)
    grouping.add_options(parsers[0])
    add = parsers[0].add_argument_group("what to estimate").add_argument
    add("--quantity", choices=quantities(), help="default: mean")
    add("--quantile", dest="p", type=float, metavar="P", help="estimate this; 0.5 is the median")
    listed = "%(choices)s; default: all that apply"
    add("--method", action="append", choices=METHODS, metavar="M", help=listed)
    add("--null", type=float, metavar="VALUE", help="test the estimate against this value")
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
