"""Holdings from wherever they are kept."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from core import Caution
from core.risk import Line, Weights, is_cash, weigh
from core.wording import listed
from data.errors import DataError, out_of_memory
from data.holdings.candidates import read_best_table
from data.holdings.lines import Lines
from data.holdings.sheet import Reading
from data.panel import Panel

CASH = "cash"


@out_of_memory()
def read_weights(
    source: Any,
    panel: Panel | None = None,
    *,
    unit: str | None = None,
    column: str | None = None,
    name_column: str | None = None,
    price_column: str | None = None,
    portfolio: str | None = None,
    table: str | None = None,
    matches: Mapping[str, str] | None = None,
) -> Weights:
    """Read a portfolio's holdings, and say how they were read.

    Parameters
    ----------
    source
        A file (a path, or open in binary mode), text such as ``"AAPL 60%, XOM -40%"``, a mapping, a Series or a
        DataFrame. It may have shorts, cash, totals, accounts, other columns and the same asset twice.
    panel
        The Panel that they are for. It picks out the column of names, and makes them sensitivities for levels.
    unit
        ``"fractions"``, ``"percent"`` or ``"values"``. Left out, it is found from the headings and the sum.
    column, name_column, price_column
        The headings of the amounts, of the names, and of any prices that the amounts are to be multiplied by.
    portfolio
        One of the file's portfolios or accounts, or ``"*"`` to add them all by value.
    table
        The sheet or table to read, as `Weights.alternatives` names it.
    matches
        For a name in the file, the asset that it is, or ``"cash"``, or ``""`` to leave it out.

    Returns
    -------
    Weights
        A mapping from each holding to its weight as a fraction, with `notes` and `warnings`.
        ``weights.to_frame(panel)`` says what became of each line.

    Examples
    --------
    >>> import eigenbreak as eb
    >>> dict(eb.read_weights("AAPL $6,000\\nXOM $3,000\\nCash $1,000"))
    {'AAPL': 0.6, 'XOM': 0.3, 'Cash': 0.1}
    """
    if isinstance(source, Weights) and unit is None and not matches:
        return source
    keywords = {
        "column": column,
        "name_column": name_column,
        "price_column": price_column,
        "portfolio": portfolio,
        "table": table,
    }
    if not isinstance(matches, Mapping | None):
        raise DataError("matches must give an asset for each name, such as {'Apple Inc': 'AAPL'}.", option="matches")
    reading = Reading(
        {keyword: str(value) for keyword, value in keywords.items() if value is not None},
        {str(name): str(asset or "") for name, asset in (matches or {}).items()},
        [] if panel is None else list(panel.returns.columns),
        {} if panel is None else panel.labels,
    )
    read, reading = _read(source, reading)
    guessed = unit is None
    if unit is None:
        levels = panel is not None and panel.kind == "levels"
        unit = "sensitivities" if levels and read.unit != "percent" else read.unit
    lines = _matched_by_hand(read.lines, reading)
    if read.per_basis_point and (panel is None or panel.unit != "basis points"):
        lines = _per_unit(lines, panel and panel.unit, reading)
    _report(lines, reading)
    pairs = [(line.holding, line.amount) for line in lines if line.outcome == "holding"]
    if not pairs and reading.doubts:
        raise DataError(f"No line of the weights is a holding that can be used. {' '.join(reading.doubts)}")
    weights = weigh(pairs, unit, relative=read.relative)
    if guessed and unit == "percent" and (net := math.fsum(weights.values())) > 1.05:
        reading.doubts.append(f"The weights add up to {net:.0%}. Check that they are those of one portfolio.")
    return replace(
        weights,
        notes=(*weights.notes, *dict.fromkeys(reading.notes)),
        warnings=(*weights.warnings, *map(Caution, dict.fromkeys(reading.doubts))),
        lines=tuple(map(_as_shown, lines)),
        choices=reading.choices,
        alternatives=reading.alternatives,
    )


def _read(source: Any, reading: Reading) -> tuple[Lines, Reading]:
    """Numbers that are given as such need no reading."""
    pairs = source.given if isinstance(source, Weights) else None
    if pairs is None and isinstance(source, Mapping | pd.Series):
        pairs = tuple(source.items())
    if pairs is None or any(isinstance(amount, str) for _, amount in pairs):
        return read_best_table(source, reading)
    names = [str(name).strip() for name, _ in pairs]
    lines = [Line(i + 1, names[i], "", amount, "holding", "", names[i]) for i, (_, amount) in enumerate(pairs)]
    return Lines(lines, source.unit if isinstance(source, Weights) else None), reading


def _as_shown(line: Line) -> Line:
    amount = math.nan if pd.isna(line.amount) else float(line.amount)
    if line.outcome == "holding" and math.isnan(amount):
        return replace(line, amount=amount, outcome="left out", reason="no amount", holding="")
    return replace(line, amount=amount)


def _matched_by_hand(lines: list[Line], reading: Reading) -> list[Line]:
    """A match renames the holding, so that the weights alone carry it."""
    free = [line.outcome == "holding" or line.reason == "an option" for line in lines]
    names = {line.name for line, can in zip(lines, free, strict=True) if can}
    if unknown := [name for name in reading.matches if name not in names]:
        reading.doubts.append(f"No holding is named {listed(unknown, 5)}, so that match is not used.")
    found = reading.found(reading.matches.values())
    targets = {}
    for name, asset in reading.matches.items():
        if asset and asset != CASH and reading.assets and asset not in found:
            raise DataError(
                f"{name} is matched to {asset}, which is not in the panel. Choose from {listed(reading.assets)}.",
                option="matches",
            )
        cash = name if is_cash(name) and not reading.found([name]) else f"{name} (cash)"
        targets[name] = cash if asset == CASH else found.get(asset, asset) or f"{name} (left out)"
    return [
        replace(line, outcome="holding", holding=targets[line.name], reason="set by hand")
        if can and line.name in targets
        else line
        for line, can in zip(lines, free, strict=True)
    ]


def _report(lines: list[Line], reading: Reading) -> None:
    if totals := [line.name for line in lines if line.outcome == "total"]:
        reading.notes.append(f"Left out as totals: {listed(dict.fromkeys(totals), 5)}.")
    if options := [f"{line.name} in line {line.number}" for line in lines if line.reason == "an option"]:
        reading.doubts.append(f"An option does not move as its underlying does. Left out: {listed(options, 5)}.")
    if bonds := [line.name for line in lines if line.reason.startswith("a bond")]:
        reading.notes.append(f"A bond is not matched to its issuer's share: {listed(bonds, 3)}.")
    if by_hand := [f"{line.name} as {line.holding}" for line in lines if line.reason == "set by hand"]:
        reading.notes.append(f"Set by hand: {listed(dict.fromkeys(by_hand), 5)}.")


def _per_unit(lines: list[Line], unit: object, reading: Reading) -> list[Line]:
    """A DV01 beside yields in percent would otherwise give a hundredth of the risk."""
    if unit != "percentage points":
        reading.doubts.append(
            "The amounts are per basis point, so the risk is right only if the changes are in basis points."
        )
        return lines
    reading.notes.append(
        "The amounts are per basis point, so they were multiplied by 100 for changes in percentage points."
    )
    return [replace(line, amount=100 * line.amount) for line in lines]
