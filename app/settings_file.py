"""The JSON file from which an analysis can be repeated. docs/exports.md describes the format."""

import datetime
import io
import json
import zipfile
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields, replace
from types import NoneType
from typing import Any

import core
import data
from app import __version__
from app.analysis import SOURCES, Analysis, Recipe
from core.wording import iso
from data.reading import parse_options

FORMAT = "eigenbreak-settings"
VERSION = 1
NAME_IN_ZIP = "settings.json"
MAX_BYTES = 16 * 2**20
_REMEDY = "Choose the settings.json, or the zip, that Eigenbreak exported."


class SettingsFileError(ValueError):
    """The file is not a settings file, is damaged, or is from a newer version."""


@dataclass(frozen=True, kw_only=True)
class Saved:
    """What a settings file holds. `kind`, `settings`, `dates`, `found` and `recipe` are as in `Analysis`."""

    kind: str
    settings: core.Settings
    dates: Mapping[str, str]
    found: Mapping[str, float]
    recipe: Recipe
    groups: Mapping[str, str]
    index: str | None
    digest: str
    description: str
    product_version: str

    def with_groups(self, panel: data.Panel) -> data.Panel:
        """The panel with the saved groups, unless it has groups of its own."""
        groups = {asset: self.groups[asset] for asset in panel.returns.columns if asset in self.groups}
        return panel if panel.groups else replace(panel, groups=groups)

    def warnings(self, panel: data.Panel) -> list[str]:
        """Why the results for this panel, taken after `recipe.apply`, may not be the saved ones."""
        texts = []
        if panel.digest() != self.digest:
            now = _describe(_extent(panel))
            change = "the same size, but other names or values" if now == self.description else now
            texts.append(
                f"The data differs from the data that these settings were saved with, so the numbers may differ. "
                f"That had {self.description}; this has {change}."
            )
        if self.index is not None and panel.index is None:
            texts.append(f"The saved chart showed the index {self.index}. Give its file again to see it.")
        if self.product_version != __version__:
            texts.append(f"The settings were saved by Eigenbreak {self.product_version}, and this is {__version__}.")
        return texts


def dump(analysis: Analysis) -> bytes:
    panel, recipe = analysis.panel, analysis.recipe
    # The guesses are kept with the overrides, so that a reader that guesses differently still reads the same numbers.
    reading = {**panel.choices, **{name: value for name, value in recipe.reading.items() if value is not None}}
    dates, found = analysis.dates, analysis.found
    if analysis.scan is not None:
        found = {iso(row.date): float(row.p_value) for row in analysis.scan.breaks.itertuples()}
        dates = dict.fromkeys(found, "")
    document = {
        "format": FORMAT,
        "version": VERSION,
        "product_version": __version__,
        "analysis": analysis.kind,
        "dates": [
            {"date": date, "label": label, "scan_p_value": found.get(date)} for date, label in sorted(dates.items())
        ],
        "settings": asdict(analysis.settings),
        "panel": asdict(replace(recipe, reading=reading)),
        "data": {
            "digest": panel.digest(),
            **_extent(panel),
            "index": None if panel.index is None else str(panel.index.name),
            "groups": dict(panel.groups),
        },
    }
    return (json.dumps(document, indent=2, ensure_ascii=False) + "\n").encode(errors="replace")


def load(content: bytes) -> Saved:
    """Read a settings file, or the zip that holds one."""
    document = _parse(_unzip(content) if content.startswith(b"PK") else content)
    try:
        version = _get(document, "version", int)
        if version > VERSION:
            raise SettingsFileError(
                f"The settings file is from a newer Eigenbreak: its format is version {version}, and this "
                f"Eigenbreak {__version__} reads up to version {VERSION}. Update Eigenbreak to load it."
            )
        if version < 1:
            raise ValueError(f"There is no version {version}.")
        return _saved(document)
    except SettingsFileError:
        raise
    except ValueError as error:
        raise SettingsFileError(f"The settings file is damaged. {error} Export it again.") from None


def _unzip(content: bytes) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            # Unpacking the zip and packing it again puts its files in a folder.
            names = [name for name in archive.namelist() if name.rpartition("/")[2] == NAME_IN_ZIP]
            found = archive.open(names[0]).read(MAX_BYTES + 1) if names else None
    except Exception:  # Each kind of compression has exceptions of its own.
        raise SettingsFileError(f"The zip is damaged or cut short. {_REMEDY}") from None
    if found is None:
        raise SettingsFileError(f"The archive holds no {NAME_IN_ZIP}. {_REMEDY}")
    return found


def _parse(content: bytes) -> dict[str, Any]:
    if len(content) > MAX_BYTES:
        raise SettingsFileError(f"The file is too large to be a settings file. {_REMEDY}")
    try:
        document = json.loads(content)
    except (ValueError, RecursionError):
        raise SettingsFileError(f"The file is not a settings file, or is damaged: it is not JSON. {_REMEDY}") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise SettingsFileError(f"The file is not an Eigenbreak settings file. {_REMEDY}")
    return document


def _saved(document: dict[str, Any]) -> Saved:
    options, about = _get(document, "settings", dict), _get(document, "data", dict)
    if odd := sorted(set(options) ^ {option.name for option in fields(core.Settings)}):
        raise ValueError(f"The setting {odd[0]!r} is {'unknown' if odd[0] in options else 'missing'}.")
    entries = {_date(_get(entry, "date", str)): entry for entry in _items(document, "dates", dict)}
    found = {date: _get(entry, "scan_p_value", float, int, NoneType) for date, entry in entries.items()}
    if not all(p is None or 0 < p <= 1 for p in found.values()):
        raise ValueError("A 'scan_p_value' is not between 0 and 1.")
    groups = _get(about, "groups", dict)
    return Saved(
        kind=_choice(document, "analysis", ("diagnosis", "scan")),
        settings=core.Settings(**options),
        dates={date: _get(entry, "label", str) for date, entry in entries.items()},
        found={date: float(p) for date, p in found.items() if p is not None},
        recipe=_recipe(_get(document, "panel", dict)),
        groups={asset: _get(groups, asset, str) for asset in groups},
        index=_get(about, "index", str, NoneType),
        digest=_get(about, "digest", str),
        description=_describe(about),
        product_version=_get(document, "product_version", str),
    )


def _recipe(entry: dict[str, Any]) -> Recipe:
    reading = _get(entry, "reading", dict)
    parse_options({name: _get(reading, name, str, int, bool) for name in reading})
    start, end = (_get(entry, name, str, NoneType) for name in ("start", "end"))
    return Recipe(
        source=_choice(entry, "source", SOURCES),
        files=_items(entry, "files", str),
        reading=reading,
        index_column=_get(entry, "index_column", str, NoneType),
        assets=None if _get(entry, "assets", list, NoneType) is None else _items(entry, "assets", str),
        start=None if start is None else _date(start),
        end=None if end is None else _date(end),
        drop_suspects=_get(entry, "drop_suspects", bool),
    )


def _get(entry: dict[str, Any], name: str, *types: type) -> Any:
    if name not in entry or type(entry[name]) not in types:
        raise ValueError(f"{name!r} is {'of the wrong type' if name in entry else 'missing'}.")
    return entry[name]


def _items(entry: dict[str, Any], name: str, item_type: type) -> tuple[Any, ...]:
    return tuple(_get({name: item}, name, item_type) for item in _get(entry, name, list))


def _choice(entry: dict[str, Any], name: str, choices: tuple[str, ...]) -> str:
    if _get(entry, name, str) not in choices:
        raise ValueError(f"{name!r} must be {' or '.join(choices)}.")
    return entry[name]


def _date(text: str) -> str:
    try:
        return datetime.date.fromisoformat(text).isoformat()
    except ValueError:
        raise ValueError(f"{text!r} is not a date like 2020-02-21.") from None


def _extent(panel: data.Panel) -> dict[str, Any]:
    n_dates, n_assets = panel.returns.shape
    first, last = map(iso, panel.returns.index[[0, -1]])
    return {"n_assets": n_assets, "n_dates": n_dates, "first": first, "last": last}


def _describe(extent: dict[str, Any]) -> str:
    size = f"{_get(extent, 'n_assets', int):,} assets and {_get(extent, 'n_dates', int):,} dates"
    return f"{size}, {_get(extent, 'first', str)} to {_get(extent, 'last', str)}"
