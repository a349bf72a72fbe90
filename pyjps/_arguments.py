"""What every public function does around its own work: its arguments, refusals and warnings."""

import difflib
import functools
import inspect
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, ParamSpec, TypeVar

from ._docstrings import with_parameters
from ._errors import InputError, SampleWarning, UnknownArgumentError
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


_is_quiet = ContextVar("is_quiet", default=False)


@contextmanager
def quietly() -> Iterator[None]:
    """Issue no `SampleWarning` in this thread, for a caller that shows or ignores them itself."""
    token = _is_quiet.set(True)
    try:
        yield
    finally:
        _is_quiet.reset(token)


def _warnings_of(result: Any) -> Iterable[str]:
    """Those of a result or a table. A sample's are left to the results, which all repeat them."""
    if hasattr(type(result), "_remarks"):
        return result.warnings
    return getattr(result, "attrs", {}).get("warnings", ())


def public(function: Callable[_Parameters, _Result]) -> Callable[_Parameters, _Result]:
    """Make a function, a method or an ``__init__`` part of the public interface.

    Its signature and docstring gain its declared options, and it is called with their defaults. It
    answers a mistyped argument with a suggestion, and its refusals advise only what it takes.
    The user's outermost call issues each of its result's warnings.
    """
    parameters, known = parameters_of(function), dict.fromkeys(argument_names(function))
    named = inspect.signature(function).parameters
    unstated = {p.name: p.default for p in parameters if p.name not in named}

    @functools.wraps(function)
    def checked(*positional: _Parameters.args, **keywords: _Parameters.kwargs) -> _Result:
        for name in keywords:
            if name not in known:
                raise unknown_argument(function.__qualname__.removesuffix(".__init__"), name, known)
        # This is `quietly`, written out because a context manager would double the wrapper's cost.
        is_quiet, token = _is_quiet.get(), _is_quiet.set(True)
        try:
            result = function(*positional, **unstated | keywords)  # type: ignore[arg-type]
        except InputError as error:
            error.offered = known
            raise
        finally:
            _is_quiet.reset(token)
        if not is_quiet:
            for text in _warnings_of(result):
                warnings.warn(SampleWarning(text), stacklevel=2)
        return result

    # Written out, the annotations would fill screens of `help`. The docstring has the types.
    bare = [parameter.replace(annotation=parameter.empty) for parameter in parameters]
    checked.__signature__ = inspect.Signature(bare)  # type: ignore[attr-defined]
    checked.__doc__ = function.__doc__ and with_parameters(function.__doc__, parameters)
    return checked


def public_init(cls: _Class) -> _Class:
    """Apply `public` to a dataclass's generated ``__init__``. Put this above ``@dataclass``."""
    setattr(cls, "__init__", public(vars(cls)["__init__"]))  # noqa: B010
    return cls
