"""``pyjps estimate`` and ``pyjps diagnose``."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Literal

import pandas as pd

from .. import _plots
from .._api.diagnosis import diagnose as diagnose_sample
from .._errors import InputError
from .._inference.intervals.options import Interval
from .._messages import Argument, Message, Remedy
from .._options import options_in, options_of
from .._origin import STANDARD_INPUT, error_context
from .._report.findings import Findings, find, questions
from .._report.options import PageOptions, QuestionOptions, SubjectOptions
from .._report.selection import OVERALL, Selection, choose
from .._report.summary_text import opening
from .._report.writing import REPORT_ENDINGS, seeded
from .._results import wrapped
from .._samples.composite import AnySample
from .._text_tables import as_text
from .._types import Condition
from .._writing import Content
from .commands import Command, Request, output
from .flags import Form
from .outcome import FORMAT, Outcome, Style, of_result
from .reading import LARGER_DESIGNS, READING, SAMPLE_FILE, name_of_groups, read_design
from .weights import weights_files

REPORT_OPTIONS = {"report": output("Write a page of .html to hand in."), **options_in(PageOptions)}
_QUESTION = options_in(QuestionOptions)
_QUESTION["interval"] = replace(_QUESTION["interval"], type=Literal[Interval, "studentised"] | None)
_SUBJECT = options_in(SubjectOptions)


def _traits(request: Request) -> list[list[str] | None]:
    """What each analysis takes for ``y``."""
    y = request["y"]
    if y is None or len(y) == 1 or request["layout"] == "wide":
        return [y]
    if request["file"] == STANDARD_INPUT:
        raise InputError("standard input can be read once, so for one trait")
    if given := [*request.among(["of", "ratio", "replicate_weights"])]:
        raise InputError(Argument(given[0]), " goes with one column of ", Argument("y"))
    return [[name] for name in y]


def _read(request: Request) -> Mapping[str, AnySample]:
    """A column's name may itself have an equals sign, so both readings of a domain are reserved."""
    domains = request["domain"] or []
    classes = (*domains, *(text.partition("=")[0].strip() for text in domains if "=" in text))
    variables = (*reversed(request["ratio"] or ()), *(request["of"] or ()))
    return read_design(request, classes=classes, variables=variables)


def _domain(text: str, sample: AnySample) -> Condition:
    column, equals, level = text.partition("=")
    return {column.strip(): level.strip()} if equals and text not in sample.columns else text


def _selections(request: Request, groups: Mapping[str, AnySample]) -> list[Selection]:
    """One for each of the other columns that are analysed."""
    options = request.among(_SUBJECT)
    domains = [_domain(text, next(iter(groups.values()))) for text in options.pop("domain", ())]
    columns = options.pop("of", [None])
    return [
        choose(groups, name_of_groups(request), of=of, domains=domains, **options) for of in columns
    ]


def _presented(each: list[tuple[str, Findings]], style: Style | None) -> Outcome:
    blocks = [(trait, block) for trait, findings in each for block in findings.blocks()]
    records = [({"trait": t} if t else {}) | row for t, block in blocks for row in block.rows]
    if style == "json":
        roles = {trait: next(iter(f.selection.drawn.values())).roles for trait, f in each}
        return Outcome(printed=[row | {"roles": roles[row.get("trait", "")]} for row in records])
    if style == "csv":
        return Outcome(printed=pd.DataFrame(records))
    sentences = opening([findings for _, findings in each])
    tables = [(f"{t}: {block.title}" if t else block.title, block.shown()) for t, block in blocks]
    parts = ["\n".join(wrapped(sentences)), *(f"{c}\n\n{as_text(table)}" for c, table in tables)]
    # On the page, the table of all strata comes first, since it holds the answer.
    order = sorted(range(len(blocks)), key=lambda k: blocks[k][1].rows[0].get("group") != OVERALL)
    return Outcome(
        printed="\n\n".join(parts) + "\n",
        sentences=sentences,
        tables=dict(tables[k] for k in order),
    )


def _pooled_treatments(columns: pd.DataFrame) -> list[str]:
    return [
        Message(
            f"The column {name!r} has {count} values, but all the rows were pooled into one "
            "estimate.",
            remedies=[
                Remedy("To compare the treatments of a field trial", "trial", treatment=name)
            ],
        )
        for name in columns
        if re.fullmatch(r"treatments?|treat|trt", str(name), re.IGNORECASE)
        and (count := columns[name].nunique()) > 1
    ]


def estimate(request: Request) -> Outcome:
    """Estimate a mean, total, proportion or quantile from measurements and their ranks."""
    request.needs("report", "title")
    if request["alternative"] and request.get("interval", "auto") is None:
        raise InputError(
            Argument("alternative"), " gives a one-sided limit, so it needs an interval"
        )
    asked = questions(**request.among(_QUESTION))
    outputs, files = request.outputs(), dict[Path, Content]()
    picture = request["plot"] and _plots.picture_path(outputs, request["plot"])
    page = request["report"] and outputs.add(request["report"], REPORT_ENDINGS)
    weights = request["replicate_weights"] and outputs.add(request["replicate_weights"])
    scales = weights and outputs.add(weights.with_stem(f"{weights.stem}-scales"))
    asked, seed = seeded(asked) if page else (asked, None)
    traits, each, of_reading = _traits(request), [], []
    for y in traits:
        groups = _read(request.changed(y=y))
        # What every estimate repeats, such as a warning, is printed with the estimates' own notes.
        samples = [sample for name, sample in groups.items() if name != OVERALL]
        repeated = {note.text for sample in samples for note in sample._warnings}
        of_reading += [note for sample in samples for note in sample.notes if note not in repeated]
        selections = _selections(request, groups)
        names = y if y and len(traits) > 1 else request["of"] if selections[1:] else [""]
        for trait, selection in zip(names, selections, strict=True):
            each += [(trait, find(selection, question)) for question in asked]
    outcome, found = _presented(each, request["format"]), [findings for _, findings in each]
    outcome.notes += of_reading
    for trait, findings in each:
        outcome.notes += findings.remarks("notes", trait)
        outcome.warnings += findings.remarks("warnings", trait)
    if not request.among(["by", "domain", "contrast"]):
        outcome.warnings += _pooled_treatments(samples[0].columns)
    if weights:
        files |= weights_files(found[0], weights, scales, outcome)
    if picture:
        from .._report.overview import overview

        files[picture] = _plots.picture_bytes(figure := overview(found), picture.suffix)
        outcome.notes += _plots.font_notes(figure)
    if page:
        from .._report.page import page as report_page

        again = request.changed(rng=request.get("rng", seed), overwrite=True).line()
        report = report_page(found, title=request["title"], command=again, seed=seed)
        files[page], outcome.pictures = report.content, report.pictures
        outcome.notes += report.notes
    outputs.write(files)
    outcome.written += [f"Wrote {path}." for path in (picture, page) if path]
    return outcome


def diagnose(request: Request) -> Outcome:
    """Check the ranks and the rankers, and say what the ranking was worth."""
    groups = read_design(request)
    samples, options = choose(groups).drawn, request.among(_OF_DIAGNOSIS)
    # The diagnosis of a stratified sample has rows for each stratum.
    if (whole := samples.get("", samples.get(OVERALL))) is not None:
        outcome = of_result(diagnose_sample(whole, **options), request["format"])
        outcome.add_remarks(groups.get(OVERALL) or next(iter(groups.values())))
        return outcome
    outcome, each = Outcome(), {}
    for name, sample in samples.items():
        with error_context(f"group {name!r}"):
            each[name] = diagnosis = diagnose_sample(sample, **options)
        outcome.notes += [Message(f"[{name}] ", n) for n in (*sample.notes, *diagnosis.notes)]
        warnings = (*sample.warnings, *diagnosis.warnings)
        outcome.warnings += [Message(f"[{name}] ", warning) for warning in warnings]
    if request["format"] == "json":
        outcome.printed = [{"group": name} | result.to_dict() for name, result in each.items()]
    elif request["format"] == "csv":
        frames = {name: diagnosis.to_frame() for name, diagnosis in each.items()}
        outcome.printed = pd.concat(frames, names=["group"]).reset_index("group")
    else:
        texts = (
            f"{name_of_groups(request)} = {name}. {result._text()}" for name, result in each.items()
        )
        outcome.printed = "\n".join(texts)
    return outcome


_OF_DIAGNOSIS = options_of(diagnose_sample)
_OF_FILE = {"groups, strata and clusters": LARGER_DESIGNS, "reading the file": READING}
ESTIMATE = Command(
    "estimate",
    estimate,
    SAMPLE_FILE,
    {
        "what to estimate, and how": _QUESTION,
        "subgroups and other columns": _SUBJECT,
        "what to write": {
            "format": FORMAT,
            "plot": output("Write the plots, as .png, .pdf or .svg."),
            "replicate_weights": output("Write the table with its weights, as .csv."),
            **REPORT_OPTIONS,
        },
        **_OF_FILE,
    },
    forms={
        "method": Form.REPEATED,
        "domain": Form.REPEATED,
        "p": Form.COMMAS,
        "contrast": Form.PAIR,
        "ratio": Form.PAIR,
    },
)
DIAGNOSE = Command(
    "diagnose",
    diagnose,
    SAMPLE_FILE,
    {"the diagnosis": _OF_DIAGNOSIS | {"format": FORMAT}, **_OF_FILE},
)
