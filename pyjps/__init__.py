"""Judgment post-stratification and ranked set sampling.

>>> import pyjps
>>> sample = pyjps.Sample([8.3, 14.7, 18.7, 19.2, 20.4, 21.8], [2, 1, 3, 3, 2, 3], set_size=3)
>>> round(pyjps.mean(sample, method="standard").estimate, 2)
16.32

The names in ``__all__``, and those in the ``__all__`` of `datasets`, `r_compat` and `studies`,
are public. Everything else may change.
"""

import lazy_loader as _lazy_loader

__version__ = "0.3.0"

__getattr__, _, __all__ = _lazy_loader.attach_stub(__name__, __file__)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
