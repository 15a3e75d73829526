"""Keys under which finished work is kept."""

import hashlib
from collections.abc import MutableMapping
from typing import Any

import numpy as np

from core.inputs import Array
from core.settings import Settings

Cache = MutableMapping[str, Any]


def fingerprint(details: object, samples: list[Array], settings: Settings) -> str:
    """A cache key: a digest of every value, and of the settings that an estimate depends on."""
    s = settings
    options = (s.n_factors, s.n_components, s.seed, s.folds, s.splits, s.threshold, s.runs)
    digest = hashlib.sha256(ascii((details, options, [x.shape for x in samples])).encode())
    for x in samples:
        digest.update(np.ascontiguousarray(x).data)
    return digest.hexdigest()
