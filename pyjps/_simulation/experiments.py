"""What one batch of a simulation measures: each method's error, and its interval's coverage."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import product
from typing import ClassVar, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._arrays import Array
from .._data.scale import Scale
from .._errors import InputError
from .._fits.base import Fit
from .._fits.fitting import fit_sample
from .._inference.intervals.options import IntervalOptions
from .._messages import Argument
from .._results import Estimate
from .._samples.base import SampleBase
from .._samples.composite import AnySample, with_each_changed
from .._samples.sample import Sample
from .._sampling.draws import Sampler
from .._targets.base import Target
from .engine import BATCH, Moments, with_errors

OwnMethod: TypeAlias = Callable[..., Estimate | ArrayLike]
"""A user's function from a sample to its estimate."""
DrawSample: TypeAlias = Callable[[np.random.Generator], AnySample]
Figures: TypeAlias = dict[str | tuple[str, str], Array]


class BuiltinMethod(NamedTuple):
    name: str
    options: Mapping[str, object]


@dataclass(frozen=True, eq=False, kw_only=True)
class Experiment:
    target: Target
    points: Array
    truth: Array
    methods: Mapping[str, BuiltinMethod | OwnMethod]
    interval: IntervalOptions
    partners: ClassVar[tuple[str, ...]] = ()
    """The figures whose products with the others are kept, for the errors of ratios."""

    def _of_fit(self, fit: Fit, rng: np.random.Generator) -> list[Array]:
        """The estimates (B, points), and then the two limits if an interval is wanted."""
        if self.interval.interval is None:
            return [np.stack([self.target.estimate(fit, at) for at in self.points], 1)]
        each = [self.target.infer(fit, at, self.interval, rng) for at in self.points]
        estimate, low, high = np.stack([(one.estimate, one.low, one.high) for one in each], 2)
        return [estimate, *self.interval.opened(low, high, self.target.ends)]

    def _of_function(
        self, label: str, function: OwnMethod, samples: list[AnySample]
    ) -> list[Array]:
        """The same from a user's function."""
        results = [function(sample) for sample in samples]
        values = [r.estimate if isinstance(r, Estimate) else r for r in results]
        try:
            estimates = np.array(values, float).reshape(len(samples), len(self.points))
        except (TypeError, ValueError):
            raise InputError(
                f"{label!r} must return {len(self.points)} number(s), not {results[0]!r}"
            ) from None
        if not np.isfinite(estimates).all():
            raise InputError(f"{label!r} returned a missing or infinite estimate")
        if self.interval.interval is None:
            return [estimates]
        bounds = [getattr(result, "confidence_interval", None) for result in results]
        if None in bounds:
            raise InputError(f"for coverage, {label!r} must return an estimate with its interval")
        return [estimates, np.array(bounds)[:, :1], np.array(bounds)[:, 1:]]

    def _figures(self, label: str, results: list[Array], truth: Array) -> Figures:
        error = results[0] - truth
        figures: Figures = {(label, "bias"): error, (label, "mse"): error**2}
        if len(results) > 1:
            figures[label, "coverage"] = (results[1] <= truth) & (truth <= results[2])
            figures[label, "unbounded"] = self.interval.is_unbounded(results[1], results[2])
            figures[label, "width"] = self.interval.width(*results)
            figures[label, "score"] = self.interval.score(results[0], results[1], results[2], truth)
        return figures

    def summary(self, moments: Moments) -> pd.DataFrame:
        rows, point = [], self.target.point or "point"
        for label, (k, value) in product(self.methods, enumerate(self.points)):
            figures = {name: moments.mean((label, name), k) for name in ("bias", "mse")}
            if "unranked" in self.partners:
                figures["efficiency"] = moments.ratio("unranked", (label, "mse"), k)
            if self.interval.interval is not None:
                names = ("coverage", "unbounded", "width", "score")
                figures |= {name: moments.mean((label, name), k) for name in names}
            rows.append({"method": label, point: value} | with_errors(figures))
        if len(self.points) > 1:
            return pd.DataFrame(rows).set_index(["method", point])
        return pd.DataFrame(rows).drop(columns=point).set_index("method")


@dataclass(frozen=True, eq=False, kw_only=True)
class PopulationExperiment(Experiment):
    """Ranked samples from a population, drawn and analysed a whole batch at a time."""

    sampler: Sampler
    partners = ("unranked",)

    def _at_each_point(self, function: Callable[..., Array], y: Array) -> Array:
        return np.stack([function(y, at, self.sampler.design) for at in self.points], axis=1)

    def __call__(self, count: int, rng: np.random.Generator) -> Figures:
        draw, target, truth = self.sampler.draw(count, rng), self.target, self.truth
        if draw.realised is not None and target.is_realised:
            truth = self._at_each_point(target.population_value, draw.realised)
        unranked = self._at_each_point(target.unranked_estimate, draw.unranked)
        figures: Figures = {"unranked": (unranked - truth) ** 2}
        # Centring keeps sums of squares exact for a population far from zero.
        population = self.sampler.population
        centring = Scale(population.mean) if abs(population.mean) > 100 * population.sd else None
        units = centring.apply(draw.units) if centring else draw.units
        for label, method in self.methods.items():
            if isinstance(method, BuiltinMethod):
                fit = target.bind(*method, units)
                results = self._of_fit(
                    fit.standing_for(draw.units.y, centring) if centring else fit, rng
                )
            else:
                each = (draw.units.subset_of_batch(slice(i, i + 1)) for i in range(count))
                results = self._of_function(label, method, [*map(Sample._of, each)])
            figures |= self._figures(label, results, truth)
        return figures


def _unchecked(sample: Sample) -> Sample:
    """Nobody reads a replicate's warnings, and checking its ranks is slow."""
    copy = sample._sharing()
    copy._ranked_units = None
    return copy


@dataclass(frozen=True, eq=False, kw_only=True)
class FunctionExperiment(Experiment):
    """Samples of any design, drawn one at a time by a user's function."""

    draw: DrawSample

    def sample(self, rng: np.random.Generator) -> AnySample:
        sample = self.draw(rng)
        if not isinstance(sample, SampleBase):
            raise InputError(
                f"the function that draws must return a sample, not {type(sample).__name__}"
            )
        return sample

    def cost(self) -> int:
        """Elements in a replicate, as a trial one shows; a function is slow, so batches are small.

        The trial also refuses a function that draws with something else than its generator, whose
        replicates could be neither repeated nor, on several workers, trusted to differ.
        """
        used, same, unused = (np.random.default_rng(0) for _ in range(3))
        first, again = self.sample(used), self.sample(same)
        if not np.array_equal(first.y, again.y) or used.random() == unused.random():
            raise InputError(
                "the function that draws must take all its random numbers from its argument, so "
                "that a seed repeats the simulation; give that as ",
                Argument("rng"),
                " to whatever it calls",
            )
        return max(first.n * len(self.points), BATCH // 100)

    def _of_sample(
        self, method: BuiltinMethod, sample: AnySample, rng: np.random.Generator
    ) -> list[Array]:
        fit = fit_sample(sample, self.target, *method)
        if self.interval.interval is not None:
            fit.require_replication()
        return self._of_fit(fit, rng)

    def __call__(self, count: int, rng: np.random.Generator) -> Figures:
        samples = [self.sample(rng) for _ in range(count)]
        unchecked = [with_each_changed(sample, _unchecked) for sample in samples]
        figures: Figures = {"n": np.array([[s.n] * len(self.points) for s in samples])}
        for label, method in self.methods.items():
            if isinstance(method, BuiltinMethod):
                results = [*np.hstack([self._of_sample(method, s, rng) for s in unchecked])]
            else:
                results = self._of_function(label, method, samples)
            figures |= self._figures(label, results, self.truth)
        return figures
