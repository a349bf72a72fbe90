"""An option is declared once, and each interface derives its own form of it.

A declaration is ``Annotated[type, Option(...)]``. It annotates a parameter of a public function, or
a key of a ``TypedDict`` that several functions take as ``**options: Unpack[...]``.
"""

import inspect
import re
import textwrap
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from typing import Annotated, Any, get_args, get_origin


@dataclass(frozen=True)
class Option:
    """What users are told of an option. A name that is left empty follows from that in Python."""

    help: str
    """Whole sentences that suit every interface, so they name no flag and no argument."""
    _: KW_ONLY
    default: Any = None
    """That of a key of a group. A parameter has its default in the signature."""
    placeholder: str = ""
    """What stands for the value in the command's help, such as COL."""
    flag: str = ""
    r_name: str = ""
    label: str = ""
    """That of its control on the page."""
    type: Any = None
    """This is filled in from the annotation."""


def _declared(annotation: object) -> Option | None:
    if get_origin(annotation) is Annotated:
        kind, option = get_args(annotation)
        return replace(option, type=kind)
    return None


def options_in(group: type) -> dict[str, Option]:
    """The options that a ``TypedDict`` declares, by their names."""
    options = {name: _declared(hint) for name, hint in group.__annotations__.items()}
    return {name: option for name, option in options.items() if option}


def defaults(group: type) -> Any:
    """A value of the ``TypedDict`` in which every option has its default."""
    return {name: option.default for name, option in options_in(group).items()}


def options_of(function: Callable[..., object]) -> dict[str, Option]:
    """The declared options of a function, in the order of its signature."""
    options: dict[str, Option] = {}
    for name, parameter in inspect.signature(inspect.unwrap(function)).parameters.items():
        if parameter.kind is parameter.VAR_KEYWORD:
            for group in get_args(parameter.annotation):
                options |= options_in(group)
        elif option := _declared(parameter.annotation):
            options[name] = replace(option, default=parameter.default)
    return options


def whole_signature(function: Callable[..., object]) -> inspect.Signature:
    """The signature that `help` shows: every option by name, without annotations."""
    own = inspect.signature(function).parameters
    shown = [p.replace(annotation=p.empty) for p in own.values() if p.kind is not p.VAR_KEYWORD]
    shown += [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=option.default)
        for name, option in options_of(function).items()
        if name not in own
    ]
    return inspect.Signature(shown)


def whole_docstring(function: Callable[..., object]) -> str:
    """The docstring, with the declared options at the end of its section of parameters."""
    entries = [
        f"{name} : optional\n" + textwrap.indent(textwrap.fill(option.help, 92), "    ")
        for name, option in options_of(function).items()
    ]
    section = re.compile(r"^Parameters\n-+\n.*?(?=\n\n\w[\w ]*\n-+\n|\Z)", re.DOTALL | re.MULTILINE)
    return section.sub(lambda own: "\n".join([own[0], *entries]), inspect.getdoc(function) or "", 1)
