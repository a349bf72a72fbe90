"""Checking the argument names of the dataclasses that users construct."""

from typing import TypeVar

from .._arguments import public

_Class = TypeVar("_Class", bound=type)


def public_init(cls: _Class) -> _Class:
    """Apply `public` to a dataclass's generated ``__init__``. Put this above ``@dataclass``."""
    setattr(cls, "__init__", public(vars(cls)["__init__"]))  # noqa: B010
    return cls
