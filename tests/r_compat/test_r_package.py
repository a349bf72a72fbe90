"""The R package: built, checked with its examples and testthat tests, and its vignette run."""

import inspect
import re
import socket
import sys
import tarfile
import venv

import pytest
from reference import ROOT

import pyjps
from pyjps.r_compat._bridge import PROTOCOL


def test_every_public_function_has_an_r_counterpart():
    source = "".join(path.read_text() for path in (ROOT / "r_compat/R").glob("*.R"))
    functions = {name for name in pyjps.__all__ if inspect.isfunction(getattr(pyjps, name))}
    plot_methods = {"plot_strata", "plot_intervals"}
    assert functions - plot_methods <= set(re.findall(r"^jps_(\w+) <-", source, re.MULTILINE))


def test_r_cmd_check(r_command, tmp_path):
    r_command(
        "CMD", "build", ROOT / "r_compat", packages=["reticulate", "testthat", "knitr", "markdown"]
    )
    (built,) = tmp_path.glob("*.tar.gz")
    with tarfile.open(built) as tarball:
        members = {member.name: member for member in tarball}
        vignette = tarball.extractfile("pyjps/inst/doc/pyjps.html").read().decode()
    assert members["pyjps/inst/python/pyjps/__init__.py"].isfile()
    assert not any("__pycache__" in name or m.issym() for name, m in members.items())
    assert "21.12" in vignette and vignette.count("data:image/png") == 4
    # Building it has run the vignette already.
    printed = r_command(
        "CMD", "check", "--no-manual", "--no-vignettes", "--no-build-vignettes", built
    )
    assert not re.search("ERROR|WARNING", printed), printed
    results = (tmp_path / "pyjps.Rcheck/tests/testthat.Rout").read_text()
    assert re.search(r"FAIL 0 \| WARN 0 \| SKIP [01] \| PASS \d\d", results), results


def script(path, body):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return path


def test_the_shown_defaults_are_pythons(in_r):
    printed = in_r(
        'for (f in ls("package:pyjps")) for (a in names(d <- formals(get(f))))'
        '  if (is.character(d[[a]]) || is.numeric(d[[a]])) cat(f, a, d[[a]], "\\n")'
    )
    compared = 0
    for function, argument, shown in map(str.split, printed.splitlines()):
        twin = getattr(pyjps, function.removeprefix("jps_"), None)
        if inspect.isfunction(twin) and argument in (own := inspect.signature(twin).parameters):
            default = own[argument].default
            assert default == (shown if isinstance(default, str) else float(shown)), function
            compared += 1
    assert compared > 60


TWINS = {
    "plot_efficiency": "jps_plot_efficiency",
    "datasets.load": "jps_data",
    "datasets.info": "jps_data_info",
    "datasets.catalog": "jps_datasets",
    "studies.run": "jps_reproduce",
    "studies.catalog": "jps_studies",
    "r_compat.doctor": "jps_doctor",
}
NO_TWIN = {
    "plot_intervals": "R has plot() of a comparison",
    "plot_strata": "R has plot() of a sample",
    "datasets.names": "they are a column of jps_datasets()",
    "datasets.fetch": "jps_data() downloads, and R has no use for the original files",
    "datasets.cache_directory": "jps_doctor() shows it",
    "studies.names": "they are a column of jps_studies()",
    "r_compat.cross_check": "it starts R from Python",
    "r_compat.to_r": "every result reaches R converted",
    "r_compat.from_r": "every argument reaches Python converted",
    "r_compat.save_rds": "R has saveRDS()",
    "r_compat.load_rds": "R has readRDS()",
}


def test_every_public_function_has_a_twin_or_a_reason(in_r):
    exported = set(in_r('cat(ls("package:pyjps"))').split())
    modules = {"": pyjps} | {
        f"{m}.": getattr(pyjps, m) for m in ("datasets", "studies", "r_compat")
    }
    functions = {
        prefix + name
        for prefix, module in modules.items()
        for name in module.__all__
        if inspect.isfunction(getattr(module, name))
    }
    assert {f for f in functions if TWINS.get(f, f"jps_{f}") not in exported} == set(NO_TWIN)


def test_the_right_python_is_found_and_a_wrong_one_is_named(in_r, tmp_path):
    venv.create(tmp_path / ".venv", symlinks=True)
    empty = str(tmp_path / ".venv/bin/python")
    attempt = (
        "cat(jps_available(), reticulate::py_available(), '');"
        "cat(tryCatch(jps_reduced_size(10, 4), pyjps_error = conditionMessage))"
    )
    assert re.match(
        r"FALSE FALSE .*\.venv/bin/python.*jps_install\(\)", in_r(attempt, RETICULATE_PYTHON="")
    )
    # A command with no Python beside it, and a virtual environment that must not outrank it.
    script(tmp_path / "bin/pyjps", f'exec "{sys.executable}" -m pyjps "$@"')
    assert in_r(attempt, VIRTUAL_ENV=tmp_path / ".venv") == "TRUE TRUE 2"
    assert f"{empty}, which RETICULATE_PYTHON" in in_r(attempt, RETICULATE_PYTHON=empty)


@pytest.mark.parametrize("change", ["-= 1", "+= 1"])
def test_a_python_half_of_another_release_is_refused(in_r, change):
    other = f"from pyjps.r_compat import _bridge; _bridge.PROTOCOL {change}"
    printed = in_r(
        f"reticulate::py_run_string('{other}');"
        "cat(tryCatch(jps_reduced_size(10, 4), pyjps_unavailable_error = conditionMessage))"
    )
    assert printed.count("jps_install()") == 1


def test_installing_checks_the_version_and_mends_an_old_environment(in_r, tmp_path):
    """With stand-ins for Python, which record what pip is asked."""
    folder, asked = tmp_path / "envs/r-pyjps", tmp_path / "asked"
    old = script(folder / "bin/python", "echo 3.9")
    (folder / "pyvenv.cfg").touch()
    attempt = "cat(tryCatch(jps_install({}), pyjps_error = conditionMessage))"
    assert "is Python 3.9. Install a newer" in in_r(
        attempt.format(f"python = '{old}'"), RETICULATE_PYTHON=""
    )
    assert old.exists() and not asked.exists()
    (protocol := tmp_path / "protocol").write_text(f"{PROTOCOL}\n")
    script(tmp_path / "bin/python3", "exit 9")  # as the stub that Windows has under this name
    script(
        tmp_path / "bin/python",
        'case "$2" in venv) mkdir -p "$3/bin"; cp "$0" "$3/bin/python"; touch "$3/pyvenv.cfg";;'
        f' pip) [ "$3" = install ] && echo "$4 $5" >> "{asked}"; echo pip;;'
        f' -c) cat "{protocol}";; *) echo 3.12;; esac',
    )
    assert "the old one is kept" in in_r(attempt.format(""), RETICULATE_PYTHON="")
    wanted = f"{tmp_path}/pyjps/python[plot]"
    assert asked.read_text().split() == [wanted, "--force-reinstall", wanted]
    for answer, problem in ((PROTOCOL + 1, "does not match"), ("", "cannot import it")):
        protocol.write_text(f"{answer}\n")
        printed = in_r(attempt.format("extras = 'app'"), RETICULATE_PYTHON="")
        assert problem in printed and "[plot,app]" in printed and "is installed" not in printed
    assert len(list(folder.parent.glob("r-pyjps-old-*/pyvenv.cfg"))) == 1
    for name in ("pyproject.toml", "README.md", "LICENSE", "pyjps/_report/page.html"):
        assert (tmp_path / "pyjps/python" / name).read_bytes() == (ROOT / name).read_bytes()


def test_from_a_map_to_a_report_in_r(in_r, tmp_path):
    from map_files import field, filled, geotiff

    image = geotiff(tmp_path / "ndvi.tif", field())
    sheet = filled(pyjps.field_sheet(image, 20, 3, rank_by="ndvi", rng=1), field() ** 2)
    code = """
    sheet <- jps_field_sheet("ndvi.tif", 20, set_size = 3, rank_by = "ndvi", rng = 1)
    more <- jps_field_sheet("ndvi.tif", 5, set_size = 3, rank_by = "ndvi", exclude = sheet)
    jps_write_points(sheet, "points.gpx")
    sheet$y <- c({y})
    jps_write_sheet(sheet, "sheet.xlsx")
    s <- jps_read_sample("sheet.xlsx", frame = "ndvi.tif")
    saveRDS(s, "sample.rds")
    jps_report(s, file = "report.html")
    cat(more$set[1], format(coef(jps_mean(s)), digits = 9), "")
    """.format(y=", ".join(map(str, sheet["y"])))
    printed = in_r(code)
    expected = pyjps.mean(pyjps.read_sample(sheet, frame=image)).estimate
    assert "2,400 cells of 2 by 2 m" in printed
    assert [*map(float, printed.split()[:2])] == pytest.approx([21, expected], rel=1e-6)
    assert (tmp_path / "points.gpx").read_text().count("<wpt") == 20
    assert 'id="map"' in (tmp_path / "report.html").read_text()
    assert pyjps.read_sample(tmp_path / "sample.rds").n == 20


def test_the_page_says_why_it_cannot_start_from_r(in_r):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        call = f"jps_app(port = {taken.getsockname()[1]}, browser = FALSE)"
        printed = in_r(f"cat(tryCatch({call}, pyjps_error = conditionMessage))")
    assert "could not be started" in printed and "Address already in use" in printed
