"""Which of a file's sheets and tables lists the holdings."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from core.risk import Line, is_cash
from core.wording import listed, shortened
from data.errors import DataError
from data.holdings.headings import Field, field_of, is_heading, is_of_trades, name_rank
from data.holdings.lines import Lines, read_lines
from data.holdings.sheet import Reading
from data.holdings.sources import as_grids
from data.holdings.tables import Table, as_sheet, cells_of, find_tables
from data.reading.cells.headings import is_date_heading
from data.reading.files.grid import Grid
from data.reading.options import ReadOptions
from data.reading.record import Record

OUTSIDE = "outside the table"
_MOST_LINES = 100_000
_DEAL = re.compile(r"(?i)(you |market |limit )?(buy|sell|bought|sold)\b.{0,80}|kauf|verkauf|买入|卖出")
_NOT_A_BALANCE = re.compile(r"(?i)flow|power|withdraw|start|open|prior|change|dividend|interest|%")


@dataclass
class _Candidate:
    """A table, with the panel's assets that it names, and its lines or the reason why it has none."""

    grid: Grid
    cells: dict[int, list[str]]
    table: Table
    reading: Reading
    assets: set[str]
    lines: Lines | None = None
    error: DataError | None = None

    @property
    def of_trades(self) -> bool:
        headings = self.table.headings
        dated = any(is_date_heading(heading) or is_of_trades(heading) for heading in headings)
        dealt = [any(map(_DEAL.fullmatch, self.cells[row])) for row in self.table.rows if dated]
        rated = any(re.search("(?i)rating|recomm|analyst", heading) for heading in headings)
        return sum(map(is_of_trades, headings)) >= 2 or (2 * sum(dealt) > len(self.table.rows) and not rated)

    @property
    def held(self) -> set[str]:
        lines = self.lines.lines if self.lines else []
        return set(self.reading.found(line.holding for line in lines if abs(line.amount) > 0).values())

    @property
    def merit(self) -> tuple[int, ...]:
        """A table that only needs a choice is better than a summary that reads without one."""
        readable = self.error is None or self.error.option is not None
        named = any(name_rank(heading) is not None for heading in self.table.headings)
        reconciled = self.lines.reconciled if self.lines else readable and getattr(self.error, "option", "") != "column"
        known = sum(map(is_heading, filter(None, self.table.headings)))
        sound = bool(self.assets), not self.of_trades, named and reconciled, readable
        stated = any(field_of(top) in (Field.WEIGHT, Field.VALUE, Field.AMOUNT) for top in self.table.headings)
        return (*sound, len(self.held or self.assets), stated, known >= 2, len(self.table.rows))


def read_best_table(source: Any, asked: Reading) -> tuple[Lines, Reading]:
    """The lines of the table that names the most of the panel's assets, with every other line of its sheet."""
    record = Record(ReadOptions())
    grids = as_grids(source, record)
    candidates: dict[str, _Candidate] = {}
    assets = set(asked.assets)
    for sheet, grid in grids.items():
        if grid.height > _MOST_LINES:
            raise DataError(f"The weights have over {_MOST_LINES:,} lines. Keep the holdings of one date.")
        cells = cells_of(grid)
        tables = find_tables(cells, asked)
        for table in tables:
            place = f"line {min(table.tops + table.rows) + 1}" if len(tables) > 1 or not sheet else ""
            named = asked.found(
                cell for row in (*table.tops, *table.rows) for cell in cells[row] if _is_name(cell, assets)
            )
            own = replace(asked, notes=[], doubts=[], choices={}, alternatives={})
            candidates[", ".join(filter(None, (sheet, place)))] = _Candidate(grid, cells, table, own, {*named.values()})
    if not candidates:
        raise DataError("No weights were found. Give a name and a number on each line, such as: AAPL, 0.6")
    name = asked.chosen("table", candidates, "table")
    for each in [candidates[name]] if name else candidates.values():
        try:
            sheet_of_table = as_sheet(each.grid, each.table, str(record.choices.get("separator", "")), each.reading)
            each.lines = read_lines(sheet_of_table, each.reading)
        except DataError as error:
            each.error = error
    name = name or max(candidates, key=lambda name: candidates[name].merit)
    best = candidates[name]
    if best.lines is None:
        raise best.error  # type: ignore[misc]
    reading = best.reading
    reading.doubts += [note.text for note in record.notes if note.kind == "warning"]
    if offered := [key for key, each in candidates.items() if each is not best and (each.assets or not best.assets)]:
        reading.choices["table"], reading.alternatives["table"] = name, (name, *offered)
    if len(grids) > 1 or offered:
        reading.notes.append(f"Used the table at {name}." if name.startswith("line ") else f"Used the sheet {name}.")
    if "table" not in asked.asked:
        _check_others(name, candidates)
    _check_cash(best, best.lines)
    return replace(best.lines, lines=_with_other_lines(best.lines.lines, best)), reading


def _is_name(cell: str, assets: set[str]) -> bool:
    """A short whole number, or one with decimals, is more likely a figure than a code."""
    figure = re.fullmatch(r"\d\d?|[-+$(]*\d[\d,]*\.\d+[%)]*", cell)
    return 0 < len(cell) < 200 and not (figure and cell not in assets)


def _check_others(name: str, candidates: dict[str, _Candidate]) -> None:
    best = candidates[name]
    if best.of_trades:
        best.reading.doubts.append("The table looks like a list of trades, and not of holdings. Check its lines.")
    rivals = [
        key
        for key, each in candidates.items()
        if each is not best and each.lines and not each.of_trades
        if each.held - best.assets or (each.grid is not best.grid and each.assets and each.lines.reconciled)
    ]
    if rivals:
        best.reading.doubts.append(
            f"Only one table is read, and others also list assets of the panel: {listed(rivals)}."
        )


def _check_cash(best: _Candidate, read: Lines) -> None:
    """Some statements give the cash in a summary alone, and the weights are then those of the invested part."""
    held = [line for line in read.lines if line.outcome == "holding"]
    if read.unit != "values" or any(is_cash(line.holding) for line in held):
        return
    inside = {*best.table.rows, *best.table.tops}
    for row, cells in best.cells.items():
        words = [cell.strip() for cell in cells if cell.strip()] if row not in inside else []
        for label, figure in pairwise(words):
            amount = re.fullmatch(r"[-($€£¥ ]*[1-9][\d.,' ]{2,}\)?", figure)
            if amount and len(label) < 40 and is_cash(label) and not _NOT_A_BALANCE.search(label):
                best.reading.doubts.append(
                    f"Line {row + 1} gives cash outside the table, so the weights are parts of the book without it. "
                    "To count it, add a line named Cash."
                )
                return


def _with_other_lines(lines: list[Line], best: _Candidate) -> list[Line]:
    taken = {line.number for line in lines}
    reasons = dict.fromkeys(best.table.rows, "not the row in use") | dict.fromkeys(best.table.tops, "headings")
    others = [
        Line(row + 1, shortened(", ".join(filter(None, cells)), 60), reason=reasons.get(row, OUTSIDE))
        for row, cells in best.cells.items()
        if row + 1 not in taken
    ]
    return sorted([*lines, *others], key=lambda line: line.number)
