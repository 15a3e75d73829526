"""The lines of a holdings file that repeat others: totals, and the lots of a position."""

import re

import numpy as np

from core.wording import listed
from data.holdings.arithmetic import is_whole
from data.holdings.headings import is_account, is_portfolio
from data.holdings.securities import Securities
from data.holdings.sheet import Reading, Sheet

_TICKER = re.compile(r"[A-Z0-9^][A-Z0-9./=&-]{0,11}( [A-Z]{1,2})?( Equity)?\**")
_LOT = re.compile(r"(?i)(tax ?)?lots?|detail")
_MOST_LOTS = 500


def find_lots(sheet: Sheet, securities: Securities, amounts: np.ndarray, reading: Reading) -> np.ndarray:
    """The lines that follow a position and add up to it, and are marked as lots or have no name."""
    names, lots = securities.names, np.zeros(len(amounts), dtype=bool)
    keys = [
        texts for texts, top in zip(sheet.texts, sheet.headings, strict=True) if is_account(top) or is_portfolio(top)
    ]
    keys.append(sheet.sections)
    marked = [any(_LOT.fullmatch(sheet.texts[i][row]) for i in sheet.worded) for row in range(len(amounts))]
    for head in np.flatnonzero(securities.plain & np.isfinite(amounts) & (amounts != 0)).tolist():
        stop = head + 1
        while (
            not lots[head]
            and stop < min(len(names), head + _MOST_LOTS)
            and (names[stop] == names[head] or securities.nameless[stop])
            and not securities.called_total[stop]
            and all(texts[stop] in ("", texts[head]) for texts in keys)
        ):
            stop += 1
            if not _same(amounts[head + 1 : stop].sum(), amounts[head], stop - head):
                continue
            if (marked[head + 1] and not marked[head]) or securities.nameless[head + 1]:
                lots[head + 1 : stop] = True
                break
            if stop - head > 2:
                reading.doubts.append(
                    f"The first line of {names[head]} is the sum of the next ones. They are all added up, so remove it "
                    "if it is their total."
                )
                break
    return lots


def find_totals(securities: Securities, amounts: np.ndarray, unpriced: np.ndarray, reading: Reading) -> np.ndarray:
    """The lines that are the sum of a run of lines just above or below them, and those that say that they are totals.

    A holding may be such a sum by chance, so a line must also lack something that holdings have: a name that is an
    asset's or a ticker, or a price.
    """
    names, x = securities.names, np.nan_to_num(amounts)
    held = np.array([name in securities.assets for name in names])
    tickers = np.array([bool(_TICKER.fullmatch(name)) for name in names])
    bare = ~held & ~securities.cash & (securities.nameless | unpriced)
    evident = securities.called_total | bare
    # Among names in words, one more says nothing. There, only the first and the last line can be a total.
    odd = ~held & ~securities.cash & ~tickers & (not unpriced.any())
    if 2 * odd.sum() > len(odd):
        odd[np.flatnonzero(x)[1:-1]] = False
    odd &= not is_whole(x[~securities.called_total].sum(), 0.005)
    whole_without_odd = is_whole(x[~odd & ~evident].sum(), 0.005)
    totals, unsure, unproved = np.zeros(len(x), dtype=bool), [], []
    for i in np.flatnonzero((evident | odd) & np.isfinite(amounts)):
        later = x[i + 1 :] * ~evident[i + 1 :]
        runs = [run[run != 0] for run in ((x * ~totals)[:i][::-1], later, later * ~odd[i + 1 :])]
        fewest = 1 if evident[i] or whole_without_odd else 2
        if any(_is_run(run, x[i], fewest, loose=bool(securities.called_total[i])) for run in runs):
            totals[i] = True
            several = evident[i] and any(_is_run(run, x[i], 2, loose=False) for run in runs)
            unsure += [] if securities.called_total[i] or securities.nameless[i] or several else [i]
        elif securities.called_total[i] and not securities.cash[i] and not held[i]:
            totals[i] = True
            unproved.append(i)
    totals |= securities.called_total & np.isnan(amounts)
    whole = x[~totals].sum()
    if guessed := [names[i] for i in unsure if not is_whole(whole, 0.005)]:
        reading.doubts.append(f"{listed(guessed, 3)} is the sum of the lines beside it, so it is taken for a total.")
    if unproved and not any(_same(whole, x[i], len(x)) for i in np.flatnonzero(totals)):
        i = max(unproved, key=lambda i: abs(x[i]))
        reading.doubts.append(
            f"{names[i]} is left out as a total, but it is {x[i]:,.10g} and the lines add up to {whole:,.10g}. "
            "Check that no line is missing."
        )
    return totals


def _is_run(lines: np.ndarray, total: float, fewest: int, *, loose: bool) -> bool:
    """Whether the first so many lines add up to the total. Among many runs, one would come near it by chance."""
    sums = np.cumsum(lines)[fewest - 1 :]
    if not len(sums):
        return not total
    slack = 2e-3 if loose else 1e-5
    return bool((np.abs(sums - total) <= slack * abs(total)).any() or _same(sums[-1], total, len(lines)))


def _same(added: float, total: float, n_lines: int) -> bool:
    """Each line may have been rounded."""
    return bool(abs(added - total) <= min(2e-4 * n_lines**0.5, 5e-3) * abs(total))
