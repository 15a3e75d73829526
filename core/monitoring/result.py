"""What the monitor found."""

from dataclasses import dataclass, field
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from core.errors import Caution, InputError
from core.monitoring.alarms import Alarm
from core.monitoring.clock import Clock
from core.monitoring.features import Features
from core.monitoring.replay import Replay
from core.monitoring.sentences import alarm_text, status_text
from core.preparation import as_date
from core.settings import Settings
from core.wording import counted, iso, listed

_PRINTED = 10


@dataclass(frozen=True, eq=False, repr=False)
class Monitor:
    """The result of `monitor`.

    Attributes
    ----------
    settings : Settings
    alarms_per_year : float
    as_of : Timestamp or None
        As asked for. `date` is the last trading day up to it.
    warnings : tuple of Caution
    notes : tuple of str
        The days and assets that were left out, and then the warnings.
    """

    settings: Settings
    alarms_per_year: float
    as_of: pd.Timestamp | None
    warnings: tuple[Caution, ...]
    notes: tuple[str, ...]
    _days: pd.DatetimeIndex = field(repr=False)
    _names: pd.Index = field(repr=False)
    _clock: Clock = field(repr=False)
    _replay: Replay = field(repr=False)

    @property
    def date(self) -> pd.Timestamp:
        """The last day, of which `status` speaks."""
        return self._days[-1]

    @property
    def status(self) -> str:
        """``"calm"``, ``"watch"`` or ``"alarm"``."""
        return str(self._statuses()[-1])

    @property
    def assets(self) -> tuple[str, ...]:
        """Those watched on the last day."""
        return tuple(self._names[self._replay.columns])

    @property
    def spans(self) -> dict[str, str]:
        """In words, how many rows make the ``"baseline"``, the ``"recent"`` shares, and the past of the ``"level"``."""
        rows = {"baseline": self._clock.baseline, "recent": self._clock.recent, "level": self._replay.learned_from}
        return {name: counted(count, self._clock.unit) for name, count in rows.items()}

    @property
    def alarms(self) -> pd.DataFrame:
        """A row for each alarm, oldest first, as it was on the day that it rang.

        `date` is that day, and `since` the likeliest first day of the change. `break_date` is the day before
        `since`, which is the date to give `diagnose`. The shares and the angle compare the `n_after` rows from
        `since` to `date` with the `n_before` rows before them.
        """
        alarms, features = self._replay.alarms, Features.of(self.settings.n_components)
        row, first, onset, feature = (
            np.array([(a.row, a.first, a.onset, a.feature) for a in alarms], int).reshape(-1, 4).T
        )
        evidence, before, after, angle = np.array([(a.evidence, *a.shares, a.angle) for a in alarms]).reshape(-1, 4).T
        return pd.DataFrame(
            {
                "date": self._days[row],
                "since": self._days[onset],
                "component": features.components[feature] + 1,
                "test": features.tests[feature],
                "evidence": evidence,
                "change": features.changes[feature],
                "share_before": before,
                "share_after": after,
                "angle": angle,
                "n_before": onset - first,
                "n_after": row + 1 - onset,
                "drivers": np.array([listed(self._names[alarm.named]) for alarm in alarms], str),
                "break_date": self._days[onset - 1],
            }
        )

    @property
    def profile(self) -> pd.DataFrame:
        """A row for each day that was judged. No row changes when later days are added.

        `evidence` is 0 on the median day and 1 at the alarm level, and `watch_level` is on the same scale. `alarm` is
        the date of the alarm that stands. `component` and `test` say where most of the evidence is, and `share_1` and
        so on are the components' shares of variation over the last quarter of a window.
        """
        found, features = self._replay, Features.of(self.settings.n_components)
        rung = self._days[[alarm.row for alarm in found.alarms]].insert(len(found.alarms), pd.NaT)
        days = pd.DataFrame(
            {
                "date": self._days,
                "status": self._statuses(),
                "evidence": found.evidence,
                "watch_level": found.watch,
                "alarm": rung[found.standing],
                "component": features.components[found.leader] + 1,
                "test": features.tests[found.leader],
                "n_assets": found.n_assets,
                **{f"share_{j + 1}": shares for j, shares in enumerate(found.shares.T)},
            }
        )
        return days[np.isfinite(found.evidence)].reset_index(drop=True)

    @property
    def gauges(self) -> pd.DataFrame:
        """The absorption ratio and average correlation over a window: six times a window, and on the last day."""
        table = pd.DataFrame(
            self._replay.gauges, self._days.rename("date"), ["absorption_ratio", "average_correlation"]
        )
        return table.dropna().reset_index()

    def drivers(self, date: Any) -> pd.Series:
        """Each asset's part in the change behind the alarm that rang on `date`, largest first. They add up to one."""
        rung = {self._days[alarm.row]: alarm for alarm in self._replay.alarms}
        if (day := as_date(date)) not in rung:
            raise InputError(f"No alarm rang on {iso(day)}. The alarms' dates are: {listed(rung) or 'none'}.")
        return self._parts(rung[day])

    def sentence(self) -> str:
        """The last day's status."""
        standing = int(self._replay.standing[-1])
        text = status_text(self.profile.iloc[-1], self.alarms.iloc[standing] if standing >= 0 else None)
        return self._voided(text)

    def sentences(self) -> list[str]:
        """For each row of `alarms`: what changed, by how much, over which days, and which assets led."""
        features, pairs = (
            Features.of(self.settings.n_components),
            zip(self.alarms.itertuples(), self._replay.alarms, strict=True),
        )
        return [self._voided(alarm_text(row, alarm, features, self._clock.unit)) for row, alarm in pairs]

    def to_frame(self) -> pd.DataFrame:
        """The same as `alarms`."""
        return self.alarms

    def __repr__(self) -> str:
        above, table, below = self._shown()
        return "\n".join([*above, *([table.to_string(index=False)] if len(table) else []), *below])

    def _repr_html_(self) -> str:
        above, table, below = self._shown()
        head, foot = ("".join(f"<p>{escape(text)}</p>" for text in texts) for texts in (above, below))
        return f"<div>{head}{table.to_html(index=False, border=0) if len(table) else ''}{foot}</div>"

    def _shown(self) -> tuple[list[str], pd.DataFrame, list[str]]:
        alarms = self.alarms[["date", "since", "component", "change", "evidence", "drivers"]].round({"evidence": 2})
        count = f"{counted(len(alarms), 'alarm')} since {iso(self.profile['date'].iloc[0])}"
        latest = f" The last {_PRINTED}:" if len(alarms) > _PRINTED else ""
        above = [self.sentence(), f"{count}, on a budget of {self.alarms_per_year:g} a year.{latest}"]
        return above, alarms.tail(_PRINTED), [f"Warning: {caution}" for caution in self.warnings if not caution.voids]

    def _statuses(self) -> np.ndarray:
        found = self._replay
        return np.select([found.standing >= 0, found.evidence > found.watch], ["alarm", "watch"], "calm")

    def _parts(self, alarm: Alarm) -> pd.Series:
        parts = pd.Series(alarm.parts, self._names[alarm.columns].rename("asset"), name="part", copy=True)
        return parts[parts > 0].sort_values(ascending=False, kind="stable")

    def _voided(self, text: str) -> str:
        return " ".join([text, *(caution.text for caution in self.warnings if caution.voids)])
