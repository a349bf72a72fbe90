"""From a sample of any design and a method to a `Fit`. This is the one place that asks which."""

from collections.abc import Callable, Collection, Hashable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Protocol
from weakref import WeakKeyDictionary

import numpy as np

from .. import _checks as check
from .._arrays import Array, padded
from .._data.censoring import BELOW
from .._data.scale import Scale
from .._data.units import Units
from .._errors import InputError, MissingRankError, NotApplicableError
from .._estimators.calibrated import Calibrated
from .._estimators.censored_lognormal import filled_and_influence
from .._estimators.covariate import Covariate
from .._estimators.ratio_regression import Ratio, Regression
from .._inference.diagnostics.rank_checks import check_ranks, perfect_ranking_notes
from .._inference.diagnostics.sample_checks import check_empty_ranks
from .._messages import Argument, Remedy
from .._notes import Kind, Note, Notes, labelled_by_part, prefixed
from .._origin import Domain, error_context
from .._samples.composite import (
    AnySample,
    Stratified,
    TwoStage,
    is_censored,
    simple_samples,
    with_values,
)
from .._samples.domains import TOGETHER, as_drawn, domain_of, everything, separate_remedies
from .._samples.limits import possible_values, refuse_censored
from .._samples.sample import Sample, require_sample
from .base import Bounds, Fit
from .census import fit_census
from .method_table import LINEAR_METHODS, METHODS, checked_options, has_weights, resolve
from .simple import SimpleFit

if TYPE_CHECKING:
    from .domain import SharedFit

_SHARED_FITS: "WeakKeyDictionary[AnySample, dict[Hashable, SharedFit]]" = WeakKeyDictionary()
"""A sample's fits, by target and method. They serve all its domains, for as long as it lives."""
MOST_NON_DETECTS = 0.5
"""Non-detects are modelled only if they are at most this share of the sample."""
FEWEST_MEASURED = 5
"""That also takes this many distinct measured values."""
LARGEST_FRACTION = 0.5
"""And at most this share of a finite population may be in the sample."""

_SAME_READINGS = Note(
    Kind.METHOD,
    "The estimate assumes that the frame's covariates were measured as the sample's were. An "
    "offset between them, as from another flight or calibration, biases it.",
)


class Purpose(Protocol):
    """What fitting needs to know of a target."""

    name: str
    needs_cdf: bool
    has_exact_limits: bool
    is_total: bool
    needs_domain_fit: bool
    takes_limits: bool
    domain_method: str

    def known_methods(self) -> Collection[str]: ...

    def applicable(self, units: Units) -> list[str]: ...

    def require_values(self, units: Units) -> None: ...

    def bind(self, method: str, options: Mapping[str, object], units: Units) -> SimpleFit: ...


def fit_sample(
    sample: AnySample, target: Purpose, method: str, options: Mapping[str, object]
) -> Fit:
    """Check the method and its options, and apply them to a user's sample."""
    require_sample(sample)
    check.choice(method, "method", target.known_methods())
    # A calibrated mean of clusters is then the same as that of any other column.
    if target.needs_domain_fit or (method == "calibrated" and not isinstance(sample, Sample)):
        sample = everything(sample)

    def fit_of(measured: AnySample) -> Fit:
        try:
            fit = _fit(measured, target, method, options, target.is_total)
        except MissingRankError as refusal:
            raise _with_remedies(refusal, measured, target) from None
        fit.sample = sample
        # An average would mix limits with measurements.
        fit.smooths_quantiles = METHODS[method].smooths_quantiles and not is_censored(sample)
        return fit

    if not is_censored(sample):
        return fit_of(sample)
    if not target.takes_limits:
        refuse_censored(sample._censoring, f"a {target.name}")
    filled = possible_values(sample.y, sample._censoring, by_order=target.needs_cdf)

    def fit_with(values: Array) -> Fit:
        return fit_of(with_values(sample, values))

    least, greatest = fit_with(filled.least), fit_with(filled.greatest)
    modelled = None if target.needs_cdf else _fit_lognormal(sample, fit_with, least, greatest)
    fit = modelled or fit_with(filled.reported)
    fit.bounds = Bounds(least, greatest, sample._censoring, filled.ceiling, modelled is not None)
    return fit


def _fit_lognormal(
    sample: AnySample, fit_with: Callable[[Array], Fit], least: Fit, greatest: Fit
) -> Fit | None:
    """The mean's fit with non-detects from a lognormal model, if the sample can support one.

    The values include their influence on the model. That puts the model's error in any standard
    error, and lets the design's weights correct a model that was fitted without them. Near a
    census, the error that matters is that of the non-detects themselves, which this leaves out.
    """
    y, is_below = sample.y, sample.below_limit
    if (
        not np.isin(sample._censoring, (0, BELOW)).all()
        or y.min() <= 0
        or is_below.mean() > MOST_NON_DETECTS
        or len(np.unique(np.log(y[~is_below]))) < FEWEST_MEASURED
        or greatest.y.size * greatest.inverse_population > LARGEST_FRACTION
    ):
        return None
    if (modelled := filled_and_influence(y, is_below)) is None:
        return None
    fit = fit_with(np.add(*modelled))
    return fit if least.mean()[0] < fit.mean()[0] < greatest.mean()[0] else None


def _with_remedies(refusal: MissingRankError, sample: AnySample, target: Purpose) -> InputError:
    """The refusal, with those methods for missing ranks that this sample and target can take."""
    remedies = []
    for method in (name for name in target.known_methods() if METHODS[name].any_ranks):
        with suppress(InputError):
            fit = _fit(sample, target, method, {}, target.is_total)
            if target.has_exact_limits:
                fit.exact_ranks("auto")
            if target.needs_cdf:
                fit.cdf_steps()
            assumed = (
                "population is symmetric" if METHODS[method].mirrors_ranks else "ranking is perfect"
            )
            remedies.append(Remedy(f"If you can assume that the {assumed}", method=method))
    return MissingRankError(refusal.message, remedies=remedies)


def _fit(
    sample: AnySample, target: Purpose, method: str, options: Mapping[str, object], for_total: bool
) -> Fit:
    if isinstance(sample, Sample) and sample._origin.domain:
        return _fit_domain(sample, target, method, options, for_total)
    if isinstance(sample, Sample) and sample.n == 1 and sample._units.is_census:
        return fit_census(sample, target.require_values)
    if isinstance(sample, Sample):
        return fit_simple(sample, target, method, options)
    if isinstance(sample, TwoStage):
        return _fit_two_stage(sample, target, method, options, for_total)
    return _fit_strata(sample, target, method, options)


def _fit_domain(
    sample: Sample, target: Purpose, method: str, options: Mapping[str, object], for_total: bool
) -> Fit:
    """Give a domain, or another column, the weights of the sample that was drawn."""
    from .domain import DomainFit, SharedFit

    assert sample._origin.domain is not None
    domain, chosen = sample._origin.domain, target.domain_method if method == "auto" else method
    whole = domain.whole
    if for_total and domain.by:
        raise NotApplicableError(
            "a total needs each group's own size, or else the size of the whole population from "
            "which they were drawn together",
            remedies=[
                Remedy(
                    "If each group was sampled by itself",
                    "read_groups",
                    sizes=...,
                    population_size=None,
                ),
                *separate_remedies(sample),
                TOGETHER,
            ],
        )
    if chosen != target.domain_method and not has_weights(chosen):
        raise NotApplicableError(
            Argument("method", method),
            " is for the ranked variable in the whole population, and not for a domain or "
            "another column",
            remedies=[*LINEAR_METHODS, *separate_remedies(sample)],
        )

    def fit_whole(values: Array) -> Fit:
        return _fit(with_values(whole, values), target, chosen, options, for_total)

    fit: Fit
    values = padded(sample.y, np.flatnonzero(domain.members), whole.n)
    if domain.label and not for_total:
        target.require_values(Units(sample._units.design, values[None]))
        fits, key = _SHARED_FITS.setdefault(whole, {}), (type(target), chosen, repr(options))
        if key not in fits:
            fits[key] = SharedFit(fit_whole(np.zeros(whole.n)))
        fit = DomainFit(domain, sample._units.y, fits[key], fit_whole)
    else:  # in a total the other units count as zeros, since the domain's size is itself estimated
        fit = fit_whole(values)
        # With clusters the weighted mean is a ratio, as a domain's is.
        is_expanded = for_total and whole.population_size is None
        if target.needs_domain_fit or (np.isfinite(fit.cluster_df) and not is_expanded):
            fit = DomainFit(Domain(whole, np.ones(whole.n, bool)), fit.y, SharedFit(fit), fit_whole)
    # Linear weights are the same for reversed ranks, and they allow for groups ranked together.
    fit.notes = tuple(n for n in fit.notes + sample._warnings if n.kind is not Kind.REVERSED)
    fit.method, fit.members = chosen, sample.n
    return fit


def _census_strata(sample: Stratified) -> dict[str, Sample]:
    """Return the strata that were measured whole, unless all of them were."""
    whole = {
        name: part
        for name, part in sample.parts.items()
        if isinstance(part, Sample) and part._units.is_census
    }
    return whole if len(whole) < len(sample.parts) else {}


def _fit_strata(
    sample: Stratified, target: Purpose, method: str, options: Mapping[str, object]
) -> Fit:
    from .stratified import StratifiedFit

    parts: dict[str, Fit] = {}
    census = _census_strata(sample)
    for name, part in sample.parts.items():
        if name in census:
            parts[name] = fit_census(census[name], target.require_values)
            continue
        with error_context(f"stratum {name!r}"):
            parts[name] = _fit(part, target, method, options, for_total=False)
    sizes = np.array(list(sample.sizes.values()))
    is_changed = [
        part.remove_bias() for part in parts.values() if len(parts) > 1 and not target.needs_cdf
    ]
    fit = StratifiedFit(parts, sizes / sizes.sum(), sample.population_size)
    if any(is_changed):
        text = (
            "Within the strata, each unit is left out of the regression that corrects it, so that "
            "small biases do not add up. A stratum analysed alone may have a slightly different "
            "mean."
        )
        fit.notes += (Note(Kind.METHOD, text),)
    return fit


def fit_simple(
    sample: Sample, target: Purpose, method: str, options: Mapping[str, object]
) -> SimpleFit:
    """Apply a method that is known to one ranked sample."""
    options = checked_options(options, [method], sample.set_size)
    target.require_values(sample._units)
    scale, scaled = sample._scaled()
    fit = target.bind(method, options, scaled).standing_for(sample._units.y, scale)
    fit.notes = sample._warnings + _notes_on_ranks(sample._ranked_units, fit)
    if fit.estimator.assumes_perfect_ranking:
        fit.notes += perfect_ranking_notes(sample)
    if isinstance(fit.estimator, Covariate | Calibrated) and fit.units.frame is not None:
        is_confirmed = any(note.kind is Kind.FRAME_AGREES for note in sample._notes)
        fit.notes += () if is_confirmed else (_SAME_READINGS,)
    return fit


def _notes_on_ranks(ranked: Units | None, fit: SimpleFit) -> Notes:
    """Any doubts about the ranks, and then what the method has to say of them."""
    doubts = check_ranks(ranked)
    if isinstance(fit.estimator, Calibrated):  # its weights are the same for reversed ranks
        doubts = tuple(note for note in doubts if note.kind is not Kind.REVERSED)
    if fit.variance_estimator is not None:
        return doubts + fit.notes + fit.variance_estimator.notes(fit.units)
    return doubts + fit.notes + check_empty_ranks(fit.units) + fit.estimator.notes(fit.units)


class _WithinCluster:
    """The purpose of a cluster's own fit, which is always its mean."""

    needs_cdf = has_exact_limits = is_total = needs_domain_fit = takes_limits = False
    name, domain_method = "mean", "calibrated"

    def __init__(self, target: Purpose) -> None:
        self.known_methods, self.applicable = target.known_methods, target.applicable
        self.require_values = target.require_values

    def bind(self, method: str, options: Mapping[str, object], units: Units) -> SimpleFit:
        return resolve(method, options, units)


def _fit_two_stage(
    sample: TwoStage, target: Purpose, method: str, options: Mapping[str, object], for_total: bool
) -> Fit:
    from .two_stage import TwoStageFit

    within = {}
    for name, part in sample.parts.items():
        with error_context(f"cluster {name!r}"):
            within[name] = _fit(part, _WithinCluster(target), "standard", {}, for_total=False)

    def bind(units: Units) -> SimpleFit:
        checked, scale = checked_options(options, [method], units.set_size), Scale.of(units.y)
        fit = resolve(method, checked, scale.apply(units), target.needs_cdf)
        return fit.standing_for(units.y, scale)

    prefers_ratio = method in ("auto", "calibrated")
    fit = TwoStageFit.of(sample, within, bind, prefers_ratio=prefers_ratio, for_total=for_total)
    ranked = Sample._of(sample.first_stage._units.with_y(fit.totals[None]))
    of_clusters = _notes_on_ranks(ranked._units, fit.clusters)
    if fit.clusters.estimator.assumes_perfect_ranking:
        of_clusters += perfect_ranking_notes(ranked)
    # A check that errs once in a hundred would often err in one of many clusters, so the ranks
    # within them are left to `diagnose`.
    fit.notes = labelled_by_part({name: part._warnings for name, part in sample.parts.items()})
    fit.notes += prefixed("First stage", of_clusters)
    if any(part.covariates for part in simple_samples(sample).values()):
        fit.notes += (Note(Kind.METHOD, "Within clusters, covariates count only by their ranks."),)
    return fit


def applicable_methods(sample: AnySample, target: Purpose) -> list[str]:
    """The methods that `compare` shows."""
    require_sample(sample)
    try:
        return _applicable(sample, target)
    except MissingRankError as refusal:
        raise _with_remedies(refusal, sample, target) from None


def _applicable(sample: AnySample, target: Purpose) -> list[str]:
    if domain := domain_of(sample):
        linear = filter(has_weights, _applicable(domain.whole, target))
        return [target.domain_method, *linear]
    if isinstance(sample, Stratified):
        each = []
        census = _census_strata(sample)
        for name, part in sample.parts.items():
            if name in census:
                continue
            with error_context(f"stratum {name!r}"):
                each.append(_applicable(part, target))
        return [method for method in each[0] if all(method in methods for methods in each)]
    if isinstance(sample, TwoStage):
        methods = _applicable(sample.first_stage, target)
        is_ranked = sample.first_stage.set_size > 1
        return [method for method in methods if is_ranked or method in ("auto", "standard")]
    sample._units.require_every_rank()
    return target.applicable(sample._units)


def ranked_samples(sample: AnySample) -> list[Sample]:
    """Those that a method is applied to: the sample itself, its strata, or its first stage."""
    require_sample(sample)
    sample = as_drawn(sample)
    if isinstance(sample, Stratified):
        return [ranked for part in sample.parts.values() for ranked in ranked_samples(part)]
    return [sample.first_stage if isinstance(sample, TwoStage) else sample]


def fit_auxiliary(sample: Sample, estimator: Ratio | Regression, auxiliary: Array) -> SimpleFit:
    """Ozturk's ratio or regression estimator. A ratio changes if the values are centred."""
    scale = Scale() if isinstance(estimator, Ratio) else Scale.of(sample._units.y)
    units = replace(scale.apply(sample._units), auxiliary=auxiliary[None])
    return SimpleFit(estimator, units, sample._warnings).standing_for(sample._units.y, scale)
