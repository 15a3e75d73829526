"""A panel from Yahoo Finance."""

from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

from core.wording import counted, iso, listed
from data.coverage import coverage_notes
from data.errors import DataError, FetchError
from data.limits import check_panel
from data.notes import Note
from data.panel import DateLike, Panel, as_date
from data.reading.cells.numbers import HUNDREDTHS
from data.reading.options import ReadOptions
from data.reading.record import Record
from data.reading.values.cleaning import valid_prices, without_infinities
from data.returns import price_returns
from data.suspects import find_suspects, suspect_notes
from data.yahoo.cache import forget_stale, recall, store
from data.yahoo.history import Failure, History, download
from data.yahoo.tickers import parse_tickers, spellings

Progress = Callable[[float, str], object]
# After this many tickers in a row have used up their retries, the rest are not asked for.
_PATIENCE = {Failure.OFFLINE: 2, Failure.RATE_LIMITED: 2, Failure.SERVER: 5}


def fetch_panel(
    tickers: str | Iterable[str],
    start: DateLike,
    end: DateLike | None = None,
    *,
    index: str | None = None,
    progress: Progress | None = None,
) -> Panel:
    """Daily log returns of Yahoo's adjusted closes.

    Parameters
    ----------
    tickers : list of str, or text with any separators
    start, end : dates, both included. `end` defaults to today.
    index : the ticker of a series to chart, such as ^GSPC
    progress : called with the fraction done and a phrase

    Returns
    -------
    Panel
        A ticker that fails is named in its notes, with the cause. If all fail, `FetchError` says the same.
        A day whose exchange has not closed yet is left out.

    Examples
    --------
    >>> import eigenbreak as eb
    >>> panel = eb.fetch_panel("AAPL MSFT VOD.L", "2019-01-01", index="^GSPC")  # doctest: +SKIP
    """
    assets = parse_tickers(tickers)
    first, last = as_date(start), pd.Timestamp.today().normalize() if end is None else as_date(end)
    if first >= last:
        raise DataError(f"The start, {iso(first)}, is not before the end, {iso(last)}. Choose an earlier start.")
    check_panel(int(np.busday_count(first.date(), last.date())), len(assets))
    index = parse_tickers(index)[0] if index and index.strip() else None
    results = _fetch_all(list(dict.fromkeys([*assets, index] if index else assets)), first, last, progress)
    histories = {asset: result for asset in assets if isinstance(result := results[asset], History)}
    notes = _failure_notes({asset: result for asset in assets if isinstance(result := results[asset], Failure)})
    if not histories:
        raise FetchError(" ".join(map(str, notes)))
    levels, record = None, Record(ReadOptions())
    if index and isinstance(result := results[index], History):
        levels = _cleaned(result.closes.to_frame(index), record)[index].dropna()
    elif index and isinstance(result, Failure):
        notes.append(Note("warning", f"The index {index} was not fetched: {result.value}.", None, (index,)))
    closes = pd.concat({asset: history.closes for asset, history in histories.items()}, axis=1, sort=True)
    prices = _cleaned(closes, record).rename_axis("Date")
    returns, dropped = price_returns(prices)
    suspects = find_suspects(returns)
    coverage = coverage_notes(returns, quoted=closes.notna())
    notes += [*_market_notes(histories), *dict.fromkeys(record.notes), *dropped, *coverage, *suspect_notes(suspects)]
    return Panel(returns, tuple(notes), "Yahoo Finance", levels, suspects=suspects, prices=prices)


def unreached(panel: Panel) -> set[str]:
    """The tickers that a fetched panel lacks for a reason that may pass, such as a rate limit."""
    causes = [failure.value for failure in Failure if failure.passing]
    return {name for note in panel.notes if any(cause in note.text for cause in causes) for name in note.subjects}


def _cleaned(closes: pd.DataFrame, record: Record) -> pd.DataFrame:
    """As the prices of a file are. Yahoo's adjustment for dividends can make a close infinite, zero or negative."""
    return valid_prices(without_infinities(closes, record), np.zeros(closes.shape[1], dtype=bool), record)


def _fetch_all(
    tickers: list[str], start: pd.Timestamp, end: pd.Timestamp, progress: Progress | None
) -> dict[str, History | Failure]:
    results: dict[str, History | Failure] = {}
    streak: list[Failure] = []
    forget_stale()
    for done, ticker in enumerate(tickers):
        if progress:
            progress(done / len(tickers), f"Fetching {ticker} ({done + 1:,} of {len(tickers):,})")
        result: History | Failure = Failure.INVALID
        for symbol in spellings(ticker):
            if stored := recall(symbol, start, end):
                result = stored
            elif streak and len(streak) >= _PATIENCE[streak[-1]]:
                result = streak[-1]
            else:
                result = download(symbol, start, end)
                streak = [*streak, result] if isinstance(result, Failure) and result.passing else []
                if isinstance(result, History):
                    store(symbol, start, end, result)
            if result is not Failure.UNKNOWN:
                break
        results[ticker] = result
    if progress:
        progress(1.0, "Fetched")
    return results


def _failure_notes(failures: dict[str, Failure]) -> list[Note]:
    remedies = {
        Failure.INVALID: "Write symbols as Yahoo does, such as BRK-B or VOD.L.",
        Failure.UNKNOWN: "Check the spelling and the dates.",
        Failure.RATE_LIMITED: "Fetch again in a few minutes: what has arrived is kept.",
        Failure.OFFLINE: "Check the connection and fetch again, or upload a file.",
        Failure.SERVER: "Fetch again later: what has arrived is kept.",
    }
    notes = []
    for failure, remedy in remedies.items():
        if names := tuple(ticker for ticker in failures if failures[ticker] is failure):
            text = f"No prices for {counted(len(names), 'ticker')} ({failure.value}): {listed(names, 20)}. {remedy}"
            notes.append(Note("warning", text, None, names))
    return notes


def _market_notes(histories: dict[str, History]) -> list[Note]:
    # Pence and pounds give the same returns.
    currencies = {asset: HUNDREDTHS.get(history.currency, history.currency) for asset, history in histories.items()}
    zones = {asset: history.zone for asset, history in histories.items()}
    notes = []
    for values, text in (
        (currencies, "The prices are in different currencies, and were not converted: {}."),
        (
            zones,
            "The exchanges are in different time zones: {}. Different closing times and holidays blur correlations.",
        ),
    ):
        members: dict[str, list[str]] = {}
        for asset, value in values.items():
            members.setdefault(value, []).append(asset)
        members.pop("", None)
        if len(members) > 1:
            parts = (f"{value} ({listed(assets, 3)})" for value, assets in members.items())
            notes.append(Note("warning", text.format(listed(parts))))
    return notes
