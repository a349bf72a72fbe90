"""The AUC's standard error and confidence limits, with the warnings that go with them."""

from typing import Literal

import numpy as np

from ..._data.units import Units
from ..._designs.base import Need
from ..._designs.rank_variances import Variance, satterthwaite_sum
from ..._errors import NotApplicableError
from ..._notes import Kind, Note, Notes, prefixed
from ..._results import ConfidenceInterval
from ..diagnostics import sample_checks
from ..intervals.options import USUAL_INTERVAL, WITHOUT_INTERVAL, IntervalOptions
from .auc import Placements, likelihood_limits, logit_limits, unseen_variance

AucInterval = Literal["auto", "t", "empirical_likelihood"]
GROUPS = ("Cases", "Controls")
FEW_FOR_LIKELIHOOD = 30
FEW_IN_A_STRATUM = 6
FEW_OVERLAPPING = 5
"""An interval is doubted if the smaller group's size times min(AUC, 1 - AUC) is below this."""

_Limits = tuple[float | None, tuple[float, float], Notes]


def _limits_without_overlap(estimate: float, size: float, options: IntervalOptions) -> _Limits:
    """The groups do not overlap. Each of ``size`` separate pairs does so with chance AUC."""
    bound = options.tail ** (1 / size)
    text = (
        "The groups do not overlap, so there is no standard error. The interval is a cautious one, "
        "which claims no gain from the ranks."
    )
    return None, (bound, 1.0) if estimate > 0.5 else (0.0, 1 - bound), (Note(Kind.METHOD, text),)


def _check_small_ranks(units: Units) -> Notes:
    """In an uneven design a small rank class has much of the variance, and shows little of it."""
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
            f"every value in both groups is {pair[0].y[0, 0]:g}, so they give no standard error",
            remedies=[WITHOUT_INTERVAL],
        )
    if interval == "empirical_likelihood" and not placed[0].vary:
        raise NotApplicableError(
            "empirical likelihood needs cases that differ in their places among the controls",
            remedies=[USUAL_INTERVAL],
        )
    if not (placed[0].vary or placed[1].vary):
        return _limits_without_overlap(estimate, size, options)
    parts, notes = list(map(Placements.variance, placed, pair)), Notes()
    for k, (name, units) in enumerate(zip(GROUPS, pair, strict=True)):
        if (floor := unseen_variance(units, pair[1 - k], placed[k].mean)) > parts[k].value:
            text = "Nearly all the values are equal, so their spread is borrowed from the others."
            parts[k] = Variance(np.array([floor]), units.df, "borrowed").with_note(
                Kind.COVERAGE, text
            )
        notes += prefixed(
            name,
            parts[k].notes
            + (() if units.is_census else sample_checks.check_sample_size(units.n))
            + _check_small_ranks(units),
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


def estimate_auc(
    pair: list[Units], interval: AucInterval | None, options: IntervalOptions
) -> tuple[float, float | None, ConfidenceInterval | None, Notes]:
    """Return the AUC of the cases and controls, with its standard error, interval and notes."""
    placed = [Placements.of(pair[0], pair[1]), Placements.of(pair[1], pair[0])]
    if interval is None:
        return placed[0].mean, None, None, ()
    error, ends, notes = _limits(pair, placed, interval, options)
    low, high = options.opened(np.array(ends[0]), np.array(ends[1]), (0.0, 1.0))
    return placed[0].mean, error, ConfidenceInterval(float(low), float(high)), notes
