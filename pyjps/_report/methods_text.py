"""A methods paragraph, and the works that it cites."""

import re
from typing import Any

from .._api.analyses import analysis_of
from .._api.hypotheses import is_binary
from .._api.two_stage import uses_ratio
from .._designs.base import Need
from .._fits.method_table import known_options, options_for
from .._inference.variance import mean_variance
from .._notes import left_out_of
from .._results import Estimate
from .._samples.composite import Stratified, TwoStage, simple_samples
from .._samples.sample import Sample, units_of
from .findings import OVERALL, Findings, Question
from .summary_text import subject

WORKS = {
    "Chen and Lim 2011": "Chen, M. and Lim, J. (2011). Estimating variances of strata in ranked "
    "set sampling. Manuscript.",
    "Frey and Feeman 2012": "Frey, J. and Feeman, T. G. (2012). An improved mean estimator for "
    "judgment post-stratification. Computational Statistics and Data Analysis 56, 418-426.",
    "Frey and Ozturk 2011": "Frey, J. and Ozturk, O. (2011). Constrained estimation using judgment "
    "post-stratification. Annals of the Institute of Statistical Mathematics 63, 769-789.",
    "MacEachern et al. 2004": "MacEachern, S. N., Stasny, E. A. and Wolfe, D. A. (2004). Judgement "
    "post-stratification with imprecise rankings. Biometrics 60, 207-215.",
    "McIntyre 1952": "McIntyre, G. A. (1952). A method for unbiased selective sampling, using "
    "ranked sets. Australian Journal of Agricultural Research 3, 385-390.",
    "Newcombe 1998": "Newcombe, R. G. (1998). Interval estimation for the difference between "
    "independent proportions: comparison of eleven methods. Statistics in Medicine 17, 873-890.",
    "Ozturk 2017": "Ozturk, O. (2017). Statistical inference with empty strata in judgment post "
    "stratified samples. Annals of the Institute of Statistical Mathematics.",
    "Ozturk and Kravchuk 2021": "Ozturk, O. and Kravchuk, O. (2021). Combining ranking information "
    "from different sources in judgment post stratified samples. Draft.",
    "Wang et al. 2008": "Wang, X., Lim, J. and Stokes, L. (2008). A nonparametric mean estimator "
    "for judgment poststratified data. Biometrics 64, 355-363.",
    "Wilson 1927": "Wilson, E. B. (1927). Probable inference, the law of succession, and "
    "statistical inference. Journal of the American Statistical Association 22, 209-212.",
    "Woodruff 1952": "Woodruff, R. S. (1952). Confidence intervals for medians and other position "
    "measures. Journal of the American Statistical Association 47, 635-646.",
}

_OWN = "(a method of pyjps, not peer reviewed)"
_COMBINED = "(Ozturk and Kravchuk 2021)"
ESTIMATORS = {
    "RankRegression": f"a shrunken regression on the ranks {_OWN}",
    "Covariate": f"a shrunken regression on the ranking covariates {_OWN}",
    "LaterRankers": "the average of the rank strata's means, corrected by a shrunken regression on "
    f"the later rankers' ranks {_OWN}",
    "SampleMean": "the sample mean, which ignores the ranks",
    "Standard": "the average of the means of the occupied rank strata",
    "Isotonic": "the average of rank strata's means that were fitted to increase with the rank "
    "(Wang et al. 2008)",
    "Restricted": "the average of the rank strata's distributions, constrained to those that a "
    "ranking can produce (Frey and Ozturk 2011)",
    "Reduced": "re-ranking the units in sets of a smaller size (Ozturk 2017)",
    "EqualWeight": f"the average of the rankers' own estimates {_COMBINED}",
    "PrecisionWeight": f"the rankers' own estimates, weighted by their precision {_COMBINED}",
    "Agreement": f"strata weighted by the rankers' agreement {_COMBINED}",
    "MinVariance": f"the combination of rankers with the least estimated variance {_COMBINED}",
    "FreyFeeman": "the rank strata's means, weighted by their counts (Frey and Feeman 2012)",
    "Moment": "the method of moments given the ranks, which assumes perfect ranking",
    "Likelihood": "maximum likelihood given the ranks, which assumes perfect ranking",
    "Symmetric": "averaging the strata of mirrored ranks, which assumes a symmetric population",
}
"""By the name of the estimator's class, since ``auto`` is one of several."""

_FORMULAS = {
    "jackknife": "the jackknife",
    "bootstrap": "the bootstrap",
    "unranked": "the formula for an unranked sample",
    "empirical": "the variances within the rank strata",
    "plugin": "plug-in variances of the rank strata, which assume perfect ranking "
    "(Chen and Lim 2011)",
    "binomial": "binomial variances within the rank strata (Chen and Lim 2011)",
    "asymptotic": "the asymptotic variance (Ozturk 2017)",
} | dict.fromkeys(["equation_4", "equation_5"], f"an unbiased variance estimator {_COMBINED}")


def _listed(words: Any) -> str:
    *others, last = dict.fromkeys(words)
    return f"{', '.join(others)} and {last}" if others else last


def _drawn(sample: Sample) -> str:
    """Completes "... were drawn"."""
    size = sample.set_size
    if size == 1:
        how = "by simple random sampling"
    elif units_of(sample).lacks(Need.RANDOM_RANKS):
        counts = units_of(sample).ranker(0).counts[0]
        kind = "balanced" if counts.min() == counts.max() else "unbalanced"
        scheme = f" under the scheme {sample.scheme}" if sample.scheme else ""
        how = f"by {kind} ranked set sampling (McIntyre 1952){scheme}, with sets of {size}"
    else:
        how = (
            f"at random and each ranked in a set of {size} (judgment post-stratification; "
            "MacEachern et al. 2004)"
        )
    if sample.covariates:
        how += f", ranked by {_listed(sample.covariates)}"
    elif sample.n_rankers > 1:
        how += f", with {sample.n_rankers} rankers"
    if sample.ranks is None and not sample.covariates:
        how += ", with tied units shared among their ranks"
    if sample.sampling != "independent":
        model = ", itself taken as a draw from a model" * (sample.sampling == "superpopulation")
        how += f", without replacement from a population of {sample.population_size:,}{model}"
    return how


def _design(sample: Any) -> str:
    if isinstance(sample, Sample):
        return f"{sample.n:,} units were analysed. They were drawn {_drawn(sample)}"
    ways = list(dict.fromkeys(map(_drawn, sample.parts.values())))
    within = "; or ".join(ways) if len(ways) <= 3 else "by designs that differed between them"
    opening = f"{sample.n:,} units were analysed, from {len(sample.parts)}"
    if isinstance(sample, TwoStage):
        of = "" if sample.clusters is None else f" of the population's {sample.clusters:,}"
        first = f"The clusters were drawn {_drawn(sample.first_stage)}"
        return f"{opening}{of} clusters. {first}, and the units within them {within}"
    sizes = [f"{name} {size:,.10g}" for name, size in sample.sizes.items()]
    listed = f" ({', '.join(sizes)})" if len(sizes) <= 6 else ""
    return (
        f"{opening} strata that were weighted by their sizes{listed}. Within a stratum they were "
        f"drawn {within}"
    )


def _exclusions(samples: list[Any]) -> list[str]:
    parts = [part for sample in samples for part in simple_samples(sample).values()]
    lost = left_out_of(note for part in parts for note in part._notes)
    count = sum(len(one.rows) for one in lost if one.were_units)
    return [f"Incomplete records were left out ({count:,})."] if count else []


def _fits(sample: Any, question: Question, method: str) -> list[Any]:
    """The estimator as it was bound to the sample, to each stratum, or to the clusters."""
    options = {k: v for k, v in question.settings.items() if k in known_options()}
    if isinstance(sample, TwoStage):
        return [analysis_of("mean", sample.first_stage, method, options_for(method, options)).fit]
    fit = analysis_of(question.quantity, sample, method, options_for(method, options)).fit
    return fit.fits if isinstance(sample, Stratified) else [fit]


def _estimator(fit: Any, method: str) -> str:
    estimator, units = fit.estimator, fit.units
    if units.set_size == 1 and units.covariates is None:
        return "the plain mean"
    text = ESTIMATORS.get(type(estimator).__name__, f"the method {method}")
    pools = estimator.uses_ranks and estimator.pools_rankers and not estimator.by_ranker
    return text + ", with the rankers' ranks pooled" * (pools and units.rankers > 1)


def _of_two_stages(sample: TwoStage, quantity: str, method: str, how: str) -> str:
    opening = (
        "in two stages. Each cluster's total was its size times the average of its rank strata's "
        "means. The estimate was"
    )
    if uses_ratio(sample, quantity, method):
        scaled = ", times the population size" * (quantity == "total")
        return f"{opening} the ratio of those totals to the clusters' sizes{scaled}, by {how}"
    scaled = ", over the population size" * (quantity != "total")
    return f"{opening} the number of clusters times their mean total{scaled}, by {how}"


def _estimation(findings: Findings, fits: list[Any], method: str, what: str) -> str:
    quantity, sample = findings.question.quantity, next(iter(findings.samples.values()))
    if quantity == "variance":
        how = " or ".join(dict.fromkeys(map(_spread, fits)))
        return f"The {what} was estimated by {how}."
    how = " or ".join(dict.fromkeys(_estimator(fit, method) for fit in fits))
    if quantity == "quantile":
        return (
            f"The share of the population below each value was estimated by {how}. That "
            f"distribution function was inverted for the {what}."
        )
    if isinstance(sample, TwoStage):
        return f"The {what} was estimated {_of_two_stages(sample, quantity, method, how)}."
    scaled = " as the population size times the mean," * (quantity == "total")
    return f"The {what} was estimated{scaled} by {how}."


def _spread(fit: Any) -> str:
    if type(fit.estimator).__name__ == "StandardSpread":
        return f"an unbiased estimator from the rank strata {_COMBINED}"
    if len(fit.units.groups) == 1:
        return "the sample variance"
    return "the variance of the estimated distribution, plus that of its mean"


def _error(fit: Any, question: Question) -> str:
    how = question.settings.get("standard_error", "auto")
    if how == "auto" and question.interval == "percentile":
        how = "bootstrap"
    if how == "jackknife" and not fit.estimator.has_jackknife:
        how = "auto"
    if how in _FORMULAS:
        return _FORMULAS[how]
    estimator, units = fit.estimator, fit.units
    source = "own" if how == "unbiased" else mean_variance.source(estimator, units)
    if source == "own" and estimator.assumes_perfect_ranking:
        return "the units' influence on the estimate"
    if source == "own" and not estimator.has_jackknife:
        return "the variance of the combination that was chosen"
    if source == "own" and not units.lacks(Need.RANDOM_RANKS) and estimator.resamples:
        return _FORMULAS["equation_4"] if estimator.uses_ranks else "the sample variance"
    return {
        "own": _FORMULAS["empirical"],
        "jackknife": "the jackknife",
        "borrowed": "the variances within the rank strata, borrowed for those of one unit",
        "standard": "the variance of the standard mean, which has the same limit",
    }[source]


def _interval(found: Estimate, fits: list[Any], question: Question) -> str:
    """Completes "The interval ..."."""
    interval, quantity = found.interval, question.quantity
    if quantity in ("proportion", "quantile") and fits[0].estimator.assumes_perfect_ranking:
        interval = "exact"
    default = {
        "proportion": "came from the score method (Wilson 1927), at the effective sample size",
        "quantile": "came from inverting that of the distribution function (Woodruff 1952)",
        "variance": "was found on the logarithmic scale, with allowance for the kurtosis",
    }.get(quantity, f"used Student's t, and was lengthened toward any long tail {_OWN}")
    count = f"{int(question.settings.get('n_resamples', 1999)):,} resamples"
    return {
        "auto": default,
        "t": "used Student's t",
        "percentile": f"came from the percentile bootstrap, with {count}",
        "studentized": f"came from the studentized bootstrap, with {count}",
        "exact": "was exact under perfect ranking",
        "empirical_likelihood": "came from empirical likelihood, about the standard mean",
    }[str(interval)]


def _inference(findings: Findings, fits: list[Any], found: Estimate) -> list[str]:
    question, sentences = findings.question, []
    if found.interval is None:
        return []
    kinds = {type(sample) for sample in findings.samples.values()}
    if question.quantity in ("mean", "total"):
        errors = " or ".join(dict.fromkeys(_error(fit, question) for fit in fits))
        finite = any(fit.units.design.inverse_population for fit in fits)
        correction = ", with a finite population correction" * finite
        if TwoStage in kinds:
            correction = f", applied to the clusters{correction}"
            correction += " and the variance within clusters that it removes" * finite
        sentences.append(f"Its standard error came from {errors}{correction}.")
        if Stratified in kinds:
            sentences.append(
                "The strata's variances were added, with Satterthwaite's degrees of freedom."
            )
    kind = {"less": "upper limit", "greater": "lower limit"}.get(found.alternative, "interval")
    level = f"{100 * found.confidence_level:g}%"
    sentences.append(f"The {level} confidence {kind} {_interval(found, fits, question)}.")
    if question.null is not None:
        test = "is that of the test that corresponds to it"
        if question.quantity == "quantile":
            test = "is that of a sign test (Ozturk 2017), which need not agree with it near a limit"
        sentences.append(f"The p-value for {question.null:.10g} {test}.")
    if findings.differences:
        how = "Welch's method"
        if question.interval != "t" and all(map(is_binary, findings.samples.values())):
            how = "combining score intervals for their proportions (Newcombe 1998)"
        elif question.interval != "t":
            how += ", with each group's allowance for a long tail"
        sentences.append(f"The two groups were compared by {how}.")
    return sentences


def paragraph(findings: Findings, *others: Findings) -> str:
    """How the sample was drawn, and the reported figures found. ``others`` differ only in p."""
    groups = [OVERALL] if OVERALL in findings.samples else list(findings.samples)
    samples = [findings.samples[group] for group in groups]
    found = findings.estimates[groups[0]][0]
    if len(groups) == 1:
        sentences = [f"In all, {_design(samples[0])}."]
    elif len(groups) <= 3:
        sentences = [
            f"For {findings.label(group)}, {_design(findings.samples[group])}." for group in groups
        ]
    else:
        parts = [part for sample in samples for part in simple_samples(sample).values()]
        ways = "; or ".join(list(dict.fromkeys(map(_drawn, parts))))
        units = sum(sample.n for sample in samples)
        sentences = [
            f"In {len(groups)} groups, {units:,} units were analysed. They were drawn {ways}."
        ]
    fits = [fit for s in samples for fit in _fits(s, findings.question, found.method)]
    sentences += _exclusions(samples)
    sentences.append(_estimation(findings, fits, found.method, subject(findings, *others)))
    options = options_for(found.method, findings.question.settings)
    for name in (name for name in options if name in known_options()):
        sentences.append(f"Its option {name} was {options[name]}.")
    return " ".join(sentences + _inference(findings, fits, found))


def cited(text: str) -> list[str]:
    return [work for key, work in WORKS.items() if re.search(rf"(\(|; ){re.escape(key)}\)", text)]
