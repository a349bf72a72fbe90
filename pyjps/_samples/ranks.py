"""Checking the ranks or rank probabilities of a sample, and joining them to its values."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from .. import _checks as check
from .._arrays import Array
from .._data import cells
from .._data.parsing import normalised, read_numbers, read_ranks
from .._data.units import Units
from .._designs.base import Design
from .._designs.schemes import cycle
from .._errors import InputError
from .._messages import Argument, Place
from .._notes import Kind, Note, Notes


def _checked_against_scheme(design: Design, ranks: Array, place: cells.Locate) -> Array:
    """The first ranker's ranks, checked. Averages of the middle two take each rank in turn."""
    assert design.scheme is not None
    size, allowed = design.set_size, sorted(set(cycle(design.scheme, design.set_size)))
    if design.averages and ranks.ndim == 2:
        both = np.flatnonzero((ranks[:, size // 2 - 1 : size // 2 + 1] == 0.5).all(axis=1))
        ranks = ranks.copy()
        ranks[both] = np.eye(size)[size // 2 - 1 + np.arange(len(both)) % 2]
    whole = ranks.astype(int) + 1 if ranks.ndim == 1 else ranks.argmax(axis=1) + 1
    if (is_other := ~np.isin(whole, allowed)).any():
        row = int(is_other.argmax())
        raise InputError(
            f"rank {whole[row]} is not measured by the scheme {design.scheme!r}, which in sets "
            f"of {size} takes {', '.join(map(str, allowed))}",
            place=place(row),
        )
    return ranks


def assemble(design: Design, y: Array, columns: list[Array], first: cells.Locate) -> Units:
    """A batch of one, from each ranker's whole ranks (n,) or probabilities (n, H)."""
    if design.scheme:
        columns = [_checked_against_scheme(design, columns[0], first), *columns[1:]]
    columns = [
        c.argmax(axis=1) if c.ndim == 2 and (c.max(axis=1) == 1).all() else c for c in columns
    ]
    if all(column.ndim == 1 for column in columns):
        ranks = columns[0][:, None] if len(columns) == 1 else np.stack(columns, axis=1)
        return Units(design, y[None], ranks=ranks[None])
    if design.chooses_ranks and columns[0].ndim == 2:
        raise InputError(
            "this is a tie. In a ranked set sample the first rank is the one that the unit was "
            "chosen for; put ties in a second rank column",
            place=first(int(np.argmax(columns[0].max(axis=1) < 1))),
        )
    if len(y) * len(columns) * design.set_size > check.MAX_PROBABILITY_CELLS:
        raise InputError(
            f"with ties, units x rankers x set size may be at most {check.MAX_PROBABILITY_CELLS:,}"
        )
    shares = [np.eye(design.set_size)[c] if c.ndim == 1 else c for c in columns]
    return Units(design, y[None], probabilities=np.stack(shares, axis=1)[None])


def check_ranker_count(count: int) -> None:
    if not 1 <= count <= check.MAX_RANKERS:
        raise InputError(
            f"there are {count:,} rankers; from 1 to {check.MAX_RANKERS:,} are allowed"
        )


def _check_rows(array: Array, n: int, name: str) -> None:
    if len(array) != n:
        raise InputError(
            Argument("y"),
            f" has {n} values but ",
            check.subject(name),
            f" has {len(array)} rows; the lengths must be equal (row {min(n, len(array)) + 1} has "
            "no partner)",
        )


def with_gaps_tied(
    columns: list[Array], design: type[Design], set_size: int
) -> tuple[list[Array], Notes]:
    """Where one ranker missed a set that another ranked, a tie of every rank: it says nothing.

    The first ranker of an RSS chose the unit, so cannot have missed it.
    """
    if len(columns) == 1:
        return columns, ()
    gaps = np.array([cells.missing(column) for column in columns])
    gaps &= ~gaps.all(axis=0) & ~gaps.all(axis=1, keepdims=True)
    if design.chooses_ranks:
        gaps[0] = False
    if not gaps.any():
        return columns, ()
    filled = [
        np.where(gap, f"1-{set_size}", c.astype(object)) if gap.any() else c
        for gap, c in zip(gaps, columns, strict=True)
    ]
    who = ", ".join(map(str, np.flatnonzero(gaps.any(axis=1)) + 1))
    text = f"Ranker {who} missed {gaps.sum()} set(s). Those units are kept, on the others' ranks."
    return filled, (Note(Kind.READING, text),)


def rank_columns(ranks: object, n: int, design: Design) -> tuple[list[Array], Notes]:
    if isinstance(ranks, Mapping | pd.DataFrame):
        named = [(str(name), cells.as_array(column, "ranks")) for name, column in ranks.items()]
    else:
        array = cells.as_array(ranks, "ranks")
        if array.ndim > 2:
            raise InputError(
                Argument("ranks"), f" must have shape (n,) or (n, rankers), not {array.shape}"
            )
        _check_rows(array, n, "ranks")
        check_ranker_count(array.size // n)
        columns = array.reshape(n, -1).T
        named = [
            (f"ranker{k + 1}" if len(columns) > 1 else "rank", c) for k, c in enumerate(columns)
        ]
    check_ranker_count(len(named))
    for name, column in named:
        _check_rows(column, n, f"column {name!r} of the ranks")
    filled, notes = with_gaps_tied([column for _, column in named], type(design), design.set_size)
    places = [row_in(name) for name, _ in named]
    return [read_ranks(c, design.set_size, at) for c, at in zip(filled, places, strict=True)], notes


def row_in(column: str | None) -> cells.Locate:
    """Name the rows of an argument, or of one of its columns, counting from 1."""
    return lambda i: Place(i + 1, column)


def probability_columns(array: Array, n: int, set_size: int) -> tuple[list[Array], Notes]:
    _check_rows(array, n, "rank_probabilities")
    if array.shape[-1] != set_size:
        raise InputError(
            Argument("rank_probabilities"),
            f" has {array.shape[-1]} columns but ",
            Argument("set_size"),
            f" is {set_size}",
        )
    array = array.reshape(n, -1, set_size)
    check_ranker_count(array.shape[1])
    columns, notes = [], list[Note]()
    for k in range(array.shape[1]):
        stem = f"ranker{k + 1}_p" if array.shape[1] > 1 else "p"
        read = [
            read_numbers(array[:, k, h], row_in(f"{stem}{h + 1}"), are_shares=True)
            for h in range(set_size)
        ]
        column, rescaling = normalised(np.stack(read, axis=1), row_in(f"{stem}1"))
        columns.append(column)
        notes += rescaling
    return columns, tuple(notes)
