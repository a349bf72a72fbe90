"""The table of methods: their names and options, and the samples they apply to."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, NamedTuple, TypedDict

from .. import _checks as check
from .._errors import InputError, NotApplicableError
from .._estimators.base import Estimator
from .._estimators.combined import Agreement, EqualWeight, JackknifeFactor, PrecisionWeight
from .._estimators.design import Need
from .._estimators.isotonic import EmptyRule, Isotonic
from .._estimators.rank_regression import RankRegression
from .._estimators.reduced import Reduced
from .._estimators.restricted import Restricted
from .._estimators.standard import SampleMean, Standard
from .._estimators.units import Units
from .._notes import Kind, Note, Notes
from .selection import MinVariance

Method = Literal[
    "auto",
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
"""For type checkers. The table decides what is accepted."""


class MethodOptions(TypedDict, total=False):
    empty: EmptyRule
    ordered: bool
    reduced_size: int | float | None
    jackknife: JackknifeFactor


@dataclass(frozen=True, kw_only=True)
class Option:
    """A method's own argument, which is also a flag of the command."""

    name: str
    help: str
    takes: Any
    """A ``Literal`` of words; ``bool``; or ``int``, for a number up to the set size."""

    def checked(self, value: Any, set_size: int) -> Any:
        if self.takes is bool:
            return check.flag(value, self.name)
        if self.takes is int:
            return check.whole(value, self.name, 1, set_size)
        return check.choice(value, self.name, self.takes)


@dataclass(frozen=True, kw_only=True)
class Entry:
    estimator: type[Estimator]
    option: Option | None = None
    needs: Need | None = None
    """What it needs of a design besides every rank."""
    otherwise: str | None = None
    """The method that takes its place, on the first ranker, where that is lacking."""
    has_cdf: bool = True
    combines_rankers: bool = False
    whole_ranks: bool = False


_EMPTY = Option(name="empty", takes=EmptyRule, help="how an empty stratum is filled")
_ORDERED = Option(name="ordered", takes=bool, help="add stochastic order")
_SIZE = Option(name="reduced_size", takes=int, help="the smaller set size")
_FACTOR = Option(name="jackknife", takes=JackknifeFactor, help="the jackknife's factor")
_combined = partial(Entry, option=_FACTOR, needs=Need.BALANCE, combines_rankers=True)
_by_variance = partial(_combined, needs=Need.RANDOM_RANKS, has_cdf=False, whole_ranks=True)

METHODS: dict[str, Entry] = {
    "auto": Entry(estimator=RankRegression, needs=Need.RANDOM_RANKS, otherwise="standard"),
    "srs": Entry(estimator=SampleMean, needs=Need.BALANCE),
    "standard": Entry(estimator=Standard),
    "isotonic": Entry(estimator=Isotonic, option=_EMPTY),
    "restricted": Entry(estimator=Restricted, option=_ORDERED),
    "reduced": Entry(estimator=Reduced, option=_SIZE, needs=Need.BALANCE),
    "equal_weight": _combined(estimator=EqualWeight),
    "precision_weight": _by_variance(estimator=PrecisionWeight),
    "agreement": _combined(estimator=Agreement),
    "min_variance": _by_variance(estimator=MinVariance),
}


class Fit(NamedTuple):
    """An estimator, and the samples as it sees them."""

    estimator: Estimator
    units: Units
    notes: Notes = ()


def known_options() -> dict[str, Option]:
    return {entry.option.name: entry.option for entry in METHODS.values() if entry.option}


def owners(option: str) -> list[str]:
    return [name for name, e in METHODS.items() if e.option and e.option.name == option]


def options_for(method: str, arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments, less the options that belong to other methods."""
    return {k: v for k, v in arguments.items() if method in owners(k) or not owners(k)}


def checked_options(
    options: Mapping[str, Any], methods: list[str], set_size: int
) -> dict[str, Any]:
    """Validate method options. Each must belong to one of ``methods``."""
    known, given = known_options(), {k: v for k, v in options.items() if v is not None}
    for name in options.keys() - known.keys():
        raise InputError(f"unknown option {name!r}; methods take {check.listing(known)}")
    for name in given:
        if set(owners(name)).isdisjoint(methods):
            raise InputError(
                f"the option {name!r} belongs to method {check.listing(owners(name))}, "
                f"not to {check.listing(methods)}"
            )
    return {name: known[name].checked(value, set_size) for name, value in given.items()}


def obstacle(method: str, units: Units, cdf: bool = False) -> str | None:
    """Why ``method`` does not apply, or None if it does."""
    entry = METHODS[method]
    if cdf and not entry.has_cdf:
        return "has weights that depend on the values, so it gives no distribution function"
    if entry.needs and not entry.otherwise and (reason := units.lacks(entry.needs)):
        return reason
    if entry.whole_ranks and units.ranks is None:
        return "needs whole ranks, and this sample has ties or rank probabilities"
    if entry.whole_ranks and units.n < 2:
        return "needs two units or more"
    return None


def resolve(method: str, options: Mapping[str, Any], units: Units, cdf: bool = False) -> Fit:
    """Bind a method, with checked options, to samples."""
    units.require_every_rank()
    if reason := obstacle(method, units, cdf):
        raise NotApplicableError(f"method {method!r} {reason}; 'standard' and 'auto' apply")
    entry, first_alone = METHODS[method], bool(units.lacks(Need.BALANCE))
    if entry.needs and entry.otherwise and units.lacks(entry.needs):
        entry, first_alone = METHODS[entry.otherwise], True
    notes: Notes = ()
    if first_alone and units.rankers > 1:
        text = "Only the first ranker, by whose ranks the units were chosen, is used."
        units, notes = units.ranker(0), (Note(Kind.METHOD, text),)
    estimator = entry.estimator.for_sample(units, **options_for(method, options))
    return Fit(estimator, estimator.prepare(units), notes)
