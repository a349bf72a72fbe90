"""Keeping a tidy frame as JSON, since R's files are slow to parse."""

import contextlib
import hashlib
import json
import os
import stat
import tempfile
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path

import pandas as pd

from ._download import cache_directory, own_directory, share
from ._registry import DatasetInfo


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _file_name(entry: DatasetInfo) -> str:
    """It changes with the sources, the loaders and pandas, whose types differ between versions."""
    loaders = files(__package__).joinpath("_loaders.py").read_text("utf-8")
    made_from = [loaders, pd.__version__, *(file.sha256 for file in entry.files)]
    return f"{entry.name}-{_digest(' '.join(made_from))[:16]}.json"


def _folders() -> list[Path]:
    """The cache; and if that is marked read-only, the user's own."""
    cache = cache_directory()
    is_writable = os.access(cache, os.W_OK) and cache.stat().st_mode & stat.S_IWUSR
    return [cache / "tidy"] if is_writable else [cache / "tidy", own_directory() / "tidy"]


def _read(path: Path) -> pd.DataFrame:
    kept = json.loads(path.read_text("utf-8"))
    if _digest(json.dumps(kept["columns"])) != kept["sha256"]:
        raise ValueError("it was changed")
    return pd.DataFrame(
        {name: pd.Series(cells, dtype=kind) for name, kind, cells in kept["columns"]}
    )


def _write(frame: pd.DataFrame, path: Path) -> None:
    """Whole or not at all, since another process may be reading it."""
    columns = [[name, str(column.dtype), column.tolist()] for name, column in frame.items()]
    text = json.dumps({"sha256": _digest(json.dumps(columns)), "columns": columns})
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        (written := Path(folder, path.name)).write_text(text, "utf-8")
        written.replace(path)
    share(path)


def cached(entry: DatasetInfo, make: Callable[[], pd.DataFrame]) -> pd.DataFrame:
    """A copy that is damaged is made again; one that cannot be written is done without."""
    paths = [folder / _file_name(entry) for folder in _folders()]
    for path in paths:
        with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
            return _read(path)
    frame = make()
    with contextlib.suppress(OSError):
        _write(frame, paths[-1])
    return frame
