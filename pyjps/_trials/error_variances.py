"""A trial's error variance for each treatment, if their spreads differ."""

import numpy as np
from scipy.special import fdtrc

from .._arrays import Array

SIGNIFICANCE = 0.25
"""Of the test of equal spreads. It is lenient, because wrongly pooling them costs far more coverage
than wrongly parting them costs width."""


def error_variances(
    residual: float, sampling: float, spreads: Array, treatments: Array
) -> Array | None:
    """Return the variance of one plot's mean for each treatment, or None if one variance serves.

    ``residual`` is the residual mean square, and ``sampling`` the plots' average squared standard
    error. ``spreads`` has each plot's standard deviation over the root of its number of units, and
    ``treatments`` its treatment, from 0. The spreads are compared by an analysis of variance.
    """
    counts = np.bincount(treatments)
    means = np.bincount(treatments, spreads) / counts
    df = len(counts) - 1, len(spreads) - len(counts)
    between = counts @ (means - spreads.mean()) ** 2 / df[0]
    within = np.sum((spreads - means[treatments]) ** 2) / df[1]
    rounding = 1e-20 * np.mean(spreads**2)
    if not between > rounding:  # the spreads are NaN if no plot has two units
        return None
    if fdtrc(*df, between / (within + rounding)) > SIGNIFICANCE:
        return None
    ratios = np.bincount(treatments, spreads**2) / counts / np.mean(spreads**2)
    # A ratio below 1 is only half trusted. A skewed sample that misses the tail has too low a
    # spread, and the variance between plots, on which the treatment then rests, is poorly known.
    of_sampling = np.maximum(ratios, np.sqrt(ratios))
    # Plots may or may not differ more where their units do. This covers either way.
    of_plots = np.maximum(ratios, 1)
    return sampling * of_sampling + max(residual - sampling, 0) * of_plots
