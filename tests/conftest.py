import json
import os
import shutil
import subprocess
import sys

import pytest
from reference import ROOT

import pyjps
from pyjps._cli import main
from pyjps.r_compat._session import rscript, session

os.environ["MPLBACKEND"] = "Agg"
os.environ["PYJPS_DATA_URL"] = "file:///nowhere"  # so that no test can start a real download

# These start R, a browser or a cluster. The fixture ``r`` uses ``r_program``.
SLOW_FIXTURES = {"r_program", "browser", "cluster"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark the tests that use those fixtures as slow, before ``-m`` selects by marks."""
    for item in items:
        if SLOW_FIXTURES.intersection(getattr(item, "fixturenames", ())):
            item.add_marker(pytest.mark.slow)


def need(present, what):
    """In CI a missing part is a failure; on a user's machine it is a reason to skip."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(what)


@pytest.fixture(scope="session")
def data():
    cached = pyjps.datasets.catalog()["cached"].all()
    need(cached, "the data sets are not cached: run 'pyjps datasets --fetch'")
    return pyjps.datasets.load


@pytest.fixture(scope="session")
def r_program():
    need(rscript(), "R is not installed: see 'pyjps doctor'")
    return rscript()


@pytest.fixture(scope="session")
def r(r_program):
    try:
        with session() as robjects:
            iso = robjects.r("isTRUE(requireNamespace('Iso', quietly = TRUE))")[0]
    except pyjps.MissingDependencyError as error:
        need(False, str(error))
    need(iso, "the R package Iso is not installed: see 'pyjps doctor'")
    return robjects.r


@pytest.fixture
def command(capsys):
    """Run the pyjps command in this process: (exit status, output, errors)."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        captured = capsys.readouterr()
        return status, captured.out, " ".join(captured.err.split())

    return run


@pytest.fixture
def browser(tmp_path):
    """Chromium, which saves its downloads in the test's folder."""
    program, driver = shutil.which("chromium"), shutil.which("chromedriver")
    need(program and driver, "Chromium and its driver are not installed")
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = program
    quiet = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    quiet += " disable-component-update disable-sync disable-dev-shm-usage"
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        quiet += " no-sandbox"
    for flag in [*quiet.split(), f"user-data-dir={tmp_path / 'profile'}"]:
        options.add_argument(f"--{flag}")
    settings = {"download.default_directory": str(tmp_path)}
    settings["profile.default_content_setting_values.automatic_downloads"] = 1
    options.add_experimental_option("prefs", settings)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as started:
        yield started


@pytest.fixture
def r_command(r_program, tmp_path):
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
        "LC_ALL": "C.UTF-8",
    }
    # An embedded R in this process leaves variables that would mislead a fresh one.
    environment = {
        k: v
        for k, v in os.environ.items()
        if k not in ("R_SESSION_INITIALIZED", "R_SESSION_TMPDIR")
    } | settings

    def r_command(*arguments, packages=()):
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

    return r_command


@pytest.fixture
def in_r(r_command, tmp_path):
    """R code, with the package installed. Given variables are its only hints of where Python is."""
    r_command("CMD", "INSTALL", "-l", tmp_path, ROOT / "r_compat", packages=["reticulate"])

    def in_r(code, **variables):
        variables = variables or {"RETICULATE_PYTHON": sys.executable}
        unset = dict.fromkeys(["RETICULATE_PYTHON", "VIRTUAL_ENV", "CONDA_PREFIX"], "")
        unset |= {"WORKON_HOME": tmp_path / "envs", "PATH": f"{tmp_path / 'bin'}:/usr/bin:/bin"}
        setting = ", ".join(f"{k} = {json.dumps(str(v))}" for k, v in (unset | variables).items())
        code = f'Sys.setenv({setting}); Sys.unsetenv(names(which(Sys.getenv() == ""))); {code}'
        (tmp_path / "script.R").write_text(f"library(pyjps); {code}", "utf-8")
        return r_command("--no-echo", "-f", "script.R")

    return in_r


@pytest.fixture
def file(tmp_path):
    """Write some text or bytes to a file, and return its path."""

    def file(content, name="sheet.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return file
