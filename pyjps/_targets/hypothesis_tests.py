"""Tests of a mean, a proportion, a quantile and a difference, on the fit of any design."""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy.special import ndtr

from .._arrays import Array, divide
from .._data.units import Units
from .._designs.base import Need
from .._errors import NotApplicableError
from .._estimators.base import LinearEstimator
from .._estimators.restricted import order_statistic_cdfs
from .._fits.base import Fit
from .._fits.domain import jackknife_of_difference
from .._fits.fitting import ranked_samples
from .._fits.method_table import Method
from .._fits.simple import one_sample
from .._inference.hypotheses import p_values
from .._inference.intervals import empirical_likelihood, exact
from .._inference.intervals.inference import Inference, with_errors_changed
from .._inference.intervals.options import Alternative, IntervalOptions
from .._messages import Argument
from .._notes import Kind, Note, Notes, note_texts, prefixed
from .._results import HypothesisTest
from .._samples.composite import AnySample, is_censored
from .base import Target
from .estimation import infer, limits
from .mean import STOPPED_AT_ZERO, Mean
from .proportion import Proportion
from .quantile import Quantile, quantile_p_value


def _is_corrected(inference: Inference, null: float) -> bool:
    """Whether the p-value differs from that of the plain t statistic."""
    error = inference.standard_error
    plain = inference._replace(one_sided_errors=(error, error), skew=None, least=-np.inf)
    ours, of_plain = (p_values.mean_p_value(one, null, "two-sided") for one in (inference, plain))
    return not np.allclose(ours, of_plain, rtol=0.01, atol=0)


def _result(
    inference: Inference,
    hypothesis: str,
    null: float,
    method: str,
    options: IntervalOptions,
    p_value: float | None = None,
) -> HypothesisTest:
    if p_value is None:
        p_value = float(p_values.mean_p_value(inference, null, options.alternative)[0])
    gap, notes = inference.estimate - null, inference.notes
    if inference.one_sided_errors and _is_corrected(inference, null):
        text = "The p-value has the interval's corrections, so it differs from the statistic's own."
        notes += (Note(Kind.METHOD, text),)
    return HypothesisTest(
        hypothesis=hypothesis,
        statistic=float(
            divide(gap, inference.standard_error, np.where(gap == 0, 0, np.copysign(np.inf, gap)))[
                0
            ]
        ),
        p_value=p_value,
        alternative=options.alternative,
        method=method,
        estimate=float(inference.estimate[0]),
        standard_error=float(inference.standard_error[0]),
        confidence_interval=limits(inference, options),
        confidence_level=options.confidence_level,
        **note_texts(notes),
    )


def mean_test(fit: Fit, null: float, method: str, options: IntervalOptions) -> HypothesisTest:
    inference, hypothesis = infer(Mean(), fit, options), f"the mean is {null:.10g}"
    if options.interval != "empirical_likelihood":
        return _result(inference, hypothesis, null, method, options)
    fit = one_sample(fit, "empirical likelihood")
    scaled_null = (null - fit.scale.centre) / fit.scale.spread
    z = empirical_likelihood.signed_root(fit.units.ranker(0), scaled_null)
    p_value = float(p_values.from_tails(ndtr(z), ndtr(-z), options.alternative))
    return replace(_result(inference, hypothesis, null, method, options, p_value), statistic=z**2)


def _exact_share_p_value(ones: Units, share: float, alternative: Alternative) -> float:
    tails = exact.tails(ones.y.sum(axis=1), ones.counts[:, ::-1], share)
    return float(p_values.from_tails(*tails, alternative)[0])


def proportion_test(fit: Fit, null: float, method: str, options: IntervalOptions) -> HypothesisTest:
    inference, alternative = infer(Proportion(), fit, options), options.alternative

    def by_wilson(one: Inference) -> float:
        assert one.size is not None
        return p_values.proportion_p_value(one.estimate[0], one.size[0], null, alternative)

    if (ranked := fit.exact_ranks(options.interval)) is not None:
        p_value = _exact_share_p_value(ranked, null, alternative)
    else:
        p_value = p_values.at_its_own_level(by_wilson, [inference], options)
    return _result(inference, f"the proportion is {null:.10g}", null, method, options, p_value)


def is_binary(sample: AnySample) -> bool:
    return bool(np.isin(sample.y, (0, 1)).all()) and not is_censored(sample)


def difference_test(
    target: Target, fits: list[Fit], null: float, method: str, options: IntervalOptions
) -> HypothesisTest:
    """Of two independent means, or of two proportions."""
    (first, second), p_value = (infer(target, fit, options) for fit in fits), None
    # Two domains of one sample share its weights, and perhaps its clusters.
    joint, design_df = jackknife_of_difference(*fits) or (None, np.inf)
    separate = np.hypot(first.standard_error, second.standard_error)
    factor = 1.0 if joint is None or not joint[0] > 1e-9 * separate[0] else joint / separate
    if isinstance(target, Proportion):
        if first.size is None or second.size is None:
            raise NotApplicableError(
                Argument("method", method), " gives no difference of two proportions"
            )
        first = first._replace(size=first.size / factor**2)
        second = second._replace(size=second.size / factor**2)
        inference = p_values.difference_of_proportions(first, second, options)
        test = partial(p_values.proportions_p_value, value=null, alternative=options.alternative)
        p_value = p_values.at_its_own_level(test, [first, second], options)
    else:
        inference = p_values.difference(first, second, options)
        if joint is not None:
            df = np.minimum(inference.df, design_df)
            inference = with_errors_changed(
                inference._replace(df=df), lambda e: e * factor, options
            )
    inference = inference._replace(standard_error=inference.standard_error * factor)
    shared = [note for note in first.notes if note in second.notes and note.kind is Kind.GROUPS]
    notes = tuple(shared)
    for name, own in (("First group", first.notes), ("Second group", second.notes)):
        notes += prefixed(name, (note for note in own if note not in (*shared, STOPPED_AT_ZERO)))
    hypothesis = f"the difference of the means is {null:.10g}"
    return _result(inference._replace(notes=notes), hypothesis, null, method, options, p_value)


def default_quantile_method(sample: AnySample, ranking: str) -> Method:
    """That of `quantile`. An exact test takes Ozturk's for JPS, and the standard one for an RSS."""
    if ranking == "unknown":
        return "auto"
    ranked = [each._units for each in ranked_samples(sample)]
    if ranking == "perfect" and any(units.lacks(Need.EVERY_RANK) for units in ranked):
        return "moment"
    return "standard" if any(units.lacks(Need.RANDOM_RANKS) for units in ranked) else "reduced"


def _given_ranks(
    fit: Fit, above: Array, p: float, ranking: str, alternative: Alternative
) -> tuple[float, Notes]:
    """The exact p-value of a quantile, if the ranking is known to be perfect or random."""
    fit = one_sample(fit, "the exact test", p_values.LARGE_SAMPLE_TEST)
    estimator, units = fit.estimator, fit.units
    if (
        not isinstance(estimator, LinearEstimator)
        or not units.is_single_ranking
        or not estimator.weights_follow_counts
    ):
        raise NotApplicableError(
            "the exact test needs one ranker with no ties, and the reduced-set, standard or "
            "sample mean",
            remedies=[p_values.LARGE_SAMPLE_TEST],
        )
    below = np.full(units.set_size, p)
    if ranking == "perfect":
        units.require_ordinary_ranking("the exact test")
        below = order_statistic_cdfs(p, units.set_size)
    weights, counts = estimator.weights(units.counts)[0], units.counts[0]
    p_value = p_values.exact_p_value(weights, counts, 1 - below, float(above[0]), alternative)
    text = "The test treats the units as independent, which is conservative here."
    return p_value, (Note(Kind.METHOD, text),) * (units.design.sampling != "independent")


def quantile_test(
    fit: Fit, null: float, p: float, method: str, ranking: str, alternative: Alternative
) -> HypothesisTest:
    target, above, notes = Quantile(), fit.share_above(np.array([null])), Notes()
    if ranking != "random" and (ranked := fit.exact_ranks("auto")) is not None:
        p_value, ranking = _exact_share_p_value(ranked.above(null), 1 - p, alternative), "perfect"
    elif ranking == "unknown":
        fit.require_replication()
        target.require_spread(fit)
        p_value, notes = float(quantile_p_value(fit, null, p, alternative)[0]), fit.check_size()
    else:
        p_value, notes = _given_ranks(fit, above, p, ranking, alternative)
    if (fit.y == null).any():
        text = f"Some values equal {null:.10g}; the test assumes a continuous population."
        notes += (Note(Kind.ASSUMPTION, text),)
    kind = "large-sample" if ranking == "unknown" else f"exact under {ranking} ranking"
    return HypothesisTest(
        f"the {p:g} quantile is {null:.10g}",
        float(above[0] - (1 - p)),
        p_value,
        alternative,
        f"{method}, {kind}",
        float(target.estimate(fit, p)[0]),
        **note_texts(fit.notes + notes),
    )
