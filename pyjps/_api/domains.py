"""Subgroups of one sample, their differences, and ratios of its columns."""

from dataclasses import replace
from functools import partial
from typing import Annotated, Unpack

import pandas as pd

from .. import _checks as check
from .._arguments import public
from .._data import cells
from .._errors import InputError
from .._fits.method_table import MethodOptions, method_options
from .._inference.intervals.options import IntervalOptions
from .._messages import Message
from .._options import Option
from .._results import Estimate, HypothesisTest
from .._samples.domains import each_domain, levels_of, select_ratio
from .._targets import quantities
from .._types import Column
from .compare import as_table
from .estimates import estimate, estimate_ratio, or_explanation
from .hypotheses import difference
from .options import (
    COLUMN,
    INTERVAL,
    QUANTILE_LEVEL,
    AnyQuantity,
    Data,
    DifferenceOptions,
    InferenceOptions,
    MethodChoice,
    NullValue,
    OtherColumn,
    StudentInterval,
    Subgroup,
)

Subgroups = Annotated[
    Column,
    Option(
        "The sample's column that names the subgroups, or a label for each unit.",
        placeholder="COL",
        type_name=COLUMN,
    ),
]


class DomainsOptions(MethodChoice, InferenceOptions, MethodOptions, total=False):
    of: OtherColumn


class ContrastOptions(DifferenceOptions, total=False):
    interval: Annotated[StudentInterval, INTERVAL]


class RatioOptions(DifferenceOptions, total=False):
    domain: Subgroup
    interval: Annotated[StudentInterval | None, INTERVAL]


@public
def domains(
    sample: Data,
    by: Subgroups,
    *,
    quantity: AnyQuantity = None,
    p: Annotated[float | None, QUANTILE_LEVEL] = None,
    **options: Unpack[DomainsOptions],
) -> pd.DataFrame:
    """Estimate a quantity in each subgroup of one sample, such as each sex.

    Use this when the comparison sets mixed the subgroups. If each group was sampled and ranked by
    itself, read it with `read_groups` instead.

    Parameters
    ----------
    interval
        The function that ``quantity`` names describes them. None gives the estimates alone.
    standard_error
        Here ``"auto"`` is the jackknife of the whole sample, and the only other choice is
        ``"bootstrap"``.

    Returns
    -------
    DataFrame
        A row for each level, with ``domain``, ``n``, ``estimate``, ``standard_error``, ``low``,
        ``high``, ``method`` and ``notes``. A level with too few units lacks some of the figures,
        and its note says why.

    Notes
    -----
    With the whole sample's weights w, and d equal to 1 in the domain and 0 elsewhere, the mean is::

        sum(w * d * y) / sum(w * d)

    References
    ----------
    The weights and the interval are this project's own; see ``docs/methods-tables.md``.

    Examples
    --------
    >>> import pyjps
    >>> table = {"y": [1, 2, 4, 5, 7, 9], "rank": [1, 1, 1, 2, 2, 2], "sex": list("ffmfmm")}
    >>> sample = pyjps.read_sample(table, set_size=2, design="rss")
    >>> pyjps.domains(sample, "sex")[["domain", "n", "estimate"]].round(2)
      domain  n  estimate
    0      f  3      2.67
    1      m  3      6.67
    """
    name = check.choice(quantity or ("mean" if p is None else "quantile"), "quantity", quantities())
    levels, of = levels_of(sample, by), options.pop("of")
    results = {
        level: or_explanation(partial(estimate, name, part), name, part.n, p=p, **options)
        for level, part in each_domain(sample, levels, of).items()
    }
    values = {cells.spelled(value): value for value in levels.values}
    table = as_table([*results.values()], of if isinstance(of, str) else sample.name)
    table.insert(0, "domain", [values[level] for level in results])
    table.insert(1, "n", [result.n for result in results.values()])
    table.insert(6, "method", table.pop("method"))
    table.attrs["warnings"] = tuple(_warnings_by_level(levels.name, results))
    return table


def _warnings_by_level(name: str, results: dict[str, Estimate]) -> list[str]:
    owners: dict[str, list[str]] = {}
    for level, result in results.items():
        for text in result.warnings:
            owners.setdefault(text, []).append(level)
    return [
        text if len(levels) == len(results) else Message(f"[{name} = {', '.join(levels)}] ", text)
        for text, levels in owners.items()
    ]


@public
def contrast(
    sample: Data,
    by: Subgroups,
    first: object,
    second: object,
    *,
    of: OtherColumn = None,
    value: NullValue = 0.0,
    **options: Unpack[ContrastOptions],
) -> HypothesisTest:
    """Estimate and test one subgroup's mean minus another's, within one sample.

    Parameters
    ----------
    first, second : label or list of labels
        The levels of the two subgroups.
    interval
        `difference` describes them.

    Returns
    -------
    HypothesisTest
        The statistic and p-value, with the estimate of the difference and its confidence interval.

    Notes
    -----
    The two means are those of `domains`. They share the sample's weights, so the standard error is
    the jackknife's of their difference.

    References
    ----------
    The weights and the interval are this project's own; see ``docs/methods-tables.md``.

    Examples
    --------
    >>> import pyjps
    >>> table = {"y": [1, 2, 4, 5, 7, 9], "rank": [1, 1, 1, 2, 2, 2], "sex": list("ffmfmm")}
    >>> sample = pyjps.read_sample(table, set_size=2, design="rss")
    >>> round(pyjps.contrast(sample, "sex", "m", "f").estimate, 6)
    4.0
    """
    levels = levels_of(sample, by)
    chosen = [[*map(levels.position, check.as_list(given))] for given in (first, second)]
    for position in set(chosen[0]) & set(chosen[1]):
        raise InputError(f"both subgroups have {levels.label(position)}; they must differ")
    pair = [levels.domain(sample, positions, of) for positions in chosen]
    result = difference(*pair, value=value, **options)
    labels = [levels.label(*positions) for positions in chosen]
    hypothesis = f"the mean for {labels[0]} minus that for {labels[1]} is {value:.10g}"
    return replace(result, hypothesis=hypothesis)


@public
def ratio(
    sample: Data, numerator: Column, denominator: Column, **options: Unpack[RatioOptions]
) -> Estimate:
    """Estimate the ratio of two variables' means, such as straw to grain.

    Parameters
    ----------
    numerator, denominator : str or array_like
        Each is one of the sample's ``columns``, the measurements (by their name, or ``"y"``), or a
        value for each unit.
    interval
        ``"t"`` is Student's interval. ``"auto"`` is widened toward a long tail of the residuals,
        and ``"conservative"`` further. None gives the estimate alone.

    Returns
    -------
    Estimate
        The ratio, with the jackknife's standard error and a confidence interval.

    Notes
    -----
    With the sample's weights w, the estimate is::

        sum(w * numerator) / sum(w * denominator)

    This is the ratio of the two totals, and not the mean of the units' own ratios. For that mean,
    give those ratios to `mean` as ``of``.

    References
    ----------
    The weights and the interval are this project's own; see ``docs/methods-tables.md``.

    Examples
    --------
    >>> import pyjps
    >>> table = {"grain": [1, 2, 4, 5], "straw": [2, 2, 6, 8], "rank": [1, 1, 2, 2]}
    >>> sample = pyjps.read_sample(table, set_size=2, y="grain", design="rss")
    >>> round(pyjps.ratio(sample, "straw", "grain").estimate, 6)
    1.5
    """
    interval = IntervalOptions.checked(**options)
    top, bottom = select_ratio(sample, numerator, denominator, options["domain"])
    return estimate_ratio(top, bottom, options["method"], method_options(options), interval)
