"""The mean and variance of each rank in a known population."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import betaln, expit, gammaln, ndtr, xlog1py, xlogy

from .._arguments import public_init
from .._arrays import Array, blocks, divide, order_first_axis
from .._errors import InputError
from .._estimators.plugin import order_statistic_moments
from .._messages import Argument
from .._results import show
from .._samples.sample import read_values
from .._text_tables import as_html, as_text
from .draws import Sampler
from .populations import Distribution

MAX_COVARIANCE_WORK = 10**11
"""The exact covariances take N^2 H^2 operations."""


@public_init
@dataclass(frozen=True, eq=False, repr=False)
class StratumMoments:
    """The mean and variance of the measurement at each of the H ranks.

    `stratum_moments` computes these for a population. Construct one to use values of your own.

    Parameters
    ----------
    means : array_like
        The mean at each rank, from the lowest.
    variances : array_like
        The variance at each rank.
    covariances : array_like, optional
        For sampling without replacement, the covariance of two units of the same rank.

    Examples
    --------
    >>> StratumMoments(means=[1, 3], variances=[2, 2]).population_variance
    3.0
    """

    means: Array
    variances: Array
    covariances: Array | None = None

    def __post_init__(self) -> None:
        for name in ("means", "variances", "covariances"):
            if name == "covariances" and self.covariances is None:
                continue
            object.__setattr__(self, name, read_values(getattr(self, name), name))
            if len(getattr(self, name)) != len(self.means):
                raise InputError(
                    Argument(name), " and ", Argument("means"), " must have equal lengths"
                )
        if (self.variances < 0).any():
            raise InputError("a rank's variance cannot be negative")

    @property
    def population_variance(self) -> float:
        """The population's variance: the mean of the variances plus the variance of the means."""
        return float(self.variances.mean() + self.means.var())

    def _table(self) -> pd.DataFrame:
        columns = {"mean": self.means, "variance": self.variances, "covariance": self.covariances}
        sd = self.population_variance**0.5
        scales = {"mean": sd, "variance": sd**2, "covariance": sd**2 / 10}
        return pd.DataFrame(
            {"rank": range(1, len(self.means) + 1)}
            | {
                name: [show(value, scales[name] / 10) for value in values]
                for name, values in columns.items()
                if values is not None
            }
        )

    def __repr__(self) -> str:
        return f"The moments of the measurement at each rank\n\n{as_text(self._table())}"

    def _repr_html_(self) -> str:
        return as_html(self._table(), "The moments of the measurement at each rank")

    def to_dict(self) -> dict[str, list[float] | None]:
        """Convert the moments to plain Python values.

        Returns
        -------
        dict
            The ``means``, ``variances`` and ``covariances`` as lists. The last may be None.
        """
        return {
            name: None if value is None else value.tolist() for name, value in vars(self).items()
        }


def of_steps(values: Array, cdf: Array, set_size: int) -> StratumMoments:
    """Compute the moments of a discrete distribution, from its sorted values and their CDF."""
    centre = values[len(values) // 2]
    means, variances = order_statistic_moments(values - centre, cdf, set_size)
    return StratumMoments(means + centre, variances)


def _weighted_moments(values: Array, mass: Array) -> tuple[Array, Array]:
    centre = values[len(values) // 2]
    mass = mass / mass.sum(axis=1, keepdims=True)
    means = mass @ (values - centre)
    return means + centre, (mass * (values - centre - means[:, None]) ** 2).sum(axis=1)


def of_distribution(distribution: Distribution, set_size: int) -> StratumMoments:
    """Compute the moments of a SciPy distribution.

    A discrete one is summed over its support. For a continuous one, the quantile function is
    integrated by tanh-sinh quadrature.
    """
    if not np.isfinite(distribution.std()):
        raise InputError("the variances at each rank need a distribution with a finite variance")
    if not hasattr(distribution, "pdf"):
        low, high = float(distribution.ppf(1e-14)), float(distribution.isf(1e-14))
        if not (hasattr(distribution, "xk") or high - low < 1e7):
            raise InputError("this discrete distribution has more than 10 million likely values")
        support = np.asarray(
            distribution.xk if hasattr(distribution, "xk") else np.arange(low, high + 0.5), float
        )
        return of_steps(support, np.append(distribution.cdf(support[:-1]), 1), set_size)
    t = np.linspace(-4.2, 4.2, 2401)
    u, v = expit(np.pi * np.sinh(t)), expit(-np.pi * np.sinh(t))
    with np.errstate(all="ignore"):  # the far tails may overflow; they are left out below
        x = np.concatenate([distribution.ppf(u[t < 0]), distribution.isf(v[t >= 0])])
    r, usable = np.arange(1, set_size + 1)[:, None], np.isfinite(x)
    mass = np.exp(
        r * np.log(u) + (set_size + 1 - r) * np.log(v) - betaln(r, set_size + 1 - r)
    ) * np.cosh(t)
    return StratumMoments(*_weighted_moments(x[usable], mass[:, usable]))


def _log_choose(n: Array | int, k: Array | int) -> Array:
    return np.where(
        n >= k,
        gammaln(np.maximum(n, k) + 1) - gammaln(k + 1) - gammaln(np.maximum(n - k, 0) + 1),
        -np.inf,
    )


def _half_mean_square_difference(y: Array, set_size: int, h: int) -> float:
    """E (Y - Y')^2 / 2 for the units of rank h (from 0) in two disjoint sets from sorted ``y``.

    Put Y at position i and Y' at j > i, and let w of the h units under Y' lie under Y too.
    """
    size, total = len(y), 0.0
    i, above = np.arange(size), set_size - 1 - h
    ways = _log_choose(size, set_size) + _log_choose(size - set_size, set_size)
    upper = _log_choose(size - 1 - i, above)
    for w in range(h + 1):
        lower = (
            _log_choose(i, w)
            + _log_choose(i - w, h)
            + _log_choose(size - 1 - i - (set_size - w), above)
        )
        between = _log_choose(np.arange(-size, size) - 1, h - w)
        for part in blocks(size, size):
            chance = np.exp(lower[part, None] + upper + between[size + i - i[part, None]] - ways)
            total += float((chance * (y - y[part, None]) ** 2).sum())
    return total


def of_finite_population(y: Array, set_size: int, disjoint: bool) -> StratumMoments:
    """Exact moments for sets of distinct units of sorted ``y``; ``disjoint`` adds covariances."""
    size, i, h = len(y), np.arange(len(y)), np.arange(set_size)[:, None]
    if size < (2 * set_size if disjoint else set_size):
        raise InputError(f"a population of {size} is too small for sets of {set_size}")
    log_mass = (
        _log_choose(i, h)
        + _log_choose(size - 1 - i, set_size - 1 - h)
        - _log_choose(size, set_size)
    )
    means, variances = _weighted_moments(y, np.exp(log_mass))
    if not disjoint:
        return StratumMoments(means, variances)
    if (size * set_size) ** 2 > MAX_COVARIANCE_WORK:
        raise InputError(
            "this population is too large for exact covariances; treat it as a superpopulation"
        )
    gaps = np.array([_half_mean_square_difference(y, set_size, rank) for rank in range(set_size)])
    return StratumMoments(means, variances, variances - gaps)


def of_values(values: Array, set_size: int, sampling: str) -> StratumMoments:
    """Compute the moments of a list of values.

    A superpopulation is sampled with replacement; otherwise a set holds distinct units.
    """
    values = np.sort(values)
    if sampling == "superpopulation":
        return of_steps(values, np.arange(1, len(values) + 1) / len(values), set_size)
    return of_finite_population(values, set_size, sampling == "without_replacement")


def of_proportion(p: float, set_size: int, correlation: float) -> StratumMoments:
    """Compute the moments of a population of zeros and ones under Dell and Clutter's ranker.

    The integral is over the noise that the ranker adds to a unit of value 1.
    """
    noise = np.sqrt((1 - correlation**2) * p * (1 - p))
    lead, z = min(float(divide(correlation, noise, np.inf)), 30.0), np.linspace(-8, 8, 2001)
    below, h = ((1 - p) * ndtr(z + lead) + p * ndtr(z))[:, None], np.arange(set_size)
    chances = np.exp(_log_choose(set_size - 1, h) + xlogy(h, below) + xlog1py(h[::-1], -below))
    shares = np.minimum(p * set_size * np.average(chances, 0, np.exp(-(z**2) / 2)), 1)
    return StratumMoments(shares, shares * (1 - shares))


def simulated(sampler: Sampler, sets: int, rng: np.random.Generator) -> StratumMoments:
    """Estimate the moments under a sampler's first ranker, from about ``sets`` simulated sets."""
    size, centre = sampler.design.set_size, sampler.population.mean
    count, sums, squares = 0, np.zeros(size), np.zeros(size)
    for part in blocks(-(-sets // sampler.n), sampler.cost):
        drawn = sampler.sets(part.stop - part.start, rng)
        order = order_first_axis(sampler.rankers[0].sizes(drawn, rng))
        ranked = np.take_along_axis(drawn.values - centre, order, 0).reshape(size, -1)
        count += ranked.shape[1]
        sums += ranked.sum(axis=1)
        squares += (ranked**2).sum(axis=1)
    means = sums / count
    return StratumMoments(centre + means, np.maximum(squares / count - means**2, 0))
