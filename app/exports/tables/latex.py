"""The p-value table, or a scan's breaks, as LaTeX that needs only booktabs."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import TypeVar

import core
from app import __version__, tables
from app.analysis import Analysis
from app.exports import provenance
from core.scanning import INTERVAL_LEVEL
from core.wording import iso, p_text

# What fits on a page of the article class. A larger table is continued in further ones.
_COMPONENTS_ACROSS, _LINES_DOWN = 3, 32
_ESCAPES = {
    **{letter: f"\\{letter}" for letter in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    "°": r"\(^\circ\)",
}
_SYMBOLS = {"eigenvalue": r"\lambda", "direction": "u"}

Item = TypeVar("Item")


def latex(analysis: Analysis) -> bytes:
    blocks = _diagnosis(analysis) if analysis.scan is None else _scan(analysis, analysis.scan)
    head = f"% Made by Eigenbreak {__version__}. Put \\usepackage{{booktabs}} in the preamble, and \\input this file.\n"
    return (head + "\n".join(blocks)).encode(errors="replace")


def escape(text: str) -> str:
    """Text that LaTeX prints as it stands."""
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return re.sub("-(?=-)", "-{}", printable.translate(str.maketrans(_ESCAPES)))


def _diagnosis(analysis: Analysis) -> list[str]:
    assert analysis.diagnosis is not None
    table = tables.p_value_table(analysis.diagnosis, analysis.labels)
    beside = tables.shows_paper_beside(analysis.settings)
    found = {iso(date): p for date, p in analysis.scan_p_values.items()}
    legend = (
        r"\(p_{\lambda,j}\) tests the \(j\)th eigenvalue and \(p_{u,j}\) its direction; \(\hat m_1\) and "
        rf"\(\hat m_2\) count the factors before and after the date. {escape(table.legend)}"
        + (" In parentheses is the paper's asymptotic p-value, unadjusted." if beside else "")
    )
    caption = f"Tests for a change in principal eigenvalues and directions, {escape(analysis.panel.name)}"
    blocks: list[str] = []
    for components in _batches(table.components, _COMPONENTS_ACROSS):
        for rows in _batches(table.rows, _LINES_DOWN // (1 + beside + table.has_labels)):
            body = [line for row in rows for line in _lines(row, components, beside)]
            keys = [f"{row.date}: {text}." for row in rows if (text := _key(row, found))]
            notes = [legend, " ".join(keys), _source(analysis)]
            columns = "lcc" + "cc" * len(components)
            blocks.append(_table(caption, len(blocks), "breaks", columns, _heading(components), body, notes))
    return blocks


def _key(row: tables.Row, found: dict[str, float]) -> str:
    p = found.get(row.date)
    scanned = "" if p is None else f"chosen by a scan, whose p-value is {p_text(p, p)}"
    return escape("; ".join(filter(None, [row.label.rstrip("."), scanned])))


def _heading(components: Sequence[int]) -> list[str]:
    spans = [rf"\multicolumn{{2}}{{c}}{{PC{j}}}" for j in components]
    rules = "".join(rf"\cmidrule(lr){{{4 + 2 * i}-{5 + 2 * i}}}" for i in range(len(components)))
    tests = [rf"\(p_{{{symbol},{j}}}\)" for j in components for symbol in _SYMBOLS.values()]
    return [_line(["", "", "", *spans]), rules, _line(["Date", r"\(\hat m_1\)", r"\(\hat m_2\)", *tests])]


def _lines(row: tables.Row, components: Sequence[int], beside: bool) -> list[str]:
    cells = [cell for cell in row.cells if cell.component in components]
    texts = [rf"\textbf{{{escape(cell.text)}}}" if cell.rejected else escape(cell.text) for cell in cells]
    lines = [_line([row.date, *row.factors, *texts])]
    if beside and any(cell.text != tables.NA for cell in cells):
        papers = ["" if cell.text == tables.NA else rf"{{\footnotesize({escape(cell.paper)})}}" for cell in cells]
        lines.append(_line(["", "", "", *papers]) + "[2pt]")
    return lines


def _scan(analysis: Analysis, scan: core.Scan) -> list[str]:
    table = tables.scan_table(scan)
    interval = rf"\multicolumn{{2}}{{c}}{{{100 * INTERVAL_LEVEL:.0f}\% interval}}"
    heading = [
        _line(["", interval, "", "", r"\multicolumn{2}{c}{Share}", ""]),
        r"\cmidrule(lr){2-3}\cmidrule(lr){6-7}",
        _line(["Date", "From", "To", r"\(p\)", "Change in", "Before", "After", "Turn"]),
    ]
    lines = [_line(map(escape, row)) for row in table.itertuples(index=False)]
    lines = lines or [_line([r"\multicolumn{8}{c}{No break was found.}"])]
    legend = (
        f"Breaks that are significant at the {tables.level_text(scan.settings)} level, strongest first. Each p-value "
        "allows for the search over all dates, components and tests. Strength is a component's eigenvalue."
    )
    caption, notes = f"Breaks found by a scan, {escape(analysis.panel.name)}", [escape(legend), _source(analysis)]
    batches = enumerate(_batches(lines, _LINES_DOWN))
    return [_table(caption, part, "scan", "lllrlrrr", heading, body, notes) for part, body in batches]


def _source(analysis: Analysis) -> str:
    return escape(f"{provenance.subtitle(analysis)} The estimator is that of {provenance.PAPER_AUTHORS}.")


def _table(
    caption: str, part: int, name: str, columns: str, heading: list[str], body: Sequence[str], notes: list[str]
) -> str:
    lines = [
        r"\begin{table}[tbp]",
        r"\centering\small\setlength{\tabcolsep}{3pt}",
        rf"\caption{{{caption}{' (continued)' if part else ''}.}}",
        rf"\label{{tab:eigenbreak-{name}{f'-{part + 1}' if part else ''}}}",
        r"\smallskip",
        rf"\begin{{tabular*}}{{\linewidth}}{{@{{\extracolsep{{\fill}}}}{columns}@{{}}}}",
        r"\toprule",
        *heading,
        r"\midrule",
        *body,
        r"\bottomrule",
        r"\end{tabular*}",
        r"\par\smallskip",
        r"\parbox{\linewidth}{\footnotesize\raggedright",
        "\\par\\smallskip\n".join(filter(None, notes)) + "}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def _line(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _batches(items: Sequence[Item], most: int) -> list[Sequence[Item]]:
    """As few as will do, and of even sizes, so that no last table holds a stray row."""
    size = math.ceil(len(items) / math.ceil(len(items) / most))
    return [items[i : i + size] for i in range(0, len(items), size)]
