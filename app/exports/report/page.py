"""What the memo's templates are filled with."""

import json
from pathlib import Path

import jinja2
from plotly.offline import get_plotlyjs

from app import __version__
from app.documents import Memo

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters["plotly"] = lambda figure: json.loads(figure.to_json())
_TEMPLATES.filters["kind"] = lambda block: type(block).__name__


def report(memo: Memo) -> bytes:
    return _page(memo, paged=False)


def printable(memo: Memo) -> str:
    """For a PDF: as wide as the paper, and without the folded detail."""
    return _page(memo, paged=True).decode()


def _page(memo: Memo, *, paged: bool) -> bytes:
    page = _TEMPLATES.get_template("memo.html").render(memo=memo, paged=paged, version=__version__, js=get_plotlyjs())
    return page.encode(errors="replace")
