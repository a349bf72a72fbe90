"""Values that may stand for no data, although an image does not declare them."""

import numpy as np

from .._arrays import Array

LEAST_SHARE, LEAST_COUNT = 0.01, 5
"""A value that is no usual code is suspected only if it fills this much of the pixels."""
_USUAL_CODES = (-9999, -99999, -999, -32768, -32767, -10000)


def usual_code(values: Array) -> float | None:
    """Return a usual code that lies far below the rest, or a huge value, however rare it is."""
    low, high = values.min(initial=0), values.max(initial=0)
    if low in _USUAL_CODES and values[values > low].min(initial=0) > low / 2:
        return float(low)
    return next((float(value) for value in (low, high) if abs(value) > 1e30), None)


def value_apart(values: Array) -> float | None:
    """Return an exact value that fills a share of the pixels, and stands apart from the others.

    It stands apart if 99% of the others are farther from it than half their standard deviation,
    and than three of their own steps. Zero may lie among the readings, so it also stands apart
    if it is ten times as common as any of its neighbours.
    """
    distinct, counts = np.unique(values.astype(float), return_counts=True)
    if len(distinct) < 3:
        return None
    for k in np.flatnonzero(counts >= max(LEAST_SHARE * len(values), LEAST_COUNT)):
        value, others = distinct[k], np.repeat(np.delete(distinct, k), np.delete(counts, k))
        gap = np.quantile(np.abs(others - value), 0.01)
        step = np.median(np.diff(np.delete(distinct, k)))
        neighbours = np.r_[counts[max(k - 5, 0) : k], counts[k + 1 : k + 6]]
        is_spike = value == 0 and counts[k] > 10 * neighbours.max()
        if is_spike or gap > max(others.std() / 2, 3 * step):
            return float(value)
    return None
