"""``pyjps trial``."""

from typing import Literal

from .. import _plots
from .._api.trial import trial as analyse_trial
from .._errors import InputError
from .._messages import Argument, Remedy
from .._options import Option, options_of
from .._report.writing import REPORT_ENDINGS
from .analysis import REPORT_OPTIONS
from .commands import Command, Operand, Request, output
from .outcome import FORMAT, Outcome, of_result
from .reading import READING

_OF_TRIAL = options_of(analyse_trial)


def trial(request: Request) -> Outcome:
    """Analyse a field trial that has a ranked sample in each plot."""
    if request["plot"] and request["plot"].lower().endswith(_plots.PICTURE_ENDINGS):
        drawing = Remedy("To write the picture", plot=None, figure=request["plot"])
        raise InputError("here ", Argument("plot"), " names a column", remedies=[drawing])
    request.needs("report", "title")
    if request["table"] and request["format"] != "csv":
        cause = " chooses the table that is printed as CSV"
        raise InputError(Argument("table"), cause, remedies=[Remedy(format="csv")])
    outputs, files = request.outputs(), {}
    figure = request["figure"] and _plots.picture_path(outputs, request["figure"])
    page = request["report"] and outputs.add(request["report"], REPORT_ENDINGS)
    result = analyse_trial(request["file"], **request.among(_OF_TRIAL))
    outcome = of_result(result, request["format"])
    if request["table"]:
        outcome.printed = getattr(result, request["table"])
    if figure or page:
        from .._report.trial_page import trial_figure, trial_page
    if figure:
        files[figure] = _plots.picture_bytes(trial_figure(result), figure.suffix)
    if page:
        again = request.changed(overwrite=True).line()
        files[page], outcome.pictures, notes = trial_page(
            result, title=request["title"], command=again
        )
        outcome.notes += notes
    if outcome.tables:
        outcome.sentences = [result._design(), *result._answers()]
    outputs.write(files)
    outcome.written = [f"Wrote {path}." for path in files]
    return outcome


TRIAL = Command(
    "trial",
    trial,
    Operand("file", "a table with a row for each measured unit"),
    {
        "the trial": {name: option for name, option in _OF_TRIAL.items() if name not in READING},
        "what to write": {
            "format": FORMAT,
            "table": Option(
                "The table that is printed as CSV.",
                default="means",
                type=Literal["means", "contrasts", "anova", "plots"],
            ),
            "figure": output("Plot the means, as .png, .pdf or .svg."),
            **REPORT_OPTIONS,
        },
        "reading the file": READING,
    },
)
