"""Wang, Lim and Stokes (2008). Their isotonic mean fills an empty rank class from below."""

from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from .._arrays import Array
from .._data.parsing import read_ranks
from .._data.units import Units
from .._designs.jps import JPS
from .._errors import InputError
from .._messages import Place
from .._sampling.draws import Draw, Sampler
from .._sampling.populations import distinct
from .._sampling.rankers import WithinTolerance
from .._simulation.engine import Moments, monte_carlo
from ._claims import wang_2008 as says
from ._comparison import published
from ._figures import curves
from ._study import POPULATIONS, Cell, Context, Study, cell, estimate

if TYPE_CHECKING:
    from matplotlib.figure import Figure


METHODS = ("standard", "isotonic")
MAMMAL_SIZES = range(3, 19, 3)


class _UShaped:
    """The density 3 x^2 / 2 on [-1, 1], with the parts of SciPy's interface that are used here."""

    def pdf(self, x: Array) -> Array:
        return 1.5 * x**2

    def ppf(self, q: Array) -> Array:
        return np.cbrt(2 * q - 1)

    def isf(self, q: Array) -> Array:
        return -self.ppf(q)

    def mean(self) -> float:
        return 0.0

    def std(self) -> float:
        return 0.6**0.5

    def rvs(self, size: tuple[int, ...], random_state: np.random.Generator) -> Array:
        return self.ppf(random_state.random(size))


U_SHAPED = _UShaped()


def _squared_errors(mean: float, draw: Draw, rng: np.random.Generator) -> dict[str, Array]:
    units = draw.units
    estimates = {"srs": units.y.mean(axis=1), "standard": estimate(units, "standard")}
    estimates["isotonic"] = estimate(units, "isotonic", empty="below")
    return {name: (value - mean) ** 2 for name, value in estimates.items()}


def _efficiencies(
    context: Context, sampler: Sampler, times: int = 1
) -> tuple[dict[str, tuple[float, float]], Moments]:
    """The paper's efficiency: the exact variance of the sample mean over a simulated MSE."""
    moments = context.run(sampler, partial(_squared_errors, sampler.population.mean), times)
    variance = sampler.population.sd**2 / sampler.n
    errors = {method: moments.mean(method) for method in METHODS}
    return {
        method: (variance / mse, variance * se / mse**2) for method, (mse, se) in errors.items()
    }, moments


def _improvement(keys: Cell, moments: Moments, **more: object) -> Cell:
    ratio, error = moments.ratio(*METHODS)
    return cell(keys, "improvement", (100 * (ratio - 1), 100 * error), **more)


def _grid(context: Context) -> list[Cell]:
    """Simulate every population, set size and sample size of table 1 and figure 1."""
    cells = []
    names = ("normal", "uniform", "u_shaped", "gamma", "exponential", "lognormal")
    for name, size, cycles in product(names, (2, 3, 4, 5, 10), (2, 3, 4, 5, 20)):
        sampler = Sampler.of(
            U_SHAPED if name == "u_shaped" else POPULATIONS[name], size * cycles, size
        )
        efficiencies, moments = _efficiencies(
            context, sampler, times=4 if name == "lognormal" else 1
        )
        keys = {"population": name, "set_size": size, "n": size * cycles}
        cells += [cell(keys, method, figure) for method, figure in efficiencies.items()]
        cells.append(_improvement(keys, moments))
    context.notes.append(
        "The lognormal has four times the replicates, as in the paper. "
        "Its U-shaped distribution is not named. "
        "The density 3x^2/2 on [-1, 1] is used, chosen because its exact efficiencies match "
        "the rows with 20 units a rank class, which those of Beta(1/2, 1/2) do not."
    )
    return cells


def _draw_improvement(table: pd.DataFrame, figure: "Figure") -> None:
    rows = table[table["quantity"] == "improvement"].assign(
        units_per_stratum=table["n"] // table["set_size"]
    )
    curves("units_per_stratum", ["set_size"], ["population"], "gain from isotonizing, percent", 0)(
        rows, figure
    )


def _body_fat(context: Context) -> list[Cell]:
    rankers = ["abdomen", "chest", "weight", "neck"]
    data, _ = context.dataset("bodyfat", ["bodyfat", *rankers])
    cells = []
    for column, n in product(rankers, range(10, 51, 5)):
        sampler = Sampler.of(data, n, 5, y="bodyfat", ranking=column)
        keys = {"ranked_by": column, "n": n}
        efficiencies, moments = _efficiencies(context, sampler)
        cells += [cell(keys, *item) for item in efficiencies.items()]
        cells.append(_improvement(keys, moments, hidden=True))
    return cells


def _theses(context: Context) -> list[Cell]:
    data, stand_in = context.dataset("theses", ["pages"])
    cells = []
    for (name, ranking), n in product(
        {"perfect": "perfect", "ties within 10 pages": WithinTolerance(10)}.items(),
        range(10, 51, 10),
    ):
        sampler, keys = Sampler.of(data["pages"], n, 10, ranking=ranking), {"ranking": name, "n": n}
        efficiencies, moments = _efficiencies(context, sampler)
        cells += [cell(keys, *item, stand_in=stand_in) for item in efficiencies.items()]
        cells.append(_improvement(keys, moments, hidden=True))
    return cells


@dataclass(frozen=True, eq=False)
class _RankedSets:
    """The paper's scheme on sets that people ranked: n different sets, and a species from each."""

    y: Array  # (sets, 3)
    ranks: Array  # (sets, 3, 2)
    n: int

    def __call__(self, count: int, rng: np.random.Generator) -> dict[str, Array]:
        chosen = distinct(len(self.y), self.n, count, rng), rng.integers(3, size=(count, self.n))
        units = Units(JPS(3), self.y[chosen], self.ranks[chosen])
        return _squared_errors(float(self.y.mean()), Draw(units, units.y, None, None), rng)


def _real_rankers(context: Context, data: pd.DataFrame) -> dict[int, Moments]:
    sizes = data.groupby("set").size()
    if (sizes != 3).any() or len(sizes) < max(MAMMAL_SIZES):
        raise InputError(
            f"your mammals data must have {max(MAMMAL_SIZES)} sets or more, each of 3 species"
        )
    columns = [
        read_ranks(data[c].to_numpy(), 3, lambda i: Place(i + 1, within=("your mammals data",)))
        for c in ("ranker1", "ranker2")
    ]
    order = np.argsort(data["set"].to_numpy(), kind="stable").reshape(-1, 3)
    y, ranks = data["adjusted_brain"].to_numpy()[order], np.stack(columns, axis=1)[order]
    return {
        n: monte_carlo(
            _RankedSets(y, ranks, n), context.replicates, 3 * n, context.rng, context.workers
        )
        for n in MAMMAL_SIZES
    }


def _simulated_rankers(context: Context) -> dict[int, Moments]:
    values = context.dataset("mammals", ["adjusted_brain"])[0]["adjusted_brain"]

    def run(correlation: float) -> dict[int, Moments]:
        # The paper takes n different sets, so no species is met twice.
        samplers = [
            Sampler.of(values, n, 3, ranking=[correlation] * 2, sampling="without_replacement")
            for n in MAMMAL_SIZES
        ]
        return {s.n: context.run(s, partial(_squared_errors, s.population.mean)) for s in samplers}

    printed = published("wang-2008-table-2")
    assert printed is not None
    first_row = printed["standard"].astype(float).to_numpy()

    def misfit(correlation: float) -> float:
        return float(
            np.sum(
                (first_row - [m.ratio("srs", "standard")[0] for m in run(correlation).values()])
                ** 2
            )
        )

    best = min(np.arange(0.6, 1.001, 0.02).round(2), key=misfit)
    context.notes.append(
        f"The two simulated rankers have correlation {best:.2f}, "
        "chosen to fit the paper's standard "
        "row by least squares. So only the isotonic row is a test."
    )
    return run(best)


def _mammals(context: Context) -> list[Cell]:
    own = context.own_data("mammals", ["set", "adjusted_brain", "ranker1", "ranker2"])
    moments_by_n = _simulated_rankers(context) if own is None else _real_rankers(context, own)
    return [
        cell({"n": n}, m, moments_by_n[n].ratio("srs", m), stand_in=own is None)
        for n in moments_by_n
        for m in METHODS
    ] + [_improvement({"n": n}, moments_by_n[n], hidden=True) for n in moments_by_n]


_EFFICIENCY = "efficiency over the sample mean"
STUDIES = [
    Study("wang-2008-table-1", "efficiency of the isotonic and standard means", _grid, 5_000),
    Study(
        "wang-2008-table-2",
        "two rankers, on mammals' brain weights",
        _mammals,
        20_000,
        claims=says.TABLE_2,
        data="mammals",
    ),
    Study(
        "wang-2008-figure-1",
        "the gain from isotonizing",
        _grid,
        5_000,
        draw=_draw_improvement,
        claims=says.FIGURE_1,
    ),
    Study(
        "wang-2008-figure-2",
        "imperfect ranking, on body fat",
        _body_fat,
        20_000,
        draw=curves("n", ["quantity"], ["ranked_by"], _EFFICIENCY),
        claims=says.FIGURE_2,
        data="bodyfat",
    ),
    Study(
        "wang-2008-figure-3",
        "declared ties, on the lengths of theses",
        _theses,
        20_000,
        draw=curves("n", ["quantity"], ["ranking"], _EFFICIENCY),
        claims=says.FIGURE_3,
        data="theses",
    ),
]
