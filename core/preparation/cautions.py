"""Signs that the numbers are not what the tests take them for: same-day returns of distinct assets, in one unit."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from core.errors import Caution, Remedy
from core.estimation.location import spatial_signs
from core.estimation.spectra import principal_axes
from core.inputs import PRICES, Array, Indices, wanders
from core.settings import MIN_ROWS, Settings
from core.wording import counted, listed

DOMINANT = 10
TO_CORRELATION = Remedy("Use the correlation scale", {"scale": "correlation"})
TO_COVARIANCE = Remedy("Use the covariance scale", {"scale": "covariance"})
WEEKLY_KEEPS_MORE = "The gaps are short, as with thin trading, so weekly data would keep more."
_THIN, _LEAD, _LEAD_ERRORS, _LEAD_AXES = 0.25, 0.2, 4.75, 4


def value_cautions(samples: Sequence[Array], assets: Sequence[str], settings: Settings) -> list[Caution]:
    """Of complete samples: duplicates, prices, and assets in another unit."""
    found = _duplicates(np.vstack(samples), assets)
    if all(map(wanders, samples)):
        found.append(PRICES)
    elif settings.scale == "covariance" and (wild := sorted({assets[i] for x in samples for i in _dominant(x)})):
        text = (
            f"Most of the variation comes from {counted(len(wild), 'asset')} with moves over {DOMINANT} times the "
            f"usual size: {listed(wild)}. Check that all are in one unit. The correlation scale weighs assets alike."
        )
        found.append(Caution(text, TO_CORRELATION))
    return found


def trading_cautions(x: Array, kind: str, weekly: Remedy | None) -> list[Caution]:
    """Of complete daily values: prices that are stale, or that are set at different hours."""
    values = "changes" if kind == "levels" else "returns"
    advice = f" Weekly {values} suffer less from this." if weekly else ""
    if (still := float(np.median((x == 0).mean(axis=1)))) >= _THIN:
        cause = "Coarse quotes hide" if kind == "levels" else "Thin trading hides"
        text = f"On a typical day {still:.0%} of the assets are unchanged. {cause} correlation in daily {values}."
    elif lead_and_lag(x) > max(_LEAD, _LEAD_ERRORS * np.sqrt(2 / len(x))) and not wanders(x):
        text = (
            "Some assets follow others a day later, as with stale quotes or markets that close at different hours. "
            f"That hides correlation in daily {values}."
        )
    else:
        return []
    return [Caution(text + advice, weekly)]


def to_weekly(settings: Settings, kind: str, weeks: int) -> Remedy | None:
    """The move to weekly data, where windows of so many `weeks` are long enough. A count of days becomes weeks."""
    if weeks < MIN_ROWS:
        return None
    changes: dict[str, Any] = {"resample": "weekly"}
    if any(isinstance(window, int) for window in settings.windows):
        changes["window"] = weeks
    return Remedy(f"Use weekly {'changes' if kind == 'levels' else 'returns'}", changes)


def lead_and_lag(x: Array) -> float:
    """The largest gap between corr(a today, b tomorrow) and corr(b today, a tomorrow), over leading portfolios a and b.

    Autocorrelation that all assets share cancels. Between independent days, each pair's gap has variance 2/n.
    """
    y = x - x.mean(axis=0)
    y = spatial_signs(y / np.maximum(np.abs(y).mean(axis=0), 1e-300))
    factors = y @ principal_axes(y, _LEAD_AXES)
    factors /= np.linalg.norm(factors, axis=0)
    lagged = factors[:-1].T @ factors[1:]
    return float(np.linalg.norm(lagged - lagged.T, 2))


def _duplicates(x: Array, assets: Sequence[str]) -> list[Caution]:
    sets = defaultdict(list)
    for asset, column in zip(assets, np.ascontiguousarray(x.T), strict=True):
        sets[column.tobytes()].append(asset)
    copies = sorted(" = ".join(sorted(names)) for names in sets.values() if len(names) > 1)
    return [Caution(f"Duplicate assets count twice: {listed(copies)}. Keep one of each.")] if copies else []


def _dominant(x: Array) -> Indices:
    sizes = np.abs(x - x.mean(axis=0)).mean(axis=0)
    sizes /= sizes.max() or 1
    large = sizes > DOMINANT * np.median(sizes)
    return np.flatnonzero(large & (np.square(sizes[large]).sum() > np.square(sizes[~large]).sum()))
