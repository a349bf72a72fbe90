"""The rank-sum and signed-rank tests."""

from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Unpack

from .. import _checks as check
from .._arguments import public
from .._arrays import Array
from .._inference.diagnostics.rank_checks import check_perfect_ranking
from .._inference.hypotheses.groups import first_ranker
from .._inference.hypotheses.null_distributions import NullDistribution
from .._inference.hypotheses.perfect_ranking import RankStatistic, perfect_ranking_distribution
from .._inference.hypotheses.rank_tests import RankSumMethod, rank_sum, signed_rank
from .._inference.intervals.options import IntervalOptions
from .._notes import Notes, prefixed
from .._options import Option
from .._origin import error_context
from .._results import HypothesisTest
from .._samples.sample import Sample
from .._types import Count
from .options import RESAMPLES, LevelOptions, NullValue, Rng

_GROUPS = ("First group", "Second group")


RankSumTest = Annotated[
    RankSumMethod,
    Option(
        "Fligner and MacEachern's test, within_ranks, pairs only units of the same rank. Its "
        "permutation distribution holds for any ranker and allocation, if both groups share a set "
        "size and a ranking process. The test bohn_wolfe pairs all the units and assumes perfect "
        "ranking; the set sizes may then differ."
    ),
]


class RankTestOptions(LevelOptions, total=False):
    n_resamples: Annotated[
        Count,
        replace(
            RESAMPLES,
            help="The number of simulated samples, at the middling sample sizes where the null "
            "distribution under perfect ranking is simulated.",
            default=9999,
        ),
    ]
    rng: Rng


def _null_distribution_finder(
    options: RankTestOptions,
) -> Callable[[RankStatistic, Array], NullDistribution]:
    """`perfect_ranking_distribution`, with the same simulated samples at every call."""
    resamples = check.whole(options["n_resamples"], "n_resamples", 19, 10**7)
    seed = int(check.repeatable_generator(options["rng"]).integers(2**63))
    return lambda rank_statistic, scores: perfect_ranking_distribution(
        rank_statistic, scores, resamples, seed
    )


@public
def rank_sum_test(
    first: Sample,
    second: Sample,
    *,
    value: NullValue = 0.0,
    method: RankSumTest = "within_ranks",
    **options: Unpack[RankTestOptions],
) -> HypothesisTest:
    """Test that the first population is the second one shifted up by a given value.

    If a sample has several rankers, only the first is used.

    Parameters
    ----------
    first, second : Sample
        One ranked sample of each group.
    alternative
        So ``"greater"`` is that the first group tends to be larger.

    Returns
    -------
    HypothesisTest
        The statistic and p-value, with the estimate of the shift and its confidence interval.

    Notes
    -----
    The statistic counts the differences x - y, first group minus second, that exceed ``value``. A
    difference that equals it counts a half. The estimate is the shift at which the count equals its
    null mean, and the interval holds the shifts that the test does not reject.

    References
    ----------
    Fligner, M. A. and MacEachern, S. N. (2006). Nonparametric two-sample methods for ranked-set
    sample data. *Journal of the American Statistical Association* 101, 1107-1118.

    ``docs/methods-designs.md`` gives the definitions, and what they were checked against.

    Examples
    --------
    >>> import pyjps
    >>> a = pyjps.Sample([5, 7, 6, 9, 8, 10], [1, 1, 1, 2, 2, 2], set_size=2, design="rss")
    >>> b = pyjps.Sample([1, 3, 2, 5, 4, 6], [1, 1, 1, 2, 2, 2], set_size=2, design="rss")
    >>> test = pyjps.rank_sum_test(a, b, alternative="greater")
    >>> test.statistic, round(test.p_value, 4), test.estimate
    (18.0, 0.0025, 4.0)
    """
    null = check.real(value, "value")
    check.choice(method, "method", RankSumMethod)
    levels = IntervalOptions.checked(**options)
    find_distribution, pair, notes = _null_distribution_finder(options), [], Notes()
    for name, sample in zip(_GROUPS, (first, second), strict=True):
        with error_context(name.lower()):
            units, of_sample = first_ranker(sample)
            if method == "bohn_wolfe":
                units.first_ranker_if_perfect("this method")
                of_sample += check_perfect_ranking(sample._ranked_units)
        pair.append(units)
        notes += prefixed(name, of_sample)
    return rank_sum(pair, null, method, levels, find_distribution, notes)


@public
def signed_rank_test(
    sample: Sample, value: NullValue, **options: Unpack[RankTestOptions]
) -> HypothesisTest:
    """Test that the centre of a symmetric population has a given value.

    The test assumes perfect ranking. `quantile_test` and `mean_test` assume neither that nor
    symmetry.

    Parameters
    ----------
    sample : Sample
        One ranked sample.

    Returns
    -------
    HypothesisTest
        The statistic and p-value, with the estimate of the centre and its confidence interval.

    Notes
    -----
    The statistic counts the averages (y_i + y_j) / 2, for i <= j, that exceed ``value``. An average
    that equals it counts a half. The estimate is the centre at which the count equals its null
    mean; with equal counts of the ranks, that is the pseudo-median. The interval holds the centres
    that the test does not reject.

    References
    ----------
    ``docs/methods-designs.md`` gives the definition, and what it was checked against.

    Examples
    --------
    >>> import pyjps
    >>> sample = pyjps.Sample([5, 7, 6, 9, 8, 10], [1, 1, 1, 2, 2, 2], set_size=2)
    >>> test = pyjps.signed_rank_test(sample, 4)
    >>> test.statistic, round(test.p_value, 4), test.estimate
    (21.0, 0.0132, 7.5)
    """
    null = check.real(value, "value")
    levels = IntervalOptions.checked(**options)
    find_distribution = _null_distribution_finder(options)
    units, notes = first_ranker(sample)
    units.first_ranker_if_perfect("this method")
    notes += check_perfect_ranking(sample._ranked_units)
    return signed_rank(units, null, levels, find_distribution, notes)
