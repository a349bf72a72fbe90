"""The figures of every design, method and target, from whichever pyjps is imported.

The samples are written out or made by plain arithmetic, so no change to a sampler can move them.
"""

import contextlib
import re
from itertools import product

import numpy as np
import pandas as pd

import pyjps
from pyjps import Sample, Stratified, TwoStage

METHODS = [
    "auto", "covariate", "ranks", "srs", "standard", "isotonic", "restricted", "reduced",
    "equal_weight", "precision_weight", "agreement", "min_variance", "frey_feeman", "moment",
    "likelihood", "symmetric",
]  # fmt: skip
BOOTSTRAP = {"n_resamples": 99, "rng": 1}
FINITE = {"sampling": "without_replacement", "population_size": 150}


def sets(n, size, start=0):
    """Skewed values of n sets, and two rankers' noisy views of them: three arrays (n, size)."""
    steps = np.arange(start, start + n * size).reshape(n, size)
    uniform = [(steps**2 * root + 0.3) % 1 for root in np.sqrt([2, 3, 5])]
    values = np.round(2 - 3 * np.log(0.01 + 0.98 * uniform[0]), 3)
    return values, *(np.round(values + 5 * noise, 3) for noise in uniform[1:])


def ranked(n, size, *, chosen=None, rankers=1, start=0, binary=False, **design):
    """A JPS sample; or an RSS, if the ranks to measure are ``chosen``."""
    values, *seen = sets(n, size, start)
    rows = np.arange(n)
    place = 0 if chosen is None else np.argsort(seen[0])[rows, np.resize(chosen, n) - 1]
    ranks = [(x < x[rows, place][:, None]).sum(axis=1) + 1 for x in seen[:rankers]]
    y = values[rows, place]
    design = {"design": "jps" if chosen is None else "rss", "population_size": 150} | design
    return Sample(y > 4 if binary else y, np.transpose(ranks), size, **design)


def with_covariates(binary, frame):
    values, ndvi, height = sets(15, 3)
    y = np.where(np.arange(3) == 0, values > 4 if binary else values, np.nan)
    columns = {"set": np.repeat(np.arange(15), 3), "y": y, "ndvi": ndvi, "height": height}
    table = pd.DataFrame({name: np.ravel(column) for name, column in columns.items()})
    _, *everywhere = sets(50, 3)
    listed = pd.DataFrame({"ndvi": everywhere[0].ravel(), "height": everywhere[1].ravel()})
    known = {"frame": listed} if frame else {"population_size": 150}
    return pyjps.read_sample(table, sets="set", y="y", rank_by=["ndvi", "height"], **known)


def samples(binary=False):
    def one(*arguments, **keywords):
        return ranked(*arguments, binary=binary, **keywords)

    plain = one(14, 3)
    tied = [f"{r}-{r + 1}" if i % 4 == 0 and r < 3 else r for i, r in enumerate(plain.ranks)]
    regions = {"north": one(12, 3, **FINITE), "south": one(9, 3, chosen=[1, 2, 3], start=99)}
    plots = {f"plot {k}": one(4, 2, start=20 * k, sampling=FINITE["sampling"]) for k in range(6)}
    sizes, ranks = [150, 170, 200, 160, 230, 155], [1, 2, 3, 1, 3, 2]
    return {
        "jps": one(24, 4),
        "unranked": one(12, 1),
        "empty ranks": one(7, 8),
        "two rankers": one(16, 3, rankers=2),
        "ties": Sample(plain.y, tied, 3, population_size=150),
        "finite jps": one(16, 3, rankers=2, **FINITE),
        "superpopulation": one(16, 3, sampling="superpopulation"),
        "rss": one(15, 3, chosen=[1, 2, 3], rankers=2),
        "finite rss": one(15, 3, chosen=[1, 2, 3], **FINITE),
        "superpopulation rss": one(12, 2, chosen=[1, 2], sampling="superpopulation"),
        "uneven rss": one(14, 3, chosen=[1, 2, 3, 3, 3, 2, 3]),
        "one cycle": one(5, 5, chosen=[1, 2, 3, 4, 5], **FINITE),
        "a rank of one unit": one(9, 3, chosen=[1, 1, 1, 1, 2, 2, 2, 2, 3]),
        "median rss": one(12, 4, chosen=[2, 2, 3, 3], scheme="median"),
        "double rss": one(9, 3, chosen=[1, 2, 3], scheme="double"),
        "covariates": with_covariates(binary, frame=False),
        "a frame": with_covariates(binary, frame=True),
        "strata": Stratified(regions, {"north": 150, "south": 450}),
        "two stages": TwoStage(plots, sizes, clusters=20),
        "two stages, ranked": TwoStage(
            plots, sizes, ranks=ranks, set_size=3, clusters=20, population_size=3600
        ),
        "two stages, finite": TwoStage(
            plots, sizes, ranks=ranks, set_size=3, design="rss", clusters=20,
            sampling="without_replacement", population_size=3600,
        ),
    }  # fmt: skip


def _calls(s, ones, method, interval):
    """Each analysis that takes a method."""
    other, alone = ranked(10, 2, start=500), {"method": method}
    by = {**alone, "interval": interval}
    yield "mean", lambda: pyjps.mean(s, **by)
    yield "total", lambda: pyjps.total(s, **by)
    yield "proportion", lambda: pyjps.proportion(ones, **by)
    yield "quantile", lambda: pyjps.quantile(s, 0.4, **by)
    yield "variance", lambda: pyjps.variance(s, **by)
    yield "cdf", lambda: pyjps.cdf(s, **alone).band([3.0, 6.0]).iloc[:, 1:]
    if method not in ("auto", "standard", "moment"):
        return
    yield "mean alone", lambda: pyjps.mean(s, interval=None, **alone)
    yield "upper limit", lambda: pyjps.mean(s, alternative="less", **by)
    yield "band", lambda: pyjps.cdf(s, **alone).band(4.0, simultaneous=True).iloc[:, 1:]
    yield "mean_test", lambda: pyjps.mean_test(s, 4, **by)
    yield "proportion_test", lambda: pyjps.proportion_test(ones, 0.3, **by)
    yield "quantile_test", lambda: pyjps.quantile_test(s, 4.5, 0.4, **alone)
    yield "difference", lambda: pyjps.difference(s, other, **by)
    yield "expectation", lambda: pyjps.expectation(s, np.log, **by)
    intervals = ("t", "percentile", "studentized", "exact", "empirical_likelihood")
    choices = [("interval", name) for name in intervals]
    choices += [("standard_error", name) for name in ("jackknife", "bootstrap", "plugin")]
    targets = {"mean": s, "proportion": ones, "quantile": s}
    for (argument, name), target in product(choices, targets) if method != "auto" else ():
        function, more = getattr(pyjps, target), {**by, argument: name, **BOOTSTRAP}
        yield f"{target} {name}", lambda f=function, t=target, more=more: f(targets[t], **more)


def _diagnosis(s):
    found = pyjps.diagnose(s, **BOOTSTRAP)
    tests = found.to_frame()[["statistic", "p_value"]]
    return [
        found.equivalent_size,
        *np.ravel(tests),
        *np.ravel(found.rankers.select_dtypes("number")),
    ]


def _numbers(result):
    if hasattr(result, "confidence_interval"):
        ends = result.confidence_interval or ()
        result = [result.estimate, result.standard_error, *ends, getattr(result, "p_value", None)]
    return [float(f"{x:.11g}") for x in np.ravel(result) if x is not None]


def results(name, interval="auto"):
    """Every analysis that the named sample is not refused."""
    s, ones, found = samples()[name], samples(binary=True)[name], {}
    other = ranked(12, getattr(s, "set_size", 3), start=500)
    calls = [(f"{m} {what}", call) for m in METHODS for what, call in _calls(s, ones, m, interval)]
    calls += [
        ("diagnose", lambda: _diagnosis(s)),
        ("rank_sum_test", lambda: pyjps.rank_sum_test(s, other)),
        ("signed_rank_test", lambda: pyjps.signed_rank_test(s, 4, **BOOTSTRAP)),
        ("auc", lambda: pyjps.auc(s, other)),
        ("ratio_mean", lambda: pyjps.ratio_mean(s, np.arange(s.n) % 5 + 1, 3)),
        ("regression_mean", lambda: pyjps.regression_mean(s, np.arange(s.n) % 5, 2)),
    ]
    for what, call in calls:
        with contextlib.suppress(pyjps.InputError):
            found[f"{name}: {what}"] = call()
    return found


def figures(name, interval="auto"):
    return {what: _numbers(result) for what, result in results(name, interval).items()}


# A lone unit's variance is moderated, and everything that rests on its standard error follows.
NEW_ERRORS = re.compile(
    r"(one cycle|a rank of one unit): (auc|diagnose|\w+ "
    r"(mean|total|mean_test|difference|expectation|upper limit|mean t|cdf|band"
    r"|(proportion|quantile)(_test| t| exact)?))"
)
# The mean's limits have Johnson's correction, and an allowance for few unequal clusters.
NEW_LIMITS = re.compile(
    r".*: \w+ (mean|total|mean_test|difference|expectation|upper limit"
    r"|mean (jackknife|bootstrap|plugin))"
    r"|two stages.*: \w+ proportion(_test)?"
)
# The default quantile is an average over nearby levels.
NEW_ESTIMATES = re.compile(r".*: (auto|ranks) quantile(_test)?")


def unchanged(figures):
    """Leave out those figures that have changed on purpose since release 3."""

    def kept(key, numbers):
        if NEW_ESTIMATES.fullmatch(key):
            return [] if NEW_ERRORS.fullmatch(key) else numbers[1:]
        if key.endswith(" variance"):  # its upper limit allows for an unseen tail
            return numbers[:3]
        if NEW_ERRORS.fullmatch(key):
            return [] if key.endswith("diagnose") else numbers[:1]
        return numbers[:2] if NEW_LIMITS.fullmatch(key) else numbers

    return {key: kept(key, numbers) for key, numbers in figures.items()}
