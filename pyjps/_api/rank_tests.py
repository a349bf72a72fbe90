"""The rank-sum and signed-rank tests, with the estimate and interval that invert each."""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from .. import _checks as check
from .._arrays import Array
from .._data.scale import Scale
from .._data.units import Units
from .._designs.base import Need
from .._errors import NotApplicableError
from .._inference.diagnostics.rank_checks import check_perfect_ranking
from .._inference.hypotheses.null_distributions import (
    NullDistribution,
    midranks,
    rejects,
    shift_limits,
)
from .._inference.hypotheses.p_values import from_tails
from .._inference.hypotheses.pairwise_differences import Differences, decimal_unit
from .._inference.hypotheses.perfect_ranking import (
    MOST_SIMULATED,
    RankStatistic,
    RankSum,
    SignedRank,
    perfect_ranking_distribution,
)
from .._inference.hypotheses.within_ranks import Stratum, permutation_distribution
from .._inference.intervals.options import Alternative, IntervalOptions
from .._notes import Kind, Note, Notes, note_texts, prefixed
from .._origin import error_context
from .._results import ConfidenceInterval, HypothesisTest
from .._samples.sample import Sample
from .groups import first_ranker

RankSumMethod = Literal["within_ranks", "bohn_wolfe"]
_GROUPS = ("First group", "Second group")


class _Count(NamedTuple):
    """How many of the differences exceed the null value, and what that is compared with."""

    statistic: float
    tails: tuple[float, float]
    law: NullDistribution
    differences: Differences
    untied_law: NullDistribution
    untied_mean: float
    notes: Notes


def _on_one_grid(null: float, *samples: Units) -> tuple[list[Array], float, float]:
    """Each sample's values and the null value, as whole numbers if they are decimals; the unit."""
    values = [units.y[0] for units in samples]
    together = np.concatenate([*values, [null]])
    Scale.of(together)  # refuses a span whose differences could overflow
    if unit := decimal_unit(together):
        return [np.round(y * unit) for y in values], float(np.round(null * unit)), unit
    return values, null, 1.0


def _strata(first: Units, second: Units) -> tuple[Array, Array]:
    """Each group's units, numbered alike where they have the same rank or the same tie."""
    if first.ranks is not None and second.ranks is not None:
        return first.ranks[0, :, 0], second.ranks[0, :, 0]
    rows = np.concatenate([units.unit_by_unit(slice(None)).counts for units in (first, second)])
    which = np.unique(rows.round(9), axis=0, return_inverse=True)[1].ravel()
    return which[: first.n], which[first.n :]


def _split(values: Array, strata: Array) -> dict[int, Array]:
    order = np.argsort(strata, kind="stable")
    names, starts = np.unique(strata[order], return_index=True)
    return dict(zip(names.tolist(), np.split(values[order], starts[1:]), strict=True))


def _within_ranks(first: Units, second: Units, values: list[Array], shift: float) -> _Count:
    if first.set_size != second.set_size:
        raise NotApplicableError(
            f"the test within ranks needs one set size, but the groups have {first.set_size} and "
            f"{second.set_size}. auc (--auc) and difference apply, and so does "
            "method='bohn_wolfe' if ranking is perfect"
        )
    if first.lacks(Need.ORDINARY_RANKING) != second.lacks(Need.ORDINARY_RANKING):
        raise NotApplicableError(
            "the groups' schemes give a rank different meanings; auc (--auc) and difference apply"
        )
    a, b = map(_split, values, _strata(first, second))
    pairs = [(a[name], b[name]) for name in a if name in b]
    if not pairs:
        raise NotApplicableError(
            "no rank occurs in both groups, so the test within ranks has nothing to compare; "
            "auc (--auc) and difference need no common rank"
        )
    strata = [Stratum.of(x - shift, y) for x, y in pairs]
    # A poorer ranker draws the high ranks down and the low ones up. Only balance offsets the two.
    uneven = first.lacks(Need.BALANCE) or second.lacks(Need.BALANCE)
    text = "The test assumes that both groups were ranked by the same process, however good or bad."
    notes = [Note(Kind.ASSUMPTION if uneven else Kind.METHOD, text)]
    if first.ranks is None or second.ranks is None:
        text = "A unit whose rank is a tie is compared only with those that have the same tie."
        notes.append(Note(Kind.METHOD, text))
    if unused := first.n + second.n - sum(len(s.scores) for s in strata):
        text = (
            f"{unused} of the {first.n + second.n} units are left out, because the other group "
            "has no unit of their rank."
        )
        notes.append(Note(Kind.METHOD, text))
    statistic, law = sum(s.statistic for s in strata), permutation_distribution(strata)
    untied, differences = permutation_distribution([s.untied() for s in strata]), Differences(pairs)
    return _Count(
        statistic=statistic,
        tails=law.tails(statistic),
        law=law,
        differences=differences,
        untied_law=untied,
        untied_mean=differences.count / 2,
        notes=tuple(notes),
    )


def _law_finder(
    n_resamples: float, rng: check.Seed
) -> Callable[[RankStatistic, Array], NullDistribution]:
    """`perfect_ranking_distribution`, with the same simulated samples at every call."""
    resamples = check.whole(n_resamples, "n_resamples", 19, 10**7)
    seed = int(check.generator(rng).integers(2**63))
    return lambda rank_statistic, scores: perfect_ranking_distribution(
        rank_statistic, scores, resamples, seed
    )


def _if_perfect(
    rank_statistic: RankStatistic,
    scores: Array,
    marked: Array,
    differences: Differences,
    find_law: Callable[[RankStatistic, Array], NullDistribution],
) -> _Count:
    statistic = float(scores[marked].sum() - rank_statistic.offset)
    places, notes = np.arange(1.0, len(scores) + 1), []
    law = untied = find_law(rank_statistic, places)
    if not np.array_equal(ordered := np.sort(scores), places):
        law = find_law(rank_statistic, ordered)
        text = "There are ties. The null law uses the observed midranks, and is then approximate."
        notes.append(Note(Kind.METHOD, text))
    return _Count(
        statistic=statistic,
        tails=law.tails(statistic),
        law=law,
        differences=differences,
        untied_law=untied,
        untied_mean=rank_statistic.moments()[0],
        notes=tuple(notes),
    )


def _rank_counts(units: Units) -> tuple[int, ...]:
    return tuple(units.counts[0].astype(int).tolist())


def _of_far_tail(found: _Count, *samples: Units) -> Notes:
    """On a lopsided design the statistic is skewed, which a normal law does not show."""
    text = "With uneven ranks the normal law is rough in its tails: this p-value may be too small."
    rough = sum(u.n for u in samples) > MOST_SIMULATED and any(
        u.lacks(Need.BALANCE) for u in samples
    )
    return (Note(Kind.COVERAGE, text),) if rough and min(found.tails) < 0.01 else ()


def _of_sampling(*samples: Units) -> Notes:
    text = "The test treats the units as independent, and claims no gain from a finite population."
    finite = any(units.design.sampling != "independent" for units in samples)
    return (Note(Kind.METHOD, text),) if finite else ()


def _result(
    found: _Count,
    unit: float,
    what: str,
    null: float,
    method: str,
    options: IntervalOptions,
    notes: Notes,
) -> HypothesisTest:
    p_value = float(from_tails(*found.tails, options.alternative))
    ends = np.array(shift_limits(found.differences, found.untied_law, options.tail)) / unit
    low, high = map(float, options.opened(ends[0], ends[1], (-np.inf, np.inf)))
    notes += found.notes + found.law.notes
    more = " If the law was simulated, more n_resamples may do." * (method != "within_ranks")
    notes += options.check_bounded(low, high, more)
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
        hypothesis=f"{what} is {null:.10g}",
        statistic=found.statistic,
        p_value=p_value,
        alternative=options.alternative,
        method=method,
        estimate=found.differences.exceeded_by(found.untied_mean) / unit,
        confidence_interval=ConfidenceInterval(low, high),
        confidence_level=options.confidence_level,
        **note_texts(notes),
    )


def rank_sum_test(
    first: Sample,
    second: Sample,
    *,
    value: float = 0.0,
    alternative: Alternative = "two-sided",
    method: RankSumMethod = "within_ranks",
    confidence_level: float = 0.95,
    n_resamples: int | float = 9999,
    rng: check.Seed = None,
) -> HypothesisTest:
    """Test that the first population is the second one shifted up by ``value``.

    The statistic counts the differences x - y, first less second, that exceed ``value``; one that
    equals it counts a half. "greater" is the alternative that the first tends to be larger. The
    estimate is the shift at which the count meets its null mean, and the interval holds the
    shifts that the test does not reject. Several rankers are represented by the first.

    - ``within_ranks`` (Fligner and MacEachern) pairs only units of the same rank. Its permutation
      law holds for any ranker and allocation, if both groups share a set size and a ranking
      process.
    - ``bohn_wolfe`` pairs all the units, and assumes perfect ranking. The set sizes may differ. At
      middling sample sizes its law comes from ``n_resamples`` simulations, seeded by ``rng``.

    >>> a = Sample([5, 7, 6, 9, 8, 10], [1, 1, 1, 2, 2, 2], set_size=2, design="rss")
    >>> b = Sample([1, 3, 2, 5, 4, 6], [1, 1, 1, 2, 2, 2], set_size=2, design="rss")
    >>> found = rank_sum_test(a, b, alternative="greater")
    >>> found.statistic, round(found.p_value, 4), found.estimate
    (18.0, 0.0025, 4.0)
    """
    null = check.real(value, "value")
    check.choice(method, "method", RankSumMethod)
    options = IntervalOptions.checked(confidence_level=confidence_level, alternative=alternative)
    find_law, pair, notes = _law_finder(n_resamples, rng), [], Notes()
    for name, sample in zip(_GROUPS, (first, second), strict=True):
        with error_context(name.lower()):
            units, own = first_ranker(sample)
            if method == "bohn_wolfe":
                units.first_ranker_if_perfect("this method")
                own += check_perfect_ranking(sample._ranked_units)
        pair.append(units)
        notes += prefixed(name, own)
    (x, y), shift, unit = _on_one_grid(null, *pair)
    if method == "within_ranks":
        found = _within_ranks(pair[0], pair[1], [x, y], shift)
    else:
        text = (
            "Bohn and Wolfe's test assumes perfect ranking, and otherwise rejects too often. The "
            "test within ranks does not."
        )
        notes += (Note(Kind.ASSUMPTION, text),)
        scores, rank_statistic = (
            midranks(np.append(x - shift, y)),
            RankSum(*map(_rank_counts, pair)),
        )
        marked = np.arange(len(scores)) < len(x)
        found = _if_perfect(rank_statistic, scores, marked, Differences([(x, y)]), find_law)
        notes += _of_far_tail(found, *pair)
    return _result(found, unit, "the shift", null, method, options, notes + _of_sampling(*pair))


def signed_rank_test(
    sample: Sample,
    value: float,
    *,
    alternative: Alternative = "two-sided",
    confidence_level: float = 0.95,
    n_resamples: int | float = 9999,
    rng: check.Seed = None,
) -> HypothesisTest:
    """Test that a symmetric population's centre is ``value``, assuming perfect ranking.

    The statistic counts the averages (y_i + y_j)/2, i <= j, that exceed ``value``; one that equals
    it counts a half. The estimate is the centre at which the count meets its null mean: with equal
    counts of the ranks, the pseudo-median. The interval holds the centres that the test does not
    reject. At middling sample sizes the law comes from ``n_resamples`` simulations, seeded by
    ``rng``. `quantile_test` and `mean_test` assume neither symmetry nor perfect ranking.

    >>> found = signed_rank_test(Sample([5, 7, 6, 9, 8, 10], [1, 1, 1, 2, 2, 2], set_size=2), 4)
    >>> found.statistic, round(found.p_value, 4), found.estimate
    (21.0, 0.0132, 7.5)
    """
    null = check.real(value, "value")
    options = IntervalOptions.checked(confidence_level=confidence_level, alternative=alternative)
    find_law, (units, notes) = _law_finder(n_resamples, rng), first_ranker(sample)
    units.first_ranker_if_perfect("this method")
    text = (
        "The signed-rank test assumes a symmetric population and perfect ranking, and otherwise "
        "rejects too often. The tests of a quantile and of the mean do not."
    )
    notes += (
        *check_perfect_ranking(sample._ranked_units),
        Note(Kind.ASSUMPTION, text),
        *_of_sampling(units),
    )
    (y,), centre, unit = _on_one_grid(null, units)
    # Values at the centre keep their places but have no sign, so they add a constant.
    scores, zeros = midranks(np.abs(y - centre)) * (y != centre), int(np.sum(y == centre))
    rank_statistic = SignedRank(_rank_counts(units))
    found = _if_perfect(rank_statistic, scores, y > centre, Differences.walsh(y), find_law)
    found = found._replace(statistic=found.statistic + zeros * (zeros + 1) / 4)
    notes += _of_far_tail(found, units)
    return _result(found, unit, "the centre", null, "signed_rank", options, notes)
