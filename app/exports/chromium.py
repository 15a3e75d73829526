"""The browser that turns charts into image files."""

import asyncio
import os
import re
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import plotly.graph_objects as go

NO_CHROMIUM = (
    "Image files need Chrome or Chromium on the computer that runs Eigenbreak, and none was found. Install one "
    "(on Debian: apt install chromium), run kaleido_get_chrome, or set BROWSER_PATH to where it is. "
    "The HTML report has the same charts, and each has a camera button that saves it."
)
_PNG_SCALE = 3


class ImageError(ValueError):
    """There is no browser to draw an image, or it failed."""


def find_chromium() -> str | None:
    """The browser that Kaleido would start."""
    from choreographer.browsers.chromium import Chromium

    path = Chromium.find_browser(skip_local=False)
    return path if path and os.path.isfile(path) else None


def has_chromium() -> bool:
    return find_chromium() is not None


def render(jobs: Sequence[tuple[go.Figure, str]]) -> list[bytes]:
    """Each figure as "png", "svg" or "pdf", from one start of the browser. A figure brings its own size."""
    if not has_chromium():
        raise ImageError(NO_CHROMIUM)
    try:
        # The caller's thread may already run an event loop, as a notebook's does.
        with ThreadPoolExecutor(1) as thread:
            return thread.submit(asyncio.run, _render(jobs)).result()
    except Exception as error:  # Kaleido passes on whatever the browser and its pipe raise.
        raise ImageError(
            f"The browser could not draw the chart ({type(error).__name__}). Check that Chrome or Chromium starts, "
            "or set BROWSER_PATH to one that does. The HTML report has the same charts."
        ) from error


async def _render(jobs: Sequence[tuple[go.Figure, str]]) -> list[bytes]:
    import kaleido

    images = []
    # MathJax would be fetched from the web, and would read a label such as $a$ as a formula.
    page = kaleido.PageGenerator(mathjax=False)
    page.header = re.sub("<title>.*</title>", "<title>Eigenbreak</title>", page.header)  # It becomes the PDF's title.
    async with kaleido.Kaleido(page_generator=page) as browser:
        for figure, kind in jobs:
            size = {"width": figure.layout.width, "height": figure.layout.height}
            options = {"format": kind, "scale": _PNG_SCALE if kind == "png" else 1, **size}
            images.append(await browser.calc_fig(figure, options))
    return images
