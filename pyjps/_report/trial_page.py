"""The report of a field trial."""

from typing import TYPE_CHECKING

from .._api.trial import Trial
from .._origin import UNNAMED
from .._plots import new_figure
from . import methods_text
from .page import Report, data_section, map_picture, picture, render, sources
from .selection import choose

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_PAIRS = 500


def trial_figure(trial: Trial) -> "Figure":
    figure = new_figure(8, min(2.2 + 0.35 * len(trial.means), 100))
    trial.plot(figure.subplots())
    return figure


def _paragraph(trial: Trial) -> str:
    has_blocks = "block" in trial.plots
    return (
        f"{trial._design()} Within a plot, the units were drawn "
        f"{methods_text.ways_of_drawing(trial._data.samples.values())}. Each plot's mean was "
        f"estimated by {trial._description}. The effects of the treatments"
        f"{' and blocks' * has_blocks} were fitted to those means by least squares, and the "
        "treatments were compared by the F test and by Tukey's method, at the "
        f"{100 * trial.confidence_level:g}% level."
    ) + "".join(f" {note.text}" for note in trial._adjustments)


def trial_page(trial: Trial, *, title: str | None, command: str) -> Report:
    subject = f"{trial.name or UNNAMED} by {trial._data.treatment}"
    selection = choose(trial._data.samples, "plot")
    tables = trial._captioned_tables(MOST_PAIRS) | {"The plots": trial._shown(trial.plots)}
    return render(
        title=title or f"Trial of {subject}",
        answers=[trial._design(), *trial._answers()],
        warnings=trial.warnings,
        notes=[note for note in trial.notes if note not in trial.warnings],
        results=[(subject, [*tables.items()])],
        has_several_methods=False,
        is_trial=True,
        pictures={f"Plots for the {subject}": picture(lambda: trial_figure(trial))},
        map=map_picture(selection),
        traits=[data_section(selection, trial.name) | {"reading": []}],
        methods=[_paragraph(trial)],
        sources=sources([selection]),
        command=command,
        seed=None,
    )
