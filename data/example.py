"""A simulated panel with known breaks. It needs no network."""

from dataclasses import replace

import numpy as np
import pandas as pd

from core.simulation import FactorModel
from data.notes import Note
from data.panel import Panel

# Each sector's ticker prefix, and its loadings on the market and on two style factors.
_SECTORS = {
    "Technology": ("TEC", 1.1, 0.8, 0.1),
    "Financials": ("FIN", 1.1, -0.3, -0.5),
    "Energy": ("ENE", 0.6, -0.6, 0.6),
    "Industrials": ("IND", 1.0, -0.2, -0.3),
    "Health care": ("HEA", 0.8, 0.5, 0.1),
    "Utilities": ("UTI", 0.5, -0.6, 0.2),
}
_PER_SECTOR = 15
_DAILY_VOLATILITY, _DAILY_DRIFT = 0.013, 0.0004
_DATES = {
    "2019-06-28": "Market factor strengthens",
    "2021-03-31": "Utilities break away",
    "2022-12-30": "Only volatility doubles",
}


def example_panel() -> Panel:
    """Ninety simulated stocks in six sectors, with Student's t₃ tails, and three dates to test.

    At the first date PC1's share rises. At the second PC1 turns away from utilities, and
    every eigenvalue stays. At the third all returns double in size, which is no break.

    Returns
    -------
    Panel
        Daily returns from 2018 to mid-2024, with the sectors in `groups` and the three dates in `dates`.

    Examples
    --------
    >>> import eigenbreak as eb
    >>> panel = eb.example_panel()
    >>> panel
    <Panel 'Example (simulated)': 90 assets, 1,694 dates>
    >>> list(panel.dates)
    ['2019-06-28', '2021-03-31', '2022-12-30']
    """
    rng = np.random.default_rng(0)
    groups = {f"{row[0]}{i + 1:02}": sector for sector, row in _SECTORS.items() for i in range(_PER_SECTOR)}
    sectors = np.array(list(groups.values()))
    typical = np.array([_SECTORS[sector][1:] for sector in sectors])
    calm = FactorModel(0.7 * (typical + 0.15 * rng.standard_normal(typical.shape)))
    strong = calm.changed(h=2.5)
    turned = _turned(strong, -1.0 * (sectors == "Utilities"))

    days = pd.bdate_range("2018-01-02", "2024-06-28", name="date")
    lengths = np.diff([0, *days.searchsorted(list(_DATES), side="right"), len(days)])
    regimes = zip((calm, strong, turned, turned), (1, 1, 1, 2), lengths, strict=True)
    x = _DAILY_VOLATILITY * np.vstack([scale * model.sample(n, rng) for model, scale, n in regimes]) + _DAILY_DRIFT
    text = (
        "These returns are simulated, not market data. PC1's strength changes on {}, its direction on {}, "
        "and on {} only the volatility changes."
    )
    return Panel(
        pd.DataFrame(x, index=days, columns=list(groups)),
        notes=(Note("warning", text.format(*_DATES)),),
        name="Example (simulated)",
        groups=groups,
        dates=dict(_DATES),
    )


def _turned(model: FactorModel, towards: np.ndarray, degrees: float = 25) -> FactorModel:
    """Turn the first eigenvector out of the factors' span, which leaves the others and all eigenvalues alone."""
    q, roots, v = np.linalg.svd(model.loadings, full_matrices=False)
    outside = towards - q @ (q.T @ towards)
    sine = np.sin(np.radians(degrees)) * np.sign(q[:, 0].sum())
    q[:, 0] = np.cos(np.radians(degrees)) * q[:, 0] + sine * outside / np.linalg.norm(outside)
    return replace(model, loadings=q * roots @ v)
