"""Real data for the studies: downloaded on first use, checked against a hash, and cached.

``PYJPS_DATA_DIR`` names the cache, and ``PYJPS_DATA_URL`` a mirror.
"""

from pathlib import Path

import pandas as pd

from .. import _checks
from .._arguments import public as _public
from . import _download
from ._download import cache_directory
from ._registry import REGISTRY as _REGISTRY
from ._registry import DatasetInfo

__all__ = ["DatasetInfo", "cache_directory", "catalog", "fetch", "info", "load", "names"]


def names() -> list[str]:
    """List the names of the data sets.

    Returns
    -------
    list of str
        The names that `info`, `fetch` and `load` take.

    Examples
    --------
    >>> names()[:2]
    ['bodyfat', 'mammals']
    """
    return list(_REGISTRY)


@_public
def info(name: str) -> DatasetInfo:
    """Describe a data set, without downloading it.

    Parameters
    ----------
    name : str
        One of the names that `names` lists.

    Returns
    -------
    DatasetInfo
        Its credit, terms of use, columns and files.

    Examples
    --------
    >>> info("bodyfat").response, info("bodyfat").terms
    ('bodyfat', 'Non-commercial use only.')
    """
    return _REGISTRY[_checks.choice(name, "the data set", _REGISTRY)]


def catalog() -> pd.DataFrame:
    """Tabulate the data sets, without downloading any.

    Returns
    -------
    DataFrame
        A row for each data set, with its ``name``, number of ``rows`` and ``title``, whether it is
        ``cached``, and whether it is a ``stand_in`` for the data that a paper used.

    Examples
    --------
    >>> list(catalog())
    ['name', 'rows', 'cached', 'stand_in', 'title']
    """
    rows = [
        (e.name, e.rows, all(map(_download.is_cached, e.files)), bool(e.stand_in), e.title)
        for e in _REGISTRY.values()
    ]
    return pd.DataFrame(rows, columns=["name", "rows", "cached", "stand_in", "title"])


@_public
def fetch(name: str) -> Path | tuple[Path, ...]:
    """Download a data set's original file, unless it is already in the cache.

    Parameters
    ----------
    name : str
        One of the names that `names` lists.

    Returns
    -------
    Path or tuple of Path
        The file's path. ``corn`` has two files, whose paths are in a tuple.

    Raises
    ------
    DataUnavailableError
        If the file is not in the cache and cannot be downloaded.

    Examples
    --------
    >>> fetch("mammals").name  # doctest: +SKIP
    'mammals.csv'
    """
    paths = tuple(_download.obtain(file) for file in info(name).files)
    return paths[0] if len(paths) == 1 else paths


@_public
def load(name: str) -> pd.DataFrame:
    """Load a data set as a tidy table, downloading it if need be.

    Parameters
    ----------
    name : str
        One of the names that `names` lists.

    Returns
    -------
    DataFrame
        A row for each unit. `info` gives the columns, their units and the terms of use. The
        table's ``attrs`` name the ``response`` to measure and the ``ranking`` columns.

    Raises
    ------
    DataUnavailableError
        If a file is not in the cache and cannot be downloaded.

    Examples
    --------
    >>> load("mammals").shape  # doctest: +SKIP
    (62, 4)
    """
    from ._loaders import tidy_table

    entry = info(name)
    frame = tidy_table(name, *map(_download.obtain, entry.files))
    frame.attrs |= {"response": entry.response, "ranking": list(entry.ranking)}
    return frame
