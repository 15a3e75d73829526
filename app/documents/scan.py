"""The document of a scan: the timeline of events, the regimes between them, and the quarters most like the last."""

import re
from functools import partial
from typing import Any

import pandas as pd

import core
from app.charts.events import in_shown_units, volatility_format
from app.charts.scan import evidence_chart, shares_chart, timeline_chart
from app.documents import (
    Block,
    Cell,
    Column,
    Context,
    Document,
    Figure,
    Finding,
    Folded,
    Headline,
    Sentence,
    Table,
    Tag,
    documents,
    p_cell,
    settings_used,
)
from core.diagnosis import EVENT_NAMES, VERDICT_NAMES
from core.preparation import frequency_of, rows_in
from core.scanning import FLATTERED, INTERVAL_COVERAGE
from core.timeline import gauge_rows
from core.wording import counted, feature_text, iso, joined, level_text, listed, p_text

# A longer list shows its largest, and the rest on request.
MOST_SHOWN = 15

_METHOD = (
    "The scan ranks every day by four kinds of evidence: a step in the components, in most assets' volatility or in "
    "one asset's, and the size of the next days. It lists the peaks, each with a p-value that allows for the search. "
    "It also reorders runs of consecutive days at random, to find changes in the components that are beyond noise but "
    "have no sharp date. The paper takes its dates as given: the scan goes beyond it, and rests on simulation."
)
_CAVEATS = (
    "A scan that finds no event does not show that nothing changed. A small change, or one close to either end of the "
    "data or to a stronger one, can be missed.",
    "The periods that are most like the last one describe it. They are no forecast.",
)
_NOUNS = {
    "structure": "break",
    "volatility": "volatility shift",
    "asset": "one-asset shift",
    "shock": "shock",
    "gradual": "gradual change",
}
_INTERVAL = f"{INTERVAL_COVERAGE:.0%} interval"
_ADDED = ["verdict", "p_timing", "break_date", "changes"]


@documents(core.Scan)
def scan_document(scan: core.Scan, context: Context) -> Document:
    chart, (shown, rest) = timeline(scan, context), largest(scan.events)
    body: list[Block] = [chart, *([Headline(events_title(shown, rest))] if len(shown) else [])]
    body += [_finding(row, scan) for row in shown.itertuples()]
    body += [Folded(f"The other {counted(len(rest), 'event')}", [events_table(scan, rest)])] if len(rest) else []
    # The search always has one split and its own runs, whatever the settings ask of a test at a date.
    names = ["window", "scale", "n_components", "n_factors", "alpha", "scan_draws", "seed"]
    names += ["runs"] * bool(scan.settings.runs) + ["inference"] * bool(len(shown))
    return Document(
        kind="scan",
        name="scan",
        title="Scan for breaks",
        settings=scan.settings,
        summary=[Sentence(answer(scan), "lead"), *scan.warnings],
        body=[*body, *periods(scan, context), *search(scan)],
        chart=chart,
        small_print=notes(scan),
        latex=_paper_table(scan),
        data=partial(_data, scan),
        method=[_METHOD],
        caveats=[*_CAVEATS, *[FLATTERED] * bool(len(shown))],
        used=settings_used(scan.settings, *names),
        dates={iso(row.date): float(row.p_value) for row in scan.breaks.itertuples()},
    )


def answer(scan: core.Scan) -> str:
    events, regimes = scan.events, scan.regimes
    firm, texts = events[events["counted"]], [caution.text for caution in scan.warnings if caution.voids]
    span = f"from {iso(regimes['start'].iloc[0])} to {iso(regimes['end'].iloc[-1])}"
    level = level_text(scan.settings.alpha)
    kinds = [counted(n, noun) for kind, noun in _NOUNS.items() if (n := int((firm["kind"] == kind).sum()))]
    if len(firm) > 3:
        texts.append(f"{len(firm):,} events {span}: {joined(kinds)}.")
        texts.append(f"The largest came after {listed(sorted(firm.nsmallest(3, 'rank')['date']))}.")
    elif len(firm):
        each = [
            f"a {_NOUNS[row.kind]} {'around' if row.kind == 'gradual' else 'after'} {iso(row.date)}"
            for row in firm.itertuples()
        ]
        texts.append(f"{counted(len(firm), 'event')} {span}: {joined(each)}.")
    else:
        texts.append(f"No break found {span}, and no other event, at the {level} level. A small one can be missed.")
    if possible := len(events) - len(firm):
        subject = counted(possible, "other" if len(firm) else "event")
        texts.append(f"{subject} {'is' if possible == 1 else 'are'} only possible.")
    if len(regimes) > 1:
        texts.append(
            f"The last regime began on {iso(regimes['start'].iloc[-1])}: {regimes['description'].iloc[-1].lower()}."
        )
    return " ".join(texts)


def timeline(scan: core.Scan, context: Context) -> Figure:
    index = None if context.panel is None else context.panel.chart_series()
    days = pd.DatetimeIndex(scan.gauges["date"])
    before, after = (rows_in(window, days) for window in scan.settings.windows)
    shading = "Shading alternates between regimes. " * (len(scan.regimes) > 1)
    span = counted(gauge_rows((before, after)), frequency_of(days).unit)
    caption = f"{shading}The median asset's volatility and the average correlation are over {span}."
    return Figure("timeline", partial(timeline_chart, scan, index, _measure(scan, context)), caption)


def largest(events: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The events to show first, and the rest, each in order of time."""
    return events[events["rank"] <= MOST_SHOWN], events[events["rank"] > MOST_SHOWN]


def events_title(shown: pd.DataFrame, rest: pd.DataFrame) -> str:
    return f"The {len(shown)} largest events" if len(rest) else "Events"


def event_name(row: Any) -> str:
    return EVENT_NAMES[row.kind] + ("" if row.counted else ", possible")


def events_table(scan: core.Scan, events: pd.DataFrame) -> Table:
    rows = list(events.itertuples())
    shown = events.assign(
        name=[Cell(event_name(row), mark="other" if row.kind == "structure" and row.counted else "") for row in rows],
        interval=[
            Cell(iso(row.earliest), below=f"to {iso(row.latest)}") if row.earliest < row.latest else "" for row in rows
        ],
        p=[_p_cell(p, scan) for p in events["p_value"]],
        sentence=[_story(row) for row in rows],
    )
    headings = {"date": "Date", "name": "Event", "sentence": "What happened", "interval": _INTERVAL, "p": "p-value"}
    return Table(shown, {name: Column(heading) for name, heading in headings.items()}, legend=_legend(scan))


def periods(scan: core.Scan, context: Context) -> list[Block]:
    """The regimes, and the analogues of the last quarter."""
    measure = _measure(scan, context)
    form, unit = volatility_format(measure)
    dates = {"start": Column("From"), "end": Column("To")}
    figures = {"volatility": Column("Volatility", form, unit), "correlation": Column("Average correlation", ".2f")}
    regimes, analogues = (in_shown_units(frame, measure) for frame in (scan.regimes, scan.analogues()))
    blocks = list[Block]()
    if len(regimes) > 1:
        columns = dates | {"description": Column("Regime")} | figures | {"share": Column("PC1's share", ".0%")}
        legend = "A regime lies between lasting changes. High and low are against this panel's median day."
        earlier = len(regimes) > MOST_SHOWN
        blocks.append(
            Table(regimes.tail(MOST_SHOWN), columns, f"The last {MOST_SHOWN} regimes" if earlier else "Regimes", legend)
        )
        blocks += [Folded("The earlier regimes", [Table(regimes.iloc[:-MOST_SHOWN], columns)])] if earlier else []
    if len(analogues):
        columns = dates | figures | {"distance": Column("Distance", ".2f")}
        # A quarter has too few rows of monthly data to give correlations.
        period = "quarter" if (analogues["end"] - analogues["start"]).dt.days.median() < 120 else "period"
        legend = (
            f"Distance is the root mean square difference between a pair's correlation then and in the last {period}. "
            "This is a description, and no forecast."
        )
        blocks.append(Table(analogues, columns, f"The {period}s most like the last", legend))
    return blocks


def search(scan: core.Scan) -> list[Figure]:
    if scan.profile.empty:
        return []
    evidence = (
        "Evidence of a step in strength and in direction, in whichever principal component (PC) shows most. Above the "
        "level it is more than chance would give anywhere in the search."
    )
    shares = (
        "The part of total variation that each PC carries in the window that ends on each date. It is a quick estimate "
        "on the scanned assets, so a test at a date can differ by a few points."
    )
    return [
        Figure("evidence", partial(evidence_chart, scan), evidence, "Evidence in the components"),
        Figure("shares", partial(shares_chart, scan), shares, "Strength through time"),
    ]


def notes(scan: core.Scan) -> list[str]:
    warned = {caution.text for caution in scan.warnings}
    return [note for note in scan.notes if note not in warned]


def _measure(scan: core.Scan, context: Context) -> str:
    return "returns" if scan.kind == "returns" else getattr(context.panel, "unit", None) or "changes"


def _finding(row: Any, scan: core.Scan) -> Finding:
    tags = [Tag(event_name(row), "strong" if row.kind == "structure" and row.counted else "plain")]
    tags += [] if pd.isna(row.p_value) else [Tag(f"p = {p_text(row.p_value, scan.p_floor)}")]
    tags += [Tag(f"{_INTERVAL}: {iso(row.earliest)} to {iso(row.latest)}")] * (row.earliest < row.latest)
    return Finding(iso(row.date), [Sentence(_story(row))], tags=tags)


def _story(row: Any) -> str:
    """Its sentence, without an opening that only repeats the name beside it."""
    if pd.notna(row.asset) and "The volatility of " in row.sentence:
        return str(row.sentence[row.sentence.index("The volatility of ") :])
    return re.sub(r"^A (break|shock|shift in volatility)\. (?=.)", "", row.sentence)


def _p_cell(p: float, scan: core.Scan) -> Cell:
    return Cell("") if pd.isna(p) else p_cell(p, scan.p_floor)


def _legend(scan: core.Scan) -> str:
    return (
        "A date is the last day before its event. The p-values allow for the search, and an event with one over "
        f"{level_text(scan.settings.alpha)} is only possible. A shock has none: it is listed for its size."
    )


def _paper_table(scan: core.Scan) -> Table:
    events = scan.events
    shown = events.assign(
        name=[event_name(row) for row in events.itertuples()],
        p=[_p_cell(p, scan) for p in events["p_value"]],
        asset=events["asset"].fillna(""),
        back=["" if pd.isna(day) else iso(day) for day in events["back_by"]],
    )
    columns = {
        "date": Column("Date"),
        "earliest": Column("From", over=_INTERVAL),
        "latest": Column("To", over=_INTERVAL),
    }
    columns |= {"name": Column("Event"), "p": Column("p-value"), "asset": Column("Asset"), "back": Column("Back by")}
    return Table(shown, columns, "Events found by the scan", _legend(scan) if len(events) else "No event was found.")


def _data(scan: core.Scan) -> list[Table]:
    breaks, profile = scan.breaks, scan.profile
    dates = {name: Column(name.capitalize()) for name in ("date", "earliest", "latest")}
    figures = {"p": Column("p-value"), "what": Column("What changed"), "evidence": Column("Evidence", ".2f")}
    figures |= {f"share_{side}": Column(f"Share {side}", ".1%") for side in ("before", "after")}
    figures |= {"angle": Column("Turn", ".1f", "°")}
    added = {"name": Column("Verdict"), "timing": Column("Timing p-value"), "changes": Column("All changes")}
    judged = _readable(breaks, scan).assign(
        name=breaks["verdict"].map(VERDICT_NAMES), timing=[p_cell(p, p) for p in breaks["p_timing"]]
    )
    found = f"Significant at the {100 * scan.settings.alpha:g}% level, in order of evidence. {FLATTERED}"
    looked = "Every date, component and test that the scan looked at. Evidence above 1 is significant."
    tested = {"date": dates["date"], **figures, "what": Column("Test")}
    return [
        Table(breaks.drop(columns=_ADDED).assign(p_floor=scan.p_floor).join(breaks[_ADDED]), file="results"),
        Table(profile, file="profile"),
        Table(judged, dates | figures | added, legend=found, sheet="Breaks"),
        Table(_readable(profile, scan), tested, legend=looked, sheet="Profile"),
        Table(scan.events, legend=_legend(scan), sheet="Events", file="events"),
        Table(scan.regimes, sheet="Regimes", file="regimes"),
        Table(scan.analogues(), legend=_CAVEATS[-1], sheet="Analogues", file="analogues"),
        Table(scan.pvalues.merge(scan.gauges, on="date"), file="scan-days"),
    ]


def _readable(frame: pd.DataFrame, scan: core.Scan) -> pd.DataFrame:
    return frame.assign(
        p=[p_cell(p, scan.p_floor) for p in frame["p_value"]],
        what=list(map(feature_text, frame["component"], frame["test"])),
    )
