"""The area under the ROC curve of two ranked samples."""

from typing import Literal

import numpy as np

from .. import _checks as check
from .._data.units import Units
from .._designs.base import Need
from .._designs.rank_variances import Variance, satterthwaite_sum
from .._errors import NotApplicableError
from .._inference.diagnostics import sample_checks
from .._inference.hypotheses.auc import Placements, likelihood_limits, logit_limits, unseen_variance
from .._inference.intervals.options import Alternative, IntervalOptions
from .._notes import Kind, Note, Notes, note_texts, prefixed
from .._origin import error_context
from .._results import ConfidenceInterval, Estimate
from .._samples.sample import Sample
from .groups import first_ranker

AucInterval = Literal["auto", "t", "empirical_likelihood"]
_GROUPS = ("Cases", "Controls")
FEW_FOR_LIKELIHOOD = 30
FEW_IN_A_STRATUM = 6
FEW_OVERLAPPING = 5
"""An interval is doubted if the smaller group's size times min(AUC, 1 - AUC) is below this."""

_Limits = tuple[float | None, tuple[float, float], Notes]


def _if_apart(estimate: float, size: float, options: IntervalOptions) -> _Limits:
    """The groups do not overlap. Each of ``size`` separate pairs does so with chance AUC."""
    bound = options.tail ** (1 / size)
    text = (
        "The groups do not overlap, so there is no standard error. The interval is a cautious one, "
        "which claims no gain from the ranks."
    )
    return None, (bound, 1.0) if estimate > 0.5 else (0.0, 1 - bound), (Note(Kind.METHOD, text),)


def _of_thin_strata(units: Units) -> Notes:
    """In an uneven design a small stratum has much of the variance, and shows little of it."""
    counts = units.counts[0]
    if not units.lacks(Need.BALANCE) or counts.min() >= min(FEW_IN_A_STRATUM, counts.max() / 2):
        return ()
    text = (
        f"Rank {counts.argmin() + 1} has only {counts.min():g} of the {units.n} units: the "
        "interval may cover less often than it says."
    )
    return (Note(Kind.COVERAGE, text),)


def _limits(
    pair: list[Units], placed: list[Placements], interval: AucInterval, options: IntervalOptions
) -> _Limits:
    """The standard error, both limits, and the notes on them."""
    estimate, size = placed[0].mean, min(units.effective_size for units in pair)
    if np.ptp(np.append(pair[0].y, pair[1].y)) == 0:
        raise NotApplicableError(
            f"every value in both groups is {pair[0].y[0, 0]:g}, so they give no standard error; "
            "interval=None (--interval none) gives the estimate alone"
        )
    if interval == "empirical_likelihood" and not placed[0].vary:
        raise NotApplicableError(
            "empirical likelihood needs cases that differ in their places among the controls; "
            "the default interval applies"
        )
    if not (placed[0].vary or placed[1].vary):
        return _if_apart(estimate, size, options)
    parts, notes = list(map(Placements.variance, placed, pair)), Notes()
    for k, (name, units) in enumerate(zip(_GROUPS, pair, strict=True)):
        if (least := unseen_variance(units, pair[1 - k], placed[k].mean)) > parts[k].value:
            text = "Nearly all the values are equal, so their spread is borrowed from the others."
            parts[k] = Variance(np.array([least]), units.df, "borrowed").with_note(
                Kind.COVERAGE, text
            )
        notes += prefixed(
            name,
            parts[k].notes
            + (() if units.is_census else sample_checks.check_sample_size(units.n))
            + _of_thin_strata(units),
        )
    whole = satterthwaite_sum(
        np.concatenate([p.value for p in parts]), np.concatenate([p.df for p in parts]), "empirical"
    )
    error = float(np.sqrt(whole.value))
    margin = float(options.critical_value(whole.df)) * error
    if size * min(estimate, 1 - estimate) < FEW_OVERLAPPING and error:
        text = "Few units lie where the groups overlap, so the interval is rough."
        notes += (Note(Kind.COVERAGE, text),)
    if interval == "auto" or not error:
        return error, logit_limits(estimate, margin), notes
    if interval == "t":
        return error, (max(estimate - margin, 0.0), min(estimate + margin, 1.0)), notes
    if size < FEW_FOR_LIKELIHOOD:
        text = "Empirical likelihood covers less often than it says in small samples."
        notes += (Note(Kind.COVERAGE, text),)
    return error, likelihood_limits(placed[0], error**2, options.tail), notes


def auc(
    cases: Sample,
    controls: Sample,
    *,
    interval: AucInterval | None = "auto",
    confidence_level: float = 0.95,
    alternative: Alternative = "two-sided",
) -> Estimate:
    """Estimate P(case > control), with a tie counted as a half: the area under the ROC curve.

    A unit's placement is the other group's standard CDF at its value. The estimate is the standard
    mean of the cases' placements. Its variance is the sum, over the two groups, of the variance of
    the standard mean of their placements. The ranking need not be good, nor alike in both groups,
    and their designs and set sizes may differ. Several rankers are represented by the first.

    The default interval is Student's on the scale of log odds, with Satterthwaite's degrees of
    freedom. ``interval="t"`` is Student's on the AUC's own scale, and ``"empirical_likelihood"``
    is the scaled empirical likelihood of the cases' placements.

    >>> a = Sample([3, 7, 6, 9, 5, 10], [1, 1, 1, 2, 2, 2], set_size=2, design="rss")
    >>> b = Sample([1, 4, 2, 8, 4, 6], [1, 1, 1, 2, 2, 2], set_size=2, design="rss")
    >>> round(auc(a, b).estimate, 4)
    0.7639
    """
    if interval is not None:
        check.choice(interval, "interval", AucInterval)
    options = IntervalOptions.checked(confidence_level=confidence_level, alternative=alternative)
    pair, notes = [], Notes()
    for name, sample in zip(_GROUPS, (cases, controls), strict=True):
        with error_context(name.lower()):
            units, own = first_ranker(sample)
            if units.lacks(Need.EVERY_RANK):
                missing = np.flatnonzero(units.counts[0] == 0) + 1
                raise NotApplicableError(
                    f"this ranked set sample has no unit of rank {', '.join(map(str, missing))}, "
                    "so the AUC would be biased; rank_sum_test applies (leave out --auc)"
                )
            if interval is not None:
                sample_checks.require_two_units(units)
        pair.append(units)
        notes += prefixed(name, own + sample_checks.check_empty_ranks(units))
    placed = [Placements.of(pair[0], pair[1]), Placements.of(pair[1], pair[0])]
    error, bounds = None, None
    if interval is not None:
        error, ends, more = _limits(pair, placed, interval, options)
        low, high = options.opened(np.array(ends[0]), np.array(ends[1]), (0.0, 1.0))
        bounds, notes = ConfidenceInterval(float(low), float(high)), notes + more
    return Estimate(
        estimate=placed[0].mean,
        standard_error=error,
        confidence_interval=bounds,
        method="standard",
        quantity="AUC",
        confidence_level=options.confidence_level,
        interval=interval,
        n=cases.n + controls.n,
        alternative=options.alternative,
        **note_texts(notes),
    )
