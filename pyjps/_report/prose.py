"""A methods paragraph, and the works that it cites."""

import re
from typing import Any

from .._api.analyses import analysis_of
from .._api.hypotheses import is_binary
from .._composites import Stratified, TwoStage, parts_of
from .._estimators.design import Need
from .._inference import variances
from .._inference.methods import known_options, options_for
from .._results import Estimate
from .._sample import Sample, units_of
from .answers import subject
from .findings import OVERALL, Findings, Question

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
    if sample.sampling != "independent":
        model = ", itself taken as a draw from a model" * (sample.sampling == "superpopulation")
        how += f", without replacement from a population of {sample.population_size:,}{model}"
    return how


def _design(sample: Any) -> str:
    if isinstance(sample, Sample):
        return f"{sample.n:,} units were drawn {_drawn(sample)}"
    ways = list(dict.fromkeys(map(_drawn, sample.parts.values())))
    within = "; or ".join(ways) if len(ways) <= 3 else "as the tables of the data show"
    if isinstance(sample, TwoStage):
        first = f"{len(sample.parts)} clusters were drawn {_drawn(sample.first_stage)}"
        return f"{first}. Within them, {sample.n:,} units were drawn {within}"
    return (
        f"{sample.n:,} units were drawn in {len(sample.parts)} strata, which were weighted by "
        f"their sizes. Within a stratum they were drawn {within}"
    )


def _fits(sample: Any, question: Question, method: str) -> list[Any]:
    """The estimator as it was bound to the sample, to each stratum, or to the clusters."""
    options = {k: v for k, v in question.settings.items() if k in known_options()}
    if isinstance(sample, TwoStage):
        return [analysis_of("mean", sample.first_stage, method, options_for(method, options)).fit]
    fit = analysis_of(question.quantity, sample, method, options_for(method, options)).fit
    return fit.fits if isinstance(sample, Stratified) else [fit]


def _estimation(findings: Findings, fits: list[Any], method: str) -> str:
    quantity, opening = findings.question.quantity, f"The {subject(findings)} was estimated"
    if quantity == "variance":
        return f"{opening} with allowance for the design (method {method})."
    names = (type(fit.estimator).__name__ for fit in fits)
    how = " or ".join(dict.fromkeys(ESTIMATORS.get(name, f"the method {method}") for name in names))
    if quantity == "quantile":
        return f"{opening} by inverting the distribution function, whose values came from {how}."
    if any(isinstance(sample, TwoStage) for sample in findings.samples.values()):
        return f"{opening} from the clusters' estimated totals, by {how}."
    return f"{opening}{' as the population size times the mean,' * (quantity == 'total')} by {how}."


def _error(fit: Any, question: Question) -> str:
    how = question.settings.get("standard_error", "auto")
    if how == "auto" and question.interval == "percentile":
        how = "bootstrap"
    if how == "jackknife" and not fit.estimator.has_jackknife:
        how = "auto"
    if how in _FORMULAS:
        return _FORMULAS[how]
    estimator, units = fit.estimator, fit.units
    source = "own" if how == "unbiased" else variances.source(estimator, units)
    if source == "own" and estimator.assumes_perfection:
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
    interval, quantity = found.interval, question.quantity
    if quantity in ("proportion", "quantile") and fits[0].estimator.assumes_perfection:
        interval = "exact"
    default = {
        "proportion": "the score interval (Wilson 1927) at the effective sample size",
        "quantile": "that of the distribution function, inverted (Woodruff 1952)",
        "variance": "symmetric in the logarithm, with allowance for the kurtosis",
    }.get(quantity, f"Student's t, lengthened toward a long tail {_OWN}")
    count = f"{int(question.settings.get('n_resamples', 1999)):,} resamples"
    return {
        "auto": default,
        "t": "Student's t",
        "percentile": f"the percentile bootstrap's, from {count}",
        "studentized": f"the studentized bootstrap's, from {count}",
        "exact": "exact under perfect ranking",
        "empirical_likelihood": "by empirical likelihood, about the average of the strata's means",
    }[str(interval)]


def _inference(findings: Findings, fits: list[Any], found: Estimate) -> list[str]:
    question, sentences = findings.question, []
    if found.interval is None:
        return []
    is_plain = not any(isinstance(s, TwoStage) for s in findings.samples.values())
    if question.quantity in ("mean", "total") and is_plain:
        errors = " or ".join(dict.fromkeys(_error(fit, question) for fit in fits))
        finite = any(fit.units.design.inverse_population for fit in fits)
        correction = ", with a finite population correction" * finite
        sentences.append(f"Its standard error came from {errors}{correction}.")
    kind = {"less": "upper limit", "greater": "lower limit"}.get(found.alternative, "interval")
    level = f"{100 * found.confidence_level:g}%"
    sentences.append(f"The {level} confidence {kind} was {_interval(found, fits, question)}.")
    if question.null is not None:
        test = "a sign test (Ozturk 2017)" if question.quantity == "quantile" else "inverting it"
        sentences.append(f"The value {question.null:g} was tested by {test}.")
    if findings.differences:
        how = "Welch's method"
        if question.interval != "t" and all(map(is_binary, findings.samples.values())):
            how = "combining their score intervals (Newcombe 1998)"
        elif question.interval != "t":
            how += ", with each group's allowance for a long tail"
        sentences.append(f"The two groups were compared by {how}.")
    return sentences


def paragraph(findings: Findings) -> str:
    """How the sample was drawn, and how the reported figures were found."""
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
        parts = [part for sample in samples for part in parts_of(sample).values()]
        ways = "; or ".join(list(dict.fromkeys(map(_drawn, parts))))
        units = sum(sample.n for sample in samples)
        sentences = [f"In {len(groups)} groups, {units:,} units were drawn {ways}."]
    fits = [fit for s in samples for fit in _fits(s, findings.question, found.method)]
    sentences.append(_estimation(findings, fits, found.method))
    options = options_for(found.method, findings.question.settings)
    for name in (name for name in options if name in known_options()):
        sentences.append(f"Its option {name} was {options[name]}.")
    return " ".join(sentences + _inference(findings, fits, found))


def cited(text: str) -> list[str]:
    return [work for key, work in WORKS.items() if re.search(rf"(\(|; ){re.escape(key)}\)", text)]
