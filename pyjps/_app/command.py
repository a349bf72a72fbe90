"""``pyjps app``. This file can be imported without the extra ``app``."""

import importlib.util

from .. import _checks as check
from .._cli.commands import Command, Request
from .._cli.outcome import Outcome
from .._errors import missing_extra
from .._options import Option

_NEEDED = ("shiny", "matplotlib", "rasterio", "pyogrio", "shapely")


def is_installed() -> bool:
    return all(map(importlib.util.find_spec, _NEEDED))


def app(request: Request) -> Outcome:
    """Plan, draw and analyse a survey on a page in your browser."""
    if not is_installed():
        raise missing_extra("the page in the browser", "app")
    from .server import serve

    serve(check.whole(request.get("port", 0), "port", 0, 65535), not request["no_browser"])
    return Outcome()


APP = Command(
    "app",
    app,
    sections={
        "options": {
            "port": Option("The port. By default it is any that is free.", type=int),
            "no_browser": Option("Only print the page's address.", type=bool),
        }
    },
)
