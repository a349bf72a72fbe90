"""The fit of a stratified sample: those of its strata, weighted by their shares."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise, starmap
from typing import TypeVar

import numpy as np

from .._arrays import Array, divide
from .._inference.diagnostics.sample_checks import FEW_UNITS, check_sample_size
from .._inference.intervals import proportions
from .._inference.intervals.inference import Inference, sum_independent
from .._inference.intervals.options import IntervalOptions
from .._inference.variance.replicates import ReplicateChanges, Replicates
from .._notes import Kind, Note, Notes, labelled_by_part
from .._origin import error_context
from .base import Fit, weighted_cdf
from .census import CensusFit, without_error
from .composite import CompositeFit, split_by_part, starts_of_parts

_T = TypeVar("_T")


def _varies(fit: Fit) -> bool:
    return bool(np.ptp(fit.y, axis=1).any())


@dataclass(eq=False)
class StratifiedFit(CompositeFit):
    parts: dict[str, Fit]
    shares: Array
    """Each stratum's share of the population."""
    size: float | None = None
    """That of the population."""

    def __post_init__(self) -> None:
        self.y = np.hstack([part.y for part in self.parts.values()])
        self.notes = labelled_by_part({name: part.notes for name, part in self.parts.items()})

    def _each(self, function: Callable[[Fit], _T]) -> list[_T]:
        """A function of each stratum's fit. An error says which stratum it concerns."""
        results = []
        for name, part in self.parts.items():
            with error_context(f"stratum {name!r}"):
                results.append(function(part))
        return results

    def _weighted(self, function: Callable[[Fit], Array]) -> list[Array]:
        return [w * values for w, values in zip(self.shares, self._each(function), strict=True)]

    def _labelled(self, notes: list[Notes]) -> Notes:
        return labelled_by_part(dict(zip(self.parts, notes, strict=True)))

    @property
    def population_size(self) -> float | None:
        return self.size

    @property
    def inverse_population(self) -> float:
        return float(self.shares**2 @ self._each(lambda part: part.inverse_population))

    @property
    def df(self) -> Array:
        return np.minimum(np.sum(self._each(lambda part: part.df), axis=0), self.cluster_df)

    @property
    def cluster_df(self) -> float:
        """Satterthwaite's, as if the values varied alike in every stratum."""
        each = np.array(self._each(lambda part: part.cluster_df))
        if np.isinf(each).all():
            return np.inf
        variances = self.shares**2 / self._each(lambda part: part.independent_size())
        return float(variances.sum() ** 2 / (variances**2 / each).sum())

    @property
    def sampling_units(self) -> Array:
        each = self._each(lambda part: part.sampling_units)
        firsts = np.cumsum([0, *(numbers.max() + 1 for numbers in each[:-1])])
        return np.concatenate([*map(np.add, each, firsts)])

    @property
    def width(self) -> int:
        return sum(part.width for part in self.parts.values())

    def independent_size(self) -> float:
        return 1 / float(np.sum(self.shares**2 / self._each(lambda part: part.independent_size())))

    def describe(self) -> str:
        return "; or, in other strata, by ".join(
            dict.fromkeys(self._each(lambda part: part.describe()))
        )

    def describe_error(self) -> list[str]:
        own = [sentence for part in self.parts.values() for sentence in part.describe_error()]
        return [*own, "The strata's variances were added."]

    def require_replication(self) -> None:
        self._each(lambda part: part.require_replication())

    def check_size(self) -> Notes:
        """Other strata make up for a small one."""
        if self.cluster_df < FEW_UNITS - 1:
            return self._labelled(self._each(lambda part: part.check_size()))
        return check_sample_size(self.y.shape[1])

    def check_mean(self) -> Notes:
        return self._labelled(self._each(lambda part: part.check_mean() if _varies(part) else ()))

    def _average(self, function: Callable[[Fit], Array]) -> Array:
        """Of a figure of the strata. Rounding cannot take it outside their range."""
        each = np.array(self._each(function))
        return np.clip(self.shares @ each, each.min(axis=0), each.max(axis=0))

    def mean(self) -> Array:
        return self._average(lambda part: part.mean())

    def _sum_of_errors(self, options: IntervalOptions, rng: np.random.Generator) -> Inference:
        def infer(part: Fit) -> Inference:
            if _varies(part) or isinstance(part, CensusFit):
                return part.infer_mean(options, rng)
            text = "Every value is the same, so this stratum adds nothing to the standard error."
            return without_error(part, options, (Note(Kind.COVERAGE, text),))

        each = self._each(infer)
        whole = sum_independent(each, self.shares, options)
        return whole._replace(notes=self._labelled([inference.notes for inference in each]))

    def proportion(self) -> Array:
        return self._average(lambda part: part.proportion())

    def _wilson_interval(self, options: IntervalOptions, rng: np.random.Generator) -> Inference:
        p, size = self.proportion(), self.effective_size_at(np.full(len(self.y), 0.5))
        smaller = proportions.size_for_wilson(size, self.cluster_df, options)
        low, high = proportions.wilson(p, smaller, options)
        error = proportions.standard_error(p, size, low, high)
        return Inference(p, error, low, high, self.df, size=smaller, size_df=self.cluster_df)

    def population_variance(self) -> Array:
        """That within the strata, plus that of their means, less what sampling adds to that."""
        within = self.shares @ self._each(lambda part: part.population_variance())
        means = np.array(self._each(lambda part: part.means([part.y])[0]))
        noise = self._each(lambda part: part.variance_of_mean(part.y))
        between = self.shares @ (means - self.shares @ means) ** 2
        return within + between - (self.shares * (1 - self.shares)) @ np.array(noise)

    def cdf_steps(self) -> tuple[Array, Array]:
        each = self._each(lambda part: part.cdf_steps())
        masses = [
            w * np.diff(cdf, prepend=0) for w, (_, cdf) in zip(self.shares, each, strict=True)
        ]
        return weighted_cdf(np.hstack([y for y, _ in each]), np.hstack(masses))

    def share_above(self, threshold: Array) -> Array:
        return self._average(lambda part: part.share_above(threshold))

    def effective_size_at(self, threshold: Array) -> Array:
        """A stratum all on one side may only have been lucky, so it takes the overall share."""
        each = np.array(self._each(lambda part: part.share_above(threshold)))
        sizes = np.array(self._each(lambda part: part.effective_size_at(threshold)))
        p = self.shares @ each
        relative = divide(each * (1 - each), p * (1 - p), 1.0)
        return 1 / (self.shares**2 @ (np.where(relative > 1e-9, relative, 1) / sizes))

    def exact_ranks(self, interval: str | None) -> None:
        is_exact = any(part.exact_ranks("auto") for part in self.parts.values())
        super().exact_ranks("exact" if is_exact else interval)

    @property
    def weights(self) -> Array:
        return np.hstack(self._weighted(lambda part: part.weights))

    def replicates(self, columns: Array) -> Iterator[Replicates]:
        """Those of each stratum in turn."""
        for share, part, own in zip(
            self.shares, self.parts.values(), split_by_part(columns, self.parts), strict=True
        ):
            for group in part.replicates(own):
                yield group.mapped(partial(np.multiply, share))

    def replicates_within(self, members: Array, columns: Array) -> Iterator[Replicates]:
        starts = starts_of_parts(self.parts)
        spans = starmap(slice, pairwise(members.searchsorted([*starts, self.y.size])))
        for share, part, start, span in zip(
            self.shares, self.parts.values(), starts, spans, strict=True
        ):
            for group in part.replicates_within(members[span] - start, columns[..., span]):
                yield group.mapped(partial(np.multiply, share))

    def replicate_changes(
        self, together: int, rng: np.random.Generator
    ) -> Iterator[ReplicateChanges]:
        for share, part, start in zip(
            self.shares, self.parts.values(), starts_of_parts(self.parts), strict=True
        ):
            for group in part.replicate_changes(together, rng):
                yield group.placed(start, share)

    def resampled_means(self, count: int, rng: np.random.Generator) -> Array:
        return np.sum(self._weighted(lambda part: part.resampled_means(count, rng)), axis=0)

    def resampled_pivots(self, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        each = np.array(self._weighted(lambda part: np.array(part.resampled_pivots(count, rng))))
        return each[:, 0].sum(axis=0), np.hypot.reduce(each[:, 1], axis=0)

    def resampled_masses(self, count: int, threshold: float, rng: np.random.Generator) -> Array:
        return np.hstack(self._weighted(lambda part: part.resampled_masses(count, threshold, rng)))
