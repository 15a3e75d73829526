"""What a scan found."""

from dataclasses import dataclass
from html import escape

import numpy as np
import pandas as pd

from core.errors import Caution
from core.inference.asymptotic import TESTS
from core.scanning.search import Search
from core.settings import Settings
from core.wording import counted, iso, p_text

FLATTERED = (
    "A date found by searching flatters the tests at that date, the timing p-value included. "
    "Quote the scan's own p-value, which allows for the search."
)


@dataclass(frozen=True, eq=False, repr=False)
class Scan:
    """The result of `scan`. Each of its frames is a fresh copy.

    Attributes
    ----------
    settings : Settings
    assets : tuple of str
        Those that were searched. The test at a date uses all that cover its own windows.
    notes : tuple of str
        What was left out or filled, and what to be careful of.
    warnings : tuple of Caution
        What must be read beside the result, such as that most assets were left out.
    """

    settings: Settings
    assets: tuple[str, ...]
    notes: tuple[str, ...]
    warnings: tuple[Caution, ...]
    _left_out: dict[str, str]
    _days: pd.DatetimeIndex
    _search: Search
    _breaks: pd.DataFrame
    _sentences: tuple[str, ...]

    @property
    def left_out_assets(self) -> dict[str, str]:
        """For each asset not searched, ``"coverage"``, ``"listing"``, ``"gap"``, ``"constant"`` or ``"pegged"``."""
        return dict(self._left_out)

    @property
    def p_floor(self) -> float:
        """The smallest p-value that the draws can show."""
        return 1 / len(self._search.maxima)

    @property
    def breaks(self) -> pd.DataFrame:
        """One row for each significant date, in falling order of `evidence`.

        `date`, its 90% interval `earliest` to `latest`, `p_value` and `evidence` come from the search. The rest is what
        `diagnose` gives for that date alone: `verdict`, `p_timing` and `break_date`, the `component` and `test` that
        it credits, that component's `share_before`, `share_after` and `angle`, and all the `changes` that it flags.
        The search flatters `p_timing`.
        """
        return self._breaks.copy()

    @property
    def profile(self) -> pd.DataFrame:
        """One row for each boundary, component and test. `evidence` passes 1 where `p_value` reaches the level."""
        found = self._search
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
        trailing = self._search.sizes.trailing
        end, j = np.indices(trailing.shape).reshape(2, -1)
        dates = self._days[self._search.ends[end] - 1]
        return pd.DataFrame({"date": dates, "component": j + 1, "share": trailing[end, j]})

    def sentences(self) -> list[str]:
        """The finding for each row of `breaks`, or one sentence that says that none was found."""
        voiding = [caution.text for caution in self.warnings if caution.voids]
        texts = self._sentences or (self._nothing_found(),)
        return [" ".join([*(warning for warning in voiding if warning not in text), text]) for text in texts]

    def __repr__(self) -> str:
        return "\n".join([self._title(), *self.sentences(), *self._footnotes()])

    def _repr_html_(self) -> str:
        above, table = [self._title()], ""
        if self._sentences:
            shown = self._breaks[["date", "verdict", "evidence", "p_value"]].assign(finding=self.sentences())
            with pd.option_context("display.max_colwidth", None):
                table = shown.to_html(index=False, float_format="{:.3f}".format, justify="left")
        else:
            above += self.sentences()
        head, foot = ("".join(f"<p>{escape(text)}</p>" for text in texts) for texts in (above, self._footnotes()))
        return f"<div>{head}{table}{foot}</div>"

    def _title(self) -> str:
        found = f": {counted(len(self._sentences), 'date')}, strongest evidence first" if self._sentences else ""
        return f"Scan of {counted(len(self.assets), 'asset')}, {iso(self._days[0])} to {iso(self._days[-1])}{found}"

    def _footnotes(self) -> list[str]:
        warnings = [f"Warning: {caution}" for caution in self.warnings if not caution.voids]
        return [FLATTERED, *warnings] if self._sentences else warnings

    def _nothing_found(self) -> str:
        profile = self.profile
        best = profile.loc[profile["evidence"].idxmax()]
        return (
            f"No break found from {iso(profile['date'].min())} to {iso(profile['date'].max())} at the "
            f"{100 * self.settings.alpha:g}% level: the strongest evidence, near {iso(best.date)}, has "
            f"p = {p_text(best.p_value, self.p_floor)}. A small change may still have gone unseen."
        )
