"""Widgets that mirror the workspace."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from app.dashboard.widgets.text import refusals


def mirror(key: str, value: Any, apply: Callable[[Any], object], place: str = "page") -> dict[str, Any]:
    """The keywords that make a widget show `value`, and pass each change to `apply`.

    If `apply` refuses the change, its message appears at `place` and the widget goes back to `value`.
    """
    # Writing an equal value would overwrite what is being typed.
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value

    def changed() -> None:
        with refusals(place):
            apply(st.session_state[key])

    return {"key": key, "on_change": changed}
