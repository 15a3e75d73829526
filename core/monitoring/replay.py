"""Go through the days in order, knowing on each only what came before."""

from dataclasses import dataclass

import numpy as np

from core.inputs import Array, Indices, Progress
from core.monitoring.alarms import Alarm
from core.monitoring.contrasts import Contrasts
from core.monitoring.detector import Detector
from core.monitoring.features import Features
from core.monitoring.scaling import Scaling
from core.monitoring.scores import Scorer
from core.monitoring.spans import Spans
from core.monitoring.thresholds import Thresholds
from core.settings import Settings
from core.timeline.constants import MEMORY_ALARMS, MEMORY_YEARS, RELEARN


@dataclass(frozen=True)
class Replay:
    """Arrays have a row for each day, and those of `Detector` mean the same.

    Attributes
    ----------
    shares
        Of each component, over the latest rows.
    n_assets
        How many assets were watched.
    watched
        Their columns, under each row on which they were chosen.
    learned_from, reached
        The rows of evidence behind the last threshold, and whether they could fill the budget.
    """

    alarms: tuple[Alarm, ...]
    evidence: Array
    watch: Array
    leader: Indices
    standing: Indices
    shares: Array
    n_assets: Indices
    counted: np.ndarray
    watched: dict[int, Indices]
    learned_from: int
    reached: bool

    @property
    def columns(self) -> Indices:
        """The assets that were watched on the last day that any were."""
        return self.watched[max(self.watched)]


def replay(
    x: Array, years: Array, spans: Spans, settings: Settings, alarms_per_year: float, progress: Progress
) -> Replay:
    """x is (n, d), and `years` the part of a year that each row is."""
    n_components = settings.n_components
    n, horizons, features = len(x), spans.horizons, Features.of(n_components)
    scorer, detector = Scorer(x, spans, features.n_axes, settings.scale), Detector(n, spans)
    deviates: np.ndarray = np.zeros((n, len(horizons), len(features.kinds)), dtype=np.float32)
    shares, n_assets, counted = np.full((n, n_components), np.nan), np.zeros(n, dtype=np.intp), np.zeros(n, dtype=bool)
    memory = max(round(spans.per_year * max(MEMORY_YEARS, MEMORY_ALARMS / alarms_per_year)), 3 * spans.baseline)
    chosen, past = dict[int, Indices](), np.zeros(0, dtype=np.intp)
    learned: tuple[Scaling, Thresholds] | None = None
    row, watched, due = spans.first, 0, spans.baseline
    while row < n:
        if (scores := scorer.at(row)) is None:
            row += 1
            continue
        progress(row / n, "Replaying the days")
        contrasts, chosen[row] = Contrasts(scores, features, spans.baseline), scores.columns
        # The first threshold does not wait for a refit.
        rows = np.arange(row, scores.stop if learned or watched >= due else min(scores.stop, row + due - watched))
        if watched >= due:
            past = np.flatnonzero(n_assets[:row])[-memory:]
            alarms = alarms_per_year * years[past].sum()
            learned = _learn(deviates[past], detector.standing[past] < 0, features, horizons, alarms)
            due = watched + round(RELEARN * len(past))
        deviates[rows], n_assets[rows] = contrasts.deviates(rows, horizons), len(scores.columns)
        counted[rows] = scores.counted[rows - scores.origin]
        latest = contrasts.between(rows + 1 - spans.recent, rows + 1)
        k = min(n_components, scores.axes.shape[1])
        shares[rows, :k] = np.where(latest.n > 0, latest.shares[:, :k], np.nan)
        if learned:
            detector.judge(contrasts, rows, deviates[rows], *learned)
        row, watched = row + len(rows), watched + len(rows)
    days = (detector.evidence, detector.watch, detector.leader, detector.standing, shares, n_assets, counted)
    return Replay(tuple(detector.alarms), *days, chosen, len(past), learned is None or learned[1].reached)


def _learn(
    deviates: Array, ordinary: np.ndarray, features: Features, horizons: Indices, alarms: float
) -> tuple[Scaling, Thresholds]:
    """Days under an alarm count towards the threshold as one ring, and are no measure of what is ordinary."""
    if ordinary.mean() < 0.25:
        ordinary = np.ones_like(ordinary)
    scaling = Scaling.learn(deviates[ordinary], features, horizons)
    return scaling, Thresholds.learn(scaling.joint(scaling.log_ratios(deviates)), ordinary, alarms)
