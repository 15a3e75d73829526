import threading
from dataclasses import replace

import pytest
import streamlit as st

from core.studies import lab


@pytest.fixture
def ran(monkeypatch):
    """The designs that the page ran, each cut down to the least work."""
    designs, run_lab = [], lab.run_lab

    def quick(design, **options):
        designs.append(design)
        small = replace(design, n_assets=10, n_before=30, n_after=30, replications=20)
        return replace(run_lab(small, **options), design=design)

    monkeypatch.setattr(lab, "run_lab", quick)
    return designs


def test_it_opens_on_a_result_runs_what_is_asked_and_refuses_too_much(visit, prices, ran):
    session = visit(prices).go("lab")
    assert ran == [lab.LabDesign()]
    assert "Permutation test:" in session.said("markdown")
    assert len(session.app.get("download_button")) == 2

    session.app.number_input(key="lab-h").set_value(3.0)
    assert "grows 3 times" in session.click("lab-run").said("caption")

    session.app.number_input(key="lab-n_assets").set_value(300)
    session.app.number_input(key="lab-replications").set_value(1000)
    assert "more than the Lab runs at once" in session.click("lab-run").said("error")

    session.go("data").go("lab")
    assert session.app.number_input(key="lab-h").value == 3
    assert ran == [lab.LabDesign(), lab.LabDesign(h=3)]


def test_nothing_starts_while_other_visitors_fill_the_lab(visit, prices, ran, monkeypatch):
    session = visit(prices)
    st.cache_resource.clear()
    monkeypatch.setattr(threading, "BoundedSemaphore", lambda _: threading.Semaphore(0))
    try:
        assert "The Lab is busy" in session.go("lab").said("info")
    finally:
        st.cache_resource.clear()
    assert not ran
