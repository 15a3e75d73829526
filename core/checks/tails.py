"""How heavy the returns' tails are."""

from dataclasses import dataclass, field
from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from core.errors import InputError
from core.inputs import Array
from core.preparation import gaps, prepare, rows_in
from core.settings import MIN_ROWS

FAR = 4
NORMAL_FAR_SHARE = 2 * float(ndtr(-FAR))
# Medians of excess kurtosis: the first is t₁₀'s, and normal returns stay well under the second.
HEAVY, SLIGHT = 1.0, 0.25
WEIGHTS = ("close to normal", "somewhat heavy", "heavy")
_QQ_POINTS = 201


@dataclass(frozen=True, eq=False)
class Tails:
    """Each asset is centred and scaled within each period, which is a year unless a year has few rows.

    Attributes
    ----------
    kurtosis : DataFrame
        Excess kurtosis, with a row for each asset and a column for each period. NaN where it has too few returns.
    qq : DataFrame
        The `normal` and the `observed` quantiles of all the scaled returns.
    far_share : float
        The share of returns more than four standard deviations out.
    noun : str
        What the values are: "returns", or "changes" in yields or spreads.
    """

    kurtosis: pd.DataFrame = field(repr=False)
    qq: pd.DataFrame = field(repr=False)
    far_share: float
    noun: str = "returns"

    @property
    def median(self) -> float:
        return float(np.nanmedian(self.kurtosis))

    @property
    def weight(self) -> str:
        """One of `WEIGHTS`."""
        return WEIGHTS[(self.median >= SLIGHT) + (self.median >= HEAVY)]

    def by_period(self) -> pd.DataFrame:
        """Each period's 10%, 25%, 50%, 75% and 90% points over the assets."""
        return self.kurtosis.quantile([0.1, 0.25, 0.5, 0.75, 0.9]).T

    def by_asset(self) -> pd.DataFrame:
        """Each asset's median and highest kurtosis, and the period of the highest, heaviest first."""
        k = self.kurtosis
        table = pd.DataFrame({"median": k.median(axis=1), "highest": k.max(axis=1), "period": k.idxmax(axis=1)})
        return table.sort_values("median", ascending=False, kind="stable").reset_index()

    def sentence(self) -> str:
        figures = (
            f"the median excess kurtosis is {self.median:.1f}, and {self.far_share:.2%} of {self.noun} lie beyond "
            f"{FAR} standard deviations. A normal distribution gives 0 and {NORMAL_FAR_SHARE:.3%}."
        )
        return f"Tails are {self.weight}: {figures}" + " Eigenbreak's tests allow for this." * (self.median >= SLIGHT)


def check_tails(returns: Any) -> Tails:
    """Holidays are left out, since their zeros would make every other day look extreme."""
    prepared = prepare(returns)
    panel = prepared.to_frame()
    noun = "changes" if prepared.kind == "levels" else "returns"
    kurtosis, pooled = {}, []
    for name, period in _periods(panel):
        x = np.where(np.isfinite(period), period, np.nan)
        usable = (np.isfinite(x).sum(axis=0) >= MIN_ROWS) & ~gaps.is_constant(x)
        if usable.any():
            z = x[:, usable] - np.nanmean(x[:, usable], axis=0)
            z /= np.nanstd(z, axis=0)
            kurtosis[name] = pd.Series(np.nanmean(np.square(z * z), axis=0) - 3, index=panel.columns[usable])
            pooled.append(z[np.isfinite(z)])
    if not pooled:
        raise InputError(f"No asset has {MIN_ROWS} {noun} that vary within one period. Bring a longer history.")
    values = np.concatenate(pooled)
    table = pd.DataFrame(kurtosis).rename_axis(index="asset", columns="period")
    return Tails(table, _qq(values), float(np.mean(np.abs(values) > FAR)), noun)


def _periods(panel: pd.DataFrame) -> list[tuple[str, Array]]:
    """Calendar years, or as many years together as give about 48 rows."""
    if len(panel) < MIN_ROWS:
        return []
    length = ceil(2 * MIN_ROWS / max(rows_in("1y", panel.index), 1))
    periods = []
    for _, rows in panel.groupby((panel.index.year - panel.index.year[0]) // length):
        first, last = rows.index.year[[0, -1]]
        periods.append((str(first) if first == last else f"{first}–{last}", rows.to_numpy()))
    return periods


def _qq(values: Array) -> pd.DataFrame:
    reach = -ndtri(1 / (len(values) + 1))
    normal = np.linspace(-reach, reach, _QQ_POINTS)
    return pd.DataFrame({"normal": normal, "observed": np.quantile(np.sort(values), ndtr(normal), method="weibull")})
