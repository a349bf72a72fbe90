"""The commands by their names. Running one does not import the others."""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .commands import Command

_MODULES = {
    "app": ".._app.command",
    "plan": ".planning",
    "draw": ".fieldwork",
    "top-up": ".fieldwork",
    "estimate": ".analysis",
    "diagnose": ".analysis",
    "trial": ".trials",
    "test": ".testing",
    "reproduce": ".maintenance",
    "datasets": ".maintenance",
    "doctor": ".maintenance",
}
NAMES = tuple(_MODULES)


def command_named(name: str) -> "Command":
    """Each module has its commands in constants, such as ``TOP_UP``."""
    module = importlib.import_module(_MODULES[name], __package__)
    return getattr(module, name.upper().replace("-", "_"))
