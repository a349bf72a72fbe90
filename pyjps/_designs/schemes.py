"""Modified ranked set samples: which rank is measured in each of a cycle's H sets."""

import re
from collections.abc import Callable

from .. import _checks as check
from .._errors import InputError
from .._messages import Argument

_WRITTEN = re.compile(r"([a-z_]+?)(?:_?rss)?_?(?:\(_?(?:(?:p|alpha)_?=_?)?(\d*\.?\d+)_?\))?")


def _split(rank: int, size: int) -> list[int]:
    half = size // 2
    return [rank] * half + [size + 1 - rank] * half + [(size + 1) // 2] * (size % 2)


def _percentile(size: int, p: float | None) -> list[int]:
    p = 0.25 if p is None else check.fraction(p, "the scheme's p")
    return _split(min(max(1, round(p * (size + 1))), size), size)


def _trimmed(size: int, alpha: float | None) -> int:
    """How many ranks at each end are treated apart."""
    k = 1 if alpha is None else int(alpha * size)
    if 2 * k >= size or (alpha or 0) >= 0.5:
        raise InputError("this scheme needs an alpha below 0.5; without one, sets of 3 or more")
    return k


def _l(size: int, alpha: float | None) -> list[int]:
    k = _trimmed(size, alpha)
    return [min(max(i, k + 1), size - k) for i in range(1, size + 1)]


def _truncation(size: int, alpha: float | None) -> list[int]:
    k = 2 if alpha is None and size > 4 else _trimmed(size, alpha)  # k = 1 changes nothing
    return [1 if i <= k else size if i > size - k else i for i in range(1, size + 1)]


def _groups(size: int) -> list[int]:
    if size % 3:
        raise InputError(f"balanced groups need a set size that is a multiple of 3, not {size}")
    third = size // 3
    return [1] * third + [(size + 1 + i % 2) // 2 for i in range(third)] + [size] * third


_FIXED: dict[str, Callable[[int], list[int]]] = {
    "balanced": lambda size: [*range(1, size + 1)],
    "median": lambda size: _split((size + 1) // 2, size),
    "extreme": lambda size: _split(1, size),
    "balanced_groups": _groups,
    "double": lambda size: [*range(1, size + 1)],
}
_TUNED: dict[str, Callable[[int, float | None], list[int]]] = {
    "percentile": _percentile,
    "l": _l,
    "truncation": _truncation,
    "robust_extreme": lambda size, alpha: sorted(_split(_trimmed(size, alpha) + 1, size)),
}
NAMES = ", ".join(
    [*_FIXED, *(f"{name}({'p' if name == 'percentile' else 'alpha'})" for name in _TUNED)]
)


def spelled(text: object) -> str | None:
    """A scheme in its one spelling, or None if the text names none."""
    match = _WRITTEN.fullmatch(re.sub(r"[ -]+", "_", str(text).strip().lower()))
    if not match or match[1] not in (_TUNED if match[2] else _FIXED | _TUNED):
        return None
    return f"{match[1]}({float(match[2])})" if match[2] else match[1]


def checked_scheme(text: object) -> str | None:
    if text is None:
        return None
    if spelled(text) is None:
        raise InputError(Argument("scheme"), f" must be one of {NAMES}; not {text!r}")
    return spelled(text)


def cycle(scheme: str, size: int) -> list[int]:
    """The ranks from 1, in the order of RSSampling's columns."""
    name, _, number = scheme.rstrip(")").partition("(")
    if name in _FIXED:
        return _FIXED[name](size)
    return _TUNED[name](size, float(number) if number else None)
