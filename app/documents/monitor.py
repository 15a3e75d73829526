"""Is something happening now? The status, the evidence, and past notices and alarms."""

from functools import partial
from typing import Any

import pandas as pd

from app.charts.monitor import HIGHEST_SHOWN, monitor_chart
from app.documents.blocks import Block, Document, Figure, Folded, Sentence
from app.documents.context import Context
from app.documents.provenance import settings_used
from app.documents.registry import documents
from app.documents.relevance import Scope
from app.documents.table import Cell, Column, Table
from core import Caution
from core.diagnosis import EVENT_NAMES
from core.monitoring import Monitor
from core.wording import angle_text, counted, iso, share_text

TITLE = "Is something happening now?"
KIND_NAMES = {"alarm": "Alarm", **EVENT_NAMES}

_RECENT_YEARS, _FEWEST_RECENT = 2, 60
_LATEST = 12
# A weekend and a holiday or two pass without a new row.
_SLACK = pd.Timedelta(days=4)

_METHOD = (
    "A notice tells of a shock, or of a rise in the volatility of most assets or of one, measured against the half "
    "window before. Its thresholds are those that the panel's last ten years passed in about two episodes a year.",
    "An alarm tells of a lasting change of structure. Each day the monitor compares the latest days, up to half a "
    "window of them, with the window before. It forms likelihood ratios for a change in each component's strength and "
    "direction, scales each by its own past, and joins them. The alarm threshold is the one at which the last ten "
    "years would have rung as often as the budget allows, and the watch threshold four times as often. Each day's "
    "status rests on that day and earlier ones alone.",
)
_CAVEATS = (
    "The monitor spends its budgets even when nothing changes, so a notice or an alarm is a reason to look, not a "
    "p-value. Calm means no evidence of a change so far: a turn can take months to show.",
)
_COLUMNS = {
    "date": Column("Date"),
    "name": Column("Kind"),
    "said": Column("What it said that day"),
    "drivers": Column("Led by"),
    "later": Column("What followed", over="With hindsight"),
    "timeline": Column("On the timeline", over="With hindsight"),
}
_LEGEND = (
    "An alarm's size is as known when it rang, from the few rows since the change. A notice has eased once volatility "
    "and correlation are both no higher than their range of the window before. The timeline is Scan's."
)
_DAILY_LAST = ["notice", "episode", "volatility", "correlation"]


@documents(Monitor)
def monitor_document(result: Monitor, context: Context) -> Document:
    chart, history = recent_chart(result), result.history
    everything = past(result, history)
    earlier = everything if len(history) > _LATEST else []
    return Document(
        kind="monitor",
        name="monitor",
        title=TITLE,
        settings=result.settings,
        summary=[Sentence(result.sentence(), "lead"), *today(result)],
        body=[chart, *past(result, history, _LATEST), whole_history(result, *earlier)],
        chart=chart,
        scopes=[Scope(result.assets, result.date - pd.DateOffset(years=_RECENT_YEARS), result.date)],
        small_print=notes(result),
        latex=next((block for block in everything if isinstance(block, Table)), None),
        data=partial(_data, result, history),
        method=_METHOD,
        caveats=_CAVEATS,
        used={
            "Monitor's baseline": result.spans["baseline"],
            "Alarms a year": f"{result.alarms_per_year:g}",
            **settings_used(result.settings, "n_components", "scale"),
        },
        options={"alarms_per_year": result.alarms_per_year, "as_of": result.as_of and iso(result.as_of)},
    )


def today(result: Monitor) -> list[Block]:
    """What follows the status."""
    standing = result.sentences()[-1:] if result.status == "alarm" else []
    return [*map(Sentence, [*standing, result.conditions()]), *_staleness(result), *result.warnings]


def recent_chart(result: Monitor) -> Figure:
    dates = result.profile["date"]
    rows = max(int((dates > result.date - pd.DateOffset(years=_RECENT_YEARS)).sum()), _FEWEST_RECENT)
    caption = (
        f"Volatility and correlation are over {result.spans['month']}. Evidence of a lasting change is 0% on the "
        f"median day and 100% at the alarm threshold, and is drawn up to {HIGHEST_SHOWN:.0%}. Grey bands show how long "
        "alarms stood."
    )
    return Figure("monitor", partial(monitor_chart, result, rows), caption)


def past(result: Monitor, history: pd.DataFrame, most: int | None = None) -> list[Block]:
    """The latest alarms and notices, newest first."""
    history = history.iloc[::-1]
    n_alarms = int((history["kind"] == "alarm").sum())
    alarms = counted(n_alarms, "alarm") if n_alarms else "No alarm"
    notices = counted(len(history) - n_alarms, "notice") if len(history) > n_alarms else "no notice"
    since = f"since {iso(result.profile['date'].iloc[0])}, on a budget of {result.alarms_per_year:g} a year"
    title = f"{alarms} {since}, and {notices}"
    if history.empty:
        return [Sentence(f"{title}.")]
    rows = list(history.iloc[:most].itertuples())
    shown = history.iloc[:most].assign(
        name=[KIND_NAMES[row.kind] for row in rows],
        said=[_said(row) for row in rows],
        later=[_later(row, result.date) for row in rows],
    )
    if "timeline_date" in shown:
        shown["timeline"] = [_on_timeline(row) for row in rows]
    columns = {name: column for name, column in _COLUMNS.items() if name in shown}
    return [Table(shown, columns, title + f": the last {most}" * (len(shown) < len(history)), _LEGEND)]


def whole_history(result: Monitor, *more: Block) -> Folded:
    caption = f"Shares of variation are over {result.spans['recent']}."
    return Folded("The whole history", [Figure("monitor-history", partial(monitor_chart, result), caption), *more])


def notes(result: Monitor) -> list[str]:
    watched = f"Watching {counted(len(result.assets), 'asset')}, with thresholds learned from {result.spans['level']}."
    warned = {caution.text for caution in result.warnings}
    return [text for text in (watched, *result.notes) if text not in warned]


def _staleness(result: Monitor) -> list[Caution]:
    """A scheduler whose download has stopped would otherwise report the same status for ever."""
    asked = result.as_of or pd.Timestamp.today().normalize()
    step = result.profile["date"].tail(24).diff().median()
    if not asked - result.date > _SLACK + (pd.Timedelta(days=31) if pd.isna(step) else 1.5 * step):
        return []
    days = (asked - result.date).days
    age = counted(days, "day") if days < 730 else counted(days // 365, "year")
    when = f"{age} before {iso(asked)}" if result.as_of else f"{age} ago"
    return [Caution(f"The last day with data is {iso(result.date)}, {when}. The status says nothing of later days.")]


def _said(row: Any) -> Cell | str:
    if row.kind == "alarm":
        turn = row.test == "direction"
        size = (
            angle_text(row.angle) if turn else f"from {share_text(row.share_before)} to {share_text(row.share_after)}"
        )
        return Cell(f"PC{row.component:.0f} {row.change} {size}", below=f"since {iso(row.since)}")
    if row.kind != "shock":
        return f"Moves {row.size:.1f} times as large as usual"
    return "The most unusual " + ("so far" if pd.isna(row.largest_since) else f"since {iso(row.largest_since)}")


def _later(row: Any, today: pd.Timestamp) -> Cell | str:
    if row.kind == "alarm":
        return "Still stands" if row.last == today else f"Stood until {iso(row.last)}"
    unsettled = "Not eased within a window" if row.outcome == "lasted" else "Too soon to say"
    outcome = f"Eased by {iso(row.eased_by)}" if row.outcome == "passed" else unsettled
    return Cell(outcome, below=f"notices until {iso(row.last)}" * (row.last > row.date))


def _on_timeline(row: Any) -> str:
    return (
        "No sharp event"
        if pd.isna(row.timeline_date)
        else f"{EVENT_NAMES[row.timeline_kind]}, {iso(row.timeline_date)}"
    )


def _data(result: Monitor, history: pd.DataFrame) -> list[Table]:
    """The CSV is the daily one, which has the status even when there has been no alarm."""
    profile, rung = result.profile, history["kind"] == "alarm"
    added = history.filter(regex="^(sentence|timeline_)")
    days = profile.drop(columns=_DAILY_LAST).merge(result.gauges, on="date", how="left").join(profile[_DAILY_LAST])
    alarms, notices = (
        table.join(added[rows].reset_index(drop=True))
        for table, rows in ((result.alarms, rung), (result.notices, ~rung))
    )
    hindsight = "Of these columns, last, n_days, outcome, eased_by and the timeline's are hindsight."
    return [
        Table(days, title="The monitor, day by day", sheet="Monitor", file="monitor-days"),
        Table(alarms, title="Alarms", sheet="Alarms", file="alarms"),
        Table(notices, title="Notices", legend=hindsight, sheet="Notices", file="notices"),
    ]
