"""What release 3, which is 0.2.0 and commit dfe97ba, gave and stored.

``record_release.py`` wrote the files and the record.
"""

import json
import re

import pytest
import release_contents
import release_figures
from reference import ROOT

import pyjps

STORED = ROOT / "tests/stored"
RECORD = json.loads((STORED / "release-3.json").read_text("utf-8"))
# The release put non-detects at half their limits, where a fitted lognormal now places them.
del RECORD["files"]["non-detects-3.rds"]["figures"]["mean"]


def assert_holds(found, recorded, path=""):
    """Everything that was recorded is there. A mapping may have more, and in any order."""
    if isinstance(recorded, dict):
        assert recorded.keys() <= found.keys(), path
        for key in recorded:
            assert_holds(found[key], recorded[key], f"{path}/{key}")
    elif isinstance(recorded, list):
        assert len(found) == len(recorded), path
        for i, item in enumerate(recorded):
            assert_holds(found[i], item, f"{path}/{i}")
    elif isinstance(recorded, float):
        assert found == pytest.approx(recorded, rel=1e-8, abs=1e-11, nan_ok=True), path
    else:
        assert found == recorded, path


@pytest.mark.parametrize("name", release_figures.samples())
def test_every_design_method_and_target_gives_the_same_figures(name):
    recorded = {k: v for k, v in RECORD["figures"].items() if k.startswith(f"{name}: ")}
    assert len(recorded) > 10
    assert_holds(*map(release_figures.unchanged, (release_figures.figures(name), recorded)))


def test_every_stored_file_is_in_the_record():
    files = {path.name for path in STORED.glob("*-3.*")}
    assert files - RECORD["files"].keys() == {"release-3.json", "map-3.tif", "field-3.geojson"}


@pytest.mark.parametrize("file", RECORD["files"])
def test_a_stored_file_opens_whole(file):
    if file.startswith("sheet-of-map"):
        pytest.importorskip("rasterio", reason="maps need the extra 'maps'")
    recorded = RECORD["files"][file]
    if file.startswith("sheet-of-trial"):  # its treatments' spreads differ, and so do their errors
        estimates = {k: {"estimate": recorded[k]["estimate"]} for k in ("means", "contrasts")}
        recorded = recorded | estimates
    assert_holds(release_contents.of_file(STORED / file), recorded)


@pytest.mark.parametrize("name", ["other-columns", "non-detects", "frame", "map-frame", "r-sample"])
def test_the_reader_opens_a_stored_sample_too(name):
    found = release_contents.contents(pyjps.read_sample(STORED / f"{name}-3.rds"))
    recorded = RECORD["files"][f"{name}-3.rds"]
    only_loaded = ("notes", "warnings", "map")  # the reader has its own notes, and takes no picture
    assert_holds(found, {k: v for k, v in recorded.items() if k not in only_loaded})


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_a_stored_sheet_warns_that_its_map_covered_only_part_of_the_field(ending):
    sample = pyjps.read_sample(STORED / f"sheet-of-map-3.{ending}")
    assert any("12%" in warning for warning in sample.warnings)


def test_the_r_package_uses_what_it_stored(in_r):
    printed = in_r(
        f"""
        stored <- function(name) readRDS(file.path({json.dumps(str(STORED))}, name))
        mean_of <- function(name) coef(jps_mean(stored(name), method = "standard"))
        fit <- stored("r-estimate-3.rds")
        samples <- c("r-sample-3.rds", "r-strata-3.rds", "nested-3.rds", "domain-3.rds")
        cat(format(digits = 12, c(
          sapply(samples, mean_of), coef(fit), confint(fit, level = 0.8),
          stored("r-cdf-3.rds")(5), coef(stored("r-trial-3.rds"))
        )), fill = TRUE)
        """
    )
    files = RECORD["files"]
    samples = ("r-sample", "r-strata", "nested", "domain")
    expected = [files[f"{name}-3.rds"]["figures"]["mean"][0] for name in samples]
    sample = pyjps.r_compat.load_rds(STORED / "r-sample-3.rds")
    again = pyjps.mean(sample, method="standard", interval="t", confidence_level=0.8)
    expected += [files["r-estimate-3.rds"]["estimate"], *again.confidence_interval]
    expected += [
        pyjps.cdf(sample, method="standard")(5),
        *files["r-trial-3.rds"]["means"]["estimate"],
    ]
    assert list(map(float, printed.split()[: len(expected)])) == pytest.approx(expected)


def test_every_part_has_the_same_version():
    for file, key in (("CITATION.cff", "version"), ("r_compat/DESCRIPTION", "Version")):
        stated = re.search(rf"^{key}: (.*)", (ROOT / file).read_text(), re.MULTILINE)[1]
        assert stated == pyjps.__version__


def test_errors_keep_their_parents():
    assert issubclass(pyjps.NotApplicableError, pyjps.InputError)
    assert issubclass(pyjps.InputError, ValueError)
    assert issubclass(pyjps.DataUnavailableError, OSError)
    assert issubclass(pyjps.MissingDependencyError, ImportError)
