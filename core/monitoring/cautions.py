"""What a monitor's status rests on, and where that is weak."""

from dataclasses import replace
from math import ceil

import numpy as np
import pandas as pd

from core.errors import Caution, InputError, Remedy
from core.estimation.shape import fit_shape
from core.inference.cautions import dominant_assets
from core.monitoring.replay import Replay
from core.monitoring.scores import LEAST_COVERAGE
from core.monitoring.spans import Spans
from core.monitoring.volatility import winsorised
from core.preparation import Prepared, gaps
from core.preparation.cautions import TO_CORRELATION, to_weekly, trading_cautions, value_cautions
from core.settings import MIN_ROWS, Settings
from core.timeline.constants import USUAL_WINDOWS
from core.wording import counted, iso, listed

# The threshold is extrapolated until the past is long enough to hold this many alarms.
_ALARMS_TO_LEARN = 1.5


def check_history(days: pd.DatetimeIndex, n: int, spans: Spans) -> None:
    """The first `n` of the days are those that may be seen."""
    if spans.baseline < MIN_ROWS:
        raise InputError(
            f"A window holds only {counted(spans.baseline, 'row')} of this data, and {MIN_ROWS} are needed. "
            "Use a longer one.",
            Remedy(f"Use a window of {MIN_ROWS} rows", {"window": MIN_ROWS}),
        )
    if n < spans.needed <= len(days):
        first = iso(days[spans.needed - 1])
        raise InputError(
            f"The monitor needs {counted(spans.needed, spans.unit)} of history, so its first status is on {first}. "
            "Choose a later day to replay.",
            Remedy(f"Replay {first}", {"as_of": first}),
        )
    if n < spans.needed:
        fits = 2 * (len(days) - 1) // 3
        shorter = Remedy(f"Use a window of {fits} rows", {"window": fits}) if fits >= MIN_ROWS else None
        raise InputError(
            f"There are {counted(len(days), spans.unit)} up to {iso(days[-1])}, and the monitor needs "
            f"{spans.needed:,}: {spans.first:,} for a first baseline, and the rest to learn its thresholds. "
            f"Bring more history{', or use a shorter window' if shorter else ''}.",
            shorter,
        )


def check_watched(panel: Prepared, spans: Spans, found: Replay) -> None:
    """There is no status for a day that was not judged."""
    judged, span = np.flatnonzero(np.isfinite(found.evidence)), counted(spans.baseline + spans.longest, spans.unit)
    rule = f"The monitor needs two assets that vary and have values on {LEAST_COVERAGE:.0%} of the last {span}"
    if not len(judged):
        watched = counted(int(np.count_nonzero(found.n_assets)), spans.unit)
        raise InputError(
            f"{rule}, for {counted(spans.baseline + 1, spans.unit)}, and this panel has them for {watched}. "
            "Bring more history, or assets with fewer gaps."
        )
    if judged[-1] < len(panel.days) - 1:
        last = iso(panel.days[judged[-1]])
        raise InputError(
            f"{rule}, and this panel has not had them since {last}. End the period there, or add assets.",
            Remedy(f"End the period on {last}", {"end": last}),
        )


def cautions(panel: Prepared, spans: Spans, found: Replay, settings: Settings, budget: float) -> list[Caution]:
    texts, years = [], found.learned_from / spans.per_year
    if budget * years < _ALARMS_TO_LEARN:
        needed = _ALARMS_TO_LEARN / budget + spans.first / spans.per_year
        texts.append(
            f"The alarm threshold is extrapolated from {years:.1f} years of evidence, so alarms may come more or less "
            f"often than the budget says. About {counted(ceil(1.1 * needed), 'year')} of history would measure it."
        )
    if not found.reached:
        texts.append(
            f"Alarms last too long on this panel for {budget:g} a year: they would run together. Expect fewer."
        )
    if not found.counted[-1]:
        texts.append(
            f"Assets that matter are missing or unchanged on {iso(panel.days[-1])}, so that day is passed over."
        )
    return [*map(Caution, texts), *_of_latest_values(panel, spans, found, settings)]


def notes(panel: Prepared, spans: Spans, found: Replay, settings: Settings) -> list[str]:
    found_notes = panel.holiday_notes(panel.closed)
    if len(others := panel.assets.delete(found.columns)):
        still = "pegged" if settings.scale == "correlation" else "constant"
        found_notes.append(
            f"Not watched on {iso(panel.days[-1])} are {counted(len(others), 'asset')}, delisted, {still} or with "
            f"values on under {LEAST_COVERAGE:.0%} of the last {counted(spans.baseline + spans.longest, spans.unit)}: "
            f"{listed(sorted(others))}."
        )
    if len(thin := panel.days[(found.n_assets > 0) & ~found.counted]):
        found_notes.append(
            f"Passed over {counted(len(thin), spans.unit)} on which assets that matter were missing or unchanged: "
            f"{listed(thin, 4)}."
        )
    if (room := len(found.columns) // 2) < settings.n_components:
        found_notes.append(f"PC{room + 1} and later are not watched: each component needs two assets.")
    return found_notes


def _of_latest_values(panel: Prepared, spans: Spans, found: Replay, settings: Settings) -> list[Caution]:
    x = panel.values[-spans.baseline :, found.columns]
    varying = ~gaps.is_constant(x)
    if varying.sum() < 2:
        return []
    x, assets = gaps.fill(x[:, varying]), list(panel.assets[found.columns[varying]])
    latest = value_cautions([x], assets, settings)
    if spans.unit == "day":
        weeks = round(52 * spans.baseline / spans.per_year)
        latest += trading_cautions(x, panel.kind, to_weekly(settings, panel.kind, weeks))
    if settings.scale == "correlation" or any(caution.remedy == TO_CORRELATION for caution in latest):
        return latest
    k = min(settings.n_components, len(assets) // 2)
    # The alarms do not see an asset that has only lately gone wild as it is.
    tamed = winsorised(panel.values[-USUAL_WINDOWS * spans.baseline :], spans)[-spans.baseline :]
    shape = fit_shape(gaps.fill(tamed[:, found.columns[varying]]), k, replace(settings, splits=1, folds=Settings.folds))
    dominant = {j: names for j in range(1, k + 1) if (names := dominant_assets([shape], assets, j))}
    if dominant:
        parts = "; ".join(f"PC{j} is mostly {listed(names)}" for j, names in dominant.items())
        text = f"{parts}. Such an asset's own volatility can ring an alarm. The correlation scale weighs assets alike."
        latest.append(Caution(text, TO_CORRELATION))
    return latest
