"""Each result's main table, as LaTeX that needs only booktabs."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from app import __version__
from app.documents import Cell, Memo, Table, blocks_of
from app.documents.provenance import PAPER_AUTHORS
from app.documents.table import batches
from app.exports.tables.latex_layout import GAP, Layout, fitted, pieces

# What fits on a page of the article class. A larger table is continued in further ones.
_SPANS_ACROSS, _LINES_DOWN = 3, 32
_ESCAPES = {
    **{letter: f"\\{letter}" for letter in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    "−": r"\(-\)",
    "×": r"\(\times\)",
    "≥": r"\(\geq\)",
    "≤": r"\(\leq\)",
    "λ": r"\(\lambda\)",
    "°": r"\(^\circ\)",
}


def latex(memo: Memo) -> bytes:
    texts = [
        f"% Made by Eigenbreak {__version__}. Put \\usepackage{{booktabs}} in the preamble, and \\input this file."
    ]
    panel, counts = memo.context.panel, Counter[str]()
    for result, each in zip(memo.results, memo.documents, strict=True):
        if (table := each.latex or next(blocks_of(Table, each.body), None)) is None:
            continue
        caption = escape(", ".join([table.title or each.title, *([panel.name] if panel else [])]))
        source = (memo if each is memo.documents[0] else Memo([result], memo.context)).subtitle
        notes = [escape(table.legend), escape(f"{source} The estimator is that of {PAPER_AUTHORS}.")]
        layouts = [layout for part in table.across(_SPANS_ACROSS) for layout in fitted(part)]
        # A long legend takes the place of rows.
        room = _LINES_DOWN - len(table.legend) // 100
        parts = [(part, rows) for part in layouts for rows in batches(part.table.cells(), max(4, room // part.lines))]
        for position, (part, rows) in enumerate(parts):
            counts[each.name] += 1
            label = each.name if counts[each.name] == 1 else f"{each.name}-{counts[each.name]}"
            texts.append(_table(part, rows, f"{caption}{' (continued)' if position else ''}", label, notes))
    return "\n".join([*texts, ""]).encode(errors="replace")


def escape(text: str) -> str:
    """Text that LaTeX prints as it stands."""
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return re.sub("-(?=-)", "-{}", printable.translate(str.maketrans(_ESCAPES)))


def _table(layout: Layout, rows: Sequence[list[Cell]], caption: str, label: str, notes: list[str]) -> str:
    columns = "".join("r" if numeric else "l" for numeric in layout.numeric)
    lines = [
        r"\begin{table}[tbp]",
        rf"\centering\{layout.size}\setlength{{\tabcolsep}}{{{GAP / 2:g}pt}}",
        rf"\caption{{{caption}.}}",
        rf"\label{{tab:eigenbreak-{label}}}",
        r"\smallskip",
        rf"\begin{{tabular*}}{{\linewidth}}{{@{{\extracolsep{{\fill}}}}{columns}@{{}}}}",
        r"\toprule",
        *_heading(layout),
        r"\midrule",
        *(line for row in rows for line in _lines(row, layout)),
        r"\bottomrule",
        r"\end{tabular*}",
        r"\par\smallskip",
        r"\parbox{\linewidth}{\footnotesize\raggedright",
        "\\par\\smallskip\n".join(filter(None, notes)) + "}",
        r"\end{table}",
    ]
    return "\n".join(lines)


def _heading(layout: Layout) -> list[str]:
    table = layout.table
    lower = _line(
        rf"\({column.symbol}\)" if column.symbol else _boxed(column.heading, layout, i, anchor="b")
        for i, column in enumerate(table.shown.values())
    )
    upper, rules, first = [], "", 1
    for over, width in table.spans():
        upper += [rf"\multicolumn{{{width}}}{{c}}{{{escape(over)}}}"] if over else [""] * width
        rules += rf"\cmidrule(lr){{{first}-{first + width - 1}}}" if over else ""
        first += width
    return [_line(upper), rules, lower] if rules else [lower]


def _lines(row: list[Cell], layout: Layout) -> list[str]:
    lines = [_line(_boxed(cell.text, layout, i, bold=bool(cell.mark)) for i, cell in enumerate(row))]
    if any(cell.below for cell in row):
        small = "footnotesize" if layout.size == "small" else layout.size
        below = (cell.below and rf"{{\{small}{_boxed(f'({cell.below})', layout, i)}}}" for i, cell in enumerate(row))
        lines.append(_line(below) + "[2pt]")
    return lines


def _boxed(text: str, layout: Layout, column: int, *, bold: bool = False, anchor: str = "t") -> str:
    """Text that is wider than its column is set as a paragraph."""
    wraps = layout.wraps(text, column, bold)
    words = (r"\allowbreak{}".join(map(escape, pieces(word))) for word in text.split())
    printed = " ".join(words) if wraps else escape(text)
    printed = rf"\textbf{{{printed}}}" if bold else printed
    if not wraps:
        return printed
    ragged = "raggedleft" if layout.numeric[column] else "raggedright"
    return rf"\parbox[{anchor}]{{{layout.widths[column]:.1f}pt}}{{\{ragged}\strut {printed}\strut}}"


def _line(cells: Iterable[str]) -> str:
    # After the row above, a bracket or a star would be read as an argument of its line break.
    return re.sub(r"^(?=[\[*])", "{}", " & ".join(cells)) + r" \\"
