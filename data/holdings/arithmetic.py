"""The sums and products by which a holdings file checks itself."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np

# A bond is quoted per 100, a share may be in pence, a contract is for 10 or 100 units, and values may be in thousands.
_SCALES = np.array([1, 0.01, 10, 100, 0.001])
_MOST_LINES, _MOST_COLUMNS = 200, 30


def agree(a: np.ndarray, b: np.ndarray, tolerance: float = 0.004) -> np.ndarray:
    """Equal but for the rounding of a price, or of a value to cents."""
    return np.asarray(np.abs(a - b) <= tolerance * np.abs(b) + 0.006 * (np.abs(b) > 0.5))


def mostly(holds: np.ndarray, among: np.ndarray) -> bool:
    return bool(among.any() and holds[among].mean() >= 0.6)


def known(*columns: np.ndarray) -> np.ndarray:
    return np.asarray(np.all([np.isfinite(column) & (column != 0) for column in columns], axis=0))


def is_product(value: np.ndarray, product: np.ndarray) -> np.ndarray:
    """For each line, whether its value is the product on one of the usual scales. A short's may lack its sign."""
    return np.asarray(agree(np.abs(product)[:, None] * _SCALES, np.abs(value)[:, None]).any(axis=1))


def products(columns: Mapping[int, np.ndarray], multiplier: np.ndarray) -> list[tuple[int, int, int]]:
    """Each (a, b, c) for which column c is a × b on most lines, with or without the multiplier."""
    lines = slice(None, None, len(multiplier) // _MOST_LINES + 1)
    varied = {i: x[lines] for i, x in list(columns.items())[:_MOST_COLUMNS] if (np.abs(x[known(x)]) != 1).any()}
    found = []
    for a, b in combinations(varied, 2):
        product = varied[a] * varied[b]
        for c, value in varied.items():
            among = known(product, value)
            if c in (a, b) or 2 * among.sum() < known(value).sum():
                continue
            holds = is_product(value, product) | is_product(value, product * multiplier[lines])
            if mostly(holds, among):
                # A round price, such as 100, also makes the quantity look like the product of value and price.
                exact = agree(np.abs(product), np.abs(value))[among].mean()
                found.append((exact, (a, b, c)))
    best: dict[frozenset[int], tuple[float, tuple[int, int, int]]] = {}
    for exact, triple in found:
        best[frozenset(triple)] = max(best.get(frozenset(triple), (-1, triple)), (exact, triple))
    return [triple for _, triple in best.values()]


def is_sum(whole: np.ndarray, one: np.ndarray, other: np.ndarray) -> bool:
    among = known(whole, one, other)
    return mostly(np.abs(whole - one - other) <= 0.002 * np.abs(other) + 1.01, among)


def in_proportion(part: np.ndarray, value: np.ndarray, groups: np.ndarray | None = None) -> bool:
    """Whether `part` is one multiple of `value` in each group of lines, but for its last digit."""
    among = known(part, value)
    digits = next((n for n in range(7) if np.allclose(part[among], part[among].round(n), rtol=0, atol=1e-9)), 7)
    groups = np.zeros(len(part)) if groups is None else groups
    fitted = np.full(len(part), np.nan)
    for group in np.unique(groups[among]):
        lines = among & (groups == group)
        fitted[lines] = value[lines] * np.median(np.abs(part[lines] / value[lines])[_larger_half(value[lines])])
    # A few round weights, such as 0.5 and 0.3, are exact, and were not rounded to one digit.
    rounding = 10.0**-digits if among.sum() > 20 else min(10.0**-digits, 0.05 * np.abs(part[among]).max(initial=0))
    slack = 0.01 * np.abs(part) + rounding
    return bool(among.any() and (np.abs(np.abs(fitted) - np.abs(part)) <= slack)[among].mean() >= 0.9)


def is_whole(total: float, tolerance: float = 0.02) -> bool:
    """Whether weights that add up to this make one portfolio, as fractions or in percent."""
    return abs(total - 1) <= tolerance or abs(total - 100) <= 100 * tolerance


def _larger_half(values: np.ndarray) -> np.ndarray:
    return np.asarray(np.abs(values) >= np.median(np.abs(values)))
