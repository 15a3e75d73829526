"""Results laid out for reading, as plain data that a page, a terminal or a document can draw."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

import core
from core.inference import deciding
from core.wording import feature_text, iso, p_text, share_text

NA = "NA"


@dataclass(frozen=True)
class Cell:
    """One test. `p` and `text` are the p-value that decides; `paper` and `permutation` are the two unadjusted ones."""

    component: int
    test: str
    p: float
    text: str
    rejected: bool
    paper: str
    permutation: str


@dataclass(frozen=True)
class Row:
    """One date. Its cells run PC1 eigenvalue, PC1 direction, PC2 eigenvalue, and so on. Pairs are (before, after)."""

    date: str
    label: str
    days: tuple[str, str]
    factors: tuple[str, str]
    cells: tuple[Cell, ...]

    @property
    def tested(self) -> bool:
        return any(cell.text != NA for cell in self.cells)


@dataclass(frozen=True)
class PValueTable:
    """The paper's table: a row for each date, and two tests for each component. `legend` says how to read it."""

    components: tuple[int, ...]
    rows: tuple[Row, ...]
    legend: str

    @property
    def has_labels(self) -> bool:
        return any(row.label for row in self.rows)


def p_value_table(
    diagnosis: core.Diagnosis, labels: Mapping[pd.Timestamp, str] | None = None, *, mark: str = "Bold"
) -> PValueTable:
    """`labels` is keyed by tested date, as `Analysis.labels` is. `mark` is what will show a rejection."""
    settings, frame = diagnosis.settings, diagnosis.to_frame()
    frame["p"] = deciding(frame, settings)
    rows = []
    for date, tests in frame.groupby("date"):
        first = tests.iloc[0]
        rows.append(
            Row(
                date=iso(date),
                label=(labels or {}).get(date, ""),
                days=(_whole(first["n_before"]), _whole(first["n_after"])),
                factors=(_whole(first["factors_before"]), _whole(first["factors_after"])),
                cells=tuple(_cell(test, settings) for test in tests.itertuples()),
            )
        )
    legend = f"{p_value_name(settings)}. {mark} marks a rejection at the {level_text(settings)} level."
    if frame["p"].isna().any():
        legend += " NA marks a test that could not be run, most often because a window has too few factors."
    return PValueTable(tuple(range(1, settings.n_components + 1)), tuple(rows), legend)


def shows_paper_beside(settings: core.Settings) -> bool:
    """Whether the deciding p-value is another than the paper's, which then stands beside it."""
    return settings.inference == "permutation" or settings.holm


def p_value_name(settings: core.Settings) -> str:
    name = "Block permutation p-values" if settings.inference == "permutation" else "The paper's asymptotic p-values"
    return name + (", after Holm's correction over the whole table" if settings.holm else "")


def level_text(settings: core.Settings) -> str:
    return f"{100 * settings.alpha:.6g}%"


def effects_table(diagnosis: core.Diagnosis) -> pd.DataFrame:
    """How much each tested component changed, as text: its shares with 95% intervals, and its turn."""
    rows = [
        (
            iso(row.date),
            f"PC{row.component}",
            _share_with_interval(row.share_before, row.share_before_low, row.share_before_high),
            _share_with_interval(row.share_after, row.share_after_low, row.share_after_high),
            angle_text(row.angle),
            angle_text(row.noise_angle),
        )
        for row in diagnosis.to_frame()
        .dropna(subset="share_before")
        .drop_duplicates(["date", "component"])
        .itertuples()
    ]
    return pd.DataFrame(rows, columns=["Date", "Component", "Share before", "Share after", "Turn", "Turn from noise"])


def scan_table(scan: "core.Scan") -> pd.DataFrame:
    """A scan's breaks as text, strongest first."""
    rows = [
        (
            iso(found.date),
            iso(found.earliest),
            iso(found.latest),
            p_text(found.p_value, scan.p_floor),
            feature_text(found.component, found.test),
            *(NA if pd.isna(share) else share_text(share) for share in (found.share_before, found.share_after)),
            angle_text(found.angle),
        )
        for found in scan.breaks.itertuples()
    ]
    headings = ["Date", "Earliest", "Latest", "p-value", "What changed", "Share before", "Share after", "Turn"]
    return pd.DataFrame(rows, columns=headings)


def angle_text(degrees: float) -> str:
    return NA if pd.isna(degrees) else f"{degrees:.0f}°"


def _cell(test: Any, settings: core.Settings) -> Cell:
    text = p_text(test.p, test.p_floor if settings.inference == "permutation" else None)
    paper, permutation = p_text(test.p_asymptotic), p_text(test.p_permutation, test.p_floor)
    return Cell(int(test.component), test.test, float(test.p), text, bool(test.rejected), paper, permutation)


def _share_with_interval(share: float, low: float, high: float) -> str:
    return f"{share_text(share)} ({share_text(low)} to {share_text(high)})"


def _whole(value: Any) -> str:
    return NA if pd.isna(value) else str(value)
