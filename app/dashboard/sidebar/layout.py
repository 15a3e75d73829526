"""What data is in use, and the settings."""

import streamlit as st

from app.dashboard import state
from app.dashboard.data_forms.saved import settings_uploader
from app.dashboard.sidebar.settings import settings_controls
from app.dashboard.widgets.text import literal
from core.wording import counted, iso, shortened


def sidebar(*, with_settings: bool) -> None:
    with st.sidebar:
        if not state.current().missing:
            with st.container(border=True, gap="xsmall", key="in-use"):
                _in_use(with_link=with_settings)
        if with_settings and not state.current().source.refusal:
            settings_controls()
        with st.expander("Load saved settings"):
            settings_uploader()


def _in_use(*, with_link: bool) -> None:
    work = state.current()
    source, returns = work.source, work.panel.returns
    st.markdown(f"**{literal(shortened(source.panel.name, 60))}**")
    st.caption(f"{counted(returns.shape[1], 'asset')}  \n{iso(returns.index[0])} to {iso(returns.index[-1])}")
    if with_link:
        doubts = 0 if source.simulated else sum(note.kind == "warning" for note in source.panel.notes)
        label = f"See {counted(doubts, 'data warning')}" if doubts else "Check or change the data"
        icon = ":material/warning:" if doubts else ":material/upload:"
        st.page_link("screens/data.py", label="Use your own data" if source.simulated else label, icon=icon)
    if work.kept.token and (not source.simulated or work.weights or work.unread or source.index or source.groups):
        st.caption("Anyone with this page's link can open your data.")
        about = (
            "Drops it from the server's memory now, for every tab and link. Otherwise that happens "
            f"{state.shelf().hours:g} hours after its last use, or sooner if the server needs the room."
        )
        st.button("Forget my data", "forget", about, work.forget, icon=":material/delete:", type="tertiary")
