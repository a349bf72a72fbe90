"""Stopping worker threads. Ctrl-C reaches only the main thread, which must tell the others."""

import threading

_WORKER = threading.local()


def obey(stop: threading.Event) -> None:
    """Make this thread stop at its next `checkpoint` once the event is set."""
    _WORKER.stop = stop


def checkpoint() -> None:
    stop = getattr(_WORKER, "stop", None)
    if stop is not None and stop.is_set():
        raise KeyboardInterrupt
