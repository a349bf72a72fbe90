"""The table of methods: their names and options, and the samples they apply to."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Annotated, Any, Literal, TypedDict, get_args

import numpy as np

from .. import _checks as check
from .._arguments import closest_name
from .._data.units import Units
from .._designs.base import Need
from .._designs.jps import JPS
from .._errors import InputError, NotApplicableError
from .._estimators.base import Estimator, LinearEstimator
from .._estimators.calibrated import Calibrated
from .._estimators.covariate import Covariate, LaterRankers
from .._estimators.isotonic import EmptyRule, Isotonic
from .._estimators.moment_likelihood import Likelihood, Moment
from .._estimators.rank_regression import RankRegression
from .._estimators.reduced import Reduced
from .._estimators.restricted import Restricted
from .._estimators.several_rankers import Agreement, EqualWeight, JackknifeFactor, PrecisionWeight
from .._estimators.standard import FreyFeeman, SampleMean, Standard, Symmetric
from .._messages import Argument, Remedy
from .._notes import Kind, Note, Notes
from .._options import Option, options_in
from .._types import Count
from .min_variance import MinVariance
from .simple import SimpleFit

Method = Literal[
    "auto",
    "covariate",
    "ranks",
    "srs",
    "standard",
    "isotonic",
    "restricted",
    "reduced",
    "equal_weight",
    "precision_weight",
    "agreement",
    "min_variance",
    "frey_feeman",
    "moment",
    "likelihood",
    "symmetric",
    "calibrated",
]
"""For type checkers. The table decides what is accepted."""


class MethodOptions(TypedDict, total=False):
    """The options that belong to one method or a few. Each `Entry` names its own."""

    empty: Annotated[
        EmptyRule | None,
        Option("How the isotonic method fills an empty rank. The default is average."),
    ]
    ordered: Annotated[
        bool | None, Option("Add stochastic order to the constraints of the restricted method.")
    ]
    reduced_size: Annotated[
        Count | None, Option("The smaller set size of the reduced method.", placeholder="K")
    ]
    jackknife: Annotated[
        JackknifeFactor | None,
        Option("The jackknife's factor in the methods that combine rankers. The default is usual."),
    ]


@dataclass(frozen=True, kw_only=True)
class Entry:
    estimator: type[Estimator] | None = None
    choose: Callable[[Units, bool], type[Estimator]] | None = None
    """In place of an estimator: picks one for a sample, and for whether a CDF is wanted."""
    option: str | None = None
    """A key of `MethodOptions`."""
    needs: Need | None = None
    """What it needs of a design besides every rank."""
    needs_covariates: bool = False
    has_cdf: bool = True
    combines_rankers: bool = False
    whole_ranks: bool = False
    is_listed: bool = True
    """Whether `compare` shows it unasked."""
    any_ranks: bool = False
    """Whether it takes the first ranker's ranks as given, so that some may be missing."""
    mirrors_ranks: bool = False
    """Whether it is for the mean of a symmetric population, and for nothing else."""
    smooths_quantiles: bool = False
    """The project's own methods do. A published one inverts its CDF, as its paper says."""


def _default_for_ranks(units: Units, cdf: bool) -> type[Estimator]:
    if not units.lacks(Need.RANDOM_RANKS):
        return RankRegression
    return Standard if cdf or units.rankers == 1 or units.has_singleton_group else LaterRankers


def _default(units: Units, cdf: bool) -> type[Estimator]:
    return _default_for_ranks(units, cdf) if cdf or units.covariates is None else Covariate


_combined = partial(Entry, option="jackknife", needs=Need.BALANCE, combines_rankers=True)
_by_variance = partial(_combined, needs=Need.RANDOM_RANKS, has_cdf=False, whole_ranks=True)
_given_ranks = partial(Entry, is_listed=False, any_ranks=True)

METHODS: dict[str, Entry] = {
    "auto": Entry(choose=_default, smooths_quantiles=True),
    "covariate": Entry(estimator=Covariate, needs_covariates=True, has_cdf=False),
    "ranks": Entry(choose=_default_for_ranks, needs_covariates=True, smooths_quantiles=True),
    "srs": Entry(estimator=SampleMean, needs=Need.BALANCE),
    "standard": Entry(estimator=Standard),
    "isotonic": Entry(estimator=Isotonic, option="empty"),
    "restricted": Entry(estimator=Restricted, option="ordered", needs=Need.ORDINARY_RANKING),
    "reduced": Entry(estimator=Reduced, option="reduced_size", needs=Need.BALANCE),
    "equal_weight": _combined(estimator=EqualWeight),
    "precision_weight": _by_variance(estimator=PrecisionWeight),
    "agreement": _combined(estimator=Agreement),
    "min_variance": _by_variance(estimator=MinVariance),
    "frey_feeman": Entry(estimator=FreyFeeman, needs=Need.RANDOM_RANKS, is_listed=False),
    "moment": _given_ranks(estimator=Moment, needs=Need.ORDINARY_RANKING),
    "likelihood": _given_ranks(estimator=Likelihood, needs=Need.ORDINARY_RANKING),
    "symmetric": _given_ranks(estimator=Symmetric, mirrors_ranks=True, has_cdf=False),
    "calibrated": Entry(estimator=Calibrated, is_listed=False, smooths_quantiles=True),
}


IN_WORDS = {
    "auto": "the default, which uses the ranks",
    "covariate": "regression on the covariates",
    "ranks": "the ranks alone, without covariates",
    "srs": "the plain average",
    "standard": "each rank counts equally",
    "isotonic": "the ranks are kept in order",
    "restricted": "the ranks cannot differ too much",
    "reduced": "as if the sets were smaller",
    "equal_weight": "each ranker counts equally",
    "precision_weight": "rankers weighted by precision",
    "agreement": "the rankers' ranks are pooled",
    "min_variance": "the least estimated variance",
    "frey_feeman": "ranks weighted by their counts",
    "moment": "assumes perfect ranking",
    "likelihood": "assumes perfect ranking",
    "symmetric": "assumes a symmetric population",
    "calibrated": "weights that suit any column",
}
"""What a table says of each method, beside its name."""


LINEAR_METHODS = (Remedy(method="calibrated"), Remedy(method="standard"))


def has_weights(method: str) -> bool:
    """Whether it is a weighted mean that suits any variable, and so serves a domain."""
    entry = METHODS[method]
    return issubclass(entry.estimator or Estimator, LinearEstimator) and not entry.any_ranks


@cache
def known_options() -> dict[str, Option]:
    return options_in(MethodOptions)


def method_options(options: Mapping[str, object]) -> dict[str, Any]:
    """Those of a call's options that belong to methods, and were given."""
    return {name: options[name] for name in known_options() if options.get(name) is not None}


def owners(option: str) -> list[str]:
    return [name for name, entry in METHODS.items() if entry.option == option]


def options_for(method: str, arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments, less the options that belong to other methods."""
    return {k: v for k, v in arguments.items() if method in owners(k) or not owners(k)}


def checked_options(
    options: Mapping[str, object], methods: list[str], set_size: int
) -> dict[str, Any]:
    """Validate method options. Each must belong to one of ``methods``."""
    if not options:
        return {}
    known, given = known_options(), {k: v for k, v in options.items() if v is not None}
    for name in options.keys() - known.keys():
        meant = closest_name(name, known)
        advice = f"Did you mean {meant!r}?" if meant else f"They take {check.listing(known)}."
        raise InputError(f"no method has the option {name!r}. {advice}")
    for name in given:
        if set(owners(name)).isdisjoint(methods):
            raise InputError(
                Argument(name),
                f" belongs to the method {check.listing(owners(name))}, not to "
                f"{check.listing(methods)}",
            )
    return {name: _checked_option(name, value, set_size) for name, value in given.items()}


def _checked_option(name: str, value: object, set_size: int) -> bool | int | str:
    """By its declared type: a truth value, a number up to the set size, or one of some words."""
    kind = get_args(known_options()[name].type)[0]
    if kind is bool:
        return check.flag(value, name)
    if kind is int:
        return check.whole(value, name, 1, set_size)
    return check.choice(value, name, kind)


def obstacle(method: str, units: Units, cdf: bool = False) -> str | None:
    """Why ``method`` does not apply, or None if it does."""
    entry = METHODS[method]
    if entry.mirrors_ranks:
        counts = units.ranker(0).counts[0]
        if cdf or not units.design.chooses_ranks:
            return "is for the mean of a ranked set sample"
        for rank in np.flatnonzero((counts == 0) & (counts[::-1] > 0))[:1]:
            return f"needs rank {rank + 1} beside its mirror image, rank {len(counts) - rank}"
    if cdf and not entry.has_cdf:
        return "has weights that depend on the values, so it gives no distribution function"
    if entry.needs_covariates and units.covariates is None:
        return "is for a sample with covariates"
    if entry.needs and (reason := units.lacks(entry.needs)):
        return reason
    if (entry.whole_ranks and units.ranks is None) or (
        entry.any_ranks and units.ranker(0).ranks is None
    ):
        return "needs whole ranks, and this sample has ties or rank probabilities"
    if entry.whole_ranks and units.n < 2:
        return "needs two units or more"
    return None


def resolve(
    method: str, options: Mapping[str, object], units: Units, cdf: bool = False
) -> SimpleFit:
    """Bind a method, with checked options, to samples."""
    entry = METHODS[method]
    if not entry.any_ranks:
        units.require_every_rank()
    if reason := obstacle(method, units, cdf):
        usual = [] if units.lacks(Need.EVERY_RANK) else [Remedy(method="standard")]
        raise NotApplicableError(Argument("method", method), f" {reason}", remedies=usual)
    chosen = entry.choose(units, cdf) if entry.choose else entry.estimator
    assert chosen is not None
    if entry.any_ranks:  # no rank then stands for a share of the population, so none is a group
        design = JPS(units.set_size, units.design.sampling, units.design.population_size)
        several = (Note(Kind.METHOD, "Only the first ranker is used."),) * (units.rankers > 1)
        return SimpleFit(chosen(), replace(units.ranker(0), design=design), several)
    # The default trusts a later ranker of an RSS only as far as the sample bears it out.
    first_alone = chosen.pools_rankers and units.lacks(
        Need.RANDOM_RANKS if entry.choose else Need.BALANCE
    )
    notes: Notes = ()
    if first_alone and units.rankers > 1:
        text = "Only the first ranker, by whose ranks the units were chosen, is used."
        units, notes = units.ranker(0), (Note(Kind.METHOD, text),)
    estimator = chosen.for_sample(units, **options_for(method, options))
    fit = SimpleFit(estimator, estimator.prepare(units), notes)
    fit.smooths_quantiles = entry.smooths_quantiles
    return fit
