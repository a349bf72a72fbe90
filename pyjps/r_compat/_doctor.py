"""What is installed of the optional parts, and the command that mends each."""

import importlib.metadata
import os
import re
import shlex
import shutil
import subprocess
import sys

import pandas as pd

from .. import datasets
from .._arguments import public
from ._session import rscript

Row = tuple[str, str, str, str]


def _run(*command: str) -> tuple[bool, str]:
    """Probes run in their own process, since a broken R or rpy2 can take the interpreter down."""
    try:
        done = subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=60)
    except (OSError, subprocess.TimeoutExpired) as error:
        return False, str(error)
    return done.returncode == 0, (done.stdout if done.returncode == 0 else done.stderr).strip()


def _numbers(version: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", version)[:3]))


def r_version() -> str | None:
    script = rscript()
    works, text = (
        _run(script, "--vanilla", "-e", "cat(format(getRversion()))") if script else (False, "")
    )
    return text if works else None


def rpy2_requirement(r: str | None) -> str:
    """rpy2 3.6.7 and later install beside an R older than 4.5, and then fail on import."""
    return "rpy2==3.5.17" if r and _numbers(r) < (4, 5) else "rpy2"


def _installed(package: str) -> str | None:
    try:
        return importlib.metadata.version(package)
    except importlib.metadata.PackageNotFoundError:
        return None


def _python(module: str, arguments: str) -> str:
    """A line for the shell. It names this Python, which need not be on the path of R's users."""
    quoted = subprocess.list2cmdline if os.name == "nt" else shlex.join
    return f"{quoted([sys.executable])} -m {module} {arguments}"


def _pip(arguments: str) -> str:
    return _python("pip", arguments)


def _afresh(requirement: str) -> str:
    """Newer versions come in three parts, whose files would shadow an older one's."""
    parts = "rpy2 rpy2-rinterface rpy2-robjects"
    return f"{_pip(f'uninstall -y {parts}')} && {_pip(f'install --no-cache-dir {requirement}')}"


def _rpy2(r: str | None) -> Row:
    version, remedy = _installed("rpy2"), _afresh(rpy2_requirement(r))
    if version is None:
        remedy = remedy if _installed("rpy2-rinterface") else _pip(f"install {rpy2_requirement(r)}")
        return "rpy2", "missing", "needed to run R from Python", remedy
    if r is None:
        return "rpy2", "broken", f"{version}, with no R to run", "install R first"
    if _numbers(version) >= (3, 6, 7) and _numbers(r) < (4, 5):
        return "rpy2", "broken", f"{version} is too new for R {r}: it needs R 4.5", remedy
    works, text = _run(sys.executable, "-c", "import rpy2.robjects")
    if not works:
        return "rpy2", "broken", f"{version} fails on import: {text.splitlines()[-1:]}", remedy
    return "rpy2", "ok", version, ""


def _r_package(name: str, r: str | None, debian: bool) -> Row:
    script = rscript()
    probe = f"invisible(loadNamespace('{name}')); cat(format(packageVersion('{name}')))"
    works, version = _run(script, "-e", probe) if r and script else (False, "")
    if works:
        return name, "ok", version, ""
    remedy = f"Rscript -e \"chooseCRANmirror(ind = 1); install.packages('{name}')\""
    return (
        name,
        "missing",
        "an R package",
        f"sudo apt-get install r-cran-{name.lower()}" if debian else remedy,
    )


def _cache() -> Row:
    folder, cached = datasets.cache_directory(), datasets.catalog()["cached"]
    summary = f"{cached.sum()} of {len(cached)} data sets in {folder}"
    if cached.all():
        return "cache", "ok", summary, ""
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if nearest.is_dir() and os.access(nearest, os.W_OK):
        return "cache", "incomplete", summary, _python("pyjps", "datasets --fetch")
    return (
        "cache",
        "broken",
        f"{summary}, which cannot be written",
        "export PYJPS_DATA_DIR=~/pyjps-data",
    )


@public
def doctor() -> pd.DataFrame:
    """Check the optional parts: R, rpy2, two R packages, matplotlib and the data cache.

    Returns
    -------
    pandas.DataFrame
        A row for each ``part``, with its ``status``, what was ``found``, and the ``remedy``.

    Examples
    --------
    >>> import pyjps
    >>> pyjps.r_compat.doctor()["part"].tolist()  # doctest: +SKIP
    ['R', 'rpy2', 'Iso', 'reticulate', 'matplotlib', 'cache']
    """
    r, debian, plots = r_version(), shutil.which("apt-get") is not None, _installed("matplotlib")
    get_r = (
        "sudo apt-get install r-base-core r-base-dev libtirpc-dev"
        if debian
        else "install R from r-project.org"
    )
    rows = [
        ("R", "ok", r, "") if r else ("R", "missing", "no working Rscript on the PATH", get_r),
        _rpy2(r),
        *(_r_package(name, r, debian) for name in ("Iso", "reticulate")),
        ("matplotlib", "ok", plots, "")
        if plots
        else ("matplotlib", "missing", "needed for plots", _pip("install matplotlib")),
        _cache(),
    ]
    return pd.DataFrame(rows, columns=["part", "status", "found", "remedy"])
