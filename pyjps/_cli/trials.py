"""``pyjps trial``."""

import argparse

from .. import _plots
from .._api.trial import Trial
from .._api.trial import trial as analyse_trial
from .._errors import InputError
from .._fits.method_table import METHODS
from .._report.writing import REPORT_ENDINGS, report_bytes
from . import output
from .analysis import command_line
from .output import given
from .reading import READING, add_reading_options

_OWN = ("treatment", "plot", "block", "method", "confidence_level")
_TABLES = ("means", "contrasts", "anova", "plots")


def trial(arguments: argparse.Namespace) -> Trial:
    """Analyse a field trial that has a ranked sample in each plot."""
    if arguments.plot and arguments.plot.lower().endswith((".png", ".pdf", ".svg")):
        raise InputError("here --plot names the column of plots; --figure writes the picture")
    if arguments.title and not arguments.report:
        raise InputError("--title is the heading of a report, so it needs --report")
    if arguments.table and arguments.format != "csv":
        raise InputError("--table chooses what --format csv prints, so it needs that")
    outputs, files, notes = output.outputs_of(arguments), {}, list[str]()
    figure = arguments.figure and _plots.picture_path(outputs, arguments.figure)
    page = arguments.report and outputs.add(arguments.report, REPORT_ENDINGS)
    result = analyse_trial(arguments.file, **given(arguments, *_OWN, *READING))
    if figure:
        from .._report.trial_page import trial_figure

        files[figure] = _plots.picture_bytes(trial_figure(result), figure.suffix)
    if page:
        command = command_line(arguments)
        files[page], notes = report_bytes(result, title=arguments.title, command=command)
    outputs.write(files)
    if arguments.table:
        output.print_csv(getattr(result, arguments.table))
        output.print_notes(result.notes, result.warnings)
    else:
        output.print_result(result, arguments.format)
    output.print_notes([*notes, *(f"Wrote {path}." for path in files)])
    return result


def register(add_command: output.AddCommand) -> None:
    parser = output.command(add_command, "trial", trial)
    parser.add_argument("file", metavar="FILE", help="a table with a row for each measured unit")
    add = parser.add_argument_group("the trial").add_argument
    add("--treatment", metavar="COL", required=True, help="the column of the treatments")
    add("--plot", metavar="COL", help="the column of the plots")
    add("--block", metavar="COL", help="the column of the blocks, if there are any")
    add("--method", choices=METHODS, metavar="M", help="for each plot's mean; default: auto")
    add("--confidence-level", type=float, metavar="LEVEL", help="default: 0.95")
    output.add_format(parser)
    add = parser.add_argument_group("what to write").add_argument
    add("--table", choices=_TABLES, help="the one that --format csv prints; default: means")
    add("--figure", metavar="FILE", help="write the means' plot as .png, .pdf or .svg")
    add("--report", metavar="FILE", help="write a page of .html to hand in")
    add("--title", help="that page's heading")
    add("--force", action="store_true", help="replace those files if they exist")
    add_reading_options(parser)
