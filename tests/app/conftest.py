import pytest
from choreographer.browsers.chromium import Chromium


@pytest.fixture
def no_chromium(monkeypatch):
    monkeypatch.setattr(Chromium, "find_browser", lambda **_: None)
