"""What the early releases gave and stored: 1 is commit ac386b2, and 2 is commit 47c4562."""

import json
import re

import early_releases as early
import numpy as np
import pandas as pd
import pytest
import release_figures
from reference import FAT, ROOT

import pyjps
from pyjps.r_compat import load_rds

STORED = ROOT / "tests/stored"
RECORDS = {k: json.loads((STORED / f"release-{k}.json").read_text()) for k in (1, 2)}
RECORD = RECORDS[1]


@pytest.mark.parametrize("name", early.SAMPLES)
def test_the_published_methods_give_the_same_figures(name):
    now = {f"{name}: {k}": value for k, value in early.figures(early.SAMPLES[name]).items()}
    before = {k: value for k, value in RECORD["figures"].items() if k.startswith(f"{name}: ")}
    assert now == {k: pytest.approx(value, rel=1e-9, abs=1e-12) for k, value in before.items()}


@pytest.mark.parametrize(
    ("file", "name"),
    [("ties", "ties"), ("rankers", "without replacement"), ("rss", "balanced rss")],
)
def test_stored_samples_open_whole(file, name):
    for read in (load_rds, pyjps.read_sample):
        found = read(STORED / f"{file}-1.rds").to_frame()
        pd.testing.assert_frame_equal(found, early.SAMPLES[name].to_frame())


def test_stored_results_open_whole():
    assert load_rds(STORED / "sample-1.rds").y.tolist() == FAT
    assert load_rds(STORED / "ties-1.rds").notes == ("North field.",)
    assert load_rds(STORED / "estimate-1.rds").estimate == pytest.approx(20.719, abs=5e-4)
    assert load_rds(STORED / "cdf-1.rds")["estimate"][0] == pytest.approx(0.125)
    e, isotonic = load_rds(STORED / "estimate-of-ties-1.rds"), RECORD["figures"]["ties: isotonic"]
    assert [e.estimate, e.standard_error] == isotonic
    assert (e.method, e.quantity, e.n, e.interval) == ("isotonic", "mean", 12, "auto")
    assert e.confidence_interval.low < e.estimate < e.confidence_interval.high
    test = load_rds(STORED / "test-1.rds")
    again = pyjps.quantile_test(early.SAMPLES["jps"], 4.0, ranking="perfect")
    assert (test.p_value, test.notes) == (pytest.approx(again.p_value), again.notes)
    table = load_rds(STORED / "comparison-1.rds").set_index("method")
    assert table.loc["isotonic", ["estimate", "standard_error"]].tolist() == isotonic
    diagnosis = load_rds(STORED / "diagnosis-1.rds")
    assert diagnosis["sample"].y.tolist() == early.Y and len(diagnosis["rankers"]) == 2


def test_stored_field_sheets_open_whole():
    assert repr(pyjps.read_sample(STORED / "field-sheet-1.csv")).startswith(
        "RSS sample: n = 4, set size 2, 1 ranker, sampling without"
    )
    expected = early.SAMPLES["ties"].to_frame()
    expected = expected.assign(sampling="without_replacement", population_size=60)
    found = pyjps.read_sample(STORED / "field-sheet-1.xlsx").to_frame()
    of_sheet = ["set", "unit_1", "unit_2", "unit_3", "measure"]
    assert list(found) == [*expected, *of_sheet]
    pd.testing.assert_frame_equal(found.drop(columns=of_sheet), expected)


def test_a_stored_one_sided_test_keeps_its_two_sided_interval():
    test = load_rds(STORED / "one-sided-test-1.rds")
    assert test.alternative == "less" and "95% interval 15.72 to 26.52" in repr(test)


# What has been corrected or improved since. Each has its own tests, against a literal formula.
CHANGED = re.compile(
    r".*: (auto|standard) quantile_test"  # it inverts the interpolated interval
    r"|(two rankers|finite jps): (auto .*|diagnose)"  # rankers who echo another count for less
    r"|(covariates|a frame): (ranks .*|auto (quantile|cdf|band))"  # and so do such covariates
    r"|strata: auto (?!quantile|cdf|band|variance).*"  # the strata's biases no longer add up
    r"|two stages.*: \w+ proportion_test"  # the p-value depended on the confidence level
    r"|median rss: (moment|likelihood) (?!quantile|cdf|band|proportion).*"  # too small an error
    r"|.*: moment mean studentized"  # likewise, in resamples that lack an end rank
)
NEW_LIMITS = re.compile(
    r".*: \w+ quantile( bootstrap)?"  # the binomial test chooses the values
)


@pytest.mark.parametrize("name", release_figures.samples())
def test_every_design_method_and_target_gives_the_same_figures(name):
    """The release's default intervals are now the conservative ones."""
    now = release_figures.figures(name, "conservative")
    before = {k: value for k, value in RECORDS[2]["figures"].items() if k.startswith(f"{name}: ")}
    assert len(before) > 10 and before.keys() <= now.keys()
    for key in filter(NEW_LIMITS.fullmatch, before):
        before[key], now[key] = before[key][:2], now[key][:2]
    before, now = map(release_figures.unchanged, (before, now))
    for key in filter(CHANGED.fullmatch, list(before)):
        if "auto" in key or "ranks " in key.partition(": ")[2] or "diagnose" in key:
            del before[key]
        else:  # a published method's estimate is still the same
            before[key], now[key] = before[key][:1], now[key][:1]
    assert {k: now[k] for k in before} == {
        k: pytest.approx(value, rel=1e-8, abs=1e-11, nan_ok=True) for k, value in before.items()
    }


@pytest.mark.parametrize("name", release_figures.samples())
def test_the_default_interval_changes_no_estimate_or_standard_error(name):
    s, method = release_figures.samples()[name], "moment" if "median" in name else "standard"
    for target in ("mean", "quantile"):
        result = getattr(pyjps, target)(s, *[0.4][: target == "quantile"], method=method)
        before = RECORDS[2]["figures"].get(key := f"{name}: {method} {target}")
        if before and not CHANGED.fullmatch(key):
            count = 1 if release_figures.NEW_ERRORS.fullmatch(key) else 2
            assert [result.estimate, result.standard_error][:count] == pytest.approx(before[:count])


@pytest.fixture(scope="module")
def stored():
    return early.stored_objects()


def assert_same_sample(found, expected):
    assert repr(found) == repr(expected) and found.name in (expected.name, expected.name or "y")
    for name, part in getattr(expected, "parts", {}).items():
        assert found.sizes[name] == expected.sizes[name]
        assert_same_sample(found.parts[name], part)
    if hasattr(expected, "first_stage"):
        assert_same_sample(found.first_stage, expected.first_stage)
    if isinstance(expected, pyjps.Sample):
        pd.testing.assert_frame_equal(found.to_frame(), expected.to_frame())
        assert np.array_equal(found.frame, expected.frame)


@pytest.mark.parametrize(
    "name", ["ties", "covariates", "a-frame", "median-rss", "strata", "two-stages-finite", "named"]
)
def test_samples_of_format_2_open_whole(stored, name):
    found = load_rds(STORED / f"{name}-2.rds")
    assert_same_sample(found, stored[name])
    # The note on the columns keeps the release's wording, which has since changed.
    ours, theirs = ([note.split(" (")[0] for note in s.notes] for s in (found, stored[name]))
    assert ours == theirs


def test_results_of_format_2_open_whole(stored):
    for name in ("estimates", "test"):
        found, again = load_rds(STORED / f"{name}-2.rds"), stored[name]
        assert type(found) is type(again) and found.method == again.method
        assert found.standard_error == pytest.approx(again.standard_error)
    assert load_rds(STORED / "test-2.rds").estimate == pytest.approx(stored["test"].estimate)
    inverses = pyjps.cdf(release_figures.samples()["jps"]).quantile([0.25, 0.5])
    assert load_rds(STORED / "estimates-2.rds").estimate == pytest.approx(inverses)
    estimate = load_rds(STORED / "estimate-2.rds")
    recorded = RECORDS[2]["figures"]["strata: auto mean"][:2]
    assert [estimate.estimate, estimate.standard_error] == pytest.approx(recorded)
    assert estimate.confidence_interval.low == -np.inf and estimate.variance_formula is None
    assert (estimate.alternative, estimate.interval, estimate.n) == ("less", "t", 21)
    assert "only 6 clusters" in load_rds(STORED / "test-2.rds").warnings[0]
    assert list(load_rds(STORED / "cdf-2.rds")["estimate"]) == pytest.approx(
        stored["cdf"].probabilities
    )
    table = load_rds(STORED / "comparison-2.rds")
    recorded = [RECORDS[2]["figures"][f"a frame: {method} mean"][0] for method in table["method"]]
    assert list(table["estimate"]) == pytest.approx(recorded)
    diagnosis = load_rds(STORED / "diagnosis-2.rds")
    assert_same_sample(diagnosis["sample"], stored["covariates"])
    assert list(diagnosis["covariates"]) == list(stored["diagnosis"].covariates)


def test_field_sheets_of_format_2_open_whole():
    file = STORED / "sheet-by-covariate-2.csv"
    groups, rows = pyjps.read_groups(file, "region"), pd.read_csv(file)
    assert list(groups) == ["north", "south"]
    for name, sample in groups.items():
        own = rows[rows["region"] == name]
        assert (list(sample.y), list(sample.ranks)) == (list(own["y"]), list(own["rank"]))
        assert (sample.covariates, sample.population_size) == (("ndvi",), 60)
    median = pyjps.read_sample(STORED / "sheet-of-scheme-2.csv")
    assert (median.scheme, list(median.y), median.population_size) == ("median", early.Y, 120)
