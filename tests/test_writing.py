"""No file is lost: not to an output of the same name, a full disk or an interrupt."""

import errno
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from reference import ROOT

import pyjps
from pyjps._writing import Outputs, table_content, write_files

posix = pytest.mark.skipif(os.name == "nt", reason="needs links and modes")
DRAW = ["draw", "pasture.csv", "--n", 6, "--set-size", 3]
BOTH = ["--out", "a.xlsx", "--ranker-copy", "b.csv", "--force"]
LAMBS = ["lambs.csv", "--set-size", 3, "--y", "weight"]
TRIAL = ["trial.csv", "--set-size", 3, "--design", "rss", "--treatment", "variety"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    for name in ("pasture.csv", "pasture-sheet.csv", "lambs.csv", "trial.csv"):
        shutil.copy(ROOT / "datasets/examples" / name, tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def contents():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.is_file()}


@posix
@pytest.mark.parametrize("link", [os.symlink, os.link])
@pytest.mark.parametrize(
    ("read", "words"),
    [
        ("lambs.csv", ["estimate", *LAMBS, "--replicate-weights", "link.csv"]),
        ("lambs.csv", ["estimate", *LAMBS, "--report", "link.html"]),
        ("pasture.csv", ["estimate", *LAMBS, "--frame", "pasture.csv", "--plot", "link.png"]),
        ("trial.csv", ["trial", *TRIAL, "--figure", "link.png"]),
        ("lambs.csv", ["plan", "--margin", 1, "--pilot", *LAMBS, "--plot", "link.png"]),
        ("pasture.csv", [*DRAW, "--out", "link.csv"]),
        ("pasture-sheet.csv", [*DRAW, "--exclude", "pasture-sheet.csv", "--out", "link.csv"]),
        ("lambs.csv", [*DRAW, "--boundary", "lambs.csv#fields", "--points", "link.kml"]),
    ],
)
def test_the_command_never_replaces_an_input(command, link, read, words):
    link(read, words[-1])
    before = contents()
    status, printed, errors = command(*words, "--force")
    assert (status, printed) == (1, "") and f"{words[-1]}: this file is an input" in errors
    assert contents() == before


def test_the_scales_of_the_weights_are_checked_too(command):
    os.rename("lambs.csv", "w-scales.csv")
    before = contents()
    words = ["estimate", "w-scales.csv", *LAMBS[1:], "--replicate-weights", "w.csv", "--force"]
    assert command(*words)[0] == 1 and contents() == before


@posix
def test_a_file_on_standard_input_is_an_input():
    before, words = contents(), [*LAMBS[1:], "--replicate-weights", "lambs.csv", "--force"]
    with open("lambs.csv") as file:
        run = [sys.executable, "-m", "pyjps", "estimate", "-", *map(str, words)]
        assert subprocess.run(run, stdin=file, capture_output=True).returncode == 1
    assert contents() == before


def test_every_part_of_a_shapefile_is_an_input():
    for name in ("plots.shp", "plots.DBF"):
        Path(name).touch()
    with pytest.raises(pyjps.InputError) as raised:
        Outputs(["plots.shp"], overwrite=True).add("plots.DBF")
    assert raised.value.place.within == ("plots.DBF",)


@posix
def test_python_never_replaces_an_input_even_from_another_folder(folder, monkeypatch):
    sample = pyjps.read_sample("lambs.csv", 3, "weight")
    groups = pyjps.read_groups("lambs.csv", "sex", set_size=3, y="weight")
    trial = pyjps.trial("trial.csv", treatment="variety", block="block", set_size=3, design="rss")
    sheet = pyjps.field_sheet("pasture.csv", 4, 3, exclude="pasture-sheet.csv")
    before = contents()
    (folder / "other").mkdir()
    monkeypatch.chdir("other")
    for write, value, read, name in [
        (pyjps.report, sample, "lambs.csv", "a.html"),
        (pyjps.report, groups, "lambs.csv", "b.html"),
        (pyjps.report, trial, "trial.csv", "c.html"),
        (pyjps.r_compat.save_rds, {"all": [sample]}, "lambs.csv", "d.rds"),
        (pyjps.write_sheet, sheet, "pasture.csv", "e.csv"),
        (pyjps.write_sheet, pyjps.ranker_copy(sheet), "pasture-sheet.csv", "f.csv"),
        (pyjps.write_points, sheet, "pasture.csv", "g.kml"),
        (pyjps.write_points, "../lambs.csv", "lambs.csv", "h.kml"),
    ]:
        os.symlink(folder / read, name)
        with pytest.raises(pyjps.InputError) as raised:
            write(value, name, overwrite=True)
        assert raised.value.place.within == (name,) and not raised.value.remedies
    monkeypatch.chdir(folder)
    assert contents() == before


def test_r_never_replaces_the_list_of_units(in_r):
    before = Path("pasture.csv").read_bytes()
    printed = in_r(
        'sheet <- jps_field_sheet("pasture.csv", 4, set_size = 3)\n'
        'try(jps_write_sheet(sheet, "pasture.csv", overwrite = TRUE))\n'
        'jps_write_sheet(sheet, "lambs.csv", overwrite = TRUE)'
    )
    assert "is an input" in printed and Path("pasture.csv").read_bytes() == before


@pytest.mark.parametrize("second", ["a.html", "./A.html"])
def test_two_outputs_cannot_be_one_file(command, second):
    before = contents()
    status, _, errors = command(
        "estimate", *LAMBS, "--report", "a.html", "--replicate-weights", second
    )
    assert status == 1 and "two outputs" in errors and contents() == before


@pytest.mark.parametrize("name", ["absent/b.csv", ".", "b\0.csv", "b" * 300 + ".csv"])
def test_one_bad_name_keeps_every_file_from_being_written(command, name):
    before = contents()
    assert command(*DRAW, "--out", "a.csv", "--ranker-copy", name, "--force")[0] == 1
    assert contents() == before


@pytest.mark.parametrize("fault", [OSError(errno.ENOSPC, "No space left"), KeyboardInterrupt()])
@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize("failing", [0, 1])
@pytest.mark.parametrize("existed", [False, True])
def test_a_fault_changes_no_file_and_shows_the_seed(
    command, monkeypatch, fault, step, failing, existed
):
    if existed:
        command(*DRAW, *BOTH)
    before, calls, real = contents(), [], getattr(os, step)

    def faulty(*arguments):
        calls.append(arguments)
        is_failing = len(calls) == failing + 1
        if not is_failing or isinstance(fault, KeyboardInterrupt):  # that may come just after
            real(*arguments)
        if is_failing:
            raise fault

    monkeypatch.setattr(os, step, faulty)
    status, _, errors = command(*DRAW, *BOTH)
    assert status != 0 and contents() == before and re.search(r"--seed \d+", errors)
    assert isinstance(fault, KeyboardInterrupt) or ("a.xlsx", "b.csv")[failing] in errors


def test_a_file_that_appears_during_the_work_is_kept():
    path = (outputs := Outputs()).add("a.csv")
    path.write_text("theirs")
    with pytest.raises(pyjps.InputError) as raised:
        outputs.write({path: b"ours"})
    assert raised.value.arguments == ["overwrite"] and path.read_text() == "theirs"


@posix
def test_a_replaced_file_keeps_its_mode_and_its_link(command):
    os.chmod("lambs.csv", 0o640)
    os.symlink("lambs.csv", "link.csv")
    assert command(*DRAW, "--out", "link.csv", "--force")[0] == 0
    assert os.path.islink("link.csv") and Path("lambs.csv").read_text().startswith("set,")
    assert os.stat("lambs.csv").st_mode & 0o777 == 0o640


@posix
def test_only_a_file_is_replaced(command):
    os.mkfifo("pipe.csv")
    assert command(*DRAW, "--out", "pipe.csv", "--force")[0] == 1 and Path("pipe.csv").is_fifo()


def test_a_study_s_own_data_are_not_replaced_by_its_results(command):
    os.rename("lambs.csv", name := "chen-2011-table-2.csv")
    before = contents()
    words = ["reproduce", name[:-4], "--data", f"trees={name}", "--out", ".", "--force"]
    assert "is an input" in command(*words)[2] and contents() == before


@pytest.mark.parametrize("last", ["a", "é"])
def test_a_table_that_is_written_in_pieces_has_one_header_and_the_mark_that_it_needs(last):
    table = pd.DataFrame({"name": ["a"] * 70_000 + [last], "y": 0.5})
    write_files({Path("t.csv"): table_content(table, Path("t.csv"))})
    expected = table.to_csv(index=False).encode("utf-8" if last == "a" else "utf-8-sig")
    assert Path("t.csv").read_bytes() == expected
