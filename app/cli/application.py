"""The list of commands, and what becomes of their errors."""

import importlib
import io
import os
import pkgutil
import sys
from collections.abc import Callable, Sequence
from typing import Annotated

import typer

from app import __version__
from app.cli import commands, console
from app.cli.flags.reading import flag_for
from app.cli.help import SectionedCommand
from app.cli.remedies import with_flags
from app.cli.study import study

BAD_INPUT = 2
_FIRST = {"dashboard": "app", "diagnose": "test", "scan": "scan"}
_MODULES = dict.fromkeys([*_FIRST, *(module.name for module in pkgutil.iter_modules(commands.__path__))])
COMMANDS: dict[str, Callable[..., None]] = {
    _FIRST.get(name, name): getattr(importlib.import_module(f"{commands.__name__}.{name}"), name) for name in _MODULES
} | {"study": study}

application = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120},
)
for _name, _command in COMMANDS.items():
    application.command(_name, cls=SectionedCommand)(_command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"eigenbreak {__version__}")
        raise typer.Exit


@application.callback(epilog="Try it: eigenbreak test --real-example --out memo.html")
def _options(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version and exit.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    """Did a panel of asset returns change at a date, what changed, and how far can you trust the answer?

    With no command, or with only files, it starts the dashboard.
    """


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    if not arguments or arguments[0] not in {*COMMANDS, "-h", "--help", "--version"}:
        arguments.insert(0, "app")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write a file or a pipe in its local code page. A terminal's may lack a name's letters.
            as_it_is = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=None if as_it_is else "utf-8", errors="replace")
    try:
        return typer.main.get_command(application).main(arguments, "eigenbreak", standalone_mode=False) or 0
    except Exception as error:
        if (message := _explain(error, arguments[0])) is None:
            raise
        console.note(message, "Error")
        return BAD_INPUT


def _explain(error: Exception, command: str) -> str | None:
    """What to tell the user, or None for a fault of the program, which must not pass for a fault of the input."""
    if isinstance(error, typer.TyperException):
        problem = error.format_message()
        return f"{problem}{'' if problem.endswith(('.', '?')) else '.'} See 'eigenbreak {command} --help'."
    if isinstance(error, console.CommandError):
        return str(error)
    from core import EigenbreakError

    if isinstance(error, EigenbreakError):
        option = getattr(error, "option", None)
        return with_flags(f"{error} The flag is {flag_for(option)}." if option else error, error.remedy)
    if isinstance(error, OSError) and error.strerror:
        return f"{error.strerror}: {error.filename}." if error.filename else f"{error.strerror}."
    if isinstance(error, MemoryError):
        return "There is not enough memory. Use fewer assets or a shorter period."
    return None
