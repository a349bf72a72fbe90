"""The page's three steps, and their controls."""

from typing import Any

from shiny import ui

from .controls import Controls
from .uploads import MAX_BYTES

plan = Controls("plan", "plan")
draw = Controls("draw", "draw")
analyse = Controls("analyse", "estimate", "trial")

analyse.declared["qualifier"] = "Qualifier, which marks non-detects"

ROLE_OF = {
    "y": "measurement",
    "ranks": "rank",
    "rank_by": "covariate",
    "sets": "set",
    "by": "group",
    "unit": "unit",
    "plot": "plot",
    "block": "block",
    "detection_limit": "detection limit",
    "qualifier": "qualifier",
    "rank_probabilities": "rank probabilities",
}
"""The options that name columns, each with the role that gives it in the table of columns."""
ROLES = {"not used": "Not used"} | {role: analyse.declared[name] for name, role in ROLE_OF.items()}
analyse.roles = {name: ROLES[role] for name, role in (ROLE_OF | {"treatment": "group"}).items()}
DESIGNS = {
    "jps": "At random, and each was then ranked among others (JPS)",
    "rss": "By their ranks: the ranking decided which to measure (RSS)",
}
STUDIES = {
    "one": "One sample of one population",
    "subgroups": "One sample, with subgroups that were ranked together, such as the sexes",
    "groups": "Groups that were sampled and ranked separately, to compare",
    "regions": "Regions of one population, sampled separately, to combine",
    "trial": "A field trial, with a ranked sample in each plot",
}
DOWNLOADS = {
    "sheet": "Download the field sheet",
    "copy": "Download the ranker's copy",
    "points": "Download the GPS points",
    "report": "Download the report",
}
EXPLANATIONS = {
    "plan": "In judgment post-stratification (JPS) you measure units chosen at random, and rank "
    "each within a set of others that you do not measure. In ranked set sampling (RSS) you rank "
    "each set first, and measure the unit that has a given rank. The efficiency is the number of "
    "unranked measurements that one ranked measurement is worth.",
    "analyse": "Where a table has several methods, its first row is the one to report. The others "
    "show how much the answer depends on the method.",
}
_LAYER = "The boundary's layer, if it has several"
AUTOMATIC = {"": "(find it for me)"}


def _pair(*controls: ui.Tag) -> ui.Tag:
    return ui.div(*controls, class_="pair")


def _if(condition: str, *controls: ui.TagChild) -> ui.Tag:
    return ui.panel_conditional(condition, *controls)


def _more(summary: str, *controls: ui.TagChild) -> ui.Tag:
    return ui.tags.details(ui.tags.summary(summary), *controls)


def _reading(step: Controls) -> ui.Tag:
    return _more(
        "If the file is misread or refused",
        _pair(
            step.text("sheet"),
            step.number("header_row", min=0),
            step.text("missing"),
            step.select("decimal", AUTOMATIC | {".": "1.5", ",": "1,5"}),
        ),
        step.box("drop_incomplete"),
        step.box("as_is"),
    )


def _step(name: str, title: str, purpose: str, action: str, *controls: ui.TagChild) -> Any:
    example = ui.input_action_button(f"{name}_example", "Load an example", class_="btn-sm")
    reveal = "this.closest('.step').querySelector('.result').scrollIntoView({behavior: 'instant'})"
    go = ui.input_task_button(f"{name}_go", action, label_busy="Working", onclick=reveal)
    form = ui.div(ui.p(purpose, " ", example), *controls, go, class_="form")
    outputs = ui.output_ui(f"{name}_outdated"), ui.output_ui(f"{name}_result")
    result = ui.div(*outputs, class_="result", aria_live="polite")
    return ui.nav_panel(title, ui.div(form, result, class_="step"), value=name)


def _plan() -> Any:
    shapes = {"normal": "Roughly symmetric", "gamma": "Skewed: a few are very large"}
    return _step(
        "plan",
        "1. Plan",
        "Find out whether ranking pays, and how many units to measure.",
        "Make the plan",
        plan.question(
            "source", {"guess": "A guess", "pilot": "A pilot sample"}, "What do you know?"
        ),
        _if(
            "input.plan_source == 'guess'",
            _pair(
                plan.number("mean", label="Mean"),
                plan.number("sd", label="Standard deviation", min=0),
            ),
            plan.select("shape", shapes, "The measurements are"),
            plan.number("correlation", 0.7, min=0, max=1, step=0.05),
            ui.help_text(
                "This is the correlation of the ranker's impression with the measurement: 0 for "
                "guessing, and 1 for never being wrong."
            ),
        ),
        _if(
            "input.plan_source == 'pilot'",
            plan.upload("file", "The pilot's measurements and ranks"),
            ui.output_ui("plan_preview"),
            _pair(plan.column("y", AUTOMATIC), plan.column("ranks", AUTOMATIC)),
            plan.number("set_size", min=2),
            plan.question("design", {"": "As the sheet says; else JPS"} | DESIGNS),
            _reading(plan),
        ),
        _pair(
            plan.number("measuring_cost", min=0),
            plan.number("ranking_cost", min=0),
            plan.text("margin", "10%"),
            plan.number("largest", 5, "Largest set you can rank", min=2, max=20),
        ),
        ui.help_text(
            "Costs may be in minutes or money. The margin is half the width of the 95% interval, "
            "as a number or as a percent of the mean."
        ),
    )


def _draw() -> Any:
    designs = {"jps": "At random, then ranked (JPS)", "rss": "By its rank (RSS)"}
    formats = {"gpx": "GPX, for a handheld GPS", "kml": "KML", "geojson": "GeoJSON"}
    return _step(
        "draw",
        "2. Draw",
        "Choose the units at random, and get the sheet to take to the field.",
        "Draw the sample",
        draw.upload("file", "A list with a row for each unit, or a map", multiple=True),
        ui.help_text("A map is a GeoTIFF, a GeoPackage, GeoJSON, or all the files of a shapefile."),
        ui.output_ui("draw_preview"),
        draw.column("rank_by", {"": "A person, by eye"}),
        _if("input.draw_rank_by", draw.box("descending")),
        _pair(draw.number("n", min=1), draw.number("set_size", min=2)),
        draw.question("design", designs),
        _if("input.draw_design == 'rss'", draw.text("allocation")),
        _more(
            "For a map",
            draw.upload("boundary", multiple=True),
            draw.text("boundary_layer", label=_LAYER),
            draw.number("cell_size", min=0),
            draw.select("points", formats, "Format of the points"),
        ),
        _more(
            "Groups, names and earlier sheets",
            draw.column("by", {"": "(no groups)"}),
            _if(
                "input.draw_by",
                ui.help_text("The number of units to measure is then for each group."),
            ),
            draw.column("column", AUTOMATIC),
            draw.upload("exclude", "Earlier sheets, whose units to leave out", multiple=True),
            draw.number("rng", min=0),
        ),
        _reading(draw),
    )


def _analyse() -> Any:
    quantities = {"mean": "The mean", "total": "The total", "quantile": "The median"}
    quantities["proportion"] = "The proportion of yes, or of 1"
    is_total = "input.analyse_quantity == 'total'"
    return _step(
        "analyse",
        "3. Analyse",
        "Get the estimate, its interval, and a report to hand in.",
        "Analyse",
        analyse.upload("file", "The filled sheet, or any table of measurements and ranks"),
        ui.output_ui("analyse_preview"),
        _if(
            "output.analyse_asks_design == 'True'",
            analyse.number("set_size", min=1),
            analyse.question("design", DESIGNS),
        ),
        ui.div(ui.output_text("analyse_asks_design"), class_="visually-hidden", aria_hidden="true"),
        analyse.question("study", STUDIES, "How was the study laid out?"),
        _if("input.analyse_study == 'trial'", analyse.box("separate")),
        _if("input.analyse_study != 'trial'", analyse.select("quantity", quantities)),
        _if(
            f"{is_total} && !['regions', 'trial'].includes(input.analyse_study)",
            analyse.number("population_size"),
        ),
        _if(
            f"input.analyse_study == 'regions' || {is_total} && input.analyse_study == 'groups'",
            analyse.lines(
                "sizes",
                "Units in each region or group, unless the sheet says",
                "north = 600\nsouth = 400",
            ),
        ),
        _more(
            "Results below a detection limit",
            ui.p("A result such as <0.5 states its own limit, and needs nothing here."),
            analyse.number("detection_limit", min=0),
            analyse.box("no_qualifier", "No column marks non-detects"),
        ),
        _more(
            "Add the list or map, for more precision",
            analyse.upload("frame", multiple=True),
            analyse.upload("boundary", multiple=True),
            analyse.text("boundary_layer", label=_LAYER),
            analyse.number("cell_size", min=0),
            analyse.text("frame_missing"),
        ),
        _reading(analyse),
    )


def page(style: str) -> ui.Tag:
    return ui.page_fluid(
        ui.head_content(ui.tags.link(rel="icon", href="data:,"), ui.tags.style(ui.HTML(style))),
        ui.busy_indicators.use(spinners=False, pulse=False, fade=False),
        ui.h1("pyjps ", ui.tags.small("More precision from the same measurements, by ranking")),
        ui.navset_underline(_plan(), _draw(), _analyse(), id="step"),
        ui.tags.footer(
            f"Your files stay on this computer. Each may have up to {MAX_BYTES // 10**6} MB, and "
            "the page's copies are deleted when you close this tab."
        ),
        title="pyjps",
        lang="en",
    )
