"""An option that is declared in one place is there in Python, the command and R."""

import os
import shutil
import subprocess
import sys

import pytest
from reference import ROOT

pytestmark = pytest.mark.slow

HELP = "How many times to bless the sample."
DECLARATION = f"""
    blessing_count: Annotated[int, Option("{HELP}", default=3, r_name="blessings")]
"""
# What the option does: a value other than the default is refused, which shows that it arrived.
USE = """
    if (count := options.get("blessing_count", 3)) != 3:
        raise InputError(Argument("blessing_count", count), " arrived")
"""
DATA = ROOT / "datasets/examples/frey_ozturk_bodyfat.csv"


def insert(path, after, text):
    source = path.read_text("utf-8")
    assert source.count(after) == 1
    path.write_text(source.replace(after, after + text), "utf-8")


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    folder = tmp_path_factory.mktemp("checkout")
    for name in ("pyjps", "r_compat"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("python"))
    insert(folder / "pyjps/_api/options.py", "    rng: Rng\n", DECLARATION)
    insert(folder / "pyjps/_api/estimates.py", 'and include the method."""\n', USE)
    return folder


def python(folder, *arguments):
    environment = os.environ | {"PYTHONPATH": str(folder)}
    done = subprocess.run(
        [sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, text=True
    )
    return " ".join((done.stdout + done.stderr).split())


def test_it_is_in_python(copy):
    call = f"pyjps.mean(pyjps.read_sample({str(DATA)!r}, 4), blessing_count=7)"
    printed = python(copy, "-c", f"import pyjps; help(pyjps.mean); {call}")
    assert "blessing_count=3" in printed and HELP in printed
    assert "blessing_count=7 arrived" in printed


def test_it_is_in_the_command(copy):
    assert f"--blessing-count BLESSING_COUNT {HELP}" in python(
        copy, "-m", "pyjps", "estimate", "-h"
    )
    words = ["estimate", DATA, "--set-size", "4", "--blessing-count", "7"]
    assert "--blessing-count 7 arrived" in python(copy, "-m", "pyjps", *words)


def test_it_is_in_r(copy, in_r, r_command, tmp_path):
    assert python(copy, "r_compat/generate.py") == ""
    r_command("CMD", "INSTALL", "-l", tmp_path, copy / "r_compat")
    code = f"""
    cat("default", formals(jps_mean)$blessings, "")
    tools::Rd2txt(tools::Rd_db("pyjps")[["jps_mean.Rd"]])
    file <- "{DATA.as_posix()}"
    cat(tryCatch(jps_mean(file, set_size = 4, blessings = 7), error = conditionMessage))
    """
    printed = " ".join(in_r(code, RETICULATE_PYTHON=sys.executable, PYTHONPATH=copy).split())
    assert "default 3" in printed and f"blessings: {HELP}" in printed
    assert "blessings = 7 arrived" in printed
