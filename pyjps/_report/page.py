"""A report as one page of HTML, which loads nothing and runs nothing."""

import hashlib
import platform
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from importlib import metadata, resources
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from .. import __version__
from .._api.diagnosis import Diagnosis, diagnose
from .._api.means import mean
from .._checks import DEFAULT_SEED
from .._data import cells
from .._errors import InputError
from .._messages import Message
from .._notes import left_out_of
from .._origin import STANDARD_INPUT, UNNAMED
from .._plots import data_address, picture_bytes
from .._samples.composite import AnySample, TwoStage, simple_samples
from .._samples.sample import DESIGN_COLUMNS, Sample
from .._text_tables import as_html
from . import methods_text
from .findings import Findings
from .map_plot import map_figure, view_of
from .overview import MOST_GROUPS, overview
from .selection import OVERALL, Selection
from .spelling import ReportSpelling, unlabelled
from .summary_text import opening, subject

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_ROWS = 5_000
"""Of the data, and of the rows left out. The page says how many more there are."""
MAP = "A map of the population, with the measured units marked"
NO_PLOTS = "The report has no plots, which need matplotlib: python -m pip install matplotlib"


class Report(NamedTuple):
    content: bytes
    pictures: dict[str, str]
    """The data address of each, by its description."""
    notes: list[str]
    """For whoever asked for the report."""


class Checked(NamedTuple):
    label: str
    diagnosis: Diagnosis | None
    reason: str = ""


def _leaves(selection: Selection) -> Iterator[tuple[str, Sample]]:
    """Each simple sample once, with the group, stratum or cluster that it is."""
    for group, sample in selection.drawn.items():
        for name, part in simple_samples(sample).items() if group != OVERALL else ():
            yield ", ".join(filter(None, (group, name))), part


def _checked(selection: Selection) -> list[Checked]:
    samples = {group: sample for group, sample in selection.drawn.items() if group != OVERALL}
    if len(samples) > MOST_GROUPS:
        return [Checked("", None, f"there are over {MOST_GROUPS} groups")]
    checked = []
    for label, sample in samples.items():
        try:
            if isinstance(sample, Sample) and sample.set_size == 1:
                raise InputError("the units were not ranked")
            checked.append(Checked(label, diagnose(sample)))
        except InputError as error:
            checked.append(Checked(label, None, error.message))
    return checked


def _clusters(sample: AnySample) -> pd.DataFrame:
    """For each unit, the size and any rank of the cluster that it is in."""
    if isinstance(sample, Sample):
        return pd.DataFrame(index=range(sample.n))
    if not isinstance(sample, TwoStage):
        return pd.concat(map(_clusters, sample.parts.values()), ignore_index=True)
    first = sample.first_stage
    table = first._analysed_table().drop(columns=list(DESIGN_COLUMNS), errors="ignore")
    table = (table if first.set_size > 1 else table[["y"]]).rename(columns={"y": "size"})
    return table.add_prefix("cluster's ").loc[
        table.index.repeat([*map(len, sample.parts.values())])
    ]


def _as_read(selection: Selection) -> pd.DataFrame:
    """A row for each unit, under the column's own name and with its row in the source."""
    frames = []
    for label, sample in _leaves(selection):
        frame = sample._analysed_table().drop(columns=list(DESIGN_COLUMNS), errors="ignore")
        if sample._origin.rows is not None:
            frame.insert(0, " row", sample._origin.rows)
        if label:
            frame.insert(0, " group", label)
        frames.append(frame)
    whole = pd.concat(frames, ignore_index=True)
    groups = [sample for group, sample in selection.drawn.items() if group != OVERALL]
    whole = pd.concat([whole, pd.concat(map(_clusters, groups), ignore_index=True)], axis=1)
    names = {" row": "row", " group": selection.drawn_by or "group", "y": groups[0].name or UNNAMED}
    others = pd.concat([sample.columns for sample in groups], ignore_index=True)
    used = {cells.tidy(name) for name in selection.columns}
    shown = [name for name in others if cells.tidy(name) in used]
    return pd.concat([whole.rename(columns=names), others[shown]], axis=1)


def _left_out(selection: Selection) -> tuple[pd.DataFrame, int]:
    rows, count = [], 0
    for lost in left_out_of(n for _, sample in _leaves(selection) for n in sample._notes):
        count += len(lost.rows)
        for row, content in zip(lost.rows[:MOST_ROWS], lost.cells, strict=False):
            texts = ["(empty)" if cell is None else cells.spelled(cell) for cell in content[:30]]
            filled = [text for text in texts if text != "(empty)"]
            rows.append((int(row), " | ".join(texts if filled[1:] else filled), lost.why))
    return pd.DataFrame(sorted(rows)[:MOST_ROWS], columns=["row", "its cells", "why"]), count


def picture(draw: Callable[[], "Figure"]) -> str | None:
    """The data address of an SVG, whose text the browser sets, so that any script is legible."""
    try:
        from matplotlib import rc_context
    except ImportError:
        return None
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "pyjps", "text.usetex": False}):
        content = picture_bytes(draw(), ".svg", metadata={"Date": None})
    return data_address(content, ".svg")


def map_picture(selection: Selection) -> str | None:
    view = view_of(selection.drawn.values())
    return view and picture(partial(map_figure, view))


def sources(each: list[Selection]) -> dict[str, str]:
    """The hash of each file; or, for data that came from none, of their table."""
    hashes = {}
    for selection in each:
        leaves = [sample for _, sample in _leaves(selection)]
        for file in (file for sample in leaves for file in sample._origin.files):
            hashes["standard input" if file.path == STANDARD_INPUT else file.path] = file.sha256
        if not all(sample._origin.files for sample in leaves):
            text = _as_read(selection).to_csv(index=False, lineterminator="\n")
            digest = hashlib.sha256(text.encode("utf-8", "backslashreplace")).hexdigest()
            hashes["the data as read, as CSV (they came from no file)"] = digest
    return hashes


def _cell(value: object, digits: int) -> str:
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else f"{value:.{digits}g}"
    return str(value)


def _once(texts: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(texts))


def _new_warnings(diagnosis: Diagnosis, of_estimates: set[str]) -> list[str]:
    """Those that the estimates do not give, and that do not concern the mean's interval."""
    given = {inner for text in of_estimates for inner in unlabelled(text)}
    texts = [text for text in diagnosis.warnings if text not in given]
    of_mean = mean(diagnosis.sample).warnings if texts else ()
    return [text for text in texts if text not in of_mean]


def data_section(selection: Selection, name: str | None) -> dict[str, Any]:
    data, (left_out, count) = _as_read(selection), _left_out(selection)
    first = next(_leaves(selection))[1]
    in_table = {note.text for note in first._notes if note.roles}
    notes = (text for _, sample in _leaves(selection) for text in sample.notes)
    return {
        "name": name,
        "checked": [],
        "roles": pd.DataFrame(first.roles.items(), columns=["column", "role"]),
        "reading": _once(text for text in notes if text not in in_table),
        "data": data.head(MOST_ROWS),
        "units": len(data),
        "left_out": left_out,
        "left_out_count": count,
    }


def _of_trait(findings: Findings, tag: str) -> dict[str, Any]:
    """What depends on the sample, and not on the quantity."""
    checked = _checked(findings.selection)
    own = {text for group in findings.estimates.values() for e in group for text in e.warnings}

    def labelled(label: str, text: str) -> str:
        opening = ", ".join(filter(None, (tag, label)))
        return Message(f"[{opening}] ", text) if opening else text

    warnings = [
        labelled(one.label, text)
        for one in checked
        if one.diagnosis
        for text in _new_warnings(one.diagnosis, own)
    ]
    section = data_section(findings.selection, findings.name)
    return section | {"checked": checked, "warnings": warnings}


def render(*, methods: list[str], **content: Any) -> Report:
    import jinja2

    environment = jinja2.Environment(
        autoescape=True,
        finalize=ReportSpelling().spell,
        keep_trailing_newline=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"cell": _cell, "as_html": as_html}
    template = resources.files(__package__).joinpath("page.html").read_text("utf-8")
    methods = [
        *methods[:-1],
        f"{methods[-1]} The analysis used pyjps {__version__} (the pyjps authors).",
    ]
    html = environment.from_string(template).render(
        no_plots=NO_PLOTS,
        map_description=MAP,
        diagnosis_seed=DEFAULT_SEED,
        methods=methods,
        references=methods_text.cited(" ".join(methods)),
        version=__version__,
        libraries={"Python": platform.python_version()}
        | {name: metadata.version(name) for name in ("NumPy", "SciPy", "pandas")},
        **content,
    )
    pictures = {MAP: content["map"]} | content["pictures"]
    return Report(
        html.encode("utf-8", "backslashreplace"),
        {description: address for description, address in pictures.items() if address},
        [] if all(content["pictures"].values()) else [NO_PLOTS],
    )


def page(each: list[Findings], *, title: str | None, command: str, seed: int | None) -> Report:
    by_trait: dict[Selection, list[Findings]] = {}
    for findings in each:
        by_trait.setdefault(findings.selection, []).append(findings)
    distinct = [same[0] for same in by_trait.values()]
    traits = [_of_trait(f, (f.name or "") if len(distinct) > 1 else "") for f in distinct]

    def remarks(which: str) -> list[str]:
        return _once(t for f in each for t in f.remarks(which, subject(f) * (len(each) > 1)))

    warnings = _once([*remarks("warnings"), *(t for trait in traits for t in trait["warnings"])])
    subjects = {subject(*same): same for same in by_trait.values()}
    return render(
        title=title or "The " + "; ".join(subjects),
        answers=opening(each),
        warnings=warnings,
        notes=[note for note in remarks("notes") if note not in warnings],
        results=[(subject(f), [(b.title, b.shown()) for b in f.blocks()]) for f in each],
        has_several_methods=len(next(each[0].blocks()).rows) > 1,
        is_trial=False,
        pictures={
            f"Plots for the {name}": picture(partial(overview, same))
            for name, same in subjects.items()
        },
        map=map_picture(each[0].selection),
        traits=traits,
        methods=_once(methods_text.paragraph(*same) for same in by_trait.values()),
        sources=sources([*by_trait]),
        command=command,
        seed=seed,
    )
