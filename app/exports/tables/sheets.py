"""Formatted worksheets, in which text is always text and never a formula or a link."""

import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from xlsxwriter import Workbook

from core.wording import p_text

DATE, PERCENT, DEGREES, LOADING = "yyyy-mm-dd", "0.0%", '0.0"°"', "0.000"
HEADING = {"bold": True, "bg_color": "#eef1f4", "text_wrap": True, "valign": "bottom"}
MUTED = "#5b6470"
_LINE_POINTS, _MOST_POINTS = 15, 409
_BELOW_A_THOUSANDTH = '[<0.001]"<0.001";0.000'


@dataclass(frozen=True)
class Column:
    heading: str
    width: int = 11
    number_format: str = "General"


@dataclass(frozen=True)
class PValue:
    """A p-value to display as `p_text` does. Excel rounds to the nearest, so one with a floor is rounded up here."""

    p: float
    floor: float | None = None

    def cell(self) -> tuple[float | str, str]:
        text = p_text(self.p, self.floor)
        if math.isnan(self.p):
            return text, "General"
        if self.floor is None:
            return self.p, _BELOW_A_THOUSANDTH
        return float(text), "0." + "0" * len(text.partition(".")[2])


class Book:
    """A workbook, with one format for each distinct style."""

    def __init__(self, workbook: Workbook) -> None:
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
        if isinstance(value, PValue):
            value, number_format = value.cell()
            properties |= {"num_format": number_format, "align": "right"}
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
            sheet.write_datetime(*place, value, self.book.style(**properties | {"num_format": DATE, "align": "left"}))
        else:
            sheet.write_number(*place, value, style)

    def line(self, values: Iterable[Any], **properties: Any) -> None:
        """A row whose text wraps."""
        values = list(values)
        for column, value in enumerate(values):
            self.write(column, value, **{"text_wrap": True, **properties})
        self.advance(max(_lines(value, width) for value, width in zip(values, self.widths, strict=False)))

    def paragraph(self, text: str, **properties: Any) -> None:
        """Text across all of the columns."""
        self.worksheet.merge_range(self.row, 0, self.row, len(self.widths) - 1, "", self.book.style())
        self.write(0, text, text_wrap=True, **properties)
        scale = properties.get("font_size", 11) / 11
        self.advance(scale * _lines(text, sum(self.widths) / scale))

    def advance(self, lines: float) -> None:
        """End a row of this many lines. Excel does not fit a row to merged cells, and other viewers fit none."""
        self.worksheet.set_row(self.row, min(_LINE_POINTS * lines + 3, _MOST_POINTS))
        self.row += 1


def add_table(book: Book, name: str, frame: pd.DataFrame, columns: Mapping[str, Column], about: str = "") -> None:
    """A sheet of some of a frame's columns, with frozen headings that filter, under a line on how to read them."""
    # Numbers and their headings are indented, clear of the filter's button and of text in the next column.
    numeric = [len(frame) and not isinstance(frame[key].iloc[0], str | pd.Timestamp) for key in columns]
    aligns = [{"align": "right", "indent": 2} if is_number else {"align": "left", "indent": 1} for is_number in numeric]
    sheet = Sheet(book, name, [column.width + 3 for column in columns.values()])
    if about:
        sheet.paragraph(about, font_color=MUTED)
    top = sheet.row
    for position, column in enumerate(columns.values()):
        sheet.write(position, column.heading, **HEADING, **aligns[position], bottom=1)
    sheet.advance(max(_lines(column.heading, column.width - 1) for column in columns.values()))
    for values in frame[list(columns)].itertuples(index=False):
        for position, (value, column) in enumerate(zip(values, columns.values(), strict=True)):
            sheet.write(position, value, num_format=column.number_format, **aligns[position])
        sheet.row += 1
    sheet.worksheet.freeze_panes(top + 1, 0)
    sheet.worksheet.repeat_rows(top)
    sheet.worksheet.autofilter(top, 0, sheet.row - 1, len(columns) - 1)


def _lines(value: Any, width: float) -> int:
    return len(textwrap.wrap(value, int(width))) or 1 if isinstance(value, str) else 1
