"""A memo as the terminal shows it: the answers, then the evidence, without charts or folded detail."""

import re
from collections.abc import Iterable

from rich.text import Text

import core
from app.cli.console import literal, note, say, show_table
from app.cli.remedies import with_flags
from app.documents import Block, Cell, Finding, Headline, Memo, Sentence, Table
from core.wording import shortened

_BELOW_LETTERS = 24


def print_memo(memo: Memo) -> None:
    told: set[tuple[str, str]] = set()
    _print(memo.summary, told)
    for position, (title, blocks) in enumerate(memo.sections.items()):
        _print([Headline(title), *blocks] if position else blocks, told)


def _print(blocks: Iterable[Block], told: set[tuple[str, str]], date: str = "") -> None:
    """Warnings and small print go to standard error, each once. A heading waits for something to head."""
    heading = ""
    for block in blocks:
        if isinstance(block, Headline):
            heading = block.text
        elif heading and _is_result(block):
            _heading(heading)
            heading = ""
        if isinstance(block, Finding):
            if _is_result(block):
                _heading("  ".join(filter(None, [block.date, block.label, *(f"[{tag.text}]" for tag in block.tags)])))
            _print(block.blocks, told, block.date)
        elif isinstance(block, Table):
            _table(block)
        elif isinstance(block, Sentence) and block.style != "note":
            say(block.text, "bold" if block.style == "lead" else "")
        elif isinstance(block, Sentence | core.Caution) and (date, block.text) not in told:
            told.add((date, block.text))
            text = f"{date}: {block.text}" if date else block.text
            note(*((text,) if isinstance(block, Sentence) else (with_flags(text, block.remedy), "Warning")))


def _is_result(block: Block) -> bool:
    if isinstance(block, Finding):
        return bool(block.tags) or any(map(_is_result, block.blocks))
    return isinstance(block, Table) or (isinstance(block, Sentence) and block.style != "note")


def _heading(text: str) -> None:
    say()
    say(text, "bold")


def _table(table: Table) -> None:
    cells = table.cells()
    marked = [any(row[i].mark for row in cells) for i in range(len(table.shown))]
    rows: list[list[Text]] = []
    for row in cells:
        rows.append([_text(cell, room) for cell, room in zip(row, marked, strict=True)])
        if any(cell.below for cell in row):
            below = (shortened(cell.below, _BELOW_LETTERS) + " " * room for cell, room in zip(row, marked, strict=True))
            rows.append([literal(text, "dim") for text in below])
    headings = ["\n".join(filter(None, [column.over, column.heading])) for column in table.shown.values()]
    _heading(table.title) if table.title else say()
    show_table(headings, rows, left=[i for i, numeric in enumerate(table.numeric()) if not numeric])
    if table.legend:
        say(re.sub(r"\bBold\b", "An asterisk", table.legend), "dim")


def _text(cell: Cell, room: bool) -> Text:
    """Bold is lost in a pipe, so an asterisk goes with it. The other cells leave room, so that digits line up."""
    return literal(f"{cell.text}*", "bold") if cell.mark else literal(cell.text + " " * room)
