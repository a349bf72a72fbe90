"""The table of methods: their names and options, and the samples they apply to."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypedDict

from .. import _checks as check
from .._errors import InputError, NotApplicableError
from .._estimators.base import Estimator
from .._estimators.combined import Agreement, EqualWeight, JackknifeFactor, PrecisionWeight
from .._estimators.isotonic import EmptyRule, Isotonic
from .._estimators.rank_regression import RankRegression
from .._estimators.reduced import Reduced, default_size
from .._estimators.restricted import Restricted
from .._estimators.standard import SampleMean, Standard
from .._estimators.units import Units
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


class MethodOptions(TypedDict, total=False):
    empty: EmptyRule
    ordered: bool
    reduced_size: int | float | None
    jackknife: JackknifeFactor


@dataclass(frozen=True)
class Entry:
    build: Callable[..., Estimator]
    option: str | None = None
    rss: Literal["any", "balanced", "none"] = "any"
    has_cdf: bool = True
    combines_rankers: bool = False
    whole_ranks: bool = False


def _reduced(units: Units, reduced_size: int | None = None) -> Estimator:
    return Reduced(reduced_size or default_size(units.n, units.set_size))


METHODS: dict[str, Entry] = {
    "auto": Entry(lambda u: RankRegression() if u.design.kind == "jps" else Standard()),
    "srs": Entry(lambda u: SampleMean(), rss="balanced"),
    "standard": Entry(lambda u: Standard()),
    "isotonic": Entry(lambda u, **o: Isotonic(**o), "empty"),
    "restricted": Entry(lambda u, **o: Restricted(**o), "ordered"),
    "reduced": Entry(_reduced, "reduced_size", "balanced"),
    "equal_weight": Entry(lambda u, **o: EqualWeight(**o), "jackknife", "balanced", True, True),
    "precision_weight": Entry(
        lambda u, **o: PrecisionWeight(u.design, **o), "jackknife", "none", False, True, True
    ),
    "agreement": Entry(lambda u, **o: Agreement(**o), "jackknife", "balanced", True, True),
    "min_variance": Entry(lambda u, **o: MinVariance(**o), "jackknife", "none", False, True, True),
}


def checked_options(
    options: Mapping[str, Any], methods: list[str], set_size: int
) -> dict[str, Any]:
    """Validate method options. Each must belong to one of ``methods``."""
    checks: dict[str, Callable[[Any, str], Any]] = {
        "empty": lambda v, name: check.choice(v, name, EmptyRule),
        "ordered": check.flag,
        "reduced_size": lambda v, name: check.whole(v, name, 1, set_size),
        "jackknife": lambda v, name: check.choice(v, name, JackknifeFactor),
    }
    for method in methods:
        check.choice(method, "method", Method)
    given = {name: value for name, value in options.items() if value is not None}
    for name in options.keys() - checks.keys():
        raise InputError(f"unknown option {name!r}; methods take {check.listing(checks)}")
    for name in given:
        owners = [method for method, entry in METHODS.items() if entry.option == name]
        if not set(owners) & set(methods):
            raise InputError(
                f"the option {name!r} belongs to method {check.listing(owners)}, "
                f"not to {check.listing(methods)}"
            )
    return {name: checks[name](value, name) for name, value in given.items()}


def is_unbalanced_rss(units: Units) -> bool:
    return units.design.kind == "rss" and len(set(map(len, units.design_strata()))) > 1


def require_every_stratum(units: Units) -> None:
    """An RSS with an unmeasured rank says nothing about that part of the population."""
    if units.design.kind == "rss":
        missing = [h + 1 for h, stratum in enumerate(units.design_strata()) if not len(stratum)]
        if missing:
            raise NotApplicableError(
                f"this ranked set sample has no unit of rank {', '.join(map(str, missing))}, so "
                "every estimate would be biased. Check the set size; if the ranks were observed "
                "and not chosen, the design is 'jps'"
            )


def obstacle(method: str, units: Units, cdf: bool = False) -> str | None:
    """Why ``method`` does not apply, or None if it does."""
    entry = METHODS[method]
    if cdf and not entry.has_cdf:
        return "has weights that depend on the values, so it gives no distribution function"
    if entry.rss == "none" and units.design.kind == "rss":
        return "rests on a variance formula for JPS, and this is a ranked set sample"
    if entry.rss == "balanced" and is_unbalanced_rss(units):
        return "is biased on an unbalanced ranked set sample"
    if entry.whole_ranks and units.ranks is None:
        return "needs whole ranks, and this sample has ties or rank probabilities"
    if entry.whole_ranks and units.n < 2:
        return "needs two units or more"
    return None


def resolve(
    method: str, options: Mapping[str, Any], units: Units, notes: list[str], cdf: bool = False
) -> tuple[Estimator, Units]:
    """The estimator for a method and checked options, and the sample as it will see it."""
    require_every_stratum(units)
    if reason := obstacle(method, units, cdf):
        raise NotApplicableError(f"method {method!r} {reason}; 'standard' and 'auto' apply")
    if (
        units.design.kind == "rss"
        and units.rankers > 1
        and (method == "auto" or is_unbalanced_rss(units))
    ):
        notes.append("Only the first ranker, by whose ranks the units were chosen, is used.")
        units = units.ranker(0)
    entry = METHODS[method]
    estimator = entry.build(units, **{k: v for k, v in options.items() if k == entry.option})
    return estimator, estimator.prepare(units)
