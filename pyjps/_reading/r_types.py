"""R's classes of vectors as pandas' types."""

import datetime
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._arrays import Array

EPOCH = datetime.date(1970, 1, 1)
_SECONDS = {"secs": 1, "mins": 60, "hours": 3600, "days": 86_400, "weeks": 604_800}
Attributes = Mapping[str, Any]
"""The attributes of an R object, each a vector."""


def _numbers(content: ArrayLike) -> Array:
    return np.ma.filled(np.ma.asarray(content, float), np.nan)


def _dates(content: ArrayLike, attributes: Attributes) -> list[datetime.date | None]:
    return [EPOCH + datetime.timedelta(d) if np.isfinite(d) else None for d in _numbers(content)]


def _times(content: ArrayLike, attributes: Attributes) -> pd.arrays.DatetimeArray:
    zone = str(np.ravel(attributes.get("tzone", ""))[0]) or "UTC"
    return pd.to_datetime(_numbers(content), unit="s", utc=True).round("us").tz_convert(zone).array


def _durations(content: ArrayLike, attributes: Attributes) -> pd.arrays.TimedeltaArray:
    seconds = _numbers(content) * _SECONDS[str(attributes["units"][0])]
    return pd.to_timedelta(seconds, unit="s").array


def _wide_integers(content: ArrayLike, attributes: Attributes) -> pd.arrays.IntegerArray:
    whole = np.ascontiguousarray(np.ma.getdata(content), float).view(np.int64)
    return pd.arrays.IntegerArray(whole, whole == np.iinfo(np.int64).min)


BUILDERS = {"Date": _dates, "POSIXct": _times, "difftime": _durations, "integer64": _wide_integers}
"""For R's classes of columns that rdata would leave as bare numbers."""


def factor(codes: Array, levels: Sequence[str | None], is_ordered: bool) -> pd.Categorical:
    """R counts the codes from 1, and may have NA among the levels."""
    labels = np.array([None, *levels], object)[np.nan_to_num(codes.astype(float)).astype(int)]
    categories = list(dict.fromkeys(level for level in levels if level is not None))
    return pd.Categorical(labels, categories, is_ordered)


def plain_column(content: Array) -> pd.Series:
    """A vector with no class, from cells in which None is NA. Only gaps need a nullable type."""
    nullable = {"integer": "Int64", "boolean": "boolean", "empty": "float64"}
    has_gaps = pd.isna(content).any()
    kind = nullable.get(pd.api.types.infer_dtype(content, skipna=True)) if has_gaps else None
    return pd.Series(content.tolist(), dtype=kind)


def typed_column(content: Array, stored: Array, attributes: Attributes) -> pd.Series:
    """A vector in the type that its class calls for.

    ``stored`` has its codes or numbers. ``content`` has its cells, which serve if it has no class
    or holds what pandas cannot, such as an unknown time zone.
    """
    classes = list(attributes.get("class", ()))
    try:
        if "factor" in classes:
            return pd.Series(factor(stored, attributes.get("levels", ()), "ordered" in classes))
        for name in (name for name in ("Date", "POSIXct", "difftime") if name in classes):
            return pd.Series(BUILDERS[name](stored.astype(float), attributes))
    except (ValueError, TypeError, LookupError, ArithmeticError):
        pass
    return plain_column(content)
