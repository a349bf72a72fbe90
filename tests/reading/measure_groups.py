"""What each way of reading two groups gives: ``python tests/reading/measure_groups.py``.

The groups are normal, with a standard deviation of 2 and means that are 3 apart. There are 60 units
in all, from a JPS with sets of 3 and a simulated ranker of correlation 0.9.
"""

import warnings

import numpy as np

import pyjps

GAP, UNITS, SET_SIZE = 3.0, 60, 3


def two_groups(rng, are_mixed):
    is_male = rng.random((UNITS, SET_SIZE if are_mixed else 1)) < 0.5
    weights = 30 + GAP * is_male + 2 * rng.normal(size=(UNITS, SET_SIZE))
    seen = weights + weights.std() * np.sqrt(1 / 0.9**2 - 1) * rng.normal(size=weights.shape)
    ranks = (seen <= seen[:, :1]).sum(axis=1)
    return {"sex": np.where(is_male[:, 0], "m", "f"), "rank": ranks, "y": weights[:, 0]}


def differences(are_mixed, separate, count):
    """Return the estimate and the limits (count, 3) of the difference in each sample."""
    rng, rows = np.random.default_rng(1), []
    for _ in range(count):
        table = two_groups(rng, are_mixed)
        groups = pyjps.read_groups(table, "sex", set_size=SET_SIZE, separate=separate, as_is=True)
        result = pyjps.difference(groups["m"], groups["f"])
        rows.append([result.estimate, *result.confidence_interval])
    return np.array(rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore", pyjps.SampleWarning)
    for are_mixed in (True, False):
        for separate in (False, True):
            estimate, low, high = differences(are_mixed, separate, 2000).T
            print(
                f"mixed sets: {are_mixed}, separate: {separate}, mean {estimate.mean():.2f}, "
                f"coverage {np.mean((low < GAP) & (high > GAP)):.1%}, "
                f"width {np.mean(high - low):.2f}"
            )
