"""Where are the breaks?"""

from dataclasses import replace

import streamlit as st

import core
from app.analysis import Analysis
from app.dashboard import state
from app.dashboard.widgets.blocks import show_blocks
from app.dashboard.widgets.export import export_button, heading
from app.dashboard.widgets.progress import progress_bar
from app.documents import Folded, Sentence, Table, blocks_of, document

# A phone shows only the first few columns.
ORDER = ("date", "verdict", "p", "evidence", "changes", "share", "angle", "earliest", "latest")

work = state.current()
corner = heading("Where are the breaks?")
with progress_bar("Scanning") as progress:
    scan = core.scan(work.source.prepared, work.settings, progress=progress, cache=work.cache)
analysis = Analysis(**vars(work.context()), settings=work.settings, scan=scan)
export_button(corner, analysis)

told = document(scan, analysis)
answer, *rest = told.summary
with st.container(horizontal=True, vertical_alignment="center", key="with-remedy-found"):
    show_blocks([answer])
    these = "these dates" if len(told.dates) > 1 else "this date"
    if told.dates and st.button(f"Test {these}", "test-found", "Adds to your own dates, and opens Breaks."):
        work.use_found({date: p for date, p in told.dates.items() if p is not None})
        st.switch_page("screens/breaks.py")
show_blocks(scan.warnings)

body = list(told.body)
if isinstance(table := body[0], Table):
    body[0] = replace(table, title="", columns={name: table.shown[name] for name in ORDER})
    # The table says in a row what each sentence says in four lines, so the sentences wait behind the chart.
    if not any(blocks_of(Folded, body)):
        body.insert(2, Folded("Each date in words", list(blocks_of(Sentence, rest))))
else:
    st.caption("A longer window can find smaller changes, and a shorter one briefer changes. Set it in the sidebar.")
show_blocks(body)
