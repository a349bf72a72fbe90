"""Jackknife replicates of weighted means, from which any smooth statistic gets its variance."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._arrays import Array, dot
from ..._cancellation import checkpoint
from ..._data.units import Units
from ..._designs.base import Groups
from ..._designs.rank_variances import Variance, satterthwaite_sum
from ..._estimators.base import LinearEstimator
from .jackknife import deletions


class Replicates(NamedTuple):
    """Those of one group of units or clusters, which was drawn independently of the others.

    The group adds ``scale`` times the sum of a statistic's squared changes to its variance.
    """

    changes: Iterable[Array]
    """How much each replicate changes each of K means, in blocks (K, B, some replicates)."""
    scale: float
    df: int
    repeats: Array | float = 1.0
    """How many equal replicates each one stands for. It is an array only if there is one block."""

    def mapped(self, change: Callable[[Array], Array], factor: float = 1.0) -> "Replicates":
        """Those of a function of the means, with the scale multiplied by ``factor``."""
        return self._replace(changes=map(change, self.changes), scale=self.scale * factor)


def replicates_of(estimator: LinearEstimator, units: Units, columns: Array) -> Iterator[Replicates]:
    """Delete each set in turn within its group. ``columns`` has shape (K, B, n).

    A group of one cannot lose its set. All the sets are then taken as one group, each with its
    weight, which claims no gain from the ranks.
    """
    count, n, correction = len(columns), units.n, units.design.correction(units.n)
    weights = estimator.unit_weights(units)
    means = dot(weights, columns)[..., None]
    if units.has_singleton_group:
        if n > 1:
            changes = weights * (means - columns) * (n / (n - 1))
            yield Replicates([changes], correction * (1 - 1 / n), n - 1)
        return
    repeated = (
        units if units.batch == 1 else units.subset_of_batch(np.tile(range(units.batch), count))
    )
    centred = repeated.with_y((columns - means).reshape(-1, n))
    for group in units.groups:
        blocks = (b.reshape(count, units.batch, -1) for b in deletions(estimator, centred, group))
        yield Replicates(blocks, correction * (1 - 1 / len(group)), len(group) - 1)


def replicate_variance(groups: Iterable[Replicates]) -> Variance:
    """The variance of each statistic whose changes the replicates hold."""
    parts, df = [], []
    for group in groups:
        squares = sum(dot(block * group.repeats, block) for block in group.changes)
        parts.append(group.scale * squares)
        df.append(group.df)
    return satterthwaite_sum(np.stack(parts, axis=-1), np.array(df), "jackknife")


class ReplicateChanges(NamedTuple):
    """How the replicates of one group change the weights of a run of the sample's units."""

    changes: Iterable[Array]
    """For each replicate, a change for each unit of the run. They are found as they are read."""
    scales: Array
    start: int = 0
    """The position of the run's first unit."""

    def placed(self, start: int, share: float, factor: float = 1.0) -> "ReplicateChanges":
        """Those of a part that begins at ``start``, and has this share of the whole's weight."""
        changes = (change * share for change in self.changes)
        return ReplicateChanges(changes, self.scales * factor, self.start + start)


def deletion_groups(units: Units) -> Groups:
    """The groups within which `replicates_of` deletes."""
    return [range(units.n)] if units.has_singleton_group else units.groups


def weight_changes(estimator: LinearEstimator, units: Units, deleted: Array, left: float) -> Array:
    """The change in one sample's weights if some units go, and leave this share of their group."""
    checkpoint()
    weights, is_kept = estimator.unit_weights(units)[0], np.ones(units.n, bool)
    is_kept[deleted] = False
    if units.has_singleton_group:
        return weights * (weights[deleted].sum() - ~is_kept) / left
    changes = -weights
    changes[is_kept] += estimator.unit_weights(units.subset(is_kept))[0]
    return changes


def replicate_changes(
    estimator: LinearEstimator, units: Units, together: int, rng: np.random.Generator
) -> Iterator[ReplicateChanges]:
    """The replicates of `replicates_of` as weights, for one sample.

    If ``together`` is above 1, about that many sets, drawn at random, are deleted at once.
    """
    for group in deletion_groups(units):
        if len(group) < 2:
            continue
        order = np.asarray(group) if together == 1 else rng.permutation(group)
        pieces = np.array_split(order, max(len(group) // together, 2))
        left = np.array([1 - len(piece) / len(group) for piece in pieces])
        changes = map(partial(weight_changes, estimator, units), pieces, left)
        yield ReplicateChanges(changes, left * units.design.correction(units.n))
