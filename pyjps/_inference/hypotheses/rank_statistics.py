"""The statistics of the rank tests, each with its null distribution."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._arrays import Array
from ..._data.scale import Scale
from ..._data.units import Units
from ..._designs.base import Need
from ..._errors import NotApplicableError
from ..._messages import Remedy
from ..._notes import Kind, Note, Notes
from .null_distributions import NullDistribution
from .pairwise_differences import Differences, decimal_unit
from .perfect_ranking import RankStatistic
from .within_ranks import RankClass, permutation_distribution


class RankCount(NamedTuple):
    """How many of the differences exceed the null value, and what that is compared with."""

    statistic: float
    tails: tuple[float, float]
    distribution: NullDistribution
    differences: Differences
    untied_distribution: NullDistribution
    untied_mean: float
    notes: Notes


def on_one_grid(null: float, *samples: Units) -> tuple[list[Array], float, float]:
    """Each sample's values and the null value, as whole numbers if they are decimals; the unit."""
    values = [units.y[0] for units in samples]
    together = np.concatenate([*values, [null]])
    Scale.of(together)  # refuses a span whose differences could overflow
    if unit := decimal_unit(together):
        return [np.round(y * unit) for y in values], float(np.round(null * unit)), unit
    return values, null, 1.0


def _rank_classes(first: Units, second: Units) -> tuple[Array, Array]:
    """Each group's units, numbered alike where they have the same rank or the same tie."""
    if first.ranks is not None and second.ranks is not None:
        return first.ranks[0, :, 0], second.ranks[0, :, 0]
    rows = np.concatenate([units.unit_by_unit(slice(None)).counts for units in (first, second)])
    which = np.unique(rows.round(9), axis=0, return_inverse=True)[1].ravel()
    return which[: first.n], which[first.n :]


def _split(values: Array, rank_classes: Array) -> dict[int, Array]:
    order = np.argsort(rank_classes, kind="stable")
    names, starts = np.unique(rank_classes[order], return_index=True)
    return dict(zip(names.tolist(), np.split(values[order], starts[1:]), strict=True))


_OTHER_COMPARISONS = (Remedy(function="auc"), Remedy(function="difference"))


def count_within_ranks(first: Units, second: Units, values: list[Array], shift: float) -> RankCount:
    if first.set_size != second.set_size:
        raise NotApplicableError(
            f"the test within ranks needs one set size, but the groups have {first.set_size} and "
            f"{second.set_size}",
            remedies=[
                *_OTHER_COMPARISONS,
                Remedy("If the ranking is perfect", method="bohn_wolfe"),
            ],
        )
    if first.lacks(Need.ORDINARY_RANKING) != second.lacks(Need.ORDINARY_RANKING):
        raise NotApplicableError(
            "the groups' schemes give a rank different meanings", remedies=_OTHER_COMPARISONS
        )
    a, b = map(_split, values, _rank_classes(first, second))
    pairs = [(a[name], b[name]) for name in a if name in b]
    if not pairs:
        raise NotApplicableError(
            "no rank occurs in both groups, so the test within ranks has nothing to compare",
            remedies=_OTHER_COMPARISONS,
        )
    rank_classes = [RankClass.of(x - shift, y) for x, y in pairs]
    # A poorer ranker draws the high ranks down and the low ones up. Only balance offsets the two.
    uneven = first.lacks(Need.BALANCE) or second.lacks(Need.BALANCE)
    text = "The test assumes that both groups were ranked by the same process, however good or bad."
    notes = [Note(Kind.ASSUMPTION if uneven else Kind.METHOD, text)]
    if first.ranks is None or second.ranks is None:
        text = "A unit whose rank is a tie is compared only with those that have the same tie."
        notes.append(Note(Kind.METHOD, text))
    if unused := first.n + second.n - sum(len(s.scores) for s in rank_classes):
        text = (
            f"{unused} of the {first.n + second.n} units are left out, because the other group "
            "has no unit of their rank."
        )
        notes.append(Note(Kind.METHOD, text))
    statistic = sum(s.statistic for s in rank_classes)
    distribution = permutation_distribution(rank_classes)
    untied = permutation_distribution([s.untied() for s in rank_classes])
    differences = Differences(pairs)
    return RankCount(
        statistic=statistic,
        tails=distribution.tails(statistic),
        distribution=distribution,
        differences=differences,
        untied_distribution=untied,
        untied_mean=differences.count / 2,
        notes=tuple(notes),
    )


def count_if_perfect(
    rank_statistic: RankStatistic,
    scores: Array,
    marked: Array,
    differences: Differences,
    find_distribution: Callable[[RankStatistic, Array], NullDistribution],
) -> RankCount:
    statistic = float(scores[marked].sum() - rank_statistic.offset)
    places, notes = np.arange(1.0, len(scores) + 1), []
    distribution = untied = find_distribution(rank_statistic, places)
    if not np.array_equal(ordered := np.sort(scores), places):
        distribution = find_distribution(rank_statistic, ordered)
        text = "There are ties. The null distribution uses their midranks, and is approximate."
        notes.append(Note(Kind.METHOD, text))
    return RankCount(
        statistic=statistic,
        tails=distribution.tails(statistic),
        distribution=distribution,
        differences=differences,
        untied_distribution=untied,
        untied_mean=rank_statistic.moments()[0],
        notes=tuple(notes),
    )
