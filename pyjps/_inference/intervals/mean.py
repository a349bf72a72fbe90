"""Standard errors and intervals for a mean, for every sample of a batch."""

import numpy as np

from ..._arrays import Array, divide, dot
from ..._data.shape import shape
from ..._data.units import Units
from ..._designs.base import Need
from ..._designs.rank_variances import Variance, empirical_variances
from ..._errors import NotApplicableError
from ..._estimators.base import Estimator
from ..._estimators.standard import Standard
from ..._messages import Argument, Remedy
from ..._notes import Kind
from ..variance import bootstrap
from ..variance.formulas import by_formula
from ..variance.jackknife import jackknife
from ..variance.mean_variance import default_variance, replace_zero_variance
from ..variance.moderated import moderated_variance
from . import empirical_likelihood
from .inference import Inference, t_interval
from .options import USUAL_ERROR, USUAL_INTERVAL, IntervalOptions, StandardError
from .skewness_correction import skew_of, unseen_tail

WITHIN_RANKS = ("empirical", "jackknife", "bootstrap", "standard_mean", "selected")
"""The variances of an RSS that rest on the spread of each rank's own units."""
LEAST_UNSAMPLED = 0.2
"""The share of the correction for unmeasured ranks that is kept when no long tail is seen."""
UNSAMPLED_RANGE = (0.0, 0.2)
"""As the L-skewness goes from the first to the second, that share rises to 1."""


def chosen_variance(
    estimator: Estimator, units: Units, how: StandardError, binary: bool = False
) -> Variance:
    """The variance by any means but the bootstrap."""
    if how in ("auto", "bootstrap") or (how == "jackknife" and not estimator.has_jackknife):
        variance = default_variance(estimator, units)
    elif how == "jackknife":
        if units.has_singleton_group:
            raise NotApplicableError(
                "the jackknife needs two units or more of every rank of a ranked set sample",
                remedies=[USUAL_ERROR],
            )
        variance = jackknife(estimator, units)
    else:
        variance = by_formula(how, estimator, units, binary)
    return replace_zero_variance(variance, units)


def resampled_pivots(
    estimator: Estimator, units: Units, count: int, rng: np.random.Generator, binary: bool = False
) -> tuple[Array, Array]:
    """Each resample's departure from the estimate, and its standard error: (B, count) each."""

    def statistic(resampled: Units) -> Array:
        variance = chosen_variance(estimator, resampled, "auto", binary).value
        return np.stack([estimator.estimate(resampled), np.sqrt(np.maximum(variance, 0))], axis=-1)

    values = bootstrap.resample(units, statistic, count, rng)
    # The resampled standard errors carry the finite correction; the resampled estimates do not.
    departures = values[..., 0] - estimator.estimate(units)[:, None]
    return departures * np.sqrt(units.design.correction(units.n)), values[..., 1]


def studentized(
    inference: Inference, pivots: tuple[Array, Array], spread: Array, tail: float
) -> Inference:
    """With the limits of the studentized bootstrap. ``spread`` is that of each sample's values."""
    departures, errors = pivots
    statistics = divide(departures, np.maximum(errors, 1e-9 * spread[:, None]))
    left, right = bootstrap.tails(statistics, tail)
    # Resamples with no spread have an infinite statistic, and so may the quantile.
    left, right = np.where(left < -1e5, -np.inf, left), np.where(right > 1e5, np.inf, right)
    estimate, error = inference.estimate, inference.standard_error
    return inference._replace(
        low=estimate - right * error, high=estimate - left * error, one_sided_errors=None
    )


def require_resampling(estimator: Estimator) -> None:
    if not estimator.resamples:
        raise NotApplicableError(
            "this method has its own standard error, and no bootstrap",
            remedies=[Remedy(interval="auto", standard_error="auto")],
        )


def _with_thin_ranks_moderated(variance: Variance, first: Units) -> Variance:
    """Change a variance by the factor by which moderation changes that of the standard mean."""
    counts, sums, squares = first.totals(3)
    empirical = dot(empirical_variances(counts, sums, squares), 1 / counts) / first.set_size**2
    moderated = moderated_variance(first)
    factor = divide(moderated.value, empirical, 1.0)
    text = "For the interval, the ranks with fewer units borrow some of their variance."
    return variance._replace(
        value=variance.value * factor, floor=variance.floor * factor, df=moderated.df
    ).with_note(Kind.METHOD, text)


def _default_interval(
    estimator: Estimator,
    units: Units,
    estimate: Array,
    variance: Variance,
    options: IntervalOptions,
) -> Inference:
    """Student's interval, lengthened toward a long tail."""
    error, residuals = np.sqrt(np.maximum(variance.value, 0)), estimator.carrying_error(units)
    if variance.formula in WITHIN_RANKS and not units.has_singleton_group:
        if units.lacks(Need.BALANCE):
            variance = _with_thin_ranks_moderated(variance, residuals.ranker(0))
        elif len(units.groups) > 1 and not options.is_cautious:
            # Satterthwaite's are too few: estimated variances differ where the true ones do not.
            variance = variance._replace(df=units.df + 1 - len(units.groups))
    if np.count_nonzero(variance.floor > np.maximum(variance.value, 0) * (1 + 1e-9)):
        text = "The standard error may be too small by chance, so the interval uses a larger one."
        variance = variance.with_note(Kind.METHOD, text)
    floored = np.sqrt(np.maximum(np.maximum(variance.value, variance.floor), 0))
    size, correction = units.effective_size, units.design.correction(units.n)
    skew, errors = skew_of(shape(residuals), (floored, floored), size, correction), None
    if estimator.assumes_perfect_ranking:
        # Missing ends bias the mean only if one tail is longer than the other.
        below, above = (
            np.interp(side * skew.l_skewness, UNSAMPLED_RANGE, (LEAST_UNSAMPLED, 1))
            for side in (-1, 1)
        )
        unsampled = estimator.unsampled_correction(units, (below, above))
        skew = skew._replace(errors=(floored + unsampled[0], floored + unsampled[1]))
    if options.is_cautious:
        below, above = unseen_tail(shape(units), size, correction)
        unsampled = estimator.unsampled_correction(units)
        errors = floored + below + unsampled[0], floored + above + unsampled[1]
    return t_interval(
        estimate,
        error,
        variance.df + (estimator.extra_df if units.set_size > 1 else 0),
        options,
        one_sided_errors=errors,
        skew=skew,
        notes=variance.notes,
        formulas=(variance.formula,),
    )


def mean_interval(
    estimator: Estimator,
    units: Units,
    options: IntervalOptions,
    rng: np.random.Generator,
    binary: bool = False,
) -> Inference:
    """The estimate of the mean with its standard error and interval."""
    how, interval = options.standard_error, options.interval
    if interval == "exact":
        raise NotApplicableError(
            Argument("interval", "exact"),
            " is for a proportion, a quantile or the CDF",
            remedies=[USUAL_INTERVAL],
        )
    if interval == "empirical_likelihood":
        if not estimator.resamples or estimator.assumes_perfect_ranking:
            raise NotApplicableError(
                "empirical likelihood is for the standard mean", remedies=[USUAL_INTERVAL]
            )
        estimator, units = Standard(), empirical_likelihood.checked(units)
    if how != "auto" or not (options.is_automatic or interval == "t"):
        require_resampling(estimator)
    estimate = estimator.estimate(units)
    if interval == "percentile" or how == "bootstrap":
        drawn = bootstrap.estimates([estimator], None, units, options.n_resamples, rng)[..., 0]
        replicates = bootstrap.rescaled(drawn, estimate, units)
    if options.bootstraps_error:
        df = np.full(units.batch, units.design.degrees_of_freedom(units.groups))
        variance = Variance(replicates.var(axis=1, ddof=1), df, "bootstrap")
        variance = replace_zero_variance(variance, units)
    else:
        variance = chosen_variance(estimator, units, how, binary)
    if options.is_automatic:
        return _default_interval(estimator, units, estimate, variance, options)
    error, formulas = np.sqrt(np.maximum(variance.value, 0)), (variance.formula,)
    plain = t_interval(
        estimate, error, variance.df, options, notes=variance.notes, formulas=formulas
    )
    if interval == "studentized":
        pivots = resampled_pivots(estimator, units, options.n_resamples, rng, binary)
        return studentized(plain, pivots, units.y.std(axis=1), options.tail)
    if interval == "percentile":
        low, high = bootstrap.tails(replicates, options.tail)
        return plain._replace(low=low, high=high, one_sided_errors=None)
    if interval == "empirical_likelihood":
        low, high = empirical_likelihood.limits(units, options.tail)
        notes = variance.notes + empirical_likelihood.cautions(units)
        return plain._replace(low=low, high=high, notes=notes, one_sided_errors=None)
    return plain
