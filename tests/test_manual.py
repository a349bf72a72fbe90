"""The manual's examples print what it shows, and the manual names what exists."""

import importlib.util
import os
import re

import pytest
from reference import ROOT

import pyjps
from pyjps._cli.help import OPENINGS

SPEC = importlib.util.spec_from_file_location("examples", ROOT / "docs/examples.py")
SPEC.loader.exec_module(examples := importlib.util.module_from_spec(SPEC))
PAGES = examples.PAGES
CASES = [
    pytest.param(page, language, id=f"{page.name}-{language}")
    for page in PAGES
    for language in examples.RUNNERS
    if examples.blocks_of(page.read_text("utf-8"), language)
]
NEEDS = {"datasets.load": "data", "studies.run": "data", "cross_check": "r"}


@pytest.mark.slow
@pytest.mark.parametrize(("page", "language"), CASES)
def test_the_examples_print_what_the_page_shows(page, language, request, tmp_path, monkeypatch):
    text = page.read_text("utf-8")
    code = "".join(block["code"] for block in examples.blocks_of(text, language))
    for marker, fixture in NEEDS.items():
        if marker in code:
            request.getfixturevalue(fixture)
    if language == "r":
        request.getfixturevalue("r_command")(
            "--version", packages=["survey"] * ("survey::" in code)
        )
        request.getfixturevalue("in_r")  # which installs the package there
        monkeypatch.setenv("R_LIBS", os.pathsep.join([str(tmp_path), os.environ.get("R_LIBS", "")]))
        for name in ("R_SESSION_INITIALIZED", "R_SESSION_TMPDIR"):
            monkeypatch.delenv(name, raising=False)
    assert examples.refreshed(text, language) == text, "python docs/examples.py rewrites it"


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_no_line_of_code_is_too_long_for_a_laptop(page):
    blocks = re.findall(r"(?ms)^```\w*\n(.*?)^```", page.read_text("utf-8"))
    assert [line for block in blocks for line in block.splitlines() if len(line) > 100] == []


@pytest.mark.slow
@pytest.mark.parametrize("name", OPENINGS)
def test_help_opens_with_examples_that_run(name, command):
    opening, _, options = command(name, "--help")[1].partition("options:\n")
    shown = opening.split("examples:\n")[1].split("\n\n")[0]
    assert shown.count(f"pyjps {name}") in (2, 3)
    assert options.startswith("  " + OPENINGS[name].everyday.partition(" ")[0])
    if name not in ("app", "doctor"):
        with examples.among_the_examples():
            assert examples.run_shell([shown])[0]


def test_the_reference_lists_every_public_name():
    text = (ROOT / "docs/reference.md").read_text()
    names = [n for m in (pyjps, pyjps.datasets, pyjps.r_compat, pyjps.studies) for n in m.__all__]
    assert [name for name in names if not re.search(rf"[`.]{name}\b", text)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text())
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_code_points_to_pages_that_exist():
    source = "".join(path.read_text("utf-8") for path in ROOT.glob("pyjps/**/*.py"))
    named = set(re.findall(r"docs/[a-z-]+\.md", source))
    assert named and [page for page in named if not (ROOT / page).exists()] == []
