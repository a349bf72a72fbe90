"""When a sample can give no interval, or one that should not be trusted."""

from collections.abc import Callable

import numpy as np
from scipy.special import chdtrc, ndtr, stdtr

from ... import _checks as check
from ..._arrays import Array, count_below, dot, evenly_spaced
from ..._data.units import Units
from ..._designs.base import Need
from ..._errors import InputError, NotApplicableError
from ..._estimators.rank_regression import rank_polynomials
from ..._notes import Kind, Note, Notes
from ..intervals.skewness_correction import LOOKS_SYMMETRIC, shape
from .ranker_quality import mean_ranks
from .ranking_tests import correlation

FEW_UNITS = 10
FEW_AT_AN_END = 6
FALSE_ALARMS = 0.01
"""How often each check of the ranks doubts sound ones, if they are random."""
MOST_SORTED = 10_000


_ALONE = "interval=None (--interval none) gives the estimate alone"


def require_two_units(units: Units) -> None:
    if units.n < 2:
        raise NotApplicableError(f"one unit gives no standard error or interval; {_ALONE}")


def require_spread(units: Units) -> None:
    """Refuse a standard error that the data cannot give."""
    require_two_units(units)
    if not np.count_nonzero(units.y != units.y[0, 0]):
        raise NotApplicableError(
            f"all {units.n} values are the same (constant {units.y[0, 0]:g}), so they give no "
            f"standard error; {_ALONE}, and a proportion gets an interval even so"
        )


def require_binary(units: Units) -> None:
    for row in np.flatnonzero((units.y[0] != 0) & (units.y[0] != 1))[:1]:
        raise InputError(
            f"a proportion needs values of 0 and 1, but unit {row + 1} is {units.y[0, row]:g}"
        )


def check_empty_ranks(units: Units) -> Notes:
    if np.count_nonzero(units.counts[0]) == units.set_size:
        return ()
    empty = np.flatnonzero(units.counts[0] == 0) + 1
    if len(empty) == units.set_size - 1 > 0 and units.n > 1:
        text = "Every unit has the same rank, so the sample may miss much of the population."
        return (Note(Kind.COVERAGE, text),)
    return (Note(Kind.METHOD, f"Empty strata: no unit has rank {check.abridged(empty)}."),)


def check_sample_size(units: Units) -> Notes:
    text = f"With only {units.n} units, the sample is too small to trust the interval fully."
    return (Note(Kind.COVERAGE, text),) if units.n < FEW_UNITS and not units.is_census else ()


def check_end_ranks(units: Units) -> Notes:
    """A long tail lies in an end stratum, and a few units there may all miss it."""
    if not units.lacks(Need.BALANCE) or units.has_singleton_group:
        return ()
    counts, skew, notes = units.ranker(0).counts[0], shape(units).l_skewness[0], []
    for rank, toward in ((1, -skew), (units.set_size, skew)):
        if counts[rank - 1] < min(FEW_AT_AN_END, counts.max() / 2) and toward > -LOOKS_SYMMETRIC:
            text = (
                f"Rank {rank} has only {counts[rank - 1]:g} units. If the population has a long "
                "tail at that end, the interval covers less often than it says."
            )
            notes.append(Note(Kind.COVERAGE, text))
    return tuple(notes)


def check_unsampled_ranks(units: Units) -> Notes:
    """A mean depends on the whole population, and each rank reaches only a part."""
    empty = units.counts[0] == 0
    ends = [rank for rank in (1, units.set_size) if empty[rank - 1]]
    if not ends and not (empty[:-2] & empty[1:-1] & empty[2:]).any():
        return ()
    which = f"rank {' or '.join(map(str, ends))}" if ends else "any of a run of ranks"
    text = (
        f"No unit has {which}, so the sample says little of that part of the population. If the "
        "values are skewed, this mean is biased even under perfect ranking; exact limits for "
        "quantiles still hold."
    )
    return (Note(Kind.COVERAGE, text),)


def check_skewness(units: Units) -> Notes:
    """Cochran's rule asks for n > 25 skewness^2. Below 1, skewness is mostly noise."""
    value = float(shape(units).skewness[0])
    text = (
        f"The values are skewed (skewness {value:.1f}), and {units.n} units may miss the long "
        "tail: the interval may cover less often than it says."
    )
    return (Note(Kind.COVERAGE, text),) if abs(value) > 1 and units.n < 25 * value**2 else ()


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


def check_ranks(units: Units) -> Notes:
    """Warn of ranks that cannot be right."""
    return units.memo("doubts", lambda: _check_ranks(units))


def _check_ranks(units: Units) -> Notes:
    if units.set_size == 1 or units.n < 5:
        return ()
    checks = [
        (
            _reversal_p_values(units, mean_ranks),
            "look reversed: rank 1 should be the smallest unit of its set.",
        )
    ]
    if not units.lacks(Need.RANDOM_RANKS):
        cause = (
            "are far from uniform, which those of a random sample are not, so the estimate may be "
            "badly biased. Check the set size; that they are ranks within a set, not scores; that "
            "a tie is written as 2-3, not as its lowest rank; and that the design is not 'rss'."
        )
        checks.append((_uniformity_p_values(units.totals(1, by_ranker=True)[0][0], units.n), cause))
    notes = []
    if units.covariates is not None:
        p_values = _reversal_p_values(units, covariate_orders) * len(units.covariate_names)
        if names := list(np.array(units.covariate_names)[p_values < FALSE_ALARMS]):
            text = (
                f"The covariate {check.listing(names)} runs backwards: it falls as y rises. "
                "Declare that with descending= (--descending), or the ranks by it are reversed."
            )
            notes, checks = [Note(Kind.DATA, text)], checks[1:]
    for p_values, cause in checks:
        if len(found := (p_values < FALSE_ALARMS / units.rankers).nonzero()[0]):
            who = f" of ranker {', '.join(map(str, found + 1))}" if units.rankers > 1 else ""
            notes.append(Note(Kind.DATA, f"The ranks{who} {cause}"))
    return tuple(notes)
