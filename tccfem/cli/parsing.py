"""From the words of a command line to the call that they ask for."""

from collections.abc import Callable, Sequence
from functools import partial, wraps
from importlib import import_module
from typing import Annotated, Any

import typer

import tccfem
from tccfem.cli.plotting import with_plot_options
from tccfem.io.guard import guarding

Command = Callable[..., None]


def _version(wanted: bool) -> None:
    if wanted:
        print(f"tccfem {tccfem.__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Check the hand methods for timber-concrete and reinforced timber beams against finite elements.

    Start with `tccfem new floor`, then `tccfem compare floor.toml`.
    """


def parse(arguments: Sequence[str], commands: Sequence[str]) -> Callable[[], int]:
    """The call gives the exit status. Help and a wrong option exit here.

    typer does not make the call itself, as it would end some exceptions with status 1.
    """
    calls: list[Callable[[], int]] = []

    def deferred(command: Command) -> Command:
        @wraps(command)
        def choose(**options: Any) -> None:
            calls.append(partial(_run, command, options))

        return choose

    app = typer.Typer(
        callback=_root,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    # Importing only the command that is called keeps start-up short.
    for name in arguments[:1] if arguments and arguments[0] in commands else commands:
        command = import_module(f"tccfem.cli.{name}").command
        app.command(name)(deferred(with_plot_options(command)))
    try:
        app(arguments or ["--help"], prog_name="tccfem")
    except SystemExit:
        if not calls:
            raise
    return calls[0]


def _run(command: Command, options: dict[str, Any]) -> int:
    try:
        with guarding(outputs=[options["out"]] if options.get("out") else []):
            command(**options)
    except typer.Exit as stop:
        return stop.exit_code
    return 0
