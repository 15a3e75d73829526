"""Writing to the terminal: results to standard output, and progress and notes to standard error."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.table import Table
from rich.text import Text

# Control characters, which start terminal escapes, and the marks that reverse the direction of text.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_UNLIMITED = 10_000


class CommandError(ValueError):
    """The command cannot run as it was given. `main` prints the message and exits with status 2."""


def literal(text: object, style: str = "") -> Text:
    """Text that is neither Rich markup nor a terminal escape, whoever wrote it."""
    return Text(_UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], str(text)), style=style)


def say(text: object = "", style: str = "", indent: int = 0) -> None:
    """A line of results."""
    _write(Console(), literal(text, style), indent)


def note(text: object, heading: str = "Note") -> None:
    colour = {"Error": "bold red", "Warning": "yellow"}.get(heading, "dim")
    _write(Console(stderr=True), Text.assemble((f"{heading}: ", colour), literal(text)), 0)


def show_table(headings: Iterable[str], rows: Iterable[Iterable[str | Text]], left: Iterable[int] = (0,)) -> None:
    """A table of results, with the columns in `left` aligned left. It is never squeezed, which would cut numbers."""
    from rich import box

    table, left = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1)), set(left)
    for position, heading in enumerate(headings):
        lines = Text("\n").join(map(literal, heading.split("\n")))
        table.add_column(lines, justify="left" if position in left else "right", no_wrap=True)
    for row in rows:
        table.add_row(*(cell if isinstance(cell, Text) else literal(cell) for cell in row))
    Console(width=_UNLIMITED).print(table)


@contextmanager
def progress_bar(text: str) -> Iterator[Callable[[float, str], None]]:
    """A `progress` callback for `core` and `data`. In a log or a pipe it writes a line for each quarter of the work."""
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    console = Console(stderr=True)
    columns = (TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
    bar = Progress(*columns, console=console, transient=True, redirect_stdout=False, redirect_stderr=False)
    task, quarters = bar.add_task(text, total=None), {0}

    def update(fraction: float, doing: str) -> None:
        bar.update(task, total=1, completed=fraction, description=literal(doing).plain)

    def log(fraction: float, doing: str) -> None:
        if (quarter := int(4 * fraction)) not in quarters:
            quarters.add(quarter)
            print(f"{text}: {fraction:.0%}", file=sys.stderr, flush=True)

    if console.is_interactive:
        with bar:
            yield update
    else:
        yield log


def _write(console: Console, text: Text, indent: int) -> None:
    """Wrapped for a reader, and kept on one line for a program."""
    lines = text.wrap(console, min(console.width, 110) - indent) if console.is_terminal else [text]
    for line in lines:
        line.rstrip()
        console.print(Text(" " * indent) + line, soft_wrap=True)
