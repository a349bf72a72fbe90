"""Methods compared on the same simulated samples."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple, Unpack

import numpy as np
import pandas as pd

from .. import _checks as check
from .._arrays import Array
from .._data.scale import Scale
from .._data.units import Units
from .._designs import DesignName
from .._designs.base import Sampling
from .._errors import InputError, NotApplicableError
from .._fits import method_table as table
from .._fits.simple import Fit
from .._inference.intervals.mean import Alternative, Interval, IntervalOptions, StandardError
from .._results import Estimate
from .._samples.sample import Sample
from .._sampling.draws import Sampler
from .._targets import TARGETS, TargetName
from .._targets.base import Target
from .engine import MOST_REPLICATES, Moments, monte_carlo, progress_bar, with_errors
from .rank_targets import RANK_TARGETS, RankExperiment, RankTargetName
from .workers import workers_for


class _Found(NamedTuple):
    """Estimates (B, points), and the ends of their intervals if there are any."""

    estimate: Array
    low: Array | None = None
    high: Array | None = None


@dataclass(frozen=True, eq=False)
class _Experiment:
    scheme: Sampler
    target: Target
    points: Array
    truth: Array
    methods: dict[str, Any]  # label: a function, or a method with its options
    interval_options: IntervalOptions
    partners = ("unranked",)

    def _builtin(self, fit: Fit, spread: float, rng: np.random.Generator) -> _Found:
        if self.interval_options.interval is None:
            return _Found(
                spread * np.stack([self.target.estimate(fit, at) for at in self.points], 1)
            )
        found = [self.target.infer(fit, at, self.interval_options, rng) for at in self.points]
        estimate, low, high = (
            spread * np.stack([getattr(f, name) for f in found], 1) for name in _Found._fields
        )
        return _Found(estimate, *self.interval_options.opened(low, high, self.target.ends))

    def _custom(self, label: str, function: Callable[[Sample], Any], units: Units) -> _Found:
        results = [
            function(Sample._of(units.subset_of_batch(slice(i, i + 1)))) for i in range(units.batch)
        ]
        values = [r.estimate if isinstance(r, Estimate) else r for r in results]
        try:
            estimates = np.array(values, float).reshape(units.batch, len(self.points))
        except (TypeError, ValueError):
            raise InputError(
                f"{label!r} must return {len(self.points)} number(s), not {results[0]!r}"
            ) from None
        if not np.isfinite(estimates).all():
            raise InputError(f"{label!r} returned a missing or infinite estimate")
        if self.interval_options.interval is None:
            return _Found(estimates)
        bounds = [getattr(result, "confidence_interval", None) for result in results]
        if None in bounds:
            raise InputError(f"for coverage, {label!r} must return an Estimate with an interval")
        return _Found(estimates, np.array(bounds)[:, :1], np.array(bounds)[:, 1:])

    def _at_each_point(self, function: Callable[..., Array], y: Array) -> Array:
        return np.stack([function(y, at, self.scheme.design) for at in self.points], axis=1)

    def __call__(self, count: int, rng: np.random.Generator) -> dict[Any, Array]:
        draw, target, truth = self.scheme.draw(count, rng), self.target, self.truth
        if draw.realised is not None and target.is_realised:
            truth = self._at_each_point(target.of_values, draw.realised)
        unranked = self._at_each_point(target.unranked_estimate, draw.unranked)
        columns: dict[Any, Array] = {"unranked": (unranked - truth) ** 2}
        # Centring keeps sums of squares exact for a population far from zero.
        population, units, centring = self.scheme.population, draw.units, Scale()
        if target.is_rescaled and abs(population.mean) > 100 * population.sd:
            centring = Scale(population.mean)
            units = centring.apply(units)
        scale = target.scale(centring, units.design)
        for label, method in self.methods.items():
            if callable(method):
                found, aim = self._custom(label, method, draw.units), truth
            else:
                fit = target.bind(method[0], method[1], units)
                found, aim = self._builtin(fit, scale.spread, rng), truth - scale.centre
            error = found.estimate - aim
            columns[label, "bias"], columns[label, "mse"] = error, error**2
            if found.low is not None and found.high is not None:
                columns[label, "coverage"] = (found.low <= aim) & (aim <= found.high)
                columns[label, "width"] = self.interval_options.width(*found)
        return columns

    def summary(self, found: Moments) -> pd.DataFrame:
        rows, point = [], self.target.point or "point"
        for label, (k, value) in product(self.methods, enumerate(self.points)):
            figures = {name: found.mean((label, name), k) for name in ("bias", "mse")}
            figures["efficiency"] = found.ratio("unranked", (label, "mse"), k)
            if self.interval_options.interval is not None:
                figures |= {name: found.mean((label, name), k) for name in ("coverage", "width")}
            rows.append({"method": label, point: value} | with_errors(figures))
        if len(self.points) > 1:
            return pd.DataFrame(rows).set_index(["method", point])
        return pd.DataFrame(rows).drop(columns=point).set_index("method")


def _methods(
    methods: Any, options: Mapping[str, Any], target: Target, set_size: int
) -> dict[str, Any]:
    methods = target.default_methods if methods is None else methods
    if isinstance(methods, Mapping):
        labelled = list(methods.items())
    else:
        labelled = [(getattr(m, "__name__", str(m)), m) for m in check.as_list(methods)]
    if not labelled or len(dict(labelled)) < len(labelled):
        raise InputError("methods must be one or more, with different names; a dict can name them")
    found: dict[str, Any] = {}
    for label, method in labelled:
        own = dict(method) if isinstance(method, Mapping) else {"method": method}
        name = own.pop("method", None)
        if callable(name):
            found[label] = name
        else:
            check.choice(name, "method", target.known_methods())
            found[label] = (name, table.checked_options(own, [name], set_size))
    names = [method[0] for method in found.values() if not callable(method)]
    shared = table.checked_options(options, names, set_size)
    return {label: m if callable(m) else (m[0], shared | m[1]) for label, m in found.items()}


def simulate(
    population: Any,
    n: int | float | None = None,
    set_size: int | float | None = None,
    *,
    methods: Any = None,
    replicates: int | float = 10_000,
    target: TargetName | RankTargetName = "mean",
    against: Any = None,
    p: Any = None,
    at: Any = None,
    design: DesignName = "jps",
    allocation: Any = None,
    scheme: str | None = None,
    ranking: Any = "perfect",
    rank_by: Any = None,
    frame: bool = False,
    y: str | None = None,
    sampling: Sampling = "independent",
    population_size: int | float | None = None,
    coverage: bool = False,
    interval: Interval | None = None,
    confidence_level: float = 0.95,
    alternative: Alternative = "two-sided",
    standard_error: StandardError = "auto",
    n_resamples: int | float = 1999,
    rng: check.Seed = None,
    workers: Any = 1,
    progress: bool | None = None,
    **options: Unpack[table.MethodOptions],
) -> pd.DataFrame:
    """Compare methods on the same simulated samples.

    The result is indexed by method (and point, if there are several), with ``bias``, ``mse`` and
    ``efficiency``, each beside its Monte Carlo standard error. Efficiency is the MSE of the usual
    estimate from n unranked units of the same sets, over the method's.

    Parameters
    ----------
    population, n, set_size, design, allocation, ranking, y, sampling, population_size
        How the samples are drawn: see `draw_jps` and `draw_rss`.
    scheme, rank_by, frame
        Likewise, for a modified RSS, and for samples that keep their covariates.
    methods
        Names, or functions from a `Sample` to a number or an `Estimate`. A dict gives labels,
        and may give options: ``{"below": {"method": "isotonic", "empty": "below"}}``.
    target, p, at
        What is estimated: ``"mean"``, ``"total"``, ``"proportion"``, ``"quantile"``,
        ``"variance"``, ``"cdf"`` or ``"stratum_variances"``; for a quantile its levels,
        and for the CDF its thresholds.
    against
        The second group's population, for the targets ``"shift"`` (of `rank_sum_test`) and
        ``"auc"``; by default the same. Those and ``"centre"`` (of `signed_rank_test`) also give
        ``rejection``, the share of tests that reject 0, or an AUC of 1/2. A true shift or centre
        is the median of the pairs' differences or averages. ``refused`` is the share of samples
        that a method gave no answer for, which the other figures leave out.
    coverage, interval, confidence_level, alternative, standard_error, n_resamples
        Either of the first two adds the ``coverage`` and mean ``width`` of the intervals.
        So does a one-sided ``alternative``; its width is from the estimate to the limit.
    rng, workers
        One seed gives the same table on any number of workers, or on a Dask client or cluster,
        which may be given by its scheduler's address.
    progress
        Whether to show a bar. By default it appears in a terminal, after a second.

    Examples
    --------
    >>> table = simulate("normal", n=20, set_size=5, methods=["srs", "standard"], rng=1)
    >>> table["efficiency"].round().to_dict()
    {'srs': 1.0, 'standard': 2.0}
    """
    source: dict[str, Any] = {"y": y, "sampling": sampling, "population_size": population_size}
    source |= {"rank_by": rank_by, "frame": frame}
    choice = {"design": design, "ranking": ranking, "allocation": allocation, "scheme": scheme}
    drawing = Sampler.of(population, n, set_size, **choice, **source)
    check.choice(target, "target", [*TARGETS, *RANK_TARGETS])
    count, generator = (
        check.whole(replicates, "replicates", 2, MOST_REPLICATES),
        check.generator(rng),
    )
    ranked = RANK_TARGETS.get(target)
    if check.flag(coverage, "coverage") or alternative != "two-sided" or ranked:
        interval = interval or "auto"
    interval_options = IntervalOptions.checked(
        interval, confidence_level, standard_error, n_resamples, alternative
    )
    if interval is not None and drawing.n < 2:
        raise NotApplicableError("coverage needs two units or more")
    point = None if ranked else TARGETS[target].point
    for name, value in (("p", p), ("at", at)):
        if value is not None and point != name:
            owner = next(key for key, other in TARGETS.items() if other.point == name)
            raise InputError(f"{name} belongs to target={owner!r}")
    if against is not None and not (ranked and ranked.groups == 2):
        raise InputError("against belongs to target='shift' or 'auc'")
    experiment: _Experiment | RankExperiment
    if ranked:
        table.checked_options(options, [target], drawing.design.set_size)
        second = (
            drawing if against is None else Sampler.of(against, n, set_size, **choice, **source)
        )
        experiment = RankExperiment.of(
            target, [drawing, second][: ranked.groups], methods, interval_options
        )
        in_python, cost = True, drawing.cost
    else:
        aim = TARGETS[target]
        chosen = _methods(methods, options, aim, drawing.design.set_size)
        points, in_python = (
            aim.points(at if p is None else p, drawing),
            any(map(callable, chosen.values())),
        )
        truth, cost = aim.truth(drawing, points, generator), max(drawing.cost, len(points))
        experiment = _Experiment(drawing, aim, points, truth, chosen, interval_options)
    with workers_for(workers, processes=in_python) as pool, progress_bar(progress, count) as bar:
        found = monte_carlo(experiment, count, cost, generator, pool, bar.update)
    result = experiment.summary(found)
    return result.assign(n=drawing.n, set_size=drawing.design.set_size, replicates=count)
