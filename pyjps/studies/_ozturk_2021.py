"""Ozturk and Kravchuk (draft of the 2021 paper), with the jackknife factor as they print it."""

from functools import partial
from itertools import product
from typing import Any

import numpy as np
from scipy.special import ndtri

from .._arrays import Array
from .._inference.intervals import critical_value
from .._inference.selection import MinVariance
from .._inference.variances import unranked
from .._sampling.draws import Draw, Scheme
from ._study import Cell, Context, Study, cell, estimate

METHODS = ("equal_weight", "precision_weight", "agreement", "standard", "min_variance", "srs")
SAMPLING = {"D1": "independent", "D2": "without_replacement"}
POPULATION = 30 + 5 * ndtri(np.arange(1, 401) / 401)


def ranking_models(rankers: int) -> dict[str, list[float]]:
    return {
        "M1": [0.8] * rankers,
        "M2": np.repeat([0.8, 0.3], rankers // 2).tolist(),
        "M3": [0.5] * rankers,
        "M4": np.repeat([0.8, 0.5, 0.3], rankers // 3).tolist(),
        "M5": [1.0] + [0.8] * (rankers - 1),
    }


def _measure(truth: float, draw: Draw, rng: np.random.Generator) -> dict[Any, Array]:
    units, choice = draw.units, MinVariance("ozturk_kravchuk")
    estimates, variances = choice.candidates(units)  # the first four of METHODS
    errors = np.vstack([estimates, choice.estimate(units), estimate(units, "srs")]) - truth
    variances = np.vstack([variances, choice.variance(units).value, unranked(units).value])
    margins = critical_value(0.95, units.n - 1) * np.sqrt(variances)
    found = {(method, "mse"): error**2 for method, error in zip(METHODS, errors, strict=True)}
    found |= {
        (method, "covers"): covers
        for method, covers in zip(METHODS, np.abs(errors) <= margins, strict=True)
    }
    return found | {("srs", "misprinted"): np.abs(errors[-1]) <= margins[-1] / np.sqrt(units.n)}


def _both_tables(context: Context) -> list[Cell]:
    cells = []
    for rankers, size in product((12, 24), (2, 3, 4, 5)):
        for model, ranking in ranking_models(rankers).items():
            schemes = {
                name: Scheme.of(POPULATION, 30, size, ranking=ranking, sampling=how)
                for name, how in SAMPLING.items()
            }
            found = {
                name: context.run(s, partial(_measure, s.population.mean))
                for name, s in schemes.items()
            }
            base, base_error = found["D2"].mean(("precision_weight", "mse"))
            for design, method in product(SAMPLING, METHODS):
                keys = {"rankers": rankers, "set_size": size, "model": model, "design": design}
                mse, error = found[design].mean((method, "mse"))
                relative = mse / base, mse / base * float(np.hypot(error / mse, base_error / base))
                if design == "D2":  # the same samples as the reference
                    relative = found[design].ratio((method, "mse"), ("precision_weight", "mse"))
                coverage = cell(keys, method, found[design].mean((method, "covers")), part=2)
                if method == "srs":
                    coverage["erratum"] = "The paper divides the sample mean's variance by n twice."
                    coverage["as_misprinted"] = found[design].mean((method, "misprinted"))
                cells += [cell(keys, method, relative, part=1), coverage]
    return cells


STUDIES = [
    Study(
        "ozturk-2021-table-1",
        "MSE over that of precision_weight without replacement",
        _both_tables,
        2_000,
        part=1,
    ),
    Study(
        "ozturk-2021-table-2",
        "coverage of 95% intervals with several rankers",
        _both_tables,
        2_000,
        part=2,
    ),
]
