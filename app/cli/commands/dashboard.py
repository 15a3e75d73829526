"""eigenbreak app"""

import errno
import os
import socket
import sys
import threading
import time
import webbrowser
from pathlib import Path
from typing import Annotated

import typer

from app.cli.console import CommandError
from app.cli.flags.panel import Files

LOOPBACK, FIRST_PORT = "127.0.0.1", 8501
_PACKAGE = Path(__file__).resolve().parents[2]
_EVERYWHERE = ("0.0.0.0", "::")


def dashboard(
    files: Files = None,
    example: Annotated[bool, typer.Option("--example", help="Open on the example, as with no FILE.")] = False,
    host: Annotated[str, typer.Option(metavar="H", help="Where to listen. There is no log-in.")] = LOOPBACK,
    port: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=65535, help=f"The first free one from {FIRST_PORT}, unless given."),
    ] = None,
    browser: Annotated[bool, typer.Option(help="Open the page, when started from a desktop's terminal.")] = True,
) -> None:
    """Start the dashboard (the default)."""
    if files and example:
        raise CommandError("--example stands in for FILE. Give one or the other.")
    paths = [path.expanduser().resolve() for path in files or ()]
    for given, path in zip(files or (), paths, strict=True):
        if not path.exists():
            raise CommandError(f"'{given}' is neither a file nor a command. See 'eigenbreak --help'.")
    host = host.strip() or LOOPBACK  # An empty address would mean every interface.
    port = _free_port(host, port)
    shown = "localhost" if host in _EVERYWHERE else host
    # A wheel has the theme and settings beside the script. A checkout has them at its root, where Streamlit must start.
    if not (_PACKAGE / "dashboard" / ".streamlit").is_dir():
        os.chdir(_PACKAGE.parent)
    if browser and _on_a_desktop():
        threading.Thread(target=_open_when_ready, args=(shown, port), daemon=True).start()
    # Without browser.serverAddress, Streamlit asks the web for this computer's address when it listens everywhere.
    options = {"server.address": host, "server.port": port, "browser.serverAddress": shown}
    flags = [f"--{name}={value}" for name, value in options.items()]

    from streamlit.web import cli

    cli.main(["run", str(_PACKAGE / "dashboard" / "server.py"), *flags, "--", *map(str, paths)], prog_name="streamlit")


def _free_port(host: str, asked: int | None) -> int:
    for port in range(FIRST_PORT, FIRST_PORT + 100) if asked is None else [asked]:
        try:
            socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
        except (OSError, TypeError) as error:
            if getattr(error, "errno", None) != errno.EADDRINUSE:
                raise CommandError(f"This computer cannot listen on {host}, port {port}. Check both.") from None
        else:
            return port
    raise CommandError(f"Port {port} is in use. Stop what is using it, or choose another with --port.")


def _on_a_desktop() -> bool:
    has_screen = sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))
    return has_screen and sys.stdout.isatty()


def _open_when_ready(host: str, port: int) -> None:
    for _ in range(300):
        try:
            socket.create_connection((host, port), timeout=1).close()
        except OSError:
            time.sleep(0.2)
        else:
            webbrowser.open(f"http://{f'[{host}]' if ':' in host else host}:{port}")
            return
