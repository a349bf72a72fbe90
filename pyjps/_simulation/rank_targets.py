"""What the rank tests and the AUC estimate, simulated by calling them on each sample."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
import pandas as pd

from .. import _checks as check
from .._api.auc import auc
from .._api.rank_tests import rank_sum_test, signed_rank_test
from .._arrays import Array, count_below
from .._errors import InputError, NotApplicableError
from .._inference.hypotheses.null_distributions import rejects
from .._inference.hypotheses.pairwise_differences import Differences
from .._inference.hypotheses.rank_tests import RankSumMethod
from .._inference.intervals.options import IntervalOptions
from .._messages import Argument
from .._results import Estimate, HypothesisTest
from .._samples.sample import Sample
from .._sampling.draws import Sampler
from .._sampling.populations import Population
from .engine import Moments, with_errors

RankTargetName = Literal["shift", "centre", "auc"]
_AVERAGED = ("bias", "mse", "coverage", "unbounded", "width", "rejection", "score")
_FIGURES = (*_AVERAGED, "unranked", "answered")
_GRID = (np.arange(50_000) + 0.5) / 50_000


def _values(population: Population) -> Array:
    return population.quantile(_GRID) if population.values is None else population.values


def _median(differences: Differences) -> float:
    return differences.exceeded_by(differences.count / 2)


def _share_above(x: Array, y: Array) -> float:
    return float(count_below(np.sort(y), x).mean()) / len(y)


@dataclass(frozen=True, kw_only=True)
class RankTarget:
    groups: int
    methods: tuple[str, ...]
    """The first is the default."""
    analyse: Callable[..., Estimate | HypothesisTest]
    """From a method, an interval, a generator, the samples, and the level and alternative."""
    unranked_estimate: Callable[..., float]
    """From unranked samples, or from whole populations."""
    intervals: tuple[str, ...] = ("auto",)


RANK_TARGETS = {
    "shift": RankTarget(
        groups=2,
        methods=get_args(RankSumMethod),
        analyse=lambda m, _, rng, *pair, **more: rank_sum_test(*pair, method=m, rng=rng, **more),
        unranked_estimate=lambda x, y: _median(Differences([(x, y)])),
    ),
    "centre": RankTarget(
        groups=1,
        methods=("signed_rank",),
        analyse=lambda m, _, rng, one, **more: signed_rank_test(one, 0, rng=rng, **more),
        unranked_estimate=lambda y: _median(Differences.walsh(y)),
    ),
    "auc": RankTarget(
        groups=2,
        methods=("standard",),
        analyse=lambda m, interval, rng, *pair, **more: auc(*pair, interval=interval, **more),
        unranked_estimate=_share_above,
        intervals=("auto", "t", "empirical_likelihood"),
    ),
}


@dataclass(frozen=True, eq=False)
class RankExperiment:
    name: str
    samplers: list[Sampler]
    methods: list[str]
    interval_options: IntervalOptions
    truth: float

    @classmethod
    def of(
        cls, name: str, samplers: list[Sampler], methods: object, interval_options: IntervalOptions
    ) -> "RankExperiment":
        target = RANK_TARGETS[name]
        names = check.as_list(target.methods[:1] if methods is None else methods)
        if not names or interval_options.standard_error != "auto":
            raise InputError(
                Argument("target", name),
                " needs a method, and takes no ",
                Argument("standard_error"),
            )
        check.choice(interval_options.interval, "interval", target.intervals)
        names = [check.choice(method, "method", target.methods) for method in dict.fromkeys(names)]
        truth = float(
            target.unranked_estimate(*(_values(sampler.population) for sampler in samplers))
        )
        return cls(name, samplers, names, interval_options, truth)

    def _figures(
        self, method: str, samples: list[Sample], rng: np.random.Generator
    ) -> dict[str, float]:
        level, side = self.interval_options.confidence_level, self.interval_options.alternative
        result = RANK_TARGETS[self.name].analyse(
            method,
            self.interval_options.interval,
            rng,
            *samples,
            confidence_level=level,
            alternative=side,
        )
        assert result.confidence_interval is not None and result.estimate is not None
        (low, high), error = result.confidence_interval, result.estimate - self.truth
        p_value = getattr(result, "p_value", None)
        return {
            "bias": error,
            "mse": error**2,
            "coverage": low <= self.truth <= high,
            "unbounded": bool(self.interval_options.is_unbounded(low, high)),
            "score": float(
                self.interval_options.score(*np.array([result.estimate, low, high, self.truth]))
            ),
            "width": float(self.interval_options.width(*np.array([result.estimate, low, high]))),
            "rejection": not low <= 0.5 <= high if p_value is None else rejects(p_value, 1 - level),
        }

    def __call__(self, count: int, rng: np.random.Generator) -> dict[tuple[str, str], Array]:
        draws, rows = [sampler.draw(count, rng) for sampler in self.samplers], []
        refusals = Counter[str]()
        for i in range(count):
            samples = [Sample._of(draw.units.subset_of_batch(slice(i, i + 1))) for draw in draws]
            for sample in samples:  # nobody reads a replicate's warnings, and these are slow
                sample._ranked_units = None
            unranked = RANK_TARGETS[self.name].unranked_estimate(
                *(draw.unranked[i] for draw in draws)
            )
            row: dict[tuple[str, str], float] = {}
            for method in self.methods:
                try:
                    result = self._figures(method, samples, rng)
                    result |= {"unranked": (unranked - self.truth) ** 2, "answered": 1}
                except NotApplicableError:
                    refusals[method] += 1
                    if refusals[method] == count > 1:  # the design is at fault, and not the sample
                        raise
                    result = {}
                row |= {(method, name): result.get(name, 0) for name in _FIGURES}
            rows.append(row)
        return {name: np.array([row[name] for row in rows], float) for name in rows[0]}

    def summary(self, moments: Moments) -> pd.DataFrame:
        """Over the samples that each method did not refuse."""
        rows = []
        for method in self.methods:
            key = {name: (method, name) for name in _FIGURES}
            figures = {name: moments.ratio(key[name], key["answered"]) for name in _AVERAGED}
            figures["efficiency"] = moments.ratio(key["unranked"], key["mse"])
            answered, error = moments.mean(key["answered"])
            figures["refused"] = 1 - answered, error
            rows.append({"method": method} | with_errors(figures))
        return pd.DataFrame(rows).set_index("method")
