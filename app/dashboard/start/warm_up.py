"""Importing the first page and working out the example's results, while the browser loads Streamlit and Plotly."""

import asyncio
import gc
import importlib
import sys
import threading

from starlette.types import ASGIApp, Receive, Scope, Send

_FIRST_PAGE = ("data_forms.origins", "sidebar.layout", "widgets.dates", "widgets.export", "widgets.findings")
_imported = threading.Event()


class WarmUp:
    """Starts with the server. Visitors wait for its imports, since two threads must not import pandas at once."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            _thread.start()
        elif scope["type"] == "websocket" and _thread.is_alive():
            await asyncio.to_thread(_imported.wait)
        await self._app(scope, receive, send)


def wait_for_warm_up() -> None:
    if _thread.is_alive():
        _thread.join()


def _warm_up() -> None:
    # Modules live as long as the server, so the collector is spared them, now and in every later collection.
    gc.disable()
    try:
        from app.dashboard import results

        for name in _FIRST_PAGE:
            importlib.import_module(f"app.dashboard.{name}")
    finally:
        gc.freeze()
        gc.enable()
        _imported.set()
    if not sys.argv[1:]:
        results.work_out_the_example()


_thread = threading.Thread(target=_warm_up, name="warm-up", daemon=True)
