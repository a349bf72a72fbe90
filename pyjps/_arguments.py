"""Refusing an argument that a public function does not have, with the name that was meant."""

import difflib
import functools
import inspect
from collections.abc import Callable, Collection
from typing import ParamSpec, TypeVar

from ._docstrings import with_parameters
from ._errors import InputError, UnknownArgumentError
from ._options import parameters_of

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
    return [parameter.name for parameter in parameters_of(function) if parameter.name != "self"]


def public(function: Callable[_Parameters, _Result]) -> Callable[_Parameters, _Result]:
    """Make a function, a method or an ``__init__`` part of the public interface.

    Its signature and docstring gain its declared options, and it is called with their defaults. It
    answers a mistyped argument with a suggestion, and its refusals advise only what it takes.
    """
    parameters, known = parameters_of(function), dict.fromkeys(argument_names(function))
    named = inspect.signature(function).parameters
    unstated = {p.name: p.default for p in parameters if p.name not in named}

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

    # Written out, the annotations would fill screens of `help`. The docstring has the types.
    bare = [parameter.replace(annotation=parameter.empty) for parameter in parameters]
    checked.__signature__ = inspect.Signature(bare)  # type: ignore[attr-defined]
    checked.__doc__ = function.__doc__ and with_parameters(function.__doc__, parameters)
    return checked


def public_init(cls: _Class) -> _Class:
    """Apply `public` to a dataclass's generated ``__init__``. Put this above ``@dataclass``."""
    setattr(cls, "__init__", public(vars(cls)["__init__"]))  # noqa: B010
    return cls
