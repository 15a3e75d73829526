"""A portfolio's holdings, from a file, pasted text or a mapping."""

from data.holdings.candidates import OUTSIDE
from data.holdings.reading import CASH, read_weights

__all__ = ["CASH", "OUTSIDE", "read_weights"]
