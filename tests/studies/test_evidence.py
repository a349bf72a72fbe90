"""The reproduction could fail: what is counted, what a column reveals, how claims are judged."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyjps
from pyjps import studies
from pyjps.studies import _catalog, _wang_2008
from pyjps.studies._chen_2011 import as_printed
from pyjps.studies._claims.judging import MOST, Claim, judged
from pyjps.studies._columns import columns
from pyjps.studies._comparison import compared
from pyjps.studies._study import cell

STAND_INS = ("wang-2008-table-2", "chen-2011-table-2", "ozturk-2017-table-6")
TABLES = [name for name in studies.names() if "-table-" in name and name not in STAND_INS]


@cache
def quick_cells(name):
    study = _catalog.find(name)
    with _catalog.context_for([study], True, 1, 1, None, False) as context:
        cells = [c for c in context.cells(study)[0] if c.get("part") == study.part]
        return study, cells, context.scaled(study.replicates)


@pytest.mark.slow
@pytest.mark.parametrize("name", TABLES)
def test_every_column_reveals_a_fault_of_twice_its_stated_size(name):
    study, cells, replicates = quick_cells(name)
    before = columns(compared(study, cells, replicates)).set_index("column")
    assert len(before)
    for column, size in (2 * before["reveals"]).items():
        for factor in (1 + size, 1 - min(size, 0.5)):
            rows = [
                row | {"computed": factor * row["computed"]}
                if row.get("column", row["quantity"]) == column
                else row
                for row in compared(study, cells, replicates)
            ]
            for row in rows:  # a fault of ours would also move what a misprint gives
                if row.get("slack") and row["as_misprinted"][0] * factor == row["computed"]:
                    row["as_misprinted"] = row["computed"], 0
            after = columns(rows).set_index("column")
            assert after["status"].get(column, "differs") == "differs", (column, factor)
            assert after.drop(column, errors="ignore").equals(before.drop(column))


@pytest.mark.slow
def test_a_fault_that_most_cells_miss_is_revealed(monkeypatch):
    """Wang's Table 1, with the isotonic mean's MSE raised by 5%."""
    errors = _wang_2008._squared_errors
    monkeypatch.setattr(
        _wang_2008,
        "_squared_errors",
        lambda *given: {k: v * (1.05 if k == "isotonic" else 1) for k, v in errors(*given).items()},
    )
    result = studies.run("wang-2008-table-1", rng=1, workers=2)
    found = result.columns.set_index("column")
    assert result.counts["agrees"] > 0.9 * 300
    assert found["status"].to_dict() == {"isotonic": "differs", "standard": "agrees"}
    assert abs(found["ratio"]["isotonic"] - 1 / 1.05) < 4 * found["ratio_se"]["isotonic"]


@pytest.mark.slow
def test_a_columns_error_and_power_are_as_stated():
    """Two independent runs of 30 settings, with five cells from each that err together."""
    rng, size = np.random.default_rng(1), 500

    def run(fault):
        ours, theirs = 2 + 0.04 * rng.standard_normal((2, 30))
        common = {"quantity": "a", "counted": True, "combined_se": 0.04 * 2**0.5, "rounding": 0}
        rows = [
            common | {"computed": a * fault, "published": b, "run": i, "tolerance": 0.17}
            for i, (a, b) in enumerate(zip(ours, theirs, strict=True))
        ]
        return columns(rows * 5).iloc[0]

    sound = pd.DataFrame([run(1) for _ in range(size)])
    assert sound["ratio"].std() / sound["ratio_se"].mean() == pytest.approx(
        1, abs=4 / (2 * size) ** 0.5
    )
    missed = np.mean([run(1 + sound["reveals"].mean())["status"] == "agrees" for _ in range(size)])
    assert missed == pytest.approx(0.05, abs=4 * (0.05 * 0.95 / size) ** 0.5)


@pytest.mark.slow
def test_each_quantity_is_counted_once_and_none_that_must_hold():
    names = [f"ozturk-2017-table-{number}" for number in (1, 2, 3, 4)]
    table = pd.concat([pd.DataFrame(compared(*quick_cells(name))) for name in names])
    counted = table.groupby("quantity")["counted"].agg(["sum", "size"])
    assert counted.loc[["p0", "p1"]].sum().tolist() == [30, 240]
    assert counted.loc["relative_mse"].tolist() == [96, 120]
    assert counted.loc["asymptotic_variance"].tolist() == [15, 60]
    rivals = pd.DataFrame(compared(*quick_cells("ozturk-2017-table-5")))
    assert set(rivals.query("not counted")["published"]) == {1.0}


def test_a_constant_fits_the_cells_of_a_coverage_table_and_that_is_said():
    found = columns(compared(*quick_cells("ozturk-2021-table-2")))
    assert found["constant_agrees"].sum() > 0.95 * found["cells"].sum() == 0.95 * 400


@pytest.mark.parametrize(
    ("values", "more", "status"),
    [
        ([2, 2, 1.01], {}, "agrees"),
        ([2, 2, 0.5], {}, "differs"),
        ([2, 2, 0.5], {"exceptions": MOST}, "agrees"),
        ([2, 1.01, 0.99], {}, "undecided"),
        ([0.5, 0.5, 0.5], {"erratum": "Inverted."}, "erratum"),
        ([0.5, 0.5, 2], {"erratum": "Inverted."}, "differs"),
    ],
)
def test_how_a_claim_is_judged(values, more, status):
    cells = [
        cell({"n": n}, "gain", (x, 0.01), as_misprinted=(1 / x, 0.01)) for n, x in enumerate(values)
    ]
    claim = Claim("It gains.", lambda f: f("gain") - 1, **more)
    assert judged((claim,), cells)["status"].item() == status


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in studies.names() if "-figure-" in name])
def test_every_figure_has_a_claim_that_wrong_curves_fail(name, request):
    if _catalog.find(name).data in ("bodyfat", "theses"):
        request.getfixturevalue("data")
    study, cells, _ = quick_cells(name)
    claims = tuple(replace(claim, erratum="") for claim in study.claims)

    def differs(sign, noise):
        drawn = [
            c | {"computed": sign * c["computed"], "monte_carlo_se": noise * c["monte_carlo_se"]}
            for c in cells
        ]
        return judged(claims, drawn)["status"] == "differs"

    # A quick run decides too little of some figures, so its errors are also set aside.
    assert any((differs(1, noise) != differs(-1, noise)).any() for noise in (1, 0))


def test_the_misprinted_equation_is_taken_to_the_letter():
    for population in ("normal", "poisson(2)"):
        sample = pyjps.draw_rss(population, 12, 3, rng=1)
        centres = pyjps.diagnose(sample, n_resamples=19).strata["isotonic_mean"].to_numpy()
        support = np.unique(sample.y) if population == "normal" else np.arange(30)
        mass = np.diff(pyjps.stratum_cdfs(sample, support), axis=0)
        literal = (mass * (support[:-1, None] - centres) ** 2).sum(axis=0)
        assert as_printed(sample._units)[0] == pytest.approx(literal)


def test_the_limit_of_the_plug_in_cdfs_variance():
    counts, overall, size = np.array([300, 600, 900]), 0.3, 40_000
    limits = pyjps.stratum_cdf_variances("uniform", overall, set_size=3, allocation=counts)
    laws = stats.beta([1, 2, 3], [3, 2, 1])
    below = np.random.default_rng(1).binomial(counts, laws.cdf(overall), (size, 3)) / counts
    simulated = counts * laws.cdf(below.mean(axis=1, keepdims=True)).var(axis=0)
    assert simulated == pytest.approx(limits, rel=4 * (2 / size) ** 0.5)
    sample = pyjps.draw_rss("uniform", allocation=counts, rng=1)
    at_estimate = pyjps.cdf(sample, method="standard")(overall)
    limits = pyjps.stratum_cdf_variances("uniform", at_estimate, set_size=3, allocation=[1, 2, 3])
    assert pyjps.stratum_cdf_variances(sample, overall) == pytest.approx(limits)
    assert pyjps.stratum_cdf_variances(sample, [-1, 2]).tolist() == [[0] * 3] * 2
    with pytest.raises(pyjps.NotApplicableError, match="no unit has rank 2"):
        pyjps.stratum_cdf_variances(pyjps.Sample([1, 2], [1, 3], 3), 1.5)
