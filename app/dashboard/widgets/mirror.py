"""Widgets that mirror the work."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from app.dashboard import state
from app.dashboard.widgets.text import refusals


def mirror(key: str, value: Any, apply: Callable[[Any], object], place: str = "page") -> dict[str, Any]:
    """The keywords that make a widget show `value`, and pass each change to `apply`.

    If `apply` refuses the change, its message appears at `place` and the widget goes back to `value`.
    """
    # Writing an equal value would overwrite what is being typed. But on another page the same key is a new widget,
    # which the browser shows at its default unless a value is written.
    pages, page = st.session_state.setdefault("mirror-pages", {}), st.session_state.get(state.PAGE)
    if key not in st.session_state or st.session_state[key] != value or pages.get(key) != page:
        st.session_state[key], pages[key] = value, page
    return _bound(key, apply, place)


def mirror_field(key: str, name: str, place: str = "page") -> dict[str, Any]:
    """As `mirror`, for a widget that shows one field of the work as it is."""
    return mirror(key, getattr(state.work(), name), lambda value: state.change(**{name: value}), place)


def popover_mirror(key: str, value: Any, apply: Callable[[Any], object], place: str = "page") -> dict[str, Any]:
    """As `mirror`, for a widget inside a popover that takes the keyword `value`.

    The browser ignores what is written to a widget while its popover is shut. So the value is the widget's default,
    and a value that changed elsewhere gets a new widget, under the key with a number after it.
    """
    versions = st.session_state.setdefault("mirror-versions", {})
    name, count = versions.get(key, (key, 1))
    if st.session_state.get(name, value) != value:
        name, _ = versions[key] = f"{key}-{count + 1}", count + 1
    return {"value": value, **_bound(name, apply, place)}


def _bound(key: str, apply: Callable[[Any], object], place: str) -> dict[str, Any]:
    def changed() -> None:
        with refusals(place):
            apply(st.session_state[key])

    return {"key": key, "on_change": changed}
