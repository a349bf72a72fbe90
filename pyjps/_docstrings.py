"""The section of a public docstring that describes the declared parameters."""

import functools
import inspect
import re
import textwrap
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

_TYPE_NAMES = {"Sequence": "list", "Iterable": "list", "Mapping": "dict", "PathLike": "path"}
_PARAMETERS = re.compile(r"^Parameters\n-+\n(.*?)\n\n(?=\w+\n-+\n)|^(?=Returns\n)", re.S | re.M)
_ENTRY = re.compile(r"^(\S.*)((?:\n(?: .*|$))*)", re.M)


def _members(hint: object) -> tuple[Any, ...]:
    return get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)


def _literal(value: object) -> str:
    return f'"{value}"' if isinstance(value, str) else repr(value)


def _type_in_words(hint: object) -> str:
    members = _members(hint)
    # NumPy's ArrayLike is a union of private classes of its own, and of the scalar types.
    array_like = [member for member in members if member.__module__.startswith("numpy._typing")]
    array_like += [str, bytes, complex, bool, int] if array_like else []
    words = []
    for member in members:
        if get_origin(member) is Literal:
            words.append(f"{{{', '.join(map(_literal, get_args(member)))}}}")
        elif member in array_like:
            words.append("array_like")
        elif member is not NoneType and not (member is float and int in members):
            name = (get_origin(member) or member).__name__
            words.append(_TYPE_NAMES.get(name, name))
    *others, last = dict.fromkeys(words)
    return f"{', '.join(others)} or {last}" if others else last


@functools.cache
def _wrapped(text: str) -> str:
    return textwrap.indent(textwrap.fill(text, 92), "    ")


def _entry(parameter: inspect.Parameter) -> str:
    hint, about = get_args(parameter.annotation)
    heading = f"{parameter.name} : {about.type_name or _type_in_words(hint)}"
    if parameter.default is None:
        heading += ", optional"
    elif parameter.default is not parameter.empty:
        heading += f", default {_literal(parameter.default)}"
    return f"{heading}\n{_wrapped(about.help)}"


def with_parameters(docstring: str, parameters: list[inspect.Parameter]) -> str:
    """Describe each declared parameter in a docstring, in the order of the signature.

    What the docstring itself says under such a parameter's bare name follows the shared sentences.
    """
    declared = {p.name: _entry(p) for p in parameters if get_origin(p.annotation) is Annotated}
    if not declared:
        return docstring
    places = {parameter.name: place for place, parameter in enumerate(parameters)}

    def section(match: re.Match[str]) -> str:
        entries = dict(declared)
        for heading, text in _ENTRY.findall(match[1] or ""):
            name = re.split(r"\W", heading)[0]
            entries[name] = declared.get(name, heading) + text
        names = sorted(entries, key=lambda name: places.get(name, len(places)))
        in_order = "\n".join(entries[name] for name in names)
        return f"Parameters\n----------\n{in_order}\n\n"

    return _PARAMETERS.sub(section, inspect.cleandoc(docstring), 1)
