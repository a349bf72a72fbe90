"""Every method that applies, side by side."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .. import _checks as check
from .._errors import InputError
from .._fits.method_table import checked_options, options_for, owners
from .._plots import draw_intervals
from .._results import Estimate
from .._samples.sample import Sample
from .._targets import TARGETS, Quantity, quantities
from .analyses import AnySample, applicable, estimate

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def estimates(
    sample: AnySample, quantity: str, methods: Any, arguments: dict[str, Any]
) -> list[Estimate]:
    target = TARGETS[check.choice(quantity, "quantity", quantities())]
    names = applicable(quantity, sample) if methods is None else check.as_list(methods)
    if not names:
        raise InputError("methods is empty")
    for name in names:
        check.choice(name, "method", target.known_methods())
    checked_options({k: v for k, v in arguments.items() if owners(k)}, names, check.MAX_SET_SIZE)
    if isinstance(sample, Sample):
        sample = sample._sharing()
    return [estimate(quantity, sample, method=m, **options_for(m, arguments)) for m in names]


def as_table(found: list[Estimate], name: str | None = None) -> pd.DataFrame:
    ends = [e.confidence_interval or (None, None) for e in found]
    figures = [(e.estimate, e.standard_error, *pair) for e, pair in zip(found, ends, strict=True)]
    columns = zip(
        ("estimate", "standard_error", "low", "high"), np.array(figures, float).T, strict=True
    )
    texts = {"method": [e.method for e in found]}, {"notes": [" ".join(e.notes) for e in found]}
    frame = pd.DataFrame(texts[0] | dict(columns) | texts[1], copy=False)
    frame.attrs = {
        "quantity": found[0].quantity,
        "confidence_level": found[0].confidence_level,
        "alternative": found[0].alternative,
        "warnings": tuple(dict.fromkeys(text for e in found for text in e.warnings)),
    }
    if name:
        frame.attrs["measured"] = name
    return frame


def compare(
    sample: AnySample, *, quantity: Quantity = "mean", methods: Any = None, **arguments: Any
) -> pd.DataFrame:
    """A row for each method that applies, with its estimate, standard error and interval.

    Methods that would be biased for the design are left out, as are those for several rankers
    if there is one. Other arguments go to the function that ``quantity`` names. Several
    ``p`` give a row for each, and a column of that name.

    The table shows how much the answer depends on the method. Picking its smallest standard
    error afterwards would make the interval too narrow.

    >>> list(compare(Sample([1, 2, 4, 5], [1, 1, 2, 2], set_size=2))["method"])
    ['auto', 'srs', 'standard', 'isotonic', 'restricted', 'reduced']
    """
    name = getattr(sample, "name", None)
    if not check.is_several(arguments.get("p")):
        return as_table(estimates(sample, quantity, methods, arguments), name)
    levels = check.levels(arguments["p"])
    each = [estimates(sample, quantity, methods, arguments | {"p": p}) for p in levels]
    table = as_table([e for found in each for e in found], name)
    table.insert(1, "p", [p for p, found in zip(levels, each, strict=True) for _ in found])
    table.attrs["quantity"] = "quantile"
    return table


def plot_intervals(table: "pd.DataFrame | Sample", ax: "Axes | None" = None) -> "Axes":
    """The methods' intervals side by side, from a sample or from the table of `compare`."""
    table = compare(table) if isinstance(table, Sample) else table
    if "p" in table:
        table = table.assign(method=table["method"] + table["p"].map(", p = {:g}".format))
    return draw_intervals(table, ax)
