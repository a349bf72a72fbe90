"""Simulated rankers. Each sees comparison sets, arrays (H, B, n) with the measured unit first."""

import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from .. import _checks as check
from .._arrays import Array
from .._errors import InputError
from .._samples.sample import check_ranker_count, read_values
from .populations import Population


@dataclass(frozen=True, eq=False)
class Sets:
    """The comparison sets of a batch of samples. ``values`` has the shape (H, B, n)."""

    values: Array
    members: Array | None = None
    """Each unit's position in a listed population."""


class Ranker:
    """A way to order the units of a set."""

    is_perfect = False
    declares_ties = False

    def bound(self, population: Population) -> "Ranker":
        """This ranker, checked against a population and ready to rank it."""
        return self

    def sizes(self, sets: Sets, rng: np.random.Generator) -> Array:
        """How large each unit looks."""
        raise NotImplementedError

    def rank(self, sets: Sets, may_tie: bool, rng: np.random.Generator) -> Array:
        """The first unit's rank from 0. Units that look the same are ordered at random."""
        sizes = self.sizes(sets, rng)
        rank = _count(sizes[1:] < sizes[0])
        return rank + rng.integers(_count(sizes == sizes[0])) if may_tie else rank


def _count(flags: Array) -> Array:
    return np.add.reduce(flags.view(np.uint8), axis=0, dtype=np.uint8)  # H is at most 200


@dataclass(frozen=True)
class DellClutter(Ranker):
    """Ranks the value plus normal noise, so that the two have this ``correlation``.

    1 is perfect ranking, 0 random and -1 reversed (Dell and Clutter 1972).
    """

    correlation: float

    def __post_init__(self) -> None:
        if not -1 <= check.real(self.correlation, "correlation") <= 1:
            raise InputError(f"a ranker's correlation must lie in [-1, 1], not {self.correlation}")

    def bound(self, population: Population) -> Ranker:
        if 0 < abs(self.correlation) < 1:
            population.require_variance("a ranker with a correlation")
        return _NoisyRanker(self.correlation, population.sd)


@dataclass(frozen=True)
class _NoisyRanker(Ranker):
    """A `DellClutter` ranker that knows the population's standard deviation."""

    correlation: float
    sd: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "is_perfect", self.correlation == 1)

    def sizes(self, sets: Sets, rng: np.random.Generator) -> Array:
        if abs(self.correlation) == 1:
            return sets.values if self.correlation > 0 else -sets.values
        noise = rng.standard_normal(sets.values.shape)
        if self.correlation:
            noise += self.correlation / np.sqrt(1 - self.correlation**2) / self.sd * sets.values
        return noise

    def rank(self, sets: Sets, may_tie: bool, rng: np.random.Generator) -> Array:
        if self.correlation == 0:
            return rng.integers(len(sets.values), size=sets.values.shape[1:])
        return super().rank(sets, may_tie and abs(self.correlation) == 1, rng)


@dataclass(frozen=True)
class Mixture(Ranker):
    """Ranks a set perfectly with probability ``perfect_share``, else at random.

    This is lambda in Frey and Ozturk (2011), equation (6).
    """

    perfect_share: float

    def __post_init__(self) -> None:
        if not 0 <= check.real(self.perfect_share, "perfect_share") <= 1:
            raise InputError(f"perfect_share must lie in [0, 1], not {self.perfect_share}")

    def sizes(self, sets: Sets, rng: np.random.Generator) -> Array:
        perfect = rng.random(sets.values.shape[1:]) < self.perfect_share
        return np.where(perfect, sets.values, rng.random(sets.values.shape))


@dataclass(frozen=True)
class Concomitant(Ranker):
    """Ranks by another ``column`` of the population's data frame."""

    column: str

    def bound(self, population: Population) -> Ranker:
        if self.column not in population.columns:
            columns = (
                f", or one of {check.listing(population.columns)}" if population.columns else ""
            )
            raise InputError(
                f"ranking {self.column!r} is not 'perfect', 'random' or 'reversed'{columns}"
            )
        return _ColumnRanker(
            read_values(population.columns[self.column], f"column {self.column!r}")
        )


@dataclass(frozen=True, eq=False)
class _ColumnRanker(Ranker):
    """A `Concomitant` ranker that holds its column's values."""

    column: Array

    def sizes(self, sets: Sets, rng: np.random.Generator) -> Array:
        return self.column[sets.members]


@dataclass(frozen=True)
class WithinTolerance(Ranker):
    """Declares a tie with every unit within ``tolerance`` of the measured one, else is perfect.

    This is Wang, Lim and Stokes (2008), section 5.3, with the smaller units counted below.
    """

    tolerance: float
    declares_ties = True

    def __post_init__(self) -> None:
        check.positive(self.tolerance, "tolerance", zero=True)

    def rank(self, sets: Sets, may_tie: bool, rng: np.random.Generator) -> Array:
        gaps = sets.values - sets.values[0]
        below, tied = (
            _count(gaps < -self.tolerance)[..., None],
            _count(abs(gaps) <= self.tolerance)[..., None],
        )
        ranks = np.arange(len(gaps))
        return ((ranks >= below) & (ranks < below + tied)) / tied


Ranking: TypeAlias = str | float | Ranker | Sequence[str | float | Ranker] | Array
"""One ranker or several. Each is a word, a correlation, the name of a column, or a model."""

_NAMED_CORRELATIONS = {"perfect": 1.0, "random": 0.0, "reversed": -1.0}


def bound_rankers(ranking: object, population: Population) -> tuple[Ranker, ...]:
    """One ranker for each item: a word, a correlation, a column's name or a model."""
    items = check.as_list(ranking)
    check_ranker_count(len(items))
    rankers = []
    for item in items:
        if isinstance(item, str):
            item = (
                DellClutter(_NAMED_CORRELATIONS[item])
                if item in _NAMED_CORRELATIONS
                else Concomitant(item)
            )
        elif isinstance(item, numbers.Real):
            item = DellClutter(check.real(item, "ranking"))
        elif not isinstance(item, Ranker):
            raise InputError(
                f"ranking takes words, correlations, column names or models, not {item!r}"
            )
        rankers.append(item.bound(population))
    return tuple(rankers)
