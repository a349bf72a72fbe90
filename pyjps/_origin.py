"""Where a sample came from, for its plots and its report."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from ._arrays import Array

UNNAMED = "measurement"
"""What is shown for values whose column has no name."""


class File(NamedTuple):
    path: str
    sha256: str
    """Of the bytes that were read, before any unpacking."""


@dataclass(frozen=True, eq=False)
class Origin:
    name: str | None = None
    """That of the measured column."""
    rows: Array | None = None
    """The number that the user knows each unit's row by."""
    files: tuple[File, ...] = ()
    """The sample's file, if it had one, and then its frame's."""
    arguments: Mapping[str, Any] | None = None
    """What the reader was told, if reading again would give this very sample."""
    group: str = ""
