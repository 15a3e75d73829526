"""Power curves, and null statistics against their reference laws."""

import pandas as pd
import plotly.graph_objects as go

from app.charts import theme
from app.charts.studies.panels import LEVEL_LINE, interval_bars, name_level, panels
from core.studies import LEVEL, METHOD_NAMES, TAIL_NAMES, StudyResult, percent

_EFFECTS = {"eigenvalue": "Change in log λ₁", "direction": "Turn of PC1, degrees"}
_LEVELS = {"adjusted": "Size-adjusted power", "nominal": "Rejections at nominal 5%"}
_REFERENCE = {"color": theme.NEUTRAL, "width": 1.5}


def power_chart(result: StudyResult) -> go.Figure:
    """Size-adjusted power above, and plain rejections below, which start from each test's false alarms."""
    plots = list(result.table.groupby(["tails", "test"], sort=False))
    titles = [f"<b>{TAIL_NAMES[tails]}, {test}</b>" for (tails, test), _ in plots]
    grid = {"shared_yaxes": True, "shared_xaxes": True, "horizontal_spacing": 0.025, "vertical_spacing": 0.06}
    figure = panels(600, len(_LEVELS), len(plots), titles, **grid)
    for column, ((_, test), table) in enumerate(plots, start=1):
        for row, (level, title) in enumerate(_LEVELS.items(), start=1):
            for method, rows in table[table["level"] == level].groupby("method", sort=False):
                ours = method == "asymptotic"
                colour = theme.COLOURS[test] if ours else theme.NEUTRAL
                figure.add_scatter(
                    x=rows["effect"],
                    y=rows["rate"],
                    mode="lines+markers",
                    line={"color": colour, "width": 1.5, "dash": "solid" if ours else "dash"},
                    marker=theme.mark(test, size=5) if ours else {"symbol": "triangle-up-open", "size": 8},
                    error_y=interval_bars(rows, colour),
                    name=f"{METHOD_NAMES[method]}, {test}" if ours else METHOD_NAMES[method],
                    legendgroup=test if ours else method,
                    showlegend=row == 1 and column <= (2 if ours else 1),
                    legendrank=1 if ours else 2,
                    hovertemplate="%{y:.1%} at %{x:.2f}",
                    row=row,
                    col=column,
                )
            figure.add_hline(LEVEL, line=LEVEL_LINE, row=row, col=column)
            figure.update_yaxes(title_text=title, row=row, col=1)
        figure.update_xaxes(title_text=_EFFECTS[test], row=len(_LEVELS), col=column)
    name_level(figure)
    return figure.update_yaxes(tickformat=".0%", range=[-0.02, 1.03])


def null_chart(result: StudyResult) -> go.Figure:
    """For each kind of tails, a row of Q-Q plots and a row of histograms."""
    groups = list(result.table.groupby("tails", sort=False))
    titles: list[str] = []
    for tails, table in groups:
        cells = list(table.itertuples())
        titles += [
            f"<b>{TAIL_NAMES[tails]}, {cell.test}</b><br>{METHOD_NAMES[cell.method]}: slope {cell.slope:.2f}"
            for cell in cells
        ]
        titles += [f"{percent(cell.rate)} in the 5% region" for cell in cells]
    figure = panels(1000, 2 * len(groups), 4, titles, horizontal_spacing=0.055, vertical_spacing=0.105)
    for block, (_, table) in enumerate(groups):
        for column, cell in enumerate(table.itertuples(), start=1):
            qq, bins = (
                frame[(frame["tails"] == cell.tails) & (frame["test"] == cell.test) & (frame["method"] == cell.method)]
                for frame in (result.curves["qq"], result.curves["bins"])
            )
            first = block == 0 and column == 1
            _add_qq(figure, qq, cell.test, {"row": 2 * block + 1, "col": column}, first)
            _add_histogram(figure, bins, cell.test, cell.critical, {"row": 2 * block + 2, "col": column})
        figure.update_yaxes(title_text="Simulated quantile", row=2 * block + 1, col=1)
        figure.update_yaxes(title_text="Density", row=2 * block + 2, col=1)
    figure.add_scatter(x=[None], y=[None], mode="lines", line=LEVEL_LINE, name="Critical value")
    return figure.update_layout(bargap=0.05)


def _add_qq(figure: go.Figure, qq: pd.DataFrame, test: str, place: dict[str, int], legend: bool) -> None:
    x, shared = qq["expected"], {"mode": "lines", "hoverinfo": "skip", "showlegend": legend, **place}
    outline = {"x": [*x, *x[::-1]], "y": [*qq["high"], *qq["low"][::-1]], "line": {"width": 0}}
    figure.add_scatter(**outline, fill="toself", fillcolor=theme.FAINT, name="Pointwise 95% envelope", **shared)
    figure.add_scatter(x=x, y=x, line=_REFERENCE, name="Reference law", **shared)
    marker = {"color": theme.COLOURS[test], "symbol": theme.SYMBOLS[test], "size": 3.5}
    figure.add_scatter(x=x, y=qq["observed"], mode="markers", marker=marker, name="", showlegend=False, **place)
    figure.update_xaxes(title_text="Reference quantile", **place)


def _add_histogram(figure: go.Figure, bins: pd.DataFrame, test: str, critical: float, place: dict[str, int]) -> None:
    marker = {"color": theme.COLOURS[test], "opacity": 0.55, "line": {"width": 0}}
    shared = {"x": bins["centre"], "name": "", "showlegend": False, **place}
    figure.add_bar(y=bins["observed"], marker=marker, **shared)
    figure.add_scatter(y=bins["expected"], mode="lines", line=_REFERENCE, **shared)
    for value in (-critical, critical) if test == "eigenvalue" else (critical,):
        figure.add_vline(value, line=LEVEL_LINE, **place)
    figure.update_xaxes(title_text="Z" if test == "eigenvalue" else "T", **place)
