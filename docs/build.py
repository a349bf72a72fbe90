"""Build the manual as a site: ``python docs/build.py``. Any warning or broken link fails it."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from sphinx.cmd.build import build_main

import pyjps

ROOT = Path(__file__).resolve().parents[1]
PAGES, SITE = ROOT / "build/pages", ROOT / "build/site"
R_VIGNETTE = "r_compat/vignettes/pyjps.Rmd"
NOTEBOOK = """---
file_format: mystnb
kernelspec: {name: python3, display_name: Python}
---
"""
SETUP = """
```{code-cell}
:tags: [remove-cell]
%cd ../datasets/examples
%matplotlib inline
%config InteractiveShell.ast_node_interactivity = "none"
```
"""


def as_notebook(text: str) -> str:
    """A vignette whose examples Sphinx will run, among the example files."""
    title, rest = re.sub(r"(?s)(?<=```\n)\n```text\n.*?```\n", "", text).split("\n", 1)
    return NOTEBOOK + title + "\n" + SETUP + rest.replace("```python", "```{code-cell}")


def with_tabs(text: str) -> str:
    """Headings between two comments become tabs. A reader's choice holds for the whole page."""

    def tabs(found: re.Match[str]) -> str:
        parts = re.split(r"(?m)^### (.*)\n", found[1])[1:]
        items = (
            f":::{{tab-item}} {name}\n:sync: {name}\n{body}\n:::\n"
            for name, body in zip(parts[::2], parts[1::2], strict=True)
        )
        return "::::{tab-set}\n" + "".join(items) + "::::"

    return re.sub(r"(?s)<!-- tabs -->(.*?)<!-- end of tabs -->", tabs, text)


def knit(target: Path) -> None:
    """Run the R vignette. Without R only its code is shown, except in CI."""
    body = (ROOT / R_VIGNETTE).read_text("utf-8").split("---\n", 2)[2]
    text = f"# A worked example in R\n{body}"
    if not shutil.which("Rscript") and not os.environ.get("CI"):
        print("R is not installed, so its vignette is shown without results.", file=sys.stderr)
        text = re.sub(r"```\{r, include.*?```", "", text, flags=re.DOTALL)
        target.write_text(re.sub(r"```\{r.*", "```r", text), "utf-8")
        return
    with tempfile.TemporaryDirectory() as library:
        libraries = os.pathsep.join([library, os.environ.get("R_LIBS", "")])
        settings = os.environ | {"R_LIBS": libraries, "RETICULATE_PYTHON": sys.executable}
        (source := Path(library, "vignette.Rmd")).write_text(text, "utf-8")
        code = "stopifnot(pyjps::jps_available()); a <- commandArgs(TRUE); knitr::knit(a[1], a[2])"
        for command in (
            ["R", "CMD", "INSTALL", "-l", library, ROOT / "r_compat"],
            ["Rscript", "-e", code, source, target],
        ):
            done = subprocess.run(command, cwd=target.parent, env=settings, capture_output=True)
            if done.returncode:
                sys.exit(done.stderr.decode(errors="replace"))


def from_docstrings() -> str:
    text = "Python docstrings\n=================\n"
    for module in (pyjps, pyjps.datasets, pyjps.r_compat, pyjps.studies):
        name = module.__name__
        text += f"\n{name}\n{'-' * len(name)}\n\n.. automodule:: {name}\n   :members:\n"
    return text


def contents(caption: str, pages: list[str]) -> str:
    return f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n" + "\n".join(pages) + "\n```\n"


def gather() -> None:
    """The pages keep their places, so that their links hold in a checkout and on the site alike."""
    for folder in (PAGES, SITE):
        shutil.rmtree(folder, ignore_errors=True)
    for name in ("docs", "datasets", "vignettes"):
        shutil.copytree(ROOT / name, PAGES / name, ignore=shutil.ignore_patterns("*.py", "__*"))
    for name in ("LICENSE", "CITATION.cff", "CHANGELOG.md"):
        shutil.copy(ROOT / name, PAGES)
    for page in PAGES.glob("vignettes/*.md"):
        page.write_text(as_notebook(page.read_text("utf-8")), "utf-8")
    for page in PAGES.glob("docs/*.md"):
        text = page.read_text("utf-8").replace(R_VIGNETTE, "vignettes/from_r.md")
        page.write_text(with_tabs(text), "utf-8")
    knit(PAGES / "vignettes/from_r.md")
    (PAGES / "docs/api.rst").write_text(from_docstrings(), "utf-8")
    readme = (ROOT / "README.md").read_text("utf-8")
    after = {"docs/r": ["vignettes/from_r"], "docs/reference": ["docs/api"]}
    for part, links in re.findall(r"(?m)^\| (.*?) \| (\[.*)", readme.split("## Manual")[1]):
        linked = re.findall(r"\]\((\S+)\.md\)", links)
        readme += contents(part, [each for page in linked for each in (page, *after.get(page, ()))])
    cards = [f"../datasets/{name}" for name in pyjps.datasets.names()]
    with (PAGES / "docs/data.md").open("a", encoding="utf-8") as data:
        data.write(contents("Data cards", cards))
    (PAGES / "index.md").write_text(readme, "utf-8")


if __name__ == "__main__":
    gather()
    options = ["--fail-on-warning", "--quiet", "--conf-dir", ROOT / "docs"]
    status = build_main([*map(str, [*options, "--doctree-dir", PAGES / ".cache", PAGES, SITE])])
    if not status:
        print(f"The manual is in {(SITE / 'index.html').relative_to(ROOT)}")
    sys.exit(status)
