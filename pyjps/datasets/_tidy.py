"""Keeping a tidy frame as JSON, since R's files are slow to parse."""

import contextlib
import os
import stat
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path

import pandas as pd

from .._storage import read_json, sha256, write_json
from ._download import cache_directory, own_directory, share
from ._registry import DatasetInfo

_FORMAT = "2"
"""The version of the files' layout. Releases that differ in it keep separate copies."""


def _file_name(entry: DatasetInfo) -> str:
    """Name the stored copy by a hash of all that it depends on.

    That includes the version of pandas, because its types differ between versions.
    """
    loaders = files(__package__).joinpath("_loaders.py").read_text("utf-8")
    made_from = [_FORMAT, loaders, pd.__version__, *(file.sha256 for file in entry.files)]
    return f"{entry.name}-{sha256(' '.join(made_from).encode())[:16]}.json"


def _folders() -> list[Path]:
    """List the folders to look in: the cache, and also the user's own if the cache is read-only."""
    cache = cache_directory()
    is_writable = os.access(cache, os.W_OK) and cache.stat().st_mode & stat.S_IWUSR
    return [cache / "tidy"] if is_writable else [cache / "tidy", own_directory() / "tidy"]


def _read(path: Path) -> pd.DataFrame:
    """Read a stored frame. A missing or damaged file has no columns, and raises KeyError."""
    columns = read_json(path)["columns"]
    return pd.DataFrame({name: pd.Series(cells, dtype=kind) for name, kind, cells in columns})


def _write(frame: pd.DataFrame, path: Path) -> None:
    columns = [[name, str(column.dtype), column.tolist()] for name, column in frame.items()]
    path.parent.mkdir(parents=True, exist_ok=True)
    write_json(path, {"columns": columns})
    share(path)


def cached(entry: DatasetInfo, make: Callable[[], pd.DataFrame]) -> pd.DataFrame:
    """Return the stored frame, or make it and store it.

    A damaged copy is made again, and a failure to write one is ignored.
    """
    paths = [folder / _file_name(entry) for folder in _folders()]
    for path in paths:
        with contextlib.suppress(ValueError, KeyError, TypeError):
            return _read(path)
    frame = make()
    with contextlib.suppress(OSError):
        _write(frame, paths[-1])
    return frame
