"""The numbers of an analysis, at full precision."""

import pandas as pd

import core
from app.analysis import Analysis

_MOVER_COLUMNS = ["date", "component", "asset", "name", "group", "loading_before", "loading_after", "change", "part"]
_GROUP_COLUMNS = ["date", "component", "group", "n_assets", "loading_before", "loading_after", "part", "part_of_assets"]


def results(analysis: Analysis) -> pd.DataFrame:
    """A scan's breaks, or a diagnosis's rows with each one's label, rank and the p-value of a scan that found it."""
    if analysis.scan is not None:
        return analysis.scan.breaks.assign(p_floor=analysis.scan.p_floor)
    assert analysis.diagnosis is not None
    frame, labels, found = analysis.diagnosis.to_frame(), analysis.labels, analysis.scan_p_values
    keys = ["date", "component", "test"]
    ranks = {} if analysis.ranks is None else analysis.ranks.set_index(keys)["rank"].to_dict()
    return frame.assign(
        label=[labels.get(date, "") for date in frame["date"]],
        rank=pd.Series([ranks.get(key) for key in frame[keys].itertuples(index=False, name=None)], dtype=float),
        scan_p_value=pd.Series([found.get(date) for date in frame["date"]], dtype=float),
    )


def movers(analysis: Analysis, most: int | None = None) -> pd.DataFrame:
    """For each date and tested component, the assets by their part of the turn."""
    panel = analysis.panel
    parts = [
        comparison.movers(component, panel.groups).iloc[:most].assign(date=date, component=component)
        for date, comparison, component in _tested(analysis)
    ]
    frame = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=_MOVER_COLUMNS)
    frame["name"] = [panel.labels.get(asset, "") for asset in frame["asset"]]
    return frame[_MOVER_COLUMNS] if panel.groups else frame[_MOVER_COLUMNS].assign(group="")


def groups(analysis: Analysis) -> pd.DataFrame:
    """For each date and tested component, the groups by their part of the turn. Empty for a panel without groups."""
    parts = [
        comparison.group_movers(analysis.panel.groups, component).assign(date=date, component=component)
        for date, comparison, component in (_tested(analysis) if analysis.panel.groups else ())
    ]
    return pd.concat(parts, ignore_index=True)[_GROUP_COLUMNS] if parts else pd.DataFrame(columns=_GROUP_COLUMNS)


def _tested(analysis: Analysis) -> list[tuple[pd.Timestamp, core.Comparison, int]]:
    assert analysis.diagnosis is not None
    return [
        (result.date, result.comparison, j + 1)
        for result in analysis.diagnosis.results
        if result.comparison
        for j in range(result.comparison.n_tested)
    ]
