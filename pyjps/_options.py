"""An option is declared once, and each interface derives its own form of it.

A declaration is ``Annotated[type, Option(...)]``. It annotates a parameter of a public function, or
a key of a ``TypedDict`` that several functions take as ``**options: Unpack[...]``. The data that a
function works on are no option, and are described by an `Operand`.
"""

import inspect
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from typing import Annotated, Any, get_args, get_origin


@dataclass(frozen=True)
class Operand:
    """What users are told of a parameter."""

    help: str
    """Whole sentences that suit every interface, so they name no flag and no argument."""
    _: KW_ONLY
    type_name: str = ""
    """Its type in Python's docstring, if the annotation would not give that in a few words."""


@dataclass(frozen=True, kw_only=True)
class Option(Operand):
    """A parameter that other interfaces take too. A name that is left empty follows Python's."""

    default: Any = None
    """That of a key of a group. A parameter has its default in the signature."""
    placeholder: str = ""
    """What stands for the value in the command's help, such as COL."""
    flag: str = ""
    """With its dashes, as in --seed."""
    r_name: str = ""
    label: str = ""
    """That of its control on the page."""
    type: Any = None
    """This is filled in from the annotation."""


def declaration(parameter: inspect.Parameter) -> Option | None:
    """The option that a parameter's annotation declares, with its type and default."""
    if get_origin(parameter.annotation) is Annotated:
        kind, option = get_args(parameter.annotation)
        if isinstance(option, Option):
            return replace(option, type=kind, default=parameter.default)
    return None


def _keywords(group: type) -> list[inspect.Parameter]:
    return [
        inspect.Parameter(
            name, inspect.Parameter.KEYWORD_ONLY, default=get_args(hint)[1].default, annotation=hint
        )
        for name, hint in group.__annotations__.items()
    ]


def parameters_of(function: Callable[..., object]) -> list[inspect.Parameter]:
    """A function's parameters, with each key of its ``**options`` as a parameter of its own."""
    parameters = []
    for parameter in inspect.signature(inspect.unwrap(function)).parameters.values():
        is_group = parameter.kind is parameter.VAR_KEYWORD
        parameters += _keywords(*get_args(parameter.annotation)) if is_group else [parameter]
    return parameters


def options_of(function: Callable[..., object]) -> dict[str, Option]:
    """The declared options of a function, in the order of its signature."""
    return {p.name: option for p in parameters_of(function) if (option := declaration(p))}


def options_in(group: type) -> dict[str, Option]:
    """The options that a ``TypedDict`` declares, by their names."""
    return {p.name: option for p in _keywords(group) if (option := declaration(p))}


def defaults(group: type) -> Any:
    """A value of the ``TypedDict`` in which every option has its default."""
    return {parameter.name: parameter.default for parameter in _keywords(group)}
