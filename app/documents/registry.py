"""From any result to its document."""

import importlib
import pkgutil
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import core
from app.documents.blocks import Document
from app.documents.context import Context

Maker = TypeVar("Maker", bound=Callable[[Any, Context], Document])
_MAKERS: dict[type, Callable[[Any, Context], Document]] = {}


def documents(kind: type) -> Callable[[Maker], Maker]:
    """Marks the function that makes the document of a kind of result. Any module of this folder may hold it."""

    def register(maker: Maker) -> Maker:
        _MAKERS[kind] = maker
        return maker

    return register


def document(result: object, context: Context | None = None) -> Document:
    if type(result) not in _MAKERS:
        for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
            importlib.import_module(f"{__package__}.{module.name}")
    if type(result) not in _MAKERS:
        raise core.InputError(
            f"A {type(result).__name__} cannot be plotted or exported. Give what an analysis returned."
        )
    return _MAKERS[type(result)](result, context or Context())
