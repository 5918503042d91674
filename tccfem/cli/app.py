import signal
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from tccfem.beam.values import require
from tccfem.cli.options import option
from tccfem.extras import require_extra
from tccfem.progress import WAITING, doing


def command(
    case: Annotated[
        Path | None,
        typer.Argument(metavar="[CASE]", help="A case file to open. It is not changed."),
    ] = None,
    port: Annotated[
        int | None, option("N", "0 takes a free one. By default 8470, if it is free.")
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """Do the whole job in a browser, served from this machine."""
    require(port is None or 0 <= port <= 65535, "must be from 0 to 65535", "--port", port)
    for library in ("starlette", "uvicorn", "psutil", "platformdirs"):
        require_extra(library, "app")
    from tccfem.app.server import server

    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it too clears up
    with suppress(KeyboardInterrupt), server(case, port) as running, doing(WAITING):
        print(running.address)
        print(f"Open that address if no page opens. Your work is kept in {running.drafts}.")
        print("Ctrl-C stops the server.", flush=True)
        if not no_browser:
            running.open_browser()
        running.run()
