"""What data is in use, and the settings."""

import streamlit as st

from app.dashboard import state
from app.dashboard.data_forms.saved import settings_uploader
from app.dashboard.sidebar.settings import settings_controls
from app.dashboard.widgets.text import literal
from core.wording import counted, iso, shortened


def sidebar(*, with_settings: bool) -> None:
    source = state.current().source
    returns = source.panel.returns
    with st.sidebar:
        with st.container(border=True, gap="xsmall", key="in-use"):
            st.markdown(f"**{literal(shortened(source.panel.name, 60))}**")
            st.caption(f"{counted(returns.shape[1], 'asset')}  \n{iso(returns.index[0])} to {iso(returns.index[-1])}")
            if with_settings:
                doubts = 0 if source.simulated else sum(note.kind == "warning" for note in source.panel.notes)
                label = f"See {counted(doubts, 'data warning')}" if doubts else "Check or change the data"
                icon = ":material/warning:" if doubts else ":material/upload:"
                st.page_link("screens/data.py", label="Use your own data" if source.simulated else label, icon=icon)
        if with_settings:
            settings_controls()
        with st.expander("Load saved settings"):
            settings_uploader()
