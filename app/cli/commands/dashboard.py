"""eigenbreak app"""

import errno
import ipaddress
import json
import os
import re
import socket
import sys
import threading
import time
import webbrowser
from pathlib import Path
from typing import Annotated

import typer

from app.cli.console import CommandError
from app.cli.flags import grouped
from app.cli.flags.panel import Files, one_source
from app.cli.flags.weights import WeightsFlags, weights_flag

LOOPBACK, FIRST_PORT = "127.0.0.1", 8501
_PACKAGE = Path(__file__).resolve().parents[2]
_EVERYWHERE = ("0.0.0.0", "::")


@grouped
def dashboard(
    holdings: WeightsFlags,
    files: Files = None,
    example: Annotated[bool, typer.Option("--example", help="Open on the example, as with no FILE.")] = False,
    real_example: Annotated[bool, typer.Option("--real-example", help="Open on the ECB's exchange rates.")] = False,
    saved: Annotated[
        Path | None, typer.Option("--settings", metavar="FILE", help="Open an exported settings.json or zip.")
    ] = None,
    index: Annotated[
        str | None, typer.Option(metavar="NAME", help="The index: a column of the data, or a file.")
    ] = None,
    groups: Annotated[Path | None, typer.Option(metavar="FILE", help="A table of assets and their sectors.")] = None,
    host: Annotated[str, typer.Option(metavar="H", help="Where to listen. There is no log-in.")] = LOOPBACK,
    allow_host: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Also answer to this name, as a proxy's. Repeat it.")
    ] = None,
    port: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=65535, help=f"The first free one from {FIRST_PORT}, unless given."),
    ] = None,
    browser: Annotated[bool, typer.Option(help="Open the page, when started from a desktop's terminal.")] = True,
) -> None:
    """Start the dashboard (the default)."""
    one_source(files, example, real_example)
    paths = [path.expanduser().resolve() for path in files or ()]
    for given, path in zip(files or (), paths, strict=True):
        if not path.exists():
            raise CommandError(f"'{given}' is neither a file nor a command. See 'eigenbreak --help'.")
    chosen = {"settings": saved, "groups": groups, "weights": holdings.weights}
    arguments = [*map(str, paths), *(f"--{name}={_file(name, path)}" for name, path in chosen.items() if path)]
    if real_example:
        arguments.append("--real-example")
    if choices := holdings.choices():
        if holdings.weights is None:
            raise CommandError(f"{weights_flag(next(iter(choices)))} says how to read --weights, which was not given.")
        arguments.append(f"--holdings-choices={json.dumps(choices)}")
    if index:
        arguments.append(
            f"--index={_file('index', Path(index)) if os.path.isfile(os.path.expanduser(index)) else index}"
        )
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
    flags += [f"--server.allowedHosts={name}" for name in _host_names(host, allow_host or [])]

    from streamlit.web import cli

    cli.main(["run", str(_PACKAGE / "dashboard" / "server.py"), *flags, "--", *arguments], prog_name="streamlit")


def _file(flag: str, path: Path) -> Path:
    if not path.expanduser().is_file():
        raise CommandError(f"There is no file '{path}' for --{flag}. Check its path.")
    return path.expanduser().resolve()


def _host_names(host: str, allowed: list[str]) -> list[str]:
    """What a request's Host may be. Off loopback the names are unknown, so any will do unless some are given."""
    try:
        local = ipaddress.ip_address(host).is_loopback
    except ValueError:
        local = host.lower() == "localhost"
    if wrong := [name for name in allowed if not re.fullmatch(r"(\*\.)?[\w.-]+|[\da-fA-F]*(:[\da-fA-F]*){2,}", name)]:
        raise CommandError(f"--allow-host takes a name such as breaks.example.com, with no port, not '{wrong[0]}'.")
    return list(dict.fromkeys(["localhost", LOOPBACK, "::1", host, *allowed])) if local or allowed else ["*"]


def _free_port(host: str, asked: int | None) -> int:
    for port in range(FIRST_PORT, FIRST_PORT + 100) if asked is None else [asked]:
        try:
            socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
        except (OSError, TypeError) as error:
            # Windows reserves ranges of ports, and refuses them as it does a port that another program holds alone.
            passed_over = (errno.EADDRINUSE, errno.EACCES) if asked is None else (errno.EADDRINUSE,)
            if getattr(error, "errno", None) not in passed_over:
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
