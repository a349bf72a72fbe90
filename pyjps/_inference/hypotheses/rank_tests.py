"""The rank-sum and signed-rank tests, with the estimate and interval that invert each."""

from collections.abc import Callable
from typing import Literal

import numpy as np

from ..._arrays import Array
from ..._data.units import Units
from ..._designs.base import Need
from ..._messages import Remedy
from ..._notes import Kind, Note, Notes, note_texts
from ..._results import ConfidenceInterval, HypothesisTest
from ..intervals.options import IntervalOptions
from .null_distributions import NullDistribution, midranks, rejects, shift_limits
from .p_values import from_tails
from .pairwise_differences import Differences
from .perfect_ranking import MOST_SIMULATED, RankStatistic, RankSum, SignedRank
from .rank_statistics import RankCount, count_if_perfect, count_within_ranks, on_one_grid

RankSumMethod = Literal["within_ranks", "bohn_wolfe"]


def _rank_counts(units: Units) -> tuple[int, ...]:
    return tuple(units.counts[0].astype(int).tolist())


def _check_far_tail(count: RankCount, *samples: Units) -> Notes:
    """On a lopsided design the statistic is skewed, which a normal distribution does not show."""
    text = "With uneven ranks the normal approximation is rough, so this p-value may be too small."
    rough = sum(u.n for u in samples) > MOST_SIMULATED and any(
        u.lacks(Need.BALANCE) for u in samples
    )
    return (Note(Kind.COVERAGE, text),) if rough and min(count.tails) < 0.01 else ()


def _notes_on_sampling(*samples: Units) -> Notes:
    text = "The test treats the units as independent, and claims no gain from a finite population."
    finite = any(units.design.sampling != "independent" for units in samples)
    return (Note(Kind.METHOD, text),) if finite else ()


def _result(
    count: RankCount,
    unit: float,
    parameter: str,
    null: float,
    method: str,
    options: IntervalOptions,
    notes: Notes,
) -> HypothesisTest:
    p_value = float(from_tails(*count.tails, options.alternative))
    ends = np.array(shift_limits(count.differences, count.untied_distribution, options.tail)) / unit
    low, high = map(float, options.opened(ends[0], ends[1], (-np.inf, np.inf)))
    notes += count.notes + count.distribution.notes
    more = Remedy("If too few samples of the null distribution were simulated", n_resamples=...)
    notes += options.check_bounded(low, high, *([] if method == "within_ranks" else [more]))
    if low == high:
        text = (
            "So many values are equal that the interval has no width. A shift does not describe "
            "such values: use their means, or for two groups the AUC."
        )
        notes += (Note(Kind.COVERAGE, text),)
    if rejects(p_value, 1 - options.confidence_level) == (low <= null <= high):
        text = (
            f"The test and the interval differ about {null:.10g}, because of ties: the test allows "
            "for them, while the interval keeps its ends and holds however they are broken."
        )
        notes += (Note(Kind.METHOD, text),)
    return HypothesisTest(
        hypothesis=f"{parameter} is {null:.10g}",
        statistic=count.statistic,
        p_value=p_value,
        alternative=options.alternative,
        method=method,
        estimate=count.differences.exceeded_by(count.untied_mean) / unit,
        confidence_interval=ConfidenceInterval(low, high),
        confidence_level=options.confidence_level,
        **note_texts(notes),
    )


def rank_sum(
    pair: list[Units],
    null: float,
    method: RankSumMethod,
    options: IntervalOptions,
    find_distribution: Callable[[RankStatistic, Array], NullDistribution],
    notes: Notes,
) -> HypothesisTest:
    """Test the shift between two groups. ``notes`` are those on the samples themselves."""
    (x, y), shift, unit = on_one_grid(null, *pair)
    if method == "within_ranks":
        count = count_within_ranks(pair[0], pair[1], [x, y], shift)
    else:
        text = (
            "Bohn and Wolfe's test assumes perfect ranking, and otherwise rejects too often. The "
            "test within ranks does not."
        )
        notes += (Note(Kind.CAVEAT, text),)
        scores = midranks(np.append(x - shift, y))
        rank_statistic = RankSum(*map(_rank_counts, pair))
        marked = np.arange(len(scores)) < len(x)
        count = count_if_perfect(
            rank_statistic, scores, marked, Differences([(x, y)]), find_distribution
        )
        notes += _check_far_tail(count, *pair)
    return _result(
        count, unit, "the shift", null, method, options, notes + _notes_on_sampling(*pair)
    )


def signed_rank(
    units: Units,
    null: float,
    options: IntervalOptions,
    find_distribution: Callable[[RankStatistic, Array], NullDistribution],
    notes: Notes,
) -> HypothesisTest:
    """Test the centre of one group. ``notes`` are those on the sample itself."""
    text = (
        "The signed-rank test assumes a symmetric population and perfect ranking, and otherwise "
        "rejects too often. The tests of a quantile and of the mean do not."
    )
    notes += (Note(Kind.CAVEAT, text), *_notes_on_sampling(units))
    (y,), centre, unit = on_one_grid(null, units)
    # Values at the centre keep their places but have no sign, so they add a constant.
    scores, zeros = midranks(np.abs(y - centre)) * (y != centre), int(np.sum(y == centre))
    rank_statistic = SignedRank(_rank_counts(units))
    count = count_if_perfect(
        rank_statistic, scores, y > centre, Differences.walsh(y), find_distribution
    )
    count = count._replace(statistic=count.statistic + zeros * (zeros + 1) / 4)
    notes += _check_far_tail(count, units)
    return _result(count, unit, "the centre", null, "signed_rank", options, notes)
