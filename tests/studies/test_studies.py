import re

import numpy as np
import pandas as pd
import pytest

import pyjps
from pyjps import studies
from pyjps.studies._comparison import _judge
from pyjps.studies._wang_2008 import U_SHAPED

PAPERS = {
    "wang-2008": (2, 3),
    "frey-2011": (3, 6),
    "chen-2011": (2, 7),
    "ozturk-2017": (6, 0),
    "ozturk-2021": (2, 0),
}


def test_every_table_and_figure_has_a_study():
    expected = {
        f"{paper}-{kind}-{number + 1}"
        for paper, counts in PAPERS.items()
        for kind, count in zip(("table", "figure"), counts, strict=True)
        for number in range(count)
    }
    assert expected == {name for name in studies.names() if re.search(r"\d-(table|figure)-", name)}


@pytest.mark.slow
def test_the_quick_run_of_everything(command, tmp_path, data):
    status, printed, notes = command(
        "reproduce", "all", "--quick", "--out", tmp_path, "--workers", 1
    )
    assert status == 0 and "Quick run" in notes and "wang-2008-table-1" in printed
    page = (tmp_path / "report.html").read_text()
    assert (
        page.count('src="data:image/png') == len(studies.names())
        and "quick run" in page
        and "://" not in page
    )
    assert (
        page.index("Ozturk and Kravchuk (2021)</a>: ") < page.index("<table")
        and "<details open" not in page
    )
    assert len(re.findall(r'class="chip \w+" href="#[a-z]+-\d+-figure-', page)) == 16
    tables = pd.concat(
        [pd.read_csv(tmp_path / f"{name}.csv") for name in studies.names() if "-table-" in name]
    )
    assert np.isfinite(tables["computed"]).all()
    counts = tables["status"][tables["counted"]].value_counts()
    assert tables["status"].notna().all() and counts["agrees"] > 0.95 * (
        counts["agrees"] + counts["differs"]
    )


@pytest.mark.slow
def test_a_table_at_full_size():
    result = studies.run("wang-2008-table-1", rng=1)
    assert len(result.table) == 300 and result.counts["agrees"] >= 0.97 * 300
    assert not result.table["computed"].eq(result.table["published"]).any()


def test_the_tolerance_is_three_combined_errors_plus_rounding():
    def status(computed, **more):
        return _judge({"computed": computed, "monte_carlo_se": 0.01, **more}, "1.00", 1)["status"]

    assert [status(1.047), status(1.048), status(1.5, stand_in=True)] == [
        "agrees",
        "differs",
        "stand-in",
    ]
    assert status(1.5, erratum="A slip.", as_misprinted=(1.01, 0.01)) == "erratum"
    assert status(1.5, erratum="A slip.", as_misprinted=(1.2, 0.01)) == "differs"


@pytest.mark.slow
def test_a_finished_study_is_kept_when_a_later_one_fails(command, tmp_path, monkeypatch):
    monkeypatch.setenv("PYJPS_DATA_DIR", str(tmp_path / "empty"))
    monkeypatch.setattr("pyjps.datasets._download.RETRIES", 0)
    names = ["frey-2011-table-3", "wang-2008-figure-2", "frey-2011-figure-1"]
    status, _, notes = command("reproduce", *names, "--out", tmp_path)
    assert status == 1 and "wang-2008-figure-2 failed" in notes
    assert [(tmp_path / f"{name}.csv").exists() for name in names] == [True, False, True]
    assert "already exists" in command("reproduce", names[0], "--out", tmp_path)[2]


def test_a_users_own_data_replace_a_stand_in(tmp_path):
    rng = np.random.default_rng(1)
    pd.DataFrame({"feet": rng.gamma(2, 25, 396)}).to_csv(tmp_path / "trees.csv", index=False)
    y = rng.normal(size=(20, 3))
    ranks = y.argsort().argsort().ravel() + 1
    mammals = pd.DataFrame(
        {
            "set": np.repeat(range(20), 3),
            "adjusted_brain": y.ravel(),
            "ranker1": ranks,
            "ranker2": ranks,
        }
    )
    for name, own in {
        "chen-2011-table-2": {"trees": tmp_path / "trees.csv"},
        "wang-2008-table-2": {"mammals": mammals},
    }.items():
        result = studies.run(name, data=own, quick=True, rng=1)
        assert set(result.table["status"]) <= {"agrees", "differs"} and "Your own" in " ".join(
            result.notes
        )
    with pytest.raises(pyjps.InputError, match="none of these studies uses"):
        studies.run("frey-2011-table-3", data={"trees": [1, 2]})


def test_wangs_u_shaped_distribution_is_not_the_arcsine():
    printed = np.array([1.44, 1.80, 2.16, 2.50, 4.17])  # standard mean, 20 units a stratum
    relative_error = (2 / 5000) ** 0.5
    for population, variance, matches in ((U_SHAPED, 0.6, True), ("beta(0.5, 0.5)", 1 / 8, False)):
        exact = [
            variance / (20 * H) / pyjps.exact_variance(population, n=20 * H, set_size=H)
            for H in (2, 3, 4, 5, 10)
        ]
        assert (abs(exact / printed - 1) < 3 * relative_error).all() == matches
