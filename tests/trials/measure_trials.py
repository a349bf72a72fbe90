"""The evidence on trials in docs/methods-tables.md.

``python tests/trials/measure_trials.py [spreads] [bias] [power] [layouts]`` prints it. The trials
are analysed as arrays, and `test_trial_coverage.py` holds that short cut to `pyjps.trial`.
"""

import sys
from itertools import product

import numpy as np
import pandas as pd
from scipy import stats

from pyjps._data.units import Units
from pyjps._designs.jps import JPS
from pyjps._estimators.rank_regression import RankRegression, rank_scores
from pyjps._trials.error_variances import error_variances
from pyjps._trials.least_squares import tukey_multiplier
from pyjps._trials.plot_means import slopes_in_other_plots

POPULATIONS = {
    "normal": stats.norm(3),
    "uniform": stats.uniform(),
    "gamma(2)": stats.gamma(2),
    "lognormal(0, 0.5)": stats.lognorm(0.5),
    "lognormal(0, 1)": stats.lognorm(1),
    "logistic": stats.logistic(5),
    "beta(2, 5)": stats.beta(2, 5),
    "exponential": stats.expon(),
    "Weibull(0.8)": stats.weibull_min(0.8),
}


def standardised(name, shape, rng):
    population = POPULATIONS[name]
    return (population.rvs(shape, random_state=rng) - population.mean()) / population.std()


def ranks_among(values, rng):
    """Rank the last axis from 0, by a view of the values that has a correlation of 0.8."""
    return (0.8 * values + 0.6 * rng.normal(size=values.shape)).argsort().argsort()


def ranked_units(name, design, shape, rng):
    """Standardised values and their ranks in sets of 3. The last axis has a plot's units."""
    sets = standardised(name, (*shape, 3), rng)
    ranks = ranks_among(sets, rng)
    if design != "rss":
        return sets[..., 0], ranks[..., 0]
    wanted = np.broadcast_to(np.arange(shape[-1]) % 3, shape)
    return sets[ranks == wanted[..., None]].reshape(shape), wanted


def corrected(y, ranks):
    """JPS values (trials, blocks, treatments, units), less the correction for their ranks."""
    _, blocks, treatments, n = y.shape
    plots, x = np.arange(blocks * treatments), rank_scores(3)[ranks]
    slopes = [
        slopes_in_other_plots(one.ravel(), scores.ravel(), plots.repeat(n), plots % treatments)
        for one, scores in zip(y, x, strict=True)
    ]
    return y - np.reshape(slopes, (*y.shape[:3], 1)) * x


def by_own_slope(y, ranks):
    """Each plot's default mean as a sample by itself."""
    n = y.shape[-1]
    units = Units(JPS(3), y.reshape(-1, n), ranks.reshape(-1, n, 1))
    return RankRegression().estimate(units).reshape(y.shape[:-1])


def anova(means):
    """The residual mean square and p-value of each table of blocks by treatments."""
    _, blocks, treatments = means.shape
    centred = means - means.mean(2, keepdims=True)
    df = (blocks - 1) * (treatments - 1)
    residual = np.sum((centred - centred.mean(1, keepdims=True)) ** 2, axis=(1, 2)) / df
    statistic = blocks * means.mean(1).var(1, ddof=1) / residual
    return residual, stats.f.sf(statistic, treatments - 1, df)


def analysed(y, ranks, design):
    """Each trial's estimates, their variances with and without pooling, and its p-value."""
    count, blocks, treatments, n = y.shape
    y = corrected(y, ranks) if design == "jps" else y
    unranked = y.var(-1, ddof=1) / n
    sampling = unranked
    if design == "rss":
        sampling = y.reshape(*y.shape[:3], -1, 3).var(3, ddof=1).mean(-1) / n
    residual, p_values = anova(y.mean(-1))
    pooled = np.repeat(residual[:, None], treatments, 1)
    variances, labels = pooled.copy(), np.arange(blocks * treatments) % treatments
    for k in range(count):
        parted = error_variances(
            residual[k], sampling[k].mean(), unranked[k].ravel() ** 0.5, labels
        )
        if parted is not None:
            variances[k] = parted
    return y.mean((1, 3)), variances / blocks, pooled / blocks, p_values


def judged(estimates, variances, df):
    """The coverage of the first treatment, the others and all pairs; and the interval score."""
    margins, count = stats.t.ppf(0.975, df) * np.sqrt(variances), estimates.shape[1]
    covers = np.abs(estimates) <= margins
    errors = np.sqrt(variances[:, None] + variances[..., None])
    pairs = np.abs(estimates[:, None] - estimates[..., None]) / errors
    return {
        "first": covers[:, 0].mean(),
        "others": covers[:, 1:].mean(),
        "Tukey": np.mean(pairs.max((1, 2)) <= tukey_multiplier(0.95, count, df)),
        "score": np.mean(2 * margins + 40 * np.maximum(np.abs(estimates) - margins, 0)),
    }


def spreads(name, design, times, between, is_scaled, shape=(4, 4, 6), count=2000):
    """The first treatment's units vary ``times`` as much; and so do its plots, if ``is_scaled``."""
    rng, (blocks, treatments, _) = np.random.default_rng(5), shape
    scale = np.where(np.arange(treatments) == 0, times, 1)[:, None]
    plots = between * rng.normal(size=(count, blocks, treatments, 1)) * (scale if is_scaled else 1)
    y, ranks = ranked_units(name, design, (count, *shape), rng)
    estimates, variances, pooled, p_values = analysed(scale * y + plots, ranks, design)
    df = (blocks - 1) * (treatments - 1)
    ours, usual = judged(estimates, variances, df), judged(estimates, pooled, df)
    plain = (scale * standardised(name, y.shape, rng) + plots).mean(-1)
    unranked = judged(plain.mean(1), anova(plain)[0][:, None] / blocks + 0 * pooled, df)
    return ours | {
        "score": ours["score"] / usual["score"],
        "over unranked": ours["score"] / unranked["score"],
        "pooled first": usual["first"],
        "pooled Tukey": usual["Tukey"],
        "unranked first": unranked["first"],
        "parted": np.mean((variances != pooled).any(1)),
        "F rejects": np.mean(p_values < 0.05),
    }


def bias(name, n, count=2000):
    """Of a JPS treatment mean, as a share of the truth; and its MSE over the plain mean's."""
    y, ranks = ranked_units(name, "jps", (count, 4, 4, n), np.random.default_rng(6))
    plain, variation = y.mean((1, 3)), POPULATIONS[name].std() / POPULATIONS[name].mean()
    figures = {}
    for slope, means in ("other", corrected(y, ranks).mean(-1)), ("own", by_own_slope(y, ranks)):
        # The plain mean is unbiased, so its own error is taken out.
        figures[f"bias, {slope}"] = variation * np.mean(means.mean(1) - plain)
        figures[f"MSE, {slope}"] = np.mean(means.mean(1) ** 2) / np.mean(plain**2)
    return figures


def power(design, between, count=4000):
    """One of four normal treatments lies 0.9 standard deviations above the others."""
    rng = np.random.default_rng(7)
    y, ranks = ranked_units("normal", design, (count, 4, 4, 6), rng)
    y = y + between * rng.normal(size=(count, 4, 4, 1)) + np.array([[0.9], [0], [0], [0]])
    return {"rejects": np.mean(analysed(y, ranks, design)[3] < 0.05)}


def split_plot(count=4000):
    """Two equal main treatments in four blocks, with four subplots that vary half as much."""
    rng = np.random.default_rng(8)
    plots = rng.normal(size=(count, 4, 2, 1)) + 0.5 * rng.normal(size=(count, 4, 2, 4))
    cells = plots.mean(-1)
    within = np.sum((plots - cells[..., None]) ** 2, axis=(1, 2, 3))
    residual, p_values = anova(cells)
    statistic = 16 * cells.mean(1).var(1, ddof=1) / ((12 * residual + within) / 27)
    return {
        "averaged": np.mean(p_values < 0.05),
        "not averaged": np.mean(stats.f.sf(statistic, 1, 27) < 0.05),
    }


def mixed_sets(count=2000):
    """Two treatments differ by 3, with a standard deviation of 2, and the sets mix their plots."""
    rng, shape = np.random.default_rng(9), (count, 4, 2, 6)
    sets = rng.normal(size=(*shape, 3)) + 1.5 * rng.integers(2, size=(*shape, 3))
    sets[..., 0] = rng.normal(size=shape) + np.array([[0], [1.5]])
    y, ranks = 2 * sets[..., 0], ranks_among(sets, rng)[..., 0]
    means = {"plain": y, "corrected": corrected(y, ranks)}
    return {name: np.diff(values.mean((0, 1, 3)))[0] for name, values in means.items()}


BOTH = ("jps", "rss")
ERRORS = [(0.0, False), (0.5, False), (0.5, True), (1.5, False), (1.5, True)]
STUDIES = {
    "spreads": [
        (spreads, name, design, times, *error, shape)
        for (name, design, shape), times, error in product(
            [
                *product(("normal", "gamma(2)", "lognormal(0, 1)"), BOTH, [(4, 4, 6)]),
                ("uniform", "jps", (3, 8, 4)),
                ("lognormal(0, 0.5)", "rss", (6, 3, 9)),
                ("logistic", "jps", (5, 5, 5)),
                ("beta(2, 5)", "rss", (3, 6, 6)),
            ],
            (1, 2, 4),
            ERRORS,
        )
        if times > 1 or not error[1]
    ],
    "bias": [
        *product([bias], ("lognormal(0, 1)", "exponential", "Weibull(0.8)", "normal"), (3, 4, 6))
    ],
    "power": [*product([power], (*BOTH, "unranked"), (0.0, 0.4))],
    "layouts": [(split_plot,), (mixed_sets,)],
}

if __name__ == "__main__":
    for title in sys.argv[1:] or STUDIES:
        rows = {str(cell or study.__name__): study(*cell) for study, *cell in STUDIES[title]}
        print(title, pd.DataFrame(rows).T.round(3).to_string(), sep="\n", end="\n\n", flush=True)
