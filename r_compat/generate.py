"""Write R's arguments and their help from the declared options: ``python r_compat/generate.py``.

A function in ``R/`` lists only the arguments that come before ``...``, and those that R treats in
its own way. It gains the other options of its twin in Python. In a page of ``man/``, this writes
the usage, and describes those options that the page does not describe in R's own terms.
"""

import inspect
import re
import textwrap
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from types import NoneType
from typing import Literal, NamedTuple, get_args, get_origin

import pyjps
from pyjps._options import Option, options_in, options_of
from pyjps._reading.options import DesignOptions, GroupOptions, ReadOptions, SampleOptions
from pyjps.r_compat._spelling import literal, r_names

PACKAGE = Path(__file__).parent
NOTICE = "Written by r_compat/generate.py from the declarations in Python. Do not edit."
TWINS = {
    "jps_sample": "read_sample",
    "jps_cdf_band": "cdf",
    "jps_cdf_strata": "cdf",
    "jps_svrepdesign": "replicate_weights",
}
"""The functions whose twin does not have their name."""
USUAL_READING = ("design", "sampling", "population_size", "drop_incomplete", "ranks")
"""The reader's options that every analysis names. It takes the others through ``...``."""
IN_R = {
    "alternative": r'\code{"two.sided"} is taken too.',
    "of": r"It may be an expression in the data: see \code{\link{jps_domains}}.",
    "domain": r"It may be a condition on the data: see \code{\link{jps_domains}}.",
    "missing": r"They become \code{NA} before a formula or an expression is evaluated.",
    "value": r"It may also be called \code{mu}.",
}
"""What R adds to the help of some options."""
SEED = r"The seed of any random numbers: see \link{pyjps-package} for the default."
_USAGE = re.compile(r"(?<=^\\usage\{\n).*?(?=\n\}$)", re.S | re.M)
_ITEMS = re.compile(r"(?<=from here to the dots\.\n).*?(?=  \\item\{\\dots)", re.S)


class Function(NamedTuple):
    twin: str | None
    written: list[str]
    """The arguments in its source, with their defaults."""
    options: dict[str, Option]
    """The options of its twin, and those of the reader that it names."""

    @property
    def added(self) -> list[str]:
        written = {argument.partition(" = ")[0] for argument in self.written}
        return [_formal(n, option) for n, option in self.options.items() if _r(n) not in written]


def _r(name: str) -> str:
    return r_names().get(name, name)


def _formal(name: str, option: Option) -> str:
    if option.default is inspect.Parameter.empty:
        return _r(name)
    return f"{_r(name)} = {literal(option.default)}"


def _function(name: str, written: list[str]) -> Function:
    twin = TWINS.get(name, name.removeprefix("jps_"))
    if "..." not in written or not inspect.isfunction(getattr(pyjps, twin, None)):
        return Function(None, written, {})
    options = options_of(getattr(pyjps, twin))
    options.pop("command", None)  # jps_report itself gives the page its call
    if written[:2] == ["y", "data = NULL"]:
        options |= {key: options_in(ReadOptions)[key] for key in USUAL_READING}
    return Function(twin, written, options)


def functions() -> dict[str, Function]:
    source = "".join(path.read_text("utf-8") for path in sorted(PACKAGE.glob("R/*.R")))
    return {
        name: _function(name, [argument.strip() for argument in arguments.split(",")])
        for name, arguments in re.findall(r"^(jps_\w+) <- function\(([^()]*)\)", source, re.M)
    }


def _call(opening: str, arguments: Iterable[str], width: int, indent: str = "  ") -> str:
    """Lines break only between arguments."""
    unbroken = opening.replace(" ", "\0") + ", ".join(a.replace(" ", "\0") for a in arguments) + ")"
    lines = textwrap.fill(unbroken, width, subsequent_indent=indent, break_on_hyphens=False)
    return lines.replace("\0", " ")


def r_code(defined: dict[str, Function]) -> str:
    twinned = {name: function for name, function in defined.items() if function.twin}
    vectors = {
        "settings": map(literal, ["set_size", *options_in(DesignOptions)]),
        "reading": map(
            literal, ["set_size", *options_in(SampleOptions), *options_in(GroupOptions)]
        ),
        "synonyms": [*(f'{r} = "{name}"' for name, r in sorted(r_names().items())), 'mu = "value"'],
        "twins": (f'{name} = "{function.twin}"' for name, function in twinned.items()),
    }
    lists = (
        _call(f"  {name} = alist(", (a if "=" in a else f"{a} = " for a in f.added), 120, "    ")
        for name, f in twinned.items()
    )
    return "\n".join([
        f"# {NOTICE}\n",
        *(_call(f"{name} <- c(", items, 120) for name, items in vectors.items()),
        "\ndeclared <- list(", ",\n".join(lists), ")\n",
    ])  # fmt: skip


def _choices(hint: object) -> list[object]:
    if get_origin(hint) is Literal:
        return [choice for choice in get_args(hint) if isinstance(choice, str)]
    return [choice for member in get_args(hint) for choice in _choices(member)]


def _help(name: str, option: Option) -> tuple[str, ...]:
    sentences = [SEED if name == "rng" else re.sub(r"([\\%{}])", r"\\\1", option.help)]
    if choices := _choices(option.type):
        takes_null = NoneType in get_args(option.type) and option.default is not None
        listed = ", ".join(rf"\code{{{literal(choice)}}}" for choice in choices)
        sentences.append(
            f"The choices are {listed}" + (r", or \code{NULL} for none." if takes_null else ".")
        )
    if name in IN_R:
        sentences.append(IN_R[name])
    if _r(name) != name:
        sentences.append(rf"It may also be called \code{{{name}}}.")
    return tuple(sentences)


def _items(page: dict[str, Function], described: list[str]) -> Iterable[str]:
    """An item for each option, which ends with what is different in some of the functions."""
    meanings: dict[str, dict[tuple[str, ...], list[str]]] = defaultdict(lambda: defaultdict(list))
    for function, definition in page.items():
        for name, option in definition.options.items():
            if _r(name) not in described:
                meanings[_r(name)][_help(name, option)].append(function)
    for name, owners in meanings.items():
        usual, *others = owners
        sentences = [*usual]
        for other in others:
            sentences.append(rf"In \code{{{', '.join(owners[other])}}}:")
            sentences += [sentence for sentence in other if sentence not in usual]
        yield rf"  \item{{{name}}}{{{' '.join(sentences)}}}" + "\n"


def help_page(text: str, defined: dict[str, Function]) -> str:
    """The page with its usage, and with its items between the notice and the dots, written anew."""
    page = {name: defined[name] for name in re.findall(r"^\\alias\{(\w+)", text, re.M)}
    usage = (_call(f"{name}(", [*f.written, *f.added], 88) for name, f in page.items())
    text = _USAGE.sub(lambda _: "\n".join(usage), text, 1)
    described = ", ".join(re.findall(r"\\item\{([\w., ]+)\}", _ITEMS.sub("", text))).split(", ")
    return _ITEMS.sub(lambda _: "".join(_items(page, described)), text)


def reading_macro() -> str:
    """The reader's options that an analysis takes through its dots. A macro has only one line."""
    items = (
        rf"\item{{\code{{{_r(name)}}}}}{{{' '.join(_help(name, option))}}}"
        for name, option in options_in(SampleOptions).items()
        if name not in USUAL_READING
    )
    return (
        f"% {NOTICE}\n"
        + rf"\newcommand{{\readingOptions}}{{\describe{{{' '.join(items)}}}}}"
        + "\n"
    )


def generated() -> dict[Path, str]:
    defined = functions()
    pages = {p: help_page(p.read_text("utf-8"), defined) for p in PACKAGE.glob("man/jps_*.Rd")}
    return pages | {
        PACKAGE / "R/options.R": r_code(defined),
        PACKAGE / "man/macros/options.Rd": reading_macro(),
    }


if __name__ == "__main__":
    for target, content in generated().items():
        target.write_text(content, "utf-8", newline="\n")
