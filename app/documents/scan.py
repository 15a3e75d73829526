"""The document of a scan: its dates with their verdicts, and the evidence through time."""

from functools import partial
from typing import Any

import pandas as pd

import core
from app.charts.scan import evidence_chart, shares_chart
from app.documents import (
    Block,
    Cell,
    Column,
    Context,
    Document,
    Figure,
    Folded,
    Sentence,
    Table,
    documents,
    p_cell,
    settings_used,
)
from core.diagnosis import VERDICT_NAMES
from core.scanning import FLATTERED, INTERVAL_LEVEL
from core.wording import counted, feature_text, iso, joined, listed, p_text, share_text

_METHOD = (
    "The scan moves through the series, and at each date measures the step in each component's strength and direction, "
    "giving most weight to the nearest days. It then reorders runs of consecutive days at random, many times, to learn "
    "how large the largest step gets when there is no break. Each peak above that level is refined to a day with an "
    "interval, and then tested as any other date is. The paper takes its dates as given: the scan goes beyond it, and "
    "rests on simulation."
)
_CAVEATS = (
    "A scan that finds no break does not show that nothing changed. A small change, or one within a window of either "
    "end of the data or of a stronger break, can be missed.",
    "Markets drift all the time. A scan reports a gradual change at the date where it is most visible.",
)
# Each verdict's place in the table, and how one date or several are said to have it.
_VERDICTS = {
    "elsewhere": ("lies near a break", "lie near a break"),
    "differs": ("cannot be told from drift on so short a panel",) * 2,
    "drift": ("is ordinary drift", "are ordinary drift"),
    "none": ("is not confirmed by its own test", "are not confirmed by their own tests"),
    "untested": ("cannot be tested",) * 2,
}
_MOST_IN_SUMMARY = 3
_ADDED = ["verdict", "p_timing", "break_date", "changes"]


@documents(core.Scan)
def scan_document(scan: core.Scan, context: Context) -> Document:
    found = _breaks_first(scan)
    table, said = _dates_table(found, scan), [Sentence(text) for text in found["sentence"]]
    evidence = (
        "Evidence of a step in strength and in direction, in whichever principal component (PC) shows most. Above the "
        "level it is more than chance would give anywhere in the search."
    )
    evidence += f" Bands are the breaks' {INTERVAL_LEVEL:.0%} intervals." * any(found["verdict"] == "break")
    shares = (
        "The part of total variation that each PC carries in the window that ends on each date. It is a quick estimate "
        "on the scanned assets, so a test at a date can differ by a few points."
    )
    warned = {caution.text for caution in scan.warnings}
    body: list[Block] = [
        *([table] if said else []),
        Figure("evidence", partial(evidence_chart, scan), evidence),
        *([Folded("Each date in words", said)] if len(said) > _MOST_IN_SUMMARY else []),
        Figure("shares", partial(shares_chart, scan), shares, "Strength through time"),
        *(Sentence(note, "note") for note in scan.notes if note not in warned),
    ]
    # The search always has one split and its own runs, whatever the settings ask of a test at a date.
    names = ["window", "scale", "n_components", "n_factors", "alpha", "scan_draws", "seed"]
    names += ["runs"] * bool(scan.settings.runs) + ["inference"] * bool(said)
    return Document(
        kind="scan",
        name="scan",
        title="Scan for breaks",
        settings=scan.settings,
        summary=[Sentence(_answer(found, scan), "lead"), *scan.warnings, *said[:_MOST_IN_SUMMARY]],
        body=body,
        latex=table,
        data=partial(_data, scan),
        method=[_METHOD],
        caveats=_CAVEATS,
        used=settings_used(scan.settings, *names),
        dates={iso(row.date): float(row.p_value) for row in scan.breaks.itertuples()},
    )


def _breaks_first(scan: core.Scan) -> pd.DataFrame:
    found = scan.breaks
    found["sentence"] = scan.sentences()[: len(found)]
    return found.sort_values("verdict", key=lambda names: names.map(["break", *_VERDICTS].index), kind="stable")


def _answer(found: pd.DataFrame, scan: core.Scan) -> str:
    if found.empty:
        return scan.sentences()[0]
    breaks, counts = found.loc[found["verdict"] == "break", "date"], found["verdict"].value_counts()
    texts = [caution.text for caution in scan.warnings if caution.voids]
    if len(breaks):
        texts.append(f"{counted(len(breaks), 'break')}, around {listed(breaks, 6)}.")
    others = {verdict: int(counts[verdict]) for verdict in _VERDICTS if verdict in counts}
    if others:
        dates = counted(sum(others.values()), "more date" if len(breaks) else "date")
        where = "" if len(breaks) else f" ({listed(found['date'], 6)})"
        if len(others) == 1:
            ((verdict, n),) = others.items()
            texts.append(f"The search found {dates}{where}, which {_VERDICTS[verdict][n > 1]}.")
        else:
            parts = [f"{n} {_VERDICTS[verdict][n > 1]}" for verdict, n in others.items()]
            texts.append(f"The search found {dates}{where}: {joined(parts)}.")
    return " ".join(texts)


def _dates_table(found: pd.DataFrame, scan: core.Scan) -> Table:
    columns = {
        "date": Column("Date"),
        "earliest": Column("From", over=f"{INTERVAL_LEVEL:.0%} interval"),
        "latest": Column("To", over=f"{INTERVAL_LEVEL:.0%} interval"),
        "p": Column("p-value"),
        "changes": Column("What changed"),
        "share": Column("Share"),
        "angle": Column("Turn", ".0f", "°"),
        "evidence": Column("Evidence", ".2f"),
        "verdict": Column("Verdict"),
    }
    rows = list(found.itertuples())
    shown = _readable(found, scan).assign(
        verdict=[_verdict_cell(row) for row in rows],
        changes=[row.changes or "Nothing at this date alone" for row in rows],
        share=[_share_text(row) for row in rows],
    )
    legend = (
        f"Breaks come first, each kind in order of evidence, which is 1 at the {100 * scan.settings.alpha:g}% level. "
        f"The smallest p-value that the reorderings can show is {p_text(scan.p_floor, scan.p_floor)}. The verdict, "
        f"share and turn are those of a test at that date alone. {FLATTERED}"
    )
    return Table(shown, columns, "Dates found by the scan", legend if rows else "No break was found.")


def _verdict_cell(row: Any) -> Cell:
    name = VERDICT_NAMES[row.verdict]
    if row.verdict == "elsewhere":
        return Cell(f"{name}, on {iso(row.break_date)}")
    return Cell(name, mark="other" if row.verdict == "break" else "")


def _share_text(row: Any) -> str | None:
    if pd.isna(row.share_before):
        return None
    return f"PC{row.component}: {share_text(row.share_before)} to {share_text(row.share_after)}"


def _data(scan: core.Scan) -> list[Table]:
    breaks, profile = scan.breaks, scan.profile
    dates = {name: Column(name.capitalize()) for name in ("date", "earliest", "latest")}
    figures = {"p": Column("p-value"), "what": Column("What changed"), "evidence": Column("Evidence", ".2f")}
    figures |= {f"share_{side}": Column(f"Share {side}", ".1%") for side in ("before", "after")}
    figures |= {"angle": Column("Turn", ".1f", "°")}
    added = {"name": Column("Verdict"), "timing": Column("Timing p-value"), "changes": Column("All changes")}
    judged = _readable(breaks, scan).assign(
        name=[_verdict_cell(row).text for row in breaks.itertuples()], timing=[p_cell(p, p) for p in breaks["p_timing"]]
    )
    found = f"Significant at the {100 * scan.settings.alpha:g}% level, in order of evidence. {FLATTERED}"
    looked = "Every date, component and test that the scan looked at. Evidence above 1 is significant."
    tested = {"date": dates["date"], **figures, "what": Column("Test")}
    return [
        Table(breaks.drop(columns=_ADDED).assign(p_floor=scan.p_floor).join(breaks[_ADDED]), file="results"),
        Table(profile, file="profile"),
        Table(judged, dates | figures | added, legend=found, sheet="Breaks"),
        Table(_readable(profile, scan), tested, legend=looked, sheet="Profile"),
    ]


def _readable(frame: pd.DataFrame, scan: core.Scan) -> pd.DataFrame:
    return frame.assign(
        p=[p_cell(p, scan.p_floor) for p in frame["p_value"]],
        what=list(map(feature_text, frame["component"], frame["test"])),
    )
