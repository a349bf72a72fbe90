import datetime
import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from reference import FAT, FAT_RANKS

import pyjps
from pyjps._estimators import isotonic_kernel, reduced, restricted_kernel
from pyjps.r_compat import _doctor, cross_check, from_r, load_rds, save_rds, to_r

SAMPLE = pyjps.Sample(FAT, FAT_RANKS, 4)
TIED = pyjps.draw_rss(
    np.arange(60.0),
    6,
    3,
    ranking=[0.8, pyjps.WithinTolerance(9)],
    sampling="without_replacement",
    rng=1,
)
TEXT = "récolte\"); stop('x') #"
TABLE = pd.DataFrame(
    {
        TEXT: [TEXT, None],
        "big": [2**40, 1],
        "small": [1, 2],
        "flag": [True, False],
        "x": [np.nan, np.inf],
    }
)


def assert_round_trips(there_and_back):
    for sample in (SAMPLE, TIED):
        pd.testing.assert_frame_equal(there_and_back(sample).to_frame(), sample.to_frame())
    for result in (
        pyjps.mean(TIED),
        pyjps.mean(SAMPLE, interval=None),
        pyjps.quantile(SAMPLE, 0.99),
        pyjps.quantile_test(SAMPLE, 20),
    ):
        assert there_and_back(result) == result
    pd.testing.assert_frame_equal(there_and_back(pyjps.compare(SAMPLE)), pyjps.compare(SAMPLE))
    pd.testing.assert_frame_equal(there_and_back(pyjps.cdf(SAMPLE)), pyjps.cdf(SAMPLE).to_frame())
    table = there_and_back(TABLE)
    assert table.isna().equals(TABLE.isna()) and table[TEXT][0] == TEXT and table["big"][0] == 2**40


def test_through_r(r):
    assert_round_trips(lambda value: from_r(to_r(value)))
    F = pyjps.cdf(SAMPLE, method="restricted")
    assert list(to_r(F)(r("c(0, 18.7, 99)"))) == F.evaluate([0, 18.7, 99]).tolist()
    assert from_r(r("ecdf(c(2, 1))"))["estimate"].tolist() == [0.5, 1]


def test_through_a_file_with_no_r(tmp_path):
    assert_round_trips(lambda value: load_rds(save_rds(value, tmp_path / "x.rds", overwrite=True)))
    with pytest.raises(ValueError, match="already exists"):
        save_rds(SAMPLE, tmp_path / "x.rds")


def test_r_opens_the_files(tmp_path, r_program):
    for name, value in {
        "s": SAMPLE,
        "e": pyjps.mean(SAMPLE, method="srs"),
        "G": pyjps.cdf(SAMPLE, method="srs"),
        "d": TABLE,
    }.items():
        save_rds(value, tmp_path / f"{name}.rds")
    script = """
        for (name in c("s", "e", "G", "d")) assign(name, readRDS(paste0(name, ".rds")))
        pdf(NULL); plot(G); print(G); summary(G)
        stopifnot(is.stepfun(G), all.equal(G(1:40), ecdf(s$y)(1:40)), identical(knots(G), s$y))
        stopifnot(all.equal(e$estimate, mean(s$y)), is.integer(s$rank), nrow(s) == 10)
        stopifnot(identical(d[[1]], c(names(d)[1], NA)), identical(d$x, c(NA, Inf)))
        stopifnot(identical(d$flag, c(TRUE, FALSE)))
        cat("opened")
    """
    assert subprocess.check_output(
        [r_program, "-"], input=script, text=True, cwd=tmp_path
    ).endswith("opened")


def test_a_newer_format_is_refused(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("pyjps.r_compat._objects.FORMAT", 99)
        save_rds(SAMPLE, tmp_path / "x.rds")
    with pytest.raises(ValueError, match="newer pyjps"):
        load_rds(tmp_path / "x.rds")


@pytest.mark.parametrize(
    "ranking", ["perfect", "reversed", [0.7, 0.2, 0.0], pyjps.WithinTolerance(1)]
)
@pytest.mark.parametrize(
    ("population", "n", "size"),
    [
        ("normal", 1, 2),
        ("lognormal", 5, 6),
        ("poisson(3)", 16, 4),
        ("normal(1e9, 1)", 40, 3),
        ("normal", 30, 10),
    ],
)
def test_r_confirms_the_numbers(r, ranking, population, n, size):
    table = cross_check(pyjps.draw_jps(population, n, size, ranking=ranking, rng=n))
    assert len(table) >= 11 and table["passed"].all(), table
    assert table.set_index("check")["tolerance"].drop("restricted_fit").eq(1e-10).all()


@pytest.mark.parametrize(
    ("module", "name", "size", "check"),
    [
        (isotonic_kernel, "pool", 1e-8, "isotonic_mean"),
        (restricted_kernel, "fit", 1e-3, "restricted_fit"),
        (reduced, "reduction_matrix", 1e-8, "reduced_mean"),
    ],
)
def test_the_cross_check_fails_when_an_estimator_is_perturbed(
    r, monkeypatch, module, name, size, check
):
    original = getattr(module, name)

    def perturbed(*arguments):
        found = original(*arguments)
        if found is not None:
            return found + size
        arguments[-1][:] += size  # the kernels write to their last argument

    assert cross_check()["passed"].all()
    monkeypatch.setattr(module, name, perturbed)
    passed = cross_check().set_index("check")["passed"]
    assert not passed[check] and passed["standard_mean"]


@pytest.mark.slow
def test_everything_else_works_with_no_r(tmp_path):
    code = """
import pyjps
pyjps.r_compat.save_rds(pyjps.cdf(pyjps.draw_jps("normal", 9, 3)), "x.rds")
print(*pyjps.r_compat.doctor()["status"][[0, 2, 3]])
try:
    pyjps.r_compat.cross_check()
except pyjps.MissingDependencyError as error:
    print(error.args[0].remedies[0].function)
"""
    bare = {name: value for name, value in os.environ.items() if name != "R_HOME"} | {
        "PATH": str(tmp_path)
    }
    printed = subprocess.check_output(
        [sys.executable, "-c", code], env=bare, cwd=tmp_path, text=True
    )
    assert "missing missing missing" in printed and "r_compat.doctor" in printed


@pytest.mark.slow
def test_doctor_names_the_rpy2_for_an_old_r(command, monkeypatch):
    monkeypatch.setattr(_doctor, "r_version", lambda: "4.2.2")
    monkeypatch.setattr(_doctor, "_installed", lambda package: "3.6.7")
    status, printed, _ = command("doctor")
    assert (
        status == 0
        and "3.6.7 is too new for R 4.2.2" in printed
        and "uninstall -y rpy2 rpy2-rinterface rpy2-robjects && " in printed
        and "pip install --no-cache-dir rpy2==3.5.17" in printed
    )
    assert _doctor.rpy2_requirement("4.5.1") == "rpy2"


TYPED = pd.DataFrame(
    {
        "vigour": pd.Categorical(["low", None, "high"], ["low", "mid", "high"], ordered=True),
        "farm": pd.Categorical(["b", "a", "b"]),
        "day": [datetime.date(2024, 2, 29), None, datetime.date(1960, 1, 1)],
        "seen": pd.to_datetime(
            ["2024-07-01 10:30:15.25", None, "2024-01-01 00:00:00.0"]
        ).tz_localize("Europe/Paris"),
        "took": pd.to_timedelta([90, None, 0.5], unit="s"),
        "tag": [2**53, 1, -5],
    }
)


def test_columns_keep_their_types_through_a_file(tmp_path):
    again = load_rds(save_rds(TYPED, tmp_path / "typed.rds"))
    assert again["vigour"].cat.ordered and list(again["vigour"].cat.categories) == [
        "low",
        "mid",
        "high",
    ]
    assert str(again["seen"].dt.tz) == "Europe/Paris"
    for name, column in TYPED.items():
        assert again[name].isna().tolist() == column.isna().tolist()
        assert again[name].dropna().tolist() == column.dropna().tolist()


def test_r_sees_those_types(r):
    shown = r("function(d) c(sapply(d, function(x) class(x)[1]), sapply(d[1, 1:4], format))")
    assert list(shown(to_r(TYPED))) == [
        *("ordered", "factor", "Date", "POSIXct", "difftime", "numeric"),
        *("low", "b", "2024-02-29", "2024-07-01 10:30:15"),
    ]
    twice = from_r(r("data.frame(a = 1, a = 2, a = 3, check.names = FALSE)"))
    assert (list(twice), twice.to_numpy().tolist()) == (["a"] * 3, [[1, 2, 3]])


@pytest.mark.parametrize(
    ("frame", "cause"),
    [
        (pd.DataFrame({"tag": [2**53 + 1]}), "'tag' has whole numbers that R would round"),
        (pd.DataFrame({"tag": [10**30, None]}), "'tag' has whole numbers that R would round"),
        (pd.DataFrame({"z": [1j]}), "'z' has complex numbers"),
    ],
)
def test_what_r_cannot_hold_is_refused_by_name(frame, cause, tmp_path):
    with pytest.raises(pyjps.InputError, match=cause):
        save_rds(frame, tmp_path / "x.rds")
