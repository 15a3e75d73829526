"""What changed, and what did it do to my book?"""

import streamlit as st

from app import completion
from app.dashboard import results, state
from app.dashboard.data_forms.holdings import waiting_file
from app.dashboard.widgets import dates, explanation
from app.dashboard.widgets.export import export_button, heading
from app.dashboard.widgets.findings import show_focus
from core.risk import RiskBridge

corner = heading("What changed, and what did it do to my book?")
dates.need_dates()
with st.container(width=420):
    dates.date_chooser("Date", "One of the dates on the Breaks page.")

work, diagnosis = state.work(), results.diagnosis()
context, result = work.context(), diagnosis[work.chosen]
show_focus(diagnosis, context)

shown: list[object] = []
if result.comparison:
    bridge = completion.bridge_at(result, context)
    shown = [explanation.correlations(result, bridge, context), bridge]
    waiting = waiting_file()
    explanation.book(bridge, context, waiting.file.name if waiting else "")
    if isinstance(bridge, RiskBridge) and (hedge := explanation.hedge(bridge)):
        shown.append(hedge)
    explanation.components(diagnosis, result, bridge, context)
export_button(corner, *shown, diagnosis)
