"""Subgroups, other columns, ratios, weights, non-detects and trials, in the command and reports."""

import html
import io
import json
import re

import numpy as np
import pandas as pd
import pytest

import pyjps


def herd(n=72):
    rng = np.random.default_rng(2)
    is_male = rng.uniform(size=(n, 3)) < 0.5
    weights = 50 + 6 * is_male + 3 * rng.normal(size=(n, 3))
    table = {"weight": weights[:, 0].round(2), "rank": 1 + (weights < weights[:, :1]).sum(axis=1)}
    table |= {"sex": np.where(is_male[:, 0], "m", "f"), "farm": [*"abc"] * (n // 3)}
    return pd.DataFrame(table).assign(breed=["rare", *["x", "y", "z"] * n][:n])


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = herd()
    rows.to_csv("herd.csv", index=False)
    rows["fleece"] = (8 - rows["weight"] / 15 + np.sin(np.arange(len(rows))) / 5).round(2)
    rows.to_csv("traits.csv", index=False)
    return pyjps.read_sample(rows, 3, y="weight")


@pytest.fixture
def estimate(command, files):
    def run(file, options):
        status, printed, said = command(
            "estimate", file, "--set-size", 3, *options.split(), "--format", "json"
        )
        assert not status, said
        return [row for row in json.loads(printed) if row["method"] == "calibrated"]

    return run


def limits(result):
    return pytest.approx((result.estimate, *result.confidence_interval))


def figures(row):
    return row["estimate"], row["low"], row["high"]


def text_of(page):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page.read_text("utf-8"))).split())


def test_each_domain_and_their_contrast(estimate, files):
    *rows, contrast = estimate("herd.csv", "--domain sex")
    for row in rows:
        assert figures(row) == limits(pyjps.mean(files, domain={"sex": row["domain"]}))
    assert figures(contrast) == limits(pyjps.contrast(files, "sex", *(r["domain"] for r in rows)))
    (one,) = estimate("herd.csv", "--domain sex=f")
    assert figures(one) == limits(pyjps.mean(files, domain={"sex": "f"}))
    crossed = estimate("herd.csv", "--domain sex=f --domain farm")[0]
    assert figures(crossed) == limits(
        pyjps.mean(files, domain={"sex": "f", "farm": crossed["group"][-1]})
    )


@pytest.mark.parametrize(
    "options", ["", "--null 50", "--quantile 0.5", "--quantity variance", "--interval percentile"]
)
def test_a_domain_with_one_unit_leaves_the_others_reported(command, files, options):
    line = f"estimate herd.csv --set-size 3 --domain breed --report r.html {options}"
    status, printed, said = command(*line.split())
    assert not status, said
    assert re.search(r"\[rare\] There is no (interval|estimate): the domain has", said)
    assert len(re.findall(r"For breed = [xyz], the .* confidence interval", printed)) == 3


def test_a_chosen_contrast(estimate, files):
    row = estimate("herd.csv", "--domain breed --contrast z x")[-1]
    assert figures(row) == limits(pyjps.contrast(files, "breed", "z", "x"))


def test_other_columns_and_ratios_need_no_y(estimate, files):
    (row,) = estimate("traits.csv", "--of fleece")
    assert figures(row) == limits(pyjps.mean(files, of="fleece"))
    (row,) = estimate("traits.csv", "--ratio fleece weight")
    assert figures(row) == limits(pyjps.ratio(files, "fleece", "weight"))
    row = estimate("traits.csv", "--ratio weight fleece --domain sex")[0]
    assert figures(row) == limits(pyjps.ratio(files, "y", "fleece", domain={"sex": row["domain"]}))


@pytest.mark.parametrize("design", ["--stratified", "--two-stage"])
def test_domains_cut_across_strata_and_clusters(estimate, design):
    sizes = {"a": 300, "b": 500, "c": 900}
    reading = {"set_size": 3, "y": "weight"}
    whole = pyjps.Stratified(pyjps.read_groups("traits.csv", "farm", **reading), sizes)
    if design == "--two-stage":
        whole = pyjps.read_two_stage("traits.csv", "farm", sizes=sizes, **reading)
    options = f"--by farm {design} --sizes a=300 b=500 c=900 --domain sex --of fleece"
    row = estimate("traits.csv", f"{options} --report r.html")[0]
    assert figures(row) == limits(pyjps.mean(whole, of="fleece", domain={"sex": row["domain"]}))


def test_the_weights_file_gives_the_estimates(estimate, files):
    estimate("traits.csv", "--of fleece --replicate-weights w.csv")
    table, scales = pd.read_csv("w.csv"), pd.read_csv("w-scales.csv")
    weights = table[["sampling_weight", *scales["replicate"]]].to_numpy()
    ratios = table["fleece"] @ weights / (table["weight"] @ weights)
    ours = pyjps.ratio(files, "fleece", "weight")
    error = np.sqrt(scales["scale"] @ (ratios[1:] - ratios[0]) ** 2)
    assert (ratios[0], error) == pytest.approx((ours.estimate, ours.standard_error))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--domain sexx", "no column 'sexx'. Did you mean 'sex'"),
        ("--domain sex=q", "its levels are"),
        ("--contrast f m", "--domain COL"),
        ("--of fleece --ratio fleece weight", "takes no --of"),
        ("--ratio fleece weight --quantile 0.5", "takes no other --quantity"),
        ("--by sex --separate --replicate-weights w.csv", "is for one sample"),
    ],
)
def test_a_question_that_has_no_answer_says_why(command, files, options, cause):
    line = f"estimate traits.csv --set-size 3 --y weight {options}"
    status, _, said = command(*line.split())
    assert (status, cause in said) == (1, True), said


@pytest.mark.parametrize(
    ("arguments", "phrases"),
    [
        ({"domain": "sex"}, ["For sex = f, the mean", "as a domain", "jackknife of their diff"]),
        ({"domain": {"sex": "f"}, "of": "fleece"}, ["For sex = f, the mean of fleece"]),
        ({"ratio": ("fleece", "weight")}, ["The ratio of fleece to weight is estimated"]),
        ({"domain": "farm", "contrast": ("c", "a")}, ["c minus a, is estimated"]),
    ],
)
def test_the_report_and_the_code_that_repeats_it(files, arguments, phrases):
    page = pyjps.report(pyjps.read_sample("traits.csv", 3, y="weight"), "r.html", **arguments)
    text, first = text_of(page), page.read_bytes()
    assert [phrase for phrase in [*phrases, "Units used: 72"] if phrase not in text] == []
    exec(html.unescape(re.search(r"<pre><code>(.*?)</code>", first.decode(), re.DOTALL)[1]))
    assert page.read_bytes() == first


@pytest.mark.parametrize(
    ("options", "phrase"),
    [
        ("", "from a lognormal distribution"),
        ("--quantile 0.1", "only an upper bound"),
        ("--interval kaplan_meier --alternative less", "Kaplan-Meier mean"),
        ("--domain sex", "from a lognormal distribution"),
        ("--by farm", "from a lognormal distribution"),
    ],
)
def test_a_report_with_non_detects(command, files, tmp_path, options, phrase):
    rows = herd()
    rows.assign(weight=rows["weight"].where(rows["weight"] > 50, "<50")).to_csv(
        "nd.csv", index=False
    )
    status, _, said = command(*f"estimate nd.csv --set-size 3 --report r.html {options}".split())
    assert not status, said
    assert phrase in text_of(tmp_path / "r.html")


def test_a_trial_from_its_field_sheet_to_its_report(command, files, tmp_path):
    plants = pd.DataFrame(
        {"plant": [f"P{i}" for i in range(480)], "plot": np.arange(480) // 40 + 1}
    )
    plants = plants.assign(variety=plants["plot"] % 3, block=(plants["plot"] - 1) // 3)
    plants.to_csv("plants.csv", index=False)
    line = "draw plants.csv --by plot --design rss --set-size 3 --n 6 --seed 1 --out sheet.csv"
    status, _, said = command(*line.split())
    assert (status, "pyjps trial sheet.csv" in said) == (0, True), said
    sheet = pd.read_csv("sheet.csv")
    sheet["y"] = sheet["rank"] + sheet["variety"] + np.sin(np.arange(len(sheet)))
    sheet.to_csv("sheet.csv", index=False)
    line = "trial sheet.csv --treatment variety --block block"
    status, printed, said = command(*f"{line} --format json --report r.html --figure f.png".split())
    assert not status, said
    means = sheet.groupby("variety")["y"].mean().tolist()
    assert [row["estimate"] for row in json.loads(printed)["means"]] == pytest.approx(means)
    assert "F(2, 6)" in text_of(tmp_path / "r.html")
    printed = command(*f"{line} --format csv --table contrasts".split())[1]
    assert len(pd.read_csv(io.StringIO(printed))) == 3
    page = pyjps.report(pyjps.trial("sheet.csv", treatment="variety", block="block"), "again.html")
    assert "pyjps.trial('sheet.csv', treatment='variety'" in text_of(page)
