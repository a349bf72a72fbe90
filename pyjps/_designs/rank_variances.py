"""Variances that follow from counts, sums and sums of squares by stratum."""

from typing import Literal, NamedTuple

import numpy as np

from .._arrays import Array, divide
from .._notes import Kind, Note, Notes

Formula = Literal[
    "unbiased",
    "equation_4",
    "equation_5",
    "empirical",
    "plugin",
    "binomial",
    "asymptotic",
    "unranked",
]


RESIDUE = 1e-13
"""A sum of squares about a mean that is below this share of the whole is rounding error."""


class Variance(NamedTuple):
    """An estimated variance, and its degrees of freedom, for each sample of a batch."""

    value: Array
    df: Array
    notes: Notes = ()
    floor: Array | float = 0.0
    """Where ``value`` is a difference, and can be small by luck: the least that is plausible."""

    def with_note(self, kind: Kind, text: str) -> "Variance":
        return self._replace(notes=(*self.notes, Note(kind, text)))


def satterthwaite_sum(parts: Array, df: Array) -> Variance:
    """The sum of independent parts on the last axis, with Satterthwaite's degrees of freedom."""
    value = parts.sum(axis=-1)
    shares = divide(parts, value[..., None])
    return Variance(value, divide(1.0, (shares**2 / df).sum(axis=-1), 1.0))


def within_squares(counts: Array, sums: Array, squares: Array) -> Array:
    """Each stratum's sum of squares about its own mean. Rounding residue becomes exactly 0."""
    within = squares - divide(sums**2, counts)
    return np.where(within > RESIDUE * squares.sum(axis=-1, keepdims=True), within, 0.0)


def empirical_variances(counts: Array, sums: Array, squares: Array) -> Array:
    """Each stratum's sample variance; NaN where it has fewer than two units."""
    return divide(within_squares(counts, sums, squares), counts - 1, np.nan)


def population_variance(counts: Array, sums: Array, squares: Array) -> Array:
    """The variance of the standard CDF estimate, with every stratum occupied."""
    means = sums / counts
    return (within_squares(counts, sums, squares) / counts).mean(axis=-1) + means.var(axis=-1)
