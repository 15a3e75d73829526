"""What a monitor's status rests on, and where that is weak."""

from dataclasses import replace
from math import ceil

import numpy as np

from core.errors import Caution, InputError, Remedy
from core.estimation.shape import fit_shape
from core.inference.cautions import dominant_assets
from core.monitoring.clock import Clock, rows_a_year
from core.monitoring.replay import Replay
from core.monitoring.stretch import LEAST_COVERAGE
from core.preparation import Prepared, gaps
from core.preparation.cautions import TO_CORRELATION, to_weekly, trading_cautions, value_cautions
from core.settings import MIN_ROWS, Settings
from core.wording import counted, iso, listed

# The level is extrapolated until the past is long enough to hold this many alarms.
_ALARMS_TO_LEARN = 1.5


def check_history(panel: Prepared, clock: Clock) -> None:
    n = len(panel.days)
    if clock.baseline < MIN_ROWS:
        raise InputError(
            f"A window holds only {counted(clock.baseline, 'row')} of this data, and {MIN_ROWS} are needed. "
            "Use a longer one.",
            Remedy(f"Use a window of {MIN_ROWS} rows", {"window": MIN_ROWS}),
        )
    if n < clock.needed:
        fits = 2 * (n - 1) // 3
        shorter = Remedy(f"Use a window of {fits} rows", {"window": fits}) if fits >= MIN_ROWS else None
        raise InputError(
            f"There are {counted(n, clock.unit)} up to {iso(panel.days[-1])}, and the monitor needs {clock.needed:,}: "
            f"{clock.first:,} for a first baseline, and the rest to learn its alarm level. "
            f"Bring more history{', or use a shorter window' if shorter else ''}.",
            shorter,
        )


def check_watched(panel: Prepared, clock: Clock, found: Replay) -> None:
    """There is no status for a day that was not judged."""
    judged, span = np.flatnonzero(np.isfinite(found.evidence)), counted(clock.baseline + clock.longest, clock.unit)
    rule = f"The monitor needs two assets that vary and have values on {LEAST_COVERAGE:.0%} of the last {span}"
    if not len(judged):
        watched = counted(int(np.count_nonzero(found.n_assets)), clock.unit)
        raise InputError(
            f"{rule}, for {counted(clock.baseline + 1, clock.unit)}, and this panel has them for {watched}. "
            "Bring more history, or assets with fewer gaps."
        )
    if judged[-1] < len(panel.days) - 1:
        last = iso(panel.days[judged[-1]])
        raise InputError(
            f"{rule}, and this panel has not had them since {last}. End the period there, or add assets.",
            Remedy(f"End the period on {last}", {"end": last}),
        )


def cautions(panel: Prepared, clock: Clock, found: Replay, settings: Settings, budget: float) -> list[Caution]:
    texts, years = [], found.learned_from / clock.per_year
    if budget * years < _ALARMS_TO_LEARN:
        needed = _ALARMS_TO_LEARN / budget + clock.first / clock.per_year
        texts.append(
            f"The alarm level is extrapolated from {years:.1f} years of evidence, so alarms may come more or less "
            f"often than the budget says. About {counted(ceil(1.1 * needed), 'year')} of history would measure it."
        )
    if not found.reached:
        texts.append(f"No level would have rung {budget:g} times a year in this panel's past, so expect fewer alarms.")
    if not found.counted[-1]:
        texts.append(
            f"Assets that matter are missing or unchanged on {iso(panel.days[-1])}, so that day is passed over."
        )
    if not 0.5 < (now := rows_a_year(panel.days[-MIN_ROWS:])) / clock.per_year < 2:
        texts.append(
            f"The data starts with about {clock.per_year} rows a year and ends with about {now}, so the window and "
            "the budget are not what they say. Choose a period with one frequency."
        )
    return [*map(Caution, texts), *_of_latest_values(panel, clock, found, settings)]


def notes(panel: Prepared, clock: Clock, found: Replay, settings: Settings) -> list[str]:
    found_notes = panel.holiday_notes(panel.closed)
    if len(others := panel.assets.delete(found.columns)):
        still = "pegged" if settings.scale == "correlation" else "constant"
        found_notes.append(
            f"Not watched on {iso(panel.days[-1])} are {counted(len(others), 'asset')}, delisted, {still} or with "
            f"values on under {LEAST_COVERAGE:.0%} of the last {counted(clock.baseline + clock.longest, clock.unit)}: "
            f"{listed(sorted(others))}."
        )
    if len(thin := panel.days[(found.n_assets > 0) & ~found.counted]):
        found_notes.append(
            f"Passed over {counted(len(thin), clock.unit)} on which assets that matter were missing or unchanged: "
            f"{listed(thin, 4)}."
        )
    if (room := len(found.columns) // 2) < settings.n_components:
        found_notes.append(f"PC{room + 1} and later are not watched: each component needs two assets.")
    return found_notes


def _of_latest_values(panel: Prepared, clock: Clock, found: Replay, settings: Settings) -> list[Caution]:
    x = panel.values[-clock.baseline :, found.columns]
    varying = ~gaps.is_constant(x)
    if varying.sum() < 2:
        return []
    x, assets = gaps.fill(x[:, varying]), list(panel.assets[found.columns[varying]])
    latest = value_cautions([x], assets, settings)
    if clock.unit == "day":
        weeks = round(52 * clock.baseline / clock.per_year)
        latest += trading_cautions(x, panel.kind, to_weekly(settings, panel.kind, weeks))
    if settings.scale == "correlation" or any(caution.remedy == TO_CORRELATION for caution in latest):
        return latest
    k = min(settings.n_components, len(assets) // 2)
    shape = fit_shape(x, k, replace(settings, splits=1, folds=Settings.folds))
    dominant = {j: names for j in range(1, k + 1) if (names := dominant_assets([shape], assets, j))}
    if dominant:
        parts = "; ".join(f"PC{j} is mostly {listed(names)}" for j, names in dominant.items())
        text = f"{parts}. Such an asset's own volatility can ring an alarm. The correlation scale weighs assets alike."
        latest.append(Caution(text, TO_CORRELATION))
    return latest
