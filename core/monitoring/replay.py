"""Go through the days in order, knowing on each only what came before."""

from dataclasses import dataclass

import numpy as np

from core.inputs import Array, Indices, Progress
from core.monitoring.alarms import Alarm
from core.monitoring.bell import Bell
from core.monitoring.clock import Clock
from core.monitoring.contrasts import Contrasts
from core.monitoring.features import Features
from core.monitoring.gauges import gauges
from core.monitoring.levels import Levels
from core.monitoring.ruler import Ruler
from core.monitoring.stretch import Stretches
from core.settings import Settings

# The level is learned from ten years, or from as many as hold five alarms.
_MEMORY_YEARS, _MEMORY_ALARMS = 10, 5
# It is learned afresh when that past has grown by this part, so the cost stays in proportion to the days.
_RELEARN = 0.1


@dataclass(frozen=True)
class Replay:
    """Arrays have a row for each day, and those of `Bell` mean the same.

    Attributes
    ----------
    shares
        Of each component, over the latest rows.
    n_assets, columns
        How many assets were watched, and which on the last day that any were.
    gauges
        The absorption ratio and the average correlation, on the first day of each stretch and on the last day.
    learned_from, reached
        The rows of evidence behind the last level, and whether they could fill the budget.
    """

    alarms: tuple[Alarm, ...]
    evidence: Array
    watch: Array
    leader: Indices
    standing: Indices
    shares: Array
    n_assets: Indices
    counted: np.ndarray
    gauges: Array
    columns: Indices
    learned_from: int
    reached: bool


def replay(x: Array, clock: Clock, settings: Settings, alarms_per_year: float, progress: Progress) -> Replay:
    n_components = settings.n_components
    n, horizons, features = len(x), clock.horizons, Features.of(n_components)
    stretches, bell = Stretches(x, clock, features.n_axes, settings.scale), Bell(n, clock)
    deviates: np.ndarray = np.zeros((n, len(horizons), len(features.kinds)), dtype=np.float32)
    shares, n_assets, counted = np.full((n, n_components), np.nan), np.zeros(n, dtype=np.intp), np.zeros(n, dtype=bool)
    familiar = np.full((n, 2), np.nan)
    memory = max(round(clock.per_year * max(_MEMORY_YEARS, _MEMORY_ALARMS / alarms_per_year)), 3 * clock.baseline)
    columns, past = np.zeros(0, dtype=np.intp), np.zeros(0, dtype=np.intp)
    learned: tuple[Ruler, Levels] | None = None
    row, watched, due = clock.first, 0, clock.baseline
    while row < n:
        if (stretch := stretches.at(row)) is None:
            row += 1
            continue
        progress(row / n, "Replaying the days")
        contrasts, columns = Contrasts(stretch, features, clock.baseline), stretch.columns
        # The first level does not wait for a refit.
        rows = np.arange(row, stretch.stop if learned or watched >= due else min(stretch.stop, row + due - watched))
        if watched >= due:
            past = np.flatnonzero(n_assets[:row])[-memory:]
            alarms = alarms_per_year * len(past) / clock.per_year
            learned = _learn(deviates[past], bell.standing[past] < 0, features, horizons, alarms)
            due = watched + round(_RELEARN * len(past))
        deviates[rows], n_assets[rows] = contrasts.deviates(rows, horizons), len(columns)
        counted[rows] = stretch.counted[rows - stretch.origin]
        latest = contrasts.between(rows + 1 - clock.recent, rows + 1)
        k = min(n_components, stretch.axes.shape[1])
        shares[rows, :k] = np.where(latest.n > 0, latest.shares[:, :k], np.nan)
        for day in {row, n - 1}.intersection(rows.tolist()):
            familiar[day] = gauges(x[max(0, day + 1 - clock.baseline) : day + 1, columns])
        if learned:
            bell.hear(contrasts, rows, deviates[rows], *learned)
        row, watched = row + len(rows), watched + len(rows)
    days = (bell.evidence, bell.watch, bell.leader, bell.standing, shares, n_assets, counted, familiar)
    return Replay(tuple(bell.alarms), *days, columns, len(past), learned is None or learned[1].reached)


def _learn(
    deviates: Array, ordinary: np.ndarray, features: Features, horizons: Indices, alarms: float
) -> tuple[Ruler, Levels]:
    """Days under an alarm count towards the level as one ring, and are no measure of what is ordinary."""
    if ordinary.mean() < 0.25:
        ordinary = np.ones_like(ordinary)
    ruler = Ruler.learn(deviates[ordinary], features, horizons)
    return ruler, Levels.learn(ruler.joint(ruler.log_ratios(deviates)), ordinary, alarms)
