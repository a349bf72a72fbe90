"""The vignettes and the manual's examples run, and the manual names what exists."""

import re
import shlex

import pytest
from reference import ROOT

import pyjps

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("vignettes/*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


@pytest.mark.slow
@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_the_python_examples_run(page, request, tmp_path, monkeypatch, capsys):
    from matplotlib import pyplot

    code = "\n".join(blocks(page, "python"))
    for marker, fixture in {"datasets.load": "data", "cross_check": "r"}.items():
        if marker in code:
            request.getfixturevalue(fixture)
    (tmp_path / "datasets").symlink_to(ROOT / "datasets")
    monkeypatch.chdir(tmp_path)
    exec(compile(code, str(page), "exec"), {})
    pyplot.close("all")
    printed = capsys.readouterr().out
    assert printed and not re.search(r"\bnan\b", printed)


def test_the_readme_shows_what_the_command_prints(command, monkeypatch):
    monkeypatch.chdir(ROOT)
    line = re.search(r"^pyjps (estimate .*)", (ROOT / "README.md").read_text(), re.MULTILINE)[1]
    assert command(*shlex.split(line))[1].strip() == blocks(ROOT / "README.md", "text")[0].strip()


def test_the_reference_lists_every_public_name():
    text = (ROOT / "docs/reference.md").read_text()
    names = [n for m in (pyjps, pyjps.datasets, pyjps.r_compat, pyjps.studies) for n in m.__all__]
    assert [name for name in names if not re.search(rf"[`.]{name}\b", text)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text())
    assert [link for link in links if not (page.parent / link).exists()] == []
