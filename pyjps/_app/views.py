"""What the page shows in reply. Every text from a file passes through Shiny's escaping."""

import html
import re

from shiny import ui

from .._cli.outcome import Outcome
from .._messages import Spelling
from .._text_tables import as_html
from .layout import DOWNLOADS, EXPLANATIONS, ROLES
from .previews import Preview
from .recipes import Recipe


def problem(error: BaseException) -> ui.Tag:
    return ui.div(str(error), class_="alert alert-danger", role="alert")


def outdated() -> ui.Tag:
    text = "The form has changed since this result was made. Press its button again."
    return ui.div(text, class_="alert alert-warning", role="status")


def waiting(text: str) -> ui.Tag:
    return ui.p(text, class_="waiting")


def progress(seconds: float) -> ui.Tag:
    spinner = ui.span(class_="spinner-border spinner-border-sm", role="status")
    return ui.p(spinner, f" Working, for {seconds:.0f} s so far.", class_="waiting")


def _items(texts: list[str], spelling: Spelling) -> ui.Tag:
    return ui.tags.ul(*map(ui.tags.li, dict.fromkeys(map(spelling.spell, texts))))


def _code(text: str) -> ui.Tag:
    """A browser would break a line within an option, after one of its hyphens."""
    words = (f"<span>{html.escape(w)}</span>" if w.strip() else w for w in re.split(r"(\s+)", text))
    return ui.pre(ui.HTML("".join(words)))


def result(step: str, spelling: Spelling, outcome: Outcome, recipe: Recipe) -> ui.TagList:
    buttons = [
        ui.download_button(f"{step}_download_{kind}", label, class_="btn-primary")
        for kind, label in DOWNLOADS.items()
        if kind in recipe.downloads
    ]
    code = [ui.nav_panel(language, _code(text)) for language, text in recipe.code().items()]
    warned = ui.div(
        ui.strong("Warnings"), _items(outcome.warnings, spelling), class_="alert alert-warning"
    )
    tables = outcome.tables.items()
    return ui.TagList(
        ui.div(*map(ui.p, outcome.sentences), class_="answer"),
        warned if outcome.warnings else None,
        ui.div(*buttons, class_="downloads"),
        *(ui.div(ui.HTML(as_html(table, caption)), class_="scroll") for caption, table in tables),
        ui.p(EXPLANATIONS.get(step), class_="aside"),
        _items([note for note in outcome.notes if note not in outcome.warnings], spelling),
        *(ui.img(src=source, alt=description) for description, source in outcome.pictures.items()),
        ui.h2("To repeat this"),
        ui.div(ui.navset_underline(*code), class_="code"),
    )


def roles(preview: Preview, chosen: dict[str, str], prefix: str) -> ui.TagList:
    """A row for each column, whose role is the input named by ``prefix`` and its position."""
    rows = []
    for j, (name, first) in enumerate(preview.columns.items()):
        guess = preview.roles.get(name, "not used")
        choice: ui.TagChild = "States the design"
        if guess != "design":
            label = ui.span(f"Role of {name}", class_="visually-hidden")
            choice = ui.input_select(
                f"{prefix}{j}", label, ROLES, selected=chosen[name], width="100%"
            )
        cells = (ui.tags.td(text, title=text) for text in (name, ", ".join(first)))
        rows.append((guess in ("not used", "design"), ui.tags.tr(*cells, ui.tags.td(choice))))
    head = ui.tags.thead(ui.tags.tr(*map(ui.tags.th, ("Column", "First values", "Role"))))
    body = ui.tags.tbody(*(row for _, row in sorted(rows, key=lambda pair: pair[0])))
    said = " The file states its own design." if preview.states_design else ""
    return ui.TagList(
        ui.p(f"The table has {preview.rows:,} rows. Check the role of each column.{said}"),
        ui.div(ui.tags.table(head, body), class_="scroll roles"),
    )
