"""The JSON file from which an analysis can be repeated. docs/exports.md describes the format."""

import datetime
import io
import json
import zipfile
from collections import ChainMap
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field, fields, replace
from types import UnionType
from typing import Any, get_args, get_origin

import core
import data
from app import __version__
from app.analysis import Analysis
from app.documents import Memo
from app.recipe import SOURCES, Recipe
from core.risk import Weights
from core.wording import iso
from data.holdings import read_weights
from data.reading import parse_options

FORMAT = "eigenbreak-settings"
VERSION = 2
NAME_IN_ZIP = "settings.json"
MAX_BYTES = 16 * 2**20
_REMEDY = "Choose the settings.json, or the zip, that Eigenbreak exported."
# Every file has these fields. One that came later may be missing, so its default must give the behaviour before it.
_FROM_THE_START = {
    core.Settings: "window n_factors n_components alpha seed inference holm stop_at_neighbours folds splits threshold "
    "draws scan_draws runs",
    Recipe: "source files reading index_column assets start end drop_suspects",
}
_BEFORE_MEMOS: dict[str, Any] = {"memo": {"title": "", "comment": "", "parts": []}, "options": {}, "weights": None}

Options = Mapping[str, str | float | bool | None]


class SettingsFileError(core.EigenbreakError):
    """The file is not a settings file, is damaged, or is from a newer version."""


@dataclass(frozen=True, kw_only=True)
class Saved:
    """What a settings file holds.

    `kind` and `settings` are the first document's, and `parts` the kinds of the others. `options` are those of all.
    The fields that `Context` has too mean the same. `digest` is "" for a result that was exported without its panel.
    """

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
    weights: Weights | None = None
    title: str = ""
    comment: str = ""
    parts: tuple[str, ...] = ()
    options: Options = field(default_factory=dict)

    def with_groups(self, panel: data.Panel) -> data.Panel:
        """The panel with the saved groups, unless it has groups of its own."""
        groups = {asset: self.groups[asset] for asset in panel.returns.columns if asset in self.groups}
        return panel if panel.groups else replace(panel, groups=groups)

    def warnings(self, panel: data.Panel) -> list[str]:
        """Why the results for this panel, taken after `recipe.apply`, may not be the saved ones."""
        texts = []
        if self.digest and panel.digest() != self.digest:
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


def dump(work: Memo | Analysis) -> bytes:
    memo = work if isinstance(work, Memo) else work.memo()
    context, first = memo.context, memo.documents[0]
    panel, given = context.panel, {name: value for name, value in context.recipe.reading.items() if value is not None}
    # The guesses are kept with the overrides, so that a reader that guesses differently still reads the same numbers.
    reading = {**(panel.choices if panel else {}), **given}
    weights = None if context.weights is None else read_weights(context.weights, panel)
    document = {
        "format": FORMAT,
        "version": VERSION,
        "product_version": __version__,
        "analysis": first.kind,
        "dates": [
            {"date": date, "label": context.dates.get(date, ""), "scan_p_value": p}
            for date, p in sorted(first.dates.items())
        ],
        "settings": asdict(first.settings),
        "options": dict(ChainMap(*(dict(each.options) for each in memo.documents), dict(context.options))),
        "weights": weights and weights.to_dict(),
        "memo": {
            "title": context.title,
            "comment": context.comment,
            "parts": sorted({*context.parts, *(each.kind for each in memo.documents)} - {first.kind}),
        },
        "panel": asdict(replace(context.recipe, reading=reading)),
        "data": panel
        and {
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
        return _saved(_BEFORE_MEMOS | document if version == 1 else document)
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
    about, memo = _get(document, "data", dict | None), _get(document, "memo", dict)
    entries = {_date(_get(entry, "date", str)): entry for entry in _get(document, "dates", tuple[dict, ...])}
    found = {date: _get(entry, "scan_p_value", float | None) for date, entry in entries.items()}
    if not all(p is None or 0 < p <= 1 for p in found.values()):
        raise ValueError("A 'scan_p_value' is not between 0 and 1.")
    bare, weights = about is None, _get(document, "weights", dict | None)
    return Saved(
        kind=_get(document, "analysis", str),
        settings=core.Settings(**_fields(core.Settings, _get(document, "settings", dict))),
        dates={date: _get(entry, "label", str) for date, entry in entries.items()},
        found={date: p for date, p in found.items() if p is not None},
        recipe=_recipe(Recipe(**_fields(Recipe, _get(document, "panel", dict)))),
        groups={} if bare else _get(about, "groups", Mapping[str, str]),
        index=None if bare else _get(about, "index", str | None),
        digest="" if bare else _get(about, "digest", str),
        description="data that the file does not describe" if bare else _describe(about),
        product_version=_get(document, "product_version", str),
        weights=None if weights is None else Weights.from_dict(weights),
        title=_get(memo, "title", str),
        comment=_get(memo, "comment", str),
        parts=_get(memo, "parts", tuple[str, ...]),
        options=_get(document, "options", Options),
    )


def _recipe(recipe: Recipe) -> Recipe:
    parse_options(dict(recipe.reading))
    if recipe.source not in SOURCES:
        raise ValueError(f"'source' must be {' or '.join(SOURCES)}.")
    return replace(
        recipe,
        start=recipe.start and _date(recipe.start),
        end=recipe.end and _date(recipe.end),
        suspects=tuple((asset, _date(date)) for asset, date in recipe.suspects),
    )


def _fields(kind: type, entry: dict[str, Any]) -> dict[str, Any]:
    """The entries for a dataclass, checked against its fields."""
    hints = {each.name: each.type for each in fields(kind)}
    if unknown := sorted(set(entry) - set(hints)):
        raise ValueError(f"The setting {unknown[0]!r} is unknown.")
    return {name: _get(entry, name, hints[name]) for name in {*_FROM_THE_START[kind].split(), *entry}}


def _get(entry: dict[str, Any], name: str, hint: Any) -> Any:
    try:
        return _typed(entry[name], hint)
    except (KeyError, TypeError):
        raise ValueError(f"{name!r} is {'of the wrong type' if name in entry else 'missing'}.") from None


def _typed(value: Any, hint: Any) -> Any:
    """A JSON value as the annotated type, or TypeError."""
    origin, parts = get_origin(hint), get_args(hint)
    if origin is UnionType:
        for part in parts:
            with suppress(TypeError):
                return _typed(value, part)
    elif origin is Mapping and isinstance(value, dict):
        return {key: _typed(item, parts[1]) for key, item in value.items()}
    elif origin is tuple and isinstance(value, list) and (... in parts or len(parts) == len(value)):
        return tuple(_typed(item, parts[0 if ... in parts else i]) for i, item in enumerate(value))
    elif type(value) is hint or (hint is float and type(value) is int):
        return value
    raise TypeError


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
