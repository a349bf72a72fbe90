"""R's .rds files, with no R."""

import gzip
from pathlib import Path
from typing import Any

from .._api.field_options import Overwrite
from .._arguments import public
from .._origin import error_context
from .._reading.formats import read_file
from .._report.writing import inputs_of
from .._types import FilePath
from .._writing import Outputs
from ._objects import as_r, from_bytes
from ._serialize import serialize


@public
def save_rds(value: object, path: FilePath, *, overwrite: Overwrite = False) -> Path:
    """Save a sample, result or table so that R's ``readRDS`` gives what `to_r` would.

    Parameters
    ----------
    value : sample, result or data frame
        What to save. Lists and dicts of these are saved as lists.
    path : str or path
        The file to write.

    Returns
    -------
    pathlib.Path
        The file that was written.

    Examples
    --------
    >>> import pyjps, tempfile
    >>> sample = pyjps.Sample([8.3, 14.7], [1, 2], 2)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     pyjps.r_compat.save_rds(sample, f"{folder}/sample.rds").name
    'sample.rds'
    """
    outputs = Outputs(inputs_of(value), overwrite)
    target = outputs.add(path)
    outputs.write({target: gzip.compress(serialize(as_r(value)), mtime=0)})
    return target


@public
def load_rds(path: FilePath) -> Any:
    """Read a sample, estimate, test or table that `save_rds` or the R package saved.

    Parameters
    ----------
    path : str or path
        The .rds file.

    Returns
    -------
    sample, result, data frame or dict
        What was saved. A CDF comes back as its table, and results other than estimates and tests
        as dicts of their parts.

    Examples
    --------
    >>> import pyjps, tempfile
    >>> sample = pyjps.Sample([8.3, 14.7], [1, 2], 2)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pyjps.r_compat.save_rds(sample, f"{folder}/sample.rds")
    ...     pyjps.r_compat.load_rds(path)
    JPS sample: n = 2, set size 2, 1 ranker, independent sampling
    """
    with error_context(path):
        return from_bytes(read_file(path)[0])
