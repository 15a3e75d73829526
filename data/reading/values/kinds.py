"""Whether the numbers are prices, returns or levels, judged by how they move."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.wording import counted, listed
from data.errors import AmbiguousError
from data.reading.cells.headings import plain, role_of
from data.reading.layout.quotes import Quotes
from data.reading.options import KINDS
from data.reading.record import Record
from data.reading.values.levels import doubt_prices, guess_levels, names_levels
from data.returns import step_in_days

_LOG = re.compile(
    r"(?i)(?<![a-z])(log|ln)[\W_]*(ret|rend)|ret\w*[\W_]+(log|ln)(?![a-z])|logarithmi|continuously comp|对数收益"
)
# In capitals, LOG and LN are more often a ticker and Bloomberg's code for London.
_LOG_PRICES = re.compile(
    r"(?<![A-Za-z])([Ll](og|n|ogarithms? of)[ _(-]*(?i:(adj[a-z]*[ _]?)?(price|prc|clos|level))|LOG[ _]PRICE)"
)
_LONDON = re.compile(r"(?<=[A-Z0-9/.]) LN(?= [A-Z][a-z])")
_ENOUGH = 20


@dataclass(frozen=True)
class Behaviour:
    """For each column, what it moves like. A constant, or a few positive numbers, is like nothing."""

    counts: np.ndarray
    like_prices: np.ndarray
    like_returns: np.ndarray
    positive: np.ndarray
    drifting: np.ndarray  # changing little from day to day, but through zero, as cumulative returns and spreads do
    midpoints: np.ndarray  # a minus sign that comes and goes while the size stays, as in CRSP's prices


def observe(values: pd.DataFrame) -> Behaviour:
    x = values.to_numpy()
    if len(x) > 1_000 and x.min() > 0:
        x = x[np.r_[:200, len(x) // 2 : len(x) // 2 + 200, -200:0]]  # Without gaps or signs, three stretches tell all.
    if not x.all():
        x = np.where(x == 0, np.nan, x)
    known = ~np.isnan(x)
    now, before = x[1:], (x if known.all() else pd.DataFrame(x).ffill().to_numpy())[:-1]
    size = np.abs(now)
    step = np.abs(size - np.abs(before))
    moved, small = step > 0, step < 0.25 * size
    n_moves, counts, negatives = moved.sum(axis=0), known.sum(axis=0), (x < 0).sum(axis=0)
    # Between two returns, a change of under a quarter has a chance of about one in six.
    smooth = (moved & small).sum(axis=0) > 0.6 * n_moves
    # A price of a few ticks moves by a large part of itself, but seldom.
    smooth |= (negatives == 0) & (n_moves > 0) & (3 * n_moves < 2 * counts) & (counts >= _ENOUGH)
    flips = (now < 0) != (before < 0)
    flips &= ~np.isnan(step)
    midpoints = smooth & (negatives > 0) & ((flips & small).sum(axis=0) >= 0.8 * flips.sum(axis=0)) & flips.any(axis=0)
    midpoints &= np.fmin.reduce(np.abs(x), axis=0) > 0.01
    drifting = smooth & ~midpoints & (negatives > 0.02 * counts) & (counts >= _ENOUGH) & (negatives > 2)
    like_prices = smooth & ~drifting & ((negatives == 0) | midpoints | (counts >= _ENOUGH))
    like_returns = ~like_prices & ~drifting & (negatives > 0) & ((n_moves > 0) | (len(x) == 1))
    return Behaviour(counts, like_prices, like_returns, (negatives == 0) & (n_moves > 0), drifting, midpoints)


def are_log_prices(values: pd.DataFrame, quotes: Quotes, record: Record) -> bool:
    if record.options.kind not in (None, "prices") or not _LOG_PRICES.search(f"{quotes.title}\n{quotes.heading}"):
        return False
    seen = observe(values)  # 'Log price changes' are returns.
    return bool(values.abs().max().max() < 25 and (seen.like_prices | seen.drifting).mean() > 0.5)


def decide_kind(quotes: Quotes, seen: Behaviour, record: Record) -> str:
    says_log = bool(_LOG.search(_LONDON.sub("", f"{quotes.title}\n{quotes.heading}")))
    if kind := record.options.kind:
        record.choose("kind", kind)
        _doubt_given(kind, quotes, seen, record)
        return kind
    if quotes.own_measure:
        kind, cause = "log" if quotes.own_measure == "log returns" else "changes", "the heading says so"
    else:
        kind, cause = _as_levels(quotes, seen, says_log) or (_guess(quotes, seen, says_log), "")
    if kind == "prices" and _are_gross(quotes.values.to_numpy()[-250:, :50] / 100):
        text = "The values keep coming back to 100. If 102 is a gain of 2%, read them as gross returns in percent."
        record.warn(text, option="kind")
    if kind == "prices":
        doubt_prices(quotes, record)
    texts = {
        "prices": "The values are read as prices.",
        "simple": "The values are read as simple returns. Log returns look the same: say so if that is what they are.",
        "log": "The values are read as log returns, as the heading says.",
        "gross": "The values stay near 1, and are read as gross returns: 1.02 is a gain of 2%.",
        "levels": f"The values are read as levels, such as yields or spreads, and differenced, because {cause}.",
        "changes": f"The values are read as changes in levels, such as yields or spreads, because {cause}.",
    }
    record.choose("kind", kind, texts[kind])
    return kind


def _doubt_given(kind: str, quotes: Quotes, seen: Behaviour, record: Record) -> None:
    if len(quotes.values) < _ENOUGH:
        return
    if kind in ("simple", "log", "changes") and (seen.like_prices | seen.drifting).mean() > 0.5:
        noun = "changes" if kind == "changes" else "returns"
        record.warn(f"The values are read as {noun}, as asked, but they move like prices or levels.", option="kind")
    elif kind == "levels" and seen.like_returns.all() and not _as_levels(quotes, seen, False):
        record.warn("The values are read as levels, as asked, but they move like returns or changes.", option="kind")
    elif kind == "prices" and _as_levels(quotes, seen, False):
        record.warn("The values are read as prices, but they look like yields or spreads.", option="kind")


def _as_levels(quotes: Quotes, seen: Behaviour, says_log: bool) -> tuple[str, str] | None:
    if says_log or seen.midpoints.mean() > 0.2 or is_crsp_price(quotes.heading):
        return None
    found = guess_levels(quotes, seen.like_prices, seen.drifting)
    x = quotes.values.to_numpy()
    # Cumulative returns also move slowly through zero, so only their headings can make them levels.
    if found and not names_levels(quotes) and _start_from_zero(x[:, :: x.shape[1] // 50 + 1]):
        return None
    return found


def is_crsp_price(heading: str) -> bool:
    return plain(heading) in ("prc", "dlyprc", "mthprc", "altprc")


def _guess(quotes: Quotes, seen: Behaviour, says_log: bool) -> str:
    returns = "log" if says_log else "simple"
    role = role_of(quotes.heading)
    n_prices, n_returns, n_drifting = seen.like_prices.sum(), seen.like_returns.sum(), seen.drifting.sum()
    if n_drifting > (n_prices + n_returns) / 3 and not (role and role.is_price and n_prices):
        raise _neither("drift through zero, as cumulative returns do")
    headed_returns = says_log or bool(role and role.is_return) or 2 * len(quotes.in_percent) > len(seen.counts)
    if n_returns > n_prices or (headed_returns and n_returns) or (headed_returns and len(quotes.values) < 5):
        return returns
    if n_returns == n_prices > 0 and _are_rates(quotes.values, seen):
        return returns
    headed_prices = bool(role and role.is_price)
    x = quotes.values.to_numpy()
    x = x[:, :: x.shape[1] // 50 + 1]
    if not headed_prices and _are_gross(x):  # A pegged price also comes back to 1.
        return "gross"
    if 2 * len(quotes.in_percent) > len(seen.counts) and n_prices:
        raise _neither("are percentages that change little from one date to the next, as yields do")
    if headed_returns and not n_prices:
        return returns
    # An index of total returns is based at 1 or more, where cumulative returns start from 0.
    if headed_returns and (quotes.values.bfill().iloc[0].median() < 0.5):
        raise _neither("are headed as returns, yet change little from one date to the next, as cumulative ones do")
    if not headed_prices and _start_from_zero(x):
        raise _neither("start from zero and build up, as cumulative returns do")
    volumes = _like_volumes(quotes.values)
    rough = (seen.positive & ~seen.like_prices & (seen.counts > 2)) | volumes
    if rough.sum() > (seen.like_prices & ~volumes).sum() and not headed_prices:
        raise _neither("are never negative, yet leap from one date to the next, as volumes do")
    return "prices"


def _are_rates(values: pd.DataFrame, seen: Behaviour) -> bool:
    """Whether the columns that move like prices are no larger than the returns beside them, as a risk-free rate is."""
    sizes = values.abs().median().to_numpy()
    return bool(np.median(sizes[seen.like_prices]) < np.median(sizes[seen.like_returns]))


def _like_volumes(values: pd.DataFrame) -> np.ndarray:
    """Large whole numbers that change by over a tenth on most days, as no price does."""
    x = values.to_numpy()[-300:]
    found = ((x >= 1_000) & (x == np.floor(x))).sum(axis=0) >= np.maximum(0.9 * (x > 0).sum(axis=0), _ENOUGH)
    if not found.any() or step_in_days(values.index) > 4:
        return np.zeros_like(found)
    steps = np.abs(np.diff(x, axis=0))
    return found & (2 * (steps > 0.1 * x[1:]).sum(axis=0) > (steps >= 0).sum(axis=0))


def _start_from_zero(x: np.ndarray) -> bool:
    """A sum of returns starts within a step or two of zero, and touches it. A price starts many steps away."""
    starts = [column[np.isfinite(column) & (column != 0)][:_ENOUGH] for column in x.T]
    near = [np.abs(start).min() < 2.5 * np.median(np.abs(np.diff(start))) for start in starts if len(start) == _ENOUGH]
    persistent = np.nanmean(np.abs(np.diff(x, axis=0))) < 0.3 * np.nanmean(np.abs(x)) if near else False
    return bool(2 * sum(near) > x.shape[1] and persistent and (x <= 0).any())


def _like_flags(values: pd.DataFrame) -> np.ndarray:
    """Small whole numbers that start from zero, as a dummy variable or a number for the weekday does."""
    x = values.to_numpy()
    found = (x == 0).any(axis=0) & (x >= 1).any(axis=0) & (len(x) >= _ENOUGH)
    found[found] = (np.isin(x[:, found], range(7)) | np.isnan(x[:, found])).all(axis=0)
    return found


def _are_gross(x: np.ndarray) -> bool:
    """Gross returns come back to 1 at once, where a price near 1 wanders."""
    if not (np.abs(x - 1) < 0.15).any():
        return False
    x = np.where(x > 0, x, np.nan)
    steps = np.abs(np.diff(x, axis=0))
    pairs = steps > 0
    if len(x) < 10 or pairs.sum() < 9:
        return False
    distance = np.median(np.abs(x[1:][pairs] - 1))
    return bool(distance < 0.15 and distance < 1.05 * np.median(steps[pairs]))


def _neither(how: str) -> AmbiguousError:
    message = f"The values look like neither prices nor returns: they {how}. Give another file, or say what they are."
    return AmbiguousError(message, option="kind", alternatives=KINDS)


def without_strangers(values: pd.DataFrame, kind: str, seen: Behaviour, record: Record) -> pd.DataFrame:
    """The columns less those of another nature than the rest, such as an interest rate among returns."""
    if kind == "prices":
        strange = seen.like_returns | seen.drifting
        if strange.all() and not record.options.keep_columns:
            message = "The values cannot be prices, because many are negative. Say that they are returns or levels."
            raise AmbiguousError(message, option="kind", alternatives=KINDS[1:])
        strange |= _like_volumes(values)
    elif kind == "gross":
        strange = ~values.median().between(0.8, 1.25).to_numpy()
    else:
        strange = (seen.like_prices | seen.positive | seen.drifting) & (seen.counts >= _ENOUGH)
        sizes = values.abs().median().to_numpy() if seen.like_prices.any() and seen.like_returns.any() else None
        if sizes is not None:
            strange |= seen.like_prices & (sizes > 20 * np.median(sizes[seen.like_returns]))
    strange = strange | _like_flags(values)
    if not strange.any() or strange.all():
        return values
    names, like = values.columns[strange], "prices" if kind == "prices" else "returns"
    if record.options.keep_columns:
        record.warn(f"Kept columns that do not move like {like}: {listed(names)}.", names, "keep_columns")
        return values
    text = f"Left out {counted(len(names), 'column')} not moving like the other {like}: {listed(names)}."
    record.dropped(text, names, "keep_columns")
    return values.loc[:, ~strange]
