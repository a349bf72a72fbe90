"""Tests of a mean, of a quantile, and of the difference between two groups."""

from typing import Any, Literal, Unpack

import numpy as np

from .. import _checks as check
from .._errors import NotApplicableError
from .._estimators.base import LinearEstimator
from .._estimators.restricted import order_statistic_cdfs
from .._inference import binary, significance
from .._inference.intervals import Inference, Request, critical_value, for_mean
from .._inference.methods import Method, MethodOptions
from .._inference.significance import Alternative
from .._results import ConfidenceInterval, HypothesisTest
from .._sample import Sample, units_of
from .fitting import Fit, caution, require_spread


def _fitted(sample: Sample, method: str, options: Any, request: Request) -> tuple[Fit, Inference]:
    fit = Fit.of(units_of(sample), method, options)
    require_spread(units_of(sample))
    found = for_mean(fit.estimator, fit.units, request, np.random.default_rng(0), fit.notes)
    fit.notes += caution(fit.units)
    return fit, found


def mean_test(
    sample: Sample,
    value: float,
    *,
    alternative: Alternative = "two-sided",
    method: Method = "auto",
    confidence_level: float = 0.95,
    **options: Unpack[MethodOptions],
) -> HypothesisTest:
    """Test that the population mean is ``value``.

    The two-sided test rejects exactly the values outside the default interval of `mean`.

    >>> fat = [8.3, 14.7, 18.7, 19.2, 20.4, 21.8, 29.0, 31.6, 32.9, 33.6]
    >>> mean_test(Sample(fat, [2, 1, 3, 4, 4, 2, 3, 4, 4, 3], set_size=4), 10).p_value < 0.01
    True
    """
    null, request = check.real(value, "value"), Request.checked("auto", confidence_level)
    check.choice(alternative, "alternative", Alternative)
    fit, found = _fitted(sample, method, options, request)
    scaled = (null - fit.scale.centre) / fit.scale.spread
    t = (found.estimate - scaled) / found.standard_error
    p_value = significance.mean_p_value(found, fit.units, scaled, alternative)
    e = fit.result("mean", request, found)
    return HypothesisTest(
        f"the mean is {null:g}",
        float(t[0]),
        float(p_value[0]),
        alternative,
        method,
        e.estimate,
        e.standard_error,
        e.confidence_interval,
        e.confidence_level,
        e.notes,
    )


def difference(
    first: Sample,
    second: Sample,
    *,
    value: float = 0.0,
    alternative: Alternative = "two-sided",
    method: Method = "auto",
    confidence_level: float = 0.95,
    **options: Unpack[MethodOptions],
) -> HypothesisTest:
    """The first group's mean less the second's, with Welch's interval and test against ``value``.

    The samples must be independent, and each ranked within its own population. Their designs
    and set sizes may differ.

    >>> a = Sample([5, 7, 6, 9, 8, 10], [1, 1, 1, 2, 2, 2], set_size=2, design="rss")
    >>> b = Sample([1, 3, 2, 5, 4, 6], [1, 1, 1, 2, 2, 2], set_size=2, design="rss")
    >>> round(difference(a, b).estimate, 6)
    4.0
    """
    null, request = check.real(value, "value"), Request.checked("t", confidence_level)
    check.choice(alternative, "alternative", Alternative)
    pairs = [_fitted(sample, method, options, request) for sample in (first, second)]
    a, b = (fit.result("mean", request, found) for fit, found in pairs)
    error, df = significance.welch(
        *((f.standard_error * fit.scale.spread, f.df) for fit, f in pairs)
    )
    estimate = a.estimate - b.estimate
    margin = float((critical_value(request.confidence_level, df) * error)[0])
    t = (estimate - null) / error
    notes = [
        f"{name} group: {note}" for name, e in (("First", a), ("Second", b)) for note in e.notes
    ]
    return HypothesisTest(
        f"the difference of the means is {null:g}",
        float(t[0]),
        float(significance.t_p_value(t, df, alternative)[0]),
        alternative,
        method,
        estimate,
        float(error[0]),
        ConfidenceInterval(estimate - margin, estimate + margin),
        request.confidence_level,
        tuple(notes),
    )


def quantile_test(
    sample: Sample,
    value: float,
    p: float = 0.5,
    *,
    ranking: Literal["unknown", "perfect", "random"] = "unknown",
    alternative: Alternative = "two-sided",
    method: Method | None = None,
    **options: Unpack[MethodOptions],
) -> HypothesisTest:
    """Test that the p-th quantile of a continuous population is ``value`` (Ozturk 2017, section 3).

    The statistic is the estimate of P(Y > value), less 1 - p; equation (6) prints p, which is
    right only for the median. Given the ranks it is a weighted sum of binomials, whose
    distribution is exact if ``ranking`` is known to be perfect or random. Otherwise the test is
    a large-sample one. ``method`` is ``reduced`` for JPS and ``standard`` for RSS by default.

    >>> quantile_test(Sample([1, 2, 4, 5], [1, 1, 2, 2], set_size=2), 0, ranking="random").p_value
    0.125
    """
    null, p = check.real(value, "value"), check.fraction(p, "p")
    check.choice(ranking, "ranking", ("unknown", "perfect", "random"))
    check.choice(alternative, "alternative", Alternative)
    method = method or ("reduced" if units_of(sample).design.kind == "jps" else "standard")
    fit = Fit.of(units_of(sample), method, options, rescale=False, cdf=True)
    units, estimator = fit.units, fit.estimator
    above = binary.proportion(estimator, units.above(null))
    if ranking == "unknown":
        require_spread(units)
        p_value = float(significance.quantile_p_value(estimator, units, above, p, alternative)[0])
        fit.notes += caution(units, skew=False)
    elif isinstance(estimator, LinearEstimator) and units.is_plain and not estimator.by_ranker:
        below = (
            order_statistic_cdfs(p, units.set_size)
            if ranking == "perfect"
            else np.full(units.set_size, p)
        )
        weights = estimator.weights(units.counts)[0]
        p_value = significance.exact_p_value(
            weights, units.counts[0], 1 - below, float(above[0]), alternative
        )
        if units.design.sampling != "independent":
            fit.notes.append(
                "The test treats the units as independent, which is conservative here."
            )
    else:
        raise NotApplicableError(
            "the exact test needs one ranker with no ties, and method 'reduced', 'standard' or "
            "'srs'; ranking='unknown' applies"
        )
    if (units.y == null).any():
        fit.notes.append(f"Some values equal {null:g}; the test assumes a continuous population.")
    kind = "large-sample" if ranking == "unknown" else f"exact under {ranking} ranking"
    return HypothesisTest(
        f"the {p:g} quantile is {null:g}",
        float(above[0] - (1 - p)),
        p_value,
        alternative,
        f"{method}, {kind}",
        float(binary.quantile(estimator, units, p)[0]),
        notes=tuple(fit.notes),
    )
