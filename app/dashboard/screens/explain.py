"""What changed at this date?"""

import streamlit as st

from app.dashboard import results, state
from app.dashboard.widgets import dates, explanation
from app.dashboard.widgets.export import export_button, heading
from app.dashboard.widgets.findings import findings
from app.dashboard.widgets.mirror import mirror

work = state.current()
corner = heading("What changed at this date?")
dates.need_dates()
left, right = st.columns([2, 3], vertical_alignment="bottom")
with left:
    dates.date_chooser("Date", "One of the dates on the Breaks page.")

analysis = results.diagnosed()
assert analysis.diagnosis is not None
result = analysis.diagnosis[work.chosen]
export_button(corner, analysis)
card = st.container(border=True).html(findings(analysis)[result.date])

if (comparison := result.comparison) and comparison.n_tested:
    component = min(work.component, comparison.n_tested)
    right.segmented_control(
        "Component",
        range(1, comparison.n_tested + 1),
        format_func="PC{}".format,
        required=True,
        help="PC1 is usually the market. Later components set sectors or styles against each other.",
        **mirror("component", component, lambda chosen: setattr(work, "component", chosen)),
    )
    rank_slots = explanation.sizes(analysis, result, component)
    explanation.who_moved(comparison, component, analysis.panel)
    explanation.all_components(comparison, analysis, result)
    explanation.against_chance(comparison, component)

    if analysis.ranks is None:
        with st.spinner("Ranking this change among all dates"):
            analysis = results.ranked(analysis, work)
        card.html(findings(analysis)[result.date])
    explanation.fill_ranks(rank_slots, analysis, result, component)
