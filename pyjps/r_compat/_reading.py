"""A sample from a table of R's, which may have computed columns and a subset."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from typing import Any

from .._api.trial import Trial
from .._data import cells
from .._data.parsing import are_codes, without_codes
from .._reading.samples import DEFAULTS
from .._reading.sources import with_earlier_codes
from .._reading.table import SavedSample, Table, as_names
from .._samples.column_names import OTHER_SUFFIX, setting
from .._samples.composite import with_each_changed
from .._samples.domains import as_drawn
from ._decoding import RTable
from ._expressions import ask_about_operands, refuse_limits
from ._factors import with_factor_as_indicator
from ._objects import stored_notes, stored_roles, with_stored_origin
from ._subsets import read_subset

Options = dict[str, Any]
_NAMING = {"y", "ranks", "rank_probabilities", "sets", "layout"}


def _without_codes(table: Table, computed: Sequence[str], codes: list[str]) -> Table:
    """Empty the cells that hold codes, except in computed columns, where they are results."""
    coded = (n for n in table.columns if n not in computed and are_codes(table[n], codes).any())
    return table.with_columns({name: without_codes(table[name], codes) for name in coded})


def _without_roles(table: Table, roleless: Sequence[str], given: Options) -> Table:
    """An argument also outranks a column that only resembles it, as set.size does set_size."""
    resembling = (n for n in table.columns if n not in given and setting(n.lower()) in given)
    if not (marked := {name: name + OTHER_SUFFIX for name in (*roleless, *resembling)}):
        return table
    return replace(
        table,
        columns={marked.get(name, name): column for name, column in table.columns.items()},
        typed={marked.get(name, name): copy for name, copy in table.typed.items()},
    )


def read_table(reader: Callable[..., Any], source: RTable, by: list[Any], given: Options) -> Any:
    """Call one of the readers on a table, with the options ``given`` and perhaps groups ``by``."""
    table, codes, applied = source.table, as_names(given.get("missing")), []
    if codes and (source.computed or source.operands):
        applied = [code for code in codes if cells.any_number(code) is not None]
        table = _without_codes(table, source.computed, applied)
        of_frame = {} if given.get("frame") is None else {"frame_missing": codes}
        given = of_frame | given | {"missing": [c for c in codes if c not in applied] or None}
    table = _without_roles(table, source.roleless, given)
    table = with_factor_as_indicator(table, given.get("y"), codes)
    if source.stored is not None:
        table = replace(table, saved=SavedSample(stored_notes(source.stored), None))
        given = given if given.keys() & _NAMING else stored_roles(table.columns) | given

    with with_earlier_codes(DEFAULTS | {"missing": applied}) if applied else nullcontext():
        ask = partial(ask_about_operands, operands=() if given.get("as_is") else source.operands)
        if source.subset is None:
            ask(table)
            result = reader(table, *by, **given)
        else:
            result = read_subset(table, source.subset, source.label, by, DEFAULTS | given, ask)
            result = result if by else result[""]
    samples = result._data.samples if isinstance(result, Trial) else result
    for sample in samples.values() if isinstance(samples, dict) else [samples]:
        refuse_limits(as_drawn(sample), source.operands)
    if source.levels:
        return {n: result[n] for n in map(cells.composed, source.levels) if n in result} | result
    if source.stored is not None:
        stored = {**source.stored, **({"reading": ()} if given.get("as_is") else {})}
        return with_each_changed(result, partial(with_stored_origin, stored=stored))
    return result
