"""Making Streamlit let go of a visitor's data. It has no public way to, so its private parts are used here alone.

Each use is guarded, so that the dashboard still works when one is renamed, and the tests name the part that went.
"""

import ctypes
import gc
import logging
import sys
import threading
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile

# Long enough for the run that dropped the data to end, since its widgets refer to the data until then.
_SETTLING_SECONDS = 2.0


@contextmanager
def _guarded(loss: str) -> Iterator[None]:
    try:
        yield
    except (AttributeError, TypeError) as error:
        logging.getLogger(__name__).warning("This Streamlit has changed (%s), so %s.", error, loss)


def this_session() -> str:
    context = get_script_run_ctx(suppress_warning=True)
    return context.session_id if context else ""


def end_if_abandoned() -> None:
    """Streamlit ends a run whose tab has closed or moved on when the run next reads the session's state."""
    st.session_state.get("tab")


def open_elsewhere(sessions: Iterable[str]) -> bool:
    """Whether any of these tabs, apart from the one that is running, is connected."""
    others = set(sessions) - {this_session()}
    with _guarded("replaced data is kept until it expires"):
        return runtime.exists() and any(map(runtime.get_instance().is_active_session, others))
    return True


@_guarded("uploads stay in memory until their tab closes")
def free_uploads(files: Iterable[UploadedFile]) -> None:
    """An upload stays in memory until its session ends, even when its control is gone."""
    if context := get_script_run_ctx():
        for file in files:
            context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)  # type: ignore[attr-defined]


@_guarded("dropped data stays in memory until its tab closes")
def drop_callbacks() -> None:
    """Streamlit keeps the callback of every widget that a tab has shown, and with it the data that it refers to.

    Call it before the page is drawn. Widgets that are still there then get theirs back.
    """
    if context := get_script_run_ctx():
        known = context.session_state._state._new_widget_state.widget_metadata
        for name, widget in list(known.items()):
            known[name] = replace(widget, callback=None, callbacks=None, callback_args=None, callback_kwargs=None)
    give_back_memory_soon()


def let_go(sessions: Collection[str]) -> None:
    """Stop serving the tabs' exports. Redraw the other tabs that are connected, and end the rest.

    Widgets hold what they last showed.
    """
    if sessions and runtime.exists():
        with _guarded("an export stays at its address for a few more runs"):
            files = runtime.get_instance().media_file_mgr
            for name in sessions:
                files.clear_session_refs(name)
            # The first sweep only marks a download.
            files.remove_orphaned_files()
            files.remove_orphaned_files()
        with _guarded("other tabs show dropped data until they are next used"):
            loop = runtime.get_instance()._get_async_objs().eventloop
            loop.call_soon_threadsafe(_redraw_or_close, set(sessions) - {this_session()})
    give_back_memory_soon()


@_guarded("other tabs show dropped data until they are next used")
def _redraw_or_close(sessions: Iterable[str]) -> None:
    server = runtime.get_instance()
    for name in sessions:
        if tab := server._session_mgr.get_active_session_info(name):
            tab.session.request_rerun(tab.session._client_state)
        else:
            server.close_session(name)


def give_back_memory_soon() -> None:
    if runtime.exists():
        timer = threading.Timer(_SETTLING_SECONDS, _give_back_memory)
        timer.daemon = True
        timer.start()


def _give_back_memory() -> None:
    """Arrow and the GNU C library both hold on to freed memory until they are asked."""
    gc.collect()
    if arrow := sys.modules.get("pyarrow"):
        arrow.default_memory_pool().release_unused()
    if sys.platform == "linux":
        with suppress(AttributeError):
            ctypes.CDLL(None).malloc_trim(0)
