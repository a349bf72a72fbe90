"""Drawing JPS and ranked set samples, a batch at a time."""

import numbers
from dataclasses import dataclass, replace
from typing import Annotated, Any, NamedTuple, Unpack

import numpy as np

from .. import _checks as check
from .._arguments import public
from .._arrays import Array, order_first_axis, sort_first_axis
from .._data.frame import PopulationCovariates
from .._data.units import Units
from .._designs import checked_design
from .._designs.base import Design
from .._errors import InputError
from .._estimators.covariate import ranks_in_sets
from .._messages import Argument, Remedy
from .._options import defaults
from .._samples.sample import Sample, read_values
from .._types import Count
from .allocation import checked_allocation
from .options import (
    SAMPLE_SIZE,
    SET_SIZE,
    DrawOptions,
    DrawSeed,
    RssOptions,
    SamplerOptions,
    Source,
)
from .populations import Population, PopulationSource, distinct
from .rankers import Ranker, Sets, bound_rankers


class Draw(NamedTuple):
    """A batch of B simulated samples, each of n units."""

    units: Units
    unranked: Array
    """(B, n): a simple random sample from the same sets. For JPS it is the sample itself."""
    members: Array | None
    """(B, n): the measured units' positions in a listed population."""
    realised: Array | None
    """(B, N): under the superpopulation model, each replicate's whole population."""


def choose_sets(design: Design, size: int, n: int, batch: int, rng: np.random.Generator) -> Array:
    """Draw comparison sets, as positions (H, B, n) in a list of ``size`` units.

    Independent sampling keeps the units of a set distinct, and sampling without replacement keeps
    those of all the sets distinct.
    """
    if design.sampling == "superpopulation":
        return rng.integers(size, size=(design.set_size, batch, n))
    if design.sampling == "independent":
        chosen = distinct(size, design.set_size, batch * n, rng)
    else:
        chosen = distinct(size, design.set_size * n, batch, rng)
    return np.ascontiguousarray(np.moveaxis(chosen.reshape(batch, n, design.set_size), 2, 0))


def first_stage(sizes: Array, rng: np.random.Generator) -> tuple[Array, ...]:
    """For double RSS, an index that turns H n sets (H, B, H n) into n sets (H, B, n).

    Each new set is one balanced cycle, in random order.
    """
    size, batch, count = sizes.shape
    sets = np.arange(count).reshape(size, 1, -1)
    shape, samples = (size, batch, count // size), np.arange(batch)[:, None]
    ranks = rng.permuted(np.broadcast_to(np.arange(size)[:, None, None], shape), axis=0)
    return order_first_axis(sizes)[ranks, samples, sets], samples, sets


@dataclass(frozen=True, eq=False)
class Sampler:
    """The population, design and rankers from which samples are drawn.

    `of` checks and builds one.
    """

    population: Population
    design: Design
    n: int
    rankers: tuple[Ranker, ...]
    chosen_ranks: Array | None
    """For an RSS, the rank from 0 that each unit is chosen for."""
    covariate_names: tuple[str, ...] = ()
    """One for each ranker, if the samples keep what the rankers saw."""
    frame: PopulationCovariates | None = None

    @classmethod
    def of(
        cls, population: PopulationSource, n: Count | None, set_size: Count | None, **given: Any
    ) -> "Sampler":
        """``given`` are some of `SamplerOptions`."""
        options = defaults(SamplerOptions) | given
        design, scheme, sampling = options["design"], options["scheme"], options["sampling"]
        ranking, rank_by = options["ranking"], options["rank_by"]
        population_size, allocation = options["population_size"], options["allocation"]
        source = Population.of(population, options["y"])
        if source.values is None and sampling == "without_replacement":
            raise InputError(
                "sampling without replacement needs the population's values",
                remedies=[
                    Remedy("With a distribution", sampling="superpopulation", population_size=...)
                ],
            )
        if source.values is not None and sampling != "superpopulation":
            if population_size not in (None, len(source.values)):
                raise InputError(
                    Argument("population_size"),
                    f" is {population_size} but {len(source.values)} units are listed",
                )
            population_size = len(source.values)
        count, set_size, chosen_ranks = checked_allocation(design, n, set_size, allocation, scheme)
        checked = checked_design(set_size, design, sampling, population_size, count, scheme)
        if rank_by is not None and not (isinstance(ranking, str) and ranking == "perfect"):
            raise InputError(
                "give either ", Argument("ranking"), " or ", Argument("rank_by"), ", and not both"
            )
        rankers = bound_rankers(ranking if rank_by is None else rank_by, source)
        if checked.chooses_ranks and rankers[0].declares_ties:
            raise InputError("the first ranker of an RSS chooses the unit, so cannot declare ties")
        if checked.averages and (len(rankers) > 1 or rank_by is not None):
            raise InputError("balanced groups of even size average two units, so take one ranker")
        items = [] if rank_by is None else check.as_list(rank_by)
        if not all(isinstance(item, str | numbers.Real) for item in items):
            raise InputError(
                Argument("rank_by"), " takes column names, or correlations for simulated covariates"
            )
        names = tuple(
            item if item in source.columns else f"x{k + 1}" for k, item in enumerate(items)
        )
        columns = None
        if check.flag(options["frame"], "frame"):
            if not names or not set(items) <= set(source.columns) or sampling == "superpopulation":
                raise InputError(
                    Argument("frame", True),
                    " needs a listed population, and its columns in ",
                    Argument("rank_by"),
                )
            listed = [read_values(source.columns[name], name) for name in names]
            columns = PopulationCovariates(np.stack(listed, axis=1))
        return cls(source, checked, count, rankers, chosen_ranks, names, columns)

    @property
    def cost(self) -> int:
        """Elements in the largest array that one replicate needs."""
        ties = self.covariate_names or any(ranker.declares_ties for ranker in self.rankers)
        each = max(self.design.draws, len(self.rankers) * (self.design.set_size if ties else 1))
        whole = self.design.population_size if self.design.sampling == "superpopulation" else 0
        return max(self.n * each, whole or 0)

    def _draw_values(self, shape: tuple[int, ...], rng: np.random.Generator) -> Array:
        if self.population.values is not None:
            return rng.choice(self.population.values, size=shape)
        return np.asarray(self.population.distribution.rvs(size=shape, random_state=rng), float)

    def sets(self, batch: int, rng: np.random.Generator) -> Sets:
        values, count = self.population.values, self.n * self.design.draws // self.design.set_size
        if values is None:
            return Sets(self._draw_values((self.design.set_size, batch, count), rng))
        members = choose_sets(self.design, len(values), count, batch, rng)
        return Sets(values[members], members)

    def _measured(self, sets: Sets) -> Array:
        """Return the measurement of each set.

        The sets of an RSS must already have been rotated, so that the chosen unit is first.
        """
        if not self.design.averages:
            return sets.values[0]
        own, half = sets.values[0], self.design.set_size // 2
        middle = [self.chosen_ranks == half - 1, self.chosen_ranks == half]
        return (own + np.select(middle, [sets.values[1], sets.values[-1]], own)) / 2

    def _rotate_to_chosen_rank(
        self, sets: Sets, perceived: list[Array], rng: np.random.Generator
    ) -> tuple[Sets, list[Array]]:
        """Sort each set of an RSS, and rotate it so that the unit of the chosen rank is first.

        ``perceived`` holds the sizes that each ranker saw, and is put in the same order.
        """
        assert self.chosen_ranks is not None
        size = self.design.set_size
        sizes = perceived[0] if perceived else self.rankers[0].sizes(sets, rng)
        needs_others = perceived or len(self.rankers) > 1 or self.design.averages
        rotation = ((np.arange(size if needs_others else 1)[:, None] + self.chosen_ranks) % size)[
            :, None
        ]
        if sizes is sets.values and sets.members is None and not perceived:
            return Sets(np.take_along_axis(sort_first_axis(sizes), rotation, 0)), perceived
        # A set's units arrive in random order, so a stable sort breaks ties at random.
        order = np.take_along_axis(order_first_axis(sizes), rotation, 0)
        members = None if sets.members is None else np.take_along_axis(sets.members, order, 0)
        perceived = [np.take_along_axis(each, order, 0) for each in perceived]
        return Sets(np.take_along_axis(sets.values, order, 0), members), perceived

    def draw(self, batch: int, rng: np.random.Generator) -> Draw:
        sets, size = self.sets(batch, rng), self.design.set_size
        unranked, realised, columns = sets.values[0, :, : self.n], None, []
        if self.design.sampling == "superpopulation":
            assert self.design.population_size is not None
            rest = self._draw_values(
                (batch, self.design.population_size - self.design.draws * self.n), rng
            )
            realised = np.hstack([*sets.values, rest])
        if self.design.draws > size:
            chosen = first_stage(self.rankers[0].sizes(sets, rng), rng)
            sets = Sets(sets.values[chosen], None if sets.members is None else sets.members[chosen])
        perceived = [r.sizes(sets, rng) for r in self.rankers] if self.covariate_names else []
        if self.chosen_ranks is not None:
            sets, perceived = self._rotate_to_chosen_rank(sets, perceived, rng)
            columns.append(np.broadcast_to(self.chosen_ranks, (batch, self.n)))
        units = Units(self.design, self._measured(sets))
        if perceived:
            covariates = np.moveaxis(np.stack(perceived, axis=-1), 0, 2)
            units = replace(
                units, covariates=covariates, covariate_names=self.covariate_names, frame=self.frame
            )
            each = np.moveaxis(ranks_in_sets(covariates, size), 2, 0)[len(columns) :]
            columns += [c.argmax(axis=2) if (c.max(axis=2) == 1).all() else c for c in each]
        else:
            columns += [
                r.rank(sets, self.population.has_ties, rng) for r in self.rankers[len(columns) :]
            ]
        if all(column.ndim == 2 for column in columns):
            units = replace(units, ranks=np.stack(columns, axis=2))
        else:
            shares = [np.eye(size)[c] if c.ndim == 2 else c for c in columns]
            units = replace(units, probabilities=np.stack(shares, axis=2))
        return Draw(units, unranked, None if sets.members is None else sets.members[0], realised)


def _draw_sample(sampler: Sampler, rng: check.Seed) -> Sample:
    units = sampler.draw(1, check.generator(rng)).units
    return Sample._of(replace(units, y=units.y.copy()))


@public
def draw_jps(
    population: Source,
    n: Annotated[Count, SAMPLE_SIZE],
    set_size: Annotated[Count, SET_SIZE],
    *,
    rng: DrawSeed = None,
    **options: Unpack[DrawOptions],
) -> Sample:
    """Simulate a judgment post-stratified (JPS) sample.

    Each of n random units is measured, and ranked in a set with H - 1 other random units.

    Parameters
    ----------
    ranking
        The models are `DellClutter`, `Mixture`, `Concomitant` and `WithinTolerance`.

    Returns
    -------
    Sample
        The measured values with their ranks and design.

    References
    ----------
    MacEachern, S. N., Stasny, E. A. and Wolfe, D. A. (2004). Judgment post-stratification with
    imprecise rankings. *Biometrics* 60, 207-215.

    Ozturk, O. and Kravchuk, O. (2021). Combining ranking information from different sources in
    judgment post stratified samples.

    Examples
    --------
    >>> draw_jps("normal", n=20, set_size=5, ranking=[0.9, 0.7], rng=1)
    JPS sample: n = 20, set size 5, 2 rankers, independent sampling
    """
    return _draw_sample(Sampler.of(population, n, set_size, **options), rng)


@public
def draw_rss(
    population: Source,
    n: Annotated[Count | None, SAMPLE_SIZE] = None,
    set_size: Annotated[Count | None, SET_SIZE] = None,
    *,
    rng: DrawSeed = None,
    **options: Unpack[RssOptions],
) -> Sample:
    """Simulate a ranked set sample (RSS).

    From each of n sets, the unit of a rank that was fixed beforehand is measured. If there are
    several rankers, the first one chooses the units, and so may not declare ties.

    Parameters
    ----------
    n
        Without ``allocation`` the sample is balanced, so n is needed and must be a multiple of the
        set size.
    set_size
        It is needed without ``allocation``.
    ranking
        `draw_jps` names the models.
    scheme
        ``docs/schemes.md`` defines them.

    Returns
    -------
    Sample
        The measured values with their ranks and design.

    References
    ----------
    McIntyre, G. A. (1952). A method for unbiased selective sampling, using ranked sets.
    *Australian Journal of Agricultural Research* 3, 385-390.

    Dell, T. R. and Clutter, J. L. (1972). Ranked set sampling theory with order statistics
    background. *Biometrics* 28, 545-555.

    Examples
    --------
    >>> draw_rss("normal", n=8, set_size=4, scheme="median", rng=1).stratum_counts
    array([0., 4., 4., 0.])
    >>> draw_rss("exponential", allocation=[2, 3, 5], rng=1).stratum_counts
    array([2., 3., 5.])
    """
    return _draw_sample(Sampler.of(population, n, set_size, design="rss", **options), rng)
