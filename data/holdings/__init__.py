"""A portfolio's holdings, from a file, pasted text or a mapping."""

from data.holdings.reading import read_weights

__all__ = ["read_weights"]
