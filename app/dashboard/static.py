"""The files in `assets`."""

from functools import cache
from pathlib import Path

ASSETS = Path(__file__).parent / "assets"


@cache
def asset(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")


@cache
def style_sheets() -> str:
    """The shared one, and then those of single screens."""
    own = sorted(path.name for path in ASSETS.glob("*.css") if path.name != "style.css")
    return "\n".join(map(asset, ("style.css", *own)))
