"""A sample's skewness, and how far it moves the limits of the mean's interval.

``docs/auto.md`` gives the reasons for these rules, and the evidence for their constants.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._arrays import Array, divide
from ..._data.shape import Shape

LOOKS_SYMMETRIC, LOOKS_SKEWED = 0.15, 0.23
"""As the L-skewness goes from the first to the second, a correction goes from none to all."""
SKEWNESS = 3.0
"""The skewness that a population is taken to have, if its sample looks skewed."""
FULL_SIZE = 20
"""A difference or a ratio gets its whole correction from this many units in a group."""
POOLED_SIZES = (10, 18)
"""As the smaller group grows from the first to the second, each comes to keep its own spread."""
CONSERVATIVE_TAIL = 3.5
"""What the conservative interval adds to the standard error, in standard deviations over n."""


def _tail(l_skewness: Array) -> Array:
    """How clearly a sample shows a long tail: from -1 for a lower one to 1 for an upper one."""
    clearness = np.interp(np.abs(l_skewness), (LOOKS_SYMMETRIC, LOOKS_SKEWED), (0, 1))
    return np.copysign(clearness, l_skewness)


class Skew(NamedTuple):
    """What Johnson's correction of an estimate, or of a sum of estimates, is made from."""

    errors: tuple[Array, Array]
    """What t would multiply for the lower limit and for the upper, if there were no skewness."""
    l_skewness: Array
    inverse_root_size: Array
    """The estimate's skewness over that of the values: 1/sqrt(n) for a mean."""
    spread: Array
    """The values' `Shape.spread`, which sets the estimate's share in the skewness of a sum."""

    def _coefficients(self) -> tuple[Array, Array]:
        """What multiplies 2 t^2 + 1, for the lower limit and for the upper."""
        sixth = SKEWNESS * _tail(self.l_skewness) * self.inverse_root_size / 6
        return np.maximum(-sixth, 0), np.maximum(sixth, 0)

    def margins(self, t: Array) -> tuple[Array, Array]:
        """How far the lower limit and the upper lie from the estimate."""
        (below, above), growth = self._coefficients(), 2 * t * t + 1
        return self.errors[0] * (t + below * growth), self.errors[1] * (t + above * growth)

    def t_reaching(self, gap: Array) -> Array:
        """The least t whose `margins` reach a value that lies ``gap`` below the estimate."""
        coefficient = np.where(gap > 0, *self._coefficients())
        error = np.where(gap > 0, *self.errors)  # zero in a census
        excess = np.maximum(divide(np.abs(gap), error) - coefficient, 0)
        return np.where(error > 0, 2 * excess / (1 + np.sqrt(1 + 8 * coefficient * excess)), np.inf)


def skew_of(
    shape: Shape, errors: tuple[Array, Array], size: float, finite_correction: float
) -> Skew:
    """That of a mean of ``size`` values."""
    inverse_root_size = math.sqrt(max(finite_correction, 0) / size)
    return Skew(errors, shape.l_skewness, np.full_like(shape.sd, inverse_root_size), shape.spread)


def share_for_size(size: Array | float) -> Array:
    """The share of its correction that a difference or a ratio gets.

    Most of the skewness cancels in those, so what a small group shows of it is mostly noise.
    """
    return np.minimum(size / FULL_SIZE, 1)


def for_difference(first: Skew, second: Skew) -> tuple[Skew, Skew]:
    """If a group is small, draw the two spreads together and weaken the correction."""
    size = divide(1.0, np.maximum(first.inverse_root_size, second.inverse_root_size) ** 2)
    pooled_share = np.interp(size, POOLED_SIZES, (1, 0))
    mean_spread = (first.spread + second.spread) / 2

    def changed(skew: Skew) -> Skew:
        return skew._replace(
            spread=skew.spread + pooled_share * (mean_spread - skew.spread),
            inverse_root_size=skew.inverse_root_size * share_for_size(size),
        )

    return changed(first), changed(second)


def unseen_tail(shape: Shape, size: float, finite_correction: float) -> tuple[Array, Array]:
    """What the conservative interval adds to the standard error for each of its limits.

    About 1/n of a population lies beyond a sample's last value, and no ranking reveals how far.
    If that tail is long, the mean and its standard error are both too small by a multiple of s/n.
    """
    addition = _tail(shape.l_skewness) * shape.sd * (CONSERVATIVE_TAIL * finite_correction / size)
    return np.maximum(-addition, 0), np.maximum(addition, 0)
