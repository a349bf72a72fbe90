"""What can be sampled from: a distribution, or a list of units."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import _checks as check
from .._arrays import Array, sort_first_axis
from .._data import cells
from .._errors import InputError
from .._messages import Argument, Place, Remedy
from .._samples.limits import LIMIT_COLUMNS
from .._samples.sample import read_values
from .named_distributions import distribution_named


class Distribution(Protocol):
    """The methods of a frozen SciPy distribution. A continuous one also has ``pdf``."""

    def cdf(self, x: Array | float, /) -> Array: ...
    def ppf(self, q: Array | float | list[float], /) -> Array: ...
    def isf(self, q: Array | float | list[float], /) -> Array: ...
    def mean(self) -> float: ...
    def std(self) -> float: ...
    def rvs(self, size: tuple[int, ...], random_state: np.random.Generator) -> Array: ...


class RandomVariable(Protocol):
    """The methods of one of SciPy's newer random variables, such as ``scipy.stats.Normal()``."""

    def cdf(self, x: Array | float, /) -> Array: ...
    def icdf(self, q: Array | float | list[float], /) -> Array: ...
    def iccdf(self, q: Array | float | list[float], /) -> Array: ...
    def pdf(self, x: Array | float, /) -> Array: ...
    def mean(self) -> float: ...
    def median(self) -> float: ...
    def standard_deviation(self) -> float: ...
    def sample(self, shape: tuple[int, ...], /, *, rng: np.random.Generator) -> Array: ...


PopulationSource: TypeAlias = (
    str | Distribution | RandomVariable | ArrayLike | pd.DataFrame | Mapping[str, ArrayLike]
)
"""A distribution or its name, the values of a population, or a table of its units."""


class _FrozenAdapter:
    """One of SciPy's newer random variables, under the method names of a frozen distribution."""

    def __init__(self, variable: RandomVariable) -> None:
        self._variable = variable
        self.cdf, self.ppf, self.isf = variable.cdf, variable.icdf, variable.iccdf
        self.mean, self.std = variable.mean, variable.standard_deviation
        if not hasattr(variable, "pmf") or variable.pmf(variable.median()) == 0:
            self.pdf = variable.pdf

    def rvs(self, size: tuple[int, ...], random_state: np.random.Generator) -> Array:
        return self._variable.sample(size, rng=random_state)


class Empirical:
    """The distribution of some values, as an endless population from which they are drawn."""

    def __init__(self, values: ArrayLike) -> None:
        self._values = np.sort(read_values(values, "the function's values"))
        self.xk = np.unique(self._values)  # SciPy's name for a discrete distribution's support
        self.mean, self.std = self._values.mean, self._values.std

    def cdf(self, x: Array | float) -> Array:
        return np.searchsorted(self._values, x, "right") / len(self._values)

    def ppf(self, q: Array | float | list[float]) -> Array:
        return np.quantile(self._values, q, method="inverted_cdf")

    def isf(self, q: Array | float | list[float]) -> Array:
        return self.ppf(1 - np.asarray(q))

    def rvs(self, size: tuple[int, ...], random_state: np.random.Generator) -> Array:
        return random_state.choice(self._values, size)


def as_distribution(source: Any) -> Any:
    """``source`` as a frozen SciPy distribution, or None if it is data."""
    if isinstance(source, str):
        distribution = distribution_named(source)
    elif isinstance(source, pd.DataFrame | pd.Series):
        return None
    elif hasattr(source, "icdf"):
        distribution = _FrozenAdapter(source)
    elif hasattr(source, "rvs"):
        distribution = source
    else:
        return None
    try:
        valid = np.ndim(median := distribution.ppf(0.5)) == 0 and np.isfinite(median)
    except (TypeError, AttributeError):
        valid = False
    if not valid:
        raise InputError(f"the distribution {source!r} has missing or invalid parameters")
    return distribution


def _is_true(cell: object) -> bool:
    return cell is True or bool(cells.yes_no_value(cell) or cells.any_number(cell))


def _is_limit_code(cell: object) -> bool:
    """Whether it is a word such as ND, or makes a limit of a number, as in "<1" or "1 U"."""
    return any(map(cells.censored, (cell, f"{cell}1", f"1 {cell}")))


def _refuse_limits(columns: Mapping[str, pd.Series], y: str) -> None:
    """The values are ranked, and are the truth of a simulation, so each must be known."""
    tests = dict.fromkeys((*LIMIT_COLUMNS, "nondetect"), _is_true)
    tests |= dict.fromkeys(("qualifier", "flag", f"{y.lower()}_q"), _is_limit_code)
    for name, column in columns.items():
        is_mark = tests.get(name.lower())
        if is_mark and (marks := [*filter(is_mark, column.dropna().unique().tolist())]):
            raise InputError(
                f"this marks the value of {y!r} as a limit, but a population needs a measurement "
                "of every unit. If the column marks no limits, rename it",
                place=Place(int(column.isin(marks).argmax()) + 1, name),
            )


@dataclass(frozen=True, eq=False)
class Population:
    """A distribution, or values with any other columns of their units."""

    distribution: Any
    values: Array | None
    columns: Mapping[str, pd.Series]
    mean: float
    sd: float

    @classmethod
    def of(cls, source: PopulationSource, y: str | None = None) -> "Population":
        if isinstance(source, Mapping):
            source = pd.DataFrame(source)
        if not isinstance(source, pd.DataFrame):
            if y is not None:
                raise InputError(
                    Argument("y"), " names a column, so the population must be a data frame"
                )
            if (distribution := as_distribution(source)) is not None:
                return cls(
                    distribution, None, {}, float(distribution.mean()), float(distribution.std())
                )
            values, columns = read_values(source, "the population"), {}
        else:
            columns = {str(name): column for name, column in source.items()}
            only = next(iter(columns)) if len(columns) == 1 else None
            y = y or source.attrs.get("response") or only
            if y not in columns:
                raise InputError(
                    f"the column to measure must be one of {check.listing(columns)}",
                    remedies=[Remedy(y=...)],
                )
            values = read_values(columns[y], f"column {y!r}")
            _refuse_limits(columns, y)
        return cls(None, values, columns, float(values.mean()), float(values.std()))

    @property
    def has_ties(self) -> bool:
        return not hasattr(self.distribution, "pdf")

    @property
    def is_binary(self) -> bool:
        if self.values is not None:
            return bool(np.isin(self.values, (0, 1)).all())
        if not self.has_ties:
            return False
        steps = np.diff(self.cdf(np.array([-1e-9, 0, 1 - 1e-9, 1])))
        return bool(steps[0] + steps[2] > 1 - 1e-12)

    def require_variance(self, purpose: str) -> None:
        if not 0 < self.sd < np.inf:
            raise InputError(f"{purpose} needs a population with a positive, finite variance")

    def cdf(self, t: Array) -> Array:
        if self.values is None:
            return self.distribution.cdf(t)
        return np.searchsorted(np.sort(self.values), t, "right") / len(self.values)

    def quantile(self, p: Array | float | list[float]) -> Array:
        if self.values is None:
            return self.distribution.ppf(p)
        return np.quantile(self.values, p, method="averaged_inverted_cdf")


def distinct(size: int, count: int, rows: int, rng: np.random.Generator) -> Array:
    """``rows`` independent ordered choices of ``count`` different numbers below ``size``."""
    if count * count <= 2 * size:  # repeats are rare enough to redraw
        chosen, todo = np.empty((rows, count), np.intp), np.arange(rows)
        while len(todo):
            chosen[todo] = drawn = rng.integers(size, size=(len(todo), count))
            ordered = sort_first_axis(drawn.T)
            todo = todo[(ordered[1:] == ordered[:-1]).any(axis=0)]
        return chosen
    if size <= 8 * count:
        return rng.permuted(np.tile(np.arange(size), (rows, 1)), axis=1)[:, :count]
    return np.array([rng.choice(size, count, replace=False) for _ in range(rows)])
