"""The jackknife of a column that is zero for most units, at a cost that ignores those units.

Units with the same ranks and covariates are of one kind. A weight does not depend on the values, so
deleting any unit of a kind changes the weights alike, and one deletion serves for all of them.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._arrays import Array, dot
from ..._data.units import Units
from ..._estimators.base import LinearEstimator
from .replicates import Replicates, deletion_groups, weight_changes

MOST_KINDS = 64
"""Each kind costs a fit of the whole sample."""


def unit_kinds(units: Units) -> Array:
    """Number the kinds of one sample's units from 0."""
    arrays = (units.ranks, units.probabilities, units.auxiliary)
    table = pd.DataFrame(np.hstack([a.reshape(units.n, -1) for a in arrays if a is not None]))
    return table.groupby([*table], sort=False, dropna=False).ngroup().to_numpy()


@dataclass(frozen=True, eq=False)
class DeletionsByKind:
    """What deleting a unit of each kind does to the weights of one sample."""

    kinds: Array
    """The kind of each unit."""
    counts: Array
    """The number of units of each kind."""
    groups: Array
    """The group that each kind was drawn in."""
    of_others: Array
    """The change in the weight of a unit that stays: (the deleted unit's kind, its own kind)."""
    of_deleted: Array
    """The change in the weight of the deleted unit, by its kind."""
    correction: float

    @classmethod
    def of(cls, estimator: LinearEstimator, units: Units, kinds: Array) -> "DeletionsByKind":
        counts, order = np.bincount(kinds), np.argsort(kinds, kind="stable")
        firsts, lasts = order[np.cumsum(counts) - counts], order[np.cumsum(counts) - 1]
        groups, changes = np.zeros(len(counts), int), np.zeros((len(counts), len(counts) + 1))
        for number, group in enumerate(deletion_groups(units)):
            for kind in np.flatnonzero(np.isin(firsts, group)):
                row = weight_changes(estimator, units, firsts[[kind]], 1 - 1 / len(group))
                groups[kind], changes[kind] = number, row[[*lasts, firsts[kind]]]
        correction = units.design.correction(units.n)
        return cls(kinds, counts, groups, changes[:, :-1], changes[:, -1], correction)

    def replicates(self, members: Array, columns: Array) -> Iterator[Replicates]:
        """Those of columns (K, 1, members) that are zero for the other units."""
        kinds, count = self.kinds[members], len(self.counts)
        sums = np.array([np.bincount(kinds, column[0], count) for column in columns])
        by_kind = dot(self.of_others, sums[:, None, None])
        by_member = (
            by_kind[..., kinds] + (self.of_deleted - self.of_others.diagonal())[kinds] * columns
        )
        changes = np.concatenate([by_member, by_kind], axis=-1)
        others = self.counts - np.bincount(kinds, minlength=count)
        repeats = np.concatenate([np.ones(len(kinds)), others])
        groups = np.concatenate([self.groups[kinds], self.groups])
        for number, size in enumerate(np.bincount(self.groups, self.counts).astype(int)):
            which = (groups == number) & (repeats > 0)
            scale = self.correction * (1 - 1 / size)
            yield Replicates([changes[..., which]], scale, size - 1, repeats[which])
