"""Small tables as text, and ways to look at what the reader does with them."""

import pandas as pd
import pytest
from reference import FAT, FAT_RANKS

import pyjps
from pyjps._data import cells
from pyjps._options import defaults
from pyjps._reading import unit_lists
from pyjps._reading.options import ListOptions
from pyjps._reading.populations import read_units

RANKS = [2, 1, 3, 3, 1, 2, 2, 3, 1, 2, 3, 2]
MASS = [14.2, 9.8, 19.1, 17.4, 11.3, 13.6, 15.9, 21.2, 8.7, 12.4, 16.8, 13.1]
COUNTS = [42, 18, 91, 77, 25, 40, 58, 95, 12, 33, 70, 47]
TABLE = pd.DataFrame({"plot": [f"P{i}" for i in range(12)], "rank": RANKS, "mass": MASS})
WIDE = [[9.8, 12.4, 15.1], [11.3, 14.0, 18.2], [10.9, 13.5, 16.7], [8.1, 15.2, 19.9]]


def long(header="plot,rank,fat", row="{i},{r},{y}"):
    units = enumerate(zip(FAT, FAT_RANKS, strict=True), start=1)
    return header + "\n" + "".join(row.format(i=i, y=y, r=r) + "\n" for i, (y, r) in units)


def wide(header="cycle,rank1,rank2,rank3", row="{i},{0},{1},{2}"):
    return header + "\n" + "".join(row.format(*y, i=i) + "\n" for i, y in enumerate(WIDE, start=1))


def each(*texts):
    return pytest.mark.parametrize("content", texts, ids=range(len(texts)))


def question(function, *arguments, **options):
    """Return the refusal of a call."""
    with pytest.raises(pyjps.InputError) as refusal:
        function(*arguments, **options)
    return refusal.value


def answers(refusal):
    return [dict(remedy.options) for remedy in refusal.remedies]


def read_names(path, **options):
    """Return a list's units, each name spelled as it is in the file."""
    return [*map(cells.spelled, read_units(path, defaults(ListOptions) | options).names)]


def read_values(path, y=None, **options):
    return unit_lists.read_values(path, y, defaults(ListOptions) | options)[0].tolist()
