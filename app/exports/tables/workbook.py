"""The Excel workbook: what was found, the tables behind it, and where they came from."""

import io

import pandas as pd
from xlsxwriter import Workbook

import core
from app import tables
from app.analysis import Analysis
from app.exports import provenance
from app.exports.findings import findings
from app.exports.tables import frames
from app.exports.tables.sheets import DEGREES, HEADING, LOADING, MUTED, PERCENT, Book, Column, PValue, Sheet, add_table
from core.inference import deciding
from core.wording import FEATURES, feature_text

MOVERS_LISTED = 25
_RULE = {"top": 1, "top_color": "#c5cad1"}
_REJECTED = {"eigenvalue": "#fbe3e4", "direction": "#e0edfc"}
_VERDICTS = {True: "changed", False: "no evidence"}
_KEYS = {"date": Column("Date", 10), "component": Column("PC", 4)}
_SHARES = {f"share_{side}": Column(f"Share {side}", 10, PERCENT) for side in ("before", "after")}
_LOADINGS = {f"loading_{side}": Column(f"Loading {side}", 11, LOADING) for side in ("before", "after")}
_PART = {"part": Column("Part of the turn", 11, PERCENT)}
_TURN = {"angle": Column("Turn", 9, DEGREES)}


def workbook(analysis: Analysis) -> bytes:
    stream = io.BytesIO()
    with Workbook(stream, {"in_memory": True, "nan_inf_to_errors": True}) as file:
        book = Book(file)
        if analysis.scan is None:
            _diagnosis_sheets(book, analysis)
        else:
            _scan_sheets(book, analysis, analysis.scan)
        _data_notes(book, analysis)
        _settings(book, analysis)
    return stream.getvalue()


def _summary(book: Book, analysis: Analysis, widths: list[int]) -> Sheet:
    sheet = Sheet(book, "Summary", widths)
    sheet.paragraph(provenance.title(analysis), bold=True, font_size=15)
    sheet.paragraph(provenance.subtitle(analysis), font_color=MUTED)
    sheet.row += 1
    return sheet


def _diagnosis_sheets(book: Book, analysis: Analysis) -> None:
    assert analysis.diagnosis is not None
    sheet = _summary(book, analysis, [12, 24 if analysis.labels else 2, 110])
    for finding in findings(analysis):
        sheet.line([pd.Timestamp(finding.date), finding.label, finding.sentence], bold=True, **_RULE)
        for text in (*finding.details, *(f"Note: {text}" for text in finding.cautions)):
            sheet.line(["", "", text])
    results = frames.results(analysis)
    _p_values(book, analysis, results)
    _effects(book, results)
    _movers(book, analysis)
    space = analysis.diagnosis.subspace()
    space["p"] = list(map(PValue, space["p_permutation"], space["p_floor"]))
    space["rejected"] = space["rejected"].map(_VERDICTS)
    columns = {"n_components": Column("Components", 14), "p": Column("p-value", 9), "rejected": Column("Verdict", 12)}
    about = "Do the leading components span the same space on both sides? By block permutation, unadjusted."
    add_table(book, "Factor space", space, {"date": _KEYS["date"], **columns}, about)
    add_table(book, "All results", results, {name: Column(name, _width(name)) for name in results})


def _width(name: str) -> int:
    return {"note": 60, "label": 28}.get(name, max(12, len(name) + 2))


def _p_values(book: Book, analysis: Analysis, results: pd.DataFrame) -> None:
    """The paper's table with the deciding p-values, and then with each kind that did not decide."""
    assert analysis.diagnosis is not None
    settings, table = analysis.settings, tables.p_value_table(analysis.diagnosis, analysis.labels)
    leading = {"date": ("Date", 12), "label": ("Label", 28)} if table.has_labels else {"date": ("Date", 12)}
    for prefix, noun in (("n", "Rows"), ("factors", "Factors")):
        leading |= {f"{prefix}_{side}": (f"{noun} {side}", 8) for side in ("before", "after")}
    tests = [f"PC{component} {feature}" for component in table.components for feature in FEATURES.values()]
    sheet = Sheet(book, "P-values", [width for _, width in leading.values()] + [10] * len(tests))
    blocks = [(table.legend, deciding(results, settings), settings.inference)]
    for kind, name in (("asymptotic", "The paper's asymptotic"), ("permutation", "The block permutation")):
        if kind != settings.inference or settings.holm:
            blocks.append((f"{name} p-values, unadjusted, for comparison.", results[f"p_{kind}"], kind))
    for position, (legend, values, kind) in enumerate(blocks):
        sheet.paragraph(legend, font_color=MUTED)
        for column, heading in enumerate([heading for heading, _ in leading.values()] + tests):
            sheet.write(column, heading, **HEADING, bottom=1, align="left" if heading in ("Date", "Label") else "right")
        sheet.worksheet.set_row(sheet.row, 32)
        for _, rows in results.assign(p=values).groupby("date"):
            sheet.row += 1
            for column, name in enumerate(leading):
                sheet.write(column, rows[name].iloc[0])
            for column, row in enumerate(rows.itertuples(), len(leading)):
                marks = {"bold": True, "bg_color": _REJECTED[row.test]} if row.rejected and not position else {}
                sheet.write(column, PValue(row.p, row.p_floor if kind == "permutation" else None), **marks)
        sheet.row += 2


def _effects(book: Book, results: pd.DataFrame) -> None:
    strength, direction = (results[results["test"] == test].reset_index(drop=True) for test in FEATURES)
    effects = strength.assign(rejected=_verdicts(strength), turned=_verdicts(direction), turn_rank=direction["rank"])
    columns = dict(_KEYS)
    for name, column in _SHARES.items():
        columns |= {
            name: column,
            f"{name}_low": Column("95% from", 9, PERCENT),
            f"{name}_high": Column("95% to", 9, PERCENT),
        }
    columns |= {**_TURN, "noise_angle": Column("Turn from noise", 11, DEGREES)}
    columns |= {"rejected": Column("Strength"), "turned": Column("Direction")}
    about = (
        "A share is the part of total variation that a component carries. A turn is the angle between its directions."
    )
    if results["rank"].notna().any():
        columns |= {"rank": Column("Rank of share", 10, PERCENT), "turn_rank": Column("Rank of turn", 10, PERCENT)}
        about += " A rank is the part of the panel's dates at which the change was smaller."
    add_table(book, "Effect sizes", effects.dropna(subset="share_before"), columns, about)


def _verdicts(rows: pd.DataFrame) -> pd.Series:
    return rows["rejected"].map(_VERDICTS).where(rows["p_adjusted"].notna(), "not tested")


def _movers(book: Book, analysis: Analysis) -> None:
    panel, noise = analysis.panel, "Where the direction test does not reject, the order may be noise."
    columns = {**_KEYS, "asset": Column("Asset", 16)}
    columns |= {"name": Column("Name", 30)} if panel.labels else {}
    columns |= {"group": Column("Group", 24)} if panel.groups else {}
    columns |= {**_LOADINGS, "change": Column("Change", 10, "+0.000;-0.000"), **_PART}
    about = f"Up to {MOVERS_LISTED} assets whose loadings moved most, for each date and component. {noise}"
    add_table(book, "Movers", frames.movers(analysis, MOVERS_LISTED), columns, about)
    if panel.groups:
        columns = {**_KEYS, "group": Column("Group", 24), "n_assets": Column("Assets", 9), **_LOADINGS, **_PART}
        columns["part_of_assets"] = Column("Part of the assets", 11, PERCENT)
        add_table(book, "Groups", frames.groups(analysis), columns, f"Loadings are means over the group. {noise}")


def _scan_sheets(book: Book, analysis: Analysis, scan: core.Scan) -> None:
    sheet = _summary(book, analysis, [12, 110])
    for text in (*scan.sentences(), *(f"Note: {note}" for note in scan.notes)):
        sheet.paragraph(text)
    figures = {
        "p": Column("p-value", 10),
        "what": Column("What changed", 18),
        "evidence": Column("Evidence", 11, "0.00"),
    }
    figures |= {**_SHARES, **_TURN}
    dates = {name: Column(name.capitalize(), 12) for name in ("date", "earliest", "latest")}
    about = (
        f"Significant at the {tables.level_text(scan.settings)} level, strongest first. p-values allow for the search."
    )
    add_table(book, "Breaks", _readable(scan.breaks, scan), dates | figures, about)
    about = "Every date, component and test that the scan looked at. Evidence above 1 is significant."
    figures["what"] = Column("Test", 18)
    add_table(book, "Profile", _readable(scan.profile, scan), {"date": dates["date"], **figures}, about)


def _readable(frame: pd.DataFrame, scan: core.Scan) -> pd.DataFrame:
    return frame.assign(
        p=[PValue(p, scan.p_floor) for p in frame["p_value"]],
        what=list(map(feature_text, frame["component"], frame["test"])),
    )


def _data_notes(book: Book, analysis: Analysis) -> None:
    sheet = Sheet(book, "Data notes", [14, 110])
    rows = provenance.describe_panel(analysis.panel, analysis.recipe)
    for row in (*rows, *((provenance.NOTE_KINDS[note.kind], str(note)) for note in analysis.panel.notes)):
        sheet.line(row, **_RULE)


def _settings(book: Book, analysis: Analysis) -> None:
    sheet = Sheet(book, "Settings", [28, 90])
    method = ("Method", f"{provenance.PAPER_AUTHORS}, “{provenance.PAPER_TITLE}”")
    for row in (*provenance.describe_settings(analysis), method):
        sheet.line(row, **_RULE)
