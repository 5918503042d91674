"""The command line. Each command is a module with a function `command`: read, call, show.

Next to nothing is imported until `main` is ready for Ctrl-C and for a broken installation.
"""

import atexit
import gc
import sys
from collections.abc import Sequence

from tccfem.cli.endings import explain, stopping_at_once

COMMANDS = (
    *("new", "compare", "solve", "check", "report", "schedule", "view", "export", "layouts"),
    *("sweep", "scatter", "map", "optimize", "push", "prestress", "creep", "modes", "capacity"),
    *("spans", "lab", "validate", "app"),
)


def main(arguments: Sequence[str] | None = None) -> None:
    try:
        status = _run(list(sys.argv[1:] if arguments is None else arguments))
    except (Exception, KeyboardInterrupt) as error:
        status = explain(error)
    if arguments is None:
        atexit.register(gc.freeze)  # or Python searches every library for garbage as it ends
    sys.exit(status)


def _run(arguments: list[str]) -> int:
    with stopping_at_once():
        from tccfem.cli.parsing import parse
        from tccfem.cli.streams import forgiving_output

    with forgiving_output():
        with stopping_at_once():
            call = parse(arguments, COMMANDS)
        return call()
