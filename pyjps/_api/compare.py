"""Every method that applies, side by side."""

from typing import TYPE_CHECKING, Any, Unpack

import numpy as np
import pandas as pd

from .. import _checks as check
from .._arguments import public
from .._errors import InputError
from .._fits.fitting import applicable_methods
from .._fits.method_table import MethodOptions, checked_options, options_for, owners
from .._inference.intervals.options import Alternative, Interval, StandardError
from .._plots import draw_intervals
from .._results import Estimate
from .._samples.composite import AnySample
from .._samples.sample import Sample
from .._targets import TARGETS, Quantity, quantities
from .._types import Count, Names, Numbers
from .estimates import estimate

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def estimates(
    sample: AnySample, quantity: str, methods: Names | None, arguments: dict[str, Any]
) -> list[Estimate]:
    target = TARGETS[check.choice(quantity, "quantity", quantities())]
    names = applicable_methods(sample, target) if methods is None else check.as_list(methods)
    if not names:
        raise InputError("methods is empty")
    for name in names:
        check.choice(name, "method", target.known_methods())
    checked_options({k: v for k, v in arguments.items() if owners(k)}, names, check.MAX_SET_SIZE)
    if isinstance(sample, Sample):
        sample = sample._sharing()
    return [estimate(quantity, sample, method=m, **options_for(m, arguments)) for m in names]


def as_table(results: list[Estimate], name: str | None = None) -> pd.DataFrame:
    ends = [e.confidence_interval or (None, None) for e in results]
    figures = [(e.estimate, e.standard_error, *pair) for e, pair in zip(results, ends, strict=True)]
    columns = zip(
        ("estimate", "standard_error", "low", "high"), np.array(figures, float).T, strict=True
    )
    texts = {"method": [e.method for e in results]}, {"notes": [" ".join(e.notes) for e in results]}
    frame = pd.DataFrame(texts[0] | dict(columns) | texts[1], copy=False)
    frame.attrs = {
        "quantity": results[0].quantity,
        "confidence_level": results[0].confidence_level,
        "alternative": results[0].alternative,
        "warnings": tuple(dict.fromkeys(text for e in results for text in e.warnings)),
    }
    if name:
        frame.attrs["measured"] = name
    return frame


@public
def compare(
    sample: AnySample,
    *,
    quantity: Quantity = "mean",
    methods: Names | None = None,
    p: Numbers | None = None,
    confidence_level: float = 0.95,
    alternative: Alternative = "two-sided",
    interval: Interval | None = "auto",
    standard_error: StandardError = "auto",
    n_resamples: Count = 1999,
    rng: check.Seed = None,
    **options: Unpack[MethodOptions],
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
    arguments = {
        "p": p,
        "confidence_level": confidence_level,
        "alternative": alternative,
        "interval": interval,
        "standard_error": standard_error,
        "n_resamples": n_resamples,
        "rng": rng,
        **options,
    }
    if not check.is_several(p):
        return as_table(estimates(sample, quantity, methods, arguments), name)
    levels = check.levels(p)
    each = [estimates(sample, quantity, methods, arguments | {"p": p}) for p in levels]
    table = as_table([e for results in each for e in results], name)
    table.insert(1, "p", [p for p, results in zip(levels, each, strict=True) for _ in results])
    table.attrs["quantity"] = "quantile"
    return table


@public
def plot_intervals(table: "pd.DataFrame | AnySample", ax: "Axes | None" = None) -> "Axes":
    """The methods' intervals side by side, from a sample or from the table of `compare`."""
    table = table if isinstance(table, pd.DataFrame) else compare(table)
    if "p" in table:
        table = table.assign(method=table["method"] + table["p"].map(", p = {:g}".format))
    return draw_intervals(table, ax)
