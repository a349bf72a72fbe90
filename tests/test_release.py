"""What the release of commit ac386b2 offered and stored. ``release.py`` made the record."""

import json

import pandas as pd
import pytest
import release
from reference import FAT, ROOT

import pyjps
from pyjps.r_compat import load_rds

STORED = ROOT / "tests/stored"
RECORD = json.loads((STORED / "release-1.json").read_text())


def test_no_name_is_lost():
    now = release.names()
    lost = {what: set(names) - set(now[what]) for what, names in RECORD["names"].items()}
    assert {what: names for what, names in lost.items() if names} == {}


def test_every_call_still_binds_as_it_did():
    now = release.callables()
    for name, before in RECORD["callables"].items():
        by_position = [p for p in before if p[1].startswith("POSITIONAL")]
        assert now[name][: len(by_position)] == by_position, name
        assert all(p in now[name] for p in before), name
        added = [p for p in now[name] if p not in before]
        assert all(default is not None or "VAR" in kind for _, kind, default in added), name


def test_errors_keep_their_parents():
    assert issubclass(pyjps.NotApplicableError, pyjps.InputError)
    assert issubclass(pyjps.InputError, ValueError)
    assert issubclass(pyjps.DataUnavailableError, OSError)
    assert issubclass(pyjps.MissingDependencyError, ImportError)


def test_notes_are_tuples_of_plain_strings():
    results = [r for r in release.results().values() if isinstance(getattr(r, "notes", 0), tuple)]
    results.append(pyjps.read_sample(release.EXAMPLE, 4))
    assert len(results) == 8
    assert {type(note) for result in results for note in result.notes} == {str}


@pytest.mark.parametrize("name", release.SAMPLES)
def test_the_published_methods_give_the_same_figures(name):
    now = {f"{name}: {k}": value for k, value in release.figures(release.SAMPLES[name]).items()}
    before = {k: value for k, value in RECORD["figures"].items() if k.startswith(f"{name}: ")}
    assert now == {k: pytest.approx(value, rel=1e-9, abs=1e-12) for k, value in before.items()}


@pytest.mark.parametrize(
    ("file", "name"),
    [("ties", "ties"), ("rankers", "without replacement"), ("rss", "balanced rss")],
)
def test_stored_samples_open_whole(file, name):
    for read in (load_rds, pyjps.read_sample):
        found = read(STORED / f"{file}-1.rds").to_frame()
        pd.testing.assert_frame_equal(found, release.SAMPLES[name].to_frame())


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
    again = pyjps.quantile_test(release.SAMPLES["jps"], 4.0, ranking="perfect")
    assert (test.p_value, test.notes) == (pytest.approx(again.p_value), again.notes)
    table = load_rds(STORED / "comparison-1.rds").set_index("method")
    assert table.loc["isotonic", ["estimate", "standard_error"]].tolist() == isotonic
    diagnosis = load_rds(STORED / "diagnosis-1.rds")
    assert diagnosis["sample"].y.tolist() == release.Y and len(diagnosis["rankers"]) == 2


def test_stored_field_sheets_open_whole():
    assert repr(pyjps.read_sample(STORED / "field-sheet-1.csv")).startswith(
        "RSS sample: n = 4, set size 2, 1 ranker, sampling without"
    )
    expected = release.SAMPLES["ties"].to_frame()
    expected = expected.assign(sampling="without_replacement", population_size=60)
    found = pyjps.read_sample(STORED / "field-sheet-1.xlsx").to_frame()
    pd.testing.assert_frame_equal(found, expected)


def test_a_stored_one_sided_test_keeps_its_two_sided_interval():
    test = load_rds(STORED / "one-sided-test-1.rds")
    assert test.alternative == "less" and "95% interval 15.72 to 26.52" in repr(test)
