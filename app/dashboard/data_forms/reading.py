"""The reader's guesses, each of which can be overridden, beside the file as it stands."""

from collections.abc import Mapping
from dataclasses import Field, fields
from functools import partial
from typing import Any

import streamlit as st

import data
from app.dashboard import state
from app.dashboard.actions.opening import open_files, open_index
from app.dashboard.source import File, OneAssetError, Unread
from app.dashboard.widgets.mirror import mirror
from app.dashboard.widgets.text import literal, notice, refusals
from core.wording import listed
from data.reading import preview

_AUTOMATIC = "(automatic)"
_WORDS = {True: "yes", False: "no"}
_PER_ROW = 4


def unread_files(unread: Unread) -> None:
    """Why the files were refused, with the option that would settle it."""
    work, error = state.work(), unread.error
    names = listed((file.name for file in unread.files), 3)
    one_series = isinstance(error, OneAssetError)
    failure = "cannot be tested" if one_series else "could not be read"
    notice("error", f"{names} {failure}. {str(error).removeprefix(f'{names}: ')}")
    in_use = "" if work.missing else f"{work.panel.name} is still in use. "
    st.caption(literal(f"{in_use}Change how the file is read, or upload another."))
    offered = {error.option: error.alternatives} if error.option else {}
    asked = [option for option in fields(data.ReadOptions) if option.name == error.option]
    with st.container(width=360):
        for option in asked:
            _control(option, unread.files, unread.options, {}, offered)
    with st.expander("The file, and all reading options", expanded=bool(unread.options)):
        _options(unread.files, unread.options, {}, offered, skip=error.option)
    about = "Forget this upload, or these options, and go on with the data in use."
    with st.container(horizontal=True):
        if one_series and not work.missing and not work.source.is_example:
            drawn = "Draw it behind your dates, on the data in use."
            st.button("Use it as the index", key="as-index", help=drawn, on_click=_as_index, args=(unread,))
        st.button("Dismiss", key="dismiss", help=about, on_click=state.change, kwargs={"unread": None})


def kind_control() -> None:
    """The guess that matters most stands in the open: prices, returns or levels."""
    source = state.work().source
    (option,) = (option for option in fields(data.ReadOptions) if option.name == "kind")
    _control(option, source.files, source.recipe.reading, source.original.choices, {})


def reading_options() -> None:
    source = state.work().source
    original = source.original
    with st.expander("See the file, and change how it is read", key="reading"):
        _options(source.files, source.recipe.reading, original.choices, original.alternatives, skip="kind")


def _options(
    files: tuple[File, ...],
    given: Mapping[str, Any],
    guessed: Mapping[str, Any],
    offered: Mapping[str, tuple[str, ...]],
    skip: str | None = None,
) -> None:
    _preview(files[0], given)
    # Suspect cells have a switch of their own, which needs no second reading.
    options = [
        o for o in fields(data.ReadOptions) if o.name != skip and (o.name != "drop_suspects" or given.get(o.name))
    ]
    for first in range(0, len(options), _PER_ROW):
        for column, option in zip(st.columns(_PER_ROW), options[first : first + _PER_ROW], strict=False):
            with column:
                _control(option, files, given, guessed, offered)


def _control(
    option: Field[Any],
    files: tuple[File, ...],
    given: Mapping[str, Any],
    guessed: Mapping[str, Any],
    offered: Mapping[str, tuple[str, ...]],
) -> None:
    name, about = option.name, option.metadata
    known = tuple(_WORDS.values()) if about["type"] is bool else about["choices"]
    automatic = f"{_word(guessed[name])} {_AUTOMATIC}" if name in guessed and name not in given else _AUTOMATIC
    choices = known or offered.get(name, ())
    shown = _word(given[name]) if name in given else automatic if choices else ""
    keywords = mirror(f"read-{name}", shown, partial(_override, option, files, given), "data")
    if choices:
        options = list(dict.fromkeys([automatic, *choices, shown]))
        st.selectbox(about["label"], options, help=literal(about["help"]), accept_new_options=not known, **keywords)
    else:
        st.text_input(about["label"], help=literal(about["help"]), placeholder=automatic, **keywords)


def _override(option: Field[Any], files: tuple[File, ...], given: Mapping[str, Any], text: str | None) -> None:
    options = {name: value for name, value in given.items() if name != option.name}
    if text and text.strip() and not text.endswith(_AUTOMATIC):
        as_type = {bool: text == _WORDS[True], int: int(text) if text.isdecimal() else text}
        options[option.name] = as_type.get(option.metadata["type"], text)
    with st.spinner("Reading"):
        state.apply(open_files, files, options)


def _as_index(unread: Unread) -> None:
    with refusals("data"):
        state.apply(open_index, unread.files[0], unread.options)


def _word(value: object) -> str:
    return _WORDS[value] if isinstance(value, bool) else str(value)


def _preview(file: File, options: Mapping[str, Any]) -> None:
    cache, key = state.work().cache, f"preview {file.digest} {sorted(options.items())}"
    if (rows := cache.get(key)) is None:
        try:
            cache[key] = rows = preview(file.open(), **options)
        except data.DataError:
            st.caption("The file cannot be shown as a table.")
            return
    st.caption(literal(f"The top of {file.name}, as it stands:"))
    st.dataframe(rows, height=220)
