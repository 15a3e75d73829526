"""Making Streamlit let go of a visitor's data. It has no public way to, so its private parts are used here alone."""

import ctypes
import gc
import sys
import threading
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile

# Long enough for the run that dropped the data to end, since its widgets refer to the data until then.
_SETTLING_SECONDS = 2.0


def this_session() -> str:
    context = get_script_run_ctx(suppress_warning=True)
    return context.session_id if context else ""


def open_elsewhere(sessions: Iterable[str]) -> bool:
    """Whether any of these tabs, apart from the one that is running, is connected."""
    others = set(sessions) - {this_session()}
    return runtime.exists() and any(map(runtime.get_instance().is_active_session, others))


def free_uploads(files: Iterable[UploadedFile]) -> None:
    """An upload stays in memory until its session ends, even when its control is gone."""
    if context := get_script_run_ctx():
        for file in files:
            context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)  # type: ignore[attr-defined]


def drop_callbacks() -> None:
    """Streamlit keeps the callback of every widget that a tab has shown, and with it the data that it refers to.

    Call it before the page is drawn. Widgets that are still there then get theirs back.
    """
    if context := get_script_run_ctx():
        known = context.session_state._state._new_widget_state.widget_metadata
        for name, widget in list(known.items()):
            known[name] = replace(widget, callback=None, callbacks=None, callback_args=None, callback_kwargs=None)
    give_back_memory_soon()


def let_go(sessions: Iterable[str]) -> None:
    """Redraw the other tabs that are connected and end the rest, since widgets hold what they last showed."""
    if (others := set(sessions) - {this_session()}) and runtime.exists():
        runtime.get_instance()._get_async_objs().eventloop.call_soon_threadsafe(_redraw_or_close, others)
    give_back_memory_soon()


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
