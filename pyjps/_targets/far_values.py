"""One value far from all the others, which may be a slip such as 289.0 for 28.9."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import stdtr

from .._arrays import Array
from .._messages import Message, Place
from .._notes import Kind, Note, Notes, labelled_by_part
from .._samples.composite import AnySample, Stratified, simple_samples
from .._samples.domains import domain_of

GAP = 2
"""A far value lies more than this many times the others' range from the nearest of them."""
FACTOR = 2
"""It is also over this many times as large, or as small, as any other of its sign."""
LEVEL = 0.001
"""That of Grubbs's test, which it must also fail."""
FEWEST_OTHERS = 5
"""With fewer distinct values than this, the others' spread says too little."""


def _fails_grubbs_test(value: float, others: Array) -> bool:
    count, unit = len(others), np.ptp(others)
    deviation = unit * np.std((others - others[0]) / unit, ddof=1)  # squares could overflow
    t = abs(value - others.mean()) / (deviation * math.sqrt(1 + 1 / count))
    return bool(2 * (count + 1) * stdtr(count - 1, -t) < LEVEL)


def _is_far(value: float, others: Array) -> bool:
    """In a long tail a large value is no surprise, so it must stand out in logarithms too."""
    if len(np.unique(others)) < FEWEST_OTHERS or not _fails_grubbs_test(value, others):
        return False
    logarithms = np.log(np.abs(others[np.sign(value) * others > 0]))
    if len(np.unique(logarithms)) < 2:
        return True
    logarithm = math.log(abs(value))
    is_apart = np.abs(logarithm - logarithms).min() > math.log(FACTOR)
    return bool(is_apart) and _fails_grubbs_test(logarithm, logarithms)


def far_position(y: Array) -> int | None:
    """The position of the value that is far from all the others, if there is one."""
    if len(y) <= FEWEST_OTHERS:
        return None
    least, second, next_to_last, last = np.partition(y, [0, 1, -2, -1])[[0, 1, -2, -1]].tolist()
    ends = [int(y.argmax())] if (last - next_to_last) / GAP > next_to_last - least else []
    if (second - least) / GAP > last - second:
        ends.append(int(y.argmin()))
    return next((i for i in ends if _is_far(y[i], np.delete(y, i))), None)


def _rows(sample: AnySample) -> Array:
    """The table's row of each unit; or without a table, its number in the whole sample."""
    each = [part._origin.rows for part in simple_samples(sample).values()]
    rows = [one for one in each if one is not None]
    if len(rows) == len(each):
        return np.concatenate(rows)
    domain = domain_of(sample)
    return 1 + (np.flatnonzero(domain.members) if domain else np.arange(sample.n))


def far_value_notes(sample: AnySample) -> Notes:
    """Strata may differ by any amount, so each is looked at by itself."""
    if isinstance(sample, Stratified):
        return labelled_by_part({name: far_value_notes(s) for name, s in sample.parts.items()})
    return far_value_among([sample])


def far_value_among(samples: Sequence[AnySample]) -> Notes:
    """Look at the values of some samples together, such as the plots of a trial."""
    y = np.concatenate([sample.y for sample in samples])
    is_below = np.concatenate([sample.below_limit for sample in samples])
    # At their limits, non-detects would make the values seem less spread than they are.
    i = far_position(np.where(is_below, y / 2, y))
    if i is None or is_below[i]:
        return ()
    others = np.delete(y, i)
    text = Message(
        f"{y[i]:.7g} is far from all the other values, which run from {others.min():.7g} to "
        f"{others.max():.7g}. Check it against your records, since the estimate depends on it.",
        place=Place(int(np.concatenate([*map(_rows, samples)])[i]), samples[0].name),
    )
    return (Note(Kind.DATA, text),)
