"""How a panel was made from its source, so that it can be made again."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import data
from core.wording import iso

SOURCES = ("files", "example", "yahoo", "currencies")
# The sources that every installation has, each with its name for `data.example_panel` and the command's flag for it.
EXAMPLES = {"example": "simulated", "currencies": "currencies"}
EXAMPLE_FLAGS = {"example": "--example", "currencies": "--real-example"}
# On the covariance scale, the most volatile currency would take a component for itself.
EXAMPLE_SCALES = {"currencies": "correlation"}


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """How a panel was made from its source.

    Attributes
    ----------
    source : str
        ``"files"``, ``"yahoo"``, ``"example"`` (the simulated one) or ``"currencies"`` (the real one).
    files : tuple of str
        The names of the files, without their folders.
    reading : mapping
        The keywords that `data.read_panel` was given.
    index_column : str or None
        The column that is the index, and so not an asset.
    assets, start, end
        The assets and the ISO period that were kept. None keeps all.
    drop_suspects : bool
        Whether all suspect returns were left out.
    suspects : tuple of (asset, ISO date)
        The single suspect returns that were left out.
    resample : str or None
        ``"weekly"`` or ``"monthly"``.
    """

    source: str = "files"
    files: tuple[str, ...] = ()
    reading: Mapping[str, str | int | bool] = field(default_factory=dict)
    index_column: str | None = None
    assets: tuple[str, ...] | None = None
    start: str | None = None
    end: str | None = None
    drop_suspects: bool = False
    suspects: tuple[tuple[str, str], ...] = ()
    resample: str | None = None

    def ending_by(self, last: str, example: data.Panel) -> "Recipe":
        """For saved work on an example: the rates that a later installation has after `last` are left out."""
        grown = not self.end and iso(self.apply(example).returns.index[-1]) > last
        return replace(self, end=last) if grown else self

    def apply(self, panel: data.Panel) -> data.Panel:
        """From the panel as it was read to the panel that is analysed."""
        if self.index_column is not None:
            panel = panel.with_index(self.index_column)
        assets = None if self.assets is None else [asset for asset in self.assets if asset != self.index_column]
        panel = panel.select(assets, start=self.start, end=self.end)
        if self.drop_suspects:
            panel = panel.without_suspects()
        elif self.suspects:
            panel = panel.without_suspects(self.suspects)
        return panel.resample(self.resample) if self.resample else panel
