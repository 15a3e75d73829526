"""The days on which all markets of a panel trade."""

import numpy as np
import pandas as pd
from scipy.special import pdtrc

from core.inputs import Array, is_daily
from core.preparation.gaps import MOST_MISSING
from core.preparation.padding import may_hold_spell, spell_lengths
from core.settings import MIN_ROWS

LONGEST_CLOSURE = 10
_YEAR, _QUARTER = 252, 63
_OFTEN_UNCHANGED, _OFTEN_BLANK = 0.05, 0.2
_MOST_HOLIDAYS, _MOST_CLOSED = 0.12, 0.4
_FEWEST_HOLIDAYS, _CHANCE = 3, 1e-6
# An unchanged price counts 2 as a sign of a holiday, and a missing one 3: a market shows three, or two.
_ENOUGH = 6


def closed_days(x: Array, days: pd.DatetimeIndex, *, coarse: bool = False, past_only: bool = False) -> np.ndarray:
    """The rows of x, (n, d), on which most listed assets, or all those of one market, are missing or unchanged.

    x may hold returns or prices. An asset is listed from its first move to its last, so that a dead one has no vote.
    Where prices are often unchanged, or `coarse` as yields are, most being so makes no holiday; nor does most being
    missing, where many always are. All this is judged from the rows nearby: with `past_only`, from earlier ones.
    """
    n, known = len(x), np.isfinite(x)
    moved = known & (x != 0)
    closed = ~moved.any(axis=1)
    if moved[~closed].all():
        return closed
    still, idle = _still(moved, past_only)
    absent = idle & ~known
    n_still, n_idle, n_absent, n_missing, n_moved = (
        cells.sum(axis=1, dtype=np.int32) for cells in (still, idle, absent, still & ~known, moved)
    )
    n_listed = np.maximum(n_still + n_moved, 1)
    most_still, most_missing = 2 * n_still > n_listed, 2 * n_missing > n_listed
    unchanged, blank = (n_idle - n_absent) / n_listed, n_absent / n_listed
    signs = 2 * idle.view(np.uint8) + absent
    telling = 2 * n_idle + n_absent >= _ENOUGH
    trading, daily = np.flatnonzero(~closed), is_daily(days[: 2 * MIN_ROWS] if past_only else days)
    # A day without a price costs two returns.
    bearable = 0.9 * MOST_MISSING if past_only or (x <= 0).any() else MOST_MISSING / 2
    step = _QUARTER if past_only else _YEAR
    for first in range(0, n, step):
        block = slice(first, first + step)
        start, stop = (first - 2 * _YEAR, first) if past_only else (first - _YEAR, first + 2 * _YEAR)
        nearby = trading[(trading >= start) & (trading < stop)]
        usual = nearby[~most_still[nearby]]
        thin = coarse or 2 * len(usual) <= len(nearby) or unchanged[usual].mean() >= _OFTEN_UNCHANGED
        sparse = 2 * np.sum(blank[nearby] >= _OFTEN_BLANK) > len(nearby)
        holidays = (most_missing if thin else most_still) & (not sparse)
        closed[block] |= holidays[block]
        if not daily:
            continue
        markets = _markets(signs[nearby], moved[nearby], telling[nearby])
        if len(markets):
            closed[block] |= _shut(markets, signs[block], moved[block]).any(axis=1)
        if n_absent[nearby].any():
            alone = _own_calendar(absent[nearby], moved[nearby], holidays[nearby], days[nearby], bearable)
            closed[block] |= absent[block, alone & ~markets.any(axis=0)].any(axis=1)
    return closed


def _still(moved: np.ndarray, past_only: bool) -> tuple[np.ndarray, np.ndarray]:
    """The cells of listed assets that did not move, and those of them in a spell short enough to be a holiday."""
    still = ~moved
    short = still.copy()
    for asset in may_hold_spell(still, LONGEST_CLOSURE + 1):
        short[:, asset] &= spell_lengths(still[:, [asset]], past_only=past_only)[:, 0] <= LONGEST_CLOSURE
    for asset in np.flatnonzero(still[0] | still[-1]):
        moves = np.flatnonzero(moved[:, asset])
        still[: moves[0] if len(moves) else None, asset] = False
        if len(moves) and not past_only:
            still[moves[-1] :, asset] = False
    return still & short if past_only else still, still & short


def _markets(signs: np.ndarray, moved: np.ndarray, telling: np.ndarray) -> np.ndarray:
    """(markets, d): the sets of assets that stand still together, again and again, and seldom apart.

    Each of the `telling` days proposes the assets that are also still on the two days most like it.
    """
    marks = signs[telling]
    days = marks > 0
    if len(days) < _FEWEST_HOLIDAYS:
        return days[:0]
    sets = days.astype(np.float32)
    shared = sets @ sets.T
    likeness = shared / (shared.diagonal()[:, None] + shared.diagonal() - shared)
    alike = np.argpartition(-likeness, _FEWEST_HOLIDAYS - 1, axis=1)[:, :_FEWEST_HOLIDAYS]
    proposed = days[alike].all(axis=1)
    proposed = proposed[(proposed * marks).sum(axis=1) >= _ENOUGH]
    if not len(proposed):
        return proposed
    together = _shut(proposed, marks, moved[telling]).sum(axis=0)
    n, counts = len(signs), np.count_nonzero(signs, axis=0)
    # Its two most liquid members show a market's calendar best: the others also stand still on their own.
    own = np.partition(np.where(proposed, counts, n), 1, axis=1)[:, 1]
    by_chance = n * np.exp(proposed @ np.log(np.maximum(counts, 1) / n))
    surprising = (pdtrc(np.maximum(together - 1, 0), by_chance) < _CHANCE) & (together >= 2 * by_chance)
    share = np.where(proposed.sum(axis=1) < 5, 0.75, 0.5)
    return proposed[(together >= np.maximum(_FEWEST_HOLIDAYS, share * own)) & surprising]


def _own_calendar(
    absent: np.ndarray, moved: np.ndarray, holidays: np.ndarray, days: pd.DatetimeIndex, bearable: float
) -> np.ndarray:
    """The assets whose gaps are a market's holidays, though no other shares them, as among the world's indices.

    Such an asset trades on the others' holidays, or is absent on the same dates year after year. Or else most
    assets are absent on more than a `bearable` share of the days, and yet most days are common to all.
    """
    counts = absent[~holidays].sum(axis=0)
    own = (counts >= _FEWEST_HOLIDAYS) & (counts <= _MOST_HOLIDAYS * moved.sum(axis=0))
    most_lost = 2 * np.sum(own & (counts > bearable * len(absent))) > moved.any(axis=0).sum()
    if not own.any() or (most_lost and absent[:, own].any(axis=1).mean() <= _MOST_CLOSED):
        return own
    n_own, dates = own.sum(), np.asarray(31 * days.month + days.day)
    pairs = (np.bincount(dates) * (np.bincount(dates) - 1)).sum() / 2
    for asset in np.flatnonzero(own & (moved[holidays].sum(axis=0) < _FEWEST_HOLIDAYS)):
        starts = absent[:, asset] & ~np.r_[False, absent[:-1, asset]]
        repeats = starts.sum() - len(np.unique(dates[starts]))
        by_chance = pairs * (starts.sum() / (absent | moved)[:, asset].sum()) ** 2
        own[asset] = repeats >= _FEWEST_HOLIDAYS and pdtrc(repeats - 1, by_chance) < 1e-3 / n_own
    return own


def _shut(markets: np.ndarray, signs: np.ndarray, moved: np.ndarray) -> np.ndarray:
    """(days, markets). In a large market, a stray price on a holiday does not open it."""
    members = markets.T.astype(np.float32)
    still = signs.astype(np.float32) @ members
    return (still >= _ENOUGH) & (moved.astype(np.float32) @ members <= 0.01 * still)
