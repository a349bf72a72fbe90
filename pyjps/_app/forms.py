"""From what a step's controls hold to its recipe. A control that is empty or wrong is named."""

import re
from pathlib import Path
from typing import Any

from .._errors import InputError
from .._samples.limits import LIMIT_COLUMNS
from . import recipes
from .layout import ROLES
from .previews import Preview
from .recipes import Recipe, given

Form = dict[str, Any]
"""A step's controls by their names. An upload is there by the names of its files."""
_READING = ("sheet", "header_row", "missing", "decimal", "drop_incomplete", "as_is")
_COORDINATES = r"(gps[ _.-]?)?(longitude|lon|long|lng|latitude|lat)"


def _take(form: Form, *names: str) -> Form:
    return {name: form[name] for name in names}


def _require(form: Form, **labels: str) -> None:
    if empty := [label for name, label in labels.items() if form[name] in (None, "")]:
        raise InputError(f"Please give {', and '.join(empty)}.")


def _boundary(form: Form) -> Form:
    file, layer = form["boundary"], form["boundary_layer"]
    return {"boundary": f"{file}#{layer}" if file and layer else file}


def plan(folder: Path, form: Form, _: Preview) -> Recipe:
    _require(
        form,
        measuring_cost="the cost of measuring a unit",
        ranking_cost="the cost of ranking a unit",
        margin="the margin of error that you want",
        largest="the largest set that you can rank",
    )
    if not (margin := re.fullmatch(r"\s*(\d*\.?\d+)\s*(%?)\s*", form["margin"])):
        raise InputError("Write the margin of error as a number, such as 2.5, or as 10%.")
    if form["largest"] not in range(2, 21):
        raise InputError("The largest set that you can rank must have from 2 to 20 units.")
    goal: Form = {"margin": f"{margin[1]}%" if margin[2] else float(margin[1])}
    goal |= _take(form, "measuring_cost", "ranking_cost")
    goal["set_sizes"] = [] if form["largest"] == 5 else [*range(2, form["largest"] + 1)]
    if form["source"] == "pilot":
        _require(form, file="the pilot's file")
        reading = _take(form, "set_size", "y", "ranks", "design", *_READING)
        return recipes.plan(folder, "", form["file"], reading, goal)
    _require(
        form, mean="the mean", sd="the standard deviation", correlation="the ranking's quality"
    )
    mean, sd = form["mean"], form["sd"]
    if sd <= 0 or (form["shape"] == "gamma" and mean <= 0):
        raise InputError("The standard deviation must be above 0, and so must a skewed mean.")
    first, second = (mean, sd) if form["shape"] == "normal" else ((mean / sd) ** 2, sd**2 / mean)
    guess = f"{form['shape']}({first:.6g}, {second:.6g})"
    return recipes.plan(folder, guess, None, {}, _take(form, "correlation") | goal)


def draw(folder: Path, form: Form, preview: Preview) -> Recipe:
    _require(
        form,
        file="a list of units or a map",
        n="the number of units to measure",
        set_size="the number of units in each comparison set",
    )
    options = _take(form, "n", "set_size", "design", "rank_by", "by", "column")
    if form["design"] == "rss" and (counts := form["allocation"].replace(",", " ").split()):
        if not all(map(str.isdecimal, counts)):
            raise InputError("Write the units at each rank as whole numbers, such as 8 7 7 8.")
        options["allocation"] = [*map(int, counts)]
    options["descending"] = form["descending"] and form["rank_by"]
    options |= _boundary(form) | _take(form, "cell_size", "exclude", *_READING)
    options["rng"] = form["own_seed"] if form["rng"] is None else form["rng"]
    places = [name for name in preview.columns if re.fullmatch(_COORDINATES, name, re.IGNORECASE)]
    is_placed = preview.is_map or len(places) == 2
    if is_placed and not (preview.is_map or form["rank_by"]):
        options["carry"] = places
    return recipes.draw(folder, form["file"], options, form["points"] if is_placed else None)


def _sizes(text: str) -> dict[str, int]:
    lines = [line.rpartition("=") for line in text.splitlines() if line.strip()]
    if not all(name.strip() and size.strip().isdecimal() for name, _, size in lines):
        raise InputError("Give each size on a line of its own, as in north = 600.")
    return {name.strip(): int(size) for name, _, size in lines}


def _qualifier(roles: dict[str, str], preview: Preview) -> str | bool | None:
    """None leaves the reader to take those that it guessed, and to ask about any in doubt."""
    chosen = [name for name, role in roles.items() if role == "qualifier"]
    added = [name for name in chosen if preview.roles.get(name) != "qualifier"]
    if len(added) > 1:
        raise InputError(f"Give the role {ROLES['qualifier']!r} to one column only.")
    y = next(name for name, role in roles.items() if role == "measurement")
    guessed = preview.qualifiers.get(y, [])
    removed = [name for name in guessed if name not in chosen]
    if not removed:
        return next(iter(added), None)
    # The reader can pass over all the qualifiers or none, and never over those that pyjps wrote.
    if added or removed != guessed or set(removed) & set(LIMIT_COLUMNS):
        raise InputError(
            f"The column {removed[0]!r} marks the limits of {y!r}. Give it the role "
            f"{ROLES['qualifier']!r}, or delete it from the file."
        )
    return False


def _columns(roles: dict[str, str], preview: Preview) -> Form:
    """The options that name columns. Those that a field sheet settles are left to it."""

    def having(role: str, chosen: dict[str, str] = roles) -> list[str]:
        return [name for name in chosen if chosen[name] == role]

    def named(role: str) -> list[str]:
        is_settled = preview.states_design and having(role) == having(role, preview.roles)
        return [] if is_settled else having(role)

    for role in ("group", "set", "plot", "detection limit"):
        if len(having(role)) > 1:
            raise InputError(f"Give the role {ROLES[role]!r} to one column only.")
    if having("covariate", preview.roles) and not having("covariate"):
        raise InputError(
            "This sheet names the readings that it was ranked by, so leave their role as it was. "
            "In the answer, the row 'ranks' is the estimate without them."
        )
    # Where there are ranks, the reader would take them along with the covariates.
    has_ranks = having("rank", preview.roles) or having("rank probabilities", preview.roles)
    readings = "set" if has_ranks else "covariate"
    is_ranked = any(map(having, ("rank", "rank probabilities", readings)))
    is_wide = len(having("measurement")) > 1 and not is_ranked
    if not (is_wide or (len(having("measurement")) == 1 and is_ranked)):
        raise InputError(
            "In the table of columns, give one column the role 'Measurement', and at least one "
            "the role 'Rank'."
        )
    singles = {"group": "group", "plot": "plot", "sets": "set"}
    return {name: next(iter(having(role)), None) for name, role in singles.items()} | {
        "y": named("measurement"),
        "ranks": named("rank"),
        "rank_by": named("covariate"),
        "rank_probabilities": named("rank probabilities"),
        "layout": "wide" if is_wide else None,
        "block": having("block"),
        "unit": having("unit"),
        "detection_limit": next(iter(named("detection limit")), None),
        "qualifier": _qualifier(roles, preview),
    }


def analyse(folder: Path, form: Form, preview: Preview) -> Recipe:
    _require(form, file="the file to analyse")
    reading = {} if preview.states_design else _take(form, "set_size", "design")
    if reading:
        _require(form, set_size="the number of units in each comparison set")
    reading |= _columns(form["roles"], preview)
    if form["no_qualifier"]:
        if "qualifier" in form["roles"].values():
            raise InputError(
                f"You ticked that no column marks non-detects, so give none the role "
                f"{ROLES['qualifier']!r}."
            )
        reading["qualifier"] = False
    study, group = form["study"], reading.pop("group")
    of_trial = {"treatment": group} | {name: reading.pop(name) for name in ("plot", "block")}
    if group and study == "one":
        raise InputError(f"The column {group!r} holds groups, so say how the study was laid out.")
    if not group and study != "one":
        raise InputError(f"In the table of columns, give one the role {ROLES['group']!r}.")
    if study != "trial" and (of_trial["plot"] or of_trial["block"]):
        raise InputError("Plots and blocks belong to a field trial, so choose that layout.")
    reading |= given(_take(form, "detection_limit", "frame") | _boundary(form))
    reading |= given(_take(form, "cell_size", "frame_missing", *_READING))
    if study == "trial":
        of_trial |= _take(form, "separate")
        return recipes.analyse(folder, form["file"], study, reading, of_trial)
    asked: Form = {"mean": {}, "quantile": {"p": 0.5}}.get(
        form["quantity"], _take(form, "quantity")
    )
    if study == "regions" or (study == "groups" and form["quantity"] == "total"):
        asked["sizes"] = _sizes(form["sizes"])
    if study != "regions" and form["quantity"] == "total":
        reading["population_size"] = form["population_size"]
    if study == "subgroups":
        asked["domain"] = group
    else:
        reading |= {"by": group, "separate": study == "groups"}
    return recipes.analyse(folder, form["file"], study, reading, asked)
