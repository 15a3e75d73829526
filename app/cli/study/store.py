"""Finished batches of replications, kept on disk."""

import os
from collections.abc import Iterator, MutableMapping
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from platformdirs import user_cache_path

from app import __version__
from app.cli.console import CommandError

Array = NDArray[np.float64]


class DiskStore(MutableMapping[str, Array]):
    """One NumPy file for each key, in a sub-folder named for the product's version."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder / __version__
        self.folder.mkdir(parents=True, exist_ok=True)

    def __getitem__(self, key: str) -> Array:
        try:
            return np.load(self._path(key), allow_pickle=False)
        except (FileNotFoundError, ValueError, EOFError):
            # A file cut short by a crash counts as absent, so its batch is run again.
            raise KeyError(key) from None

    def __setitem__(self, key: str, value: Array) -> None:
        partial = self.folder / f"{key}.{os.getpid()}.partial"
        with partial.open("wb") as file:
            np.save(file, value)
        partial.replace(self._path(key))

    def __delitem__(self, key: str) -> None:
        try:
            self._path(key).unlink()
        except FileNotFoundError:
            raise KeyError(key) from None

    def __iter__(self) -> Iterator[str]:
        return (path.stem for path in self.folder.glob("*.npy"))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def _path(self, key: str) -> Path:
        return self.folder / f"{key}.npy"


def open_store(folder: Path | None) -> DiskStore:
    folder = user_cache_path("eigenbreak") / "studies" if folder is None else folder.expanduser()
    try:
        return DiskStore(folder)
    except OSError as error:
        raise CommandError(
            f"Replications cannot be kept in '{folder}' ({error.strerror}). Name another folder with --store."
        ) from None
