"""This project's own studies: the evidence for ``method="auto"`` and ``interval="auto"``."""

from collections.abc import Iterable, Mapping
from functools import partial
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .._arrays import Array
from .._fits.method_table import resolve
from .._inference.hypotheses import p_values
from .._inference.intervals.options import IntervalOptions, critical_value
from .._sampling.draws import Draw, Sampler
from .._targets.quantile import quantile_p_value
from ._comparison import wide
from ._figures import boxes, curves, panels
from ._ozturk_2021 import POPULATION, SAMPLING, ranking_models
from ._study import Cell, Context, Study, cell

if TYPE_CHECKING:
    from matplotlib.figure import Figure


SYMMETRIC, SKEWED = ("normal", "uniform"), ("exponential", "lognormal")
DESIGNS = list(product((2, 3, 5, 10), (10, 20, 50), (1, 0.9, 0.7, 0.5, 0)))
RIVALS = {
    "srs": "srs",
    "standard": "standard",
    "isotonic": {"method": "isotonic", "empty": "below"},
    "restricted": "restricted",
    "reduced": "reduced",
    "frey_feeman": "frey_feeman",
}


def _keys(population: str, size: int, n: int, correlation: float) -> dict[str, object]:
    return {"population": population, "set_size": size, "n": n, "correlation": correlation}


def _regrets(
    keys: Mapping[str, object], simulated: pd.DataFrame, rivals: Iterable[str]
) -> list[Cell]:
    """Each method's MSE over the best rival's. The error ignores their pairing, so is too large."""
    table = simulated.groupby("method", sort=False)[["mse", "mse_se"]].mean()
    ratios = table / table["mse"][list(rivals)].min()
    return [cell(keys, method, (row["mse"], row["mse_se"])) for method, row in ratios.iterrows()]


def _league(context: Context, populations: tuple[str, ...]) -> list[Cell]:
    cells = []
    for name, (size, n, correlation) in product(populations, DESIGNS):
        simulated = context.simulate(
            name, n, size, ranking=correlation, methods={"auto": "auto", **RIVALS}
        )
        cells += _regrets(_keys(name, size, n, correlation), simulated, RIVALS)
    return cells


def _standings(table: pd.DataFrame) -> list[str]:
    notes = []
    for name, part in (
        table.groupby("target", sort=False) if "target" in table else [("mean", table)]
    ):
        scores = part.groupby("quantity", sort=False)["computed"]
        listed = "; ".join(
            f"{m} {np.exp(np.log(values).mean()):.3f} ({values.max():.2f})" for m, values in scores
        )
        notes.append(
            f"For the {name}, the geometric mean (and worst cell) of each method: {listed}."
        )
    symmetric = table[table["population"].isin(SYMMETRIC) & (table["quantity"] == "auto")]
    if len(symmetric) and "target" not in table:
        notes.append(
            "The worst cell of auto for a symmetric population is "
            f"{symmetric['computed'].max():.3f}."
        )
    return notes


def _real_data(context: Context) -> list[Cell]:
    from .. import datasets

    populations = {
        "bodyfat, abdomen": ("bodyfat", "abdomen"),
        "bodyfat, neck": ("bodyfat", "neck"),
        "corn, inverse_root_operations": ("corn", "inverse_root_operations"),
        "theses, simulated ranker": ("theses", 0.8),
        "mammals, simulated ranker": ("mammals", 0.8),
        "emergence_population": ("emergence_population", "estimated_seed_emergence"),
    }
    cells, methods = [], {"auto": "auto", **RIVALS}
    for label, (name, ranking) in populations.items():
        data = datasets.load(name)
        for size, n in product((3, 5), (10, 20, 50)):
            simulated = context.simulate(data, n, size, ranking=ranking, methods=methods)
            cells += _regrets({"population": label, "set_size": size, "n": n}, simulated, RIVALS)
    return cells


def _covariates(context: Context) -> list[Cell]:
    from .. import datasets

    fat = datasets.load("bodyfat")
    girth = (fat["abdomen"] - fat["abdomen"].mean()) / fat["abdomen"].std()
    fat["useless"], fat["distorted"] = np.sin(np.arange(len(fat)) ** 2), np.exp(3 * girth)
    cases = {
        "bodyfat by abdomen": (fat, ["abdomen"]),
        "bodyfat by abdomen, chest, weight and neck": (fat, ["abdomen", "chest", "weight", "neck"]),
        "bodyfat by exp(3 z) of abdomen": (fat, ["distorted"]),
        "bodyfat by a useless covariate": (fat, ["useless"]),
        "emergence_population": (
            datasets.load("emergence_population"),
            ["estimated_seed_emergence"],
        ),
        "corn": (datasets.load("corn"), ["inverse_root_operations"]),
    }
    cells = []
    for name, (data, columns) in cases.items():
        plain = context.simulate(data, 20, 5, ranking=columns, methods="auto").iloc[0]
        for source, frame in (("sets", False), ("frame", True)):
            with_values = context.simulate(
                data, 20, 5, rank_by=columns, frame=frame, methods="auto"
            ).iloc[0]
            ratio = with_values["mse"] / plain["mse"]
            error = ratio * np.hypot(*(row["mse_se"] / row["mse"] for row in (with_values, plain)))
            cells.append(cell({"population": name}, source, (ratio, error)))
    return cells


def _draw_gains(table: pd.DataFrame, figure: "Figure") -> None:
    (ax,) = panels(figure, 1)
    for source, rows in table.groupby("quantity", sort=False):
        ax.plot(rows["computed"], rows["population"], "o", label=f"from the {source}")
    ax.axvline(1, color="0.6", lw=0.8)
    ax.set_xlabel("MSE over that of ranks alone")
    ax.legend()


def _distribution(context: Context) -> list[Cell]:
    rivals = {m: m for m in ("srs", "standard", "isotonic", "reduced")} | {
        "restricted": {"method": "restricted", "ordered": True}
    }
    targets: dict[str, tuple[str, dict[str, Any]]] = {
        "CDF": ("uniform", {"target": "cdf", "at": np.arange(1, 10) / 10}),
        "median": ("normal", {"target": "quantile"}),
        "quartiles": ("lognormal", {"target": "quantile", "p": [0.25, 0.75]}),
        "proportion": ("bernoulli(0.3)", {"target": "proportion"}),
    }
    cells = []
    for (target, (name, arguments)), (size, n, correlation) in product(targets.items(), DESIGNS):
        simulated = context.simulate(
            name, n, size, ranking=correlation, methods={"auto": "auto", **rivals}, **arguments
        )
        cells += _regrets({"target": target} | _keys(name, size, n, correlation), simulated, rivals)
    return cells


def _rankers(context: Context) -> list[Cell]:
    cells = []
    for rankers, size, design in product((12, 24), (2, 3, 4, 5), SAMPLING):
        for model, ranking in ranking_models(rankers).items():
            methods = ["auto", "precision_weight"]
            simulated = context.simulate(
                POPULATION, 30, size, ranking=ranking, sampling=SAMPLING[design], methods=methods
            )
            keys = {"rankers": rankers, "design": design, "model": model, "set_size": size}
            cells.append(_regrets(keys, simulated, ["precision_weight"])[0])
    return cells


def _coverage(context: Context) -> list[Cell]:
    cells = []
    for name, (size, n, correlation) in product(SYMMETRIC + SKEWED, DESIGNS):
        sampler = Sampler.of(name, n, size, ranking=correlation)
        moments = context.run(sampler, partial(_intervals, sampler.population.mean))
        keys = _keys(name, size, n, correlation)
        cells += [
            cell(keys, quantity, moments.mean(quantity)) for quantity in ("auto", "t", "srs t")
        ]
        cells.append(cell(keys, "relative_width", moments.ratio("width", "srs width")))
    return cells


def _intervals(truth: float, draw: Draw, rng: np.random.Generator) -> dict[str, Array]:
    ours = resolve("auto", {}, draw.units).infer_mean(IntervalOptions(), rng)
    plain = resolve("srs", {}, draw.units).infer_mean(IntervalOptions("t"), rng)
    margin = critical_value(0.95, draw.units.n - 1) * ours.standard_error
    covered = {
        name: (f.low <= truth) & (truth <= f.high) for name, f in (("auto", ours), ("srs t", plain))
    }
    return covered | {
        "t": np.abs(ours.estimate - truth) <= margin,
        "width": ours.high - ours.low,
        "srs width": plain.high - plain.low,
    }


def _ranges(table: pd.DataFrame, by: list[str]) -> list[str]:
    notes = []
    for key, part in table.groupby(by, sort=False):
        spans = part.groupby("quantity", sort=False)["computed"].agg(["min", "max"])
        listed = "; ".join(
            f"{name} {row['min']:.3f} to {row['max']:.3f}" for name, row in spans.iterrows()
        )
        notes.append(f"{', '.join(map(str, key))}: {listed}.")
    return notes


def _coverage_findings(table: pd.DataFrame) -> list[str]:
    rows = wide(table).set_index(["population", "set_size", "n", "correlation"])
    width = (
        "At H = 5, n = 20, normal, perfect ranks, the relative width is "
        f"{rows['relative_width']['normal', 5, 20, 1]:.3f}."
    )
    return [
        *_ranges(
            table.assign(size=np.where(table["n"] < 20, "n = 10", "n >= 20")),
            ["population", "size"],
        ),
        width,
    ]


def _draw_coverage(table: pd.DataFrame, figure: "Figure") -> None:
    rows = table[table["quantity"] != "relative_width"]
    boxes("population", "coverage of 95% intervals", 0.95, rows, figure)


def _other_intervals(context: Context) -> list[Cell]:
    targets: dict[str, tuple[str, dict[str, Any]]] = {
        "mean, normal": ("normal", {}),
        "mean, lognormal": ("lognormal", {}),
        "median": ("normal", {"target": "quantile"}),
        "0.9 quantile": ("normal", {"target": "quantile", "p": 0.9}),
        "proportion 0.1": ("bernoulli(0.1)", {"target": "proportion"}),
        "proportion 0.5": ("bernoulli(0.5)", {"target": "proportion"}),
    }
    layouts = {
        "jps": [(None, 5, n) for n in (10, 20, 50)],
        "balanced rss": [([m] * 5, 5, None) for m in (2, 4, 10)],
        "unbalanced rss": [([2, 3, 7], 3, None), ([12, 5, 3], 3, None)],
        "one-cycle rss": [([1] * 5, 5, None), ([1] * 10, 10, None)],
    }
    cells = []
    for (target, (name, arguments)), (design, cases), correlation in product(
        targets.items(), layouts.items(), (1, 0.7, 0)
    ):
        for allocation, size, n in cases:
            simulated = context.simulate(
                name,
                n,
                size,
                design=design[-3:],
                allocation=allocation,
                ranking=correlation,
                methods=["auto"],
                coverage=True,
                **arguments,
            ).iloc[0]
            keys = {
                "target": target,
                "set_size": size,
                "n": int(simulated["n"]),
                "correlation": correlation,
            }
            cells.append(cell(keys, design, (simulated["coverage"], simulated["coverage_se"])))
    return cells


def _rejections(sampler: Sampler, draw: Draw, rng: np.random.Generator) -> dict[str, Array]:
    truth, median = sampler.population.mean, float(sampler.population.quantile(0.5))
    other = sampler.draw(draw.units.batch, rng).units
    first, second = resolve("auto", {}, draw.units), resolve("auto", {}, other)
    a, b = (fit.infer_mean(IntervalOptions(), rng) for fit in (first, second))
    one_sided = first.infer_mean(IntervalOptions(alternative="less"), rng)
    between = p_values.difference(a, b, IntervalOptions())
    by_test = {
        "mean": p_values.mean_p_value(a, truth, "two-sided"),
        "mean, greater": p_values.mean_p_value(one_sided, truth, "greater"),
        "mean, less": p_values.mean_p_value(one_sided, truth, "less"),
        "difference": p_values.mean_p_value(between, 0, "two-sided"),
        "median": quantile_p_value(first, median, 0.5, "two-sided"),
    }
    return {name: p <= 0.05 for name, p in by_test.items()}


def _sizes(context: Context) -> list[Cell]:
    cells = []
    for name, design, n, correlation in product(
        ("normal", *SKEWED), ("jps", "rss"), (10, 20, 50), (1, 0.7, 0)
    ):
        sampler = Sampler.of(name, n, 5, design=design, ranking=correlation)
        moments = context.run(sampler, partial(_rejections, sampler))
        cells += [
            cell({"design": design} | _keys(name, 5, n, correlation), str(test), moments.mean(test))
            for test in moments.names
        ]
    return cells


_REGRET = "MSE over the best published method's"
_BY_POPULATION = partial(boxes, "population", _REGRET, 1)
_OTHERS = ("beta(0.5, 0.5)", "t(5)", "gamma(2)", "poisson(2)", "beta(5, 1)", "bernoulli(0.2)")
STUDIES = [
    Study(
        "pyjps-league-table",
        "the default mean against the published ones",
        _league,
        10_000,
        (SYMMETRIC + SKEWED,),
        _BY_POPULATION,
        _standings,
    ),
    Study(
        "pyjps-other-populations",
        "the default mean, off the grid it was chosen on",
        _league,
        4_000,
        (_OTHERS,),
        _BY_POPULATION,
        _standings,
    ),
    Study(
        "pyjps-real-data",
        "the default mean on real populations",
        _real_data,
        10_000,
        (),
        _BY_POPULATION,
        _standings,
    ),
    Study(
        "pyjps-rankers",
        "the default mean with several rankers",
        _rankers,
        2_000,
        (),
        curves(
            "set_size", ["model"], ["rankers", "design"], "MSE of auto / MSE of precision_weight"
        ),
        partial(_ranges, by=["model"]),
    ),
    Study(
        "pyjps-covariates",
        "the gain from the values of covariates",
        _covariates,
        40_000,
        draw=_draw_gains,
    ),
    Study(
        "pyjps-distribution",
        "the default CDF, quantiles and proportion",
        _distribution,
        1_000,
        (),
        partial(boxes, "target", _REGRET, 1),
        _standings,
    ),
    Study(
        "pyjps-coverage",
        "coverage and width of the default mean's interval",
        _coverage,
        20_000,
        (),
        _draw_coverage,
        _coverage_findings,
    ),
    Study(
        "pyjps-other-coverage",
        "coverage for RSS, quantiles and proportions",
        _other_intervals,
        4_000,
        (),
        partial(boxes, "target", "coverage of 95% intervals", 0.95),
        partial(_ranges, by=["target"]),
    ),
    Study(
        "pyjps-test-size",
        "how often each test rejects a true hypothesis at 5%",
        _sizes,
        10_000,
        (),
        partial(boxes, "population", "rejection rate", 0.05),
        partial(_ranges, by=["population"]),
    ),
]
