"""This project's studies of two-stage samples, of topping up, and of rankers who echo another."""

from functools import partial
from itertools import product
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy.special import gammaincinv, ndtr

from .._api.top_up import top_up
from .._arrays import Array
from .._fits.method_table import resolve
from .._samples.composite import TwoStage
from .._samples.sample import Sample
from .._sampling.draws import Draw, Sampler, draw_rss
from .._sampling.populations import PopulationSource
from ._figures import panels
from ._scores import with_zeros
from ._study import Cell, Context, Study, cell

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CLUSTERS = 400


def _clusters(skewed: bool, correlation: float) -> tuple[Array, Array]:
    """The sizes of a population's clusters, which vary by 70%, and their means, which vary by 1.

    The ``correlation`` is that of their normal scores.
    """
    of_sizes, noise = np.random.default_rng(0).normal(size=(2, CLUSTERS))
    scores = correlation * of_sizes + np.sqrt(1 - correlation**2) * noise
    sizes = np.ceil(4 + gammaincinv(1 / 0.73**2, ndtr(of_sizes)) * 96 * 0.73**2)
    return sizes, 10 + (np.exp(scores / 2) / 0.604 if skewed else scores)


def _two_stage(sizes: Array, means: Array, count: int, rng: np.random.Generator) -> TwoStage:
    chosen = rng.integers(CLUSTERS, size=count)
    values = means[chosen, None] + rng.normal(size=(count, 4))
    return TwoStage([Sample(y, np.ones(4, int), 1) for y in values], sizes[chosen])


def _two_stages(context: Context) -> list[Cell]:
    cells = []
    for count, skewed, correlation in product((6, 12), (False, True), (0, 0.7)):
        sizes, means = _clusters(skewed, correlation)
        row = context.simulate(
            partial(_two_stage, sizes, means, count),
            methods="auto",
            truth=sizes @ means / sizes.sum(),
            coverage=True,
            rng=int(context.rng.integers(2**62)),
        ).iloc[0]
        shape = "skewed" if skewed else "normal"
        keys = {"case": f"{count} clusters, {shape} means, correlation {correlation:g}"}
        cells += [
            cell(keys, name, (row[name], row[f"{name}_se"]))
            for name in ("coverage", "width", "score")
        ]
    return cells


def _topped_up(
    population: PopulationSource, pilot: int, more: int, evenly: bool, rng: np.random.Generator
) -> Sample:
    """Either way the units come from the same draws, so that the comparison is precise."""
    plenty = draw_rss(population, allocation=[pilot // 3 + more] * 3, ranking=0.9, rng=rng)
    by_rank = [plenty.y[plenty.ranks == rank] for rank in (1, 2, 3)]

    def first(counts: Array) -> Sample:
        y = np.concatenate([values[:count] for values, count in zip(by_rank, counts, strict=True)])
        return Sample(y, np.repeat([1, 2, 3], counts), 3, design="rss")

    sample = first(np.full(3, pilot // 3))
    if evenly or not np.ptp(sample.y):
        return first(np.full(3, (pilot + more) // 3))
    return first(top_up(sample, more)["total"].to_numpy())


def _top_ups(context: Context) -> list[Cell]:
    cases: dict[str, tuple[PopulationSource, int, int]] = {
        "lognormal, 12 + 18": ("lognormal", 12, 18),
        "70% zeros, 12 + 18": (with_zeros(0.7)[5::10], 12, 18),
        "normal, 9 + 21": ("normal(10, 1)", 9, 21),
    }
    cells = []
    for case, (population, pilot, more) in cases.items():
        mean, seed = Sampler.of(population, 1, 1).population.mean, int(context.rng.integers(2**62))
        ours, even = (
            context.simulate(
                partial(_topped_up, population, pilot, more, evenly),
                methods="auto",
                truth=mean,
                coverage=True,
                rng=seed,
            ).iloc[0]
            for evenly in (False, True)
        )
        figures = {
            "relative bias": (ours["bias"] / mean, ours["bias_se"] / mean),
            "coverage": (ours["coverage"], ours["coverage_se"]),
            "coverage, even additions": (even["coverage"], even["coverage_se"]),
            "MSE over even additions'": (ours["mse"] / even["mse"], ours["mse_se"] / even["mse"]),
        }
        cells += [cell({"case": case}, *figure) for figure in figures.items()]
    return cells


def _errors(truth: float, draw: Draw, rng: np.random.Generator) -> dict[str, Array]:
    views = {"all": draw.units, "first": draw.units.ranker(0)}
    return {name: (resolve("auto", {}, units).mean() - truth) ** 2 for name, units in views.items()}


def _rankers_together(context: Context) -> list[Cell]:
    from .. import datasets

    cases: dict[str, tuple[PopulationSource, list[str] | list[float]]] = {
        "bodyfat by abdomen, chest, weight and neck": (
            datasets.load("bodyfat"),
            ["abdomen", "chest", "weight", "neck"],
        ),
        "four independent rankers of 0.7": ("normal", [0.7] * 4),
        "independent rankers of 0.9, 0.7, 0.5 and 0.3": ("normal", [0.9, 0.7, 0.5, 0.3]),
    }
    cells = []
    for (name, (population, ranking)), n, size in product(cases.items(), (20, 40), (3, 4, 5)):
        sampler = Sampler.of(population, n, size, ranking=ranking)
        moments = context.run(sampler, partial(_errors, sampler.population.mean))
        keys = {"case": f"{name}, n = {n}, H = {size}"}
        cells.append(cell(keys, "MSE over the first ranker's", moments.ratio("all", "first")))
    return cells


def _listed(table: pd.DataFrame) -> list[str]:
    return [
        f"{case}: "
        + "; ".join(f"{row.quantity} {row.computed:.3f}" for row in rows.itertuples())
        + "."
        for case, rows in table.groupby("case", sort=False)
    ]


def _draw(quantity: str, reference: float, table: pd.DataFrame, figure: "Figure") -> None:
    (ax,) = panels(figure, 1)
    rows = table[table["quantity"] == quantity]
    ax.errorbar(rows["computed"], rows["case"], xerr=2 * rows["monte_carlo_se"], fmt="o")
    ax.axvline(reference, color="0.6", lw=0.8)
    ax.set_xlabel(f"{quantity},\nwith two Monte Carlo errors")
    ax.tick_params(axis="y", labelsize="small")


STUDIES = [
    Study(
        "pyjps-two-stages",
        "the interval of a mean from few clusters of unequal size",
        _two_stages,
        2_000,
        (),
        partial(_draw, "coverage", 0.95),
        _listed,
    ),
    Study(
        "pyjps-top-up",
        "the mean of an RSS after it has been topped up",
        _top_ups,
        6_000,
        (),
        partial(_draw, "relative bias", 0),
        _listed,
    ),
    Study(
        "pyjps-echoing-rankers",
        "several rankers, against the best of them alone",
        _rankers_together,
        40_000,
        (),
        partial(_draw, "MSE over the first ranker's", 1),
        _listed,
    ),
]
