"""Questions about a map's population. Its reader lists them, and the caller asks the first."""

from .._errors import InputError
from .._messages import Remedy

Doubts = list[InputError]


def doubt(cause: str, when: str, *remedies: Remedy) -> InputError:
    """A question that can also be answered, ``when`` that is right, by taking the map as it is."""
    accept = Remedy(f"{when} (this waives the other checks of the map too)", as_is=True)
    return InputError(cause, remedies=[*remedies, accept])
