"""The R package: built, checked with its examples and testthat tests, and its vignette run."""

import inspect
import os
import re
import subprocess
import sys

import pytest
from conftest import need
from reference import ROOT

import pyjps


def test_every_public_function_has_an_r_counterpart():
    source = "".join(path.read_text() for path in (ROOT / "r_compat/R").glob("*.R"))
    functions = {name for name in pyjps.__all__ if inspect.isfunction(getattr(pyjps, name))}
    plot_methods = {"plot_strata", "plot_intervals"}
    assert functions - plot_methods <= set(re.findall(r"^jps_(\w+) <-", source, re.MULTILINE))


@pytest.fixture
def run(r_program, tmp_path):
    # An empty local repository keeps R CMD check from asking a real one about dependencies.
    (tmp_path / "src/contrib").mkdir(parents=True)
    (tmp_path / "src/contrib/PACKAGES").touch()
    (tmp_path / "profile.R").write_text(
        'options(repos = c(CRAN = paste0("file://", Sys.getenv("EMPTY_REPOSITORY"))))\n'
    )
    settings = {
        "RETICULATE_PYTHON": sys.executable,
        "R_PROFILE_USER": str(tmp_path / "profile.R"),
        "EMPTY_REPOSITORY": str(tmp_path),
    }
    settings |= {
        "R_LIBS": os.pathsep.join([str(tmp_path), os.environ.get("R_LIBS", "")]),
        "_R_CHECK_SYSTEM_CLOCK_": "false",
    }
    # An embedded R in this process leaves variables that would mislead a fresh one.
    environment = {
        k: v
        for k, v in os.environ.items()
        if k not in ("R_SESSION_INITIALIZED", "R_SESSION_TMPDIR")
    } | settings

    def run(*arguments, packages=()):
        for package in packages:
            found = subprocess.run([r_program, "-e", f"library({package})"], capture_output=True)
            need(found.returncode == 0, f"the R package {package} is not installed")
        program = os.path.join(os.path.dirname(r_program), "R")
        done = subprocess.run(
            [program, *map(str, arguments)],
            cwd=tmp_path,
            env=environment,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout + done.stderr

    return run


def test_r_cmd_check(run, tmp_path):
    run("CMD", "build", ROOT / "r_compat", packages=["reticulate", "testthat"])
    printed = run("CMD", "check", "--no-manual", *tmp_path.glob("*.tar.gz"))
    assert not re.search("ERROR|WARNING", printed), printed
    results = (tmp_path / "pyjps.Rcheck/tests/testthat.Rout").read_text()
    assert re.search(r"FAIL 0 \| WARN 0 \| SKIP [01] \| PASS \d\d", results), results


def test_the_r_vignette(run, tmp_path, data):
    run("CMD", "INSTALL", "-l", tmp_path, ROOT / "r_compat", packages=["reticulate", "knitr"])
    (tmp_path / "from_r.Rmd").write_text((ROOT / "vignettes/from_r.Rmd").read_text())
    run("--no-echo", "-e", "knitr::opts_chunk$set(error = FALSE); knitr::knit('from_r.Rmd')")
    assert "precision_weight" in (tmp_path / "from_r.md").read_text()
