"""Whether the numbers are levels, such as yields and spreads, which are differenced; and their unit."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from core.wording import listed
from data.reading.cells import rates
from data.reading.cells.headings import role_of
from data.reading.layout.quotes import Quotes
from data.reading.record import Record
from data.returns import step_in_days

PERCENTAGE_POINTS, BASIS_POINTS = "percentage points", "basis points"
# Few yields in percent stay above the first for long, and few bonds' prices below the second.
_LARGEST_YIELD, _CHEAPEST_BOND = 30, 70


def guess_levels(quotes: Quotes, smooth: np.ndarray, drifting: np.ndarray) -> tuple[str, str] | None:
    """The kind, levels or changes, and why. The masks mark the columns that move little, and do so through zero."""
    role, text = role_of(quotes.heading), quotes.text
    if (role and role.is_return and not rates.YIELD_OR_RETURN.search(quotes.heading)) or rates.RETURNS.search(
        quotes.about
    ):
        return None
    if _most(quotes, rates.RETURNS.search):
        return None
    x = quotes.values.to_numpy()
    some = slice(None, None, x.shape[1] // 20 + 1)
    x, smooth, drifting = x[:, some], smooth[some], drifting[some]
    lasting = smooth.copy()
    if not smooth.all():
        lasting[~smooth] = _lasting(x[:, ~smooth])
    cause = names_levels(quotes)
    # A few rows show no drift, but they do show a curve's points standing apart.
    apart = bool(cause) and len(x) < 20 and np.nansum(np.abs(np.diff(x, axis=0))) < 0.4 * np.nansum(np.abs(x))
    spread = rates.SPREADS.search(text) or rates.BASIS_POINTS.search(text)
    if (drifting | lasting).mean() <= 0.5 and not apart:
        # '% change' is a return, unless it is said to be in a yield.
        relative = rates.PERCENT.search(text) and not (spread or rates.YIELDS.search(text))
        differenced = rates.BASIS_POINTS.search(text) or (rates.CHANGES.search(text) and not relative)
        return ("changes", cause) if cause and differenced else None
    sizes = np.array([np.median(np.abs(known[:: len(known) // 200 + 1])) for known in (y[~np.isnan(y)] for y in x.T)])
    if cause and (spread or _sized_like_yields(x, float(np.median(sizes)), quotes)):
        return "levels", cause
    if rates.BASIS_POINTS.search(quotes.about) or _most(quotes, lambda n: n != "bp" and rates.BASIS_POINTS.search(n)):
        return "levels", "they are in basis points"
    if rates.PRICES.search(quotes.about) and not drifting.all():
        return None
    small = sizes.max() < _LARGEST_YIELD
    signed = drifting | (lasting & ((x < 0).sum(axis=0) > 2) & ~smooth)
    if signed.mean() > 1 / 3 or (signed.any() and small):
        return "levels", "they move slowly, and go below zero"
    in_percent = rates.PERCENT.search(quotes.about) or _most(quotes, rates.PERCENT.search)
    if _most(quotes, quotes.in_percent.__contains__) or (small and in_percent and lasting.mean() > 0.5):
        return "levels", "they are percentages that move slowly"
    foreign = rates.EXCHANGE.search(text) or _most(quotes, rates.names_a_currency)
    if small and not foreign and (rates.RATES.search(quotes.about) or _most(quotes, rates.RATES.search)):
        return "levels", "the headings speak of rates"
    return None


def _sized_like_yields(x: np.ndarray, size: float, quotes: Quotes) -> bool:
    """Bonds and their futures are named by maturity too. They cost about 100, and are not quoted in whole numbers."""
    if not rates.YIELDS.search(quotes.text):
        return size < _LARGEST_YIELD or not np.nansum(x % 1)
    return size < _CHEAPEST_BOND or rates.are_maturities(list(quotes.values.columns))


def doubt_prices(quotes: Quotes, record: Record) -> None:
    """Warn where values that are read as prices, or some of them, are named like yields."""
    values = quotes.values
    spoken = rates.YIELDS.search(quotes.about) or (values.shape[1] > 1 and names_levels(quotes))
    rated = rates.RATES.search(quotes.heading) and not _most(quotes, rates.names_a_currency)
    if spoken or (rated and not rates.EXCHANGE.search(quotes.text)):
        text = "The values are read as prices, but the headings suggest yields or spreads. If so, read them as levels."
        record.warn(text, option="kind")
    elif names := [n for n in values.columns if rates.names_a_rate(n) and values[n].median() < _LARGEST_YIELD]:
        text = f"Some columns are named like yields or spreads, but are read as prices with the rest: {listed(names)}."
        record.warn(f"{text} Leave them out if they are no prices.", names)


def in_own_unit(quotes: Quotes, kind: str, record: Record) -> tuple[pd.DataFrame, str | None]:
    """Levels or changes as they were written, and the unit of the changes if it is known."""
    values = quotes.values
    if quotes.in_percent:
        values = values * np.where(values.columns.isin(quotes.in_percent), 100, 1)
    if quotes.own_measure:
        return values, quotes.own_measure.partition(" in ")[2] or None
    moves = (values.diff() if kind == "levels" else values).abs()
    sizes = moves.where(moves > 0).median().dropna() / step_in_days(values.index) ** 0.5
    typical = float(sizes.median()) if len(sizes) else 0.0
    in_points = [name for name in values.columns if rates.BASIS_POINTS.search(name)]
    larger = list(sizes.index[sizes > 25 * sizes.quantile(0.25, interpolation="lower")]) if len(sizes) else []
    smaller = list(sizes.index[sizes < typical / 25])
    if odd := larger or smaller or (in_points if len(in_points) < values.shape[1] else []):
        record.warn(
            f"Some columns may be in another unit than the rest, such as basis points beside percent: {listed(odd)}. "
            "Bring them to one unit, or use the correlation scale.",
            odd,
        )
        return values, None
    if record.options.percent is not None:
        record.choose("percent", record.options.percent)
    return values, _unit(quotes, values, typical, kind, record)


def _unit(quotes: Quotes, values: pd.DataFrame, move: float, kind: str, record: Record) -> str | None:
    """A yield moves by 0.01 to 0.1 a day in percent, and so by 1 to 10 in basis points."""
    said, like_points = record.options.percent, move > 0.3
    if said is not True and rates.BASIS_POINTS.search(quotes.text):
        return BASIS_POINTS
    if said or (said is None and (quotes.in_percent or rates.PERCENT.search(quotes.text))):
        if move > 0.8:
            record.warn(f"The values are read as percent, but move by {move:.2g} a day, as basis points would.")
        return PERCENTAGE_POINTS
    if not names_levels(quotes):
        return None
    if like_points and not rates.SPREADS.search(quotes.text) and values.abs().median().median() < _CHEAPEST_BOND:
        record.warn(f"No unit is given, and moves of {move:.2g} a day may be in basis points or in percent.")
        return None
    if like_points:
        record.warn("No unit is given. By their size, the values are taken to be in basis points, not percent.")
        return BASIS_POINTS
    if said is None and kind == "levels" and move > 0.002 and values.abs().max().max() > 0.25:
        record.guess("By their size, the values are in percent, so the changes are in percentage points.", "percent")
        return PERCENTAGE_POINTS
    return None


def names_levels(quotes: Quotes) -> str:
    """How the text says that the values are yields or spreads, if it does."""
    about = quotes.about
    priced = rates.PRICES.search(quotes.title) or _most(quotes, rates.PRICES.search)
    if rates.YIELDS.search(quotes.heading) or rates.SPREADS.search(quotes.heading) or _most(quotes, rates.names_a_rate):
        return "the headings name yields or spreads"
    spoken = rates.YIELDS.search(about) or rates.SPREADS.search(about)
    if (spoken or not priced) and rates.are_maturities(list(quotes.values.columns)):
        return "" if rates.EXCHANGE.search(about) and not spoken else "the headings are maturities"
    if (spoken and not priced) or any(2 * sum(map(rates.names_a_rate, row)) > len(row) for row in quotes.legend):
        return "the text above them speaks of yields or spreads"
    return ""


def _most(quotes: Quotes, test: Callable[[str], object]) -> bool:
    names = quotes.values.columns[:: quotes.values.shape[1] // 40 + 1].tolist()
    return 2 * sum(bool(test(name)) for name in names) > len(names)


def _lasting(x: np.ndarray) -> np.ndarray:
    """Whether each column stays near its last value. Independent draws move by 1.4 times their spread, on average."""
    frame = pd.DataFrame(x)
    steps, spread = frame.diff().abs().mean(), (frame - frame.median()).abs().mean()
    return np.asarray((steps < 0.7 * spread) & (frame.count() >= 10))
