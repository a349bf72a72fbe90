"""Real data for the studies: downloaded on first use, checked against a hash, and cached.

``PYJPS_DATA_DIR`` names the cache, and ``PYJPS_DATA_URL`` a mirror.
"""

from pathlib import Path

import pandas as pd

from .. import _checks
from . import _download, _tidy
from ._download import cache_directory
from ._registry import REGISTRY as _REGISTRY
from ._registry import DatasetInfo

__all__ = ["DatasetInfo", "cache_directory", "catalog", "fetch", "info", "load", "names"]


def names() -> list[str]:
    """The names of the data sets."""
    return list(_REGISTRY)


def info(name: str) -> DatasetInfo:
    """A data set's credit, terms, columns and files. Needs no download.

    >>> info("bodyfat").response, info("bodyfat").terms
    ('bodyfat', 'Non-commercial use only.')
    """
    return _REGISTRY[_checks.choice(name, "the data set", _REGISTRY)]


def catalog() -> pd.DataFrame:
    """A row for each data set, with whether it is in the cache."""
    rows = [
        (e.name, e.rows, all(map(_download.is_cached, e.files)), bool(e.stand_in), e.title)
        for e in _REGISTRY.values()
    ]
    return pd.DataFrame(rows, columns=["name", "rows", "cached", "stand_in", "title"])


def fetch(name: str) -> Path | tuple[Path, ...]:
    """The path of a data set's file, downloaded if need be. ``corn`` has two, in a tuple."""
    paths = tuple(_download.obtain(file) for file in info(name).files)
    return paths[0] if len(paths) == 1 else paths


def load(name: str) -> pd.DataFrame:
    """A data set as a tidy frame. `info` gives its columns, units and terms of use."""
    entry = info(name)
    paths = [_download.obtain(file) for file in entry.files]

    def tidied() -> pd.DataFrame:
        from ._loaders import LOADERS

        return LOADERS[name](*paths)

    frame = _tidy.cached(entry, tidied)
    frame.attrs |= {"response": entry.response, "ranking": list(entry.ranking)}
    return frame
