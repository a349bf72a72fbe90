"""The exceptions that pyjps raises."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager

from ._messages import Message, Part, Place, Remedy, Spelling


class InputError(ValueError):
    """The data or an argument cannot be used.

    Attributes
    ----------
    place : Place
        Its ``row`` and ``column`` say where the cause lies, or are None.
    remedies : tuple of Remedy
        The ways to answer it. The ``options`` of each are pairs of an option and its value.
    arguments : list of str
        The options that the cause or a remedy names.
    """

    offered: Collection[str] | None = None
    """The options of the function that the user called. A remedy that needs another is left out."""

    def __init__(
        self, *cause: Part, place: Place | None = None, remedies: Iterable[Remedy] = ()
    ) -> None:
        super().__init__(Message(*cause, place=place, remedies=remedies))

    @property
    def message(self) -> Message:
        return self.args[0]

    @property
    def place(self) -> Place:
        return self.message.place

    @property
    def remedies(self) -> tuple[Remedy, ...]:
        return tuple(filter(Spelling(self.offered).offers, self.message.remedies))

    @property
    def arguments(self) -> list[str]:
        return self.message.arguments

    def __str__(self) -> str:
        return Spelling(self.offered).spell(self.message)


class NotApplicableError(InputError):
    """The method does not apply to this sample. The message says why, and what does."""


class SampleWarning(UserWarning):
    """A reason to doubt a result. The same text is among the result's ``warnings``."""


class DataUnavailableError(OSError):
    """A data set is not in the cache and could not be downloaded."""


class MissingDependencyError(ImportError):
    """An optional part (R, matplotlib) is missing. The message says how to install it."""


class UnknownArgumentError(InputError, TypeError):
    """A function has no argument of that name. The message suggests one."""


class MissingRankError(NotApplicableError):
    """A ranked set sample has no unit of some rank. A caller that has a remedy adds it."""


class NoSpreadError(NotApplicableError):
    """The values are too few, or too alike, for a standard error. A caller may add a remedy."""


@contextmanager
def renaming(**names: str) -> Iterator[None]:
    """Let refusals use the caller's names for options, as ``method="methods"`` does."""
    try:
        yield
    except InputError as error:
        if error.offered is None:  # or else it is of another public call, such as the user's own
            error.args = (error.message.renamed(names),)
        raise


def missing_extra(purpose: str, extra: str) -> MissingDependencyError:
    """The advice names a checkout, since the name pyjps in a public index is not this package."""
    return MissingDependencyError(
        f'{purpose} needs the extra "{extra}". In the folder of pyjps, run python -m pip install '
        f'".[{extra}]"; or in R, jps_install(extras = "{extra}")'
    )
