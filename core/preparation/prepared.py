"""The one step between the returns that were given and any analysis of them."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from core.errors import Caution
from core.inputs import Array, as_panel
from core.preparation import gaps


@dataclass(frozen=True, eq=False)
class Prepared:
    """Returns on trading days.

    Attributes
    ----------
    values : (days, assets) array
        NaN where missing.
    days, closed : DatetimeIndex
        The days of `values`, and those left out as holidays.
    assets : Index of str
    kind : str
        ``"returns"``, or ``"levels"`` where the values are changes in yields or spreads.
    warnings : tuple of Caution
        About the panel as a whole.
    """

    values: Array
    days: pd.DatetimeIndex
    closed: pd.DatetimeIndex
    assets: pd.Index
    kind: str = "returns"
    warnings: tuple[Caution, ...] = ()


def prepare(returns: Any) -> Prepared:
    """What is already prepared passes through."""
    if isinstance(returns, Prepared):
        return returns
    panel = as_panel(returns)
    values = panel.to_numpy()
    closed = gaps.holidays(values)
    return Prepared(values[~closed], panel.index[~closed], panel.index[closed], panel.columns)
