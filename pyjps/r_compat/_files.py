"""R's .rds files, with no R."""

import gzip
import os
from pathlib import Path
from typing import Any

from .._io.formats.content import read_bytes
from .._io.writing import new_path
from .._origin import error_context
from ._objects import as_r, from_bytes
from ._serialize import serialize


def save_rds(value: Any, path: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
    """Save a sample, result or table so that R's ``readRDS`` gives what `to_r` would."""
    target = new_path(path, overwrite)
    target.write_bytes(gzip.compress(serialize(as_r(value)), mtime=0))
    return target


def load_rds(path: str | os.PathLike[str]) -> Any:
    """Read a sample, estimate, test or table that `save_rds` or the R package saved.

    A CDF comes back as its table, and other results as dicts of their parts.
    """
    with error_context(path):
        return from_bytes(read_bytes(path))
