"""What a change did to a portfolio's volatility."""

from dataclasses import dataclass
from html import escape

import pandas as pd

from core.errors import Caution
from core.inference.comparison import Comparison
from core.risk.familiar import VAR_LEVEL
from core.risk.weights import Weights
from core.risk.words import decimals, steps_sentence, volatility_text
from core.settings import Settings
from core.wording import iso, share_text

_WORTH_SAYING = 0.02


@dataclass(frozen=True, eq=False, repr=False)
class RiskBridge:
    """The result of `attribute_risk`. Volatilities are annualised, and are decimals for returns.

    Attributes
    ----------
    date : Timestamp
        The last day of the window before.
    days_before, days_after : DatetimeIndex
    assets : tuple of str
        Those that the components were estimated on.
    settings : Settings
    comparison : Comparison
        The date's tests, as `diagnose` gives them.
    weights : Weights or None
        As they were read. None is equal weights.
    kind : str
        ``"returns"``, or ``"levels"``, where volatilities are in the series' unit times the sensitivities'.
    unit : str or None
        For levels, the series' unit where it is known, such as ``"basis points"``.
    periods_a_year : int
    notes : tuple of str
        How the weights were read and matched.
    warnings : tuple of Caution
        Among them each holding that was left out.
    """

    date: pd.Timestamp
    days_before: pd.DatetimeIndex
    days_after: pd.DatetimeIndex
    assets: tuple[str, ...]
    settings: Settings
    comparison: Comparison
    weights: Weights | None
    kind: str
    unit: str | None
    periods_a_year: int
    notes: tuple[str, ...]
    warnings: tuple[Caution, ...]
    _missing: dict[str, float]
    _parts: pd.DataFrame
    _causes: dict[str, str]
    _figures: pd.DataFrame
    _exposures: pd.DataFrame
    _holdings: pd.DataFrame

    @property
    def missing(self) -> dict[str, float]:
        """Each holding that the panel or a window lacks, with its part of the gross book."""
        return dict(self._missing)

    def to_frame(self) -> pd.DataFrame:
        """`part` and `volatility`: before, level, strength, direction, specific and extremes add up to after."""
        return self._parts[["part", "volatility"]].copy()

    def intervals(self) -> pd.DataFrame:
        """`to_frame`, with the `low` and `high` ends of 90% intervals from leaving out runs of days."""
        return self._parts.copy()

    def figures(self) -> pd.DataFrame:
        """Each `figure`, `before` and `after`: correlations, beta, diversification ratio and breaches of the VaR."""
        return self._figures.copy()

    def exposures(self) -> pd.DataFrame:
        """For each component on both sides: its rank, description and share, and the exposure √d w'u.

        Where `same_pattern` is false, the one before vanished and the one after is new.
        """
        return self._exposures.copy()

    def holdings(self) -> pd.DataFrame:
        """Each holding's weight and its part of the portfolio's variance, with those that grew most first."""
        return self._holdings.copy()

    def sentence(self) -> str:
        """How volatility changed, and its largest causes."""
        parts, levels = self._parts.set_index("part"), self.kind == "levels"
        first, last = parts["volatility"][["before", "after"]]
        before, after = volatility_text(first, levels), volatility_text(last, levels)
        moved = f"{'rose' if last > first else 'fell'} from {before} to {after}"
        whose = "Your" if self.weights else "The average series'" if levels else "With equal weights, your"
        unit = f" {self.unit}" if self.unit and not self.weights else ""
        change = f"stayed near {before}" if before == after else moved
        texts = [
            f"{whose} volatility {change}{f'{unit} a year' if levels else ''}.",
            steps_sentence(parts, self._causes, levels),
        ]
        if (missing := sum(self._missing.values())) >= _WORTH_SAYING:
            texts.append(f"This leaves out {share_text(missing)} of the book.")
        return " ".join([*texts, *(warning.text for warning in self.warnings if warning.voids)])

    def forecast_sentence(self) -> str:
        """How far a risk model fitted before the date was off after it."""
        first, last = self._parts["volatility"].iloc[[0, -1]]
        breaches = int(self._figures.set_index("figure").loc["var_breaches", "after"])
        n = len(self.days_after)
        periods = {252: "days", 365: "days", 52: "weeks", 12: "months"}.get(self.periods_a_year, "periods")
        return (
            f"A risk model fitted before the date forecast {volatility_text(first, self.kind == 'levels')}, and the "
            f"outcome was {last / first:.{max(1, decimals(last / first))}f} times that. "
            f"Its {VAR_LEVEL:.0%} VaR was breached on {breaches:,} of {n:,} {periods}, against "
            f"{(1 - VAR_LEVEL) * n:.1f} expected."
        )

    def __repr__(self) -> str:
        lines = [f"{iso(self.date)}: {self.sentence()}", self._shown().to_string(index=False)]
        return "\n".join([*lines, *self._remarks()])

    def _repr_html_(self) -> str:
        remarks = "".join(f"<p>{escape(text)}</p>" for text in self._remarks())
        return f"<p>{iso(self.date)}: {escape(self.sentence())}</p>{self._shown().to_html(index=False)}{remarks}"

    def _shown(self) -> pd.DataFrame:
        text = "{:.4g}" if self.kind == "levels" else "{:.1%}"
        return self._parts.set_index("part").map(text.format).reset_index()

    def _remarks(self) -> list[str]:
        return [*self.notes, *(warning.text for warning in self.warnings if not warning.voids)]
