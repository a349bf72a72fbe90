"""A methods paragraph, and the works that it cites."""

import re
from collections.abc import Iterable

import numpy as np

from .._designs.base import Need
from .._designs.rank_variances import FORMULA_DESCRIPTIONS
from .._fits.base import Fit
from .._fits.fitting import fit_sample
from .._fits.method_table import known_options, options_for
from .._notes import left_out_of
from .._results import Estimate
from .._samples.composite import AnySample, TwoStage, is_censored, simple_samples
from .._samples.domains import domain_of, everything
from .._samples.limits import count_in_words
from .._samples.sample import Sample
from .._targets import TARGETS
from .._targets.base import Target
from .._targets.hypothesis_tests import is_binary
from .findings import Findings, Question
from .selection import OVERALL, Selection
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


def _listed(words: Iterable[str]) -> str:
    *others, last = dict.fromkeys(words)
    return f"{', '.join(others)} and {last}" if others else last


def _drawn(sample: Sample) -> str:
    """Completes "... were drawn"."""
    size = sample.set_size
    if size == 1:
        how = "by simple random sampling"
    elif sample._units.lacks(Need.RANDOM_RANKS):
        counts = sample._units.ranker(0).counts[0]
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


def ways_of_drawing(samples: Iterable[AnySample]) -> str:
    """How the parts of a sample were drawn. It completes "They were drawn ..."."""
    ways = list(dict.fromkeys(map(_drawn_part, samples)))
    return "; or ".join(ways) if len(ways) <= 3 else "by designs that differed between them"


def _drawn_part(sample: AnySample) -> str:
    if isinstance(sample, Sample):
        return _drawn(sample)
    within = ways_of_drawing(sample.parts.values())
    if isinstance(sample, TwoStage):
        return f"in two stages: clusters {_drawn(sample.first_stage)}, and their units {within}"
    return f"in strata of their own, {within}"


def _design(sample: AnySample) -> str:
    if isinstance(sample, Sample):
        return f"{sample.n:,} units were analysed. They were drawn {_drawn(sample)}"
    within = ways_of_drawing(sample.parts.values())
    opening = f"{sample.n:,} units were analysed, from {len(sample.parts)}"
    if isinstance(sample, TwoStage):
        of = "" if sample.clusters is None else f" of the population's {sample.clusters:,}"
        first = f"The clusters were drawn {_drawn(sample.first_stage)}"
        return (
            f"{opening}{of} clusters. {first}, and the units within them {within}. A cluster's "
            "total was its size times the average of its rank classes' means"
        )
    sizes = [f"{name} {size:,.10g}" for name, size in sample.sizes.items()]
    listed = f" ({', '.join(sizes)})" if len(sizes) <= 6 else ""
    ways = {name: _drawn_part(part) for name, part in sample.parts.items()}
    if listed and len(set(ways.values())) > 1:
        within = "; ".join(f"{way} (stratum {name})" for name, way in ways.items())
    return (
        f"{opening} strata that were weighted by their sizes{listed}. Within a stratum they were "
        f"drawn {within}"
    )


def _exclusions(samples: list[AnySample]) -> list[str]:
    parts = [part for sample in samples for part in simple_samples(sample).values()]
    lost = left_out_of(note for part in parts for note in part._notes)
    count = sum(len(one.rows) for one in lost if one.were_units)
    return [f"Incomplete records were left out ({count:,})."] if count else []


def _fit(sample: AnySample, question: Question, method: str) -> Fit:
    options = {k: v for k, v in question.settings.items() if k in known_options()}
    if question.interval == "kaplan_meier":
        sample = everything(sample)
    return fit_sample(sample, TARGETS[question.quantity], method, options_for(method, options))


def _estimation(target: Target, fits: list[Fit], what: str) -> str:
    how = " or ".join(dict.fromkeys(fit.describe() for fit in fits))
    if target.needs_cdf:
        averaged = ", and averaged over nearby levels unless the values had many ties"
        return (
            f"The share of the population below each value was estimated by {how}. That "
            f"distribution function was inverted for the {what}"
            f"{averaged if any(fit.smooths_quantiles for fit in fits) else ''}."
        )
    return f"The {what} was estimated by {how}{', and scaled to a total' * target.is_total}."


def _interval(estimate: Estimate, fits: list[Fit], question: Question) -> str:
    """Completes "The interval ..."."""
    interval, target = estimate.interval, TARGETS[question.quantity]
    if target.has_exact_limits and fits[0].exact_ranks(interval) is not None:
        interval = "exact"
    count = f"{int(question.settings.get('n_resamples', 1999)):,} resamples"
    return {
        "auto": target.default_interval,
        "conservative": f"{target.default_interval}, in its conservative form",
        "t": "used Student's t",
        "percentile": f"came from the percentile bootstrap, with {count}",
        "studentized": f"came from the studentized bootstrap, with {count}",
        "exact": "was exact under perfect ranking",
        "kaplan_meier": "was that of the weighted Kaplan-Meier mean",
        "empirical_likelihood": "came from empirical likelihood, about the standard mean",
    }[str(interval)]


def _standard_error(estimates: list[Estimate], fits: list[Fit]) -> list[str]:
    names = [
        name for e in estimates if e.variance_formula for name in e.variance_formula.split(", ")
    ]
    if not names:
        return []
    formulas = " or ".join(dict.fromkeys(FORMULA_DESCRIPTIONS[name] for name in names))
    details = dict.fromkeys(sentence for fit in fits for sentence in fit.describe_error())
    return [f"Its standard error came from {formulas}.", *details]


def _inference(findings: Findings, fits: list[Fit], estimates: list[Estimate]) -> list[str]:
    question, reported = findings.question, next((e for e in estimates if e.interval), None)
    if reported is None:
        return []
    sentences = _standard_error(estimates, fits)
    kind = {"less": "upper limit", "greater": "lower limit"}.get(reported.alternative, "interval")
    level = f"{100 * reported.confidence_level:g}%"
    sentences.append(f"The {level} confidence {kind} {_interval(reported, fits, question)}.")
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
            how += ", with a correction for skewness"
        if len(findings.selection.drawn) == 1:
            how = "the jackknife of their difference"
        sentences.append(f"The two groups were compared by {how}.")
    return sentences


def designs(selection: Selection) -> list[str]:
    """How the samples were drawn, and what was left out of them."""
    drawn = selection.drawn
    drawn = {"": drawn[OVERALL]} if OVERALL in drawn else drawn
    samples, column = [*drawn.values()], f"{selection.drawn_by} = " * bool(selection.drawn_by)
    if len(drawn) == 1:
        sentences = [f"In all, {_design(samples[0])}."]
    elif len(drawn) <= 3:
        sentences = [f"For {column}{group}, {_design(sample)}." for group, sample in drawn.items()]
    else:
        parts = [part for sample in samples for part in simple_samples(sample).values()]
        ways = "; or ".join(list(dict.fromkeys(map(_drawn, parts))))
        units = sum(sample.n for sample in samples)
        sentences = [
            f"In {len(drawn)} groups, {units:,} units were analysed. They were drawn {ways}."
        ]
    return sentences + _exclusions(samples)


def _non_detects(samples: list[AnySample], fits: list[Fit], question: Question) -> list[str]:
    """``fits`` are those of the estimates that may have a model of the non-detects."""
    if not any(map(is_censored, samples)):
        return []
    censoring = np.concatenate([sample._censoring for sample in samples])
    sentences = [f"O{count_in_words(censoring)[1:]}."]
    if question.interval == "kaplan_meier" or censoring.max() <= 0:
        return sentences
    kinds = {fit.bounds.is_modelled for fit in fits if fit.bounds}
    if True in kinds:
        sentences.append(
            "The estimate took non-detects from a lognormal distribution, fitted by maximum "
            "likelihood. The default two-sided interval allowed for the error of that fit; any "
            "other limit was widened to hold with them at zero and at their limits."
        )
    if kinds != {True}:
        place = "their" if TARGETS[question.quantity].needs_cdf else "half their"
        where = "Where no such fit was made, the" if len(sentences) > 1 else "The"
        sentences.append(
            f"{where} estimate put non-detects at {place} limits, and any interval was widened to "
            "hold with them at zero and at their limits."
        )
    return sentences


def paragraph(findings: Findings, *others: Findings) -> str:
    """How the sample was drawn, and the reported figures reported. ``others`` differ only in p."""
    groups = [OVERALL] if OVERALL in findings.samples else list(findings.samples)
    samples = [findings.samples[group] for group in groups]
    reported = findings.largest
    usable = [
        everything(sample) if findings.selection.ratio else sample
        for group, sample in zip(groups, samples, strict=True)
        if not np.isnan(findings.estimates[group][0].estimate)
    ]
    fits = [_fit(sample, findings.question, reported.method) for sample in usable]
    sentences = designs(findings.selection)
    target = TARGETS[findings.question.quantity]
    sentences.append(_estimation(target, fits, subject(findings, *others)))
    if any(domain.label for domain in filter(None, map(domain_of, samples))):
        sentences.append("A subgroup was estimated as a domain, with the whole sample's weights.")
    sentences += _non_detects(samples, [] if findings.selection.ratio else fits, findings.question)
    options = options_for(reported.method, findings.question.settings)
    for name in (name for name in options if name in known_options()):
        sentences.append(f"Its option {name} was {options[name]}.")
    return " ".join(
        sentences + _inference(findings, fits, [findings.estimates[g][0] for g in groups])
    )


def cited(text: str) -> list[str]:
    return [work for key, work in WORKS.items() if re.search(rf"(\(|; ){re.escape(key)}\)", text)]
