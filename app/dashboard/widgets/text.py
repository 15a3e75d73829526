"""Showing text that may quote a file or the analyst, so that it stays text."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import streamlit as st

from app.dashboard import state
from app.dashboard.work import Work
from app.dates import DateListError
from app.settings_file import SettingsFileError
from core import Caution, EigenbreakError, Remedy

BAD_INPUT = (EigenbreakError, DateListError, SettingsFileError)

# Streamlit makes links, emoji and arrows after it has undone Markdown's escapes. An invisible joiner prevents that.
_JOINER = "\u2060"
_LATE_MARKUP = re.compile(r"(?i)(?<=:)(?=\S)|(?<=www)(?=\.)|(?<=@)|(?<=[-<>~])(?=[->=])")
_KEYS = "keys-in-use"
_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")


def literal(text: object) -> str:
    """Markdown that shows as the text itself. Messages, captions, labels and help all render Markdown."""
    return _PUNCTUATION.sub(r"\\\g<0>", _LATE_MARKUP.sub(_JOINER, " ".join(str(text).split())))


def notice(kind: str, text: object, remedy: Remedy | None = None) -> None:
    """An "error", "warning", "info" or "success" box. An error or a caution brings its own remedy."""
    box = {"error": st.error, "warning": st.warning, "info": st.info, "success": st.success}[kind]
    if remedy := remedy or getattr(text, "remedy", None):
        with st.container(horizontal=True, vertical_alignment="center", key=unique_key("with-remedy")):
            box(literal(text))
            remedy_button(remedy)
    else:
        box(literal(text))


def show_cautions(cautions: Iterable[Caution]) -> None:
    """Each one once, and first those that void the result."""
    for caution in sorted({each.text: each for each in cautions}.values(), key=lambda each: not each.voids):
        notice("error" if caution.voids else "warning", caution)


def remedy_button(remedy: Remedy) -> None:
    key = unique_key("-".join(["remedy", *remedy.changes]))
    st.button(literal(remedy.label), key, on_click=_apply, args=(remedy,))


def start_run() -> None:
    st.session_state[_KEYS] = Counter()


def unique_key(name: str) -> str:
    """The name, with a number after it from its second use in a run."""
    used = st.session_state.setdefault(_KEYS, Counter())
    used[name] += 1
    return name if used[name] == 1 else f"{name}-{used[name]}"


def bullets(texts: Iterable[object]) -> None:
    if lines := [f"- {literal(text)}" for text in texts]:
        st.markdown("\n".join(lines))


def show_messages(place: str = "page") -> None:
    """What the last action had to say. It takes one slot either way, so that what follows does not move."""
    tab = state.tab()
    mine = [message for message in tab.messages if message.place == place]
    slot = st.empty()
    if mine:
        with slot.container():
            for message in mine:
                notice(message.kind, message.text, message.remedy)
    tab.messages = [message for message in tab.messages if message not in mine]


@contextmanager
def refusals(place: str = "page") -> Iterator[None]:
    """Turn bad input into a message at `place`."""
    try:
        yield
    except BAD_INPUT as error:
        state.say("error", error, place, getattr(error, "remedy", None))


def _apply(remedy: Remedy) -> None:
    with refusals():
        state.apply(Work.with_remedy, remedy)
