"""What a scan found."""

from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from core.diagnosis import EVENT_NAMES
from core.errors import Caution
from core.estimation.factors import factor_rule_note
from core.inference.asymptotic import TESTS
from core.scanning.search import Search
from core.settings import Settings
from core.wording import counted, iso, p_text

FLATTERED = (
    "A date found by searching flatters the tests at that date, the timing p-value included. "
    "Quote the scan's own p-value, which allows for the search."
)
_PROFILE = ("date", "component", "test", "statistic", "evidence", "p_value", "share_before", "share_after", "angle")


@dataclass(frozen=True, eq=False, repr=False)
class Scan:
    """The result of `scan`. Each of its frames is a fresh copy.

    Attributes
    ----------
    settings : Settings
    assets : tuple of str
        Those that cover the period, and were searched. Events and tests use all that cover their own days.
    notes : tuple of str
        What was left out or filled, and what to be careful of.
    warnings : tuple of Caution
        What must be read beside the result, such as that most assets were left out.
    kind : str
        For ``"returns"`` a volatility is a year's. For ``"levels"`` it is a row's, in the data's own unit.
    """

    settings: Settings
    assets: tuple[str, ...]
    notes: tuple[str, ...]
    warnings: tuple[Caution, ...]
    kind: str
    _left_out: dict[str, str]
    _days: pd.DatetimeIndex
    _search: Search | None
    _frames: dict[str, pd.DataFrame]
    _sentences: tuple[str, ...]
    _briefs: dict[pd.Timestamp, str]

    @property
    def left_out_assets(self) -> dict[str, str]:
        """For each asset not searched, ``"coverage"``, ``"listing"``, ``"gap"``, ``"constant"`` or ``"pegged"``."""
        return dict(self._left_out)

    @property
    def p_floor(self) -> float:
        """The smallest p-value that the draws can show."""
        return 1 / (self.settings.scan_draws + 1)

    @property
    def events(self) -> pd.DataFrame:
        """One row for each event, in order of time.

        `date` is the last day before it, and `earliest` to `latest` its 90% interval. `kind` is ``"structure"``,
        ``"volatility"``, ``"asset"``, ``"shock"`` or ``"gradual"``. `p_value` allows for the search, and is missing
        for a shock. An event is `counted` unless that is over the level, when it is only possible. `asset` carried
        it, and it had passed by `back_by`. `rank` is 1 for the largest, and `sentence` tells it.
        """
        return self._frames["events"].copy()

    @property
    def regimes(self) -> pd.DataFrame:
        """The periods between lasting changes, from `start` to `end`.

        Each has the median asset's `volatility`, the average `correlation`, PC1's `share` and a `description`.
        """
        return self._frames["regimes"].copy()

    @property
    def pvalues(self) -> pd.DataFrame:
        """For each `date`, its `p_timing`, `p_volatility`, `p_asset` and `p_shock`, as its verdict gives them."""
        return self._frames["pvalues"].copy()

    @property
    def gauges(self) -> pd.DataFrame:
        """The median asset's `volatility` and the average `correlation`, over a twelfth of a window to each `date`."""
        return self._frames["gauges"].copy()

    def analogues(self) -> pd.DataFrame:
        """The three past quarters whose correlations are nearest to the last one's. They describe, and do not forecast.

        Each runs from `start` to `end`. `distance` is the root mean square difference of the pairs' correlations.
        """
        return self._frames["analogues"].copy()

    def to_frame(self) -> pd.DataFrame:
        """The `events`."""
        return self.events

    @property
    def breaks(self) -> pd.DataFrame:
        """One row for each date at which the search finds the components changed, in falling order of `evidence`.

        `date`, `earliest` and `latest` are its event's. `p_value` and `evidence` are the search's. The rest is what
        `diagnose` gives for that date alone: `verdict`, `p_timing` and `break_date`, the `component` and `test` that
        it credits, that component's `share_before`, `share_after` and `angle`, and all the `changes` that it flags.
        The search flatters `p_timing`.
        """
        return self._frames["breaks"].copy()

    @property
    def profile(self) -> pd.DataFrame:
        """One row for each boundary, component and test. `evidence` passes 1 where `p_value` reaches the level."""
        if (found := self._search) is None:
            return pd.DataFrame(columns=_PROFILE)
        boundary, j, test = np.indices(found.heights.shape).reshape(3, -1)
        return pd.DataFrame(
            {
                "date": self._days[found.ends[boundary] - 1],
                "component": j + 1,
                "test": np.array(TESTS)[test],
                "statistic": found.statistics.flatten(),
                "evidence": found.evidence(found.heights.ravel(), self.settings.alpha),
                "p_value": found.pvalues(found.heights.ravel()),
                "share_before": found.sizes.trailing[boundary, j],
                "share_after": found.sizes.after[boundary, j],
                "angle": found.sizes.angles[boundary, j],
            }
        )

    @property
    def shares(self) -> pd.DataFrame:
        """Each `component`'s `share` in the window that ends on each `date`, up to the last day of the data."""
        if self._search is None:
            return pd.DataFrame(columns=["date", "component", "share"])
        trailing = self._search.sizes.trailing
        end, j = np.indices(trailing.shape).reshape(2, -1)
        dates = self._days[self._search.ends[end] - 1]
        return pd.DataFrame({"date": dates, "component": j + 1, "share": trailing[end, j]})

    def sentences(self) -> list[str]:
        """The finding for each row of `breaks`, or one sentence that says that none was found."""
        voiding = [caution.text for caution in self.warnings if caution.voids]
        texts = self._sentences or (self._nothing_found(),)
        return [" ".join([*(warning for warning in voiding if warning not in text), text]) for text in texts]

    def summary(self) -> str:
        """The events in order of time, as plain text."""
        lines = [f"{iso(row.date)}: {row.sentence}{self._basis(row)}" for row in self.events.itertuples()]
        return "\n".join([*self._heading(), *lines, *self._footnotes()])

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        events, table = self.events, ""
        if len(events):
            shown = events[["date", "kind", "p_value", "sentence"]].assign(kind=events["kind"].map(EVENT_NAMES))
            with pd.option_context("display.max_colwidth", None):
                table = shown.to_html(index=False, na_rep="", float_format="{:.3f}".format, justify="left")
        head, foot = (
            "".join(f"<p>{escape(text)}</p>" for text in texts) for texts in (self._heading(), self._footnotes())
        )
        return f"<div>{head}{table}{foot}</div>"

    def _basis(self, row: Any) -> str:
        if pd.isna(row.p_value):
            return ""
        return f" ({'' if row.counted else 'Only possible: '}p = {p_text(row.p_value, self.p_floor)}.)"

    def _heading(self) -> list[str]:
        days, firm = self._frames["pvalues"]["date"], self._frames["events"]["counted"]
        possible = f", and {(~firm).sum():,} possible" * (not firm.all())
        title = f"Scan from {iso(days.iloc[0])} to {iso(days.iloc[-1])}: {counted(int(firm.sum()), 'event')}{possible}"
        return [title, *(caution.text for caution in self.warnings if caution.voids)]

    def _footnotes(self) -> list[str]:
        warnings = [f"Warning: {caution}" for caution in self.warnings if not caution.voids]
        warnings += factor_rule_note(self.settings, len(self.assets))
        return [FLATTERED, *warnings] if len(self._frames["events"]) else [self._nothing_found(), *warnings]

    def _nothing_found(self) -> str:
        if (profile := self.profile).empty:
            return "The search for a change in the components could not be run."
        best = profile.loc[profile["evidence"].idxmax()]
        return (
            f"No break found from {iso(profile['date'].min())} to {iso(profile['date'].max())} at the "
            f"{100 * self.settings.alpha:g}% level: the strongest evidence, near {iso(best.date)}, has "
            f"p = {p_text(best.p_value, self.p_floor)}. A small change may still have gone unseen."
        )


def brief_events(scan: Scan) -> pd.DataFrame:
    """`Scan.events`, with sentences that leave out the noise and all that did not change."""
    events = scan.events
    return events.assign(sentence=[scan._briefs.get(row.date, row.sentence) for row in events.itertuples()])
