"""Where a sample came from, for its errors, its plots and its report."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from ._arrays import Array
from ._errors import InputError

if TYPE_CHECKING:
    import pandas as pd

STANDARD_INPUT = "-"
UNNAMED = "measurement"
"""What is shown for values whose column has no name."""


@dataclass(frozen=True)
class File:
    path: str
    """As the user gave it."""
    sha256: str
    """Of the bytes that were read, before any unpacking."""
    location: str = field(init=False, compare=False)
    """Where it is, even after the current folder has changed."""

    def __post_init__(self) -> None:
        absolute = os.path.realpath(os.path.expanduser(self.path))
        object.__setattr__(self, "location", self.path if self.path == STANDARD_INPUT else absolute)


class MapView(NamedTuple):
    """A picture of the population. Its positions are metres east and north of its centre."""

    name: str
    """That of the band or column whose values are shown."""
    centre: Array
    """Its longitude and latitude."""
    image: Array
    """A raster's values, north up, with NaN outside the population; or empty."""
    extent: Array
    """The image's west, east, south and north edges."""
    listed: Array
    """In place of an image, the positions and values (N, 3) of points or plots."""
    measured: Array
    """The positions (n, 2) of the measured units."""


class Domain(NamedTuple):
    """Some or all of a sample's units, which are estimated with the weights of the whole sample."""

    whole: Any
    """The sample that was drawn, of any design."""
    members: Array
    """Which of its units are in the domain."""
    label: str = ""
    """Such as "sex = f". It is empty if the domain is the whole population."""
    by: tuple[str, ...] = ()
    """If it was read as one of a table's groups, the columns that name them."""
    separately: Callable[[], Any] | None = None
    """If that group may have been ranked in its own sets, this reads it as a sample of its own."""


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
    columns: "Callable[[], pd.DataFrame] | None" = None
    """Gives the table's other columns, with a row for each unit. It must be picklable."""
    domain: Domain | None = None
    """If the units were ranked among others, or for another trait: the sample that was drawn."""
    map: MapView | None = None
    """If the frame is a map."""
    is_checked: bool = False
    """Whether its table was read with the reader's questions, which its other columns then get."""
    usual_decimal: str = "."
    """The decimal mark that goes with its table's separator."""
    drops_incomplete: bool = False
    """Whether the user asked that units with no value be left out."""

    @property
    def inputs(self) -> list[object]:
        """What was read, and so must not be written over. A data frame may have a frame's file."""
        named = [(self.arguments or {}).get(name) for name in ("frame", "boundary")]
        return [file.location for file in self.files] or named


@contextmanager
def error_context(subject: object) -> Iterator[None]:
    """Begin the message of any input error with the file or group that it concerns."""
    try:
        yield
    except InputError as error:
        if not isinstance(subject, str | os.PathLike):
            raise
        name = "standard input" if subject == STANDARD_INPUT else os.fspath(subject)
        error.args = (error.message.within(name),)
        raise error from None
