"""The rank-sum and signed-rank tests."""

from collections.abc import Callable

from .. import _checks as check
from .._arguments import public
from .._arrays import Array
from .._inference.diagnostics.rank_checks import check_perfect_ranking
from .._inference.hypotheses.groups import first_ranker
from .._inference.hypotheses.null_distributions import NullDistribution
from .._inference.hypotheses.perfect_ranking import RankStatistic, perfect_ranking_distribution
from .._inference.hypotheses.rank_tests import RankSumMethod, rank_sum, signed_rank
from .._inference.intervals.options import Alternative, IntervalOptions
from .._notes import Notes, prefixed
from .._origin import error_context
from .._results import HypothesisTest
from .._samples.sample import Sample
from .._types import Count

_GROUPS = ("First group", "Second group")


def _null_distribution_finder(
    n_resamples: float, rng: check.Seed
) -> Callable[[RankStatistic, Array], NullDistribution]:
    """`perfect_ranking_distribution`, with the same simulated samples at every call."""
    resamples = check.whole(n_resamples, "n_resamples", 19, 10**7)
    seed = int(check.generator(rng).integers(2**63))
    return lambda rank_statistic, scores: perfect_ranking_distribution(
        rank_statistic, scores, resamples, seed
    )


@public
def rank_sum_test(
    first: Sample,
    second: Sample,
    *,
    value: float = 0.0,
    alternative: Alternative = "two-sided",
    method: RankSumMethod = "within_ranks",
    confidence_level: float = 0.95,
    n_resamples: Count = 9999,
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
    find_distribution, pair, notes = _null_distribution_finder(n_resamples, rng), [], Notes()
    for name, sample in zip(_GROUPS, (first, second), strict=True):
        with error_context(name.lower()):
            units, of_sample = first_ranker(sample)
            if method == "bohn_wolfe":
                units.first_ranker_if_perfect("this method")
                of_sample += check_perfect_ranking(sample._ranked_units)
        pair.append(units)
        notes += prefixed(name, of_sample)
    return rank_sum(pair, null, method, options, find_distribution, notes)


@public
def signed_rank_test(
    sample: Sample,
    value: float,
    *,
    alternative: Alternative = "two-sided",
    confidence_level: float = 0.95,
    n_resamples: Count = 9999,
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
    find_distribution, (units, notes) = (
        _null_distribution_finder(n_resamples, rng),
        first_ranker(sample),
    )
    units.first_ranker_if_perfect("this method")
    notes += check_perfect_ranking(sample._ranked_units)
    return signed_rank(units, null, options, find_distribution, notes)
