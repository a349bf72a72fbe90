"""The evidence on non-detects, one far value, quantiles and the variance.

``python tests/targets/measure_targets.py [non-detects] [far-values] [quantiles] [variance]`` prints
it. The tests beside it repeat a few cells.
"""

import sys
import warnings
from itertools import product

import numpy as np
import pandas as pd
from scipy import stats

import pyjps
from pyjps._data.units import Units
from pyjps._designs import DESIGNS
from pyjps._estimators.base import invert
from pyjps._inference.intervals.options import IntervalOptions
from pyjps._targets import TARGETS
from pyjps._targets.far_values import far_position

POPULATIONS = {
    "normal": stats.norm(10, 2),
    "uniform": stats.uniform(),
    "gamma(2)": stats.gamma(2),
    "exponential": stats.expon(),
    "Weibull(1.5)": stats.weibull_min(1.5),
    "lognormal(0, 0.5)": stats.lognorm(0.5),
    "lognormal(0, 1)": stats.lognorm(1),
}


def ranked_values(population, n, design, count, seed=1):
    """Values and ranks (count, n), from sets of 3 and a ranker whose correlation is 0.8."""
    rng = np.random.default_rng(seed)
    sets = population.rvs(size=(count, n, 3), random_state=rng)
    seen = 0.8 * sets / population.std() + 0.6 * rng.normal(size=sets.shape)
    ranks = rng.integers(3, size=(count, n))
    if design == "rss":
        ranks = np.tile(np.arange(n) % 3, (count, 1))
    ordered = np.take_along_axis(sets, np.argsort(seen, axis=2), 2)
    return np.take_along_axis(ordered, ranks[..., None], 2)[..., 0], ranks + 1


def non_detects(name, design, n, limits, share=0.3, count=1000, upper_limits=True):
    """Each figure is in percent, of the samples or of the true mean."""
    population, found = POPULATIONS[name], []
    shares = [share] if limits == 1 else share * np.linspace(0.5, 1.5, limits)
    limit = population.ppf(shares)[np.arange(n) // 3 % limits]
    for y, ranks in zip(*ranked_values(population, n, design, count), strict=True):
        sample = pyjps.Sample(np.maximum(y, limit), ranks, 3, design=design, below_limit=y < limit)
        result = pyjps.mean(sample)
        uppers = [
            pyjps.mean(sample, alternative="less", interval=interval).confidence_interval.high
            for interval in (("auto", "kaplan_meier") if upper_limits else ())
        ]
        found.append([result.estimate, *result.confidence_interval, *uppers])
    estimate, low, high, *uppers = np.transpose(found) / population.mean()
    figures = {"bias": estimate - 1, "coverage": (low <= 1) & (high >= 1), "width": high - low}
    for label, upper in zip(("bound", "Kaplan-Meier"), uppers, strict=False):
        figures |= {f"{label} misses": upper < 1, label: upper}
    return {figure: 100 * values.mean() for figure, values in figures.items()}


CLEAN = {
    "lognormal(0, 1)": lambda rng, shape: rng.lognormal(0, 1, shape),
    "lognormal(0, 2)": lambda rng, shape: rng.lognormal(0, 2, shape),
    "normal(29, 3)": lambda rng, shape: rng.normal(29, 3, shape),
    "normal(29, 6)": lambda rng, shape: rng.normal(29, 6, shape),
    "lognormal(0, 0.5)": lambda rng, shape: rng.lognormal(0, 0.5, shape),
    "lognormal, 40% zeros": lambda rng, shape: (
        rng.lognormal(size=shape) * (rng.random(shape) > 0.4)
    ),
    "negative binomial": lambda rng, shape: rng.negative_binomial(0.7, 0.15, shape).astype(float),
    "t(3)": lambda rng, shape: rng.standard_t(3, shape),
    "Pareto(3)": lambda rng, shape: 1 + rng.pareto(3, shape),
    "100 - lognormal": lambda rng, shape: 100 - rng.lognormal(size=shape),
}


def far_values(name, n, count=5000):
    """The percentage of clean samples that get the warning, and of slips that it names."""
    y = CLEAN[name](np.random.default_rng(1), (count, n))
    figures = {"false alarms": np.mean([far_position(row) is not None for row in y])}
    for label, factor in (("times 10", 10), ("times 100", 100), ("over 10", 0.1)):
        slipped = y[: count // 5] * np.where(np.arange(n) == 0, factor, 1)
        figures[label] = np.mean([far_position(row) == 0 for row in slipped])
    return {figure: 100 * share for figure, share in figures.items()}


OTHERS = {
    "logistic": stats.logistic(),
    "beta(0.5, 0.5)": stats.beta(0.5, 0.5),
    "beta(5, 1)": stats.beta(5, 1),
    "gamma(0.5)": stats.gamma(0.5),
    "Weibull(0.7)": stats.weibull_min(0.7),
    "Pareto(5)": stats.pareto(5),
}


def default_fit(target, population, design, n, count):
    """The default method's fit of a whole batch of samples."""
    y, ranks = ranked_values(population, n, design, count)
    return TARGETS[target].bind("auto", {}, Units(DESIGNS[design](3), y, ranks[..., None] - 1))


def quantiles(name, design, n, count=2000):
    """At each level, the default's mean squared error over that of the plain inverse of its CDF."""
    population, ratios = (POPULATIONS | OTHERS)[name], {}
    fit = default_fit("quantile", population, design, n, count)
    for p in (0.1, 0.25, 0.5, 0.75, 0.9):
        estimates = [TARGETS["quantile"].estimate(fit, p), invert(*fit.cdf_steps(), p)]
        ratios[p] = np.divide(*np.mean((np.array(estimates) - population.ppf(p)) ** 2, axis=1))
    return ratios


def variance(name, design, n, count=2000):
    """The default interval's coverage in percent; its width and score over the true variance."""
    population, options = (POPULATIONS | OTHERS)[name], IntervalOptions()
    fit = default_fit("variance", population, design, n, count)
    found = TARGETS["variance"].infer(fit, 0, options, np.random.default_rng(0))
    estimate, low, high = np.array([found.estimate, found.low, found.high]) / population.var()
    return {
        "coverage": 100 * np.mean((low <= 1) & (high >= 1)),
        "median width": np.median(high - low),
        "score": np.mean(options.score(estimate, low, high, 1)),
    }


STUDIES = {
    "quantiles": (quantiles, [*product(OTHERS, ("jps", "rss"), (15, 30, 90))]),
    "variance": (variance, [*product(POPULATIONS | OTHERS, ("jps", "rss"), (15, 30, 90))]),
    "far-values": (far_values, [*product(CLEAN, (10, 30, 100))]),
    "non-detects": (
        non_detects,
        [
            *product(POPULATIONS, ["jps"], [30], [1]),
            *product(["exponential", "lognormal(0, 1)"], ["rss"], [30], [3]),
            *product(["normal", "Weibull(1.5)", "uniform"], ["jps"], [300], [1]),
            ("gamma(2)", "jps", 30, 3, 0.6),
        ],
    ),
}

if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    for title in sys.argv[1:] or STUDIES:
        study, cells = STUDIES[title]
        table = pd.DataFrame([study(*cell) for cell in cells], map(str, cells))
        print(title, table.round(2).to_string(), sep="\n", end="\n\n", flush=True)
