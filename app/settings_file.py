"""The JSON file from which an analysis can be repeated. docs/exports.md describes the format."""

import io
import json
import zipfile
from contextlib import suppress
from dataclasses import fields, replace
from typing import Any

import core
from app import __version__
from app.analysis import Analysis
from app.choices import Choices, Origin, scan_basis
from app.documents import Memo
from app.json_values import built, get, iso_date, plain, typed
from app.recipe import SOURCES, Recipe
from app.saved import Extent, IndexFile, Options, Saved
from core.risk import Weights
from data.reading import check_bytes, parse_options

FORMAT = "eigenbreak-settings"
VERSION = 3
NAME_IN_ZIP, DATA_IN_ZIP = "settings.json", "data/"
MAX_BYTES = 16 * 2**20
_REMEDY = "Choose the settings.json, or the zip, that Eigenbreak exported."
# Every file has these fields. One that came later may be missing, so its default must give the behaviour before it.
_FIRST_SETTINGS = (
    "window n_factors n_components alpha seed inference holm stop_at_neighbours folds splits threshold draws "
    "scan_draws runs"
)
_FIRST_STEPS = "source files reading index_column assets start end drop_suspects"
# The choices that have entries of their own. All others are under "choices".
_APART = ("settings", "dates", "weights", "title", "comment", "parts")
_OTHERS = {each.name: each.type for each in fields(Choices) if each.name not in _APART}
_SINCE_2: dict[str, Any] = {"memo": {"title": "", "comment": "", "parts": []}, "options": {}, "weights": None}
_DATA_SINCE_3: dict[str, Any] = {"assets": [], "labels": {}, "index_file": None}


class SettingsFileError(core.EigenbreakError):
    """The file is not a settings file, is damaged, or is from a newer version."""


def dump(work: Saved | Memo | Analysis) -> bytes:
    saved = work if isinstance(work, Saved) else Saved.of(work if isinstance(work, Memo) else work.memo())
    found = saved.found
    document = {
        "format": FORMAT,
        "version": VERSION,
        "product_version": saved.product_version,
        "analysis": saved.kind,
        "dates": [{"date": day, "label": label, "scan_p_value": found.get(day)} for day, label in saved.dates.items()],
        "settings": saved.settings,
        "options": saved.options,
        "weights": saved.weights,
        "memo": {"title": saved.title, "comment": saved.comment, "parts": saved.parts},
        "choices": {name: getattr(saved, name) for name in _OTHERS} if saved.whole else None,
        "panel": saved.recipe,
        "data": saved.extent
        and {
            "digest": saved.digest,
            **plain(saved.extent),
            **{name: getattr(saved, name) for name in ("index", "groups", *_DATA_SINCE_3)},
        },
    }
    return (json.dumps(plain(document), indent=2, ensure_ascii=False) + "\n").encode(errors="replace")


def is_saved_work(content: bytes) -> bool:
    """Whether a file that came as data is a settings file, or an export's zip. It may yet be damaged."""
    with suppress(SettingsFileError):
        start = _unzip(content, with_data=False)[0] if content.startswith(b"PK") else content
        text = start[:4096].decode(json.detect_encoding(start), errors="ignore")
        return text.lstrip().startswith("{") and f'"{FORMAT}"' in text
    return False


def load(content: bytes, *, with_data: bool = False) -> Saved:
    """Read a settings file, or the zip that holds one. `with_data` also unpacks the data that a zip may hold."""
    content, attached = _unzip(content, with_data=with_data) if content.startswith(b"PK") else (content, {})
    document = _parse(content)
    try:
        version = get(document, "version", int)
        if version > VERSION:
            raise SettingsFileError(
                f"The settings file is from a newer Eigenbreak: its format is version {version}, and this "
                f"Eigenbreak {__version__} reads up to version {VERSION}. Update Eigenbreak to load it."
            )
        if version < 1:
            raise ValueError(f"There is no version {version}.")
        return replace(_saved(_upgraded(document, version)), attached=attached)
    except SettingsFileError:
        raise
    except ValueError as error:
        raise SettingsFileError(f"The settings file is damaged. {error} Export it again.") from None


def _unzip(content: bytes, *, with_data: bool) -> tuple[bytes, dict[str, bytes]]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            # Unpacking the zip and packing it again puts its files in a folder.
            names = [name for name in archive.namelist() if name.rpartition("/")[2] == NAME_IN_ZIP]
            if not names:
                raise SettingsFileError(f"The archive holds no {NAME_IN_ZIP}. {_REMEDY}")
            name = min(names, key=len)
            folder = name.removesuffix(NAME_IN_ZIP) + DATA_IN_ZIP
            held = [each for each in archive.infolist() if with_data and each.filename.startswith(folder)]
            check_bytes(sum(each.file_size for each in held))
            attached = {
                each.filename.removeprefix(folder): archive.open(each).read(each.file_size)
                for each in held
                if not each.is_dir()
            }
            return archive.open(name).read(MAX_BYTES + 1), attached
    except (core.EigenbreakError, MemoryError):
        raise
    except Exception:  # Each kind of compression has exceptions of its own.
        raise SettingsFileError(f"The zip is damaged or cut short. {_REMEDY}") from None


def _parse(content: bytes) -> dict[str, Any]:
    if len(content) > MAX_BYTES:
        raise SettingsFileError(f"The file is too large to be a settings file. {_REMEDY}")
    try:
        document = json.loads(content)
    except (ValueError, RecursionError) as error:
        at = f" at line {error.lineno}, column {error.colno}" if isinstance(error, json.JSONDecodeError) else ""
        text = f"The file is not a settings file, or is damaged: it is not JSON{at}. {_REMEDY}"
        raise SettingsFileError(text) from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise SettingsFileError(f"The file is not an Eigenbreak settings file. {_REMEDY}")
    return document


def _upgraded(document: dict[str, Any], version: int) -> dict[str, Any]:
    """The document with the entries that later versions added, as things were without them."""
    if version < 2:
        document = _SINCE_2 | document
    if version < 3:
        about = get(document, "data", dict | None)
        document = document | {"choices": None, "data": about and _DATA_SINCE_3 | about}
    return document


def _saved(document: dict[str, Any]) -> Saved:
    memo, choices = get(document, "memo", dict), get(document, "choices", dict | None)
    entries = {iso_date(get(entry, "date", str)): entry for entry in get(document, "dates", tuple[dict, ...])}
    saved = Saved(
        kind=get(document, "analysis", str),
        settings=built(core.Settings, get(document, "settings", dict), _FIRST_SETTINGS),
        dates={date: get(entry, "label", str) for date, entry in entries.items()},
        recipe=_recipe(built(Recipe, get(document, "panel", dict), _FIRST_STEPS)),
        product_version=get(document, "product_version", str),
        weights=get(document, "weights", Weights | None),
        title=get(memo, "title", str),
        comment=get(memo, "comment", str),
        parts=get(memo, "parts", tuple[str, ...]),
        options=get(document, "options", Options),
        whole=choices is not None,
        **_about(get(document, "data", dict | None)),
    )
    found, basis = {}, scan_basis(saved.digest, saved.settings)
    for date, entry in entries.items():
        if (p := get(entry, "scan_p_value", float | None)) is not None:
            found[date] = Origin("scan", p, basis)
    saved = replace(saved, origins=found)
    for name in saved.options.keys() & _OTHERS.keys():
        with suppress(TypeError, ValueError):
            saved = replace(saved, **{name: typed(plain(saved.options[name]), _OTHERS[name])})
    if unknown := sorted(set(choices or ()) - set(_OTHERS)):
        raise ValueError(f"The choice {unknown[0]!r} is unknown.")
    saved = replace(saved, **{name: get(choices, name, _OTHERS[name]) for name in choices or ()})
    return replace(saved, origins={**saved.origins, **found})


def _about(about: dict[str, Any] | None) -> dict[str, Any]:
    if about is None:
        return {}
    hints = {each.name: each.type for each in fields(Saved)}
    read = {name: get(about, name, hints[name]) for name in ("digest", "index", "groups", *_DATA_SINCE_3)}
    index_file: IndexFile | None = read["index_file"]
    parse_options(dict(index_file.reading if index_file else {}))
    first, last = (iso_date(get(about, name, str)) for name in ("first", "last"))
    return read | {"extent": Extent(get(about, "n_assets", int), get(about, "n_dates", int), first, last)}


def _recipe(recipe: Recipe) -> Recipe:
    parse_options(dict(recipe.reading))
    if recipe.source not in SOURCES:
        raise ValueError(f"'source' must be {' or '.join(SOURCES)}.")
    return replace(
        recipe,
        start=recipe.start and iso_date(recipe.start),
        end=recipe.end and iso_date(recipe.end),
        suspects=tuple((asset, iso_date(date)) for asset, date in recipe.suspects),
    )
