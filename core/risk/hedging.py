"""A book's hedge ratios before and after a date, and whether refitting them would have paid."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

import numpy as np
import pandas as pd
from scipy.special import stdtr

from core.errors import Caution, InputError
from core.inference.permutation import FEWEST_RUNS, MOST_RUNS, RUN_DAYS
from core.inference.runs import cut
from core.inputs import Array
from core.preparation import Frequency
from core.risk import jackknife
from core.risk.words import volatility_texts
from core.settings import MIN_ROWS, Settings
from core.wording import counted, iso, listed, p_text

POLICIES = ("keep", "roll", "restart")
# The rows that a restarted fit gets before it is scored: a month of days, or a dozen of anything longer.
_FIRST_DAYS, _FIRST_ROWS = 21, 12
_FEWEST_SCORED, _ROWS_AN_INSTRUMENT, _EXACT = 12, 3, 1e-6


@dataclass(frozen=True, eq=False, repr=False)
class Hedge:
    """The result of `RiskBridge.hedge`. A ratio is how much of an instrument to sell, in the unit of the weights.

    Attributes
    ----------
    date : Timestamp
    instruments : tuple of str
    policy : str
        What is advised: ``"keep"``, ``"roll"`` or ``"restart"``.
    advice : str
        That in one sentence.
    kind : str
        ``"returns"``, or ``"levels"``, where the ratios are sensitivities.
    settings : Settings
    warnings : tuple of Caution
    unit : str or None
        For levels, the move that a sensitivity is to where it is known, such as ``"percentage points"``.
    """

    date: pd.Timestamp
    instruments: tuple[str, ...]
    policy: str
    advice: str
    kind: str
    settings: Settings
    warnings: tuple[Caution, ...]
    _ratios: pd.DataFrame
    _residuals: pd.DataFrame
    unit: str | None = None

    def to_frame(self) -> pd.DataFrame:
        """Each `instrument`'s ratio `before` and `after`, with 90% intervals such as `before_low` to `before_high`."""
        return self._ratios.copy()

    def residuals(self) -> pd.DataFrame:
        """What each `policy` would have left out of sample: its `volatility` a year, and that `per_period`.

        `p_value` is for the policy leaving less than "keep" does, and allows for two being tried.
        """
        return self._residuals.copy()

    def summary(self) -> str:
        """The ratios, what each policy left, and the advice, as plain text."""
        tables = [table.to_string(index=False, float_format="{:.3g}".format, na_rep="") for table in self._tables()]
        return "\n".join([f"Hedge at {iso(self.date)}", *tables, *self._sentences()])

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        tables = (table.to_html(index=False, float_format="{:.3g}".format, na_rep="") for table in self._tables())
        return "".join([*tables, *(f"<p>{escape(text)}</p>" for text in self._sentences())])

    def _tables(self) -> list[pd.DataFrame]:
        return [self._ratios, self._residuals.dropna(subset="volatility")][: 1 + self._residuals["volatility"].any()]

    def _sentences(self) -> list[str]:
        return [*(f"Warning: {warning}" for warning in self.warnings if not warning.voids), self.advice]


def fit_hedge(
    book: pd.Series,
    instruments: pd.DataFrame,
    date: pd.Timestamp,
    frequency: Frequency,
    kind: str,
    settings: Settings,
    warnings: Sequence[Caution],
) -> Hedge:
    """Of the book's and the instruments' moves over both windows. A day that an instrument lacks is left out."""
    known = instruments.notna().all(axis=1).to_numpy()
    names, split = tuple(instruments.columns), int((instruments.index[known] <= date).sum())
    _require_room(instruments, date, min(split, int(known.sum()) - split))
    moves = np.c_[instruments.to_numpy(), book.to_numpy()][known]
    # Each series in a unit of its own, so that no choice of units makes the regression ill-conditioned.
    units = np.maximum(np.sqrt(np.square(moves).mean(axis=0)), 1e-300)
    z = np.c_[np.ones(len(moves)), moves / units]
    if min(np.linalg.svd(x[:, :-1] / np.sqrt(len(x)), compute_uv=False)[-1] for x in np.split(z, [split])) < _EXACT:
        raise InputError(
            f"No ratios can be fitted to {listed(names)}: in a window, one is constant or follows exactly from the "
            "others. Leave it out."
        )
    daily = frequency.unit == "day"
    first = max(_FIRST_DAYS if daily else _FIRST_ROWS, 2 * len(names) + 2)
    left = _left_by_policies(z, split, first)
    volatility, p = np.full(3, np.nan), np.full(3, np.nan)
    exact = len(left) > 1 and left[:, 0].std() < _EXACT
    if len(left) >= _FEWEST_SCORED:
        volatility = left.std(axis=0) * units[-1] * (not exact)
        p[1:] = 1 if exact else _pvalues(left, daily)
    annual = volatility * np.sqrt(frequency.per_year)
    residuals = pd.DataFrame({"policy": POLICIES, "volatility": annual, "per_period": volatility, "p_value": p})
    wins = (p <= settings.alpha) & (volatility < volatility[0])
    policy = POLICIES[int(np.where(wins, volatility, np.inf).argmin())]
    advice = _advice(policy, residuals.set_index("policy"), kind == "levels", frequency.unit, first)
    advice = " ".join([advice, *(warning.text for warning in warnings if warning.voids)])
    ratios = _ratios(z, split, units[-1] / units[:-1], daily).assign(instrument=names)
    columns = ["instrument", "before", "after", "before_low", "before_high", "after_low", "after_high"]
    if gaps := int((~known).sum()):
        warnings = [
            *warnings,
            Caution(f"The hedge leaves out {counted(gaps, frequency.unit)} that an instrument lacks."),
        ]
    return Hedge(date, names, policy, advice, kind, settings, tuple(warnings), ratios[columns], residuals)


def _require_room(instruments: pd.DataFrame, date: pd.Timestamp, rows: int) -> None:
    if rows < MIN_ROWS:
        known = instruments.notna().groupby(instruments.index <= date).sum().min()
        raise InputError(
            f"{known.idxmin()} leaves only {counted(rows, 'row')} in a window at {iso(date)}, and a hedge needs "
            f"{MIN_ROWS}. Choose an instrument that covers both windows."
        )
    if instruments.shape[1] > (most := rows // _ROWS_AN_INSTRUMENT):
        raise InputError(f"Windows of {rows} rows can fit at most {most} instruments. Choose fewer, or longer windows.")


def _slopes(grams: Array) -> Array:
    """Least squares from sums of zz', where z is 1, the instruments and the book."""
    return (np.linalg.pinv(grams[:, :-1, :-1], hermitian=True) @ grams[:, :-1, -1:])[:, 1:, 0]


def _n_runs(rows: int, daily: bool) -> int:
    return min(max(round(rows / RUN_DAYS), FEWEST_RUNS), MOST_RUNS) if daily else min(MOST_RUNS, rows // 2)


def _ratios(z: Array, split: int, scale: Array, daily: bool) -> pd.DataFrame:
    columns: dict[str, Array] = {}
    for side, x in zip(("before", "after"), np.split(z, [split]), strict=True):
        sets = jackknife.day_sets(len(x), _n_runs(len(x), daily))
        slopes = _slopes((x.T * sets[:, None, :]) @ x) * scale
        low, high = jackknife.intervals(slopes[0], slopes[0], [slopes[1:]]).T
        columns |= {side: slopes[0], f"{side}_low": low, f"{side}_high": high}
    return pd.DataFrame(columns)


def _left_by_policies(z: Array, split: int, first: int) -> Array:
    """(days, 3): the hedged book from `first` rows after the date, with each day's ratios fitted on earlier days."""
    padded = np.pad(z, ((1, 0), (0, 0)))
    sums = np.cumsum(padded[:, :, None] * padded[:, None, :], axis=0)
    days = np.arange(split + first, len(z))
    fitted = (sums[split : split + 1], sums[days] - sums[days - split], sums[days] - sums[split])
    return np.column_stack([z[days, -1] - np.vecdot(_slopes(grams), z[days, 1:-1]) for grams in fitted])


def _pvalues(left: Array, daily: bool) -> Array:
    """For rolling and restarting: a one-sided t test on each run's log ratio of squares left, doubled for the two.

    A ratio within each run keeps a stormy month from deciding the test.
    """
    edges = cut(len(left), _n_runs(len(left), daily))
    squares = np.maximum(np.add.reduceat(np.square(left - left.mean(axis=0)), edges[:-1]), 1e-300)
    gains = np.log(squares[:, :1] / squares[:, 1:])
    t = gains.mean(axis=0) / np.maximum(gains.std(axis=0, ddof=1), 1e-12) * np.sqrt(len(gains))
    return np.minimum(2 * stdtr(len(gains) - 1, -t), 1)


def _advice(policy: str, residuals: pd.DataFrame, levels: bool, unit: str, first: int) -> str:
    left = residuals["volatility"]
    if left.isna().all():
        return f"Leave it for now: judging a refit takes {counted(first + _FEWEST_SCORED, unit)} after the date."
    if left["keep"] == 0:
        return "Leave it: the instruments make up the book exactly, so nothing is left to hedge."
    best = str(left[1:].idxmin()) if policy == "keep" else policy
    kept, refitted = volatility_texts([left["keep"], left[best]], levels)
    if policy == "keep":
        gain = "which is no better" if left[best] >= left["keep"] else "a gain that chance could give"
        return f"Leave it: the old ratios left a volatility of {kept}, and refitting {refitted}, {gain}."
    how = "on a rolling window" if policy == "roll" else f"on the {unit}s since the date"
    p = p_text(residuals.loc[policy, "p_value"])
    return (
        f"Re-hedge: refitting {how} left a volatility of {refitted}, against {kept} for the old ratios "
        f"(p {p.replace('<', '< ') if '<' in p else f'= {p}'})."
    )
