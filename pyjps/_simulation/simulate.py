"""Methods compared on the same simulated samples."""

import inspect
from collections.abc import Callable, Mapping
from typing import Annotated, Any, Unpack

import numpy as np
import pandas as pd

from .. import _checks as check
from .._arguments import public
from .._arrays import Array
from .._errors import InputError, NotApplicableError, renaming
from .._fits import method_table as table
from .._inference.intervals.options import IntervalOptions
from .._messages import Argument, Message, Remedy
from .._samples.composite import AnySample
from .._sampling.draws import Sampler
from .._sampling.options import SAMPLE_SIZE, SET_SIZE, SamplerOptions
from .._sampling.populations import PopulationSource
from .._targets import TARGETS, quantities
from .._targets.base import Target
from .._types import Count, Numbers
from .engine import MOST_REPLICATES, Measure, Moments, monte_carlo, progress_bar
from .experiments import BuiltinMethod, FunctionExperiment, OwnMethod, PopulationExperiment
from .options import SimulationOptions
from .rank_targets import RANK_TARGETS, RankExperiment
from .workers import workers_for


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
        raise InputError(
            Argument("methods"),
            " must be one or more, with different names; labels can tell them apart",
        )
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
                "the population is a function, which draws whole samples, so ",
                Argument(name),
                " does not apply; for a distribution, give its name, such as 'normal', or its "
                "values",
            )
    try:
        inspect.signature(function).bind(None)
    except TypeError:
        raise InputError(
            "the function that draws must take one argument, the random generator to draw with"
        ) from None


def _true_values(truth: Numbers | None, count: int) -> Array:
    if truth is None:
        raise InputError(
            "a function that draws samples needs the target's true value",
            remedies=[Remedy(truth=...)],
        )
    values = np.array([check.real(value, "truth") for value in check.as_list(truth)])
    if len(values) != count:
        raise InputError(
            Argument("truth"),
            f" must be {count} number(s), one for each level or threshold, not {len(values)}",
        )
    return values


@public
@renaming(method="methods")
def simulate(
    population: PopulationSource | Callable[[np.random.Generator], AnySample],
    n: Annotated[Count | None, SAMPLE_SIZE] = None,
    set_size: Annotated[Count | None, SET_SIZE] = None,
    **options: Unpack[SimulationOptions],
) -> pd.DataFrame:
    """Compare methods on the same simulated samples.

    Parameters
    ----------
    population : str, SciPy distribution, array_like, DataFrame, dict or callable
        What to sample from, as for `draw_jps`. It may instead be a function that takes a NumPy
        generator, and with it draws one `Sample`, `Stratified` or `TwoStage`. Then give ``truth``,
        and none of the arguments that say how to draw.
    methods
        A function may return an `Estimate`. A dict gives labels, and may give options:
        ``{"below": {"method": "isotonic", "empty": "below"}}``.
    alternative
        A one-sided one implies ``coverage``. Its width is from the estimate to the limit.
    rng
        One seed gives the same table on any number of workers.

    Returns
    -------
    DataFrame
        A row for each method, and for each point if there are several. It has ``bias``, ``mse`` and
        ``efficiency``, each beside its Monte Carlo standard error. With intervals it also has
        ``coverage``, ``width``, ``score`` and ``unbounded``. The last is the share of samples that
        were too small to give a limit; an infinite limit counts as covering.

    Notes
    -----
    The efficiency is::

        (the MSE of the usual estimate from n unranked units of the same sets) / (the method's MSE)

    If a function draws the samples there are no unranked units, so there is no ``efficiency``.

    The interval score of Gneiting and Raftery (2007) judges coverage and width together, and
    smaller is better. At the level 1 - a it is::

        width + (2 / a) * (the distance from the true value to the interval)

    For a one-sided limit the factor is 1 / a.

    The targets ``"shift"``, ``"centre"`` and ``"auc"`` also give ``rejection``, the share of tests
    that reject 0, or an AUC of 1/2. A true shift or centre is the median of the pairs' differences
    or averages. ``refused`` is the share of samples for which a method gave no answer; the other
    figures leave those out.

    References
    ----------
    Dell, T. R. and Clutter, J. L. (1972). Ranked set sampling theory with order statistics
    background. *Biometrics* 28, 545-555. A correlation ranks by their model.

    Gneiting, T. and Raftery, A. E. (2007). Strictly proper scoring rules, prediction, and
    estimation. *Journal of the American Statistical Association* 102, 359-378.

    ``docs/methods.md`` gives the source of each published method. The default is this project's
    own; see ``docs/auto.md``.

    Examples
    --------
    >>> import pyjps
    >>> table = pyjps.simulate("normal", n=20, set_size=5, methods=["srs", "standard"], rng=1)
    >>> table["efficiency"].round().to_dict()
    {'srs': 1.0, 'standard': 2.0}

    A function can draw a sample of any design. The true mean here is 0.6 * 10 + 0.4 * 20.

    >>> def draw(rng):
    ...     north = pyjps.draw_rss("normal(10, 2)", n=12, set_size=3, rng=rng)
    ...     south = pyjps.draw_jps("normal(20, 2)", n=12, set_size=3, rng=rng)
    ...     return pyjps.Stratified({"north": north, "south": south}, {"north": 600, "south": 400})
    >>> table = pyjps.simulate(draw, truth=14, methods="auto", replicates=50, rng=1)
    >>> bool(abs(table.loc["auto", "bias"]) < 0.2)
    True
    """
    drawing: dict[str, Any] = {"n": n, "set_size": set_size}
    drawing |= {k: v for k, v in options.items() if k in SamplerOptions.__annotations__}
    target = check.choice(options["target"], "target", [*TARGETS, *RANK_TARGETS])
    methods, of_methods = options["methods"], table.method_options(options)
    p, at, truth, against = options["p"], options["at"], options["truth"], options["against"]
    count = check.whole(options["replicates"], "replicates", 2, MOST_REPLICATES)
    generator, ranked = check.generator(options["rng"]), RANK_TARGETS.get(target)
    if (
        check.flag(options["coverage"], "coverage")
        or options["alternative"] != "two-sided"
        or ranked
    ):
        options["interval"] = options["interval"] or "auto"
    interval_options = IntervalOptions.checked(**options)
    interval = interval_options.interval
    if interval == "kaplan_meier":
        raise InputError("a simulated sample has no non-detects, so no Kaplan-Meier limit")
    point = None if ranked else TARGETS[target].point
    for name, value in (("p", p), ("at", at)):
        if value is not None and point != name:
            owner = next(key for key, other in TARGETS.items() if other.point == name)
            raise InputError(
                Argument(name), " belongs to another target", remedies=[Remedy(target=owner)]
            )
    if against is not None and not (ranked and ranked.groups == 2):
        raise InputError(
            Argument("against"),
            " belongs to ",
            Argument("target", "shift"),
            " or ",
            Argument("target", "auc"),
        )

    def run(experiment: Measure, cost: int, in_python: bool) -> Moments:
        with (
            workers_for(options["workers"], processes=in_python) as pool,
            progress_bar(options["progress"], count) as bar,
        ):
            return monte_carlo(experiment, count, cost, generator, pool, bar.update)

    if callable(population) and not hasattr(population, "rvs"):
        _require_drawing_function(population, drawing)
        estimand = TARGETS[
            check.choice(
                target,
                Message("with a function that draws, ", Argument("target")),
                [*quantities(), "cdf"],
            )
        ]
        points = estimand.points(at if p is None else p)
        by_function = FunctionExperiment(
            draw=population,
            target=estimand,
            points=points,
            truth=_true_values(truth, len(points)),
            methods=_methods(methods, of_methods, estimand, check.MAX_SET_SIZE),
            interval=interval_options,
        )
        moments = run(by_function, by_function.cost(), in_python=True)
        return by_function.summary(moments).assign(n=moments.mean("n")[0], replicates=count)

    if truth is not None:
        raise InputError(
            Argument("truth"), " goes with a function that draws samples; a population has its own"
        )
    sampler = Sampler.of(population, **drawing)
    size, sizes = sampler.design.set_size, {"n": sampler.n, "set_size": sampler.design.set_size}
    if interval is not None and sampler.n < 2:
        raise NotApplicableError("coverage needs two units or more")
    if ranked:
        table.checked_options(of_methods, [target], size)
        samplers = [sampler, sampler if against is None else Sampler.of(against, **drawing)]
        of_ranks = RankExperiment.of(target, samplers[: ranked.groups], methods, interval_options)
        result = of_ranks.summary(run(of_ranks, sampler.cost, in_python=True))
        return result.assign(**sizes, replicates=count)
    estimand = TARGETS[target]
    chosen = _methods(methods, of_methods, estimand, size)
    points = estimand.points(at if p is None else p, sampler)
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
