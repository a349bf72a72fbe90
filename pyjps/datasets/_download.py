"""The cache of data files. pooch fills it, and checks each file against its pinned hash."""

import contextlib
import functools
import importlib
import os
import warnings
from collections.abc import Callable
from pathlib import Path
from types import ModuleType

from .._errors import DataUnavailableError
from .._messages import Message, Place
from .._storage import read_json, write_json
from ._registry import File

TIMEOUT_SECONDS = 20
RETRIES = 2


@functools.cache
def _pooch() -> ModuleType:
    """Import pooch on first use, without the warning it gives in a notebook with no widgets."""
    with warnings.catch_warnings(action="ignore"):
        return importlib.import_module("pooch")


def cache_directory() -> Path:
    """Return the folder in which downloaded files are kept.

    Returns
    -------
    Path
        ``PYJPS_DATA_DIR`` if that is set, and otherwise the user's cache folder. It may not exist
        until something is downloaded.

    Examples
    --------
    >>> isinstance(cache_directory(), Path)
    True
    """
    if folder := os.environ.get("PYJPS_DATA_DIR"):
        return Path(folder).expanduser()
    return Path(_pooch().os_cache("pyjps"))


def is_cached(file: File) -> bool:
    path = cache_directory() / file.name
    return path.is_file() and _pooch().file_hash(path) == file.sha256


def _share(path: Path) -> None:
    """Let whoever may read the folder read the file, which pooch leaves private."""
    with contextlib.suppress(OSError):
        path.chmod(0o600 | path.parent.stat().st_mode & 0o044)


def obtain(file: File) -> Path:
    """Return the path of a file in the cache, downloading it if it is missing or damaged."""
    path = cache_directory() / file.name
    if is_cached(file):
        return path
    mirror = os.environ.get("PYJPS_DATA_URL")
    url = f"{mirror.rstrip('/')}/{file.name}" if mirror else file.url
    hashes, urls = {file.name: file.sha256}, {file.name: url}
    fetcher = _pooch().Pooch(path.parent, "", hashes, urls, retry_if_failed=RETRIES)
    try:
        fetcher.fetch(file.name, downloader=_pooch().HTTPDownloader(timeout=TIMEOUT_SECONDS))
    except (OSError, ValueError) as error:  # a wrong hash is a ValueError
        cause = (
            f"the download failed. Get the file from {url} and save it as {path}. PYJPS_DATA_DIR "
            f"names another folder, and PYJPS_DATA_URL a mirror. The reason was: {error}"
        )
        raise DataUnavailableError(Message(cause, place=Place(within=(file.name,)))) from error
    _share(path)
    return path


def remembered(path: Path, extract: Callable[[Path], dict[str, float]]) -> dict[str, float]:
    """Return some numbers from a file that is slow to parse, and keep them for later processes.

    They go in the user's own cache, since the folder of the data may be shared and read-only.
    """
    name = f"{extract.__name__.strip('_')}-{_pooch().file_hash(path)[:16]}.json"
    kept = Path(_pooch().os_cache("pyjps")) / name
    if not (numbers := read_json(kept)):
        numbers = extract(path)
        with contextlib.suppress(OSError):
            kept.parent.mkdir(parents=True, exist_ok=True)
            write_json(kept, numbers)
    return numbers
