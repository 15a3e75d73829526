"""The browser that turns charts into image files, and a memo into pages."""

import asyncio
import base64
import os
import queue
import re
import shutil
import threading
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

import core

NO_CHROMIUM = (
    "Image and PDF files need Chrome or Chromium on the computer that runs Eigenbreak, and none was found. Install one "
    "(on Debian: apt install chromium), run kaleido_get_chrome, or set BROWSER_PATH to where it is. "
    "The HTML memo has the same charts, each with a camera button that saves it, and any browser can print it."
)
START_SECONDS, FILE_SECONDS = 60, 300
# Left alone, Chromium calls its makers' hosts as it starts. With these it can reach no name or address, nor a proxy.
OFFLINE_FLAGS = ("--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server", "--disable-background-networking")
_PNG_SCALE = 3
_PAGES = {
    "printBackground": True,
    "preferCSSPageSize": True,
    "generateTaggedPDF": True,
    "generateDocumentOutline": True,
}

Job = tuple[go.Figure | str, str]


class ImageError(core.EigenbreakError):
    """There is no browser to draw an image, or it failed."""


def find_chromium() -> str | None:
    """The browser that BROWSER_PATH names, and only without that name the one that Kaleido would find."""
    from choreographer.browsers.chromium import Chromium

    chosen = os.environ.get("BROWSER_PATH")
    path = shutil.which(chosen) if chosen else Chromium.find_browser(skip_local=False)
    return path if path and os.path.isfile(path) else None


def has_chromium() -> bool:
    return find_chromium() is not None


def require_chromium() -> str:
    if path := find_chromium():
        return path
    chosen = os.environ.get("BROWSER_PATH")
    raise ImageError(f"BROWSER_PATH is '{chosen}', which is not a program. {NO_CHROMIUM}" if chosen else NO_CHROMIUM)


def render(jobs: Sequence[Job]) -> list[bytes]:
    """Each figure as "png", "svg" or "pdf", and each HTML page as a PDF, from one start of the browser."""
    path, done, browsers = require_chromium(), queue.SimpleQueue[Any](), list[Any]()

    def work() -> None:
        try:
            asyncio.run(_render(jobs, path, browsers, done))
            done.put(None)
        except BaseException as error:  # Kaleido passes on whatever the browser and its pipe raise.
            done.put(error)

    # The caller's thread may already run an event loop, as a notebook's does, and must be free to give up waiting.
    threading.Thread(target=work, daemon=True).start()
    files: list[bytes] = []
    patience = START_SECONDS
    try:
        while isinstance(answer := done.get(timeout=patience), bytes):
            files.append(answer)
            patience = FILE_SECONDS
        cause = type(answer).__name__
    except queue.Empty:
        cause = f"no answer in {patience} seconds"
    finally:
        for process in filter(None, (getattr(browser, "subprocess", None) for browser in browsers)):
            _stop(process)
    if len(files) <= len(jobs):
        raise ImageError(
            f"The browser could not draw the chart or page ({cause}). Check that {path} starts, or set BROWSER_PATH "
            "to a Chrome or Chromium that does. The HTML memo has the same charts."
        )
    return files[1:]


def _stop(process: Any) -> None:
    if process.poll() is None:
        try:
            from choreographer.utils._kill import kill
        except ImportError:  # It ends the browser's helpers too, but is not public.
            process.kill()
        else:
            kill(process)


def _offline_chromium() -> type:
    from choreographer.browsers.chromium import Chromium

    class Offline(Chromium):
        def get_cli(self) -> Sequence[str]:
            return [*super().get_cli(), *OFFLINE_FLAGS]

    return Offline


async def _render(jobs: Sequence[Job], path: str, browsers: list[Any], done: "queue.SimpleQueue[Any]") -> None:
    """It puts empty bytes in `done` once the browser has started, and then each file."""
    import choreographer
    import kaleido

    # MathJax would be fetched from the web, and would read a label such as $a$ as a formula.
    page = kaleido.PageGenerator(mathjax=False)
    page.header = re.sub("<title>.*</title>", "<title>Eigenbreak</title>", page.header)  # It becomes the PDF's title.
    pages_only = all(isinstance(source, str) for source, _ in jobs)
    options: dict[str, Any] = {"path": path, "browser_cls": _offline_chromium()}
    browsers.append(choreographer.Browser(**options) if pages_only else kaleido.Kaleido(page_generator=page, **options))
    async with browsers[0] as browser:
        done.put(b"")
        for source, kind in jobs:
            if isinstance(source, str):
                done.put(await _print(browser, source))
                continue
            size = {"width": source.layout.width, "height": source.layout.height}
            drawing = {"format": kind, "scale": _PNG_SCALE if kind == "png" else 1, **size}
            done.put(await browser.calc_fig(source, drawing))


async def _print(browser: Any, html: str) -> bytes:
    """The page's promise `drawn` settles once its charts are there."""
    tab = await browser.create_tab("")
    await tab.send_command("Page.setDocumentContent", {"frameId": tab.target_id, "html": html})
    drawn = await tab.send_command("Runtime.evaluate", {"expression": "drawn", "awaitPromise": True})
    if "exceptionDetails" in drawn["result"]:
        raise RuntimeError(drawn["result"]["exceptionDetails"])
    return base64.b64decode((await tab.send_command("Page.printToPDF", _PAGES))["result"]["data"])
