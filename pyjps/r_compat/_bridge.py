"""The one door that the R package calls.

Old reticulate converts neither NumPy 2 arrays nor pandas 3 frames. So arguments arrive as lists,
dicts and scalars, tagged by ``r_compat/R/convert.R``, and results leave in R's own serialization.
An installed R package may be older than this file: keep ``call`` and the tags compatible.
"""

import functools
import inspect
import os
import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

import pyjps

from .. import _checks as check
from .._api.distribution import CDF
from .._errors import InputError
from .._notes import Kind, Note, Notes, note_texts
from .._results import Estimate, Estimates, HypothesisTest, Result
from .._samples.composite import Composite
from .._samples.sample import DESIGN_COLUMNS, Sample
from ._objects import as_r, from_bytes, noted
from ._serialize import serialize

PROTOCOL = 2
"""Raised when the R package comes to need something new of this half."""

_PASS_RNG_ON = ("total", "expectation", "compare")


def _vector(tagged: dict[str, Any]) -> np.ndarray:
    values = np.atleast_1d(
        np.array(tagged["values"], object if tagged["type"] == "character" else float)
    )
    gaps = np.atleast_1d(np.array(tagged["missing"], int)) - 1
    if tagged["type"] in ("logical", "integer"):
        values = np.nan_to_num(values).astype(bool if tagged["type"] == "logical" else int)
    if len(gaps):
        values = values.astype(object)
        values[gaps] = None
    return values


def _function(name: str) -> Any:
    if any(part.startswith("_") for part in name.split(".")):
        raise InputError(f"{name} is not public")
    return functools.reduce(getattr, name.split("."), pyjps)


def _of_subset(sample: Sample, kept: int, rows: int, names: Any, is_biased: bool) -> Notes:
    """``names`` are those in the condition of R's ``subset``."""
    notes: Notes = (Note(Kind.READING, f"A subset is analysed: {kept} of the {rows} rows."),)
    if is_biased or sample.name in check.as_list(names):
        text = (
            "The subset was picked by the measurements or the ranks. Its ranks no longer represent "
            "a population, so the result may be badly biased."
        )
        notes += (Note(Kind.DATA, text),)
    return notes


@dataclass
class _Request:
    seed: float
    notes: list[Note] = field(default_factory=list)
    samples: list[Sample | Composite] = field(default_factory=list)
    """Those that the outermost call was given."""

    def decode(self, value: Any) -> Any:
        if isinstance(value, list | tuple):
            return [self.decode(item) for item in value]
        if not isinstance(value, dict):
            return value
        match value["tag"]:
            case "vector":
                vector = _vector(value)
                if value["dim"] is not None:
                    return vector.reshape(np.array(value["dim"], int), order="F")
                return vector.tolist()[0] if len(vector) == 1 else vector.tolist()
            case "frame":
                frame = pd.DataFrame(dict(enumerate(map(_vector, value["columns"]))))
                frame.columns = value["names"]
                frame.attrs |= {"response": value["response"], "measured": value.get("measured")}
                return frame
            case "named":
                return dict(zip(value["names"], self.decode(value["values"]), strict=True))
            case "serialized":
                return from_bytes(bytes(value["bytes"]))
            case "function":
                return lambda x: self.decode(value["function"](bytearray(serialize(as_r(x)))))
            case _:
                return self.invoke(
                    value["name"], *self.decode([value["arguments"], value["keywords"]])
                )

    def invoke(self, name: str, arguments: list[Any], keywords: dict[str, Any]) -> Any:
        """Call a public function; a leading dot names a method of the first argument."""
        if name == "noted":
            return noted(arguments[0], keywords)._with(notes=arguments[0]._warnings)
        if name == "subsetted":
            self.notes += (notes := _of_subset(arguments[0], **keywords))
            return (
                arguments[0]._with(notes=notes)
                if isinstance(arguments[0], Sample)
                else arguments[0]
            )
        function = getattr(arguments.pop(0), name[1:]) if name.startswith(".") else _function(name)
        signature = inspect.signature(function)
        unseeded = "rng" in signature.parameters and signature.parameters["rng"].default is None
        if unseeded or name in _PASS_RNG_ON:
            keywords = {"rng": self.seed} | keywords
        try:
            signature.bind(*arguments, **keywords)
        except TypeError as error:
            raise InputError(str(error)) from None
        self.samples = [a for a in arguments if isinstance(a, Sample | Composite)]
        found = function(*arguments, **keywords)
        # R's user may never see this sample, so must be told what reading it involved.
        if name in ("read_sample", "read_two_stage"):
            stated = "y" in keywords or "design" in getattr(arguments[0], "columns", ())
            self.notes += [n for n in found._notes if not (stated and n.kind is Kind.COLUMNS)]
        if name == "read_groups":
            self.notes += [note for sample in found.values() for note in sample._warnings]
        return found


def _warnings(of_reading: list[Note], found: Any) -> list[str]:
    """A result repeats its samples' warnings, sometimes after the name of a group."""
    read = note_texts(of_reading)["warnings"]
    if isinstance(found, pd.DataFrame):
        own = found.attrs.get("warnings", ())
    else:
        own = found.warnings if isinstance(found, Result) else ()
    return [*read, *(text for text in own if not text.endswith(read))]


def _compact(sample: Sample | Composite) -> Any:
    """What R keeps with a result, to find it again at another level.

    It is the same however the sample was given, so that equal results stay equal.
    """
    if isinstance(sample, Composite):
        return as_r(sample)
    columns = {
        name: column.to_numpy()[: 1 if name in DESIGN_COLUMNS else None]
        for name, column in sample.to_frame().items()
    }
    return as_r({"columns": columns, "frame": sample.frame})


def call(request: dict[str, Any], seed: float) -> bytearray:
    """Serialized ``list(value, messages, warnings, ...)``, or ``list(error, kind)``."""
    state = _Request(seed)
    try:
        found = state.decode(request)
        reply = {"value": as_r(os.fspath(found) if isinstance(found, os.PathLike) else found)}
        reply["messages"] = as_r([note.text for note in state.notes if not note.warns])
        reply["warnings"] = as_r(_warnings(state.notes, found))
        reply["n"] = sum(sample.n for sample in state.samples)
        if isinstance(found, Estimate | Estimates | HypothesisTest | CDF | pd.DataFrame):
            reply["samples"] = [_compact(sample) for sample in state.samples]
        reply["measured"] = next((sample.name for sample in state.samples), None)
    except (InputError, OSError, ImportError) as error:
        spelled = {"True": "TRUE", "False": "FALSE", "None": "NULL"}
        message = re.sub(r"(?<==)(True|False|None)\b", lambda word: spelled[word[1]], str(error))
        reply = {
            "error": message,
            "kind": "input" if isinstance(error, InputError) else "unavailable",
        }
    return bytearray(serialize(reply))
