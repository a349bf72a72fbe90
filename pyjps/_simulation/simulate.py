"""Methods compared on the same simulated samples."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, Unpack

import numpy as np
import pandas as pd

from .. import _checks as check
from .._api.theory import StratumMethod, stratum_moments, stratum_variances_of
from .._arrays import Array
from .._errors import InputError, NotApplicableError
from .._estimators.plugin import order_statistic_moments
from .._estimators.units import DesignName, Sampling, Units
from .._inference import binary, intervals
from .._inference import methods as table
from .._inference.intervals import Interval, Request, StandardError
from .._results import Estimate
from .._sample import Sample
from .._sampling import moments
from .._sampling.draws import Draw, Scheme
from .._sampling.rankers import DellClutter, WithinTolerance
from .engine import monte_carlo, progress_bar, workers_for

Target = Literal["mean", "proportion", "quantile", "cdf", "stratum_variances"]
Found = tuple[Array, Array | None, Array | None]
"""Estimates (B, points), and the ends of their intervals if there are any."""

TRUTH_SETS = 2_000_000


@dataclass(frozen=True, eq=False)
class _Experiment:
    scheme: Scheme
    target: Target
    points: Array  # levels of quantiles, thresholds or ranks
    truth: Array
    methods: dict[str, Any]  # label: a function, or a method with its options
    request: Request | None

    def _builtin(
        self, method: str, options: dict[str, Any], units: Units, rng: np.random.Generator
    ) -> Found:
        if self.target == "stratum_variances":
            return stratum_variances_of(units, method), None, None
        estimator, units = table.resolve(
            method, options, units, [], cdf=self.target in ("quantile", "cdf")
        )
        request, found = self.request, list[Any]()
        if self.target == "cdf":
            ordered = units.sorted()
            steps = np.hstack([np.zeros((units.batch, 1)), estimator.cdf(ordered)])
            values = np.take_along_axis(
                steps, (ordered.y[:, :, None] <= self.points).sum(axis=1), 1
            )
            if request is None:
                return values, None, None
            sizes = [binary.size_at(estimator, units, np.full(units.batch, t)) for t in self.points]
            return values, *binary.wilson(values, np.stack(sizes, axis=1), request.confidence_level)
        if request is None:
            if self.target == "quantile":
                return (
                    np.stack([binary.quantile(estimator, units, p) for p in self.points], axis=1),
                    None,
                    None,
                )
            point = (
                estimator.estimate(units)
                if self.target == "mean"
                else binary.proportion(estimator, units)
            )
            return point[:, None], None, None
        if self.target == "quantile":
            found = [
                binary.for_quantile(estimator, units, p, request, rng, []) for p in self.points
            ]
        else:
            infer = intervals.for_mean if self.target == "mean" else binary.for_proportion
            found = [infer(estimator, units, request, rng, [])]
        estimate, _, low, high, _ = np.stack(found, axis=2)
        return estimate, low, high

    def _custom(self, label: str, function: Callable[[Sample], Any], units: Units) -> Found:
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
        if self.request is None:
            return estimates, None, None
        bounds = [getattr(result, "confidence_interval", None) for result in results]
        if None in bounds:
            raise InputError(f"for coverage, {label!r} must return an Estimate with an interval")
        return estimates, np.array(bounds)[:, :1], np.array(bounds)[:, 1:]

    def _plain(self, y: Array) -> Array:
        """The target's usual estimate from unranked values, or its value in a whole population."""
        if self.target == "quantile":
            return np.quantile(y, self.points, axis=1, method="averaged_inverted_cdf").T
        if self.target == "cdf":
            return np.stack([(y <= t).mean(axis=1) for t in self.points], axis=1)
        if self.target == "stratum_variances":
            levels = np.broadcast_to(np.arange(1, y.shape[1] + 1) / y.shape[1], y.shape)
            return order_statistic_moments(np.sort(y, axis=1), levels, len(self.points))[1]
        return np.einsum("bi->b", y)[:, None] / y.shape[1]

    def __call__(self, count: int, rng: np.random.Generator) -> dict[Any, Array]:
        draw: Draw = self.scheme.draw(count, rng)
        truth = self.truth
        if draw.realised is not None and self.target != "stratum_variances":
            truth = self._plain(draw.realised)
        # Centring keeps sums of squares exact for a population far from zero.
        population = self.scheme.population
        far = self.target == "mean" and abs(population.mean) > 100 * population.sd
        centred = draw.units.with_y(draw.units.y - population.mean) if far else draw.units
        columns: dict[Any, Array] = {"unranked": (self._plain(draw.unranked) - truth) ** 2}
        for label, method in self.methods.items():
            if callable(method):
                (estimate, low, high), aim = self._custom(label, method, draw.units), truth
            else:
                estimate, low, high = self._builtin(method[0], method[1], centred, rng)
                aim = truth - population.mean if far else truth
            columns[label, "bias"], columns[label, "mse"] = estimate - aim, (estimate - aim) ** 2
            if low is not None and high is not None:
                columns[label, "coverage"], columns[label, "width"] = (
                    (low <= aim) & (aim <= high),
                    high - low,
                )
        return {
            (name, k): column[:, k]
            for name, column in columns.items()
            for k in range(len(self.points))
        }


def _target(
    scheme: Scheme, target: Target, p: Any, at: Any, perfect: bool, rng: np.random.Generator
) -> tuple[Array, Array]:
    """The points at which the target is estimated, and its true value at each."""
    population, size = scheme.population, scheme.design.set_size
    for name, value, owner in (("p", p, "quantile"), ("at", at, "cdf")):
        if value is not None and target != owner:
            raise InputError(f"{name} belongs to target={owner!r}")
    if target == "quantile":
        points = np.array(
            [check.fraction(level, "p") for level in check.as_list(0.5 if p is None else p)]
        )
        return points, population.quantile(points)
    if target == "cdf":
        at = population.quantile([0.25, 0.5, 0.75]) if at is None else at
        points = np.array([check.real(t, "at") for t in check.as_list(at)])
        return points, population.cdf(points)
    if target == "stratum_variances":
        if len(scheme.rankers) > 1 or isinstance(scheme.rankers[0], WithinTolerance):
            raise NotApplicableError("stratum variances are simulated for one ranker with no ties")
        source = population.distribution if population.values is None else population.values
        sampling: Sampling = (
            "superpopulation" if scheme.design.sampling == "superpopulation" else "independent"
        )
        known = (
            stratum_moments(source, size, sampling=sampling)
            if perfect
            else moments.simulated(scheme, TRUTH_SETS, rng)
        )
        return np.arange(1, size + 1), known.variances
    if not np.isfinite(population.mean):
        raise InputError("this population has no mean; try target='quantile'")
    if (
        target == "proportion"
        and not np.isin(scheme.sets(max(1, 1000 // scheme.n), rng).values, (0, 1)).all()
    ):
        raise InputError("target='proportion' needs a population of zeros and ones")
    return np.zeros(1), np.array([population.mean])


def _methods(
    methods: Any, options: Mapping[str, Any], target: Target, set_size: int
) -> dict[str, Any]:
    if methods is None:
        methods = (
            ["plugin", "symmetric"]
            if target == "stratum_variances"
            else ["auto", "standard", "isotonic"]
        )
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
        elif target == "stratum_variances":
            found[label] = (check.choice(name, "method", StratumMethod), {})
        else:
            found[label] = (name, table.checked_options(own, [name], set_size))
    names = [
        method[0]
        for method in found.values()
        if not callable(method) and method[0] in table.METHODS
    ]
    shared = table.checked_options(options, names, set_size)
    return {label: m if callable(m) else (m[0], shared | m[1]) for label, m in found.items()}


def simulate(
    population: Any,
    n: int | float | None = None,
    set_size: int | float | None = None,
    *,
    methods: Any = None,
    replicates: int | float = 10_000,
    target: Target = "mean",
    p: Any = None,
    at: Any = None,
    design: DesignName = "jps",
    allocation: Any = None,
    ranking: Any = "perfect",
    y: str | None = None,
    sampling: Sampling = "independent",
    population_size: int | float | None = None,
    coverage: bool = False,
    interval: Interval | None = None,
    confidence_level: float = 0.95,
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
    methods
        Names, or functions from a `Sample` to a number or an `Estimate`. A dict gives labels,
        and may give options: ``{"below": {"method": "isotonic", "empty": "below"}}``.
    target, p, at
        What is estimated; for a quantile its levels, and for the CDF its thresholds.
    coverage, interval, confidence_level, standard_error, n_resamples
        Either of the first two adds the ``coverage`` and mean ``width`` of the intervals.
    rng, workers
        One seed gives the same table on any number of workers, or on a Dask client or cluster.
    progress
        Whether to show a bar. By default it appears in a terminal, after a second.

    Examples
    --------
    >>> table = simulate("normal", n=20, set_size=5, methods=["srs", "standard"], rng=1)
    >>> table["efficiency"].round().to_dict()
    {'srs': 1.0, 'standard': 2.0}
    """
    scheme = Scheme.of(
        population,
        n,
        set_size,
        design=design,
        ranking=ranking,
        allocation=allocation,
        y=y,
        sampling=sampling,
        population_size=population_size,
    )
    check.choice(target, "target", Target)
    count, generator = check.whole(replicates, "replicates", 2), check.generator(rng)
    request = Request.checked(interval, confidence_level, standard_error, n_resamples)
    chosen = _methods(methods, options, target, scheme.design.set_size)
    perfect = check.as_list(ranking) in (["perfect"], [1], [DellClutter(1)])
    experiment = _Experiment(
        scheme, target, *_target(scheme, target, p, at, perfect, generator), chosen, None
    )
    columns = ["bias", "mse"]
    if check.flag(coverage, "coverage") or interval is not None:
        if target == "stratum_variances" or scheme.n < 2:
            raise NotApplicableError(
                "coverage needs two units or more, and a target that has an interval"
            )
        if target == "cdf" and (request.interval, request.standard_error) != ("auto", "auto"):
            raise NotApplicableError("the CDF has only the default interval and standard error")
        experiment, columns = replace(experiment, request=request), [*columns, "coverage", "width"]

    custom = any(map(callable, chosen.values()))
    with workers_for(workers, processes=custom) as pool, progress_bar(progress, count) as bar:
        found = monte_carlo(experiment, count, scheme.cost, generator, pool, bar.update)

    rows = []
    point = {"quantile": "p", "cdf": "at", "stratum_variances": "rank"}.get(target, "point")
    for label in chosen:
        for k, value in enumerate(experiment.points):
            figures = {name: found.mean(((label, name), k)) for name in columns[:2]}
            figures["efficiency"] = found.ratio(("unranked", k), ((label, "mse"), k))
            figures |= {name: found.mean(((label, name), k)) for name in columns[2:]}
            row = {
                name + end: pair[i]
                for name, pair in figures.items()
                for i, end in enumerate(("", "_se"))
            }
            rows.append(
                {
                    "method": label,
                    point: value,
                    **row,
                    "n": scheme.n,
                    "set_size": scheme.design.set_size,
                }
            )
    frame = pd.DataFrame(rows).assign(replicates=count)
    return (
        frame.set_index(["method", point])
        if len(experiment.points) > 1
        else frame.drop(columns=point).set_index("method")
    )
