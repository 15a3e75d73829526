"""Returns that look more like a fault in the prices than a move of the market."""

import warnings

import numpy as np
import pandas as pd

from core.wording import counted, iso, listed
from data.notes import Note

_SMALLEST = np.log(1.35)
_NEIGHBOURS = np.r_[-20:0, 1:21]
_REVERSAL_DAYS = np.arange(1, 6)
_CHUNK = 50_000
# How many times the ninth decile of a series' changes a suspect one is.
_LEAP = 15


def no_suspects() -> pd.DataFrame:
    types = {"asset": "str", "date": "datetime64[us]", "return": "float64", "reason": "str"}
    return pd.DataFrame({name: pd.Series(dtype=dtype) for name, dtype in types.items()})


def find_suspects(returns: pd.DataFrame) -> pd.DataFrame:
    """The suspect cells of a table of log returns: asset, date, simple return and reason."""
    values = returns.to_numpy()
    rows, columns = np.divmod(np.flatnonzero((values > _SMALLEST) | (values < -_SMALLEST)), values.shape[1])
    if not len(rows):
        return no_suspects()
    market = np.zeros(len(values))
    days = np.unique(rows)
    days = days[np.isfinite(values[days]).sum(axis=1) >= 5]
    market[days] = np.nanmedian(values[days], axis=1)
    reasons = np.concatenate(
        [_reasons(values, market, rows[i : i + _CHUNK], columns[i : i + _CHUNK]) for i in range(0, len(rows), _CHUNK)]
    )
    rows, columns = rows[reasons != ""], columns[reasons != ""]
    with np.errstate(over="ignore"):
        simple = np.expm1(values[rows, columns])
    found = {"asset": returns.columns[columns], "date": returns.index[rows], "return": simple}
    return pd.DataFrame({**found, "reason": pd.array(reasons[reasons != ""], dtype="str")})


def find_suspect_changes(changes: pd.DataFrame) -> pd.DataFrame:
    """The suspect cells of a table of changes in levels, which have no natural size but each series' own."""
    values = changes.to_numpy()
    sizes = changes.abs()
    large = sizes.where(sizes > 0).quantile(0.9).to_numpy()
    rows, columns = np.nonzero(sizes.to_numpy() > _LEAP * large)
    if not len(rows):
        return no_suspects()
    reasons = np.where(
        _undone(values, rows, columns),
        "The jump is undone within five days, as with a bad quote.",
        "The jump is far beyond the series' other changes, as with a change of unit or of definition.",
    )
    found = {"asset": changes.columns[columns], "date": changes.index[rows], "return": values[rows, columns]}
    return pd.DataFrame({**found, "reason": pd.array(reasons, dtype="str")})


def in_periods(suspects: pd.DataFrame, periods: pd.Series, moves: pd.DataFrame, kind: str) -> pd.DataFrame:
    """The suspect cells of a resampled panel. `periods` gives each day's new date. A jump that is undone drops out."""
    found = suspects[suspects["date"].isin(periods.index)]
    if found.empty:
        return no_suspects()
    found = found.assign(date=periods[found["date"]].to_numpy())
    sums = moves.to_numpy()[moves.index.get_indexer(found["date"]), moves.columns.get_indexer(found["asset"])]
    daily = found["return"].to_numpy() if kind == "levels" else np.log1p(found["return"].to_numpy())
    found = found.assign(**{"return": sums if kind == "levels" else np.expm1(sums)})[np.abs(sums) > np.abs(daily) / 2]
    return found.drop_duplicates(["asset", "date"]).reset_index(drop=True)


def suspect_notes(suspects: pd.DataFrame, kind: str = "returns") -> tuple[Note, ...]:
    if suspects.empty:
        return ()
    cells = name_cells(suspects, kind)
    noun, cause = ("changes", "a bad quote") if kind == "levels" else ("returns", "a split, a spin-off")
    text = (
        f"Suspect {noun}, which may come from {cause} or a change of unit, are kept until you leave "
        f"them out ({counted(len(cells), 'cell')}): {listed(cells, 50)}."
    )
    return (Note("warning", text, "drop_suspects", cells),)


def name_cells(suspects: pd.DataFrame, kind: str) -> tuple[str, ...]:
    """Each row of `Panel.suspects` in words, as the notes give it."""
    cells = zip(suspects["asset"], suspects["date"], suspects["return"], strict=True)
    return tuple(f"{asset} on {iso(date)} ({_move(value, kind)})" for asset, date, value in cells)


def _move(value: float, kind: str) -> str:
    return f"{value:+.4g}" if kind == "levels" else "over a millionfold" if value > 1e6 else f"{value:+.0%}"


def _reasons(values: np.ndarray, market: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """Why each large move is suspect, or '' where it passes for a crash or a rally."""
    move = values[rows, columns]
    size = np.abs(move)
    own = np.abs(move - market[rows])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # A cell may have no neighbours.
        usual = np.fmax(np.nanmedian(np.abs(_around(values, rows, columns, _NEIGHBOURS)), axis=1), 0.004)
    undone = _undone(values, rows, columns)
    # A split leaves an ordinary day's move on top of a round ratio. Crashes seldom land so close to one.
    off_three_for_two = np.abs(move - market[rows] + np.log(1.5))
    rules = {
        "The price changes about 100-fold, as between pence and pounds.": np.abs(size - np.log(100)) < 0.25,
        "The jump is undone within five days, as with a bad price.": undone & (size > 20 * usual),
        "The price about halves, doubles or more, as in an unadjusted split or spin-off.": (size > np.log(4.5))
        | ((size > np.log(1.8)) & (own > np.log(1.7)) & (size > 10 * usual))
        | ((size > np.log(1.8)) & (own < 0.1) & (size > 30 * usual)),
        "The price falls by a third, as in an unadjusted 3-for-2 split.": (off_three_for_two < 3 * usual)
        & (size > 20 * usual),
        "The move is over 60 times the asset's usual one, as in an unadjusted spin-off.": own > 60 * usual,
    }
    first = np.select(list(rules.values()), range(len(rules)), default=len(rules))
    return np.array([*rules, ""], dtype=object)[first]


def _undone(values: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    move = values[rows, columns][:, None]
    undoing = _around(values, rows, columns, np.r_[-_REVERSAL_DAYS, _REVERSAL_DAYS])
    return np.asarray((np.abs(undoing + move) < 0.1 * np.abs(move)).any(axis=1))


def _around(values: np.ndarray, rows: np.ndarray, columns: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    near = rows[:, None] + offsets
    inside = (near >= 0) & (near < len(values))
    return np.where(inside, values[np.where(inside, near, 0), columns[:, None]], np.nan)
