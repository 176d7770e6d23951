"""The server that `tpc serve` starts: Streamlit's own command, with our safeguards."""

import signal
from contextlib import suppress

from tpc_core.errors import InputError

if __name__ == "__main__":  # until Streamlit takes over Ctrl+C, it ends the start without a traceback
    signal.signal(signal.SIGINT, signal.SIG_DFL)

import os
import re
import socket
import sys
from fnmatch import fnmatchcase
from threading import Thread
from time import process_time, sleep

import streamlit as st
from starlette.datastructures import Headers
from starlette.middleware import Middleware
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from streamlit.web import cli
from streamlit.web.server.starlette import starlette_app

from tpc_core.api.hosting import HOSTS_VARIABLE, WARM_UP_VARIABLE
from tpc_core.errors import quoted
from tpc_core.ui.safeguards import change_streamlit


def own_names_only(app: ASGIApp) -> ASGIApp:
    """Return the app, closed to other names. A hostile site could give its own name our address, and read our pages."""
    computer = socket.gethostname().lower()
    names = ["localhost", "127.0.0.1", "::1", computer, f"{computer}.local", st.get_option("server.address") or ""]
    names += os.environ.get(HOSTS_VARIABLE, "").replace(",", " ").split()

    async def checked(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await app(scope, receive, send)
        name, address = _name_in(Headers(scope=scope).get("host", "")), scope["server"][0].removeprefix("::ffff:")
        if any(fnmatchcase(name, each) for each in (address, *map(_name_in, names))):
            return await app(scope, receive, send)
        refusal = f"This server does not answer to the name {quoted(name)}. To allow it, start it with --allowed-host."
        print(refusal, file=sys.stderr, flush=True)
        if scope["type"] == "websocket":
            return await send({"type": "websocket.close"})
        return await PlainTextResponse(refusal, 403)(scope, receive, send)

    return checked


def _name_in(host: str) -> str:
    """Return a host without its port, in lower case."""
    return re.sub(r"^\[(.*)\].*|^([^:]*):[0-9]*$", r"\1\2", host).lower().rstrip(".")


def warm_up() -> None:
    """Work out the common results.

    It waits for a quiet second, so that a user who opens the calculator at once has the machine alone.
    """
    sleep(2)
    for _ in range(10):
        used = process_time()
        sleep(1)
        if process_time() - used < 0.05:
            break
    from tpc_core.ui import jobs
    from tpc_core.ui.fats.warm_up import common_jobs

    with suppress(RuntimeError, InputError):  # the server is ending; any other fault shows when a user asks
        jobs.POOL.results(common_jobs(), lambda _: None)


if __name__ == "__main__":
    change_streamlit()
    usual = starlette_app.create_streamlit_middleware
    starlette_app.create_streamlit_middleware = lambda: [Middleware(own_names_only), *usual()]
    if os.environ.get(WARM_UP_VARIABLE) != "0":
        Thread(target=warm_up, daemon=True).start()
    cli.main(prog_name="streamlit")
