"""Judgment post-stratification and ranked set sampling.

>>> import pyjps
>>> sample = pyjps.Sample([8.3, 14.7, 18.7, 19.2, 20.4, 21.8], [2, 1, 3, 3, 2, 3], set_size=3)
>>> round(pyjps.mean(sample, method="standard").estimate, 2)
16.32

The names in ``__all__``, and those in the ``__all__`` of `datasets`, `r_compat` and `studies`,
are public. Everything else may change.
"""

import ast as _ast
import typing as _typing

import lazy_loader as _lazy_loader

if _typing.TYPE_CHECKING:  # an editor follows this from the stub to a function's docstring
    from ._public import *  # noqa: F403

__version__ = "0.3.0"

_public_source = __loader__.get_data(__file__.removesuffix("__init__.py") + "_public.py")
_imports = {
    node.module: [alias.name for alias in node.names]
    for node in _ast.parse(_public_source).body
    if isinstance(node, _ast.ImportFrom)
}
__getattr__, _, __all__ = _lazy_loader.attach(__name__, _imports.pop(None), _imports)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
