"""Serving the page to this computer alone."""

import contextlib
import os
import signal
import socket
import sys
import tempfile
import threading
import webbrowser
from importlib import resources

import uvicorn
from shiny import App
from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from .._errors import InputError
from .._messages import Remedy
from . import jobs, layout, steps
from .uploads import MAX_BYTES, TOO_LARGE

HOST = "127.0.0.1"
_POLICY = (
    "default-src 'self' 'unsafe-inline' 'unsafe-eval' data:; frame-ancestors 'self'; "
    "connect-src 'self' ws://{host}"
)
"""The browser may load nothing from another host."""


def guarded(inner: ASGIApp) -> ASGIApp:
    """Refuse large uploads, and requests that another site's page makes through the browser."""

    async def app(scope: Scope, receive: Receive, send: Send) -> None:
        headers = Headers(scope=scope)
        host = headers.get("host", "")
        is_local = host.partition(":")[0] in (HOST, "localhost")
        is_ours = is_local and headers.get("origin") in (None, f"http://{host}")

        async def with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message)["Content-Security-Policy"] = _POLICY.format(host=host)
            await send(message)

        if not is_ours and scope["type"] == "websocket":
            await send({"type": "websocket.close"})
        elif not is_ours:
            await PlainTextResponse("This page serves only itself.", 403)(scope, receive, send)
        elif int(headers.get("content-length", 0)) > MAX_BYTES or "transfer-encoding" in headers:
            await PlainTextResponse(TOO_LARGE, 413)(scope, receive, send)
        else:
            await inner(scope, receive, with_policy)

    return app


def serve(port: int, open_browser: bool) -> None:
    """Run until interrupted. Every upload and result lies in one folder, which is then deleted."""
    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        raise InputError(
            f"port {port} cannot be used ({os.strerror(error.errno or 0)})",
            remedies=[Remedy("To take any that is free", port=None)],
        ) from None
    address = f"http://{HOST}:{listener.getsockname()[1]}/"
    style = resources.files(__package__).joinpath("style.css").read_text("utf-8")
    page = guarded(App(layout.page(style), steps.connect))
    server = uvicorn.Server(
        uvicorn.Config(page, log_level="warning", lifespan="off", timeout_graceful_shutdown=2)
    )
    for name in {"SIGTERM", "SIGHUP"} & set(dir(signal)):
        signal.signal(getattr(signal, name), lambda *_: sys.exit())
    temporary = tempfile.TemporaryDirectory(prefix="pyjps-app-", ignore_cleanup_errors=True)
    with listener, temporary as folder, jobs.workers(), contextlib.suppress(KeyboardInterrupt):
        tempfile.tempdir = folder
        print(f"pyjps is running at {address}\nPress Ctrl+C here to stop it.", flush=True)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        server.run([listener])
