"""An analyst's work without its data: the choices, and enough about the data to ask for it and to know it again."""

import hashlib
from collections import ChainMap
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

import core
import data
from app import __version__
from app.choices import Choices, Origin, scan_basis
from app.documents import Memo
from app.recipe import Recipe
from core.preparation import prepare, suited
from core.wording import iso
from data.holdings import read_weights

Options = Mapping[str, str | float | bool | tuple[str, ...] | None]


@dataclass(frozen=True)
class Extent:
    n_assets: int
    n_dates: int
    first: str
    last: str

    @classmethod
    def of(cls, panel: data.Panel) -> "Extent":
        days = panel.returns.index
        return cls(panel.returns.shape[1], len(days), iso(days[0]), iso(days[-1]))

    def __str__(self) -> str:
        return f"{self.n_assets:,} assets and {self.n_dates:,} dates, {self.first} to {self.last}"


@dataclass(frozen=True)
class IndexFile:
    """An index that came from a second file. `digest` is `index_digest` of it, and is "" where it is not known."""

    name: str
    series: str
    reading: Mapping[str, str | int | bool] = field(default_factory=dict)
    digest: str = ""


def index_digest(levels: pd.Series) -> str:
    """Of the levels to ten significant digits, which a trip through text leaves as they are."""
    return hashlib.sha256(levels.dropna().to_csv(header=False, float_format="%.10g").encode()).hexdigest()[:16]


@dataclass(frozen=True, kw_only=True)
class Saved(Choices):
    """What a settings file holds.

    Attributes
    ----------
    kind, options
        The kind of the first document, and the arguments of all of them.
    whole
        Whether it is all of a dashboard's work. Otherwise it is what one result was made from, and the dates of a
        scan or a monitor are those that it found.
    digest, extent
        Of the panel under analysis. They are "" and None for a result that was exported without its panel.
    assets, groups, labels
        Of the panel as it was read, where that is known.
    index, index_file
        The index's name, and the second file that it came from.
    attached
        The files that travel with it in a zip, by their paths in the zip's folder of data.
    """

    kind: str = "diagnosis"
    options: Options = field(default_factory=dict)
    whole: bool = False
    recipe: Recipe = field(default_factory=Recipe)
    digest: str = ""
    extent: Extent | None = None
    assets: tuple[str, ...] = ()
    groups: Mapping[str, str] = field(default_factory=dict)
    labels: Mapping[str, str] = field(default_factory=dict)
    index: str | None = None
    index_file: IndexFile | None = None
    product_version: str = __version__
    attached: Mapping[str, bytes] = field(default_factory=dict, repr=False, compare=False)

    @classmethod
    def of(cls, memo: Memo) -> "Saved":
        """The dashboard's work, if the memo's context holds it, and otherwise what the memo was made from."""
        context, first = memo.context, memo.documents[0]
        options = dict(ChainMap(*(dict(each.options) for each in memo.documents), dict(context.options)))
        if isinstance(saved := context.saved, Saved):
            return replace(saved, kind=first.kind, options={**options, **saved.options})
        panel, settings = context.panel, as_asked(first.settings, context.panel)
        about: dict[str, Any] = described(panel, context.recipe) if panel else {"recipe": context.recipe}
        basis = scan_basis(about.get("digest", ""), settings)
        return cls(
            kind=first.kind,
            settings=settings,
            dates={date: context.dates.get(date, "") for date in first.dates},
            origins={date: Origin("scan", p, basis) for date, p in first.dates.items() if p is not None},
            options=options,
            weights=None if context.weights is None else read_weights(context.weights, panel),
            title=context.title,
            comment=context.comment,
            parts=tuple({*context.parts, *(each.kind for each in memo.documents)} - {first.kind}),
            **about,
        )

    @property
    def found(self) -> dict[str, float]:
        """The scan's p-value, for each date that it found in the saved data under the saved settings."""
        return self.found_in(self.digest, self.settings)

    @property
    def description(self) -> str:
        return str(self.extent or "data that the file does not describe")

    def with_groups(self, panel: data.Panel) -> data.Panel:
        """The panel with the saved groups and names, unless it has its own."""
        groups, labels = ({a: of[a] for a in panel.returns.columns if a in of} for of in (self.groups, self.labels))
        return replace(panel, groups=panel.groups or groups, labels={**labels, **panel.labels})

    def warnings(self, panel: data.Panel) -> list[str]:
        """Why the results for this panel, taken after `recipe.apply`, may not be the saved ones."""
        texts = [self.data_warning(panel), self.index_warning(panel), self.version_warning()]
        return list(filter(None, texts))

    def data_warning(self, panel: data.Panel) -> str:
        if not self.digest or panel.digest() == self.digest:
            return ""
        change = "the same size, but other names or values" if Extent.of(panel) == self.extent else Extent.of(panel)
        return (
            f"The data differs from the data that these settings were saved with, so the numbers may differ. "
            f"That had {self.description}; this has {change}."
        )

    def index_warning(self, panel: data.Panel) -> str:
        if self.index is None or (panel.index is not None and str(panel.index.name) == self.index):
            return ""
        return missing_index(self.index_file or IndexFile("", self.index))

    def version_warning(self) -> str:
        if self.product_version == __version__:
            return ""
        return f"The settings were saved by Eigenbreak {self.product_version}, and this is {__version__}."


def missing_index(wanted: IndexFile) -> str:
    return (
        f"The saved work had the index {wanted.series}, from {wanted.name or 'a second file'}. Give that file again. "
        "Until then the chart, the betas and a hedge with the index are not the saved ones. The tests do not use it."
    )


def described(panel: data.Panel, recipe: Recipe) -> dict[str, Any]:
    """The fields of `Saved` that tell of a panel under analysis."""
    given = {name: value for name, value in recipe.reading.items() if value is not None}
    return {
        # The guesses are kept with the overrides, so that a reader that guesses differently reads the same numbers.
        "recipe": replace(recipe, reading={**panel.choices, **given}),
        "digest": panel.digest(),
        "extent": Extent.of(panel),
        "assets": tuple(map(str, panel.returns.columns)),
        "groups": dict(panel.groups),
        "labels": dict(panel.labels),
        "index": None if panel.index is None else str(panel.index.name),
    }


def as_asked(used: core.Settings, panel: data.Panel | None) -> core.Settings:
    """A window that was lengthened to suit monthly data is saved as the default, so that it suits other data too."""
    asked = replace(used, window=core.Settings.window)
    return asked if panel and asked != used and suited(asked, prepare(panel)) == used else used
