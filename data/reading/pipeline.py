"""The reader's steps, in order."""

import os
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from core.wording import counted, iso, listed
from data.coverage import coverage_notes
from data.errors import AmbiguousError, ConflictError, DataError, UnreadableError, out_of_memory
from data.panel import Panel
from data.reading.files.sources import Budget, Source, load, source_name, without_endings
from data.reading.layout.quotes import join
from data.reading.options import ALL_SHEETS, parse_options
from data.reading.parts import Part, blaming, read_parts
from data.reading.record import Record
from data.returns import calendar_notes, on_shared_month_ends, price_returns, step_in_days
from data.suspects import find_suspect_changes, find_suspects, suspect_notes


@out_of_memory()
def read_panel(sources: Source | Iterable[Source], **overrides: Any) -> Panel:
    """Read prices, returns or levels such as yields, as their owner saved them.

    Parameters
    ----------
    sources : path, folder or open binary file, or a list of them
        Delimited text, workbooks or Parquet, plain or zipped. Several are joined by date and asset.
    **overrides
        Any field of `ReadOptions`, such as ``kind="levels"`` or ``sheet="US"``. Each replaces one of the guesses that
        `Panel.notes` reports.

    Returns
    -------
    Panel
        Log returns, or the changes in levels, with notes on all that was guessed, dropped or doubted.

    Raises
    ------
    DataError
        If the data cannot be read, or can be read in two ways and nothing says which.

    Examples
    --------
    >>> import io
    >>> import eigenbreak as eb
    >>> file = io.BytesIO(b"Date,2 Yr,10 Yr\\n2021-03-01,0.13,1.45\\n2021-03-02,0.13,1.42\\n2021-03-03,0.14,1.47\\n")
    >>> panel = eb.read_panel(file)
    >>> panel.measure
    'changes in percentage points'
    >>> panel.returns["10 Yr"].round(2).tolist()
    [-0.03, 0.05]
    """
    record = Record(parse_options(overrides))
    several = isinstance(sources, Iterable) and not isinstance(sources, str | bytes | os.PathLike | pd.DataFrame)
    given: list[Any] = list(sources) if several and not hasattr(sources, "read") else [sources]  # type: ignore[arg-type]
    if not given:
        raise UnreadableError("No file was given. Choose one that holds a table.")
    files, budget = [], Budget()
    for source in given:
        with blaming(source_name(source)):
            files += load(source, budget)
    parts = read_parts(files, record)
    # One ticker among many may be spelled like a maturity or a rate.
    kinds = Counter(part.record.choices["kind"] for part in parts)
    if set(kinds) == {"prices", "levels"} and 4 * kinds["levels"] < kinds["prices"]:
        record = Record(replace(record.options, kind="prices"))
        parts = read_parts(files, record)
        record.guess("The values are read as prices, as most of the files hold.", "kind")
    del files  # Their bytes may be as large as the panel.
    parts = _told_apart(parts, record)
    record.absorb([part.record for part in parts])
    kind, unit = _one_kind(parts, record)
    try:
        returns, prices = _combine(parts, kind, record)
    except ConflictError as error:
        offered = [name for name in record.alternatives.get("sheet", ()) if name != ALL_SHEETS]
        if len(given) == 1 and len(parts) > 1 and offered:
            raise ConflictError(f"{error} Or choose one sheet or file.", option="sheet", alternatives=offered) from None
        raise
    suspects = find_suspect_changes(returns) if kind == "levels" else find_suspects(returns)
    span = f"{iso(returns.index[0])} to {iso(returns.index[-1])}"
    noun = "changes" if kind == "levels" else "returns"
    record.guess(f"Read {counted(returns.shape[1], 'asset')} with {noun} on {counted(len(returns), 'date')}, {span}.")
    panel = Panel(
        returns,
        (record.notes[-1], *record.notes[:-1], *coverage_notes(returns, noun), *suspect_notes(suspects, kind)),
        name=without_endings(source_name(given[0])) if len(given) == 1 else counted(len(given), "file"),
        groups={asset: group for part in parts for asset, group in part.quotes.groups.items() if asset in returns},
        labels={asset: label for part in parts for asset, label in part.quotes.labels.items() if asset in returns},
        suspects=suspects,
        choices=record.choices,
        alternatives=record.alternatives,
        prices=prices,
        kind=kind,
        unit=unit,
    )
    return panel.without_suspects() if record.options.drop_suspects else panel


def _told_apart(parts: list[Part], record: Record) -> list[Part]:
    """Files of one column each that share a heading and dates, but not values, are securities named by file."""
    namesakes: dict[str, list[int]] = {}
    for i, part in enumerate(parts):
        if part.series.values.shape[1] == 1:
            namesakes.setdefault(part.series.values.columns[0], []).append(i)
    parts = list(parts)
    for name, places in namesakes.items():
        first, *others = (parts[i].series.values[name].dropna() for i in places)
        if not any((other - first).abs().gt(1e-9).sum() > min(len(first), len(other)) / 2 for other in others):
            continue
        seen: Counter[str] = Counter()
        for i in places:
            stem = parts[i].stem
            seen[stem] += 1
            parts[i] = parts[i].renamed(stem if seen[stem] == 1 else f"{stem} ({seen[stem]})")
        record.guess(f"Several files hold different values for {name}, so each is an asset named after its file.")
    return parts


def _one_kind(parts: list[Part], record: Record) -> tuple[str, str | None]:
    """The panel's kind and unit. Changes in yields and returns have no scale in common."""
    levels, others = ([part.stem for part in parts if (part.series.kind == "levels") is flag] for flag in (True, False))
    if levels and others:
        raise AmbiguousError(
            f"The values of {listed(levels, 3)} look like yields or spreads, and those of {listed(others, 3)} like "
            "prices or returns. Give files of one kind, or say what they all are.",
            option="kind",
            alternatives=("levels", "prices"),
        )
    units = {part.series.unit: part.stem for part in parts}
    if len(known := [f"{stem} in {unit}" for unit, stem in units.items() if unit]) > 1:
        record.warn(f"The changes are in two units: {listed(known)}. Bring them to one, or use the correlation scale.")
    return parts[0].series.kind, next(iter(units)) if len(units) == 1 else None


def _combine(parts: list[Part], kind: str, record: Record) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """Log returns and prices. Prices are aligned first, so that all of a day's returns span one period."""
    _check_frequencies(parts)
    _check_units(parts, record)
    frames = [part.series.values for part in parts if not part.series.are_prices]
    prices = None
    if priced := [part.series.values for part in parts if part.series.are_prices]:
        prices, moved = on_shared_month_ends(join(priced, record))
        returns, notes = price_returns(prices, logs=kind != "levels")
        record.notes += moved + notes
        frames.append(returns)
    returns, moved = on_shared_month_ends(join(frames, record))
    record.notes += [note for note in moved if note not in record.notes]
    record.notes += calendar_notes(returns.index, priced=False) if prices is None else []
    known = returns.notna().to_numpy()
    if not known.any():
        found = counted(len(returns if prices is None else prices), "row")
        raise DataError(
            f"Found {found} of values, and no asset has a return: that needs 2 rows of prices in succession. "
            "Give a longer history."
        )
    noun = "change" if kind == "levels" else "return"
    if len(idle := returns.columns[~known.any(axis=0)]):
        record.dropped(f"Left out {counted(len(idle), 'asset')} without a single {noun}: {listed(idle)}.", idle)
    used = known.any(axis=1)
    if prices is not None:  # In a thin panel, a day's prices may give no daily return and yet end a week.
        between = np.logical_or.accumulate(used) & np.logical_or.accumulate(used[::-1])[::-1]
        used |= between & returns.index.isin(prices.index)
    if days := [iso(day) for day in returns.index[1:][~used[1:]]]:
        record.dropped(f"Left out {counted(len(days), 'date')} without any {noun}: {listed(days, 5)}.", days)
    if not known.all():
        returns = returns.loc[used, known.any(axis=0)]
    order = [name for name in dict.fromkeys(name for part in parts for name in part.series.values) if name in returns]
    return returns[order], None if prices is None else prices.filter(items=order)


def _check_units(parts: list[Part], record: Record) -> None:
    """Each file's unit is guessed alone, and a calm asset in percent looks like a lively one in decimals."""
    units = {part.stem: part.record.choices.get("percent") for part in parts if not part.quotes.in_percent}
    percent, decimal = ([stem for stem, unit in units.items() if unit is wanted] for wanted in (True, False))
    if percent and decimal:
        record.warn(
            f"The returns of {listed(percent, 3)} are read as percent, and those of {listed(decimal, 3)} as decimals. "
            "Set the unit if they share one.",
            option="percent",
        )


def _check_frequencies(parts: list[Part]) -> None:
    steps = {part.stem: step_in_days(part.series.values.index) for part in parts if len(part.series.values) > 10}
    if steps and max(steps.values()) > 2.5 * min(steps.values()):
        fast, slow = min(steps, key=steps.__getitem__), max(steps, key=steps.__getitem__)
        raise DataError(
            f"The dates of {fast} are {counted(round(steps[fast]), 'day')} apart, and those of {slow} "
            f"{counted(round(steps[slow]), 'day')}. Give files of one frequency."
        )
