"""A data frame's columns in R's terms. A type is kept, or refused by name."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._errors import InputError
from .._reading.r_types import EPOCH
from ._serialize import Attributed


def _classed(values: ArrayLike, *classes: str, **attributes: object) -> Attributed:
    return Attributed(np.asarray(values), {**attributes, "class": np.array(classes)})


def to_column(name: object, column: pd.Series) -> Attributed | np.ndarray:
    if isinstance(column.dtype, pd.CategoricalDtype):
        codes = np.where(column.isna(), None, column.cat.codes.to_numpy(object) + 1)
        levels = np.array([*map(str, column.cat.categories)], str)
        return _classed(codes, *["ordered"] * column.cat.ordered, "factor", levels=levels)
    kind = pd.api.types.infer_dtype(column, skipna=True)
    if kind == "date":
        return _classed([np.nan if pd.isna(d) else (d - EPOCH).days + 0.0 for d in column], "Date")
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


def as_writable(name: str, column: pd.Series) -> pd.Series:
    """One of a sample's other columns; as text if R has no type that holds it unchanged."""
    try:
        if column.dtype != object or all(map(pd.api.types.is_scalar, column)):
            to_column(name, column)
            return column
    except (ValueError, OverflowError):
        pass
    return pd.Series([*map(str, column)], column.index, object).mask(column.isna(), None)
