"""A book's hedge ratios on both sides of a date, and whether to refit them."""

from functools import partial

import numpy as np
import pandas as pd

from app.charts.risk import figure_format, ratios_chart
from app.documents.blocks import Document, Figure, Finding, Folded, Headline, Sentence
from app.documents.context import Context
from app.documents.provenance import settings_used
from app.documents.registry import documents
from app.documents.risk_tables import dated
from app.documents.table import Cell, Column, Table, p_cell
from core.risk import Hedge, decimals, needs_exponent
from core.wording import iso, listed

_POLICIES = ("Keep the old ratios", "Roll the window", "Restart at the date")
_METHOD = (
    "A hedge regresses the portfolio on the instruments in each window. From the 22nd day after the date, keeping the "
    "old ratios is compared with rolling the window forward and with restarting it at the date, each day fitted on "
    "earlier days only. Refitting is advised only if it leaves less by more than chance, judged over runs of days."
)


@documents(Hedge)
def hedge_document(hedge: Hedge, context: Context) -> Document:
    date = iso(hedge.date)
    chart = Figure(f"hedge-{date}", partial(ratios_chart, hedge), "Whiskers are 90% intervals.")
    words = Sentence(f"Hedged with {listed(hedge.instruments, 3)}. {hedge.advice}")
    return Document(
        kind="risk",
        name="hedge",
        title="Portfolio risk",
        settings=hedge.settings,
        summary=[Finding(date, [words, *(c for c in hedge.warnings if not c.voids)], context.dates.get(date, ""))],
        body=[Headline(f"Your hedge at {date}"), *hedge_tables(hedge), Folded("The ratios as a chart", [chart])],
        data=partial(_data, hedge),
        method=[_METHOD],
        caveats=["Advice on a hedge looks back over the window after the date, and ignores the cost of trading."],
        used=settings_used(hedge.settings, "window", "alpha"),
        dates={date: context.found.get(date)},
    )


def hedge_tables(hedge: Hedge) -> list[Table]:
    """The ratios, and what each policy left if there were days enough to tell."""
    ratios, left = hedge.to_frame(), hedge.residuals()
    largest = float(np.abs(ratios[["before", "after"]].to_numpy()).max())
    spec = ".2e" if needs_exponent(largest) else f"z,.{max(decimals(largest), 2 * (largest < 10))}f"

    def cells(side: str) -> list[Cell]:
        rows = ratios[[side, f"{side}_low", f"{side}_high"]].to_numpy()
        return [Cell(f"{ratio:{spec}}", ratio, f"{low:{spec}} to {high:{spec}}") for ratio, low, high in rows]

    frame = pd.DataFrame({"instrument": ratios["instrument"], "before": cells("before"), "after": cells("after")})
    what = "Sensitivity" if hedge.kind == "levels" else "Weight"
    per = f" per {hedge.unit.removesuffix('s')}" if hedge.unit else ""
    dv01 = " Divide it by 100 for a DV01." if hedge.unit == "percentage points" else ""
    columns = {name: Column(name.capitalize()) for name in frame}
    tables = [Table(frame, columns, legend=f"{what} to sell{per}, with its 90% interval.{dv01}")]
    if left["volatility"].notna().all():
        tests = ["", *(p_cell(p) for p in left["p_value"][1:])]
        tables.append(Table(left.assign(policy=_POLICIES, p_value=tests), _left_columns(hedge)))
    return tables


def _left_columns(hedge: Hedge) -> dict[str, Column]:
    spec = figure_format(np.nan_to_num(hedge.residuals()["volatility"].max()), hedge.kind)
    return {"policy": Column("Out of sample"), "volatility": Column("Volatility left", spec), "p_value": Column("p")}


def _data(hedge: Hedge) -> list[Table]:
    ratios = hedge.to_frame()
    columns = {name: Column(name.replace("_", ", ").capitalize()) for name in ratios}
    tables = {"Hedge ratios": Table(ratios, columns), "Hedge policies": Table(hedge.residuals(), _left_columns(hedge))}
    return dated(tables, hedge.date)
