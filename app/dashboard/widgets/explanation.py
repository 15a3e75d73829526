"""The sections of the Explain page."""

from collections.abc import Mapping

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from app.analysis import Analysis
from app.charts import explain
from app.dashboard.widgets.chart import show_chart
from app.dashboard.widgets.text import literal
from app.tables import angle_text, p_value_table
from core import Comparison, DateResult
from core.wording import FEATURES, iso, joined, p_text, share_text
from data import Panel

_MARKS = {"eigenvalue": ":red[●]", "direction": ":blue[■]"}


def sizes(analysis: Analysis, result: DateResult, component: int) -> dict[str, DeltaGenerator]:
    """How much the component's strength and direction changed. Gives each test's place for its rank."""
    assert analysis.diagnosis is not None
    table = analysis.diagnosis.to_frame()
    row = table[(table["date"] == result.date) & (table["component"] == component)].iloc[0]
    cells = next(r.cells for r in p_value_table(analysis.diagnosis).rows if r.date == iso(result.date))
    figures = {
        "eigenvalue": (
            f"{share_text(row.share_before)} → {share_text(row.share_after)}",
            "of all variation, before and after",
            "The component's eigenvalue over the number of assets. A general rise in volatility leaves it as it is.",
        ),
        "direction": (
            f"{angle_text(row.angle)} turn",
            f"where noise alone gives about {angle_text(row.noise_angle)}",
            "The angle between the component's loadings before and after: 0° is the same mix of assets, 90° unrelated.",
        ),
    }
    slots = {}
    for column, cell in zip(st.columns(2, border=True), (c for c in cells if c.component == component), strict=True):
        value, unit, about = figures[cell.test]
        verdict = "Not tested" if pd.isna(cell.p) else "Changed" if cell.rejected else "No evidence of change"
        with column.container(gap="xsmall"):
            st.metric(f"{_MARKS[cell.test]} PC{component}'s {FEATURES[cell.test]}", value, help=about)
            st.caption(unit)
            both = f"Permutation p-value {cell.permutation}, the paper's {cell.paper}"
            adjusted = f"; {cell.text} after Holm's correction" if analysis.settings.holm else ""
            st.markdown(f"**{verdict}.** {literal(both + adjusted)}.")
            slots[cell.test] = st.container()
    before, after = (f"{iso(days[0])} to {iso(days[-1])}" for days in (result.days_before, result.days_after))
    st.caption(
        f"Before: {before}, {row.n_before:,} rows. After: {after}, {row.n_after:,} rows. {row.n_assets:,} assets."
    )
    return slots


def fill_ranks(slots: Mapping[str, DeltaGenerator], analysis: Analysis, result: DateResult, component: int) -> None:
    if (ranks := analysis.ranks) is not None:
        rows = ranks[(ranks["date"] == result.date) & (ranks["component"] == component)].dropna(subset="rank")
        for row in rows.itertuples():
            slots[row.test].markdown(literal(f"This is {row.text}."))


def who_moved(comparison: Comparison, component: int, panel: Panel) -> None:
    st.header("Who moved?", anchor=False)
    table = comparison.to_frame().set_index(["component", "test"])
    caution = (
        "" if table.loc[(component, "direction"), "rejected"] else " With no turn shown, these moves may be noise."
    )
    st.caption(f"An asset's loading is its weight in PC{component}.{caution}")
    groups = panel.groups or None
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader("The assets that moved most", anchor=False)
        show_chart(explain.movers_chart(comparison, component, panel.labels), "movers")
    with right:
        st.subheader("All assets, before and after", anchor=False)
        show_chart(explain.loadings_chart(comparison, component, groups), "loadings")
    if groups:
        st.subheader("By group", anchor=False)
        st.caption("A group whose bar passes its diamond drove more of the turn than its size accounts for.")
        show_chart(explain.groups_chart(comparison, groups, component), "groups")
    else:
        st.page_link("screens/data.py", label="Add a file of sectors to see this by group", icon=":material/category:")
    with st.expander("Every asset's loadings"):
        _movers_table(comparison.movers(component, groups), bool(groups))


def all_components(comparison: Comparison, analysis: Analysis, result: DateResult) -> None:
    assert analysis.diagnosis is not None
    st.header("All components", anchor=False)
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader("Strength", anchor=False)
        show_chart(explain.shares_chart(comparison), "shares")
        st.caption("The whiskers are 95% intervals.")
    with right:
        st.subheader("Which became which", anchor=False)
        show_chart(explain.cosines_chart(comparison), "matching")
        matches = comparison.matches()
        moved = joined([f"PC{j}" for j in range(1, comparison.n_tested + 1) if matches.get(j) != j])
        swap = f"{moved} changed place, so the tests there compare different things."
        swap = swap if moved else "Each tested component kept its place."
        st.caption(f"1 is the same direction, and 0 is unrelated. {swap}")
    space = analysis.diagnosis.subspace().set_index("date").loc[result.date]
    if space.n_components > 1 and pd.notna(space.p_permutation):
        verdict = "changed" if space.rejected else "show no evidence of change"
        st.markdown(
            f"Taken together, whatever their order, the directions of the first {space.n_components} components "
            f"**{verdict}** (permutation p-value {p_text(space.p_permutation, space.p_floor)})."
        )


def against_chance(comparison: Comparison, component: int) -> None:
    st.header("Could it be chance?", anchor=False)
    st.caption(
        "Runs of days are reshuffled between the two windows many times, which erases any break. The bars show the "
        "differences that arise even so. The further right of them the line is, the stronger the evidence."
    )
    for column, (test, feature) in zip(st.columns(2, gap="medium"), FEATURES.items(), strict=True):
        with column:
            st.subheader(f"PC{component}'s {feature}", anchor=False)
            show_chart(explain.null_chart(comparison, component, test), f"chance-{test}")


def _movers_table(movers: pd.DataFrame, grouped: bool) -> None:
    number = st.column_config.NumberColumn
    columns = {
        "asset": "Asset",
        "group": "Group" if grouped else None,
        "loading_before": number("Loading before", format="%.3f"),
        "loading_after": number("Loading after", format="%.3f"),
        "change": number("Change", format="%+.3f"),
        "part": number("Part of the turn", format="percent"),
    }
    st.dataframe(movers, hide_index=True, column_config=columns)
