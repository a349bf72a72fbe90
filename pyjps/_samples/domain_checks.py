"""Warnings about the subgroups and the values that a sample is asked to analyse."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from .._arrays import Array
from .._data import cells
from .._messages import Message, Remedy
from .._notes import Kind, Note, Notes
from .column_names import PLOT
from .composite import AnySample, is_censored, simple_samples
from .sample import Sample


def _follows(values: pd.Series, column: pd.Series) -> bool:
    """Whether values are a class's own, or rise or fall with a column, as if made from it."""
    ordered = values.iloc[np.argsort(column.astype(str) if column.dtype == object else column)]
    is_by_class = (
        2 * column.nunique() <= len(column) and values.groupby(column).nunique().max() == 1
    )
    return bool(is_by_class or ordered.is_monotonic_increasing or ordered.is_monotonic_decreasing)


def _is_read_by_group(sample: AnySample) -> bool:
    """Whether its units are in another order than the rows of its table."""
    if isinstance(sample, Sample):
        return False
    rows = [part._origin.rows for part in simple_samples(sample).values()]
    read = np.concatenate([[0] if one is None else one for one in rows])
    return len(np.unique(read)) >= sample.n and not (np.diff(read) > 0).all()


def _is_shuffled(values: object) -> bool:
    index = values.index if isinstance(values, pd.Series) else pd.RangeIndex(0)
    return index.dtype.kind in "iu" and not index.is_monotonic_increasing


def _doubt_of_order(sample: AnySample, given: object, values: pd.Series) -> Notes:
    if _is_read_by_group(sample):
        order = "which is group by group and not that of the table"
    elif _is_shuffled(given) and isinstance(name := getattr(given, "name", 0), str):
        if name not in (sample.name, *sample.columns):
            return ()
        order = "and not by their index"
    else:
        return ()
    known = [pd.Series(sample.y), *(column for _, column in sample.columns.items())]
    if any(_follows(values, column) for column in known):
        return ()
    text = (
        f"The values were matched to the units in the order of the sample's y, {order}. If they "
        "are in another order, name the column instead."
    )
    return (Note(Kind.DATA, text),)


def _doubt_of_limits(sample: AnySample, values: pd.Series) -> Notes:
    """Warn of values that were worked out from y, and so took its limits for measurements."""
    if not is_censored(sample) or values.dtype.kind not in "biuf":
        return ()
    ordered = values.iloc[np.argsort(sample.y)]
    if not (ordered.is_monotonic_increasing or ordered.is_monotonic_decreasing):
        return ()
    # A threshold with every limit on its proper side divides the units correctly.
    ends = np.where(sample.above_limit, ordered.iloc[-1], ordered.iloc[0])
    if values.nunique() == 2 and (values == ends)[sample._censoring != 0].all():
        return ()
    text = Message(
        "The values seem to be worked out from the sample's y, in which some are only limits. If "
        "so, each limit was taken for a measurement, and the result is biased.",
        remedies=[Remedy("To allow for limits", name) for name in ("expectation", "cdf")],
    )
    return (Note(Kind.DATA, text),)


def check_arrays(sample: AnySample, *given: object) -> Notes:
    """Check those arguments that hold a value for each unit, and do not name a column."""
    notes = Notes()
    for one in (one for one in given if isinstance(one, pd.Series | np.ndarray) and one.ndim == 1):
        values = pd.Series(np.asarray(one))
        notes += _doubt_of_order(sample, one, values) + _doubt_of_limits(sample, values)
    return notes


def shared_plots(name: str, sizes: Iterable[int], groups: int, set_size: int) -> Notes:
    """Warn if the groups' units lie in plots, of these sizes, and so are not independent."""
    filled = [size for size in sizes if size]
    # An RSS's cycle is also called a replicate, and has one unit of each rank.
    fewest = set_size + 1 if re.match("rep|wdh", cells.tidy(name)) else 2
    if len(filled) < 2 * groups or np.median(filled) < fewest:
        return ()
    text = Message(
        f"Each group has several units for each value of {name!r}. They were counted as "
        "independent, so if those are plots or blocks that differ, the intervals are too narrow "
        "and the p-values too small.",
        remedies=[Remedy("For a field trial", "trial")],
    )
    return (Note(Kind.ASSUMPTION, text),)


def check_plots(sample: AnySample, by: str, codes: Array) -> Notes:
    """Warn if the subgroups are the treatments of a trial.

    A random sample has a varying number of units in each plot, and a trial nearly the same in all.
    """
    for name in sample.columns if isinstance(sample, Sample) else ():
        if name != by and PLOT.fullmatch(cells.tidy(name)):
            sizes = sample.columns.groupby([name, codes], observed=True).size()
            is_planned = len(sizes) and sizes.value_counts(normalize=True).max() >= 0.7
            size = getattr(sample, "set_size", 1)
            if is_planned and (notes := shared_plots(name, sizes, codes.max() + 1, size)):
                return notes
    return ()
