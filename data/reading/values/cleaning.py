"""Numbers that stand for no value."""

import numpy as np
import pandas as pd

from core.wording import counted, iso, listed
from data.reading.record import Record

_CODES = np.array([-99.99, -999, -999.9, -999.99, -9999, -9999.9, -9999.99, -99999, -999999, -66, -77, -88, -99])
# These could be prices, or returns in percent, so they are known for codes only among returns in decimals.
_RETURN_CODES = np.array([-0.9999, 99.99, 999.99, 9999, 99999])
_HUGE = 1e30  # Some programs write the largest float for infinity.


def without_infinities(values: pd.DataFrame, record: Record) -> pd.DataFrame:
    x = values.to_numpy()
    return blank_out(values, (x > _HUGE) | (x < -_HUGE), "Infinite values count as missing", record)


def without_codes(values: pd.DataFrame, in_points: bool, record: Record) -> pd.DataFrame:
    """The values less infinities and the numbers that databases write for 'missing'. In basis points, -66 is none."""
    x = values.to_numpy()
    values = without_infinities(values, record)
    coded = x <= _CODES.max()
    coded[coded] = np.isin(x[coded], _CODES)
    if coded.any():
        # A spread in basis points passes through -66 on its way from -65 to -67.
        passing = (np.abs(np.diff(x, axis=0)) < 10) & (coded[1:] != coded[:-1]) & (x[1:] > -110)
        coded &= ~((passing.any(axis=0) | in_points) & (x > -99.5))
    if not coded.any():
        return values
    codes = listed(f"{code:g}" for code in np.unique(x[coded])[::-1])
    record.guess(f"{codes} marks a missing value ({counted(int(coded.sum()), 'cell')}).")
    return values.mask(coded)


def without_return_codes(returns: pd.DataFrame, record: Record) -> pd.DataFrame:
    """Simple returns in decimals, less the codes for 'missing' that were scaled along with them, or are positive."""
    x = returns.to_numpy()
    coded = np.abs(x) > 0.999
    coded[coded] = np.isclose(x[coded][:, None], _RETURN_CODES, rtol=1e-9, atol=0).any(axis=1)
    return blank_out(returns, coded, "Returns of -99.99% and of 9999 are taken as codes for a missing value", record)


def valid_prices(prices: pd.DataFrame, midpoints: np.ndarray, record: Record) -> pd.DataFrame:
    """Positive prices. In the columns marked by `midpoints`, a minus sign is only a flag."""
    x = prices.to_numpy()
    if (flagged := (x < 0) & midpoints).any():
        record.guess(
            f"A negative price is read as a bid-ask midpoint, as in CRSP ({counted(int(flagged.sum()), 'cell')})."
        )
        prices = prices.mask(flagged, -prices)
    return blank_out(prices, (x <= 0) & ~flagged, "Prices of zero or less count as missing", record)


def blank_out(values: pd.DataFrame, faulty: np.ndarray, text: str, record: Record) -> pd.DataFrame:
    """The values without the faulty cells, which a warning names."""
    if not faulty.any():
        return values
    rows, columns = np.nonzero(faulty)
    cells = [f"{values.columns[j]} on {iso(values.index[i])}" for i, j in zip(rows[:5], columns[:5], strict=True)]
    which = ", among them" if len(rows) > len(cells) else ":"
    record.warn(f"{text} ({counted(len(rows), 'cell')}){which} {listed(cells)}.", values.columns[faulty.any(axis=0)])
    return values.mask(faulty)
