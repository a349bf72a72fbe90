"""Every method that applies, side by side."""

from typing import TYPE_CHECKING, Annotated, Any, Unpack

import numpy as np
import pandas as pd

from .. import _checks as check
from .._arguments import public
from .._errors import InputError, renaming
from .._fits.fitting import applicable_methods
from .._fits.method_table import checked_options, method_options, options_for
from .._messages import Argument
from .._options import Option
from .._plots import draw_intervals
from .._results import Estimate
from .._samples.composite import AnySample
from .._samples.domains import everything, select
from .._samples.sample import Sample
from .._targets import TARGETS, Quantity, quantities
from .._types import Names, Numbers
from .estimates import estimate
from .options import QUANTILE_LEVELS, Canvas, ComparisonOptions, Data

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def compared_methods(
    sample: AnySample, quantity: str, methods: Names | None, arguments: dict[str, Any]
) -> list[str]:
    """Those that were asked for, once checked; or else all that apply."""
    target = TARGETS[check.choice(quantity, "quantity", quantities())]
    if arguments.get("interval") == "kaplan_meier":  # it needs weights, as a domain does
        sample = everything(sample)
    names = applicable_methods(sample, target) if methods is None else check.as_list(methods)
    if not names:
        raise InputError(Argument("methods"), " is empty")
    for name in names:
        check.choice(name, "method", target.known_methods())
    checked_options(method_options(arguments), names, check.MAX_SET_SIZE)
    return names


def estimates(
    sample: AnySample, quantity: str, methods: Names | None, arguments: dict[str, Any]
) -> list[Estimate]:
    names = compared_methods(sample, quantity, methods, arguments)
    if isinstance(sample, Sample):
        sample = sample._sharing()
    return [estimate(quantity, sample, method=m, **options_for(m, arguments)) for m in names]


def as_table(results: list[Estimate], name: str | None = None) -> pd.DataFrame:
    ends = [e.confidence_interval or (None, None) for e in results]
    figures = [(e.estimate, e.standard_error, *pair) for e, pair in zip(results, ends, strict=True)]
    columns = zip(
        ("estimate", "standard_error", "low", "high"), np.array(figures, float).T, strict=True
    )
    methods, notes = [e.method for e in results], [" ".join(e.notes) for e in results]
    frame = pd.DataFrame({"method": methods, **dict(columns), "notes": notes}, copy=False)
    frame.attrs = {
        "quantity": results[0].quantity,
        "confidence_level": results[0].confidence_level,
        "alternative": results[0].alternative,
        "warnings": tuple(dict.fromkeys(text for e in results for text in e.warnings)),
        "remarks": {" ".join(e.notes): (e.notes, e.warnings) for e in results},
    }
    if name:
        frame.attrs["measured"] = name
    return frame


Methods = Annotated[
    Names | None,
    Option(
        "The methods to show. By default, those that would be biased for the design are left out, "
        "as are those for several rankers if there is only one.",
        placeholder="METHOD",
        flag="--method",
    ),
]


@public
@renaming(method="methods")
def compare(
    sample: Data,
    *,
    quantity: Annotated[Quantity, Option("What to estimate.")] = "mean",
    methods: Methods = None,
    p: Annotated[Numbers | None, QUANTILE_LEVELS] = None,
    **options: Unpack[ComparisonOptions],
) -> pd.DataFrame:
    """Estimate one quantity by every method that applies, side by side.

    The table shows how much the answer depends on the method. Do not pick its smallest standard
    error afterwards, because that interval would be too narrow.

    Parameters
    ----------
    interval
        The function that ``quantity`` names describes them. None gives the estimates alone.

    Returns
    -------
    DataFrame
        A row for each method, with ``method``, ``estimate``, ``standard_error``, ``low``, ``high``
        and ``notes``. Several levels give a row for each, and a column ``p``.

    References
    ----------
    ``docs/methods.md`` gives the source of each published method. The default is this project's
    own; see ``docs/auto.md``.

    Examples
    --------
    >>> import pyjps
    >>> sample = pyjps.Sample([1, 2, 4, 5], [1, 1, 2, 2], set_size=2)
    >>> list(pyjps.compare(sample)["method"])
    ['auto', 'srs', 'standard', 'isotonic', 'restricted', 'reduced']
    """
    sample = select(sample, options.pop("of"), options.pop("domain"))
    name, arguments = sample.name, {"p": p, **options}
    if not check.is_several(p):
        return as_table(estimates(sample, quantity, methods, arguments), name)
    levels = check.levels(p)
    each = [estimates(sample, quantity, methods, arguments | {"p": p}) for p in levels]
    table = as_table([e for results in each for e in results], name)
    table.insert(1, "p", [p for p, results in zip(levels, each, strict=True) for _ in results])
    table.attrs["quantity"] = "quantile"
    return table


@public
def plot_intervals(table: "pd.DataFrame | AnySample", ax: Canvas = None) -> "Axes":
    """Draw the methods' confidence intervals side by side. This needs matplotlib.

    Parameters
    ----------
    table : DataFrame, Sample, Stratified or TwoStage
        A table from `compare`, or a sample whose means are to be compared.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import pyjps
    >>> from matplotlib.figure import Figure
    >>> fat = [8.3, 14.7, 18.7, 19.2, 20.4, 21.8, 29.0, 31.6, 32.9, 33.6]
    >>> sample = pyjps.Sample(fat, [2, 1, 3, 4, 4, 2, 3, 4, 4, 3], set_size=4)
    >>> ax = pyjps.plot_intervals(pyjps.compare(sample), ax=Figure().subplots())
    """
    table = table if isinstance(table, pd.DataFrame) else compare(table)
    if "p" in table:
        table = table.assign(method=table["method"] + table["p"].map(", p = {:g}".format))
    return draw_intervals(table, ax)
