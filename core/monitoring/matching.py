"""Which of the timeline's events each alarm or notice was about."""

import pandas as pd


def matched_events(history: pd.DataFrame, events: pd.DataFrame, days: pd.DatetimeIndex, lead: int) -> pd.DataFrame:
    """The `timeline_date` and `timeline_kind` of each row. An event may lie up to `lead` rows before the change."""
    found = []
    for row in history.itertuples():
        first = days[max(days.get_loc(row.break_date) - lead, 0)]
        near = events[events["date"].between(first, row.date if row.kind == "alarm" else row.last)]
        near = near[(near["asset"] == row.drivers) | ((near["kind"] != "asset") & (row.kind != "asset"))]
        if row.kind == "alarm" and (near["kind"] == "structure").any():
            near = near[near["kind"] == "structure"]
        found.append((near["date"] - row.break_date).abs().idxmin() if len(near) else None)
    return events[["date", "kind"]].reindex(found).reset_index(drop=True).add_prefix("timeline_")
