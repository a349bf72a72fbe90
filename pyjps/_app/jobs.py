"""The work of a step. It runs in another process, so that the page goes on whatever happens."""

import asyncio
import contextlib
import importlib
import os
import signal
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

import loky

from .._cli.catalog import command_named
from .._cli.outcome import Outcome
from .._errors import InputError
from .._messages import Spelling

T = TypeVar("T")


def _prepare() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the server stops its workers
    importlib.import_module("matplotlib.figure")


def _executor() -> Any:
    return loky.get_reusable_executor(2, timeout=3600, initializer=_prepare)


@contextlib.contextmanager
def workers() -> Iterator[None]:
    _executor().submit(int)
    try:
        yield
    finally:
        _executor().shutdown(kill_workers=True)


def _in_folder(folder: Path, work: Callable[..., T], *arguments: object) -> T:
    """There the files have the user's own names, which the messages then use."""
    try:
        with contextlib.chdir(folder):
            return work(*arguments)
    except InputError:
        raise
    except (OSError, ImportError) as error:
        raise InputError(str(error)) from None
    except Exception as error:
        raise InputError(f"pyjps failed unexpectedly ({type(error).__name__}: {error})") from None


async def run(folder: Path, spelling: Spelling, work: Callable[..., T], *arguments: object) -> T:
    """A refusal comes back in the page's words, and without the temporary folder's name."""
    try:
        return await asyncio.wrap_future(_executor().submit(_in_folder, folder, work, *arguments))
    except loky.BrokenProcessPool:
        raise InputError("The work stopped, perhaps for lack of memory.") from None
    except InputError as error:
        text = spelling.spell(error.message)
        raise InputError(text.replace(f"{folder.resolve()}{os.sep}", "")) from None


def run_command(words: list[str]) -> Outcome:
    """Do the job of the very command line that the page shows."""
    said: list[str] = []
    outcome = command_named(words[0]).parse(words[1:]).run(said.append)
    outcome.notes[:0] = said
    return outcome
