"""Getting a pinned file into the cache, through pooch."""

import contextlib
import hashlib
import os
import sys
import time
import warnings
from collections.abc import Mapping
from email.utils import mktime_tz, parsedate_tz
from pathlib import Path

from .._errors import DataUnavailableError
from ._registry import File

TIMEOUT_SECONDS = 20
PAUSES = (0.5, 1.5)
"""Seconds to wait before each retry."""
LONGEST_WAIT = 60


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
    return own_directory()


def own_directory() -> Path:
    import platformdirs

    return Path(platformdirs.user_cache_dir("pyjps"))  # pooch's own, which is slow to import


def is_cached(file: File) -> bool:
    path = cache_directory() / file.name
    return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == file.sha256


def _retry_after_seconds(headers: Mapping[str, str]) -> float:
    """Retry-After is a number of seconds, or a date."""
    text = headers.get("Retry-After", "").strip()
    if text.isdecimal():
        return float(text)
    moment = parsedate_tz(text)
    return mktime_tz(moment) - time.time() if moment else 0.0


def share(path: Path) -> None:
    """Let whoever may read the folder read the file, which pooch leaves private."""
    with contextlib.suppress(OSError):
        path.chmod(0o600 | path.parent.stat().st_mode & 0o044)


def _download(file: File, url: str) -> str | None:
    """Return None on success, else the cause. pooch moves a file in only once its hash is right."""
    import pooch
    import requests

    fetcher = pooch.Pooch(cache_directory(), "", {file.name: file.sha256}, {file.name: url})
    shown, retry_after = sys.stderr is not None and sys.stderr.isatty(), 0.0
    downloader = pooch.HTTPDownloader(progressbar=shown, timeout=TIMEOUT_SECONDS)
    for pause in (0, *PAUSES):
        time.sleep(max(pause, retry_after))
        try:
            share(Path(fetcher.fetch(file.name, downloader=downloader)))
            return None
        except requests.HTTPError as error:
            cause = f"the server answered {error.response.status_code}"
            if error.response.status_code < 500 and error.response.status_code not in (408, 429):
                break
            if (retry_after := _retry_after_seconds(error.response.headers)) > LONGEST_WAIT:
                return f"{cause}, and asks to be tried again in {retry_after:.0f} seconds"
        except requests.Timeout:
            cause = "the server timed out"
        except requests.exceptions.ChunkedEncodingError:
            cause = "the reply was cut short"
        except requests.RequestException as error:
            cause = f"the server could not be reached ({type(error).__name__})"
        except ValueError:
            cause = "what arrived does not have the expected sha256 hash"
        except OSError as error:
            return f"the cache cannot be written ({error.strerror or type(error).__name__})"
    return cause


def obtain(file: File) -> Path:
    """Return the path of a file in the cache, downloading it if it is missing or damaged."""
    path = cache_directory() / file.name
    if is_cached(file):
        return path
    if path.exists() and not is_cached(file):  # again: another process may just have saved it
        warnings.warn(
            f"{path} has the wrong hash; discarding it and downloading again", stacklevel=5
        )
    mirror = os.environ.get("PYJPS_DATA_URL")
    url = f"{mirror.rstrip('/')}/{file.name}" if mirror else file.url
    cause = _download(file, url)
    if cause is None or is_cached(file):  # another process may have brought it meanwhile
        return path
    with contextlib.suppress(OSError):
        path.unlink(missing_ok=True)
    raise DataUnavailableError(
        f"could not download {file.name}: {cause}. Get it from {url} and save it as {path}. "
        "PYJPS_DATA_DIR names another folder, and PYJPS_DATA_URL a mirror"
    )
