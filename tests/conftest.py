import os

import pytest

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
