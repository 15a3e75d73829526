import os
import sys
import threading

import plotly.graph_objects as go
import pytest
from choreographer.browsers.chromium import Chromium

from app.exports import ImageError, chromium

JOBS = [(go.Figure(layout={"width": 100, "height": 100}), "svg")]


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in for a browser is a shell script")
def test_a_browser_that_never_answers_is_given_up_and_stopped(tmp_path, monkeypatch):
    silent, mark = tmp_path / "silent", tmp_path / "pid"
    silent.write_text(f"#!/bin/sh\necho $$ > '{mark}'\nexec sleep 600\n")
    silent.chmod(0o755)
    monkeypatch.setenv("BROWSER_PATH", str(silent))
    monkeypatch.setattr(chromium, "START_SECONDS", 5)
    before = set(threading.enumerate())
    with pytest.raises(ImageError, match="no answer in 5 seconds"):
        chromium.render(JOBS)
    for thread in set(threading.enumerate()) - before:
        thread.join(30)
        assert thread.daemon or not thread.is_alive(), "it would keep Python from ending"
    with pytest.raises(ProcessLookupError):
        os.kill(int(mark.read_text()), 0)


def test_browser_path_wins_over_a_browser_that_kaleido_downloaded(monkeypatch):
    monkeypatch.setattr(Chromium, "find_browser", lambda **_: __file__)
    monkeypatch.setenv("BROWSER_PATH", sys.executable)
    assert chromium.find_chromium() == sys.executable


def test_a_browser_path_that_leads_nowhere_is_named_and_no_other_browser_is_used(monkeypatch, tmp_path):
    monkeypatch.setenv("BROWSER_PATH", str(tmp_path / "absent"))
    with pytest.raises(ImageError, match="absent', which is not a program"):
        chromium.render(JOBS)
