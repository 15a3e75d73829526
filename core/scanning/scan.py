"""Find the dates at which a principal component changed."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from core.caching import Cache, fingerprint
from core.errors import InputError
from core.inference import findings
from core.inference.asymptotic import TESTS
from core.inference.cautions import SHORT_RUN, data_cautions
from core.inputs import Progress, is_daily
from core.preparation import prepare
from core.preparation.coverage import Covered, cover
from core.preparation.windows import rows_in
from core.scanning.refine import INTERVAL_LEVEL
from core.scanning.search import RUNS_IN_WINDOW, Search, search
from core.settings import MIN_ROWS, Settings, resolve
from core.threads import one_blas_thread
from core.wording import counted, iso, p_text

_SIZES = ["evidence", "share_before", "share_after", "angle"]


@dataclass(frozen=True, eq=False)
class Scan:
    """The result of `scan`.

    Attributes
    ----------
    settings : Settings
    assets : tuple of str
        Those that were scanned.
    left_out_assets : dict
        For each of the others, ``"coverage"``, ``"listing"``, ``"gap"`` or ``"constant"``.
    notes : tuple of str
        What was left out or filled, and what to be careful of.
    """

    settings: Settings
    assets: tuple[str, ...] = field(repr=False)
    left_out_assets: dict[str, str] = field(repr=False)
    notes: tuple[str, ...]
    _days: pd.DatetimeIndex = field(repr=False)
    _search: Search = field(repr=False)

    @property
    def p_floor(self) -> float:
        """The smallest p-value that the draws can show."""
        return 1 / len(self._search.maxima)

    @cached_property
    def profile(self) -> pd.DataFrame:
        """One row for each boundary, component and test. `evidence` passes 1 where `p_value` reaches the level."""
        found = self._search
        boundary, j, test = np.indices(found.heights.shape).reshape(3, -1)
        return pd.DataFrame(
            {
                "date": self._days[found.ends[boundary] - 1],
                "component": j + 1,
                "test": np.array(TESTS)[test],
                "statistic": found.statistics.ravel(),
                "evidence": found.evidence(found.heights.ravel(), self.settings.alpha),
                "p_value": found.pvalues(found.heights.ravel()),
                "share_before": found.sizes.trailing[boundary, j],
                "share_after": found.sizes.after[boundary, j],
                "angle": found.sizes.angles[boundary, j],
            }
        )

    @cached_property
    def breaks(self) -> pd.DataFrame:
        """One row for each significant break, strongest first. `earliest` to `latest` is a 90% interval."""
        found = self._search
        peaks, shape = found.peaks, found.heights.shape
        near = [np.abs(found.ends[: shape[0]] - p.split).argmin() for p in peaks]
        rows = [
            int(np.ravel_multi_index((b, p.component - 1, p.test), shape)) for b, p in zip(near, peaks, strict=True)
        ]
        heights = np.array([p.height for p in peaks])
        table = self.profile.iloc[rows].assign(
            date=self._days[[p.split - 1 for p in peaks]],
            earliest=self._days[[p.earliest - 1 for p in peaks]],
            latest=self._days[[p.latest - 1 for p in peaks]],
            p_value=found.pvalues(heights),
            evidence=found.evidence(heights, self.settings.alpha),
        )
        columns = ["date", "earliest", "latest", "p_value", "component", "test", *_SIZES]
        return table.loc[table["p_value"] <= self.settings.alpha, columns].reset_index(drop=True)

    def sentences(self) -> list[str]:
        """One plain sentence for each break, or one that says that none was found."""
        if self.breaks.empty:
            best = self.profile.loc[self.profile["evidence"].idxmax()]
            return [
                f"No break found from {iso(self.profile['date'].min())} to {iso(self.profile['date'].max())} at the "
                f"{100 * self.settings.alpha:g}% level: the strongest evidence, near {iso(best.date)}, has "
                f"p = {p_text(best.p_value, self.p_floor)}. A small change may still have gone unseen."
            ]
        return [
            f"Around {iso(row.date)} ({INTERVAL_LEVEL:.0%} interval: {iso(row.earliest)} to {iso(row.latest)}) "
            f"{findings.change_text(row)} (p = {p_text(row.p_value, self.p_floor)}, allowing for the search)."
            for row in self.breaks.itertuples()
        ]


def scan(
    returns: pd.DataFrame,
    settings: Settings | None = None,
    *,
    progress: Progress | None = None,
    cache: Cache | None = None,
) -> Scan:
    """Search the whole panel for breaks, with p-values that allow for the search.

    The arguments are those of `diagnose`. With a `cache`, a change of level needs no new search.
    """
    settings, panel = resolve(settings), prepare(returns)
    if (settings.scan_draws + 1) * settings.alpha < 1 - 1e-9:
        raise InputError(
            f"With {settings.scan_draws:,} reorderings no p-value can reach the level {settings.alpha:g}. "
            f"Raise the level, or ask for at least {int(np.ceil(1 / settings.alpha - 1e-9)) - 1:,} (scan_draws)."
        )
    with one_blas_thread():
        covered = cover(panel, settings)
        windows = _window_rows(covered.days, settings)
        store: Cache = {} if cache is None else cache
        key = fingerprint(("scan", windows, settings.scan_draws), [covered.values], settings)
        if (found := store.get(key)) is None:
            store[key] = found = search(covered.values, windows, settings, progress or (lambda *_: None))
    notes = (*covered.notes, *_cautions(covered, windows, found, settings))
    return Scan(settings, covered.assets, covered.left_out, notes, covered.days, found)


def _window_rows(days: pd.DatetimeIndex, settings: Settings) -> tuple[int, int]:
    before, after = (rows_in(window, days) for window in settings.windows)
    n = len(days)
    if n < 2 * MIN_ROWS:
        raise InputError(f"Only {counted(n, 'row')} can be scanned, and {2 * MIN_ROWS} are needed. Bring more history.")
    if min(before, after) < MIN_ROWS:
        raise InputError(
            f"A window holds only {counted(min(before, after), 'row')} of this data, and {MIN_ROWS} are needed. "
            f"Use a longer one: from {MIN_ROWS} to {n // 2:,} observations."
        )
    if before + after > n:
        raise InputError(
            f"The series has {n:,} rows, too few for windows of {before:,} before a date and {after:,} after it. "
            f"The longest window that fits is {n // 2} observations: use a shorter one, or bring more history."
        )
    return before, after


def _cautions(covered: Covered, windows: tuple[int, int], found: Search, settings: Settings) -> list[str]:
    notes = data_cautions([covered.values], covered.assets)
    scanned = found.heights.shape[1]
    if found.n_factors == 0:
        notes.append("Zero factors were found: the assets show no common movement, and only PC1 is scanned.")
    elif scanned < settings.n_components:
        notes.append(f"PC{scanned + 1} and later are not scanned: there is room for {counted(scanned, 'factor')} only.")
    length = round(min(windows) / (settings.runs or RUNS_IN_WINDOW))
    if is_daily(covered.days) and length < SHORT_RUN:
        notes.append(
            f"This window makes runs of only {counted(length, 'day')}, so a calm or stormy spell may pass for a break "
            "and the p-values may be too small. A longer window is safer."
        )
    return notes
