"""What a plan is for: the population, its ranker, and the interval or test that will be used."""

from dataclasses import dataclass

import numpy as np

from .._arrays import Array
from .._designs.base import Sampling
from .._inference.intervals.options import IntervalOptions
from .._sampling import moments
from .._sampling.draws import Sampler
from .._sampling.moments import StratumMoments
from .._sampling.populations import Population, PopulationSource

SIMULATED_SETS = 200_000


@dataclass(frozen=True, eq=False)
class Setting:
    population: Population
    """Listed values are drawn with replacement."""
    correlation: float
    interval_options: IntervalOptions
    sampling: Sampling
    population_size: int | None
    groups: int
    effect: float | None
    """For a test: by how much the first group's mean exceeds the population's."""
    power: float
    entropy: int

    def rng(self, *key: int) -> np.random.Generator:
        return np.random.default_rng([self.entropy, *key])

    @property
    def sources(self) -> list[PopulationSource]:
        """Each group's population. A shift changes nothing else, but a new proportion does."""
        population = self.population
        first = second = population.distribution if population.values is None else population.values
        if population.is_binary and self.effect is not None:
            first = f"bernoulli({population.mean + self.effect})"
        return [first, second][: self.groups]

    def sampler(
        self, source: PopulationSource, n: int, set_size: int, allocation: Array | None
    ) -> Sampler:
        """Independent sets, whose values are also kept as a population of their own."""
        return Sampler.of(
            source,
            n,
            set_size,
            design="jps" if allocation is None else "rss",
            allocation=allocation,
            ranking=self.correlation,
            sampling="superpopulation",
            population_size=max(n * set_size, 2),
        )

    def moments(self, set_size: int) -> list[StratumMoments]:
        """For each group; scaled to the known variance, so that only their shares are noisy."""
        each = []
        for source in self.sources:
            sampler = self.sampler(source, 1, set_size, None)
            if sampler.population.is_binary:
                each.append(
                    moments.of_proportion(sampler.population.mean, set_size, self.correlation)
                )
                continue
            simulated = moments.simulated(sampler, SIMULATED_SETS, self.rng(set_size))
            if simulated.population_variance == 0:  # all the spread is in values too rare to be met
                simulated = StratumMoments(np.zeros(set_size), np.ones(set_size))
            factor = sampler.population.sd**2 / simulated.population_variance
            each.append(
                StratumMoments(simulated.means * np.sqrt(factor), simulated.variances * factor)
            )
        return each
