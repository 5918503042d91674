"""Starting and stopping the server."""

import os
import secrets
import socket
import tempfile
import threading
import webbrowser
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from contextvars import Context
from pathlib import Path
from typing import NamedTuple

import platformdirs
import uvicorn

from tccfem.app.drafts import Draft, Drafts
from tccfem.app.guard import HOST, Guard
from tccfem.app.jobs import Jobs
from tccfem.app.routes import Site
from tccfem.errors import InputError

USUAL_PORT = 8470
FOLDER = "TCCFEM_DRAFTS"  # the variable that names another folder for them


class Server(NamedTuple):
    address: str
    drafts: Path
    web: uvicorn.Server
    run: Callable[[], None]  # until it is interrupted, or `web.should_exit` is set
    open_browser: Callable[[], None]


@contextmanager
def server(case: Path | None, port: int | None) -> Iterator[Server]:
    """It listens from the start of the block, so its address can be given out at once."""
    given = Draft.of_file(case) if case else None
    usual = platformdirs.user_data_path("tccfem", appauthor=False) / "drafts"
    drafts, token = Drafts(Path(os.environ.get(FOLDER) or usual)), secrets.token_hex(20)
    with (
        _listening(port) as listener,
        tempfile.TemporaryDirectory(prefix="tccfem-", ignore_cleanup_errors=True) as scratch,
        closing(Jobs(Path(scratch))) as jobs,
    ):
        port = listener.getsockname()[1]
        app = Guard(Site(token, drafts, jobs, given).application(), token, port)
        # A log of requests would hold the token.
        config = uvicorn.Config(
            app,
            log_level="error",
            access_log=False,
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=2,
        )
        web, address = uvicorn.Server(config), f"http://{HOST}:{port}/?token={token}"
        yield Server(
            address,
            drafts.folder,
            web,
            # Apart from the command's guard, which would not let a draft be read and written.
            lambda: Context().run(web.run, [listener]),
            lambda: _open_browser(address, Path(scratch)),
        )


def _listening(port: int | None) -> socket.socket:
    if port is None:
        with suppress(InputError):
            return _listening(USUAL_PORT)
    try:
        listener = socket.create_server((HOST, port or 0))
    except OSError as error:
        problem = (
            f"cannot be used: {os.strerror(error.errno or 0).lower()}. Port 0 takes a free one"
        )
        raise InputError(problem, "--port", port) from None
    # Without this each small answer waits some 40 ms to be sent.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _open_browser(address: str, scratch: Path) -> None:
    """By way of a private file, since other users can read a browser's command line."""
    page = scratch / "tccfem.html"
    link = f'<meta http-equiv="refresh" content="0; url={address}"><a href="{address}">tccfem</a>'
    page.write_text(f"<!doctype html>{link}", encoding="utf-8")
    threading.Thread(target=webbrowser.open, args=[page.as_uri()], daemon=True).start()
