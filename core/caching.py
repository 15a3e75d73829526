"""Keys under which finished work is kept."""

import hashlib
from collections.abc import Collection, MutableMapping
from dataclasses import asdict
from typing import Any

import numpy as np

from core.inputs import Array
from core.settings import Settings

Cache = MutableMapping[str, Any]

# These decide which p-values reject, and change no estimate.
DECIDING = ("alpha", "holm", "inference")


def fingerprint(details: object, samples: list[Array], settings: Settings, *, ignoring: Collection[str] = ()) -> str:
    """A cache key: a digest of every value, and of every setting but the deciding ones and those to be ignored."""
    options = {name: value for name, value in asdict(settings).items() if name not in (*DECIDING, *ignoring)}
    digest = hashlib.sha256(ascii((details, options, [x.shape for x in samples])).encode())
    for x in samples:
        digest.update(np.ascontiguousarray(x).data)
    return digest.hexdigest()
