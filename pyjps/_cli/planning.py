"""``pyjps plan``."""

from .. import _plots
from .._api import planning
from .._errors import InputError
from .._messages import Argument, Remedy
from .._notes import note_texts
from .._options import Option, options_of
from .._planning.plan_text import recommended
from .._samples.composite import Stratified
from .._sampling.named_distributions import NAMES
from .._writing import OVERWRITE
from .commands import Command, Request, output
from .outcome import FORMAT, Outcome, of_result
from .reading import BY, READING, read_groups, read_population

_OF_PLAN = options_of(planning.plan)
_SOURCES = {
    "distribution": Option(f"A guess at the population: {NAMES}.", placeholder="NAME", type=str),
    "population": Option("A table or a map of the values.", placeholder="FILE", type=str),
    "pilot": Option("A ranked sample.", placeholder="FILE", type=str),
}
_OF_DESIGN = ("sampling", "population_size")
"""These describe the planned sample as well as the pilot. The other shared options only read."""


def _refuse_unused(request: Request) -> None:
    """Refuse an option that would have no effect beside the others that were given."""
    request.needs("plot", "overwrite")
    request.needs("by", "sizes")
    if request["pilot"]:
        return
    if request["set_size"] is not None:
        trying = Remedy("To try that size", set_size=None, set_sizes=request["set_size"])
        raise InputError(Argument("set_size"), " describes a pilot sample", remedies=[trying])
    source = "population" if request["population"] else "distribution"
    used = _OF_PLAN if request["population"] else _OF_DESIGN
    if unused := [name for name in request.among(["by", *READING]) if name not in used]:
        raise InputError(
            Argument(unused[0]),
            " has no use with ",
            Argument(source),
            remedies=[Remedy("", None, **dict.fromkeys(unused))],
        )


def plan(request: Request) -> Outcome:
    """Find out whether ranking pays, and choose the design, sample size and set size."""
    outputs = request.outputs()
    picture = request["plot"] and _plots.picture_path(outputs, request["plot"])
    _refuse_unused(request)
    options = request.among(n for n in _OF_PLAN if n in _OF_DESIGN or n not in ("by", *READING))
    source, of_source = request["distribution"], note_texts(())
    if request["pilot"]:
        groups = read_groups(request, request["pilot"], separate=True, sizes=None)
        sizes = options.pop("sizes", None)
        source = Stratified(groups, sizes) if request["by"] else groups[""]
        of_source = {"notes": source.notes, "warnings": source.warnings}
    elif request["population"]:
        source, of_columns, notes = read_population(request)
        options, of_source = options | of_columns, note_texts(notes)
    result = planning.plan(source, **options)
    outcome = of_result(result, request["format"])
    outcome.notes += of_source["notes"]
    outcome.warnings += of_source["warnings"]
    outcome.sentences, outcome.tables = [result._closing()], {result.goal: result._tables()[""]}
    outcome.recommended = recommended(result.table, result._has_budget).to_dict()
    if picture:
        outputs.write(
            {picture: (content := _plots.picture_bytes(result._figure(), picture.suffix))}
        )
        outcome.pictures["The cost of each design"] = _plots.data_address(content, picture.suffix)
        outcome.written.append(f"Wrote {picture}.")
    return outcome


PLAN = Command(
    "plan",
    plan,
    sections={
        "the population": _SOURCES,
        # A wide pilot has several columns of measurements.
        "the plan": _OF_PLAN | {"y": READING["y"], "by": BY},
        "what to write": {
            "plot": output("Plot the designs' costs and efficiencies, as .png, .pdf or .svg."),
            "overwrite": OVERWRITE,
            "format": FORMAT,
        },
        "reading the pilot": READING,
    },
    one_of=[[*_SOURCES], ["margin", "budget", "effect"]],
)
