"""A monitor's status, notices and alarms in words."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from core.inputs import Array
from core.monitoring.alarms import SWAPPED, Alarm
from core.monitoring.features import TURN, Features
from core.monitoring.notices import Notice
from core.monitoring.spans import Spans
from core.wording import (
    BASIS_POINTS,
    angle_text,
    counted,
    feature_text,
    iso,
    joined,
    row_volatility_text,
    share_text,
    shortened,
)

_MOST_OTHERS = 2


@dataclass(frozen=True)
class Narrator:
    """Tells of notices and gauges in a panel's own terms. `measure` is "returns", or the unit of changes in levels."""

    days: pd.DatetimeIndex
    names: pd.Index
    spans: Spans
    measure: str

    def episode(self, notices: list[Notice], row: int) -> str:
        """On `row`, of the notices that it has had by then. It starts in lower case, to follow a status."""
        first, unit, rows = notices[0], self.spans.unit, sorted({notice.row for notice in notices})
        what = {"shock": "a shock", "volatility": "a rise in volatility", "asset": "a notice about one asset"}[
            first.kind
        ]
        when = "" if first.row == row else f" on {iso(self.days[first.row])}"
        if len(rows) > 1:
            when = f" since {iso(self.days[first.row])}, with notices on {counted(len(rows), unit)}"
            when += f" up to {iso(self.days[rows[-1]])}"
        shocks = [notice for notice in notices if notice.kind == "shock"]
        return f"{what}{when}. {self.notice(max(shocks, key=lambda notice: notice.size, default=first))}"

    def notice(self, notice: Notice) -> str:
        day, unit, names = iso(self.days[notice.row]), self.spans.unit, self.names[notice.named]
        moved = joined(
            [f"{shortened(name)} ({self._move(move)})" for name, move in zip(names, notice.moves, strict=True)]
        )
        if notice.kind == "shock":
            led = "led"
            # One asset does not carry a day on which the median asset moved a quarter as far.
            if notice.carrier >= 0 and abs(notice.moves[0]) > 4 * abs(notice.median):
                since = f"since {iso(self.days[notice.own_since])}" if notice.own_since >= 0 else "so far"
                led, moved = "carried", f"{moved[:-1]}, its largest move {since})"
            median = f"The median asset moved {self._move(notice.median)}."
            return f"{day} was the most unusual {unit} {self.since(notice)}, {led} by {moved}. {median}"
        over, size = f"Over the {counted(notice.rows, unit)} to {day}", f"{notice.size:.1f} times as large as usual"
        if notice.kind == "asset":
            return (
                f"{over}, the moves of {shortened(names[0])} were {size}: the sharpest rise in one asset "
                f"{self.since(notice)}. They came to {self._move(notice.moves[0])} in all."
            )
        return f"{over}, the median asset's moves were {size}: the sharpest rise {self.since(notice)}, led by {moved}."

    def since(self, notice: Notice) -> str:
        return f"since {iso(self.days[notice.since])}" if notice.since >= 0 else "in the data so far"

    def gauges(self, volatility: Array, correlation: Array) -> str:
        """The last of each, against all the earlier ones."""
        if np.isnan(volatility[-1]):
            return f"Too few assets cover the last {counted(self.spans.month, self.spans.unit)} to measure volatility."
        size = f"{share_text(volatility[-1])} a year"
        if self.measure != "returns":
            size = row_volatility_text(volatility[-1], self.measure, self.spans.unit)
        return (
            f"Over the last {counted(self.spans.month, self.spans.unit)}, the median asset's volatility was {size}, "
            f"{self._rank(volatility)} since {self.days[0].year}. Average correlation was "
            f"{correlation[-1]:.2f}, {self._rank(correlation)}."
        )

    def _rank(self, series: Array) -> str:
        below = float(np.mean(series[:-1][np.isfinite(series[:-1])] < series[-1]))
        side, part = ("higher", below) if below >= 0.5 else ("lower", 1 - below)
        return f"{side} than on {'all other' if part == 1 else f'{np.floor(100 * part):.0f}% of'} {self.spans.unit}s"

    def _move(self, value: float) -> str:
        if self.measure != "returns":
            points = BASIS_POINTS.get(self.measure)
            return (f"{points * value:+,.0f} bp" if points else f"{value:+.3g}").replace("-", "−")
        # A frame in percent, or a wild cell, would give a return of nonsense.
        return (f"{np.expm1(value):+.1%}" if abs(value) < 3 else f"{value:+.3g}").replace("-", "−")


def status_text(day: Any, alarm: Any | None, episode: str) -> str:
    """`day` is a row of `Monitor.profile`. The row of `alarms` and the words of an episode may stand on it."""
    feature, status = feature_text(day.component, day.test), f"{day.status.capitalize()} on {iso(day.date)}"
    if alarm is None and episode:
        return f"{status}: {episode}"
    if alarm is None:
        where, none = (f", mostly in {feature},", "") if day.status == "watch" else ("", "there is no notice, and ")
        # Rounding must not make it look as if the threshold had been reached.
        part = f"{np.floor(100 * day.evidence):.0f}% of the alarm threshold"
        return f"{status}: {none}the evidence of a lasting change{where} is at {part}."
    rang = "new" if alarm.date == day.date else f"standing since {iso(alarm.date)}"
    moved = (
        "" if (day.component, day.test) == (alarm.component, alarm.test) else f", and most evidence is now in {feature}"
    )
    also = f" There is also {episode}" if episode else ""
    return f"{status}, {rang}: PC{alarm.component} {alarm.change} around {iso(alarm.since)}{moved}.{also}"


def alarm_text(row: Any, alarm: Alarm, features: Features, unit: str) -> str:
    """It names the rows that were measured, which are not those of a test at the same date."""
    after = f"the {counted(row.n_after, unit)} from {iso(row.since)} to the alarm"
    spans = f"over {after}, against the {counted(row.n_before, unit)} before"
    changed = f"PC{row.component} {row.change}"
    if row.test == "eigenvalue":
        agrees = (row.share_after > row.share_before) == (row.change == "strengthened")
        how = ": its" if agrees else " against the assets' specific variation, but others did so more: its"
        shares = f"from {share_text(row.share_before)} to {share_text(row.share_after)}"
        texts = [f"{changed}{how} share of variation went {shares} {spans}."]
    elif features.kinds[alarm.feature] == TURN:
        swapped = ", so the two have in effect changed places" if row.angle > SWAPPED else ""
        texts = [
            f"{changed} by {angle_text(row.angle)} towards PC{features.partners[alarm.feature] + 1} {spans}{swapped}."
        ]
    else:
        texts = [f"{changed} by {angle_text(row.angle)} {spans}."]
    texts.append(f"It was led by {row.drivers}.")
    others = dict.fromkeys(f"PC{features.components[each] + 1} {features.changes[each]}" for each in alarm.others)
    others.pop(changed, None)
    if others:
        texts.append(f"There are also signs that {joined(list(others)[:_MOST_OTHERS])}.")
    return " ".join(texts)
