"""What a lognormal distribution, fitted by maximum likelihood, expects of non-detects.

The logarithms x are standardised, and the distribution's normal score is z = slope * x - offset.
In those two parameters the log likelihood is concave, so Newton's method finds its maximum.
"""

import numpy as np
from scipy.special import log_ndtr, ndtr

from .._arrays import Array

MOST_STEPS = 100
LARGEST_DISTANCE = 0.8
"""The root of n times the distance from the sample's CDF at which the model is given up."""


def _mills_ratio(z: Array) -> Array:
    """The normal density over its distribution function."""
    return np.exp(-z * z / 2 - log_ndtr(z)) / np.sqrt(2 * np.pi)


def _scores_and_information(
    parameters: Array, gradients: Array, is_below: Array
) -> tuple[Array, Array]:
    """Each unit's score (2, n), and the information (2, 2). ``gradients`` are those of z."""
    z, slope = parameters @ gradients, parameters[0]
    ratio = _mills_ratio(z)
    scores = gradients * np.where(is_below, ratio, -z)
    scores[0] += ~is_below / slope
    information = (gradients * np.where(is_below, ratio * (ratio + z), 1)) @ gradients.T
    information[0, 0] += np.sum(~is_below) / slope**2
    return scores, information


def _maximise(gradients: Array, is_below: Array) -> Array:
    parameters = np.array([1.0, 0.0])
    for _ in range(MOST_STEPS):
        scores, information = _scores_and_information(parameters, gradients, is_below)
        step = np.linalg.solve(information, scores.sum(axis=1))
        parameters += step / max(1, -2 * step[0] / parameters[0])  # the slope stays positive
        if np.abs(step).max() < 1e-10:
            break
    return parameters


def _distance(z: Array, is_below: Array) -> float:
    """Kolmogorov's distance from the middles of the sample's steps, above the highest limit."""
    ordered = np.sort(z)
    seen = z[~is_below & (z >= z[is_below].max())]
    counts = np.searchsorted(ordered, seen, "left") + np.searchsorted(ordered, seen, "right")
    return float(np.abs(ndtr(seen) - counts / (2 * len(z))).max(initial=0))


def filled_and_influence(y: Array, is_below: Array) -> tuple[Array, Array] | None:
    """The values with each non-detect at its expected value, and each unit's influence on those.

    ``y`` is positive, and holds the limits of the non-detects. A unit's influence is the derivative
    by its weight of the sum of the expected values, through the fit. The influences sum to zero.
    There is no result if the measured values contradict the model.
    """
    logs = np.log(y)
    x = (logs - logs[~is_below].mean()) / logs.std()
    gradients = np.array([x, -np.ones(len(x))])
    parameters = _maximise(gradients, is_below)
    if _distance(parameters @ gradients, is_below) * np.sqrt(len(y)) > LARGEST_DISTANCE:
        return None
    z, sigma = parameters @ gradients[:, is_below], logs.std() / parameters[0]
    expected = y[is_below] * np.exp(sigma**2 / 2 - sigma * z + log_ndtr(z - sigma) - log_ndtr(z))
    by_z = expected * (_mills_ratio(z - sigma) - _mills_ratio(z) - sigma)
    by_sigma = expected * (sigma - z - _mills_ratio(z - sigma))
    by_parameters = gradients[:, is_below] @ by_z - [by_sigma.sum() * sigma / parameters[0], 0]
    scores, information = _scores_and_information(parameters, gradients, is_below)
    filled = y.copy()
    filled[is_below] = expected
    return filled, np.linalg.solve(information, by_parameters) @ scores
