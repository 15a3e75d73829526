import os
import socket
import sys
import threading

import plotly.graph_objects as go
import pytest
from choreographer.browsers.chromium import Chromium

from app.exports import ImageError, chromium

LOOPBACK = ("127.0.0.1", "localhost")
JOBS = [(go.Figure(layout={"width": 100, "height": 100}), "svg")]


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in for a browser is a shell script")
def test_a_browser_that_never_answers_is_given_up_and_stopped(tmp_path, monkeypatch):
    silent, mark = tmp_path / "silent", tmp_path / "pid"
    silent.write_text(f"#!/bin/sh\necho $$ > '{mark}'\nexec sleep 600\n", encoding="utf-8")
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
        os.kill(int(mark.read_text(encoding="utf-8")), 0)


@pytest.mark.skipif(not chromium.has_chromium(), reason="needs Chromium")
def test_the_browser_reaches_no_host_not_even_one_that_listens_on_this_computer():
    with socket.create_server(("127.0.0.1", 0)) as server:
        port = server.getsockname()[1]
        calls = [f"fetch('http://{host}:{port}', {{signal: AbortSignal.timeout(5000)}})" for host in LOOPBACK]
        (pdf,) = chromium.render([(f"<script>drawn = Promise.allSettled([{', '.join(calls)}])</script>", "pdf")])
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()
    assert pdf.startswith(b"%PDF")


def test_browser_path_wins_over_a_browser_that_kaleido_downloaded(monkeypatch):
    monkeypatch.setattr(Chromium, "find_browser", lambda **_: __file__)
    monkeypatch.setenv("BROWSER_PATH", sys.executable)
    assert chromium.find_chromium() == sys.executable


def test_a_browser_path_that_leads_nowhere_is_named_and_no_other_browser_is_used(monkeypatch, tmp_path):
    monkeypatch.setenv("BROWSER_PATH", str(tmp_path / "absent"))
    with pytest.raises(ImageError, match="absent', which is not a program"):
        chromium.render(JOBS)
