"""The vectors and data frames that ``r_compat/R/convert.R`` sends."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._arrays import Array
from .._reading import data_frames, r_types
from .._reading.table import Table

Tagged = dict[str, Any]


class RTable(NamedTuple):
    """A data frame that a sample is to be read from, and what R knows of it."""

    table: Table
    computed: Sequence[str] = ()
    """The columns that hold the values of expressions."""
    roleless: Sequence[str] = ()
    """Those of them that the reader must not take for measurements or ranks."""
    operands: Sequence[str] = ()
    """The columns that any expression takes as numbers."""
    subset: Array | None = None
    """Which rows are wanted."""
    label: str = ""
    """The subset's condition, as it was typed."""
    levels: Sequence[str] = ()
    """The order of the groups."""
    stored: Mapping[str, Any] | None = None
    """If it is a sample's own table, its attributes."""


def decoded_vector(tagged: Tagged) -> Array:
    """Numbers arrive as their bytes, and texts as positions among their distinct values."""
    numbers = np.frombuffer(tagged["values"], "<f8")
    is_gap = np.isnan(numbers)
    values = np.where(is_gap, 0, numbers) if is_gap.any() else numbers
    if tagged["type"] == "character":
        values = np.array([None, *np.array(tagged["texts"], object, ndmin=1)])[values.astype(int)]
    elif tagged["type"] != "double":
        values = values.astype(bool if tagged["type"] == "logical" else int)
    return values if not is_gap.any() else np.where(is_gap, np.array(None), values)


def _typed_column(vector: Tagged) -> pd.Series:
    content = decoded_vector(vector)
    if not (classed := vector.get("classed")):
        return r_types.plain_column(content) if content.dtype == object else pd.Series(content)
    attributes = {name: decoded_vector(v).tolist() for name, v in classed["attributes"].items()}
    return r_types.typed_column(content, decoded_vector(classed["stored"]), attributes)


def _is_ordered(vector: Tagged) -> bool:
    """An ordered factor may hold ranks, so its cells keep their order."""
    classed = vector.get("classed")
    return classed is not None and "ordered" in decoded_vector(classed["attributes"]["class"])


def _cells(vector: Tagged) -> Array:
    if vector["type"] == "double":
        return np.frombuffer(vector["values"], "<f8")
    if _is_ordered(vector):
        return data_frames.cells_of(_typed_column(vector))
    content = decoded_vector(vector)
    return content if content.dtype != object else data_frames.cells_of(pd.Series(content))


def decoded_frame(tagged: Tagged) -> pd.DataFrame:
    columns = (_typed_column(v) if _is_ordered(v) else decoded_vector(v) for v in tagged["columns"])
    frame = pd.DataFrame(dict(enumerate(columns))).set_axis(tagged["names"], axis=1)
    frame.attrs |= {name: tagged[name] for name in ("response", "measured", "inputs")}
    return frame


def decoded_table(tagged: Tagged, about: dict[str, Any]) -> RTable:
    """``about`` has the fields of `RTable`, and two of `Table`."""
    pairs = zip(tagged["names"], tagged["columns"], strict=True)
    columns = [data_frames.Column(n, _cells(v), partial(_typed_column, v)) for n, v in pairs]
    table = data_frames.table_of_columns(columns, tagged["measured"])
    is_vectors, sources = about.pop("is_vectors", False), about.pop("sources", ())
    table = replace(table, is_vectors=is_vectors, operands=sources)
    if "subset" in about:
        about["subset"] = np.array(about["subset"], bool, ndmin=1)
    return RTable(table, **about)
