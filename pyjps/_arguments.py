"""Refusing an argument that a public function does not have, with the name that was meant."""

import difflib
import functools
import inspect
from collections.abc import Callable, Collection
from typing import ParamSpec, TypeVar, get_args

from ._errors import InputError, UnknownArgumentError
from ._options import options_of, whole_docstring, whole_signature

_Parameters = ParamSpec("_Parameters")
_Result = TypeVar("_Result")
_Class = TypeVar("_Class", bound=type)

_OTHER_SPELLINGS = {
    "alpha": "confidence_level",
    "conf": "confidence_level",
    "ci": "interval",
    "se": "standard_error",
    "seed": "rng",
    "random_state": "rng",
    "n_jobs": "workers",
    "correlation": "ranking",
    "nsim": "replicates",
    "q": "p",
    "h": "set_size",
    "k": "set_size",
    "mu": "value",
    "null": "value",
    "popmean": "value",
}
"""What other packages call some of the arguments."""


def closest_name(name: str, known: Collection[str]) -> str | None:
    """The one of ``known`` that ``name`` was most likely meant for, if any is near."""
    name = name.lower().replace(".", "_")
    if _OTHER_SPELLINGS.get(name) in known:
        return _OTHER_SPELLINGS[name]
    containing = [other for other in known if len(name) > 2 and name in other]
    near = difflib.get_close_matches(name, known, 1, 0.8)
    near = near or difflib.get_close_matches(name, containing, 1, 0)
    return next(iter(near or difflib.get_close_matches(name, known, 1, 0.66)), None)


def unknown_argument(function: str, name: str, known: Collection[str]) -> UnknownArgumentError:
    meant = closest_name(name, known)
    advice = f"Did you mean {meant!r}?" if meant else f"It takes {', '.join(known) or 'none'}."
    return UnknownArgumentError(f"{function}() has no argument {name!r}. {advice}")


def argument_names(function: Callable[..., object]) -> list[str]:
    """Those of its signature; and for ``**options: Unpack[Options]``, the keys of ``Options``."""
    names = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is parameter.VAR_KEYWORD:
            names += [
                key for keys in get_args(parameter.annotation) for key in keys.__annotations__
            ]
        elif parameter.name != "self":
            names.append(parameter.name)
    return names


def public(function: Callable[_Parameters, _Result]) -> Callable[_Parameters, _Result]:
    """Make a function, a method or an ``__init__`` part of the public interface.

    Its signature and docstring gain its declared options, and it is called with their defaults. It
    answers a mistyped argument with a suggestion, and its refusals advise only what it takes.
    """
    known, options = argument_names(function), options_of(function)
    own = inspect.signature(function).parameters
    unstated = {name: option.default for name, option in options.items() if name not in own}

    @functools.wraps(function)
    def checked(*positional: _Parameters.args, **keywords: _Parameters.kwargs) -> _Result:
        for name in keywords:
            if name not in known:
                raise unknown_argument(function.__qualname__.removesuffix(".__init__"), name, known)
        try:
            return function(*positional, **unstated | keywords)  # type: ignore[arg-type]
        except InputError as error:
            error.offered = known
            raise

    if options:
        checked.__signature__ = whole_signature(function)  # type: ignore[attr-defined]
        checked.__doc__ = whole_docstring(function)
    return checked


def public_init(cls: _Class) -> _Class:
    """Apply `public` to a dataclass's generated ``__init__``. Put this above ``@dataclass``."""
    setattr(cls, "__init__", public(vars(cls)["__init__"]))  # noqa: B010
    return cls
