"""No text in the source names a flag or sets an argument: each interface spells those itself."""

import ast
import re

import pytest
from reference import ROOT

import pyjps
from pyjps._arguments import argument_names

PACKAGE = ROOT / "pyjps"
INTERFACES = ("_cli/", "_app/", "r_compat/", "_messages.py")
"""They write the names of options in their own terms."""
FILES = [
    name
    for path in sorted(PACKAGE.rglob("*.py"))
    if not (name := path.relative_to(PACKAGE).as_posix()).startswith(INTERFACES)
]
FUNCTIONS = [name for name in pyjps.__all__ if hasattr(getattr(pyjps, name), "__wrapped__")]
ARGUMENTS = {name for function in FUNCTIONS for name in argument_names(getattr(pyjps, function))}
SPELLED = re.compile(
    "|".join(
        [
            r"(?<![\w-])--[a-z]",
            rf"\b({'|'.join(ARGUMENTS)})=(?!\")",  # with a double quote it is an attribute in HTML
            rf"\b(pyjps\.|jps_)({'|'.join(FUNCTIONS)})\b",
            # A name with an underscore is no English word, but a table's column may have it.
            rf"(?<!column )\b({'|'.join(n for n in [*ARGUMENTS, *FUNCTIONS] if '_' in n)})\b",
        ]
    )
)


def spelled_names(source):
    """The sentences, other than docstrings, that spell a name as one interface does."""
    nodes = list(ast.walk(ast.parse(source)))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    texts = [n.value for n in nodes if isinstance(n, ast.Constant) and n not in docstrings]
    return [
        t for t in texts if isinstance(t, str) and re.search(r"\w [\w-]", t) and SPELLED.search(t)
    ]


@pytest.mark.parametrize("name", FILES)
def test_no_text_spells_an_option_or_a_function(name):
    assert spelled_names((PACKAGE / name).read_text("utf-8")) == []


@pytest.mark.parametrize(
    "text", ["use --by", "pass design='rss'", "see pyjps.trial", "set_size is 3", "in R, jps_mean"]
)
def test_the_scan_finds_each_kind(text):
    assert spelled_names(f"raise InputError(f{text + ' {n}'!r})") != []
