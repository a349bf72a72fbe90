"""Checks of scalar arguments, made once at the public edge."""

import math
import numbers
from collections.abc import Collection, Iterable
from itertools import islice
from typing import Any, get_args

import numpy as np

from ._arguments import closest_name
from ._errors import InputError
from ._messages import Argument, Part, Remedy
from ._options import Option

MAX_SET_SIZE = 200
MAX_RANKERS = 1_000
MAX_FILE_BYTES = 10**9
MAX_PROBABILITY_CELLS = 2 * 10**8

Seed = int | float | np.random.Generator | np.random.SeedSequence | np.random.RandomState | None


def subject(name: str) -> Part:
    """What a check refuses: an argument by its name in Python, or anything else in a few words."""
    return Argument(name) if name.isidentifier() else name


def real(value: object, name: str) -> float:
    """A finite number."""
    # The usual types are tested first, because that is quicker than the checks below.
    if (type(value) is int or type(value) is float) and math.isfinite(value):
        return float(value)
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise InputError(subject(name), f" must be a finite number, not {value!r}")
    return float(value)


def whole(value: object, name: str, low: int = 1, high: int | None = None) -> int:
    """A whole number in ``low..high``. R sends 3 as 3.0, so whole-valued floats pass."""
    if not real(value, name).is_integer():
        raise InputError(subject(name), f" must be a whole number, not {value!r}")
    number = int(value) if isinstance(value, int | np.integer) else int(real(value, name))
    if number < low:
        raise InputError(subject(name), f" must be at least {low}, not {number}")
    if high is not None and number > high:
        raise InputError(subject(name), f" must be at most {high:,}, not {number:,}")
    return number


def set_size(value: object) -> int:
    if value is None:
        raise InputError(
            Argument("set_size"),
            " is needed: the number of units in each comparison set. It is not guessed from the "
            "ranks, because the top rank may not have occurred",
            remedies=[Remedy(set_size=...)],
        )
    return whole(value, "set_size", 1, MAX_SET_SIZE)


def positive(value: object, name: str, *, zero: bool = False) -> float:
    number = real(value, name)
    if number < 0 or (number == 0 and not zero):
        raise InputError(
            subject(name), f" must be {'zero or more' if zero else 'positive'}, not {value!r}"
        )
    return number


def fraction(value: object, name: str) -> float:
    """A number strictly between 0 and 1."""
    number = real(value, name)
    if not 0 < number < 1:
        is_percent = 1 < number < 100
        raise InputError(
            subject(name),
            f" must lie strictly between 0 and 1, not {number:g}",
            remedies=[Remedy(f"For {number:g}%", None, **{name: round(number / 100, 12)})]
            if is_percent
            else [],
        )
    return number


def flag(value: object, name: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(subject(name), f" must be True or False, not {value!r}")
    return bool(value)


def choice(value: object, name: str, options: object) -> Any:
    """One of ``options``: a ``Literal`` type or a collection of strings."""
    allowed = options if isinstance(options, Collection) else get_args(options)
    if not isinstance(value, str) or value not in allowed:
        meant = closest_name(value, allowed) if isinstance(value, str) else None
        advice = f". Did you mean {meant!r}?" if meant else ""
        raise InputError(
            subject(name), f" must be one of {listing(allowed)}; got {value!r}{advice}"
        )
    return value


def listing(names: Iterable[object], most: int = 20) -> str:
    quoted = [repr(str(name)) for name in names]
    more = f" and {len(quoted) - most} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + more


def abridged(numbers: Iterable[object], most: int = 12) -> str:
    texts = [*map(str, islice(numbers, most + 1))]
    return ", ".join(texts[:most]) + (", ..." if len(texts) > most else "")


def as_list(value: object) -> list[Any]:
    """A list from one value or several: R sends a vector of length one as a scalar."""
    return list(value) if isinstance(value, Iterable) and is_several(value) else [value]


def is_several(value: object) -> bool:
    is_text = isinstance(value, str)
    return isinstance(value, Iterable) and not is_text and getattr(value, "ndim", 1) > 0


def levels(p: object) -> list[float]:
    """The levels of one quantile or more."""
    if not (listed := as_list(p)):
        raise InputError(Argument("p"), " is empty")
    return [fraction(level, "p") for level in listed]


def generator(rng: Seed) -> np.random.Generator:
    """A generator from anything SciPy's ``rng`` takes, or a whole-valued float."""
    if isinstance(rng, np.random.RandomState):
        return np.random.default_rng(rng.randint(2**31, size=4))
    if isinstance(rng, float | numbers.Real):
        rng = whole(rng, "rng", 0)
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise InputError(
            Argument("rng"), f" must be a whole number or a random generator, not {rng!r}"
        ) from error


DEFAULT_SEED = 1
SEED = Option(
    f"The seed of any random numbers. Without one it is {DEFAULT_SEED}, so that an analysis can be "
    "repeated.",
    placeholder="SEED",
    flag="--seed",
    r_name="seed",
)


def repeatable_generator(rng: Seed) -> np.random.Generator:
    """For an analysis, whose result must not change from run to run if it is given no seed."""
    return generator(DEFAULT_SEED if rng is None else rng)
