import pytest
from choreographer.browsers.chromium import Chromium

from tests.app.cli.commands import write_prices


@pytest.fixture
def no_chromium(monkeypatch):
    monkeypatch.delenv("BROWSER_PATH", raising=False)
    monkeypatch.setattr(Chromium, "find_browser", lambda **_: None)


@pytest.fixture
def prices_file(tmp_path, monkeypatch):
    """prices.csv, in an otherwise empty working folder."""
    monkeypatch.chdir(tmp_path)
    return write_prices(tmp_path / "prices.csv")
