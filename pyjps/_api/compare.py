"""Every method that applies, side by side."""

from typing import Any, Literal

import pandas as pd

from .. import _checks as check
from .._errors import InputError
from .._inference import methods as table
from .._results import Estimate
from .._sample import Sample, units_of
from .distribution import quantile
from .means import mean, proportion, total
from .spread import variance

Quantity = Literal["mean", "total", "proportion", "quantile", "variance"]
_FUNCTIONS: dict[str, Any] = {
    "mean": mean,
    "total": total,
    "proportion": proportion,
    "quantile": quantile,
    "variance": variance,
}


def applicable(sample: Sample, quantity: Quantity) -> list[str]:
    units = units_of(sample)
    table.require_every_stratum(units)
    if quantity == "variance":
        return ["auto"]
    return [
        name
        for name, entry in table.METHODS.items()
        if not table.obstacle(name, units, cdf=quantity == "quantile")
        and (units.rankers > 1 or not entry.combines_rankers)
    ]


def options_for(method: str, arguments: dict[str, Any]) -> dict[str, Any]:
    """The arguments less the options that belong to other methods."""
    others = table.MethodOptions.__annotations__.keys() - {table.METHODS[method].option}
    return {name: value for name, value in arguments.items() if name not in others}


def estimates(
    sample: Sample, quantity: Quantity, methods: Any, arguments: dict[str, Any]
) -> list[Estimate]:
    check.choice(quantity, "quantity", Quantity)
    if "p" in arguments and quantity != "quantile":
        raise InputError("p is the level of a quantile; pass quantity='quantile' with it")
    names = applicable(sample, quantity) if methods is None else check.as_list(methods)
    if not names:
        raise InputError("methods is empty")
    options = {k: v for k, v in arguments.items() if k in table.MethodOptions.__annotations__}
    table.checked_options(options, names, sample.set_size)
    if quantity == "variance" and (
        extra := arguments.keys() - {"confidence_level", "interval", "rng"}
    ):
        raise InputError(f"the variance does not take {check.listing(extra)}")
    return [
        _FUNCTIONS[quantity](sample, method=name, **options_for(name, arguments)) for name in names
    ]


def as_table(found: list[Estimate]) -> pd.DataFrame:
    frame = pd.DataFrame([e.to_dict() | {"notes": " ".join(e.notes)} for e in found])
    frame = frame[["method", "estimate", "standard_error", "low", "high", "notes"]]
    frame = frame.astype(dict.fromkeys(["standard_error", "low", "high"], float))
    frame.attrs |= {"quantity": found[0].quantity, "confidence_level": found[0].confidence_level}
    return frame


def compare(
    sample: Sample, *, quantity: Quantity = "mean", methods: Any = None, **arguments: Any
) -> pd.DataFrame:
    """A row for each method that applies, with its estimate, standard error and interval.

    Methods that would be biased for the design are left out, as are those for several rankers
    if there is one. Other arguments go to the function that ``quantity`` names.

    The table shows how much the answer depends on the method. Picking its smallest standard
    error afterwards would make the interval too narrow.

    >>> list(compare(Sample([1, 2, 4, 5], [1, 1, 2, 2], set_size=2))["method"])
    ['auto', 'srs', 'standard', 'isotonic', 'restricted', 'reduced']
    """
    return as_table(estimates(sample, quantity, methods, arguments))
