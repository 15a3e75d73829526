"""What an analyst should know of a panel's extent before testing it."""

import numpy as np
import pandas as pd

from core.wording import counted, iso, listed
from data.notes import Note


def coverage_notes(returns: pd.DataFrame, noun: str = "returns", quoted: pd.DataFrame | None = None) -> list[Note]:
    """Late listings, early ends, holes, flat days, constant assets and twins.

    `quoted` marks the prices that the source gave, valid or not. An asset with a faulty price was listed on that day.
    """
    x, assets, dates = returns.to_numpy(), returns.columns, returns.index
    known = ~np.isnan(x)
    first, last = np.zeros(len(assets), dtype=int), np.full(len(assets), len(x) - 1)
    first[~known[0]] = known[:, ~known[0]].argmax(axis=0)
    last[~known[-1]] -= known[::-1, ~known[-1]].argmax(axis=0)
    if quoted is not None:
        given = quoted.reindex(columns=assets).to_numpy()
        first = np.minimum(first, dates.searchsorted(quoted.index[given.argmax(axis=0)], side="right"))
        last = np.maximum(last, dates.searchsorted(quoted.index[::-1][given[::-1].argmax(axis=0)], side="right") - 1)
    notes = []

    def add(
        text: str, subjects: list[str], shown: list[str] | None = None, most: int = 10, extent: bool = True
    ) -> None:
        if subjects:
            text = text.format(f"{len(subjects):,}", listed(shown or subjects, most))
            notes.append(Note("warning", text, None, tuple(subjects), extent))

    only = "and left out only of windows that they do not cover ({}): {}."
    # A single missing row at either end is likelier a faulty cell than a listing.
    first, last = np.where(first > 1, first, 0), np.where(last < len(x) - 2, last, len(x) - 1)
    late, early = np.flatnonzero(first > 0), np.flatnonzero(last < len(x) - 1)
    add(
        f"Assets listed late, {only}",
        list(assets[late]),
        [f"{assets[i]} from {iso(dates[first[i]])}" for i in late],
        200,
    )
    add(
        f"Assets that end early, {only}",
        list(assets[early]),
        [f"{assets[i]} to {iso(dates[last[i]])}" for i in early],
        200,
    )
    holes = last - first + 1 - known.sum(axis=0)
    holed = np.argsort(-holes, kind="stable")[: np.count_nonzero(holes)]
    add(
        f"Assets with {noun} missing inside their history ({{}}): {{}}.",
        list(assets[holed]),
        [f"{assets[i]} on {counted(int(holes[i]), 'date')}" for i in holed],
    )
    if len(x) < 3:
        return notes
    highest, lowest = np.fmax.reduce(x, axis=0), np.fmin.reduce(x, axis=0)
    constant = (highest == lowest) & (known.sum(axis=0) > 2)
    add(f"Assets with constant {noun}, which no test uses ({{}}): {{}}.", list(assets[constant]))
    if len(assets) > 1:
        flat = (x == 0).sum(axis=1) > 0.9 * known.sum(axis=1)
        add(
            "Days on which nearly all assets are unchanged ({}): {}.", list(map(iso, dates[flat])), most=5, extent=False
        )
    twins = _twins(x, np.flatnonzero(~constant), highest - lowest)
    add(
        f"Assets with the same {noun} as another, which doubles their weight ({{}}): {{}}.",
        [assets[i] for i in twins],
        [f"{assets[i]} (as {assets[j]})" for i, j in twins.items()],
        extent=False,
    )
    return notes


def _twins(x: np.ndarray, columns: np.ndarray, ranges: np.ndarray) -> dict[int, int]:
    """For each column that repeats an earlier one, that one."""
    originals: dict[str, list[int]] = {}
    twins = {}
    for i in columns.tolist():
        alike = originals.setdefault(f"{ranges[i]:.8g}", [])
        same = (j for j in alike[-20:] if np.allclose(x[:, i], x[:, j], rtol=0, atol=1e-12, equal_nan=True))
        if (twin := next(same, None)) is None:
            alike.append(i)
        else:
            twins[i] = twin
    return twins
