"""The empirical likelihood of a mean, with each rank class's weights summing to one."""

import numpy as np
from scipy.special import ndtri

from ..._arrays import Array, divide, dot, roots
from ..._data.units import Units
from ..._errors import NotApplicableError
from ..._notes import Kind, Note, Notes
from .options import USUAL_INTERVAL

_REACH = 40.0
"""The logarithm of the multiplier, in standard deviations, is sought within this of zero."""
ENOUGH = 30


def checked(units: Units) -> Units:
    first = units.ranker(0)
    if first.ranks is None or first.counts.min() < 2:
        raise NotApplicableError(
            "empirical likelihood needs whole ranks, and two units or more of each",
            remedies=[USUAL_INTERVAL],
        )
    return first


def cautions(units: Units) -> Notes:
    text = (
        "Empirical likelihood covers too seldom with few units a rank: for a normal RSS with sets "
        "of 3, 80% at n = 9 and 93% at n = 30; with two units a rank, as little as 65%. The "
        "estimate is the first ranker's standard mean."
    )
    return (Note(Kind.COVERAGE if units.counts.min() < ENOUGH else Kind.METHOD, text),)


def _tilted(units: Units, log_t: Array) -> tuple[Array, Array]:
    """The mean under weights tilted toward small values, and the root of its statistic.

    A unit's weight is 1 / (c_h + t d), where d is its excess over its rank class's least value.
    """
    assert units.ranks is not None
    least = np.full((units.batch, units.set_size), np.inf)
    np.minimum.at(least, (np.arange(units.batch)[:, None], units.ranks[:, :, 0]), units.y)
    t = divide(np.exp(log_t), units.y.std(axis=1))[:, None]
    excess, c = t * (units.y - units.scores(least)), np.ones(least.shape)
    for _ in range(100):  # one over the weights' sum is concave in c, so Newton's steps rise
        weights = 1 / (units.scores(c) + excess)
        sums = units.total(weights)
        step = divide(sums * (sums - 1), units.total(weights**2))
        c += step
        if (step <= 1e-13 * c).all():
            break
    statistic = -2 * np.log(weights * units.scores(units.counts)).sum(axis=1)
    mean = dot(weights, units.y) / units.set_size
    return mean, np.sqrt(np.maximum(statistic, 0) / max(units.design.correction(units.n), 1e-12))


def _lower(units: Units, z: float) -> Array:
    log_multiplier = roots(
        lambda log_t, i: _tilted(units.subset_of_batch(i), log_t)[1] - z,
        units.batch,
        -_REACH,
        _REACH,
    )
    return _tilted(units, np.nan_to_num(log_multiplier, nan=-_REACH))[0]


def limits(units: Units, tail: float) -> tuple[Array, Array]:
    return _lower(units, -ndtri(tail)), -_lower(units.with_y(-units.y), -ndtri(tail))


def signed_root(units: Units, value: float) -> float:
    """Of one sample's statistic for a mean of ``value``; positive if the estimate is above it."""
    sign = 1 if _tilted(units, np.array([-_REACH]))[0][0] > value else -1
    units = units.with_y(sign * units.y)
    if _tilted(units, np.array([_REACH]))[0][0] >= sign * value:
        return sign * np.inf
    log_multiplier = roots(
        lambda log_t, _: _tilted(units, log_t)[0] - sign * value, 1, -_REACH, _REACH
    )
    return sign * float(_tilted(units, np.nan_to_num(log_multiplier, nan=-_REACH))[1][0])
