"""The samples that releases 1 and 2 stored, and the figures that release 1 recorded."""

import contextlib
import re

import numpy as np
import release_figures

import pyjps

Y = [2.1, 3.4, 1.2, 4.0, 2.9, 5.3, 6.8, 4.6, 9.5, 3.3, 7.1, 0.4]
FIRST = [1, 1, 1, 2, 2, 2, 3, 3, 3, 2, 3, 1]
SECOND = [1, 2, 1, 2, 2, 3, 3, 2, 3, 1, 3, 1]
UNEVEN = [1, 2, 1, 3, 2, 3, 3, 3, 3, 2, 3, 1]
TIED = [1, "1-2", 1, 2, "1/3", 3, 3, "2-3", 3, 2, 3, 1]
SAMPLES = {
    "jps": pyjps.Sample(Y, UNEVEN, 3),
    "empty strata": pyjps.Sample(Y, [1, 2, 1, 4, 2, 4, 6, 4, 6, 2, 6, 1], 6),
    "two rankers": pyjps.Sample(Y, np.transpose([UNEVEN, SECOND]), 3),
    "ties": pyjps.Sample(Y, {"a": TIED, "b": SECOND}, 3),
    "without replacement": pyjps.Sample(
        Y, np.transpose([UNEVEN, SECOND]), 3, sampling="without_replacement", population_size=60
    ),
    "superpopulation": pyjps.Sample(Y, UNEVEN, 3, sampling="superpopulation", population_size=60),
    "balanced rss": pyjps.Sample(Y, np.transpose([FIRST, SECOND]), 3, design="rss"),
    "unbalanced rss": pyjps.Sample(Y, UNEVEN, 3, design="rss"),
    "finite rss": pyjps.Sample(
        Y, FIRST, 3, design="rss", sampling="without_replacement", population_size=60
    ),
}
PUBLISHED = [
    "srs",
    "standard",
    "isotonic",
    "restricted",
    "reduced",
    "equal_weight",
    "precision_weight",
    "agreement",
    "min_variance",
]
FORMULAS = ["unbiased", "equation_4", "equation_5", "empirical", "plugin", "asymptotic", "unranked"]


def figures(s):
    """The published methods' estimates and standard errors, and the named variances."""
    found = {}
    for method in PUBLISHED:
        with contextlib.suppress(pyjps.NotApplicableError):
            e = pyjps.mean(s, method=method)
            found[method] = [e.estimate, e.standard_error]
            found[f"{method} jackknife"] = [
                pyjps.mean(s, method=method, standard_error="jackknife").standard_error
            ]
            found[f"{method} cdf"] = pyjps.cdf(s, method=method).probabilities.tolist()
            found[f"{method} median"] = [pyjps.quantile(s, method=method, interval=None).estimate]
    for formula in FORMULAS:
        with contextlib.suppress(pyjps.NotApplicableError):
            found[f"variance {formula}"] = [pyjps.variance_of_mean(s, formula)]
    found["population variance"] = [pyjps.variance(s, interval=None).estimate]
    found["stratum variances"] = pyjps.stratum_variances(s).tolist()
    return found


def stored_objects():
    """What is kept as .rds, by the name of its file."""
    samples = release_figures.samples()
    kinds = ("ties", "covariates", "a frame", "median rss", "strata", "two stages, finite")
    return {re.sub(r"\W+", "-", name): samples[name] for name in kinds} | {
        "named": pyjps.Sample(Y, UNEVEN, 3, name="grain", notes=["North field."]),
        "estimate": pyjps.mean(samples["strata"], interval="t", alternative="less"),
        "estimates": pyjps.quantile(samples["jps"], [0.25, 0.5], interval="t"),
        "test": pyjps.mean_test(samples["two stages"], 4, interval="t"),
        "cdf": pyjps.cdf(samples["jps"]),
        "comparison": pyjps.compare(samples["a frame"], interval="t"),
        "diagnosis": pyjps.diagnose(samples["covariates"], rng=1),
    }
