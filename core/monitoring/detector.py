"""When an alarm rings, how long it stands, and what counts as a new one while it does."""

import numpy as np

from core.inputs import Array, Indices
from core.monitoring.alarms import Alarm, describe
from core.monitoring.contrasts import Contrasts
from core.monitoring.scaling import Scaling
from core.monitoring.spans import Spans
from core.monitoring.thresholds import Thresholds
from core.timeline.constants import BELONGS, FALLEN_BACK


class Detector:
    """Judges each day's contrasts in turn.

    After an alarm, a new one needs a change that began after it rang. In the features that had already changed,
    the latest days must differ from the days since that change as well as from the whole baseline.

    Attributes
    ----------
    evidence, watch, leader, standing : (rows,) arrays
        The evidence and its watch threshold, the feature that gives most of it, and the number of the alarm that
        stands, or −1.
    """

    def __init__(self, n: int, spans: Spans) -> None:
        self.alarms: list[Alarm] = []
        self.evidence, self.watch = np.full(n, np.nan), np.full(n, np.nan)
        self.leader, self.standing = np.zeros(n, dtype=np.intp), np.full(n, -1)
        self._spans, self._horizons = spans, spans.horizons
        self._last: Alarm | None = None
        self._stands = False
        self._changed = np.zeros(0, dtype=bool)

    def judge(
        self, contrasts: Contrasts, rows: Indices, deviates: Array, scaling: Scaling, thresholds: Thresholds
    ) -> None:
        ratios = scaling.log_ratios(deviates)
        self.evidence[rows], self.watch[rows] = (
            thresholds.evidence(scaling.joint(ratios)),
            thresholds.evidence(thresholds.watch),
        )
        self.leader[rows] = _leaders(scaling.support(ratios))[1]
        rebased, rebased_at = ratios, None
        for i, row in enumerate(rows.tolist()):
            self._age(row)
            fresh, evidence, last = ratios[i], float(self.evidence[row]), self._last
            if last:
                if rebased_at != last.onset:
                    rebased = scaling.log_ratios(contrasts.deviates(rows, self._horizons, last.onset))
                    rebased_at = last.onset
                fresh = self._fresh(row - last.row, ratios[i], rebased[i])
                evidence = float(thresholds.evidence(scaling.joint(fresh)))
            if evidence >= 1:
                self._ring(contrasts, row, scaling.support(fresh), evidence)
            elif last and not self._stands:
                # What is left of a change that has been reported is no reason to watch.
                self.evidence[row], self.leader[row] = evidence, _leaders(scaling.support(fresh))[1]
            if self._stands:
                self.standing[row] = len(self.alarms) - 1

    def _age(self, row: int) -> None:
        """A change that lasted is remembered until it has left the baseline. One that did not is forgotten at once."""
        if (last := self._last) is None:
            return
        if self._stands and not (self.evidence[row + 1 - self._spans.patience : row + 1] >= FALLEN_BACK).any():
            self._stands = False
            if row - last.row < self._spans.recent:
                self._last = None
        if not self._stands and row - last.onset > self._spans.baseline + self._spans.longest:
            self._last = None

    def _fresh(self, elapsed: int, ratios: Array, rebased: Array) -> Array:
        later = (self._horizons <= elapsed)[:, None]
        self._changed |= (ratios * ~later).max(axis=0) > (ratios * later).max(axis=0) + BELONGS
        return np.asarray(np.where(self._changed, np.minimum(ratios, rebased), ratios) * later)

    def _ring(self, contrasts: Contrasts, row: int, support: Array, evidence: float) -> None:
        horizon, feature = map(int, _leaders(support))
        last, edges = self._last, np.r_[0, self._horizons, self._horizons[-1] + 1]
        floor = last.onset if last and self._changed[feature] else 0
        near = np.arange(edges[horizon] + 1, min(edges[horizon + 2], row - last.row + 1 if last else row))
        onset = row + 1 - int(near[contrasts.deviates(np.array([row]), near, floor)[0, :, feature].argmax()])
        first = max(onset - self._spans.baseline, floor, contrasts.scores.origin)
        self._last, self._stands = describe(contrasts, row, first, onset, support[horizon], evidence), True
        self._changed = (self._changed if last else False) | (np.arange(support.shape[1]) == feature)
        self.alarms.append(self._last)


def _leaders(support: Array) -> tuple[Indices, Indices]:
    """The horizon with most support, and the feature that gives most of it."""
    horizon = support.sum(axis=-1).argmax(axis=-1)
    return horizon, np.take_along_axis(support.argmax(axis=-1), horizon[..., None], axis=-1)[..., 0]
