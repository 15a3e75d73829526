"""What the monitor found."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from core.errors import Caution, InputError
from core.inputs import Array, Indices
from core.monitoring.features import Features
from core.monitoring.gauges import gauges
from core.monitoring.matching import matched_events
from core.monitoring.notices import Notices
from core.monitoring.replay import Replay
from core.monitoring.sentences import Narrator, alarm_text, status_text
from core.monitoring.spans import Spans
from core.preparation import Prepared, as_date
from core.settings import Settings
from core.threads import one_blas_thread
from core.timeline.gauges import rows_a_year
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
    measure : str
        What a volatility is of: ``"returns"``, or for levels the panel's unit, or ``"changes"`` where that is unknown.
    """

    settings: Settings
    alarms_per_year: float
    as_of: pd.Timestamp | None
    warnings: tuple[Caution, ...]
    notes: tuple[str, ...]
    measure: str
    _panel: Prepared = field(repr=False)
    _spans: Spans = field(repr=False)
    _replay: Replay = field(repr=False)
    _notices: Notices = field(repr=False)
    _events: pd.DataFrame | None = field(default=None, repr=False)

    @property
    def date(self) -> pd.Timestamp:
        """The last day, of which `status` speaks."""
        return self._panel.days[-1]

    @property
    def status(self) -> str:
        """``"calm"``, ``"watch"`` or ``"alarm"``."""
        return str(self._statuses()[-1])

    @property
    def assets(self) -> tuple[str, ...]:
        """Those watched on the last day."""
        return tuple(self._panel.assets[self._replay.columns])

    @property
    def spans(self) -> dict[str, str]:
        """In words, the rows of the ``"baseline"``, the ``"recent"`` shares, the ``"month"`` of volatility, and the
        past that sets the alarm ``"level"``.
        """
        rows = {name: getattr(self._spans, name) for name in ("baseline", "recent", "month")}
        rows["level"] = self._replay.learned_from
        return {name: counted(count, self._spans.unit) for name, count in rows.items()}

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
                "date": self._panel.days[row],
                "since": self._panel.days[onset],
                "component": features.components[feature] + 1,
                "test": features.tests[feature],
                "evidence": evidence,
                "change": features.changes[feature],
                "share_before": before,
                "share_after": after,
                "angle": angle,
                "n_before": onset - first,
                "n_after": row + 1 - onset,
                "drivers": np.array([listed(self._panel.assets[alarm.named]) for alarm in alarms], str),
                "break_date": self._panel.days[onset - 1],
            }
        )

    @property
    def notices(self) -> pd.DataFrame:
        """A row for each episode of notices, oldest first.

        The first six columns are what was said on its first day, `date`. `kind` is ``"shock"``, ``"volatility"`` or
        ``"asset"``. `size` is how many times their usual size the moves were, `drivers` names up to three assets, and
        `largest_since` is the last earlier day with as much evidence. `break_date` is the day before the moves began.

        The rest are hindsight: its `last` notice, the `n_days` that had one, and its `outcome`. That is ``"passed"`` if
        volatility and correlation were both no higher than usual by `eased_by`, ``"lasted"`` if they were not within a
        window, and ``"open"`` while it is too soon to say.
        """
        episodes = self._notices.episodes
        firsts = [episode.notices[0] for episode in episodes]
        return pd.DataFrame(
            {
                "date": self._dates([first.row for first in firsts]),
                "kind": np.array([first.kind for first in firsts], str),
                "size": np.array([first.size for first in firsts], float),
                "drivers": np.array([listed(self._panel.assets[first.named]) for first in firsts], str),
                "largest_since": self._dates([first.since for first in firsts]),
                "break_date": self._dates([first.row - first.rows for first in firsts]),
                "last": self._dates([episode.notices[-1].row for episode in episodes]),
                "n_days": np.array([len({notice.row for notice in episode.notices}) for episode in episodes], int),
                "outcome": np.array([episode.outcome for episode in episodes], str),
                "eased_by": self._dates([episode.eased_by for episode in episodes]),
            }
        )

    @property
    def history(self) -> pd.DataFrame:
        """The alarms and the episodes of notices in order of time, each with the `sentence` of its first day.

        It has the columns of `notices` and of `alarms`. An alarm's `kind` is ``"alarm"``, and its `last` is the last
        day on which it has stood, which is hindsight. So are `timeline_date` and `timeline_kind`, which
        `with_timeline` adds.
        """
        alarms, days = self.alarms, self._panel.days
        last = [days[self._replay.standing == number].max() for number in range(len(alarms))]
        rung = alarms.assign(
            kind="alarm", sentence=np.array(self.sentences(), str), last=pd.DatetimeIndex(last, dtype=days.dtype)
        )
        told = [self._voided(self._narrator.notice(episode.notices[0])) for episode in self._notices.episodes]
        both = pd.concat([self.notices.assign(sentence=np.array(told, str)), rung])
        both = both.sort_values("date", kind="stable", ignore_index=True)
        if self._events is None:
            return both
        return both.join(matched_events(both, self._events, days, self._spans.month // 2))

    @property
    def profile(self) -> pd.DataFrame:
        """A row for each day that was judged. No row changes when later days are added.

        `evidence` is 0 on the median day and 1 at the alarm threshold, and `watch_level` is on that scale. `alarm` is
        the date of the alarm that stands. `component` and `test` say where most of the evidence is, and `share_1` and
        so on are the components' shares of variation over the last quarter of a window. `notice` is the kind of
        the day's own notice, and `episode` the date of the one that stands. `volatility`, which is the median asset's
        (for returns a year's), and the average `correlation` are those of the last month.
        """
        found, features = self._replay, Features.of(self.settings.n_components)
        episodes, kinds = self._notices.episodes, np.full(len(found.evidence), None)
        for notice in reversed([notice for episode in episodes for notice in episode.notices]):
            kinds[notice.row] = notice.kind
        days = pd.DataFrame(
            {
                "date": self._panel.days,
                "status": self._statuses(),
                "evidence": found.evidence,
                "watch_level": found.watch,
                "alarm": self._dates(np.array([*(alarm.row for alarm in found.alarms), -1])[found.standing]),
                "component": features.components[found.leader] + 1,
                "test": features.tests[found.leader],
                "n_assets": found.n_assets,
                **{f"share_{j + 1}": shares for j, shares in enumerate(found.shares.T)},
                "notice": pd.array(kinds, dtype="string"),
                "episode": self._dates(np.array([*(each.notices[0].row for each in episodes), -1])[self._standing]),
                "volatility": self._volatility,
                "correlation": self._notices.correlation,
            }
        )
        return days[np.isfinite(found.evidence)].reset_index(drop=True)

    @property
    def gauges(self) -> pd.DataFrame:
        """The absorption ratio and average correlation over a window: six times a window, and on the last day."""
        x, chosen = self._panel.values, self._replay.watched | {len(self._panel.days) - 1: self._replay.columns}
        with one_blas_thread():
            found = [gauges(x[max(0, row + 1 - self._spans.baseline) : row + 1, each]) for row, each in chosen.items()]
        days = self._dates(list(chosen)).rename("date")
        return pd.DataFrame(found, days, ["absorption_ratio", "average_correlation"]).dropna().reset_index()

    def drivers(self, date: Any) -> pd.Series:
        """Each asset's part in the alarm of `date`, or else in its notice, largest first. They add up to one."""
        days, day = self._panel.days, as_date(date)
        rung = {days[alarm.row]: alarm for alarm in self._replay.alarms}
        given = [notice for each in self._notices.episodes for notice in each.notices if days[notice.row] == day]
        if day in rung:
            return self._parts(rung[day].parts, rung[day].columns)
        if given:
            return self._parts(given[0].parts, np.arange(len(given[0].parts)))
        raise InputError(
            f"No alarm rang on {iso(day)}, and it had no notice. The alarms' dates are: {listed(rung) or 'none'}."
        )

    def sentence(self) -> str:
        """The last day's status."""
        alarm, episode = int(self._replay.standing[-1]), int(self._standing[-1])
        notices = list(self._notices.episodes[episode].notices) if episode >= 0 else []
        told = self._narrator.episode(notices, len(self._standing) - 1) if notices else ""
        return self._voided(status_text(self.profile.iloc[-1], self.alarms.iloc[alarm] if alarm >= 0 else None, told))

    def with_timeline(self, events: pd.DataFrame) -> "Monitor":
        """The same result, whose `history` has each row's date and kind among a scan's `events`. Some have none.

        It is the nearest event from half a month before the change to the episode's last notice, or to the alarm. What
        is about one asset matches only what names that asset, and an alarm prefers a break.
        """
        return replace(self, _events=events)

    def conditions(self) -> str:
        """Volatility and average correlation over the last month, against their own history."""
        return self._narrator.gauges(self._volatility, self._notices.correlation)

    def sentences(self) -> list[str]:
        """For each row of `alarms`: what changed, by how much, over which days, and which assets led."""
        features, pairs = (
            Features.of(self.settings.n_components),
            zip(self.alarms.itertuples(), self._replay.alarms, strict=True),
        )
        return [self._voided(alarm_text(row, alarm, features, self._spans.unit)) for row, alarm in pairs]

    def to_frame(self) -> pd.DataFrame:
        """The same as `alarms`."""
        return self.alarms

    def summary(self) -> str:
        """The result as plain text."""
        above, table, below = self._shown()
        return "\n".join([*above, *([table.to_string(index=False)] if len(table) else []), *below])

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        above, table, below = self._shown()
        head, foot = ("".join(f"<p>{escape(text)}</p>" for text in texts) for texts in (above, below))
        return f"<div>{head}{table.to_html(index=False, border=0) if len(table) else ''}{foot}</div>"

    def _shown(self) -> tuple[list[str], pd.DataFrame, list[str]]:
        past = self.history[["date", "kind", "drivers"]]
        count = f"{counted(len(self._replay.alarms), 'alarm')} and {counted(len(self._notices.episodes), 'notice')}"
        since = f"since {iso(self.profile['date'].iloc[0])}, on a budget of {self.alarms_per_year:g} alarms a year."
        above = [
            self.sentence(),
            self.conditions(),
            f"{count} {since}" + f" The last {_PRINTED}:" * (len(past) > _PRINTED),
        ]
        return above, past.tail(_PRINTED), [f"Warning: {caution}" for caution in self.warnings if not caution.voids]

    @property
    def _narrator(self) -> Narrator:
        return Narrator(self._panel.days, self._panel.assets, self._spans, self.measure)

    @cached_property
    def _volatility(self) -> Array:
        if self.measure != "returns":
            return self._notices.volatility
        return self._notices.volatility * np.sqrt(rows_a_year(self._panel.days, self._spans.per_year))

    @cached_property
    def _standing(self) -> Indices:
        """For each day, the number of the episode that stands, or −1."""
        standing = np.full(len(self._panel.days), -1)
        for number, episode in enumerate(self._notices.episodes):
            standing[episode.notices[0].row : episode.notices[-1].row + 1 + self._spans.notice] = number
        return standing

    def _statuses(self) -> np.ndarray:
        found = self._replay
        watch = (found.evidence > found.watch) | (self._standing >= 0)
        return np.select([found.standing >= 0, watch], ["alarm", "watch"], "calm")

    def _dates(self, rows: Any) -> pd.DatetimeIndex:
        """A row of −1 has no date."""
        return self._panel.days.take(np.asarray(rows, int), allow_fill=True, fill_value=pd.NaT)

    def _parts(self, shares: Array, columns: Indices) -> pd.Series:
        parts = pd.Series(shares, self._panel.assets[columns].rename("asset"), name="part", copy=True)
        return parts[parts > 0].sort_values(ascending=False, kind="stable")

    def _voided(self, text: str) -> str:
        return " ".join([text, *(caution.text for caution in self.warnings if caution.voids)])
