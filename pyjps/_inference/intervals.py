"""Standard errors and intervals for a mean, for every sample of a batch."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, get_args

import numpy as np
from scipy.special import stdtrit

from .. import _checks as check
from .._arrays import Array, blocks, divide, dot
from .._errors import NotApplicableError
from .._estimators.base import Estimator
from .._estimators.strata import Formula, Variance
from .._estimators.units import Units
from .._notes import Notes
from . import bootstrap, variances
from .jackknife import jackknife

Interval = Literal["auto", "t", "percentile", "studentized"]
StandardError = Literal["auto", "jackknife", "bootstrap", Formula]

SKEW_STRETCH = 3.5
"""How much the interval's long side grows for each unit of skewness over the root of n."""


@dataclass(frozen=True)
class Request:
    """What is wanted besides the estimate."""

    interval: Interval | None = "auto"
    confidence_level: float = 0.95
    standard_error: StandardError = "auto"
    n_resamples: int = 1999

    @classmethod
    def checked(
        cls,
        interval: Any = "auto",
        confidence_level: Any = 0.95,
        standard_error: Any = "auto",
        n_resamples: Any = 1999,
    ) -> "Request":
        spelled = "studentized" if interval == "studentised" else interval
        return cls(
            None if interval is None else check.choice(spelled, "interval", Interval),
            check.fraction(confidence_level, "confidence_level"),
            check.choice(standard_error, "standard_error", get_args(StandardError)),
            check.whole(n_resamples, "n_resamples", 2, 10**7),
        )


class Inference(NamedTuple):
    estimate: Array
    standard_error: Array
    low: Array
    high: Array
    df: Array
    notes: Notes = ()


def critical_value(confidence_level: float, df: Array | float) -> Array:
    return stdtrit(df, (1 + confidence_level) / 2)


def skewness(units: Units) -> Array:
    """The sample's skewness. An RSS is weighted to stand for the population."""
    return units.memo("skewness", lambda: _skewness(units))


def _skewness(units: Units) -> Array:
    weights = units.weights
    centre, (second, third) = dot(units.y, weights)[:, None], np.zeros((2, units.batch))
    for part in blocks(units.n, 1):
        deviations = units.y[:, part] - centre
        squares = deviations**2 * weights[part]
        second, third = second + squares.sum(axis=1), third + dot(squares, deviations)
    return divide(third, second**1.5)


def side_factors(units: Units) -> tuple[Array, Array]:
    """By how much ``interval="auto"`` multiplies the lower and upper arms of the t interval.

    In a skewed population, a sample that misses the long tail has both a mean and a standard
    error that are too small. So the arm toward that tail is stretched, and the other shortened.
    Skewness within one standard error of zero is ignored, which leaves symmetric populations
    with nearly the t interval. See ``docs/auto.md``.
    """
    skew = skewness(units)
    excess = np.maximum(np.abs(skew) - np.sqrt(6 / units.n), 0) / np.sqrt(units.n)
    long, short = 1 + SKEW_STRETCH * excess, 1 / (1 + excess)
    return np.where(skew < 0, long, short), np.where(skew < 0, short, long)


def variance_of(
    estimator: Estimator, units: Units, how: StandardError, binary: bool = False
) -> Variance:
    """The variance by any means but the bootstrap."""
    if how in ("auto", "bootstrap") or (how == "jackknife" and not estimator.has_jackknife):
        variance = variances.default(estimator, units)
    elif how == "jackknife":
        if units.has_lone_unit:
            raise NotApplicableError(
                "the jackknife needs two units or more in every stratum of a ranked set sample; "
                "the default standard error applies"
            )
        variance = jackknife(estimator, units)
    else:
        variance = variances.by_formula(how, estimator, units, binary)
    return variances.never_zero(variance, units)


def _studentized(
    estimator: Estimator,
    units: Units,
    estimate: Array,
    request: Request,
    rng: np.random.Generator,
    binary: bool,
) -> tuple[Array, Array]:
    """Quantiles of (resampled estimate - estimate) / resampled standard error."""

    def statistic(resampled: Units) -> Array:
        variance = variance_of(estimator, resampled, "auto", binary).value
        return np.stack([estimator.estimate(resampled), np.sqrt(np.maximum(variance, 0))], axis=-1)

    values = bootstrap.resample(units, statistic, request.n_resamples, rng)
    # The resampled standard errors carry the finite correction; the resampled estimates do not.
    shift = (values[..., 0] - estimate[:, None]) * np.sqrt(units.design.correction(units.n))
    floor = 1e-9 * units.y.std(axis=1, keepdims=True)
    low, high = bootstrap.tails(
        divide(shift, np.maximum(values[..., 1], floor)), request.confidence_level
    )
    # Resamples with no spread have an infinite statistic, and so may the quantile.
    return np.where(low < -1e5, -np.inf, low), np.where(high > 1e5, np.inf, high)


def for_mean(
    estimator: Estimator,
    units: Units,
    request: Request,
    rng: np.random.Generator,
    binary: bool = False,
) -> Inference:
    """The estimate of the mean with its standard error and interval."""
    estimate, how = estimator.estimate(units), request.standard_error
    if request.interval == "percentile" or how == "bootstrap":
        drawn = bootstrap.resample(units, estimator.estimate, request.n_resamples, rng)
        replicates = bootstrap.rescaled(drawn, estimate, units)
        how = "bootstrap" if how == "auto" else how
    if how == "bootstrap":
        df = np.full(units.batch, units.design.degrees_of_freedom(units.groups))
        variance = variances.never_zero(Variance(replicates.var(axis=1, ddof=1), df), units)
    else:
        variance = variance_of(estimator, units, how, binary)
    error, df = np.sqrt(np.maximum(variance.value, 0)), variance.df
    if request.interval == "auto":
        df = df + estimator.extra_df
    if request.interval == "percentile":
        low, high = bootstrap.tails(replicates, request.confidence_level)
    elif request.interval == "studentized":
        left, right = _studentized(estimator, units, estimate, request, rng, binary)
        low, high = estimate - right * error, estimate - left * error
    else:
        margin = critical_value(request.confidence_level, df) * error
        down, up = side_factors(units) if request.interval == "auto" else (np.ones(1), np.ones(1))
        low, high = estimate - down * margin, estimate + up * margin
    return Inference(estimate, error, low, high, df, variance.notes)
