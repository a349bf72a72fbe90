"""One design at one set size, in every region of a stratified sample."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .._arrays import Array
from .._inference.intervals.inference import Inference, sum_independent
from .._sampling.allocation import MAX_UNITS, whole_neyman
from .._sampling.populations import PopulationSource
from .candidates import Candidate


@dataclass(frozen=True, eq=False, kw_only=True)
class Regional(Candidate):
    """n counts all regions. ``setting`` has the population's mean, and the goal."""

    parts: dict[str, Candidate]
    shares: Array

    @property
    def fewest(self) -> int:
        return sum(part.fewest for part in self.parts.values())

    @property
    def most(self) -> int:
        parts = self.parts.values()
        if any(part.most < part.fewest for part in parts):
            return 0
        return min(sum(part.most for part in parts), MAX_UNITS // self.step * self.step)

    def counts(self, n: int) -> Array:
        """Neyman's allocation on the regions' variances under this design, as far as they hold."""
        parts, step = list(self.parts.values()), self.step
        usual = max(parts[0].fewest, n // len(parts) // step * step)
        of_unit = np.array(
            [usual * part._variance(usual, part.moments[0], infinite=True) for part in parts]
        )
        most, counts = np.array([part.most // step for part in parts]), np.zeros(len(parts), int)
        free = np.ones(len(parts), bool)
        while free.any():
            left = n // step - counts[~free].sum()
            counts[free] = whole_neyman(
                (self.shares**2 * of_unit)[free], left, parts[0].fewest // step
            )
            if not (full := counts > most).any():
                break
            counts[full], free = most[full], free & ~full
        return step * counts

    def _each(self, n: int) -> Iterator[tuple[Candidate, int, float]]:
        return zip(self.parts.values(), self.counts(n).tolist(), self.shares, strict=True)

    def described(self, n: int) -> dict[str, str]:
        each = [part.described(count)["allocation"] for part, count, _ in self._each(n)]
        regions = (
            f"{name} {count}" for name, count in zip(self.parts, self.counts(n), strict=True)
        )
        return {"allocation": "; ".join(filter(None, each)), "regions": "; ".join(regions)}

    def standard_error(self, n: int) -> float:
        return float(
            np.hypot.reduce([w * part.standard_error(count) for part, count, w in self._each(n)])
        )

    def unranked_variance(self, n: int) -> float:
        return sum(w**2 * part.unranked_variance(count) for part, count, w in self._each(n))

    def _by_simulation(self, n: int) -> tuple[float, float]:
        if all(part.setting.population.is_binary for part in self.parts.values()):
            return self._by_formula(n)
        return super()._by_simulation(n)

    def _analysed(
        self,
        source: PopulationSource,
        n: int,
        count: int,
        rng: np.random.Generator,
        as_stratum: bool = False,
    ) -> tuple[Inference, Array]:
        inferences, truth = [], np.zeros(count)
        for part, own, share in self._each(n):
            one, its_truth = part._analysed(
                part.setting.sources[0], own, count, rng, as_stratum=True
            )
            inferences.append(one)
            truth += share * its_truth
        return sum_independent(inferences, self.shares, self.setting.interval_options), truth
