"""Tests of a mean, of a quantile, and of the difference between two groups."""

from typing import Literal, Unpack

import numpy as np

from .. import _checks as check
from .._errors import NotApplicableError
from .._estimators.base import LinearEstimator
from .._estimators.design import Need
from .._estimators.restricted import order_statistic_cdfs
from .._inference import significance
from .._inference.cautions import of_size, require_spread
from .._inference.intervals import Request, critical_value
from .._inference.methods import Method, MethodOptions
from .._inference.significance import Alternative
from .._notes import Kind, Note, worded
from .._results import ConfidenceInterval, HypothesisTest
from .._sample import Sample, units_of
from .fitting import Analysis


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
    analysis = Analysis.of("mean", sample, method, options)
    found, scale, units = analysis.infer(request), analysis.scale, analysis.fit.units
    scaled = (null - scale.centre) / scale.spread
    return HypothesisTest(
        hypothesis=f"the mean is {null:g}",
        statistic=float(((found.estimate - scaled) / found.standard_error)[0]),
        p_value=float(significance.mean_p_value(found, units, scaled, alternative)[0]),
        alternative=alternative,
        method=method,
        estimate=scale.restore(found.estimate),
        standard_error=float(found.standard_error[0]) * scale.spread,
        confidence_interval=ConfidenceInterval(scale.restore(found.low), scale.restore(found.high)),
        confidence_level=request.confidence_level,
        **worded(found.notes),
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
    analyses = [Analysis.of("mean", sample, method, options) for sample in (first, second)]
    pairs = [(analysis, analysis.infer(request)) for analysis in analyses]
    a, b = (analysis.scale.restore(found.estimate) for analysis, found in pairs)
    error, df = significance.welch(
        *((f.standard_error * one.scale.spread, f.df) for one, f in pairs)
    )
    estimate = a - b
    margin = float((critical_value(request.confidence_level, df) * error)[0])
    t = (estimate - null) / error
    notes = [
        Note(note.kind, f"{name} group: {note.text}")
        for name, (_, found) in zip(("First", "Second"), pairs, strict=True)
        for note in found.notes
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
        **worded(notes),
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
    method = method or ("standard" if units_of(sample).lacks(Need.RANDOM_RANKS) else "reduced")
    estimator, units, notes = Analysis.of("quantile", sample, method, options).fit
    above = estimator.proportion(units.above(null))
    if ranking == "unknown":
        require_spread(units)
        p_value = float(significance.quantile_p_value(estimator, units, above, p, alternative)[0])
        notes += of_size(units)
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
            text = "The test treats the units as independent, which is conservative here."
            notes += (Note(Kind.METHOD, text),)
    else:
        raise NotApplicableError(
            "the exact test needs one ranker with no ties, and method 'reduced', 'standard' or "
            "'srs'; ranking='unknown' applies"
        )
    if (units.y == null).any():
        text = f"Some values equal {null:g}; the test assumes a continuous population."
        notes += (Note(Kind.ASSUMPTION, text),)
    kind = "large-sample" if ranking == "unknown" else f"exact under {ranking} ranking"
    return HypothesisTest(
        f"the {p:g} quantile is {null:g}",
        float(above[0] - (1 - p)),
        p_value,
        alternative,
        f"{method}, {kind}",
        float(estimator.quantile(units, p)[0]),
        **worded(notes),
    )
