"""Formatted worksheets, in which text is always text and never a formula or a link."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from app.documents import Cell, Column, Table

MUTED = "#5b6470"
_HEADING = {"bold": True, "bg_color": "#eef1f4", "text_wrap": True, "valign": "bottom", "bottom": 1}
_TINTS = {"eigenvalue": "#fbe3e4", "direction": "#e0edfc"}
_LINE_POINTS, _MOST_POINTS, _MOST_LETTERS = 15, 409, 60
_NUMBER = re.compile(r"(<?)([+\-−]?)[\d,]+(\.\d+)?([%°]?)")


class Book:
    """A workbook, with one format for each distinct style."""

    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self._formats: dict[tuple[tuple[str, Any], ...], Any] = {}

    def style(self, **properties: Any) -> Any:
        key = tuple(sorted(properties.items()))
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format({"valign": "top", **properties})
        return self._formats[key]


class Sheet:
    """A worksheet that is written from the top down, and prints one page wide."""

    def __init__(self, book: Book, name: str, widths: Sequence[int]) -> None:
        self.book, self.widths, self.row = book, widths, 0
        self.worksheet = book.workbook.add_worksheet(name)
        self.worksheet.hide_gridlines(2)
        self.worksheet.set_landscape()
        self.worksheet.fit_to_pages(1, 0)
        for position, width in enumerate(widths):
            self.worksheet.set_column(position, position, width)

    def write(self, column: int, value: Any, **properties: Any) -> None:
        if isinstance(value, Cell):
            properties |= {"bold": True, "bg_color": _TINTS.get(value.mark, "#eef1f4")} if value.mark else {}
            value, properties["num_format"] = cell_value(value)
        sheet, place, style = self.worksheet, (self.row, column), self.book.style(**properties)
        if isinstance(value, str) and value.startswith("<r>") and value.endswith("</r>"):
            # XlsxWriter would take such a string for ready-made XML.
            sheet.write_rich_string(*place, value[0], self.book.style(), value[1:], style)
        elif isinstance(value, str) and value:
            sheet.write_string(*place, value.encode(errors="replace").decode(), style)
        elif isinstance(value, bool | np.bool_):
            sheet.write_boolean(*place, bool(value), style)
        elif isinstance(value, str) or pd.isna(value):
            sheet.write_blank(*place, None, style)
        elif isinstance(value, pd.Timestamp):
            sheet.write_datetime(
                *place, value, self.book.style(**properties | {"num_format": "yyyy-mm-dd", "align": "left"})
            )
        else:
            sheet.write_number(*place, value, style)

    def line(self, values: Iterable[Any], **properties: Any) -> None:
        """A row whose text wraps."""
        values = list(values)
        for column, value in enumerate(values):
            self.write(column, value, **{"text_wrap": True, **properties})
        self.advance(max(_lines(value, width) for value, width in zip(values, self.widths, strict=False)))

    def paragraph(self, text: str, **properties: Any) -> None:
        """Text across all of the columns, in as many rows as it takes. Excel limits what one row can show."""
        most = int(_MOST_POINTS / _LINE_POINTS * 0.7)
        if _lines(text, sum(self.widths)) > most:
            lines = [part for line in text.splitlines() for part in textwrap.wrap(line, sum(self.widths) - 10) or [""]]
            for first in range(0, len(lines), most):
                self._paragraph("\n".join(lines[first : first + most]), **properties)
        else:
            self._paragraph(text, **properties)

    def _paragraph(self, text: str, **properties: Any) -> None:
        if len(self.widths) > 1:
            self.worksheet.merge_range(self.row, 0, self.row, len(self.widths) - 1, "", self.book.style())
        self.write(0, text, text_wrap=True, **properties)
        scale = properties.get("font_size", 11) / 11
        self.advance(scale * _lines(text, sum(self.widths) / scale))

    def advance(self, lines: float) -> None:
        """End a row of this many lines. Excel does not fit a row to merged cells, and other viewers fit none."""
        self.worksheet.set_row(self.row, min(_LINE_POINTS * lines + 3, _MOST_POINTS))
        self.row += 1


def add_tables(book: Book, name: str, tables: Sequence[Table]) -> None:
    """A sheet of tables, each under its legend. The headings of a single table stay in view, and filter."""
    widths = [_widths(table) for table in tables]
    sheet = Sheet(book, name, [max(each[i] for each in widths if i < len(each)) for i in range(max(map(len, widths)))])
    for table in tables:
        columns = table.shown.values()
        # Numbers and their headings are indented, clear of the filter's button and of text in the next column.
        aligns = [{"align": "right", "indent": 2} if n else {"align": "left", "indent": 1} for n in table.numeric()]
        if about := ". ".join(filter(None, [table.title if len(tables) > 1 else "", table.legend])):
            sheet.paragraph(about, font_color=MUTED)
        top = sheet.row
        for position, column in enumerate(columns):
            sheet.write(position, _heading(column), **_HEADING, **aligns[position])
        sheet.advance(max(_lines(_heading(c), width - 4) for c, width in zip(columns, sheet.widths, strict=False)))
        styles = [align | {"num_format": _number_format(c)} for c, align in zip(columns, aligns, strict=True)]
        for values in table.frame[list(table.shown)].itertuples(index=False):
            for position, value in enumerate(values):
                sheet.write(position, value, **styles[position])
            sheet.row += 1
        sheet.row += 1
    if len(tables) == 1:
        sheet.worksheet.freeze_panes(top + 1, 0)
        sheet.worksheet.repeat_rows(top)
        sheet.worksheet.autofilter(top, 0, sheet.row - 2, len(columns) - 1)


def cell_value(cell: Cell) -> tuple[float | str, str]:
    """A cell's number with a format that displays it as its text, or else that text."""
    if cell.value is None or not (match := _NUMBER.fullmatch(cell.text)):
        return cell.text, "General"
    below, sign, decimals, unit = match.groups("")
    digits = ("#,##0" if "," in cell.text else "0") + re.sub(r"\d", "0", decimals) + unit.replace("°", '"°"')
    if below and not unit:
        return cell.value, f'[{cell.text}]"{cell.text}";{digits}'
    return cell.value, f"+{digits};-{digits}" if sign == "+" else digits


def _number_format(column: Column) -> str:
    if not column.format:
        return "General"
    digits = cell_value(Cell(f"{1000.0:{column.format}}", 1000.0))[1]
    return ";".join(f'{part}"{column.unit}"' if column.unit else part for part in digits.split(";"))


def _heading(column: Column) -> str:
    heading = column.heading
    return f"{column.over} {heading.lower() if heading[1:].islower() else heading}" if column.over else heading


def _widths(table: Table) -> list[int]:
    """In letters: enough for the first rows, and for each word of the heading."""
    rows = Table(table.frame.iloc[:200], table.columns).cells()
    return [
        4 + min(_MOST_LETTERS, max([6, *map(len, _heading(column).split()), *(len(row[i].text) for row in rows)]))
        for i, column in enumerate(table.shown.values())
    ]


def _lines(value: Any, width: float) -> int:
    paragraphs = value.splitlines() if isinstance(value, str) else []
    return sum(len(textwrap.wrap(text, int(width))) or 1 for text in paragraphs) or 1
