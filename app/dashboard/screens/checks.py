"""Can I trust it?"""

from dataclasses import replace

import streamlit as st

from app.dashboard import state
from app.dashboard.widgets.blocks import show_blocks
from app.dashboard.widgets.export import export_button, heading
from app.dashboard.widgets.progress import progress_bar
from app.documents import Figure, Finding, Folded, Sentence, Table
from app.documents.checks import checks_document, panel_blocks
from core.checks import check, check_panel

work = state.current()
corner = heading("Can I trust it?")
if work.dates:
    with progress_bar("Trying other settings") as progress:
        checks = check(work.source.prepared, list(work.dates), work.settings, progress=progress, cache=work.cache)
    document = checks_document(checks, work.context())
    grades, *rest = document.body
    # The table of grades says all that the dates' own sentences do, in a third of the room.
    show_blocks([*(block for block in document.summary if not isinstance(block, Finding)), grades])
    show_blocks(Sentence(text, "note") for text in document.caveats)
    show_blocks(Folded(b.title, [replace(b, title="")]) if isinstance(b, Table | Figure) else b for b in rest)
    export_button(corner, work.context(), checks)
else:
    st.info("There is no finding to check yet, only the data. Add a date on Breaks, or let Scan find some.")
    show_blocks(panel_blocks(check_panel(work.source.prepared, (), work.settings)))
