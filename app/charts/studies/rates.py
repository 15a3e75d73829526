"""Rates of rejection, each with its Monte Carlo error."""

import numpy as np
import plotly.graph_objects as go

from app.charts import theme
from app.charts.studies.cases import case_names
from app.charts.studies.panels import LEVEL_LINE, interval_bars, name_level, panels
from core.inference import TESTS
from core.studies import LEVEL, METHOD_NAMES, NO_CHANGE_NAME, PLANTED_NAME, LabResult, StudyResult

_ROW_PIXELS, _OFFSET = 30, 0.18
_SCENARIO_TITLES = {
    NO_CHANGE_NAME: "<b>False alarms</b><br>no change",
    PLANTED_NAME: "<b>Power</b><br>planted change",
}


def rates_chart(result: StudyResult) -> go.Figure:
    """A plot for each test and method, with our rate above the printed one in each case's row."""
    table = result.table.assign(case=case_names(result.table))
    cases = list(dict.fromkeys(table["case"]))
    plots = list(table.groupby(["test", "method"], sort=False))
    titles = [f"<b>{test.capitalize()}</b><br>{METHOD_NAMES[method]}" for (test, method), _ in plots]
    figure = panels(150 + _ROW_PIXELS * len(cases), 1, len(plots), titles, shared_yaxes=True, horizontal_spacing=0.03)
    for position, ((test, method), rows) in enumerate(plots, start=1):
        y = rows["case"].map(cases.index)
        figure.add_scatter(
            x=rows["rate"],
            y=y - _OFFSET,
            mode="markers",
            marker=theme.mark(test, size=7),
            error_x=interval_bars(rows, theme.COLOURS[test]),
            name=f"Eigenbreak, {test}",
            legendgroup=test,
            showlegend=method == "asymptotic",
            hovertemplate="%{x:.1%}",
            row=1,
            col=position,
        )
        if rows["paper"].notna().any():
            figure.add_scatter(
                x=rows["paper"],
                y=y + _OFFSET,
                mode="markers",
                marker={"symbol": "diamond-open", "size": 7, "color": theme.NEUTRAL},
                error_x={"array": 1.96 * rows["paper_error"], "color": theme.NEUTRAL, "thickness": 1, "width": 0},
                name="As printed in the paper",
                legendgroup="paper",
                legendrank=1001,
                showlegend=position == 1,
                hovertemplate="%{x:.1%}",
                row=1,
                col=position,
            )
        figure.add_vline(LEVEL, line=LEVEL_LINE, row=1, col=position)
    name_level(figure)
    figure.update_xaxes(tickformat=".1~%", rangemode="tozero", nticks=4, tickangle=0, title_text="Rejections")
    return figure.update_yaxes(**theme.named_ticks(cases, 40), range=[len(cases) - 0.5, -0.5], showgrid=False)


def lab_chart(result: LabResult) -> go.Figure:
    """Each method's false alarms, and beside them its rejections with the planted change."""
    scenarios = list(result.table.groupby("scenario", sort=False))
    titles = [_SCENARIO_TITLES[name] for name, _ in scenarios]
    figure = panels(360, 1, len(scenarios), titles, shared_yaxes=True, horizontal_spacing=0.12)
    for position, (scenario, table) in enumerate(scenarios, start=1):
        for test, offset in zip(TESTS, (-_OFFSET, _OFFSET), strict=True):
            rows = table[table["test"] == test]
            y = rows["method"].map(list(METHOD_NAMES).index) + offset
            figure.add_scatter(
                x=rows["rate"],
                y=y,
                mode="markers",
                marker=theme.mark(test),
                error_x=interval_bars(rows, theme.COLOURS[test]),
                name=theme.NAMES[test],
                legendgroup=test,
                showlegend=position == 1,
                customdata=np.c_[rows["low"], rows["high"]],
                hovertemplate="%{x:.0%} (%{customdata[0]:.0%} to %{customdata[1]:.0%})",
                row=1,
                col=position,
            )
            aside = "" if scenario == NO_CHANGE_NAME or result.design.planted[test] else " (not planted)"
            for row, height in zip(rows.itertuples(), y, strict=True):
                end, side, shift = (row.high, "left", 5) if row.high < 0.75 else (row.low, "right", -5)
                label = {"text": f"{row.rate:.0%}{aside}", "xanchor": side, "xshift": shift, "showarrow": False}
                figure.add_annotation(x=end, y=height, **label, row=1, col=position)
        figure.add_vline(LEVEL, line=LEVEL_LINE, row=1, col=position)
    name_level(figure)
    figure.update_layout(margin={"b": 64}).update_xaxes(tickformat=".0%", range=[-0.05, 1.05])
    return figure.update_yaxes(**theme.named_ticks(METHOD_NAMES.values()), range=[2.5, -0.5], showgrid=False)
