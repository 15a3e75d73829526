"""The Excel workbook: what was found, the tables behind it, and where they came from."""

import io
from collections.abc import Iterable, Iterator
from dataclasses import replace

import pandas as pd

import core
from app.documents import Block, Finding, Folded, Headline, Memo, Sentence, Table, blocks_of
from app.exports.tables.sheets import MUTED, Book, Sheet, add_tables

_RULE = {"top": 1, "top_color": "#c5cad1"}


def workbook(memo: Memo) -> bytes:
    stream = io.BytesIO()
    # The dashboard's first page lists the formats, and need not wait for this.
    from xlsxwriter import Workbook

    with Workbook(stream, {"in_memory": True, "nan_inf_to_errors": True}) as file:
        book = Book(file)
        _summary(Sheet(book, "Summary", [12, 26, 100]), memo)
        for name, tables in _sheets(memo).items():
            add_tables(book, name, tables)
        method = [("Method", " ".join(memo.method[:1])), *(("", text) for text in memo.method[1:])]
        caveats = [("Caveat", text) for text in memo.caveats]
        notes = [*memo.about_data, *(("Note", text) for text in memo.small_print)]
        for name, rows in (("Data notes", notes), ("Settings", [*memo.about_settings, *method, *caveats])):
            if rows:
                sheet = Sheet(book, name, [28, 100])
                for row in rows:
                    sheet.line(row, **_RULE)
    return stream.getvalue()


def _summary(sheet: Sheet, memo: Memo) -> None:
    sheet.paragraph(memo.title, bold=True, font_size=15)
    sheet.paragraph(f"{memo.subtitle} Made on {memo.made}.".strip(), font_color=MUTED)
    if memo.context.comment:
        sheet.paragraph(memo.context.comment)
    sheet.row += 1
    _words(sheet, [*memo.summary, *memo.data_warnings])
    for title, blocks in memo.sections.items():
        if any(_text(block) for block in blocks_of(object, blocks)):
            _words(sheet, [Headline(title), *_unfolded(blocks, memo.summary)])


def _unfolded(blocks: list[Block], summary: list[Block]) -> Iterator[Block]:
    """A fold may repeat a sentence that stands outside it."""
    shown = [block for block in (*summary, *blocks) if isinstance(block, Sentence)]
    for block in blocks:
        if isinstance(block, Folded):
            yield from (each for each in block.blocks if not (isinstance(each, Sentence) and each in shown))
        else:
            yield block


def _words(sheet: Sheet, blocks: Iterable[Block]) -> None:
    for block in blocks:
        if isinstance(block, Headline):
            sheet.row += 1
            sheet.paragraph(block.text, bold=True, font_size=12)
        elif isinstance(block, Folded):
            _words(sheet, block.blocks)
        elif isinstance(block, Finding):
            texts = [text for inner in blocks_of(object, block.blocks) if (text := _text(inner))]
            lines = [" · ".join(tag.text for tag in block.tags), *texts] if block.tags else texts
            for position, text in enumerate(lines):
                if position:
                    sheet.line(["", "", text])
                else:
                    sheet.line([pd.Timestamp(block.date), block.label, text], bold=bool(block.tags), **_RULE)
        elif text := _text(block):
            sheet.paragraph(text)


def _text(block: object) -> str:
    if isinstance(block, core.Caution):
        return f"Warning: {block}"
    return f"{'Note: ' if block.style == 'note' else ''}{block.text}" if isinstance(block, Sentence) else ""


def _sheets(memo: Memo) -> dict[str, list[Table]]:
    """The tables by sheet. One that continues the table before it is joined to it."""
    sheets: dict[str, list[Table]] = {}
    for each, data in memo.data:
        for table in (table for table in blocks_of(Table, [*each.summary, *each.body, *data]) if table.sheet):
            tables = sheets.setdefault(table.sheet, [])
            if tables and (tables[-1].shown, tables[-1].legend) == (table.shown, table.legend):
                tables[-1] = replace(table, frame=pd.concat([tables[-1].frame, table.frame], ignore_index=True))
            else:
                tables.append(table)
    return sheets
