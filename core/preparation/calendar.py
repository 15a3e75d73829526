"""The days on which all markets of a panel trade, and returns that span the days between."""

import numpy as np
import pandas as pd
from scipy.special import pdtrc

from core.inputs import Array, is_daily
from core.preparation.gaps import MOST_MISSING
from core.preparation.padding import spell_lengths
from core.settings import MIN_ROWS

LONGEST_CLOSURE = 10
_YEAR, _QUARTER = 252, 63
_OFTEN_UNCHANGED, _OFTEN_BLANK = 0.05, 0.2
_MOST_HOLIDAYS, _MOST_CLOSED = 0.12, 0.4
_FEWEST_HOLIDAYS, _CHANCE = 3, 1e-6


def closed_days(x: Array, days: pd.DatetimeIndex, *, coarse: bool = False, past_only: bool = False) -> np.ndarray:
    """The rows of x, (n, d), on which most listed assets, or all those of one market, are missing or unchanged.

    x may hold returns or prices. An asset is listed from its first move to its last, so that a dead one has no vote.
    Where prices are often unchanged, or `coarse` as yields are, most being so makes no holiday; nor does most being
    missing, where many always are. All this is judged from the rows nearby: with `past_only`, from earlier ones.
    """
    n, missing = len(x), ~np.isfinite(x)
    moved = ~missing & (x != 0)
    closed = ~moved.any(axis=1)
    if moved.all():
        return closed
    short = spell_lengths(~moved, past_only=past_only) <= LONGEST_CLOSURE
    listed = np.logical_or.accumulate(moved) & (short if past_only else np.logical_or.accumulate(moved[::-1])[::-1])
    still, n_listed = listed & ~moved, listed.sum(axis=1)
    idle = still & short
    absent = idle & missing
    most_still, most_missing = (2 * cells.sum(axis=1) > n_listed for cells in (still, still & missing))
    unchanged, blank = (cells.sum(axis=1) / np.maximum(n_listed, 1) for cells in (idle & ~missing, absent))
    # A missing price says more than an unchanged one: two of the first make a market, or three of the second.
    signs = (idle * np.where(missing, np.float32(1.5), np.float32(1))).astype(np.float32)
    trading = np.flatnonzero(~closed)
    daily = is_daily(days[: 2 * MIN_ROWS] if past_only else days)
    # A day without a price costs two returns.
    bearable = MOST_MISSING / 2 if (x > 0).all(where=~missing) else 0.9 * MOST_MISSING
    step = _QUARTER if past_only else _YEAR
    for first in range(0, n, step):
        block = slice(first, first + step)
        start, stop = (first - 2 * _YEAR, first) if past_only else (first - _YEAR, first + 2 * _YEAR)
        nearby = trading[(trading >= start) & (trading < stop)]
        usual = nearby[~most_still[nearby]]
        thin = coarse or 2 * len(usual) <= len(nearby) or unchanged[usual].mean() >= _OFTEN_UNCHANGED
        sparse = len(nearby) > 0 and np.median(blank[nearby]) >= _OFTEN_BLANK
        holidays = (most_missing if thin else most_still) & (not sparse)
        closed[block] |= holidays[block]
        if daily and len(nearby):
            markets = _markets(signs[nearby], moved[nearby])
            alone = _own_calendar(absent[nearby], moved[nearby], holidays[nearby], days[nearby], bearable)
            alone &= ~markets.any(axis=0)
            closed[block] |= _shut(markets, signs[block], moved[block]).any(axis=1) | absent[block, alone].any(axis=1)
    return closed


def _markets(signs: np.ndarray, moved: np.ndarray) -> np.ndarray:
    """(markets, d): the sets of assets that stand still together, again and again, and seldom apart.

    Each day proposes the assets that are also still on the two days most like it.
    """
    idle = signs > 0
    days = idle[signs.sum(axis=1) >= 3]
    if len(days) < _FEWEST_HOLIDAYS:
        return days[:0]
    sets = days.astype(np.float32)
    shared = sets @ sets.T
    likeness = shared / (shared.diagonal()[:, None] + shared.diagonal() - shared)
    alike = np.argpartition(-likeness, _FEWEST_HOLIDAYS - 1, axis=1)[:, :_FEWEST_HOLIDAYS]
    proposed = days[alike].all(axis=1)
    proposed = proposed[proposed.sum(axis=1) >= 2]
    together = _shut(proposed, signs, moved).sum(axis=0)
    counts = idle.sum(axis=0)
    # Its two most liquid members show a market's calendar best: the others also stand still on their own.
    own = np.partition(np.where(proposed, counts, len(idle)), 1, axis=1)[:, 1]
    by_chance = len(idle) * np.exp(proposed @ np.log(np.maximum(counts, 1) / len(idle)))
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
    still = signs @ members
    return (still >= 3) & (moved.astype(np.float32) @ members <= 0.02 * still)


def spanned(
    x: Array, days: pd.DatetimeIndex, closed: np.ndarray, *, from_prices: bool = False, past_only: bool = False
) -> tuple[Array, np.ndarray]:
    """The open rows of x, with each move of a closed day added to the next; and the closed rows that had such moves.

    A closed market's next return spans its holiday, so the others' must too. The exception is a frame of differences
    of prices with holes, in which that return is itself missing, and the days are then dropped for all. Such a frame
    shows itself by having no gap of a single day, and none that ends on a Sunday.
    """
    values, carried = x.copy(), np.zeros_like(closed)
    missing = ~np.isfinite(x)
    ends = np.flatnonzero(closed[1:-1]) + 1
    telling = ~missing[ends - 1] | (days.day_of_week[ends] == 6)[:, None]
    proofs = ends[(missing[ends] & ~missing[ends + 1] & telling).any(axis=1)]
    for first, stop in np.flatnonzero(np.diff(closed, prepend=False, append=False)).reshape(-1, 2):
        if stop == len(x) or stop - first > LONGEST_CLOSURE:
            continue
        spans = from_prices or (proofs < (stop if past_only else len(x))).any()
        if spans or (missing[stop - 1] & ~missing[stop]).sum() < 2:
            moves = np.where(missing[first:stop], 0, x[first:stop])
            values[stop] += moves.sum(axis=0)
            carried[first:stop] = moves.any(axis=1)
    return values[~closed], carried
