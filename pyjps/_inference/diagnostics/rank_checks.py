"""Warnings that the ranks cannot be right, or are not as good as a method assumes."""

from collections.abc import Callable

import numpy as np
from scipy.special import chdtrc, ndtr, stdtr

from ... import _checks as check
from ..._arrays import Array, count_below, dot, evenly_spaced
from ..._data.units import Units
from ..._designs.base import Need
from ..._estimators.rank_regression import rank_polynomials
from ..._messages import Message, Remedy
from ..._notes import Kind, Note, Notes
from ..._samples.sample import Sample
from . import ranking_tests
from .ranker_quality import mean_ranks
from .ranking_tests import correlation

FALSE_ALARMS = 0.01
"""How often each check of the ranks doubts sound ones, if they are random."""
MOST_SORTED = 10_000
LEVEL = 0.05
RESAMPLES = 499
MOST_TESTED = 1_000
"""A larger sample is tested on this many of its units, drawn at random."""
_OTHER_TRAIT = Remedy(
    "If the units were ranked by another trait, and this one falls as that rises",
    "mean",
    method="calibrated",
)
LOOK_REVERSED = Message(
    "look reversed: rank 1 should be the smallest unit of its set.", remedies=[_OTHER_TRAIT]
)
_ASSUMED = Note(
    Kind.CAVEAT,
    "This assumes perfect ranking. In simulations of an unbalanced design with a ranker of quality "
    "0.7, 95% intervals held the true value 86% of the time; with a poor ranker, far less often.",
)


def _uniformity_p_values(counts: Array, n: int) -> Array:
    """For each ranker's counts, a p-value against uniform ranks.

    Ties written as the lowest rank shift the ranks' mean, and scores taken for ranks also change
    their spread. Those two are tested apart from Pearson's statistic, which needs larger counts.
    """
    size = counts.shape[-1]
    leading = np.abs(counts @ rank_polynomials(size)[:, :2]).max(axis=-1)
    least, tests = 2 * ndtr(leading / -(n**0.5)), min(size - 1, 2)
    if size > 3 and n >= 3 * size:
        return (tests + 1) * np.minimum(
            least, chdtrc(size - 1, np.abs(dot(counts, counts) * (size / n) - n))
        )
    return tests * least


def _reversal_p_values(units: Units, scores: Callable[[Units], Array]) -> Array:
    """For each row of ``scores``, a p-value against its not falling; or 1s, if no row falls."""
    some = units if units.n <= MOST_SORTED else units.subset(evenly_spaced(units.n, MOST_SORTED))
    each, order = scores(some), count_below(np.sort(some.y[0]), some.y[0]) - some.n / 2
    if not np.count_nonzero(dot(each, order) < 0):
        return np.ones(len(each))
    r, df = correlation(each, order), some.n - 2
    return stdtr(df, r * np.sqrt(df / np.maximum(1 - r**2, 1e-12)))


def covariate_orders(units: Units) -> Array:
    """For each covariate, the measured units' places in its order: (K, n)."""
    assert units.covariates is not None
    return np.array(
        [np.unique(x, return_inverse=True)[1] for x in units.covariates[0, :, 0].T], float
    )


def check_ranks(units: Units | None) -> Notes:
    """Warn of ranks that cannot be right."""
    return () if units is None else units.memo("rank checks", lambda: _check_ranks(units))


def _check_ranks(units: Units) -> Notes:
    if units.set_size == 1 or units.n < 5:
        return ()
    checks: list[tuple[Kind, Array, str]] = [
        (Kind.REVERSED, _reversal_p_values(units, mean_ranks), LOOK_REVERSED)
    ]
    if not units.lacks(Need.RANDOM_RANKS):
        cause = (
            "are far from uniform, which those of a random sample are not, so the estimate may be "
            "badly biased. Check the set size; that they are ranks within a set, not scores; that "
            "a tie is written as 2-3, not as its lowest rank; and that the design is not 'rss'."
        )
        counts = units.totals(1, by_ranker=True)[0][0]
        checks.append((Kind.NOT_UNIFORM, _uniformity_p_values(counts, units.n), cause))
    notes = []
    if units.covariates is not None:
        p_values = _reversal_p_values(units, covariate_orders) * len(units.covariate_names)
        if names := np.array(units.covariate_names)[p_values < FALSE_ALARMS].tolist():
            text = Message(
                f"The covariate {check.listing(names)} runs backwards: it falls as the "
                "measurement rises, so the ranks by it are reversed.",
                remedies=[Remedy("To declare that", "read_sample", descending=names), _OTHER_TRAIT],
            )
            notes, checks = [Note(Kind.REVERSED, text)], checks[1:]
    for kind, p_values, cause in checks:
        if len(doubted := (p_values < FALSE_ALARMS / units.rankers).nonzero()[0]):
            who = f" of ranker {', '.join(map(str, doubted + 1))}" if units.rankers > 1 else ""
            notes.append(Note(kind, Message(f"The ranks{who} ", cause)))
    return tuple(notes)


def check_perfect_ranking(units: Units | None) -> Notes:
    """A warning if the sample rejects, at the 5% level, that its first ranker is perfect.

    The test's seed is fixed, so a sample always gets the same answer.

    >>> from pyjps import draw_rss
    >>> samples = [draw_rss("normal", 60, 3, ranking=r, rng=1) for r in (1, 0)]
    >>> [len(check_perfect_ranking(sample._units)) for sample in samples]
    [0, 1]
    """
    return (
        ()
        if units is None
        else units.memo("perfect ranking", lambda: _check_perfect_ranking(units.ranker(0)))
    )


def _check_perfect_ranking(first: Units) -> Notes:
    if first.ranks is None or first.set_size == 1:
        return ()
    rng = np.random.default_rng(0)
    tested = np.sort(rng.choice(first.n, min(first.n, MOST_TESTED), replace=False))
    y, ranks = first.y[0, tested], first.ranks[0, tested, 0].astype(int)
    p_value = ranking_tests.perfect_ranking_test([(y, ranks, first.set_size)], RESAMPLES, rng)[1]
    if p_value >= LEVEL:
        return ()
    shown = f"p = {p_value:.2g}" if p_value > 1 / (RESAMPLES + 1) else f"p <= {p_value:.2g}"
    text = (
        f"The sample rejects perfect ranking ({shown}), which this method assumes, so its result "
        "should not be trusted."
    )
    return (Note(Kind.ASSUMPTION, text),)


def perfect_ranking_notes(sample: Sample) -> Notes:
    """What one sample is told wherever perfect ranking is assumed."""
    text = "Any exact limits treat the units as independent, which is conservative here."
    finite = (Note(Kind.METHOD, text),) if sample._units.design.inverse_population else ()
    return (_ASSUMED, *check_perfect_ranking(sample._ranked_units), *finite)
