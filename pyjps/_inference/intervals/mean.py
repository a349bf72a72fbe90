"""Standard errors and intervals for a mean, for every sample of a batch."""

import math
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, get_args

import numpy as np
from scipy.special import stdtrit

from ... import _checks as check
from ..._arrays import Array, divide
from ..._data.units import Units
from ..._designs.rank_variances import Formula, Variance, satterthwaite_sum
from ..._errors import InputError, NotApplicableError
from ..._estimators.base import Estimator
from ..._estimators.standard import Standard
from ..._notes import Kind, Note, Notes
from ..variance import bootstrap, mean_variance
from ..variance.jackknife import jackknife
from . import empirical_likelihood
from .skewness_correction import skewness_corrections

Alternative = Literal["two-sided", "less", "greater"]
Interval = Literal["auto", "t", "percentile", "studentized", "exact", "empirical_likelihood"]
StandardError = Literal["auto", "jackknife", "bootstrap", Formula]


_STANDARD_ERRORS = get_args(StandardError)
_IDLE = np.random.default_rng(0)


@dataclass(frozen=True)
class IntervalOptions:
    """What is wanted besides the estimate."""

    interval: Interval | None = "auto"
    confidence_level: float = 0.95
    standard_error: StandardError = "auto"
    n_resamples: int = 1999
    alternative: Alternative = "two-sided"

    @classmethod
    def checked(
        cls,
        interval: Any = "auto",
        confidence_level: Any = 0.95,
        standard_error: Any = "auto",
        n_resamples: Any = 1999,
        alternative: Any = "two-sided",
    ) -> "IntervalOptions":
        spelled = "studentized" if interval == "studentised" else interval
        options = cls(
            None if interval is None else check.choice(spelled, "interval", Interval),
            check.fraction(confidence_level, "confidence_level"),
            check.choice(standard_error, "standard_error", _STANDARD_ERRORS),
            check.whole(n_resamples, "n_resamples", 2, 10**7),
            check.choice(alternative, "alternative", Alternative),
        )
        if options.tail >= 0.5:
            raise InputError("a one-sided limit needs a confidence_level above 0.5")
        return options

    @property
    def resamples(self) -> bool:
        return self.interval in ("percentile", "studentized") or self.standard_error == "bootstrap"

    def generator(self, rng: check.Seed) -> np.random.Generator:
        """Making one costs a tenth of a small analysis, so one that draws nothing is spared it."""
        return _IDLE if rng is None and not self.resamples else check.generator(rng)

    @property
    def tail(self) -> float:
        """The chance that one limit is on the wrong side."""
        return (1 - self.confidence_level) / (2 if self.alternative == "two-sided" else 1)

    def critical_value(self, df: Array | float) -> Array:
        return -stdtrit(df, self.tail)

    def opened(self, low: Array, high: Array, ends: tuple[float, float]) -> tuple[Array, Array]:
        """The limits, with the one that was not asked for moved to the end of the range."""
        if self.alternative == "less":
            low = np.full_like(low, ends[0])
        if self.alternative == "greater":
            high = np.full_like(high, ends[1])
        return low, high

    def width(self, estimate: Any, low: Any, high: Any) -> Any:
        """That of a one-sided interval is from the estimate to its limit."""
        one_sided_errors = {"less": high - estimate, "greater": estimate - low}
        return one_sided_errors.get(self.alternative, high - low)

    def check_bounded(self, low: float, high: float, advice: str = "") -> Notes:
        """A note if a limit that was asked for is infinite."""
        asked = {"two-sided": [low, high], "less": [high], "greater": [low]}[self.alternative]
        text = f"The sample is too small to bound this on one side, or on both.{advice}"
        return () if all(map(math.isfinite, asked)) else (Note(Kind.METHOD, text),)


class Inference(NamedTuple):
    estimate: Array
    standard_error: Array
    low: Array
    high: Array
    df: Array
    notes: Notes = ()
    one_sided_errors: tuple[Array, Array] | None = None
    """What t multiplies, for the lower limit and for the upper, if the interval is of that form."""
    size: Array | None = None
    """For Wilson's interval: the size of an unranked sample that would be as precise."""


def critical_value(confidence_level: float, df: Array | float) -> Array:
    return stdtrit(df, (1 + confidence_level) / 2)


def chosen_variance(
    estimator: Estimator, units: Units, how: StandardError, binary: bool = False
) -> Variance:
    """The variance by any means but the bootstrap."""
    if how in ("auto", "bootstrap") or (how == "jackknife" and not estimator.has_jackknife):
        variance = mean_variance.default(estimator, units)
    elif how == "jackknife":
        if units.has_singleton_group:
            raise NotApplicableError(
                "the jackknife needs two units or more in every stratum of a ranked set sample; "
                "the default standard error applies"
            )
        variance = jackknife(estimator, units)
    else:
        variance = mean_variance.by_formula(how, estimator, units, binary)
    return mean_variance.replace_zero_variance(variance, units)


def _studentized(
    estimator: Estimator,
    units: Units,
    estimate: Array,
    options: IntervalOptions,
    rng: np.random.Generator,
    binary: bool,
) -> tuple[Array, Array]:
    """Quantiles of (resampled estimate - estimate) / resampled standard error."""

    def statistic(resampled: Units) -> Array:
        variance = chosen_variance(estimator, resampled, "auto", binary).value
        return np.stack([estimator.estimate(resampled), np.sqrt(np.maximum(variance, 0))], axis=-1)

    values = bootstrap.resample(units, statistic, options.n_resamples, rng)
    # The resampled standard errors carry the finite correction; the resampled estimates do not.
    shift = (values[..., 0] - estimate[:, None]) * np.sqrt(units.design.correction(units.n))
    floor = 1e-9 * units.y.std(axis=1, keepdims=True)
    low, high = bootstrap.tails(divide(shift, np.maximum(values[..., 1], floor)), options.tail)
    # Resamples with no spread have an infinite statistic, and so may the quantile.
    return np.where(low < -1e5, -np.inf, low), np.where(high > 1e5, np.inf, high)


def mean_interval(
    estimator: Estimator,
    units: Units,
    options: IntervalOptions,
    rng: np.random.Generator,
    binary: bool = False,
) -> Inference:
    """The estimate of the mean with its standard error and interval."""
    how = options.standard_error
    if options.interval == "exact":
        raise NotApplicableError("interval 'exact' is for a proportion, a quantile or the CDF")
    own = not estimator.resamples or estimator.assumes_perfect_ranking
    if own and options.interval == "empirical_likelihood":
        raise NotApplicableError("empirical likelihood is for the standard mean")
    if not estimator.resamples and (how != "auto" or options.interval not in ("auto", "t")):
        raise NotApplicableError("this method has its own standard error, and no bootstrap")
    if options.interval == "empirical_likelihood":
        estimator, units = Standard(), empirical_likelihood.checked(units)
    estimate = estimator.estimate(units)
    if options.interval == "percentile" or how == "bootstrap":
        drawn = bootstrap.estimates([estimator], None, units, options.n_resamples, rng)[..., 0]
        replicates = bootstrap.rescaled(drawn, estimate, units)
        how = "bootstrap" if how == "auto" else how
    if how == "bootstrap":
        df = np.full(units.batch, units.design.degrees_of_freedom(units.groups))
        variance = mean_variance.replace_zero_variance(
            Variance(replicates.var(axis=1, ddof=1), df), units
        )
    else:
        variance = chosen_variance(estimator, units, how, binary)
    error, df = np.sqrt(np.maximum(variance.value, 0)), variance.df
    if options.interval == "percentile":
        low, high = bootstrap.tails(replicates, options.tail)
    elif options.interval == "studentized":
        left, right = _studentized(estimator, units, estimate, options, rng, binary)
        low, high = estimate - right * error, estimate - left * error
    elif options.interval == "empirical_likelihood":
        low, high = empirical_likelihood.limits(units, options.tail)
        return Inference(
            estimate, error, low, high, df, variance.notes + empirical_likelihood.cautions(units)
        )
    elif options.interval == "t":
        return t_interval(estimate, error, (error, error), df, options, variance.notes)
    else:
        floor = np.sqrt(np.maximum(np.maximum(variance.value, variance.floor), 0))
        if np.count_nonzero(floor > error * (1 + 1e-9)):
            text = "The interval uses the least standard error that is plausible, which is larger."
            variance = variance.with_note(Kind.METHOD, text)
        (below, above), unseen = skewness_corrections(units), estimator.unsampled_correction(units)
        one_sided_errors = floor + below + unseen[0], floor + above + unseen[1]
        df = np.minimum(df, mean_variance.unbalanced_df(units)) + estimator.extra_df
        return t_interval(estimate, error, one_sided_errors, df, options, variance.notes)
    return Inference(estimate, error, low, high, df, variance.notes)


def t_interval(
    estimate: Array,
    error: Array,
    one_sided_errors: tuple[Array, Array],
    df: Array,
    options: IntervalOptions,
    notes: Notes,
) -> Inference:
    t = options.critical_value(df)
    return Inference(
        estimate,
        error,
        estimate - t * one_sided_errors[0],
        estimate + t * one_sided_errors[1],
        df,
        notes,
        one_sided_errors,
    )


def sum_independent(parts: list[Inference], options: IntervalOptions) -> Inference:
    """Of independent estimates, with Satterthwaite's degrees of freedom. Like arms go together."""
    errors, df = (
        np.stack([getattr(part, name) for part in parts], -1) for name in ("standard_error", "df")
    )
    error = np.hypot.reduce(errors, axis=-1)
    below, above = np.hypot.reduce([part.one_sided_errors or () for part in parts], axis=0)
    df = satterthwaite_sum(divide(errors, error[:, None]) ** 2, df).df
    return t_interval(
        np.sum([part.estimate for part in parts], axis=0), error, (below, above), df, options, ()
    )


def rescale(found: Inference, factor: float) -> Inference:
    """For `sum_independent`: a multiple of an estimate whose interval is t times its arms."""
    assert found.one_sided_errors is not None
    below, above = (
        abs(factor) * arm
        for arm in (found.one_sided_errors if factor > 0 else found.one_sided_errors[::-1])
    )
    error = abs(factor) * found.standard_error
    return found._replace(
        estimate=factor * found.estimate, standard_error=error, one_sided_errors=(below, above)
    )


def require_plain(options: IntervalOptions, what: str) -> None:
    if options.interval not in ("auto", "t") or options.standard_error == "bootstrap":
        raise NotApplicableError(f"{what} has no bootstrap, nor any interval but 'auto' and 't'")
