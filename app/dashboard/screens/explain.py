"""What changed, and what did it do to my risk?"""

import streamlit as st

from app.dashboard import results, state
from app.dashboard.widgets import dates, explanation
from app.dashboard.widgets.export import export_button, heading
from app.dashboard.widgets.findings import show_cards

work = state.current()
corner = heading("What changed, and what did it do to my risk?")
dates.need_dates()
with st.container(width=420):
    dates.date_chooser("Date", "One of the dates on the Breaks page.")

analysis = results.diagnosed()
assert analysis.diagnosis is not None
assert work.chosen is not None
result = analysis.diagnosis[work.chosen]
export_button(corner, analysis)
show_cards(analysis, only=work.chosen)

if result.comparison:
    explanation.your_risk(result, analysis)
    if result.tested:
        component = explanation.components(analysis.diagnosis, result, analysis)
    explanation.own_risk(result.comparison, analysis)
    if result.tested:
        explanation.evidence(analysis.diagnosis, result, component)
