"""What each pyjps object is in R, and back."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._api.diagnosis import Diagnosis
from .._api.distribution import CDF
from .._api.planning import Plan
from .._api.reading import read_sample
from .._api.replicate_weights import ReplicateWeights
from .._api.trial import Trial
from .._errors import InputError
from .._messages import Argument
from .._notes import Kind, Notes
from .._origin import Domain, MapView
from .._reading.r_files import FORMAT, REPEATED, check_format, r_objects, r_table, saved_notes
from .._reading.r_types import BUILDERS, Attributes, plain_column
from .._results import (
    ConfidenceInterval,
    Estimate,
    Estimates,
    HypothesisTest,
    Result,
    labelled,
    wrapped,
)
from .._samples.composite import AnySample, Composite, Stratified, TwoStage
from .._samples.domains import SEPARATE, as_domain, domain_of
from .._samples.sample import Sample
from .._sampling.moments import StratumMoments
from ..datasets import DatasetInfo
from ..studies import StudyResult
from ._columns import as_writable, to_column
from ._serialize import Attributed, Call, Closure, Symbol

_CLASSES = {
    Estimate: "pyjps_estimate",
    Estimates: "pyjps_estimate",
    HypothesisTest: "pyjps_test",
    Diagnosis: "pyjps_diagnosis",
    Plan: "pyjps_plan",
    Trial: "pyjps_trial",
    ReplicateWeights: "pyjps_weights",
    StudyResult: "pyjps_study",
    DatasetInfo: "pyjps_info",
    StratumMoments: "pyjps_moments",
}
_FLAGS = ("is_checked", "drops_incomplete")
"""These say how a sample's other columns are to be read, when one of them is analysed."""
_PLAIN = (float, int, np.ndarray, pd.Series)
Spell = Callable[[str], str]
"""Writes a message for its reader, and leaves any other text as it is."""


def _strings(*texts: str) -> np.ndarray:
    return np.array(texts, str)


def _remarks(value: Sample | Result, spell: Spell) -> dict[str, Any]:
    return {
        "notes": _strings(*map(spell, value.notes)),
        "warnings": _strings(*map(spell, value.warnings)),
    }


def _printed(value: object, spell: Spell) -> str:
    """What R prints. A result's warnings are left out, since R signals them as it is made."""
    if not isinstance(value, Result):
        return repr(value)
    notes = [spell(note) for note in value.notes if note not in value.warnings]
    return "\n".join([value._text(), *wrapped(labelled(notes))]).rstrip()


def _texts(stored: Mapping[str, Any], name: str) -> tuple[str, ...]:
    return tuple(map(str, np.ravel(stored.get(name, ()))))


def _with_notes_spelled(table: pd.DataFrame, spell: Spell) -> Attributed:
    """A table of estimates, whose column ``notes`` joins the notes and warnings of each row."""
    cells, printed = {}, {}
    for cell, (notes, warnings) in table.attrs["remarks"].items():
        cells[cell] = " ".join(map(spell, notes))
        printed[cells[cell]] = " ".join(spell(note) for note in notes if note not in warnings)
    return _frame_as_r(
        table.assign(notes=table["notes"].replace(cells)), spell, printed_notes=printed
    )


def _frame_as_r(
    frame: pd.DataFrame, spell: Spell = str, /, *classes: str, **attributes: object
) -> Attributed:
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index()
    known = {
        name: as_r(frame.attrs[name], spell)
        for name in (
            "quantity",
            "confidence_level",
            "response",
            "ranking",
            "warnings",
            "alternative",
            "measured",
            "inputs",
        )
        if name in frame.attrs
    }
    columns = [to_column(name, column) for name, column in frame.items()]
    shape = {
        "names": _strings(*map(str, frame.columns)),
        "row.names": np.array([None, -len(frame)], object),
    }
    return Attributed(
        columns, shape | {"class": _strings(*classes, "data.frame")} | known | attributes
    )


def _stepfun(F: CDF, spell: Spell) -> Attributed:
    position = Call("+", (Call("findInterval", (Symbol("v"), Symbol("x"))), 1.0))
    body = Call("[", (Call("c", (Symbol("yleft"), Symbol("y"))), position))
    variables = {"x": F.values, "y": F.probabilities, "yleft": 0.0, "yright": 1.0, "f": 0.0}
    variables |= {"n": len(F.values), "method": "constant"}
    attributes = {
        "class": _strings("pyjps_cdf", "stepfun", "function"),
        "table": _frame_as_r(F.to_frame()),
        "method": F.method,
        **({"measured": F._name} if F._name else {}),
        "confidence_level": F.confidence_level,
        **_remarks(F, spell),
        "text": _printed(F, spell),
        "pyjps_format": FORMAT,
    }
    return Attributed(Closure("v", body, variables), attributes)


def _map_as_r(view: MapView) -> object:
    """Flat vectors, which cross in either direction and in a file; and the image's shape."""
    arrays = {name: np.ravel(item) for name, item in view._asdict().items() if name != "name"}
    return as_r(arrays | {"name": view.name, "shape": np.array(view.image.shape, float)})


def _map_from_r(stored: Mapping[str, Any] | None) -> MapView | None:
    if stored is None:
        return None
    shapes = {"centre": -1, "image": [*map(int, stored["shape"])], "extent": -1}
    shapes |= {"listed": (-1, 3), "measured": (-1, 2)}
    arrays = (np.array(stored[name], float).reshape(shape) for name, shape in shapes.items())
    return MapView(str(np.ravel(stored["name"])[0]), *arrays)


def _sample_as_r(sample: Sample, spell: Spell) -> Attributed:
    """Its table. The attribute ``other_columns`` keeps those out of the formula ``y ~ .``."""
    table = sample.to_frame()
    attributes = _remarks(sample, spell)
    if flags := [name for name in _FLAGS if getattr(sample._origin, name)]:
        attributes["reading"] = _strings(*flags)
    if sample.frame is not None:
        attributes["frame"] = _frame_as_r(sample.frame)
    if sample._origin.map is not None:
        attributes["map"] = _map_as_r(sample._origin.map)
    if others := list(table)[table.shape[1] - sample.columns.shape[1] :]:
        attributes["other_columns"] = _strings(*others)
    if domain := domain_of(sample):
        attributes |= {
            "whole": as_r(domain.whole, spell),
            "members": domain.members,
            "label": domain.label,
            "by": _strings(*domain.by),
        }
        if domain.separately:
            try:
                attributes["separately"] = as_r(domain.separately(), spell)
            except InputError:  # the reader has a question, which it asks if this is wanted
                attributes["separately"] = False
    for name in others:
        table[name] = as_writable(name, table[name])
    return _frame_as_r(table, spell, "pyjps_sample", **attributes, pyjps_format=FORMAT)


def _composite_as_r(value: Composite, spell: Spell) -> Attributed:
    """A list of its constructor's arguments."""
    fields: dict[str, Any] = {
        "parts": value.parts,
        "sizes": list(value.sizes.values()),
        "population_size": value.population_size,
    }
    if isinstance(value, TwoStage):
        first = value.first_stage
        if first.ranks is None:
            raise InputError("a two-stage sample whose clusters have ties has no form in R")
        fields |= {"ranks": first.ranks, "set_size": first.set_size, "design": first.design}
        fields |= {"sampling": first.sampling, "clusters": value.clusters}
    name = "pyjps_two_stage" if isinstance(value, TwoStage) else "pyjps_stratified"
    attributes = {
        "class": _strings(name, "pyjps_composite"),
        "text": repr(value),
        "pyjps_format": FORMAT,
    }
    return Attributed(as_r(fields, spell), attributes)


def _with_nan(item: object) -> object:
    if isinstance(item, list):
        return [_with_nan(one) for one in item]
    return np.nan if item is None else item


def as_r(value: Any, spell: Spell = str) -> object:
    """``value`` in the terms that `serialize` writes. Messages are in Python's terms by default."""
    if isinstance(value, str):
        return spell(value)
    if value is None or isinstance(value, _PLAIN):
        return value
    if isinstance(value, Sample):
        return _sample_as_r(value, spell)
    if isinstance(value, Composite):
        return _composite_as_r(value, spell)
    if isinstance(value, CDF):
        return _stepfun(value, spell)
    if type(value) in _CLASSES:
        if isinstance(value, Estimate | Estimates | HypothesisTest):
            fields = {name: _with_nan(item) for name, item in value.to_dict().items()}
        else:
            fields = {name: item for name, item in vars(value).items() if not name.startswith("_")}
        classes = [_CLASSES[type(value)]]
        if isinstance(value, Estimates):
            classes.insert(0, "pyjps_estimates")
        if isinstance(value, Result):
            classes.append("pyjps_result")
        text = _printed(value, spell)
        attributes = {"class": _strings(*classes), "text": text, "pyjps_format": FORMAT}
        if isinstance(value, Diagnosis):
            fields["tests"] = value.to_frame()
        if isinstance(value, Trial):
            fields |= {"contrasts": value.contrasts, "treatment": value._data.treatment}
        return Attributed(as_r(fields, spell), attributes)
    if isinstance(value, pd.DataFrame):
        has_remarks = "remarks" in value.attrs and "notes" in value
        return _with_notes_spelled(value, spell) if has_remarks else _frame_as_r(value, spell)
    if isinstance(value, Mapping):
        return {str(name): as_r(item, spell) for name, item in value.items()}
    if isinstance(value, list | tuple):
        items = [as_r(item, spell) for item in value]
        return np.array(items, object if items else str) if all(map(np.isscalar, items)) else items
    if np.isscalar(value):
        return value
    raise InputError(f"a {type(value).__name__} has no form in R")


def _check_format(attributes: Attributes) -> None:
    check_format(int(np.ravel(attributes.get("pyjps_format", 1))[0]))


def _scalar(vector: ArrayLike) -> Any:
    (value,) = np.ma.asarray(vector).tolist()
    return None if pd.isna(value) else value


def _result_builder(kind: Callable[..., Result]) -> Callable[[Mapping[str, Any], Attributes], Any]:
    def build(content: Mapping[str, Any], attributes: Attributes) -> Result:
        _check_format(attributes)
        remarks = {name: _texts(content, name) for name in ("notes", "warnings")}
        fields = {
            str(name): _scalar(item)
            for name, item in content.items()
            if name not in remarks and "." not in name  # those repeat others, for R's htest
        }
        ends = fields.pop("low"), fields.pop("high")
        interval = None if ends[0] is None else ConfidenceInterval(*ends)
        return kind(**fields, confidence_interval=interval, **remarks)

    return build


def _build_estimates(content: Mapping[str, Any], attributes: Attributes) -> Estimates:
    """Each estimate gets the notes of them all, which say whose they are."""
    varying = ("estimate", "standard_error", "low", "high", "quantity")
    return Estimates(
        _result_builder(Estimate)(
            {**content, **{k: content[k][i : i + 1] for k in varying}}, attributes
        )
        for i in range(len(content["estimate"]))
    )


def _build_table(content: object, attributes: Attributes) -> pd.DataFrame:
    from rdata.conversion import DEFAULT_CLASS_MAP

    frame = DEFAULT_CLASS_MAP["data.frame"](content, attributes).rename(columns=str)
    frame = frame.reset_index(drop=True) if frame.index.dtype.kind in "iu" else frame
    for name, column in frame.items():  # nullable types only where there is something missing
        kept = np.dtype | pd.CategoricalDtype | pd.DatetimeTZDtype
        if not column.hasnans and not isinstance(column.dtype, kept):
            frame[name] = column.tolist()
    frame.columns = [name.rstrip(REPEATED) for name in frame.columns]
    frame.attrs |= {
        name: _scalar(attributes[name])
        for name in ("quantity", "confidence_level", "response", "alternative", "measured")
        if name in attributes
    }
    if "warnings" in attributes:
        frame.attrs["warnings"] = _texts(attributes, "warnings")
    return frame


def _build_sample(content: object, attributes: Attributes) -> Sample:
    _check_format(attributes)
    table = _build_table(content, attributes)
    for j, kind in enumerate(table.dtypes):  # the types that `read_sample` finds in the same file
        if isinstance(kind, pd.StringDtype | pd.Int32Dtype):
            table.isetitem(j, plain_column(table.iloc[:, j].to_numpy(object, na_value=None)).array)
    if "whole" in attributes:
        return restored_domain(table["y"], attributes)
    sample = read_sample(table, frame=attributes.get("frame"), as_is=True, **stored_roles(table))
    return _restored(sample, attributes)


def stored_roles(names: Iterable[str]) -> dict[str, Any]:
    """Return the roles of the columns that `Sample.to_frame` wrote, as the reader's options."""
    patterns = {"y": "y", "ranks": r"rank|ranker\d+", "rank_probabilities": r"rank(er\d+)?_p\d+"}
    roles = {role: [n for n in names if re.fullmatch(p, n)] for role, p in patterns.items()}
    return {role: columns for role, columns in roles.items() if columns}


def stored_notes(stored: Mapping[str, Any]) -> Notes:
    return saved_notes(_texts(stored, "notes"), _texts(stored, "warnings"))


def with_stored_origin(sample: Sample, stored: Mapping[str, Any]) -> Sample:
    """Give a sample that was read from its own table what R kept of where it came from."""
    flags: dict[str, Any] = dict.fromkeys({*_FLAGS} & {*_texts(stored, "reading")}, True)
    view = _map_from_r(stored.get("map")) or sample._origin.map
    origin = replace(sample._origin, rows=None, files=(), arguments=None, map=view, **flags)
    return Sample._of(
        sample._units, (n for n in sample._notes if n.kind is not Kind.COLUMNS), origin
    )


def _restored(sample: Sample, stored: Mapping[str, Any]) -> Sample:
    noted = Sample._of(sample._units, stored_notes(stored), sample._origin)
    return with_stored_origin(noted, stored)


def with_group(sample: Any, domain: Domain) -> Sample:
    return Sample._of(sample._units, sample._notes, replace(sample._origin, domain=domain))


def _stored_separately(label: str, sample: object) -> AnySample:
    if not isinstance(sample, AnySample):
        raise InputError(f"the group {label} must be read again by itself", remedies=[SEPARATE])
    return sample


def restored_domain(y: ArrayLike, stored: Mapping[str, Any]) -> Sample:
    """Rebuild a domain. In R it is its own rows, with the whole sample among their attributes."""
    (label,), members = _texts(stored, "label"), np.array(stored["members"], bool, ndmin=1)
    part = as_domain(stored["whole"], members, label)
    if not np.array_equal(part.y, np.atleast_1d(y)):
        raise InputError(
            f"the group {label} is part of a sample that was ranked as a whole, so its rows cannot "
            "be changed. Change the table and read it again, or use ",
            Argument("domain"),
        )
    domain = Domain(stored["whole"], members, label, _texts(stored, "by"))
    if "separately" in stored:
        separately = partial(_stored_separately, label, stored["separately"])
        domain = domain._replace(separately=separately)
    return _restored(with_group(part, domain), stored)


def _composite_builder(
    kind: Callable[..., Composite],
) -> Callable[[Mapping[str, Any], Attributes], Composite]:
    def build(content: Mapping[str, Any], attributes: Attributes) -> Composite:
        _check_format(attributes)
        vectors = ("parts", "sizes", "ranks")
        return kind(
            **{str(k): v if k in vectors or v is None else _scalar(v) for k, v in content.items()}
        )

    return build


def _build_cdf_table(content: object, attributes: Attributes) -> pd.DataFrame:
    _check_format(attributes)
    return attributes["table"]


def from_bytes(data: bytes) -> Any:
    """A sample, estimate, test or table from R's serialization; other lists come as dicts."""
    builders = {
        "pyjps_sample": _build_sample,
        "pyjps_estimate": _result_builder(Estimate),
        "pyjps_estimates": _build_estimates,
        "pyjps_test": _result_builder(HypothesisTest),
        "pyjps_cdf": _build_cdf_table,
        "pyjps_stratified": _composite_builder(Stratified),
        "pyjps_two_stage": _composite_builder(TwoStage),
        "data.frame": _build_table,
    }
    value = r_objects(data, builders | BUILDERS)
    return r_table(value) if hasattr(value, "to_pandas") else value
