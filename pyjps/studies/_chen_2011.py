"""Chen and Lim (2011), with the mass at x taken as F(x) - F(x-) and the binary ranks in order."""

from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from .._api.theory import stratum_moments
from .._arrays import Array
from .._estimators.plugin import binary_variances
from .._estimators.spread import StratumSpread
from .._estimators.standard import Standard
from .._inference.variances import by_formula
from .._sampling.draws import Draw, Scheme
from .._simulation.engine import Moments
from ._comparison import wide
from ._figures import curves, panels
from ._study import POPULATIONS, Cell, Context, Study, cell, claim, estimate

SET_SIZES, CYCLES, LEVELS = (2, 3, 4, 5, 10), (2, 3, 4, 5, 20), (0.9, 0.95)
_OFF_BY_ONE = (
    "The paper's equation (2) is off by one, which biases low strata down and high ones up. "
    "It is corrected here, so this figure differs from the paper's in shape."
)


def _balanced(population: Any, size: int, cycles: int) -> tuple[Scheme, Array]:
    sampling: Any = None if isinstance(population, str) else "independent"
    truth = stratum_moments(population, size, sampling=sampling).variances
    return Scheme.of(population, size * cycles, size, design="rss"), truth


def _stratum_errors(
    truth: Array, rival: str, draw: Draw, rng: np.random.Generator
) -> dict[Any, Array]:
    found = {name: StratumSpread(name).estimate(draw.units) for name in ("plugin", rival)}
    return {
        (name, r): (value[:, r] - truth[r]) ** 2
        for name, value in found.items()
        for r in range(len(truth))
    }


def _strata(context: Context, name: str, rival: str) -> list[Cell]:
    context.notes.append(_OFF_BY_ONE)
    top, bottom = ("empirical", "plugin") if rival == "empirical" else ("plugin", rival)
    cells = []
    for size, cycles in product(SET_SIZES, CYCLES if rival == "empirical" else (1, *CYCLES)):
        scheme, truth = _balanced(POPULATIONS[name], size, cycles)
        found = context.run(scheme, partial(_stratum_errors, truth, rival))
        for r in range(size):
            keys = {"set_size": size, "cycles": cycles, "rank": r + 1}
            cells.append(cell(keys, "efficiency", found.ratio((top, r), (bottom, r))))
    return cells


def _spread(context: Context) -> list[Cell]:
    context.notes.append(
        _OFF_BY_ONE + " Boxes span the quartiles, and whiskers the 2.5% and 97.5% points."
    )
    cells, count = [], context.replicates
    for cycles in (2, 3, 5, 10):
        scheme, truth = _balanced("normal", 3, cycles)
        units = scheme.draw(count, context.rng).units
        found = {
            method: StratumSpread(method).estimate(units) for method in ("plugin", "empirical")
        }
        for method, r in product(found, range(3)):
            values = found[method][:, r]
            keys = {"cycles": cycles, "method": method, "rank": r + 1}
            points = np.quantile(values, [0.025, 0.25, 0.5, 0.75, 0.975])
            cells += [
                cell(keys, name, (point, np.nan)) for name, point in zip(_BOX, points, strict=True)
            ]
            cells += [
                cell(keys, "mean", (values.mean(), values.std() / count**0.5)),
                cell(keys, "truth", (truth[r], 0)),
            ]
    return cells


_BOX = {"2.5%": "whislo", "25%": "q1", "median": "med", "75%": "q3", "97.5%": "whishi"}


def _draw_boxes(table: pd.DataFrame, figure: Any) -> None:
    groups = list(wide(table).groupby(["cycles", "method"], sort=False))
    for ax, ((cycles, method), rows) in zip(
        panels(figure, len(groups), 2, sharey="row"), groups, strict=True
    ):
        ax.bxp(
            rows.rename(columns=_BOX | {"rank": "label"}).to_dict("records"),
            showfliers=False,
            medianprops={"color": "0.3"},
        )
        marks = [
            ax.plot(rows["rank"], rows["mean"], "*")[0],
            ax.hlines(rows["truth"], rows["rank"] - 0.35, rows["rank"] + 0.35, "C3"),
        ]
        ax.set(title=f"{method}, {cycles} cycles", xlabel="rank", ylabel="estimated variance")
    figure.legend(
        marks, ["mean", "true variance"], loc="outside lower center", ncols=2, frameon=False
    )


def _mean_errors(
    mean: float, variance: float, draw: Draw, rng: np.random.Generator
) -> dict[Any, Array]:
    error, found = np.abs(estimate(draw.units, "standard") - mean), dict[Any, Array]()
    for formula in ("empirical", "plugin"):
        value = by_formula(formula, Standard(), draw.units, False).value
        found[formula, "mse"] = (value - variance) ** 2
        found |= {
            (formula, level): error <= ndtri((1 + level) / 2) * np.sqrt(value) for level in LEVELS
        }
    return found


def _of_the_mean(context: Context, population: Any, size: int, cycles: int) -> Moments:
    scheme, truth = _balanced(population, size, cycles)
    return context.run(
        scheme, partial(_mean_errors, scheme.population.mean, truth.mean() / scheme.n)
    )


def _standard_errors(context: Context) -> list[Cell]:
    context.notes.append(_OFF_BY_ONE)
    cells = []
    for name, size, cycles in product(
        ("normal", "uniform", "gamma", "exponential", "lognormal", "poisson"), SET_SIZES, CYCLES
    ):
        found = _of_the_mean(context, POPULATIONS[name], size, cycles)
        keys = {"population": name, "set_size": size, "cycles": cycles}
        cells.append(cell(keys, "efficiency", found.ratio(("empirical", "mse"), ("plugin", "mse"))))
    return cells


def _trees(context: Context, table: bool) -> list[Cell]:
    own = context.own_data("trees", ["height"])
    if own is None:
        context.notes.append(
            "Stand-in: no public copy of the paper's 396 longleaf pines was found. The population "
            "is synthetic and skewed to the right: 396 evenly spaced quantiles of an exponential "
            "distribution with mean 50, rounded up."
        )
    heights = (
        np.ceil(-50 * np.log1p(-(np.arange(396) + 0.5) / 396))
        if own is None
        else own["height"].to_numpy()
    )
    cells = []
    for size, cycles in product((2, 3, 4), (2, 3, 5, 10)):
        found, keys = (
            _of_the_mean(context, heights, size, cycles),
            {"set_size": size, "cycles": cycles},
        )
        if table:
            pairs = product(("empirical", "plugin"), LEVELS)
            cells += [
                cell(keys | {"level": level}, name, found.mean((name, level)))
                for name, level in pairs
            ]
        else:
            cells.append(
                cell(keys, "efficiency", found.ratio(("empirical", "mse"), ("plugin", "mse")))
            )
    return [one | {"stand_in": own is None} for one in cells]


def _binary_errors(
    p: float, counts: Array, draw: Draw, rng: np.random.Generator
) -> dict[Any, Array]:
    size = len(counts)
    names: Any = ("plugin", "binomial", "empirical") if counts.min() > 1 else ("plugin",)
    found = {name: by_formula(name, Standard(), draw.units, True).value for name in names}

    def variance(at: Any, order: int) -> Array:
        return (binary_variances(at, size)[..., ::order] / counts).sum(axis=-1) / size**2

    misprinted = found | {"plugin": variance(estimate(draw.units, "standard"), -1)}
    errors = {(name, "right"): (value - variance(p, 1)) ** 2 for name, value in found.items()}
    return errors | {
        (name, "reversed"): (value - variance(p, -1)) ** 2 for name, value in misprinted.items()
    }


def _root(figure: tuple[float, float]) -> tuple[float, float]:
    return figure[0] ** 0.5, figure[1] / (2 * figure[0] ** 0.5)


def _proportions(context: Context) -> list[Cell]:
    context.notes.append("The paper says MSE, but its figures are root MSEs and their ratios.")
    reason = (
        "The paper reverses the ranks in P(rank r is 1), "
        "both in its estimator and in the true variance."
    )
    cells = []
    for size, case, p in product((5, 10, 20), ("ALL1", "ALL3", "MIX"), (0.1, 0.3, 0.5)):
        counts = (
            np.where(np.arange(size) < size // 2, 3, 10)
            if case == "MIX"
            else np.full(size, int(case[-1]))
        )
        scheme = Scheme.of(f"bernoulli({p})", None, size, design="rss", allocation=counts)
        found, keys = (
            context.run(scheme, partial(_binary_errors, p, counts)),
            {"set_size": size, "case": case, "p": p},
        )
        cells.append(cell(keys, "plugin_root_mse", _root(found.mean(("plugin", "right")))))
        for name in ("binomial", "empirical") if case != "ALL1" else ():
            right, wrong = (
                _root(found.ratio((name, order), ("plugin", order)))
                for order in ("right", "reversed")
            )
            matters = (
                {"erratum": reason, "as_misprinted": wrong} if case == "MIX" and p != 0.5 else {}
            )
            cells.append(cell(keys, f"{name}_ratio", right, **matters))
    return cells


def _above_one(what: str) -> Any:
    return lambda table: [claim(what, table["computed"] >= 1 - 1e-9)]


def _covers_more(table: pd.DataFrame) -> list[str]:
    rows = wide(table)
    return [
        claim("the plug-in interval covers at least as often", rows["plugin"] >= rows["empirical"])
    ]


_PLUGIN_WINS, _GAIN = (
    _above_one("the plug-in estimator has the smaller MSE"),
    "empirical MSE / plug-in MSE",
)
STUDIES = [
    Study("chen-2011-table-1", "three estimators of a proportion's variance", _proportions, 10_000),
    Study(
        "chen-2011-table-2",
        "coverage of normal intervals, on tree heights",
        _trees,
        10_000,
        (True,),
        findings=_covers_more,
        data="trees",
    ),
    *(
        Study(
            f"chen-2011-figure-{number}",
            f"plug-in stratum variances, {name}",
            _strata,
            20_000,
            (name, "empirical"),
            curves("rank", ["cycles"], ["set_size"], _GAIN),
            _PLUGIN_WINS,
        )
        for number, name in enumerate(("normal", "lognormal", "poisson"), start=1)
    ),
    Study(
        "chen-2011-figure-4",
        "the spread of estimated stratum variances",
        _spread,
        20_000,
        draw=_draw_boxes,
    ),
    Study(
        "chen-2011-figure-5",
        "the symmetric plug-in estimator, normal",
        _strata,
        20_000,
        ("normal", "symmetric"),
        curves("rank", ["cycles"], ["set_size"], "plug-in MSE / symmetric MSE"),
        _above_one("the symmetric version is no worse"),
    ),
    Study(
        "chen-2011-figure-6",
        "the plug-in variance of the RSS mean",
        _standard_errors,
        20_000,
        draw=curves("cycles", ["set_size"], ["population"], _GAIN),
        findings=_PLUGIN_WINS,
    ),
    Study(
        "chen-2011-figure-7",
        "the plug-in variance of the RSS mean, on tree heights",
        _trees,
        10_000,
        (False,),
        curves("cycles", ["set_size"], [], _GAIN),
        _PLUGIN_WINS,
        "trees",
    ),
]
