"""The old place of `completed`."""

from app.completion import completed

__all__ = ["completed"]
