"""The document of a scan: its breaks, and the evidence through time."""

from functools import partial

import pandas as pd

import core
from app import tables
from app.charts.scan import evidence_chart, shares_chart
from app.documents import Block, Column, Context, Document, Figure, Sentence, Table, documents, p_cell, settings_used
from core.scanning import INTERVAL_LEVEL
from core.wording import feature_text, iso

_METHOD = (
    "The scan slides a pair of windows along the series, and measures the change in each component's strength and "
    "direction between them. It then reorders runs of consecutive days at random, many times, to learn how large the "
    "largest change gets when there is no break. Peaks above that line are reported, and each is refined to a day with "
    "an interval. The paper takes its dates as given: the scan goes beyond it, and rests on simulation."
)
_CAVEATS = (
    "A scan that finds no break does not show that nothing changed. A small change, or one within a window of either "
    "end of the data or of a stronger break, can be missed.",
    "Markets drift all the time. A scan reports a gradual change at the date where it is most visible.",
    "A test at a date that the scan found has a p-value that flatters it. Quote the scan's own.",
)


@documents(core.Scan)
def scan_document(scan: core.Scan, context: Context) -> Document:
    marks = " Dotted lines mark the breaks, and bands their likely dates." if len(scan.breaks) else ""
    evidence = f"Evidence of a change in each principal component (PC), allowing for the search over all dates.{marks}"
    shares = "The part of total variation that each principal component (PC) carries."
    table = _breaks_table(scan)
    body: list[Block] = [
        Figure("evidence", partial(evidence_chart, scan), evidence),
        *([table] if len(scan.breaks) else []),
        *(Sentence(note, "note") for note in scan.notes),
        Figure("shares", partial(shares_chart, scan), shares, "Shares through time"),
    ]
    names = ("window", "scale", "n_components", "n_factors", "alpha", "scan_draws", "seed")
    return Document(
        kind="scan",
        name="scan",
        title="Scan for breaks",
        settings=scan.settings,
        summary=[Sentence(text) for text in scan.sentences()],
        body=body,
        latex=table,
        data=partial(_data, scan),
        method=[_METHOD],
        caveats=_CAVEATS,
        used=settings_used(scan.settings, *names, *(["runs"] if scan.settings.runs else [])),
        dates={iso(row.date): float(row.p_value) for row in scan.breaks.itertuples()},
    )


def _breaks_table(scan: core.Scan) -> Table:
    text, interval = tables.scan_table(scan), f"{INTERVAL_LEVEL:.0%} interval"
    columns = {name: Column(name) for name in text} | {
        "Earliest": Column("From", over=interval),
        "Latest": Column("To", over=interval),
        "Share before": Column("Before", over="Share"),
        "Share after": Column("After", over="Share"),
    }
    legend = (
        f"Breaks that are significant at the {tables.level_text(scan.settings)} level, strongest first. Each p-value "
        "allows for the search over all dates, components and tests. Strength is a component's eigenvalue."
    )
    return Table(text, columns, "Breaks found by a scan", legend if len(text) else "No break was found.")


def _data(scan: core.Scan) -> list[Table]:
    dates = {name: Column(name.capitalize()) for name in ("date", "earliest", "latest")}
    figures = {"p": Column("p-value"), "what": Column("What changed"), "evidence": Column("Evidence", ".2f")}
    figures |= {f"share_{side}": Column(f"Share {side}", ".1%") for side in ("before", "after")}
    figures |= {"angle": Column("Turn", ".1f", "°")}
    found = (
        f"Significant at the {tables.level_text(scan.settings)} level, strongest first. p-values allow for the search."
    )
    looked = "Every date, component and test that the scan looked at. Evidence above 1 is significant."
    tested = {"date": dates["date"], **figures, "what": Column("Test")}
    return [
        Table(scan.breaks.assign(p_floor=scan.p_floor), file="results"),
        Table(scan.profile, file="profile"),
        Table(_readable(scan.breaks, scan), dates | figures, legend=found, sheet="Breaks"),
        Table(_readable(scan.profile, scan), tested, legend=looked, sheet="Profile"),
    ]


def _readable(frame: pd.DataFrame, scan: core.Scan) -> pd.DataFrame:
    return frame.assign(
        p=[p_cell(p, scan.p_floor) for p in frame["p_value"]],
        what=list(map(feature_text, frame["component"], frame["test"])),
    )
