"""Run the manual's examples, and write their output into its pages: ``python docs/examples.py``.

A block of ``sh``, ``python`` or ``r`` is an example, and a ``text`` block right after it is its
output. If that ends with a line of three dots, it shows only the first lines. Each language runs in
a copy of ``datasets/examples``. Of a shell block only the ``pyjps`` commands run. Installing and
starting the page in the browser are left out in every language, and have tests of their own.
"""

import contextlib
import io
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path

from pyjps._arguments import quietly
from pyjps._cli import main

ROOT = Path(__file__).resolve().parents[1]
PAGES = [
    page for files in ("*.md", "docs/*.md", "vignettes/*.md") for page in sorted(ROOT.glob(files))
]
EXAMPLE = re.compile(
    r"^```(?P<language>sh|python|r)\n(?P<code>(?:.*\n)*?)```\n(?:\n```text\n(?P<shown>(?:.*\n)*?)```\n)?",
    re.MULTILINE,
)
WIDTH = 100
SEPARATOR = "-- the next example --"


@contextlib.contextmanager
def among_the_examples():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for target in (".", "datasets/examples"):
            shutil.copytree(ROOT / "datasets/examples", target, dirs_exist_ok=True)
        yield


def printed_by(function, *arguments):
    with contextlib.redirect_stdout(io.StringIO()) as stream, contextlib.redirect_stderr(stream):
        function(*arguments)
    return stream.getvalue()


def run_commands(code):
    for line in code.replace("\\\n", "").splitlines():
        words = shlex.split(line, comments=True)
        if words[:1] == ["pyjps"] and words[1] != "app" and main(words[1:]):
            raise RuntimeError(f"{line} failed:\n{sys.stdout.getvalue()}")


def run_shell(blocks):
    return [printed_by(run_commands, code) for code in blocks]


def run_python(blocks):
    from matplotlib import pyplot

    names = {}
    try:
        with quietly():  # a result that is printed shows its warnings
            return [printed_by(exec, code, names) for code in blocks]
    finally:
        pyplot.close("all")


def run_r(blocks):
    """The R package must be installed."""
    script = f'\ncat("{SEPARATOR}")\n'.join(blocks)
    script = re.sub(r"(?m)^.*jps_(install|app)\(.*$", "", script)
    Path("examples.R").write_text(f"options(warn = 1, width = 96); pdf(NULL)\n{script}", "utf-8")
    done = subprocess.run(
        ["Rscript", "examples.R"],
        env=os.environ | {"RETICULATE_PYTHON": sys.executable},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    if done.returncode:
        raise RuntimeError(done.stdout)
    return done.stdout.split(SEPARATOR)


RUNNERS = {"sh": run_shell, "python": run_python, "r": run_r}


def as_shown(printed, shown):
    """A line that is too long for the page is wrapped, as a terminal would wrap it."""
    lines = [
        part.rstrip()
        for line in printed.strip("\n").splitlines()
        for part in textwrap.wrap(line, WIDTH, break_on_hyphens=False) or [""]
    ]
    if shown.endswith("...\n"):
        lines = [*lines[: shown.count("\n") - 1], "..."]
    return "".join(f"{line}\n" for line in lines)


def blocks_of(text, language):
    return [match for match in EXAMPLE.finditer(text) if match["language"] == language]


def refreshed(text, language):
    """The page, with what its examples in one language print now."""
    if not (blocks := blocks_of(text, language)):
        return text
    with among_the_examples():
        outputs = RUNNERS[language]([block["code"] for block in blocks])
    for block, printed in reversed([*zip(blocks, outputs, strict=True)]):
        if block["shown"] is not None:
            start, end = block.span("shown")
            text = text[:start] + as_shown(printed, block["shown"]) + text[end:]
    return text


if __name__ == "__main__":
    for page in [Path(name).resolve() for name in sys.argv[1:]] or PAGES:
        for language in RUNNERS:
            page.write_text(refreshed(page.read_text("utf-8"), language), "utf-8")
