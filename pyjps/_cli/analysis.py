"""``pyjps estimate`` and ``pyjps diagnose``."""

import argparse
import re
from pathlib import Path
from typing import get_args

import pandas as pd

from .. import _plots
from .._errors import InputError
from .._fits.method_table import METHODS, known_options
from .._inference.intervals.options import Alternative, Interval, IntervalOptions, StandardError
from .._io.read.arguments import Purpose
from .._origin import error_context
from .._report.findings import Findings, Question, find, questions
from .._report.selection import OVERALL, choose
from .._report.summary_text import opening
from .._report.writing import REPORT_ENDINGS, report_bytes, seeded
from .._results import in_one_row, wrapped
from .._targets import quantities
from . import grouping, output
from .output import given
from .reading import add_reading_options
from .weights import weights_files, weights_paths

_LAST_COLUMNS = ["variance_formula"]
"""Programs may read the CSV by position, so a result's newer fields follow those of the tests."""


def _questions(arguments: argparse.Namespace) -> list[Question]:
    if arguments.alternative and arguments.interval == "none":
        raise InputError("--alternative gives a one-sided limit, so it needs an interval")
    settings = given(arguments, "p", "rng", *vars(IntervalOptions()), *known_options())
    if arguments.interval == "none":
        settings["interval"] = None
    return questions(arguments.quantity, arguments.method, arguments.null, **settings)


def command_line(arguments: argparse.Namespace, seed: int | None = None) -> str:
    """As it was typed, with what else it takes to write the same report again."""
    more = ["--seed", str(seed)] if seed is not None and arguments.rng is None else []
    more += [] if arguments.force else ["--force"]
    return output.with_flags(arguments.typed, more)


def _print_findings(each: list[tuple[str, Findings]], style: str) -> None:
    blocks = [(trait, block) for trait, findings in each for block in findings.blocks()]
    records = [({"trait": t} if t else {}) | row for t, block in blocks for row in block.rows]
    if style == "json":
        roles = {trait: next(iter(f.selection.drawn.values())).roles for trait, f in each}
        output.print_json([row | {"roles": roles[row.get("trait", "")]} for row in records])
    elif style == "csv":
        table = pd.DataFrame([in_one_row(row) for row in records])
        output.print_csv(table[[*table.columns.drop(_LAST_COLUMNS), *_LAST_COLUMNS]])
    else:
        print(*wrapped(opening([findings for _, findings in each])), sep="\n", end="\n\n")
        for trait, block in blocks:
            print(f"{trait}: {block.title}" if trait else block.title, end="\n\n")
            output.print_table(block.shown())
            print()


def _pooled_treatments(columns: pd.DataFrame) -> list[str]:
    return [
        f"The column {name!r} has {count} values, but all the rows were pooled into one estimate. "
        "To compare the treatments of a field trial, use pyjps trial."
        for name in columns
        if re.fullmatch(r"treatments?|treat|trt", str(name), re.IGNORECASE)
        and (count := columns[name].nunique()) > 1
    ]


def estimate(arguments: argparse.Namespace) -> list[Findings]:
    """Estimate a mean, total, proportion or quantile from measurements and their ranks."""
    asked = _questions(arguments)
    outputs, files = output.outputs_of(arguments), dict[Path, bytes]()
    picture = arguments.plot and _plots.picture_path(outputs, arguments.plot)
    page = arguments.report and outputs.add(arguments.report, REPORT_ENDINGS)
    if arguments.title and not page:
        raise InputError("--title is the heading of a report, so it needs --report")
    asked, seed = seeded(asked, arguments.rng) if page else (asked, None)
    weights = arguments.replicate_weights
    weights = weights and weights_paths(outputs, weights)
    traits, each, of_reading = grouping.traits(arguments), [], []
    if len(traits) > 1 and (arguments.of or arguments.ratio or weights):
        raise InputError("--of, --ratio and --replicate-weights go with one column of --y")
    for y in traits:
        groups = grouping.samples(arguments, y, grouping.purpose_of(arguments))
        # What every estimate repeats, such as a warning, is printed with the estimates' own notes.
        read_ones = [sample for name, sample in groups.items() if name != OVERALL]
        repeated = {note.text for sample in read_ones for note in sample._warnings}
        of_reading += [n for s in read_ones for n in s.notes if n not in repeated]
        selections = grouping.selections(arguments, groups)
        names = y if y and len(traits) > 1 else arguments.of if selections[1:] else [""]
        for trait, selection in zip(names, selections, strict=True):
            each += [(trait, find(selection, question)) for question in asked]
    notes, warnings = (
        [text for trait, findings in each for text in findings.remarks(which, trait)]
        for which in ("notes", "warnings")
    )
    if not (arguments.by or arguments.domain or arguments.contrast):
        warnings += _pooled_treatments(read_ones[0].columns)
    all_findings = [findings for _, findings in each]
    if weights:
        files, more, doubts = weights_files(all_findings[0].selection, arguments.method, weights)
        notes, warnings = notes + more, [*warnings, *doubts]
    if picture:
        from .._report.overview import overview

        files[picture] = _plots.picture_bytes(figure := overview(all_findings), picture.suffix)
        notes += _plots.font_notes(figure)
        notes.append(f"Wrote {picture}.")
    if page:
        command = command_line(arguments, seed)
        files[page], more = report_bytes(
            all_findings, title=arguments.title, command=command, seed=seed
        )
        notes += [*more, f"Wrote {page}."]
    outputs.write(files)
    _print_findings(each, arguments.format)
    output.print_notes(of_reading + notes, warnings)
    return all_findings


def _levels(text: str) -> list[float]:
    try:
        return [float(level) for level in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not like 0.5 or 0.25,0.75") from None


def diagnose(arguments: argparse.Namespace) -> None:
    """Check the ranks and the rankers, and say what the ranking was worth."""
    from .._api.diagnosis import diagnose as diagnose_sample

    samples = choose(grouping.samples(arguments, arguments.y, Purpose())).drawn
    # The diagnosis of a stratified sample has rows for each stratum.
    if (whole := samples.get("", samples.get(OVERALL))) is not None:
        output.print_result(diagnose_sample(whole, rng=arguments.rng), arguments.format, whole)
        return
    each = {}
    for name, sample in samples.items():
        output.print_notes(
            *([f"[{name}] {text}" for text in texts] for texts in (sample.notes, sample.warnings))
        )
        with error_context(f"group {name!r}"):
            each[name] = diagnose_sample(sample, rng=arguments.rng)
    if arguments.format == "json":
        output.print_json(
            [{"group": name} | diagnosis.to_dict() for name, diagnosis in each.items()]
        )
    elif arguments.format == "csv":
        frames = {name: diagnosis.to_frame() for name, diagnosis in each.items()}
        output.print_csv(pd.concat(frames, names=["group"]).reset_index("group"))
    for name, diagnosis in each.items():
        if arguments.format == "table":
            print(f"{arguments.by} = {name}. {diagnosis._text()}")
        output.print_notes(
            *(
                [f"[{name}] {text}" for text in texts]
                for texts in (diagnosis.notes, diagnosis.warnings)
            )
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
            "--seed", dest="rng", type=int, metavar="SEED", help="for resampling; default: 1"
        )
        parser.add_argument(
            "--by", metavar="COLUMN", help="groups that were sampled and ranked separately"
        )
        add_reading_options(parser)
        grouping.add_options(parser)
    grouping.add_selection_options(parsers[0])
    add = parsers[0].add_argument_group("what to estimate").add_argument
    add("--quantity", choices=quantities(), help="default: mean")
    add("--quantile", dest="p", type=_levels, metavar="P", help="0.5 is the median; or 0.25,0.75")
    listed = "%(choices)s; default: all that apply"
    add("--method", action="append", choices=METHODS, metavar="M", help=listed)
    add("--null", type=float, metavar="VALUE", help="test the estimate against this value")
    add("--alternative", choices=get_args(Alternative), help="less: an upper limit and its test")
    add("--plot", metavar="FILE", help="write the plots as .png, .pdf or .svg")
    add("--report", metavar="FILE", help="write a page of .html to hand in")
    add("--title", help="the report's heading")
    add("--replicate-weights", metavar="FILE", help="write the table with weights, as .csv")
    add("--force", action="store_true", help="replace output files that exist")
    add = parsers[0].add_argument_group("the interval and the method").add_argument
    add("--confidence-level", type=float, metavar="LEVEL", help="default: 0.95")
    add(
        "--interval",
        choices=(*get_args(Interval), "studentised", "none"),
        metavar="KIND",
        help="%(choices)s",
    )
    add("--standard-error", choices=get_args(StandardError), metavar="HOW", help="%(choices)s")
    add("--resamples", dest="n_resamples", type=int, metavar="COUNT", help="default: 1999")
    for name, option in known_options().items():
        flag, text = "--" + name.replace("_", "-"), option.help
        if (takes := get_args(option.type)[0]) is bool:
            add(flag, action="store_true", default=None, help=text)
        elif takes is int:
            add(flag, type=int, metavar="K", help=text)
        else:
            add(flag, choices=get_args(takes), help=text)
