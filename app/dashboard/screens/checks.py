"""Can I trust it?"""

import streamlit as st

from app.dashboard import state
from app.dashboard.widgets.blocks import show_blocks
from app.dashboard.widgets.export import export_button, heading
from app.dashboard.widgets.progress import progress_bar
from app.documents.checks import page_blocks, panel_blocks
from core.checks import check, check_panel

work = state.work()
corner = heading("Can I trust it?")
if work.dates:
    with progress_bar("Trying other settings") as progress:
        checks = check(work.source.prepared, list(work.dates), work.settings, progress=progress, cache=work.cache)
    show_blocks(page_blocks(checks, work.context()))
    export_button(corner, checks)
else:
    st.info("There is no finding to check yet, only the data. Add a date on Breaks, or let Scan find some.")
    show_blocks(panel_blocks(check_panel(work.source.prepared, (), work.settings)))
