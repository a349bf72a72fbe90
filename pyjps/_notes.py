"""What a result has to say besides its numbers. Code looks at a note's kind, never its wording."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Any, NamedTuple, TypedDict

from ._checks import listing
from ._messages import Message


class Kind(Enum):
    COLUMNS = auto()
    """Informs: which of a file's columns were used."""
    READING = auto()
    """Informs: anything else about where the sample came from."""
    FRAME_AGREES = auto()
    """Informs: the sample's covariates were compared with its frame's, unit by unit, and agree."""
    GROUPS = auto()
    """Informs: what is assumed of a file's groups. Every estimate repeats it."""
    METHOD = auto()
    """Informs: a choice or a fallback that was made."""
    CAVEAT = auto()
    """Informs: what every result of this kind assumes, whatever the sample."""
    DATA = auto()
    """Warns: the values or ranks may not be what they were taken for."""
    REVERSED = auto()
    """Warns: the values fall as the ranks rise, which most methods do not expect."""
    NOT_UNIFORM = auto()
    """Warns: ranks that should be random are far from uniform."""
    ASSUMPTION = auto()
    """Warns: the result rests on something that the sample cannot confirm."""
    COVERAGE = auto()
    """Warns: the interval may cover less often than it says."""


_WARNING_KINDS = (Kind.DATA, Kind.REVERSED, Kind.NOT_UNIFORM, Kind.ASSUMPTION, Kind.COVERAGE)


class LeftOut(NamedTuple):
    """Rows of a table that were not read: their numbers, their cells, and the reason."""

    rows: Any
    cells: Any
    why: str
    were_units: bool = False


@dataclass(frozen=True)
class Note:
    kind: Kind
    text: str
    """A `Message`, if it names an option or a function, or has remedies."""
    left_out: LeftOut | None = field(default=None, compare=False, repr=False)
    roles: Mapping[str, str] | None = field(default=None, compare=False, repr=False)
    """In the note on a table's columns: the role of each, by its name."""

    @property
    def warns(self) -> bool:
        return self.kind in _WARNING_KINDS


Notes = tuple[Note, ...]


class NoteTexts(TypedDict):
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def note_texts(notes: Iterable[Note]) -> NoteTexts:
    """Notes as users get them: every text once, and again apart those that warn."""
    distinct = list(dict.fromkeys(notes))
    return {
        "notes": tuple(note.text for note in distinct),
        "warnings": tuple(note.text for note in distinct if note.warns),
    }


def prefixed(name: str, notes: Iterable[Note]) -> Notes:
    """Notes that say which group or part they concern."""
    return tuple(Note(note.kind, Message(f"{name}: ", note.text)) for note in notes)


def labelled_by_part(by_part: Mapping[str, Notes]) -> Notes:
    """Each note once, with the names of the parts that have it, unless every part does."""
    owners: dict[Note, list[str]] = {}
    for name, notes in by_part.items():
        for note in dict.fromkeys(notes):
            owners.setdefault(note, []).append(name)
    return tuple(
        replace(note, text=Message(f"In {listing(names, 5)}: ", note.text))
        if len(names) < len(by_part)
        else note
        for note, names in owners.items()
    )


def left_out_of(notes: Iterable[Note]) -> list[LeftOut]:
    """Each once, although the groups of one file share their notes."""
    return list({id(note.left_out): note.left_out for note in notes if note.left_out}.values())
