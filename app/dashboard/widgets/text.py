"""Showing text that may quote a file or the analyst, so that it stays text."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import streamlit as st

from app.dashboard import state
from app.dates import DateListError
from app.settings_file import SettingsFileError
from core import InputError
from data import DataError

BAD_INPUT = (InputError, DataError, DateListError, SettingsFileError)

# Streamlit makes links, emoji and arrows after it has undone Markdown's escapes. An invisible joiner prevents that.
_JOINER = "\u2060"
_LATE_MARKUP = re.compile(r"(?i)(?<=:)(?=\S)|(?<=www)(?=\.)|(?<=@)|(?<=[-<>~])(?=[->=])")
_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")


def literal(text: object) -> str:
    """Markdown that shows as the text itself. Messages, captions, labels and help all render Markdown."""
    return _PUNCTUATION.sub(r"\\\g<0>", _LATE_MARKUP.sub(_JOINER, " ".join(str(text).split())))


def notice(kind: str, text: object) -> None:
    """An "error", "warning", "info" or "success" box."""
    {"error": st.error, "warning": st.warning, "info": st.info, "success": st.success}[kind](literal(text))


def bullets(texts: Iterable[object]) -> None:
    st.markdown("\n".join(f"- {literal(text)}" for text in texts))


def show_messages(place: str = "page") -> None:
    """What the last action had to say. It takes one slot either way, so that what follows does not move."""
    work = state.current()
    mine = [message for message in work.messages if message[0] == place]
    slot = st.empty()
    if mine:
        with slot.container():
            for _, kind, text in mine:
                notice(kind, text)
    work.messages = [message for message in work.messages if message not in mine]


@contextmanager
def refusals(place: str = "page") -> Iterator[None]:
    """Turn bad input into a message at `place`."""
    try:
        yield
    except BAD_INPUT as error:
        state.current().say("error", str(error), place)
