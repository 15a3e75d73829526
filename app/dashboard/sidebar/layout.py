"""What data is in use, and the settings."""

import streamlit as st

from app.dashboard import state
from app.dashboard.data_forms.origins import use_example
from app.dashboard.data_forms.saved import settings_uploader
from app.dashboard.sidebar.settings import settings_controls
from app.dashboard.widgets.text import literal
from app.dashboard.work import Work
from core.wording import counted, iso, shortened


def sidebar(*, with_settings: bool) -> None:
    """The browser lays out even what a shut fold holds, so the folds are filled only once they are opened."""
    with st.sidebar:
        if not state.work().missing:
            with st.container(border=True, gap="xsmall", key="in-use"):
                _in_use(with_link=with_settings)
        if with_settings and not state.work().source.refusal:
            settings_controls()
        with (fold := st.expander("Load saved settings", key="load-saved", on_change="rerun")):
            if fold.open:
                settings_uploader()


def _holds_own_data(work: Work) -> bool:
    source = work.loaded
    return not source or not source.is_example or any((work.weights, work.unread, source.index, source.groups))


def _in_use(*, with_link: bool) -> None:
    work = state.work()
    source, returns = work.source, work.panel.returns
    st.markdown(f"**{literal(shortened(source.panel.name, 60))}**")
    credit = "  \nSource: European Central Bank" if source.recipe.source == "currencies" else ""
    st.caption(f"{counted(returns.shape[1], 'asset')}  \n{iso(returns.index[0])} to {iso(returns.index[-1])}{credit}")
    if with_link and source.simulated:
        st.button("Try real exchange rates", "try-real", on_click=use_example, args=("currencies",), width="stretch")
    if with_link:
        doubts = 0 if source.simulated else sum(note.kind == "warning" for note in source.panel.notes)
        label = f"See {counted(doubts, 'data warning')}" if doubts else "Check or change the data"
        icon = ":material/warning:" if doubts else ":material/upload:"
        st.page_link("screens/data.py", label="Use your own data" if source.is_example else label, icon=icon)
    if _holds_own_data(work):
        st.caption("Anyone with this page's link can open your data.")
    elif not any(not each.gone and _holds_own_data(each.work) for each in state.tab().entry.earlier):
        return
    with st.popover("Forget my data", icon=":material/delete:", type="tertiary", key="ask-forget"):
        st.container(width=340).markdown(
            "This drops your data, any that it replaced, your holdings and your exports from the server, for every tab "
            f"and link. It cannot be undone. Otherwise they go {state.store().hours:g} hours after their last use, or "
            "sooner if the server needs the room."
        )
        st.button("Forget it now", "forget", "This cannot be undone.", on_click=state.forget, type="primary")
