"""The report, the sentence that ends the table, and the plots of both."""

import hashlib
import html
import re
import shlex
import sys

import numpy as np
import pandas as pd
import pytest
from reference import ROOT

import pyjps
from pyjps._estimators.base import Estimator
from pyjps._fits.method_table import METHODS
from pyjps._report import methods_text
from pyjps._report.findings import find, questions
from pyjps._report.overview import overview
from pyjps._report.selection import choose

EXAMPLE = ROOT / "datasets/examples/frey_ozturk_bodyfat.csv"
NAME = "<img src=x onerror=alert(1)> {{ 7*7 }} $m^$"
GROUP = "</td><script>document.title='run'</script>"


def jps(n=24, seed=1, **design):
    return pyjps.draw_jps("normal(10, 2)", n, 3, rng=seed, **design)


def rss(**design):
    return pyjps.draw_rss("normal(12, 2)", set_size=3, rng=2, **design)


def section(path, name):
    found = re.search(rf'<section id="{name}">(.*?)</section>', path.read_text("utf-8"), re.S)[1]
    return html.unescape(re.sub("<[^>]+>", " ", found))


def findings(samples, quantity=None, method=None, **settings):
    (question,) = questions(quantity, method, None, **settings)
    return find(choose(samples if isinstance(samples, dict) else {"": samples}), question)


@pytest.fixture
def farms(tmp_path):
    parts = {GROUP: jps(), "south": jps(6, 2)}
    frame = pd.concat([s.to_frame()[["y", "rank"]].assign(farm=g) for g, s in parts.items()])
    frame.iloc[2, 0] = np.nan
    frame.rename(columns={"y": NAME}).to_csv(tmp_path / "two farms.csv", index=False)
    return [tmp_path / "two farms.csv", "--set-size", 3, "--by", "farm", "--drop-incomplete"]


def test_in_a_browser_text_stays_text_and_nothing_is_loaded(command, farms, tmp_path, browser):
    assert command("estimate", *farms, "--report", tmp_path / "r.html")[0] == 0
    browser.get((tmp_path / "r.html").as_uri())
    ask = browser.execute_script
    assert browser.title == f"The mean of {NAME}" and browser.get_log("browser") == []
    assert ask("return [document.scripts.length, document.images.length]") == [0, 1]
    assert ask("return document.images[0].naturalWidth") > 500
    assert ask("return performance.getEntriesByType('resource').length") == 0
    order = ask("return [...document.querySelectorAll('section')].map(s => s.id)")
    assert order[:2] == ["warnings", "answer"] and len(order) == 8
    assert f"For farm = {GROUP}, the mean of {NAME} is" in browser.find_element("id", "answer").text
    assert "only 6 units" in browser.find_element("id", "warnings").text
    assert ask("return document.querySelectorAll('#data table')[2].tBodies[0].rows.length") == 29
    browser.set_window_size(400, 800)
    assert ask("const e = document.documentElement; return e.scrollWidth <= e.clientWidth")


def test_the_page_names_its_source_and_its_command_repeats_it(command, farms, tmp_path):
    page = tmp_path / "r.html"
    options = ["--method", "standard", "--interval", "percentile", "--report", page]
    assert command("estimate", *farms, *options)[0] == 0
    assert "already exists" in command("estimate", *farms, *options)[2]
    first, repeat = page.read_bytes(), section(page, "repeat")
    assert hashlib.sha256(farms[0].read_bytes()).hexdigest() in repeat
    assert f"pyjps {pyjps.__version__}" in repeat
    assert "Incomplete records were left out (1)." in section(page, "methods")
    assert re.search(r"Left out: 1\s.*\s4\s+\(empty\) \|.*incomplete", section(page, "data"), re.S)
    page.unlink()
    assert command(*shlex.split(re.search(r"pyjps (estimate .*)", repeat)[1]))[0] == 0
    assert page.read_bytes() == first


def test_pythons_code_repeats_it_too(farms, tmp_path):
    groups = pyjps.read_groups(farms[0], "farm", set_size=3, drop_incomplete=True)
    for sample in (groups["south"], pyjps.read_sample(EXAMPLE, 4)):
        page = pyjps.report(sample, tmp_path / "r.html", p=np.array([0.4, 0.5]), overwrite=True)
        first, code = page.read_bytes(), re.search(r"<code>(.*?)</", page.read_text(), re.S)[1]
        page.unlink()
        exec(html.unescape(code), {})
        assert page.read_bytes() == first


@pytest.mark.parametrize(
    ("options", "sentence"),
    [
        ([], "bodyfat is estimated at 21.12 (95% confidence interval 15.72 to 26.52), from"),
        (["--method", "srs", "--interval", "none"], "23.02 (no interval was asked for)"),
        (["--method", "srs", "--interval", "t", "--alternative", "less"], "upper limit 27.93)"),
        (["--quantile", "0.5,0.99"], "too small to give the upper end"),
        (["--design", "rss"], "; see the warning"),
    ],
)
def test_the_output_opens_with_what_to_report(command, options, sentence):
    printed = command("estimate", EXAMPLE, "--set-size", 4, *options)[1]
    assert sentence in printed.split("\n\n")[0]


def test_every_kind_of_sample_gets_a_report(tmp_path):
    field = {"farm": [i // 30 for i in range(300)], "y": [i % 7 + i // 90 for i in range(300)]}
    cases = {
        "totals to their sizes, by the plain mean": (
            pyjps.draw_two_stage(field, "farm", 6, 4, y="y", rng=1),
            {},
        ),
        "weighted by their sizes": (pyjps.Stratified([jps(), rss(n=9)], [3, 7]), {}),
        "under the scheme median": (rss(n=12, scheme="median"), {"method": "symmetric"}),
        "simple random": (pyjps.Sample([1, 0, 1], [1] * 3, 1), {"quantity": "proportion"}),
        "In 13 groups": ({f"g{i}": jps(5, i) for i in range(13)}, {"method": "srs"}),
    }
    for words, (sample, options) in cases.items():
        page = pyjps.report(sample, tmp_path / "r.html", overwrite=True, **options)
        assert words in section(page, "methods") and "is estimated at" in section(page, "answer")
        assert not re.search(r"\b(nan|None)\b", section(page, "data") + section(page, "diagnosis"))


@pytest.mark.parametrize(
    ("sample", "settings", "words"),
    [
        (jps(), {}, "error came from the jackknife."),
        (jps(), {"method": "standard"}, "an unbiased variance estimator (Ozturk and Kravchuk"),
        (jps(), {"method": "srs", "interval": "t"}, "the sample variance. The 95% confidence"),
        (jps(), {"method": "isotonic", "empty": "below"}, "2008). Its option empty was below"),
        (jps(), {"interval": "percentile", "n_resamples": 99}, "with 99 resamples"),
        (jps(), {"p": 0.3, "alternative": "less"}, "upper limit came from inverting"),
        (jps(sampling="superpopulation", population_size=99), {}, "finite population correction"),
        (jps(ranking=[0.9, 0.5]), {"method": "standard"}, "rankers' ranks pooled"),
        (jps(ranking=pyjps.WithinTolerance(1)), {}, "tied units shared"),
        (jps(), {"quantity": "variance"}, "by the sample variance"),
        (rss(n=12), {}, "balanced ranked set sampling (McIntyre 1952), with sets of 3."),
        (rss(allocation=[1, 4, 4]), {}, "borrowed for a rank with one unit"),
        (rss(n=12, ranking=[0.9, 0.9]), {}, "later rankers"),
    ],
)
def test_the_methods_paragraph_says_what_was_done(sample, settings, words):
    text = methods_text.paragraph(findings(sample, **settings))
    assert words in text
    assert len(methods_text.cited(text)) == len(set(re.findall(r"(\w+)\.? (\d{4})\)", text)))


def test_every_estimator_is_described():
    described = [entry.estimator.description for entry in METHODS.values() if entry.estimator]
    assert len(set(described)) == len(described) and Estimator.description not in described


def test_groups_share_their_scales_and_no_panel_is_blank():
    groups = {
        name: pyjps.Sample(s.y + shift, s.ranks, 3, name="mass")
        for name, s, shift in (("a", jps(), 0), ("b", jps(8), 30))
    }
    axes = [ax for part in overview([findings(groups)]).subfigs for ax in part.axes]
    assert axes[0].get_ylim() == axes[4].get_ylim() and axes[0].get_ylabel() == "mass"
    values = np.hstack([s.y for s in groups.values()])
    assert axes[0].get_ylim()[0] < values.min() and values.max() < axes[0].get_ylim()[1]
    assert [ax.get_xlim() for ax in axes[1:3]] == [ax.get_xlim() for ax in axes[5:7]]
    assert axes[-1].get_xlabel() == "a minus b" and axes[-1].get_xlim()[1] > 0
    assert "too few" in axes[7].texts[0].get_text()
    bare = [ax for part in overview([findings(groups, interval=None)]).subfigs for ax in part.axes]
    assert all(ax.lines or ax.texts for ax in axes + bare)
    assert not any("interval" in ax.get_title() for ax in bare)


def test_without_matplotlib_the_page_says_why_it_has_no_plots(command, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    page = tmp_path / "r.html"
    status, _, notes = command("estimate", EXAMPLE, "--set-size", 4, "--report", page)
    assert status == 0 and "need matplotlib" in notes
    assert "need matplotlib" in section(page, "plots")


def test_several_quantiles_are_each_the_single_one(tmp_path):
    sample, levels = jps(), [0.02, 0.5, 0.8]
    found = pyjps.quantile(sample, levels)
    assert list(found) == [pyjps.quantile(sample, p) for p in levels]
    inverses = pyjps.cdf(sample, method="standard").quantile(levels).tolist()
    assert pyjps.quantile(sample, levels, method="standard").estimate.tolist() == inverses
    assert found.to_frame()["low"].tolist() == found.confidence_interval.low.tolist()
    assert found.notes[0].startswith("[0.02 quantile]")
    table = pyjps.compare(sample, quantity="quantile", p=levels)
    assert table.query("method == 'auto'")["estimate"].tolist() == found.estimate.tolist()
    pyjps.r_compat.save_rds(found, tmp_path / "q.rds")
    assert pyjps.r_compat.load_rds(tmp_path / "q.rds").to_dict() == found.to_dict()
