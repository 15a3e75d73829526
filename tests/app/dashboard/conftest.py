import sys
from dataclasses import replace
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from app.dashboard.data_forms.uploads import TAKEN
from tests.app.dashboard import panels

MAIN = Path(__file__).parents[3] / "app" / "dashboard" / "main.py"


class Session:
    """One visitor of the whole dashboard, without a browser. Each step fails if a page raised."""

    def __init__(self, parameters, page=None):
        self.app = AppTest.from_file(MAIN, default_timeout=300)
        self.app.query_params.update(parameters)
        if page:
            self.app.switch_page(f"screens/{page}.py")
        self.run()

    @property
    def work(self):
        return self.tab.work

    @property
    def tab(self):
        return self.app.session_state["tab"]

    def apply(self, action, *arguments, **keywords):
        """It takes effect at once, and the page shows it after the next run."""
        self.tab.apply(action, *arguments, **keywords)
        return self

    def change(self, **fields):
        return self.apply(replace, **fields)

    @property
    def address(self):
        return {name: [value] if isinstance(value, str) else value for name, value in self.app.query_params.items()}

    def run(self):
        # AppTest cannot open the sidebar's folds, which are empty while shut.
        self.app.session_state["advanced"] = self.app.session_state["load-saved"] = True
        self.app.run()
        assert not self.app.exception
        return self

    def go(self, page):
        self.app.switch_page(f"screens/{page}.py")
        return self.run()

    def set(self, kind, key, value):
        getattr(self.app, kind)(key=key).set_value(value)
        return self.run()

    def click(self, key):
        self.app.button(key=key).click()
        return self.run()

    def upload(self, name, content, to="data"):
        file = (name, content, "application/octet-stream")
        taken = self.app.session_state.get(TAKEN, 0)
        return self.set("file_uploader", f"files-{to}-{taken}", [file] if to == "data" else file)

    def said(self, kind):
        """The text of all elements of a kind, such as "error", without Markdown's escapes."""
        text = " ".join(element.value for element in getattr(self.app, kind))
        return text.replace("\\", "").replace("\u2060", "")

    def html(self):
        return " ".join(element.proto.body for element in self.app.get("html"))


@pytest.fixture
def visit(monkeypatch):
    """Open the dashboard, as started with some files, at an address with some parameters."""

    # Each AppTest would spend a second searching the installed packages for custom components. There are none.
    monkeypatch.setattr("streamlit.components.v2.manifest_scanner.scan_component_manifests", lambda *_: [])

    def start(*files, page=None, **parameters):
        monkeypatch.setattr(sys, "argv", [str(MAIN), *map(str, files)])
        return Session(parameters, page)

    return start


@pytest.fixture
def prices(tmp_path):
    path = tmp_path / "prices.csv"
    path.write_bytes(panels.prices_csv(panels.returns()))
    return path


@pytest.fixture
def session(visit, prices):
    """On a small file, with its break as the one date."""
    return visit(prices, date=f"{panels.BREAK} Planted")
