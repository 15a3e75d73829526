"""Importing the first page and working out the example's results, while the browser loads Streamlit."""

import asyncio
import importlib
import sys
import threading

from starlette.types import ASGIApp, Receive, Scope, Send

_FIRST_PAGE = ("data_forms.origins", "sidebar.layout", "widgets.dates", "widgets.export", "widgets.findings")


class WarmUp:
    """Starts with the server. Visitors' scripts wait for it, since two threads must not import pandas at once."""

    def __init__(self, app: ASGIApp) -> None:
        self._app, self._thread = app, threading.Thread(target=_warm_up, name="warm-up", daemon=True)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            self._thread.start()
        elif scope["type"] == "websocket" and self._thread.is_alive():
            await asyncio.to_thread(self._thread.join)
        await self._app(scope, receive, send)


def _warm_up() -> None:
    for name in _FIRST_PAGE:
        importlib.import_module(f"app.dashboard.{name}")
    if not sys.argv[1:]:
        work_out_the_example()


def work_out_the_example() -> None:
    import core
    from app.choices import RECOMMENDED
    from app.dashboard.source import example
    from app.dashboard.work import EXAMPLE_RESULTS

    source = example()
    core.diagnose(source.prepared, list(source.panel.dates), RECOMMENDED, cache=EXAMPLE_RESULTS)
