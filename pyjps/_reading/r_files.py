"""R's .rds and .rda files, through rdata."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._errors import InputError
from .._messages import Function
from .._notes import Kind, Note, Notes
from .._samples.column_names import setting
from .data_frames import Column, cells_of, table_of_columns, with_labels
from .formats import choose, library_errors
from .r_types import BUILDERS, Attributes, factor, plain_column
from .table import MAX_CELLS, SavedSample, Table, check_size

FORMAT = 4
"""Stored with each object. A change to what is stored must raise it, and still read the old."""
REPEATED = "\x1f"
"""What is added to a column's name each time that it repeats, since rdata keeps them by name."""
Node = Any
"""An object in rdata's parse tree."""

_VECTORS = ("LGL", "INT", "REAL", "STR", "VEC")
_ADVICE = "In R, save the table by itself with saveRDS, compressed by gzip or xz and not zstd"
_LOOSE = "(the vectors)"


def _parse(data: bytes) -> Any:
    """A sequence such as 1:n is stored by its length alone, which is checked before it is made."""
    import rdata

    def limited(expand: Callable[[Node], Any]) -> Callable[[Node], Any]:
        def checked(state: Node) -> Any:
            check_size(int(state.value[0]), 1)
            return expand(state)

        return checked

    expanders = dict(rdata.parser.DEFAULT_ALTREP_MAP)
    for name in (b"compact_intseq", b"compact_realseq"):
        expanders[name] = limited(expanders[name])
    ending = ".rda" if data[:2] == b"RD" else ".rds"
    parsed = rdata.parser.parse_data(data, altrep_constructor_dict=expanders, extension=ending)
    _prepare(parsed.object)
    return parsed


def _pairs(node: Node) -> Iterable[tuple[str, Node]]:
    """Yield the items of a pairlist: an object's attributes, or the objects of a workspace."""
    while node is not None and node.info.type.name == "LIST":
        symbol = node.tag.referenced_object or node.tag
        yield symbol.value.value.decode(errors="replace"), node.value[0]
        node = node.value[1]


def _prepare(node: Node) -> None:
    """Make the names within each list distinct, since rdata loses an item whose name recurs."""
    kind = node.info.type.name
    names = dict(_pairs(node.attributes)).get("names")
    if kind == "VEC" and names is not None and names.info.type.name == "STR":
        seen = set()
        for name in (name for name in names.value if name.value is not None):
            while name.value in seen:
                name.value += REPEATED.encode()
            seen.add(name.value)
    for part in node.value if kind == "VEC" else (item for _, item in _pairs(node)):
        _prepare(part)


def _convert(node: Node, builders: Mapping[str, Callable[..., object]], encoding: str) -> Any:
    from rdata import conversion

    classes = {**conversion.DEFAULT_CLASS_MAP, **builders}
    return conversion.convert(node, constructor_dict=classes, default_encoding=encoding)


def r_objects(data: bytes, builders: Mapping[str, Callable[..., object]] | None = None) -> Any:
    """Return the content of unpacked R data: a dict of objects for .rda, one object for .rds.

    ``builders`` adds a constructor for each of some R classes.
    """
    with library_errors("file of R's", _ADVICE):
        return _convert(_parse(data), builders or {}, "utf_8")


def r_table(value: Any) -> pd.DataFrame | None:
    """Return an R data frame or matrix as a data frame, and None for anything else."""
    if isinstance(value, pd.DataFrame):
        return value
    if getattr(value, "ndim", 0) != 2:
        return None
    frame = value.to_pandas() if hasattr(value, "to_pandas") else pd.DataFrame(value)
    is_named = frame.columns.inferred_type == "string"
    return frame if is_named else frame.rename(columns=lambda j: f"V{j + 1}")


def check_format(stored: int) -> None:
    if stored > FORMAT:
        raise InputError(f"this was saved in format {stored} by a newer pyjps; upgrade to read it")


def saved_notes(texts: Iterable[str], warnings: Collection[str]) -> Notes:
    """Return the notes of a sample, from the texts that were saved with it."""
    return tuple(Note(Kind.DATA if text in warnings else Kind.READING, text) for text in texts)


class _Frame(NamedTuple):
    """An R data frame, whose columns may be matrices, or data frames themselves."""

    items: Mapping[str, Any]
    attributes: Attributes


def _labelled(content: Any, attributes: Attributes) -> Column:
    """Apply what haven keeps of a column of SPSS or Stata: its missing values and its labels."""
    values = cells_of(_series(content)).astype(object)
    is_missing = pd.Series(values).isin(np.ravel(attributes.get("na_values", ()))).to_numpy()
    if "na_range" in attributes:
        is_missing = is_missing | pd.Series(values, dtype=float).between(*attributes["na_range"])
    values[is_missing | pd.isna(values)] = None
    labels: Any = attributes.get("labels")
    named = labels.to_series().items() if hasattr(labels, "to_series") else ()
    return Column("", with_labels(values, {code: label for label, code in named}))


def _factor(content: Any, attributes: Attributes) -> pd.Categorical:
    codes = np.ma.filled(np.ma.asarray(content), 0)
    return factor(codes, np.ravel(attributes["levels"]).tolist(), "ordered" in attributes["class"])


_BUILDERS = BUILDERS | {
    "data.frame": _Frame,
    "factor": _factor,
    "ordered": _factor,
    "haven_labelled": _labelled,
    "haven_labelled_spss": _labelled,
}


def _series(vector: Any) -> pd.Series:
    if isinstance(vector, pd.api.extensions.ExtensionArray):
        return pd.Series(vector)
    if isinstance(vector, list):  # of dates, or a column that is a list
        single = [
            np.ravel(item).tolist() if np.size(item) == 1 else ["(a list)"] for item in vector
        ]
        return pd.Series([item for (item,) in single], dtype=object)
    content = np.ma.asarray(getattr(vector, "values", vector))
    if content.dtype.kind == "f":
        return pd.Series(content.filled(np.nan))
    return plain_column(np.array(content.tolist(), object))


def _columns(name: str, value: Any) -> list[Column]:
    """Return a vector as one column, and a matrix or a data frame as several."""
    name = str(name).rstrip(REPEATED)
    if isinstance(value, Column):
        return [value._replace(name=name)]
    if isinstance(value, _Frame) or getattr(value, "ndim", 1) == 2:
        parts = value.items if isinstance(value, _Frame) else r_table(value)
        inner = [column for item in parts.items() for column in _columns(*item)]  # type: ignore[union-attr]
        if name and len(inner) == 1:
            return [inner[0]._replace(name=name)]
        return [c._replace(name=f"{name}.{c.name}") if name else c for c in inner]
    if not isinstance(value, list) and getattr(value, "ndim", 0) != 1:
        return []
    series = _series(value)
    return [Column(name, cells_of(series), series.copy)]


def _as_table(value: Any) -> Table:
    """Return a data frame, a matrix or a list of vectors as a table."""
    attributes = value.attributes if isinstance(value, _Frame) else {}
    if isinstance(value, dict):
        columns = [column for item in value.items() for column in _columns(*item)]
        height = max((len(column.cells) for column in columns), default=0)
        # A single value is a part of the design, which holds for every row, or else no column.
        columns = [
            Column(c.name, np.resize(c.cells, height)) if len(c.cells) == 1 else c
            for c in columns
            if len(c.cells) > 1 or height == 1 or setting(c.name.lower())
        ]
    else:
        columns = _columns("", value)
    if len(lengths := {len(column.cells) for column in columns}) > 1:
        counts = ", ".join(f"{column.name!r} has {len(column.cells)}" for column in columns[:20])
        raise InputError(f"the vectors have unequal lengths ({counts}). {_ADVICE}")
    check_size(max(lengths, default=0), len(columns), MAX_CELLS)
    labels = np.asarray(attributes.get("row.names", getattr(value, "dim_0", ())))
    if labels.dtype.kind == "U" and {len(labels)} == lengths:
        columns.insert(0, Column("", labels.astype(object)))
    table = table_of_columns(columns)
    if "pyjps_sample" not in attributes.get("class", ()):
        return table
    frame = attributes.get("frame")
    frame = frame and pd.DataFrame({c.name: c.cells for c in _columns("", frame)})
    notes = saved_notes(map(str, attributes.get("notes", ())), attributes.get("warnings", ()))
    measured = next(map(str, attributes.get("measured", ())), None)
    return replace(table, measured=measured, saved=SavedSample(notes, frame))


def _tables_in(objects: Mapping[str, Any] | list[Any], path: str = "") -> dict[str, Any]:
    """Find the data frames and matrices, also within lists. Loose vectors make a table together."""
    named = objects if isinstance(objects, Mapping) else dict(enumerate(objects, start=1))
    tables: dict[str, Any] = {}
    for name, value in named.items():
        inner = f"{path}${name}" if path else str(name)
        if isinstance(value, _Frame) or getattr(value, "ndim", 0) == 2:
            tables[inner] = value
        elif isinstance(value, dict) or (isinstance(value, list) and len(value) < 100):
            tables |= _tables_in(value, inner)
    vectors = [value for value in named.values() if getattr(value, "ndim", 0) == 1]
    heights = {len(vector) for vector in vectors} - {0, 1}
    # Vectors beside a data frame are most often what it was made from.
    has_frame = any(isinstance(table, _Frame) for table in tables.values())
    if heights and not has_frame and {len(table) for table in tables.values()} in (set(), heights):
        return {path or _LOOSE: {str(name): value for name, value in named.items()}}
    return tables


def _is_data(node: Node) -> bool:
    """Whether an object is a vector or a plain list or table, and not a function or a model."""
    classes = dict(_pairs(node.attributes)).get("class")
    if node.info.type.name != "VEC":
        return node.info.type.name in _VECTORS
    return classes is None or b"data.frame" in [name.value for name in classes.value]


def read_r_file(data: bytes, sheet: str | None, encoding: str | None) -> Table:
    with library_errors("file of R's", _ADVICE):
        top = _parse(data).object

        def convert(node: Node) -> Any:
            return _convert(node, _BUILDERS, encoding or "utf_8")

        about = dict(_pairs(top.attributes))
        if "pyjps_format" in about:
            check_format(int(convert(about["pyjps_format"])[0]))
        if "class" in about and "pyjps_composite" in convert(about["class"]) and sheet is None:
            raise InputError(
                "this file holds a stratified or two-stage sample, and not one table. Open it "
                "with ",
                Function("r_compat.load_rds"),
            )
        if top.info.type.name == "LIST":  # a workspace
            objects = {name: convert(node) for name, node in _pairs(top) if _is_data(node)}
        elif top.info.type.name not in _VECTORS:
            objects = {}
        elif not isinstance(objects := convert(top), dict) and top.info.type.name != "VEC":
            return _as_table(objects)
        if isinstance(objects, _Frame):
            return _as_table(objects)
        tables = _tables_in(objects)
        if sheet is not None and isinstance(objects, dict):
            tables = {str(name): value for name, value in objects.items()} | tables
        name = choose([*tables], sheet, "data frame, matrix or vector")
        table = _as_table(tables[name])
    return table if name == _LOOSE else table.noting(f"Read the R object {name!r}.")
