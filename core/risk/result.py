"""What a change did to a portfolio's volatility."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from html import escape
from typing import Any

import pandas as pd

from core.errors import Caution, InputError
from core.estimation.factors import factor_rule_note
from core.inference.comparison import Comparison
from core.preparation import Frequency
from core.risk import words
from core.risk.figures import HALF_LIFE, VAR_QUANTILE
from core.risk.hedging import Hedge, fit_hedge
from core.risk.weights import Weights
from core.risk.wild_days import WildDays
from core.settings import Settings
from core.symbols import match_assets
from core.wording import iso, listed, share_text

_WORTH_SAYING = 0.02
INDEX = "index"


class UnknownInstrumentError(InputError):
    """The panel has no such instrument, at any date."""


@dataclass(frozen=True, eq=False)
class Moves:
    """The returns over both windows from which a hedge is fitted: the book's, every asset's and the index's."""

    book: pd.Series
    assets: pd.DataFrame
    index: pd.Series | None
    labels: Mapping[str, str]

    def of(self, instruments: Any) -> pd.DataFrame:
        """By name or label, in any case. With none, or for the word "index", the panel's index."""
        many = isinstance(instruments, Iterable) and not isinstance(instruments, str)
        names = list(map(str, instruments if many else [] if instruments is None else [instruments]))
        examples = f"such as {listed(self.assets.columns[:3])}"
        if not names and self.index is None:
            raise InputError(f"There is no index to hedge with. Name the instruments: assets of the panel, {examples}.")
        spellings = {label: asset for asset, label in self.labels.items() if asset in self.assets}
        found = match_assets(names, spellings | {asset: asset for asset in self.assets}, {})
        columns = {found[name]: self.assets[found[name]] for name in names if name in found}
        others = [name for name in names if name not in found]
        if self.index is not None:
            title = str(self.index.name or INDEX)
            if not names or any(name.casefold() in (INDEX, title.casefold()) for name in others):
                columns.setdefault(title, self.index)
            others = [name for name in others if name.casefold() not in (INDEX, title.casefold())]
        if others:
            raise UnknownInstrumentError(
                f"The panel has no {listed(others)} to hedge with. Name some of its assets, {examples}."
            )
        return pd.DataFrame(columns)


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
    shortfall : str
        Where under half of the gross book could be used, the words that say so. The figures are then of that part.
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
    shortfall: str
    _period: str
    _missing: dict[str, float]
    _by_holdings: pd.DataFrame
    _by_components: pd.DataFrame
    _causes: dict[str, str]
    _wild: WildDays | None
    _split_doubts: tuple[str, ...]
    _figures: pd.DataFrame
    _decay_breaches: int
    _exposures: pd.DataFrame
    _holdings: pd.DataFrame
    _moves: Moves

    @property
    def missing(self) -> dict[str, float]:
        """Each holding that the panel or a window lacks, with its part of the gross book."""
        return dict(self._missing)

    def by_holdings(self) -> pd.DataFrame:
        """`part` and `volatility`: before, volatilities and correlations add up to after.

        `low` and `high` are the ends of 90% intervals. No asset outside the book has any part in these figures.
        """
        return self._by_holdings.copy()

    def to_frame(self) -> pd.DataFrame:
        """`part` and `volatility`: before, level, strength, direction, specific and extremes add up to after.

        These steps follow the whole panel's components, and so change with assets that the book does not hold.
        """
        return self._by_components[["part", "volatility"]].copy()

    def intervals(self) -> pd.DataFrame:
        """`to_frame`, with the `low` and `high` ends of 90% intervals from leaving out runs of days."""
        return self._by_components.copy()

    def figures(self) -> pd.DataFrame:
        """Each `figure`, `before` and `after`: correlations, beta, diversification ratio and breaches of the VaR."""
        return self._figures.copy()

    def exposures(self) -> pd.DataFrame:
        """For each component on both sides: its rank, description and share, and the exposure √d w'u.

        Where `same_pattern` is false, the one before vanished and the one after is new.
        """
        return self._exposures.copy()

    def holdings(self) -> pd.DataFrame:
        """Each holding's weight and its part of the portfolio's variance, with those that grew most first.

        `volatility_before` and `volatility_after` are its own. `from_volatility` and `from_correlation` add up, over
        the holdings, to the two steps of `by_holdings`.
        """
        return self._holdings.copy()

    def hedge(self, instruments: Iterable[Any] | str | None = None) -> Hedge:
        """The book's hedge ratios in each window, and advice on whether to refit them.

        The book is regressed on the instruments. From the 22nd day after the date, keeping the old ratios is compared
        with rolling the window forward and with restarting it at the date, each day fitted on earlier days only.

        Parameters
        ----------
        instruments
            Assets of the panel, held or not, and ``"index"`` for its index. Left out, it is the index.
        """
        frequency, chosen = Frequency(self.periods_a_year, self._period), self._moves.of(instruments)
        hedge = fit_hedge(self._moves.book, chosen, self.date, frequency, self.kind, self.settings, self.warnings)
        return replace(hedge, unit=self.unit)

    def sentence(self) -> str:
        """How volatility changed, and how much of that came from the holdings' volatilities and correlations."""
        parts, levels = self._by_holdings.set_index("part"), self.kind == "levels"
        first, last = parts["volatility"][["before", "after"]]
        before, after = words.volatility_text(first, levels), words.volatility_text(last, levels)
        moved = f"{'rose' if last > first else 'fell'} from {before} to {after}"
        whose = "Your" if self.weights else "The average series'" if levels else "With equal weights, your"
        unit = f" {self.unit}" if self.unit and not self.weights else ""
        change = f"stayed near {before}" if before == after else moved
        texts = [
            f"{whose} volatility {change}{f'{unit} a year' if levels else ''}.",
            words.holdings_sentence(parts, self._causes, levels, self._wild),
            words.wild_sentence(self._wild, self.periods_a_year, self._period, levels) if self._wild else "",
            *self._split_doubts,
        ]
        return self._qualified(" ".join(filter(None, texts)))

    def components_sentence(self) -> str:
        """The largest steps of `to_frame`."""
        parts, levels = shown_components(self).set_index("part"), self.kind == "levels"
        return self._qualified(words.components_sentence(parts, self._causes, levels, self._wild, self._period))

    def forecast_sentence(self) -> str:
        """How far a risk model fitted before the date was off after it, beside one that follows recent days."""
        first, last = self._by_holdings["volatility"].iloc[[0, -1]]
        breaches = int(self._figures.set_index("figure").loc["var_breaches", "after"])
        n, forecast = len(self.days_after), words.volatility_text(first, self.kind == "levels")
        text = (
            f"A risk model fitted before the date forecast {forecast}, and the outcome was "
            f"{last / first:.{max(1, words.decimals(last / first))}f} times that. Its {VAR_QUANTILE:.0%} VaR was "
            f"breached on {breaches:,} of {n:,} {self._period}s, against {(1 - VAR_QUANTILE) * n:.1f} expected, and "
            f"{self._decay_breaches:,} for a model with an {HALF_LIFE}-{self._period} half-life."
        )
        return " ".join([text, *self._voiding()])

    def summary(self) -> str:
        """The sentence, both bridges, and the notes and warnings, as plain text."""
        first, second = (self._shown(table).to_string(index=False) for table in self._tables())
        lines = [f"{iso(self.date)}: {self.sentence()}", first, "By the panel's components:", second]
        return "\n".join([*lines, *self._remarks()])

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        remarks = "".join(f"<p>{escape(text)}</p>" for text in self._remarks())
        first, second = (self._shown(table).to_html(index=False) for table in self._tables())
        return (
            f"<p>{iso(self.date)}: {escape(self.sentence())}</p>{first}"
            f"<details><summary>By the panel's components</summary>{second}</details>{remarks}"
        )

    def _tables(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        return self._by_holdings, shown_components(self)

    def _shown(self, table: pd.DataFrame) -> pd.DataFrame:
        plain = self.kind == "levels" or not 1e-3 < table["volatility"].max() < 1e3
        return table.set_index("part").map(("{:.4g}" if plain else "{:z.1%}").format).reset_index()

    def _qualified(self, text: str) -> str:
        """With the doubts about its wild days, the part of the book that it leaves out, and whatever voids it."""
        missing = sum(self._missing.values())
        left_out = [f"This leaves out {share_text(missing)} of the book."] if missing >= _WORTH_SAYING else []
        return " ".join([text, *(self._wild.doubts if self._wild else ()), *left_out, *self._voiding()])

    def _voiding(self) -> list[str]:
        return [warning.text for warning in self.warnings if warning.voids]

    def _remarks(self) -> list[str]:
        warnings = (warning.text for warning in self.warnings if not warning.voids)
        return [*self.notes, *warnings, *factor_rule_note(self.settings, len(self.assets))]


def shown_components(bridge: RiskBridge) -> pd.DataFrame:
    """`intervals()` between the ends of `by_holdings()`, so that a page gives each volatility one value.

    The two bridges fill a holding's holes from different assets. `extremes`, the remainder, takes up the difference.
    """
    parts = bridge.intervals().set_index("part")
    shift = (bridge.by_holdings().set_index("part")["volatility"] - parts["volatility"]).dropna()
    shift["extremes"] = shift["after"] - shift["before"]
    return parts.add(shift.reindex(parts.index, fill_value=0), axis=0).reset_index()
