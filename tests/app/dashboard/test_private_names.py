"""The private names of other packages that are used. Each use is guarded, so only these tests say that one went."""

import importlib
import inspect
import re

import pytest

from app.dashboard.keeping import sessions

USED = {
    "app/dashboard/keeping/sessions.py": [
        "streamlit.runtime.runtime Runtime is_active_session close_session media_file_mgr _get_async_objs _session_mgr",
        "streamlit.runtime.runtime AsyncObjects eventloop",
        "streamlit.runtime.session_manager SessionManager get_active_session_info",
        "streamlit.runtime.app_session AppSession request_rerun _client_state",
        "streamlit.runtime.media_file_manager MediaFileManager clear_session_refs remove_orphaned_files",
        "streamlit.runtime.memory_uploaded_file_manager MemoryUploadedFileManager remove_file",
        "streamlit.runtime.scriptrunner ScriptRunContext session_id session_state uploaded_file_mgr",
        "streamlit.runtime.state.safe_session_state SafeSessionState _state",
        "streamlit.runtime.state.session_state SessionState _new_widget_state",
        "streamlit.runtime.state.session_state WStates widget_metadata",
        "streamlit.runtime.state.common WidgetMetadata callback callbacks callback_args callback_kwargs",
    ],
    "data/yahoo/history.py": ["yfinance.data YfData cache_get", "yfinance.const _BASE_URL_"],
    "app/exports/chromium.py": ["choreographer.utils._kill kill", "choreographer.browsers.chromium Chromium get_cli"],
}


@pytest.mark.parametrize("user", USED)
def test_the_private_names_are_still_there(user):
    for module, holder, *names in map(str.split, USED[user]):
        found = getattr(importlib.import_module(module), holder, None)
        assert found is not None, f"{module}.{holder} is gone, and {user} uses it."
        for name in names:
            there = hasattr(found, name) or re.search(rf"(self\.|\n    ){name}\b[:= ]", inspect.getsource(found))
            assert there, f"{holder}.{name} is gone from {module}, and {user} uses it."


def test_yfinances_memory_of_replies_can_still_be_cleared():
    from yfinance.data import YfData

    assert hasattr(YfData.cache_get, "cache_clear"), "A retry in data/yahoo/history.py would be answered from memory."


def test_a_streamlit_without_them_costs_memory_and_no_work(monkeypatch, caplog):
    monkeypatch.setattr(sessions, "get_script_run_ctx", lambda **_: type("Context", (), {"session_id": "a"})())
    monkeypatch.setattr(sessions, "give_back_memory_soon", lambda: None)
    monkeypatch.setattr(sessions.runtime, "exists", lambda: True)
    monkeypatch.setattr(sessions.runtime, "get_instance", object)
    sessions.free_uploads([object()])
    sessions.drop_callbacks()
    sessions.let_go({"b"})
    assert sessions.open_elsewhere({"b"})
    assert caplog.text.count("This Streamlit has changed") == 5
