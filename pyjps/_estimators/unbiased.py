"""Exact variances of the standard JPS mean and their unbiased estimators (Ozturk and Kravchuk)."""

import numpy as np

from .._arrays import Array, divide, dot
from .design import Design
from .occupancy import weight_moments
from .strata import within_squares


def u_statistics(counts: Array, sums: Array, squares: Array) -> tuple[Array, Array]:
    """U1 and U2, from totals in place of double sums. U2 is NaN if no stratum has two units."""
    set_size = counts.shape[-1]
    occupied = np.sign(counts)
    d = dot(occupied, occupied)
    within = within_squares(counts, sums, squares)
    inverse = divide(1.0, counts)
    means = sums * inverse
    spread = (means - (dot(means, occupied) / d)[..., None]) * occupied
    pairs = 2 * (d - 1) * dot(within, inverse) + 2 * d * dot(spread, spread)
    u1 = divide(pairs / d**2, weight_moments(_size(counts), set_size).cross)
    degrees = np.maximum(counts - 1, 0)
    repeated = np.sign(degrees)
    u2 = 2 * set_size * divide(dot(within, divide(1.0, degrees)), dot(repeated, repeated), np.nan)
    return u1, u2


def _size(counts: Array) -> int:
    return round(float(counts[(0,) * (counts.ndim - 1)].sum()))


def _coefficients(n: int, design: Design) -> tuple[float, float]:
    """(a, b) such that the variance is a W + b sigma^2.

    W is the sum over strata of sigma_h^2, less sigma_hh without replacement. This one form
    covers Theorem 1 (a = C1, b = C2 H^2/(H - 1)) and Theorem 3.
    """
    size, moments = design.set_size, weight_moments(n, design.set_size)
    between = moments.variance * size / max(size - 1, 1)
    if design.sampling == "without_replacement":
        assert design.population_size is not None
        finite = (size - size**2 * moments.square) / (size - 1) if size > 1 else 1.0
        return moments.per_unit - between, size * between - finite / (design.population_size - 1)
    return moments.per_unit - between, size * between - design.inverse_population


def exact_variance(n: int, design: Design, within: float, variance: float) -> float:
    """Theorems 1 and 3, from W (see ``_coefficients``) and the population variance."""
    a, b = _coefficients(n, design)
    return a * within + b * variance


def unbiased_variance(
    counts: Array, sums: Array, squares: Array, design: Design, form: str = "unbiased"
) -> Array:
    """Equation (3), (6) or (9) according to the sampling; or (4) or (5), which can be negative.

    Equation (4) is printed with the sample variance, whose mean without replacement is
    N/(N - 1) times sigma^2. It is scaled here as in (5), which makes it exactly unbiased.
    """
    n = _size(counts)
    a, b = _coefficients(n, design)
    u1, u2 = u_statistics(counts, sums, squares)
    population = (u1 + u2) / (2 * design.set_size**2)
    if design.sampling != "without_replacement":
        return a * u2 / 2 + b * population
    if form != "equation_5":
        population = (squares.sum(axis=-1) - sums.sum(axis=-1) ** 2 / n) / max(n - 1, 1)
    variance = a * u2 / 2 + b * population * (1 - design.inverse_population)
    return np.where(variance > 0, variance, a * u2 / 2) if form == "unbiased" else variance
