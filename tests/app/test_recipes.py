"""The page's choices as a command, and the Python and R code that must give the same figures."""

import html
import re
from collections import defaultdict

import numpy as np
import pandas as pd
import pytest

import pyjps
from pyjps._messages import Remedy

pytest.importorskip("shiny", reason="the page needs the extra 'app'")
from pyjps._app import forms, jobs, layout, previews
from pyjps._app.controls import PageSpelling

NAME = 'lead "µg" \\ `x`'


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sample, rng = pyjps.draw_jps("gamma(9)", 72, 3, ranking=0.9, rng=1), np.random.default_rng(1)
    table = pd.DataFrame({NAME: sample.y.round(2), "rank": sample.ranks.ravel()})
    table.assign(site=["-n", "s"] * 36).to_csv("groups.csv", index=False)
    plots = np.arange(72) // 12
    trial = table.assign(plot=plots, variety=plots % 2, rep=plots // 2 % 2, farm=plots // 4)
    trial.to_csv("trial.csv", index=False)
    twice = pd.concat([table.assign(core=range(72))] * 2)
    twice[NAME] += rng.normal(0, 0.2, 144).round(2)
    twice.to_csv("twice.csv", index=False)
    table.assign(**{NAME: table[NAME].where(sample.y > 6, "ND")}).to_csv("nd.csv", index=False)
    table.assign(remark=["U"] * 9 + [""] * 63).to_csv("remarks.csv", index=False)
    wide = pyjps.draw_rss("normal", 15, 3, rng=1)
    columns = {f"rank{h}": wide.y[wide.ranks.ravel() == h] for h in (1, 2, 3)}
    pd.DataFrame(columns).to_csv("wide.csv", index=False)
    return tmp_path


GROUP = {"site": "group"}
STUDIES = {
    "one": ("groups.csv", {}, {"quantity": "quantile"}),
    "total": ("groups.csv", {}, {"quantity": "total", "population_size": 900}),
    "groups": ("groups.csv", GROUP, {"study": "groups"}),
    "subgroups": ("groups.csv", GROUP, {"study": "subgroups"}),
    "regions": ("groups.csv", GROUP, {"study": "regions", "sizes": "-n = 600\ns=400"}),
    "trial": (
        "trial.csv",
        {"plot": "plot", "variety": "group", "rep": "block", "farm": "block"},
        {"study": "trial", "separate": True},
    ),
    "subsamples": ("twice.csv", {"core": "unit"}, {}),
    "non-detects": ("nd.csv", {}, {"detection_limit": 6, "drop_incomplete": True}),
    "a qualifier": ("remarks.csv", {"remark": "qualifier"}, {}),
    "no qualifier": ("remarks.csv", {}, {"no_qualifier": True}),
    "wide": ("wide.csv", {}, {"design": "rss"}),
}


def form(**values):
    return defaultdict(lambda: None, values)


def recipe_of(folder, study):
    file, roles, more = STUDIES[study]
    preview = previews.of_sample(file, {})
    usual = {"set_size": 3, "design": "jps", "study": "one", "quantity": "mean"}
    chosen = form(file=file, roles=preview.roles | roles, **usual | more)
    return forms.analyse(folder, chosen, preview)


def answers_in_report(folder):
    page = (folder / "report.html").read_text("utf-8")
    (folder / "report.html").unlink()
    section = re.search(r'<section id="answer">(.*?)</section>', page, re.DOTALL)[1]
    return [*map(html.unescape, re.findall("<p>(.*)</p>", section))]


def figures(sentences):
    return re.findall(r"\d+\.?\d*", " ".join(sentences))


@pytest.fixture
def quick_plots(monkeypatch):
    monkeypatch.setattr("pyjps._report.page.picture", lambda save: "")


@pytest.mark.parametrize("study", STUDIES)
def test_the_python_code_gives_the_pages_answer(folder, study, quick_plots):
    recipe = recipe_of(folder, study)
    shown = jobs.run_command(recipe.words).sentences
    assert shown == answers_in_report(folder) and figures(shown)
    exec(recipe.code()["Python"], {})
    assert figures(answers_in_report(folder)) == figures(shown)


def test_the_r_code_gives_the_pages_answers(folder, in_r, quick_plots):
    recipes = [recipe_of(folder, study) for study in STUDIES]
    pd.DataFrame({"tree": range(90), "lon": 5.5, "lat": np.linspace(52, 53, 90)}).to_csv("t.csv")
    chosen = form(file="t.csv", n=9, set_size=3, design="jps", points="kml", column="tree")
    chosen["own_seed"] = 7
    draw = forms.draw(folder, chosen, previews.of_units("t.csv", {}))
    costs = {"measuring_cost": 9, "ranking_cost": 1, "largest": 3, "margin": "9%"}
    pilot = form(source="pilot", file="groups.csv", set_size=3, **costs)
    plan = forms.plan(folder, pilot, previews.Preview())
    code = [
        r.code()["R"] + f'\nfile.rename("report.html", "{k}.html")' for k, r in enumerate(recipes)
    ]
    printed = in_r("\n".join([*code, draw.code()["R"], plan.code()["R"]]))
    for k, recipe in enumerate(recipes):
        shown = jobs.run_command([*recipe.words, "--force"]).sentences
        (folder / f"{k}.html").replace(folder / "report.html")
        assert figures(answers_in_report(folder)) == figures(shown)
    points = (folder / "points.kml").read_text()
    jobs.run_command([*draw.words, "--force"])
    assert (folder / "points.kml").read_text() == points
    assert jobs.run_command(plan.words).sentences[0] in " ".join(printed.split())


def test_without_the_extra_the_command_says_how_to_install_it(command, monkeypatch):
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    status, _, errors = command("app")
    assert status == 1 and 'pip install ".[app]"' in errors


def test_a_sheet_s_readings_cannot_be_switched_off_unnoticed(folder):
    units = pd.DataFrame({"plot": range(90), "ndvi": np.sin(range(90))})
    pyjps.field_sheet(units, 12, 3, rank_by="ndvi", rng=1).assign(y=range(12)).to_csv("s.csv")
    preview = previews.of_sample("s.csv", {})
    roles = {name: role.replace("covariate", "not used") for name, role in preview.roles.items()}
    with pytest.raises(pyjps.InputError, match="leave their role as it was"):
        forms.analyse(folder, form(file="s.csv", roles=roles, study="one"), preview)


def spelling(step):
    layout.page("")
    return PageSpelling(getattr(layout, step))


@pytest.mark.parametrize(
    ("step", "remedy", "action"),
    [
        ("analyse", Remedy(missing=["lost"]), "set “Code for a missing value” to lost"),
        ("analyse", Remedy(frame_missing=-9), "set “The map's code for no data” to -9"),
        ("analyse", Remedy(as_is=True), "tick “Take every row as it stands”"),
        ("analyse", Remedy(decimal=","), "choose “1,5” under “Decimal mark”"),
        ("analyse", Remedy(y="mass"), "give 'mass' the role “Measurement”"),
        ("analyse", Remedy(frame=None), "clear “The list or map that it was drawn from”"),
        ("analyse", Remedy(separate=True), "tick “Each plot was ranked in its own sets”"),
        ("plan", Remedy(y="mass"), "set “Measurement” to mass"),
        ("draw", Remedy(boundary="a#b"), "set “The boundary's layer, if it has several” to b"),
        ("analyse", Remedy(quantity="variance"), None),
        ("analyse", Remedy(missing=["lost"], encoding="cp1252"), None),
        ("analyse", Remedy(function="top_up"), None),
        ("draw", Remedy(column=["row", "col"]), None),
        ("plan", Remedy(frame_missing=-9), None),
    ],
)
def test_a_remedy_is_offered_only_if_the_step_has_its_controls(step, remedy, action):
    advice = spelling(step).advice([Remedy("So", remedy.function, **dict(remedy.options))])
    assert advice == ([f"So, {action}."] if action else [])


def test_the_page_gets_notes_and_pictures_as_data(folder):
    table = pd.read_csv("groups.csv")
    table.assign(trt=table["site"], **{NAME: table[NAME] > 9}).to_csv("groups.csv", index=False)
    outcome = jobs.run_command(recipe_of(folder, "subgroups").words)
    advice = " ".join(map(spelling("analyse").spell, outcome.notes))
    assert "choose “The proportion of yes, or of 1” under “Estimate”" in advice
    (address,) = outcome.pictures.values()
    assert address in (folder / "report.html").read_text("utf-8")


def test_roles_are_guessed_although_the_groups_differ_in_design(folder):
    table = pd.read_csv("groups.csv").assign(population_size=[140, 90] * 36)
    table.to_csv("groups.csv", index=False)
    roles = previews.of_sample("groups.csv", {}).roles
    assert [roles[name] for name in table] == ["measurement", "rank", "not used", "design"]


@pytest.mark.parametrize(
    ("unused", "has_limits"), [("site", True), ("tin_q", True), ("zinc_q", False)]
)
def test_each_analyte_s_qualifier_follows_the_table_of_roles(folder, unused, has_limits):
    table = pd.read_csv("groups.csv").rename(columns={NAME: "tin"})
    marks = ["U"] * 9 + [""] * 63
    table.assign(tin_q=marks, zinc=table["tin"] * 2, zinc_q=marks).to_csv("q.csv", index=False)
    preview = previews.of_sample("q.csv", {})
    assert preview.roles["tin_q"] == preview.roles["zinc_q"] == "qualifier"
    roles = preview.roles | {"zinc": "measurement", unused: "not used"}
    chosen = form(file="q.csv", roles=roles, set_size=3, study="one", quantity="mean")
    warnings = jobs.run_command(forms.analyse(folder, chosen, preview).words).warnings
    assert any("detection limit" in warning for warning in warnings) == has_limits


@pytest.mark.parametrize("unused", ["below_limit", "rank"])
def test_a_column_that_the_reader_would_take_anyway_cannot_be_left_out(folder, unused):
    units = pd.DataFrame({"plot": range(90), "ndvi": np.sin(range(90))})
    sheet = pyjps.field_sheet(units, 12, 3, rank_by="ndvi", rng=1)
    sheet.assign(y=range(1, 13), below_limit=[True] + [False] * 11).to_csv("s.csv", index=False)
    preview = previews.of_sample("s.csv", {})
    role = {"below_limit": "qualifier", "rank": "rank"}[unused]
    roles = {name: "not used" if r == role else r for name, r in preview.roles.items()}
    assert roles != preview.roles
    with pytest.raises(pyjps.InputError):
        forms.analyse(folder, form(file="s.csv", roles=roles, study="one"), preview)


def test_a_table_that_states_only_its_set_size_is_still_asked_for_its_design(folder):
    table = pd.read_csv("groups.csv").assign(set_size=3)
    table.to_csv("size.csv", index=False)
    table.assign(design="jps").to_csv("both.csv", index=False)
    stated = [previews.of_sample(name, {}).states_design for name in ("size.csv", "both.csv")]
    assert stated == [False, True]
