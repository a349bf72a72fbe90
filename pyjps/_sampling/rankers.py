"""Simulated rankers. Each sees comparison sets, arrays (H, B, n) with the measured unit first."""

import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from .. import _checks as check
from .._arguments import public_init
from .._arrays import Array
from .._errors import InputError
from .._messages import Argument
from .._samples.sample import check_ranker_count, read_values
from .normal_kernel import normal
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


@public_init
@dataclass(frozen=True)
class DellClutter(Ranker):
    """A simulated ranker who orders the units by their values plus normal noise.

    Parameters
    ----------
    correlation : float
        The correlation between a unit's value and what the ranker sees. 1 is perfect ranking, 0 is
        random and -1 is reversed.

    References
    ----------
    Dell, T. R. and Clutter, J. L. (1972). Ranked set sampling theory with order statistics
    background. *Biometrics* 28, 545-555.

    Examples
    --------
    >>> import pyjps
    >>> pyjps.draw_jps("normal", 12, 3, ranking=DellClutter(0.8), rng=1)
    JPS sample: n = 12, set size 3, 1 ranker, independent sampling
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
        noise = normal(0, 1, sets.values.shape, rng)
        if self.correlation:
            noise += self.correlation / np.sqrt(1 - self.correlation**2) / self.sd * sets.values
        return noise

    def rank(self, sets: Sets, may_tie: bool, rng: np.random.Generator) -> Array:
        if self.correlation == 0:
            return rng.integers(len(sets.values), size=sets.values.shape[1:])
        return super().rank(sets, may_tie and abs(self.correlation) == 1, rng)


@public_init
@dataclass(frozen=True)
class Mixture(Ranker):
    """A simulated ranker who orders each set either perfectly or at random.

    Parameters
    ----------
    perfect_share : float
        The probability that a set is ranked perfectly. It is Frey and Ozturk's lambda.

    References
    ----------
    Frey, J. and Ozturk, O. (2011). Constrained estimation using judgment post-stratification.
    *Annals of the Institute of Statistical Mathematics* 63, 769-789. Equation (6).

    Examples
    --------
    >>> import pyjps
    >>> pyjps.draw_jps("normal", 12, 3, ranking=Mixture(2 / 3), rng=1)
    JPS sample: n = 12, set size 3, 1 ranker, independent sampling
    """

    perfect_share: float

    def __post_init__(self) -> None:
        if not 0 <= check.real(self.perfect_share, "perfect_share") <= 1:
            raise InputError(
                Argument("perfect_share"), f" must lie in [0, 1], not {self.perfect_share}"
            )

    def sizes(self, sets: Sets, rng: np.random.Generator) -> Array:
        perfect = rng.random(sets.values.shape[1:]) < self.perfect_share
        return np.where(perfect, sets.values, rng.random(sets.values.shape))


@public_init
@dataclass(frozen=True)
class Concomitant(Ranker):
    """A ranker who orders the units by another column of the population's table.

    Parameters
    ----------
    column : str
        The column to rank by. Its name alone is also a ranking, unless it is ``"perfect"``,
        ``"random"`` or ``"reversed"``.

    References
    ----------
    Wang, X., Lim, J. and Stokes, L. (2008). A nonparametric mean estimator for judgment
    poststratified data. *Biometrics* 64, 355-363.

    Examples
    --------
    >>> import pyjps
    >>> plots = {"grain": [3, 5, 4, 8, 9, 7], "height": [40, 52, 55, 71, 80, 66]}
    >>> pyjps.draw_jps(plots, 12, 3, y="grain", ranking=Concomitant("height"), rng=1)
    JPS sample: n = 12, set size 3, 1 ranker, independent sampling, population 6
    """

    column: str

    def bound(self, population: Population) -> Ranker:
        if self.column not in population.columns:
            columns = (
                f", or one of {check.listing(population.columns)}" if population.columns else ""
            )
            raise InputError(
                Argument("ranking", self.column),
                f" is not 'perfect', 'random' or 'reversed'{columns}",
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


@public_init
@dataclass(frozen=True)
class WithinTolerance(Ranker):
    """A simulated ranker who declares ties between close values, and is otherwise perfect.

    The measured unit's rank is shared equally among the ranks of the units that it ties with.
    Units that are smaller by more than the tolerance are counted below it.

    Parameters
    ----------
    tolerance : float
        The largest difference from the measured unit that is declared a tie.

    References
    ----------
    Wang, X., Lim, J. and Stokes, L. (2008). A nonparametric mean estimator for judgment
    poststratified data. *Biometrics* 64, 355-363. Section 5.3.

    Examples
    --------
    >>> import pyjps
    >>> sample = pyjps.draw_jps("uniform", 12, 4, ranking=WithinTolerance(1), rng=1)
    >>> sample.rank_probabilities[0]
    array([0.25, 0.25, 0.25, 0.25])
    """

    tolerance: float
    declares_ties = True

    def __post_init__(self) -> None:
        check.positive(self.tolerance, "tolerance", zero=True)

    def rank(self, sets: Sets, may_tie: bool, rng: np.random.Generator) -> Array:
        gaps = sets.values - sets.values[0]
        below = _count(gaps < -self.tolerance)[..., None]
        tied = _count(abs(gaps) <= self.tolerance)[..., None]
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
                Argument("ranking"),
                f" takes words, correlations, column names or models, not {item!r}",
            )
        rankers.append(item.bound(population))
    return tuple(rankers)
