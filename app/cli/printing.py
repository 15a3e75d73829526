"""Results as the terminal shows them."""

import core
import data
from app import tables
from app.analysis import Analysis, Recipe
from app.cli.flags.reading import flag_for
from app.cli.loading import note_text
from app.cli.terminal import literal, note, say, show_table
from app.exports.findings import findings
from app.exports.provenance import NOTE_KINDS, describe_panel
from core.wording import counted, listed, shortened


def print_p_values(analysis: Analysis) -> None:
    assert analysis.diagnosis is not None
    table = tables.p_value_table(analysis.diagnosis, mark="An asterisk")
    tests = [f"PC{component}\n{name}" for component in table.components for name in ("strength", "direction")]
    rows: list[list] = []
    for row in table.rows:
        cells = [literal(f"{cell.text}*", "bold") if cell.rejected else _padded(cell.text) for cell in row.cells]
        rows.append([row.date, "/".join(row.factors), *cells])
        if tables.shows_paper_beside(analysis.settings) and row.tested:
            rows.append([literal("  paper", "dim"), "", *(literal(_padded(cell.paper), "dim") for cell in row.cells)])
    show_table(["Date", "Factors", *tests], rows)
    say()
    beside = " Beneath each is the paper's p-value." if tables.shows_paper_beside(analysis.settings) else ""
    say(f"{table.legend}{beside} Strength is the eigenvalue test. Factors are counted before/after.", "dim")


def print_findings(analysis: Analysis) -> None:
    for finding in findings(analysis):
        say()
        if finding.label:
            say(finding.label, "bold")
        say(finding.sentence)
        for text in finding.details:
            say(text, indent=2)
        for text in finding.cautions:
            note(f"{finding.date}: {text}")


def print_scan(scan: core.Scan) -> None:
    table = tables.scan_table(scan)
    if len(table):
        show_table(table.columns, table.itertuples(index=False), left=(0, 1, 2, 4))
        say()
    for sentence in scan.sentences():
        say(sentence)
    for text in scan.notes:
        note(text)


def print_panel(panel: data.Panel, recipe: Recipe) -> None:
    """Here the notes are the result, so they go to standard output."""
    rows = describe_panel(panel, recipe)
    width = max(len(name) for name, _ in rows)
    for name, value in rows:
        say(f"{name:<{width}}  {value}")
    for kind, heading in NOTE_KINDS.items():
        _section(heading, [note_text(each) for each in panel.notes if each.kind == kind])
    offers = {option: values for option, values in panel.alternatives.items() if len(values) > 1}
    _section("Also in the file", [f"{flag_for(option)}: {listed(values, 20)}" for option, values in offers.items()])
    corner = panel.returns.iloc[:5, :6]
    say()
    say(f"The first log returns, for {corner.shape[1]} of {counted(panel.returns.shape[1], 'asset')}", "bold")
    texts = corner.map("{:.5f}".format).where(corner.notna(), "missing")
    names = [literal(shortened(name, 14)).plain for name in corner.columns]
    show_table(["Date", *names], [[f"{date:%Y-%m-%d}", *values] for date, *values in texts.itertuples()])


def _section(heading: str, texts: list[str]) -> None:
    if texts:
        say()
        say(heading, "bold")
    for text in texts:
        say(text, indent=2)


def _padded(text: str) -> str:
    """With room for the asterisk, so that digits line up."""
    return f"{text} "
