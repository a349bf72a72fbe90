"""Ozturk and Kravchuk (draft of the 2021 paper), with the jackknife factor as they print it."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy.special import ndtri

from .._arrays import Array
from .._fits.min_variance import MinVariance
from .._inference.intervals.options import critical_value
from .._inference.variance.formulas import unranked
from .._sampling.draws import Draw, Sampler
from .._simulation.engine import Moments, Quantities
from ._claims import ozturk as says
from ._figures import boxes
from ._study import Cell, Context, Study, cell, estimate

if TYPE_CHECKING:
    from matplotlib.figure import Figure


METHODS = ("equal_weight", "precision_weight", "agreement", "standard", "min_variance", "srs")
SAMPLING = {"D1": "independent", "D2": "without_replacement"}


def normal_scores(size: int) -> Array:
    return 30 + 5 * ndtri(np.arange(1, size + 1) / (size + 1))


POPULATION = normal_scores(400)


def ranking_models(rankers: int) -> dict[str, list[float]]:
    return {
        "M1": [0.8] * rankers,
        "M2": np.repeat([0.8, 0.3], rankers // 2).tolist(),
        "M3": [0.5] * rankers,
        "M4": np.repeat([0.8, 0.5, 0.3], rankers // 3).tolist(),
        "M5": [1.0] + [0.8] * (rankers - 1),
    }


def _errors_and_coverage(truth: float, draw: Draw, rng: np.random.Generator) -> Quantities:
    units, choice = draw.units, MinVariance("ozturk_kravchuk")
    estimates, variances = choice.candidates(units)  # the first four of METHODS
    errors = np.vstack([estimates, choice.estimate(units), estimate(units, "srs")]) - truth
    variances = np.vstack([variances, choice.variance(units).value, unranked(units).value])
    margins = critical_value(0.95, units.n - 1) * np.sqrt(variances)
    quantities = {(method, "mse"): error**2 for method, error in zip(METHODS, errors, strict=True)}
    quantities |= {
        (method, "covers"): covers
        for method, covers in zip(METHODS, np.abs(errors) <= margins, strict=True)
    }
    quantities |= {(method, "variance"): v for method, v in zip(METHODS, variances, strict=True)}
    return quantities | {
        ("srs", "misprinted"): np.abs(errors[-1]) <= margins[-1] / np.sqrt(units.n)
    }


def _simulate_settings(
    context: Context, population: Array, n: int
) -> Iterator[tuple[Cell, str, Moments, tuple[float, float]]]:
    """For each setting and method: its keys, the method, the run, and its relative MSE."""
    for rankers, size in product((12, 24), (2, 3, 4, 5)):
        for model, ranking in ranking_models(rankers).items():
            by_design = {}
            for name, how in SAMPLING.items():
                sampler = Sampler.of(population, n, size, ranking=ranking, sampling=how)
                by_design[name] = context.run(
                    sampler, partial(_errors_and_coverage, sampler.population.mean)
                )
            base, base_error = by_design["D2"].mean(("precision_weight", "mse"))
            for design, method in product(SAMPLING, METHODS):
                keys = {"rankers": rankers, "set_size": size, "model": model, "design": design}
                mse, error = by_design[design].mean((method, "mse"))
                relative = mse / base, mse / base * float(np.hypot(error / mse, base_error / base))
                if design == "D2":  # the same samples as the reference
                    relative = by_design[design].ratio((method, "mse"), ("precision_weight", "mse"))
                yield keys, method, by_design[design], relative


def _both_tables(context: Context) -> list[Cell]:
    cells = []
    for keys, method, moments, relative in _simulate_settings(context, POPULATION, 30):
        column = f"{method}, {keys['design']}"
        coverage = cell(keys, method, moments.mean((method, "covers")), part=2, column=column)
        if method == "srs":
            coverage["erratum"] = "The paper divides the sample mean's variance by n twice."
            coverage["as_misprinted"] = moments.mean((method, "misprinted"))
        cells += [cell(keys, method, relative, part=1, column=column), coverage]
    return cells


def _unprinted(context: Context, size: int, sample_sizes: tuple[int, ...]) -> list[Cell]:
    """Settings that the text names, but whose tables are not in the draft."""
    if size == 600:
        context.notes.append(
            "The draft also reports a large-sample variance at these settings, but does not define "
            "it. The jackknife is run at all four sample sizes."
        )
    cells = []
    for n in sample_sizes:
        for keys, method, moments, relative in _simulate_settings(context, normal_scores(size), n):
            figures = {
                "relative_mse": relative,
                "coverage": moments.mean((method, "covers")),
                "variance_ratio": moments.ratio((method, "variance"), (method, "mse")),
            }
            cells += [cell({"n": n, **keys, "method": method}, *item) for item in figures.items()]
    return cells


def _draw_unprinted(table: pd.DataFrame, figure: "Figure") -> None:
    shown = table.assign(panel=table["quantity"].str.replace("_", " "), quantity=table["method"])
    boxes("panel", "over the settings", None, shown, figure)


STUDIES = [
    Study(
        "ozturk-2021-table-1",
        "MSE over that of precision_weight without replacement",
        _both_tables,
        2_000,
        part=1,
        claims=says.TABLE_1,
    ),
    Study(
        "ozturk-2021-table-2",
        "coverage of 95% intervals with several rankers",
        _both_tables,
        2_000,
        part=2,
    ),
    Study(
        "ozturk-2021-section-5-n-50",
        "the same comparisons with 50 units",
        _unprinted,
        2_000,
        (400, (50,)),
        _draw_unprinted,
        claims=says.N_50,
    ),
    Study(
        "ozturk-2021-section-5-population-600",
        "coverage and the jackknife's variance, in a population of 600",
        _unprinted,
        5_000,
        (600, (20, 30, 50, 100)),
        _draw_unprinted,
        claims=says.POPULATION_600,
    ),
]
