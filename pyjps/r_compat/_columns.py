"""A data frame's columns in R's terms, and back. A type is kept, or refused by name."""

import datetime
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from .._errors import InputError
from ._serialize import Attributed

_EPOCH = datetime.date(1970, 1, 1)
_SECONDS = {"secs": 1, "mins": 60, "hours": 3600, "days": 86_400, "weeks": 604_800}


def _classed(values: Any, *classes: str, **attributes: Any) -> Attributed:
    return Attributed(np.asarray(values), {**attributes, "class": np.array(classes)})


def to_column(name: Any, column: pd.Series) -> Any:
    if isinstance(column.dtype, pd.CategoricalDtype):
        codes = np.where(column.isna(), None, column.cat.codes.to_numpy(object) + 1)
        levels = np.array([*map(str, column.cat.categories)], str)
        return _classed(codes, *["ordered"] * column.cat.ordered, "factor", levels=levels)
    kind = pd.api.types.infer_dtype(column, skipna=True)
    if kind == "date":
        return _classed([np.nan if pd.isna(d) else (d - _EPOCH).days + 0.0 for d in column], "Date")
    if kind in ("datetime", "datetime64"):
        tz = getattr(column.dtype, "tz", None)
        zone = getattr(tz, "key", None) or getattr(tz, "zone", None) or "UTC"  # zoneinfo, or pytz
        since = pd.to_datetime(column, utc=True) - pd.Timestamp(0, tz="UTC")
        return _classed(since.dt.total_seconds(), "POSIXct", "POSIXt", tzone=zone)
    if kind in ("timedelta", "timedelta64"):
        return _classed(pd.to_timedelta(column).dt.total_seconds(), "difftime", units="secs")
    if kind == "integer" and not column.dropna().between(-(2**53), 2**53).all():
        raise InputError(f"column {name!r} has whole numbers that R would round; make it text")
    if kind == "complex":
        raise InputError(f"column {name!r} has complex numbers, which are not carried to R")
    return column.to_numpy(None if isinstance(column.dtype, np.dtype) else object)


def _numbers(content: Any) -> np.ndarray:
    return np.ma.filled(np.ma.asarray(content, float), np.nan)


def _dates(content: Any, attributes: Mapping[str, Any]) -> list[datetime.date | None]:
    return [_EPOCH + datetime.timedelta(d) if np.isfinite(d) else None for d in _numbers(content)]


def _times(content: Any, attributes: Mapping[str, Any]) -> Any:
    zone = str(np.ravel(attributes.get("tzone", ""))[0]) or "UTC"
    return pd.to_datetime(_numbers(content), unit="s", utc=True).round("us").tz_convert(zone).array


def _spans(content: Any, attributes: Mapping[str, Any]) -> Any:
    seconds = _numbers(content) * _SECONDS[str(attributes["units"][0])]
    return pd.to_timedelta(seconds, unit="s").array


def _wide_integers(content: Any, attributes: Mapping[str, Any]) -> Any:
    whole = np.ascontiguousarray(np.ma.getdata(content), float).view(np.int64)
    return pd.arrays.IntegerArray(whole, whole == np.iinfo(np.int64).min)


BUILDERS = {"Date": _dates, "POSIXct": _times, "difftime": _spans, "integer64": _wide_integers}
"""For R's classes of columns that rdata would leave as bare numbers."""
