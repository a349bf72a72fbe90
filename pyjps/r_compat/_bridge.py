"""The one door that the R package calls.

Old reticulate converts neither NumPy 2 arrays nor pandas 3 frames. So arguments arrive as lists,
dicts and scalars, tagged by ``r_compat/R/convert.R``, and results leave in R's own serialization.
"""

import contextlib
import functools
import inspect
import operator
import os
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, cast

import numpy as np
import pandas as pd

import pyjps

from .. import _checks as check
from .._api.distribution import CDF
from .._arguments import argument_names, closest_name, quietly
from .._data import cells
from .._errors import InputError
from .._inference.diagnostics.group_checks import check_subset
from .._messages import Argument, Function, Message
from .._notes import Kind, Note, Notes
from .._reading import data_frames, r_types
from .._reading.table import Table
from .._results import Estimate, Estimates, HypothesisTest, Result
from .._samples.composite import AnySample, simple_samples, with_each_changed
from .._samples.domains import domain_of
from .._samples.sample import Sample
from .._samples.unit_table import unit_table
from .._sampling.populations import Empirical
from . import _studies
from ._columns import as_writable
from ._factors import factor_values, with_columns_as_indicators, with_factor_as_indicator
from ._limits import ask_about_codes_in, refuse_expression, without_limits
from ._objects import as_r, from_bytes, noted, restored_domain
from ._serialize import serialize
from ._spelling import RSpelling, r_names

PROTOCOL = 7
"""The two halves work together only if they have the same number. Raise it in each release."""

_LARGEST_KEPT_FRAME = 1_000_000
"""R keeps a sample with its result, but not one whose frame has more units than this."""
_REPEATABLE = ("diagnose", "rank_sum_test", "signed_rank_test", "replicate_weights")
"""These simulate only a null distribution, so they keep a fixed seed and ignore R's."""
_COLUMNS = ("of", "domain", "by", "numerator", "denominator", "auxiliary")
_OF_TWO_SAMPLES = ("difference", "rank_sum_test", "auc")
_READERS = ("read_sample", "read_groups", "read_two_stage")


def _vector(tagged: dict[str, Any]) -> np.ndarray:
    values = np.array(tagged["values"], object if tagged["type"] == "character" else float, ndmin=1)
    gaps = np.array(tagged["missing"], int, ndmin=1) - 1
    if tagged["type"] in ("logical", "integer"):
        values[gaps] = 0
        values = values.astype(bool if tagged["type"] == "logical" else int)
    if len(gaps):
        values = values.astype(object)
        values[gaps] = None
    return values


def _frame(tagged: dict[str, Any]) -> pd.DataFrame:
    frame = pd.DataFrame(dict(enumerate(map(_vector, tagged["columns"]))))
    frame.columns = tagged["names"]
    frame.attrs |= {"response": tagged["response"], "measured": tagged.get("measured")}
    frame.attrs["inputs"] = tagged.get("inputs") or []
    return frame


def _typed_column(vector: dict[str, Any], classed: dict[str, Any] | None) -> pd.Series:
    content = _vector(vector).astype(object)
    if classed is None:
        return r_types.plain_column(content)
    attributes = {name: _vector(value).tolist() for name, value in classed["attributes"].items()}
    return r_types.typed_column(content, _vector(classed["stored"]), attributes)


def _cells(vector: dict[str, Any], classed: dict[str, Any] | None) -> np.ndarray:
    if vector["type"] == "double" and not np.size(vector["missing"]):
        return _vector(vector)
    if classed and "ordered" in _vector(classed["attributes"]["class"]):  # it may hold ranks
        return data_frames.cells_of(_typed_column(vector, classed))
    content = _vector(vector)
    return content if content.dtype == np.int64 else data_frames.cells_of(pd.Series(content))


def _table(tagged: dict[str, Any]) -> Table:
    """A data frame that a sample is to be read from, with the types of R for its other columns."""
    columns = [
        data_frames.Column(name, _cells(*column), functools.partial(_typed_column, *column))
        for name, *column in zip(tagged["names"], tagged["columns"], tagged["classed"], strict=True)
    ]
    return data_frames.table_of_columns(columns, tagged.get("measured") or None)


@functools.lru_cache(maxsize=256)
def _check_binding(function: Callable[..., object], count: int, keywords: tuple[str, ...]) -> None:
    """Refuse a call with so many positional arguments and these keywords, if it cannot bind."""
    try:
        inspect.signature(function).bind(*range(count), **dict.fromkeys(keywords))
    except TypeError as error:
        raise InputError(str(error)) from None


@functools.lru_cache(maxsize=256)
def _needs_seed(function: Callable[..., object]) -> bool:
    rng = inspect.signature(function).parameters.get("rng")
    return rng is not None and rng.default is None


@functools.cache
def _public_function(name: str) -> Callable[..., Any]:
    if any(part.startswith("_") for part in name.split(".")):
        raise InputError(f"{name} is not public")
    return operator.attrgetter(name)(pyjps)


def _function(name: str) -> Callable[..., Any]:
    return _PRIVATE.get(name) or _public_function(name)


@functools.cache
def _spelling(*functions: str) -> RSpelling:
    return RSpelling(functions, {name for f in functions for name in argument_names(_function(f))})


def _refuse_unknown(function: str, keywords: list[str], functions: Sequence[str] = ()) -> None:
    """Refuse a keyword that a function lacks. The one meant may belong to any of ``functions``."""
    for keyword in keywords:
        if keyword not in _spelling(function).offered:
            offered = _spelling(function, *functions).offered - {keyword}
            names = {r_names().get(name, name).replace(".", "_"): name for name in offered}
            names |= {name: name for name in offered}
            cause = Function(function), f"() has no argument {r_names().get(keyword, keyword)!r}. "
            if meant := closest_name(keyword, sorted(names)):
                raise InputError(*cause, "Did you mean ", Argument(names[meant]), "?")
            raise InputError(*cause, "They are listed in ?", Function(function))


_PRIVATE: dict[str, Callable[..., object]] = {
    "domain": restored_domain,
    "unit_table": unit_table,
    "refuse_expression": refuse_expression,
    "refuse_unknown": _refuse_unknown,
    "without_limits": without_limits,
    "empirical": Empirical,
    "study_pixels": _studies.study_pixels,
    "save_study_figure": _studies.save_study_figure,
    "reproduce": _studies.reproduce,
}


def _notes_on_subset(
    sample: AnySample,
    kept: int,
    rows: int,
    names: object,
    is_biased: bool,
    columns: Sequence[str] = (),
    rest: object = None,
) -> Notes:
    """``names`` are those in R's condition ``subset``, and ``columns`` those in the table."""
    is_biased |= sample.name in check.as_list(names)
    is_biased |= bool(columns) and not set(columns) <= set(sample.columns)
    counted = Note(Kind.READING, f"A subset is analysed: {kept} of the {rows} rows.")
    return (counted, *(check_subset(sample, rest, is_biased) if kept < rows else ()))


def _with_stored_notes(sample: Sample, stored: dict[str, Any]) -> Sample:
    """A sample that was read again, with the notes that R kept and any warning that is new."""
    spell = _spelling("read_sample").spell
    new = tuple(note for note in sample._warnings if spell(note.text) not in stored["warnings"])
    return noted(sample, stored)._with(notes=new)


def _two_groups(groups: dict[str, AnySample], by: str) -> tuple[list[AnySample], Note]:
    if len(groups) != 2:
        raise InputError(f"two groups are needed, but {by} has {len(groups)}")
    order = "The first group is {}, and the second {}.".format(*groups)
    return [*groups.values()], Note(Kind.READING, order)


def _notes_on_groups(groups: dict[str, AnySample]) -> list[Note]:
    notes = (note for sample in groups.values() for note in sample._notes)
    return [note for note in notes if note.warns or note.kind is Kind.GROUPS]


def _beyond_the_call(sheet: pd.DataFrame, keywords: dict[str, Any]) -> list[str]:
    """The notes of a draw that R's user could not know: on a map, or on an earlier sheet."""
    notes = [text for text in sheet.attrs["notes"] if text not in sheet.attrs["warnings"]]
    return notes if "drawn_from" in sheet or "exclude" in keywords else []


def _strings_in(value: object) -> Iterator[str]:
    """The names of columns that an argument may hold."""
    if isinstance(value, str | dict):
        yield from map(cells.tidy, [value] if isinstance(value, str) else value)


@dataclass
class _Request:
    seed: float
    functions: Sequence[str] = ()
    """Those that the user's options are passed to."""
    notes: list[Note] = field(default_factory=list)
    samples: list[AnySample] = field(default_factory=list)
    """Those that the outermost call was given."""
    names: set[str] = field(default_factory=set)
    """The columns that it may have named."""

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
                return _frame(value)
            case "table":
                return _table(value)
            case "named":
                return dict(zip(value["names"], self.decode(value["values"]), strict=True))
            case "serialized":
                return from_bytes(bytes(value["bytes"]))
            case "optional":
                with contextlib.suppress(InputError):
                    return _Request(self.seed).decode(value["call"])
                return None
            case "function":
                return functools.partial(self.call_back, value["function"])
            case _:
                # Before its sample is read, which may fail for want of the misspelt option.
                if value["name"] in self.functions:
                    _refuse_unknown(value["name"], value["keywords"]["names"], self.functions)
                arguments, keywords = self.decode([value["arguments"], value["keywords"]])
                return self.invoke(value["name"], arguments, keywords)

    def call_back(self, r_function: Callable[[bytearray], object], argument: object) -> object:
        """Call a function of R's. It cannot use a generator, so gets a seed drawn from one."""
        if isinstance(argument, np.random.Generator):
            argument = int(argument.integers(1, 2**31 - 1))
        reply = r_function(bytearray(serialize(as_r(argument))))
        # The notes and samples of each replicate are not those of the call that the user made.
        return _Request(self.seed).decode(reply)

    def invoke(self, name: str, arguments: list[Any], keywords: dict[str, Any]) -> Any:
        """Call a public function; a leading dot names a method of the first argument."""
        if name == "noted":
            return _with_stored_notes(arguments[0], keywords)
        if name == "subsetted":
            self.notes += (notes := _notes_on_subset(arguments[0], **keywords))
            return with_each_changed(arguments[0], lambda part: part._with(notes=notes))
        if name == "grouped":
            return arguments[0]
        if name == "ordered":
            return {level: arguments[0][level] for level in arguments[1] if level in arguments[0]}
        if name in _OF_TWO_SAMPLES and isinstance(arguments[0], dict):
            arguments[:2], note = _two_groups(*arguments[:2])
            self.notes.append(note)
        if name == "factor_values":
            values, notes = factor_values(*arguments)
            self.notes += notes
            return values
        if name == "without_limits":
            ask_about_codes_in(*arguments[:2])
        if name in _PRIVATE:
            _check_binding(_PRIVATE[name], len(arguments), (*keywords,))
            return _PRIVATE[name](*arguments, **keywords)
        if name in _READERS and arguments and isinstance(arguments[0], Table):
            arguments[0], notes = with_factor_as_indicator(arguments[0], keywords)
            self.notes += notes
        if keywords and arguments and isinstance(arguments[0], AnySample):
            arguments[0], notes = with_columns_as_indicators(arguments[0], keywords)
            self.notes += notes
        is_method = name.startswith(".")
        function = getattr(type(arguments[0]), name[1:]) if is_method else _public_function(name)
        if _needs_seed(function) and name not in _REPEATABLE:
            keywords = {"rng": self.seed} | keywords
        _check_binding(function, len(arguments), (*keywords,))
        self.samples = [a for a in arguments if isinstance(a, AnySample)]
        self.names = {name for key in _COLUMNS for name in _strings_in(keywords.get(key))}
        result = function(*arguments, **keywords)
        # R's user may never see this sample, so must be told what reading it involved.
        if name in ("read_sample", "read_two_stage"):
            stated = "y" in keywords or "design" in getattr(arguments[0], "columns", ())
            self.notes += [n for n in result._notes if not (stated and n.kind is Kind.COLUMNS)]
        if name == "read_groups":
            self.notes += _notes_on_groups(result)
        if name == "field_sheet":
            self.notes += [Note(Kind.READING, text) for text in _beyond_the_call(result, keywords)]
        return result


def _repeats(text: object, earlier: list[str]) -> bool:
    """Whether it is one of the earlier messages, perhaps with the name of a group before it."""
    if text in earlier:
        return True
    return isinstance(text, Message) and any(_repeats(part, earlier) for part in text.parts)


def _warnings(notes: list[Note], result: object, raised: list[Warning]) -> list[str]:
    """Each once, although a result repeats those of its samples."""
    if isinstance(result, pd.DataFrame):
        of_result = result.attrs.get("warnings", ())
    else:
        of_result = result.warnings if isinstance(result, Result) else ()
    texts: list[str] = []
    for source in ([note.text for note in notes if note.warns], of_result, map(_text_of, raised)):
        texts += [text for text in dict.fromkeys(source) if not _repeats(text, texts)]
    return texts


def _text_of(exception: Exception) -> str:
    """Its `Message`, if it has one."""
    return next((text for text in exception.args if isinstance(text, Message)), str(exception))


def _compact(sample: AnySample, names: set[str]) -> object:
    """What R keeps with a result, to find it again at another level.

    It is the same however the sample was given, so that equal results stay equal. Of the other
    columns it has only those that the call may have named.
    """

    def named(part: Sample) -> Sample:
        wanted = [name for name in part.columns if cells.tidy(name) in names] if names else []
        return part._with_columns((lambda: part.columns[wanted]) if wanted else None)

    if domain_of(sample):
        return as_r(sample)
    if not isinstance(sample := with_each_changed(sample, named), Sample):
        return as_r(sample)
    columns = sample._analysed_columns()
    kept: dict[str, object] = {"columns": columns, "frame": sample.frame}
    if sample._origin.columns is not None:
        table = sample.to_frame().iloc[:, len(columns) :]
        kept["others"] = table.apply(lambda column: as_writable(str(column.name), column))
    if sample.name and cells.tidy(sample.name) in names:
        kept["measured"] = sample.name
    return as_r(kept)


def _answer(request: dict[str, Any], state: _Request, spelling: RSpelling) -> dict[str, object]:
    with warnings.catch_warnings(record=True) as caught, quietly():
        result = state.decode(request)
    value = os.fspath(result) if isinstance(result, os.PathLike) else result
    messages = dict.fromkeys(note.text for note in state.notes if not note.warns)
    warned = _warnings(state.notes, result, [cast(Warning, one.message) for one in caught])
    reply = {
        "value": as_r(value, spelling.spell),
        "messages": [as_r(spelling.condition(text)) for text in messages],
        "warnings": [as_r(spelling.condition(text)) for text in warned],
        "n": sum(sample.n for sample in state.samples),
        "measured": next((sample.name for sample in state.samples), None),
    }
    parts = (part for sample in state.samples for part in simple_samples(sample).values())
    is_small = sum(len(part._units.frame or ()) for part in parts) <= _LARGEST_KEPT_FRAME
    if is_small and isinstance(result, Estimate | Estimates | HypothesisTest | CDF | pd.DataFrame):
        reply["samples"] = [_compact(sample, state.names) for sample in state.samples]
    return reply


def call(request: dict[str, Any], seed: float) -> bytearray:
    """Serialized ``list(value, messages, warnings, ...)``, or ``list(error, kind)``."""
    if request.get("protocol") != PROTOCOL:  # a released R package accepts any later number
        mismatch = (
            f"the pyjps in {sys.executable} does not match this R package. Run jps_install(), "
            "unset RETICULATE_PYTHON if it names that Python, and restart R"
        )
        return bytearray(serialize({"error": mismatch, "kind": "unavailable"}))
    state = _Request(seed, request.get("functions") or [request["name"]])
    spelling = _spelling(*state.functions)
    try:
        reply = _answer(request, state, spelling)
    except (InputError, OSError, ImportError) as error:
        kind = "input" if isinstance(error, InputError) else "unavailable"
        reply = {"error": as_r(spelling.condition(_text_of(error))), "kind": kind}
    return bytearray(serialize(reply))
