"""Binding a control to a field of `core.Settings`."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from app.dashboard import state
from app.dashboard.widgets.mirror import mirror
from app.dashboard.work import Work


def open_choice(
    label: str,
    name: str,
    shown: str,
    options: tuple[str, ...],
    parse: Callable[[str], Any],
    about: str,
    *,
    key: str | None = None,
    place: str = "settings",
) -> None:
    """A list of usual values that also takes a typed one."""
    keywords = mirror(key or name, shown, setter(name, lambda text: parse(text or shown)), place)
    st.selectbox(label, list(dict.fromkeys([*options, shown])), accept_new_options=True, help=about, **keywords)


def setting(name: str) -> dict[str, Any]:
    return mirror(name, getattr(state.work().settings, name), setter(name, lambda value: value), "settings")


def setter(name: str, parse: Callable[[Any], Any]) -> Callable[[Any], None]:
    def apply(value: Any) -> None:
        state.apply(Work.with_settings, **{name: parse(value)})

    return apply
