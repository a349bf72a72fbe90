"""The embedded R, through rpy2."""

import os
import shutil
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .._arguments import public
from .._errors import MissingDependencyError
from .._messages import Message, Remedy
from ._objects import as_r, from_bytes
from ._serialize import serialize

_owner: list[int] = []
_SAVE = """function(x, path) {
    if (inherits(x, "pyjps_cdf")) x <- attr(x, "table")
    if (stats::is.stepfun(x)) x <- data.frame(value = knots(x), estimate = x(knots(x)))
    saveRDS(x, path, version = 2, compress = FALSE)
}"""


def rscript() -> str | None:
    home = os.environ.get("R_HOME")
    return shutil.which("Rscript", path=os.path.join(home, "bin") if home else None)


def lacking(what: str) -> MissingDependencyError:
    remedy = Remedy("To see how to install it", "r_compat.doctor")
    return MissingDependencyError(Message(f"this needs {what}", remedies=[remedy]))


@contextmanager
def session() -> Iterator[Any]:
    """``rpy2.robjects`` under its default conversions, whatever the caller has switched on."""
    if _owner and _owner[0] != threading.get_ident():
        raise RuntimeError("R is not thread-safe: call it only from the thread that first did")
    if rscript() is None:
        raise lacking("R, which was not found")
    libraries = os.environ.get("LD_LIBRARY_PATH")
    try:
        from rpy2 import robjects
        from rpy2.robjects.conversion import localconverter
    except Exception as error:  # an rpy2 too new for the R raises ffi.error, not ImportError
        raise lacking(f"a working rpy2 ({error})") from error
    finally:
        # Starting R puts the system's libraries first on this path. Python processes started
        # afterwards (Dask's workers, say) would then load another Python's libpython, and crash.
        os.environ.pop("LD_LIBRARY_PATH", None)
        os.environ.update({} if libraries is None else {"LD_LIBRARY_PATH": libraries})
    _owner[:] = [threading.get_ident()]
    with localconverter(robjects.default_converter):
        yield robjects


@contextmanager
def _scratch_file() -> Iterator[Path]:
    """Objects cross by file: rpy2's raw vectors are slow, and differ between its versions."""
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder, "object.rds")


@public
def to_r(value: object) -> Any:
    """Convert a sample, result or table to an object in R.

    Parameters
    ----------
    value : sample, result or data frame
        What to convert.

    Returns
    -------
    rpy2 object
        A data frame for a sample or a table, a list for an estimate, and a ``stepfun`` for a CDF.

    Examples
    --------
    >>> import pyjps
    >>> sample = pyjps.Sample([8.3, 14.7], [1, 2], 2)
    >>> list(pyjps.r_compat.to_r(sample).names)  # doctest: +SKIP
    ['y', 'rank', 'set_size', 'design', 'sampling']
    """
    with session() as robjects, _scratch_file() as path:
        path.write_bytes(serialize(as_r(value)))
        return robjects.baseenv["readRDS"](str(path))


@public
def from_r(value: object) -> Any:
    """Convert an object in R to a sample, result or table. This is the inverse of `to_r`.

    Parameters
    ----------
    value : rpy2 object
        What to convert.

    Returns
    -------
    sample, result, data frame or dict
        The object in Python. Any other data frame becomes a table, and so does a ``stepfun``.

    Examples
    --------
    >>> import pyjps
    >>> in_r = pyjps.r_compat.to_r(pyjps.Sample([8.3, 14.7], [1, 2], 2))  # doctest: +SKIP
    >>> pyjps.r_compat.from_r(in_r)  # doctest: +SKIP
    JPS sample: n = 2, set size 2, 1 ranker, independent sampling
    """
    with session() as robjects, _scratch_file() as path:
        robjects.r(_SAVE)(value, str(path))
        return from_bytes(path.read_bytes())
