"""Methods compared on the same simulated samples."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias, Unpack

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import _checks as check
from .._arguments import public
from .._arrays import Array
from .._designs import DesignName
from .._designs.base import Sampling
from .._errors import InputError, NotApplicableError
from .._fits import method_table as table
from .._inference.intervals.options import Alternative, Interval, IntervalOptions, StandardError
from .._samples.composite import AnySample
from .._sampling.draws import Covariates, Sampler
from .._sampling.populations import PopulationSource
from .._sampling.rankers import Ranking
from .._targets import TARGETS, TargetName
from .._targets.base import Target
from .._types import Count, Numbers
from .engine import MOST_REPLICATES, Measure, Moments, monte_carlo, progress_bar
from .experiments import BuiltinMethod, FunctionExperiment, OwnMethod, PopulationExperiment
from .rank_targets import RANK_TARGETS, RankExperiment, RankTargetName
from .workers import WorkerSource, workers_for

MethodSpecification: TypeAlias = str | OwnMethod | Mapping[str, object]


def _methods(
    methods: object, options: Mapping[str, object], target: Target, set_size: int
) -> dict[str, BuiltinMethod | OwnMethod]:
    """By their labels."""
    methods = target.default_methods if methods is None else methods
    if isinstance(methods, Mapping):
        labelled = list(methods.items())
    else:
        labelled = [(getattr(m, "__name__", str(m)), m) for m in check.as_list(methods)]
    if not labelled or len(dict(labelled)) < len(labelled):
        raise InputError("methods must be one or more, with different names; a dict can name them")
    chosen: dict[str, BuiltinMethod | OwnMethod] = {}
    for label, method in labelled:
        own = dict(method) if isinstance(method, Mapping) else {"method": method}
        if callable(name := own.pop("method", None)):
            chosen[label] = name
        else:
            check.choice(name, "method", target.known_methods())
            chosen[label] = BuiltinMethod(name, table.checked_options(own, [name], set_size))
    builtin = {label: m for label, m in chosen.items() if isinstance(m, BuiltinMethod)}
    shared = table.checked_options(options, [m.name for m in builtin.values()], set_size)
    return chosen | {
        label: m._replace(options={**table.options_for(m.name, shared), **m.options})
        for label, m in builtin.items()
    }


def _require_drawing_function(function: Callable[..., object], given: Mapping[str, object]) -> None:
    """``given`` has the arguments that say how to draw, which only a population can use."""
    usual = inspect.signature(simulate).parameters
    for name, value in given.items():
        if value is not usual[name].default and not (
            isinstance(value, str) and value == usual[name].default
        ):
            raise InputError(
                f"the population is a function, which draws whole samples, so {name} does not "
                "apply; for a distribution, give its name, such as 'normal', or its values"
            )
    try:
        inspect.signature(function).bind(None)
    except TypeError:
        raise InputError(
            "the function that draws must take one argument, the random generator to draw with"
        ) from None


def _true_values(truth: Numbers | None, count: int) -> Array:
    if truth is None:
        raise InputError("a function that draws samples needs truth, the target's true value")
    values = np.array([check.real(value, "truth") for value in check.as_list(truth)])
    if len(values) != count:
        raise InputError(
            f"truth must be {count} number(s), one for each p or at, not {len(values)}"
        )
    return values


@public
def simulate(
    population: PopulationSource | Callable[[np.random.Generator], AnySample],
    n: Count | None = None,
    set_size: Count | None = None,
    *,
    methods: MethodSpecification | Sequence[MethodSpecification] | None = None,
    replicates: Count = 10_000,
    target: TargetName | RankTargetName = "mean",
    truth: Numbers | None = None,
    against: PopulationSource | None = None,
    p: Numbers | None = None,
    at: Numbers | None = None,
    design: DesignName = "jps",
    allocation: ArrayLike | None = None,
    scheme: str | None = None,
    ranking: Ranking = "perfect",
    rank_by: Covariates | None = None,
    frame: bool = False,
    y: str | None = None,
    sampling: Sampling = "independent",
    population_size: Count | None = None,
    coverage: bool = False,
    interval: Interval | None = None,
    confidence_level: float = 0.95,
    alternative: Alternative = "two-sided",
    standard_error: StandardError = "auto",
    n_resamples: Count = 1999,
    rng: check.Seed = None,
    workers: WorkerSource = 1,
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
    truth
        ``population`` may instead be a function that takes a NumPy generator, and draws with it
        one sample of any design: a `Sample`, a `Stratified` or a `TwoStage`. Then ``truth`` is the
        target's true value, or one for each ``p`` or ``at``. There is no unranked sample to compare
        with, so the result has no ``efficiency``.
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
    drawing: dict[str, Any] = {
        "n": n,
        "set_size": set_size,
        "design": design,
        "ranking": ranking,
        "allocation": allocation,
        "scheme": scheme,
        "y": y,
        "sampling": sampling,
        "population_size": population_size,
        "rank_by": rank_by,
        "frame": frame,
    }
    check.choice(target, "target", [*TARGETS, *RANK_TARGETS])
    count = check.whole(replicates, "replicates", 2, MOST_REPLICATES)
    generator, ranked = check.generator(rng), RANK_TARGETS.get(target)
    if check.flag(coverage, "coverage") or alternative != "two-sided" or ranked:
        interval = interval or "auto"
    interval_options = IntervalOptions.checked(
        interval, confidence_level, standard_error, n_resamples, alternative
    )
    point = None if ranked else TARGETS[target].point
    for name, value in (("p", p), ("at", at)):
        if value is not None and point != name:
            owner = next(key for key, other in TARGETS.items() if other.point == name)
            raise InputError(f"{name} belongs to target={owner!r}")
    if against is not None and not (ranked and ranked.groups == 2):
        raise InputError("against belongs to target='shift' or 'auc'")

    def run(experiment: Measure, cost: int, in_python: bool) -> Moments:
        with (
            workers_for(workers, processes=in_python) as pool,
            progress_bar(progress, count) as bar,
        ):
            return monte_carlo(experiment, count, cost, generator, pool, bar.update)

    if callable(population) and not hasattr(population, "rvs"):
        _require_drawing_function(population, drawing)
        estimand = TARGETS[check.choice(target, "with a function that draws, target", TARGETS)]
        points = estimand.points(at if p is None else p)
        by_function = FunctionExperiment(
            draw=population,
            target=estimand,
            points=points,
            truth=_true_values(truth, len(points)),
            methods=_methods(methods, options, estimand, check.MAX_SET_SIZE),
            interval=interval_options,
        )
        moments = run(by_function, by_function.cost(), in_python=True)
        return by_function.summary(moments).assign(n=moments.mean("n")[0], replicates=count)

    if truth is not None:
        raise InputError("truth goes with a function that draws samples; a population has its own")
    sampler = Sampler.of(population, **drawing)
    size, sizes = sampler.design.set_size, {"n": sampler.n, "set_size": sampler.design.set_size}
    if interval is not None and sampler.n < 2:
        raise NotApplicableError("coverage needs two units or more")
    if ranked:
        table.checked_options(options, [target], size)
        samplers = [sampler, sampler if against is None else Sampler.of(against, **drawing)]
        of_ranks = RankExperiment.of(target, samplers[: ranked.groups], methods, interval_options)
        result = of_ranks.summary(run(of_ranks, sampler.cost, in_python=True))
        return result.assign(**sizes, replicates=count)
    estimand = TARGETS[target]
    chosen, points = (
        _methods(methods, options, estimand, size),
        estimand.points(at if p is None else p, sampler),
    )
    experiment = PopulationExperiment(
        sampler=sampler,
        target=estimand,
        points=points,
        truth=estimand.truth(sampler, points, generator),
        methods=chosen,
        interval=interval_options,
    )
    moments = run(experiment, max(sampler.cost, len(points)), any(map(callable, chosen.values())))
    return experiment.summary(moments).assign(**sizes, replicates=count)
