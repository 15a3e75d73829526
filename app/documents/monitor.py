"""Is something breaking now? The status, the evidence and the past alarms."""

from functools import partial

import pandas as pd

from app.charts.monitor import HIGHEST_SHOWN, monitor_chart
from app.documents.blocks import Block, Document, Figure, Folded, Sentence
from app.documents.context import Context
from app.documents.provenance import settings_used
from app.documents.registry import documents
from app.documents.table import Column, Table
from core import Caution
from core.monitoring import Monitor
from core.wording import angle_text, counted, iso, share_text

_RECENT_YEARS, _FEWEST_RECENT = 2, 60
# A weekend and a holiday or two pass without a new row.
_SLACK = pd.Timedelta(days=4)

SIZES = (
    "Each size is as known when the alarm rang, from the few rows since the change. A test of its date uses whole "
    "windows, so its sizes differ."
)
_METHOD = (
    "Each day the monitor compares the latest days, up to half a window of them, with the window before. It forms "
    "likelihood ratios for a change in each component's strength and direction, scales each by its own past, and joins "
    "them. The alarm level is the one at which the panel's last ten years would have rung as often as the budget "
    "allows, and the watch level four times as often. Each day's figure rests on that day and earlier ones alone.",
)
_CAVEATS = (
    "The monitor spends its budget of alarms even when nothing changes, so an alarm is a reason to look, not a "
    "p-value. Calm means no evidence of a change so far: a turn can take months to show.",
)
_ALARM_COLUMNS = {
    "date": Column("Rang"),
    "since": Column("Began"),
    "what": Column("Change"),
    "size": Column("Share or angle"),
    "measured": Column("Rows before, since"),
    "drivers": Column("Led by"),
}


@documents(Monitor)
def monitor_document(result: Monitor, context: Context) -> Document:
    return Document(
        kind="monitor",
        name="monitor",
        title="Is something breaking now?",
        settings=result.settings,
        summary=status(result),
        body=[*evidence(result), *_past_alarms(result), history(result), *notes(result)],
        data=partial(_data, result),
        method=_METHOD,
        caveats=_CAVEATS,
        used={
            "Monitor's baseline": result.spans["baseline"],
            "Alarms a year": f"{result.alarms_per_year:g}",
            **settings_used(result.settings, "n_components", "scale"),
        },
        options={"alarms_per_year": result.alarms_per_year, "as_of": result.as_of and iso(result.as_of)},
    )


def status(result: Monitor) -> list[Block]:
    blocks: list[Block] = [Sentence(result.sentence(), "lead")]
    if result.status == "alarm":
        blocks.append(Sentence(result.sentences()[-1]))
    return [*blocks, *_staleness(result), *result.warnings]


def evidence(result: Monitor) -> list[Block]:
    spans, dates = result.spans, result.profile["date"]
    rows = max(int((dates > result.date - pd.DateOffset(years=_RECENT_YEARS)).sum()), _FEWEST_RECENT)
    caption = (
        f"Evidence is 0% on the median day and 100% at the alarm level, and is drawn up to {HIGHEST_SHOWN:.0%}. Marks "
        f"show alarms, and grey bands how long they stood. Shares of variation are over the last {spans['recent']}."
    )
    blocks: list[Block] = [Figure("monitor", partial(monitor_chart, result, rows), caption)]
    for last in result.gauges.tail(1).itertuples():
        text = (
            f"Over the {spans['baseline']} to {iso(last.date)}, the absorption ratio (the share of variance in the top "
            f"fifth of the components) is {last.absorption_ratio:.0%}, and the average correlation is "
            f"{last.average_correlation:.0%}. Neither plays a part in the alarms."
        )
        blocks.append(Sentence(text))
    return blocks


def alarm_count(result: Monitor) -> str:
    count = counted(len(result.alarms), "alarm") if len(result.alarms) else "No alarm"
    return f"{count} since {iso(result.profile['date'].iloc[0])}, on a budget of {result.alarms_per_year:g} a year"


def history(result: Monitor) -> Folded:
    return Folded("The whole history", [Figure("monitor-history", partial(monitor_chart, result))])


def notes(result: Monitor) -> list[Block]:
    watched = f"Watching {counted(len(result.assets), 'asset')}, with a level learned from {result.spans['level']}."
    warned = {caution.text for caution in result.warnings}
    return [Sentence(text, "note") for text in (watched, *result.notes) if text not in warned]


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


def _past_alarms(result: Monitor) -> list[Block]:
    alarms = result.alarms.iloc[::-1]
    if alarms.empty:
        return [Sentence(f"{alarm_count(result)}.")]
    rows = list(alarms.itertuples())
    shown = alarms.assign(
        what=[f"PC{row.component} {row.change}" for row in rows],
        size=[
            angle_text(row.angle)
            if row.test == "direction"
            else f"{share_text(row.share_before)} to {share_text(row.share_after)}"
            for row in rows
        ],
        measured=[f"{row.n_before:,}, {row.n_after:,}" for row in rows],
    )
    return [Table(shown, _ALARM_COLUMNS, alarm_count(result), SIZES)]


def _data(result: Monitor) -> list[Table]:
    """The CSV is the daily one, which has the status even when there has been no alarm."""
    days = result.profile.merge(result.gauges, on="date", how="left")
    return [
        Table(days, title="The monitor, day by day", sheet="Monitor", file="monitor-days"),
        Table(result.alarms.assign(sentence=result.sentences()), title="Alarms", sheet="Alarms", file="alarms"),
    ]
