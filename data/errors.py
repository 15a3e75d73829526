"""What the package raises. Every message names the cause and the remedy."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from core import EigenbreakError


class DataError(EigenbreakError):
    """The data cannot be used as given.

    Where a reading option would settle the matter, `option` names it, and `alternatives` holds the values on offer.
    """

    def __init__(self, message: str, *, option: str | None = None, alternatives: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.option = option
        self.alternatives = tuple(alternatives)


class UnreadableError(DataError):
    """The file is missing, empty, damaged or of a kind that holds no table."""


class NoTableError(UnreadableError):
    """The file can be opened, but holds no table of numbers."""


class ConflictError(DataError):
    """One asset has two different values on one date."""


class TooLargeError(DataError):
    """The data is past one of the stated limits."""


class OutOfMemoryError(TooLargeError, MemoryError):
    """The data is within the limits, but this computer has too little memory free for it."""


class AmbiguousError(DataError):
    """The file can be read in more than one way, and nothing in it says which is right."""


class NoDatesError(DataError):
    """The table has no dates, and no start was given."""


class FetchError(DataError):
    """Yahoo gave no usable prices."""


@contextmanager
def out_of_memory() -> Iterator[None]:
    """Running out of memory is no fault of the file, and is reported as what it is."""
    try:
        yield
    except MemoryError:
        raise OutOfMemoryError(
            "There is not enough memory to read the data. Keep fewer columns or a shorter period, or free some memory."
        ) from None
