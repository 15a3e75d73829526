"""A monitor's status and alarms in words."""

from typing import Any

import numpy as np

from core.monitoring.alarms import SWAPPED, Alarm
from core.monitoring.features import TURN, Features
from core.wording import angle_text, counted, feature_text, iso, joined, share_text

_MOST_OTHERS = 2


def status_text(day: Any, alarm: Any | None) -> str:
    """`day` is a row of `Monitor.profile`, and `alarm` the row of `Monitor.alarms` that stands on it."""
    feature = feature_text(day.component, day.test)
    if alarm is None:
        where = f", mostly in {feature}," if day.status == "watch" else ""
        # Rounding must not make it look as if the level had been reached.
        part = f"{np.floor(100 * day.evidence):.0f}% of the alarm level"
        return f"{day.status.capitalize()} on {iso(day.date)}: the evidence of a change{where} is at {part}."
    rang = "new" if alarm.date == day.date else f"standing since {iso(alarm.date)}"
    moved = (
        "" if (day.component, day.test) == (alarm.component, alarm.test) else f", and most evidence is now in {feature}"
    )
    return f"Alarm on {iso(day.date)}, {rang}: PC{alarm.component} {alarm.change} around {iso(alarm.since)}{moved}."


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
