"""What `eigenbreak` offers beyond `core` and `data`."""

from app.library.results import export, plot

__all__ = ["export", "plot"]
