"""Zeros that stand for no price: a last price repeated after a delisting, or a fill before a listing."""

import numpy as np

from core.inputs import Array, Indices

_SHORTEST_DAILY, _SHORTEST, _ALWAYS = 10, 5, 63
_NEARBY, _CHANCE = 63, 1e-5


def spell_lengths(flags: np.ndarray, *, past_only: bool = False) -> np.ndarray:
    """For each flagged cell, the length of its spell of flagged rows, or its length so far. 0 elsewhere."""
    row = np.arange(1, len(flags) + 1, dtype=np.int32)[:, None]
    so_far = row - np.maximum.accumulate(np.where(flags, 0, row))
    return so_far if past_only else np.maximum(so_far + spell_lengths(flags[::-1], past_only=True)[::-1] - 1, 0)


def may_hold_spell(flags: np.ndarray, length: int, among: np.ndarray | None = None) -> Indices:
    """The columns that can hold a spell of flags with `length` cells of `among`. It must fill a block half as long."""
    size = (length + 1) // 2
    blocks, rows = (len(flags) // size, size, flags.shape[1]), len(flags) // size * size
    full = flags[:rows].reshape(blocks).all(axis=1)
    if among is not None and full.any():
        full &= among[:rows].reshape(blocks).any(axis=1)
    return np.flatnonzero(full.any(axis=0))


def padding(x: Array, *, daily: bool = True, past_only: bool = False) -> np.ndarray:
    """The zeros in spells too long to be chance, given how often the asset stands still just before and after.

    Ten days of zeros are padding for a liquid stock, but not for one that trades twice a week, or a yield near zero.
    With `past_only`, a spell counts from the row on which it becomes that long.
    """
    zero, known = x == 0, np.isfinite(x)
    found, shortest = np.zeros_like(zero), _SHORTEST_DAILY if daily else _SHORTEST
    for asset in may_hold_spell(zero | ~known, shortest, among=zero):
        rows = np.flatnonzero(known[:, asset])
        still = zero[rows, asset]
        spells = np.flatnonzero(np.diff(still, prepend=False, append=False)).reshape(-1, 2)
        for first, stop in spells[spells[:, 1] - spells[:, 0] >= shortest]:
            nearby = np.r_[still[max(first - _NEARBY, 0) : first], still[stop : stop + (0 if past_only else _NEARBY)]]
            rate = (nearby.sum() + 1) / (len(nearby) + 2)
            needed = int(np.clip(np.ceil(np.log(_CHANCE) / np.log(rate)), shortest, _ALWAYS))
            if stop - first >= needed:
                found[rows[first + (needed - 1 if past_only else 0) : stop], asset] = True
    return found
