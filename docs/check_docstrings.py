"""Hold every public docstring to the same form: ``python docs/check_docstrings.py``.

numpydoc checks the parameters, the result and the example. Every function that computes something
must also name the source of its method, under References.
"""

import dataclasses
import inspect
import sys
from collections.abc import Iterator

from numpydoc import docscrape, validate

import pyjps

CHECKS = {"GL06", "GL07", "GL08", "SS01", "PR01", "PR02", "PR07", "RT01", "RT03", "EX01"}
"""Known sections in their order; a summary; each parameter and the result described; an example."""
WITHOUT_A_METHOD = (
    *("pyjps.datasets.", "pyjps.r_compat.", "pyjps.studies.", "pyjps.read_", "pyjps.plot_"),
    *("pyjps.compare", "pyjps.report", "pyjps.ranker_copy", "pyjps.write_", "pyjps.app"),
)
"""The beginnings of the names of functions that only read, write or show."""


def faults_of(path: str, waived: tuple[str, ...] = ()) -> Iterator[str]:
    for code, text in validate.validate(path)["errors"]:
        if code in CHECKS and code not in waived:
            yield f"{path}: {text}"


def faults_of_class(path: str, value: type) -> Iterator[str]:
    """A result is made by a function, whose docstring has the example; it lists its attributes."""
    sections = docscrape.NumpyDocString(inspect.getdoc(value) or "")
    is_result = bool(sections["Attributes"]) and not sections["Parameters"]
    yield from faults_of(path, ("PR01", "EX01") if is_result else ())
    listed = {name.strip() for row in sections["Attributes"] for name in row.name.split(",")}
    if is_result and dataclasses.is_dataclass(value):
        for name in (field.name for field in dataclasses.fields(value)):
            if name not in listed and not name.startswith("_"):
                yield f"{path}: the attribute {name} is not described"
    for name, member in inspect.getmembers(value):
        is_ours = "pyjps" in str(getattr(getattr(member, "fget", member), "__module__", ""))
        if is_ours and not name.startswith("_") and name not in listed:
            if isinstance(member, property):
                yield from faults_of(f"{path}.{name}", ("RT01", "EX01"))
            elif inspect.isfunction(member) and name not in ("bound", "rank", "sizes"):
                yield from faults_of(f"{path}.{name}", ("EX01",))


def faults() -> Iterator[str]:
    for module in (pyjps, pyjps.datasets, pyjps.r_compat, pyjps.studies):
        for name in module.__all__:
            path, value = f"{module.__name__}.{name}", getattr(module, name)
            if inspect.isfunction(value):
                yield from faults_of(path)
                sections = docscrape.NumpyDocString(inspect.getdoc(value) or "")
                if not path.startswith(WITHOUT_A_METHOD) and not any(sections["References"]):
                    yield f"{path}: no References section gives the source of its method"
            elif inspect.isclass(value) and not issubclass(value, Exception):
                yield from faults_of_class(path, value)


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or None)
