"""The work of the tab that is running. A page reads it, and changes it only by an action:

    work = state.work()
    state.apply(Work.with_settings, holm=True)
    state.change(component=2)

The tab lives in Streamlit's session state, so it survives page switches and errors. Its own choices are also in the
address, and the rest is in the store under the address's token, so it survives a reload too. Widgets only mirror it.
"""

import threading
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

import streamlit as st

from app.dashboard.keeping import sessions
from app.dashboard.keeping.store import Store
from app.dashboard.tab import Tab
from app.dashboard.work import Message, Work
from core import Remedy

KEY, PAGE, _SHOWN = "tab", "page-shown", "token-shown"
_PRIVATE = ("holdings-waiting", "weights-text", "yahoo-tickers")


@cache
def store() -> Store:
    made = Store.from_environment(lambda entry: sessions.let_go(entry.sessions))
    threading.Thread(target=made.tidy_for_ever, name="store", daemon=True).start()
    return made


def tab() -> Tab:
    if KEY not in st.session_state:
        st.session_state[KEY] = Tab(store(), lambda entry: sessions.open_elsewhere(entry.sessions))
    return st.session_state[KEY]


def work() -> Work:
    return tab().work


def apply(action: Callable[..., Work], *arguments: Any, **keywords: Any) -> Any:
    """Apply an action to the latest work, whole or not at all. It gives the new work, and suits `on_click` too."""
    return tab().apply(action, *arguments, **keywords)


def change(**fields: Any) -> Any:
    return apply(replace, **fields)


def say(kind: str, text: object, place: str = "page", remedy: Remedy | None = None) -> None:
    """Leave an "error", "warning", "info" or "success" message for the next run to show."""
    tab().messages.append(Message(place, kind, str(text), remedy))


def forget() -> None:
    """With what the forms hold, such as a file that awaits an answer or a pasted list."""
    tab().forget()
    for name in _PRIVATE:
        st.session_state.pop(name, None)


def keep() -> None:
    """Called as each run starts."""
    own = tab()
    own.entry.sessions |= {sessions.this_session()}
    own.keep()
    before, now = st.session_state.get(_SHOWN), (own.entry.token, own.entry.gone)
    st.session_state[_SHOWN] = now
    if before and before[0] and before != now:
        sessions.drop_callbacks()
