"""Ranked set sampling: each rank's units are a sample of their own, of a size fixed beforehand."""

import numpy as np

from .._arrays import Array
from .._checks import abridged
from .._errors import InputError
from .._messages import Argument, Message, Remedy
from .base import Design, Groups, Need


class RSS(Design):
    name = "rss"
    chooses_ranks = True

    @classmethod
    def ranks_to_measure(cls, n: int, set_size: int) -> Array:
        if n % set_size:
            raise InputError(
                "a balanced RSS needs ",
                Argument("n"),
                f" to be a multiple of the set size, but {n} is not a multiple of {set_size}",
                remedies=[Remedy("For an unbalanced one", allocation=...)],
            )
        return np.tile(np.arange(set_size), n // set_size)

    def groups(self, first_ranks: Array) -> Groups:
        return [np.flatnonzero(first_ranks == h) for h in range(self.set_size)]

    def by_group(self, total: Array) -> Array:
        return total

    def allocation(self, counts: Array) -> Array:
        return counts

    def lacks(self, need: Need, groups: Groups) -> str | None:
        sizes = [len(group) for group in groups]
        if need is Need.RANDOM_RANKS:
            return "holds only for JPS, whose ranks are random, and this is a ranked set sample"
        if need is Need.ORDINARY_RANKING and self.draws > self.set_size:
            return "assumes that each unit was ranked once, and a double RSS ranks it twice"
        if need is Need.ORDINARY_RANKING and self.averages:
            return "assumes that each value is one unit's, and this scheme averages two"
        if need is Need.BALANCE and min(sizes) < max(sizes):
            return "is biased on an unbalanced ranked set sample"
        if need is Need.EVERY_RANK and min(sizes) == 0:
            listed = abridged(h + 1 for h, size in enumerate(sizes) if size == 0)
            cause = f"this ranked set sample has no unit of rank {listed}, so the usual estimates "
            if self.scheme:
                return f"{cause}would be biased"
            as_jps = Remedy(
                "If the ranks were observed and not chosen", "read_sample", design="jps"
            )
            return Message(f"{cause}would be biased. Check the set size", remedies=[as_jps])
        return None
