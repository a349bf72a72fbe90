"""The page in Chromium, from a plan to a report."""

import http.client
import re
import shlex
from urllib.parse import urlsplit

import numpy as np
import pandas as pd
import pytest
from map_files import block, field, filled, geotiff, layer
from page import Page, running_app, until

import pyjps

pytest.importorskip("shiny", reason="the page needs the extra 'app'")
pytestmark = pytest.mark.slow
MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def temporary(tmp_path_factory):
    return tmp_path_factory.mktemp("temporary")


@pytest.fixture(scope="module")
def address(temporary):
    with running_app(temporary) as address:
        yield address
    assert not [*temporary.glob("pyjps-app-*")]


@pytest.fixture
def page(browser, address, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Page(browser, address)


def words(text):
    return " ".join(text.split())


def repeated(command, page, *more):
    """What the command that the page shows prints."""
    status, printed, errors = command(*shlex.split(page.code()["command"])[1:], *more)
    assert status == 0, errors
    return printed


def test_a_survey_from_its_plan_to_its_report(page, command, tmp_path, address):
    page.fill(mean=7, sd=1, correlation=0.9, measuring_cost=30, ranking_cost=1, margin="0.35")
    page.go()
    advice = page.find(".answer").text
    assert advice.startswith("Ranking pays") and advice in words(repeated(command, page))
    size, n = map(int, re.search(r"sets of (\d+), and measure (\d+)", advice).groups())

    page.open("draw")
    page.upload("file", geotiff(tmp_path / "my flight.tif", field(), names=("ndvi",)))
    layer(tmp_path / "edge.shp", [block((0, 30), (0, 60))])
    page.upload(
        "boundary", tmp_path / "edge.shp", *tmp_path.glob("edge.[dp]*"), tmp_path / "edge.shx"
    )
    page.fill(rank_by="ndvi")
    assert "1,800 cells" in page.go()
    sheet = pd.read_excel(page.download("sheet", tmp_path / "field-sheet.xlsx"), engine="openpyxl")
    points = page.download("points", tmp_path / "points.gpx").read_text()
    assert (len(sheet), sheet["set_size"][0], points.count("<wpt")) == (n, size, n)
    repeated(command, page, "--force")
    assert pd.read_excel(tmp_path / "field-sheet.xlsx", engine="openpyxl").equals(sheet)

    tonnes = 10 * field() + np.random.default_rng(0).normal(0, 0.4, field().shape)
    filled(sheet, tonnes).to_excel(tmp_path / "harvest.xlsx", index=False)
    page.open("analyse")
    page.upload("file", tmp_path / "harvest.xlsx")
    assert page.roles()["y"].first_selected_option.text == "Measurement"
    page.upload("frame", tmp_path / "my flight.tif")
    assert "is not the map that the sheet was drawn from" in page.go()
    page.upload(
        "boundary", tmp_path / "edge.shp", *tmp_path.glob("edge.[dp]*"), tmp_path / "edge.shx"
    )
    shown = page.go()
    report = page.download("report", tmp_path / "report.html").read_text()
    printed = repeated(command, page, "--force").replace("\n  ", " ")
    answer, gain, _, _, _, _, first_row, *_ = printed.splitlines()
    assert all(text in shown and text in report for text in (answer, gain))
    assert words(first_row) in shown and 'id="map"' in report

    ask = page.browser.execute_script
    assert ask("return [...document.querySelectorAll('#analyse_result img')].length") == 2
    loaded = ask("return performance.getEntriesByType('resource').map(r => r.name)")
    assert loaded and all(name.startswith(address) for name in loaded)
    assert not [line for line in page.browser.get_log("browser") if line["level"] == "SEVERE"]
    page.browser.set_window_size(768, 1024)
    assert ask("const e = document.documentElement; return e.scrollWidth <= e.clientWidth")


def test_a_new_table_does_not_inherit_the_map_of_the_last(page, tmp_path):
    image = geotiff(tmp_path / "ndvi.tif", field())
    sheet = pyjps.field_sheet(image, 12, 3, rank_by="ndvi", cell_size=4, rng=1)
    for name in ("first.csv", "second.csv"):
        pyjps.write_sheet(filled(sheet, field(seed=1)), tmp_path / name)
    page.open("analyse")
    page.upload("frame", image)
    page.fill(cell_size=4, missing=-999, drop_incomplete=True)
    page.upload("file", tmp_path / "first.csv")
    page.go()
    assert "--frame ndvi.tif --cell-size 4 --missing=-999" in page.code()["command"]
    page.upload("file", tmp_path / "second.csv")
    assert "No longer using ndvi.tif" in page.control("file_chosen").text
    until(lambda: not page.control("cell_size").get_attribute("value"))
    assert "is estimated at" in page.go()
    assert not re.search("--frame|--missing|--drop", page.code()["command"])
    page.upload("frame", image)
    until(lambda: "No longer" not in page.control("file_chosen").text)


def test_other_points_are_of_the_same_draw_and_an_old_result_is_marked(page, tmp_path):
    plots = tmp_path / "farm.gpkg"
    for name, columns in (("yard", (0, 10)), ("fields", (10, 60))):
        layer(plots, [block((0, 40), columns)], name=name)
    page.open("draw")
    page.upload("file", geotiff(tmp_path / "ndvi.tif", field()))
    page.upload("boundary", plots)
    page.fill(n=6, set_size=3)
    assert "The boundary's layer" in page.go()
    page.fill(boundary_layer="fields")
    assert "2,000 cells" in page.go() and not page.control("outdated").text
    first = page.code()["command"]
    page.fill(points="kml")
    until(lambda: "The form has changed" in page.control("outdated").text)
    page.go()
    assert page.code()["command"] == first.replace(".gpx", ".kml")
    until(lambda: not page.control("outdated").text)


def test_each_example_runs(page):
    expected = {"plan": "Ranking pays", "draw": "24 comparison sets", "analyse": "estimated at 7."}
    for step, text in expected.items():
        page.open(step)
        page.click(page.control("example"))
        ready = "margin" if step == "plan" else "file_chosen"
        until(
            lambda c=ready: page.control(c).text or page.control(c).get_attribute("value") == "5%"
        )
        assert text in page.go()
        assert step != "draw" or "--rank-by ndvi" in page.code()["command"]


def test_a_bad_file_is_named_and_text_stays_text(page, tmp_path):
    page.open("analyse")
    (tmp_path / "-my notes.xlsx").write_bytes(b"PK\x03\x04 not a workbook")
    page.upload("file", tmp_path / "-my notes.xlsx")
    assert "-my notes.xlsx: " in (message := page.go()) and "pyjps-app" not in message

    sample = pyjps.draw_jps("normal(9, 1)", 40, 3, rng=1)
    table = pd.DataFrame({MARKUP: sample.y, "depth": sample.y[::-1], "rank": sample.ranks.ravel()})
    table.assign(sex=[MARKUP, "f"] * 20).to_csv(tmp_path / "two.csv", index=False)
    page.upload("file", tmp_path / "two.csv")
    page.fill(set_size=3)
    assert "give one column the role 'Measurement'" in page.go()
    page.roles()[MARKUP].select_by_value("measurement")
    page.roles()["sex"].select_by_value("group")
    assert "say how the study was laid out" in page.go()
    page.fill(study="subgroups")
    assert f"For sex = {MARKUP}, the mean of {MARKUP} is estimated" in page.go()
    assert not page.browser.find_elements("css selector", "img[src=x]")


def test_tabs_share_nothing_and_a_closed_tab_leaves_nothing(page, address, temporary, tmp_path):
    def copies():
        try:
            files = [path for path in temporary.rglob("*") if path.is_file()]
            return [path for path in files if path.read_bytes() == b"tree\noak\nash\n"]
        except FileNotFoundError:  # the server is deleting them just now
            return copies()

    (tmp_path / "trees.csv").write_bytes(b"tree\noak\nash\n")
    page.open("draw")
    page.upload("file", tmp_path / "trees.csv")
    first = page.browser.current_window_handle
    page.browser.switch_to.new_window("tab")
    other = Page(page.browser, address)
    other.open("draw")
    assert "Please give a list of units or a map" in other.go() and copies()
    page.browser.switch_to.window(first)
    page.browser.close()
    assert until(lambda: not copies())


def test_it_serves_only_this_computer_and_its_own_page(address):
    place = urlsplit(address)

    def status(method="GET", **headers):
        connection = http.client.HTTPConnection(place.hostname, place.port)
        connection.request(
            method, "/", headers={k.replace("_", "-"): v for k, v in headers.items()}
        )
        return connection.getresponse().status

    assert place.hostname == "127.0.0.1" and status() == 200
    assert status(Host="example.invalid") == status(Origin="http://example.invalid") == 403
    assert status("POST", Content_Length="500000001") == 413


def farms(path, **more):
    sample = pyjps.draw_jps("gamma(9)", 36, 3, rng=1)
    columns = {"farm": ["north", "south"] * 18, "rank": sample.ranks.ravel()}
    table = pd.DataFrame(columns | {"lead": sample.y.round(2)}).assign(**more)
    table.to_csv(path, index=False)
    return path


def test_a_top_up_leaves_out_every_earlier_sheet(page, tmp_path):
    pd.DataFrame({"tree": [f"T{i}" for i in range(60)]}).to_csv("trees.csv", index=False)
    page.open("draw")
    page.upload("file", tmp_path / "trees.csv")
    page.fill(n=6, set_size=3)
    trees = []
    for visit in range(3):
        page.go()
        name = re.search(r"--out (\S+)", page.code()["command"])[1]
        download = page.download("sheet", tmp_path / name)
        trees += re.findall(r"T\d+", pd.read_excel(download, engine="openpyxl").to_csv())
        (tmp_path / f"{visit}").mkdir()
        page.upload("exclude", download.rename(tmp_path / f"{visit}" / "sheet.xlsx"))
        until(lambda k=visit: page.control("exclude_chosen").text.count(".xlsx") == k + 1)
    assert len(set(trees)) == 3 * 6 * 3


def test_settings_and_roles_stay_with_their_own_file(page, tmp_path):
    def upload(path):
        page.browser.execute_script("$('.roles').remove()")
        page.upload("file", path)
        return page.roles()

    page.open("analyse")
    first = farms(tmp_path / "first.csv", zinc=np.arange(36) % 7 + 0.5)
    upload(first)["zinc"].select_by_value("measurement")
    page.fill(set_size=3, quantity="total", population_size=900, as_is=True)
    assert "total of zinc" in page.go()
    command = page.code()["command"]
    upload(first)
    assert "total of zinc" in page.go() and page.code()["command"] == command

    page.fill(design="rss")
    roles = upload(farms(tmp_path / "second.csv", zinc=np.arange(36) % 5 + 0.5))
    assert roles["zinc"].first_selected_option.text == "Not used"
    assert "Please give the number of units in each comparison set" in page.go()
    roles["lead"].select_by_value("measurement")
    page.fill(set_size=3, quantity="mean")
    page.go()
    assert not re.search("rss|--as-is", page.code()["command"])
    assert not page.control("population_size").get_attribute("value")


@pytest.mark.parametrize("study", ["regions", "groups"])
def test_each_region_is_asked_for_its_own_size(page, tmp_path, study):
    page.open("analyse")
    page.upload("file", farms(tmp_path / "farms.csv"))
    page.roles()["farm"].select_by_value("group")
    page.fill(set_size=3, quantity="total", population_size=1000, study=study)
    assert "Units in each region" in page.go()
    if study == "groups":
        page.fill(population_size="")
    page.fill(sizes="north = 600\nsouth = 400")
    groups = pyjps.read_groups("farms.csv", "farm", set_size=3, separate=True)
    north, south = (pyjps.mean(group).estimate for group in groups.values())
    expected = 600 * north + (400 * south if study == "regions" else 0)
    figures = re.findall(r"\d[\d,.]*\d", page.go())
    assert any(float(f.replace(",", "")) == pytest.approx(expected, rel=0.005) for f in figures)


def test_the_reply_comes_into_view_on_a_laptop(page, tmp_path):
    in_view = """const box = document.querySelector(arguments[0]).getBoundingClientRect();
        return box.top >= 0 && box.bottom <= innerHeight"""
    page.browser.set_window_size(1366, 768)
    page.open("analyse")
    page.upload("file", farms(tmp_path / "farms.csv"))
    for size, reply in ((3, ".answer"), (4, ".answer"), (2, ".alert-danger")):
        page.fill(set_size=size)
        old = page.result().text
        page.browser.execute_script(
            "arguments[0].scrollIntoView({behavior: 'instant'})", page.control("go")
        )
        page.control("go").click()
        until(lambda old=old: page.result().text != old and "Working" not in page.result().text)
        assert page.browser.execute_script(in_view, f"#analyse_result {reply}")


def test_a_qualifier_that_is_not_used_does_not_change_the_mean(page, tmp_path):
    farms("plain.csv")
    page.open("analyse")
    page.upload("file", farms(tmp_path / "marked.csv", flag=["U"] * 6 + [""] * 30))
    page.fill(set_size=3)
    assert "below a detection limit" in page.go()
    assert page.roles()["flag"].first_selected_option.text.startswith("Qualifier")
    page.roles()["flag"].select_by_value("not used")
    assert "below a detection limit" not in page.go()
    mean = pyjps.mean(pyjps.read_sample("plain.csv", set_size=3)).estimate
    shown = re.search(r"estimated at (\d+\.\d+)", page.find(".answer").text)[1]
    assert float(shown) == pytest.approx(mean, abs=0.01)
    assert "qualifier=False" in page.code()["python"]
