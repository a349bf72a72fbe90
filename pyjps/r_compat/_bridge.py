"""The one door that the R package calls.

Old reticulate converts neither NumPy 2 arrays nor pandas 3 frames. So arguments arrive as lists,
dicts and scalars, tagged by ``r_compat/R/convert.R``, and results leave in R's own serialization.
"""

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

from .._api.distribution import CDF
from .._arguments import argument_names, closest_name, quietly
from .._data import cells
from .._errors import InputError
from .._messages import Argument, Function, Message
from .._notes import Kind, Note
from .._results import Estimate, Estimates, HypothesisTest, Result
from .._samples.composite import AnySample, simple_samples, with_each_changed
from .._samples.domains import domain_of
from .._samples.sample import Sample
from .._samples.unit_table import unit_table
from .._sampling.populations import Empirical
from . import _studies
from ._columns import as_writable
from ._decoding import RTable, decoded_frame, decoded_table, decoded_vector
from ._expressions import cells_with_codes, refuse_expression, refuse_limits
from ._factors import factor_values
from ._objects import as_r, from_bytes, restored_domain, stored_notes, with_group
from ._reading import read_table
from ._serialize import serialize
from ._spelling import RSpelling, r_names

PROTOCOL = 8
"""The two halves work together only if they have the same number. Raise it in each release."""

_LARGEST_KEPT_FRAME = 1_000_000
"""R keeps a sample with its result, but not one whose frame has more units than this."""
_REPEATABLE = ("diagnose", "rank_sum_test", "signed_rank_test", "replicate_weights")
"""These simulate only a null distribution, so they keep a fixed seed and ignore R's."""
_COLUMNS = ("of", "domain", "by", "numerator", "denominator", "auxiliary")
_OF_TWO_SAMPLES = ("difference", "rank_sum_test", "auc")
_OF_GROUPS = ("separate", "sizes")
_READERS = ("read_sample", "read_groups", "read_two_stage")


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
    """Among the functions, "groups" stands for the options of a subset or of a formula's groups."""
    offered = {n for f in functions if f != "groups" for n in argument_names(_function(f))}
    return RSpelling(functions, offered | {*(_OF_GROUPS if "groups" in functions else ())})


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


def _unit_table(sample: AnySample, operands: list[str]) -> pd.DataFrame:
    refuse_limits(sample, operands)
    return unit_table(sample)


_PRIVATE: dict[str, Callable[..., object]] = {
    "domain": restored_domain,
    "unit_table": _unit_table,
    "refuse_expression": refuse_expression,
    "refuse_unknown": _refuse_unknown,
    "factor_values": factor_values,
    "cells_with_codes": cells_with_codes,
    "empirical": Empirical,
    "study_pixels": _studies.study_pixels,
    "save_study_figure": _studies.save_study_figure,
    "reproduce": _studies.reproduce,
}


def _two_groups(groups: dict[str, AnySample], by: str) -> tuple[list[AnySample], Note]:
    if len(groups) != 2:
        raise InputError(f"two groups are needed, but {by} has {len(groups)}")
    order = "The first group is {}, and the second {}.".format(*groups)
    return [*groups.values()], Note(Kind.READING, order)


def _notes_on_reading(read: AnySample | dict[str, AnySample], names_columns: bool) -> list[Note]:
    """R's user may never see a sample, so must be told what reading it involved."""
    samples = read.values() if isinstance(read, dict) else [read]
    notes = (note for sample in samples for note in sample._notes)
    return [note for note in notes if names_columns or note.kind is not Kind.COLUMNS]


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
                vector = decoded_vector(value)
                if value["dim"] is not None:
                    return vector.reshape(np.array(value["dim"], int), order="F")
                return vector.tolist()[0] if len(vector) == 1 else vector.tolist()
            case "frame":
                return decoded_frame(value)
            case "table":
                return decoded_table(value, self.decode(value["about"]))
            case "named":
                return dict(zip(value["names"], self.decode(value["values"]), strict=True))
            case "serialized":
                return from_bytes(bytes(value["bytes"]))
            case "function":
                return functools.partial(self.call_back, value["function"])
            case _:
                # Before its sample is read, which may fail for want of the misspelt option.
                if value["name"] in self.functions:
                    keywords = [k for k in value["keywords"]["names"] if k not in _OF_GROUPS]
                    _refuse_unknown(value["name"], keywords, self.functions)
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
        if name in _OF_TWO_SAMPLES and isinstance(arguments[0], dict):
            arguments[:2], note = _two_groups(*arguments[:2])
            self.notes.append(note)
        if name == "factor_values":
            values, notes = factor_values(arguments[0].table, arguments[1])
            self.notes += notes
            return values
        if name in _PRIVATE:
            _check_binding(_PRIVATE[name], len(arguments), (*keywords,))
            return _PRIVATE[name](*arguments, **keywords)
        is_method = name.startswith(".")
        function = getattr(type(arguments[0]), name[1:]) if is_method else _public_function(name)
        if _needs_seed(function) and name not in _REPEATABLE:
            keywords = {"rng": self.seed} | keywords
        self.samples = [a for a in arguments if isinstance(a, AnySample)]
        self.names = {name for key in _COLUMNS for name in _strings_in(keywords.get(key))}
        source = arguments[0] if arguments and isinstance(arguments[0], RTable) else None
        if source is None or source.subset is None:
            _check_binding(function, len(arguments), (*keywords,))
        if source is None:
            result = function(*arguments, **keywords)
        else:
            result = read_table(function, source, arguments[1:], keywords)
        if name in _READERS:
            is_stated = "y" in keywords or (source is not None and "design" in source.table.columns)
            earlier = stored_notes(source.stored) if source and source.stored else ()
            self.notes += [n for n in _notes_on_reading(result, not is_stated) if n not in earlier]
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

    if domain := domain_of(sample):
        return as_r(with_group(sample, domain._replace(separately=None)))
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
