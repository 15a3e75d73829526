"""Each result's main table, as LaTeX that needs only booktabs."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from app import __version__
from app.documents import Cell, Memo, Table, blocks_of
from app.documents.provenance import PAPER_AUTHORS
from app.documents.table import batches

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
        lines = 1 + any(cell.below for row in table.cells() for cell in row)
        # A long legend takes the place of rows.
        most = max(4, (_LINES_DOWN - len(table.legend) // 100) // lines)
        parts = [(part, rows) for part in table.across(_SPANS_ACROSS) for rows in batches(part.cells(), most)]
        for position, (part, rows) in enumerate(parts):
            counts[each.name] += 1
            label = each.name if counts[each.name] == 1 else f"{each.name}-{counts[each.name]}"
            texts.append(_table(part, rows, f"{caption}{' (continued)' if position else ''}", label, notes))
    return "\n".join([*texts, ""]).encode(errors="replace")


def escape(text: str) -> str:
    """Text that LaTeX prints as it stands."""
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return re.sub("-(?=-)", "-{}", printable.translate(str.maketrans(_ESCAPES)))


def _table(table: Table, rows: Sequence[list[Cell]], caption: str, label: str, notes: list[str]) -> str:
    widths = [max((len(row[i].text) for row in rows), default=0) for i in range(len(table.shown))]
    columns = "".join(
        "r" if numeric else r"p{0.3\linewidth}" if width > 40 else "l"
        for numeric, width in zip(table.numeric(), widths, strict=True)
    )
    lines = [
        r"\begin{table}[tbp]",
        r"\centering\small\setlength{\tabcolsep}{3pt}",
        rf"\caption{{{caption}.}}",
        rf"\label{{tab:eigenbreak-{label}}}",
        r"\smallskip",
        rf"\begin{{tabular*}}{{\linewidth}}{{@{{\extracolsep{{\fill}}}}{columns}@{{}}}}",
        r"\toprule",
        *_heading(table),
        r"\midrule",
        *(line for row in rows for line in _lines(row)),
        r"\bottomrule",
        r"\end{tabular*}",
        r"\par\smallskip",
        r"\parbox{\linewidth}{\footnotesize\raggedright",
        "\\par\\smallskip\n".join(filter(None, notes)) + "}",
        r"\end{table}",
    ]
    return "\n".join(lines)


def _heading(table: Table) -> list[str]:
    lower = _line(
        rf"\({column.symbol}\)" if column.symbol else escape(column.heading) for column in table.shown.values()
    )
    upper, rules, first = [], "", 1
    for over, width in table.spans():
        upper += [rf"\multicolumn{{{width}}}{{c}}{{{escape(over)}}}"] if over else [""] * width
        rules += rf"\cmidrule(lr){{{first}-{first + width - 1}}}" if over else ""
        first += width
    return [_line(upper), rules, lower] if rules else [lower]


def _lines(row: list[Cell]) -> list[str]:
    lines = [_line(rf"\textbf{{{escape(cell.text)}}}" if cell.mark else escape(cell.text) for cell in row)]
    if any(cell.below for cell in row):
        lines.append(_line(cell.below and rf"{{\footnotesize({escape(cell.below)})}}" for cell in row) + "[2pt]")
    return lines


def _line(cells: Iterable[str]) -> str:
    # After the row above, a bracket or a star would be read as an argument of its line break.
    return re.sub(r"^(?=[\[*])", "{}", " & ".join(cells)) + r" \\"
